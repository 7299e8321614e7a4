"""The ways by which a source's load reaches the river, and the results of one source and of one treatment."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import fsum
from operator import sub
from typing import Literal

from core.calc.references import Clause
from core.calc.text import Text
from core.calc.worksheet import Step
from loads.calc.pollutants import NO_LOAD, Load, Origin, total
from loads.calc.rounding import Rounder
from loads.calc.sources import SEWAGE_KINDS
from loads.calc.treatments import Plant, SewerLoss
from loads.calc.working import Working

RouteKind = Literal["site", "leak", "overflow", "bypass", "plant", "field"]

ROUTES: dict[RouteKind, Text] = {
    "site": Text("Discharged at the site", "개별배출"),
    "leak": Text("Sewer leak", "관거 누수"),
    "overflow": Text("Sewer overflow (nonpoint)", "관거 월류(비점)"),
    "bypass": Text("Sewer bypass", "관거 배제"),
    "plant": Text("Public plant's effluent", "공공처리시설 방류"),
    "field": Text("Runoff from fields and yards (nonpoint)", "농지·야적지 유출(비점)"),
}
GENERATED = Text("Generated load", "발생부하량")
NO_LOSS = SewerLoss.model_construct(flow=0.0, bod=0.0, tn=0.0, tp=0.0)


@dataclass(frozen=True, slots=True)
class Route:
    kind: RouteKind
    basin: str
    load: Load

    @property
    def origin(self) -> Origin:
        return "nonpoint" if self.kind in ("overflow", "field") else "point"


@dataclass(frozen=True, slots=True, kw_only=True)
class SewageDetail:
    """The figures between a room's size and its load, which a report prints."""

    use: str = ""
    floor_area_m2: float | None = None
    """With its share of the floor's common area."""
    size: float | None = None
    """What the rate is multiplied by. None where the flow was given."""
    size_unit: Literal["m²", "people", "toilets"] = "m²"
    rate_l_day: float | None = None
    """Of sewage; for households, of water used."""
    rate_source: str = ""
    """The user's own, for a rate or flow that is not the rulebook's."""
    strength_mg_l: Load | None = None
    per_person_g_day: Load | None = None
    water_m3d: float = 0.0
    night_soil_m3d: float = 0.0
    night_soil_share: Load = NO_LOAD
    """Of the generated load."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SourceResult:
    id: str
    name: str
    kind: str
    treatment: str
    """Its kind; empty for a room that gives no sewage."""
    plant: str
    basin: str
    flow_m3d: float
    generated: Load
    routes: list[Route]
    steps: list[Step]
    treatment_id: str = ""
    """Of the treatment that it shares. Such a source is rounded only together with the others."""
    building: str = ""
    floor: str = ""
    sewage: SewageDetail | None = None

    @property
    def discharged(self) -> Load:
        """By every route, point and nonpoint."""
        return total(route.load for route in self.routes)

    def rounded(self, rounder: Rounder) -> "SourceResult":
        routes = [replace(route, load=rounder.row(route.load)) for route in self.routes]
        return replace(self, generated=rounder.row(self.generated), routes=routes)


@dataclass(frozen=True, slots=True, kw_only=True)
class TreatmentResult:
    """The sources of one basin that share a treatment, added up; or one source with its own."""

    id: str
    """Empty for a source's own."""
    kind: str
    plant: str
    basin: str
    of_sewage: bool
    """A sewer that takes both sewage and wastewater has a result for each, since reports keep the two apart."""
    sources: list[str]
    flow_m3d: float
    generated: Load
    routes: list[Route]

    @property
    def discharged(self) -> Load:
        return total(route.load for route in self.routes)

    def rounded(self, rounder: Rounder) -> "TreatmentResult":
        routes = [replace(route, load=rounder.row(route.load)) for route in self.routes]
        return replace(self, generated=rounder.row(self.generated), routes=routes)


def _together(sources: Sequence[SourceResult]) -> TreatmentResult:
    first, loads = sources[0], defaultdict[tuple[RouteKind, str], list[Load]](list)
    for source in sources:
        for route in source.routes:
            loads[route.kind, route.basin].append(route.load)
    return TreatmentResult(
        id=first.treatment_id,
        kind=first.treatment,
        plant=first.plant,
        basin=first.basin,
        of_sewage=first.kind in SEWAGE_KINDS,
        sources=[source.id for source in sources],
        flow_m3d=fsum(source.flow_m3d for source in sources),
        generated=total(source.generated for source in sources),
        routes=[Route(kind, basin, total(parts)) for (kind, basin), parts in loads.items()],
    )


def by_treatment(sources: Iterable[SourceResult]) -> list[TreatmentResult]:
    """Add up the sources by treatment, in order of first use. Rooms that give no sewage are left out."""
    groups: defaultdict[object, list[SourceResult]] = defaultdict(list)
    for position, source in enumerate(sources):
        if source.treatment:
            shared = (source.treatment_id, source.basin, source.kind in SEWAGE_KINDS)
            groups[shared if source.treatment_id else position].append(source)
    return [_together(members) for members in groups.values()]


def by_sewer(
    inflow: Load, flow_m3d: float, plant: Plant, clause: Clause, working: Working, symbols: tuple[str, str]
) -> dict[RouteKind, Load]:
    """`symbols` are those that the earlier steps gave to the load and the flow."""
    (load, flow), leak, overflow = symbols, plant.leak or NO_LOSS, plant.overflow or NO_LOSS
    losses: list[tuple[RouteKind, str, SewerLoss | None]] = [
        ("leak", "Dl", plant.leak),
        ("overflow", "Do", plant.overflow),
        ("bypass", "Db", plant.bypass),
    ]
    routes = {
        kind: working.load(
            ROUTES[kind], symbol, f"{load} × r", clause, lambda g, r: g * r, **{load: inflow}, r=loss.as_load()
        )
        for kind, symbol, loss in losses
        if loss
    }
    lost = {"rl": leak.flow, "ro": overflow.flow} | ({"rb": plant.bypass.flow} if plant.bypass else {})
    routes["plant"] = working.load(
        ROUTES["plant"],
        "Dp",
        f"{flow} × (1 − {' − '.join(lost)}) × Cp / 1000",
        clause,
        lambda q, *rest: q * reduce(sub, rest[:-1], 1) * rest[-1] / 1000,
        **{flow: flow_m3d},
        **lost,
        Cp=plant.effluent_mg_l.as_load(),
    )
    return routes


def by_lorry(flow_m3d: float, plant: Plant, clause: Clause, working: Working, symbol: str) -> Load:
    """The plant's effluent for what is hauled to it."""
    formula, effluent = f"{symbol} × Cp / 1000", plant.effluent_mg_l.as_load()
    return working.load(
        ROUTES["plant"], "Dp", formula, clause, lambda q, c: q * c / 1000, **{symbol: flow_m3d}, Cp=effluent
    )
