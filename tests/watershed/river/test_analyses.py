"""The Nakdong, fit, calibration, Monte Carlo and added loads."""

import math

import pytest

from core.calc.findings import BadInput
from core.calc.reading import read_or_refuse
from tests.watershed.river.rivers import canal, case, solved
from watershed.river.calc.added import rooms, with_loads
from watershed.river.calc.calibration import RiverCalibration, calibrate
from watershed.river.calc.examples import PLANNING, example
from watershed.river.calc.fit import fit_of
from watershed.river.calc.rules import read_draft
from watershed.river.calc.solve import solve
from watershed.river.calc.uncertainty import RiverUncertainty, monte_carlo

BOD5_OF_CBOD = 1 - math.exp(-1.15)


def test_the_nakdong_has_the_study_s_boundaries_and_outlet_flow():
    solution = solve(example("lower_nakdong"))
    (river,) = solution.model.branches
    assert [reach.elements for reach in river.reaches] == [10, 6, 2, 5, 3]
    assert 1 + len(river.inflows) + len(river.withdrawals) == 22
    assert solution.at("낙동강", 26, "flow_m3s") == pytest.approx(437.134, abs=1e-9)
    assert solution.findings == []


def test_the_planning_scenario_is_the_study_s_scaled_to_design_flow():
    (study,), (planning,) = example("lower_nakdong").branches, example(PLANNING).branches
    solution = solve(example(PLANNING))
    assert [solution.at("낙동강", element, "flow_m3s") for element in (19, 26)] == pytest.approx([75.040, 76.728])
    assert (planning.withdrawals, planning.reaches) == (study.withdrawals, study.reaches)
    assert planning.headwater.quality.bod5 == 2.9
    for before, after in zip(study.inflows, planning.inflows, strict=True):
        scale = 90.056 / 377.28 if before.element <= 19 else (76.728 - 75.040) / (17.137 + 1.342)
        assert (after.flow_m3s, after.quality) == (pytest.approx(before.flow_m3s * scale), before.quality)
    assert [(t.basin, t.element, t.bod5) for t in solution.model.targets] == [("낙본K", 19, 3.0), ("낙본L", 26, 3.1)]


def test_fit_statistics_by_hand():
    fit = fit_of("do", [("a", 2, 1), ("b", 4, 3), ("c", 5, 8)])
    assert [point.relative_error_pct for point in fit.points] == pytest.approx([50, 25, 60])
    assert (fit.mean_relative_error_pct, fit.slope) == pytest.approx((45, 54 / 74))
    assert fit.r == pytest.approx(10 / math.sqrt(14 / 3 * 26))
    nothing = fit_of("do", [("a", 0, 0)] * 3)
    assert (nothing.mean_relative_error_pct, nothing.r, nothing.slope) == (None, None, None)


def observed(raw, data_set):
    """What the model itself gives, as made-up observations."""
    solution, names = solved(raw), ("do", "bod5", "chla", "ammonia")
    return [
        {"data_set": data_set, "station": f"s{n}", "branch": "main", "element": n}
        | {name: solution.at("main", n, name) for name in names}
        for n in (5, 10, 18, 26)
    ]


def calibrated(raw, rates, other=None, **asked):
    asked["rates"] = [dict(zip(("rate", "lower", "upper", "reach"), rate, strict=False)) for rate in rates]
    return calibrate(read_draft(raw), read_or_refuse(RiverCalibration, asked), read_draft(other) if other else None)


def test_calibration_recovers_known_rates_and_they_hold_on_a_second_survey():
    june, september = (case("algae_split_denit")["model"] for _ in range(2))
    september["temperature_c"], september["branches"][0]["headwater"]["flow_m3s"] = 17, 60
    for raw, name in ((june, "June"), (september, "September")):
        raw["observations"] = observed(raw, name)
        raw["rates"] |= {"algal_growth": 2.9, "ammonia_oxidation": 0.8}
        raw["branches"][0]["reaches"][0]["rates"]["cbod_decay"] = 1.5
    rates = [("algal_growth", 1, 3), ("ammonia_oxidation", 0.1, 1), ("cbod_decay", 0.02, 3.4, 1)]
    found = calibrated(june, rates, september)
    assert (found.before, found.findings) == ([2.9, 0.8, 1.5], [])
    assert found.values == pytest.approx([1.8, 0.2, 0.12], rel=1e-3)
    assert found.checked.data_set == "September"
    assert min(fit.mean_relative_error_pct for fit in found.checked.before) > 5
    assert max(fit.mean_relative_error_pct for fit in found.checked.after) < 0.01


def decaying(**settings):
    """CBOD halves in its one element where it decays at 1 a day."""
    seen = [{"data_set": "6월", "station": "끝", "branch": "main", "element": 1, "cbod": 5}]
    return canal({"cbod": 10, "do": 9}, observations=seen, **settings)


def test_calibration_keeps_within_bounds_and_says_what_it_cannot_know():
    found = calibrated(decaying(), [("cbod_decay", 0.1, 0.5), ("coliform_decay", 0, 1)])
    assert found.values[0] == pytest.approx(0.5, abs=1e-4)
    assert [finding.code for finding in found.findings] == ["on_a_bound", "no_effect", "not_checked"]
    twins = calibrated(decaying(), [("cbod_decay", 0, 2), ("cbod_settling", 0, 2)])
    assert sum(twins.values) == pytest.approx(1, 1e-3)
    assert "undetermined" in [finding.code for finding in twins.findings]


def test_a_calibration_that_cannot_be_done_is_refused_with_every_cause():
    rates = [("cbod_decay", 2, 1), ("cbod_decay", 0, 1, 1), ("algal_death", 0, 1), ("reaeration", 0, 1, 7)]
    with pytest.raises(BadInput) as refusal:
        calibrated(decaying(), rates, check_data_set="6월")
    codes = [finding.code for finding in refusal.value.findings]
    assert codes == ["bad_bounds", "given_twice", "rate_not_used", "unknown_reach", "same_data_set"]


def bands(raw, *inputs, **asked):
    asked["inputs"] = [dict(zip(("input", "variation_pct", "distribution"), one, strict=False)) for one in inputs]
    return monte_carlo(read_draft(raw), read_or_refuse(RiverUncertainty, asked))


@pytest.mark.parametrize(
    ("distribution", "factors"),
    [("uniform", [0.688, 1, 1.312]), ("normal", [0.671, 1, 1.329]), ("lognormal", [0.708, 0.981, 1.358])],
)
def test_bands_follow_the_input_s_distribution(distribution, factors):
    bod5 = 5 * BOD5_OF_CBOD
    target = {"basin": "낙본K", "branch": "main", "element": 1, "bod5": bod5 * factors[2]}
    raw = decaying(rates={"cbod_decay": 1}, targets=[target])
    (odds,) = bands(raw, ("headwater_cbod", 20, distribution), runs=10_000).targets
    assert odds.percentiles_mg_l == pytest.approx([bod5 * factor for factor in factors], rel=0.02)
    assert odds.exceeded_pct == pytest.approx(5, abs=1)


def test_the_seed_alone_decides_the_bands():
    raw, varied = case("branch_withdrawal")["model"], [("cbod_decay", 30), ("inflow_flow", 10)]
    assert bands(raw, *varied, runs=50) == bands(raw, *varied[::-1], runs=50) != bands(raw, *varied, runs=50, seed=2)


def test_runs_side_by_side_do_not_touch():
    expected = case("branch_withdrawal")["expected"]
    found = bands(case("branch_withdrawal")["model"], ("coliform_decay", 50), runs=20)
    for name, columns in expected.items():
        assert found.branches[name]["do"] == [pytest.approx(columns["do"], 2e-4)] * 3


def test_dry_runs_are_left_out_and_counted():
    raw = canal({"cbod": 10}, branch={"withdrawals": [{"element": 1, "flow_m3s": 8}]})
    found = bands(raw, ("headwater_flow", 20, "normal"), runs=2000)
    assert found.runs / 2000 == pytest.approx(0.841, abs=0.03)
    assert [finding.code for finding in found.findings] == ["runs_failed"]
    assert found.branches["main"]["bod5"] == [[pytest.approx(10 * BOD5_OF_CBOD)]] * 3


def two_basins(upper_target, lower_target):
    """BOD5 of 2 halves in each element. 864 kg/day adds 1 mg/L to its 10 m³/s."""
    targets = [
        {"basin": "위", "branch": "main", "element": 1, "bod5": upper_target, "tp": 0.2, "bod_delivery": 0.25},
        {"basin": "아래", "branch": "main", "element": 2, "bod5": lower_target},
    ]
    return solved(canal({"bod5": 2, "tp": 0.1, "do": 9}, elements=2, rates={"cbod_decay": 1}, targets=targets))


def test_a_delivered_load_is_diluted_and_decays():
    loaded = with_loads(two_basins(3, 3), {("위", "bod"): 4 * 864, ("위", "tp"): 8.64, ("다른 곳", "bod"): 1e6})
    assert [one.delivered_kg_day for one in loaded.deliveries] == [864, 8.64]
    assert [one.after_mg_l - one.before_mg_l for one in loaded.effects] == pytest.approx([0.5, 0.01, 0.25, 0.01])


def room_of(solution, loads=None):
    return [(r.delivered_kg_day, r.discharged_kg_day, r.limited_by) for r in rooms(solution.network, loads or {})]


def test_the_most_load_just_meets_its_own_target_or_one_downstream():
    near = pytest.approx
    upper, phosphorus, lower = room_of(two_basins(2, 3))
    assert (upper, phosphorus) == ((near(1728), near(6912), "위"), (near(86.4), near(86.4), "위"))
    assert lower == (near(4320), near(4320), "아래")
    assert room_of(two_basins(2, 0.75))[0] == (near(864), near(3456), "아래")
    assert room_of(two_basins(2, 3), {("위", "bod"): 912})[0] == (near(1500), near(6000), "위")


def test_a_river_over_its_target_has_no_room():
    assert room_of(two_basins(0.9, 3))[0] == (0, 0, "위")
    assert room_of(two_basins(2, 0.4))[0] == (0, 0, "아래")
