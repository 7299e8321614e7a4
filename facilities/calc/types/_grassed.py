"""What swales and filter strips share: the design flow, and shallow flow over grass."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from core.calc.findings import error
from core.calc.references import GUIDELINE_2010, KEI_2015, OWN_METHOD, Clause
from core.calc.schema import Ask, Positive, Schema
from core.calc.text import Text, Words
from core.calc.worksheet import Step, given, worked
from facilities.calc.base import Design, Inflow
from facilities.calc.hydrology import nrcs
from facilities.calc.hydrology.manning import Bed
from facilities.calc.hydrology.rational import rational_flow
from facilities.calc.hydrology.steps import SECONDS_PER_HOUR, SECONDS_PER_MINUTE
from facilities.calc.section import named
from facilities.calc.sheet import Sheet
from facilities.calc.types._fields import note_unused, require
from facilities.calc.types._storms import ConcentrationTime, StormExponent
from facilities.calc.upkeep import COMMON, task

_NRCS_CLAUSE = GUIDELINE_2010.at("§3.4.라")
_FLOW = Text("Design flow", "수질처리유량")
_METHODS = {"rational": Text("Rational method", "합리식"), "nrcs": Text("NRCS method", "NRCS 방법")}
_NO_FLOW = Text(
    "Give either the design flow or a runoff analysis to work it out.",
    "수질처리유량과 강우-유출 분석 중 하나만 골라 입력하세요.",
)

UPKEEP = (
    *COMMON,
    task(
        "establish",
        "Lead runoff round the grass until it has rooted. Where it fails, sow another kind or bring in topsoil.",
        "잔디가 뿌리내릴 때까지 빗물을 돌려 보내고, 활착하지 못한 곳은 다른 품종을 뿌리거나 흙을 넣습니다.",
    ),
    task(
        "desilt_grass",
        "Lift silt once it buries the grass or takes up more than a quarter of the capacity.",
        "토사가 식생을 덮거나 처리용량의 25%를 넘으면 걷어 냅니다.",
    ),
    task(
        "mow",
        "Pick up litter, mow to 7 to 10 cm, and carry the cuttings away.",
        "쓰레기를 먼저 줍고 잔디를 7~10 cm로 깎은 뒤 깎은 풀을 실어 냅니다.",
    ),
    task("dead_growth", "Clear dead growth between November and March.", "11월~3월에 마른 식생을 걷어 냅니다."),
    task(
        "spreader",
        "Look for blockage in the flow spreader once a year, and twice in the first.",
        "유량분배장치가 막혔는지 연 1회(첫해는 2회) 살핍니다.",
    ),
    task("no_machines", "Keep heavy machines off the grass.", "중장비가 식생면을 다지지 않게 합니다."),
)


class FlowAnalysis(Schema):
    method: Annotated[Literal["rational", "nrcs"], Ask(Text("Method", "산정 방법"), choices=_METHODS)]
    concentration_min: Annotated[ConcentrationTime | None, Ask(Text("Time of concentration", "도달시간"), "min")] = None
    peak_intensity_mm_h: Annotated[
        Positive | None,
        Ask(
            Text("Peak intensity of the design rain", "설계강우의 첨두 강우강도"),
            "mm/h",
            Text(
                "For the rational method. Empty: worked out from the time of concentration.",
                "합리식에 사용합니다. 비우면 도달시간으로 산정합니다.",
            ),
        ),
    ] = None
    storm_duration_h: Annotated[
        Annotated[float, Field(ge=0.1, le=72)] | None,
        Ask(Text("Duration of the design rain", "설계강우 지속시간"), "h", default="storm_duration_h"),
    ] = None
    storm_exponent: StormExponent = None


class GrassedDesign(Design):
    flow_m3s: Annotated[
        Positive | None,
        Ask(
            _FLOW,
            "m³/s",
            Text(
                "The peak flow of the design rain, or fill in the runoff analysis. A design intensity needs neither.",
                "설계강우의 첨두유량입니다. 비우려면 강우-유출 분석을 입력합니다. "
                "설계강우강도로 설계하면 둘 다 비웁니다.",
            ),
        ),
    ] = None
    analysis: Annotated[FlowAnalysis | None, Ask(Text("Runoff analysis", "강우-유출 분석"))] = None
    roughness: Annotated[Positive, Ask(Text("Manning roughness", "조도계수"))]
    slope: Annotated[
        Positive, Ask(Text("Slope along the flow", "종단경사"), "m/m", Text("2% is 0.02.", "2%는 0.02로 입력합니다."))
    ]


def mean_runoff_coefficient(inflow: Inflow) -> float:
    """Rv of all that drains here, which serves as the rational method's C."""
    return inflow.runoff_area_m2 / inflow.area_m2 if inflow.area_m2 else 0.0


def _storm(analysis: FlowAnalysis, rain_mm: float, sheet: Sheet) -> nrcs.Storm:
    duration_h = sheet.entered_or_default(analysis, "storm_duration_h", "T")
    return nrcs.Storm(rain_mm, duration_h, sheet.entered_or_default(analysis, "storm_exponent", "m"))


def _by_rational(analysis: FlowAnalysis, inflow: Inflow, sheet: Sheet) -> Step:
    intensity_mm_h = analysis.peak_intensity_mm_h
    if intensity_mm_h is None:
        minutes = require(analysis, "concentration_min", sheet, "design.analysis")
        storm = _storm(analysis, inflow.rain, sheet)
        intensity_mm_h = sheet.add(
            worked(
                Text("Intensity over the time of concentration", "도달시간의 강우강도"),
                "I = P × min(tc / (60 × T), 1)^m × 60 / tc",
                storm.rain_mm * min(minutes / (60 * storm.duration_h), 1) ** storm.exponent * 60 / minutes,
                "mm/h",
                OWN_METHOD.at(),
                P=storm.rain_mm,
                tc=minutes,
                T=storm.duration_h,
                m=storm.exponent,
            )
        )
    else:
        note_unused(analysis, sheet, "concentration_min", "storm_duration_h", "storm_exponent", at="design.analysis")
    return rational_flow(mean_runoff_coefficient(inflow), intensity_mm_h, inflow.area_m2, OWN_METHOD.at(), "Qd")


def _by_nrcs(analysis: FlowAnalysis, inflow: Inflow, sheet: Sheet) -> Step:
    note_unused(analysis, sheet, "peak_intensity_mm_h", at="design.analysis")
    minutes = require(analysis, "concentration_min", sheet, "design.analysis")
    if not inflow.demand:
        return given(_FLOW, "Qd", 0.0, "m³/s", _NRCS_CLAUSE)
    label, volume_m3, area_m2 = Text("Runoff depth", "유출고"), inflow.demand, inflow.area_m2
    runoff_mm = sheet.add(
        worked(label, "Q = 1000 × WQv / A", 1000 * volume_m3 / area_m2, "mm", _NRCS_CLAUSE, WQv=volume_m3, A=area_m2)
    )
    curve_number = sheet.add(nrcs.fitted_curve_number(inflow.rain, runoff_mm, _NRCS_CLAUSE), "curve_number")
    catchment = nrcs.Catchment(area_m2, sheet.add(nrcs.retention(curve_number, _NRCS_CLAUSE)), minutes)
    return nrcs.peak_flow(_storm(analysis, inflow.rain, sheet), catchment, sheet.rulebook.sections["hydrology"], "Qd")


def design_flow(design: GrassedDesign, inflow: Inflow, sheet: Sheet) -> float:
    """In m³/s."""
    if inflow.basis == "intensity":
        note_unused(design, sheet, "flow_m3s", "analysis")
        flow_m3s = inflow.demand / SECONDS_PER_HOUR
        step = worked(_FLOW, "Qd = WQf / 3600", flow_m3s, "m³/s", KEI_2015.at(), WQf=inflow.demand)
    elif design.analysis and design.flow_m3s is None:
        step = (_by_nrcs if design.analysis.method == "nrcs" else _by_rational)(design.analysis, inflow, sheet)
    else:
        if design.analysis or design.flow_m3s is None:
            code = "conflicting_fields" if design.analysis else "missing"
            sheet.findings.append(error(code, "design.flow_m3s", _NO_FLOW))
        step = given(_FLOW, "Qd", design.flow_m3s or 0.0, "m³/s")
    return sheet.add(step, "flow_m3s")


def least_width(bed: Bed, flow_m3s: float, depth_m: float, sheet: Sheet) -> float:
    unit_flow = sheet.add(bed.unit_flow(depth_m), "unit_flow_m3s_m")
    label = Text("Least width", "최소 바닥폭")
    return sheet.add(
        worked(label, "Wmin = Qd / q", flow_m3s / unit_flow, "m", bed.clause, Qd=flow_m3s, q=unit_flow), "min_width_m"
    )


def flow_over(bed: Bed, flow_m3s: float, width_m: float, sheet: Sheet) -> tuple[float, float]:
    """The depth in m and the velocity in m/s at which the design flow runs on this width."""
    if not flow_m3s:
        return 0.0, 0.0
    depth_m = sheet.add(bed.depth(flow_m3s, width_m), "flow_depth_m")
    label, velocity_m_s = Text("Mean velocity", "평균유속"), flow_m3s / (width_m * depth_m)
    sheet.add(
        worked(label, "v = Qd / (W × yd)", velocity_m_s, "m/s", bed.clause, Qd=flow_m3s, W=width_m, yd=depth_m),
        "velocity_m_s",
    )
    return depth_m, velocity_m_s


def length_for_stay(velocity_m_s: float, built_m: float | None, sheet: Sheet, clause: Clause) -> float:
    """The length that gives the least stay. The built length's own stay is checked."""
    minutes = sheet.rules.limits["stay"].min or 0.0
    label, length_m = (
        Text("Length for the least stay", "체류시간 확보 길이"),
        velocity_m_s * minutes * SECONDS_PER_MINUTE,
    )
    sheet.add(worked(label, "Lc = v × 60 × Tr", length_m, "m", clause, v=velocity_m_s, Tr=minutes), "stay_length_m")
    if built_m is not None and velocity_m_s:
        label, stay_min = Text("Stay as built", "설치 길이의 체류시간"), built_m / velocity_m_s / SECONDS_PER_MINUTE
        sheet.add(worked(label, "Tb = Lb / v / 60", stay_min, "min", clause, Lb=built_m, v=velocity_m_s), "stay_min")
        sheet.check("stay", stay_min, "length_m")
    return length_m


def length_for_credit(inflow: Inflow, sheet: Sheet) -> None:
    """Let a length that was not entered follow the rain credited. On one width, velocity goes as flow to the 0.4."""
    length_m, limit = sheet.sizing["stay_length_m"], sheet.rules.limits["length"]

    def required(capacity: float) -> Step:
        inputs = {"Lc": length_m, "X": capacity, "X0": inflow.demand, "Lmin": limit.min or 0.0}
        value = max(length_m * (capacity / inflow.demand) ** 0.4, inputs["Lmin"])
        equation = "L = max(Lc × (X / X0)^0.4, Lmin)"
        return worked(Text("Required length", "소요 길이"), equation, value, "m", limit.source, **inputs)

    sheet.open_parts["required_length_m"] = required


def required_length(worked_out_m: float, sheet: Sheet) -> None:
    limit = sheet.rules.limits["length"]
    label, least_m = Text("Required length", "소요 길이"), limit.min or 0.0
    sheet.add(
        worked(
            label, "L = max(Lc, Lmin)", max(worked_out_m, least_m), "m", limit.source, Lc=worked_out_m, Lmin=least_m
        ),
        "required_length_m",
    )


def capacity_of_width(width_m: float | None, inflow: Inflow, sheet: Sheet, clause: Clause) -> float | None:
    """What the built width passes at the allowed depth: in m³/h, or as the volume whose peak flow that is."""
    if width_m is None:
        return None
    unit_flow, flow_m3s = sheet.sizing["unit_flow_m3s_m"], sheet.sizing["flow_m3s"]
    label = Text("Capacity as built", "설치 처리용량")
    if inflow.basis == "intensity":
        passed_m3h = SECONDS_PER_HOUR * width_m * unit_flow
        step = worked(label, "Q = 3600 × W × q", passed_m3h, "m³/h", clause, W=width_m, q=unit_flow)
        return sheet.add(step, "capacity_m3h")
    if not flow_m3s:
        return None
    # Peak flow goes as the rain: by the NRCS method too, since its curve number is fitted to a constant Rv.
    inputs = {"WQv": inflow.demand, "W": width_m, "q": unit_flow, "Qd": flow_m3s}
    volume_m3 = inflow.demand * width_m * unit_flow / flow_m3s
    return sheet.add(worked(label, "V = WQv × W × q / Qd", volume_m3, "m³", OWN_METHOD.at(), **inputs), "capacity_m3")


def add_flow_parts(
    bed: Bed,
    width_m: float,
    *,
    width_built: bool,
    stay_m: float | None,
    deepest_m: float | None,
    inflow: Inflow,
    sheet: Sheet,
) -> None:
    """Record the flow at which the depth, the velocity and the time of stay each reach their limit on this width.

    `stay_m` is the built length, where the stay counts. `deepest_m` is given where the built size does not cover it.
    """
    flow_m3s, limits = sheet.sizing["flow_m3s"], sheet.rules.limits
    if not flow_m3s:
        return
    unit, demand = ("m³", "WQv") if inflow.basis == "depth" else ("m³/h", "WQf")
    shared = {demand: inflow.demand, "W": width_m, "n": bed.roughness, "S": bed.slope, "Qd": flow_m3s}

    def add(limit: str, field: str, unit_flow: str, m3s_m: float, **inputs: float) -> None:
        serves = inflow.demand * width_m * m3s_m / flow_m3s
        sheet.add_part(limits[limit].label, field, f"{demand} × W × {unit_flow} / Qd", serves, unit, **shared, **inputs)

    def at_velocity(velocity_m_s: float) -> float:
        return float(velocity_m_s**2.5 * (bed.roughness / bed.slope**0.5) ** 1.5)

    if width_built and deepest_m is not None:
        m3s_m = bed.unit_flow(deepest_m).value
        add("flow_depth", "width_m", "ymax^(5/3) × √(S) / n", m3s_m, ymax=deepest_m)
    if width_built and (fastest_m_s := limits["velocity"].max):
        add("velocity", "slope", "vmax^2.5 × (n / √(S))^1.5", at_velocity(fastest_m_s), vmax=fastest_m_s)
    if stay_m is not None and (minutes := limits["stay"].min):
        m3s_m = at_velocity(stay_m / (SECONDS_PER_MINUTE * minutes))
        add("stay", "length_m", "(Lb / (60 × Tr))^2.5 × (n / √(S))^1.5", m3s_m, Lb=stay_m, Tr=minutes)


def bed_area_m2(sizing: Mapping[str, float]) -> float | None:
    """At the least width, without banks."""
    return sizing["min_width_m"] * sizing["required_length_m"] if "required_length_m" in sizing else None


def flow_notes(design: GrassedDesign, sizing: Mapping[str, float]) -> list[Words]:
    return [
        named(Text("Slope along the flow", "종단경사"), 100 * design.slope, "%"),
        named(_FLOW, sizing.get("flow_m3s"), "m³/s"),
        named(Text("Velocity", "유속"), sizing.get("velocity_m_s"), "m/s"),
    ]
