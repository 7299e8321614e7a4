"""Assess drafts side by side, under their own rulebooks or others."""

from typing import Annotated

from pydantic import Field

from consultation.calc.assess import review
from consultation.projects.layout.comparison import Alternative
from consultation.projects.services import draft
from consultation.projects.services.access import own_project
from core.calc.schema import Ask, Count, Name, Schema
from core.calc.text import Text
from core.models import User
from loads.rulebook_store import shelf

MOST_COMPARED = 8


class Comparison(Schema):
    projects: Annotated[list[Count], Field(max_length=MOST_COMPARED), Ask(Text("Projects", "사업"))]
    rulebooks: Annotated[
        list[Name],
        Field(max_length=MOST_COMPARED),
        Ask(Text("Rulebooks", "산정기준"), help=Text("Empty: each project's own.", "비우면 각 사업의 산정기준.")),
    ] = []


def compare(*, user: User, comparison: Comparison) -> list[Alternative]:
    alternatives = []
    for project in [own_project(user, project_id) for project_id in comparison.projects]:
        plan = draft.plan_of(project)
        for rulebook in comparison.rulebooks or [project.rulebook]:
            reviewed = review({**plan, "rulebook": rulebook}, shelf())
            alternatives.append(Alternative(project.pk, project.name, rulebook, reviewed))
    return alternatives
