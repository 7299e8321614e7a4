"""Where a plan uses its own value in place of one that the rulebook or the office's register offers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import fsum

from consultation.calc.overview import Overview
from consultation.calc.plan import StageName
from consultation.reports.calc.dossier import Dossier
from core.calc.findings import join_path
from core.calc.numbers import as_entered, figure
from core.calc.references import OWN_METHOD, cite
from core.calc.schema import Schema, fields_of
from core.calc.text import Text, Words, join
from loads.calc.categories import SPORTS_GROUND
from loads.calc.land import LandRow
from loads.calc.passage import DISCHARGE, source_constants
from loads.calc.pollutants import Pollutant
from loads.calc.rulebook import Constant, Rulebook, Rules
from loads.calc.shipped import DEFAULT_RULEBOOK
from loads.calc.sources import Business, Operation, Source, Works
from loads.calc.treatments import AnyTreatment, Outlet, Plant, Treatment, plant_used

_REGISTER = Text("The office's register of plants", "시·군 처리시설 대장")
_NOTHING = "–"


@dataclass(frozen=True, slots=True)
class Departure:
    path: str
    label: Text
    entered: Text
    default: Text
    source: Text
    at_stake_kg_day: dict[Pollutant, float] | None = None
    """For a value that is hard to believe: by how much it lowers the load."""


def _departure(path: str, label: Words, entered: Words, default: Words, source: Words = "") -> Departure:
    said = [join("", [words or _NOTHING]) for words in (label, entered, default, source)]
    return Departure(path, said[0], said[1], said[2], said[3])


def _figures(group: Schema | None) -> str:
    return " / ".join(_NOTHING if value is None else as_entered(value) for _, value in group) if group else _NOTHING


def _from_constants(item: Schema | None, constants: Mapping[str, Constant], path: str) -> Iterator[Departure]:
    for name, spec in fields_of(type(item)).items() if item else ():
        value, at = getattr(item, name), join_path(path, name)
        if spec.kind == "group" and not isinstance(value, str):
            yield from _from_constants(value, constants, at)
        elif spec.kind == "rows":
            for index, row in enumerate(value or ()):
                yield from _from_constants(row, constants, f"{at}[{index}]")
        elif (constant := constants.get(spec.ask.default)) and value not in (None, constant.value):
            label = join(" ", [spec.ask.label, f"({spec.ask.unit})" if spec.ask.unit else ""])
            yield _departure(at, label, as_entered(value), figure(constant.value), cite(constant.source))


def _assessed_otherwise(rows: list[LandRow], path: str) -> Iterator[Departure]:
    label = fields_of(LandRow)["assessed_as"].ask.label
    for index, row in enumerate(rows):
        if row.assessed_as not in (None, row.category):
            entered = f"{row.assessed_as} ({as_entered(row.area_m2)} m²)"
            yield _departure(f"{path}[{index}].assessed_as", label, entered, row.category)
        if row.golf_or_ski and (row.assessed_as or row.category) == SPORTS_GROUND:
            ticked = Text("yes ({area} m²)", "예({area} m²)").format(area=as_entered(row.area_m2))
            golf = fields_of(LandRow)["golf_or_ski"].ask.label
            yield _departure(f"{path}[{index}].golf_or_ski", golf, ticked, Text("no", "아니오"))


def _onsite(
    treatment: AnyTreatment, flow_m3d: float, overview: Overview, rules: Rules, path: str
) -> Iterator[Departure]:
    if treatment.kind != "onsite_plant" or treatment.effluent_mg_l is None:
        return
    table, small = rules.tables["onsite_effluent"], "small_waterside" if overview.waterside_zone else "small"
    offered = table.rows["large" if flow_m3d >= rules["large_onsite_plant_m3d"] else small]
    if any(mg_l not in (None, offered[name]) for name, mg_l in treatment.effluent_mg_l):
        label = join(" ", [fields_of(Treatment)["effluent_mg_l"].ask.label, "(mg/L)"])
        default = Text("{mg_l}, for a plant of {flow} m³/day", "{mg_l}(1개소 {flow} m³/일 기준)").format(
            mg_l=" / ".join(map(figure, offered.values())), flow=figure(flow_m3d)
        )
        yield _departure(f"{path}.effluent_mg_l", label, _figures(treatment.effluent_mg_l), default, cite(table.source))


def _plant(plant: Plant, site_basin: str, register: Mapping[str, Plant], path: str) -> Iterator[Departure]:
    specs, listed = fields_of(Plant), register.get(plant.name or "")
    if listed is None:
        entered = f"{plant.name or _NOTHING} ({_figures(plant.effluent_mg_l)} mg/L)"
        yield _departure(path, specs["name"].ask.label, entered, Text("not in the register", "대장에 없음"), _REGISTER)
        return
    if (basin := plant.basin or site_basin) != listed.basin:
        yield _departure(f"{path}.basin", specs["basin"].ask.label, basin, listed.basin or "", _REGISTER)
    for name in ("effluent_mg_l", "leak", "overflow", "bypass"):
        if (entered := _figures(getattr(plant, name))) != (default := _figures(getattr(listed, name))):
            yield _departure(f"{path}.{name}", specs[name].ask.label, entered, default, _REGISTER)


def _own_flow(source: Source, rules: Rules, path: str) -> Iterator[Departure]:
    if isinstance(source, Business) and source.flow_m3d is not None:
        entered = f"{as_entered(source.flow_m3d)} m³/d, {_figures(source.strength_mg_l)} mg/L"
        label, table = fields_of(Business)["flow_m3d"].ask.label, rules.tables["use_by_area"]
        yield _departure(
            f"{path}.flow_m3d", label, entered, Text("by building use", "건축물 용도별 값"), cite(table.source)
        )


def _own_rate(source: Source, rules: Rules, path: str) -> Iterator[Departure]:
    if isinstance(source, Business) and source.rate_l_day is not None:
        table = rules.tables["use_by_area" if source.use in rules.tables["use_by_area"].rows else "use_by_person"]
        usual = f"{figure(table.rows[source.use]['sewage_l_day'])} L/d" if source.use in table.rows else ""
        entered = f"{as_entered(source.rate_l_day)} L/d ({source.rate_source})"
        yield _departure(
            f"{path}.rate_l_day", fields_of(Business)["rate_l_day"].ask.label, entered, usual, cite(table.source)
        )


def _operation(source: Operation, rulebook: Rulebook, path: str) -> Iterator[Departure]:
    yield from _from_constants(source, source_constants(rulebook), path)
    own: dict[str, tuple[Schema | None, Text]] = {
        "strength_mg_l": (
            source if isinstance(source, Works) else None,
            Text("by type of industry", "업종별 표준농도"),
        ),
        "removal": (source, Text("no removal", "삭감 없음")),
        "discharged_m3d": (source, Text("all that is not hauled", "직접이송분을 뺀 전량")),
    }
    yield from _own_values(own, path)


def _own_values(own: Mapping[str, tuple[Schema | None, Text]], path: str) -> Iterator[Departure]:
    """`own` has, by field, what holds it and what applies without it."""
    for name, (holder, usual) in own.items():
        if holder is not None and (value := getattr(holder, name, None)) is not None:
            entered = _figures(value) if isinstance(value, Schema) else f"{as_entered(value)} m³/d"
            label = join(" ", [fields_of(type(holder))[name].ask.label, "(mg/L)" if name.endswith("mg_l") else ""])
            yield _departure(f"{path}.{name}", label, entered, usual, cite(DISCHARGE))


def _treatment(
    treatment: AnyTreatment,
    flow_m3d: float,
    basin: str,
    dossier: Dossier,
    rulebook: Rulebook,
    register: Mapping[str, Plant],
    path: str,
) -> Iterator[Departure]:
    if treatment.kind == "onsite_plant":
        each_m3d = flow_m3d / (treatment.count or 1)
        yield from _onsite(treatment, each_m3d, dossier.overview, rulebook.sections["sewage"], path)
        if treatment.hauled_share not in (None, 1):
            label = fields_of(Treatment)["hauled_share"].ask.label
            yield _departure(f"{path}.hauled_share", label, figure(treatment.hauled_share or 0), "1")
    elif not isinstance(treatment, Treatment):
        yield from _own_values({"effluent_mg_l": (treatment, Text("the effluent standard", "방류수 기준 농도"))}, path)
    if plant := plant_used(treatment):
        yield from _plant(plant, basin, register, f"{path}.plant")


def _sources(
    name: StageName, dossier: Dossier, rulebook: Rulebook, register: Mapping[str, Plant]
) -> Iterator[Departure]:
    stage, result, basin = dossier.plan.stages[name], dossier.assessment.stages[name], dossier.plan.basin
    flows = {source.id: source.flow_m3d for source in result.sources}
    for index, shared in enumerate(stage.treatments):
        if taken := [group.flow_m3d for group in result.treatments if group.id == shared.id]:
            path = f"{name}.treatments[{index}]"
            yield from _from_constants(shared, source_constants(rulebook), path)
            yield from _treatment(shared, fsum(taken), basin, dossier, rulebook, register, path)
    # Sources with a treatment of their own do not say which of them share a plant. Those of one effluent are taken to.
    treated_m3d: defaultdict[object, float] = defaultdict(float)
    for source in stage.sources:
        if isinstance(source.treatment, Treatment):
            treated_m3d[source.treatment.effluent_mg_l] += flows[source.id]
    for index, source in enumerate(stage.sources):
        path = f"{name}.sources[{index}]"
        if isinstance(source, Operation):
            yield from _operation(source, rulebook, path)
        yield from _own_flow(source, rulebook.sections["sewage"], path)
        yield from _own_rate(source, rulebook.sections["sewage"], path)
        if isinstance(own := source.treatment, Treatment | Outlet):
            flow_m3d = flows[source.id] if own.capacity_m3d else treated_m3d[own.effluent_mg_l]
            yield from _treatment(
                own, flow_m3d, source.basin or basin, dossier, rulebook, register, f"{path}.treatment"
            )


def departures(dossier: Dossier, rulebook: Rulebook, register: Mapping[str, Plant]) -> list[Departure]:
    plan, found = dossier.plan, list[Departure]()
    if plan.rulebook != DEFAULT_RULEBOOK:
        found.append(_departure("rulebook", Text("Rulebook", "산정기준"), plan.rulebook, DEFAULT_RULEBOOK))
    for name, stage in plan.stages.items():
        found += _assessed_otherwise(stage.land, f"{name}.land")
        found += _sources(name, dossier, rulebook, register)
        for index, facility in enumerate(stage.facilities):
            path = f"{name}.facilities[{index}]"
            if facility.runoff_coefficient is not None:
                label, usual = (
                    Text("Runoff coefficient Rv", "체적유출계수 Rv"),
                    Text("from imperviousness", "불투수율로 산정"),
                )
                found.append(
                    _departure(f"{path}.runoff_coefficient", label, figure(facility.runoff_coefficient), usual)
                )
            found += _from_constants(facility.design, rulebook.facilities[facility.type].constants, f"{path}.design")
    found += _from_constants(plan.sediment, rulebook.sections["sediment"].constants, "sediment")
    source, doubts = cite(OWN_METHOD.at()), dossier.assessment.doubts
    ranked = [Departure(d.path, d.label, d.entered, d.usual, source, d.at_stake_kg_day) for d in doubts]
    doubted = {doubt.path for doubt in doubts}
    return ranked + [departure for departure in found if departure.path not in doubted]
