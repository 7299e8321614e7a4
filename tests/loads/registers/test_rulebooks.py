import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from consultation.ledger.models import LedgerEntry
from consultation.ledger.services.reconciling import reconcile
from consultation.projects.models import Revision
from consultation.setup.trials import try_rulebook
from facilities.calc.registry import TYPE_KEYS
from loads import rulebook_store
from loads.calc.authority.items import items, subjects
from loads.calc.authority.ranges import item_findings
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import SHIPPED, shipped_rulebook
from tests.office import ok, refusal
from tests.pages import cells_of, grids_of, html, text_of, version_on
from tests.support import example, plan

NAME = "양산 2027"
BOOK = f"rulebooks/{NAME}/"
SOURCE = {"source": "양산시 고시 제1호", "place": "별표 1"}
POND, RETURN = "facilities.wet_pond.tables.efficiency", "sections.sewage.constants.grey_water_return"
USES, DEPTH = "sections.sewage.tables.use_by_person", "facilities.wet_pond.limits.pool_depth"


@pytest.fixture
def admin(office):
    """With a draft of 2022."""
    ok(office.api("admin").post("rulebooks/2022/copy/", {"name": NAME, "title": "시험 기준"}), 201)
    return office.api("admin")


def figures(admin, address):
    return ok(admin.get(f"{BOOK}items/{address}/"))["figures"]


def change(admin, address, **given):
    return admin.put(f"{BOOK}items/{address}/", {**SOURCE, **given})


def set_building_land(admin, bod):
    land = figures(admin, "land")
    next(row for row in land["classes"] if row["name"] == "대")["unit_load_kg_km2_day"]["bod"] = bod
    ok(change(admin, "land", **land))


def nonpoint_bod(result):
    return result["allocation"]["낙본L"]["nonpoint"]["bod"]


def test_publishing_a_new_rulebook_changes_no_submitted_figure_digest_or_ledger_amount(office, admin):
    set_building_land(admin, 51.49)
    ok(admin.post(f"{BOOK}publish/"))
    projects = [office.agreed("factory"), office.allocated(plan(rulebook=NAME)), office.submitted(plan())]
    reviewer = office.api("reviewer")

    def on_record():
        rulebook_store.thaw.cache_clear()
        answers = [ok(reviewer.get(f"projects/{project}/revisions/1/")) for project in projects]
        return (
            list(Revision.objects.values()),
            list(LedgerEntry.objects.values()),
            reviewer.results("budgets/"),
            answers,
        )

    before = on_record()
    ok(admin.post(f"{BOOK}copy/", {"name": "개정", "title": "개정 기준"}), 201)
    land = figures(admin, "land")
    for row in land["classes"]:
        row["unit_load_kg_km2_day"]["bod"] *= 2
    ok(admin.put("rulebooks/개정/items/land/", {**land, **SOURCE}))
    ok(admin.post("rulebooks/개정/publish/"))
    ok(admin.post(f"{BOOK}retire/"))
    assert on_record() == before
    assert reconcile() == []
    # One hectare of forest (1.49) becomes 대: 10.28 as shipped, 51.49 in the copy; both are doubled in its copy.
    assert [nonpoint_bod(answer["result"]) for answer in before[3][1:]] == ["0.50", "0.09"]
    assert nonpoint_bod(ok(reviewer.post("assessments/", plan(rulebook="개정")))) == "1.00"
    office.step(projects[2], "reviewer", "allocate")
    assert [entry.mg_day for entry in LedgerEntry.objects.filter(project=projects[2], budget__pollutant="bod")] == [
        90_000
    ]


def test_a_draft_is_unseen_until_published_and_then_never_changes(office, admin):
    firm = office.api("consultant")
    assert [row["name"] for row in firm.results("rulebooks/")] == list(SHIPPED)
    assert firm.get(BOOK).status_code == 404
    assert refusal(firm.post("assessments/", plan(rulebook=NAME)), 400) == ["unknown_rulebook"]
    seen = ok(admin.get(BOOK))["version"]
    set_building_land(admin, 20)
    assert refusal(admin.post(f"{BOOK}publish/", {"version": seen}), 409) == ["edit_conflict"]
    ok(admin.post(f"{BOOK}publish/"))
    result = ok(firm.post("assessments/", plan(rulebook=NAME)))
    assert nonpoint_bod(result) == "0.19"  # (20 − 1.49) × 0.01 km²
    assert (SOURCE["source"], "authority") in [(row["name"], row["trust"]) for row in result["references"]]
    for path in ("/projects/new/", "/rulebooks/", "/facilities/"):
        assert NAME in html(office.pages("consultant").get(path))
    attempts = [change(admin, RETURN, value=0.9), admin.delete(f"{BOOK}items/land/"), admin.delete(BOOK)]
    attempts += [admin.put(BOOK, {"name": "딴 이름", "title": "가"}), admin.post(f"{BOOK}publish/")]
    assert [refusal(attempt, 409) for attempt in attempts] == [["published"]] * 5


def test_a_retired_rulebook_is_refused_to_new_plans_and_kept_by_those_that_name_it(office, admin):
    ok(admin.post(f"{BOOK}publish/"))
    firm, own = office.api("consultant"), plan(rulebook=NAME)
    naming, other = office.draft(own), office.draft(plan())
    ok(admin.post(f"{BOOK}retire/"))
    assert refusal(firm.post("projects/", {"municipality": "양산시", "plan": own}), 400) == ["retired_rulebook"]
    assert refusal(firm.put(f"projects/{other}/draft/", {"plan": own}), 400) == ["retired_rulebook"]
    assert NAME not in html(office.pages("consultant").get("/projects/new/"))
    assert f'value="{NAME}" selected' in html(office.pages("consultant").get(f"/projects/{naming}/draft/"))
    office.step(office.submit(naming, plan=own), "reviewer", "allocate")
    ok(admin.post(f"{BOOK}reinstate/"))
    office.draft(own)


def test_a_changed_figure_needs_the_authoritys_source_and_shows_in_the_difference(office, admin):
    rows = {"removal": {"bod": 50, "tn": 28, "tp": 36}}
    assert refusal(admin.put(f"{BOOK}items/{POND}/", {"rows": rows}), 400) == ["missing"]
    assert refusal(change(admin, POND, rows=rows, source="nier_2010"), 400) == ["reserved_source"]
    assert ok(change(admin, POND, rows=rows))["standing"] == "authority"
    ok(change(admin, RETURN, value=0.88))
    cited = "양산시 고시 제1호 별표 1 · entered by the authority"
    assert [row[1:] for row in cells_of(html(office.pages("admin").get(f"/{BOOK}")), "differences")] == [
        ["Same figures, another source", "2022 technical guideline (second-hand)", "양산시 고시 제1호 별표 1", cited],
        ["Removal, BOD", "34", "50", cited],
    ]
    assert ok(admin.delete(f"{BOOK}items/{POND}/"))["standing"] == "second_hand"
    assert ok(admin.put(f"{BOOK}items/{RETURN}/", {"value": 0.88}))["standing"] == "second_hand"
    assert ok(admin.get(BOOK))["differences"] == []


def test_figures_that_the_formulas_cannot_take_are_refused_at_their_place(admin):
    def cells(address, row, **given):
        rows = figures(admin, address)["rows"]
        return address, {"rows": rows | {row: rows.get(row, {}) | given}}

    faulty = {
        ("out_of_range", "value"): (RETURN, {"value": 0}),
        ("too_small", "max"): (DEPTH, {"min": 3, "max": 2}),
        ("missing", "max"): (DEPTH, {"min": 1}),
        ("out_of_range", "rows.removal.bod"): cells(POND, "removal", bod=101),
        ("not_used", "rows.removal.ss"): cells(POND, "removal", ss=1),
        ("unknown_key", "rows.other"): cells(POND, "other", bod=1),
        ("missing", "rows"): (POND, {"rows": {}}),
        ("out_of_range", "rows.allocation.tp"): cells("sections.allocation.tables.places", "allocation", tp=7),
        ("out_of_range", "rows.allocation.bod"): cells("sections.allocation.tables.places", "allocation", bod=2.5),
        ("out_of_range", "rows.curve.a"): cells("sections.credit.tables.load_share_bod", "curve", a=0.1),
        ("out_of_range", "rows"): cells("sections.sewage.tables.septic_tank", "removed", bod=0.9),
        ("too_small", "rows.03.time"): cells("sections.hydrology.tables.unit_hydrograph", "03", time=0.1),
        ("out_of_range", "rows.cubic"): cells("facilities.wetland.tables.storage_ratio", "cubic", b=-3),
        ("out_of_range", "rows.sand.k"): cells("facilities.sand_filter.tables.permeability", "sand", k=0),
    }
    for expected, (address, given) in faulty.items():
        assert [(f["code"], f["path"]) for f in ok(change(admin, address, **given), 400)["findings"]] == [expected]
    assert ok(admin.get(BOOK))["differences"] == []


def test_each_of_the_28_categories_stands_in_one_class(admin):
    first, second, *others = figures(admin, "land")["classes"]
    faulty = [first | {"categories": "논, 밭뙈기"}, second | {"name": first["name"]}, *others]
    findings = ok(change(admin, "land", classes=faulty, golf_or_ski_class="골프"), 400)["findings"]
    assert [(f["code"], f["path"]) for f in findings] == [
        ("unknown_category", "classes[0].categories"),
        ("repeated_id", "classes[1].name"),
        ("repeated_id", "classes[1].categories"),
        ("category_unplaced", "classes"),
        ("unknown_value", "golf_or_ski_class"),
    ]
    assert findings[3]["message"].endswith(": 전.")
    ok(change(admin, "land", classes=[first | {"categories": "밭 · 논"}, *others]))
    assert ("답, BOD", "4.24", "4.38") in [
        (d["part"], d["before"], d["after"]) for d in ok(admin.get(BOOK))["differences"]
    ]


@pytest.mark.filterwarnings("ignore:invalid value encountered")
def test_a_draft_that_fails_a_trial_is_not_published(office, admin):
    address = "sections.hydrology.tables.unit_hydrograph"  # each figure is in range, but no runoff leaves
    ok(
        change(
            admin, address, rows={row: cells | {"flow": 0} for row, cells in figures(admin, address)["rows"].items()}
        )
    )
    assert set(refusal(admin.post(f"{BOOK}publish/"), 400)) == {"trial_failed"}
    assert "Publish for good" not in html(office.pages("admin").get(f"/{BOOK}publish/"))
    assert ok(admin.get(BOOK))["state"] == "draft"


def test_a_row_is_added_to_the_building_uses_in_the_grid_and_a_fault_lands_in_its_cell(office, admin):
    pages, url = office.pages("admin"), f"/{BOOK}items/{USES}/"
    form = html(pages.get(url))
    rows = [*grids_of(form)["rows"]["rows"], {"name": "시험 용도", "c0": "40", "c1": "200", "c2": "50"}]
    typed = {f"rows[{n}].{key}": value for n, row in enumerate(rows) for key, value in row.items()}
    typed |= {**SOURCE, "version": version_on(form)}
    refused = grids_of(html(pages.post(url, typed), 400))["rows"]
    assert (refused["rows"], [f["path"] for f in refused["findings"]]) == (rows, [f"rows[{len(rows) - 1}].c3"])
    assert pages.post(url, {**typed, f"rows[{len(rows) - 1}].c3": "5"}).status_code == 302
    ok(admin.post(f"{BOOK}publish/"))
    treatment = {"kind": "public_sewer", "plant": {"effluent_mg_l": {"bod": 1, "tn": 1, "tp": 1}}}
    source = {"id": "가", "kind": "business", "use": "시험 용도", "people": 100, "treatment": treatment}
    result = ok(admin.post("assessments/", plan(sources=[source], rulebook=NAME)))
    assert result["after"]["point"]["generated"]["bod"] == pytest.approx(0.8)  # 100 × 40 L × 200 mg/L


def test_a_published_rulebook_keeps_its_figures_and_takes_up_what_a_later_release_adds(office, monkeypatch):
    admin, today = office.api("admin"), shipped_rulebook("2022").model_dump(mode="json")
    older = json.loads(json.dumps(today))
    del older["sections"]["sediment"], older["facilities"]["screen"]
    del older["sections"]["sewage"]["tables"]["per_person"]["rows"]["urban"]
    del older["sections"]["credit"]["constants"]["undersized_tolerance"]
    older["land"]["classes"][6]["unit_load_kg_km2_day"]["bod"] = 31.49  # of 대, which the release then corrects
    with monkeypatch.context() as earlier:
        for module in ("loads.rulebook_store", "loads.registers.rulebooks", "loads.registers.publishing"):
            earlier.setattr(f"{module}.shipped_rulebook", lambda _: Rulebook.model_validate(older))
        earlier.setattr("loads.registers.publishing.modules_named", lambda _: [])
        ok(admin.post("rulebooks/2022/copy/", {"name": NAME, "title": "옛 기준"}), 201)
        ok(admin.post(f"{BOOK}publish/"))
    rulebook_store.thaw.cache_clear()  # as the restart after an upgrade does
    assert nonpoint_bod(ok(admin.post("assessments/", plan(rulebook=NAME)))) == "0.30"
    ok(admin.post("assessments/", example("apartments") | {"rulebook": NAME}))
    assert set(ok(admin.get(BOOK))["gained"]) == {
        "sections.sediment",
        "facilities.screen",
        "sections.sewage.tables.per_person",
        "sections.credit.constants.undersized_tolerance",
    }
    assert "Added since it was published" in html(office.pages("consultant").get(f"/{BOOK}"))


def test_the_shelf_costs_no_query_for_a_shipped_rulebook_and_one_for_all_others(admin):
    ok(admin.post(f"{BOOK}publish/"))
    first = rulebook_store.shelf().get(NAME)
    with CaptureQueriesContext(connection) as queries:
        assert rulebook_store.shelf().get("2022") is shipped_rulebook("2022")
        assert len(queries) == 0
        assert rulebook_store.shelved()[-1] is first
    assert len(queries) == 1


def test_a_name_is_neither_taken_twice_nor_a_bare_year(admin):
    for name, status in ((NAME, 409), ("2030", 400), ("가/나", 400), ("..", 400)):
        ok(admin.post("rulebooks/2010/copy/", {"name": name, "title": "가"}), status)
    assert ok(admin.put(BOOK, {"name": "새 이름", "title": "가", "title_en": "A"}))["title"] == "새 이름: A"
    ok(admin.delete("rulebooks/새 이름/"), 204)


@pytest.mark.parametrize("name", SHIPPED)
def test_every_shipped_figure_is_within_the_range_that_a_copy_is_held_to(name):
    shipped = items(shipped_rulebook(name))
    assert {a: found[0].message.en for a, i in shipped.items() if (found := item_findings(a, i, i))} == {}


def test_the_trials_cover_the_examples_and_every_type():
    rulebook = shipped_rulebook("2022")
    names = [trial.name.en for trial in try_rulebook(rulebook, rulebook)]
    assert sum(name.startswith("Credit") for name in names) == len(TYPE_KEYS)
    assert {f"Allocation: {example('factory')['name']}", "Allocation: every category and kind of source, sample"} < set(
        names
    )


def test_every_subject_is_shown_with_each_figures_standing(office):
    pages = office.pages("consultant")
    shown = {s: html(pages.get(f"/rulebooks/2022/subjects/{s}/")) for s in subjects(shipped_rulebook("2022"))}
    row = ["Share of other water use that becomes sewage", "0.88", "", "2022 technical guideline second-hand"]
    assert row in cells_of(shown["sections.sewage"], "constants")
    assert "Depth of the permanent pool 0.9 ~ 2.4 m 2010 guideline §3.5.가 original seen" in text_of(
        shown["facilities.wet_pond"]
    )
    korean = pages.get("/rulebooks/2010/subjects/facilities.wet_pond/", headers={"Accept-Language": "ko"})
    assert "최적관리지침 표 3.20" in text_of(html(korean)) and "guideline Table 3.20" in shown["facilities.wet_pond"]
    assert ["대", "대", "10.28", "11.36", "0.6"] in cells_of(html(pages.get("/rulebooks/2022/")), "land")
