"""What is hard to believe about land and sources. Paths are relative to the stage."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import fsum

from core.calc.findings import join_path
from core.calc.numbers import as_entered
from core.calc.schema import Schema, fields_of
from core.calc.text import Text
from loads.calc.doubts import Doubt, Suspect, changed, doubt_of, out_of_range
from loads.calc.land import KM2_PER_M2, LandRow
from loads.calc.pollutants import ALLOCATED, Load, total
from loads.calc.rulebook import Rulebook, Rules
from loads.calc.source_loads import source_load
from loads.calc.sources import Business, Herd, Household, Ponds, Shared, Source, Tip, Works, treatment_of
from loads.calc.treatments import SEWAGE_TREATMENTS, AnyTreatment, SharedTreatment, plant_used
from loads.calc.working import stated

_M2_PER_HA = 1e4
_OTHER_CATEGORY = Text(
    "{area} m² of {own} is assessed as {other}, for which the land table gives no ground.",
    "{own} {area} m²에 {other} 원단위를 적용했으나, 지목별 원단위 표에는 그런 구분이 없습니다.",
)


def land_doubts(rows: Sequence[LandRow], sign: int, rulebook: Rulebook) -> Iterator[Doubt]:
    """Yield one doubt for each pair of categories. `sign` is 1 after the project and −1 before it."""
    allowed, pairs = rulebook.sections["plausibility"].tables["assessed_as"].rows, defaultdict(list)
    for position, row in enumerate(rows):
        if row.assessed_as not in (None, row.category) and not allowed.get(row.category, {}).get(row.assessed_as or ""):
            pairs[row.category, row.assessed_as or "", row.golf_or_ski].append(position)
    for (own, other, golf), positions in pairs.items():
        area_m2 = fsum(rows[position].area_m2 for position in positions)
        unit_loads = [rulebook.land.class_of(category, golf).unit_load_kg_km2_day for category in (own, other)]
        why = _OTHER_CATEGORY.format(area=as_entered(area_m2), own=own, other=other)
        label, entered = fields_of(LandRow)["assessed_as"].ask.label, f"{other} ({as_entered(area_m2)} m²)"
        suspect = Suspect("assessed_as", "assessed_as", label, entered, own, why, {})
        at_stake = (unit_loads[0] - unit_loads[1]) * (sign * area_m2 * KM2_PER_M2)
        yield from doubt_of(suspect, at_stake, f"land[{positions[0]}]")


def _strength(rules: Rules, kind: str, group: Schema | None, path: str) -> Iterator[Suspect]:
    for p in ALLOCATED if group else ():
        yield from out_of_range(rules, f"{kind}_{p}", getattr(group, p), join_path(path, p))


def _treatment(treatment: AnyTreatment, rules: Rules, path: str = "") -> Iterator[Suspect]:
    kind = "onsite" if treatment.kind == "onsite_plant" else "wastewater"
    yield from _strength(rules, kind, treatment.effluent_mg_l, join_path(path, "effluent_mg_l"))
    if treatment.kind not in SEWAGE_TREATMENTS or treatment.kind == "public_sewer":
        exceedance = getattr(treatment, "exceedance", None)
        yield from out_of_range(rules, "exceedance", exceedance, join_path(path, "exceedance"), default=1)
    if plant := plant_used(treatment):
        yield from _strength(rules, "plant", plant.effluent_mg_l, join_path(path, "plant.effluent_mg_l"))
        for name in ("leak", "overflow", "bypass"):
            if loss := getattr(plant, name):
                at = join_path(path, f"plant.{name}")
                yield from out_of_range(rules, "sewer_loss", loss.flow, f"{at}.flow")
                for p in ALLOCATED:
                    yield from out_of_range(rules, "loss_load_ratio", getattr(loss, p), f"{at}.{p}", per=loss.flow)


def _business(source: Business, site_m2: float, rules: Rules, sewage: Rules) -> Iterator[Suspect]:
    yield from _strength(rules, "sewage", source.strength_mg_l, "strength_mg_l")
    yield from out_of_range(rules, "floor_ratio", source.floor_area_m2, "floor_area_m2", per=site_m2)
    yield from out_of_range(rules, "people_per_ha", source.people, "people", per=site_m2 / _M2_PER_HA)
    if source.floor_area_m2:
        yield from out_of_range(rules, "flow_l_m2_day", source.flow_m3d, "flow_m3d", per=source.floor_area_m2 / 1000)
    by_head = source.people is not None or source.toilets is not None
    if listed := sewage.tables["use_by_person" if by_head else "use_by_area"].rows.get(source.use or ""):
        yield from out_of_range(rules, "rate_ratio", source.rate_l_day, "rate_l_day", per=listed["sewage_l_day"])


def _suspects(source: Source, shared: Shared, site_m2: float, rulebook: Rulebook) -> Iterator[Suspect]:
    rules, site_ha = rulebook.sections["plausibility"], site_m2 / _M2_PER_HA
    if isinstance(source, Household):
        for name in ("water_use_l_person_day", "people_per_dwelling"):
            yield from out_of_range(rules, name, getattr(source, name), name)
        yield from out_of_range(rules, "people_per_ha", source.people, "people", per=site_ha)
        if source.people_per_dwelling:
            per = site_ha / source.people_per_dwelling
            yield from out_of_range(rules, "people_per_ha", source.dwellings, "dwellings", per=per)
    elif isinstance(source, Business):
        yield from _business(source, site_m2, rules, rulebook.sections["sewage"])
    elif isinstance(source, Herd):
        yield from out_of_range(rules, "field_share", source.field_share, "field_share", default=1)
    elif isinstance(source, Ponds):
        for p in ALLOCATED if source.removal else ():
            yield from out_of_range(rules, "removal", getattr(source.removal, p), f"removal.{p}")
    if isinstance(source, Works | Tip):
        for kind, name in (("raw", "strength_mg_l"), ("wastewater", "limit_mg_l")):
            yield from _strength(rules, kind, getattr(source, name, None), name)
        outlet = treatment_of(source, shared)
        hauled = stated(outlet.hauled_share, 1.0) if outlet and outlet.kind == "hauled" else 0
        left_m3d = (source.wastewater_m3d if isinstance(source, Works) else source.leachate_m3d) * (1 - hauled)
        yield from out_of_range(rules, "discharged_ratio", source.discharged_m3d, "discharged_m3d", per=left_m3d)
    if not isinstance(source.treatment, str | None):
        yield from _treatment(source.treatment, rules, "treatment")


def source_doubts(
    sources: Sequence[Source], treatments: Sequence[SharedTreatment], site_m2: float, sign: int, rulebook: Rulebook
) -> Iterator[Doubt]:
    """For a stage with no errors. `sign` is 1 after the project and −1 before it."""
    shared = {treatment.id: treatment for treatment in treatments}

    def discharged(these: Sequence[Source], treated_by: Shared) -> Load:
        return total(source_load(source, "", rulebook, treated_by).discharged for source in these)

    for position, source in enumerate(sources):
        for suspect in _suspects(source, shared, site_m2, rulebook):
            more = discharged([changed(source, suspect.changes)], shared) - discharged([source], shared)
            yield from doubt_of(suspect, more * sign, f"sources[{position}]")
    for position, treatment in enumerate(treatments):
        for suspect in _treatment(treatment, rulebook.sections["plausibility"]):
            served = [source for source in sources if source.treatment == treatment.id]
            more = discharged(served, {treatment.id: changed(treatment, suspect.changes)}) - discharged(served, shared)
            yield from doubt_of(suspect, more * sign, f"treatments[{position}]")
