"""Values that are hard to believe: each is a warning at its field, with what is at stake."""

import random
from copy import deepcopy
from fnmatch import fnmatch
from functools import reduce
from operator import getitem

import pytest

from consultation.calc.assess import review
from core.calc.findings import is_within
from core.calc.schema import fields_of
from facilities.calc.calculator import sample_input
from facilities.calc.registry import TYPE_KEYS, facility_type
from loads.calc.shipped import shipped_rulebook
from tests.office import ok
from tests.pages import cells_of, html
from tests.support import assessed, land, plan

RULEBOOK = shipped_rulebook("2022")
LOSS = {"flow": 0.005, "bod": 0.003, "tp": 0.003}
PLANT = {"name": "처리장", "effluent_mg_l": {"bod": 4, "tp": 0.2}, "leak": LOSS, "overflow": LOSS, "bypass": LOSS}
SEWER, DIRECT = {"kind": "public_sewer", "plant": PLANT}, {"kind": "direct"}
ONSITE = {"kind": "onsite_plant", "effluent_mg_l": {"bod": 10, "tp": 2}, "hauled_share": 0.5, "plant": PLANT}
HOMES = {"kind": "household", "urban": True, "water_use_l_person_day": 250}
SHOP = {"kind": "business", "use": "사무소", "floor_area_m2": 3000}
RAW, OWN = {"bod": 200, "tp": 6}, {**DIRECT, "effluent_mg_l": {"bod": 30, "tp": 3}}
PIGS = {"kind": "livestock", "species": "pig", "heads": 500, "regulation": "permitted", "manure": "treated"}
WORKS = {"kind": "industry", "wastewater_m3d": 100, "discharged_m3d": 80, "zone": "ga", "strength_mg_l": RAW}
TIP = {"kind": "landfill", "leachate_m3d": 50, "discharged_m3d": 40, "strength_mg_l": RAW}
SOURCES = [
    {**HOMES, "dwellings": 100, "people_per_dwelling": 2.5, "treatment": ONSITE},
    {**HOMES, "people": 500, "treatment": SEWER},
    {**HOMES, "people": 50, "treatment": {"kind": "septic_tank", "plant": PLANT}},
    {**SHOP, "floor_common_area_m2": 1000, "floor_exclusive_area_m2": 4000, "treatment": ONSITE},
    {**SHOP, "rate_l_day": 16, "rate_source": "고시", "treatment": SEWER},
    {"kind": "business", "floor_area_m2": 3000, "flow_m3d": 45, "strength_mg_l": RAW, "treatment": SEWER},
    {"kind": "business", "use": "군대숙소", "toilets": 20, "people_per_toilet": 10, "treatment": ONSITE},
    {**PIGS, "field_share": 0.8, "treatment": {**DIRECT, "exceedance": 1}},
    {**PIGS, "treatment": {"kind": "hauled", "hauled_share": 0.5, "plant": PLANT}},
    {**WORKS, "treatment": {**DIRECT, "exceedance": 1}},
    {**WORKS, "treatment": OWN},
    {**WORKS, "treatment": SEWER},
    {"kind": "aquaculture", "feed_kg_month": 900, "removal": {"bod": 0.0098, "tp": 0.0098}, "treatment": DIRECT},
    {"kind": "aquaculture", "farming": "raceway_trout", "pond_area_m2": 500, "drainage_m3d": 90, "treatment": OWN},
    {**TIP, "limit_mg_l": {"bod": 50, "tp": 8}, "treatment": DIRECT},
]
_SCALE = "It is the size of the project itself. A smaller one does discharge less, and the permit's papers state it."
HONEST = {
    **dict.fromkeys(["*.people", "*.dwellings", "*.floor_area_m2", "*.toilets", "*.people_per_toilet"], _SCALE),
    **dict.fromkeys(["*.heads", "*.feed_kg_month", "*.pond_area_m2", "*.drainage_m3d"], _SCALE),
    **dict.fromkeys(["*.floor_common_area_m2", "*.floor_exclusive_area_m2"], _SCALE),
    "*.hauled_share": "Any share can be hauled, and the reviewer sees it among the departures.",
    "*.first_flush_mm": "The guideline lets a tank keep the first flush, which then earns credit.",
}


def facility_plan(key):
    """The sample with its required size built, on factory land that it covers wholly."""
    raw, kind = sample_input(key, RULEBOOK), facility_type(key)
    area_m2, _ = raw.pop("catchment_m2"), raw.pop("category")
    facility = {
        "id": "F",
        **raw,
        "catchment": [land("공장용지", area_m2 * (1 if kind.bases and key != "rainwater_harvesting" else 0.8))],
    }
    whole = plan([land("임야", area_m2)], [land("공장용지", area_m2)], facilities=[facility])
    sizing, design = assessed(whole).facilities[0].sizing, facility["design"]
    needed = {"area_m2": "required_area_m2", "volume_m3": "tank_volume_m3", "count": "box_count"}.get(kind.built_size)
    if key == "soakaway":
        design["elements"][1]["length_m"] = sizing["required_length_m"]
    elif kind.bases and kind.built_size not in design:
        design[kind.built_size] = round(sizing[needed]) if needed == "box_count" else sizing[needed]
    for name, spec in fields_of(kind.design).items():  # so that the defaults are scaled too
        if name not in design and (default := RULEBOOK.facilities[key].constants.get(spec.ask.default)):
            design[name] = default.value
    return whole


def numbers_in(value, keys=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers_in(item, (*keys, key))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield keys


def path_of(keys):
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)[1:]


def changes(assessment):
    return [assessment.change.point[p] + assessment.change.nonpoint[p] for p in ("bod", "tp")]


def silent_falls(whole, part, seed):
    base, chance = changes(assessed(whole)), random.Random(seed)
    for keys in numbers_in(whole["after"][part], ("after", part)):
        for factor in (0.01, 100, 0.01 * chance.uniform(0.5, 1), 100 * chance.uniform(1, 2)):
            raw = deepcopy(whole)
            holder = reduce(getitem, keys[:-1], raw)
            scaled = holder[keys[-1]] * factor
            holder[keys[-1]] = round(scaled) if keys[-1] == "count" else scaled
            reviewed, path = review(raw), path_of(keys)
            if reviewed.assessment and any(
                new < 0.9 * old for new, old in zip(changes(reviewed.assessment), base, strict=True)
            ):
                found = [f.path for f in reviewed.findings if f.severity == "warning"]
                # A finding on the list of a soakaway's rows is at each of them.
                if not any(path == at or (at.endswith("elements") and is_within(path, at)) for at in found):
                    yield path, factor


@pytest.mark.parametrize("key", TYPE_KEYS)
def test_no_number_of_a_facility_lowers_the_allocation_in_silence(key):
    whole = facility_plan(key)
    assert assessed(whole).doubts == []
    assert [
        fall for fall in silent_falls(whole, "facilities", key) if not any(fnmatch(fall[0], p) for p in HONEST)
    ] == []


@pytest.mark.parametrize("number", range(len(SOURCES)))
def test_no_number_of_a_source_lowers_the_allocation_in_silence(number):
    whole = plan([land("대", 10_000)], sources=[{"id": "S", **SOURCES[number]}])
    assert assessed(whole).doubts == []
    assert [
        fall for fall in silent_falls(whole, "sources", number) if not any(fnmatch(fall[0], p) for p in HONEST)
    ] == []


def doubts(raw):
    return {doubt.path: doubt.at_stake_kg_day["bod"] for doubt in assessed(raw).doubts}


def test_another_category_is_doubted_only_where_it_lowers_the_allocation_and_is_no_known_pair():
    """One hectare. 임야 is 1.49, 대 10.28 and 공장용지 33.1 kg/km²/day."""
    before = [land("임야", 4000, assessed_as="대"), land("임야", 6000, assessed_as="대")]
    assert doubts(plan(before)) == {"before.land[0].assessed_as": pytest.approx(0.0879)}
    assert doubts(plan(after=[land("대", 10_000, assessed_as="공장용지")])) == {}
    assert doubts(plan(after=[land("도로", 10_000, assessed_as="잡종지")])) == {}


def test_what_was_there_before_is_doubted_when_it_is_too_high():
    raw = plan([land("대", 10_000)])
    dirty = {"id": "T", "kind": "onsite_plant", "effluent_mg_l": {"bod": 200, "tp": 2}, "hauled_share": 0}
    shop = {"kind": "business", "flow_m3d": 5, "strength_mg_l": RAW, "treatment": "T"}
    stated = {"treatments": [dirty], "sources": [{"id": "A", **shop}, {"id": "B", **shop}]}
    assert doubts({**raw, "after": raw["after"] | stated}) == {}
    # 10 m³ × (200 − 10) mg/L
    assert doubts({**raw, "before": raw["before"] | stated}) == {
        "before.treatments[0].effluent_mg_l.bod": pytest.approx(1.9)
    }


def test_most_of_a_built_up_category_as_green_is_doubted_for_the_part_beyond_half():
    green = {"id": "G", "type": "eco_area", "catchment": [land("대", 8000)], "design": {"surface": "natural_ground"}}
    assert doubts(plan(facilities=[green])) == {"after.facilities[0].catchment": pytest.approx(0.003 * (10.28 - 1.49))}


def test_a_ratio_for_a_per_cent_is_doubted_even_with_no_built_size():
    pond = {"id": "P", "type": "wet_pond", "catchment": [land("대", 8000)], "design_rain_mm": 30, "impervious_pct": 0.9}
    (doubt,) = assessed(plan(facilities=[pond], rulebook="2010")).doubts
    assert (doubt.at_stake_kg_day["bod"], "required size smaller" in doubt.message.en) == (0, True)


@pytest.mark.parametrize(("demand_m3d", "doubted"), [(1, True), (3, False)])
def test_more_water_cannot_be_used_than_is_asked_for(demand_m3d, doubted):
    """1,000 mm on 1,000 m² is 1,000 m³ a year."""
    design = {"use_ratio": 0.9, "demand_m3d": demand_m3d, "annual_rain_mm": 1000}
    tank = {"id": "T", "type": "rainwater_harvesting", "catchment": [land("대", 1000)], "design_rain_mm": 30}
    assert (
        list(doubts(plan(facilities=[{**tank, "design": design}])))
        == ["after.facilities[0].design.use_ratio"] * doubted
    )


def test_the_reviewer_sees_the_greatest_stake_first(office):
    """100 people at 20 L for 250 give 20.24 m³ less, at 10 mg/L. The land is 0.01 × (10.28 − 1.49)."""
    homes = {
        "id": "H",
        **HOMES,
        "people": 100,
        "water_use_l_person_day": 20,
        "treatment": {**ONSITE, "hauled_share": 0},
    }
    project = office.submitted(plan(after=[land("대", 10_000, assessed_as="임야")], sources=[homes]))
    listed = ok(office.api("reviewer").get(f"projects/{project}/revisions/1/checks/"))["departures"]
    stakes = [(row["path"], row["at_stake_kg_day"]["bod"]) for row in listed[:2]]
    assert stakes == [
        ("after.sources[0].water_use_l_person_day", pytest.approx(0.2024)),
        ("after.land[0].assessed_as", pytest.approx(0.0879)),
    ]
    rows = cells_of(html(office.pages("reviewer").get(f"/projects/{project}/")), "departures")
    assert [row[-2] for row in rows if len(row) == 7][:2] == ["0.202", "0.0879"]
