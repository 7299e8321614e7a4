"""The Nakdong study's figures, held against its own totals."""

from dataclasses import astuple

import pytest

from watershed.inventory.calc.basin_facts import basin_facts, delivery_ratio


@pytest.mark.parametrize(
    ("basin", "printed"), [("낙본K", (447.98, 440.00, 15.55)), ("낙본 l", (446.62, 648.35, 10.70))]
)
def test_discharge_times_the_delivery_ratio_gives_table_34(basin, printed):
    delivered = delivery_ratio(basin).deliver(basin_facts(basin).loads["discharged"].total)
    assert astuple(delivered) == pytest.approx(printed, abs=0.005)


@pytest.mark.parametrize(
    ("basin", "printed"),
    [
        ("낙본K", {"김해시": 94.5393, "밀양시": 55.7133, "양산시": 103.2274}),
        ("낙본L", {"김해시": 3.2694, "양산시": 246.1106}),
    ],
)
def test_villages_and_groups_add_up_to_the_printed_totals(basin, printed):
    facts = basin_facts(basin)
    areas = {name: sum(v.area_km2 for v in facts.villages if v.municipality == name) for name in printed}
    assert areas == pytest.approx(printed, abs=3e-4)
    for loads in facts.loads.values():
        sums = [sum(column) for column in zip(*map(astuple, loads.by_group.values()), strict=True)]
        assert sums == pytest.approx(astuple(loads.total), abs=0.011)


def test_nothing_is_made_up_where_the_study_has_no_figure():
    assert (basin_facts("밀양A").capacity_bod_kg_day, basin_facts("밀양A").villages) == (440, [])
    assert delivery_ratio("밀양A") is None
    assert basin_facts("한강A") is None
