from datetime import UTC, datetime

import pytest
from django.utils import timezone

from tests.office import ok, refusal
from tests.pages import cells_of, html, version_on

PLANT = {
    "municipality": "양산시",
    "name": "새 처리장",
    "basin": "낙본 k",
    "effluent_mg_l": {"bod": 2, "tn": 9, "tp": 0.1},
}
STAGE = {"number": 5, "first_year": 2031, "last_year": 2040, "next_stage_limit_pct": 60}


def entry(api, register, name, key="name"):
    """Its path, and its fields as they can be sent back."""
    (row,) = [row for row in api.results(f"{register}/") if row[key] == name]
    extras = ("id", "counts_working_days", "standing", "made_up")
    return f"{register}/{row['id']}/", {field: value for field, value in row.items() if field not in extras}


@pytest.mark.parametrize(
    ("register", "key", "name", "change"),
    [
        ("organisations", "name", "가상 엔지니어링", {"kind": "office"}),
        ("municipalities", "name", "양산시", {"office": "김해시청"}),
        ("municipalities", "name", "양산시", {"name": "양산군"}),
        ("basins", "name", "낙본L", {"name": "낙본Z"}),
        ("stages", "number", 4, {"last_year": 2029}),
        ("stages", "number", 4, {"next_stage_limit_pct": 10}),
    ],
)
def test_what_a_ledger_rests_on_is_neither_changed_nor_deleted(office, register, key, name, change):
    admin = office.api("admin")
    path, fields = entry(admin, register, name, key)
    assert refusal(admin.put(path, fields | change), 409) == refusal(admin.delete(path), 409) == ["in_use"]
    assert ok(admin.put(path, fields))["version"] == fields["version"]


def test_what_is_not_in_use_is_changed_and_deleted(office):
    admin = office.api("admin")
    path, fields = entry(admin, "municipalities", "김해시")
    assert refusal(admin.put(path, fields | {"name": "양산시"}), 409) == ["name_taken"]
    assert refusal(admin.put(path, fields | {"office": "가상 엔지니어링"}), 400) == ["unknown_organisation"]
    assert ok(admin.put(path, fields | {"agency": "시연용 환경청"}))["agency"] == "시연용 환경청"
    ok(admin.delete(path), 204)
    assert [row["name"] for row in admin.results("municipalities/")] == ["양산시"]


def test_an_open_invitation_fixes_its_organisations_kind(office):
    admin = office.api("admin")
    path = f"organisations/{ok(admin.post('organisations/', {'name': '새 업체', 'kind': 'firm'}), 201)['id']}/"
    ok(admin.post("invitations/", {"name": "가", "organisation": "새 업체"}), 201)
    assert refusal(admin.put(path, {"name": "새 업체", "kind": "office"}), 409) == ["in_use"]


def test_stages_neither_overlap_nor_run_out_of_order(office):
    admin = office.api("admin")
    for years in ((2030, 2040), (2011, 2021), (2023, 2024), (2000, 2050)):
        overlapping = STAGE | dict(zip(("first_year", "last_year"), years, strict=True))
        assert refusal(admin.post("stages/", overlapping), 409) == ["stages_overlap"]
    assert refusal(admin.post("stages/", STAGE | {"number": 3}), 409) == ["stages_out_of_order"]
    assert refusal(admin.post("stages/", STAGE | {"last_year": 2030}), 400) == ["too_small"]
    made = ok(admin.post("stages/", STAGE), 201)
    assert ok(admin.put(f"stages/{made['id']}/", STAGE | {"last_year": 2035}))["last_year"] == 2035


def test_a_basins_changed_figure_needs_a_source_and_is_then_the_authoritys(office):
    admin = office.api("admin")
    assert refusal(admin.post("basins/", {"name": "낙본 k"}), 409) == ["name_taken"]
    path, fields = entry(admin, "basins", "낙본K")
    assert "Nakdong study" in ok(admin.put(path, fields))["standing"]
    for source in (None, "nakdong_2005"):
        assert refusal(admin.put(path, fields | {"target_bod_mg_l": 2.0, "source": source}), 400) == ["missing"]
    changed = ok(admin.put(path, fields | {"target_bod_mg_l": 2.0, "source": "4단계 기본계획"}))
    assert changed["standing"] == "4단계 기본계획 · entered by the authority"


def test_a_second_tab_is_told_of_the_first_and_keeps_what_was_typed(office):
    pages, url = office.pages("admin"), f"/administration/{entry(office.api('admin'), 'organisations', '김해시청')[0]}"
    typed = {"kind": "office", "version": version_on(html(pages.get(url)))}
    assert pages.post(url, {**typed, "name": "첫째"}).status_code == 302
    refused = html(pages.post(url, {**typed, "name": "둘째"}), 409)
    assert 'value="둘째"' in refused
    assert pages.post(url, {**typed, "name": "둘째", "version": version_on(refused)}).status_code == 302


def test_an_office_keeps_only_its_own_plants_and_consultants_read_them(office):
    reviewer, other = office.api("reviewer"), office.api("reviewer2")
    assert refusal(other.post("plants/", PLANT), 403) == ["forbidden"]
    path = f"plants/{ok(reviewer.post('plants/', PLANT), 201)['id']}/"
    assert refusal(reviewer.post("plants/", PLANT), 409) == ["name_taken"]
    assert refusal(reviewer.put(path, PLANT | {"municipality": "김해시"}), 403) == ["forbidden"]
    assert refusal(other.put(path, PLANT | {"municipality": "김해시"}), 403) == ["forbidden"]
    losses = {loss: {"flow": 0.6, "bod": 0, "tn": 0, "tp": 0} for loss in ("leak", "overflow")}
    assert [f["path"] for f in ok(reviewer.put(path, PLANT | losses), 400)["findings"]] == ["overflow.flow"]
    consultant = office.pages("consultant")
    assert ["양산시", "새 처리장", "낙본K", "2", "9", "0.1", "–", "–", "–"] in cells_of(
        html(consultant.get("/plants/")), "register"
    )
    assert "새 처리장" in html(consultant.get(f"/projects/{office.draft()}/draft/sewage/new/?kind=household"))
    ok(reviewer.delete(path), 204)


def test_the_working_days_setting_moves_the_due_date_of_a_case_under_review(office, monkeypatch):
    friday = datetime(2027, 2, 26, 3, tzinfo=UTC)  # Monday 1 March is 삼일절
    monkeypatch.setattr(timezone, "now", lambda: friday)
    reviewer, project = office.api("reviewer"), office.submitted()
    path = entry(reviewer, "municipalities", "양산시")[0] + "review-periods/"
    for working, due_on in ((True, "2027-03-15"), (False, "2027-03-08")):
        ok(reviewer.put(path, {"counts_working_days": working}))
        assert ok(reviewer.get(f"projects/{project}/"))["due_on"] == due_on


def test_the_first_page_names_the_municipality_that_still_lacks_budgets(office):
    assert office.pages("admin").get("/").url == "/administration/"
    undone = {s["key"]: s["text"] for s in office.api("admin").results("set-up/") if s["needed"] and not s["done"]}
    assert list(undone) == ["budgets"]
    assert undone["budgets"].endswith("Still lacking: 김해시.")
