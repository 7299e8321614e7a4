"""The form of a facility of any type, in a plan or in the calculator."""

from collections.abc import Mapping
from typing import Any, TypeVar

from core.calc.schema import Schema
from core.web.forms import Form
from facilities.calc.calculator import sample_input
from facilities.calc.facility_rules import RAIN_FIELDS
from facilities.calc.registry import facility_type
from loads.calc.rulebook import Rulebook

S = TypeVar("S", bound=Schema)


def facility_form(model: type[S], key: str | None, rulebook: Rulebook, values: Mapping[str, Any]) -> Form[S]:
    """Return a form with only the fields that this type uses. If the type is unknown, the form asks for it."""
    if key is None:
        return Form(model, values, options={"type": [(k, rules.label) for k, rules in rulebook.facilities.items()]})
    kind = facility_type(key)
    unused = [field for basis, field in RAIN_FIELDS.items() if basis not in kind.bases]
    if not kind.uses_runoff_coefficient:
        unused += ["impervious_pct", "runoff_coefficient"]
    rules = rulebook.facilities.get(key)
    return Form(model, values, leave_out=unused, fixed=["type"], constants=rules.constants if rules else {})


def starting_values(key: str, rulebook: Rulebook) -> dict[str, Any]:
    """Return the catalogue's made-up sample as a facility of a plan."""
    sample = sample_input(key, rulebook)
    catchment = [{"category": sample.pop("category"), "area_m2": sample.pop("catchment_m2")}]
    return {**sample, "catchment": catchment}
