"""What the features above `projects` add to a project. Each fills these in from its own `hooks` module."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from consultation.calc.result import Allocation
from consultation.projects.models import Project, Revision
from core.models import User


@dataclass(frozen=True, kw_only=True)
class DraftPart:
    """Something that is stored beside a draft's plan and travels with it, such as its map."""

    copy: Callable[[Project, Project], None]
    """It takes the original, then the copy."""
    is_as_frozen: Callable[[Project, Revision], bool]
    restore: Callable[[Project, Revision], None]
    follows_plan: bool
    """Whether it comes along when an alternative's plan is taken over."""


DRAFT_PARTS: list[DraftPart] = []
BUDGET_POSITIONS: list[Callable[[Project, Allocation, Mapping[str, Any]], Sequence[Any]]] = []
"""Each returns where an allocation would leave the project's budgets. It also takes the overview."""
PROJECT_FIELDS: list[Callable[[User, Project], dict[str, Any]]] = []
"""Each returns some fields of the API's `ProjectOut`."""
OPEN_COMMENTS: list[Callable[[Project], Sequence[Any]]] = []


def budget_positions(project: Project, allocation: Allocation) -> list[Any]:
    return [position for find in BUDGET_POSITIONS for position in find(project, allocation, project.overview)]
