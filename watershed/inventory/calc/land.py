"""Land in an inventory: its load follows the rain, and part of it enters the sewers."""

from dataclasses import dataclass, field

from core.calc.text import Text
from loads.calc.land import KM2_PER_M2
from loads.calc.passage import DISCHARGE, INTO_SEWER, REDUCED, SEWER_FLOW, Passage
from loads.calc.pollutants import Load
from loads.calc.routes import GENERATED
from loads.calc.rulebook import Rulebook
from loads.calc.working import Working
from watershed.inventory.calc.model import LandUseRow


@dataclass(frozen=True, slots=True)
class StormInflow:
    """What the sewers of one plant take from the land that they drain."""

    depth_mm_day: float = 0.0
    share: Load = field(default_factory=Load)
    """Of the load that is left after on-site reduction."""


def land_passage(row: LandUseRow, rain_ratio: float, inflow: StormInflow, rulebook: Rulebook, w: Working) -> Passage:
    generated = w.load(
        GENERATED,
        "G",
        "A × 10^−6 × u × r",
        rulebook.land.source,
        lambda a, u, r: a * KM2_PER_M2 * u * r,
        A=row.area_m2,
        u=rulebook.land.class_of(row.category, row.golf_or_ski).unit_load_kg_km2_day,
        r=rain_ratio,
    )
    removal = row.removal.as_load() if row.removal else Load()
    reduced = w.load(REDUCED, "R", "G × e", DISCHARGE, lambda g, e: g * e, G=generated, e=removal)
    flow = w.flow(
        SEWER_FLOW, "Qd", "A × d / 1000", DISCHARGE, lambda a, d: a * d / 1000, A=row.area_m2, d=inflow.depth_mm_day
    )
    left = {"G": generated, "R": reduced, "s": inflow.share}
    return Passage(
        flow_m3d=flow,
        generated=generated,
        reduced=reduced,
        hauled_m3d=0.0,
        hauled=Load(),
        released_m3d=flow,
        released=w.load(INTO_SEWER, "I", "(G − R) × s", DISCHARGE, lambda g, r, s: (g - r) * s, **left),
        runoff=w.load(
            Text("Runoff (nonpoint)", "개별배출(비점)"),
            "Df",
            "(G − R) × (1 − s)",
            DISCHARGE,
            lambda g, r, s: (g - r) * (1 - s),
            **left,
        ),
    )
