"""A firm's own HWPX template."""

import io
import json
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from config.cli import main
from consultation.calc.overview import Overview
from consultation.reports.calc.inserts import Insert, ReportSection
from consultation.reports.layout import marks
from consultation.reports.models import ReportTemplate
from core.calc.findings import BadInput
from core.layout.blocks import Cell, Column, Document, Heading, Paragraph, Row, Table
from core.layout.formats import render
from core.layout.hwpx import zipped
from tests.documents import assert_valid_hwpx, dossier_of, part, pictures_in, read_by_syhwp, rows_in, text_in
from tests.office import ok, refusal
from tests.pages import html
from tests.support import ROOT, example, plan

EXAMPLE = ROOT / "examples/report_template.hwpx"
SECTION = "Contents/section0.xml"


def template(*blocks):
    return render(Document("우리 서식", "", list(blocks)), "hwpx")


def parts_of(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def edited(content, old, new):
    parts = parts_of(content)
    assert old.encode() in parts[SECTION]
    return zipped({**parts, SECTION: parts[SECTION].replace(old.encode(), new.encode())})


def cell(text):
    return Table("", [Column(""), Column("")], [Row([Cell("이름", head=True), text])], form=True)


def test_marks_in_a_heading_a_paragraph_and_a_cell_are_filled_and_users_text_stays_text():
    own = template(
        Heading("{{사업명}} 개요"),
        Paragraph("면적 {{ 사업면적 }}㎡, {{사업목적}} {{할당:BOD비점}}"),
        cell("{{사업시행자}}"),
    )
    overview = Overview(developer="<hp:t>&{{사업명}}", purpose="첫 줄 {{표:편입토지조서}}\n둘째 줄")
    filled = marks.filled_template(own, dossier_of(plan(name="A<B {{소재지}}"), overview=overview, final=True))
    assert_valid_hwpx(filled)
    read = read_by_syhwp(filled)
    assert "A<B {{소재지}} 개요" in read.text and "초안" not in read.text
    assert "면적10,000㎡,첫줄{{표:편입토지조서}}둘째줄0.09" in text_in(filled, "hwpx")
    assert [[c.text for c in table.cells] for table in read.tables] == [["이름", "<hp:t>&{{사업명}}"]]
    assert len(part(filled, SECTION).findall(".//{*}lineBreak")) == 1


def test_a_mark_is_found_where_hangul_parted_it_into_runs():
    parted = '{{사</hp:t></hp:run><hp:run charPrIDRef="0"><hp:t>업<hp:markpenBegin color="#FFFF00"/>명}</hp:t><hp:t>}'
    own = edited(template(Paragraph("앞 MARK 뒤 {{단위유역}}")), "MARK", parted)
    assert "앞시험사업뒤낙본L" in text_in(marks.filled_template(own, dossier_of(plan())), "hwpx")


def test_tables_and_chapters_go_in_and_all_else_stays():
    own = template(
        Paragraph("머리말"), Paragraph("{{표:편입토지조서}}"), cell("{{표:할당부하량}}"), Paragraph("{{장:저감방안}}")
    )
    own = zipped({**parts_of(own), "Custom/회사.bin": b"ours"})
    inserts = [Insert(ReportSection(title="{{사업명}}", chapter="reduction"))]
    filled = marks.filled_template(own, dossier_of(example("factory"), inserts=inserts))
    assert_valid_hwpx(filled)
    text = text_in(filled, "hwpx")
    assert re.findall(r"\{\{.*?\}\}", text) == ["{{사업명}}"] and "초안" in text and "머리말" in text
    assert ["신규", "낙본L", "-", "-", "-", "-", "-", "0.00", "1.57", "0.000", "0.037"] in rows_in(filled, "hwpx")
    assert len(pictures_in(filled)) == 5 and parts_of(filled)["Custom/회사.bin"] == b"ours"
    root = part(filled, SECTION)
    numbers = [n.get("num") for n in root.iterfind(".//{*}autoNum") if n.get("numType") == "TABLE"]
    assert numbers == ["1", "2", "3"]
    outer = next(c for c in root.iterfind(".//{*}tc") if c.find(".//{*}tbl") is not None)
    assert int(outer.find(".//{*}tbl/{*}sz").get("width")) < int(outer.find("{*}cellSz").get("width"))


def test_every_mark_gives_something_and_the_example_has_only_known_ones():
    names = [*marks.VALUES, *marks.BLOCKS]
    dossier = dossier_of(example("offices_buildings"))
    own = template(*(Paragraph(f"{{{{{name}}}}}") for name in names))
    assert marks.template_findings(own) == marks.template_findings(EXAMPLE.read_bytes()) == []
    assert "{{" not in text_in(marks.filled_template(own, dossier), "hwpx")
    factory = dossier_of(example("factory"))
    assert [name for name, mark in marks.BLOCKS.items() if not mark.of(dossier) and not mark.of(factory)] == []
    listed = (ROOT / "docs/documents.md").read_text(encoding="utf-8")
    assert [name for name in names if f"`{name}`" not in listed] == []


def test_an_unknown_mark_is_a_finding_and_stays():
    own = template(Paragraph("{{사업먕}}"))
    (finding,) = marks.template_findings(own)
    assert finding.code == "unknown_mark" and "{{사업명}}" in finding.message.ko
    assert "{{사업먕}}" in text_in(marks.filled_template(own, dossier_of(plan())), "hwpx")
    assert [finding.code for finding in marks.template_findings(template(Paragraph("글")))] == ["no_marks"]


@pytest.mark.parametrize(
    "make",
    [
        lambda own: b"",
        lambda own: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600),
        lambda own: own[: len(own) // 2],
        lambda own: render(Document("워드", "", [Paragraph("{{사업명}}")]), "docx"),
        lambda own: edited(own, "</hs:sec>", ""),
        lambda own: edited(own, "<hs:sec", '<!DOCTYPE a [<!ENTITY b "c">]><hs:sec'),
        lambda own: zipped({**parts_of(own), "Contents/header.xml": b"<a/>"}),
    ],
)
def test_what_is_no_template_is_refused(make):
    with pytest.raises(BadInput) as refused:
        marks.template_findings(make(template(Paragraph("{{사업명}}"))))
    assert [finding.severity for finding in refused.value.findings] == ["error"]


def test_the_command_fills_a_template(tmp_path, capsys):
    source, path = str(ROOT / "examples/golf_rooms.json"), tmp_path / "검토서.hwpx"
    assert main(["report", source, "-o", str(path), "--final", "--template", str(EXAMPLE)]) == 0
    text = text_in(path.read_bytes(), "hwpx")
    assert "가상골프장증설사업총괄" in text and "BOD점0.01㎏/일" in text and "{{" not in text and "초안" not in text
    capsys.readouterr()
    assert main(["report", source, "-o", str(tmp_path / "a.pdf"), "--template", str(EXAMPLE), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["findings"][0]["path"] == "template"


def test_a_firm_stores_a_template_and_a_final_report_keeps_it(office):
    firm, other, project = office.api("consultant"), office.api("consultant2"), office.draft(plan())
    own = template(Paragraph("우리 회사 {{사업명}} {{없는것}}"))
    stored = ok(firm.upload("report-templates/", SimpleUploadedFile("서식.hwpx", own)), 201)
    assert [finding["code"] for finding in stored["findings"]] == ["unknown_mark"]
    assert (
        other.results("report-templates/") == [] and other.get(f"report-templates/{stored['id']}/").status_code == 404
    )
    foreign = office.draft(plan(), by="consultant2")
    assert refusal(other.put(f"projects/{foreign}/draft/report/", {"template": stored["id"]}), 400) == [
        "unknown_template"
    ]
    ok(firm.put(f"projects/{project}/draft/report/", {"template": stored["id"]}))
    assert "초안" in text_in(ok(firm.get(f"projects/{project}/draft/report.hwpx")), "hwpx")
    ok(firm.post(f"projects/{project}/finals/", {"confirm_second_hand": True}), 202)
    ok(firm.delete(f"report-templates/{stored['id']}/"), 204)
    office.work("final")  # only now, after the template was removed
    assert "우리회사시험사업" in text_in(ok(firm.get(f"projects/{project}/finals/1/report.hwpx")), "hwpx")
    assert firm.results("report-templates/") == [] and ReportTemplate.objects.get().removed
    assert "우리회사" not in text_in(ok(firm.get(f"projects/{project}/draft/report.hwpx")), "hwpx")
    pages = office.pages("consultant")
    assert "not an HWPX" in html(pages.post("/report-templates/", {"file": SimpleUploadedFile("a.hwp", b"x")}), 400)
    assert pages.get("/report-templates/example.hwpx").content == EXAMPLE.read_bytes()
