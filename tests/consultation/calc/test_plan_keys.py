"""The threshold, the earlier allocation and the parcel schedule of a plan."""

import pytest

from consultation.calc.assess import review
from consultation.least_cost.calc.brief import Cap, budget_cap
from consultation.projects.calc.lots import lots_of
from loads.calc.rounding import THRESHOLDS, Rounder
from loads.calc.shipped import shipped_rulebook
from tests.support import assessed, found, hectares, land, plan


@pytest.mark.parametrize(
    ("change", "after_rounding", "before_rounding", "none"),
    [
        (-0.3, "0.00", "0.00", "0.00"),
        (0.004, "0.00", "0.00", "0.00"),
        (0.008, "0.00", "0.00", "0.01"),
        (0.016, "0.02", "0.00", "0.02"),
        (0.02, "0.02", "0.02", "0.02"),
        (0.145, "0.15", "0.15", "0.15"),
    ],
)
def test_the_three_thresholds(change, after_rounding, before_rounding, none):
    raw = hectares(abs(change) / 0.0879)
    if change < 0:
        raw["before"], raw["after"] = {"land": raw["after"]["land"]}, raw["before"]
    allocations = [assessed({**raw, "threshold": rule}).as_json()["allocation"] for rule in THRESHOLDS]
    assert [a["낙본L"]["nonpoint"]["bod"] for a in allocations] == [after_rounding, before_rounding, none]


@pytest.mark.parametrize(("rule", "cap"), [("after_rounding", 0.015), ("before_rounding", 0.02), ("none", 0.005)])
def test_a_search_with_no_budget_aims_just_under_the_threshold(rule, cap):
    rounder = Rounder("final", shipped_rulebook("2022"), rule)
    assert budget_cap("낙본L", "bod", 0, rounder) == Cap("낙본L", "bod", pytest.approx(cap, abs=1e-7))


def test_the_earlier_allocation_changes_no_figure_and_names_its_basin_in_any_spelling():
    raw = plan(earlier={"낙본 l": {"point": {"bod": "0.30", "tp": 0.01}}})
    assert review(raw).plan.earlier["낙본L"].point.tp == "0.01"
    assert assessed(raw).allocation == assessed(plan()).allocation


@pytest.mark.parametrize(
    ("earlier", "finding"),
    [
        ({"낙본L": {"pont": {}}}, ("unknown_key", "earlier.낙본L.pont")),
        ({"낙본L": {"point": {"bod": "-1"}}}, ("out_of_range", "earlier.낙본L.point.bod")),
        ({"낙본L": 0.3}, ("wrong_type", "earlier.낙본L")),
        ([], ("wrong_type", "earlier")),
        ({"": {}}, ("missing", "earlier.")),
        ({"낙본K": {}}, ("earlier_basin", "earlier")),
    ],
)
def test_a_faulty_earlier_allocation(earlier, finding):
    assert found(plan(earlier=earlier)) == [finding]


def test_a_schedule_may_cover_part_of_the_site_and_its_lots_count_as_the_projects():
    raw = plan(parcels=[land("전", 300, location="가상리", lot="7", split_m2={"사업부지": 280, "도로": 20})])
    assert found(raw) == []
    assert list(lots_of(review(raw).plan, "가상군", "").values()) == ["가상리 7"]


def test_a_faulty_schedule():
    assert found(plan(parcels=[land("전", 10_002)])) == [("parcels_over_site", "parcels")]
    split = land("전", 300, split_m2={"사업부지": 280})
    assert found(plan(parcels=[split])) == [("split_mismatch", "parcels[0].area_m2")]
    assert found(plan(parcels=[land("밫", 3)])) == [("unknown_category", "parcels[0].category")]


def test_a_basin_that_manages_bod_alone_says_so():
    assert found(plan(basin="진위A")) == [("bod_only", "basin")]
