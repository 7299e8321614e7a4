"""The model against QUAL2Kw, closed forms, balances and hand calculations."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from tests.watershed.river.rivers import CASES, canal, case, random_river, solved
from watershed.river.calc.kinetics import light_factor
from watershed.river.calc.parameters import RiverLight

SATURATION_20C = 9.092  # mg/L, as the tables have it


def first(raw, column, element=1):
    return solved(raw).at("main", element, column)


@pytest.mark.parametrize("name", CASES)
def test_it_matches_qual2kw(name):
    branches = solved(case(name)["model"]).as_json("en")["branches"]
    for branch, columns in case(name)["expected"].items():
        for column, expected in columns.items():
            assert branches[branch][column] == pytest.approx(expected, rel=2e-4), (branch, column)


def test_it_converges_to_streeter_phelps_as_elements_shrink():
    decay, reaeration, cbod, deficit = 0.4, 0.9, 15, SATURATION_20C - 8
    misses = []
    for elements in (10, 100, 1000, 10_000):
        raw = canal({"cbod": cbod, "do": 8}, elements=elements, element_length_m=5 * 8640 / elements)
        solution = solved({**raw, "rates": {"cbod_decay": decay, "reaeration": reaeration}})
        days = np.arange(1, elements + 1) * 5 / elements
        sag = decay * cbod / (reaeration - decay) * (np.exp(-decay * days) - np.exp(-reaeration * days))
        exact = SATURATION_20C - sag - deficit * np.exp(-reaeration * days)
        misses.append(np.abs(solution.along("main", "do") - exact).max())
    assert 7 < misses[0] / misses[1] < 12
    assert 7 < misses[1] / misses[2] < 12
    assert misses[3] < 1e-3


def entering(raw, amount):
    waters = [branch["headwater"] for branch in raw["branches"]]
    waters += [water for branch in raw["branches"] for water in branch["inflows"]]
    waters += [reach["incremental_inflow"] for branch in raw["branches"] for reach in branch["reaches"]]
    return sum(water["flow_m3s"] * amount(water["quality"]) for water in waters)


def leaving(raw, solution, column):
    outlet = raw["branches"][-1]["name"]
    taken = [(b["name"], w["element"], w["flow_m3s"]) for b in raw["branches"] for w in b["withdrawals"]]
    taken.append((outlet, len(solution.along(outlet, column)), solution.along(outlet, "flow_m3s")[-1]))
    return sum(flow * solution.at(branch, element, column) for branch, element, flow in taken)


# Elements of 30 km hold water for days, so that algae use up a nutrient and the sweeps give way to stepping.
@pytest.mark.parametrize(("seed", "length_m"), [*((s, 1000) for s in range(20)), *((s, 30_000) for s in range(8))])
def test_nitrogen_phosphorus_and_tracers_balance_on_a_random_network(seed, length_m):
    raw = random_river(seed, length_m=length_m)
    solution, per_chla = solved(raw), 1 / raw["constants"]["chla_per_algae"]
    amounts = {
        "tn": lambda q: q["organic_n"] + q["ammonia"] + q["nitrite"] + q["nitrate"] + 0.08 * per_chla * q["chla"],
        "tp": lambda q: q["organic_p"] + q["dissolved_p"] + 0.015 * per_chla * q["chla"],
        **{name: lambda q, name=name: q[name] for name in ("tracer", "tracer_2", "tracer_3")},
    }
    for column, amount in amounts.items():
        assert leaving(raw, solution, column) == pytest.approx(entering(raw, amount), rel=1e-7), column
    assert all(values.min() >= 0 for name, values in solution.columns.items() if name != "do")


def test_a_long_river_of_short_elements_settles_where_growth_meets_loss():
    """Far down, nothing changes: growth of 2 × 0.5 × P / (P + 0.01) meets respiration of 0.2, so P is 0.0025."""
    raw = canal({"chla": 5, "nitrate": 50, "dissolved_p": 0.1, "do": 9}, elements=3000, element_length_m=400)
    raw |= {"rates": {"algal_growth": 2, "algal_respiration": 0.2, "organic_p_decay": 0.4, "reaeration": 2}}
    raw |= {"constants": {"p_half_saturation": 0.01, "chla_per_algae": 10, "p_per_algae": 0.01}}
    solution = solved({**raw, "light": {"surface": 1, "saturation": 1, "extinction": [0, 0, 0]}})
    # The rest of the 0.105 mg/L is the algae's and organic, as 0.4 to 0.2.
    expected = {"dissolved_p": 0.0025, "chla": 1000 * 0.1025 * 2 / 3, "tp": 0.105}
    assert {name: solution.at("main", 3000, name) for name in expected} == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_settling_and_denitrification_account_for_what_is_lost(seed):
    raw = random_river(seed)
    lost = {"organic_n_settling": 0.1, "algal_settling": 0.5, "denitrification": 0.3, "ammonia_release": 40}
    raw["rates"] |= lost
    raw["thetas"] = dict.fromkeys(lost, 1)
    solution, n_per_chla = solved(raw), 0.08 / raw["constants"]["chla_per_algae"]
    c = solution.columns
    reaction = 0.04 / c["depth_m"] - 0.1 * c["organic_n"] - 0.5 / c["depth_m"] * n_per_chla * c["chla"]
    reaction -= 0.3 / (1 + np.maximum(c["do"], 0)) * c["nitrate"]
    gained = (reaction * c["flow_m3s"] / c["velocity_ms"] * 1000 / 86_400).sum()
    came = entering(raw, lambda q: q["organic_n"] + q["ammonia"] + q["nitrite"] + q["nitrate"] + n_per_chla * q["chla"])
    assert leaving(raw, solution, "tn") == pytest.approx(came + gained, rel=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_qualko_without_its_additions_is_qual2e(seed):
    raw = random_river(seed)
    plain, with_additions = solved({**raw, "kinetics": "qual2e"}), solved(raw)
    raw["rates"]["algal_death"] = 0
    raw["constants"]["organic_share_of_respiration"] = 1
    raw["bottle"] = {"algal_respiration": 0, "ammonia_oxidation": 0, "nitrite_oxidation": 0}
    for column, values in solved(raw).columns.items():
        assert values == pytest.approx(plain.columns[column], rel=1e-9), column
    assert with_additions.columns["chla"] != pytest.approx(plain.columns["chla"], rel=1e-4)


def test_bottle_bod_is_what_a_step_by_step_incubation_uses():
    sample = {"chla": 60, "organic_n": 0.8, "ammonia": 0.5, "nitrite": 0.05, "nitrate": 2, "cbod": 3}
    bottle = {"cbod_decay": 0.2, "organic_n_hydrolysis": 0.15, "ammonia_oxidation": 0.3, "nitrite_oxidation": 0.9}
    bottle |= {"algal_respiration": 0.12, "algal_death": 0.07}
    constants = {"chla_per_algae": 20, "n_per_algae": 0.09, "oxygen_per_respiration": 2, "cbod_per_algae": 1.5}
    constants |= {"organic_share_of_respiration": 0.3, "organic_share_of_death": 0.8}
    algae, organic, ammonia, nitrite, cbod, used, step = 3, 0.8, 0.5, 0.05, 3, 0, 1e-4
    for _ in range(50_000):
        breathed, died, hydrolysed = 0.12 * algae * step, 0.07 * algae * step, 0.15 * organic * step
        to_nitrite, to_nitrate, decayed = 0.3 * ammonia * step, 0.9 * nitrite * step, 0.2 * cbod * step
        algae -= breathed + died
        organic += 0.09 * (0.3 * breathed + 0.8 * died) - hydrolysed
        ammonia += 0.09 * (0.7 * breathed + 0.2 * died) + hydrolysed - to_nitrite
        nitrite += to_nitrite - to_nitrate
        cbod += 1.5 * died - decayed
        used += 2 * breathed + decayed + 3.43 * to_nitrite + 1.14 * to_nitrate
    assert first(canal(sample, kinetics="qualko", bottle=bottle, constants=constants), "bod5") == pytest.approx(
        used, 2e-5
    )
    assert first(canal(sample), "bod5") == pytest.approx(3 * (1 - math.exp(-1.15)))


@pytest.mark.parametrize("kinetics", ["qual2e", "qualko"])
def test_measured_totals_are_split_without_the_algae_and_come_back_whole(kinetics):
    totals = {"bod5": 4.4, "tn": 3.15, "tp": 0.091, "chla": 55}
    solution = solved(canal({**totals, "ammonia": 0.37}, kinetics=kinetics))
    # 1 mg/L of algae holds 0.08 of N and 0.015 of P. Organic N and nitrate share the other 2.7 as 0.25 to 0.65.
    parts = {"organic_n": 0.75, "ammonia": 0.37, "nitrate": 1.95, "organic_p": 0.038, "dissolved_p": 0.038}
    assert {name: solution.at("main", 1, name) for name in totals | parts} == pytest.approx(totals | parts)
    assert [finding.code for finding in solution.findings] == ["assumed_constants"]


def test_a_total_below_the_algae_s_share_is_clamped_with_a_warning():
    solution = solved(canal({"tp": 0.01, "chla": 110}))
    assert [(f.code, f.path) for f in solution.findings[:1]] == [
        ("total_too_small", "branches[0].headwater.quality.tp")
    ]
    assert [solution.at("main", 1, name) for name in ("dissolved_p", "tp")] == pytest.approx([0, 0.03])


def test_nitrite_coliform_and_the_free_constituent_in_one_day_s_element():
    rates = {"ammonia_oxidation": 0.5, "nitrite_oxidation": 1, "coliform_decay": 1, "free_decay": 2, "free_settling": 1}
    quality = {"ammonia": 3, "coliform": 100, "free": 8, "do": 9}
    solution = solved(canal(quality, rates=rates, constants={"nitrification_inhibition": None}))
    expected = {"ammonia": 2, "nitrite": 0.5, "nitrate": 0.5, "coliform": 50, "free": 2, "do": 9 - 3.43 - 0.57}
    assert {name: solution.at("main", 1, name) for name in expected} == pytest.approx(expected)
    assert solved(solution.model.as_json()).at("main", 1, "ammonia") == pytest.approx(2)
    assert first(canal(quality, rates=rates), "ammonia") > 2.01


def test_a_missing_theta_is_the_standard_one_and_a_reach_has_its_own_rate_and_temperature():
    raw = canal({"cbod": 10}, rates={"cbod_decay": 9}, reach={"temperature_c": 30, "rates": {"cbod_decay": 0.5}})
    assert first(raw, "cbod") == pytest.approx(10 / (1 + 0.5 * 1.047**10))
    assert first(canal({"cbod": 10}, rates={"cbod_decay": 9}, reach={"rates": {"cbod_decay": 0}}), "cbod") == 10


@pytest.mark.parametrize(("limitation", "factor"), [("minimum", 0.5), ("product", 0.4), ("harmonic", 0.8 / 1.3)])
def test_limitation_by_nutrients(limitation, factor):
    constants = {"n_half_saturation": 1, "p_half_saturation": 0.1, "n_per_algae": 0, "p_per_algae": 0}
    raw = canal({"chla": 10, "nitrate": 1, "dissolved_p": 0.4}, rates={"algal_growth": 1})
    raw |= {"constants": {**constants, "nutrient_limitation": limitation}}
    raw |= {"light": {"surface": 1, "saturation": 1, "extinction": [0, 0, 0]}}
    assert first(raw, "chla") == pytest.approx(10 / (1 - 0.5 * factor), 1e-6)


@pytest.mark.parametrize(
    ("curve", "response"),
    [
        ("half_saturation", lambda u: u / (1 + u)),
        ("smith", lambda u: u / math.hypot(1, u)),
        ("steele", lambda u: u * math.exp(1 - u)),
    ],
)
def test_light_is_its_curve_s_mean_over_the_depth(curve, response):
    light = RiverLight(
        curve=curve, surface=3, saturation=2, daylight_hours=12, averaging_factor=0.9, extinction=[0.5, 0.01, 0.05]
    )
    mean = quad(lambda depth: response(1.5 * math.exp(-(0.5 + 0.27 + 0.45) * depth)), 0, 2)[0] / 2
    assert light_factor(light, np.array([27.0]), np.array([2.0])) == pytest.approx([0.45 * mean])


@pytest.mark.parametrize(
    ("method", "rate"),
    [
        ("oconnor_dobbins", 3.93 * 0.1**0.5 / 2**1.5),
        ("churchill", 5.026 * 0.1**0.969 / 2**1.673),
        ("owens", 5.32 * 0.1**0.67 / 2**1.85),
        ("langbein_durum", 5.13 * 0.1 / 2**1.33),
        ("power", 0.2 * 10**0.5),
    ],
)
def test_reaeration_formulas(method, rate):
    raw = canal(rates={"reaeration": 7}, reach={"reaeration": method, "reaeration_power": [0.2, 0.5]})
    assert first(raw, "do") == pytest.approx(SATURATION_20C * rate / (1 + rate), 1e-4)


def test_a_weir_takes_off_a_share_of_the_deficit_and_stops_dispersion():
    branch = {"weirs": [{"element": 2, "height_m": 2, "water_factor": 1.6, "weir_factor": 0.8}]}
    branch["inflows"] = [{"element": 3, "flow_m3s": 1e-6, "quality": {"tracer": 1e7}}]
    solution = solved(canal({"do": 3}, elements=3, branch=branch, reach={"dispersion_m2s": 500}))
    ratio = 1 + 0.38 * 1.6 * 0.8 * 2 * 0.78 * 1.92
    assert solution.along("main", "do")[:2] == pytest.approx([3, SATURATION_20C - (SATURATION_20C - 3) / ratio], 1e-4)
    assert solution.at("main", 1, "tracer") == 0 < solution.at("main", 2, "tracer")


def test_a_trapezoid_runs_at_manning_s_depth():
    # 2 m deep, 10 m wide at the bed, sides of 2 to 1: 28 m², 18 m across.
    flow = 28 * (28 / (10 + 4 * math.sqrt(5))) ** (2 / 3) * math.sqrt(0.0004) / 0.03
    section = {
        "velocity": None,
        "depth": None,
        "bottom_width_m": 10,
        "side_slope": 2,
        "slope": 0.0004,
        "manning_n": 0.03,
    }
    solution = solved(canal(reach=section, branch={"headwater": {"flow_m3s": flow}}))
    assert [solution.at("main", 1, name) for name in ("velocity_ms", "depth_m")] == pytest.approx([flow / 28, 28 / 18])


@pytest.mark.parametrize(
    ("reach", "expected"),
    [
        ({"dispersion": "elder", "dispersion_constant": 60, "manning_n": 0.03}, 3.13 * 60 * 0.03 * 0.1 * 2 ** (5 / 6)),
        ({"dispersion": "fischer", "slope": 1e-4}, 0.011 * 0.01 * 50**2 / (2 * math.sqrt(9.81 * 2 * 1e-4))),
        ({"dispersion": "fischer", "manning_n": 0.03}, 0.011 * 25 / (2 * math.sqrt(9.81) * 0.003 / 2 ** (1 / 6))),
    ],
)
def test_dispersion_formulas(reach, expected):
    assert first(canal(reach=reach), "dispersion_m2s") == pytest.approx(expected)


def test_the_heat_balance_warms_the_water_by_what_its_surface_gains():
    weather = {"solar_w_m2": 200, "air_temperature_c": 25, "humidity_pct": 60, "wind_ms": 2}
    raw = canal({"temperature_c": 10, "cbod": 10}, weather=weather, rates={"cbod_decay": 1})
    water = first(raw, "temperature_c")
    vapour, wind = 0.6 * 23.84, 9.2 + 0.46 * 4  # mmHg, W/m²/mmHg
    sky = 5.67e-8 * 298.15**4 * (0.6 + 0.031 * math.sqrt(vapour)) * 0.97
    lost = 0.97 * 5.67e-8 * (water + 273.15) ** 4 + wind * 0.47 * (water - 25)
    lost += wind * (4.596 * math.exp(17.27 * water / (237.3 + water)) - vapour)
    assert water - 10 == pytest.approx((200 + sky - lost) * 86_400 / (4.186e6 * 2), 1e-3)
    assert first(raw, "cbod") == pytest.approx(10 / (1 + 1.047 ** (water - 20)))
    assert first(canal(weather=weather, reach={"temperature_c": 12}), "temperature_c") == pytest.approx(12)


def test_branches_may_be_listed_in_any_order():
    raw = case("branch_withdrawal")["model"]
    turned = solved({**raw, "branches": raw["branches"][::-1]})
    assert turned.along("main", "do") == pytest.approx(case("branch_withdrawal")["expected"]["main"]["do"], 2e-4)
