import re

from playwright.sync_api import expect

from facilities.calc.catalogue import catalogue
from facilities.calc.sediment import SAMPLE
from loads.calc.shipped import shipped_rulebook
from tests.browsing import fill_in, new_draft, saved, shot
from tests.support import hectares, pdf_text


def test_one_facility_of_every_type_is_added_and_each_worksheet_is_in_the_report(visit, demo):
    page, draft = visit("consultant", "ko"), new_draft(demo, hectares(200))
    entries = catalogue([shipped_rulebook("2022")])
    assert len(entries) == 20
    page.goto(f"{draft}facilities/")
    assert {o.get_attribute("value") for o in page.locator("#type option").all()} == {e.type for e in entries}
    page.select_option("#type", entries[0].type)
    page.get_by_role("button", name="가상의 예시 값으로 추가").click()
    page.wait_for_url(f"**/new/?type={entries[0].type}&*")
    first = page.url
    for entry in entries:
        page.goto(first.replace(entries[0].type, entry.type))  # the list is loaded once, since the button only links
        fill_in(page, {"name": f"[{entry.type}]"})
        saved(page)
        expect(page.locator("#working svg")).to_be_visible()
        shot(page, f"ko-type-{entry.type}")
    page.goto(f"{draft}sediment/")
    fill_in(page, SAMPLE)
    expect(page.locator("#working")).to_contain_text("mg/L")
    saved(page)
    shot(page, "ko-sediment")
    page.goto(f"{draft}submit/")
    page.get_by_role("button", name="제출", exact=True).click()
    for reason in page.locator("textarea[aria-invalid=true]").all():
        reason.fill("시험용 사유")
    if "submit" in page.url:
        page.get_by_role("button", name="제출", exact=True).click()
    link = page.get_by_role("link", name="수질오염총량검토서").first.get_attribute("href")
    text = pdf_text(page.request.get(link).body())
    worksheets = text.split("저감시설삭감량산정내역")[-1]
    for entry in entries:
        # The name stands in the heading, and again in each table's caption.
        worksheet = re.split(rf"\[(?!{entry.type}\])[a-z_]+\]", worksheets.split(f"[{entry.type}]", 1)[1])[0]
        assert "BOD삭감부하량" in worksheet, entry.type
    assert "공사중토사유출산정내역" in text


def test_the_catalogue_advises_and_calculates_without_a_project(visit):
    page = visit("reviewer")
    page.get_by_text("Reference").click()
    page.get_by_role("link", name="Facility types").click()
    shot(page, "en-catalogue")
    page.get_by_role("link", name="Which type suits my site?").click()
    fill_in(page, {"surface": "car_park", "soil_texture": "clay", "catchment_m2": 2000, "free_area_m2": 300})
    page.get_by_role("button", name="Advise").click()
    expect(page.get_by_role("row").filter(has_text="Infiltration trench")).to_contain_text("Ruled out")
    shot(page, "en-advice")
    page.get_by_role("link", name="Underground").click()
    fill_in(page, {"catchment_m2": 2000, "impervious_pct": 50, "design_rain_mm": 20})
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("#working")).to_contain_text("10^-3 × 20 × 1000")  # Rv = 0.05 + 0.009 × 50
    shot(page, "en-calculator")
