"""Facilities in series: a year's load as the span 0 to 1, cut at the edges of their bands.

SMALL() sorts the edges on the sheet, since a changed area can change their order.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from consultation.projects.layout.figures import BASIN, TOTAL
from consultation.reports.layout.workbook.book import Book, Page
from consultation.reports.layout.workbook.steps import Working
from consultation.reports.layout.workbook.terms import Cell, Term, added, block_sum, call, held_in, span
from core.calc.text import Text, Words, join
from core.layout.words import with_unit
from core.layout.working import ITEM
from facilities.calc.base import Band, Inflow
from facilities.layout import CREDIT
from loads.calc.pollutants import POLLUTANTS, Load, Pollutant

LONGEST_TRAIN = 40
"""The sheet grows with the square of a train's facilities."""
_FIRST = 4
_REACHING = with_unit(Text("Load that reaches it", "유입부하량"))
_LEFT = with_unit(Text("Load that is left", "잔여부하량"))
_GREEN = Text("from green roofs", "옥상녹화 유출분")

Stream = tuple[str, bool]
"""The basin of the land, and whether it is a green roof."""


@dataclass(eq=False)
class Member:
    subject: Words
    working: Working
    above: list["Member"]
    passed_on: Inflow
    band: Band | None = None
    own: dict[Stream, Load] = field(default_factory=dict)
    """What its own catchment sends, after an eco area's saving."""
    credits: dict[str, Load] = field(default_factory=dict)


class Trains:
    def __init__(self, book: Book) -> None:
        self.book = book

    @cached_property
    def page(self) -> Page:
        header = [Text("Facility", "시설"), BASIN, ITEM, TOTAL, Text("Pieces of the span →", "부하 구간 →")]
        return Page(self.book, Text("Trains", "연계처리"), [28, 20, 24, *[13] * (2 * LONGEST_TRAIN + 3)], header)

    def _pieces(self, members: list[Member], pollutant: Pollutant) -> list[tuple[Cell, Cell]]:
        edges = [edge[pollutant] for m in members if m.band for edge in (m.band.low, m.band.high)]
        row: list[Words | float] = ["", "", Text("Edges of the bands", "처리 구간 경계(F)"), "", 0.0, 1.0]
        cells = self.page.add([*row, *(edge for edge in edges if isinstance(edge, Term))])[_FIRST:]
        first = Cell(0, cells[0].place, held_in(added(cells)))
        ordered = [call("SMALL", value, span(first, cells[-1]), at) for at, value in enumerate(sorted(cells), 1)]
        starts = self.page.add(["", "", Text("From", "구간 시작"), "", *ordered[:-1]])[_FIRST:]
        ends = self.page.add(["", "", Text("To", "구간 끝"), "", *ordered[1:]])[_FIRST:]
        return list(zip(starts, ends, strict=True))

    def _line(self, member: Member, stream: Stream, label: Words, loads: list[float]) -> tuple[Cell, list[Cell]]:
        basin = join(" · ", [stream[0], _GREEN if stream[1] else ""])
        cells = self.page.add([member.subject, basin, label, "", *loads])[_FIRST:]
        whole = self.page.put(self.page.next_row - 1, _FIRST - 1, block_sum(cells), "total")
        return Cell(whole, whole.place, held_in(added(cells))), cells

    def _removed(self, members: list[Member], p: Pollutant) -> dict[tuple[Member, str], list[float]]:
        pieces = self._pieces(members, p)
        left: dict[Member, dict[Stream, list[Cell]]] = {}
        removed: defaultdict[tuple[Member, str], list[float]] = defaultdict(list)
        for member in members:
            streams: defaultdict[Stream, list[list[float]]] = defaultdict(list)
            for stream, load in member.own.items():
                streams[stream].append([load[p] * (end - start) for start, end in pieces])
            for upstream in member.above:
                for stream, cells in left[upstream].items():
                    streams[stream].append(list(cells))
            left[member], band = {}, member.band
            for stream, sent in streams.items():
                _, cells = self._line(member, stream, _REACHING, [added(loads) for loads in zip(*sent, strict=True)])
                if band and (band.takes_green_roofs or not stream[1]):
                    low, high, efficiency = band.low[p], band.high[p], band.efficiency[p]
                    taken: list[float] = [
                        Term(
                            load * efficiency if low <= start and end <= high else 0.0,
                            "IF(AND({}>={},{}<={}),{}*{},0)",
                            (start, low, end, high, load, efficiency),
                        )
                        for (start, end), load in zip(pieces, cells, strict=True)
                    ]
                    whole, credits = self._line(member, stream, with_unit(CREDIT), taken)
                    removed[member, stream[0]].append(whole)
                    _, cells = self._line(member, stream, _LEFT, [a - b for a, b in zip(cells, credits, strict=True)])
                left[member][stream] = cells
        return removed

    def credit(self, stage: Words, members: list[Member]) -> None:
        """`members` are one train, upstream first. Those that nothing drains to have their credit already."""
        removed = {}
        for pollutant, name in POLLUTANTS.items():
            self.page.section(join(" · ", [stage, members[-1].subject, name]))
            removed[pollutant] = self._removed(members, pollutant)
        for member, basin in removed["bod"]:
            if member.above:
                member.credits[basin] = Load(*(added(removed[p][member, basin]) for p in POLLUTANTS))
