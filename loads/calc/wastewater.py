"""Industry (산업계), fish farms (양식계) and landfills (매립계). All are point sources."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from core.calc.references import Clause
from core.calc.text import Text
from loads.calc.passage import DISCHARGE, GENERATION, OUTFLOW, REDUCED, SEWER_FLOW, Handling, Passage, hauling
from loads.calc.pollutants import Load, for_pollutant
from loads.calc.routes import GENERATED
from loads.calc.rulebook import Lookup, Rulebook
from loads.calc.sources import Ponds, Tip, Works
from loads.calc.working import Working, by_threshold, least, stated

_COMMON_YEAR = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_OWN = "Qd × Cs / 1000"

Release = Callable[[float], Load]
"""From the flow that is let out, the load in it."""


def _plain(written: str) -> str:
    return re.sub(r"[\s,·․]", "", written)


@lru_cache(maxsize=16)
def _spellings(names: tuple[str, ...]) -> dict[str, str]:
    return {_plain(part): name for name in names for part in (name, *name.split(" ", 1))}


def coded_row(written: str, table: Lookup) -> str | None:
    """Find a row such as `16 두부 및 유사식품 제조시설` by its number, its name or both."""
    return written if written in table.rows else _spellings(tuple(table.rows)).get(_plain(written))


def _passage(
    flow_m3d: float, generated: Load, own_m3d: float | None, release: Release, handling: Handling, w: Working
) -> Passage:
    hauled_m3d, hauled = hauling(flow_m3d, generated, handling, w)
    label = SEWER_FLOW if handling.sewered else OUTFLOW
    if own_m3d is not None:
        released_m3d = w.given(label, "Qd", own_m3d, "m³/day")
    else:
        released_m3d = w.flow(label, "Qd", "Q − Qh", DISCHARGE, lambda q, h: q - h, Q=flow_m3d, Qh=hauled_m3d)
    if (own := handling.effluent_mg_l) is not None:
        released = w.load(*handling.outlet, _OWN, DISCHARGE, lambda q, c: q * c / 1000, Qd=released_m3d, Cs=own)
    else:
        released = release(released_m3d)
    out = handling.outlet[1]
    loads = {"G": generated, "H": hauled, out: released}
    return Passage(
        flow_m3d=flow_m3d,
        generated=generated,
        reduced=w.load(REDUCED, "R", f"G − H − {out}", DISCHARGE, lambda g, h, d: g - h - d, **loads),
        hauled_m3d=hauled_m3d,
        hauled=hauled,
        released_m3d=released_m3d,
        released=released,
    )


def _within(
    flow_m3d: float, raw: Load, limit: Load | None, cited: Clause, handling: Handling, rulebook: Rulebook, w: Working
) -> Load:
    """At the standard, or as generated where that is weaker or there is no standard."""
    if limit is None:
        return w.load(*handling.outlet, "Qd × C / 1000", DISCHARGE, lambda q, c: q * c / 1000, Qd=flow_m3d, C=raw)
    return w.load(
        *handling.outlet,
        "Qd × min(C, k × Cl) / 1000",
        cited,
        lambda q, c, k, most: q * least(c, k * most) / 1000,
        Qd=flow_m3d,
        C=raw,
        k=handling.exceedance_factor(rulebook, w),
        Cl=limit,
    )


def _generated(flow_m3d: float, strength: Load, cited: Clause, w: Working) -> Load:
    return w.load(GENERATED, "G", "Q × C / 1000", cited, lambda q, c: q * c / 1000, Q=flow_m3d, C=strength)


def zone_applied(works: Works, sewered: bool) -> str:
    return "na" if sewered and works.zone != "none" else works.zone or "none"


def industry_passage(works: Works, handling: Handling, rulebook: Rulebook, w: Working) -> Passage:
    rules = rulebook.sections["industry"]
    flow = w.given(Text("Wastewater flow", "폐수발생유량"), "Q", works.wastewater_m3d, "m³/day")
    if works.strength_mg_l is not None:
        raw, cited = works.strength_mg_l.as_load(), GENERATION
    else:
        table = rules.tables["strength"]
        name = coded_row(works.industry or "", table) or ""
        raw, cited = table.load(name), Clause(table.source.reference, f"{table.source.at}, {name}")
    zone = zone_applied(works, handling.sewered)

    def release(flow_m3d: float) -> Load:
        standard, limit = rules.tables["standard"], None
        if zone != "none":
            row = standard.rows[zone]
            bod = by_threshold(flow_m3d, rules["large_works_m3d"], row["bod_large"], row["bod"])
            limit = Load(bod, row["tn"], row["tp"])
        return _within(flow_m3d, raw, limit, standard.source, handling, rulebook, w)

    return _passage(flow, _generated(flow, raw, cited, w), works.discharged_m3d, release, handling, w)


def landfill_passage(tip: Tip, handling: Handling, rulebook: Rulebook, w: Working) -> Passage:
    flow = w.given(Text("Leachate flow", "침출수발생유량"), "Q", tip.leachate_m3d, "m³/day")
    raw, limit = tip.strength_mg_l.as_load(), tip.limit_mg_l.as_load() if tip.limit_mg_l else None

    def release(flow_m3d: float) -> Load:
        return _within(flow_m3d, raw, limit, DISCHARGE, handling, rulebook, w)

    return _passage(flow, _generated(flow, raw, GENERATION, w), tip.discharged_m3d, release, handling, w)


@dataclass(frozen=True, slots=True)
class Season:
    """The period over which a fish farm's load is averaged."""

    days: float
    months: float
    """In how many of its months the farm works."""
    weights: Mapping[int, float]
    """By month: its share of the days, where the farm works in it."""

    @classmethod
    def year(cls, days: Sequence[int] = _COMMON_YEAR, only_month: int | None = None) -> "Season":
        weights = {month: n / sum(days) for month, n in enumerate(days, 1) if only_month in (None, month)}
        return cls(sum(days), len(weights), weights)


def _fish_load(ponds: Ponds, season: Season, rulebook: Rulebook, w: Working) -> Load:
    tables = rulebook.sections["aquaculture"].tables
    if ponds.feed_kg_month is not None:
        return w.load(
            GENERATED,
            "G",
            "r × F × m / D",
            tables["feed"].source,
            lambda r, feed, m, days: r * feed * m / days,
            r=tables["feed"].load("ratio"),
            F=ponds.feed_kg_month,
            m=season.months,
            D=season.days,
        )
    table, label = (
        tables[ponds.farming or ""],
        Text("Unit load, the months weighted by days", "원단위(월별 일수 가중평균)"),
    )
    unit = Load.of(
        lambda p: w.given(
            for_pollutant(label, p),
            "u",
            sum(weight * table.rows[str(month)][p] for month, weight in season.weights.items()),
            table.unit,
            table.source,
        )
    )
    area = stated(ponds.pond_area_m2, 0.0)
    return w.load(GENERATED, "G", "A × u / 1000", table.source, lambda a, u: a * u / 1000, A=area, u=unit)


def aquaculture_passage(
    ponds: Ponds, handling: Handling, rulebook: Rulebook, w: Working, season: Season | None = None
) -> Passage:
    season = season or Season.year()
    flow = w.flow(
        Text("Drainage, averaged over the period", "배수량(기간 평균)"),
        "Q",
        "Qa × d",
        GENERATION,
        lambda q, d: q * d,
        Qa=stated(ponds.drainage_m3d, 0.0),
        d=sum(season.weights.values()),
    )
    generated = _fish_load(ponds, season, rulebook, w)

    def release(_: float) -> Load:
        return w.load(
            *handling.outlet,
            "G × (1 − h) × (1 − e)",
            DISCHARGE,
            lambda g, h, e: g * (1 - h) * (1 - e),
            G=generated,
            h=handling.share.load,
            e=ponds.removal.as_load() if ponds.removal else Load(),
        )

    return _passage(flow, generated, None, release, handling, w)
