"""The review report in each format, read back."""

import io
import json
import re
import zipfile
from functools import cache

import docx
import pytest
from pypdf import PdfReader

from config.cli import main
from consultation.calc.overview import Overview
from consultation.reports.calc.inserts import Insert, ReportSection
from consultation.reports.layout.files import REPORT_FORMATS
from consultation.reports.layout.report import review_report
from core.calc.text import say
from core.layout.blocks import Column, Document, Row, Table
from core.layout.formats import FORMATS, render
from core.layout.paper import Run, formula_runs
from loads.models import UnitBasin
from tests.documents import (
    assert_valid_hwpx,
    dossier_of,
    files_of,
    part,
    pictures_in,
    read_by_syhwp,
    rows_in,
    sheets_of,
    squeezed,
    text_in,
    written,
)
from tests.pages import cells_of, html
from tests.support import EXAMPLES, ROOT, example, land, plan

A4_PT = (595, 842)


@cache
def example_files(name):
    return files_of(example(name))


@cache
def report(name, ending):
    return example_files(name).write(ending)


@pytest.mark.parametrize("name", ["golf_rooms", "train_and_sewer"])
def test_a_second_reader_finds_every_cell_of_the_hangul_file(name):
    tables = [block for block in review_report(dossier_of(example(name))).blocks if isinstance(block, Table)]
    expected = [
        [squeezed(say(place.text, "ko")) for line in (*table.head_places(), *table.body_places()) for place in line]
        for table in tables
        if not any(column.formula for column in table.columns)
    ]
    read = [[squeezed(cell.text) for cell in table.cells] for table in read_by_syhwp(report(name, "hwpx")).tables]
    assert len(expected) > 15 and [cells for cells in expected if cells not in read] == []


@pytest.mark.once
def test_every_format_of_every_example_has_the_figures_of_its_page(office):
    pages = office.pages("consultant")
    for name in EXAMPLES:
        UnitBasin.objects.get_or_create(name=example(name)["basin"])
        page = html(pages.get(f"/projects/{office.draft(name)}/draft/results/", headers={"Accept-Language": "ko"}))
        anchors = [
            a for a in ("final", "basins-final", "before-land", "after-land", "after-flow") if f'id="{a}"' in page
        ]
        shown = [list(map(squeezed, row)) for anchor in anchors for row in cells_of(page, anchor)]
        allocation = cells_of(page, "allocation")
        assert len(shown) > 5
        printed = text_in(report(name, "pdf"), "pdf")
        assert [cell for row in shown for cell in row if cell not in printed] == [], name
        assert all("".join(amounts) in printed for _, *amounts in allocation)
        for ending in ("docx", "hwpx"):
            rows = [list(filter(None, row)) for row in rows_in(report(name, ending), ending)]
            assert [row for row in shown if row not in rows] == [], (name, ending)
        summary = sheets_of(report(name, "xlsx"))["총괄"]
        stored = {tuple(row[:2]): row[2:] for row in summary}
        for stage, what, *figures in cells_of(page, "loads"):
            for figure, value in zip(figures, stored[stage, what], strict=True):
                assert (value, figure) == ("-", "–") or value == pytest.approx(
                    float(figure), abs=0.5001 * 10 ** -len(figure.partition(".")[2])
                )
        allocated = {tuple(row[:3]): row[3] for row in summary}
        for basin, *amounts in allocation:
            assert [allocated[basin, o, p] for p in ("BOD", "T-P") for o in ("점", "비점")] == [*map(float, amounts)]


def test_the_pdf_is_a4_with_its_fonts_its_contents_and_the_draft_mark_on_every_page():
    pages = PdfReader(io.BytesIO(report("factory", "pdf"))).pages
    texts = [squeezed(page.extract_text()) for page in pages]
    assert all(text.count("초안") >= 2 for text in texts)
    assert all(text.endswith(f"-{number}-초안") for number, text in enumerate(texts[1:], 2))
    for page in pages:
        assert (round(page.mediabox.width), round(page.mediabox.height)) == A4_PT
        for font in page["/Resources"]["/Font"].values():
            assert {"/FontFile2", "/FontFile3"} & set(font["/DescendantFonts"][0]["/FontDescriptor"])
    listed = int(re.search(r"제3장저감방안\.*(\d+)", texts[1])[1])
    assert "제3장저감방안" in texts[listed - 1]
    whole = "".join(texts)
    numbers = [int(number) for number in re.findall(r"<표(\d+)>", whole)]
    assert numbers == list(range(1, len(numbers) + 1)) and len(numbers) > 15
    assert not re.search(r"\^|Table|\x00", whole)


def test_word_and_hangul_get_the_drawings_the_contents_and_the_mark():
    for ending in ("docx", "hwpx"):
        content = report("factory", ending)
        assert [png[:4] for png in pictures_in(content)] == [b"\x89PNG"] * 5  # the sections
        assert "공장동지붕(침투통·침투관·침투측구)" in text_in(content, ending)
    file = docx.Document(io.BytesIO(report("factory", "docx")))
    (section,) = file.sections
    assert (round(section.page_width.pt), round(section.page_height.pt)) == A4_PT
    assert section.header.paragraphs[0].text == section.first_page_header.paragraphs[0].text == "초안"
    assert_valid_hwpx(report("factory", "hwpx"))
    hangul = part(report("factory", "hwpx"), "Contents/section0.xml")
    assert "".join(hangul.find(".//{*}header").itertext()) == "초안"
    assert all(rows[0][0] == "초안" for rows in sheets_of(report("factory", "xlsx")).values())


def test_a_long_wide_table_repeats_its_header_on_every_page():
    columns = [Column("사업명", share=1), *(Column(f"열{n}", True, f"묶음{n // 4}") for n in range(12))]
    rows = [Row([f"사업 {n}", *["12,345.678"] * 12]) for n in range(70)]
    document = Document("대장", "", [Table("내역", columns, rows)])
    pdf, hwpx, word = (render(document, ending) for ending in FORMATS)
    pages = PdfReader(io.BytesIO(pdf)).pages
    assert len(pages) > 1
    assert all("묶음2" in page.extract_text() for page in pages)
    assert sum(page.extract_text().count("12,345.678") for page in pages) == 70 * 12  # none is broken in two
    assert len(part(word, "word/document.xml").findall(".//{*}tblHeader")) == 2
    assert docx.Document(io.BytesIO(word)).tables[0].cell(1, 0).text == "사업명"
    table = part(hwpx, "Contents/section0.xml").find(".//{*}tbl")
    assert (table.get("repeatHeader"), table.find("{*}pos").get("treatAsChar")) == ("1", "0")
    assert [row[0].get("header") for row in table.findall("{*}tr")[:3]] == ["1", "1", "0"]
    assert_valid_hwpx(hwpx)


def test_a_formula_is_raised_and_lowered():
    assert formula_runs("10^-3 × y^(5/3) × L_up^1.5") == [
        *(Run("10"), Run("−3", "up"), Run(" × y"), Run("5/3", "up")),
        *(Run(" × L"), Run("up", "down"), Run("1.5", "up")),
    ]


NAMES = ["=1+1", '#panic("x")', "<b>&", "<r>a^2_b</r>", "{0}&P", "가나다라마바사아자차" * 30, "W" * 300]


@pytest.mark.parametrize("ending", REPORT_FORMATS)
def test_names_stay_text_and_fit(ending):
    rows = [land("대", 1000, location=name, lot=name, label=name) for name in NAMES]
    facilities = [
        {"id": NAMES[0], "name": " ".join(NAMES[:6]), "type": "screen", "design_intensity_mm_h": 2.5, "catchment": rows}
    ]
    raw = plan([land("임야", 7000)], rows, facilities=facilities, name=NAMES[5], basin="=1+1")
    inserts = [Insert(ReportSection(title=name, text=name)) for name in NAMES]
    content = written(raw, ending, overview=Overview(developer=NAMES[6], purpose="\t\x7f".join(NAMES)), inserts=inserts)
    text = text_in(content, ending)
    assert all(text.count(name) >= 6 for name in NAMES)
    if ending == "pdf":
        # A run that is too long for its place would stand on one line, and run out of it.
        lines = [line for page in PdfReader(io.BytesIO(content)).pages[:6] for line in page.extract_text().split("\n")]
        assert 0 < max(line.count("W") for line in lines) < 80 and max(line.count("가나다") for line in lines) < 9
        assert "목차" in PdfReader(io.BytesIO(content)).pages[1].extract_text()
    elif ending == "hwpx":
        assert_valid_hwpx(content)
    elif ending == "xlsx":
        sheets = [name for name in zipfile.ZipFile(io.BytesIO(content)).namelist() if "worksheets/sheet" in name]
        formulas = [f.text for name in sheets for f in part(content, name).iterfind(".//{*}f")]
        assert formulas and not any("1+1" in formula or "panic" in formula for formula in formulas)


def test_the_command_writes_by_the_ending_and_refuses_clearly(tmp_path, capsys):
    source = str(ROOT / "examples/offices_final.json")
    for ending in ("hwpx", "xlsx"):
        path = tmp_path / f"검토서.{ending.upper()}"
        assert main(["report", source, "-o", str(path), "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["bytes"] == path.stat().st_size
        assert squeezed(example("offices_final")["name"]) in text_in(path.read_bytes(), ending)
    (bad := tmp_path / "bad.json").write_text(json.dumps(plan(after=[land("대", 5)])))
    for arguments, code in (
        ((bad, tmp_path / "a.pdf"), "area_mismatch"),
        ((source, tmp_path / "no/a.pdf"), "bad_file"),
    ):
        assert main(["report", str(arguments[0]), "-o", str(arguments[1]), "--json"]) == 1
        assert json.loads(capsys.readouterr().out)["findings"][0]["code"] == code
        assert not arguments[1].exists()
    with pytest.raises(SystemExit, match="2"):
        main(["report", source, "-o", str(tmp_path / "a.hwp")])
