"""Sewage (생활계): what a source generates, and where a plan discharges it."""

from dataclasses import dataclass, replace

from core.calc.references import TECHNICAL_2022, Clause
from core.calc.text import Text
from loads.calc.passage import HAULED_FLOW
from loads.calc.pollutants import Load
from loads.calc.routes import GENERATED, ROUTES, RouteKind, SewageDetail, by_lorry, by_sewer
from loads.calc.rulebook import Rules
from loads.calc.sources import Business, Household, Sewage, Shared, plant_of, treatment_of
from loads.calc.treatments import Treatment
from loads.calc.working import Working, stated

_METHOD = TECHNICAL_2022.at()
FLOW = Text("Sewage flow", "오수발생유량")
PEOPLE = Text("People", "인구")
_NIGHT_SOIL = Text("Night-soil flow", "분뇨발생유량")


@dataclass(frozen=True, slots=True)
class RawSewage:
    flow_m3d: float
    night_soil_m3d: float
    generated: Load
    detail: SewageDetail = SewageDetail()  # noqa: RUF009 (it is frozen)


def household_sewage(people: float, urban: bool, use_l: float, rules: Rules, working: Working) -> RawSewage:
    area = "urban" if urban else "rural"
    rate, returned = rules.constants[f"{area}_night_soil_m3_person_day"], rules.constants["grey_water_return"]
    night_soil = working.flow(_NIGHT_SOIL, "Qn", "N × qn", rate.source, lambda n, q: n * q, N=people, qn=rate.value)
    flow = working.flow(
        FLOW,
        "Q",
        "Qn + k × (N × w / 1000 − Qn)",
        returned.source,
        lambda qn, k, n, w: qn + k * (n * w / 1000 - qn),
        Qn=night_soil,
        k=returned.value,
        N=people,
        w=use_l,
    )
    table = rules.tables["per_person"]
    generated = working.load(
        GENERATED, "G", "N × u / 1000", table.source, lambda n, u: n * u / 1000, N=people, u=table.load(area)
    )
    return RawSewage(flow, night_soil, generated)


def business_sewage(flow_m3d: float, strength: Load, cited: Clause, rules: Rules, working: Working) -> RawSewage:
    share = rules.constants["business_night_soil_share"]
    night_soil = working.flow(
        _NIGHT_SOIL,
        "Qn",
        "s × Q / (s + (1 − s) × k)",
        share.source,
        lambda s, q, k: s * q / (s + (1 - s) * k),
        s=share.value,
        Q=flow_m3d,
        k=rules["grey_water_return"],
    )
    generated = working.load(GENERATED, "G", "Q × C / 1000", cited, lambda q, c: q * c / 1000, Q=flow_m3d, C=strength)
    return RawSewage(flow_m3d, night_soil, generated)


def _household(source: Household, rules: Rules, working: Working) -> RawSewage:
    if source.people is not None:
        people = working.given(PEOPLE, "N", source.people, "people")
    else:
        dwellings, size = source.dwellings or 0.0, source.people_per_dwelling or 0.0
        people = working.figure(PEOPLE, "N", "H × n", "people", None, lambda h, n: h * n, H=dwellings, n=size)
    detail = SewageDetail(
        size=people,
        size_unit="people",
        rate_l_day=source.water_use_l_person_day,
        per_person_g_day=rules.tables["per_person"].load("urban" if source.urban else "rural"),
    )
    return replace(household_sewage(people, source.urban, source.water_use_l_person_day, rules, working), detail=detail)


def _floor_area_m2(source: Business, working: Working) -> float:
    own = source.floor_area_m2 or 0.0
    if source.floor_common_area_m2 is None or source.floor_exclusive_area_m2 is None:
        return own
    return working.figure(
        Text("Floor area with its share of the common area", "공용면적을 배분한 바닥면적"),
        "A",
        "Au + Ac × Au / Ae",
        "m²",
        None,
        lambda au, ac, ae: au + ac * au / ae,
        Au=own,
        Ac=source.floor_common_area_m2,
        Ae=source.floor_exclusive_area_m2,
    )


def _size(source: Business, working: Working) -> tuple[str, SewageDetail]:
    """What its rate is multiplied by, and the symbol of that."""
    detail = SewageDetail(
        use=source.use or "", floor_area_m2=source.floor_area_m2, rate_source=source.rate_source or ""
    )
    if source.toilets is not None and source.people_per_toilet is not None:
        inputs = {"T": source.toilets, "n": source.people_per_toilet}
        people = working.figure(PEOPLE, "N", "T × n", "people", None, lambda t, n: t * n, **inputs)
        return "N", replace(detail, size=people, size_unit="people")
    if source.toilets is not None:
        return "T", replace(detail, size=source.toilets, size_unit="toilets")
    if source.people is not None:
        return "N", replace(detail, size=source.people, size_unit="people")
    if source.flow_m3d is not None or source.no_sewage:
        return "", detail
    area_m2 = _floor_area_m2(source, working)
    return "A", replace(detail, size=area_m2, floor_area_m2=area_m2)


def _business(source: Business, rules: Rules, working: Working) -> RawSewage:
    symbol, detail = _size(source, working)
    if source.no_sewage:
        return RawSewage(0.0, 0.0, Load(), replace(detail, size=None))
    if source.strength_mg_l is not None:
        strength, cited, rate = source.strength_mg_l.as_load(), _METHOD, source.rate_l_day
    else:
        table = rules.tables["use_by_area" if source.use in rules.tables["use_by_area"].rows else "use_by_person"]
        row, cited = table.rows[detail.use], Clause(table.source.reference, detail.use)
        strength, rate = Load.of(lambda p: row[f"{p}_mg_l"]), stated(source.rate_l_day, row["sewage_l_day"])
    if source.flow_m3d is not None:
        flow = working.given(FLOW, "Q", source.flow_m3d, "m³/day")
    else:
        assert detail.size is not None and rate is not None
        clause, inputs = cited if source.rate_l_day is None else None, {symbol: detail.size, "q": rate}
        flow = working.figure(FLOW, "Q", f"{symbol} × q / 1000", "m³/day", clause, lambda n, q: n * q / 1000, **inputs)
    detail = replace(detail, rate_l_day=rate, strength_mg_l=strength)
    return replace(business_sewage(flow, strength, cited, rules, working), detail=detail)


def _hauled(sewage: RawSewage, treatment: Treatment, working: Working) -> tuple[str, float]:
    """The night soil that leaves by lorry, and its symbol."""
    if treatment.kind != "onsite_plant" or treatment.hauled_share is None:
        return "Qn", sewage.night_soil_m3d
    inputs = {"h": treatment.hauled_share, "Qn": sewage.night_soil_m3d}
    return "Qh", working.flow(HAULED_FLOW, "Qh", "h × Qn", _METHOD, lambda h, qn: h * qn, **inputs)


def _on_site(
    sewage: RawSewage, treatment: Treatment, hauled: tuple[str, float], rules: Rules, working: Working
) -> Load:
    if treatment.kind == "onsite_plant":
        assert treatment.effluent_mg_l is not None
        return working.load(
            ROUTES["site"],
            "Ds",
            f"(Q − {hauled[0]}) × Cs / 1000",
            _METHOD,
            lambda q, qn, c: (q - qn) * c / 1000,
            Q=sewage.flow_m3d,
            **{hauled[0]: hauled[1]},
            Cs=treatment.effluent_mg_l.as_load(),
        )
    tank = rules.tables["septic_tank"]
    return working.load(
        ROUTES["site"],
        "Ds",
        "G − G × sn × (e + h)",
        tank.source,
        lambda g, sn, e, h: g - g * sn * (e + h),
        G=sewage.generated,
        sn=rules.tables["night_soil"].load("share"),
        e=tank.load("removed"),
        h=tank.load("hauled"),
    )


def sewage_routes(
    source: Sewage, rules: Rules, working: Working, shared: Shared | None = None
) -> tuple[RawSewage, dict[RouteKind, Load]]:
    sewage = _household(source, rules, working) if source.kind == "household" else _business(source, rules, working)
    treatment, plant = treatment_of(source, shared), plant_of(source, shared)
    if not isinstance(treatment, Treatment):
        return sewage, {}
    if treatment.kind == "public_sewer":
        assert plant is not None
        return sewage, by_sewer(sewage.generated, sewage.flow_m3d, plant, _METHOD, working, ("G", "Q"))
    symbol, hauled_m3d = hauled = _hauled(sewage, treatment, working)
    routes: dict[RouteKind, Load] = {"site": _on_site(sewage, treatment, hauled, rules, working)}
    if plant:
        routes["plant"] = by_lorry(hauled_m3d, plant, _METHOD, working, symbol)
    return sewage, routes


def sewage_detail(sewage: RawSewage, rules: Rules) -> SewageDetail:
    grey_water_m3d, returned = sewage.flow_m3d - sewage.night_soil_m3d, rules["grey_water_return"]
    return replace(
        sewage.detail,
        water_m3d=sewage.night_soil_m3d + (grey_water_m3d / returned if returned else 0.0),
        night_soil_m3d=sewage.night_soil_m3d,
        night_soil_share=rules.tables["night_soil"].load("share"),
    )
