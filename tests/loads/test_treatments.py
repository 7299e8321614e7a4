"""Shared treatments, the hauled share, own rates, and plans without T-N."""

import json

import pytest

from consultation.calc.result import adapter
from tests.support import assessed, found, plan

PLANT = {"name": "가상 처리장", "effluent_mg_l": {"bod": 5, "tp": 0.2}}
ONSITE = {"id": "T1", "kind": "onsite_plant", "effluent_mg_l": {"bod": 20, "tp": 4}, "plant": PLANT}
NIGHT_SOIL = 0.006 / (0.006 + 0.994 * 0.88)  # of a business's sewage


def room(number=1, **more):
    return {
        "id": f"B{number}",
        "kind": "business",
        "treatment": "T1",
        **(more or {"use": "사무소", "floor_area_m2": 27}),
    }


def flow(m3d, number=1, **more):
    return room(number, flow_m3d=m3d, strength_mg_l={"bod": 100, "tp": 5}, **more)


def sharing(sources, *treatments, **header):
    raw = plan(sources=sources, **header)
    raw["after"]["treatments"] = list(treatments or [ONSITE])
    return raw


@pytest.mark.parametrize("rows", [1, 2, 18, 54])
def test_splitting_a_building_into_rows_moves_nothing(rows):
    rooms = [room(n, use="사무소", floor_area_m2=486 / rows) for n in range(rows)]
    point = assessed(sharing(rooms, rounding="stepwise")).after.point
    # 486 m² × 15 L = 7.29 m³, of which 7.2403 leave the plant at 20 and 4 mg/L.
    assert (point.generated.tp, point.discharged.bod, point.discharged.tp) == (0.0219, 0.145, 0.029)


def test_sources_with_treatments_of_their_own_are_rounded_one_by_one():
    own = {key: value for key, value in ONSITE.items() if key != "id"}
    rooms = [{**room(n), "treatment": own} for n in range(18)]
    # Each lets out 0.00804 kg, which is 0.008.
    assert assessed(plan(sources=rooms, rounding="stepwise")).after.point.discharged.bod == 0.144


def test_a_shared_treatment_keeps_each_basins_load_apart():
    raw = sharing([flow(10), flow(30, 2, basin="낙본K")], {**ONSITE, "hauled_share": 0, "plant": None})
    allocation = assessed(raw).as_json()["allocation"]
    assert [allocation[basin]["point"]["bod"] for basin in ("낙본L", "낙본K")] == ["0.20", "0.60"]


@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_the_hauled_share_parts_the_night_soil(share):
    hauled_m3d = share * 100 * NIGHT_SOIL
    point = assessed(sharing([flow(100)], {**ONSITE, "hauled_share": share})).after.point
    assert point.discharged.bod == pytest.approx(((100 - hauled_m3d) * 20 + hauled_m3d * 5) / 1000)


def test_a_public_plant_is_needed_unless_nothing_is_hauled():
    assert found(sharing([flow(1)], {**ONSITE, "plant": None, "hauled_share": 0})) == []
    assert found(sharing([flow(1)], {**ONSITE, "plant": None})) == [("missing", "after.treatments[0].plant")]


def test_a_bypass_is_point_load_and_never_reaches_the_plant():
    losses = {"leak": {"flow": 0.03, "bod": 0.01, "tp": 0.01}, "bypass": {"flow": 0.02, "bod": 0.05, "tp": 0.05}}
    after = assessed(sharing([flow(100)], {"id": "T1", "kind": "public_sewer", "plant": {**PLANT, **losses}})).after
    assert after.point.discharged.bod == pytest.approx(10 * (0.01 + 0.05) + 95 * 5 / 1000)
    assert after.nonpoint.sewer_overflow.bod == 0


def test_three_losses_may_not_add_to_more_than_all():
    losses = {name: {"flow": 0.4, "bod": 0.1, "tp": 0.1} for name in ("leak", "overflow", "bypass")}
    raw = sharing([flow(1)], {"id": "T1", "kind": "public_sewer", "plant": {**PLANT, **losses}})
    assert found(raw) == [("too_large", "after.treatments[0].plant.bypass.flow")]


def test_only_a_figure_that_rests_on_a_missing_tn_is_null_and_it_is_read_back_so():
    result = assessed(sharing([room()])).as_json()
    assert result["after"]["point"]["generated"]["tn"] == pytest.approx(0.405 * 30 / 1000)
    assert result["after"]["point"]["discharged"]["tn"] is None
    assert result["change"]["point"]["tn"] is None
    assert result["change"]["nonpoint"]["tn"] == pytest.approx(0.01 * (11.36 - 2.522))
    assert adapter().validate_json(json.dumps(result, allow_nan=False)).as_json() == result


@pytest.mark.parametrize(
    ("quantities", "flow_m3d", "bod"),
    [
        ({"use": "사무소", "floor_area_m2": 100, "rate_l_day": 25, "rate_source": "종전 고시"}, 2.5, 0.25),
        ({"use": "사무소", "floor_area_m2": 100, "people": 8, "rate_l_day": 100, "rate_source": "근무자"}, 0.8, 0.08),
        ({"use": "사무소", "toilets": 3, "rate_l_day": 400, "rate_source": "가상"}, 1.2, 0.12),
        ({"use": "사무소", "toilets": 3, "people_per_toilet": 16, "rate_l_day": 50, "rate_source": "가상"}, 2.4, 0.24),
        (
            {
                "use": "옛 용도",
                "floor_area_m2": 10,
                "rate_l_day": 70,
                "rate_source": "가상",
                "strength_mg_l": {"bod": 330, "tp": 10},
            },
            0.7,
            0.231,
        ),
        ({"use": "기계실", "floor_area_m2": 40, "no_sewage": True, "treatment": None}, 0, 0),
    ],
)
def test_rooms_by_own_rate_staff_or_toilets_and_with_no_sewage(quantities, flow_m3d, bod):
    (source,) = assessed(sharing([room(**quantities)])).after.sources
    assert (source.flow_m3d, source.generated.bod) == pytest.approx((flow_m3d, bod))


@pytest.mark.parametrize(
    ("source", "code", "field"),
    [
        (room(use="사무소", floor_area_m2=1, rate_l_day=5), "missing", "rate_source"),
        (room(floor_area_m2=1, rate_l_day=5, rate_source="가상"), "missing", "use"),
        (room(use="사무소", rate_l_day=5, rate_source="가상"), "missing", "floor_area_m2"),
        (room(use="사무소", floor_area_m2=1, toilets=2), "conflicting_fields", "toilets"),
        (room(no_sewage=True, flow_m3d=1), "conflicting_fields", "flow_m3d"),
        (flow(1, treatment="T2"), "unknown_treatment", "treatment"),
        (flow(1, treatment=None), "missing", "treatment"),
        (flow(1, treatment=" "), "missing", "treatment"),
        (flow(1, treatment=7), "wrong_type", "treatment"),
        (
            {"id": "W", "kind": "industry", "wastewater_m3d": 1, "industry": "16", "treatment": "T1"},
            "treatment_does_not_fit",
            "treatment",
        ),
    ],
)
def test_a_faulty_room_is_named_once(source, code, field):
    assert found(sharing([source, flow(1, 2)])) == [(code, f"after.sources[0].{field}")]


def test_a_faulty_treatment_is_named_once_however_many_rooms_use_it():
    raw = sharing([flow(1, n) for n in range(60)], {**ONSITE, "effluent_mg_l": None})
    assert found(raw) == [("missing", "after.treatments[0].effluent_mg_l")]


def test_repeated_and_unused_treatments():
    assert found(sharing([flow(1)], ONSITE, ONSITE)) == [("repeated_id", "after.treatments[1].id")]
    assert found(sharing([flow(1)], ONSITE, {**ONSITE, "id": "T2"})) == [("not_used", "after.treatments[1]")]


@pytest.mark.parametrize(("count", "warned"), [(3, True), (4, False)])
def test_capacity_times_count_must_take_the_flow(count, warned):
    raw = sharing([flow(6), flow(6, 2)], {**ONSITE, "capacity_m3d": 3, "count": count})
    assert found(raw) == [("capacity_below_flow", "after.treatments[0].capacity_m3d")] * warned


def test_an_effluent_above_its_standard_is_questioned():
    raw = sharing([flow(1)], {**ONSITE, "standard_mg_l": {"bod": 10}})
    assert found(raw) == [("effluent_above_standard", "after.treatments[0].effluent_mg_l.bod")]


def test_a_sewer_takes_sewage_and_wastewater():
    works = {"id": "W", "kind": "industry", "wastewater_m3d": 30, "industry": "16", "treatment": "T1"}
    after = assessed(sharing([flow(10), works], {"id": "T1", "kind": "public_sewer", "plant": PLANT})).after
    assert [group.discharged.bod for group in after.treatments] == pytest.approx([0.05, 0.15])
