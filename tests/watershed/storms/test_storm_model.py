"""Balances, and each process against a closed form or a hand calculation."""

import math
import random

import numpy as np
import pytest

from tests.support import assert_working_holds
from tests.watershed.storms.networks import BASIN, POND, SOLIDS, SWALE, random_watershed, watershed
from watershed.storms.calc import land
from watershed.storms.calc.devices import Pond, swale_depth_m, through_swale
from watershed.storms.calc.evaluating import Evaluator
from watershed.storms.calc.model import StormCase, StormPollutant, StormPond, StormRating, StormSwale
from watershed.storms.calc.routing import Reach
from watershed.storms.calc.rules import judge, model_or_refuse
from watershed.storms.calc.simulating import simulate


@pytest.mark.parametrize("seed", range(25))
def test_water_and_mass_balance_on_random_networks_and_batches_agree(seed):
    model = model_or_refuse(random_watershed(seed, 1 + seed % 9))
    evaluator = Evaluator(model, "patchy", model.pollutants[2])
    layouts = [random.Random(seed + n).getrandbits(len(evaluator.places.all)) for n in range(6)]
    result = simulate(model, StormCase(pattern="patchy", **dict(evaluator.places.named(layouts[0]))))
    for one in result.balances:
        terms = [one.on_land, one.in_swales, one.in_ponds, one.held, one.discharged]
        assert sum(terms) == pytest.approx(one.supplied, rel=1e-9)
        assert min(terms) >= -1e-9 * one.supplied
    depths = {storm: sum(b.rain_mm for b in model.storms if b.storm == storm) for storm in "ab"}
    areas = {basin.id: basin.area_km2 for basin in model.sub_basins}
    fallen_m3 = sum(1000 * areas[row.sub_basin] * row.factor * depths[row.storm] for row in model.rain[1:])
    assert result.balances[0].supplied == pytest.approx(fallen_m3)
    assert sum(result.series.flow_m3s) * 60 * model.step_min == pytest.approx(result.balances[0].discharged)
    assert min(result.series.flow_m3s + result.series.load_per_s["BOD"]) >= 0
    evaluator.removals(layouts[1:])  # so that sub-trees are reused
    assert 100 * evaluator.removals(layouts)[0] == pytest.approx(result.balances[3].removal_pct, abs=1e-9)
    assert_working_holds(result.sub_basins[0].steps)


def test_runoff_by_hand():
    """S = 108.857 mm, so 60 mm gives 38.229² / 147.086 = 9.936 mm. The lag is worked out in feet."""
    result = simulate(model_or_refuse(watershed(sub_basins=[{"id": "a", **BASIN}])), StormCase())
    assert result.sub_basins[0].runoff_mm == pytest.approx(9.936, abs=1e-3)
    assert result.balances[0].discharged == pytest.approx(19_872, abs=1)
    assert result.balances[1].supplied == pytest.approx(200 * 0.15 * 10)
    lag_h = (2000 / 0.3048) ** 0.8 * (1000 / 70 - 9) ** 0.7 / (1900 * 5**0.5)
    assert result.sub_basins[0].steps[2].value == pytest.approx(60 * lag_h, rel=1e-3)


def test_the_unit_hydrograph_holds_1_mm_and_peaks_as_the_nrcs_formula_says():
    shares = land.unit_hydrograph(lag_min=59.5, step_min=1)
    assert shares.sum() == pytest.approx(1, abs=1e-14)
    assert shares.max() * 1000 / 60 == pytest.approx(0.208, rel=0.01)  # m³/s from 1 km², with Tp = 1 h
    assert 58 <= shares.argmax() <= 66


@pytest.mark.parametrize(
    ("kind", "available"), [("suspended", 0.057 + 1.4 * 0.5**1.1), ("settleable", 0.028 + 0.5**1.8), ("other", 1)]
)
def test_wash_off_by_hand(kind, available):
    """Half an inch an hour, for two steps of 12 minutes."""
    pollutant, share = StormPollutant(**{**SOLIDS, "kind": kind}), available * (1 - math.exp(-4.6 * 0.1))
    washed, left = land.washed_off(pollutant, 100, np.array([2.54, 2.54]), 12)
    assert [*washed, left] == pytest.approx([100 * share, 100 * (1 - share) * share, 100 * (1 - share) ** 2])
    assert land.washed_off(pollutant, 1, np.array([25.4]), 12)[1] == pytest.approx(math.exp(-4.6))  # all is available


def test_muskingum_by_hand():
    """K = 2 Δt and X = 0.2 give C0, C1, C2 = 1/21, 9/21, 11/21."""
    second = (9 * 21 + 11 * 1) / 21
    assert Reach(2, 0.2).route(np.array([21.0, 0, 0])) == pytest.approx([1, second, 11 / 21 * second])


def test_with_x_of_0_a_reach_is_a_linear_reservoir():
    steps = np.arange(400) + 0.5
    assert Reach(100, 0).route(np.ones(400)) == pytest.approx(1 - np.exp(-steps / 100), abs=2e-5)


@pytest.mark.parametrize("k_steps", [0.03, 0.3, 0.625, 1, 2.5, 17.3])
@pytest.mark.parametrize("x", [0, 0.2, 0.45])
def test_a_reach_is_split_until_stable_and_still_delays_by_k(k_steps, x):
    reach = Reach(k_steps, x)
    substeps, parts = reach.split
    assert 2 * k_steps / parts * x < 1 / substeps < 2 * k_steps / parts * (1 - x)
    routed = reach.route(np.eye(1, 800)[0])
    assert routed.min() >= 0
    assert routed.sum() == pytest.approx(1, abs=1e-12)
    assert routed @ np.arange(800) == pytest.approx(k_steps, abs=1e-9 if substeps == 1 else 0.05)


def through_pond(water_m3, mass=0.0, *, step_s=60, settling_m_h=0.0, ratings=(), **design):
    pond = Pond(StormPond(**{**POND, **design}), ratings, step_s, sum(water_m3))
    treated = pond.treat(np.array([[water_m3, np.broadcast_to(mass, len(water_m3))]], float), np.array([settling_m_h]))
    return treated._replace(outflow=treated.outflow[0], removed=treated.removed[0])


@pytest.mark.parametrize(
    "outlet",
    [
        {"outlet": "power", "coefficient": 1 / 3600, "exponent": 1},
        {"outlet": "table", "ratings": [StormRating(pond="P", volume_m3=36_000, flow_m3s=10)]},
    ],
)
def test_a_linear_pond_fills_as_an_exponential(outlet):
    treated = through_pond([120.0] * 180, size=None, **outlet)
    stored_m3 = 2 * 3600 * (1 - np.exp(-np.arange(181) / 60))
    assert treated.outflow[0] == pytest.approx(120 - np.diff(stored_m3), abs=0.01)


def test_a_pond_drains_through_a_pipe_as_torricelli_says_and_over_a_weir_as_its_integral_does():
    """From a head of 1 m on 10,000 m². The water comes in the first step, so the clock starts half a step later."""
    water, seconds = [10_000.0] + [0.0] * 119, 119.5 * 60
    pipe_m = (1 - 0.6 * 0.5 * math.sqrt(2 * 9.81) * seconds / 20_000) ** 2
    assert through_pond(water).held[0, 0] == pytest.approx(10_000 * pipe_m, rel=2e-3)
    weir_m = (1 + 1.7 * 2 * seconds / 20_000) ** -2
    assert through_pond(water, outlet="weir", size=2).held[0, 0] == pytest.approx(10_000 * weir_m, rel=2e-3)


def test_a_mixed_pond_at_steady_flow_passes_1_over_1_plus_va_over_q_and_a_full_one_spills():
    treated = through_pond([3600.0] * 100, 1.0, step_s=3600, settling_m_h=0.72, pool_depth_m=1, full_depth_m=0.01)
    assert treated.outflow[:, -1] == pytest.approx([3600, 1 / (1 + 0.72 * 10_000 / 3600)])
    assert treated.peak[0] == pytest.approx(100)


def test_a_pond_that_drains_dry_passes_on_all_that_does_not_settle():
    treated = through_pond([500.0] + [0.0] * 49, np.eye(1, 50)[0], step_s=600, size=3)
    assert treated.outflow.sum(axis=1) == pytest.approx([500, 1], rel=1e-12)


def test_still_water_clears_as_an_exponential():
    treated = through_pond([0.0] * 120, np.eye(1, 120)[0], settling_m_h=0.5, pool_depth_m=2)
    assert 1 - treated.removed[1] == pytest.approx(math.exp(-0.5 / 2 * 119.5 / 60), rel=1e-5)


def test_a_swale_by_hand():
    """At 0.5 m its section is 1.75 m², its wetted perimeter 5.1623 m and its surface 5 m wide."""
    swale, flow_m3s = StormSwale(**SWALE, infiltration_mm_h=100), 1.75 * (1.75 / 5.16228) ** (2 / 3) * 0.1 / 0.05
    assert swale_depth_m(swale, np.array([flow_m3s, 0])) == pytest.approx([0.5, 0], rel=1e-5)
    treated = through_swale(swale, np.array([[flow_m3s * 3600], [1]]), np.array([0.5]), 3600)
    soaked_m3, stay_h = 0.1 * 5.16228 * 500, 500 / (flow_m3s / 1.75) / 3600
    passed = (1 - soaked_m3 / flow_m3s / 3600) * math.exp(-0.5 * stay_h / (1.75 / 5))
    assert treated.removed == pytest.approx([soaked_m3, 1 - passed], rel=1e-5)


def test_a_result_says_what_limits_it():
    raw = watershed(duration_h=2, step_min=60, ponds=[{**POND, "full_depth_m": 0.5}])
    findings = simulate(model_or_refuse(raw), StormCase(ponds=["아래"])).findings
    assert [finding.code for finding in findings] == ["still_held", "coarse_step", "pond_spills"]
    dry = simulate(
        model_or_refuse(watershed(rain=[{"pattern": "p", "storm": "a", "factor": 0}])), StormCase(ponds=["위"])
    )
    assert ([finding.code for finding in dry.findings], dry.balances[1].removal_pct) == (["no_runoff"], None)


def basins(*links):
    return [{"id": name, "drains_to": target, **BASIN} for name, target in links]


@pytest.mark.parametrize(
    ("change", "code", "path"),
    [
        ({"sub_basins": []}, "missing", "sub_basins"),
        ({"sub_basins": basins(("a", "a"))}, "network_loop", "sub_basins[0].drains_to"),
        ({"sub_basins": basins(("a", None), ("b", "c"))}, "unknown_value", "sub_basins[1].drains_to"),
        ({"sub_basins": basins(("a", None), ("b", None))}, "second_outlet", "sub_basins[1].drains_to"),
        ({"sub_basins": basins(("a", None), ("a", "a"))}, "repeated_id", "sub_basins[1].id"),
        ({"sub_basins": [{"id": "a", **BASIN, "built": "pond"}]}, "missing", "sub_basins[0].pond"),
        ({"sub_basins": [{}] * 201}, "limit_exceeded", "sub_basins"),
        ({"swales": []}, "unknown_value", "sub_basins[0].swale"),
        ({"wave_speed_m_s": None}, "missing", "sub_basins[1].muskingum_k_min"),
        ({"wave_speed_m_s": 0.001}, "too_large", "sub_basins[1].muskingum_k_min"),
        ({"duration_h": 0.5}, "too_small", "duration_h"),
        ({"step_min": 0.1}, "limit_exceeded", "step_min"),
        ({"rain": [{"pattern": "p", "sub_basin": "위", "storm": "a"}]}, "missing", "rain"),
        ({"rain": [{"pattern": "p", "storm": "z"}]}, "unknown_value", "rain[0].storm"),
        ({"ponds": [{**POND, "size": None}]}, "missing", "ponds[0].size"),
        ({"ponds": [{**POND, "outlet": "table", "size": None}]}, "missing", "ponds[0].outlet"),
        ({"ratings": [{"pond": "P", "volume_m3": 0, "flow_m3s": 1}]}, "not_rising", "ratings[0].volume_m3"),
        ({"pollutants": [{**SOLIDS, "per_kg_settleable": 1}]}, "conflicting_fields", "pollutants[0].per_kg_settleable"),
    ],
)
def test_a_fault_names_its_place(change, code, path):
    model, findings = judge(watershed(**change))
    assert model is None
    assert (code, path) in [(finding.code, finding.path) for finding in findings]
