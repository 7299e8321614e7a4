"""What an engineer expects of a proposal."""

import pytest

from consultation.calc.assess import review
from consultation.least_cost import layout
from consultation.least_cost.calc.brief import SiteBrief
from consultation.least_cost.calc.costs import UnitCostTable, shipped_costs
from consultation.least_cost.calc.problem import Cap
from consultation.least_cost.calc.proposing import propose
from tests.consultation.least_cost.test_proposals import PARK, ROOF, built, searched
from tests.office import ok
from tests.support import assessed, example, land, plan

PARTS = {"forebay_share", "outlet_pool_share", "settling_area", "settling_share", "storage_share", "stay"}
PARTS |= {"impervious_approach", "pervious_approach"}
AT_30 = {"least_rain_mm": 30, "most_rain_mm": 30}


def priced(*items):
    return UnitCostTable(years=1, discount_pct=0, rows=[{"item": item, "build_krw_unit": 1000} for item in items])


def outcome_of(raw, most_kg_day, costs=None, **brief):
    whole, rulebook, _ = review(raw).passed()
    caps = [Cap(None, p, most) for p, most in zip(("bod", "tp"), most_kg_day, strict=False)]
    return propose(whole, rulebook, SiteBrief.model_validate(brief), caps, costs or shipped_costs())


def taken_over(raw, proposal, keep):
    kept = raw["after"]["facilities"] if keep else []
    facilities = {one["id"]: one for one in (*kept, *(one.facility for one in proposal.facilities))}
    return assessed({**raw, "after": {**raw["after"], "facilities": list(facilities.values())}})


def assert_can_be_built(facility):
    assert [check.id for check in facility.checks if check.status == "failed"] == [], facility.type
    assert [check.id for check in facility.checks if check.status == "not_checked" and check.id in PARTS] == []


@pytest.mark.long
@pytest.mark.parametrize("keep", [True, False])
def test_the_golf_extension_needs_no_increase_and_no_chemicals(keep):
    raw = example("golf_extension")
    outcome = outcome_of(raw, (0, 0), keep_existing=keep, least_rain_mm=20, most_rain_mm=21, time_limit_s=600)
    assert outcome.status == "optimal"
    for proposal in outcome.proposals:
        result, ids = taken_over(raw, proposal, keep), {one.facility["id"] for one in proposal.facilities}
        assert result.doubts == [] and result.change.nonpoint.bod == pytest.approx(proposal.change.bod)
        for facility in (one for one in result.facilities if one.stage == "after" and one.id in ids):
            assert facility.type != "coagulation"
            assert_can_be_built(facility)
    assert set(taken_over(raw, outcome.answer, keep).allocation[raw["basin"]]["nonpoint"].values()) == {0}
    assert [(one.facility["id"], one.enlarges) for one in outcome.answer.facilities if one.enlarges] == [
        ("pond", True)
    ] * keep


def test_every_offer_has_its_parts_checked():
    surfaces = (ROOF, PARK, {**PARK, "surface": "open_land", "area_m2": 9000})
    for offer in (o for surface in surfaces for o in built(surface, soil_texture="sandy_loam", **AT_30).offers):
        assert_can_be_built(offer.candidate.result)
        design, area_m2 = offer.candidate.facility.design, offer.candidate.result.catchment_m2
        if offer.candidate.facility.type == "porous_pavement":
            assert area_m2 <= 3 * design.area_m2
        if offer.candidate.facility.type == "filter_strip":
            assert area_m2 / design.width_m <= (22.5 if design.impervious_approach_m else 45)


def test_a_forebay_is_in_the_design_the_footprint_and_the_price():
    """WQv = 0.03 × 3,000 × 0.95 = 85.5 m³: 142.5 m² at 0.6 m, and a forebay of 21.4 m³ that is 1.2 m deep."""
    costs, brief = priced("infiltration_basin", "forebay"), {"surfaces": [PARK], "infiltration_mm_h": 25, **AT_30}
    (basin,) = outcome_of(plan(), (-1,), costs, **brief).answer.facilities
    assert (basin.size, basin.facility["design"]["forebay_m3"], basin.cost.value) == (142.5, 21.4, 163_900)
    assert basin.footprint_m2 == pytest.approx(142.5 + 21.4 / 1.2)


def test_one_facility_serves_several_surfaces_and_no_surface_is_used_twice():
    costs = UnitCostTable(
        years=1, discount_pct=0, rows=[{"item": "underground_tank", "fixed_krw": 1e6, "build_krw_unit": 1}]
    )
    # 0.0879 less 0.007 × 10.28 × 0.7646 × 0.25 is 0.0741
    answer = outcome_of(plan(), (0.0745,), costs, surfaces=[ROOF, PARK], **AT_30).answer
    assert [one.catchment_m2 for one in answer.facilities] == [7000]
    outcome = outcome_of(plan(), (-1,), costs, surfaces=[ROOF, PARK], **AT_30)
    assert all(sum(one.catchment_m2 for one in proposal.facilities) <= 7000 for proposal in outcome.proposals)
    (table,) = layout.targets_table(outcome, "typed")[1:]
    assert (outcome.status, [row.cells[0] for row in table.rows]) == (
        "infeasible",
        ["지붕", PARK["name"], "전체 집수면"],
    )


def test_an_enlarged_facility_is_priced_for_what_it_adds_and_replaces_the_old_one(office):
    """From 10 mm to 30 on one hectare at Rv = 1 is from 100 m³ to 300."""
    tank = {"id": "T", "type": "underground_tank", "catchment": [land("대", 10_000)], "design_rain_mm": 10}
    (larger,) = outcome_of(plan(facilities=[tank]), (-1,), priced("underground_tank"), **AT_30).answer.facilities
    assert (larger.enlarges, larger.size, larger.cost.value) == (True, 300, 200_000)
    project = office.draft(plan(facilities=[tank]))
    path, _ = searched(office, project, aim="no_increase", surfaces=[])
    made = ok(office.api("consultant").post(f"{path}proposals/1/alternative/"), 201)["id"]
    (stored,) = ok(office.api("consultant").get(f"projects/{made}/draft/"))["plan"]["after"]["facilities"]
    assert (stored["id"], stored["design"]["volume_m3"]) == ("T", 300)


def test_a_search_without_the_drafts_facilities_is_never_worse_than_the_draft():
    raw = example("factory")
    now = assessed(raw).change.nonpoint.bod
    outcome = outcome_of(raw, (now + 1e-9,), priced("screen"), keep_existing=False, **AT_30)
    assert outcome.status == "optimal" and taken_over(raw, outcome.answer, False).change.nonpoint.bod == pytest.approx(
        now
    )


def test_chemical_treatment_is_offered_only_on_request():
    for asked in (False, True):
        types = {offer.candidate.facility.type for offer in built(PARK, allow_chemical=asked, **AT_30).offers}
        assert ("coagulation" in types) == asked
