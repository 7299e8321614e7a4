"""The storage that a pond or wetland needs to protect the channel below it and to hold floods."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from core.calc.findings import error, errors_in
from core.calc.references import GUIDELINE_2010
from core.calc.schema import Amount, Ask, Positive, Schema
from core.calc.text import Text, join
from core.calc.worksheet import DataTable, Step, given, worked
from facilities.calc.hydrology import nrcs
from facilities.calc.hydrology.solve import reach
from facilities.calc.hydrology.steps import SECONDS_PER_HOUR
from facilities.calc.sheet import Sheet
from facilities.calc.types._fields import require
from facilities.calc.types._storms import ConcentrationTime, StormExponent

_CLAUSE = GUIDELINE_2010.at("§3.5.가")
ReturnPeriod = Literal["1_year", "25_year", "100_year"]
PERIODS = {
    "1_year": Text("1-year storm", "1년 빈도"),
    "25_year": Text("25-year storm", "25년 빈도"),
    "100_year": Text("100-year storm", "100년 빈도"),
}
STORAGES = {
    "1_year": (Text("Channel protection volume", "하천수로보호용량"), "channel_protection_m3"),
    "25_year": (Text("25-year flood storage", "제방범람홍수조절용량(25년)"), "storage_25_year_m3"),
    "100_year": (Text("100-year flood storage", "최대홍수조절용량(100년)"), "storage_100_year_m3"),
}
_RAIN = Text("24-hour rain", "24시간 강우량")
_RUNOFF = Text("Runoff depth after development", "개발 후 유출고")
_PEAK = Text("Peak flow after development", "개발 후 첨두유량")
_PEAK_BEFORE = Text("Peak flow before development", "개발 전 첨두유량")
_ELSEWHERE = Text(
    "If worked out elsewhere. Empty: by the NRCS method.", "따로 산정한 값입니다. 비우면 NRCS 방법으로 산정합니다."
)
_TWICE = Text("This storm is listed twice. Delete one row.", "같은 빈도가 두 번 있습니다. 한 행을 지우세요.")
_NO_25_YEAR = Text(
    "The 100-year flood is brought down to the 25-year peak before development. Add the 25-year storm.",
    "100년 빈도 홍수는 개발 전 25년 빈도 첨두유량까지 낮춥니다. 25년 빈도 강우를 추가하세요.",
)

CurveNumber = Annotated[float, Field(gt=0, le=100)]


class FloodStorm(Schema):
    return_period: Annotated[ReturnPeriod, Ask(Text("Return period", "재현기간"), choices=PERIODS)]
    rain_mm: Annotated[Positive | None, Ask(_RAIN, "mm")] = None
    runoff_mm: Annotated[Amount | None, Ask(_RUNOFF, "mm", _ELSEWHERE)] = None
    peak_m3s: Annotated[Positive | None, Ask(_PEAK, "m³/s", _ELSEWHERE)] = None
    peak_before_m3s: Annotated[Amount | None, Ask(_PEAK_BEFORE, "m³/s", _ELSEWHERE)] = None


class FloodCatchment(Schema):
    curve_number_before: Annotated[CurveNumber | None, Ask(Text("Curve number before", "개발 전 유출곡선지수"))] = None
    curve_number: Annotated[CurveNumber | None, Ask(Text("Curve number after", "개발 후 유출곡선지수"))] = None
    concentration_before_min: Annotated[
        ConcentrationTime | None, Ask(Text("Time of concentration before", "개발 전 도달시간"), "min")
    ] = None
    concentration_min: Annotated[
        ConcentrationTime | None, Ask(Text("Time of concentration after", "개발 후 도달시간"), "min")
    ] = None
    storm_exponent: StormExponent = None


@dataclass(frozen=True, slots=True)
class Flood:
    storage_m3: float
    peak_m3s: float
    release_m3s: float
    """What may leave while it is stored."""


@dataclass
class _Analysis:
    """Works out whatever a storm's row leaves empty. What all storms share is put on the sheet once."""

    site: FloodCatchment
    area_m2: float
    sheet: Sheet
    known: dict[str, float] = field(default_factory=dict)

    def _retention_mm(self, name: str) -> float:
        if name not in self.known:
            when = Text("Before development", "개발 전") if "before" in name else Text("After development", "개발 후")
            curve_number = require(self.site, name, self.sheet, "design.hydrology")
            self.known[name] = self.sheet.add(nrcs.retention(curve_number, _CLAUSE, when))
        return self.known[name]

    def runoff_mm(self, storm: FloodStorm, at: str) -> float:
        if storm.runoff_mm is not None:
            return storm.runoff_mm
        rain_mm, of = require(storm, "rain_mm", self.sheet, at), PERIODS[storm.return_period]
        return self.sheet.add(nrcs.runoff_depth(rain_mm, self._retention_mm("curve_number"), _CLAUSE, of))

    def peak_m3s(self, storm: FloodStorm, at: str, *, before: bool = False) -> float:
        entered, mark = (storm.peak_before_m3s, "_before") if before else (storm.peak_m3s, "")
        if entered is not None:
            return entered
        sheet = self.sheet
        if "m" not in self.known:
            self.known["m"] = sheet.entered_or_default(self.site, "storm_exponent", "m")
        rain = nrcs.Storm(require(storm, "rain_mm", sheet, at), sheet.rules["flood_duration_h"], self.known["m"])
        minutes = require(self.site, f"concentration{mark}_min", sheet, "design.hydrology")
        catchment = nrcs.Catchment(self.area_m2, self._retention_mm(f"curve_number{mark}"), minutes)
        of = join(", ", [PERIODS[storm.return_period], Text("before development", "개발 전") if before else ""])
        return sheet.add(
            nrcs.peak_flow(rain, catchment, sheet.rulebook.sections["hydrology"], "qo" if before else "qi", of)
        )


def _storage_ratio(period: str, release_m3s: float, peak_m3s: float, sheet: Sheet) -> Step:
    table = sheet.rules.tables["storage_ratio"]
    label, cubic = join(": ", [PERIODS[period], table.label]), table.rows["cubic"]
    if release_m3s >= peak_m3s:
        return given(label, "Rs", 0.0, clause=table.source)
    x = release_m3s / peak_m3s
    ratio = cubic["a"] + cubic["b"] * x + cubic["c"] * x**2 + cubic["d"] * x**3
    equation = "Rs = a + b × (qo / qi) + c × (qo / qi)^2 + d × (qo / qi)^3"
    return worked(label, equation, ratio, "", table.source, qo=release_m3s, qi=peak_m3s, **cubic)


def _channel_release(volume_m3: float, peak_m3s: float, sheet: Sheet) -> float:
    """The outflow that empties, in the set time, just the storage that this same outflow calls for."""
    seconds = sheet.rules["release_time_h"] * SECONDS_PER_HOUR
    release_m3s = reach(lambda q: q * seconds - volume_m3 * _storage_ratio("1_year", q, peak_m3s, sheet).value, 0.0)
    label = Text(
        "Outflow that empties the storage in {hours:g} h, found by trial", "{hours:g}시간에 걸쳐 배수하는 방류량(시산)"
    )
    label = join(": ", [PERIODS["1_year"], label.format(hours=sheet.rules["release_time_h"])])
    return sheet.add(given(label, "qo", release_m3s, "m³/s", _CLAUSE), "channel_release_m3s")


def _flood(period: str, runoff_mm: float, peak_m3s: float, allowed_m3s: float, area_m2: float, sheet: Sheet) -> Flood:
    label = join(": ", [PERIODS[period], Text("Runoff volume", "유출체적")])
    volume_m3 = sheet.add(
        worked(label, "Vr = 10^-3 × Q × A", 1e-3 * runoff_mm * area_m2, "m³", _CLAUSE, Q=runoff_mm, A=area_m2)
    )
    is_flood = period != "1_year"
    release_m3s = allowed_m3s if is_flood else _channel_release(volume_m3, peak_m3s, sheet)
    ratio = sheet.add(_storage_ratio(period, release_m3s, peak_m3s, sheet))
    label, key = STORAGES[period]
    margin = sheet.rules["flood_margin"] if is_flood else 1.0
    equation = "Vs = Vr × Rs" + (f" × {margin:g}" if is_flood else "")
    step = worked(label, equation, volume_m3 * ratio * margin, "m³", _CLAUSE, Vr=volume_m3, Rs=ratio)
    return Flood(sheet.add(step, key), peak_m3s, release_m3s)


def _by_period(storms: list[FloodStorm], sheet: Sheet) -> dict[str, tuple[FloodStorm, str]]:
    """Each storm with its path, the smallest first."""
    listed: dict[str, tuple[FloodStorm, str]] = {}
    for index, storm in enumerate(storms):
        if storm.return_period in listed:
            sheet.findings.append(error("duplicate_storm", f"design.storms[{index}].return_period", _TWICE))
        listed.setdefault(storm.return_period, (storm, f"design.storms[{index}]"))
    if "100_year" in listed and "25_year" not in listed:
        sheet.findings.append(error("missing", "design.storms", _NO_25_YEAR))
    return {period: listed[period] for period in PERIODS if period in listed}


def flood_storage(
    storms: list[FloodStorm], site: FloodCatchment | None, area_m2: float, sheet: Sheet
) -> dict[str, Flood]:
    """By return period. Empty where there are no storms, or their rows are at fault."""
    analysis = _Analysis(site or FloodCatchment(), area_m2, sheet)
    floods, allowed_m3s = {}, 0.0
    rows: list[list[float | str | Text | None]] = []
    for period, (storm, at) in _by_period(storms, sheet).items():
        runoff_mm, peak_m3s = analysis.runoff_mm(storm, at), analysis.peak_m3s(storm, at)
        before_m3s = storm.peak_before_m3s
        if period == "25_year":
            before_m3s = allowed_m3s = sheet.sizing["allowed_peak_m3s"] = analysis.peak_m3s(storm, at, before=True)
        sheet.sizing[f"peak_{period}_m3s"] = peak_m3s
        flood = floods[period] = _flood(period, runoff_mm, peak_m3s, allowed_m3s, area_m2, sheet)
        rows.append(
            [PERIODS[period], storm.rain_mm, runoff_mm, before_m3s, peak_m3s, flood.release_m3s, flood.storage_m3]
        )
    if not rows or errors_in(sheet.findings):
        return {}
    headers = [
        Text("Storm", "재현기간"),
        Text("24-hour rain (mm)", "24시간 강우량(mm)"),
        Text("Runoff after (mm)", "개발 후 유출고(mm)"),
        Text("Peak before (m³/s)", "개발 전 첨두유량(m³/s)"),
        Text("Peak after (m³/s)", "개발 후 첨두유량(m³/s)"),
        Text("Outflow allowed (m³/s)", "허용 방류량(m³/s)"),
        Text("Storage (m³)", "저류용량(m³)"),
    ]
    title = Text("Design storms and storage", "설계강우별 유출량과 저류용량")
    sheet.tables.append(DataTable(title=title, headers=headers, rows=rows, clause=_CLAUSE))
    return floods
