"""Final reports, which need no office; and the maps, tables and options that shape a report."""

import hashlib
import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from config.cli import main
from consultation.projects.models import Project
from consultation.reports.models import FinalReport, ReportPicture
from tests.documents import picture, pictures_in, rows_in, text_in
from tests.office import ok, refusal
from tests.pages import html, text_of, version_on
from tests.support import ROOT, example, land, plan

CONFIRMED = {"confirm_second_hand": True}


def upload(content, name="그림.png"):
    return SimpleUploadedFile(name, content)


def test_a_final_report_is_frozen_verifiable_and_seen_by_no_official(office):
    project, firm = office.draft(plan()), office.api("consultant")
    url = f"projects/{project}/finals/"
    assert refusal(firm.post(url, {}), 400) == ["second_hand_unconfirmed"]
    assert [row["confirmed"] for row in firm.results(f"projects/{project}/draft/second-hand/")] == [False, False]
    assert ok(firm.post(url, CONFIRMED), 202)["number"] == 1
    assert refusal(firm.get(f"{url}1/report.pdf"), 409) == ["not_ready"]
    ok(firm.put(f"projects/{project}/draft/", {"plan": plan(after=[land("공장용지", 10_000)])}))
    assert ok(firm.post(url, {}), 202)["number"] == 2  # the same figures are confirmed only once
    office.work("final")
    first, second = (ok(firm.get(f"{url}{number}/")) for number in (1, 2))
    # 0.01 km² × (10.28 − 1.49), and × (33.10 − 1.49)
    assert [final["result"]["allocation"]["낙본L"]["nonpoint"]["bod"] for final in (first, second)] == ["0.09", "0.32"]
    assert ok(firm.get(f"projects/{project}/"))["status"] == "draft"
    for ending in first["formats"]:
        content = ok(firm.get(f"{url}1/report.{ending}"))
        text = text_in(content, ending)
        assert text.count(first["digest"]) == 1 and "초안" not in text and "http" not in text
        verdict = ok(Client().post("/api/v1/verify/", {"file": upload(content)}))
        assert (verdict["issued"], verdict["final"], verdict["digest"]) == (True, True, first["digest"])
    assert first["formats"] == ["pdf", "hwpx", "docx", "xlsx"]
    assert "No office has reviewed it" in html(Client().get("/verify/", {"digest": first["digest"]}))
    assert refusal(firm.delete(f"projects/{project}/"), 409) == ["on_record"]
    reviewer = office.api("reviewer")
    assert reviewer.results("projects/") == []
    office.submit(project)
    assert reviewer.get(url).status_code in (403, 404) and reviewer.results(f"projects/{project}/documents/") == []


def test_the_page_asks_for_reasons_and_the_confirmation_and_keeps_what_was_typed(office):
    raw = {**example("golf_rooms"), "basin": "낙본L"}
    project, pages = office.draft(raw), office.pages("consultant")
    url = f"/projects/{project}/draft/report/"
    page = html(pages.get(url))
    assert "Second-hand figures" in page and "The report leaves these blank: Kind of project, Purpose" in text_of(page)
    page = page.partition('id="finalise"')[2]
    reason = {"reason:credit_overlap@after.facilities(id=new-green).catchment": "집수구역이 다르다."}
    refused = html(pages.post(url, {**reason, "version": version_on(page)}), 400)
    assert "Read their list" in refused and "집수구역이 다르다." in refused and not FinalReport.objects.exists()
    assert "needs your reason" in html(
        pages.post(url, {**dict.fromkeys(reason, ""), **CONFIRMED, "version": version_on(page)}), 400
    )
    assert pages.post(url, {**reason, **CONFIRMED, "version": "stale"}).status_code == 409
    assert pages.post(url, {**reason, **CONFIRMED, "version": version_on(page)}).status_code == 302
    office.work("final")
    assert "confirmed by 작성자" in html(pages.get(url))
    assert "집수구역이다르다." in text_in(pages.get(f"/projects/{project}/finals/1/report.pdf").content, "pdf")
    assert pages.get(f"/projects/{project}/finals/1/report.exe").status_code in (404, 409)


def test_each_map_has_its_place_and_a_copy_shares_it(office):
    project, firm, pages = office.draft(plan()), office.api("consultant"), office.pages("consultant")
    url = f"projects/{project}/draft/report/"
    placed = ok(firm.upload(f"{url}maps/streams/", upload(picture())))["maps"]["streams"]
    assert "is no picture" in html(pages.post(f"/{url}maps/location/", {"file": upload(b"x")}), 400)
    assert firm.upload(f"{url}maps/elsewhere/", upload(picture())).status_code == 404
    content = ok(firm.get(f"projects/{project}/draft/report.docx"))
    assert [hashlib.sha256(png).hexdigest() for png in pictures_in(content)] == [placed["sha256"]]
    assert "<그림2>위성사진<그림3>수계도" in text_in(content, "docx")
    ok(firm.put(url, {"empty_frames": False, "with_tn": True}))
    text = text_in(ok(firm.get(f"projects/{project}/draft/report.docx")), "docx")
    assert "<그림1>수계도" in text and "위성사진" not in text and "T-N" in text
    copy = ok(firm.post(f"projects/{project}/copy/", {"name": "대안"}), 201)["id"]
    ok(firm.delete(f"{url}maps/streams/"), 204)
    assert (
        ok(firm.get(f"projects/{copy}/draft/report/maps/streams/")) and ReportPicture.objects.get().project_id == copy
    )


def test_a_section_takes_texts_tables_and_several_pictures_in_any_order(office):
    project, firm, pages = office.draft(plan()), office.api("consultant"), office.pages("consultant")
    typed = {
        "title": "피해방지계획",
        "chapter": "project",
        "text": "첫 글",
        "cells": "구분\t수량\n맨홀\t1,200\n=1+1\t<b>",
    }
    files = [upload(picture()), upload(picture(colour="red"))]
    url = pages.post(f"/projects/{project}/draft/sections/new/", {**typed, "file": files, "stay": ""}).url
    (row,) = firm.results(f"projects/{project}/draft/sections/")
    assert (row["text"], [block["kind"] for block in row["blocks"]]) == ("첫 글", ["table", "picture", "picture"])
    content = ok(firm.get(f"projects/{project}/draft/report.hwpx"))
    assert ["맨홀", "1,200"] in rows_in(content, "hwpx") and ["=1+1", "<b>"] in rows_in(content, "hwpx")
    assert len(pictures_in(content)) == 2
    held = {
        "title": "피해방지계획",
        "blocks[0].kind": "text",
        "blocks[0].text": "첫 글",
        "blocks[1].kind": "picture",
        "blocks[1].sha256": row["blocks"][2]["sha256"],
        "version": version_on(html(pages.get(url))),
    }
    refused = html(pages.post(url, {**held, "cells": "머리글뿐"}), 400)
    assert "a header row and at least one row" in refused and "머리글뿐" in refused
    assert pages.post(url, {**held, "up": "1"}).status_code == 302
    (row,) = firm.results(f"projects/{project}/draft/sections/")
    assert (
        row["picture"] and row["blocks"] == [{"kind": "text", "text": "첫 글"}] and ReportPicture.objects.count() == 1
    )


def test_a_plan_file_carries_the_overview_there_and_back(office):
    raw = {**example("golf_rooms"), "basin": "낙본L", "earlier": {"낙본L": {"point": {"bod": "0.7"}}}}
    raw["overview"]["waterside_zone"] = False
    firm = office.api("consultant")
    project = ok(firm.post("projects/", {"municipality": "양산시", "plan": raw}), 201)["id"]
    assert json.loads(office.pages("consultant").get(f"/projects/{project}/draft/plan.json").content) == {
        **raw,
        "rounding": "final",
    }
    old_program = {"name": "새 이름", "basin": "낙본L", "municipality": "양산시"}
    kept = ok(firm.put(f"projects/{project}/draft/particulars/", old_program))["plan"]
    assert (kept["threshold"], kept["earlier"]) == ("none", raw["earlier"])
    ok(firm.post(f"projects/{project}/copy/", {"name": "대안"}), 201)
    assert {(p.threshold, bool(p.earlier)) for p in Project.objects.all()} == {("none", True)}


def test_a_new_plan_starts_with_its_offices_rounding_and_threshold(office):
    (municipality,) = [row["id"] for row in office.api("admin").results("municipalities/") if row["name"] == "양산시"]
    practice = {"rounding": "stepwise", "threshold": "none"}
    assert ok(office.api("reviewer").put(f"municipalities/{municipality}/practice/", practice)) == practice
    office.pages("consultant").post("/projects/new/", {"name": "새 사업", "basin": "낙본L", "municipality": "양산시"})
    assert list(Project.objects.values("rounding", "threshold")) == [practice]


def test_the_command_writes_a_final_report_with_its_reasons(tmp_path, capsys):
    source, path = str(ROOT / "examples/golf_rooms.json"), tmp_path / "검토서.docx"
    assert main(["report", source, "-o", str(path), "--final", "--lang", "en"]) == 0
    printed = capsys.readouterr().out
    assert "Second-hand figures" in printed and "Warnings with no reason: 1" in printed
    (reasons := tmp_path / "reasons.json").write_text(json.dumps({"credit_overlap": "따로 배수한다."}))
    assert main(["report", source, "-o", str(path), "--final", "--reasons", str(reasons), "--no-frames"]) == 0
    text = text_in(path.read_bytes(), "docx")
    assert "따로배수한다." in text and "가상레저" in text and "초안" not in text and "위치도" not in text


def test_the_letters_are_official_ones(office):
    project = office.submitted("train_and_sewer", overview={"developer": "가상상사"})
    letter = {"document_number": "환경과-1234", "contact": "000-0000", "text": "준공 전에 협의할 것."}
    ok(office.api("reviewer").post(f"projects/{project}/allocate/", letter))
    ok(office.api("agency").post(f"projects/{project}/agree/", {}))
    office.work("letter")
    notice, opinion = (
        text_in(ok(office.api("consultant").get(f"projects/{project}/{kind}.pdf")), "pdf")
        for kind in ("notice", "opinion")
    )
    assert notice.startswith("양산시수신가상상사귀하제목지역개발부하량할당통보(주거복합개발사업)1.관련")
    for words in (
        "낙본K-----1.520.000.0760.000",
        "다음계획을전제로합니다.가.오수처리계획",
        "4.검토의견",
        "끝.양산시장(직인)시행환경과-1234",
    ):
        assert words in notice
    assert opinion.startswith("시연용환경청수신양산시장") and "시연용환경청장(직인)" in opinion
