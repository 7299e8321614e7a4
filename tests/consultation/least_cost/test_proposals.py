"""Searches on a draft: the options that are built, the targets, and what becomes of a proposal."""

from decimal import Decimal

import pytest

from consultation.calc.assess import review
from consultation.least_cost.calc.brief import SiteBrief, SiteSurface, budget_cap
from consultation.least_cost.calc.costs import ITEMS, UnitCostTable, shipped_costs
from consultation.least_cost.calc.options import OptionBuilder
from consultation.least_cost.calc.problem import Cap
from consultation.least_cost.calc.proposing import propose
from loads.calc.rounding import Rounder
from loads.calc.shipped import shipped_rulebook
from tests.office import ok, refusal
from tests.pages import cells_of, grids_of, html, text_of, type_in
from tests.support import assert_working_holds, assessed, land, plan

ROOF = {"name": "지붕", "surface": "roof", "category": "대", "area_m2": 4000}
PARK = {"name": "<b>주차장</b>", "surface": "car_park", "category": "대", "area_m2": 3000}
QUICK = {"surfaces": [ROOF, PARK], "least_rain_mm": 30, "most_rain_mm": 30}
GARDENS = {
    "years": 10,
    "discount_pct": 0,
    "rows": [{"item": "rain_garden", "build_krw_unit": 1000, "upkeep_krw_unit_year": 10}],
}


def built(surface, **brief):
    builder = OptionBuilder(SiteBrief(**brief), shipped_costs(), "낙본L", shipped_rulebook("2022"))
    builder.add(SiteSurface(**surface), "LC-1")
    return builder


def searched(office, project, **brief):
    api = office.api("consultant")
    path = f"projects/{project}/searches/"
    path += f"{ok(api.post(path, {**QUICK, **brief}), 202)['id']}/"
    office.work("site_search")
    return path, ok(api.get(path))


def test_every_type_is_offered_somewhere_and_as_built_passes_assess_without_a_warning():
    known = {"soil_texture": "sandy_loam", "groundwater_depth_m": 6, "least_rain_mm": 30, "most_rain_mm": 30}
    surfaces = (ROOF, PARK, {**PARK, "surface": "road", "area_m2": 10_000})
    offers = [offer for surface in surfaces for offer in built(surface, allow_chemical=True, **known).offers]
    by_item = {one.item: (one, cost) for offer in offers for one, cost in offer.built}
    assert set(by_item) == set(ITEMS) - {"forebay", "settling_chamber"}
    for one, cost in by_item.values():
        result = assessed(plan(facilities=[one.raw]))
        assert [f.code for f in result.findings if f.severity != "note" or f.code == "unsized"] == [], one.item
        assert result.facilities[0].reduced == one.result.reduced
        assert_working_holds([cost, shipped_costs().upkeep_factor()])


@pytest.mark.parametrize(
    ("site", "why"),
    [
        ({}, "soil is not given"),
        ({"soil_texture": "clay"}, "0.5"),
        ({"infiltration_mm_h": 30, "groundwater_depth_m": 1}, "1.2"),
    ],
)
def test_infiltration_needs_a_known_and_fit_site(site, why):
    builder = built(PARK, **site, least_rain_mm=30, most_rain_mm=30)
    assert not {"soakaway", "porous_pavement", "infiltration_trench"} & {
        offer.candidate.facility.type for offer in builder.offers
    }
    assert why in next(left.why.en for left in builder.left_out if left.type_name.ko == "침투도랑")


@pytest.mark.parametrize(("aim", "start", "needed"), [("typed", 0.8497, False), ("budget", 0.85, True)])
def test_only_a_typed_target_ignores_stepwise_rounding(aim, start, needed):
    """0.859 − 0.0093, and by rows 0.859 − 0.009."""
    whole, rulebook, _ = review(plan(rulebook="2010", rounding="stepwise")).passed()
    brief, costs = SiteBrief.model_validate({**QUICK, "aim": aim}), UnitCostTable.model_validate(GARDENS)
    outcome = propose(whole, rulebook, brief, [Cap(None, "bod", 0.8498)], costs)
    assert (outcome.targets[0].start_kg_day, bool(outcome.answer.facilities)) == (pytest.approx(start), needed)


def test_a_proposal_by_hand():
    """WQv = 0.03 × 2,250 × 0.95 = 64.125 m³, on 0.25 × 0.5 + 0.15 m: 233.2 m², at 1,000 + 10 × 10 KRW.

    At 30 mm F is 0.7646, so 2,250 m² earn 0.1933 × 0.7646 × 0.54 = 0.0798 kg a day, and 1,500 m² too little.
    """
    whole, rulebook, _ = review(plan(rulebook="2010")).passed()
    brief, costs = SiteBrief.model_validate(QUICK), UnitCostTable.model_validate(GARDENS)
    best = propose(whole, rulebook, brief, [Cap(None, "bod", 0.8497 - 0.07)], costs).answer
    (garden,) = best.facilities
    assert (garden.catchment_m2, garden.size, best.cost_krw) == (2250, 233.2, 256_520)
    assert best.footprint_m2 == pytest.approx(233.2)
    assert best.cost_krw_per_kg["bod"] == pytest.approx(256_520 / (0.0798 * 3650), rel=1e-3)
    assert not garden.cost_made_up
    late = propose(whole, rulebook, brief.model_copy(update={"time_limit_s": 1e-9}), [Cap(None, "bod", 0.8)], costs)
    assert (late.status, late.findings[0].code) == ("time_limit", "time_limit")


@pytest.mark.parametrize(
    ("room", "fits", "over"), [(1.5, "1.50", "1.51"), (0.107, "0.10", "0.11"), (0.01, "0.00", "0.02")]
)
def test_the_budgets_cap_is_the_last_change_whose_allocation_fits(room, fits, over):
    rounder = Rounder("final", shipped_rulebook("2022"))
    most = budget_cap("낙본L", "bod", room, rounder).most_kg_day
    assert [rounder.allocation(change, "bod") for change in (most, most + 2e-8)] == [Decimal(fits), Decimal(over)]


@pytest.mark.parametrize("rounding", ["final", "stepwise"])
def test_each_proposal_becomes_an_alternative_that_does_what_it_says(office, rounding):
    own = {"id": "LC-1", "type": "wetland", "design_rain_mm": 30, "catchment": [land("대", 3000)]}
    project, api = office.draft(plan(facilities=[own], rulebook="2010", rounding=rounding)), office.api("consultant")
    ok(office.set_budget("0.55"))
    ok(office.set_budget("0.013", pollutant="tp"))
    path, search = searched(office, project, soil_texture="sandy_loam", free_area_m2=150)
    proposals = search["result"]["proposals"]
    assert (search["result"]["status"], search["findings"], proposals[0]["role"]) == ("optimal", [], "cheapest")
    assert {proposal["role"] for proposal in proposals} == {"cheapest", "other_types", "curve"}
    assert "25.9 mm/h" in str(proposals[0]["assumptions"])
    assert "groundwater and rock are assumed" in str(proposals[0]["assumptions"])
    for proposal in {(one["role"], one["meets_target"]): one for one in proposals}.values():
        made = ok(api.post(f"{path}proposals/{proposal['number']}/alternative/"), 201)["id"]
        draft = ok(api.get(f"projects/{made}/draft/"))
        assert draft["plan"]["after"]["facilities"][0] == own
        assert draft["result"]["change"]["nonpoint"] == proposal["change"]
        assert [finding for finding in draft["findings"] if finding["severity"] != "note"] == []
        assert all(budget["fits"] for budget in draft["budgets"]) == proposal["meets_target"]
        assert proposal["footprint_m2"] <= 150
        assert not proposal["meets_target"] or proposal["cost_krw"] >= proposals[0]["cost_krw"]
    assert ok(api.get(f"projects/{project}/draft/"))["plan"]["after"]["facilities"] == [own]


def test_an_amendment_may_keep_what_it_holds(office):
    ok(office.set_budget("0.85"))
    project = office.agreed(plan(rulebook="2010"))
    office.step(project, "consultant", "amend")
    result = searched(office, project)[1]["result"]
    assert result["targets"][0]["most_kg_day"] == pytest.approx(0.855)
    assert (result["status"], result["proposals"][0]["facilities"]) == ("optimal", [])


def test_an_impossible_target_gives_the_best_reachable(office):
    ok(office.api("consultant").put("unit-costs/", GARDENS))
    path, search = searched(office, project := office.draft(plan(rulebook="2010")), aim="no_increase")
    result = search["result"]
    assert (result["status"], result["proposals"][0]["role"]) == ("infeasible", "closest")
    # Only the car park takes a rain garden.
    assert result["targets"][0]["least_kg_day"] == pytest.approx(0.8497 - 0.2577 * 0.7646 * 0.54, rel=1e-4)
    page = html(office.pages("consultant").get(f"/projects/{project}/draft/least-cost/{search['id']}/"))
    assert cells_of(page, "targets")[0] == ["낙본L", "BOD", "0.8497", "0.0000", "0.7433", "0.7433"]
    assert "<b>주차장" not in page
    assert "made_up_costs" not in page
    assert office.api("consultant").post(f"{path}proposals/99/alternative/").status_code == 404


def test_a_result_says_what_has_changed_since(office):
    project, api = office.draft(plan(rulebook="2010")), office.api("consultant")
    path, _ = searched(office, project, surfaces=[{**ROOF, "area_m2": 1}])
    ok(api.put(f"projects/{project}/draft/", {"plan": plan(rulebook="2014")}))
    ok(api.put("unit-costs/", GARDENS))
    ok(office.set_budget("0.5"))
    assert [f["code"] for f in ok(api.get(path))["findings"]] == ["draft_changed", "costs_changed", "budget_changed"]


def test_facilities_cannot_mend_a_point_budget(office):
    ok(office.set_budget("0", source="point"))
    project = office.draft("offices_final")
    search = searched(office, project, surfaces=[{**ROOF, "area_m2": 1}], keep_existing=False)[1]
    assert "point_over_budget" in [finding["code"] for finding in search["findings"]]


def test_a_faulty_brief_is_refused_and_a_search_can_be_cancelled(office):
    api, project = office.api("consultant"), office.draft(plan())
    path = f"projects/{project}/searches/"
    brief = {"aim": "typed", "most_rain_mm": 5, "surfaces": [ROOF, {**ROOF, "area_m2": 6001}]}
    assert refusal(api.post(path, brief), 400) == ["missing", "too_small", "repeated_id", "catchment_exceeds_land"]
    assert refusal(api.post(path, {"target": {"bod": 1}}), 400) == ["conflicting_fields"]
    green = {"id": "G", "type": "eco_area", "catchment": [land("전", 10_000)], "design": {"surface": "natural_ground"}}
    fields = office.draft(plan(after=[land("전", 10_000)], facilities=[green]))
    assert refusal(api.post(f"projects/{fields}/searches/"), 400) == ["no_surfaces"]
    broken = office.draft(plan(after=[land("대", 5)]), allow_errors=True)
    assert refusal(api.post(f"projects/{broken}/searches/"), 409) == ["draft_has_errors"]
    search = ok(api.post(path), 202)
    ok(api.post(f"jobs/{search['job']['id']}/cancel/"))
    office.work()
    assert ok(api.get(f"{path}{search['id']}/"))["result"] is None
    ok(api.delete(f"projects/{project}/"), 204)


def test_the_form_offers_assumed_surfaces_and_keeps_what_was_typed(office):
    url = f"/projects/{office.draft(plan())}/draft/least-cost/"
    page = html(office.pages("consultant").post(url, {"assume": "", "free_area_m2": "123"}))
    assert [row["area_m2"] for row in grids_of(page)["surfaces"]["rows"]] == ["5000", "2500", "1000", "1500"]
    assert 'value="123"' in page


def test_each_firm_keeps_its_own_unit_costs(office):
    pages, api = office.pages("consultant"), office.api("colleague")
    assert "These rows are made up" in text_of(html(pages.get("/unit-costs/")))
    opened = ok(api.get("unit-costs/"))
    assert type_in(pages, "/unit-costs/", GARDENS).status_code == 302
    assert ok(api.get("unit-costs/"))["made_up"] == []
    assert ok(office.api("consultant2").get("unit-costs/")) == opened
    assert refusal(api.put("unit-costs/", {**GARDENS, "version": opened["version"]}), 409) == ["edit_conflict"]
    assert refusal(api.put("unit-costs/", {**GARDENS, "rows": GARDENS["rows"] * 2}), 400) == ["repeated_id"]
    ok(api.delete("unit-costs/"), 204)
    assert sorted(ok(api.get("unit-costs/"))["made_up"]) == sorted(ITEMS)
