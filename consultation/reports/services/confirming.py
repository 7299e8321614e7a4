"""Before a final report, its author confirms once that they know which figures are second-hand."""

from dataclasses import dataclass
from functools import cached_property

from consultation.calc.result import Assessment
from consultation.projects.models import Project
from consultation.reports.calc.second_hand import SecondHandFigure, second_hand_figures
from consultation.reports.models import SecondHandConfirmation
from core.calc.findings import error
from core.calc.text import Text
from core.models import User

UNCONFIRMED = error(
    "second_hand_unconfirmed",
    "confirm_second_hand",
    Text(
        "Some figures are second-hand, and the report does not say so. Read their list, and confirm it.",
        "재인용한 수치가 있으며, 검토서에는 그 사실을 적지 않습니다. 목록을 읽고 확인해 주세요.",
    ),
)


@dataclass
class SecondHand:
    """A draft's second-hand figures, and how far they are confirmed."""

    project: Project
    assessment: Assessment

    @cached_property
    def figures(self) -> list[SecondHandFigure]:
        return second_hand_figures(self.assessment)

    @cached_property
    def confirmations(self) -> list[SecondHandConfirmation]:
        return list(self.project.second_hand_confirmations.all())

    @property
    def latest(self) -> SecondHandConfirmation | None:
        return self.confirmations[-1] if self.confirmations else None

    @property
    def unconfirmed(self) -> set[str]:
        """The keys of the figures that no confirmation has listed."""
        return {figure.key for figure in self.figures}.difference(*(row.keys for row in self.confirmations))

    def confirm(self, user: User) -> None:
        """Record who confirmed and when, unless the list has not grown since the last time."""
        if self.unconfirmed:
            keys = [figure.key for figure in self.figures]
            row = self.project.second_hand_confirmations.create(confirmed_by=user, signature=user.signature, keys=keys)
            self.confirmations.append(row)

    def stated(self) -> dict[str, dict[str, str]]:
        """Return what a frozen report's particulars say of the confirmation."""
        if self.latest is None or self.unconfirmed:
            return {}
        return {"second_hand": {"by": self.latest.signature, "at": self.latest.at.isoformat()}}
