from playwright.sync_api import expect

from tests.browsing import new_draft, shot
from tests.documents import picture, text_in
from tests.support import plan


def test_a_consultant_adds_a_section_and_a_stranger_verifies_the_report(visit, demo, tmp_path):
    page, draft = visit("consultant", "ko"), new_draft(demo, plan(name="문서 시험"))
    page.goto(f"{draft}report/")
    page.get_by_role("link", name="절 추가").click()
    page.fill("[name=title]", "주변 현황")
    page.fill("[name=text]", "북쪽은 임야입니다.")
    page.fill("#caption", "전경")
    page.set_input_files("#file", {"name": "전경.png", "mimeType": "image/png", "buffer": picture(size=(400, 200))})
    page.get_by_role("button", name="저장", exact=True).click()
    shot(page, "report-sections")
    page.get_by_role("link", name="주변 현황").click()
    expect(page.get_by_alt_text("전경")).to_have_js_property("naturalWidth", 400)
    shot(page, "report-section")
    page.goto(f"{draft}submit/")
    page.get_by_role("button", name="제출", exact=True).click()
    project = draft.split("/")[2]
    demo.finished("consultant", demo.api("consultant", f"projects/{project}/")[1]["jobs"][0]["id"])
    page.reload()
    shot(page, "issued-documents")
    with page.expect_download() as download:
        page.locator("#documents").get_by_role("link", name="HWPX").click()
    download.value.save_as(file := tmp_path / "report.hwpx")
    assert "북쪽은임야입니다" in text_in(file.read_bytes(), "hwpx")

    stranger = visit(None)
    stranger.goto("/verify/")
    stranger.set_input_files("#file", file)
    stranger.get_by_role("button", name="Check the file").click()
    expect(stranger.get_by_role("status")).to_contain_text("This file was issued here")
    shot(stranger, "verify")
