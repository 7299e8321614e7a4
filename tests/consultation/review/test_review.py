"""What the review page checks, and what the parties say to each other."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from facilities.calc.sediment import SAMPLE
from tests.office import ok, refusal
from tests.pages import cells_of, html, text_of
from tests.support import example, hectares, land, plan


def checks(office, project, by="reviewer"):
    return ok(office.api(by).get(f"projects/{project}/revisions/1/checks/"))


def test_values_that_depart_from_the_defaults_are_listed(office):
    own = example("train_and_sewer")
    own["rulebook"] = "2014"
    own["before"]["land"][0]["assessed_as"] = "잡종지"
    own["after"]["sources"][0]["treatment"]["plant"]["effluent_mg_l"]["bod"] = 2
    own["after"]["facilities"][1]["design"]["gravel_porosity"] = 0.4
    project = office.submitted(own)
    listed = {row["path"]: (row["entered"], row["default"]) for row in checks(office, project)["departures"]}
    assert (
        listed.items()
        >= {
            "rulebook": ("2014", "2022"),
            "before.land[0].assessed_as": ("잡종지 (41,000 m²)", "답"),
            "after.sources[0].treatment.plant.effluent_mg_l": ("2 / 12 / 0.2", "4 / 12 / 0.2"),
            "after.facilities[1].design.gravel_porosity": ("0.4", "0.32"),
        }.items()
    )
    assert len(cells_of(html(office.pages("reviewer").get(f"/projects/{project}/")), "departures")) == len(listed)


def test_the_offered_effluent_depends_on_the_waterside_zone(office):
    assert checks(office, office.submitted("offices_final"))["departures"] == []
    (departure,) = checks(office, office.submitted("offices_final", overview={"waterside_zone": True}))["departures"]
    assert (departure["entered"], departure["default"]) == (
        "20 / 40 / 4",
        "10 / 40 / 4, for a plant of 7.29 m³/day",
    )  # 486 × 15 L


def test_a_lot_that_another_live_project_holds_is_flagged_to_officials_only(office):
    first = office.submitted(
        {**hectares(1, location="상북면 소토리", lot="산 12-0"), "name": "먼저 낸 사업"}, "consultant2"
    )
    office.draft(hectares(1, location="소토리", lot="산12"), "consultant2")
    office.submitted(hectares(1, location="대석리", lot="산12"), "consultant2")
    second = office.submitted(hectares(1, lot="산12번지"), overview={"location": "양산시 상북면 소토리 일원"})
    assert [(other["project"], other["lots"]) for other in checks(office, second)["shared_lots"]] == [
        (first, ["상북면 소토리 산 12-0"])
    ]
    assert "먼저 낸 사업" in html(office.pages("reviewer").get(f"/projects/{second}/"))
    assert checks(office, second, "consultant")["shared_lots"] == []
    assert "먼저 낸 사업" not in html(office.pages("consultant").get(f"/projects/{second}/"))
    office.step(first, "consultant2", "withdraw")
    assert checks(office, second)["shared_lots"] == []


def test_a_new_revision_shows_what_changed_and_not_what_only_moved(office):
    def pond(name, rain_mm):
        return {"id": name, "type": "wet_pond", "design_rain_mm": rain_mm, "catchment": [land("대", 100)]}

    kept = land("전", 2000, lot="2")
    project = office.submitted(plan([land("임야", 8000, lot="1"), kept], facilities=[pond("A", 20), pond("B", 20)]))
    office.step(project, "reviewer", "request-changes")
    rows = [kept, land("임야", 7000, lot="1"), land("답", 1000, lot="3")]
    office.submit(project, plan=plan(rows, facilities=[pond("B", 30)]))
    difference = ok(office.api("reviewer").get(f"projects/{project}/revisions/2/changes/"))
    assert [(c["kind"], c["path"], c["earlier"], c["now"]) for c in difference["inputs"]] == [
        ("changed", "before.land[1].area_m2", "8,000 m²", "7,000 m²"),
        ("added", "before.land[2]", "–", "1,000 m²"),
        ("changed", "after.facilities[0].design_rain_mm", "20 mm", "30 mm"),
        ("removed", "after.facilities[0]", "given", "–"),
    ]
    # 0.001 km² × (4.24 − 1.49) more before.
    page = text_of(html(office.pages("reviewer").get(f"/projects/{project}/changes/")))
    assert "Before: nonpoint 0.0207 0.0270 0.00325 0.0234 0.0274 0.00366 0.0028" in page


def test_the_inputs_are_listed_in_the_words_of_their_forms(office):
    project = office.submitted({**example("train_and_sewer"), "sediment": SAMPLE})
    page = text_of(
        html(office.pages("reviewer").get(f"/projects/{project}/inputs/", headers={"Accept-Language": "ko"}))
    )
    assert "시설 종류 인공습지; 설계강우량 15 mm; 불투수율 55 % 집수구역 1: 지목 대; 편입면적 15,000 m²" in page
    assert "인원 1,800 인; 1인당 물사용량 250 L/인/일" in page
    assert "토사유출" in page


def test_officials_never_see_the_draft_while_it_is_being_changed(office):
    project, firm, reviewer = office.submitted(), office.api("consultant"), office.api("reviewer")
    office.step(project, "reviewer", "request-changes")
    ok(firm.put(f"projects/{project}/draft/", {"plan": {**hectares(1), "name": "비밀 이름"}}))
    file = ok(firm.upload(f"projects/{project}/attachments/", SimpleUploadedFile("도면.html", b"<script>")), 201)["id"]
    assert [row["name"] for row in reviewer.results("projects/")] == ["화장품 공장 조성사업"]
    assert reviewer.results("projects/", q="비밀") == reviewer.results(f"projects/{project}/attachments/") == []
    assert reviewer.get(f"projects/{project}/attachments/{file}/").status_code == 404

    office.submit(project)
    sent = reviewer.get(f"projects/{project}/attachments/{file}/")
    assert (sent.content, sent["Content-Type"]) == (b"<script>", "application/octet-stream")
    assert sent["Content-Disposition"] == "attachment; filename*=utf-8''%EB%8F%84%EB%A9%B4.html"
    assert refusal(firm.delete(f"projects/{project}/attachments/{file}/"), 409) == ["on_record"]


def test_a_file_comment_or_document_is_not_reached_through_another_project(office):
    mine, theirs, other = office.submitted(), office.submitted(by="consultant2"), office.api("consultant2")
    office.work()
    file = ok(other.upload(f"projects/{theirs}/attachments/", SimpleUploadedFile("a.txt", b"a")), 201)["id"]
    comment = ok(other.post(f"projects/{theirs}/comments/", {"text": "의견"}), 201)["id"]
    document, firm = other.results(f"projects/{theirs}/documents/")[0]["id"], office.api("consultant")
    assert firm.get(f"projects/{mine}/attachments/{file}/").status_code == 404
    assert firm.get(f"projects/{mine}/documents/{document}/").status_code == 404
    assert firm.post(f"projects/{mine}/comments/{comment}/resolve/").status_code == 404
    assert firm.post("comparisons/", {"projects": [mine, theirs]}).status_code == 404
    assert firm.post(f"projects/{office.draft()}/adopt/", {"source": theirs}).status_code == 404


def test_comments_attach_to_items_and_are_resolved_one_by_one(office):
    project, reviewer, firm = office.submitted(), office.api("reviewer"), office.api("consultant")
    path = f"projects/{project}/comments/"
    made = [
        ok(reviewer.post(path, {"path": item, "text": "확인"}), 201)
        for item in ("", "before.land[0]", "after.facilities[1]")
    ]
    assert [comment["about"] for comment in made] == [
        "The whole plan",
        "Before · Land · row 1 임야",
        "After · Facilities · factory-roof 공장동 지붕",
    ]
    for item in ("after.facilities[5]", "after.sources[0]", "sediment", "after", "after.land[0].area_m2"):
        assert refusal(reviewer.post(path, {"path": item, "text": "확인"}), 400) == ["unknown_item"]
    ok(firm.post(f"{path}{made[1]['id']}/resolve/", {"text": "고쳤습니다"}))
    assert [(row["resolved"], row["answer"]) for row in firm.results(path)] == [
        (False, ""),
        (True, "고쳤습니다"),
        (False, ""),
    ]
    assert ok(reviewer.post(f"{path}{made[1]['id']}/reopen/"))["resolved"] is False
    assert [event["kind"] for event in firm.results(f"projects/{project}/events/")][-2:] == ["resolve", "reopen"]


def test_the_queue_is_searched_and_filtered(office):
    factory, bridge = office.allocated(), office.submitted("bridge", "consultant2", overview={"location": "물금읍"})
    office.draft("apartments")

    def listed(**wanted):
        return [row["id"] for row in office.api("reviewer").results("projects/", **wanted)]

    assert listed() == [bridge, factory]  # due in 10 and 15 days
    assert listed(q="물금 교량") == listed(q="예시") == listed(attention="mine") == [bridge]
    assert listed(status="allocated", basin="낙본 l") == listed(q=str(factory)) == [factory]
    assert listed(q="%") == []


def test_a_refused_step_keeps_what_was_typed(office):
    ok(office.set_budget("1"))
    project = office.submitted()
    sent = office.pages("reviewer").post(
        f"/projects/{project}/steps/allocate/", {"revision": 1, "text": "긴 검토 의견"}
    )
    page = html(sent, 409)
    assert "긴 검토 의견</textarea>" in page
    assert "1.57 kg/day is needed, but 1.00 remains" in page


def test_users_text_stays_text_on_every_page_of_a_case(office):
    odd = '<img src=x>"&'
    named = example("train_and_sewer")
    named["name"] = named["before"]["land"][0]["lot"] = named["after"]["sources"][0]["name"] = odd
    named["after"]["facilities"][1]["name"] = odd
    project = office.submitted(named, overview={"purpose": odd, "location": odd})
    ok(office.api("reviewer").post(f"projects/{project}/comments/", {"path": "before.land[0]", "text": odd}), 201)
    office.step(project, "reviewer", "request-changes", text=odd)
    case = ["", "working/", "inputs/", "comments/", "timeline/"]
    draft = [
        f"draft/{tab}" for tab in ("", "land/", "sewage/", "sewage/grid/", "facilities/", "results/", "alternatives/")
    ]
    for path in ["/projects/", "/notifications/", *(f"/projects/{project}/{tab}" for tab in case + draft)]:
        page = html(office.pages("consultant").get(path))
        assert "<img src=x" not in page and "&lt;img src=x&gt;" in page, path


def test_a_golf_course_that_is_taken_as_other_land_is_listed(office):
    golf = plan([land("임야", 1000)], [land("체육용지", 1000, golf_or_ski=True)], rulebook="2014")
    listed = {row["path"]: row["entered"] for row in checks(office, office.submitted(golf))["departures"]}
    assert listed["after.land[0].golf_or_ski"] == "yes (1,000 m²)"


@pytest.mark.parametrize(("mg_l", "listed"), [((10, 20, 2), 0), ((20, 40, 4), 2)])
def test_sources_of_one_effluent_are_judged_as_one_plant(office, mg_l, listed):
    two = example("offices_final")
    source = two["after"]["sources"][0]
    source["treatment"]["effluent_mg_l"] = dict(zip(("bod", "tn", "tp"), mg_l, strict=True))
    source["floor_area_m2"] = 2200  # 15 L/m²: 33 m³ a day each, and over 50 together
    two["after"]["sources"].append({**source, "id": "second"})
    assert len(checks(office, office.submitted(two))["departures"]) == listed


def test_the_review_tab_has_the_notes_and_says_where_the_basis_is_missing(office):
    def page(**more):
        return html(office.pages("reviewer").get(f"/projects/{office.submitted('offices_final', **more)}/"))

    unstated = page()
    assert any("0.14" in note and "0.15" in note for _, note in cells_of(unstated, "notes")) and "no_basis" in unstated
    assert "no_basis" not in page(overview={"legal_basis": "housing"})


def test_what_was_asked_and_what_was_answered_stand_where_they_are_needed(office):
    project, firm = office.submitted(), office.pages("consultant")
    office.step(project, "reviewer", "request-changes", text="면적을 고치세요")
    assert "면적을 고치세요" in html(firm.get(f"/projects/{project}/draft/land/"))
    assert "고쳤습니다" in html(firm.post(f"/projects/{project}/draft/submit/", {"text": "고쳤습니다", "keep": ""}))
    ok(office.api("consultant").post(f"projects/{project}/submit/", {"text": "고쳤습니다"}), 202)
    page = html(office.pages("reviewer").get(f"/projects/{project}/"))
    assert page.index("면적을 고치세요") < page.index("고쳤습니다")


def test_reopening_a_comment_keeps_its_answer(office):
    project, reviewer = office.submitted(), office.api("reviewer")
    path = f"projects/{project}/comments/"
    comment = ok(reviewer.post(path, {"text": "근거는?"}), 201)["id"]
    ok(office.api("consultant").post(f"{path}{comment}/resolve/", {"text": "첨부했습니다"}))
    assert ok(reviewer.post(f"{path}{comment}/reopen/", {"text": "부족합니다"}))["answer"] == "첨부했습니다"
    page = html(office.pages("consultant").get(f"/{path}"))
    assert page.index("첨부했습니다") < page.index("부족합니다")


def test_opening_the_address_of_a_step_leads_to_the_case(office):
    project = office.submitted()
    answer = office.pages("reviewer").get(f"/projects/{project}/steps/allocate/", follow=True)
    assert answer.redirect_chain == [(f"/projects/{project}/", 302)]
    assert "Nothing was changed" in html(answer)
