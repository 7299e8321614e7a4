"""Size and credit a stage's facilities, passing what each leaves on to the next."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import fsum, isfinite

from core.calc.findings import Finding, error, errors_in, note, warning
from core.calc.numbers import figure
from core.calc.text import Text
from core.calc.worksheet import Check, DataTable, Step
from facilities.calc import credit_steps
from facilities.calc.base import AsForest, Band, Inflow
from facilities.calc.facility import Facility
from facilities.calc.facility_rules import above_their_own_type, downstream_indexes, upstream_first
from facilities.calc.registry import facility_type
from facilities.calc.sheet import Sheet
from facilities.calc.stream import Bands, Stream, band_after
from loads.calc.land import Cover, areas_by_cover
from loads.calc.pollutants import POLLUTANTS, Load, total
from loads.calc.rulebook import Rulebook

_NOT_COMPUTABLE = error(
    "not_computable",
    "design",
    Text(
        "These dimensions give no finite result. Check them for a zero or a wrong unit.",
        "이 제원으로는 계산할 수 없습니다. 0이나 잘못된 단위가 없는지 확인하세요.",
    ),
)
_IN_SERIES = Text(
    "A facility of the same type lies above it, so both count as one: volumes add, and the greatest flow counts.",
    "상류에 같은 종류의 시설이 있어 하나의 시설로 봅니다. 용량은 합산하고, 처리유량은 가장 큰 값만 인정합니다.",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class FacilityResult:
    id: str
    stage: str
    name: str
    type: str
    type_name: Text
    drains_to: str | None
    catchment_m2: float
    sizing: dict[str, float]
    reduced: Load
    reduced_by_basin: dict[str, Load]
    """A credit goes to the basin of the land treated."""
    checks: list[Check]
    steps: list[Step]
    tables: list[DataTable]


def forest_saving(cover: Cover, area_m2: float, weight: float, rulebook: Rulebook) -> Load:
    """What an eco area saves on one cover."""
    own, forest = (
        cover.load(area_m2),
        cover._replace(unit_load_kg_km2_day=rulebook.land.forest_kg_km2_day).load(area_m2),
    )
    return Load.of(lambda pollutant: weight * max(own[pollutant] - forest[pollutant], 0.0))


def _inflow(facility: Facility, area_m2: float, stream: Stream, sheet: Sheet) -> Inflow:
    """Add the facility's own catchment to the stream."""
    credit = sheet.rulebook.sections["credit"]
    coefficient = credit_steps.runoff_coefficient(facility, credit)
    runoff_area = credit_steps.runoff_area(area_m2, coefficient.value, stream.runoff_area_m2 if stream.fed else None)
    if facility_type(facility.type).uses_runoff_coefficient:
        sheet.add(coefficient)
        sheet.add(runoff_area)
    stream.area_m2 += area_m2
    stream.runoff_area_m2 = runoff_area.value
    if area_m2 and facility.impervious_pct is None and facility.runoff_coefficient is None:
        stream.coefficient_known = False
    impervious_pct = None
    if stream.coefficient_known and stream.area_m2:
        curve = credit.tables["runoff_coefficient"].rows["curve"]
        mean = stream.runoff_area_m2 / stream.area_m2
        impervious_pct = round(min(max((mean - curve["intercept"]) / curve["slope"], 0.0), 100.0), 9)
    return Inflow(
        area_m2=stream.area_m2,
        own_area_m2=area_m2,
        runoff_area_m2=stream.runoff_area_m2,
        basis="depth" if facility.design_intensity_mm_h is None else "intensity",
        rain=facility.design_rain_mm or facility.design_intensity_mm_h or 0.0,
        impervious_pct=impervious_pct,
        green_roof_m2=stream.green_roof_m2,
    )


def _warn_if_shallow(inflow: Inflow, sheet: Sheet) -> None:
    least = sheet.rulebook.sections["credit"].constants.get("least_runoff_depth_mm")
    if least and "wqv_m3" in sheet.sizing and inflow.area_m2:
        depth_mm = inflow.rain * inflow.runoff_area_m2 / inflow.area_m2
        if round(depth_mm, 9) < least.value:
            message = Text(
                "It is designed for {depth} mm of runoff (P × Rv), under the least of {least} mm. "
                "Raise the design rain.",
                "설계 누적유출고(P × Rv)가 {depth} mm로 최소 기준 {least} mm보다 작습니다. 설계강우량을 높이세요.",
            )
            depth, least_mm = figure(depth_mm, 4), figure(least.value)
            sheet.findings.append(warning("runoff_depth_low", "design_rain_mm", message, depth=depth, least=least_mm))


def _as_forest(areas: Mapping[Cover, float], eco: AsForest, stream: Stream, sheet: Sheet) -> dict[str, Load]:
    classes, forest = credit_steps.by_unit_load(areas), sheet.rulebook.land.forest_kg_km2_day
    for pollutant in POLLUTANTS:
        sheet.add(credit_steps.forest_credit(classes, pollutant, eco.weight, forest))
    if stream.fed:
        message = Text(
            "An eco area earns only on its own land. What drains to it passes on untreated.",
            "생태면적은 자체 면적에 대해서만 삭감을 인정합니다. 유입된 부하는 그대로 하류로 넘어갑니다.",
        )
        sheet.findings.append(note("inflow_not_credited", "", message))
    reduced: defaultdict[str, Load] = defaultdict(Load)
    for cover, area_m2 in areas.items():
        saved = forest_saving(cover, area_m2, eco.weight, sheet.rulebook)
        reduced[cover.basin] += saved
        stream.receive(cover.basin, cover.load(area_m2) - saved, eco.is_green_roof)
    if eco.is_green_roof:
        stream.green_roof_m2 += fsum(areas.values())
    return dict(reduced)


def _in_band(areas: Mapping[Cover, float], band: Band, stream: Stream, sheet: Sheet, again: bool) -> dict[str, Load]:
    classes, kind = credit_steps.by_unit_load(areas), sheet.facility_type
    bands: Bands = {None: band} | {reach: band_after(reach, band, sheet) for reach in stream.reaches(kind)}
    if len(bands) > 1:
        sheet.findings.append(note("one_type_in_series", "", _IN_SERIES))
    for pollutant in POLLUTANTS:
        own = sheet.add(credit_steps.catchment_load(classes, pollutant, sheet.rulebook.land.source))
        above = None
        if stream.fed:
            steps = credit_steps.left_in_bands(stream.pieces(kind, bands, pollutant), pollutant)
            above = [sheet.add(step) for step in steps][-1]
        sheet.add(credit_steps.band_credit(own, above, band, pollutant))
    for cover, area_m2 in areas.items():
        stream.receive(cover.basin, cover.load(area_m2))
    return stream.remove(kind, bands, comes_again=again)


def _credit(
    facility: Facility, areas: Mapping[Cover, float], stream: Stream, sheet: Sheet, again: bool
) -> dict[str, Load]:
    try:
        inflow = _inflow(facility, fsum(areas.values()), stream, sheet)
        removal = facility_type(facility.type).work(facility.design, inflow, sheet)
    except ArithmeticError:  # dimensions that pass one by one can still divide by zero or overflow together
        sheet.findings.append(_NOT_COMPUTABLE)
        return {}
    figures = [step.value for step in sheet.steps] + [check.value or 0.0 for check in sheet.checks()]
    if not all(map(isfinite, figures)):
        sheet.findings[:] = [_NOT_COMPUTABLE]
    if errors_in(sheet.findings):
        return {}
    _warn_if_shallow(inflow, sheet)
    if isinstance(removal, AsForest):
        return _as_forest(areas, removal, stream, sheet)
    return _in_band(areas, removal, stream, sheet, again)


def credit_facilities(
    facilities: Sequence[Facility], *, stage: str, basin: str, rulebook: Rulebook, faulty: Collection[int] = ()
) -> tuple[dict[int, FacilityResult], list[Finding]]:
    """Results by position, and findings with paths relative to the stage.

    `faulty` are the positions that `facility_findings` has not passed. They are left out, with all below them.
    """
    downstream = downstream_indexes(facilities)
    streams: defaultdict[int, Stream] = defaultdict(Stream)
    left_out, again = set(faulty), above_their_own_type(facilities) if rulebook.credit_method > 1 else set()
    results, findings = {}, {}
    for position in upstream_first(downstream):
        facility, target, stream = facilities[position], downstream[position], streams.pop(position, Stream())
        if position in left_out:
            left_out.add(position if target is None else target)
            continue
        sheet = Sheet(rulebook, facility.type)
        areas = areas_by_cover(facility.catchment, facility.basin or basin, rulebook.land)
        reduced = _credit(facility, areas, stream, sheet, position in again)
        if target is not None:
            streams[target].join(stream)
        findings[position] = [finding.under(f"facilities[{position}]") for finding in sheet.findings]
        results[position] = FacilityResult(
            id=facility.id,
            stage=stage,
            name=facility.name or "",
            type=facility.type,
            type_name=sheet.rules.label,
            drains_to=facility.drains_to,
            catchment_m2=fsum(areas.values()),
            sizing=sheet.sizing,
            reduced=total(reduced.values()),
            reduced_by_basin=reduced,
            checks=sheet.checks(),
            steps=sheet.steps,
            tables=sheet.tables,
        )
    return dict(sorted(results.items())), [finding for position in sorted(findings) for finding in findings[position]]
