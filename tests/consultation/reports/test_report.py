"""What the review report says. `test_formats.py` has how each format carries it."""

import io
import random
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from pypdf import PdfReader

from consultation.calc.assess import review
from consultation.calc.overview import Overview
from consultation.projects.layout.loads.cells import apportioned
from consultation.reports.layout.chapters import symbols
from consultation.reports.layout.report import review_report
from core.calc.text import Text, say
from core.layout.blocks import Formula, Heading, Paragraph, Table
from core.layout.written_style import without_advice, written
from facilities.calc.registry import TYPE_KEYS, facility_type
from tests.consultation.reports.test_workbook import SOURCES, built, sample, site
from tests.documents import dossier_of, files_of
from tests.support import EXAMPLES, assessed, case, example, land, plan

PLANT = {"name": "가상 처리장", "effluent_mg_l": {"bod": 3, "tp": 0.1}}
ONSITE = {"id": "plant-id", "kind": "onsite_plant", "effluent_mg_l": {"bod": 20, "tp": 4}, "plant": PLANT}


def blocks_of(raw, **more):
    return review_report(dossier_of(raw, final=True, **more)).blocks


def rows_of(table):
    return [[say(text, "ko") for text in row.texts] for row in table.rows]


def table_at(raw, anchor, **more):
    return next(block for block in blocks_of(raw, **more) if isinstance(block, Table) and block.anchor == anchor)


def words_of(blocks):
    said = []
    for block in blocks:
        if isinstance(block, Table):
            said += [block.title, block.note, *(text for row in block.rows for text in row.texts)]
            said += [text for line in block.header() for text, _, _ in line]
        elif isinstance(block, Formula):
            said += [*block.lines, *block.legend]
        else:
            said.append(block.text if isinstance(block, Heading | Paragraph) else block.title)
    return "\n".join(say(words, "ko") for words in said).replace("\u00a0", " ")


def office(key, building, area_m2, **more):
    return {"id": key, "kind": "business", "use": "사무소", "building": building, "floor_area_m2": area_m2, **more}


def with_rooms(rooms, treatments=(ONSITE,), **header):
    raw = plan(sources=[{"treatment": "plant-id", **room} for room in rooms], **header)
    raw["after"]["treatments"] = list(treatments)
    return raw


@pytest.mark.parametrize("name", ["offices_buildings", "golf_rooms"])
def test_a_real_case_keeps_within_its_pages(name):
    pages = PdfReader(io.BytesIO(files_of(example(name), final=True).write("pdf"))).pages
    assert 8 < len(pages) <= case(name)["most_pages"]


def test_the_offices_have_the_figures_of_their_published_report():
    raw = example("offices_buildings")
    assert rows_of(table_at(raw, "allocation")) == [
        ["신규", "달천A", "2028", *"----", "0.15", "0.15", "0.029", "0.006"]
    ]
    # 486 m² × 15 L; water 7.29 ÷ (0.006 + 0.994 × 0.88), of which 0.006 is night soil
    flows = ["1동~18동(18개 동)", "1층", "사무소", "486", "15", "7.290", "8.277", "0.050", "7.240"]
    assert rows_of(table_at(raw, "after-flow"))[0] == flows
    assert rows_of(table_at(raw, "after-generated"))[0][3:] == [
        *("7.290", "100", "3"),
        *("0.729", "0.0219", "0.328", "0.0175", "0.401", "0.0044"),
    ]
    assert rows_of(table_at(raw, "final")) == [
        ["생활계", "BOD", "점", "-", "-", "-", "0.729", "0.584", "0.145", "0.145", "0.15"],
        ["T-P", "점", "-", "-", "-", "0.0219", "-0.0071", "0.0290", "0.0290", "0.029"],
        ["토지계", "BOD", "비점", "0.038", "-", "0.038", "0.192", "-", "0.192", "0.154", "0.15"],
        ["T-P", "비점", "0.0049", "-", "0.0049", "0.0105", "-", "0.0105", "0.0056", "0.006"],
    ]
    assert rows_of(table_at(raw, "sewage-treatment"))[0][:6] == ["오수처리시설", "7.290", "3", "18", "20", "4"]


def every_kind():
    raw = site([built(key) for key in TYPE_KEYS], sources=SOURCES)
    return {**raw, "sediment": example("factory").get("sediment")} if example("factory").get("sediment") else raw


@pytest.mark.parametrize("name", [*EXAMPLES, "every kind"])
def test_a_final_report_holds_no_draft_mark_id_advice_or_research_note(name):
    raw = every_kind() if name == "every kind" else example(name)
    for stage in ("before", "after"):
        for item in (item for part in ("sources", "facilities", "treatments") for item in raw[stage].get(part, ())):
            for key in ("id", "drains_to", "treatment"):
                if isinstance(item.get(key), str):
                    item[key] = f"#id#{item[key]}"
    document = review_report(dossier_of(raw, final=True, digest="a" * 64, verification_url="http://localhost/verify/"))
    words = words_of(document.blocks)
    assert (document.mark, document.footer, words.count("a" * 64)) == ("", "", 1)
    banned = "초안|#id#|세요|니다|재인용|KEI|낙동강 연구|추정 판독|확인하지|인용|Rudilick"
    banned += "|localhost|기재 없음|미확인|T-N|본 프로그램"
    assert re.findall(f".{{0,20}}(?:{banned}).{{0,20}}", words) == []


def figure_in(text):
    return Decimal(0) if text == "-" else Decimal(text.replace(",", ""))


def sums_checked(table):
    """Hold each subtotal and total against the rows above it."""
    count, parts, whole, building = 0, [], [], None
    for row, line in zip(table.rows, table.body_places(), strict=True):
        cells = {p.column: say(p.text, "ko") for p in line if p.across == 1 and table.columns[p.column].numeric}
        if row.tone != "total":
            starts_building = line[0].column == 0 and line[0].text != building
            building = line[0].text if starts_building else building
            parts = [cells] if starts_building else [*parts, cells]
            whole.append(cells)
            continue
        rows = parts if "소계" in map(str, (say(text, "ko") for text in row.texts)) else whole
        for column, text in cells.items():
            if text != "-":
                count += 1
                assert figure_in(text) == sum(figure_in(r.get(column, "-")) for r in rows), (table.title, column)
        parts = []
    return count


def random_site(seed):
    pick = random.Random(seed)
    loss = {"flow": 0.031, "bod": 0.027, "tp": 0.019}
    sewer = {"id": "sewer", "kind": "public_sewer", "plant": {**PLANT, "leak": loss, "overflow": loss, "bypass": loss}}
    tank = {"id": "tank", "kind": "septic_tank", "plant": PLANT}
    rooms = [
        office(
            f"R{n}", f"{n // 4}동", round(pick.uniform(1, 90), 2), treatment=pick.choice(["plant-id", "sewer", "tank"])
        )
        for n in range(pick.randrange(5, 30))
    ]
    areas = [round(pick.uniform(100, 9000), 1) for _ in range(4)]
    after = [
        land(category, area, use=category + "지")
        for category, area in zip(("대", "도로", "공원", "주차장"), areas, strict=True)
    ]
    ponds = [
        {"id": f"P{n}", "type": "wet_pond", "design_rain_mm": 13, "catchment": [land(row["category"], 77.7)]}
        for n, row in enumerate(after)
    ]
    return with_rooms(
        rooms + SOURCES, (ONSITE, sewer, tank), before=[land("임야", sum(areas))], after=after, facilities=ponds
    )


@pytest.mark.parametrize("name", [*EXAMPLES, *range(12)])
def test_under_stepwise_rounding_every_sum_follows_from_its_printed_rows(name):
    raw = {**(random_site(name) if isinstance(name, int) else example(name)), "rounding": "stepwise"}
    tables = [block for block in blocks_of(raw) if isinstance(block, Table) and not block.form]
    assert sum(map(sums_checked, tables)) >= 8
    for table in tables:
        for row in rows_of(table):
            if table.anchor.endswith("-flow"):
                sewage, _, night_soil, grey_water = map(figure_in, row[-4:])
                assert sewage == night_soil + grey_water
            elif table.anchor.endswith("-generated"):
                loads = [*map(figure_in, row[-6:])]
                assert loads[:2] == [loads[2] + loads[4], loads[3] + loads[5]]
    final = next(table for table in tables if table.anchor == "final")
    balance = {}
    for line in final.body_places():
        cells = {place.column: figure_in(say(place.text, "ko")) for place in line if place.column > 2}
        if 3 in cells:
            assert not any(balance.values())
            balance = {at: cells[at] - cells[at + 1] for at in (3, 6)}
        balance = {at: left - cells[at + 2] for at, left in balance.items()}
        assert cells[8] - cells[5] == cells[9]
    assert not any(balance.values())


def test_rounded_parts_add_up_to_their_rounded_sum():
    assert apportioned([0.0004, 0.0003, 0.0004, 0.0011], 3) == [0.001, 0, 0, 0.001]
    assert apportioned([100 / 3] * 3, 2) == [33.34, 33.33, 33.33]
    assert apportioned([], 2) == []


def test_rooms_stand_under_their_buildings_and_alike_buildings_share_their_rows():
    rooms = [
        office("a", "본관", 100, name="사무실"),
        *(office(f"b{n}", f"{n}동", 10) for n in (1, 2, 3)),
        {"id": "c", "kind": "business", "building": "본관", "name": "기계실", "floor_area_m2": 30, "no_sewage": True},
        office("d", "본관", 20, rate_l_day=50, rate_source="유사시설 실측"),
    ]
    table = table_at(with_rooms(rooms), "after-flow")
    assert [row[:-3] for row in rows_of(table)] == [
        ["본관", "사무실(사무소)", "100", "15", "1.500"],
        ["기계실", "30", "-", "-"],
        ["사무소", "20", "50", "1.000"],
        ["소계", "150", "-", "2.500"],
        ["1동~3동(3개 동)", "사무소", "30", "15", "0.450"],
        ["합계", "180", "-", "2.950"],
    ]
    assert "사무소의 산정 근거: 유사시설 실측." in table.note.ko


def test_the_summary_says_what_was_stated_and_nothing_else():
    strict = {**ONSITE, "effluent_mg_l": {"bod": 5, "tp": 1.5}, "standard_mg_l": {"bod": 10, "tp": 2}, "count": 2}
    raw = with_rooms([office("a", "본관", 100)], [strict], earlier={"낙본K": {"point": {"bod": "0.5"}}})
    overview = Overview(waterside_zone=True, special_measures_area=False, eco_area_ratio_pct=82.0, author_phone="000")
    form = rows_of(table_at(raw, "project", overview=overview))
    assert [row[-3:] for row in form if "□" in "".join(row)] == [
        ["수변구역", "■ 해당", "□ 해당 없음"],
        ["상수원보호구역", "□ 해당", "□ 해당 없음"],
        ["특별대책지역", "□ 해당", "■ 해당 없음"],
    ]
    assert ["생태면적률", "82%"] in form
    assert [row[:7] for row in rows_of(table_at(raw, "allocation"))] == [
        ["변경", "낙본K", "-", "0.50", "0.00", "0.000", "0.000"],
        ["변경", "낙본L", *"-----"],
    ]
    assert ["방류기준", "BOD 10㎎/L, T-P 2㎎/L", "강화기준", "BOD 5㎎/L, T-P 1.5㎎/L"] in rows_of(
        table_at(raw, "measures")
    )
    assert "생태면적률" not in words_of(blocks_of(example("factory")))


def test_a_parcel_schedule_has_its_split_columns_and_may_cover_a_part():
    parcels = [
        land("임야", 300, lot="산1", registered_area_m2=900, split_m2={"사업부지": 250, "도로부지": 50}),
        land("전", 20.5, lot="2", split_m2={"도로부지": 20.5}),
    ]
    table = table_at(plan(parcels=parcels), "parcels")
    assert [say(column.title, "ko") for column in table.columns] == [
        "지번",
        "지목",
        "지적면적",
        "사업부지",
        "도로부지",
        "소계",
    ]
    assert rows_of(table) == [
        ["산1", "임야", "900.0", "250.0", "50.0", "300.0"],
        ["2", "전", "-", "-", "20.5", "20.5"],
        ["합계", "900.0", "250.0", "70.5", "320.5"],
    ]


def test_t_n_is_printed_on_request_and_a_train_is_named_as_our_method():
    raw = example("train_and_sewer")
    assert "T-N" in words_of(blocks_of(raw, with_tn=True))
    assert "자체 산정방법" in table_at(raw, "after-credit").note.ko
    assert rows_of(table_at(example("offices_buildings"), "final", with_tn=True))[1] == [
        "T-N",
        "점",
        *"---",
        "0.219",
        *"----",
    ]  # 7.29 m³ × 30 mg/L, and no effluent given


def test_a_warning_stands_as_a_fact_beside_its_reason():
    raw = example("golf_rooms")
    (row,) = rows_of(table_at(raw, "reasons", reasons={"credit_overlap@after.facilities[1].catchment": "사유 <b>"}))
    assert row[0] == "사업시행 후 생태면적" and row[1].endswith("T-P 0.084 kg/일이다.") and row[2] == "사유 <b>"


@pytest.mark.parametrize(
    ("polite", "plain"),
    [
        ("측정합니다. 치웁니다. 뚫습니다. 줄입니다.", "측정한다. 치운다. 뚫는다. 줄인다."),
        ("기준보다 작습니다. 적용했습니다. 3 m입니다. 용량을 늘리세요.", "기준보다 작다. 적용했다. 3 m이다."),
    ],
)
def test_polite_sentences_become_written_ones(polite, plain):
    assert written(without_advice(Text("", polite))).ko == plain


def test_every_symbol_of_every_worksheet_is_defined():
    assessment = assessed(every_kind())
    sheets = [*assessment.facilities, *(s for s in assessment.after.sources if s.sewage is None)]
    sheets += (
        assessed(site([sample(key) for key in TYPE_KEYS])).facilities + assessed(example("train_and_sewer")).facilities
    )
    open_ones = [
        (name, step) for sheet in sheets for step, names in symbols.open_symbols(sheet.steps) for name in names
    ]
    assert len(open_ones) > 300
    assert [(name, step.symbol) for name, step in open_ones if symbols.meaning(name, step) is None] == []
    assert all("니다" not in written(task.text).ko for key in TYPE_KEYS for task in facility_type(key).upkeep)


def test_a_result_of_the_first_release_can_still_be_laid_out():
    """It has no details of its rooms. Its job may be waiting while the product is upgraded."""
    dossier = dossier_of(example("offices_final"))
    after = dossier.assessment.after
    bare = replace(after, sources=[replace(source, sewage=None) for source in after.sources], treatments=[])
    blocks = review_report(replace(dossier, assessment=replace(dossier.assessment, after=bare))).blocks
    flows = next(block for block in blocks if isinstance(block, Table) and block.anchor == "after-flow")
    assert rows_of(flows)[-1] == ["합계", "7.290", "-", "0.050", "7.240"]
    assert review(example("offices_final")).assessment.after.sources[0].sewage is not None
