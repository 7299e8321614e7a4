"""The kinds of study. Each feature defines its own in `kind`, and gives it its tasks in `jobs`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from core.calc.text import Text
from core.jobs.kinds import Progress


@dataclass(frozen=True)
class StudyKind:
    name: str
    label: Text
    about: Text
    route: str
    """Of a study's page. It takes the study's id."""
    new_route: str
    tasks: dict[str, Callable[[Any, Progress], Any] | str] = field(default_factory=dict)
    """Each takes a Run and a Progress, and returns JSON. A dotted path keeps numpy out of the server's start."""


KINDS: dict[str, StudyKind] = {}


def register(kind: StudyKind) -> StudyKind:
    KINDS[kind.name] = kind
    return kind
