"""Why a service would not act. Pages and API show the findings, with the matching status."""

from core.calc.findings import BadInput, error
from core.calc.text import Text


class Forbidden(BadInput):
    """The user's role does not allow it."""

    def __init__(self, message: Text | None = None) -> None:
        default = Text("Your role does not allow this.", "현재 역할로는 할 수 없는 작업입니다.")
        super().__init__(error("forbidden", "", message or default))


class Conflict(BadInput):
    """The present state, or the budget, does not allow it."""


def status_of(refusal: BadInput) -> int:
    return 403 if isinstance(refusal, Forbidden) else 409 if isinstance(refusal, Conflict) else 400
