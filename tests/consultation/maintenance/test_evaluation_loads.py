"""Figures are worked by hand from those in `tests.upkeep.estate`."""

import random
from itertools import combinations

import pytest

from consultation.calc.amounts import Key, amounts_of
from consultation.calc.assess import review
from consultation.maintenance.calc import evaluate, without
from facilities.calc.credit import credit_facilities
from tests.facilities.lone import treated
from tests.support import EXAMPLES, example, land
from tests.upkeep import POND, ROOFS, estate

F = 0.764618
FILTER = {"id": "filter", "type": "sand_filter", "catchment": [land("대", 5000)], "design_rain_mm": 30}


def credits(raw, *kept):
    plan, rulebook, _ = review(raw).passed()
    return {f.id: f.evaluated.bod for f in evaluate(plan, rulebook, dict.fromkeys(kept, (1,)), {})[0]}


@pytest.mark.parametrize("name", EXAMPLES)
def test_with_every_record_a_plan_needs_what_it_was_allocated(name):
    plan, rulebook, assessment = review(example(name)).passed()
    held = amounts_of(assessment.allocation)
    _, loads = evaluate(plan, rulebook, {facility.id: [1] for facility in plan.after.facilities}, held)
    assert {load.key: load.needed_mg_day for load in loads if load.needed_mg_day} == held


def test_water_runs_through_a_dropped_facility_to_the_next():
    train = estate(facilities=[{**POND, "drains_to": "filter"}, FILTER])
    pond = 0.859 * F * 0.43
    both = {"pond": pond, "filter": (0.859 * 0.57 + 0.4295) * F * 0.54}
    assert credits(train, "pond", "filter") == pytest.approx(both, rel=1e-5)
    assert credits(train, "filter") == pytest.approx({"pond": 0, "filter": (0.859 + 0.4295) * F * 0.54}, rel=1e-5)
    assert credits(train, "pond") == pytest.approx({"pond": pond, "filter": 0}, rel=1e-5)
    assert credits(train) == {"pond": 0, "filter": 0}


def test_the_ends_of_a_train_are_joined_over_a_dropped_middle():
    last = {**POND, "id": "last", "catchment": []}
    train = estate(facilities=[last, {**POND, "drains_to": "filter"}, {**FILTER, "drains_to": "last"}])
    # Two ponds in series are one for the water that passes both, with 60 mm between them.
    expected = (0.859 * (treated(60)[0] - F) + 0.4295 * F) * 0.43
    assert credits(train, "pond", "last")["last"] == pytest.approx(expected, rel=1e-5)


def test_an_eco_area_loses_only_its_own_credit_and_gains_no_land():
    roofs_first = estate(facilities=[{**ROOFS, "drains_to": "pond"}, POND])
    below = (0.859 + 0.1718 - 0.101964) * F * 0.43
    assert credits(roofs_first, "pond") == pytest.approx({"roofs": 0, "pond": below}, rel=1e-5)
    roofs_last = estate(facilities=[{**POND, "drains_to": "roofs"}, ROOFS])
    assert credits(roofs_last, "roofs") == pytest.approx({"roofs": 0.101964, "pond": 0})


def test_land_that_passes_to_another_facility_keeps_its_basin():
    raw = estate(facilities=[{**POND, "basin": "낙본K", "drains_to": "filter"}, FILTER])
    for stage, category in (("before", "임야"), ("after", "대")):
        raw[stage]["land"] = [land(category, 10_000), land(category, 10_000, basin="낙본K")]
    plan, rulebook, _ = review(raw).passed()
    after = {load.key: load.after for load in evaluate(plan, rulebook, {"filter": [1]}, {})[1]}
    assert after[Key("낙본K", "bod", "nonpoint")] == pytest.approx(0.859 * (1 - F * 0.54), rel=1e-5)
    assert after[Key("낙본L", "bod", "nonpoint")] == pytest.approx(0.859 - 0.4295 * F * 0.54, rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_dropping_never_adds_credit_nor_resizes_what_remains(seed):
    chance, facilities = random.Random(seed), []
    for at in range(5):
        own = {"id": str(at), "catchment": [land("대", chance.randrange(500, 3000))]}
        own |= chance.choice([{}, {"impervious_pct": 40}, {"runoff_coefficient": 0.8}])
        own |= {"drains_to": str(chance.randrange(at))} if at else {}
        facilities.append({**chance.choice([ROOFS, POND, FILTER, {**FILTER, "design_rain_mm": 12}]), **own})
    plan, rulebook, assessment = review(estate(facilities=facilities)).passed()
    sized, ids = {result.id: result.sizing for result in assessment.facilities}, set("01234")
    earned = {}
    for dropped in (frozenset(some) for count in range(6) for some in combinations(ids, count)):
        remaining = without(plan.after.facilities, dropped, plan.basin, rulebook)
        for result in credit_facilities(remaining, stage="after", basin=plan.basin, rulebook=rulebook)[0].values():
            assert result.sizing == pytest.approx(sized[result.id])
        found, _ = evaluate(plan, rulebook, dict.fromkeys(ids - dropped, (1,)), {})
        earned[dropped] = sum(facility.evaluated.bod for facility in found)
        assert all(earned[dropped] <= earned[dropped - {one}] + 1e-12 for one in dropped)
