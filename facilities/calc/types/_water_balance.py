"""Whether a permanent pool keeps its water. §3.5 asks for this balance and gives no method, so the method is ours."""

from typing import Annotated

from pydantic import Field

from core.calc.findings import error
from core.calc.references import OWN_METHOD
from core.calc.schema import Amount, Ask, Positive, Schema
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import Inflow
from facilities.calc.sheet import Sheet

_CLAUSE = OWN_METHOD.at()
_NO_POOL = Text(
    "The balance needs the pool's surface and depth. Enter the depths, the length to width and the side slope.",
    "물수지를 산정하려면 수면적과 수심이 필요합니다. 수심, 길이 대 폭의 비, 측면경사를 입력하세요.",
)
_PER_DAY = Text("In the dry season.", "건기의 값입니다.")


class WaterBalance(Schema):
    rain_mm_year: Annotated[Positive, Ask(Text("Yearly rain", "연 강수량"), "mm")]
    evaporation_mm_year: Annotated[Amount, Ask(Text("Yearly evaporation", "연 증발량"), "mm")]
    seepage_mm_day: Annotated[Amount, Ask(Text("Seepage through the bed", "바닥 침투량"), "mm/day")]
    dry_days: Annotated[float, Field(ge=1, le=365), Ask(Text("Longest dry spell", "최장 무강우 기간"), "days")]
    base_flow_m3d: Annotated[Amount, Ask(Text("Base flow or make-up water", "기저유량·보충수"), "m³/day", _PER_DAY)] = 0


def balance_water(
    entered: WaterBalance, surface_m2: float | None, depth_m: float | None, inflow: Inflow, sheet: Sheet
) -> None:
    """Check that a year brings more than it loses, and that the pool outlasts the longest dry spell."""
    if not surface_m2 or not depth_m:
        if inflow.demand:
            sheet.findings.append(error("missing", "design.pool_depth_m", _NO_POOL))
        return
    rain_mm, base_m3d = entered.rain_mm_year, entered.base_flow_m3d
    losses = {"Ev": entered.evaporation_mm_year, "Se": entered.seepage_mm_day, "Aw": surface_m2}
    label, gained_m3 = Text("Inflow in a year", "연간 유입량"), 1e-3 * rain_mm * inflow.runoff_area_m2 + 365 * base_m3d
    equation = "Vin = 10^-3 × Py × ARv + 365 × Qb"
    step = worked(label, equation, gained_m3, "m³", _CLAUSE, Py=rain_mm, ARv=inflow.runoff_area_m2, Qb=base_m3d)
    gained_m3 = sheet.add(step, "yearly_inflow_m3")
    label = Text("Evaporation and seepage in a year", "연간 증발·침투 손실량")
    lost_m3 = 1e-3 * (entered.evaporation_mm_year + 365 * entered.seepage_mm_day) * surface_m2
    lost_m3 = sheet.add(
        worked(label, "Vout = 10^-3 × (Ev + 365 × Se) × Aw", lost_m3, "m³", _CLAUSE, **losses), "yearly_loss_m3"
    )
    label = Text("Fall of the level in the dry spell", "무강우 기간의 수위 저하")
    fall_m = entered.dry_days * max(lost_m3 / 365 - base_m3d, 0.0) / surface_m2
    inputs = {"Nd": entered.dry_days, "Vout": lost_m3, "Qb": base_m3d, "Aw": surface_m2}
    fall_m = sheet.add(
        worked(label, "hd = Nd × max(Vout / 365 − Qb, 0) / Aw", fall_m, "m", _CLAUSE, **inputs), "drawdown_m"
    )
    sheet.check("yearly_inflow", gained_m3, "water_balance.seepage_mm_day", minimum=lost_m3)
    sheet.check("drawdown_share", 100 * fall_m / depth_m, "water_balance.base_flow_m3d")
