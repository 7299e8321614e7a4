"""Follow a source, or a batch of them, from what it generates to where it is discharged."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from loads.calc.livestock import shares_in_hauling
from loads.calc.passage import Handling, Passage, Share
from loads.calc.rulebook import Rulebook
from loads.calc.source_loads import passage_of
from loads.calc.treatments import Plant
from loads.calc.wastewater import Season
from loads.calc.working import Working, stated
from watershed.inventory.calc.domestic import domestic_passage
from watershed.inventory.calc.land import StormInflow, land_passage
from watershed.inventory.calc.model import Disposed, LandfillRow, LandUseRow, LivestockRow, Material, PlantRow
from watershed.inventory.calc.rules import last_plant

District = tuple[str, Material]
"""A plant, and something that it receives by lorry."""


def district_of(row: Any, rulebook: Rulebook) -> District | None:
    """Where a source's hauled share is that of its whole district."""
    if not getattr(row, "hauled_to", None):
        return None
    if isinstance(row, Disposed):
        material: Material = "night_soil" if row.disposal == "vault" else "sludge"
        return None if row.disposal == "separate_sewer" else (row.hauled_to, material)  # type: ignore[attr-defined]
    if row.hauled_share is not None:
        return None
    if isinstance(row, LivestockRow):
        return (row.hauled_to or "", "manure") if shares_in_hauling(row, rulebook) else None
    return (row.hauled_to or "", "leachate") if isinstance(row, LandfillRow) else None


@dataclass
class Tracer:
    """Holds what a source's load depends on beyond its own row: for the year, or as arrays for the months."""

    rulebook: Rulebook
    plants: Mapping[str, PlantRow]
    seasons: Mapping[int | None, Season]
    """By the only month in which a fish farm works."""
    rain_ratio: Any = 1.0
    shares: dict[District, Share] = field(default_factory=dict)
    """A district that is absent hauls all."""
    storms: dict[str, StormInflow] = field(default_factory=dict)

    @cached_property
    def outfalls(self) -> dict[str, PlantRow]:
        return {name: last_plant(name, self.plants) or plant for name, plant in self.plants.items()}

    @cached_property
    def _figures(self) -> dict[str | None, Plant]:
        """Each has its own sewers, and the effluent of the last plant in its chain."""
        return {
            name: Plant(effluent_mg_l=effluent, leak=plant.leak, overflow=plant.overflow)
            for name, plant in self.plants.items()
            if (effluent := self.outfalls[name].effluent_mg_l)
        }

    def hauled(self, row: Any) -> Share | None:
        if district := district_of(row, self.rulebook):
            return self.shares.get(district) or Share.even(1.0)
        if not getattr(row, "hauled_to", None) or isinstance(row, Disposed):
            return None
        if isinstance(row, LivestockRow) and row.hauled_share is None:
            return None
        return Share.even(stated(row.hauled_share, 1.0))

    def plants_of(self, row: Any) -> tuple[Plant | None, Plant | None]:
        """That of its sewer, and that to which it hauls."""
        return self._figures.get(row.sewer), self._figures[row.hauled_to] if self.hauled(row) else None

    def passage(self, row: Any, w: Working) -> Passage:
        if isinstance(row, LandUseRow):
            return land_passage(row, self.rain_ratio, self.storms.get(row.sewer or "", StormInflow()), self.rulebook, w)
        handling = Handling(
            sewered=bool(row.sewer),
            hauled=self.hauled(row),
            effluent_mg_l=row.effluent_mg_l.as_load() if row.effluent_mg_l else None,
            exceedance=row.exceedance,
        )
        if isinstance(row, Disposed):
            return domestic_passage(row, handling, self.rulebook, w)  # type: ignore[arg-type]
        return passage_of(row, handling, self.rulebook, w, self.seasons[getattr(row, "month", None)])
