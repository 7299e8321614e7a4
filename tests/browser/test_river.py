"""The river model, as its users meet it."""

from playwright.sync_api import expect

from tests.browsing import fill_in, paste, shot


def tab(page, name):
    page.locator(".tabs").get_by_role("link", name=name, exact=True).click()


def test_an_official_opens_the_nakdong_and_calibrates_it(visit):
    page = visit("reviewer", "ko")
    page.goto("/studies/")
    page.get_by_role("link", name="하천 수질 모델").click()
    page.get_by_role("button", name="모델 만들기").click()
    expect(page.locator("#summary")).to_contain_text("437.134")
    expect(page.locator(".assumptions")).to_contain_text("보정하지 않았습니다")
    shot(page, "river-overview")
    tab(page, "반응식 비교·적합도")
    expect(page.locator("#fit svg")).to_have_count(5)
    shot(page, "river-compare")

    tab(page, "보정")
    page.fill("#check_data_set", "9월 평균")
    page.select_option('[name="rates[1].rate"]', "algal_growth")
    expect(page.locator('[name="rates[1].upper"]')).to_have_value("3")
    shot(page, "river-calibration")
    page.get_by_role("button", name="실행 시작").click()
    expect(page.locator("#found")).to_contain_text("검증: 9월 평균")
    shot(page, "river-calibrated")
    page.get_by_role("button", name="이 반응계수를 모델에 반영").click()
    expect(page.locator(".assumptions")).to_contain_text("자료로 보정함")


def test_a_consultant_builds_a_river_by_grid_and_sheet(visit):
    page = visit("consultant")
    page.goto("/studies/rivers/new/")
    fill_in(page, {"start": "blank", "name": "Two streams"})
    page.get_by_role("button", name="Make the model").click()
    page.click("[data-code=no_reaches]")
    page.click('[name="rows[0].branch"]')
    paste(page, "Brook\t\t4\t0.2\t0.4\t0.5\t0.4\nMain\tUpper\t12\t0.1\t0.4\t0.6\t0.4\n")
    page.get_by_role("button", name="Save the model").click()
    expect(page.locator("#model-findings")).to_contain_text("has no headwater")
    shot(page, "river-reaches")

    tab(page, "Boundaries")
    page.get_by_role("link", name="Import rows from a sheet").click()
    cells = "Kind,Branch,Element,Tributary,Flow (m³/s),BOD5,DO\nHeadwater,Brook,,,1,12,6\nHeadwater,Main,,,9,2,8\n"
    cells += "Junction,Main,15,Brook,,,\n"
    page.set_input_files("#import-file", {"name": "b.csv", "mimeType": "text/csv", "buffer": cells.encode()})
    expect(page.locator(".import-findings")).to_contain_text("off the river")
    shot(page, "river-import")
    page.click("[data-commit]")
    page.click("#model-findings [data-code=off_the_river]")
    expect(page.locator('[name="rows[2].element"]')).to_be_focused()
    shot(page, "river-boundaries")
    page.fill('[name="rows[2].element"]', "6")
    page.get_by_role("button", name="Save the model").click()
    tab(page, "Water quality")
    expect(page.locator("#elements tbody tr").last).to_contain_text("3.000")
    shot(page, "river-own")

    tab(page, "Uncertainty")
    fill_in(page, {"inputs": [{"variation_pct": 20}, {"variation_pct": 30}]})
    page.get_by_role("button", name="Start the run").click()
    expect(page.locator("#bands polygon").first).to_be_visible()
    shot(page, "river-bands")


def test_the_review_page_shows_the_effect_on_the_river(visit):
    page = visit("reviewer", "ko")
    page.goto("/studies/rivers/new/")
    fill_in(page, {"name": "풍수기 모델"})
    page.get_by_role("button", name="모델 만들기").click()
    page.wait_for_selector("#summary")
    page.goto("/projects/")
    page.get_by_role("link", name="주거복합 개발사업").last.click()
    expect(page.locator("#impact")).to_contain_text("할당된 전체 사업")
    page.click("#impact summary")
    shot(page, "river-impact")
    page.select_option("#impact-study", label="풍수기 모델")
    expect(page.locator("#impact")).to_contain_text("여유 없음")
