"""Each firm's own unit costs."""

from typing import Any

from django.db import transaction

from consultation.least_cost.calc.costs import UnitCostTable, shipped_costs
from consultation.least_cost.models import FirmCosts
from core.calc.findings import refuse_any
from core.models import Organisation, Role, User
from core.versions import expect_version


def as_json(table: UnitCostTable) -> dict[str, Any]:
    return table.model_dump(exclude_none=True, include=set(UnitCostTable.model_fields))


def costs_for(user: User) -> UnitCostTable:
    user.require(Role.CONSULTANT)
    own = FirmCosts.objects.filter(firm=user.organisation_id).first()
    return UnitCostTable.model_validate(own.table) if own else shipped_costs()


@transaction.atomic
def save_costs(*, user: User, table: UnitCostTable, version: str | None) -> None:
    user.require(Role.CONSULTANT)
    refuse_any(table.findings())
    firm = Organisation.objects.select_for_update().get(pk=user.organisation_id or 0)
    expect_version(version, as_json(costs_for(user)))
    FirmCosts.objects.update_or_create(firm=firm, defaults={"table": as_json(table)})


def reset_costs(*, user: User) -> None:
    user.require(Role.CONSULTANT)
    FirmCosts.objects.filter(firm=user.organisation_id).delete()
