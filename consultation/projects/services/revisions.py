"""Reading and calculating a frozen draft: a submitted revision, or a final report."""

from typing import TypeVar

from django.db import transaction

from consultation.calc.amounts import amounts_of
from consultation.calc.assess import assess
from consultation.calc.plan import Plan
from consultation.projects.calc.lots import lots_of
from consultation.projects.models import FrozenDraft, Revision, RevisionAmount, RevisionLot
from core.calc.findings import error
from core.calc.jsonfile import compact_json
from core.calc.reading import read_or_refuse
from core.calc.text import Text
from core.errors import Conflict
from loads.calc.rulebook import Rulebook
from loads.rulebook_store import thaw

Frozen = TypeVar("Frozen", bound=FrozenDraft)


def frozen_plan(revision: FrozenDraft) -> Plan:
    return read_or_refuse(Plan, revision.raw_plan)


def calculate(revision: FrozenDraft) -> None:
    """Calculate a frozen plan with its frozen rulebook, once. The stored result never changes."""
    if revision.calculated:
        return
    plan = frozen_plan(revision)
    assessment = assess(plan, thaw(revision.rulebook_id))
    result, engine = compact_json(assessment.as_json()), assessment.method.engine
    with transaction.atomic():
        digest = revision.digest_with(result=result, engine=engine)
        row = type(revision).objects.filter(pk=revision.pk)
        # Only a submission is listed for the ledger and for officials.
        if row.record_result(result=result, engine=engine, digest=digest) and isinstance(revision, Revision):
            lots = lots_of(plan, revision.stated["municipality"], revision.location)
            RevisionAmount.objects.bulk_create(
                RevisionAmount(revision=revision, **key._asdict(), mg_day=mg_day)
                for key, mg_day in amounts_of(assessment.allocation).items()
            )
            RevisionLot.objects.bulk_create(
                (RevisionLot(revision=revision, key=key, label=label) for key, label in lots.items()), batch_size=2000
            )
    revision.refresh_from_db()


def require_calculated(revision: Frozen) -> Frozen:
    if not revision.calculated:
        message = Text(
            "The revision is not calculated yet. Wait for its job, or retry it.",
            "아직 산정이 끝나지 않았습니다. 작업이 끝나기를 기다리거나 다시 시도하세요.",
        )
        raise Conflict(error("not_calculated", "", message))
    return revision


def frozen_rulebook(revision: FrozenDraft) -> Rulebook:
    """Return a calculated revision's rulebook, set to credit facilities by the method that it was calculated with."""
    method = revision.assessment.method.credit_method
    return thaw(revision.rulebook_id).model_copy(update={"credit_method": method})
