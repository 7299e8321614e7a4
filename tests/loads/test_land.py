import unicodedata

import pytest

from core.calc.numbers import half_up_float, round_half_up
from loads.calc.categories import CATEGORIES, legal_category, nearest_category
from tests.support import assessed, found, land, plan

# kg/km²/day of BOD, T-N and T-P, by the categories that share them.
THIRTEEN = {
    "전": (4.38, 3.409, 1.400),
    "답": (4.24, 2.920, 0.467),
    "과수원": (2.69, 1.562, 0.630),
    "목장용지 공원 묘지 사적지": (3.71, 3.986, 0.295),
    "임야": (1.49, 2.522, 0.056),
    "광천지 염전 제방 하천 구거 유지 양어장 잡종지": (0.96, 0.759, 0.027),
    "대": (10.28, 11.360, 0.600),
    "공장용지": (33.10, 9.423, 0.885),
    "학교용지 창고용지 종교용지": (7.25, 8.431, 0.447),
    "주차장 도로 철도용지 수도용지": (12.42, 7.553, 0.391),
    "주유소용지": (75.02, 13.588, 1.385),
    "체육용지": (5.39, 3.611, 0.738),
    "유원지": (14.87, 5.976, 0.609),
}
FIVE = {
    "전 과수원": (1.59, 9.44, 0.24),
    "답": (2.30, 6.56, 0.61),
    "임야": (0.93, 2.20, 0.14),
    "대 공장용지 학교용지 도로 철도용지 주차장 주유소용지 창고용지 체육용지 유원지 종교용지 사적지": (
        85.90,
        13.69,
        2.10,
    ),
    "목장용지 공원 묘지 광천지 염전 제방 하천 구거 유지 양어장 잡종지 수도용지": (0.96, 0.759, 0.027),
}


def generated(rows, rulebook):
    load = assessed(plan(rows, rows, rulebook=rulebook)).after.nonpoint.generated
    return load.bod, load.tn, load.tp


@pytest.mark.parametrize(("rulebook", "table"), [("2022", THIRTEEN), ("2014", FIVE), ("2010", FIVE)])
def test_a_square_kilometre_of_each_category_gives_its_unit_load_and_the_total_leaves_none_out(rulebook, table):
    units = {category: unit for names, unit in table.items() for category in names.split()}
    assert units.keys() == CATEGORIES.keys()
    for category, unit in units.items():
        assert generated([land(category, 1e6)], rulebook) == pytest.approx(unit), category
    everything = generated([land(category, 1e6) for category in units], rulebook)
    assert everything == pytest.approx([sum(column) for column in zip(*units.values(), strict=True)])


def test_golf_is_other_land_only_in_the_five_class_table():
    golf = [land("체육용지", 1e6, golf_or_ski=True)]
    assert (generated(golf, "2010")[0], generated(golf, "2022")[0]) == pytest.approx((0.96, 5.39))


def test_land_takes_the_unit_load_that_it_is_assessed_as():
    assert generated([land("도로", 1e6, assessed_as="잡종지")], "2022")[0] == pytest.approx(0.96)


@pytest.mark.parametrize(
    ("written", "legal"),
    {
        **{
            "장": "공장용지",
            "차": "주차장",
            "천": "하천",
            "원": "유원지",
            "공": "공원",
            "주": "주유소용지",
            "유": "유지",
        },
        **{"대지": "대", "논": "답", "밭": "전", "기타": "잡종지", "05": "임야", "28": "잡종지", "임 야": "임야"},
        unicodedata.normalize("NFD", "학교용지"): "학교용지",
        "29": None,
    }.items(),
)
def test_spellings_of_a_category(written, legal):
    assert legal_category(written) == legal


@pytest.mark.parametrize(("written", "offered"), [("공장부지", "공장용지"), ("학교", "학교용지"), ("녹지", None)])
def test_a_category_is_not_offered_for_its_ending_alone(written, offered):
    assert nearest_category(written) == offered


@pytest.mark.parametrize("written", ["낙본K", "낙본 K", "낙본k"])
def test_spellings_of_a_basin(written):
    assert list(assessed(plan(basin=written)).allocation) == ["낙본K"]


@pytest.mark.parametrize(("after_m2", "findings"), [(10_001, []), (10_001.1, [("area_mismatch", "after.land")])])
def test_before_and_after_may_differ_by_one_square_metre(after_m2, findings):
    assert found(plan(after=[land("대", after_m2)])) == findings


def test_areas_must_match_in_each_basin():
    moved = plan([land("임야", 5000), land("임야", 5000, basin="낙본K")], [land("대", 10_000)])
    assert found(moved) == [("area_mismatch", "after.land")] * 2


@pytest.mark.parametrize(
    ("value", "places", "rounded"),
    [(0.145, 2, "0.15"), (1.005, 2, "1.01"), (0.0025, 3, "0.003"), (0.14499, 2, "0.14"), (-0.001, 2, "0.00")],
)
def test_the_decimal_that_was_meant_is_rounded_half_up(value, places, rounded):
    assert str(round_half_up(value, places)) == rounded
    assert repr(half_up_float(value, places)) == repr(float(rounded))


def test_the_quick_rounding_agrees_with_whole_number_arithmetic():
    for count in (*range(-3000, 3000), *range(99_999_000, 100_001_000)):
        thousandths = (abs(count) + 50) // 100 * (1 if count > 0 else -1)
        assert half_up_float(count / 100_000, 3) == thousandths / 1000, count


# Forest to building land adds 8.79 kg BOD and 0.544 kg T-P a day on a km².
@pytest.mark.parametrize(
    ("area_m2", "bod", "tp"),
    [(1700, "0.00", "0.000"), (1710, "0.02", "0.000"), (2760, "0.02", "0.002"), (0, "0.00", "0.000")],
)
def test_a_change_that_rounds_to_under_the_threshold_is_not_allocated(area_m2, bod, tp):
    allocation = assessed(plan([land("임야", area_m2)], [land("대", area_m2)])).as_json("en")["allocation"]
    assert allocation["낙본L"]["nonpoint"] == {"bod": bod, "tp": tp}


def test_a_fall_in_load_is_reported_but_allocates_nothing():
    result = assessed(plan([land("대", 1e6)], [land("임야", 1e6)]))
    assert result.change.nonpoint.bod == pytest.approx(-8.79)
    assert result.allocation["낙본L"]["nonpoint"]["bod"] == 0


def test_stepwise_rounds_each_category_and_not_each_row_or_class():
    # 200 m² of either is 0.002484, or 0.002. Their common class would be 0.004968, or 0.005.
    rows = [*[land("도로", 25)] * 8, land("주차장", 200)]
    assert assessed(plan(rows, rows, rounding="stepwise")).after.nonpoint.generated.bod == pytest.approx(0.002 + 0.002)
