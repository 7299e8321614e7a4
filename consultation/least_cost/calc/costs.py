"""Unit costs, and what a facility costs by them."""

import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from core.calc.findings import Finding, error
from core.calc.reading import one_of, shown
from core.calc.references import OWN_METHOD
from core.calc.schema import Amount, Ask, Line, Schema
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from facilities.calc.registry import TYPE_KEYS
from loads.calc.rulebook import Rulebook

GREEN_ROOF = "green_roof"
"""An eco area on a roof, which costs far more than one on the ground."""
ITEMS = (GREEN_ROOF, *TYPE_KEYS, "forebay", "settling_chamber")
_NAMES = {
    GREEN_ROOF: Text("Eco area: green roof", "생태면적: 옥상녹화"),
    "eco_area": Text("Eco area: partial paving", "생태면적: 부분포장"),
    "forebay": Text("Forebay of an infiltration facility", "침투시설의 침강지"),
    "settling_chamber": Text("Settling chamber of a filter", "여과시설의 침전조"),
}


@cache
def placeholders() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("placeholders.toml").read_text(encoding="utf-8"))


def item_name(item: str, rulebook: Rulebook) -> Text:
    return _NAMES.get(item) or rulebook.facilities[item].label


class UnitCost(Schema):
    item: Annotated[str, one_of(ITEMS, "unknown_type"), Ask(Text("Type (unit of size)", "시설 종류(규모 단위)"))]
    fixed_krw: Annotated[Amount, Ask(Text("For each facility", "시설당 고정비"), "KRW")] = 0
    build_krw_unit: Annotated[Amount, Ask(Text("Building, per unit", "단위당 설치비"), "KRW")]
    upkeep_krw_unit_year: Annotated[Amount, Ask(Text("Upkeep, per unit and year", "단위당 연간 유지관리비"), "KRW")] = 0
    source: Annotated[Line | None, Ask(Text("Source", "근거"))] = None

    @property
    def made_up(self) -> bool:
        """While it names no source, and any of its figures is the placeholder's."""
        shipped = shipped_costs().by_item().get(self.item)
        if shipped is None or self.source:
            return False
        return any(
            getattr(self, name) == getattr(shipped, name)
            for name in ("fixed_krw", "build_krw_unit", "upkeep_krw_unit_year")
        )


class UnitCostTable(Schema):
    years: Annotated[int, Field(ge=1, le=100), Ask(Text("Years of upkeep", "유지관리 기간(년)"))]
    discount_pct: Annotated[float, Field(ge=0, le=30), Ask(Text("Discount rate", "할인율"), "%")]
    rows: Annotated[
        list[UnitCost],
        Ask(
            Text("Unit costs", "단가"),
            help=Text("A type with no row is never proposed.", "행이 없는 시설은 제안하지 않습니다."),
        ),
    ]

    def by_item(self) -> dict[str, UnitCost]:
        return {row.item: row for row in self.rows}

    def row_for(self, item: str) -> UnitCost:
        """Return the firm's row or, for what must be priced although the firm has none, the made-up one."""
        return self.by_item().get(item) or shipped_costs().by_item()[item]

    def findings(self) -> Iterator[Finding]:
        message = Text("{item} has two rows. Keep one.", "같은 시설({item})의 행이 두 개입니다. 하나만 남기세요.")
        seen = set()
        for position, row in enumerate(self.rows):
            if row.item in seen:
                yield error("repeated_id", f"rows[{position}].item", message, item=shown(row.item))
            seen.add(row.item)

    def upkeep_factor(self) -> Step:
        """What 1 KRW at the end of each year is worth today."""
        rate = self.discount_pct / 100
        return Step(
            label=Text("Present value of yearly upkeep", "유지관리비의 연금현가계수"),
            symbol="f",
            formula="(1 − (1 + i)^(−n)) / i" if rate > 1e-9 else "n",
            inputs={"i": rate, "n": self.years},
            value=(1 - (1 + rate) ** -self.years) / rate if rate > 1e-9 else self.years,
            clause=OWN_METHOD.at(),
        )

    def cost(self, row: UnitCost, size: float, label: Text, part: tuple[UnitCost, float] | None = None) -> Step:
        """`part` is the row and the size of a forebay or chamber that is built with it."""
        factor, formula, inputs, cost_krw = self.upkeep_factor().value, [], dict[str, float](), 0.0
        for mark, (price, units) in zip(("", "p"), [(row, size), *([part] if part else [])], strict=False):
            formula.append(f"C0{mark} + X{mark} × (cb{mark} + f × cu{mark})")
            figures = (price.fixed_krw, units, price.build_krw_unit, price.upkeep_krw_unit_year)
            inputs |= {name + mark: value for name, value in zip(("C0", "X", "cb", "cu"), figures, strict=True)}
            cost_krw += price.fixed_krw + units * (price.build_krw_unit + factor * price.upkeep_krw_unit_year)
        return worked(label, f"C = {' + '.join(formula)}", round(cost_krw), "KRW", OWN_METHOD.at(), f=factor, **inputs)


@cache
def shipped_costs() -> UnitCostTable:
    return UnitCostTable.model_validate(placeholders()["costs"])
