"""An office's own way of rounding, and its threshold. A new plan for its municipality starts with them."""

from typing import Annotated

from django.db import transaction

from consultation.calc.plan import Header
from consultation.setup.services.periods import own_municipality
from core.accounts.audit import changes, log, take_turn
from core.calc.schema import Ask, Schema, fields_of
from core.calc.text import Text
from core.models import User
from loads.calc.rounding import THRESHOLDS, Rounding, Threshold
from loads.models import Municipality


class Practice(Schema):
    rounding: Annotated[Rounding, fields_of(Header)["rounding"].ask]
    threshold: Annotated[Threshold, Ask(fields_of(Header)["threshold"].ask.label, choices=THRESHOLDS)]


def practice_of(municipality: Municipality) -> dict[str, str]:
    return {"rounding": municipality.rounding, "threshold": municipality.threshold}


@transaction.atomic
def set_practice(*, user: User, municipality_id: int, practice: Practice) -> Municipality:
    take_turn()
    municipality = own_municipality(user, municipality_id)
    if (earlier := practice_of(municipality)) != practice.model_dump():
        municipality.rounding, municipality.threshold = practice.rounding, practice.threshold
        municipality.save(update_fields=["rounding", "threshold"])
        what = Text("Rounding or threshold changed", "반올림 방식·최소 할당 기준 변경")
        log(user, "municipality.practice", what, municipality.name, changes(Practice, earlier, practice.model_dump()))
    return municipality
