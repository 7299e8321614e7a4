"""Which types suit a site, and why the others do not. It reads the rulebook, and knows no type by name."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from core.calc.numbers import figure
from core.calc.references import OWN_METHOD, Clause
from core.calc.schema import Amount, Ask, Positive, Schema
from core.calc.text import Text, join
from core.calc.worksheet import limit_text, outcome
from facilities.calc.base import M2_PER_HA, SURFACES, Setting, Surface
from facilities.calc.calculator import Calculated, calculate, sample_input
from facilities.calc.registry import TYPE_KEYS, facility_type
from loads.calc.rulebook import Rulebook, Rules

Texture = Literal[
    "sand",
    "loamy_sand",
    "sandy_loam",
    "loam",
    "silt_loam",
    "sandy_clay_loam",
    "clay_loam",
    "silty_clay_loam",
    "sandy_clay",
    "silty_clay",
    "clay",
]
TEXTURES = {
    "sand": Text("Sand", "모래"),
    "loamy_sand": Text("Loamy sand", "양질사토"),
    "sandy_loam": Text("Sandy loam", "사질양토"),
    "loam": Text("Loam", "양토"),
    "silt_loam": Text("Silt loam", "미사질양토"),
    "sandy_clay_loam": Text("Sandy clay loam", "사질식양토"),
    "clay_loam": Text("Clay loam", "식양토"),
    "silty_clay_loam": Text("Silty clay loam", "미사질식양토"),
    "sandy_clay": Text("Sandy clay", "사질점토"),
    "silty_clay": Text("Silty clay", "미사질점토"),
    "clay": Text("Clay", "점토"),
}


class Site(Schema):
    surface: Annotated[Surface, Ask(Text("Surface", "집수면"), choices=SURFACES)]
    soil_texture: Annotated[Texture | None, Ask(Text("Soil texture", "토성"), choices=TEXTURES)] = None
    infiltration_mm_h: Annotated[
        Positive | None,
        Ask(
            Text("Measured infiltration rate", "실측 침투율"),
            "mm/h",
            Text("It is used in place of the texture's rate.", "입력하면 토성별 침투율 대신 이 값을 씁니다."),
        ),
    ] = None
    groundwater_depth_m: Annotated[
        Amount | None,
        Ask(
            Text("Depth to groundwater or rock", "지하수위·기반암 깊이"),
            "m",
            Text("From the surface, when the water is highest.", "지표면에서 최고 지하수위 또는 기반암까지의 깊이."),
        ),
    ] = None
    catchment_m2: Annotated[Positive | None, Ask(Text("Catchment area", "집수면적"), "m²")] = None
    free_area_m2: Annotated[Amount | None, Ask(Text("Free area", "설치 가능 면적"), "m²")] = None
    design_rain_mm: Annotated[
        Positive | None, Ask(Text("Design rain", "설계강우량"), "mm", default="design_rain_mm")
    ] = None
    """Its default is in the rulebook's section `advice`."""


Weight = Literal["rules_out", "caution", "not_checked"]


@dataclass(frozen=True, slots=True)
class Reason:
    code: str
    """`surface`, `free_area`, or the id of a limit."""
    weight: Weight
    message: Text
    clause: Clause | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Advice:
    type: str
    name: Text
    suits: bool
    """Nothing that is known rules it out."""
    ruled_out: list[Reason]
    cautions: list[Reason]
    not_checked: list[Reason]
    design: dict[str, Any]
    """A first `design` for this site, as JSON, with no built size."""
    footprint_m2: float | None
    """The free area which that design takes; None where it cannot be told."""


def soil_rate_mm_h(site: Site, rulebook: Rulebook) -> float | None:
    if site.infiltration_mm_h is None and site.soil_texture:
        return rulebook.sections["advice"].tables["soil_rate"].rows[site.soil_texture]["rate"]
    return site.infiltration_mm_h


def advise(site: Site, rulebook: Rulebook, *, any_surface: bool = False) -> list[Advice]:
    """Return advice on every type of the rulebook. Suitable types come first, the most certain at the top."""
    found = [_advice(key, site, rulebook, any_surface) for key in TYPE_KEYS if key in rulebook.facilities]
    return sorted(found, key=lambda advice: (not advice.suits, len(advice.cautions) + len(advice.not_checked)))


def _advice(key: str, site: Site, rulebook: Rulebook, any_surface: bool) -> Advice:
    kind, rules, soil_mm_h = facility_type(key), rulebook.facilities[key], soil_rate_mm_h(site, rulebook)
    reasons = [
        *(() if any_surface else surface_reasons(site, rules)),
        *_against("soil_rate", soil_mm_h, rules),
        *_groundwater(site, rules),
        *_against("catchment_area", site.catchment_m2 and site.catchment_m2 / M2_PER_HA, rules),
    ]
    design = kind.first_design(Setting(site.surface, soil_mm_h, site.groundwater_depth_m))
    footprint_m2 = None
    if not any(reason.weight == "rules_out" for reason in reasons):
        trial = _trial(key, design, site, rulebook)
        footprint_m2 = kind.footprint_m2(trial.result.sizing) if trial.result else None
        reasons += _failed_in_trial(trial, {reason.code for reason in reasons})
        reasons += _room(footprint_m2, site)
    ruled_out, cautions, not_checked = (
        [reason for reason in reasons if reason.weight == weight] for weight in ("rules_out", "caution", "not_checked")
    )
    return Advice(
        type=key,
        name=rules.label,
        suits=not ruled_out,
        ruled_out=ruled_out,
        cautions=cautions,
        not_checked=not_checked,
        design=design,
        footprint_m2=footprint_m2,
    )


def surface_reasons(site: Site, rules: Rules) -> Iterator[Reason]:
    table, name = rules.tables.get("suits"), SURFACES[site.surface]
    if table is None or site.surface not in table.rows["surface"]:
        message = Text(
            "{surface}: the rulebook does not say whether it suits this surface.",
            "{surface}: 산정기준에 적용 가능 여부가 나와 있지 않습니다.",
        )
        yield Reason("surface", "not_checked", message.format(surface=name), None)
    elif not table.rows["surface"][site.surface]:
        message = Text("{surface}: it is not listed for this surface.", "{surface}: 이 시설의 적용 대상이 아닙니다.")
        yield Reason("surface", "rules_out", message.format(surface=name), table.source)


def _against(name: str, value: float | None, rules: Rules) -> Iterator[Reason]:
    limit = rules.limits.get(name)
    if limit is None or (limit.min is None and limit.max is None):
        return
    words = {"label": limit.label, "limit": limit_text(limit.min, limit.max), "unit": limit.unit}
    if value is None:
        message = Text(
            "{label} is not known; it should be {limit} {unit}.",
            "{label}: 값이 없어 기준({limit} {unit})을 확인하지 못했습니다.",
        )
        yield Reason(name, "not_checked", message.format(**words), limit.source)
    elif outcome(value, limit.min, limit.max) == "failed":
        message = Text(
            "{label} is {value} {unit}; it should be {limit} {unit}.",
            "{label} {value} {unit}: 기준({limit} {unit})을 벗어납니다.",
        )
        weight: Weight = "caution" if limit.usual else "rules_out"
        yield Reason(name, weight, message.format(value=figure(value, 4), **words), limit.source)


def _groundwater(site: Site, rules: Rules) -> Iterator[Reason]:
    """The limit counts from the facility's floor, so its least depth comes off the depth to groundwater."""
    depth_m, least = site.groundwater_depth_m, rules.constants.get("least_depth_m")
    if depth_m is None or least is None:
        yield from _against("groundwater_clearance", depth_m, rules)
        return
    dug = Text("At its shallowest it is {depth} m deep.", "가장 얕게 설치해도 깊이가 {depth} m입니다.")
    for reason in _against("groundwater_clearance", max(depth_m - least.value, 0.0), rules):
        yield replace(reason, message=join(" ", [dug.format(depth=figure(least.value)), reason.message]))


def _trial(key: str, design: dict[str, Any], site: Site, rulebook: Rulebook) -> Calculated:
    if site.catchment_m2 is None:
        return Calculated([])
    entered = {**sample_input(key, rulebook), "catchment_m2": site.catchment_m2, "design": design}
    if site.design_rain_mm and "design_rain_mm" in entered:
        entered["design_rain_mm"] = site.design_rain_mm
    return calculate(entered, rulebook)


def _failed_in_trial(trial: Calculated, told: set[str]) -> Iterator[Reason]:
    """Other dimensions may pass, so these rule nothing out."""
    message = Text(
        "With the sample dimensions: {label} {value} {unit}, against {limit} {unit}.",
        "예시 제원으로는 {label} {value} {unit}: 기준({limit} {unit})을 벗어납니다.",
    )
    for check in trial.result.checks if trial.result else []:
        if check.status == "failed" and not check.usual and check.id not in told:
            words = {"value": figure(check.value or 0.0, 4), "limit": limit_text(check.minimum, check.maximum)}
            yield Reason(check.id, "caution", message.format(label=check.label, unit=check.unit, **words), check.clause)


def _room(footprint_m2: float | None, site: Site) -> Iterator[Reason]:
    if site.free_area_m2 is None:
        return
    if footprint_m2 is None:
        message = Text(
            "The area that it takes cannot be told from what is entered.",
            "입력한 조건만으로는 소요 면적을 알 수 없습니다.",
        )
        yield Reason("free_area", "not_checked", message, None)
    elif outcome(footprint_m2, None, site.free_area_m2) == "failed":
        message = Text(
            "With the sample dimensions it takes about {needed} m², and {free} m² is free.",
            "예시 제원으로 약 {needed} m²가 필요하지만 설치 가능 면적은 {free} m²입니다.",
        )
        words = {"needed": figure(footprint_m2, 3), "free": figure(site.free_area_m2)}
        yield Reason("free_area", "rules_out", message.format(**words), OWN_METHOD.at())
