"""The discharge ratio (강우배출비): a period's nonpoint load over the yearly mean."""

from dataclasses import dataclass

import numpy as np

from core.calc.text import Text
from core.calc.worksheet import Step, worked
from watershed.rainfall.calc.published import METHOD
from watershed.rainfall.calc.series import Floats, Record, Whole, days_in_months, month_starts
from watershed.rainfall.calc.years import Coverage, coverage

DRY = METHOD["dry_ratio"]
RATIO = Text("Discharge ratio", "강우배출비")
RATIO_SOURCE = METHOD.constants["dry_ratio"].source


@dataclass(frozen=True, kw_only=True)
class RainYear(Coverage):
    total_mm: float
    """Of the values that are there."""
    monthly_mm: list[float] | None = None
    counted_mm: list[float] | None = None
    discharge_ratio: list[float] | None = None
    """None in an incomplete year, and in one without counted rain."""


def counted(daily_mm: Floats) -> Floats:
    return np.where(daily_mm >= METHOD["counted_mm"], daily_mm, 0.0)


def discharge_ratios(counted_mm: Floats, days: Whole) -> Floats:
    """For periods that together make one year, which must have counted rain."""
    return DRY + (1 - DRY) * days.sum() / days * counted_mm / counted_mm.sum()


def ratio_step(label: Text, period_mm: float, year_mm: float, period_days: int, year_days: int) -> Step:
    """The same for one period, with its working."""
    two = discharge_ratios(np.array([period_mm, year_mm - period_mm]), np.array([period_days, year_days - period_days]))
    return worked(
        label,
        f"R = {DRY:g} + {1 - DRY:g} × (Dy / Dm) × (Pm / Py)",
        float(two[0]),
        "",
        RATIO_SOURCE,
        Dy=year_days,
        Dm=period_days,
        Pm=period_mm,
        Py=year_mm,
    )


def rain_years(record: Record) -> list[RainYear]:
    years = []
    for year, values in record.years():
        months = {}
        if (daily_mm := record.complete_years.get(year)) is not None:
            all_mm, counted_mm = (np.add.reduceat(mm, month_starts(year)) for mm in (daily_mm, counted(daily_mm)))
            months = {"monthly_mm": all_mm.round(6).tolist(), "counted_mm": counted_mm.round(6).tolist()}
            if counted_mm.any():
                months["discharge_ratio"] = discharge_ratios(counted_mm, np.array(days_in_months(year))).tolist()
        years.append(RainYear(**vars(coverage(year, values)), total_mm=round(float(np.nansum(values)), 6), **months))
    return years
