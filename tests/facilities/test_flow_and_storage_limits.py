"""Each limit of the grassed, filter, storage and device types: on its bound it passes, just beyond it fails.

The bounds are typed from the guideline, and from hand calculations on the catchment of `lone.py`.
"""

from math import log, pi, sqrt

import pytest

from facilities.calc.registry import facility_type
from loads.calc.shipped import SHIPPED, shipped_rulebook
from tests.facilities.lone import tried
from tests.facilities.test_infiltration_limits import least, most, within

OF_THE_FACILITY = ("catchment_m2", "design_intensity_mm_h", "design_rain_mm", "impervious_pct")
ON_INTENSITY = {"design_rain_mm": None, "design_intensity_mm_h": 2.5}
AT_LEAST_WIDTH = {"analysis": None, "flow_m3s": 0.02, "width_m": None}
SWALE_FLOW = 0.1 ** (5 / 3) * sqrt(0.01) / 0.2  # m³/s a metre, at the samples' slopes and roughness
STRIP_FLOW = 0.0254 ** (5 / 3) * sqrt(0.03) / 0.2
# What the sample swale carries 0.2 m deep: A = 1.8 × 0.2 m², P = 1.2 + 0.4 √10 m
FLOODED = {"flood_intensity_mm_h": None, "flood_flow_m3s": 0.36 * (0.36 / (1.2 + 0.4 * sqrt(10))) ** (2 / 3) / 2}
SWALE_TOP_M = 1.2 + 2 * 3 * 0.35

RATED = {
    "rated_flow": least("rated_flow_m3h", 4.75, **ON_INTENSITY),
    "usual_intensity": least("design_intensity_mm_h", 2.5, "note", **ON_INTENSITY),
}
SETTLING = {
    "filter_time": most("filter_time_days", 1, "note"),
    "settling_area": least("settling_area_m2", 57 / 86_400 / 0.000122 * log(10)),
    "settling_share": least("settling_volume_m3", 57 / 4),
    "paved_settling_share": least("settling_volume_m3", 57),
}
POND = {
    "forebay_share": least("forebay_m3", 5.7),
    "forebay_depth": within("forebay_depth_m", 1.2, 1.8),
    "freeboard": least("freeboard_m", 0.6),
}
DETAINING = {"kind": "extended_detention", "storms": [], "side_slope": 0}


def emptied_in_a_day_m3(head_m):
    """By a 75 mm orifice under a falling head."""
    return 0.6 * pi / 4 * 0.075**2 * sqrt(2 * 9.81 * head_m) * 86_400 / 2


CASES = {
    "vegetated_swale": {
        "allowed_depth": most("flow_depth_m", 0.1),
        "flow_depth": most("flow_m3s", 1.2 * SWALE_FLOW, analysis=None),
        "velocity": least("roughness", 0.1 ** (2 / 3) * sqrt(0.01) / 0.8, **AT_LEAST_WIDTH),
        "stay": least("length_m", 540 * SWALE_FLOW / 0.1, **AT_LEAST_WIDTH),
        "width": most("width_m", 2),
        "length": least("length_m", 30),
        "side_slope": least("side_slope", 3),
        "slope": within("slope", 0.005, 0.02),
        "slope_with_check_dams": within("slope", 0.02, 0.05, check_dams=True),
        "freeboard": least("depth_m", 0.35, **FLOODED),
        "usual_freeboard": most("depth_m", 0.5, "note", **FLOODED),
        "grass_area_share": least("length_m", 0.065 * 2000 / SWALE_TOP_M, "note"),
        "area_share": least("length_m", 0.16 * 2000 / SWALE_TOP_M, "note", kind="wet"),
        "drain_time": most("drain_time_h", 48, kind="dry"),
        "usual_drain_time": most("drain_time_h", 24, "note", kind="dry"),
    },
    "filter_strip": {
        "catchment_area": most("catchment_m2", 40_000),
        "impervious_approach": most("impervious_approach_m", 22.5),
        "pervious_approach": most("pervious_approach_m", 45),
        "slope": within("slope", 0.02, 0.05),
        "length": least("length_m", 7.5),
        "flow_depth": most("flow_m3s", 6 * STRIP_FLOW, analysis=None),
        "velocity": least("roughness", 0.0254 ** (2 / 3) * sqrt(0.03) / 0.4, **AT_LEAST_WIDTH),
        "stay": least("length_m", 540 * STRIP_FLOW / 0.0254, **AT_LEAST_WIDTH),
        "berm_height": most("berm_height_m", 0.3),
    },
    "sand_filter": {
        **SETTLING,
        "storage_share": least("settling_volume_m3", 0.75 * 57 - 16 * (0.5 * 0.4 + 0.8)),
        "bed_depth": least("bed_depth_m", 0.45),
        "site_slope": most("site_slope_pct", 6),
        "head": within("head_m", 1.5, 2, "note"),
        "settling_length_to_width": within("settling_length_to_width", 1.5, 3, "note"),
    },
    "manufactured_filter": {**RATED, **SETTLING, "storage_share": least("settling_volume_m3", 0.75 * 57 - 2)},
    "wet_pond": {
        **POND,
        # Half the volume is pool and half detention, so that between upright sides both are 1.5 m deep.
        "outlet_diameter": least("volume_m3", 2 * emptied_in_a_day_m3(1.5), **DETAINING),
        "micropool_share": within("pool_share_pct", 25, 30, kind="micropool"),
        "cells": least("cells", 2, kind="multiple")._replace(failing=[1]),
        "length_to_width": least("length_to_width", 1.5),
        "pool_depth": within("pool_depth_m", 0.9, 2.4),
        "least_depth": least("shallowest_m", 0.9),
        "usual_least_depth": most("shallowest_m", 1.2, "note"),
    },
    "wetland": {
        **POND,
        # Half the volume is detention, 0.5 m deep. On less surface the head is higher, and the orifice smaller.
        "outlet_diameter": least(
            "surface_m2", 2 * emptied_in_a_day_m3(0.5), volume_m3=2 * emptied_in_a_day_m3(0.5), **DETAINING
        ),
        "length_to_width": least("length_to_width", 2),
        "area_share": least("surface_m2", 20, kind="pond_wetland"),
        "shallow_area_share": least("surface_m2", 30),
        "surface": least("surface_m2", 0.75 * 3000 / (0.3 * 0.6 + 0.5 * 0.2)),
        "bed_slope": within("bed_slope_pct", 0.5, 1),
        "outlet_pool_share": least("outlet_pool_m3", 5.7),
        "outlet_pool_depth": within("outlet_pool_depth_m", 1, 2),
        "pool_depth": within("pool_depth_m", 1, 2),
        "deep_marsh_depth": within("deep_marsh_depth_m", 0.3, 1),
        "shallow_marsh_depth": most("shallow_marsh_depth_m", 0.3),
        "detention_share": most("detention_share_pct", 50, **DETAINING),
        "detention_depth": least("surface_m2", 1500, **DETAINING),
        "open_water": most("open_water_pct", 50),
        "pocket_catchment": within("catchment_m2", 20_000, 40_000, kind="pocket"),
    },
    "underground_tank": {"volume": least("volume_m3", 57)},
    **dict.fromkeys(["vortex_separator", "screen", "coagulation"], RATED),
}


@pytest.mark.parametrize("rulebook", SHIPPED)
def test_every_limit_has_a_case(rulebook):
    listed = shipped_rulebook(rulebook).facilities
    balance = {"yearly_inflow", "drawdown_share"}  # test_ponds.py has their cases
    assert {key: set(listed[key].limits) - balance for key in CASES if key in listed} == {
        key: set(cases) for key, cases in CASES.items() if key in listed
    }


@pytest.mark.parametrize(("key", "limit"), [(key, limit) for key, cases in CASES.items() for limit in cases])
def test_a_limit_passes_on_its_bound_and_fails_beyond(key, limit):
    case = CASES[key][limit]
    for values, status, severities in ((case.passing, "passed", []), (case.failing, "failed", [case.severity])):
        for value in values:
            design = {**facility_type(key).sample, **case.given, case.field: value}
            facility = {name: design.pop(name) for name in OF_THE_FACILITY if name in design}
            calculated = tried(key, design, "2014", **facility)
            assert [check.status for check in calculated.result.checks if check.id == limit] == [status], value
            assert [f.severity for f in calculated.findings if f.code == f"limit_{limit}"] == severities, value


@pytest.mark.parametrize(
    ("key", "design", "worked_out"),
    [
        (
            "vegetated_swale",
            {"flow_m3s": 0.02, "roughness": 0.2, "slope": 0.01},
            {"allowed_depth", "flow_depth", "velocity", "width", "slope"},
        ),
        (
            "filter_strip",
            {"flow_m3s": 0.02, "roughness": 0.2, "slope": 0.03},
            {"catchment_area", "flow_depth", "velocity", "slope"},
        ),
        ("sand_filter", {"bed_depth_m": 0.5, "ponding_depth_m": 1}, {"bed_depth", "filter_time"}),
        ("manufactured_filter", {}, {"filter_time"}),
        ("wet_pond", {}, set()),
        ("wetland", {}, set()),
        ("underground_tank", {}, set()),
    ],
)
def test_a_limit_whose_input_is_missing_is_not_checked(key, design, worked_out):
    checks = tried(key, design, "2014").result.checks
    assert {check.id for check in checks if check.status != "not_checked"} == worked_out
    assert len(checks) > len(worked_out)
