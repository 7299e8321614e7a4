"""Wet ponds and wetlands against hand calculations: on 10 ha of paving and 30 mm, WQv is 2,850 m³."""

from dataclasses import astuple
from math import pi, sqrt

import pytest

from tests.facilities.lone import assert_credited, assert_sized, codes, tried, worked

TEN_HA = {"catchment_m2": 100_000}
# Upright sides: 1,500 m³ stand 1.5 m deep on 1,000 m², and each further 1,000 m³ adds a metre.
BOX = {"volume_m3": 1500, "pool_depth_m": 1.5, "length_to_width": 2.5, "side_slope": 0}
# qo / qi = 0.02 gives Vs / Vr = 0.683 − 0.0286 + 0.000656 − 0.0000064 = 0.6550496, so that 2,000 m³ of runoff need
# 1,310.099 m³, which 0.01516318 m³/s empty in a day: and that is 0.02 of this peak.
YEARLY = {"return_period": "1_year", "runoff_mm": 20, "peak_m3s": 0.758159}
# qo / qi = 0.5: 0.683 − 0.715 + 0.41 − 0.1005 = 0.2775; × 8,000 m³ × 1.15 = 2,553 m³
IN_25 = {"return_period": "25_year", "runoff_mm": 80, "peak_m3s": 2, "peak_before_m3s": 1}
# qo / qi = 0.4: 0.683 − 0.572 + 0.2624 − 0.051456 = 0.321944; × 10,000 m³ × 1.15 = 3,702.356 m³
IN_100 = {"return_period": "100_year", "runoff_mm": 100, "peak_m3s": 2.5}
MARSH = {"pool_depth_m": 1.5, "deep_marsh_depth_m": 0.5, "shallow_marsh_depth_m": 0.2}


def pond(design):
    return worked("wet_pond", design, **TEN_HA)


def found(design, key="wet_pond"):
    return codes(tried(key, design, **TEN_HA))


def diameter_mm(flow_m3s, head_m):
    return 1000 * sqrt(4 / pi * flow_m3s / (0.6 * sqrt(2 * 9.81 * head_m)))


def assert_stages(result, expected):
    """Level, surface, storage and outflow of each row."""
    assert [row[1:] for row in result.tables[-1].rows] == [
        [None if cell is None else pytest.approx(cell, rel=1e-4, abs=1e-9) for cell in row] for row in expected
    ]


@pytest.mark.parametrize(
    ("design", "pool_m3"),
    [
        ({"kind": "wet"}, 2850),
        ({"kind": "extended_detention"}, 1425),
        ({"kind": "micropool"}, 712.5),
        ({"kind": "micropool", "pool_share_pct": 30}, 855),
        ({"kind": "multiple"}, 2850),
        ({"kind": "pocket"}, 2850),
    ],
)
def test_each_kind_of_pond_splits_its_volume(design, pool_m3):
    assert_sized(pond(design), pool_m3=pool_m3, detention_m3=2850 - pool_m3, required_forebay_m3=285)


@pytest.mark.parametrize(("key", "efficiency_pct"), [("wet_pond", (43, 31, 52)), ("wetland", (53, 24, 70))])
@pytest.mark.parametrize(("volume_m3", "rain_mm"), [(None, 30), (38, 20), (95, 50)])
def test_the_rain_that_a_built_volume_earns(key, efficiency_pct, volume_m3, rain_mm):
    assert_credited(worked(key, {"volume_m3": volume_m3}), rain_mm, efficiency_pct)  # on the 1,900 m² of lone.py


@pytest.mark.parametrize("runoff_coefficient", [0.05, 0.9])
def test_a_dry_pond_earns_nothing_but_has_its_flood_storage(runoff_coefficient):
    design = {"kind": "dry", "volume_m3": 5000, "storms": [IN_25]}
    calculated = tried("wet_pond", design, impervious_pct=None, runoff_coefficient=runoff_coefficient, **TEN_HA)
    assert astuple(calculated.result.reduced) == (0, 0, 0)
    assert codes(calculated) == [("dry_pond", "design.kind")]
    assert_sized(calculated.result, storage_25_year_m3=2553)


def test_the_shape_of_a_pool_with_sloping_banks():
    # 40 × 20 m at the surface, 37 × 17 half way, 34 × 14 at the floor: 1.5 / 6 × (800 + 4 × 629 + 476) = 948 m³
    result = pond({"volume_m3": 948, "pool_depth_m": 1.5, "length_to_width": 2, "side_slope": 2})
    assert_sized(result, surface_length_m=40, surface_width_m=20, level_crest_m=0.6, footprint_m2=42.4 * 22.4)
    lower_half_m3 = 0.75 / 6 * (629 + 4 * 35.5 * 15.5 + 476)
    freeboard_m3 = 0.6 / 6 * (800 + 4 * 41.2 * 21.2 + 42.4 * 22.4)
    assert_stages(
        result,
        [[-1.5, 476, 0, 0], [-0.75, 629, lower_half_m3, 0], [0, 800, 948, 0], [0.6, 949.76, 948 + freeboard_m3, None]],
    )


def test_a_small_pool_is_only_as_deep_as_its_banks_allow():
    # A square pyramid 1 m deep and 6 m across holds 12 m³.
    design = {"volume_m3": 12, "pool_depth_m": 2, "length_to_width": 1, "side_slope": 3}
    assert_sized(pond(design), pool_depth_m=1, surface_width_m=6)
    assert [check.value for check in pond(design).checks if check.id == "pool_depth"] == [pytest.approx(1)]
    assert ("banks_meet", "design.pool_depth_m") in found(design)


def test_flood_storage_levels_and_outlets():
    result = pond({**BOX, "storms": [IN_100, YEARLY, IN_25], "spillway_head_m": 0.4})
    orifice = 0.01516318 / sqrt(1.310099)  # its flow under a head h is this × √h
    slot_m = (1 - orifice * sqrt(3.702356)) / (1.7 * (3.702356 - 1.310099) ** 1.5)
    assert_sized(
        result,
        channel_release_m3s=0.01516318,
        channel_protection_m3=1310.099,
        storage_25_year_m3=2553,
        storage_100_year_m3=3702.356,
        channel_orifice_mm=diameter_mm(0.01516318, 1.310099),
        slot_width_m=slot_m,
        spillway_width_m=2.5 / (1.7 * 0.4**1.5),
    )

    def outflow(level_m):
        return orifice * sqrt(level_m) + 1.7 * slot_m * (level_m - 1.310099) ** 1.5

    assert_stages(
        result,
        [
            [-1.5, 1000, 0, 0],
            [-0.75, 1000, 750, 0],
            [0, 1000, 1500, 0],
            [1.310099, 1000, 2810.099, 0.01516318],
            [2.553, 1000, 4053, outflow(2.553)],
            [3.702356, 1000, 5202.356, 1],
            [4.102356, 1000, 5602.356, outflow(4.102356) + 2.5],
            [4.702356, 1000, 6202.356, None],
        ],
    )


def test_the_detention_orifice_empties_its_storage_in_a_day():
    result = pond({**BOX, "kind": "extended_detention", "volume_m3": 3000})
    area_m2 = pi / 4 * (result.sizing["detention_orifice_mm"] / 1000) ** 2
    head_m, seconds = 1.5, 0
    while head_m > 0:
        head_m, seconds = head_m - 10 * 0.6 * area_m2 * sqrt(2 * 9.81 * head_m) / 1000, seconds + 10
    assert seconds / 3600 == pytest.approx(24, rel=0.002)


def test_the_channel_orifice_passes_what_the_detention_orifice_leaves():
    # The yearly storm five times over: 6,550.5 m³ at 0.0758159 m³/s. Detention lets out 2 × 1,500 / 86,400 at 1.5 m.
    storm = {**YEARLY, "runoff_mm": 100, "peak_m3s": 5 * 0.758159}
    result = pond({**BOX, "kind": "extended_detention", "volume_m3": 3000, "storms": [storm]})
    left_m3s = 0.0758159 - 3000 / 86_400 * sqrt(6.550496 / 1.5)
    assert_sized(result, channel_orifice_mm=diameter_mm(left_m3s, 6.550496 - 1.5))


def test_one_orifice_serves_both_where_detention_alone_would_let_out_too_much():
    design = {**BOX, "kind": "extended_detention", "volume_m3": 3000, "storms": [YEARLY]}
    result = pond(design)
    assert_sized(result, detention_orifice_mm=diameter_mm(0.01516318, 1.310099))
    assert "channel_orifice_mm" not in result.sizing
    assert ("shared_orifice", "design.storms") in found(design)


def test_no_storage_and_no_slot_where_development_raises_no_peak():
    design = {**BOX, "storms": [{**IN_25, "peak_before_m3s": 2}]}
    assert pond(design).sizing["storage_25_year_m3"] == 0
    assert ("outlet_not_needed", "design.storms") in found(design)


def test_a_warning_where_the_orifices_alone_exceed_the_allowed_peak():
    design = {**BOX, "storms": [YEARLY, {**IN_25, "peak_before_m3s": 0.02}]}
    assert "slot_width_m" not in pond(design).sizing
    assert ("release_exceeded", "design.storms") in found(design)


def test_storms_by_the_nrcs_method():
    site = {"curve_number": 100, "curve_number_before": 80, "concentration_min": 10, "concentration_before_min": 10}
    result = pond({"storms": [{"return_period": "25_year", "rain_mm": 240}], "hydrology": site | {"storm_exponent": 1}})
    # 10 mm/h all day. Sealed ground sheds it all. At CN 80 the last drop runs off by 1 − (S / (P + 0.8 S))².
    after_m3s, share = 0.010 * 100_000 / 3600, 1 - (63.5 / 290.8) ** 2
    ratio = 0.683 - 1.43 * share + 1.64 * share**2 - 0.804 * share**3
    assert_sized(result, peak_25_year_m3s=after_m3s)
    assert result.sizing["allowed_peak_m3s"] == pytest.approx(share * after_m3s, rel=0.002)
    assert result.sizing["storage_25_year_m3"] == pytest.approx(24_000 * ratio * 1.15, rel=0.01)


def test_the_bank_is_not_sized_without_the_head_over_the_spillway():
    design = {**BOX, "storms": [IN_25, IN_100]}
    assert not {"level_crest_m", "spillway_width_m"} & pond(design).sizing.keys()
    assert ("spillway_not_sized", "design.spillway_head_m") in found(design)


@pytest.mark.parametrize("key", ["wet_pond", "wetland"])
def test_without_a_shape_there_is_storage_but_no_outlet(key):
    result = worked(key, {"storms": [YEARLY]}, **TEN_HA)
    assert_sized(result, channel_protection_m3=1310.099)
    assert [check.status for check in result.checks if check.id == "outlet_diameter"] == ["not_checked"]
    assert found({"storms": [YEARLY]}, key) == [("no_shape", "design")]


@pytest.mark.parametrize(("group", "lined", "warned"), [("A", False, True), ("B", True, False), ("C", False, False)])
def test_pervious_soil_needs_a_liner(group, lined, warned):
    assert (("liner_needed", "design.lined") in found({"soil_group": group, "lined": lined})) == warned


@pytest.mark.parametrize(
    ("storms", "faults"),
    [
        ([YEARLY, YEARLY], {("duplicate_storm", "design.storms[1].return_period")}),
        ([IN_100], {("missing", "design.storms")}),
        (
            [{"return_period": "25_year"}],
            {("missing", "design.storms[0].rain_mm")}
            | {("missing", f"design.hydrology.curve_number{when}") for when in ("", "_before")}
            | {("missing", f"design.hydrology.concentration{when}_min") for when in ("", "_before")},
        ),
    ],
)
def test_faulty_storms_are_all_reported_once(storms, faults):
    calculated = tried("wet_pond", {**BOX, "storms": storms}, **TEN_HA)
    assert calculated.result is None
    assert sorted((f.code, f.path) for f in calculated.findings if f.severity == "error") == sorted(faults)


@pytest.mark.parametrize(
    ("kind", "volumes_m3", "surface_m2", "shares"),
    [
        ("shallow", (712.5, 2137.5, 0), 2137.5 / (0.30 * 0.5 + 0.50 * 0.2), (0.20, 0.30, 0.50)),
        ("extended_detention", (712.5, 712.5, 1425), 712.5 / (0.15 * 1.5), (0.15, 0.35, 0.50)),
        ("pond_wetland", (1995, 855, 0), 855 / (0.25 * 0.5 + 0.30 * 0.2), (0.45, 0.25, 0.30)),
        ("pocket", (712.5, 2137.5, 0), 2137.5 / (0.45 * 0.5 + 0.45 * 0.2), (0.10, 0.45, 0.45)),
    ],
)
def test_each_kind_of_wetland_splits_its_volume_and_surface(kind, volumes_m3, surface_m2, shares):
    assert_sized(
        worked("wetland", {"kind": kind, **MARSH}, **TEN_HA),
        **dict(zip(("pool_m3", "marsh_m3", "detention_m3"), volumes_m3, strict=True)),
        **{
            f"{zone}_m2": s * surface_m2
            for zone, s in zip(("pool", "deep_marsh", "shallow_marsh"), shares, strict=True)
        },
        required_surface_m2=surface_m2,
        required_forebay_m3=285,
        required_outlet_pool_m3=285,
    )


@pytest.mark.parametrize(("kind", "surface_m2"), [("shallow", 1500), ("pond_wetland", 1000)])
def test_a_wetland_for_little_rain_is_sized_by_its_catchment(kind, surface_m2):
    assert_sized(worked("wetland", {"kind": kind, **MARSH}, design_rain_mm=3, **TEN_HA), required_surface_m2=surface_m2)


def test_less_detention_leaves_more_to_pool_and_marsh():
    result = worked("wetland", {"kind": "extended_detention", "detention_share_pct": 20}, **TEN_HA)
    assert_sized(result, pool_m3=1140, marsh_m3=1140, detention_m3=570)


def test_a_wetlands_stages():
    design = {"kind": "extended_detention", **MARSH, "surface_m2": 4000, "length_to_width": 2.5, "side_slope": 0}
    result = worked("wetland", design, **TEN_HA)
    # 600, 1,400 and 2,000 m² of pool, deep and shallow marsh. 1,425 m³ of detention stand 0.35625 m on 4,000 m².
    assert_sized(result, surface_length_m=100, detention_orifice_mm=diameter_mm(2850 / 86_400, 0.35625))
    assert_stages(
        result,
        [
            [-1.5, 600, 0, 0],
            [-0.5, 2000, 600, 0],
            [-0.2, 4000, 1200, 0],
            [0, 4000, 2000, 0],
            [0.35625, 4000, 3425, 2850 / 86_400],
            [0.95625, 4000, 5825, None],
        ],
    )


def test_flood_fields_without_their_storms_are_noted():
    assert found({**BOX, "volume_m3": 2850, "hydrology": {"curve_number": 80}, "spillway_head_m": 0.4}) == [
        ("unused_field", "design.hydrology"),
        ("unused_field", "design.spillway_head_m"),
    ]


@pytest.mark.parametrize(
    ("key", "shape"), [("wet_pond", {"length_to_width": 2, "side_slope": 0}), ("wetland", {"surface_m2": 40})]
)
@pytest.mark.parametrize(
    ("seepage_mm_day", "base_m3d", "failed"),
    [(5, 0, []), (20, 0, ["drawdown_share"]), (20, 0.5, []), (170, 0, ["yearly_inflow", "drawdown_share"])],
)
def test_the_water_balance(key, shape, seepage_mm_day, base_m3d, failed):
    """A pool of 40 m² and 1.5 m. 1,200 mm on 1,900 m² is 2,280 m³, and 730 mm a year evaporates as 2 mm a day."""
    climate = {"rain_mm_year": 1200, "evaporation_mm_year": 730, "dry_days": 50}
    balance = {**climate, "seepage_mm_day": seepage_mm_day, "base_flow_m3d": base_m3d}
    result = worked(key, {"volume_m3": 60, "pool_depth_m": 1.5, "water_balance": balance, **shape})
    loss_m3d = (2 + seepage_mm_day) * 0.04
    fall_m = 50 * (loss_m3d - base_m3d) / 40
    assert_sized(result, yearly_inflow_m3=2280 + 365 * base_m3d, yearly_loss_m3=365 * loss_m3d, drawdown_m=fall_m)
    own = [check for check in result.checks if check.id in ("yearly_inflow", "drawdown_share")]
    assert [check.id for check in own if check.status != "passed"] == failed


def test_a_water_balance_needs_the_pools_shape():
    balance = {"rain_mm_year": 1200, "evaporation_mm_year": 730, "dry_days": 50, "seepage_mm_day": 1}
    assert ("missing", "design.pool_depth_m") in codes(tried("wet_pond", {"water_balance": balance}))
