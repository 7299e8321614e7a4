"""The daily water balance of a harvesting tank, which gives the use ratio (빗물이용률)."""

from dataclasses import dataclass
from math import fsum
from typing import Annotated

import numpy as np
from pydantic import Field

from core.calc.findings import BadInput, Finding, error, note
from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Amount, Ask, Positive, Schema
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from watershed.rainfall.calc.series import Floats, Record, days_in_months, month_starts

_SIZES = (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4)
_NO_YEAR = Text(
    "The record has no complete year, and a tank cannot be balanced over missing days.",
    "완전한 연도가 없어 물수지를 계산할 수 없습니다.",
)
_NO_INFLOW = Text(
    "No rain exceeds the first flush, so nothing reaches the tank.",
    "초기우수 배제량을 넘는 강우가 없어 유입량이 없습니다.",
)
_LEFT_OUT = Text(
    "Incomplete years are left out, and the tank starts empty after each: {years}.",
    "불완전한 연도는 제외했으며 그다음 해는 빈 저류조로 시작합니다: {years}.",
)
_Month = Annotated[int, Field(ge=1, le=12)]


class HarvestingTank(Schema):
    area_m2: Annotated[Positive, Ask(Text("Collecting area", "집수면적"), "m²")]
    volume_m3: Annotated[Positive, Ask(Text("Tank volume", "저류조 용량"), "m³")]
    demand_m3d: Annotated[Positive, Ask(Text("Demand", "물 사용량"), "m³/day")]
    first_flush_mm: Annotated[
        Amount,
        Ask(
            Text("First flush", "초기우수 배제량"),
            "mm",
            Text("Diverted on every wet day.", "비가 온 날마다 배제합니다."),
        ),
    ] = 0
    runoff_coefficient: Annotated[
        Annotated[float, Field(gt=0, le=1)], Ask(Text("Runoff coefficient", "유출계수"), "0~1")
    ] = 1
    first_month: Annotated[_Month, Ask(Text("First month of use", "사용 시작 월"))] = 1
    last_month: Annotated[_Month, Ask(Text("Last month of use", "사용 종료 월"))] = 12


@dataclass(frozen=True, kw_only=True)
class TankPeriod:
    """Inflow = used + spilled + the change in what is stored."""

    period: int
    """A year, or a month of the mean year."""
    inflow_m3: float
    demand_m3: float
    used_m3: float
    spilled_m3: float
    stored_change_m3: float


@dataclass(frozen=True)
class TankSize:
    volume_m3: float
    use_ratio: float
    demand_met: float


@dataclass(frozen=True, kw_only=True)
class TankBalance:
    use_ratio: float
    demand_met: float
    days_supplied: float
    """The share of the days with a demand on which all of it is met."""
    years: list[TankPeriod]
    months: list[TankPeriod]
    sizes: list[TankSize]
    steps: list[Step]
    findings: list[Finding]


def _demand(tank: HarvestingTank, year: int) -> Floats:
    in_use = (np.arange(1, 13) - tank.first_month) % 12 <= (tank.last_month - tank.first_month) % 12
    return np.repeat(in_use * float(tank.demand_m3d), days_in_months(year))


def _balanced(inflows: dict[int, Floats], demands: dict[int, Floats], volume_m3: float) -> dict[int, Floats]:
    """Rows of used, spilled and change. Rain spills before the day's demand is drawn, which errs low."""
    years, stored = {}, 0.0
    for year, inflow in inflows.items():
        stored = stored if year - 1 in inflows else 0.0
        days = []
        for arrives, wanted in zip(inflow.tolist(), demands[year].tolist(), strict=True):
            full = min(stored + arrives, volume_m3)
            used = min(full, wanted)
            days.append((used, stored + arrives - full, full - used - stored))
            stored = full - used
        years[year] = np.array(days).T
    return years


def _period(period: int, totals_m3: Floats) -> TankPeriod:
    names = ("inflow_m3", "demand_m3", "used_m3", "spilled_m3", "stored_change_m3")
    return TankPeriod(period=period, **dict(zip(names, totals_m3.tolist(), strict=True)))


def _share(label: Text, symbol: str, whole: str, used_m3: float, whole_m3: float, *, guideline: bool) -> Step:
    return worked(
        label,
        f"{symbol} = Vuse / {whole}",
        min(used_m3 / whole_m3, 1.0),
        "",
        GUIDELINE_2010.at("§4.2.나") if guideline else OWN_METHOD.at(),
        **{"Vuse": used_m3, whole: whole_m3},
    )


def balance_tank(record: Record, tank: HarvestingTank) -> TankBalance:
    if not record.complete_years:
        raise BadInput(error("no_complete_year", "", _NO_YEAR))
    m3_per_mm = 1e-3 * tank.area_m2 * tank.runoff_coefficient
    inflows = {year: np.maximum(mm - tank.first_flush_mm, 0) * m3_per_mm for year, mm in record.complete_years.items()}
    demands = {year: _demand(tank, year) for year in inflows}
    inflow_m3, demand_m3 = (
        fsum(days.sum() for days in by_year.values()) / len(inflows) for by_year in (inflows, demands)
    )
    if not inflow_m3:
        raise BadInput(error("no_inflow", "first_flush_mm", _NO_INFLOW))
    runs = {size: _balanced(inflows, demands, size * tank.volume_m3) for size in _SIZES}
    used_m3 = {size: fsum(days[0].sum() for days in run.values()) / len(run) for size, run in runs.items()}
    days = {year: np.vstack([inflows[year], demands[year], runs[1][year]]) for year in inflows}
    months = np.mean([np.add.reduceat(rows, month_starts(year), axis=1) for year, rows in days.items()], axis=0)
    _, wanted, drawn, *_ = np.hstack(list(days.values()))
    use = _share(Text("Use ratio", "빗물이용률"), "u", "Vin", used_m3[1], inflow_m3, guideline=True)
    met = _share(Text("Share of the demand met", "상수 대체율"), "s", "Vdem", used_m3[1], demand_m3, guideline=False)
    partial = ", ".join(str(year) for year, _ in record.years() if year not in inflows)
    return TankBalance(
        use_ratio=use.value,
        demand_met=met.value,
        days_supplied=float((drawn >= wanted * (1 - 1e-9))[wanted > 0].mean()),
        years=[_period(year, rows.sum(axis=1)) for year, rows in days.items()],
        months=[_period(month, totals) for month, totals in enumerate(months.T, 1)],
        sizes=[TankSize(size * tank.volume_m3, m3 / inflow_m3, m3 / demand_m3) for size, m3 in used_m3.items()],
        steps=[use, met],
        findings=[note("incomplete_year", "", _LEFT_OUT, years=partial)] if partial else [],
    )
