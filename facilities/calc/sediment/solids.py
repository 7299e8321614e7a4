"""Suspended solids in the runoff, after the basin, and in the stream."""

from math import fsum

from core.calc.findings import note, warning
from core.calc.references import KEI_2015
from core.calc.text import Text
from core.calc.worksheet import Step, given, worked
from facilities.calc.hydrology.rational import rational_flow
from facilities.calc.sediment.schema import Sediment, Stream
from facilities.calc.sheet import Sheet

_CLAUSE = KEI_2015.at()
_SS = Text("SS in the runoff", "우수 유출수 SS")
_MIXED_BASES = Text(
    "A year's soil loss is divided by a storm's flow, which understates SS. "
    "Work out one storm's loss by RUSLE and divide it by that storm's runoff.",
    "연간 토사유출량을 호우 시 유량으로 나누어 SS가 실제보다 낮게 산정됩니다. "
    "RUSLE로 단일 호우의 토사유출량을 구해 그 호우의 유출 체적으로 나누세요.",
)
_NO_RUNOFF = Text("There is no runoff, so SS is not worked out.", "유출량이 없어 SS를 산정하지 않았습니다.")


def _area_m2(sediment: Sediment) -> float:
    return fsum(plot.area_m2 for plot in sediment.plots)


def storm_flow(sediment: Sediment) -> Step:
    if sediment.flow_m3s is not None:
        return given(Text("Storm flow", "우수유출량"), "Q", sediment.flow_m3s, "m³/s")
    coefficient, intensity_mm_h = sediment.runoff_coefficient or 0.0, sediment.intensity_mm_h or 0.0
    return rational_flow(coefficient, intensity_mm_h, _area_m2(sediment), _CLAUSE)


def _of_one_storm(sediment: Sediment, yield_t: float, sheet: Sheet) -> Step | None:
    coefficient, rain_mm, area_m2 = (
        sediment.runoff_coefficient or 0.0,
        sediment.storm_rain_mm or 0.0,
        _area_m2(sediment),
    )
    label, runoff_m3 = Text("Runoff of the storm", "호우 유출 체적"), 1e-3 * coefficient * rain_mm * area_m2
    sheet.add(
        worked(label, "Vr = 10^-3 × C × P × A", runoff_m3, "m³", _CLAUSE, C=coefficient, P=rain_mm, A=area_m2),
        "runoff_m3",
    )
    if not runoff_m3:
        return None
    return worked(_SS, "SS = 10^6 × Ts / Vr", 1e6 * yield_t / runoff_m3, "mg/L", _CLAUSE, Ts=yield_t, Vr=runoff_m3)


def _of_a_year(sediment: Sediment, yield_t: float, flow_m3s: float, sheet: Sheet) -> Step | None:
    days = sheet.entered_or_default(sediment, "days_per_year", "N")
    label = Text("Sediment a day", "일 토사유출량")
    daily_t = sheet.add(worked(label, "Td = Ts / N", yield_t / days, "t/day", _CLAUSE, Ts=yield_t, N=days), "daily_t")
    if not flow_m3s:
        return None
    sheet.findings.append(warning("mixed_bases", "period", _MIXED_BASES))
    ss_mg_l = 1e6 * daily_t / (flow_m3s * 86_400)
    return worked(_SS, "SS = 10^6 × Td / (Q × 86400)", ss_mg_l, "mg/L", _CLAUSE, Td=daily_t, Q=flow_m3s)


def _mixed(label: Text, symbol: str, ss_mg_l: float, flow_m3s: float, stream: Stream) -> Step:
    return worked(
        label,
        f"{symbol}_mix = (Qr × SSr + Q × {symbol}) / (Qr + Q)",
        (stream.flow_m3s * stream.ss_mg_l + flow_m3s * ss_mg_l) / (stream.flow_m3s + flow_m3s),
        "mg/L",
        _CLAUSE,
        Qr=stream.flow_m3s,
        SSr=stream.ss_mg_l,
        Q=flow_m3s,
        **{symbol: ss_mg_l},
    )


def suspended_solids(sediment: Sediment, yield_t: float, flow_m3s: float, sheet: Sheet) -> None:
    basin, stream = sediment.basin, sediment.stream
    if stream is None or stream.target_ss_mg_l is None:
        sheet.does_not_apply("stream_ss")
    if sediment.period == "storm":
        step = _of_one_storm(sediment, yield_t, sheet)
    else:
        step = _of_a_year(sediment, yield_t, flow_m3s, sheet)
    if step is None:
        sheet.findings.append(note("no_runoff", "", _NO_RUNOFF))
        return
    raw_mg_l, settled_mg_l = sheet.add(step, "ss_mg_l"), None
    if basin:
        label, count = Text("SS after the basin", "침사지 방류수 SS"), basin.in_series or 1
        equation, series = (
            ("SSb = SS × (1 − E / 100)^Nb", {"Nb": count}) if count > 1 else ("SSb = SS × (1 − E / 100)", {})
        )
        settled_mg_l = raw_mg_l * (1 - basin.removal_pct / 100) ** count
        step = worked(label, equation, settled_mg_l, "mg/L", _CLAUSE, SS=raw_mg_l, E=basin.removal_pct, **series)
        sheet.add(step, "ss_after_basin_mg_l")
    if stream is None or not stream.flow_m3s + flow_m3s:
        return
    label = Text("SS in the stream, with no basin", "혼합 후 하천 SS(침사지 미설치)")
    mixed_mg_l = sheet.add(_mixed(label, "SS", raw_mg_l, flow_m3s, stream), "stream_ss_mg_l")
    if settled_mg_l is not None:
        label = Text("SS in the stream, with the basin", "혼합 후 하천 SS(침사지 설치)")
        mixed_mg_l = sheet.add(_mixed(label, "SSb", settled_mg_l, flow_m3s, stream), "stream_ss_after_basin_mg_l")
    if stream.target_ss_mg_l is not None:
        sheet.check("stream_ss", mixed_mg_l, "stream.target_ss_mg_l", maximum=stream.target_ss_mg_l)
