"""Credit that was earned: the weakest part, one type in series, and the audit's cases."""

import json
import random
import re
import subprocess
import sys
from dataclasses import astuple
from math import log, sqrt

import pytest

from consultation.calc.assess import assess, review
from facilities.calc.calculator import sample_input
from facilities.calc.registry import TYPE_KEYS, facility_type
from loads.calc.shipped import shipped_rulebook
from tests.facilities.lone import codes, treated, tried, worked
from tests.support import EXAMPLES, ROOT, assert_working_holds, assessed, example, land, plan

CASES = json.loads((ROOT / "tests/cases/credit/credit.json").read_text(encoding="utf-8"))["cases"]
FIELDS = {
    "ratio_for_per_cent": "facilities[0].impervious_pct",
    "typed_flow": "facilities[0].design.flow_m3s",
    "forebay_as_tank": "facilities[0].drains_to",
    "water_use": "sources[0].water_use_l_person_day",
    "wetland_too_deep": "facilities[0].design.volume_m3",
    "basin_ten_metres_deep": "facilities[0].design.depth_m",
    "paving_beyond_the_site": "facilities[0].design.area_m2",
    "harvested_road": "facilities[0].catchment",
    "factory_as_forest": "land[0].assessed_as",
}
BASIN = {"infiltration_mm_h": 25, "depth_m": 1}
SAND = {"bed_depth_m": 0.5, "ponding_depth_m": 0.8, "permeability_m_day": 1}
GRASS = {"flow_m3s": 0.01, "roughness": 0.2, "slope": 0.01}


def nonpoint_bod(assessment):
    return float(assessment.allocation["낙본L"]["nonpoint"]["bod"])


@pytest.mark.parametrize("name", CASES)
def test_each_case_of_the_audit_holds(name):
    result, expected = assessed(CASES[name]["plan"]), CASES[name]["expected"]
    for facility in result.facilities:
        assert_working_holds(facility.steps)
    if "warned" in expected:
        assert f"after.{FIELDS[name]}" in [f.path for f in result.findings if f.severity == "warning"]
    else:
        assert nonpoint_bod(result) == pytest.approx(float(expected["nonpoint_bod"]), abs=0.001)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "nonpoint_bod" in case["expected"]])
def test_the_first_method_still_gives_what_release_0_1_0_gave(name):
    whole, rulebook, _ = review(CASES[name]["plan"]).passed()
    gave = float(re.search(r"gives (\d\.\d\d)", CASES[name]["about"])[1])
    assert nonpoint_bod(assess(whole, rulebook.model_copy(update={"credit_method": 1}))) == gave


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_published_example_is_doubted_or_limited_by_a_part(name):
    result = assessed(example(name))
    assert (result.doubts, [f for f in result.findings if f.code == "weakest_part"]) == ([], [])


@pytest.mark.parametrize(
    ("key", "design", "field", "serves_m3"),
    [
        ("infiltration_basin", {**BASIN, "area_m2": 150, "forebay_m3": 20}, "forebay_m3", 80),
        ("infiltration_trench", {**BASIN, "forebay_m3": 5}, "forebay_m3", 20),
        ("wet_pond", {"volume_m3": 100, "forebay_m3": 4}, "forebay_m3", 40),
        ("wetland", {"volume_m3": 100, "forebay_m3": 9, "outlet_pool_m3": 7}, "outlet_pool_m3", 70),
        ("sand_filter", {**SAND, "area_m2": 50, "settling_volume_m3": 60}, "settling_volume_m3", 60),
        ("sand_filter", {**SAND, "settling_area_m2": 5}, "settling_area_m2", 5 * 86_400 * 0.000122 / log(10)),
        # 54 m in 9 minutes is 0.1 m/s, which runs (0.1 × 0.2 / 0.1)^1.5 m deep. WQv is 57 m³ for 0.01 m³/s.
        ("vegetated_swale", {**GRASS, "width_m": 2, "length_m": 54}, "length_m", 5700 * 2 * 0.1 * 0.2**1.5),
        ("vegetated_swale", {**GRASS, "width_m": 1, "flow_depth_m": 0.3}, "width_m", 5700 * 0.1 ** (5 / 3) / 2),
        # At 0.4 m/s it runs (0.4 × 0.02 / 0.2)^1.5 = 0.008 m deep.
        ("filter_strip", {**GRASS, "roughness": 0.02, "slope": 0.04, "width_m": 5}, "slope", 5700 * 5 * 0.4 * 0.008),
        (
            "filter_strip",
            {**GRASS, "slope": 0.03, "width_m": 3, "berm_height_m": 0.3, "length_m": 200},
            "width_m",
            5700 * 3 * 0.0254 ** (5 / 3) * sqrt(0.03) / 0.2,
        ),
    ],
)
def test_the_weakest_part_decides_and_is_named(key, design, field, serves_m3):
    assert worked(key, design).sizing["credited_rain_mm"] == pytest.approx(serves_m3 / 1.9)
    assert ("undersized" if serves_m3 < 57 else "weakest_part", f"design.{field}") in codes(tried(key, design))


def test_a_bed_that_is_not_entered_shrinks_with_the_rain_that_its_chamber_serves():
    """Each m³ needs 1 / 1.2 m² of bed, which stores 0.4 m: 10 m³ is 0.75 − 1/3 of 24 m³. WQv is 30 m³."""
    design = {**SAND, "ponding_depth_m": 0.2, "settling_volume_m3": 10}
    assert worked("sand_filter", design, impervious_pct=50).sizing["credited_rain_mm"] == pytest.approx(24)


def test_parts_that_were_not_entered_are_sized_for_the_rain_credited():
    assert worked("infiltration_basin", {**BASIN, "area_m2": 120}).sizing["required_forebay_m3"] == pytest.approx(30)
    sizing = worked("sand_filter", {**SAND, "area_m2": 50}).sizing  # 50 × 1.8 = 90 m³
    assert sizing["required_settling_volume_m3"] == pytest.approx(90)
    swale = worked("vegetated_swale", {**GRASS, "width_m": 2}).sizing  # full, it runs at 0.1^(2/3) / 2 m/s
    assert swale["required_length_m"] == pytest.approx(540 * 0.1 ** (2 / 3) / 2)


@pytest.mark.parametrize(
    "key", [key for key, rules in shipped_rulebook("2010").facilities.items() if "soil_rate" in rules.limits]
)
def test_infiltration_below_the_least_rate_earns_nothing(key):
    sample, field = facility_type(key).sample, "permeability_m_h" if key == "soakaway" else "infiltration_mm_h"
    on_limit, below = (worked(key, {**sample, field: mm_h / (1000 if key == "soakaway" else 1)}) for mm_h in (13, 12.9))
    assert on_limit.reduced.bod > 0 and astuple(below.reduced) == (0, 0, 0)


def in_series(*facilities):
    ends = [{"drains_to": f"F{at + 1}"} for at in range(len(facilities) - 1)] + [{}]
    train = [
        {"id": f"F{at}", **facility, **end} for at, (facility, end) in enumerate(zip(facilities, ends, strict=True))
    ]
    result = assessed(
        plan(after=[land("대", 200_000)], before=[land("임야", 200_000)], facilities=train, rulebook="2014")
    )
    for facility in result.facilities:
        assert_working_holds(facility.steps)
    return result.after.nonpoint.reduced


def test_volumes_add_also_past_another_type_and_own_land_gets_only_its_own_facility():
    pond, tank = {"type": "wet_pond", "design_rain_mm": 10}, {"type": "underground_tank", "design_rain_mm": 0}
    upper, lower = {**pond, "catchment": [land("대", 10_000)]}, {**pond, "catchment": [land("대", 5000)]}
    expected = 0.34 * (0.859 * treated(20)[0] + 0.4295 * treated(10)[0])
    assert [in_series(upper, lower).bod, in_series(upper, tank, lower).bod] == pytest.approx([expected] * 2)


def test_of_flow_devices_in_series_the_greatest_counts():
    screens = [{"type": "screen", "design_intensity_mm_h": mm_h} for mm_h in (2.5, 5, 3)]
    screens[0]["catchment"] = [land("대", 10_000)]
    assert astuple(in_series(*screens)) == pytest.approx(astuple(in_series({**screens[0], "design_intensity_mm_h": 5})))


@pytest.mark.parametrize("key", [key for key in TYPE_KEYS if facility_type(key).bases])
def test_splitting_a_facility_into_a_series_of_its_own_type_never_earns_more(key):
    kind, chance = facility_type(key), random.Random(key)
    sample = sample_input(key, shipped_rulebook("2014"))
    catchment = [land(sample.pop("category"), sample.pop("catchment_m2"))]
    parts = ("forebay_m3", "outlet_pool_m3", "settling_area_m2", "settling_volume_m3", "filter_storage_m3")

    def piece(share, size):
        design = {name: value * share if name in parts else value for name, value in sample["design"].items()}
        if key == "soakaway":
            return {**sample, "design": {**design, "elements": [{**design["elements"][1], "length_m": size * share}]}}
        return {
            **sample,
            "design": {**design, kind.built_size: round(size * share) if key == "tree_box_filter" else size * share},
        }

    for _ in range(8):
        size = 60 if key == "tree_box_filter" else kind.sample.get(kind.built_size, 60) if key != "soakaway" else 60
        cuts = sorted(chance.sample(range(1, 60), chance.randint(1, 3)))
        pieces = [piece((end - start) / 60, size) for start, end in zip([0, *cuts], [*cuts, 60], strict=True)]
        whole = in_series({**piece(1, size), "catchment": catchment})
        split = in_series({**pieces[0], "catchment": catchment}, *pieces[1:])
        assert whole.bod > 0 and all(a <= b * (1 + 1e-9) for a, b in zip(astuple(split), astuple(whole), strict=True))


def test_the_command_writes_nothing_to_standard_error_for_a_table_with_an_empty_sum(tmp_path):
    facilities = [
        {
            "id": key,
            "type": key,
            "catchment": [land("대", 100)],
            "design_rain_mm": 30,
            "design": facility_type(key).sample,
        }
        for key in ("wet_pond", "wetland")
    ]
    facilities[0]["design"] = {"pool_depth_m": 1.5, "length_to_width": 2, "side_slope": 0}
    (path := tmp_path / "plan.json").write_text(json.dumps(plan(facilities=facilities)))
    code = f"from config.cli import main; main(['calc', {str(path)!r}, '--json'])"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=ROOT, check=True)
    assert (done.stderr, len(json.loads(done.stdout)["facilities"])) == (b"", 2)
