"""The totals under both roundings, and the allocation."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from math import isnan

from consultation.calc.plan import STAGES, StageName
from consultation.calc.result import Assessment
from consultation.projects.layout.figures import BASIN, load_places
from consultation.projects.layout.results import CHANGE, DISCHARGED, GENERATED, REDUCED, STAGE
from consultation.reports.layout.workbook.book import Book, Content, Page, Shown, Verdict
from consultation.reports.layout.workbook.entries import Entry, Kind, by_pollutant, summed
from consultation.reports.layout.workbook.inputs import SUBJECT, Givens
from consultation.reports.layout.workbook.terms import Cell, Place, Term, added, block_sum, call, held_in, operation
from core.calc.numbers import round_half_up
from core.calc.text import Text, Words, join
from core.layout.words import KG_DAY, with_unit
from core.layout.working import ITEM
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS, Load, Origin, Pollutant
from loads.calc.rounding import ROUNDINGS

_KINDS: dict[Kind, Text] = {
    "land": Text("Land, generated", "토지계 발생"),
    "credit": Text("Facility credit", "저감시설 삭감"),
    "overflow": Text("Sewer overflow", "관거 월류"),
    "field": Text("Runoff of manure", "축산계 비점 유출"),
    "generated": Text("Point, generated", "점오염원 발생"),
    "point": Text("Point, discharged", "점오염원 배출"),
}
_MOVED: tuple[Kind, ...] = ("overflow", "field")
"""What comes from point sources, yet counts as nonpoint."""
_SAME, _OTHER = Text("same", "일치"), Text("differs", "다름")
_FIRST = 4

Both = tuple[Load, Load]
"""Unrounded, and of rounded rows."""


def _rounded(number: float, places: float) -> Term:
    """The inner ROUND clears float noise, so that 0.145 goes up in every spreadsheet program."""
    value = float(number) if isnan(number) else float(round_half_up(float(number), int(places)))
    return Term(value, "ROUND(ROUND({},10),{})", (number, places))


def _sum(pairs: Iterable[Both]) -> Both:
    kept = list(pairs)
    return summed([pair[0] for pair in kept]), summed([pair[1] for pair in kept])


def _less(pair: Both, other: Both) -> Both:
    final, stepwise = (
        Load(*(operation("-", a[p], b[p], float(a[p]) - float(b[p])) for p in POLLUTANTS))
        for a, b in zip(pair, other, strict=True)
    )
    return final, stepwise


def verdict(one: float, other: float, slack: float) -> Verdict:
    formula = Term(0, f'IF(ABS({{}})<={{}},"{_SAME.ko}","{_OTHER.ko}")', (one - other, slack))
    return Verdict(formula, _SAME if abs(one - other) <= slack else _OTHER)


def rounding_choice(givens: Givens, assessment: Assessment) -> Cell:
    """1 where the sheet says stepwise."""
    chosen, page = ROUNDINGS[assessment.method.rounding], givens.inputs
    place = page.add(["", "", Text("Rounding", "반올림 방식"), Shown(chosen, "input"), "", "", ""])[3].place
    choices = {"validate": "list", "source": [name.ko for name in ROUNDINGS.values()]}
    page.sheet.data_validation(place.row, place.column, place.row, place.column, choices)
    return Cell(assessment.method.rounding == "stepwise", place)


class Totals:
    def __init__(
        self, book: Book, givens: Givens, entries: list[Entry], assessment: Assessment, stepwise: Cell
    ) -> None:
        header = [STAGE, BASIN, ITEM, SUBJECT, *by_pollutant(Text("Unrounded", "반올림 전"), KG_DAY)]
        header += by_pollutant(Text("Rows rounded", "항목별 반올림"), KG_DAY)
        self.page = Page(book, Text("Totals", "합산"), [9, 14, 16, 36, *[20] * 6], header)
        self.assessment, self.stepwise, self.tables = (
            assessment,
            stepwise,
            givens.rulebook.sections["allocation"].tables,
        )
        self.held: frozenset[Place] = frozenset().union(*(held_in(e.load[p]) for e in entries for p in POLLUTANTS))
        self.sums: defaultdict[tuple[StageName, Kind], dict[str, Both]] = defaultdict(dict)
        self._add_entries(entries)
        self.page.section(Text("Discharge by unit basin", "단위유역별 배출부하량"))
        self.changes = {
            (basin, origin): self._change(basin, origin) for basin in assessment.allocation for origin in ORIGINS
        }

    def _row(self, labels: list[Words], pair: Both, look: str = "") -> Both:
        cells = self.page.add([*labels, *(load[p] for load in pair for p in POLLUTANTS)], look)[_FIRST:]
        return Load(*cells[:3]), Load(*cells[3:])

    def _add_entries(self, entries: list[Entry]) -> None:
        page, places = self.page, self.tables["places"].rows["stepwise"]
        ordered = sorted(entries, key=lambda e: (e.stage != "before", e.basin, list(_KINDS).index(e.kind)))
        for (stage, basin, kind), group in groupby(ordered, lambda e: (e.stage, e.basin, e.kind)):
            labels, rows = [STAGES[stage], basin, _KINDS[kind]], []
            for entry in group:
                cells = page.add([*labels, entry.name, *(entry.load[p] for p in POLLUTANTS)])[_FIRST:]
                parts = entry.parts or [Load(*cells)]
                rounded = [added(_rounded(part[p], places[p]) for part in parts) for p in POLLUTANTS]
                rows.append(
                    [*cells, *(page.put(page.next_row - 1, _FIRST + 3 + at, r) for at, r in enumerate(rounded))]
                )
            sums = [block_sum(list(column)) for column in zip(*rows, strict=True)]
            pair = Load(*sums[:3]), Load(*sums[3:])
            self.sums[stage, kind][basin] = self._row([*labels, Text("Subtotal", "소계")], pair, "total")

    def of(self, stage: StageName, kind: Kind, basin: str | None = None) -> Both:
        return _sum(pair for name, pair in self.sums[stage, kind].items() if basin in (None, name))

    def discharged(self, stage: StageName, origin: Origin, basin: str | None = None) -> Both:
        if origin == "point":
            return self.of(stage, "point", basin)
        gross = _sum(self.of(stage, kind, basin) for kind in ("land", *_MOVED))
        return _less(gross, self.of(stage, "credit", basin))

    def _change(self, basin: str, origin: Origin) -> Both:
        before, after = (
            self._row([name, basin, ORIGINS[origin], DISCHARGED], self.discharged(stage, origin, basin))
            for stage, name in STAGES.items()
        )
        return self._row([CHANGE, basin, ORIGINS[origin], DISCHARGED], _less(after, before), "total")

    def _chosen(self, final: float, stepwise: float) -> Term:
        template = f'IF({{}}="{ROUNDINGS["stepwise"].ko}",{{}},{{}})'
        return Term(stepwise if self.stepwise else final, template, (self.stepwise, stepwise, final))

    def _allocation(self, change: float, pollutant: Pollutant) -> Term:
        rounded = _rounded(change, self.tables["places"].rows["allocation"][pollutant])
        if (rule := self.assessment.method.threshold_rule) == "none":
            return call("MAX", max(float(rounded), 0.0), rounded, 0)
        least = self.tables["threshold"].rows["least"][pollutant]
        tested = call("ROUND", round(float(change), 10), change, 10) if rule == "before_rounding" else rounded
        return Term(rounded if tested >= least else 0.0, "IF({}>={},{},0)", (tested, least, rounded))

    def write_allocation(self, page: Page) -> None:
        header = [BASIN, STAGE, Text("Pollutant", "대상 물질"), Text("Allocation", "할당부하량")]
        header += [Text("In the report", "검토서의 값"), Text("Compared", "대조"), *ROUNDINGS.values()]
        page.section(with_unit(Text("Allocation", "할당부하량")), header)
        for (basin, origin), change in self.changes.items():
            for p in ALLOCATED:
                places, row = int(self.tables["places"].rows["allocation"][p]), page.next_row
                submitted = Shown(float(self.assessment.allocation[basin][origin][p]), "", places)
                both = [Shown(self._allocation(load[p], p), "", places) for load in change]
                cells = page.add([basin, ORIGINS[origin], POLLUTANTS[p], "", submitted, "", *both])
                allocated = page.put(row, 3, Shown(self._chosen(*cells[6:]), "total", places))
                page.put(row, 5, verdict(allocated, cells[4], 1e-9))

    def write_loads(self, page: Page) -> None:
        def row(labels: list[Words], point: Both, nonpoint: Both, look: str = "") -> None:
            figures: list[Content] = [
                Shown(self._chosen(pair[0][p], pair[1][p]), "", load_places(self.assessment.method, p))
                for pair in (point, nonpoint)
                for p in POLLUTANTS
            ]
            page.add([*labels, *figures], look)

        header = [join(" ", [origin, name]) for origin in ORIGINS.values() for name in POLLUTANTS.values()]
        page.section(with_unit(Text("Loads before and after", "사업 전후 부하량")), [STAGE, ITEM, *header])
        for stage, name in STAGES.items():
            generated, leaving = self.of(stage, "generated"), _sum(self.of(stage, kind) for kind in ("point", *_MOVED))
            row([name, GENERATED], generated, self.of(stage, "land"))
            row([name, REDUCED], _less(generated, leaving), self.of(stage, "credit"))
            for kind in _MOVED:
                if self.sums[stage, kind]:
                    row([name, _KINDS[kind]], _less(_sum([]), self.of(stage, kind)), self.of(stage, kind))
            row([name, DISCHARGED], self.discharged(stage, "point"), self.discharged(stage, "nonpoint"), "total")
        point, nonpoint = (_sum(pair for key, pair in self.changes.items() if key[1] == origin) for origin in ORIGINS)
        row([CHANGE, DISCHARGED], point, nonpoint, "total")
