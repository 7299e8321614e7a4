"""The worksheet that a facility type fills in."""

from collections.abc import Callable
from typing import NamedTuple

from core.calc.findings import Finding, join_path, note, warning
from core.calc.numbers import figure
from core.calc.references import GUIDELINE_2010, Clause, cite
from core.calc.schema import Schema, fields_of
from core.calc.text import Text, Words, join
from core.calc.worksheet import Check, DataTable, Step, limit_text, outcome, worked
from loads.calc.rulebook import Rulebook

_FAILED = Text(
    "{label} is {value} {unit}; the limit is {limit} ({source}). Change the design, or give the reason.",
    "{label} {value} {unit}: 기준({limit}, {source})을 벗어납니다. 설계를 바꾸거나 사유를 적으세요.",
)
_UNUSUAL = Text(
    "{label} is {value} {unit}; {limit} is usual ({source}).",
    "{label} {value} {unit}: 표준({limit}, {source})과 다릅니다.",
)


class Part(NamedTuple):
    """An entered part that treats only so much rain, such as a forebay."""

    label: Text
    field: str
    serves: Step
    """The greatest WQv, or WQf, at which it still passes."""


class Sheet:
    """Steps, sizes, checks and findings of one facility. Findings' paths are relative to the facility."""

    def __init__(self, rulebook: Rulebook, facility_type: str) -> None:
        self.rulebook, self.facility_type = rulebook, facility_type
        self.rules = rulebook.facilities[facility_type]
        self.steps: list[Step] = []
        self.tables: list[DataTable] = []
        self.sizing: dict[str, float] = {}
        self.findings: list[Finding] = []
        self.parts: list[Part] = []
        self.open_parts: dict[str, Callable[[float], Step]] = {}
        """The parts that were not entered, by their keys in `sizing`. Each gives the size for a WQv or WQf."""
        self._checks: dict[str, list[Check]] = {}

    def add(self, step: Step, key: str = "") -> float:
        """Record a step and give its value. With a key, the value also stands in the result's `sizing`."""
        self.steps.append(step)
        if key:
            self.sizing[key] = step.value
        return step.value

    def add_part(
        self, label: Text, field: str, formula: str, serves: float, unit: str = "m³", /, **inputs: float
    ) -> None:
        """Record what an entered part can serve. The weakest part decides the credit."""
        symbol = f"{'V' if unit == 'm³' else 'Q'}_p{len(self.parts) + 1}"
        named = Text("{part}: what it serves", "{part} 기준 처리용량").format(part=label)
        step = worked(named, f"{symbol} = {formula}", serves, unit, GUIDELINE_2010.at("§4.2.나"), **inputs)
        self.parts.append(Part(label, field, step))

    def entered_or_default(self, design: Schema, field: str, symbol: str) -> float:
        """A field's value; where it is empty, the rulebook constant that its Ask names, shown with its source."""
        value: float | None = getattr(design, field)
        if value is not None:
            return value
        return self.add(self.rules.constants[fields_of(type(design))[field].ask.default].step(symbol))

    def check(
        self,
        limit: str,
        value: float | None,
        field: str = "",
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        of: Words = "",
    ) -> None:
        """Hold a value against a limit of the rulebook.

        `field` is where in the design to mend it. `minimum` and `maximum` give a bound that was calculated.
        `of` names the part, where one limit is checked for several.
        """
        check = self._check(limit, value, minimum, maximum, of)
        self._checks.setdefault(limit, []).append(check)
        if check.status == "failed" and value is not None:
            self.findings.append(
                (note if check.usual else warning)(
                    f"limit_{limit}",
                    join_path("design", field),
                    _UNUSUAL if check.usual else _FAILED,
                    label=check.label,
                    value=figure(value, 4),
                    unit=check.unit,
                    limit=limit_text(check.minimum, check.maximum),
                    source=cite(check.clause),
                )
            )

    def check_entered(self, design: Schema, group: str = "", /, **fields: str) -> None:
        """Hold fields against limits as they were entered: `limit="field"`. `group` is their place in the design."""
        for limit, field in fields.items():
            self.check(limit, getattr(design, field), join_path(group, field))

    def does_not_apply(self, *limits: str) -> None:
        """Leave out the limits of other sub-types."""
        for limit in limits:
            self._checks.setdefault(limit, [])

    def held_against(self, limit: str) -> Check | None:
        return next(iter(self._checks.get(limit, ())), None)

    def checks(self) -> list[Check]:
        """In the rulebook's order. A limit that nothing was held against shows as not checked."""
        held, unchecked = self._checks, self.rules.unchecked
        return [check for limit in unchecked for check in (held[limit] if limit in held else (unchecked[limit],))]

    def clause(self, constant: str) -> Clause:
        return self.rules.constants[constant].source

    def _check(
        self, name: str, value: float | None, minimum: float | None = None, maximum: float | None = None, of: Words = ""
    ) -> Check:
        limit = self.rules.limits[name]
        minimum = limit.min if minimum is None else minimum
        maximum = limit.max if maximum is None else maximum
        return Check(
            id=name,
            label=join(": ", [of, limit.label]) if of else limit.label,
            value=value,
            minimum=minimum,
            maximum=maximum,
            unit=limit.unit,
            status=outcome(value, minimum, maximum),
            usual=limit.usual,
            clause=limit.source,
        )
