"""The input sheet and the coefficient sheet, and copies of plan and rulebook whose numbers are their cells."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar

from consultation.projects.layout.figures import BASIN
from consultation.projects.layout.results import STAGE
from consultation.reports.layout.workbook.book import Book, Page, Shown
from consultation.reports.layout.workbook.terms import Cell, Place
from core.calc.references import Clause, cite
from core.calc.schema import Schema, fields_of
from core.calc.text import Text, Words, join, unit_text
from core.layout.working import ITEM, SOURCE, UNIT, VALUE
from loads.calc.land import LandRow
from loads.calc.pollutants import POLLUTANTS, Load
from loads.calc.rulebook import Rulebook, Rules

S = TypeVar("S", bound=Schema)
SUBJECT = Text("Subject", "대상")
_UNIT_LOAD = Text("Land unit load", "토지계 발생부하 원단위")
_LOOKED_UP = (Text("unit load", "원단위"), Text("over forest", "임야 초과분"))
_KEYS: dict[str, Words] = {
    **{f"{key}{ending}": name for key, name in POLLUTANTS.items() for ending in ("", "_mg_l")},
    "allocation": Text("allocation", "할당부하량"),
    "stepwise": Text("each row", "항목별 반올림"),
    "slope": Text("slope", "기울기"),
    "intercept": Text("intercept", "절편"),
    "urban": Text("urban", "시가"),
    "rural": Text("rural", "비시가"),
    "removed": Text("removed", "제거"),
    "hauled": Text("hauled", "수거"),
    "sewage_l_day": Text("sewage (L/day)", "오수발생량(L/일)"),
    "wastewater": Text("wastewater", "폐수"),
    "solids": Text("solids", "고형물"),
    "min": Text("least", "하한"),
    "max": Text("most", "상한"),
    "small": Text("small", "소형"),
    "medium": Text("medium", "중형"),
    "pool": Text("pool", "영구저류지"),
    "deep_marsh": Text("deep marsh", "깊은 습지"),
    "shallow_marsh": Text("shallow marsh", "얕은 습지"),
    "special": Text("special zone", "특례지역"),
    "bod_large": Text("BOD, large works", "BOD(대규모 사업장)"),
    "species": Text("species", "축종"),
    "manure": Text("manure", "분뇨 처리"),
    **dict.fromkeys(["curve", "cubic", "all", "ratio", "removal", "least", "weight", "share"], ""),
}
"""Names for the rows and columns of the rulebook's tables. The plan's choices name others."""


class _Whole(Cell):
    """A count, which also serves as an index or a key."""

    def __index__(self) -> int:
        return int(self)

    def __str__(self) -> str:
        return str(int(self))


class Givens:
    def __init__(self, book: Book, rulebook: Rulebook) -> None:
        header = [STAGE, SUBJECT, ITEM, VALUE, UNIT, BASIN, Text("Assessed as", "적용 지목")]
        header += [Text("Catchment group", "집수구역\n묶음 번호"), Text("Eco-area group", "생태면적\n묶음 번호")]
        header += [join("\n", [name, what]) for what in _LOOKED_UP for name in POLLUTANTS.values()]
        self.inputs = Page(book, Text("Inputs", "입력"), [9, 28, 46, 16, 12, 14, 22, *[11] * 8], header)
        self.entered: list[tuple[str, Cell]] = []
        """Each number of a source or a facility, with its field's name."""
        self.coefficients = Page(
            book, Text("Coefficients", "계수"), [24, 60, 14, 14, 40], [SUBJECT, ITEM, VALUE, UNIT, SOURCE]
        )
        self.unit_load = cache(self._unit_load)
        self.land, self.names = rulebook.land, dict(_KEYS)
        self.rulebook = rulebook.model_copy(
            update={
                group: {name: self._rules(rules) for name, rules in getattr(rulebook, group).items()}
                for group in ("sections", "facilities")
            }
        )

    def coefficient(self, subject: Words, item: Sequence[Words], value: float, unit: str, source: Clause) -> Cell:
        def place() -> Place:
            names = [self.names.get(part, part) if isinstance(part, str) else part for part in item]
            row = [subject, join(" · ", names), Shown(value, "input"), unit_text(unit), cite(source)]
            return self.coefficients.add(row)[2].place

        return Cell(value, place, coefficient=True)

    def _unit_load(self, land_class: str) -> Load:
        loads = next(c.unit_load_kg_km2_day for c in self.land.classes if c.name == land_class)
        return Load.of(
            lambda p: self.coefficient(
                _UNIT_LOAD, [land_class, POLLUTANTS[p]], loads[p], "kg/km²/day", self.land.source
            )
        )

    def _rules(self, rules: Rules) -> Rules:
        constants = {
            name: c.model_copy(update={"value": self.coefficient(rules.label, [c.label], c.value, c.unit, c.source)})
            for name, c in rules.constants.items()
        }
        limits = {}
        for name, limit in rules.limits.items():
            bounds = {
                bound: self.coefficient(rules.label, [limit.label, bound], value, limit.unit, limit.source)
                for bound in ("min", "max")
                if (value := getattr(limit, bound)) is not None
            }
            limits[name] = limit.model_copy(update=bounds)
        tables = {}
        for name, table in rules.tables.items():
            rows = {
                row: {
                    column: self.coefficient(rules.label, [table.label, row, column], value, table.unit, table.source)
                    for column, value in values.items()
                }
                for row, values in table.rows.items()
            }
            tables[name] = table.model_copy(update={"rows": rows})
        return rules.model_copy(update={"constants": constants, "limits": limits, "tables": tables})

    def _entered(self, stage: Words, subject: Words, item: Words, value: float, unit: str) -> Cell:
        def place() -> Place:
            return self.inputs.add([stage, subject, item, Shown(value, "input"), unit_text(unit), "", ""])[3].place

        return (_Whole if isinstance(value, int) else Cell)(value, place)

    def traced(self, item: S, stage: Words, subject: Words, label: Words = "") -> S:
        """A source or a facility with a cell for each of its numbers. Land rows are left to `Land`."""
        changed: dict[str, Any] = {}
        for name, spec in fields_of(type(item)).items():
            value, named = getattr(item, name), join(" · ", [label, spec.ask.label])
            self.names |= spec.ask.choices
            if isinstance(value, Schema):
                changed[name] = self.traced(value, stage, subject, named)
            elif spec.kind == "rows" and value and LandRow not in spec.models:
                changed[name] = [
                    self.traced(row, stage, subject, join(" ", [named, str(at)])) for at, row in enumerate(value, 1)
                ]
            elif spec.kind in ("number", "integer") and value is not None:
                changed[name] = self._entered(stage, subject, named, value, spec.ask.unit)
                self.entered.append((name, changed[name]))
        return item.model_copy(update=changed)

    def lock(self, cells: Iterable[Cell], texts: Mapping[Place, str]) -> None:
        """Take inputs out of the user's reach, since what rests on them would not follow."""
        for cell in cells:
            if cell.placed:
                self.inputs.put(cell.place.row, cell.place.column, Shown(texts.get(cell.place, float(cell)), "locked"))
