"""Filters, tanks and flow devices against hand calculations. `lone.py` describes the catchment."""

from dataclasses import astuple
from math import log

import pytest

from tests.facilities.lone import GENERATED, assert_credited, assert_sized, codes, load_shares, tried, worked

# Each m² of sand passes 1.0668 × (0.5 + 0.5) / 0.5 = 2.1336 m a day, and stores 0.5 × 0.4 + 1 = 1.2 m.
SAND = {"bed_depth_m": 0.5, "ponding_depth_m": 1}


def test_the_sand_filter_that_a_paved_catchment_needs():
    result = worked("sand_filter", SAND)
    assert_sized(
        result,
        required_area_m2=26.7154,  # 57 / 2.1336
        required_settling_area_m2=12.4514,  # 57 / 86,400 / 0.000122 × ln 10
        filter_storage_m3=32.0585,
        required_settling_volume_m3=57,
        settling_depth_m=4.5778,
    )
    assert_credited(result, 30, (54, 40, 58))


@pytest.mark.parametrize(
    ("ponding_m", "settling_m3"),
    [
        (1, 7.5),  # 0.75 × 30 − 1.2 × 30 / 2.1336 = 5.63, less than a quarter of 30
        (0.2, 13.1262),  # 22.5 − 0.4 × 30 / 1.28016
    ],
)
def test_a_half_paved_catchment_pretreats_a_quarter_or_what_the_bed_cannot_store(ponding_m, settling_m3):
    result = worked("sand_filter", {**SAND, "ponding_depth_m": ponding_m}, impervious_pct=50)
    assert_sized(result, wqv_m3=30, required_settling_volume_m3=settling_m3)


@pytest.mark.parametrize(("impervious_pct", "share"), [(74.9, 0.25), (75, 1), (None, 1)])
def test_the_whole_volume_is_pretreated_from_75_percent_and_where_that_is_unknown(impervious_pct, share):
    calculated = tried("sand_filter", {**SAND, "settling_volume_m3": 20}, impervious_pct=impervious_pct)
    sizing, status = calculated.result.sizing, {check.id: check.status for check in calculated.result.checks}
    assert sizing["required_settling_volume_m3"] == pytest.approx(share * sizing["wqv_m3"])
    assert status.get("paved_settling_share") == {74.9: None, 75: "failed", None: "not_checked"}[impervious_pct]
    assert (("paved_assumed", "impervious_pct") in codes(calculated)) == (impervious_pct is None)


@pytest.mark.parametrize(
    ("media", "rate_m_day"),
    [({"media": "peat_sand"}, 0.8382), ({"media": "compost"}, 2.6518), ({"permeability_m_day": 3}, 3)],
)
def test_other_media(media, rate_m_day):
    assert_sized(worked("sand_filter", SAND | media), required_area_m2=57 / (2 * rate_m_day))


def test_the_rain_that_a_built_sand_filter_earns():
    # 20 × 2.1336 = 42.672 m³ on 1,900 m²
    assert_credited(
        worked("sand_filter", {**SAND, "kind": "underground", "area_m2": 20}, "2014"), 22.4589, (50, 46, 54)
    )


def test_a_manufactured_filter_designed_on_depth():
    design = {"rated_flow_m3h": 1, "filter_storage_m3": 4, "settling_area_m2": 10}
    result = worked("manufactured_filter", design, impervious_pct=50)
    # WQv = 30 m³ over 24 h; the chamber holds 0.75 × 30 − 4; 1 m³/h passes 24 m³, which is 24 mm on 1,000 m².
    assert_sized(
        result,
        required_flow_m3h=1.25,
        required_settling_area_m2=6.55335,
        required_settling_volume_m3=18.5,
        settling_depth_m=1.85,
    )
    assert_credited(result, 24, (54, 40, 58))


@pytest.mark.parametrize(
    ("key", "efficiency_pct"),
    [
        ("manufactured_filter", (50, 46, 54)),
        ("vortex_separator", (16, 11, 22)),
        ("screen", (15, 9, 19)),
        ("coagulation", (80, 20, 85)),
    ],
)
@pytest.mark.parametrize(("rated_m3h", "intensity_mm_h"), [(None, 2.5), (3.8, 2), (9.5, 5)])
def test_a_rated_flow_is_credited_as_an_intensity(key, efficiency_pct, rated_m3h, intensity_mm_h):
    result = worked(key, {"rated_flow_m3h": rated_m3h}, "2014", design_rain_mm=None, design_intensity_mm_h=2.5)
    assert_sized(result, required_flow_m3h=4.75, credited_intensity_mm_h=intensity_mm_h)  # on 1,900 m²
    shares = load_shares(0.2445 * log(intensity_mm_h) + 0.3174)
    expected = [load * f * e / 100 for load, f, e in zip(GENERATED, shares, efficiency_pct, strict=True)]
    assert astuple(result.reduced) == pytest.approx(expected)


@pytest.mark.parametrize(("volume_m3", "floor_m2", "rain_mm"), [(None, 28.5, 30), (38, 19, 20), (95, 47.5, 50)])
def test_an_underground_tank(volume_m3, floor_m2, rain_mm):
    result = worked("underground_tank", {"depth_m": 2, "volume_m3": volume_m3}, "2014")
    assert_sized(result, required_volume_m3=57, floor_m2=floor_m2)
    assert_credited(result, rain_mm, (25, 24, 20))
