"""What holds for every registered type, on seeded random input that starts from the type's sample."""

import re
from copy import deepcopy
from dataclasses import astuple
from xml.etree import ElementTree

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from consultation.calc.assess import review
from consultation.least_cost.calc.building import PARTS
from core.calc.findings import errors_in
from core.calc.schema import field_adapter, fields_of
from facilities.calc.calculator import calculate, sample_input
from facilities.calc.facility_rules import RAIN_FIELDS
from facilities.calc.registry import TYPE_KEYS, facility_type
from loads.calc.shipped import shipped_rulebook
from tests.support import land, plan

RULEBOOK = shipped_rulebook("2014")
UNIT_LOADS = {"대": (85.9, 13.69, 2.10), "전": (1.59, 9.44, 0.24), "잡종지": (0.96, 0.759, 0.027)}
CREDITED = {"depth": "credited_rain_mm", "intensity": "credited_intensity_mm_h"}

# The field that holds a type's built size, and the key of the size that it needs.
BY_AREA = ("area_m2", "required_area_m2")
BY_FLOW = ("rated_flow_m3h", "required_flow_m3h")
BY_VOLUME = ("volume_m3", "required_volume_m3")
BY_WIDTH = ("width_m", "min_width_m")
BUILT_SIZES = {
    "rainwater_harvesting": ("volume_m3", "tank_volume_m3"),
    "soakaway": ("length_m", "required_length_m"),  # of its last row
    "tree_box_filter": ("count", "box_count"),
    **dict.fromkeys(["vegetated_swale", "filter_strip"], BY_WIDTH),
    **dict.fromkeys(["wet_pond", "wetland", "underground_tank"], BY_VOLUME),
    **dict.fromkeys(["manufactured_filter", "vortex_separator", "screen", "coagulation"], BY_FLOW),
}

each_type = pytest.mark.parametrize("key", TYPE_KEYS)
each_basis = pytest.mark.parametrize(
    ("key", "basis"), [(key, basis) for key in TYPE_KEYS for basis in facility_type(key).bases]
)
catchments = st.fixed_dictionaries(
    {
        "catchment_m2": st.floats(10, 100_000),
        "category": st.sampled_from(sorted(UNIT_LOADS)),
        "impervious_pct": st.floats(0, 100),
    }
)
rains = st.floats(1, 150)


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


def entered(key, basis, rain, **changes):
    raw = {name: value for name, value in sample_input(key, RULEBOOK).items() if name not in RAIN_FIELDS.values()}
    return raw | ({RAIN_FIELDS[basis]: rain} if basis else {}) | changes


def built(raw, size):
    raw, (field, _) = deepcopy(raw), BUILT_SIZES.get(raw["type"], BY_AREA)
    part = raw["design"]["elements"][-1] if "elements" in raw["design"] else raw["design"]
    part[field] = round(size) if field == "count" and size is not None else size
    return raw


def result_of(raw):
    calculated = calculate(raw, RULEBOOK)
    assert calculated.result, calculated.findings
    return calculated.result


def required_size(raw):
    return result_of(built(raw, None)).sizing[BUILT_SIZES.get(raw["type"], BY_AREA)[1]]


def assert_drawn(section):
    for svg in (section.en, section.ko):
        assert ElementTree.fromstring(svg).findall("{*}text")
        assert not re.search(r"\b(nan|inf|None)\b", svg)


def assert_no_less(larger, smaller):
    assert all(a >= b * (1 - 1e-9) for a, b in zip(astuple(larger.reduced), astuple(smaller.reduced), strict=True))


def accepted(spec, value):
    try:
        field_adapter(spec).validate_python(value)
    except ValidationError:
        return False
    return True


def altered(random, model, sample, share):
    """The sample with about this share of its fields, filled or not, set to anything that the field accepts."""
    design = dict(sample)
    for name, spec in fields_of(model).items():
        old = design.get(name)
        if spec.kind == "rows" and old:
            design[name] = [altered(random, spec.models[0], row, share) for row in old]
        elif spec.kind == "group" and (old or random.random() < share):
            design[name] = altered(random, spec.models[0], old or {}, share)
        elif not spec.models and (random.random() < share or (spec.required and old is None)):
            numbers = [0, 1e-9, 0.01, 0.5, 1, 7, 60, 1e4, 1e12]
            values = [None, False, True, "x", *spec.values, *numbers]
            design[name] = random.choice([value for value in values if accepted(spec, value)])
    return design


@each_type
@seeded(25)
@given(catchments, rains, st.randoms(use_true_random=True))
def test_any_design_gives_an_error_or_a_credit_within_the_load(key, catchment, rain, random):
    kind = facility_type(key)
    design = altered(random, kind.design, kind.sample, random.choice([0.1, 0.3]))
    calculated = calculate(
        entered(key, random.choice(kind.bases or [None]), rain, design=design, **catchment), RULEBOOK
    )
    if calculated.result is None:
        assert errors_in(calculated.findings)
        return
    for credit, unit_load in zip(astuple(calculated.result.reduced), UNIT_LOADS[catchment["category"]], strict=True):
        assert 0 <= credit <= unit_load * catchment["catchment_m2"] * 1e-6 * (1 + 1e-9)
    assert_drawn(calculated.section)


@each_basis
@seeded(10)
@given(catchments, rains, st.floats(0.05, 3), st.floats(1, 3))
def test_a_larger_facility_never_earns_less(key, basis, catchment, rain, share, growth):
    raw = entered(key, basis, rain, **catchment)
    size = share * (required_size(raw) or 1)
    assert_no_less(result_of(built(raw, size * growth)), result_of(built(raw, size)))


@pytest.mark.parametrize(
    ("shape", "low_m", "high_m"),
    [
        *[
            (shape, *span)
            for shape in ("square_well", "square_well_bottom")
            for span in ((0.2, 1), (1.001, 10), (10.001, 80))
        ],
        *[(shape, *span) for shape in ("round_well", "round_well_bottom") for span in ((0.3, 1), (1.001, 10))],
        ("rectangular_well", 0.2, 4),
        ("pipe", 0.3, 4),
    ],
)
@seeded(10)
@given(st.data())
def test_a_larger_pit_never_holds_less_within_one_range_of_table_3_4(shape, low_m, high_m, data):
    widths, heads = (
        sorted(data.draw(st.tuples(each, each))) for each in (st.floats(low_m, high_m), st.floats(0.2, 1.5))
    )
    rate_m_h = data.draw(st.floats(0.013, 0.21))
    amounts = {"pipe": {"length_m": 10}, "rectangular_well": {"length_m": 10, "count": 1}}.get(shape, {"count": 1})

    def capacity_m3(width_m, head_m):
        element = {"shape": shape, "width_m": width_m, "head_m": head_m, **amounts}
        design = {"permeability_m_h": rate_m_h, "elements": [element]}
        return result_of(entered("soakaway", "depth", 30, design=design)).sizing["capacity_m3"]

    assert capacity_m3(widths[1], heads[1]) >= capacity_m3(widths[0], heads[0]) * (1 - 1e-9)


@each_basis
@seeded(10)
@given(catchments, rains)
def test_the_required_size_once_built_earns_the_design_rain(key, basis, catchment, rain):
    raw = entered(key, basis, rain, **catchment)
    raw["design"] = {name: value for name, value in raw["design"].items() if name not in (*PARTS, "length_m")}
    size = required_size(raw)
    assume(size)
    assert result_of(built(raw, size)).sizing[CREDITED[basis]] >= rain * (1 - 1e-9)


@each_type
@pytest.mark.parametrize("area_m2", [0, 1000])
def test_zero_areas_and_extreme_rains(key, area_m2):
    kind = facility_type(key)
    for basis in kind.bases or [None]:
        for rain in (0, 2, 200):
            raw = entered(key, basis, rain, catchment_m2=area_m2)
            for variant in (raw, built(raw, None)) if basis else (raw,):
                calculated = calculate(variant, RULEBOOK)
                assert calculated.result, (basis, rain, calculated.findings)
                assert area_m2 or astuple(calculated.result.reduced) == (0, 0, 0)
                assert_drawn(calculated.section)
    assert_drawn(kind.section(kind.design.model_validate(kind.sample), {}))


@st.composite
def networks(draw):
    """Facilities of any types, each of which may drain to a later one."""
    keys, facilities = draw(st.lists(st.sampled_from(TYPE_KEYS), min_size=2, max_size=6)), []
    rows = st.builds(land, st.sampled_from(sorted(UNIT_LOADS)), st.just(0) | st.floats(0.01, 5000))
    for number, key in enumerate(keys):
        raw = entered(key, draw(st.sampled_from(facility_type(key).bases or [None])), draw(rains))
        del raw["catchment_m2"], raw["category"]
        target = draw(st.sampled_from([*(f"F{later}" for later in range(number + 1, len(keys))), None]))
        facilities.append(
            raw | {"id": f"F{number}", "drains_to": target, "catchment": draw(st.lists(rows, max_size=3))}
        )
    return facilities


def credits_of(facilities):
    rows = [land(category, 100_000) for category in UNIT_LOADS]
    assessment = review(plan(rows, rows, facilities=facilities, rulebook="2014")).passed()[2]
    return {result.id: astuple(result.reduced) for result in assessment.facilities}


@seeded(50)
@given(networks())
def test_in_a_train_a_credit_lies_within_the_load_that_reaches_it(facilities):
    credits = credits_of(facilities)
    for pollutant in range(3):
        from_above = dict.fromkeys([*credits, None], 0.0)
        for facility in facilities:
            own = sum(row["area_m2"] * 1e-6 * UNIT_LOADS[row["category"]][pollutant] for row in facility["catchment"])
            reaching, credit = own + from_above[facility["id"]], credits[facility["id"]][pollutant]
            assert 0 <= credit <= reaching + 1e-12
            from_above[facility["drains_to"]] += reaching - credit


@seeded(40)
@given(networks(), st.data())
def test_the_order_of_rows_changes_nothing(facilities, data):
    shuffled = [
        facility | {"catchment": data.draw(st.permutations(facility["catchment"]))}
        for facility in data.draw(st.permutations(facilities))
    ]
    expected = {name: pytest.approx(credit, rel=1e-9, abs=1e-15) for name, credit in credits_of(facilities).items()}
    assert credits_of(shuffled) == expected
