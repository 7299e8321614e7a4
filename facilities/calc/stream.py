"""What has come down to a facility in a train. One type in series is one facility (guideline §3.5.가)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from core.calc.references import GUIDELINE_2010
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import Band
from facilities.calc.shares import load_shares
from facilities.calc.sheet import Sheet
from facilities.calc.span import Span
from loads.calc.pollutants import POLLUTANTS, Load, Pollutant

_CLAUSE = GUIDELINE_2010.at("§3.5.가")


class Reach(NamedTuple):
    """How far into a year's load the facilities of one type have treated some water."""

    share: Load
    stored_mm: float | None


class Water(NamedTuple):
    """Water that has been treated alike."""

    basin: str
    from_green_roof: bool = False
    passed: tuple[tuple[str, Reach], ...] = ()
    """By facility type. Only types that come again further down are kept."""


def band_after(reach: Reach, band: Band, sheet: Sheet) -> Band:
    """Return the band of a facility for water that its own type has treated. Volumes add; flows do not."""
    if reach.stored_mm is None or band.stored_mm is None:
        low = Load.of(lambda p: max(reach.share[p], band.low[p]))
        return replace(band, low=low, high=Load.of(lambda p: max(band.high[p], low[p])), stored_mm=None)
    start_mm = max(reach.stored_mm, band.first_flush_mm)
    label = Text("Rain stored together with the same type above", "상류의 같은 시설과 합산한 강우량")
    step = worked(label, "Ps = P_up + P", start_mm + band.stored_mm, "mm", _CLAUSE, P_up=start_mm, P=band.stored_mm)
    low = reach.share if reach.stored_mm >= band.first_flush_mm else band.low
    return replace(band, low=low, high=load_shares(sheet.add(step), "depth", sheet, "s"), first_flush_mm=start_mm)


@dataclass
class Stream:
    area_m2: float = 0.0
    runoff_area_m2: float = 0.0
    coefficient_known: bool = True
    fed: bool = False
    green_roof_m2: float = 0.0
    spans: defaultdict[tuple[Water, Pollutant], Span] = field(default_factory=lambda: defaultdict(Span))

    def join(self, other: "Stream") -> None:
        self.fed = True
        self.area_m2 += other.area_m2
        self.runoff_area_m2 += other.runoff_area_m2
        self.green_roof_m2 += other.green_roof_m2
        self.coefficient_known &= other.coefficient_known
        for key, span in other.spans.items():
            self.spans[key].join(span)

    def receive(self, basin: str, load: Load, from_green_roof: bool = False) -> None:
        for pollutant in POLLUTANTS:
            self.spans[Water(basin, from_green_roof), pollutant].add(load[pollutant])

    def reaches(self, kind: str) -> list[Reach]:
        """Return the different ways in which facilities of this type have treated its water."""
        return list({reach: None for water, _ in self.spans for name, reach in water.passed if name == kind})

    def _reaching(self, kind: str, bands: "Bands") -> Iterator[tuple[Water, Pollutant, Span, Reach | None]]:
        for (water, pollutant), span in list(self.spans.items()):
            if bands[None].takes_green_roofs or not water.from_green_roof:
                yield water, pollutant, span, dict(water.passed).get(kind) if water.passed else None

    def pieces(self, kind: str, bands: "Bands", pollutant: Pollutant) -> list[list[tuple[float, float, float]]]:
        """Return what is left within each band."""
        wholes = {reach: Span() for reach in bands}
        for _, which, span, reach in self._reaching(kind, bands):
            if which == pollutant:
                wholes[reach].join(span)
        return [list(wholes[r].pieces(band.low[pollutant], band.high[pollutant])) for r, band in bands.items()]

    def remove(self, kind: str, bands: "Bands", *, comes_again: bool) -> dict[str, Load]:
        """Take out what the facility removes, and return that by basin."""
        removed: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
        moved = []
        for water, p, span, reach in self._reaching(kind, bands):
            band = bands[reach]
            removed[water.basin][p] += span.remove(band.low[p], band.high[p], band.efficiency[p])
            if comes_again:
                stored_mm = None if band.stored_mm is None else band.first_flush_mm + band.stored_mm
                passed = dict(water.passed) | {kind: Reach(band.high, stored_mm)}
                moved.append((water._replace(passed=tuple(sorted(passed.items()))), p, self.spans.pop((water, p))))
        for water, p, span in moved:
            self.spans[water, p].join(span)
        return {basin: Load(**removed[basin]) for basin in sorted(removed)}


Bands = dict[Reach | None, Band]
"""A facility's band, by how far its type has treated the water already. None is for water that is new to it."""
