"""The working of a credit, which all types share."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from math import fsum

from core.calc.references import GUIDELINE_2010, OWN_METHOD, Clause
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from facilities.calc.base import Band
from facilities.calc.facility import Facility
from loads.calc.land import KM2_PER_M2, Cover
from loads.calc.pollutants import Load, Pollutant, for_pollutant
from loads.calc.rulebook import Rules

_METHOD = GUIDELINE_2010.at("§4.2.나")
_RV = Text("Runoff coefficient", "체적유출계수")
_CREDIT = Text("Credit", "삭감부하량")
_CATCHMENT_LOAD = Text("Catchment load", "집수구역 발생부하량")


def runoff_coefficient(facility: Facility, credit: Rules) -> Step:
    if facility.runoff_coefficient is not None:
        return Step(label=_RV, symbol="Rv", inputs={}, value=facility.runoff_coefficient, clause=None)
    if facility.impervious_pct is None:
        return credit.constants["default_runoff_coefficient"].step("Rv")
    table = credit.tables["runoff_coefficient"]
    curve = table.rows["curve"]
    return worked(
        _RV,
        f"Rv = {curve['intercept']:g} + {curve['slope']:g} × Imp",
        curve["intercept"] + curve["slope"] * facility.impervious_pct,
        "",
        table.source,
        Imp=facility.impervious_pct,
    )


def runoff_area(area_m2: float, coefficient: float, upstream_m2: float | None) -> Step:
    above = {} if upstream_m2 is None else {"ARv_up": upstream_m2}
    return Step(
        label=Text("Area × Rv, with all above it", "유출면적(상류 시설 포함)")
        if above
        else Text("Area × Rv", "유출면적"),
        symbol="ARv",
        formula="A × Rv + ARv_up" if above else "A × Rv",
        inputs={"A": area_m2, "Rv": coefficient, **above},
        value=area_m2 * coefficient + (upstream_m2 or 0.0),
        unit="m²",
        clause=OWN_METHOD.at() if above else _METHOD,
    )


def by_unit_load(areas: Mapping[Cover, float]) -> list[tuple[float, Load]]:
    """(area in m², unit load) for each land class."""
    merged: defaultdict[Load, list[float]] = defaultdict(list)
    for cover, area_m2 in areas.items():
        merged[cover.unit_load_kg_km2_day].append(area_m2)
    return [(fsum(parts), unit_load) for unit_load, parts in merged.items()]


def _terms(classes: list[tuple[float, Load]], pollutant: Pollutant) -> tuple[list[str], dict[str, float]]:
    marks = [str(number) for number in range(1, len(classes) + 1)] if len(classes) > 1 else [""] * len(classes)
    inputs: dict[str, float] = {}
    for mark, (area_m2, unit_load) in zip(marks, classes, strict=True):
        inputs[f"A{mark}"], inputs[f"U{mark}"] = area_m2, unit_load[pollutant]
    return marks, inputs


def _sum(terms: list[str]) -> str:
    return f"({' + '.join(terms)})" if len(terms) > 1 else terms[0] if terms else "0"


def catchment_load(classes: list[tuple[float, Load]], pollutant: Pollutant, land_source: Clause) -> Step:
    marks, inputs = _terms(classes, pollutant)
    return worked(
        for_pollutant(_CATCHMENT_LOAD, pollutant),
        f"L = 10^-6 × {_sum([f'A{mark} × U{mark}' for mark in marks])}",
        KM2_PER_M2 * fsum(area_m2 * unit_load[pollutant] for area_m2, unit_load in classes),
        "kg/day",
        land_source,
        **inputs,
    )


def forest_credit(classes: list[tuple[float, Load]], pollutant: Pollutant, weight: float, forest: Load) -> Step:
    marks, inputs = _terms(classes, pollutant)
    terms = [
        f"A{mark} × (U{mark} − Uf)" if inputs[f"U{mark}"] >= forest[pollutant] else f"A{mark} × max(U{mark} − Uf, 0)"
        for mark in marks
    ]
    excess = fsum(area_m2 * max(unit_load[pollutant] - forest[pollutant], 0.0) for area_m2, unit_load in classes)
    return worked(
        for_pollutant(_CREDIT, pollutant),
        f"ΔL = 10^-6 × w × {_sum(terms)}",
        KM2_PER_M2 * weight * excess,
        "kg/day",
        _METHOD,
        w=weight,
        Uf=forest[pollutant],
        **inputs,
    )


def band_credit(own_kg_day: float, upstream_kg_day: float | None, band: Band, pollutant: Pollutant) -> Step:
    """`upstream_kg_day` is what the facilities above leave within this one's band."""
    low, high, efficiency = band.low[pollutant], band.high[pollutant], band.efficiency[pollutant]
    share, shares = ("(F2 − F1)", {"F2": high, "F1": low}) if low else ("F", {"F": high})
    above = {} if upstream_kg_day is None else {"L_up": upstream_kg_day}
    return Step(
        label=for_pollutant(_CREDIT, pollutant),
        symbol="ΔL",
        formula=f"(L × {share} + L_up) × E" if above else f"L × {share} × E",
        inputs={"L": own_kg_day, **shares, **above, "E": efficiency},
        value=(own_kg_day * (high - low) + (upstream_kg_day or 0.0)) * efficiency,
        unit="kg/day",
        clause=OWN_METHOD.at() if above else _METHOD,
    )


def left_by_upstream(pieces: list[tuple[float, float, float]], pollutant: Pollutant) -> Step:
    """Piece by piece of the band; a train too long to print that way shows only the sum."""
    inputs: dict[str, float] = {}
    terms = []
    for number, (start, end, density) in enumerate(pieces if len(pieces) <= 12 else [], start=1):
        inputs |= {f"L{number}": density, f"x{number - 1}": start, f"x{number}": end}
        terms.append(f"L{number} × (x{number} − x{number - 1})")
    return Step(
        label=for_pollutant(
            Text("Left by the facilities above, within its band", "상류 시설 잔여부하 중 처리 대상"), pollutant
        ),
        symbol="L_up",
        formula=" + ".join(terms),
        inputs=inputs,
        value=fsum((end - start) * density for start, end, density in pieces),
        unit="kg/day",
        clause=OWN_METHOD.at(),
    )


def left_in_bands(bands: list[list[tuple[float, float, float]]], pollutant: Pollutant) -> list[Step]:
    """Return a step for each band that holds any load, and then their sum if they are several."""
    holding = [pieces for pieces in bands if any(density for _, _, density in pieces)] or bands[:1]
    steps = [left_by_upstream(pieces, pollutant) for pieces in holding]
    if len(steps) == 1:
        return steps
    steps = [replace(step, symbol=f"L_up{number}") for number, step in enumerate(steps, 1)]
    parts = {step.symbol: step.value for step in steps}
    equation = f"L_up = {' + '.join(parts)}"
    return [*steps, worked(steps[0].label, equation, fsum(parts.values()), "kg/day", OWN_METHOD.at(), **parts)]
