"""What one simulated storm gives."""

from dataclasses import dataclass

from core.calc.findings import Finding
from core.calc.worksheet import Step


@dataclass(frozen=True, slots=True, kw_only=True)
class StormBalance:
    """`supplied` is the sum of `on_land`, `in_swales`, `in_ponds`, `held` and `discharged`, each worked out apart."""

    name: str | None
    """None for water."""
    unit: str
    supplied: float
    on_land: float
    in_swales: float
    in_ponds: float
    held: float
    discharged: float
    removal_pct: float | None
    error: float
    """As a share of `supplied`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class StormSeries:
    """Means over each time step."""

    flow_m3s: list[float]
    load_per_s: dict[str, list[float]]
    """By pollutant, in its unit."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SubBasinResult:
    id: str
    rain_mm: float
    runoff_mm: float
    peak_m3s: float
    peak_without_m3s: float
    pond_head_m: float | None
    swale_depth_m: float | None
    steps: list[Step]


@dataclass(frozen=True, slots=True, kw_only=True)
class StormResult:
    pattern: str
    at: str
    cost: float
    step_min: float
    rain_mm: list[float]
    series: StormSeries
    series_without: StormSeries
    """With only the devices that are built already."""
    balances: list[StormBalance]
    sub_basins: list[SubBasinResult]
    assumptions: str | None
    findings: list[Finding]
