import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from facilities.calc.sediment import SAMPLE
from tests.office import ok, refusal
from tests.pages import cells_of, grids_of, html, text_of, type_in, version_on
from tests.support import example, hectares, land, pdf_text, plan


def draft_of(office, project):
    return ok(office.api("consultant").get(f"projects/{project}/draft/"))


def lands(area_m2):
    return {"before": {"land": [land("임야", area_m2)]}, "after": {"land": [land("대", area_m2)]}}


def test_a_second_tab_gets_a_conflict_keeps_its_entries_and_may_then_overwrite(office):
    project, pages = office.draft(hectares(1)), office.pages("consultant")
    url = f"/projects/{project}/draft/land/"
    opened = version_on(html(pages.get(url)))
    type_in(office.pages("colleague"), url, lands(111))
    refused = html(type_in(pages, url, lands(222), version=opened), 409)
    assert "another tab" in refused
    assert grids_of(refused)["after.land"]["rows"] == [{"category": "대", "area_m2": "222"}]
    assert draft_of(office, project)["plan"]["after"] == lands(111)["after"]
    type_in(pages, url, lands(222), version=version_on(refused))
    assert draft_of(office, project)["plan"]["after"] == lands(222)["after"]


def test_the_api_refuses_an_edit_or_a_submission_of_a_stale_version(office):
    project, firm = office.draft(), office.api("consultant")
    version = draft_of(office, project)["version"]
    ok(firm.put(f"projects/{project}/draft/", {"plan": hectares(1), "version": version}))
    assert refusal(firm.put(f"projects/{project}/draft/", {"plan": hectares(2), "version": version}), 409) == [
        "edit_conflict"
    ]
    assert refusal(firm.post(f"projects/{project}/submit/", {"version": version}), 409) == ["edit_conflict"]


def test_a_submitted_plan_is_locked(office):
    project = office.submitted()
    assert refusal(office.api("consultant").put(f"projects/{project}/draft/", {"plan": hectares(1)}), 409) == [
        "not_editable"
    ]
    assert "locked" in html(type_in(office.pages("consultant"), f"/projects/{project}/draft/land/", lands(1)), 409)
    assert refusal(office.api("consultant").delete(f"projects/{project}/"), 409) == ["not_a_draft"]


@pytest.mark.parametrize(
    ("typed", "stored"), [("1,234.5", 1234.5), ("１２", 12), (" 7 ", 7), ("1,5", "1,5"), ("1e999", "1e999")]
)
def test_a_typed_number_is_read_or_kept_as_typed(office, typed, stored):
    project = office.draft(hectares(1))
    type_in(office.pages("consultant"), f"/projects/{project}/draft/land/", lands(typed))
    assert draft_of(office, project)["plan"]["after"]["land"][0]["area_m2"] == stored


def test_the_result_follows_a_deletion(office):
    project, pages = office.draft(), office.pages("consultant")
    item = pages.get(f"/projects/{project}/draft/field/?path=after.facilities[0]").url.partition("#")[0]
    pages.post(f"{item}delete/")
    # 1.5683 + the green's 0.4818.
    assert cells_of(html(pages.get(f"/projects/{project}/draft/results/")), "allocation")[0][2] == "2.05"


def test_a_typed_zero_is_not_replaced_by_the_default(office):
    project, pages = office.draft(), office.pages("consultant")
    planter = example("factory")["after"]["facilities"][3]
    planter["design"]["fill_time_h"] = 0
    type_in(
        pages, pages.get(f"/projects/{project}/draft/field/?path=after.facilities[3]").url.partition("#")[0], planter
    )
    steps = draft_of(office, project)["result"]["facilities"][3]["steps"]
    assert [step["value"] for step in steps if step["symbol"] == "D"] == pytest.approx([0.2 * 0.5 + 0.32 * 0.3])


def test_the_sewage_grid_keeps_both_kinds_and_a_row_whose_kind_is_not_chosen(office):
    sources = [example(name)["after"]["sources"][0] for name in ("train_and_sewer", "offices_final")]
    project = office.draft(hectares(1))
    typed = {"after": {"sources": [*sources, {"id": "new", "use": "사무소"}]}}
    type_in(office.pages("consultant"), f"/projects/{project}/draft/sewage/grid/", typed)
    draft = draft_of(office, project)
    assert draft["plan"]["after"]["sources"][:2] == sources
    assert draft["plan"]["after"]["sources"][2]["use"] == "사무소"
    assert [f["path"] for f in draft["findings"] if f["severity"] == "error"] == ["after.sources[2].kind"]


def test_sediment_is_optional_and_goes_into_the_report(office):
    project, pages = office.draft(), office.pages("consultant")
    url = f"/projects/{project}/draft/sediment/"
    type_in(pages, url, SAMPLE)
    assert draft_of(office, project)["plan"]["sediment"] == SAMPLE
    assert "공사중토사유출산정내역" in pdf_text(pages.get(f"/projects/{project}/draft/report.pdf").content)
    type_in(pages, url, SAMPLE, remove="")
    assert draft_of(office, project)["result"]["sediment"] is None


def test_a_refused_overview_keeps_what_was_typed(office):
    typed = {
        "name": "새 사업",
        "basin": "낙본L",
        "municipality": "양산시",
        "overview.start_year": "이천",
        "overview.purpose": "목적",
    }
    page = html(office.pages("consultant").post("/projects/new/", typed), 400)
    assert all(kept in page for kept in ('value="새 사업"', 'value="이천"', "목적</textarea>", "is not a whole number"))


def test_a_plan_is_exported_and_imported_whole_and_a_bad_file_does_not_block_the_next(office):
    pages, project = office.pages("consultant"), office.draft("train_and_sewer")
    exported = pages.get(f"/projects/{project}/draft/plan.json").content
    assert json.loads(exported) == {**example("train_and_sewer"), "rounding": "final"}

    def bring(content):
        return pages.post(
            "/projects/import/", {"municipality": "양산시", "file": SimpleUploadedFile("a.json", content)}
        )

    assert "not valid JSON: line 1" in html(bring(b"{"), 400)
    assert pages.get(bring(exported).url.replace("results/", "plan.json")).content == exported


def test_alternatives_are_compared_under_other_rulebooks_and_one_is_taken_over(office):
    project, firm = office.draft(hectares(10)), office.api("consultant")
    copy = ok(firm.post(f"projects/{project}/copy/", {"name": "대안"}), 201)["id"]
    ok(firm.put(f"projects/{copy}/draft/", {"plan": hectares(20)}))
    page = html(office.pages("consultant").get(f"/projects/{project}/draft/alternatives/?rulebook=2010&rulebook=2022"))
    # 0.1 and 0.2 km², × (85.9 − 0.93) and × 8.79.
    assert cells_of(page, "comparison")[1][1:] == ["8.50", "0.88", "16.99", "1.76"]
    taken = ok(firm.post(f"projects/{project}/adopt/", {"source": copy}))
    assert taken["plan"]["after"]["land"] == hectares(20)["after"]["land"]
    kept = html(office.pages("consultant").get(f"/projects/{project}/draft/alternatives/"))
    assert cells_of(kept, "comparison")[1][1:] == ["1.76", "1.76", "0.88"]


def test_pages_follow_the_browsers_language_and_the_switch(office):
    pages = office.pages("consultant")
    assert "새 사업" in text_of(html(pages.get("/projects/", headers={"Accept-Language": "ko-KR,ko"})))
    pages.post("/language/", {"language": "en"})
    assert "New project" in text_of(html(pages.get("/projects/", headers={"Accept-Language": "ko-KR,ko"})))


def test_a_saved_reason_stays_with_its_facility_when_another_is_removed(office):
    def small(name):
        built = {"design_rain_mm": 20, "design": {"volume_m3": 1}, "catchment": [land("대", 1000)]}
        return {"id": name, "type": "underground_tank", **built}

    project, pages, firm = (
        office.draft(plan(facilities=[small("A"), small("B")])),
        office.pages("consultant"),
        office.api("consultant"),
    )
    url = f"/projects/{project}/draft/submit/"
    names = re.findall(r'name="(reason:.*?)"', html(pages.get(url)))
    type_in(pages, url, {}, keep="", **{name: "for B" if "=B" in name else "for A" for name in names})
    ok(firm.put(f"projects/{project}/draft/", {"plan": plan(facilities=[small("B")])}))
    ok(firm.post(f"projects/{project}/submit/"), 202)
    assert set(ok(firm.get(f"projects/{project}/revisions/1/"))["reasons"].values()) == {"for B"}
