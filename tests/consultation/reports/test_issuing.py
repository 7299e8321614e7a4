"""Issued documents, their verification, and the consultant's own sections."""

import hashlib
import io
from urllib.parse import unquote

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from consultation.projects.models import Project, Revision
from consultation.reports import jobs
from consultation.reports.layout.files import REPORT_FORMATS
from consultation.reports.models import IssuedDocument, ReportPicture
from consultation.reports.services import issuing, pictures
from core.calc.findings import BadInput
from core.calc.text import say
from core.models import Job
from tests.consultation.imports.drafts import POND, Draft
from tests.documents import picture, pictures_in, squeezed, text_in
from tests.office import ok, refusal
from tests.pages import html, text_of, version_on
from tests.support import plan


def upload(content, name="문서"):
    return SimpleUploadedFile(name, content)


def test_every_document_is_issued_once_and_anyone_can_verify_it(office, settings):
    settings.SITE_URL = "https://tmdl.example.org"
    project, firm, stranger = office.agreed(plan(name="물금/증산 지구")), office.api("consultant"), Client()
    office.work("submission", "letter")
    digest, listed = Revision.objects.get().digest, firm.results(f"projects/{project}/documents/")
    assert [(row["kind"], row["format"]) for row in listed] == [
        *(("report", ending) for ending in ("pdf", "hwpx", "docx", "xlsx")),
        *((kind, ending) for kind in ("notice", "opinion") for ending in ("pdf", "hwpx", "docx")),
    ]
    Job.objects.update(state="queued")
    office.work("submission", "letter")
    assert firm.results(f"projects/{project}/documents/") == listed
    for row in listed:
        response = firm.get(f"projects/{project}/{row['kind']}.{row['format']}")
        content, text = ok(response), text_in(response.content, row["format"])
        assert response["Content-Type"] == REPORT_FORMATS[row["format"]]
        assert unquote(response["Content-Disposition"]).endswith(row["name"].replace("/", "_"))
        assert digest in text and f"{settings.SITE_URL}/verify/" in text and "초안" not in text
        assert "0.09" in text  # 0.01 km² × (10.28 − 1.49)
        assert ok(stranger.post("/api/v1/verify/", {"file": upload(content)})) == {
            "sha256": hashlib.sha256(content).hexdigest(),
            "issued": True,
            "kind": row["kind"],
            "issued_at": row["issued_at"],
            "digest": digest,
            "final": False,
        }
    assert listed[3]["name"] == "물금/증산 지구_부하량 산정 계산서_1차.xlsx"
    assert ok(stranger.post("/api/v1/verify/", {"file": upload(content + b" ")}))["issued"] is False
    assert "was not issued" in html(stranger.post("/verify/", {"file": upload(content[:-1])}))
    for client, linked in ((stranger, False), (office.pages("consultant2"), False), (office.pages("agency"), True)):
        page = html(client.post("/verify/", {"file": upload(content)}))
        assert "has not been changed" in page and "물금" not in page and "양산" not in page
        assert (f'href="/projects/{project}/"' in page) == linked
    copied = f"SHA-256 {digest[:30].upper()}\u200b {digest[30:]}"
    assert ok(stranger.get("/api/v1/verify/", {"digest": copied})) == {"digest": digest, "known": True, "final": False}
    assert "was submitted here" in html(stranger.get("/verify/", {"digest": digest}))
    assert "No revision here" in html(stranger.get("/verify/", {"digest": "0" * 64}))
    assert "64 characters" in html(stranger.get("/verify/", {"digest": digest[:20]}), 400)
    assert refusal(stranger.get("/api/v1/verify/", {"digest": ""}), 400) == ["missing"]


def test_a_format_that_fails_leaves_the_pdf_and_is_made_on_retry(office, monkeypatch):
    project, firm = office.submitted(plan()), office.api("consultant")
    monkeypatch.setattr(jobs.ReportFiles, "write", lambda _, ending: {"pdf": b"first"}[ending])
    office.work("submission")
    assert refusal(firm.get(f"projects/{project}/report.hwpx"), 409) == ["not_ready"]
    monkeypatch.setattr(jobs.ReportFiles, "write", lambda *_: b"second")
    assert firm.post(f"jobs/{Job.objects.get(state='failed').pk}/retry/").status_code < 300
    office.work("submission")
    assert [document.file.read() for document in IssuedDocument.objects.all()] == [b"first", *[b"second"] * 3]


def test_own_sections_are_frozen_with_the_revision(office):
    project, firm = office.draft(plan()), office.api("consultant")
    url = f"projects/{project}/draft/sections/"
    late = ok(firm.post(url, {"title": "현장 사진", "chapter": "annexes", "caption": "북쪽 전경"}), 201)
    early = ok(firm.post(url, {"title": "주변 현황", "text": "첫 문단\r\n\r\n둘째 문단"}), 201)
    ok(firm.post(url, {"title": "추진 경위", "order": 0}), 201)
    stored = ok(firm.upload(f"{url}{late['id']}/picture/", upload(picture())))["picture"]
    assert [row["title"] for row in firm.results(url)] == ["추진 경위", "주변 현황", "현장 사진"]
    draft = text_in(ok(firm.get(f"projects/{project}/draft/report.pdf")), "pdf")
    assert "라.주변현황첫문단둘째문단" in draft and "나.현장사진<그림6>북쪽전경" in draft

    office.submit(project)
    assert refusal(firm.delete(f"{url}{late['id']}/"), 409) == ["not_editable"]
    assert stored["sha256"] in Revision.objects.get().particulars
    office.step(project, "reviewer", "request-changes")
    ok(firm.upload(f"{url}{late['id']}/picture/", upload(picture(colour="red"))))
    ok(firm.delete(f"{url}{late['id']}/"), 204)
    ok(firm.put(f"{url}{early['id']}/", {"title": "고친 제목", "version": early["version"]}))
    assert refusal(firm.put(f"{url}{early['id']}/", {"title": "x", "version": early["version"]}), 409) == [
        "edit_conflict"
    ]
    assert [kept.sha256 for kept in ReportPicture.objects.all()] == [stored["sha256"]]

    office.work("submission")  # only now, after the draft has changed
    for ending in ("hwpx", "docx"):
        content = ok(office.api("reviewer").get(f"projects/{project}/report.{ending}"))
        assert "주변현황첫문단" in text_in(content, ending) and "고친제목" not in text_in(content, ending)
        assert stored["sha256"] in [hashlib.sha256(png).hexdigest() for png in pictures_in(content)]
    with ReportPicture.objects.get().file.open("wb") as file:
        file.write(picture(colour="blue"))
    with pytest.raises(BadInput) as refused:
        issuing.report_dossier(Revision.objects.get())
    assert refused.value.findings[0].code == "picture_changed"


def test_the_project_chapter_has_the_maps_of_the_draft_and_of_the_revision(office):
    Draft(office, plan(facilities=[POND, {**POND, "id": "F2"}])).with_map()
    project = Project.objects.get()
    printed = text_in(ok(office.api("consultant").get(f"projects/{project.pk}/draft/report.pdf")), "pdf")
    office.submit(project.pk)
    maps = issuing.report_dossier(Revision.objects.get()).maps
    assert maps and "다.사업지구현황도" in printed
    assert all(squeezed(f"<그림 {at}> {say(one.title, 'ko')}") in printed for at, one in enumerate(maps, 5))


def test_the_page_keeps_what_was_typed_when_picture_or_version_is_refused(office):
    project, pages = office.draft(plan()), office.pages("consultant")
    url, typed = f"/projects/{project}/draft/sections/", {"title": "배수 계획", "chapter": "reduction", "text": "<b>글"}
    refused = html(pages.post(f"{url}new/", {**typed, "file": upload(b"%PDF", "도면.png")}), 400)
    assert "is no picture" in refused and "&lt;b&gt;글" in refused
    assert pages.post(f"{url}new/", {**typed, "file": upload(picture("JPEG"))}).status_code == 302
    assert "Reduction › 배수 계획 <b>글" in text_of(html(pages.get(f"/projects/{project}/draft/report/")))
    url += f"{office.api('consultant').results(url[1:])[0]['id']}/"
    assert pages.get(f"{url}picture/")["Content-Type"] == "image/jpeg"
    stale = html(pages.post(url, {**typed, "version": "0"}), 409)
    assert pages.post(url, {**typed, "version": version_on(stale)}).status_code == 302
    assert not ReportPicture.objects.exists()


def test_a_picture_is_turned_upright_flattened_and_made_smaller():
    def prepared(content):
        return Image.open(io.BytesIO(pictures.prepare(io.BytesIO(content)).content))

    (exif := Image.Exif()).update({0x0112: 6, 0x010F: "camera"})
    photograph = prepared(picture("JPEG", (3000, 100), exif=exif))
    assert photograph.size == (80, 2400) and not photograph.getexif()
    assert prepared(picture(mode="RGBA", colour=(0, 0, 0, 0))).getpixel((0, 0)) == (255, 255, 255)
    assert prepared(picture("TIFF", mode="I;16", colour=128 * 257)).getpixel((0, 0)) == (128, 128, 128)
    assert prepared(picture("JPEG", mode="CMYK", colour=(0, 0, 0, 0))).mode == "RGB"


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: b"", "bad_picture"),
        (lambda: b'<svg xmlns="http://www.w3.org/2000/svg"/>', "bad_picture"),
        (lambda: picture()[:60], "bad_picture"),
        (lambda: picture(size=(8100, 8100), mode="1", colour=0), "limit_exceeded"),
    ],
)
def test_what_is_no_usable_picture_is_refused(make, code):
    with pytest.raises(BadInput) as refused:
        pictures.prepare(io.BytesIO(make()))
    assert [(finding.code, finding.path) for finding in refused.value.findings] == [(code, "file")]
