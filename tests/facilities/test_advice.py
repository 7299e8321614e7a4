"""Which types suit a site."""

import pytest

from core.calc.references import cite
from facilities.calc.advice import TEXTURES, Site, advise, soil_rate_mm_h
from facilities.calc.base import SURFACES
from facilities.calc.calculator import calculate, sample_input
from loads.calc.shipped import shipped_rulebook

RULEBOOK = shipped_rulebook("2022")
INFILTRATING = {"soakaway", "porous_pavement", "infiltration_planter", "infiltration_trench", "infiltration_basin"}


def advised(surface="car_park", rulebook=RULEBOOK, **known):
    return {advice.type: advice for advice in advise(Site(surface=surface, **known), rulebook)}


def out_for(code, surface="car_park", **known):
    return {key for key, advice in advised(surface, **known).items() if code in codes(advice.ruled_out)}


def codes(reasons):
    return [reason.code for reason in reasons]


@pytest.mark.parametrize(("name", "has_screens"), [("2010", False), ("2022", True)])
def test_every_type_of_the_rulebook_is_judged_and_those_that_suit_come_first(name, has_screens):
    found = advised("roof", shipped_rulebook(name))
    assert found.keys() == shipped_rulebook(name).facilities.keys()
    assert ("screen" in found) == has_screens
    verdicts = [advice.suits for advice in found.values()]
    assert verdicts == sorted(verdicts, reverse=True)


@pytest.mark.parametrize(
    ("surface", "ruled_out"),
    [
        ("roof", {"porous_pavement", "rain_garden", "tree_box_filter"}),
        ("car_park", {"rainwater_harvesting"}),
        ("footpath", {"rainwater_harvesting", "rain_garden"}),
        ("road", {"eco_area", "rainwater_harvesting", "infiltration_planter", "flow_through_planter"}),
    ],
)
def test_surfaces_follow_chapter_5(surface, ruled_out):
    ours = INFILTRATING | {"eco_area", "rainwater_harvesting", "rain_garden", "flow_through_planter", "tree_box_filter"}
    assert out_for("surface", surface) & ours == ruled_out


def test_tight_soil_rules_out_infiltration_with_the_reason_and_clause():
    assert not out_for("soil_rate", soil_texture="loam") & INFILTRATING  # 13.2 mm/h
    assert out_for("soil_rate", soil_texture="silt_loam") >= INFILTRATING
    [reason] = advised(soil_texture="silt_loam")["porous_pavement"].ruled_out
    assert reason.message.en == "Soil infiltration rate is 6.9 mm/h; it should be ≥ 13 mm/h."
    assert cite(reason.clause).en == "2010 guideline §3.3.라"


def test_a_measured_rate_comes_before_the_texture():
    assert soil_rate_mm_h(Site(surface="road", soil_texture="clay", infiltration_mm_h=20), RULEBOOK) == 20
    assert set(TEXTURES) == set(RULEBOOK.sections["advice"].tables["soil_rate"].rows)


@pytest.mark.parametrize(
    ("depth_m", "ruled_out"),
    [
        (2.2, set()),
        (2.19, {"infiltration_trench"}),  # 1.0 m deep at the least, and 1.2 m below that
        (1.875, {"infiltration_trench", "infiltration_planter"}),  # pavement: 0.675 + 1.2
        (1.19, INFILTRATING),
    ],
)
def test_groundwater_counts_from_the_floor(depth_m, ruled_out):
    assert out_for("groundwater_clearance", groundwater_depth_m=depth_m) & INFILTRATING == ruled_out


def test_a_catchment_too_large():
    assert "infiltration_trench" not in out_for("catchment_area", catchment_m2=20_000)
    assert out_for("catchment_area", catchment_m2=20_001) & INFILTRATING == {"infiltration_trench"}


def test_free_area():
    # 28.5 m³ over 0.25 × 0.5 + 0.15 m is 103.6 m²; twice that for 60 mm.
    assert advised(catchment_m2=1000)["rain_garden"].footprint_m2 == pytest.approx(103.636, rel=1e-4)
    assert "rain_garden" not in out_for("free_area", catchment_m2=1000, free_area_m2=104)
    assert "rain_garden" in out_for("free_area", catchment_m2=1000, free_area_m2=103)
    assert "rain_garden" in out_for("free_area", catchment_m2=1000, free_area_m2=200, design_rain_mm=60)
    without_room = advised(catchment_m2=1000, free_area_m2=0)
    assert [without_room[key].suits for key in ("porous_pavement", "eco_area", "tree_box_filter")] == [
        True,
        True,
        False,
    ]


def test_what_is_not_known_is_said_and_rules_nothing_out():
    trench = advised(free_area_m2=10)["infiltration_trench"]
    assert trench.suits
    assert codes(trench.not_checked) == ["surface", "soil_rate", "groundwater_clearance", "catchment_area", "free_area"]


def test_a_check_that_the_first_design_fails_is_a_caution():
    # 0.9 m of pavement and gravel take 68 h to drain into loam.
    pavement = advised(soil_texture="loam", catchment_m2=1000)["porous_pavement"]
    assert (pavement.suits, codes(pavement.cautions)) == (True, ["drain_time"])


def test_a_first_design_holds_the_site_and_no_fact_of_the_sample():
    assert advised()["infiltration_trench"].design.keys() == {"depth_m", "infiltration_mm_h"}
    design = advised(infiltration_mm_h=40, groundwater_depth_m=4)["infiltration_trench"].design
    assert design == {"depth_m": 1.5, "infiltration_mm_h": 40, "groundwater_clearance_m": 2.5}


@pytest.mark.parametrize("surface", SURFACES)
def test_every_first_design_can_be_calculated(surface):
    for key, advice in advised(surface, soil_texture="sandy_loam", groundwater_depth_m=5).items():
        calculated = calculate(sample_input(key, RULEBOOK) | {"design": advice.design}, RULEBOOK)
        assert calculated.result, (key, calculated.findings)
