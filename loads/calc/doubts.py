"""Values that are hard to believe and lower the allocation. The rulebook's section `plausibility` has the bounds."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from core.calc.findings import Finding, join_path, warning
from core.calc.numbers import figure
from core.calc.schema import Schema
from core.calc.text import Text, Words, join, unit_text
from core.calc.worksheet import limit_text, outcome
from loads.calc.pollutants import ALLOCATED, Load, Pollutant
from loads.calc.rulebook import Rules

_NOISE_KG_DAY = 1e-9
_OUTSIDE = Text(
    "{label}: {value} is hard to believe; this product expects {limit}.",
    "{label} {value}: 통상 범위({limit}, 자체 기준)를 벗어납니다.",
)
_AT_STAKE = Text(
    "Compared with {usual}, it lowers the load by {bod} kg BOD/day and {tp} kg T-P/day.",
    "{usual} 기준보다 부하량이 BOD {bod} kg/일, T-P {tp} kg/일 적게 산정됩니다.",
)
_SMALLER = Text("It makes the required size smaller.", "소요 규모가 작게 산정됩니다.")
_ADVICE = Text("Check it, or give the reason.", "값을 확인하거나 사유를 적으세요.")


class Suspect(NamedTuple):
    """A value that is hard to believe, before its effect is known."""

    rule: str
    path: str
    label: Text
    entered: Words
    usual: Words
    why: Text
    changes: dict[str, Any]
    """The believable values to compare with, by their paths in the item."""
    always: bool = False
    """It is reported even if no load depends on it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Doubt:
    code: str
    path: str
    label: Text
    entered: Text
    usual: Text
    at_stake_kg_day: dict[Pollutant, float]
    """By how much the value lowers the change in load, before rounding."""
    message: Text

    def finding(self) -> Finding:
        return warning(self.code, self.path, self.message)


def doubt_of(suspect: Suspect, at_stake: Load, parent: str, *, shrinks: bool = False) -> Iterator[Doubt]:
    """Yield the doubt, unless nothing is at stake. `shrinks` means that the value lowers a required size."""
    amounts = {p: max(at_stake[p], 0.0) for p in ALLOCATED}
    lowers = max(amounts.values()) > _NOISE_KG_DAY
    if lowers or shrinks or suspect.always:
        stake = _AT_STAKE.format(usual=suspect.usual, **{p: figure(kg, 3) for p, kg in amounts.items()})
        yield Doubt(
            code=f"implausible_{suspect.rule}",
            path=join_path(parent, suspect.path),
            label=suspect.label,
            entered=join("", [suspect.entered]),
            usual=join("", [suspect.usual]),
            at_stake_kg_day=amounts,
            message=join(" ", [suspect.why, stake if lowers else _SMALLER if shrinks else "", _ADVICE]),
        )


def out_of_range(
    rules: Rules, rule: str, value: float | None, path: str, *, per: float = 1.0, default: float | None = None
) -> Iterator[Suspect]:
    """Yield a suspect if `value / per` is beyond the rule's limit. `default` is what applies to an empty field."""
    limit = rules.limits[rule]
    if value is None or not per or outcome(value / per, limit.min, limit.max) != "failed":
        return
    usual = rules.constants.get(f"usual_{rule}")
    nearest = limit.min if limit.min is not None and value / per < limit.min else limit.max or 0.0
    believable = usual.value if usual else nearest if default is None else default

    def with_unit(text: str) -> Text:
        return join(" ", [text, unit_text(limit.unit) if limit.unit else ""])

    entered, expected = with_unit(figure(value / per, 4)), with_unit(limit_text(limit.min, limit.max))
    why = _OUTSIDE.format(label=limit.label, value=entered, limit=expected)
    yield Suspect(rule, path, limit.label, entered, with_unit(figure(believable, 4)), why, {path: believable * per})


def changed(item: Any, changes: dict[str, Any]) -> Any:
    """Return a copy of a Schema with other values at these dotted paths."""
    for path, value in changes.items():
        name, _, rest = path.partition(".")
        assert isinstance(item, Schema)
        item = item.model_copy(update={name: changed(getattr(item, name), {rest: value}) if rest else value})
    return item
