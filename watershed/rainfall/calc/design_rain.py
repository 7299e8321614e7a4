"""Design rain from an hourly record (KEI 2015). It informs a design; credit always follows the rulebook's curve."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from core.calc.findings import Finding, note, warning
from core.calc.schema import Ask, Schema
from core.calc.text import Text
from facilities.calc.shares import rain_share
from loads.calc.rulebook import Rules
from watershed.rainfall.calc.published import METHOD
from watershed.rainfall.calc.series import Floats, Record

DEPTHS_MM = (5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 80.0)

_NO_SUMMER = Text(
    "The record has no wet hour from April to October, so it gives no design intensity.",
    "4~10월에 비가 온 시간이 없어 설계강우강도를 구할 수 없습니다.",
)
_NO_STORM = Text("The record has no rain, so it gives no design rain.", "강우가 없어 설계강우를 구할 수 없습니다.")
_PARTIAL = Text(
    "Design rain uses every recorded hour, also those of incomplete years. These may lean towards one season, and a "
    "gap may cut a storm short.",
    "설계강우는 불완전한 연도를 포함한 모든 관측 시간으로 구했습니다. 특정 계절에 치우치거나 결측으로 강우사상이 "
    "잘렸을 수 있습니다.",
)


class DesignDepth(Schema):
    depth_mm: Annotated[
        Annotated[float, Field(ge=0.1, le=1000)], Ask(Text("A design rain of your own", "검토할 설계강우량"), "mm")
    ] = 30


class Sample:
    """Storm depths or hourly intensities: all above zero, and at least one."""

    def __init__(self, values: Floats) -> None:
        self.values = np.sort(values)
        below = np.cumsum(self.values) - self.values
        held = below + self.values * np.arange(len(values), 0, -1)
        self.total = float(held[-1])
        # Σ min(value, limit) is straight between two neighbouring values, so interpolating it is exact.
        self._limits, self._shares = np.append(0, self.values), np.append(0, held / self.total)

    def rank(self, per_cent: int) -> int:
        return -(-per_cent * len(self.values) // 100)

    def percentile(self, per_cent: int) -> float:
        """By nearest rank."""
        return float(self.values[self.rank(per_cent) - 1])

    def capture(self, limit: float) -> float:
        """Σ min(value, limit) / Σ value."""
        return float(np.interp(limit, self._limits, self._shares))

    def limit_for(self, capture: float) -> float:
        return float(np.interp(capture, self._shares, self._limits))


@dataclass(frozen=True, kw_only=True)
class CaptureAtDepth:
    depth_mm: float
    local: float
    national: float
    intensity_mm_h: float | None
    """The one that captures the same share of this record's rain."""
    national_intensity_mm_h: float | None
    """The same by the rulebook's two curves."""


@dataclass(frozen=True)
class DesignRain:
    storms_mm: Sample | None
    hours_mm_h: Sample | None
    findings: list[Finding]

    def at_depth(self, depth_mm: float, credit: Rules) -> CaptureAtDepth:
        local = self.storms_mm.capture(depth_mm) if self.storms_mm else 0.0
        national, curve = rain_share(depth_mm, "depth", credit).value, credit.tables["rain_share_by_intensity"]
        slope, intercept = curve.rows["curve"]["slope"], curve.rows["curve"]["intercept"]
        return CaptureAtDepth(
            depth_mm=depth_mm,
            local=local,
            national=national,
            intensity_mm_h=self.hours_mm_h.limit_for(local) if self.hours_mm_h else None,
            national_intensity_mm_h=math.exp((national - intercept) / slope) if national else None,
        )

    def captures(self, credit: Rules, also_mm: float | None = None) -> list[CaptureAtDepth]:
        depths = sorted({*DEPTHS_MM, also_mm or DEPTHS_MM[0]}) if self.storms_mm else []
        return [self.at_depth(depth_mm, credit) for depth_mm in depths]


def design_rain(record: Record) -> DesignRain:
    wet = np.flatnonzero(record.values > 0)
    if not len(wet):
        return DesignRain(None, None, [warning("no_storms", "", _NO_STORM)])
    rain_mm, months = record.values[wet], record.months(wet)
    starts = np.append(0, np.flatnonzero(np.diff(wet) > METHOD["storm_gap_h"]) + 1)
    # In the other months a value is the total of three hours.
    hourly = rain_mm[(months >= METHOD["first_hourly_month"]) & (months <= METHOD["last_hourly_month"])]
    findings = [] if len(hourly) else [warning("no_design_intensity", "", _NO_SUMMER)]
    if any(np.nansum(values) for year, values in record.years() if year not in record.complete_years):
        findings.append(note("design_from_incomplete_years", "", _PARTIAL))
    storms = Sample(np.add.reduceat(rain_mm, starts).round(9))
    return DesignRain(storms, Sample(hourly) if len(hourly) else None, findings)
