"""Add land, sources and credits up, by stage and by basin, under one way of rounding."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import fsum

from consultation.calc.plan import StageName
from consultation.calc.result import (
    Allocation,
    Balance,
    BasinResult,
    CreditLine,
    Discharge,
    NonpointBalance,
    StageResult,
)
from facilities.calc.credit import FacilityResult
from loads.calc.land import Cover, LandLine, land_lines
from loads.calc.pollutants import ALLOCATED, ORIGINS, Load, Origin, total
from loads.calc.rounding import Rounder
from loads.calc.routes import SourceResult, by_treatment


@dataclass(frozen=True)
class Worked:
    """A stage's parts, unrounded."""

    land: dict[Cover, float]
    sources: list[SourceResult]
    facilities: list[FacilityResult]

    @cached_property
    def land_lines(self) -> list[LandLine]:
        return land_lines(self.land)


@dataclass(frozen=True, slots=True)
class Tally:
    stages: dict[StageName, StageResult]
    change: Discharge
    basins: dict[str, BasinResult]
    allocation: Allocation


def _stage(worked: Worked, rounder: Rounder) -> StageResult:
    land = [line.rounded(rounder) for line in worked.land_lines]
    sources = [source if source.treatment_id else source.rounded(rounder) for source in worked.sources]
    treatments = [treatment.rounded(rounder) for treatment in by_treatment(worked.sources)]
    credits = [
        CreditLine(facility.id, basin, rounder.row(reduced))
        for facility in worked.facilities
        for basin, reduced in facility.reduced_by_basin.items()
    ]
    routes = [route for treatment in treatments for route in treatment.routes]
    from_sources = total(treatment.generated for treatment in treatments)
    point = total(route.load for route in routes if route.origin == "point")
    overflow = total(route.load for route in routes if route.kind == "overflow")
    runoff = total(route.load for route in routes if route.kind == "field")
    from_land, credited = total(line.generated for line in land), total(credit.reduced for credit in credits)
    area_m2 = fsum(worked.land.values())
    eco_area_m2 = fsum(facility.sizing.get("eco_area_m2", 0.0) for facility in worked.facilities)
    # Rounding a sum of rounded rows only clears float noise.
    tidy = rounder.row
    return StageResult(
        point=Balance(tidy(from_sources), tidy(from_sources - point - overflow - runoff), tidy(point)),
        nonpoint=NonpointBalance(
            tidy(from_land),
            tidy(credited),
            tidy(from_land - credited + overflow + runoff),
            tidy(overflow),
            tidy(runoff),
        ),
        area_m2=area_m2,
        eco_area_m2=eco_area_m2,
        eco_area_ratio=eco_area_m2 / area_m2 if area_m2 else 0.0,
        land=land,
        sources=sources,
        credits=credits,
        treatments=treatments,
    )


def _by_basin(stage: StageResult) -> defaultdict[tuple[str, Origin], list[Load]]:
    terms: defaultdict[tuple[str, Origin], list[Load]] = defaultdict(list)
    for line in stage.land:
        terms[line.basin, "nonpoint"].append(line.generated)
    for credit in stage.credits:
        terms[credit.basin, "nonpoint"].append(credit.reduced * -1)
    for treatment in stage.treatments:
        for route in treatment.routes:
            terms[route.basin, route.origin].append(route.load)
    return terms


def tally(worked: Mapping[StageName, Worked], basins: set[str], rounder: Rounder) -> Tally:
    def tidy(discharge: Discharge) -> Discharge:
        return Discharge(rounder.row(discharge.point), rounder.row(discharge.nonpoint))

    stages = {name: _stage(parts, rounder) for name, parts in worked.items()}
    terms = [_by_basin(stage) for stage in stages.values()]
    by_basin = {}
    for basin in sorted(basins):
        before, after = (tidy(Discharge(total(t[basin, "point"]), total(t[basin, "nonpoint"]))) for t in terms)
        by_basin[basin] = BasinResult(before, after, tidy(after - before))
    before, after = (Discharge(stage.point.discharged, stage.nonpoint.discharged) for stage in stages.values())
    allocation = {
        basin: {origin: {p: rounder.allocation(result.change[origin][p], p) for p in ALLOCATED} for origin in ORIGINS}
        for basin, result in by_basin.items()
    }
    return Tally(stages, tidy(after - before), by_basin, allocation)
