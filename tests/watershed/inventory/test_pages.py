"""Inventories and the study's basins, by page and API."""

import io
import json

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from core.web.typed import flattened
from tests.office import ok, refusal
from tests.pages import cells_of, grids_of, html, text_of, type_in, version_on
from tests.watershed.inventory.basin import BUILT_KM2, PIGS, inventory, three
from watershed.inventory.calc.model import PARTS
from watershed.inventory.services import inventories
from watershed.inventory.views import editing
from watershed.rainfall.calc.series import Record
from watershed.rainfall.services.records import store_record


def keep(office, raw):
    """Its addresses in the API and among the pages."""
    study = ok(office.api("reviewer").post("inventories/", raw), 201)["id"]
    return f"inventories/{study}/", f"/studies/inventories/{study}/"


def content(office, api):
    return ok(office.api("reviewer").get(api))["content"]


def sheets_of(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def test_page_api_and_workbook_show_the_same_loads(office):
    api, page = keep(office, inventory(land=[BUILT_KM2], livestock=[{**PIGS, "name": "<b>=1+1", "sub_basin": "B"}]))
    client, pages = office.api("reviewer"), office.pages("reviewer")
    # 85.9 × 0.182 in 낙본K, and (1.11 + 5.2378) × 0.071 in 낙본L.
    assert ok(client.get(f"{api}result/"))["result"]["areas"][0]["total"]["delivered"]["bod"] == pytest.approx(16.08449)
    assert [(row[0], row[7]) for row in cells_of(html(pages.get(page)), "by-basin")[:2]] == [
        ("낙본K", "15.63"),
        ("낙본L", "0.45"),
    ]
    assert cells_of(html(pages.get(page, {"area": "municipality:양산시"})), "by-group")[-1][1] == "109.00"
    assert sheets_of(ok(client.get(f"{api}result.xlsx")))[1][-1][7] == pytest.approx(16.08449)
    shown = html(pages.get(f"{page}working/", {"table": "livestock", "row": 1}))
    assert "&lt;b&gt;=1+1" in shown
    assert "min(1 × 7.4 × 150 / 1000, 32)" in shown
    assert refusal(client.get(f"{api}working/", table="land", row=2), 400) == ["too_large"]


def copied(workbook):
    return "\n".join("\t".join(map(str, row)) for row in sheets_of(workbook)[0])


@pytest.mark.parametrize(("language", "way"), [("en", "cells"), ("ko", "file")])
def test_every_table_comes_back_from_its_own_sheet(office, language, way):
    example, client = inventories.example(), office.api("reviewer")
    full, _ = keep(office, example)
    empty, _ = keep(office, {name: value for name, value in example.items() if name not in PARTS})
    for table in PARTS:
        sheet = ok(client.client.get(f"/api/v1/{full}tables/{table}/rows.xlsx", headers={"Accept-Language": language}))
        sent = {"file": SimpleUploadedFile("a.xlsx", sheet)} if way == "file" else {"cells": copied(sheet)}
        found = ok(client.client.post(f"/api/v1/{empty}tables/{table}/import/", sent))["findings"]
        assert [f["code"] for f in found] == ["no_rain"] * (table == "plants"), table
    assert content(office, empty) == example
    blank = SimpleUploadedFile("a.xlsx", ok(client.get(f"{full}tables/livestock/template.xlsx")))
    assert refusal(client.upload(f"{full}tables/livestock/import/", blank), 400) == ["no_rows"]


def test_a_sheet_is_read_in_its_own_words_and_its_faults_are_placed(office):
    api, page = keep(office, inventory(land=[BUILT_KM2]))
    client, pages = office.api("reviewer"), office.pages("reviewer")
    cells = "소유역명\t지목\t면적(㎢)\t소유자\nA\t임\t1.5\t홍\n\t논\t0.5\t홍\nC\t{}\t2\t홍\n합계\t\t4\t\n"
    faulty = SimpleUploadedFile("a.txt", cells.format("숲").encode("cp949"))
    found = ok(client.upload(f"{api}tables/land/preview/", faulty))["findings"]
    assert {(f["code"], f["severity"], f["path"]) for f in found} == {
        ("columns_not_read", "warning", ""),
        ("unknown_category", "error", "B4"),
        ("unknown_sub_basin", "warning", "A4"),
    }
    url = f"{page}tables/land/import/"
    assert "1500000" in pages.post(url, {"cells": cells.format("밭")}).json()["preview"]
    assert pages.post(url, {"cells": cells.format("숲"), "action": "import"}).status_code == 400
    assert pages.post(url, {"cells": cells.format("밭"), "action": "import", "version": "old"}).status_code == 409
    ok(pages.post(url, {"cells": cells.format("밭"), "action": "import", "mode": "append"}))
    assert [(row["sub_basin"], row["area_m2"]) for row in content(office, api)["land"]] == [
        ("A", 1e6),
        ("A", 1.5e6),
        ("A", 5e5),
        ("C", 2e6),
    ]
    assert 'href="' + page + 'tables/land/?page=1#rows[3].sub_basin"' in html(pages.get(page))
    assert refusal(client.get(f"{api}result/"), 400) == ["unknown_sub_basin"]


def test_a_grid_saves_its_own_rows_as_typed_and_notices_another_tab(office, monkeypatch):
    monkeypatch.setattr(editing, "WINDOW_ROWS", 2)
    api, page = keep(office, inventory(land=[{"category": "대", "area_m2": n} for n in range(1, 6)]))
    pages, url = office.pages("reviewer"), f"{page}tables/land/?page=2"
    shown = html(pages.get(url))
    assert [row["area_m2"] for row in grids_of(shown)["rows"]["rows"]] == ["3", "4"]

    def save(version, *areas):
        rows = [{"sub_basin": "A", "category": "대", "area_m2": area} for area in areas]
        return pages.post(url, {**flattened("rows", rows), "version": version}, headers={"Accept": "application/json"})

    first = ok(save(version_on(shown), 30, "많음", 45))
    assert [(f["code"], f["path"]) for f in first["findings"]] == [("not_a_number", "rows[1].area_m2")]
    assert refusal(save(version_on(shown), 7), 409) == ["edit_conflict"]
    ok(save(first["version"], 30))
    assert [row["area_m2"] for row in content(office, api)["land"]] == [1, 2, 30, 5]


def test_a_large_inventory_is_a_job_whose_result_never_goes_stale(office, monkeypatch):
    monkeypatch.setattr(inventories, "MOST_AT_ONCE", 2)
    raw, client, pages = inventory(land=[BUILT_KM2]), office.api("reviewer"), office.pages("reviewer")
    api, page = keep(office, raw)
    assert refusal(client.get(f"{api}result/"), 409) == ["not_calculated"]
    ok(client.post(f"{api}calculate/"), 202)
    assert "<progress" in html(pages.get(page))
    office.work()
    assert cells_of(html(pages.get(page)), "by-group")[-1][1] == "85.90"
    assert ok(client.get(f"{api}working/", table="land", row=1))["steps"][0]["value"] == pytest.approx(85.9)
    type_in(pages, f"{page}settings/", {"name": "시험", "year": 2023, "rulebook": "2022"})
    assert 'id="calculate"' in html(pages.get(page))
    pages.post(f"{page}calculate/")
    office.work()
    assert cells_of(html(pages.get(page)), "by-group")[-1][1] == "10.28"
    assert refusal(client.put(f"{api}?version=old", raw), 409) == ["edit_conflict"]


def test_the_rain_comes_from_a_record_of_the_inventorys_year(office):
    daily_mm = np.zeros(365)
    daily_mm[[0, 1, 40]] = 9.9, 10, 25
    record = store_record(
        user=office.users["reviewer"], record=Record("rain", "가", "day", 2023, daily_mm), name="비", reading=None
    )
    (api, page), (other, _) = keep(office, inventory()), keep(office, inventory(year=2020))
    type_in(office.pages("reviewer"), f"{page}rain/", {"record": record.study.pk})
    assert [row["counted_mm"] for row in content(office, api)["rain"]] == [10, 25, *[0] * 10]
    assert refusal(office.api("reviewer").post(f"{other}rain/", {"record": record.study.pk}), 400) == [
        "incomplete_year"
    ]


def test_a_basins_page_has_the_studys_figures_as_dated_data(office):
    shown, client = html(office.pages("consultant").get("/basin-facts/낙본 k/")), office.api("consultant")
    assert cells_of(shown, "loads")[-1][-3:] == ["447.98", "440.00", "15.55"]
    assert ["양산시", "원동면", "화제리", "23.4472", "9.25", "낙본L"] in cells_of(shown, "villages")
    assert all(words in text_of(shown) for words in ("19,466", "19,450.4", "not a development budget"))
    assert ok(client.get("basin-facts/낙본L/"))["delivered"] == pytest.approx(three(446.62, 648.35, 10.70), abs=0.005)
    assert "not a development budget" in json.dumps(sheets_of(ok(client.get("basin-facts/밀양A/figures.xlsx"))))
    assert ok(client.get("basin-suggestion/", address="양산시 상북면 석계리"))["basins"] == [
        {"basin": "낙본L", "area_km2": 8.6975}
    ]
