"""Sediment during construction, against KEI's figures and hand calculations."""

import pytest

from core.calc.reading import read_or_refuse
from facilities.calc.sediment import SAMPLE, Sediment, assess_sediment
from loads.calc.shipped import SHIPPED, shipped_rulebook
from tests.support import assert_holds, assert_working_holds

BY_RATE = {
    "method": "unit_rate",
    "plots": [{"area_m2": 20_000, "cover": "bare"}],
    "unit_weight_t_m3": 1.5,
    "flow_m3s": 0.5,
}


def assess(raw, rulebook="2022"):
    result, findings = assess_sediment(read_or_refuse(Sediment, raw), shipped_rulebook(rulebook))
    if result:
        assert_working_holds(result.steps)
    return result, [(finding.severity, finding.code, finding.path) for finding in findings]


def with_part(name, **changes):
    return {**SAMPLE, name: {**SAMPLE[name], **changes}}


def rusle_plot(area_m2):
    return {"area_m2": area_m2, "erodibility": 0.02, "slope_factor": 2, "cover_factor": 1, "practice_factor": 0.5}


@pytest.mark.parametrize("rulebook", SHIPPED)
def test_one_storm_by_hand(rulebook):
    result, findings = assess(SAMPLE, rulebook)
    expected = {
        "soil_loss_t": 21.6,  # 2 ha × 600 × 0.03 × 1.5 × 0.8 × 0.5
        "yield_t": 8.64,  # × 0.4
        "yield_m3": 6.041958,  # / 1.43
        "flow_m3s": 0.2,  # 0.6 × 60 mm/h × 2 ha / 360
        "runoff_m3": 1800,  # 0.6 × 0.15 m × 20,000 m²
        "ss_mg_l": 4800,  # 8,640,000 g / 1,800 m³
        "ss_after_basin_mg_l": 960,
        "stream_ss_mg_l": 128.7805,  # (8 × 12 + 0.2 × 4,800) / 8.2
        "stream_ss_after_basin_mg_l": 35.12195,  # (96 + 192) / 8.2
        "settling_velocity_m_s": 0.00378420,  # 9.81 × 1.65 × (65e-6)² / (18 × 1.004e-6)
        "required_basin_area_m2": 52.8513,  # 0.2 / 0.0037842
        "sediment_storage_m3": 4.833566,  # 6.041958 × 0.8
        "required_basin_volume_m3": 57.6849,  # 52.8513 × 1 + 4.8336
    }
    assert_holds(result.values, expected)
    assert result.values.keys() == expected.keys()
    assert findings == []
    assert {check.status for check in result.checks} == {"passed"}


def test_unit_rates_by_cover():
    covers = ["bare", "bare_with_grass", "thin_forest", "forest"]
    plots = [{"area_m2": 10_000 * (n + 1), "cover": cover} for n, cover in enumerate(covers)]
    result, _ = assess({**BY_RATE, "plots": [*plots, {"area_m2": 5000, "rate_m3_ha_year": 40}]})
    # 1 × 300 + 2 × 15 + 3 × 2 + 4 × 1 + 0.5 × 40 = 360 m³, at 1.5 t/m³
    assert_holds(result.values, {"yield_m3": 360, "yield_t": 540, "daily_t": 540 / 365})


def test_keis_rusle_yield():
    # 10 ha × 10,060 × 0.02 × 2 × 1 × 0.5 = 2,012 t
    raw = {"method": "rusle", "plots": [rusle_plot(100_000)], "erosivity": 10_060, "delivery_ratio": 0.4084}
    result, _ = assess({**raw, "unit_weight_t_m3": 1.43, "flow_m3s": 1})
    assert result.values["soil_loss_t"] == pytest.approx(2012)
    assert round(result.values["yield_m3"]) == 575


def test_keis_ss_comes_with_the_warning_on_mixed_bases():
    # 21.74 ha × 300 × 2 t/m³ = 13,044 t, over 300 days: 43.48 t a day
    raw = {**BY_RATE, "plots": [{"area_m2": 217_400, "cover": "bare"}], "unit_weight_t_m3": 2, "days_per_year": 300}
    result, findings = assess({**raw, "flow_m3s": 3.02, "basin": {"removal_pct": 80, "settling_depth_m": 1}})
    assert [round(result.values[key], 2) for key in ("daily_t", "ss_mg_l", "ss_after_basin_mg_l")] == [
        43.48,
        166.64,
        33.33,
    ]
    assert findings == [("warning", "mixed_bases", "period")]
    assert {check.id for check in result.checks if check.status == "not_checked"} == {"basin_area", "basin_volume"}


def test_more_frequent_clean_outs_need_less_room():
    result, _ = assess({**BY_RATE, "basin": {"removal_pct": 80, "settling_depth_m": 1, "periods_stored": 0.25}})
    assert result.values["sediment_storage_m3"] == pytest.approx(2 * 300 * 0.8 / 4)


def bare(rate):
    return {**BY_RATE, "plots": [{"area_m2": 1000, "cover": "bare", "rate_m3_ha_year": rate}]}


LIMITS = {
    "bare_rate": (bare(200), bare(199), "plots[0].rate_m3_ha_year"),
    "stokes_range": (with_part("basin", grain_mm=0.1), with_part("basin", grain_mm=0.11), "basin.grain_mm"),
    "basin_area": (with_part("basin", area_m2=53), with_part("basin", area_m2=52), "basin.area_m2"),
    "basin_volume": (with_part("basin", volume_m3=58), with_part("basin", volume_m3=57), "basin.volume_m3"),
    "stream_ss": (
        with_part("stream", target_ss_mg_l=36),
        with_part("stream", target_ss_mg_l=35),
        "stream.target_ss_mg_l",
    ),
}


@pytest.mark.parametrize("limit", shipped_rulebook("2022").sections["sediment"].limits)
def test_every_limit_passes_and_fails(limit):
    passing, failing, path = LIMITS[limit]
    for raw, status in ((passing, "passed"), (failing, "failed")):
        result, findings = assess(raw)
        assert [check.status for check in result.checks if check.id == limit] == [status]
        assert (("warning", f"limit_{limit}", path) in findings) == (status == "failed")


@pytest.mark.parametrize(
    ("raw", "faults"),
    [
        ({**BY_RATE, "plots": []}, {("missing", "plots")}),
        ({**BY_RATE, "plots": [{"area_m2": 1}]}, {("missing", "plots[0].cover")}),
        ({**BY_RATE, "flow_m3s": None}, {("missing", "runoff_coefficient"), ("missing", "intensity_mm_h")}),
        ({**BY_RATE, "intensity_mm_h": 50}, {("conflicting_fields", "flow_m3s")}),
        (
            {**BY_RATE, "period": "storm", "storm_rain_mm": 100, "runoff_coefficient": 0.5},
            {("conflicting_fields", "period")},
        ),
        (
            {**SAMPLE, "erosivity": None, "storm_rain_mm": None, "plots": [{**rusle_plot(1), "cover_factor": None}]},
            {("missing", "erosivity"), ("missing", "storm_rain_mm"), ("missing", "plots[0].cover_factor")},
        ),
        (with_part("basin", grain_mm=1e-200), {("not_computable", "")}),
    ],
)
def test_faults_come_all_at_once_and_give_no_result(raw, faults):
    result, findings = assess(raw)
    assert result is None
    assert {(code, path) for severity, code, path in findings if severity == "error"} == faults


def test_a_field_that_the_method_ignores_is_noted():
    assert ("note", "unused_field", "delivery_ratio") in assess({**BY_RATE, "delivery_ratio": 0.4})[1]


@pytest.mark.parametrize("raw", [{**SAMPLE, "plots": [rusle_plot(0)]}, {**BY_RATE, "flow_m3s": 0}])
def test_no_runoff_gives_no_concentration(raw):
    result, findings = assess(raw)
    assert "ss_mg_l" not in result.values
    assert findings == [("note", "no_runoff", "")]


def test_a_real_reports_basins_in_series_sized_by_a_surface_loading():
    basin = {"removal_pct": 66.6, "in_series": 2, "surface_loading_m3_m2_day": 639.36, "margin_pct": 15}
    works = {"method": "unit_rate", "plots": [{"area_m2": 12_030, "cover": "bare"}], "unit_weight_t_m3": 2.65}
    storm = {"days_per_year": 116, "runoff_coefficient": 0.3, "intensity_mm_h": 155.1}
    entered = {
        **works,
        **storm,
        "basin": {**basin, "settling_depth_m": 1},
        "stream": {"flow_m3s": 0.132, "ss_mg_l": 18.6},
    }
    result = assess_sediment(Sediment.model_validate(entered), shipped_rulebook("2022"))[0]
    assert_working_holds(result.steps)
    printed = {"ss_mg_l": 613.71, "ss_after_basin_mg_l": 68.46, "stream_ss_after_basin_mg_l": 45.57}
    assert {key: round(result.values[key], 2) for key in printed} == printed
    areas = [result.values[key] for key in ("basin_area_before_margin_m2", "required_basin_area_m2")]
    assert areas == pytest.approx([21, 21 * 1.15], rel=1e-3)
