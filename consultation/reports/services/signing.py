"""Freezing a draft with its reasons, maps and sections. A final report and a submission both begin here."""

from collections.abc import Mapping
from typing import Annotated, Any

from django.db import transaction

from consultation.calc.amounts import dump_amounts
from consultation.calc.plan import Plan
from consultation.calc.reasons import lasting_key, match_reasons, reason_key, warnings_in
from consultation.imports.services.maps import freeze_map
from consultation.ledger.services.balances import held_earlier
from consultation.projects.models import Project
from consultation.projects.services import draft
from consultation.projects.services.editing import open_draft
from consultation.reports.services.confirming import UNCONFIRMED, SecondHand
from consultation.reports.services.snapshots import freeze_sections
from core.calc.findings import refuse_any
from core.calc.jsonfile import as_stored, compact_json
from core.calc.schema import Ask, Prose, Schema, Version
from core.calc.text import Text
from core.models import User
from core.versions import expect_version
from loads.rulebook_store import freeze

CONFIRM_SECOND_HAND = Ask(
    Text("The author knows which figures are second-hand", "재인용 수치 확인"),
    help=Text("It is needed once, and again if their list grows.", "한 번 확인하며, 목록이 늘어나면 다시 확인합니다."),
)


class Signing(Schema):
    """What the author gives with a draft that is to be frozen."""

    reasons: Annotated[
        dict[str, Prose],
        Ask(
            Text("Reasons", "사유"),
            help=Text(
                "For each warning, under its code, or under code@path for one place alone.",
                "경고마다 코드별로, 또는 위치별(code@path)로 적습니다.",
            ),
        ),
    ] = {}
    version: Version = None


@transaction.atomic
def save_reasons(*, user: User, project_id: int, reasons: Mapping[str, str]) -> None:
    """So that they outlast a refused submission, or a visit to the editor."""
    project = open_draft(user, project_id)
    project.reasons = as_stored(dict(reasons))
    project.save(update_fields=["reasons"])


def freeze_draft(
    user: User, project: Project, signing: Signing, confirmed: bool | None, **more: object
) -> tuple[Plan, dict[str, Any]]:
    """Check a locked project's draft, and return its plan and the fields of a FrozenDraft.

    `more` goes into the particulars. The caller saves the project, whose reasons are now the ones that were used.
    """
    expect_version(signing.version, draft.plan_of(project))
    plan, rulebook, assessment = draft.review_of(project).passed()
    matched, missing = match_reasons(assessment.findings, {**project.reasons, **signing.reasons}, plan)
    second_hand = SecondHand(project, assessment)
    if confirmed is False and second_hand.unconfirmed:
        missing.append(UNCONFIRMED)
    refuse_any(missing)
    if confirmed:
        second_hand.confirm(user)
    particulars = {
        "municipality": project.municipality.name,
        "firm": project.firm.name,
        "overview": project.overview,
        "reasons": matched,
        "earlier": None if (earlier := held_earlier(project)) is None else dump_amounts(earlier),
        **freeze_map(project),
        **freeze_sections(project),
        **second_hand.stated(),
        **more,
    }
    project.reasons = {lasting_key(f, plan): matched[reason_key(f)] for f in warnings_in(assessment.findings)}
    return plan, {
        "name": plan.name,
        "plan": plan.model_dump_json(exclude_unset=True, exclude_none=True),
        "particulars": compact_json(particulars),
        "rulebook": freeze(rulebook),
    }
