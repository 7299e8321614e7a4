from playwright.sync_api import expect

from tests.browsing import fill_in, new_draft, shot
from tests.support import example
from tests.watershed.rainfall.records import hourly


def test_from_yearly_files_to_a_tank_and_a_projects_months(visit, demo):
    page = visit("consultant", "ko")
    page.goto("/studies/rain/new/")
    texts = {year: hourly({"07-01 05": 20}, year) + "998,다른곳,2021-01-01 01:00,3,\n" for year in (2021, 2022)}
    files = [{"name": f"{y}.csv", "mimeType": "text/csv", "buffer": text.encode("cp949")} for y, text in texts.items()]
    page.set_input_files("#import-file", files)
    page.select_option(".import-questions [data-option=station]", label="가상 (999)")
    expect(page.locator("#years tbody tr")).to_have_count(3)
    shot(page, "rain-import")
    page.click("[data-commit]")
    expect(page.locator("h1")).to_have_text("가상 2021~2022")

    page.click(".tabs >> text=빗물저류조")
    fill_in(page, {"area_m2": 100, "volume_m3": 1, "demand_m3d": 0.5})
    page.press("[name=area_m2]", "Enter")
    expect(page.locator(".facts dd").first).to_have_text("0.500")

    page.goto(new_draft(demo, example("factory")) + "results/")
    page.select_option("#seasons [name=rain]", label="가상 2021~2022")
    page.click("#seasons-show")
    expect(page.locator("#by-month-1 tbody tr").nth(6)).to_contain_text("10.697")  # 0.1 + 0.9 × 365 / 31
    shot(page, "seasons")
