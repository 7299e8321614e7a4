"""Expected values are Park's tables, or worked by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.calc.findings import BadInput
from loads.calc.shipped import shipped_rulebook
from tests.support import evaluate
from tests.watershed.rainfall.records import daily, days_of, flows, hourly, record, said
from watershed.rainfall.calc.coefficient import coefficient_year, ratio_at, river_means, station_coefficients
from watershed.rainfall.calc.design_rain import design_rain
from watershed.rainfall.calc.discharge import rain_years, ratio_step
from watershed.rainfall.calc.flows import mean_by_flow, summarise_flow
from watershed.rainfall.calc.published import RIVERS
from watershed.rainfall.calc.rain import summarise_rain
from watershed.rainfall.calc.series import Record, days_in_months
from watershed.rainfall.calc.tank import HarvestingTank, balance_tank
from watershed.rainfall.layout.design import design_steps

CREDIT = shipped_rulebook("2022").sections["credit"]
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=30)


def by_flow(q275, q185, q95):
    return {"q355": 0.10, "q275": q275, "q185": q185, "q95": q95}


TAEBAEK_BY_YEAR = [
    *[(0.10, 0.42, 1.02), (0.10, 0.47, 0.71), (0.10, 0.10, 0.59), (0.10, 0.37, 1.26)],
    *[(0.10, 0.37, 0.41), (0.27, 0.21, 1.22), (0.18, 0.22, 0.68), (0.22, 0.60, 0.36)],
]
TABLE_7 = {
    "nakdong": [
        *[(0.15, 0.35, 0.78), (0.18, 0.48, 0.99), (0.14, 0.53, 1.21), (0.15, 0.39, 1.23), (0.18, 0.46, 1.37)],
        *[(0.17, 0.55, 1.14), (0.16, 0.51, 1.01), (0.15, 0.47, 1.10), (0.16, 0.56, 1.30)],
    ],
    "geum": [(0.16, 0.41, 0.81), (0.13, 0.53, 1.20), (0.18, 0.61, 1.31)],
    "yeongsan": [(0.18, 0.49, 1.49), (0.10, 0.51, 0.94)],
}
TABLE_8 = {
    "nakdong": by_flow(0.16, 0.48, 1.13),
    "geum": by_flow(0.16, 0.51, 1.11),
    "yeongsan": by_flow(0.14, 0.50, 1.22),
    "three_rivers": by_flow(0.15, 0.50, 1.15),
}


def test_parks_taebaek_mean():
    mean = mean_by_flow([by_flow(*year) for year in TAEBAEK_BY_YEAR])
    assert mean == pytest.approx(by_flow(0.15, 0.35, 0.78), abs=0.01)


def test_parks_river_means_and_table_8():
    rivers, mean = river_means((river, by_flow(*row)) for river, rows in TABLE_7.items() for row in rows)
    for river, worked in {**rivers, "three_rivers": mean}.items():
        assert worked == pytest.approx(TABLE_8[river], abs=0.01)
        assert RIVERS[river].ratios == TABLE_8[river]
    assert RIVERS["han"].ratios == {"q275": 0.25, "q185": 0.60}


def test_a_river_with_many_stations_weighs_no_more():
    stations = [("a", by_flow(1, 1, 1))] * 3 + [("b", by_flow(3, 3, 3))]
    assert river_means(stations)[1]["q95"] == 2


def test_a_leap_february_has_29_days():
    found = summarise_rain(record(daily(2020, {(2, 29): "20"})), CREDIT)
    assert found.years[0].discharge_ratio[1] == pytest.approx(11.458621)  # 0.1 + 0.9 × 366 / 29
    assert "2020" in said(found)["leap_year"]
    step = ratio_step(None, 20, 80, 29, 366)
    assert step.value == pytest.approx(2.939655) == evaluate(step.substituted)


def test_a_year_without_counted_rain_has_no_ratio_and_says_so():
    found = summarise_rain(record(daily(2021, {(6, 1): "9.9"}), daily(2022)), CREDIT)
    assert found.years[0].complete and found.years[0].discharge_ratio is None
    assert "2021" in said(found)["no_counted_rain"]
    assert found.mean_discharge_ratio == found.years[1].discharge_ratio


def test_hours_that_add_up_to_exactly_10_mm_count():
    amounts = ["0.1", "4.1", "0.1", "5.1", "0.6"]
    (year,) = rain_years(record(hourly({f"06-01 {hour:02}": mm for hour, mm in enumerate(amounts, 1)})))
    assert year.counted_mm[5] == 10


def random_rain(seed, year=2020):
    random, days = np.random.default_rng(seed), len(days_of(year))
    return Record("rain", "", "day", year, random.exponential(15, days) * (random.random(days) < 0.3))


@SEEDED
@given(st.integers(0, 10**6), st.integers(1999, 2004))
def test_ratios_weighted_by_days_average_one(seed, year):
    (found,) = rain_years(random_rain(seed, year))
    assert np.average(found.discharge_ratio, weights=days_in_months(year)) == pytest.approx(1)


def test_design_flows_are_reached_on_their_number_of_days():
    texts = [flows(lambda day: day.timetuple().tm_yday, year) for year in (2020, 2021)]
    found = summarise_flow(record(*texts, quantity="flow"))
    assert found.years[1].design_m3s == {"q355": 11, "q275": 91, "q185": 181, "q95": 271}
    assert found.design_m3s == {"q355": 11.5, "q275": 91.5, "q185": 181.5, "q95": 271.5}


def test_hourly_flow_is_averaged_over_the_day():
    assert summarise_flow(Record("flow", "", "hour", 2021, np.tile([1.0, 3.0], 4380))).design_m3s["q275"] == 2


def test_the_ratio_is_interpolated_and_held_at_the_ends():
    flows_m3s, ratios = np.array([10.0, 20, 20, 40]), np.array([0.1, 0.4, 0.6, 1.3])
    assert [ratio_at(q, flows_m3s, ratios) for q in (5, 15, 20, 35, 99)] == pytest.approx([0.1, 0.3, 0.5, 1.1, 1.3])


def test_a_years_coefficients_by_hand():
    # In month m the flow is m m³/s, and m mm a day fall, all on its 15th. So the months correlate perfectly.
    lengths = days_in_months(2021)
    rain = record(daily(rain={(m, 15): str(m * days) for m, days in enumerate(lengths, 1)}))
    flow = record(flows(lambda day: day.month), quantity="flow")
    (year,) = station_coefficients("가상", "", rain, flow).years
    assert (year.period, year.correlations["month"]) == ("month", pytest.approx(1))
    assert year.design_m3s == {"q355": 1, "q275": 4, "q185": 6, "q95": 9}
    # The year has 2,382 mm, so month m's ratio is 0.1 + 0.9 × 365 × m / 2382.
    assert year.coefficients == pytest.approx(by_flow(0.651637, 0.927456, 1.341184))


def test_a_flashy_river_takes_a_short_period():
    rain_mm = random_rain(1).values
    blocks = np.where(rain_mm >= 10, rain_mm, 0).reshape(-1, 3).mean(axis=1)
    late = np.stack([blocks * 0, blocks, blocks * 2], axis=1).ravel()
    assert coefficient_year(2020, rain_mm, 1 + late).period == "3"


def test_unusable_years_are_named():
    rain = record(daily(2019, {}), daily(2020), daily(2021), daily(2022)[:2000])
    texts = [
        flows((lambda day: 5) if y == 2020 else lambda day: (day.month == 7 and 9) or 1, y) for y in range(2019, 2023)
    ]
    found = station_coefficients("가상", "", rain, record(*texts, quantity="flow"))
    assert [year.year for year in found.years] == [2021]
    named = {code: message[-5:-1] for code, message in said(found).items()}
    assert named == {"no_counted_rain": "2019", "no_variation": "2020", "year_not_shared": "2022"}
    with pytest.raises(BadInput, match="No year has complete rain and flow"):
        station_coefficients("가상", "", rain, record(texts[0], quantity="flow"))


# Storms of 1 + 2 (6 hours apart), 3 (7 hours later), 4 + 5, and 20 and 15 as three-hour totals of March and November.
STORMS = {"05-01 01": 1, "05-01 07": 2, "05-01 14": 3, "10-31 23": 4, "11-01 00": 5, "04-01 00": 20, "11-05 03": 15}


def test_design_rain_by_hand():
    rain = record(hourly(STORMS))
    found = summarise_rain(rain, CREDIT)
    assert (found.wet_hours, found.intensity_p80_mm_h) == (5, 4)
    assert (found.storms, found.depth_p80_mm, found.depth_p90_mm) == (5, 15, 20)
    assert [found.capture[depth] for depth in ("5", "10", "30")] == pytest.approx([21 / 50, 35 / 50, 1])
    at_10 = found.capture_table[1]
    assert at_10.national == pytest.approx(0.383, abs=5e-4)
    assert at_10.intensity_mm_h == pytest.approx(2.5)  # (1 + 2 + 3 × 2.5) / 15 = 0.7
    assert at_10.national_intensity_mm_h == pytest.approx(1.307, abs=1e-3)  # exp((0.38288 − 0.3174) / 0.2445)
    worked = [step for step in design_steps(design_rain(rain), 10, CREDIT) if step.formula]
    assert [evaluate(step.substituted) for step in worked] == pytest.approx([0.7, at_10.national])


def test_a_winter_record_has_no_design_intensity():
    found = summarise_rain(record("일시,강수량\n2021010103,3\n2021010104,"), CREDIT)
    assert (found.intensity_p80_mm_h, found.storms) == (None, 1)
    assert {"no_design_intensity", "design_from_incomplete_years"} <= set(said(found))


def test_a_tank_by_hand():
    # 100 m² less 2 mm give 5 m³ on 1 July and 1 on the 2nd. The tank of 3 spills 2, and serves 4 days at 1 m³.
    rain = record(daily(rain={(7, 1): "52", (7, 2): "12", (9, 9): "2"}))
    balance = balance_tank(rain, HarvestingTank(area_m2=100, volume_m3=3, demand_m3d=1, first_flush_mm=2))
    (year,) = balance.years
    assert (year.inflow_m3, year.used_m3, year.spilled_m3, year.demand_m3) == pytest.approx((6, 4, 2, 365))
    assert (balance.use_ratio, balance.demand_met, balance.days_supplied) == pytest.approx((4 / 6, 4 / 365, 4 / 365))
    assert [evaluate(step.substituted) for step in balance.steps] == pytest.approx([4 / 6, 4 / 365])
    winter = HarvestingTank(area_m2=100, volume_m3=3, demand_m3d=1, first_month=11, last_month=2)
    (year,) = balance_tank(rain, winter).years
    assert (year.demand_m3, year.used_m3) == pytest.approx((120, 3))


def test_a_tank_carries_water_into_the_next_year_but_not_over_a_gap():
    tank, wet = HarvestingTank(area_m2=100, volume_m3=3, demand_m3d=1), daily(2021, {(12, 31): "30"})
    used = [[y.used_m3 for y in balance_tank(record(wet, daily(year, {})), tank).years] for year in (2022, 2023)]
    assert used == [pytest.approx([1, 2]), pytest.approx([1, 0])]


@SEEDED
@given(st.integers(0, 10**6), st.floats(0.1, 500), st.floats(0.01, 50))
def test_a_tank_conserves_water_and_a_larger_one_never_serves_less(seed, volume_m3, demand_m3d):
    balance = balance_tank(random_rain(seed), HarvestingTank(area_m2=900, volume_m3=volume_m3, demand_m3d=demand_m3d))
    for part in [*balance.years, *balance.months]:
        assert part.inflow_m3 == pytest.approx(part.used_m3 + part.spilled_m3 + part.stored_change_m3, abs=1e-9)
    assert min(np.diff([size.use_ratio for size in balance.sizes])) > -1e-12
