"""The workbook, worked out again by IronCalc."""

import math
import random
from copy import deepcopy
from itertools import pairwise

import ironcalc
import pytest

from consultation.reports.layout.workbook import facilities
from facilities.calc.calculator import sample_input
from facilities.calc.registry import TYPE_KEYS, facility_type
from loads.calc.shipped import shipped_rulebook
from tests.documents import part, sheets_of, written
from tests.support import EXAMPLES, assessed, case, example, land, plan

POLLUTANTS = ("bod", "tn", "tp")
STEPWISE, FINAL = "항목별로 반올림한 뒤 합산", "최종 단계에서 한 번 반올림"


def alike(one, other):
    return one == other or (not isinstance(one, str) and math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-12))


class Workbook:
    def __init__(self, raw, folder):
        content, self.stale = written(raw, "xlsx"), True
        (path := folder / "book.xlsx").write_bytes(content)
        self.stored, self.model = sheets_of(content), ironcalc.load_from_xlsx(str(path), "en", "UTC")

    def enter(self, sheet, row, column, value):
        self.stale = True
        self.model.set_user_input(list(self.stored).index(sheet), row + 1, column + 1, str(value))

    def change(self, value, *labels, sheet="입력", column=3):
        (row,) = [at for at, cells in enumerate(self.stored[sheet]) if set(labels) <= set(cells)]
        self.enter(sheet, row, column, value)

    def rows(self, sheet):
        if self.stale:
            self.model.evaluate()
            self.stale = False
        at, stored = list(self.stored).index(sheet), self.stored[sheet]
        return [
            ["" if cell == "" else self.model.get_cell_value(at, row, column) for column, cell in enumerate(cells, 1)]
            for row, cells in enumerate(stored, 1)
        ]

    def allocation(self, column=3):
        allocation = {}
        for row in self.rows("총괄"):
            if row[1] in ("점", "비점"):
                origins = allocation.setdefault(row[0], {"point": {}, "nonpoint": {}})
                pollutant, places = {"BOD": ("bod", 2), "T-P": ("tp", 3)}[row[2]]
                assert row[column] == round(row[column], places)
                origins["point" if row[1] == "점" else "nonpoint"][pollutant] = f"{row[column]:.{places}f}"
        return allocation

    def assert_gives(self, result):
        """`result` is as the API gives it."""
        assert self.allocation() == result["allocation"]
        summary = {tuple(row[:2]): row[2:8] for row in self.rows("총괄")}
        for stage, name in (("before", "사업 전"), ("after", "사업 후")):
            for key, what in (("generated", "발생"), ("reduced", "삭감"), ("discharged", "배출")):
                loads = [result[stage][origin][key][p] for origin in ("point", "nonpoint") for p in POLLUTANTS]
                shown = [None if cell == "-" else cell for cell in summary[name, what]]
                assert [cell is None for cell in shown] == [load is None for load in loads]
                shown, loads = ([figure or 0 for figure in figures] for figures in (shown, loads))
                assert shown == pytest.approx(loads, rel=1e-5, abs=1e-9), (stage, key)
        credits = [row for row in self.rows("합산") if row[2] == "저감시설 삭감" and row[3] != "소계"]
        for facility in result["facilities"]:
            own = [row[4:7] for row in credits if row[3].split()[0] == facility["id"]]
            reduced = [facility["reduced"][p] for p in POLLUTANTS]
            assert [sum(loads) for loads in zip(*own, strict=True)] == pytest.approx(reduced, rel=1e-5, abs=1e-12)

    def assert_shows(self, sheets):
        for name, rows in sheets.items():
            for number, (now, expected) in enumerate(zip(self.rows(name), rows, strict=True), 1):
                assert all(map(alike, now, expected)), (name, number, now, expected)

    @property
    def held(self):
        """(what, whether loads rest on it) of the cells that do not follow."""
        return [(row[2], row[3] == "예") for row in self.stored["안내"] if row[3] in ("예", "아니오")]

    @property
    def held_under_loads(self):
        """Other than a soakaway's coefficients, which its width's range picks."""
        return [what for what, reaches in self.held if reaches and not ("침투통" in what and ": 계수 " in what)]


@pytest.fixture
def workbook(tmp_path):
    return lambda raw: Workbook(raw, tmp_path)


def scaled(raw, factor, keys=("area_m2",)):
    """With the areas of land and catchments changed, but not the built sizes."""
    if isinstance(raw, list):
        return [scaled(item, factor, keys) for item in raw]
    if not isinstance(raw, dict):
        return raw
    return {k: v * factor if k in keys else v if k == "design" else scaled(v, factor, keys) for k, v in raw.items()}


def scale_areas(book, factor):
    for at, row in enumerate(book.stored["입력"]):
        if row[4] == "m²" and row[5]:
            book.enter("입력", at, 3, row[3] * factor)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_comes_out_under_both_roundings_and_follows_its_areas(workbook, name):
    raw = example(name)
    book = workbook(raw)
    assert book.allocation() == case(name)["expected"]["allocation"]
    book.assert_shows(book.stored)
    assert book.held_under_loads == []
    for factor in (1, 1.7):
        scale_areas(book, factor)
        for rounding, words, column in (("final", FINAL, 6), ("stepwise", STEPWISE, 7)):
            book.change(words, "반올림 방식")
            book.assert_gives(result := assessed({**scaled(raw, factor), "rounding": rounding}).as_json())
            assert book.allocation(column) == result["allocation"]


def test_an_area_and_a_coefficient_by_hand(workbook):
    book = workbook(plan())
    book.change(20_000, "사업 후", "1. 대")
    # 0.02 km² × 10.28 − 0.01 km² × 1.49 = 0.1907; T-P 0.012 − 0.00056
    assert book.allocation()["낙본L"]["nonpoint"] == {"bod": "0.19", "tp": "0.011"}
    assert ["면적", 10_000, 20_000, "다름"] in [row[:4] for row in book.rows("총괄")]
    book.change(7.995, "대 · BOD", sheet="계수", column=2)
    assert book.allocation()["낙본L"]["nonpoint"]["bod"] == "0.15"  # 0.1599 − 0.0149 = 0.145, which goes up
    book.change(1.7, "대 · BOD", sheet="계수", column=2)
    book.change(19_000, "사업 후", "1. 대")
    assert book.allocation()["낙본L"]["nonpoint"]["bod"] == "0.02"  # 0.0174
    book.change(17_000, "사업 후", "1. 대")
    assert book.allocation()["낙본L"]["nonpoint"]["bod"] == "0.00"  # 0.014 rounds to under the threshold


def test_a_changed_category_follows_in_land_and_in_a_catchment(workbook):
    pond = {"id": "P", "type": "wet_pond", "design_rain_mm": 20, "catchment": [land("대", 4000)]}
    green = {"id": "G", "type": "eco_area", "design": {"surface": "natural_ground"}, "catchment": [land("대", 500)]}
    book = workbook(plan(after=[land("대", 6000), land("대", 4000)], facilities=[pond, green], rounding="stepwise"))
    book.change("공장용지", "사업 후", "토지", "1. 대", column=6)
    book.change("공장용지", "P 집수면적", "1. 대", column=6)
    book.change("공장용지", "G 집수면적", "1. 대", column=6)
    facilities = [{**pond, "catchment": [land("공장용지", 4000)]}, {**green, "catchment": [land("공장용지", 500)]}]
    after = [land("공장용지", 6000), land("대", 4000)]
    book.assert_gives(assessed(plan(after=after, facilities=facilities, rounding="stepwise")).as_json())
    # 0.006 km² × 33.10 and 0.004 km² × 10.28, each rounded: 0.199 + 0.041
    assert next(row[5] for row in book.rows("총괄") if row[:2] == ["사업 후", "발생"]) == pytest.approx(0.240)


def test_a_catchment_larger_than_its_land_is_flagged(workbook):
    pond = {"id": "P", "type": "wet_pond", "design_rain_mm": 20, "catchment": [land("대", 4000)]}
    book = workbook(plan(facilities=[pond]))

    def verdict():
        return next(row[3] for row in book.rows("총괄") if row[0] == "저감시설 집수면적")

    book.change(10_000, "P 집수면적", "1. 대")
    assert verdict() == "토지 면적 이내"
    book.change(10_001, "P 집수면적", "1. 대")
    assert verdict() == "토지 면적 초과"
    book.change(10, "P 집수면적", "1. 대")
    book.change("도로", "P 집수면적", "1. 대", column=6)
    assert verdict() == "토지 면적 초과"
    assert [row[2] for row in book.rows("토지계") if row[13] == "토지 면적 초과"] == ["도로"]


def unlocked(content):
    """The labels of the inputs that can be typed in."""
    styles = part(content, "xl/styles.xml").find("{*}cellXfs")
    free = {str(at) for at, style in enumerate(styles) if style.find("{*}protection[@locked='0']") is not None}
    sheets = {name: part(content, f"xl/worksheets/sheet{at}.xml") for at, name in enumerate(sheets_of(content), 1)}
    assert all(sheet.find("{*}sheetProtection") is not None for sheet in sheets.values())
    cells = {name: [c for c in sheet.iterfind(".//{*}c") if c.get("s") in free] for name, sheet in sheets.items()}
    assert not any(cell.find("{*}f") is not None for own in cells.values() for cell in own)
    labels = [row[2] for row in sheets_of(content)["입력"]]
    return {labels[int(cell.get("r")[1:]) - 1] for cell in cells["입력"] if cell.get("r")[0] == "D"}


def test_inputs_that_a_credit_would_not_follow_are_locked():
    soakaway = unlocked(written(site([built("soakaway")]), "xlsx"))
    assert "1. 대" in soakaway and "설계강우량" in soakaway
    assert not any(label.endswith("폭") for label in soakaway)
    swale = unlocked(written(site([built("vegetated_swale")]), "xlsx"))
    assert "1. 대" in swale and "설계강우량" not in swale


@pytest.mark.parametrize(
    ("threshold", "bod"), [("after_rounding", "0.02"), ("before_rounding", "0.00"), ("none", "0.02")]
)
def test_the_offices_threshold_applies(workbook, threshold, bod):
    # 0.002 km² × (10.28 − 1.49) = 0.01758
    book = workbook(plan([land("임야", 2000)], [land("대", 2000)], threshold=threshold))
    assert book.allocation()["낙본L"]["nonpoint"] == {"bod": bod, "tp": "0.001" if threshold == "none" else "0.000"}


def sample(key, **design):
    raw = deepcopy(sample_input(key, shipped_rulebook("2022")))
    catchment = [land(raw.pop("category"), raw.pop("catchment_m2"))]
    return {**raw, "id": key, "catchment": catchment, "design": {**raw["design"], **design}}


def built(key):
    sizes = {"area_m2": 40, "volume_m3": 900 if key.startswith("wet") else 25, "rated_flow_m3h": 2, "count": 2}
    if key in ("vegetated_swale", "filter_strip"):
        return sample(key, width_m=1.5 if key == "vegetated_swale" else 20)
    raw = sample(key)
    if key == "soakaway":
        raw["design"]["elements"][-1]["length_m"] = 30
    field = next((name for name in sizes if name in facility_type(key).design.model_fields), None)
    return {**raw, "design": {**raw["design"], **({field: sizes[field]} if field else {})}}


def site(facilities, **more):
    return plan([land("임야", 5e6)], [land("대", 5e6)], facilities=facilities, **more)


_STRENGTH, _LOSS = {"bod": 10, "tn": 10, "tp": 2}, {"flow": 0.1, "bod": 0.1, "tn": 0.05, "tp": 0.05}
_PLANT = {"basin": "낙본K", "effluent_mg_l": _STRENGTH}
_SEWER = {"kind": "public_sewer", "plant": {**_PLANT, "leak": _LOSS, "overflow": _LOSS}}
_PIGS = {"kind": "livestock", "species": "pig", "heads": 100, "regulation": "permitted", "manure": "treated"}
_HOMES = {"kind": "household", "dwellings": 10, "people_per_dwelling": 2, "water_use_l_person_day": 200, "urban": False}
SOURCES = [
    {"id": f"S{number}", **source, "treatment": treatment}
    for number, (source, treatment) in enumerate(
        [
            (_HOMES, {"kind": "septic_tank", "plant": _PLANT}),
            (_HOMES, {"kind": "onsite_plant", "effluent_mg_l": _STRENGTH, "plant": _PLANT}),
            ({"kind": "business", "flow_m3d": 10, "strength_mg_l": {"bod": 200, "tn": 40, "tp": 10}}, _SEWER),
            (_PIGS, {"kind": "hauled", "hauled_share": 0.5, "plant": _PLANT}),
            ({**_PIGS, "regulation": "unregulated", "manure": "untreated", "field_share": 0.8}, {"kind": "direct"}),
            ({"kind": "industry", "industry": "16", "wastewater_m3d": 100, "zone": "ga"}, _SEWER),
            ({"kind": "landfill", "leachate_m3d": 10, "strength_mg_l": _STRENGTH}, {"kind": "hauled", "plant": _PLANT}),
            ({"kind": "aquaculture", "feed_kg_month": 3650}, {"kind": "direct"}),
        ]
    )
]


def nudged(raw, dice):
    """Every figure a little smaller, each by its own share, so that a formula on the wrong cell shows."""
    if isinstance(raw, list):
        return [nudged(item, dice) for item in raw]
    if isinstance(raw, dict):
        whole = [k for k in raw if k.endswith(("count", "diameter_mm", "mesh")) or k in ("format", "land")]
        return {k: v if k in whole else nudged(v, dice) for k, v in raw.items()}
    return raw * (1 - dice.uniform(1e-4, 1e-3)) if type(raw) in (int, float) else raw


@pytest.mark.parametrize("make", [sample, built])
def test_every_type_follows_every_input(workbook, make):
    devices = [make(key) for key in TYPE_KEYS]
    swale = next(device["design"] for device in devices if device["id"] == "vegetated_swale")
    swale["analysis"] = {**swale["analysis"], "method": "rational"}
    raw = site(devices, sources=SOURCES if make is sample else [])
    book, changed = workbook(raw), nudged(raw, random.Random(1))
    book.assert_shows(book.stored)
    assert book.held_under_loads == []
    other = sheets_of(written(changed, "xlsx"))
    for at, row in enumerate(other["입력"]):
        book.enter("입력", at, 3, row[3])
    book.assert_gives(assessed(changed).as_json())
    # Sizing too, up to each facility's first cell that is marked as not following.
    follows = True
    for now, expected in zip(book.rows("저감시설"), other["저감시설"], strict=True):
        follows = not any(expected) or (follows and not expected[6])
        assert not follows or alike(now[3], expected[3]), (now, expected)


@pytest.mark.parametrize("factor", [0.02, 0.4, 30])
def test_a_train_over_two_basins_follows_when_its_bands_change_places(workbook, factor):
    roof = {"id": "roof", "type": "eco_area", "design": {"surface": "green_roof_deep"}, "catchment": [land("대", 300)]}
    tank = {**built("rainwater_harvesting"), "catchment": [land("대", 900), land("대", 200, basin="낙본K")]}
    lawn = {**roof, "id": "lawn", "design": {"surface": "natural_ground"}}
    train = [
        roof,
        tank,
        built("infiltration_trench"),
        lawn,
        {**sample("sand_filter"), "catchment": []},
        built("screen"),
    ]
    train = [{**one, "drains_to": below["id"]} for one, below in pairwise(train)] + train[-1:]
    train.append({**built("rain_garden"), "drains_to": "sand_filter"})
    raw = site(train)
    for stage, category in (("before", "임야"), ("after", "대")):
        raw[stage]["land"].append(land(category, 5000, basin="낙본K"))
    book = workbook(raw)
    book.assert_shows(book.stored)
    scale_areas(book, factor)
    book.assert_gives(assessed(scaled(raw, factor)).as_json())


def test_a_swale_on_a_unit_hydrograph_follows_its_area_and_says_that_it_follows_nothing_else(workbook):
    raw = site([built("vegetated_swale")])
    book = workbook(raw)
    (reaching,) = [what for what, reaches in book.held if reaches]
    assert "NRCS" in reaching and "바뀌지 않는 셀" in book.stored["총괄"][-1][0]
    scale_areas(book, 9)
    book.assert_gives(assessed(scaled(raw, 9)).as_json())


def test_a_train_too_long_for_the_sheet_keeps_its_credits_and_says_so(workbook, monkeypatch):
    monkeypatch.setattr(facilities, "LONGEST_TRAIN", 1)
    raw = site([{**sample("rain_garden"), "drains_to": "screen"}, sample("screen")])
    book = workbook(raw)
    book.assert_gives(assessed(raw).as_json())
    assert book.held == [
        (f"사업 후 · screen · 스크린형 시설 · {p} 삭감부하량 · 낙본L", True) for p in ("BOD", "T-N", "T-P")
    ]


@pytest.mark.parametrize("submitted_m3d", [100, 3000])
def test_a_factorys_standard_follows_its_flow_across_the_threshold(workbook, submitted_m3d):
    """Zone 가 allows 80 mg/L of BOD, and 60 from 2,000 m³/day."""
    works = {"id": "b", "kind": "industry", "industry": "16", "wastewater_m3d": submitted_m3d, "zone": "ga"}
    book = workbook(plan(sources=[{**works, "treatment": {"kind": "direct"}}]))
    book.assert_shows(book.stored)
    assert book.held == []
    for flow_m3d, bod in ((2500, "150.00"), (2000, "120.00"), (1999, "159.92"), (100, "8.00")):
        book.change(flow_m3d, "폐수발생량")
        assert book.allocation()["낙본L"]["point"]["bod"] == bod
    book.change(100, "배출허용기준 규모 구분 유량", sheet="계수", column=2)
    assert book.allocation()["낙본L"]["point"]["bod"] == "6.00"


@pytest.mark.parametrize(("width_m", "letters"), [(0.8, "abc"), (2, "ab")])
def test_a_soakaways_formula_that_its_width_picked_is_listed_as_not_following(workbook, width_m, letters):
    """A square well's formula has three coefficients up to 1 m, and two beyond."""
    well = {"shape": "square_well", "width_m": width_m, "head_m": 1, "count": 2}
    book = workbook(site([sample("soakaway", elements=[well])]))
    listed = [(what[-1], reaches) for what, reaches in book.held if ": 계수 " in what]
    assert listed == [(letter, True) for letter in letters]
    assert "바뀌지 않는 셀" in book.stored["총괄"][-1][0]


def test_a_soil_below_the_least_rate_loses_its_credit(workbook):
    book = workbook(site([built("infiltration_trench")]))
    (at,) = [at for at, row in enumerate(book.stored["입력"]) if "하부 토양 침투율" in str(row)]
    book.enter("입력", at, 3, 5)
    book.assert_gives(assessed(site([])).as_json())
