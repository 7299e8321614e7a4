"""A project's load by month, at each design flow, and as delivered. It informs, and never alters an allocation."""

from dataclasses import dataclass

from consultation.calc.result import Assessment, BasinResult, Discharge
from core.calc.findings import Finding, note
from core.calc.references import PARK_2008, Clause
from core.calc.text import Text, join
from core.calc.worksheet import Step, worked
from loads.calc.pollutants import POLLUTANTS, Load, for_pollutant
from watershed.inventory.calc.basin_facts import delivery_ratio
from watershed.rainfall.calc.monthly import MonthlyRatios
from watershed.rainfall.calc.published import FLOW_NAMES, ByFlow, DesignFlow

_NO_DELIVERY = Text(
    "No delivery ratio is published for {basin}, so it has no delivered load.",
    "{basin}의 유달계수 문헌값이 없어 유달부하량을 구하지 않았습니다.",
)
_ENTER_ONE = Text("Enter one from your own measurements.", "실측으로 구한 유달계수를 입력하세요.")
_NO_COEFFICIENT = Text(
    "{name}: no coefficient is published for {flows}.", "{name}: {flows}의 비점배출계수는 문헌에 없습니다."
)
_AFTER, _DELIVERED = Text("Discharged after", "사업 후 배출부하량"), Text("Delivered after", "사업 후 유달부하량")


@dataclass(frozen=True)
class FlowCoefficients:
    name: Text
    ratios: ByFlow
    source: Clause


@dataclass(frozen=True, kw_only=True)
class PeriodLoad:
    """Point and nonpoint together, in kg/day."""

    ratio: float
    before: Load
    after: Load
    change: Load


@dataclass(frozen=True, kw_only=True)
class DeliveredLoad:
    """Of the yearly mean, in kg/day."""

    ratio: Load
    source: Clause | None
    """None where the user gave the ratio."""
    before: Load
    after: Load
    change: Load


@dataclass(frozen=True, kw_only=True)
class BasinSeasons:
    basin: str
    yearly: PeriodLoad
    months: list[PeriodLoad]
    design_flows: dict[DesignFlow, PeriodLoad]
    delivered: DeliveredLoad | None
    steps: list[Step]
    """The working at Q275, and of the delivered load."""


@dataclass(frozen=True, kw_only=True)
class SeasonalLoads:
    monthly: MonthlyRatios | None
    coefficients: FlowCoefficients
    basins: list[BasinSeasons]
    made_up: bool
    findings: list[Finding]


def _at_ratio(basin: BasinResult, ratio: float) -> PeriodLoad:
    def load(stage: Discharge) -> Load:
        return stage.point + stage.nonpoint * ratio

    return PeriodLoad(ratio=ratio, before=load(basin.before), after=load(basin.after), change=load(basin.change))


def _delivered(name: str, yearly: PeriodLoad, entered: Load | None) -> DeliveredLoad | None:
    published = None if entered else delivery_ratio(name)
    if (ratio := published.ratio if published else entered) is None:
        return None

    def load(discharged: Load) -> Load:
        return Load.of(lambda pollutant: discharged[pollutant] * ratio[pollutant])

    loads = {stage: load(getattr(yearly, stage)) for stage in ("before", "after", "change")}
    return DeliveredLoad(ratio=ratio, source=published.source if published else None, **loads)


def _steps(after: Discharge, low_flow: PeriodLoad, delivered: DeliveredLoad | None) -> list[Step]:
    at_low_flow, steps = join(", ", [_AFTER, FLOW_NAMES["q275"]]), []
    for pollutant in POLLUTANTS:
        loads = {"Lp": after.point[pollutant], "Ln": after.nonpoint[pollutant]}
        steps.append(
            worked(
                for_pollutant(at_low_flow, pollutant),
                "L = Lp + R × Ln",
                low_flow.after[pollutant],
                "kg/day",
                PARK_2008.at("§2.3"),
                **loads,
                R=low_flow.ratio,
            )
        )
        if delivered:
            steps.append(
                worked(
                    for_pollutant(_DELIVERED, pollutant),
                    "Ld = D × (Lp + Ln)",
                    delivered.after[pollutant],
                    "kg/day",
                    delivered.source,
                    **loads,
                    D=delivered.ratio[pollutant],
                )
            )
    return steps


def seasonal_loads(
    assessment: Assessment,
    monthly: MonthlyRatios | None,
    coefficients: FlowCoefficients,
    delivery: Load | None = None,
    *,
    made_up: bool = False,
) -> SeasonalLoads:
    """`delivery` holds for the project's own basin, in place of the published ratio."""
    basins, findings = [], []
    if lacking := [name for flow, name in FLOW_NAMES.items() if flow not in coefficients.ratios]:
        findings.append(note("no_coefficient", "", _NO_COEFFICIENT, name=coefficients.name, flows=join(", ", lacking)))
    for name, basin in sorted(assessment.basins.items(), key=lambda item: item[0] != assessment.basin):
        own, yearly = name == assessment.basin, _at_ratio(basin, 1.0)
        flows = {
            flow: _at_ratio(basin, coefficients.ratios[flow]) for flow in FLOW_NAMES if flow in coefficients.ratios
        }
        if (delivered := _delivered(name, yearly, delivery if own else None)) is None:
            findings.append(
                note("no_delivery_ratio", "", join(" ", [_NO_DELIVERY, _ENTER_ONE if own else ""]), basin=name)
            )
        basins.append(
            BasinSeasons(
                basin=name,
                yearly=yearly,
                months=[_at_ratio(basin, ratio) for ratio in monthly.ratios] if monthly else [],
                design_flows=flows,
                delivered=delivered,
                steps=_steps(basin.after, flows["q275"], delivered),
            )
        )
    return SeasonalLoads(monthly=monthly, coefficients=coefficients, basins=basins, made_up=made_up, findings=findings)
