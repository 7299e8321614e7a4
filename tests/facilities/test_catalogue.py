"""What every registered type must provide, and the catalogue and calculator built on it."""

import json
import re

import pytest
from pydantic import TypeAdapter

from core.calc.schema import fields_of
from facilities.calc.calculator import LoneFacility, calculate, sample_input
from facilities.calc.catalogue import catalogue, describe
from facilities.calc.credit import FacilityResult
from facilities.calc.registry import TYPE_KEYS, facility_type
from loads.calc.shipped import SHIPPED, shipped_rulebook
from tests.facilities.lone import codes, tried
from tests.support import assert_working_holds

RULEBOOKS = [shipped_rulebook(name) for name in SHIPPED]
LATEST = RULEBOOKS[-1]
RESULT = TypeAdapter(FacilityResult)
each_type = pytest.mark.parametrize("key", TYPE_KEYS)


def all_fields(model):
    for spec in fields_of(model).values():
        yield spec
        for inner in spec.models:
            yield from all_fields(inner)


def test_modules_and_rulebook_files_match():
    assert set(TYPE_KEYS) == set(LATEST.facilities) == {entry.type for entry in catalogue(RULEBOOKS)}


@each_type
def test_a_form_can_be_made_of_its_design(key):
    for spec in all_fields(facility_type(key).design):
        assert spec.kind != "other", spec.name
        assert len(spec.models) <= 1, spec.name
        assert spec.ask.label.en != spec.name
        assert set(spec.ask.choices) == set(spec.values), spec.name
        assert not spec.ask.default or spec.ask.default in LATEST.facilities[key].constants, spec.name


@each_type
def test_it_is_described_in_both_languages(key):
    entry = describe(key, RULEBOOKS)
    assert len({task.id for task in entry.upkeep}) == len(entry.upkeep) > 0
    for text in (entry.name, entry.purpose, *(task.text for task in entry.upkeep), *(x.label for x in entry.limits)):
        assert text.en
        assert re.search("[가-힣]", text.ko), text
    assert json.loads(json.dumps(entry.as_json("ko")))["name"] == entry.name.ko


@each_type
def test_its_sample_fails_no_check(key):
    calculated = calculate(sample_input(key, LATEST), LATEST)
    assert [finding for finding in calculated.findings if finding.severity != "note"] == []
    assert calculated.result.reduced.bod > 0
    assert_working_holds(calculated.result.steps)


@each_type
def test_its_result_can_be_frozen_and_read_back(key):
    result = calculate(sample_input(key, LATEST), LATEST).result
    assert RESULT.validate_json(RESULT.dump_json(result, warnings="error")) == result


def test_efficiency_by_rulebook():
    def bod(key):
        return [(each.listed, each.percent and each.percent.bod) for each in describe(key, RULEBOOKS).efficiency]

    assert bod("infiltration_basin") == [(True, 73), (True, 69), (True, 69)]
    assert bod("screen") == [(False, None), (True, 15), (True, 15)]
    assert bod("eco_area") == [(True, None)] * 3


def test_a_type_that_no_rulebook_lists_is_left_out():
    assert "screen" not in [entry.type for entry in catalogue(RULEBOOKS[:1])]
    with pytest.raises(KeyError):
        describe("screen", RULEBOOKS[:1])


def test_limits_and_defaults_come_with_their_sources():
    entry = describe("rainwater_harvesting", RULEBOOKS).as_json("en")
    limits = {row["id"]: (row["bound"], row["unit"], row["severity"], row["source"]) for row in entry["limits"]}
    assert limits["first_flush"] == ("2 ~ 3", "mm", "note", "2010 guideline §3.2")
    assert limits["legal_volume"] == ("worked out from the design", "m³", "warning", "2010 guideline §3.2")
    defaults = {row["field"]: (row["value"], row["source"]) for row in entry["defaults"]}
    assert defaults["pipes.peak_intensity_mm_h"] == (100, "2010 guideline Table 3.2, 3.3")
    assert defaults["use_ratio"] == (0, "This product's method")


def test_the_calculator_takes_a_model_as_it_takes_json():
    raw = sample_input("soakaway", LATEST)
    assert calculate(LoneFacility.model_validate(raw), LATEST) == calculate(raw, LATEST)


def test_the_calculator_reports_all_that_cannot_be_read():
    calculated = tried("infiltration_trench", {"depth_m": -1}, category="화성", catchment_m2="wide")
    assert calculated.result is None
    assert codes(calculated) == [
        ("not_a_number", "catchment_m2"),
        ("unknown_category", "category"),
        ("too_small", "design.depth_m"),
        ("missing", "design.infiltration_mm_h"),
    ]
    assert codes(calculate({"type": "moat", "catchment_m2": 1}, LATEST)) == [("unknown_type", "type")]
