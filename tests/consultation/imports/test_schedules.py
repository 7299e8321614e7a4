import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from consultation.imports.services import changes
from consultation.imports.services.schedules import ScheduleImport, stage_parcels
from core.errors import Conflict
from core.web.importing import Upload
from tests.consultation.imports.drafts import OWNER, SCHEDULE, Draft, everything_stored, is_stored
from tests.core.tables.sheets import as_csv, as_xlsx, filled_in
from tests.office import ok, refusal
from tests.pages import cells_of, html, text_of, version_on
from tests.support import hectares, land

PARCELS = [
    land("임야", 6000, location="소토리", lot="산7", registered_area_m2=9000),
    land("전", 4000, location="소토리", lot="12-1", registered_area_m2=4000),
]
BUILDINGS = "건물명\t용도\t바닥면적(㎡)\t세대수\n101동\t아파트\t\t100\n상가\t일반음식점\t200\t\n"


@pytest.fixture
def draft(office):
    return Draft(office, hectares(1))


def test_a_preview_stores_nothing_and_an_import_no_owner(draft):
    before, file = everything_stored(), as_xlsx({"조서": SCHEDULE})
    preview = ok(draft.send("parcels/preview", file, stage="before"))
    assert everything_stored() == before
    assert (preview["ready"], preview["added"], preview["replaced"]) == (True, 2, 1)
    assert (preview["rows"], preview["row_numbers"]) == (PARCELS, [3, 4])
    assert {"key": "area_m2", "sum_of_rows": 10_000, "stated": 10_000} in preview["totals"]
    assert preview["version"] == ok(draft.api.get(draft.path))["version"]

    done = ok(draft.send("parcels", file, stage="before", version=preview["version"]))
    assert done["replaced"] == 1
    assert done["version"] == ok(draft.api.get(draft.path))["version"]
    assert draft.plan["before"]["land"] == PARCELS
    assert is_stored("소토리")
    assert not is_stored(OWNER)


def test_pasted_cells_are_added_below_the_rows_of_their_stage(draft):
    assert ok(draft.send("parcels", "지목\t면적(평)\n도로\t121", stage="after", mode="append"))["replaced"] == 0
    assert draft.plan["after"]["land"] == [land("대", 10_000), land("도로", 400)]
    assert draft.plan["before"]["land"] == [land("임야", 10_000)]


def test_an_edit_after_the_preview_is_not_overwritten(draft):
    version = ok(draft.send("parcels/preview", as_csv(SCHEDULE), stage="before"))["version"]
    ok(draft.api.put(draft.path, {"plan": hectares(2)}))
    assert refusal(draft.send("parcels", as_csv(SCHEDULE), stage="before", version=version), 409) == ["edit_conflict"]
    assert draft.plan["before"]["land"] == [land("임야", 20_000)]


def test_an_edit_made_while_the_file_is_read_is_not_overwritten(office, draft):
    user = office.users["consultant"]
    how = ScheduleImport(stage="before", mode="append")
    staged = stage_parcels(changes.Snapshot(user, draft.id), Upload(as_csv(SCHEDULE)), how)
    ok(draft.api.put(draft.path, {"plan": hectares(2)}))
    with pytest.raises(Conflict):
        changes.carry_out(user=user, staged=staged, version=None)
    assert draft.plan["before"]["land"] == [land("임야", 20_000)]


def test_an_import_is_undone_once_and_leaves_the_other_stage_alone(draft):
    ok(draft.send("parcels", as_csv(SCHEDULE), stage="before"))
    ok(draft.api.put(draft.path, {"plan": {**draft.plan, "after": {"land": [land("공원", 10_000)]}}}))
    ok(draft.undo(), 204)
    assert [draft.plan[stage]["land"] for stage in ("before", "after")] == [[land("임야", 1e4)], [land("공원", 1e4)]]
    assert refusal(draft.undo(), 409) == ["nothing_to_undo"]


def test_undoing_loses_later_edits_only_after_saying_so(office, draft):
    pages, url = office.pages("consultant"), f"/{draft.path}imports/undo/"
    ok(draft.send("parcels", as_csv(SCHEDULE), stage="before"))
    unedited = version_on(html(pages.get(url)))
    ok(draft.api.put(draft.path, {"plan": hectares(1, lot="1")}))
    assert refusal(draft.undo(), 409) == ["edit_conflict"]
    warned = html(pages.post(url, {"version": unedited}), 409)
    assert 'data-code="edited_since"' in warned
    assert pages.post(url, {"version": version_on(warned)}).url == f"/{draft.path}land/"
    assert draft.plan["before"]["land"] == [land("임야", 10_000)]


def over_500_mb_unpacked():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b"0" * 1000)
        archive.getinfo("xl/workbook.xml").file_size = 501 * 2**20  # refused on what it states, unopened
    return packed.getvalue()


def more_than_it_states():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("xl/workbook.xml", "지적.geojson"):
            archive.writestr(name, b" " * 2**22)
            archive.getinfo(name).file_size = 100
    return packed.getvalue()


def test_a_failed_import_changes_nothing_and_does_not_block_the_next(draft):
    ok(draft.send("parcels", "지목\t면적\n답\t10000", stage="before"))
    stored = everything_stored()
    for source, fields, code in (
        ("지목\t면적\n전\t1\n대\t많음", {}, "not_a_number"),
        ("지목\t당초 편입면적\t변경 편입면적\n전\t1\t2", {}, "missing_column"),
        (as_xlsx({"조서": SCHEDULE})[:-40], {}, "bad_file"),
        ("", {}, "missing"),
        ("지목\t면적\n전\t1", {"mod": "append"}, "unknown_key"),
        ("지목\t면적\n전\t1", {"options": {"shet": "조서"}}, "unknown_key"),
    ):
        assert code in refusal(draft.send("parcels", source, stage="before", **fields), 400)
    assert everything_stored() == stored
    ok(draft.send("parcels", as_csv(SCHEDULE, "cp949"), stage="before"))
    assert draft.plan["before"]["land"] == PARCELS


@pytest.mark.parametrize(("route", "fields"), [("parcels", {"stage": "before"}), ("boundary", {})])
def test_an_oversized_or_endlessly_unpacking_upload_is_refused(draft, route, fields):
    stored = everything_stored()
    for file, code in (
        (b"0" * (50 * 2**20 + 1), "limit_exceeded"),
        (over_500_mb_unpacked(), "limit_exceeded"),
        (more_than_it_states(), "bad_file"),
    ):
        assert refusal(draft.send(route, file, **fields), 400) == [code]
    assert everything_stored() == stored


def test_an_import_that_would_take_the_plan_over_its_limit_is_refused(draft, monkeypatch):
    monkeypatch.setattr("consultation.calc.limits.MAX_LAND_ROWS", 3)
    fields = {"stage": "before", "mode": "append"}
    assert not ok(draft.send("parcels/preview", as_csv(SCHEDULE), **fields))["ready"]
    assert refusal(draft.send("parcels", as_csv(SCHEDULE), **fields), 400) == ["limit_exceeded"]


def test_a_submitted_plan_takes_no_import(office, draft):
    office.submit(draft.id)
    assert refusal(draft.send("parcels", as_csv(SCHEDULE), stage="before"), 409) == ["not_editable"]


def test_the_page_shows_the_sheets_total_against_its_rows(office, draft):
    stale = as_csv([*SCHEDULE[:-1], ["합계", "", "", "13,000", "10,500", ""]])
    sent = {"file": SimpleUploadedFile("조서.csv", stale), "stage": "before"}
    shown = ok(office.pages("consultant").post(f"/{draft.path}land/import/", sent, headers={"Accept-Language": "en"}))
    assert ["Included area (m²)", "10,000", "10,500", "500"] in cells_of(shown["preview"], "totals")
    assert 'data-code="total_mismatch"' in shown["preview"]
    assert "Import, replacing 1 row" in shown["preview"]
    assert shown["ready"]


def test_buildings_take_their_treatment_and_a_plant_of_the_register(office, draft):
    plant = office.users["reviewer"].organisation.municipalities.get().plants.first()
    how = {"stage": "after", "treatment": "public_sewer", "plant": plant.name, "district": "rural"}
    how |= {"people_per_dwelling": "2.5", "water_use_l_person_day": "200"}
    (question,) = ok(draft.send("buildings/preview", BUILDINGS, **how))["layout"]["questions"]
    assert question["option"] == "uses.일반음식점"
    use = question["choices"][0]["value"]
    for mode in ("replace", "append"):
        ok(draft.send("buildings", BUILDINGS, {"uses": {"일반음식점": use}}, mode=mode, **how))

    stored = ok(draft.api.get(draft.path))
    homes, shop, *again = stored["plan"]["after"]["sources"]
    treatment = {"kind": "public_sewer", "plant": plant.as_plan()}
    assert shop == {
        "id": "B2",
        "name": "상가",
        "kind": "business",
        "use": use,
        "floor_area_m2": 200,
        "treatment": treatment,
    }
    assert (homes["dwellings"], homes["people_per_dwelling"], homes["urban"]) == (100, 2.5, False)
    assert [source["id"] for source in again] == ["B3", "B4"]
    assert stored["result"] is not None
    assert refusal(draft.send("buildings", BUILDINGS, **{**how, "plant": "없는 처리장"}), 400) == ["unknown_plant"]


def test_buildings_without_a_plant_come_in_and_say_what_they_lack(draft):
    done = ok(draft.send("buildings", "용도\t인원\n아파트\t250", stage="before", treatment="septic_tank"))
    assert [finding["code"] for finding in done["findings"]] == ["to_complete"]
    assert draft.plan["before"]["sources"][0]["treatment"] == {"kind": "septic_tank"}


def test_a_sheet_with_no_sewage_does_not_empty_the_stage(draft):
    assert "no_rows" in refusal(draft.send("buildings", "용도\t면적\n공용\t10", stage="after"), 400)


def test_a_blank_template_comes_back_filled_in(office, draft):
    pages = office.pages("consultant")
    blank = ok(pages.get(f"/{draft.path}imports/parcels.xlsx"))
    file = SimpleUploadedFile("양식.xlsx", filled_in(blank, [["소토리", "1", "답", 500, 300]]))
    sent = {"file": file, "stage": "after", "action": "import", "options": json.dumps({})}
    landed = ok(pages.post(f"/{draft.path}land/import/", sent))["location"]
    assert draft.plan["after"]["land"] == [land("답", 300, location="소토리", lot="1", registered_area_m2=500)]
    assert "Earlier rows replaced: 1." in text_of(html(pages.get(landed)))
