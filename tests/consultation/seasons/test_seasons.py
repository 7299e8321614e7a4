"""A project's load by month, at design flows and as delivered. The yearly loads are those of the worked case."""

import pytest

from consultation.calc.assess import review
from consultation.seasons.calc import FlowCoefficients, seasonal_loads
from loads.calc.pollutants import Load
from tests.office import ok, refusal
from tests.pages import cells_of, html
from tests.support import case, evaluate, example
from tests.watershed.rainfall.records import RATIOS, daily, flows
from tests.watershed.rainfall.test_studies import imported, sheets_of
from watershed.rainfall.calc.published import RIVERS

AFTER = case("apartments")["expected"]["after"]
POINT, NONPOINT = (AFTER[origin]["discharged"]["bod"] for origin in ("point", "nonpoint"))


def plan(basin="낙본L"):
    return {**example("apartments"), "basin": basin}


def seasons(api, path, **choice):
    return ok(api.get(path, **choice))["seasons"]


def test_published_values_serve_without_a_record(office):
    result = seasons(office.api("consultant"), f"projects/{office.draft(plan())}/draft/seasons/")
    (basin,) = result["basins"]
    assert basin["design_flows"]["q275"]["after"]["bod"] == pytest.approx(POINT + 0.16 * NONPOINT, rel=1e-5)
    assert basin["delivered"]["after"]["bod"] == pytest.approx(0.071 * (POINT + NONPOINT), rel=1e-5)
    assert basin["months"][7]["ratio"] == pytest.approx(2.853964)  # 0.1 + 0.9 × 365 / 31 × 368 / 1416
    assert [finding["code"] for finding in result["findings"]] == ["monthly_rain_assumed"]


def test_only_the_nonpoint_load_follows_the_ratio_and_the_working_agrees():
    assessment, river = review(example("train_and_sewer")).assessment, RIVERS["nakdong"]
    result = seasonal_loads(assessment, None, FlowCoefficients(river.name, river.ratios, river.source), Load(1, 1, 1))
    after = case("train_and_sewer")["expected"]["after"]
    point, nonpoint = (after[origin]["discharged"]["tp"] for origin in ("point", "nonpoint"))
    assert point > 0
    assert sum(basin.design_flows["q95"].after.tp for basin in result.basins) == pytest.approx(
        point + 1.13 * nonpoint, rel=1e-5
    )
    for step in (step for basin in result.basins for step in basin.steps):
        assert evaluate(step.substituted) == pytest.approx(step.value, rel=1e-5)


def test_each_party_uses_its_own_records_and_the_allocation_stays(office):
    project, api = office.allocated(plan()), office.api("reviewer")
    path = f"projects/{project}/revisions/1/"
    before = ok(api.get(path)), office.remaining()
    rain, flow = (
        imported(api, daily())["id"],
        imported(api, flows(lambda day: 9 if day.month == 7 else 1), "flow")["id"],
    )
    own = ok(api.post("coefficients/", {"name": "계수", "pairs": [{"rain": rain, "flow": flow}]}), 202)["id"]
    assert refusal(api.get(f"{path}seasons/", coefficients=own), 409) == ["not_calculated"]
    office.work("study")
    (basin,) = seasons(api, f"{path}seasons/", rain=rain, coefficients=own)["basins"]
    by_month = [POINT + ratio * NONPOINT for ratio in RATIOS]
    assert [month["after"]["bod"] for month in basin["months"]] == pytest.approx(by_month, rel=1e-5)
    # Eleven months share the lowest flow, and so their mean ratio.
    assert basin["design_flows"]["q185"]["ratio"] == pytest.approx((RATIOS[0] + 10 * 0.1) / 11)
    page = html(office.pages("reviewer").get(f"/projects/{project}/seasons/", {"rain": rain}))
    assert cells_of(page, "by-month-1")[6][:2] == ["Jul", "9.637"]
    assert sheets_of(ok(api.get(f"{path}seasons.xlsx", rain=rain)))[1][10][5] == pytest.approx(by_month[6], rel=1e-5)
    assert refusal(office.api("consultant").get(f"{path}seasons/", rain=rain), 400) == ["unknown_record"]
    assert refusal(api.get(f"{path}seasons/", rain=rain, year=2020), 400) == ["no_discharge_ratio"]
    assert (ok(api.get(path)), office.remaining()) == before


def test_what_is_not_published_is_said_and_not_made_up(office):
    api, path = office.api("consultant"), f"projects/{office.draft(plan())}/draft/seasons/"
    han = seasons(api, path, river="han")
    assert (list(han["basins"][0]["design_flows"]), han["basins"][0]["months"]) == (["q275", "q185"], [])
    assert [finding["code"] for finding in han["findings"]] == ["no_monthly_rain", "no_coefficient"]
    river = RIVERS["geum"]
    elsewhere = seasonal_loads(
        review(plan("금본A")).assessment, None, FlowCoefficients(river.name, river.ratios, river.source)
    )
    assert (elsewhere.basins[0].delivered, elsewhere.findings[0].code) == (None, "no_delivery_ratio")
    assert refusal(api.get(path, delivery_bod=0.5), 400) == ["missing", "missing"]
    delivered = seasons(api, path, delivery_bod=0.5, delivery_tn=0, delivery_tp=0)["basins"][0]["delivered"]
    assert (delivered["after"]["bod"], delivered["source"]) == (pytest.approx(0.5 * (POINT + NONPOINT), rel=1e-5), None)
    per_cent = seasons(api, path, delivery_bod=18, delivery_tn=1, delivery_tp=0.1)
    assert [finding["code"] for finding in per_cent["findings"]] == ["monthly_rain_assumed", "delivery_over_one"]
