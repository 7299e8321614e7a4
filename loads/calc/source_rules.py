"""What a source's fields must satisfy together. Paths are relative to the source."""

from collections.abc import Iterator
from math import fsum

from core.calc.findings import Finding, error, note, warning
from core.calc.numbers import figure
from core.calc.reading import shown, unknown_value
from core.calc.schema import Schema, fields_of
from core.calc.text import Text, join
from loads.calc.pollutants import POLLUTANTS
from loads.calc.rulebook import Lookup, Rulebook, Rules
from loads.calc.sources import (
    Business,
    Herd,
    Household,
    Operation,
    Ponds,
    Sewage,
    Shared,
    Source,
    Tip,
    Works,
    treatment_of,
)
from loads.calc.treatments import (
    OUTLETS,
    SEWAGE_TREATMENTS,
    TREATMENTS,
    AnyTreatment,
    Outlet,
    SewerLoss,
    SharedTreatment,
    Treatment,
)
from loads.calc.wastewater import coded_row
from loads.calc.working import stated

_NO_OUTLET = Outlet.model_construct(kind="")  # type: ignore[arg-type]
_NEEDED = Text("{label}: a value is needed.", "{label}: 값을 입력하세요.")
_NOT_USED = Text(
    "{label}: this cannot go with ‘{other}’. Clear one of them.",
    "{label}: ‘{other}’ 항목과 함께 쓸 수 없습니다. 둘 중 하나를 지우세요.",
)


def label_of(model: Schema, name: str) -> Text:
    return fields_of(type(model))[name].ask.label


def needs(model: Schema, *names: str) -> Iterator[Finding]:
    for name in names:
        if getattr(model, name) is None:
            yield error("missing", name, _NEEDED, label=label_of(model, name))


def excludes(model: Schema, other: str, *names: str) -> Iterator[Finding]:
    for name in names:
        if getattr(model, name) is not None:
            yield error(
                "conflicting_fields", name, _NOT_USED, label=label_of(model, name), other=label_of(model, other)
            )


def _household(source: Household, rules: Rules) -> Iterator[Finding]:
    if source.people is None and (source.dwellings is not None or source.people_per_dwelling is not None):
        yield from needs(source, "dwellings", "people_per_dwelling")
    else:
        yield from needs(source, "people")
        yield from excludes(source, "people", "dwellings", "people_per_dwelling")
    yield from water_use_findings(source.water_use_l_person_day, source.urban, rules)


def water_use_findings(use_l: float, urban: bool, rules: Rules) -> Iterator[Finding]:
    least_l = 1000 * rules["urban_night_soil_m3_person_day" if urban else "rural_night_soil_m3_person_day"]
    if use_l < least_l:
        message = Text(
            "Water use is below the {least} L of night soil that a person gives in a day. Enter it in litres.",
            "물사용량이 1인 1일 분뇨발생량({least} L)보다 적습니다. 리터 단위로 입력하세요.",
        )
        yield error("too_small", "water_use_l_person_day", message, least=figure(least_l))


def _own_rate(source: Business) -> Iterator[Finding]:
    yield from needs(source, "rate_source")
    yield from excludes(source, "rate_l_day", "flow_m3d")
    if source.strength_mg_l is None:
        yield from needs(source, "use")
    if source.people is None and source.toilets is None:
        yield from _floor(source)


def _floor(source: Business) -> Iterator[Finding]:
    yield from needs(source, "floor_area_m2")
    if source.floor_common_area_m2 is not None or source.floor_exclusive_area_m2 is not None:
        yield from needs(source, "floor_common_area_m2", "floor_exclusive_area_m2")
    if source.floor_exclusive_area_m2 and (source.floor_area_m2 or 0) > source.floor_exclusive_area_m2:
        message = Text(
            "All uses on the floor together cannot be smaller than this one.",
            "해당 층 전용면적 합계는 이 용도의 바닥면적보다 작을 수 없습니다.",
        )
        yield error("too_small", "floor_exclusive_area_m2", message)


def _business(source: Business, rules: Rules) -> Iterator[Finding]:
    """A floor area may stand beside a given flow or a head count: the report prints it."""
    heads, common = ("people", "toilets", "people_per_toilet"), ("floor_common_area_m2", "floor_exclusive_area_m2")
    by_area, by_person = rules.tables["use_by_area"].rows, rules.tables["use_by_person"].rows
    if source.no_sewage:
        yield from excludes(source, "no_sewage", "flow_m3d", "strength_mg_l", "rate_l_day", *heads)
        return
    if source.rate_l_day is not None:
        yield from _own_rate(source)
    elif source.use is None and (source.flow_m3d is not None or source.strength_mg_l is not None):
        yield from needs(source, "flow_m3d", "strength_mg_l")
        yield from excludes(source, "flow_m3d", *heads, *common)
        return
    else:
        yield from needs(source, "use")
        yield from excludes(source, "use", "flow_m3d", "strength_mg_l")
        if source.use in by_person:
            yield from needs(source, "people" if source.toilets is None else "people_per_toilet")
        elif source.use in by_area:
            yield from _floor(source)
            yield from excludes(source, "use", *heads)
            return
    if source.toilets is not None:
        yield from excludes(source, "toilets", "people", *common)
    elif source.people is not None:
        yield from excludes(source, "people", "people_per_toilet", *common)
    elif source.people_per_toilet is not None:
        yield from needs(source, "toilets")
    # With a rate and a strength of the user's own, the use is only a name.
    looked_up = source.rate_l_day is None or source.strength_mg_l is None
    if looked_up and source.use is not None and source.use not in by_area and source.use not in by_person:
        message = join(": ", [label_of(source, "use"), unknown_value(source.use, [*by_area, *by_person])])
        yield error("unknown_use", "use", message)


def loss_findings(
    leak: SewerLoss | None, overflow: SewerLoss | None, bypass: SewerLoss | None = None
) -> Iterator[Finding]:
    message = Text(
        "The sewer's losses add to more than 1. Enter them as ratios: 3% is 0.03.",
        "관거 손실비의 합이 1을 넘습니다. 비율로 입력하세요(3%는 0.03).",
    )
    for name in fields_of(SewerLoss):
        if fsum(getattr(loss, name) or 0 for loss in (leak, overflow, bypass) if loss) > 1:
            yield error("too_large", f"{'bypass' if bypass else 'overflow'}.{name}", message)


def unused(model: Schema, *names: str) -> Iterator[Finding]:
    message = Text(
        "{label}: this is not used with the other entries.", "{label}: 다른 입력 내용에 따라 쓰이지 않습니다."
    )
    for name in names:
        if getattr(model, name) is not None:
            yield note("not_used", name, message, label=label_of(model, name))


def coded(model: Schema, name: str, table: Lookup) -> Iterator[Finding]:
    """Yield an error unless the field names a row of the table."""
    if (written := getattr(model, name)) and coded_row(written, table) is None:
        yield error(f"unknown_{name}", name, join(": ", [label_of(model, name), unknown_value(written, table.rows)]))


def _herd(herd: Herd) -> Iterator[Finding]:
    if herd.regulation and herd.manure == ("treated" if herd.regulation == "unregulated" else "untreated"):
        message = Text(
            "The method has no ratios for this: a regulated farm treats its wastewater or makes fertiliser, and an "
            "unregulated one makes fertiliser or leaves it untreated.",
            "적용할 처리비가 없는 조합입니다. 허가·신고·간이 시설은 폐수처리나 자원화를, "
            "미규제 시설은 자원화나 무처리를 고르세요.",
        )
        yield error("conflicting_fields", "manure", message)


def operation_findings(
    source: Herd | Works | Ponds | Tip, *, own_effluent: bool, to_stream: bool, to_plant: bool
) -> Iterator[Finding]:
    """Yield the errors of missing or conflicting fields. `to_stream` means that some water goes there."""
    needs_standard = to_stream and not own_effluent
    if isinstance(source, Herd):
        yield from _herd(source)
    elif isinstance(source, Works):
        if source.strength_mg_l is None:
            yield from needs(source, "industry")
        if needs_standard:
            yield from needs(source, "zone")
        if needs_standard and source.zone == "none":
            message = Text(
                "A works that discharges to a stream has a standard. Choose its zone, or give its effluent.",
                "하천으로 직접 방류하는 시설에는 배출허용기준이 적용됩니다. 지역을 고르거나 방류수질을 입력하세요.",
            )
            yield error("conflicting_fields", "zone", message)
    elif isinstance(source, Tip):
        if needs_standard and source.limit_mg_l is None:
            message = Text(
                "Give the leachate standard, or the landfill's own effluent.",
                "침출수 배출허용기준이나 자체 방류수질을 입력하세요.",
            )
            yield error("missing", "limit_mg_l", message)
    else:
        if source.feed_kg_month is None:
            yield from needs(source, "farming", "pond_area_m2")
        else:
            yield from unused(source, "pond_area_m2")
        if own_effluent or to_plant:
            yield from needs(source, "drainage_m3d")
        if own_effluent:
            yield from unused(source, "removal")


def outflow_findings(source: Works | Tip, hauled_share: float) -> Iterator[Finding]:
    whole = source.wastewater_m3d if isinstance(source, Works) else source.leachate_m3d
    if (source.discharged_m3d or 0) > (left := whole * (1 - hauled_share)) * (1 + 1e-9):
        message = Text(
            "More water is discharged than the {left} m³/day that is generated and not hauled. Check both flows.",
            "방류량이 발생량에서 직접이송량을 뺀 {left} m³/일보다 많습니다. 두 유량을 확인하세요.",
        )
        yield warning("outflow_exceeds_generation", "discharged_m3d", message, left=figure(left))


def treatment_findings(treatment: AnyTreatment) -> Iterator[Finding]:
    """Yield the faults of a treatment itself, with paths relative to it."""
    if not (kind := treatment.kind):
        return
    if kind == "onsite_plant":
        yield from needs(treatment, "effluent_mg_l")
    elif treatment.effluent_mg_l is not None and (kind == "septic_tank" or isinstance(treatment, Treatment)):
        message = Text(
            "Only an on-site plant has an effluent of its own, so these figures are not used.",
            "자체 방류수질은 개인 오수처리시설에만 적용되므로 이 값은 쓰이지 않습니다.",
        )
        yield note("not_used", "effluent_mg_l", message)
    if kind == "direct" or (kind == "onsite_plant" and treatment.hauled_share == 0):
        yield from unused(treatment, "plant")
    else:
        yield from needs(treatment, "plant")
    if kind not in ("hauled", "onsite_plant"):
        yield from unused(treatment, "hauled_share")
    if kind in ("onsite_plant", "septic_tank") and isinstance(treatment, SharedTreatment):
        yield from unused(treatment, "exceedance")
    if plant := treatment.plant:
        yield from (finding.under("plant") for finding in loss_findings(plant.leak, plant.overflow, plant.bypass))
    if (promised := treatment.effluent_mg_l) and (legal := treatment.standard_mg_l):
        message = Text(
            "The {name} effluent of {promised} mg/L is above the legal standard of {legal}. Are they swapped?",
            "{name} 방류수질({promised} mg/L)이 법정 방류기준({legal} mg/L)보다 높습니다. 두 값을 확인하세요.",
        )
        for p, name in POLLUTANTS.items():
            if (most := getattr(legal, p)) is not None and (mg_l := getattr(promised, p) or 0) > most:
                figures = {"promised": figure(mg_l), "legal": figure(most)}
                yield warning("effluent_above_standard", f"effluent_mg_l.{p}", message, name=name, **figures)


def capacity_findings(treatment: AnyTreatment, flow_m3d: float) -> Iterator[Finding]:
    if (capacity_m3d := treatment.whole_capacity_m3d) is not None and flow_m3d > capacity_m3d * (1 + 1e-9):
        message = Text(
            "The capacity of {capacity} m³/day is below the {flow} m³/day that it takes. Raise it or the count.",
            "시설용량({capacity} m³/일)이 유입량({flow} m³/일)보다 작습니다. 용량이나 개소 수를 늘리세요.",
        )
        yield warning(
            "capacity_below_flow", "capacity_m3d", message, capacity=figure(capacity_m3d), flow=figure(flow_m3d)
        )


def _operation(source: Operation, outlet: Outlet, rulebook: Rulebook) -> Iterator[Finding]:
    hauled = stated(outlet.hauled_share, 1.0) if outlet.kind == "hauled" else 0.0
    let_out = hauled < 1 or bool(getattr(source, "discharged_m3d", None))
    yield from operation_findings(
        source,
        own_effluent=outlet.effluent_mg_l is not None,
        to_stream=outlet.kind in ("direct", "hauled") and let_out,
        to_plant=outlet.kind in ("public_sewer", "hauled"),
    )
    if isinstance(source, Works) and source.strength_mg_l is None:
        yield from coded(source, "industry", rulebook.sections["industry"].tables["strength"])
    if isinstance(source, Works | Tip):
        yield from outflow_findings(source, hauled)
    if outlet.kind and outlet is source.treatment:
        if source.kind == "livestock" and source.manure != "treated":
            yield from (finding.under("treatment") for finding in unused(outlet, "effluent_mg_l", "exceedance"))
        elif source.kind == "aquaculture" or outlet.effluent_mg_l is not None:
            yield from (finding.under("treatment") for finding in unused(outlet, "exceedance"))


def _named(source: Source, name: str, shared: Shared) -> Iterator[Finding]:
    fitting = tuple(SEWAGE_TREATMENTS) if isinstance(source, Sewage) else OUTLETS
    if name not in shared:
        none = Text(
            "{value} is not known, and this stage has no treatments. Add it there.",
            "알 수 없는 값입니다({value}). 이 단계에는 처리시설이 없으니 먼저 추가하세요.",
        )
        why = unknown_value(name, shared) if shared else none.format(value=shown(name))
        yield error("unknown_treatment", "treatment", join(": ", [label_of(source, "treatment"), why]))
    elif (kind := shared[name].kind) and kind not in fitting:
        message = Text(
            "{id} is of the kind ‘{kind}’, which this source cannot use. It can use: {kinds}.",
            "{id}의 처리 방법(‘{kind}’)은 이 오염원에 쓸 수 없습니다. 쓸 수 있는 방법: {kinds}.",
        )
        kinds = join(", ", [TREATMENTS[key] for key in fitting])
        yield error("treatment_does_not_fit", "treatment", message, id=shown(name), kind=TREATMENTS[kind], kinds=kinds)


def source_findings(source: Source, rulebook: Rulebook, shared: Shared | None = None) -> Iterator[Finding]:
    """Yield a source's faults. `treatment_findings` reports those of a shared treatment, once."""
    if isinstance(source, Operation):
        outlet = treatment_of(source, shared)
        yield from _operation(source, outlet if isinstance(outlet, Outlet) else _NO_OUTLET, rulebook)
    else:
        rules = rulebook.sections["sewage"]
        yield from _household(source, rules) if source.kind == "household" else _business(source, rules)
    if isinstance(source, Business) and source.no_sewage:
        return
    if isinstance(source.treatment, str):
        yield from _named(source, source.treatment, shared or {})
    elif source.treatment is None:
        yield from needs(source, "treatment")
    else:
        yield from (finding.under("treatment") for finding in treatment_findings(source.treatment))
