"""Each source group and each ratio against a hand calculation."""

from dataclasses import astuple

import pytest

from tests.support import assessed, plan
from tests.watershed.inventory.basin import (
    BUILT_KM2,
    JULY_RAIN,
    LOSSES,
    PIGS,
    PLANT,
    SUB_BASINS,
    TIP,
    TOWN,
    inventory,
    three,
)
from watershed.inventory.calc.calculate import calculate, review_inventory


def worked(**tables):
    return calculate(review_inventory(inventory(**tables)))


def near(*figures):
    return pytest.approx(three(*figures), rel=1e-5, abs=1e-9)


def received(material, flow_m3d, *strength):
    return [
        {
            "plant": "P",
            "material": material,
            "flow_m3d": flow_m3d,
            **({"strength_mg_l": three(*strength)} if strength else {}),
        }
    ]


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        # The tank removes a quarter of the night soil's BOD: 5.70375.
        (
            {"households": [{**TOWN, "disposal": "septic_tank"}]},
            {"generated": (50.7, 10.6, 1.24), "point": (44.99625, 10.6, 1.24)},
        ),
        # The plant receives 1 m³ with 4 / 2 / 0.2 kg, and lets 1 m³ out.
        (
            {
                "households": [{**TOWN, "disposal": "septic_tank", "hauled_to": "P"}],
                "hauling": received("sludge", 1, 4000, 2000, 200),
            },
            {"hauled": (4, 2, 0.2), "own_point": (40.99625, 8.6, 1.04), "effluent": (0.01, 0.02, 0.002)},
        ),
        # Half of the phosphorus arrives, but only 0.2 of the BOD and 0.4 of the nitrogen: 0.6 and 0.2 have decayed.
        (
            {
                "households": [{**TOWN, "disposal": "vault", "hauled_to": "P"}],
                "hauling": received("night_soil", 1, 4563, 3392, 496),
            },
            {"reduced": (13.689, 1.696, 0), "own_point": (32.448, 5.512, 0.744)},
        ),
        # 176.138 m³ at 1.5 × 10 mg/L.
        (
            {"households": [{**TOWN, "disposal": "onsite_plant", "protected_area": True, "exceedance": 1.5}]},
            {"point": (2.64207, 10.6, 1.24)},
        ),
        # 44.99625 enters; 0.8 of the flow arrives, 140.9104 m³.
        (
            {"households": [{**TOWN, "disposal": "combined_sewer", "sewer": "P"}], "plants": [{**PLANT, **LOSSES}]},
            {
                "leak": (4.499625, 1.06, 0.124),
                "nonpoint": (8.99925, 2.12, 0.248),
                "effluent": (1.409104, 2.818208, 0.2818208),
            },
        ),
        (
            {
                "businesses": [
                    {"flow_m3d": 10, "disposal": "separate_sewer", "sewer": "P", **use}
                    for use in ({}, {"use": "1105"}, {"use": "오피스텔"})
                ]
            },
            {"generated": (1.5 + 3.3 + 2, 0.5 + 1.1 + 0.6, 0.05 + 0.1 + 0.06), "discharged": (0.3, 0.6, 0.06)},
        ),
        # The plant receives 4.3 of the pigs' 8.6 m³. Poultry has no share in that: 0.6 × 5.2 × 0.15 runs off.
        (
            {
                "livestock": [
                    {**PIGS, "hauled_to": "P"},
                    {**PIGS, "species": "poultry", "manure": "fertiliser", "hauled_to": "P"},
                ],
                "hauling": received("manure", 4.3),
            },
            {
                "hauled": (54.5, 13.85, 6.1),
                "own_point": (0.555, 2.98, 0.33),
                "nonpoint": (2.6189 + 0.468, 1.7392 + 0.264, 0.2885 + 0.03),
            },
        ),
        # Half of the fertiliser, 23.1 / 5.12 / 4.45, goes down the sewer with the treated wastewater, in 7.4 + 0.6 m³.
        (
            {"livestock": [{**PIGS, "field_share": 0.5, "sewer": "P"}]},
            {"into_sewer": (24.21, 11.08, 5.11), "effluent": (0.08, 0.16, 0.016), "nonpoint": (2.9278, 2.4544, 0.3545)},
        ),
        # Tofu at 80 mg/L, and a large paper mill (737 / 19.5 / 2.9) at 60.
        (
            {
                "industry": [
                    {"industry": "16", "wastewater_m3d": 100, "zone": "ga"},
                    {"industry": "32", "wastewater_m3d": 2000, "zone": "ga"},
                ]
            },
            {"generated": (124.5 + 1474, 7.8 + 39, 0.7 + 5.8), "point": (8 + 120, 6 + 39, 0.7 + 5.8)},
        ),
        # 620 kg of feed in January alone.
        ({"aquaculture": [{"month": 1, "feed_kg_month": 620}]}, {"point": (155 / 365, 31 / 365, 8.06 / 365)}),
        # 10 of the 50 m³ are hauled.
        (
            {"landfills": [{**TIP, "hauled_to": "P"}], "hauling": received("leachate", 10)},
            {"hauled": (20, 10, 0.05), "point": (2.1, 8.2, 0.22)},
        ),
        (
            {"land": [BUILT_KM2, {"category": "과", "area_m2": 2e6, "removal": three(0.5, 0, 0)}]},
            {"nonpoint": (87.49, 32.57, 2.58)},
        ),
        # A tenth of 365 mm on 1 km² is 100 m³ a day.
        (
            {
                "land": [{**BUILT_KM2, "sewer": "P"}],
                "rain": JULY_RAIN,
                "plants": [{**PLANT, "inflow_coefficient": 0.1, "runoff_mg_l": three(50, 30, 3)}],
            },
            {"into_sewer": (5, 3, 0.3), "own_nonpoint": (80.9, 10.69, 1.8), "effluent": (1, 2, 0.2)},
        ),
        (
            {
                "land": [BUILT_KM2],
                "instream": [{"inflow_m3d": 1000, "inflow_mg_l": three(10, 5, 1), "outflow_mg_l": three(4, 4, 0.5)}],
            },
            {
                "instream": (6, 1, 0.5),
                "discharged": (79.9, 12.69, 1.6),
                "delivered": (79.9 * 0.182, 12.69 * 0.357, 1.6 * 0.127),
            },
        ),
    ],
)
def test_each_group_against_a_hand_calculation(tables, expected):
    total = worked(**tables).areas[0].total
    for term, figures in expected.items():
        assert total[term] == near(*figures), term


def test_months_follow_the_rain_and_the_fish_farms_table():
    tables = {"land": [BUILT_KM2], "livestock": [PIGS], "aquaculture": [{"farming": "cage_carp", "pond_area_m2": 1000}]}
    january, *_, july = worked(**tables, rain=JULY_RAIN).areas[0].by_month[:7]
    assert january["nonpoint"]["bod"] == pytest.approx(0.1 * (85.9 + 5.2378))
    assert july["nonpoint"]["bod"] == pytest.approx(10.69677 * (85.9 + 5.2378))
    assert (january["point"], july["point"]) == (near(3.46, 6.42, 0.79), near(147.78, 34.57, 8.59))
    assert worked(**tables, rain=JULY_RAIN, year=2024).discharge_ratio[6] == pytest.approx(0.1 + 0.9 * 366 / 31)


def test_an_effluent_is_shared_by_flow_and_counts_at_the_last_outfall():
    works = {"wastewater_m3d": 300, "strength_mg_l": three(100, 10, 1), "sewer": "Q", "municipality": "밀양시"}
    result = worked(
        businesses=[{"flow_m3d": 100, "disposal": "separate_sewer", "sewer": "P"}],
        industry=[works],
        plants=[{**PLANT, "effluent_m3d": 800}, {"name": "Q", "sub_basin": "A", "sends_to": "P"}],
    )
    outfall = result.area("basin", "낙본L")
    assert [outfall.by_group[group]["discharged"]["bod"] for group in ("domestic", "industry")] == pytest.approx([2, 6])
    assert result.area("sub_basin", "A").total["discharged"] == near(0, 0, 0)
    assert [result.area("municipality", name).total["generated"]["bod"] for name in ("김해시", "밀양시")] == [15, 30]
    wet = worked(industry=[{**works, "sewer": "P"}], plants=[{**PLANT, "infiltration_ratio": 0.5}])
    assert wet.areas[0].total["effluent"]["bod"] == pytest.approx(4.5)


def test_a_plan_and_an_inventory_agree():
    source = {"id": "S", "kind": "livestock", **PIGS, "treatment": {"kind": "direct"}}
    (in_plan,) = assessed(plan(sources=[source])).after.sources
    assert worked(livestock=[PIGS]).areas[0].total["discharged"] == near(*astuple(in_plan.discharged))


def test_ratios_are_measured_then_fitted_then_published():
    # A discharges 86.4 kg. Flows of 0.01, 0.04 and 0.16 m³/s/km² deliver 0.1, 0.2 and 0.4 of it: 1 × q^0.5.
    farm = {"wastewater_m3d": 1000, "strength_mg_l": three(900, 9, 1), "effluent_mg_l": three(86.4, 1, 1)}
    samples = [{"month": m, "flow_m3s": q, "bod_mg_l": c} for m, q, c in ((1, 0.1, 1), (2, 0.4, 0.5), (3, 1.6, 0.25))]
    places = [SUB_BASINS[0], {**SUB_BASINS[1], "design_flow_m3s": 0.05}]
    flow_only = {"sub_basin": "B", "month": 4, "flow_m3s": 1.8}
    result = worked(industry=[farm, {**farm, "sub_basin": "B"}], measurements=[*samples, flow_only], sub_basins=places)
    (fit,) = result.delivery.fits
    assert (fit.alpha, fit.beta, fit.r_squared) == pytest.approx((1, 0.5, 1))
    gauged, ungauged = result.delivery.ratios[:2]
    assert gauged.basis[:5] == ["measured"] * 3 + ["fitted", "published"]
    assert [*ungauged.by_month[:5], ungauged.at_design_flow] == pytest.approx([0.1, 0.2, 0.4, 0.3, 0.071, 0.05])
    assert result.area("sub_basin", "B").by_month[3]["delivered"]["bod"] == pytest.approx(25.92)


def test_without_a_ratio_there_is_no_delivered_load():
    places = [{**SUB_BASINS[0], "basin": "밀양A"}, {**SUB_BASINS[1], "delivery": three(0.5, 0.5, 0.5)}]
    result = worked(land=[BUILT_KM2, {**BUILT_KM2, "sub_basin": "B"}], sub_basins=places)
    assert result.areas[0].total["delivered"] == three(None, None, None)
    assert result.area("sub_basin", "B").total["delivered"] == near(42.95, 6.845, 1.05)
    assert ("no_delivery_ratio", "sub_basins[0]") in [(f.code, f.path) for f in result.findings]


@pytest.mark.parametrize(
    ("tables", "code", "path"),
    [
        ({"land": [BUILT_KM2, {**BUILT_KM2, "sub_basin": "C"}]}, "unknown_sub_basin", "land[1].sub_basin"),
        ({"land": [{**BUILT_KM2, "area_m2": -1}]}, "negative", "land[0].area_m2"),
        ({"livestock": [{**PIGS, "hauled_to": "Q"}]}, "unknown_plant", "livestock[0].hauled_to"),
        ({"livestock": [{**PIGS, "hauled_share": 1}]}, "missing", "livestock[0].hauled_to"),
        ({"households": [{**TOWN, "disposal": "separate_sewer"}]}, "missing", "households[0].sewer"),
        (
            {"households": [{**TOWN, "disposal": "vault", "water_use_l_person_day": use} for use in (200, 0.2)]},
            "too_small",
            "households[1].water_use_l_person_day",
        ),
        (
            {"industry": [{"industry": name, "wastewater_m3d": 1, "zone": "ga"} for name in ("16", "999")]},
            "unknown_industry",
            "industry[1].industry",
        ),
        (
            {"landfills": [{**TIP, "limit_mg_l": None, "hauled_to": "P", "hauled_share": share} for share in (1, 0.5)]},
            "missing",
            "landfills[1].limit_mg_l",
        ),
        ({"plants": [PLANT, PLANT]}, "repeated_row", "plants[1].name"),
        ({"plants": [{"name": "P", "sub_basin": "A", "sends_to": "P"}]}, "circular_plants", "plants[0].sends_to"),
        ({"rain": JULY_RAIN[1:]}, "missing_months", "rain"),
        ({"rulebook": "1999"}, "unknown_rulebook", "rulebook"),
    ],
)
def test_a_fault_is_named_at_its_cell(tables, code, path):
    assert [(f.code, f.path) for f in review_inventory(inventory(**tables)).findings] == [(code, path)]


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        ({"land": [BUILT_KM2], "rain": [{**row, "counted_mm": 0} for row in JULY_RAIN]}, "no_rain"),
        ({"livestock": [{**PIGS, "hauled_to": "P"}], "hauling": received("manure", 9)}, "hauling_capped"),
        ({"livestock": [{**PIGS, "hauled_to": "P"}]}, "assumed_hauling"),
        ({"plants": [{**PLANT, "effluent_m3d": 5}]}, "plant_without_sources"),
        (
            {"instream": [{"inflow_m3d": 1, "inflow_mg_l": three(2, 2, 2), "outflow_mg_l": three(1, 1, 1)}]},
            "instream_capped",
        ),
        ({"land": [BUILT_KM2], "measurements": [{"month": 1, "flow_m3s": 9, "bod_mg_l": 9}]}, "ratio_over_one"),
        ({"measurements": [{"month": 1, "flow_m3s": 9, "bod_mg_l": 9}]}, "nothing_discharged"),
        ({"landfills": [{**TIP, "effluent_mg_l": three(1, 1, 9)}]}, "discharge_exceeds_generation"),
    ],
)
def test_what_is_assumed_or_capped_is_said(tables, code):
    assert code in [finding.code for finding in worked(**tables).findings]
