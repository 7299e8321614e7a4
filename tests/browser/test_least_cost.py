"""From a draft that is over its budget to a submission that fits."""

from playwright.sync_api import expect

from tests.browsing import fill_in, new_draft, shot
from tests.support import land, plan


def test_an_over_budget_draft_is_optimised_adopted_and_submitted(visit, demo):
    # 0.55 km² × (85.9 − 0.93) is 46.7 kg BOD a day, and the whole budget of 낙본K is 40.
    estate = plan([land("임야", 550_000)], [land("대", 550_000)], basin="낙본K", rulebook="2010", name="산업단지")
    draft, page = new_draft(demo, estate), visit("consultant", "ko")
    page.goto(f"{draft}facilities/")
    expect(page.locator("#live-budget tr.bad")).to_have_count(1)
    shot(page, "ko-least-cost-over")
    page.click("#propose")
    expect(page.locator("#verdict")).to_have_attribute("data-status", "optimal")
    expect(page.locator("[data-code=made_up_costs]")).to_be_visible()
    page.get_by_role("link", name="조건 바꾸기").click()
    fill_in(page, {"soil_texture": "sandy_loam", "free_area_m2": 9000, "least_rain_mm": 20, "most_rain_mm": 21})
    page.click("[name=assume]")
    expect(page.locator('[name="surfaces[0].area_m2"]')).to_have_value("275000")
    shot(page, "ko-least-cost-brief")
    page.click("#search")
    expect(page.locator("#assumptions")).to_contain_text("가정값")
    expect(page.locator("#assumptions")).not_to_contain_text("부지가 충분하다고")
    english = visit("consultant", "en")
    english.goto(page.url)
    expect(english.get_by_role("link", name="Change the inputs")).to_be_visible()
    for shown in (english, page):
        shown.click("summary")
        shown.set_viewport_size({"width": 390, "height": 800})
        assert shown.evaluate("document.documentElement.scrollWidth") == 390
    page.set_viewport_size({"width": 1440, "height": 900})
    shot(page, "ko-least-cost-result")
    page.locator("#proposal button").click()
    shot(page, "ko-least-cost-compare")
    page.locator("button[form=adopt]").click()
    page.wait_for_url("**/results/")
    expect(page.locator("#live-budget tr.bad")).to_have_count(0)
    page.goto(f"{draft}submit/")
    page.get_by_role("button", name="제출", exact=True).click()
    expect(page.locator(".status.submitted").first).to_contain_text("제출")
    page.goto("/unit-costs/")
    expect(page.locator("#made-up")).to_be_visible()
    shot(page, "ko-unit-costs")
