"""What the parts of a plan must satisfy together."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import fsum

from consultation.calc.decimals import MOST_KG_DAY
from consultation.calc.plan import Plan, Stage, StageName
from consultation.calc.result import Allocation
from consultation.calc.totals import Worked
from core.calc.findings import Finding, error, note
from core.calc.numbers import as_entered, figure
from core.calc.reading import shown
from core.calc.text import Text, join
from facilities.calc.facility import Facility
from loads.calc.basins import BOD_ONLY
from loads.calc.categories import SPORTS_GROUND
from loads.calc.land import LandRow
from loads.calc.pollutants import ORIGINS, POLLUTANTS, total
from loads.calc.rounding import ROUNDINGS, Rounding
from loads.calc.routes import SourceResult, TreatmentResult, by_treatment
from loads.calc.source_rules import capacity_findings
from loads.calc.sources import Source, plant_of
from loads.calc.treatments import SharedTreatment

AREA_TOLERANCE_M2 = 1.0
SPLIT_TOLERANCE_M2 = 0.005
UNREAD_ROWS = Text("Rows with errors are not counted.", "오류가 있는 행은 합계에서 뺐습니다.")


def basins_named(plan: Plan) -> set[str]:
    named: set[str | None] = {plan.basin}
    for stage in plan.stages.values():
        named.update(row.basin for row in stage.land)
        named.update(source.basin for source in stage.sources)
        shared = stage.shared
        named.update(plant.basin for source in stage.sources if (plant := plant_of(source, shared)))
        for facility in stage.facilities:
            named.update([facility.basin, *(row.basin for row in facility.catchment)])
    return {basin for basin in named if basin}


def _repeated_ids(key: str, items: Sequence[Source | Facility | SharedTreatment]) -> Iterator[Finding]:
    seen = set()
    for position, item in enumerate(items):
        if item.id and item.id in seen:
            message = Text(
                "The ID {id} is used already. Choose another.", "관리번호({id})가 중복됩니다. 다른 번호를 쓰세요."
            )
            yield error("repeated_id", f"{key}[{position}].id", message, id=shown(item.id))
        seen.add(item.id)


def _row_findings(key: str, rows: Sequence[LandRow]) -> Iterator[Finding]:
    for position, row in enumerate(rows):
        if row.golf_or_ski and row.category and SPORTS_GROUND not in (row.category, row.assessed_as):
            message = Text("‘Golf or ski’ counts only on 체육용지.", "‘골프장·스키장’은 체육용지에만 적용됩니다.")
            yield note("not_used", f"{key}[{position}].golf_or_ski", message)
        if row.registered_area_m2 is not None and row.area_m2 > row.registered_area_m2 + AREA_TOLERANCE_M2:
            message = Text(
                "The included area is larger than the lot's registered area. Check both.",
                "편입면적이 공부면적보다 큽니다. 두 값을 확인하세요.",
            )
            yield note("area_over_registered", f"{key}[{position}].area_m2", message)
        if row.split_m2 and abs((parts_m2 := fsum(row.split_m2.values())) - row.area_m2) > SPLIT_TOLERANCE_M2:
            message = Text(
                "The parts add to {parts} m², but the included area is {area} m². Make them agree.",
                "구분 면적의 합({parts} m²)이 편입면적({area} m²)과 다릅니다. 두 값을 맞추세요.",
            )
            figures = {"parts": as_entered(parts_m2), "area": as_entered(row.area_m2)}
            yield error("split_mismatch", f"{key}[{position}].area_m2", message, **figures)


def parcel_findings(plan: Plan) -> Iterator[Finding]:
    yield from _row_findings("parcels", plan.parcels)
    listed_m2, site_m2 = (fsum(row.area_m2 for row in rows) for rows in (plan.parcels, plan.before.land))
    if site_m2 and listed_m2 > site_m2 + AREA_TOLERANCE_M2:
        message = Text(
            "The parcel schedule includes {listed} m², more than the site's {site} m². Check both.",
            "편입토지조서의 편입면적({listed} m²)이 사업 면적({site} m²)보다 큽니다. 두 값을 확인하세요.",
        )
        yield note("parcels_over_site", "parcels", message, listed=as_entered(listed_m2), site=as_entered(site_m2))


def stage_findings(stage: Stage) -> Iterator[Finding]:
    """Paths are relative to the stage."""
    if not stage.land:
        yield error("no_land", "land", Text("Enter the land, by category.", "지목별 토지 면적을 입력하세요."))
    yield from _row_findings("land", stage.land)
    yield from _repeated_ids("treatments", stage.treatments)
    yield from _repeated_ids("sources", stage.sources)
    yield from _repeated_ids("facilities", stage.facilities)


def area_findings(plan: Plan, unread: Collection[StageName]) -> Iterator[Finding]:
    """`unread` are the stages in which some area could not be read."""
    areas: defaultdict[str, dict[StageName, list[float]]] = defaultdict(lambda: {"before": [], "after": []})
    for name, stage in plan.stages.items():
        if not stage.land or (name in unread and not any(row.area_m2 for row in stage.land)):
            return
        areas[plan.basin][name] += [row.area_m2 for row in stage.land if not row.basin]
        for row in [row for row in stage.land if row.basin]:
            areas[row.basin or ""][name].append(row.area_m2)
    message = Text(
        "In {basin} the land is {before} m² before and {after} m² after, {gap} m² apart. "
        "Both must cover the same area.",
        "{basin}의 면적이 사업 전 {before} m², 사업 후 {after} m²로 {gap} m² 차이 납니다. 전후 면적은 같아야 합니다.",
    )
    for basin, stages in sorted(areas.items()):
        before, after = fsum(stages["before"]), fsum(stages["after"])
        if (gap := round(abs(after - before), 6)) > AREA_TOLERANCE_M2:
            text = message.format(
                basin=basin or "–", before=as_entered(before), after=as_entered(after), gap=as_entered(gap)
            )
            yield error("area_mismatch", "after.land", join(" ", [text, UNREAD_ROWS if unread else ""]))


def excess_discharge(source: SourceResult | TreatmentResult, path: str = "treatment") -> Iterator[Finding]:
    discharged = source.discharged
    if names := [name for p, name in POLLUTANTS.items() if discharged[p] > source.generated[p] * (1 + 1e-9)]:
        message = Text(
            "{names}: more is discharged than generated, because the stated effluent is stronger than the sewage. "
            "It is calculated as stated.",
            "{names}: 방류수질이 오수 농도보다 높아 배출부하량이 발생부하량보다 큽니다. 입력값대로 산정했습니다.",
        )
        yield note("discharge_exceeds_generation", path, message, names=", ".join(names))


def shared_findings(stage: Stage, results: Sequence[SourceResult]) -> Iterator[Finding]:
    """What each shared treatment makes of its sources. Paths are relative to the stage."""
    named = {source.treatment for source in stage.sources if isinstance(source.treatment, str)}
    groups: defaultdict[str, list[TreatmentResult]] = defaultdict(list)
    for group in by_treatment(results):
        groups[group.id].append(group)
    for position, treatment in enumerate(stage.treatments):
        path, own = f"treatments[{position}]", groups[treatment.id] if treatment.id else []
        if treatment.id and treatment.id not in named:
            message = Text("No source uses this treatment.", "이 처리시설을 쓰는 오염원이 없습니다.")
            yield note("not_used", path, message)
        yield from (f.under(path) for f in capacity_findings(treatment, fsum(group.flow_m3d for group in own)))
        yield from dict.fromkeys(finding for group in own for finding in excess_discharge(group, path))


def basin_findings(plan: Plan, allocation: Allocation) -> Iterator[Finding]:
    message = Text(
        "{basin} manages BOD alone (directive, art. 4 ②), so its T-P is for information.",
        "{basin} 단위유역은 BOD만 관리하므로(기본방침 제4조제2항) T-P는 참고용입니다.",
    )
    yield from (note("bod_only", "basin", message, basin=basin) for basin in allocation if basin in BOD_ONLY)
    message = Text(
        "The earlier allocation names {basin}, where this plan has no land and no plant. Check the name.",
        "당초 할당부하량의 단위유역({basin})에는 이 계획의 토지나 처리시설이 없습니다. 이름을 확인하세요.",
    )
    others = [basin for basin in plan.earlier or () if basin not in allocation]
    yield from (note("earlier_basin", "earlier", message, basin=basin) for basin in others)


def excess_credit(worked: Worked) -> Iterator[Finding]:
    """Paths are relative to the stage."""
    message = Text(
        "In {basin} the credits come to {credit} kg {name}/day, more than the {load} that the land generates. "
        "Take overlapping land out of a catchment.",
        "{basin}의 {name} 삭감량 {credit} kg/일이 토지계 발생부하량 {load} kg/일보다 큽니다. 중복된 집수면적을 빼세요.",
    )
    for basin in sorted({basin for facility in worked.facilities for basin in facility.reduced_by_basin}):
        load = total(cover.load(area_m2) for cover, area_m2 in worked.land.items() if cover.basin == basin)
        credit = total(f.reduced_by_basin[basin] for f in worked.facilities if basin in f.reduced_by_basin)
        for p, name in POLLUTANTS.items():
            if credit[p] > load[p] * (1 + 1e-9) + 1e-12:
                figures = {"credit": figure(credit[p], 4), "load": figure(load[p], 4)}
                yield error("credit_exceeds_load", "facilities", message, basin=basin, name=name, **figures)


def rounding_findings(allocations: Mapping[Rounding, Allocation]) -> Iterator[Finding]:
    final, stepwise = allocations["final"], allocations["stepwise"]
    differences = [
        join(" ", [basin, ORIGINS[origin], POLLUTANTS[p], f"{amount} / {stepwise[basin][origin][p]}"])
        for basin, origins in final.items()
        for origin, amounts in origins.items()
        for p, amount in amounts.items()
        if amount != stepwise[basin][origin][p]
    ]
    if differences:
        message = Text(
            "The two ways of rounding give different allocations (‘{final}’ / ‘{stepwise}’, kg/day): {list}. "
            "Ask the office which it uses.",
            "반올림 방식에 따라 할당량이 다릅니다(‘{final}’ / ‘{stepwise}’, kg/일): {list}. "
            "협의 기관의 방식을 확인하세요.",
        )
        yield note("rounding_matters", "rounding", message, list=join("; ", differences), **ROUNDINGS)


def beyond_any_ledger(allocation: Allocation) -> list[Finding]:
    amounts = (amount for origins in allocation.values() for by in origins.values() for amount in by.values())
    message = Text(
        "The load comes to over {most:,} kg/day. Check the quantities and their units.",
        "부하량이 {most:,} kg/일을 넘습니다. 입력값과 단위를 확인하세요.",
    )
    return [error("too_large", "after", message, most=MOST_KG_DAY)] if max(amounts, default=0) > MOST_KG_DAY else []
