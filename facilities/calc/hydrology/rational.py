"""The rational method."""

from core.calc.references import Clause
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from facilities.calc.hydrology.steps import SECONDS_PER_HOUR


def rational_flow(coefficient: float, intensity_mm_h: float, area_m2: float, clause: Clause, symbol: str = "Q") -> Step:
    return worked(
        Text("Peak flow, by the rational method", "첨두유량(합리식)"),
        f"{symbol} = 10^-3 × C × I × A / 3600",
        1e-3 * coefficient * intensity_mm_h * area_m2 / SECONDS_PER_HOUR,
        "m³/s",
        clause,
        C=coefficient,
        I=intensity_mm_h,
        A=area_m2,
    )
