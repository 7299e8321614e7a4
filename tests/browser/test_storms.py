"""The ten sub-basins: searched, drawn, simulated and edited."""

from playwright.sync_api import expect

from tests.browsing import shot


def test_the_example_is_searched_and_a_layout_simulated(visit):
    page = visit("consultant", "ko")
    page.goto("/studies/storms/new/")
    page.click("[value=example]")
    page.get_by_role("link", name="시설 배치").click()
    page.fill("[name=targets_pct]", "60, 80")
    page.select_option("[name=pattern]", "상류 upstream")
    shot(page, "ko-storm-placement")
    page.click("#search")
    # The cheapest layout that holds a pond has just that one, at the outlet.
    expect(page.locator(".case tbody tr").first).to_contain_text("552,701")
    expect(page.locator(".layouts svg")).to_have_count(2)
    shot(page, "ko-storm-run")
    page.get_by_role("link", name="수문곡선 보기").first.click()
    expect(page.locator("[name=ponds]:checked")).to_have_value("10")
    page.check("[name=swales][value='1']")
    page.click("#simulate")
    expect(page.locator("figcaption").first).to_contain_text("563,356")
    expect(page.locator("#plots svg")).to_have_count(4)
    shot(page, "ko-storm")
    page.get_by_role("link", name="유역 모델").click()
    page.fill('[name="sub_basins[0].drains_to"]', "99")
    page.get_by_role("button", name="저장", exact=True).click()
    expect(page.locator("#sub_basins .grid-findings")).to_contain_text("99")
    shot(page, "ko-storm-model")
