"""Each limit of the eco, harvesting, infiltration and planted types: on its bound it passes, just beyond it fails."""

from copy import deepcopy
from typing import NamedTuple

import pytest

from facilities.calc.registry import facility_type
from loads.calc.shipped import SHIPPED, shipped_rulebook
from tests.facilities.lone import tried


class Case(NamedTuple):
    field: str
    """Within the design, where an element or a group is written as `elements.0.width_m`; or `catchment_m2`."""
    passing: list
    failing: list
    severity: str
    given: dict
    """Changes to the type's sample."""


def least(field, bound, severity="warning", **given):
    return Case(field, [bound], [bound * 0.99], severity, given)


def most(field, bound, severity="warning", **given):
    return Case(field, [bound], [bound * 1.01], severity, given)


def within(field, low, high, severity="warning", **given):
    return Case(field, [low, high], [low * 0.99, high * 1.01], severity, given)


def one(shape, **sizes):
    return {"elements": [{"shape": shape, "width_m": 1, "head_m": 1, **sizes}]}


ON_SOIL = {"soil_rate": least("infiltration_mm_h", 13), "groundwater_clearance": least("groundwater_clearance_m", 1.2)}
PLANTER = {
    "ponding_depth": most("ponding_depth_m", 0.15),
    "soil_depth": least("soil_depth_m", 0.45),
    "gravel_depth": least("gravel_depth_m", 0.3),
    "floor_slope": most("floor_slope_pct", 0.5),
}
# Each m² passes 0.6 × (0.5 + 0.075) / 0.5 = 0.69 m a day, and WQv is 57 m³.
FILTERED_IN_A_DAY = least("area_m2", 57 / 0.69, "note")
FOREBAY = least("forebay_m3", 57 / 4)
WIDTH, HEAD, BODY = "elements.0.width_m", "elements.0.head_m", "elements.0.body_width_m"
WELL = one("square_well", body_width_m=0.4, body_height_m=1, wall_thickness_m=0.05)
GUTTER = one("gutter", body_width_m=0.3, body_height_m=0.3, wall_thickness_m=0.05)

CASES = {
    "eco_area": {
        "deep_ground_soil": least("soil_depth_m", 0.9, surface="artificial_ground_deep"),
        "deep_roof_soil": least("soil_depth_m", 0.2),
        "roof_height": least("roof_height_m", 2),
        "footpath_paving": least("paving_thickness_mm", 60, surface="permeable_paving", paving_use="footpath"),
        "cycle_path_paving": least("paving_thickness_mm", 70, surface="permeable_paving", paving_use="cycle_path"),
        "car_park_paving": least("paving_thickness_mm", 100, surface="permeable_paving", paving_use="car_park"),
        "laying_allowance": least("laying_allowance_pct", 30, surface="permeable_paving"),
        "paved_share": most("paved_pct", 50, surface="partial_paving"),
        "joint_width": least("joint_width_mm", 10, surface="open_joint_paving"),
    },
    "rainwater_harvesting": {
        "first_flush": within("first_flush_mm", 2, 3, "note"),
        "legal_volume": least("volume_m3", 0.05 * 2000, legally_required=True),
        "ordinance_volume": least("volume_m3", 80, ordinance_volume_m3=80),
        "settling_velocity": most("settling_velocity_m_s", 0.3),
        "settling_depth": within("settling_depth_m", 1, 4),
        "downpipe_area": most("catchment_m2", 4 * 425),  # four of 100 mm
        "collector_area": most("catchment_m2", 2 * 589),  # two of 150 mm at 1/100
    },
    "soakaway": {
        "soil_rate": least("permeability_m_h", 0.013),
        "groundwater_clearance": ON_SOIL["groundwater_clearance"],
        # A metre stores 0.32 m³, and lets 0.81 × k0 × 5.11 go in an hour.
        "drain_time": least("permeability_m_h", 0.32 / (48 * 0.81 * 5.11), **one("pipe")),
        "head": most(HEAD, 1.5, **WELL),
        "square_range": most(WIDTH, 80, **WELL),
        "round_range": within(WIDTH, 0.2, 10, **one("round_well")),
        "round_bottom_range": within(WIDTH, 0.3, 10, **one("round_well_bottom")),
        "rectangle_width_range": most(WIDTH, 4, **one("rectangular_well", length_m=10)),
        "rectangle_length_range": most("elements.0.length_m", 200, **one("rectangular_well")),
        "well_size": within(BODY, 0.3, 0.5, "note", **WELL),
        "least_well_size": least(BODY, 0.15, **WELL),
        "stone_around_well": least(WIDTH, 0.4 + 2 * 0.05 + 2 * 0.2, **WELL),
        "pipe_stone_width": within(WIDTH, 0.6, 0.6, "note", **one("pipe")),
        "least_pipe_stone_width": least(WIDTH, 0.3, **one("pipe")),
        "pipe_stone_height": within(HEAD, 0.5, 1, "note", **one("pipe")),
        "filter_mesh": within("materials.filter_mesh", 4, 5, "note"),
        "gutter_width": within(BODY, 0.14, 0.45, "note", **GUTTER),
        "stone_beside_gutter": least(WIDTH, 0.3 + 2 * 0.05 + 0.2, "note", **GUTTER),
        "stone_below_gutter": least("materials.stone_below_gutter_m", 0.1, "note", **GUTTER),
        "gutter_wall_permeability": least("materials.wall_permeability_cm_s", 0.3, **GUTTER),
        "wall_permeability": least("materials.wall_permeability_cm_s", 0.3, "note"),
        "hole_size": most("materials.hole_diameter_mm", 20),
        "open_share": least("materials.open_pct", 0.5, "note"),
        "stone_size": within("materials.stone_size_mm", 20, 40, "note"),
        "sand_depth": within("materials.sand_depth_m", 0.05, 0.1, "note"),
        "sheet_strength": least("materials.sheet_strength_kgf", 30, "note"),
        "sheet_permeability": least("materials.sheet_permeability_cm_s", 0.01, "note"),
        "sheet_thickness": least("materials.sheet_thickness_mm", 0.1, "note"),
    },
    "porous_pavement": {
        **ON_SOIL,
        "drain_time": most("gravel_depth_m", 48 * 0.025 - 0.1),
        "pavement_depth": least("pavement_depth_m", 0.075),
        "gravel_depth": least("gravel_depth_m", 0.6),
        "run_on_gravel_depth": least("gravel_depth_m", 0.3),
        "stone_size": within("stone_size_mm", 25, 60),
    },
    "infiltration_planter": {
        **ON_SOIL,
        **PLANTER,
        "drain_time": most("gravel_depth_m", 48 * 0.025 - 0.5 - 0.15 / 2),
        "width": least("width_m", 0.75),
        "wall_height": least("wall_height_m", 0.3),
    },
    "infiltration_trench": {
        **ON_SOIL,
        "drain_time": most("depth_m", 48 * 0.025 / 0.32),
        "longest_drain_time": most("depth_m", 72 * 0.025 / 0.32),
        "forebay_share": FOREBAY,
        "depth": within("depth_m", 1, 2.5),
        "depth_on_difficult_site": within("depth_m", 0.3, 3),
        "width": most("width_m", 7.5),
        "sand_depth": within("sand_depth_m", 0.15, 0.15, "note"),
        "catchment_area": most("catchment_m2", 20_000),
        "best_catchment_area": most("catchment_m2", 8000, "note"),
    },
    "infiltration_basin": {
        **ON_SOIL,
        "drain_time": most("drain_time_h", 48, depth_m=None),
        "longest_drain_time": most("depth_m", 72 * 0.025),
        "forebay_share": FOREBAY,
        "catchment_area": most("catchment_m2", 100_000),
        "best_catchment_area": most("catchment_m2", 40_000, "note"),
    },
    "rain_garden": {
        "drain_time": FILTERED_IN_A_DAY,
        "basement_distance": least("basement_distance_m", 9),
        "building_distance": least("building_distance_m", 3),
        "ponding_depth": within("ponding_depth_m", 0.1, 0.2, "note"),
        "house_garden_area": within("area_m2", 9, 28, "note", at_house=True),
        "area_share": within("area_m2", 200, 400, "note"),
        "length_to_width": within("length_to_width", 2, 2, "note"),
    },
    "flow_through_planter": {**PLANTER, "drain_time": FILTERED_IN_A_DAY, "width": least("width_m", 0.45)},
    "tree_box_filter": {"mulch_depth": within("mulch_depth_m", 0.05, 0.05, "note")},
}


def held(key, limit, value):
    """The limit's outcomes, and the severities of its findings."""
    case = CASES[key][limit]
    design = deepcopy(facility_type(key).sample | case.given)
    if case.field == "catchment_m2":
        calculated = tried(key, design, catchment_m2=value)
    else:
        *groups, name = case.field.split(".")
        part = design
        for group in groups:
            part = part[int(group) if group.isdigit() else group]
        part[name] = value
        calculated = tried(key, design)
    outcomes = [check.status for check in calculated.result.checks if check.id == limit]
    return outcomes, [finding.severity for finding in calculated.findings if finding.code == f"limit_{limit}"]


@pytest.mark.parametrize(("key", "limit"), [(key, limit) for key, cases in CASES.items() for limit in cases])
def test_limit(key, limit):
    case = CASES[key][limit]
    for value in case.passing:
        assert held(key, limit, value) == (["passed"], [])
    for value in case.failing:
        assert held(key, limit, value) == (["failed"], [case.severity])


@pytest.mark.parametrize("rulebook", SHIPPED)
def test_every_limit_has_its_cases(rulebook):
    rules = shipped_rulebook(rulebook).facilities
    assert {key: set(cases) for key, cases in CASES.items()} == {key: set(rules[key].limits) for key in CASES}


def test_a_limit_whose_input_is_missing_is_not_checked():
    assert held("porous_pavement", "groundwater_clearance", None) == (["not_checked"], [])
    assert held("infiltration_trench", "forebay_share", None) == (["not_checked"], [])


def test_a_failed_check_gives_value_limit_clause_and_field():
    calculated = tried("porous_pavement", {"pavement_depth_m": 0.05, "gravel_depth_m": 0.8, "infiltration_mm_h": 25})
    [finding] = calculated.findings
    assert finding.path == "design.pavement_depth_m"
    assert "0.05 m; the limit is ≥ 0.075 (2010 guideline §3.3.라)" in finding.message.en
