"""Land in the workbook. Loads are found by each row's category, so that a changed category follows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum
from typing import NamedTuple

from consultation.calc.plan import STAGES, Plan, StageName
from consultation.projects.layout.figures import BASIN, TOTAL
from consultation.projects.layout.results import GENERATED, STAGE
from consultation.projects.layout.workings import AREA, CATEGORY, LAND
from consultation.reports.layout.workbook.book import Book, Page, Shown, Verdict
from consultation.reports.layout.workbook.entries import Entry, by_pollutant, summed
from consultation.reports.layout.workbook.inputs import Givens
from consultation.reports.layout.workbook.terms import Cell, Place, Term, block_sum, call, span
from core.calc.text import Text, Words
from core.layout.words import KG_DAY, with_unit
from loads.calc.categories import FOREST, ORDER, SPORTS_GROUND
from loads.calc.land import KM2_PER_M2, LandRow
from loads.calc.pollutants import POLLUTANTS, Load

_PER_KM2 = Text("kg/km²/day", "kg/km²/일")
_UNIT_LOAD = Text("Unit load", "원단위")
_GOLF = f"{SPORTS_GROUND}(골프장·스키장)"
_AREA, _CATEGORY, _DRAINED, _GREENED, _UNITS, _EXCESS = 3, 6, 7, 8, 9, 12
"""Columns of the input sheet."""
FITS, TOO_LARGE = Text("within the land", "토지 면적 이내"), Text("larger than the land", "토지 면적 초과")
_SLACK_M2 = "0.001"


@dataclass(frozen=True)
class Rows:
    """The rows of one basin on the input sheet. They stand together, so that a range takes them."""

    areas: list[Cell]
    categories: list[Cell]
    names: list[str]
    unit_loads: list[Load]
    excess: list[Load]
    """Over the unit load of forest. Only an eco area has it."""

    def area_of(self, name: str, criterion: Cell) -> Term:
        area_m2 = fsum(area for area, own in zip(self.areas, self.names, strict=True) if own == name)
        return call("SUMIF", area_m2, _range(self.categories), criterion, _range(self.areas))

    def weighted(self, loads: Sequence[Load]) -> Load:
        """Return Σ (area × load), in kg/day."""

        def total(cells: list[Cell]) -> float:
            value = fsum(float(area) * float(unit) for area, unit in zip(self.areas, cells, strict=True))
            return KM2_PER_M2 * call("SUMPRODUCT", value, _range(self.areas), _range(cells))

        return Load.of(lambda p: total([load[p] for load in loads]))  # type: ignore[misc]


def _range(cells: Sequence[Cell]) -> Term:
    return span(cells[0], cells[-1])


class _Line(NamedTuple):
    stage: StageName
    basin: str
    name: str
    category: Cell
    area: Cell


class Land:
    def __init__(self, book: Book, givens: Givens, plan: Plan) -> None:
        self.book, self.givens, self.plan = book, givens, plan
        self.kinds = {category: (category, False) for category in ORDER}
        if givens.land.golf_or_ski_class:
            self.kinds[_GOLF] = (SPORTS_GROUND, True)
        header: list[Words] = [STAGE, BASIN, CATEGORY, Text("Class", "원단위 구분"), AREA]
        header += [*by_pollutant(_UNIT_LOAD, _PER_KM2), *by_pollutant(GENERATED, KG_DAY)]
        claims = (Text("Catchments", "집수면적 합"), Text("Eco areas", "생태면적 합"))
        header += [*(with_unit(name, "m²") for name in claims), Text("Compared", "대조")]
        self.page = Page(book, LAND, [9, 14, 22, 26, *[17] * 10], header)
        self.lines: list[_Line] = []
        self.table: dict[str, list[Cell]] = {}
        """Each category's name and unit loads, on the sheet that the rows look them up in."""
        self._groups: dict[tuple[StageName, str], int] = {}
        self._claims: list[tuple[StageName, str, str, float, bool, bool]] = []
        lookup = Page(
            book, Text("Categories", "지목별 원단위"), [24, *[20] * 3], [CATEGORY, *by_pollutant(_UNIT_LOAD, _PER_KM2)]
        )
        for name, kind in self.kinds.items():
            unit_load = givens.unit_load(givens.land.class_of(*kind).name)
            self.table[name] = lookup.add([name, *(unit_load[p] for p in POLLUTANTS)])

    def _name(self, row: LandRow) -> str:
        category = row.assessed_as or row.category
        return _GOLF if category == SPORTS_GROUND and row.golf_or_ski and _GOLF in self.kinds else category

    def _group(self, stage: StageName, basin: str) -> int:
        """A number stands for the stage and the basin, since SUMIFS would read a name's * or < as a pattern."""
        return self._groups.setdefault((stage, basin), len(self._groups) + 1)

    def _column(self, at: int) -> Term:
        return _range([cells[at] for cells in self.table.values()])

    def _looked_up(self, category: Cell, name: str, *, green: bool) -> tuple[Load, Load]:
        page, row = self.givens.inputs, category.place.row
        units = [
            page.put(
                row,
                _UNITS + at,
                call("SUMIF", self.table[name][at + 1], self._column(0), category, self._column(at + 1)),
            )
            for at in range(len(POLLUTANTS))
        ]
        excess = [
            page.put(row, _EXCESS + at, call("MAX", max(unit - forest, 0), unit - forest, 0))
            for at, (unit, forest) in enumerate(zip(units, self.table[FOREST][1:], strict=True))
            if green
        ]
        return Load(*units), Load(*excess)

    def rows(
        self,
        land: Sequence[LandRow],
        basin: str,
        stage: StageName,
        subject: Words,
        *,
        drained: bool = False,
        green: bool = False,
    ) -> dict[str, Rows]:
        """Write land rows as inputs, by basin. A facility's rows say whether they are drained, an eco area, or both."""
        page, by_basin, written = self.givens.inputs, defaultdict[str, list[tuple[int, LandRow]]](list), {}
        for number, row in enumerate(land, 1):
            by_basin[row.basin or basin].append((number, row))
        for own, numbered in sorted(by_basin.items()):
            rows = written[own] = Rows([], [], [], [], [])
            for number, row in numbered:
                name = self._name(row)
                item = " ".join(filter(None, [f"{number}.", row.location, row.lot, row.category, row.use, row.label]))
                cells = page.add(
                    [STAGES[stage], subject, item, Shown(row.area_m2, "input"), "m²", own, Shown(name, "input")]
                )
                rows.areas.append(cells[_AREA])
                rows.categories.append(cells[_CATEGORY])
                rows.names.append(name)
                if drained or green:
                    for column, counts in ((_DRAINED, drained), (_GREENED, green)):
                        page.put(cells[0].place.row, column, self._group(stage, own) if counts else "")
                    unit_load, excess = self._looked_up(cells[_CATEGORY], name, green=green)
                    rows.unit_loads.append(unit_load)
                    rows.excess.append(excess)
                    self._claims.append((stage, own, name, row.area_m2, drained, green))
            choices = {"validate": "list", "source": list(self.kinds)}
            page.sheet.data_validation(rows.areas[0].place.row, _CATEGORY, rows.areas[-1].place.row, _CATEGORY, choices)
        return written

    def _line(self, stage: StageName, basin: str, name: str, rows: Rows) -> list[Cell]:
        page, look = self.page, "" if name in rows.names else "idle"
        cells = page.add([STAGES[stage], basin, name, self.givens.land.class_of(*self.kinds[name]).name], look)
        row = page.next_row - 1
        area = page.put(row, 4, rows.area_of(name, cells[2]), look)
        units = [page.put(row, 5 + at, unit, look) for at, unit in enumerate(self.table[name][1:])]
        self.lines.append(_Line(stage, basin, name, cells[2], area))
        return [area, *(page.put(row, 8 + at, area * KM2_PER_M2 * unit, look) for at, unit in enumerate(units))]

    def entries(self) -> tuple[list[Entry], dict[StageName, Cell]]:
        """Return the loads, and each stage's whole area. Categories that no row has yet stand last, in grey."""
        entries, wholes = [], {}
        for stage, own in self.plan.stages.items():
            figures = []
            for basin, rows in self.rows(own.land, self.plan.basin, stage, Text("Land", "토지")).items():
                present = set(rows.names)
                loads: defaultdict[str, list[Load]] = defaultdict(list)
                for name in sorted(self.kinds, key=lambda name: (name not in present, ORDER[self.kinds[name][0]])):
                    figures.append(cells := self._line(stage, basin, name, rows))
                    loads[self.kinds[name][0]].append(Load(*cells[1:]))
                used = {self.kinds[name][0] for name in present}
                entries += [Entry(stage, basin, "land", name, summed(loads[name])) for name in loads if name in used]
                others = [summed(loads[name]) for name in loads if name not in used]
                entries += [
                    Entry(stage, basin, "land", Text("Other categories", "그 밖의 지목"), summed(others), others)
                ] * bool(others)
            area, *sums = (block_sum(list(column)) for column in zip(*figures, strict=True))
            wholes[stage] = self.page.add([STAGES[stage], TOTAL, "", "", area, "", "", "", *sums], "total")[4]
        return entries, wholes

    def check_catchments(self) -> Verdict:
        """Hold the catchments of each category against its land. Call it once all facilities are written."""
        inputs, claimed = self.givens.inputs, defaultdict[tuple[StageName, str, str, int], float](float)
        for stage, basin, name, area_m2, drained, green in self._claims:
            claimed[stage, basin, name, _DRAINED] += area_m2 * drained
            claimed[stage, basin, name, _GREENED] += area_m2 * green

        def column(at: int) -> Term:
            return span(Cell(0, Place(inputs.name, 0, at)), Cell(0, Place(inputs.name, inputs.next_row, at)))

        verdicts = []
        for stage, basin, name, category, area in self.lines:
            row, group = area.place.row, self._group(stage, basin)
            sums = [
                call(
                    "SUMIFS",
                    claimed[stage, basin, name, at],
                    column(_AREA),
                    column(_CATEGORY),
                    category,
                    column(at),
                    group,
                )
                for at in (_DRAINED, _GREENED)
            ]
            cells = [self.page.put(row, 11 + at, total) for at, total in enumerate(sums)]
            larger = Term(0, f'IF(MAX({{}},{{}})>{{}}+{_SLACK_M2},"{TOO_LARGE.ko}","{FITS.ko}")', (*cells, area))
            verdicts.append(self.page.put(row, 13, Verdict(larger, FITS)))
        any_larger = f'IF(COUNTIF({{}},"{TOO_LARGE.ko}")>0,"{TOO_LARGE.ko}","{FITS.ko}")'
        return Verdict(Term(0, any_larger, [_range(verdicts)]), FITS)


def land_of(book: Book, givens: Givens, plan: Plan) -> Land:
    if Land not in book.writers:
        book.writers[Land] = Land(book, givens, plan)
    land: Land = book.writers[Land]
    return land


def land_entries(book: Book, givens: Givens, plan: Plan) -> tuple[list[Entry], dict[StageName, Cell]]:
    return land_of(book, givens, plan).entries()
