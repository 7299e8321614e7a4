"""River models as studies: pages, sheets, runs and the API."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from core.calc.reading import read_or_refuse
from core.tables import TableOptions
from core.web.typed import flattened
from tests.office import ok, refusal
from tests.watershed.river.rivers import canal, case, random_river
from watershed.models import Study
from watershed.river.calc.examples import example
from watershed.river.calc.rows import PARTS, TABLES
from watershed.river.calc.rules import read_draft
from watershed.river.services import rivers, sheets

SEEN = [{"data_set": name, "station": "끝", "branch": "main", "element": 1, "cbod": 5} for name in ("6월", "9월")]


def stored(office, raw, by="reviewer"):
    return ok(office.api(by).post("rivers/", raw), 201)["id"]


def everything():
    raw = random_river(5)
    raw["branches"][0]["weirs"] = [{"element": 2, "name": "=보", "height_m": 1.5}]
    raw["branches"][0]["reaches"][0] |= {
        "reaeration": "power",
        "reaeration_power": [0.2, 0.5],
        "rates": {"reaeration": 0},
    }
    for branch in raw["branches"]:
        branch["inflows"].sort(key=lambda inflow: inflow["element"])
        branch["junctions"].sort(key=lambda junction: junction["element"])
    return read_draft(raw)


@pytest.mark.parametrize("language", ["en", "ko"])
@pytest.mark.parametrize("name", TABLES)
def test_an_exported_table_reads_back_the_same(name, language):
    part = TABLES[name]
    for model in (example("lower_nakdong"), everything()):
        if rows := part.take(model.as_json())[0]["rows"]:
            sheet = sheets.read_rows(part, sheets.sheet_of(part).workbook(rows, language), TableOptions())
            assert sheet.table.findings == []
            for back, row in zip(sheet.rows, rows, strict=True):
                assert flattened("", back).keys() == flattened("", row).keys()
                assert [v[:9] for _, v in sorted(flattened("", back).items())] == [
                    v[:9] for _, v in sorted(flattened("", row).items())
                ]


@pytest.mark.parametrize("name", PARTS)
def test_a_part_saved_as_it_was_shown_changes_nothing(name):
    model, part = everything(), PARTS[name]
    typed = read_or_refuse(part.form, part.take(model.as_json())[0])
    assert read_draft(rivers.with_part(model.as_json(), part, typed)).model_dump() == model.model_dump()


def test_a_sheet_in_the_study_s_manner(office):
    river, api = stored(office, canal(elements=3)), office.api("reviewer")
    cells = "구분,하천,요소,명칭,유량(㎥/일),BOD(㎎/ℓ),T-P\n상류 경계,main,1,,864000,2,-\n"
    cells += "취수,,2,취수장,-86400,,\n유입,,3,지천,86400,12,0.5\n"
    file = SimpleUploadedFile("경계.csv", cells.encode("cp949"))
    assert ok(api.upload(f"rivers/{river}/tables/boundaries/import/", file))["findings"] == []
    columns = ok(api.get(f"rivers/{river}/result/"))["branches"]["main"]
    assert (columns["flow_m3s"], columns["bod5"]) == (pytest.approx([10, 9, 10]), pytest.approx([2, 2, 3]))

    faulty = cells.replace("유입,,3,지천,86400", "유임,,3,지천,86400").replace("-86400", "많음")
    found = ok(
        api.upload(f"rivers/{river}/tables/boundaries/import/", SimpleUploadedFile("a.csv", faulty.encode())), 400
    )
    assert [(f["code"], f["path"]) for f in found["findings"]] == [("not_a_number", "E3"), ("unknown_value", "A4")]
    page = f"/studies/rivers/{river}/tables/boundaries/import/"
    shown = office.pages("reviewer").post(page, {"cells": faulty}, headers={"Accept-Language": "ko"}).json()["preview"]
    assert "다음 중에서 고르세요: 유입, 상류 경계, 취수, 합류, 보." in shown
    assert "경계조건: 1행" in shown
    assert ok(api.get(f"rivers/{river}/result/"))["branches"]["main"] == columns


def test_a_reach_s_own_flow_and_quality_are_not_taken_for_an_inflow_along_it():
    cells = "하천,요소 수,유량(m³/s),BOD,DO,수온\nmain,2,380,4.4,8,22\n"
    found = sheets.read_rows(TABLES["reaches"], cells, TableOptions())
    assert found.rows == [{"branch": "main", "elements": 2, "temperature_c": 22}]
    assert [header.title for header in found.table.unmapped()] == ["유량(m³/s)", "BOD", "DO"]
    assert [finding.code for finding in found.table.findings] == ["columns_not_read"]


def test_an_import_names_the_version_of_its_preview_and_takes_the_column_keys_of_its_layout(office):
    river, api = stored(office, canal()), office.api("reviewer")
    url, cells = f"rivers/{river}/tables/boundaries/", "구분,하천,유량(㎥/초),산소\n상류 경계,main,4,7\n"

    def sent(step, **fields):
        return api.upload(f"{url}{step}/", SimpleUploadedFile("a.csv", cells.encode()), **fields)

    shown = ok(sent("preview", options='{"columns": {"quality_do": "D"}}'))
    assert shown["rows"] == [{"kind": "headwater", "branch": "main", "flow_m3s": 4, "quality": {"do": 7}}]
    assert ok(sent("import", version=shown["version"]))["version"] != shown["version"]
    assert refusal(sent("import", version=shown["version"]), 409) == ["edit_conflict"]


def shown_values(pages, url):
    return flattened("", pages.get(url).context["form"].values)


def test_a_grid_keeps_what_was_typed_and_a_second_tab_cannot_overwrite_unnoticed(office):
    river, pages = stored(office, canal(elements=3)), office.pages("reviewer")
    url = f"/studies/rivers/{river}/edit/reaches/"
    typed = shown_values(pages, url)
    refused = pages.post(url, {**typed, "rows[0].velocity.a": "0,1"})
    assert (refused.status_code, refused.context["form"].values["rows"][0]["velocity"]["a"]) == (400, "0,1")

    boundaries = shown_values(pages, url.replace("reaches", "boundaries"))
    assert pages.post(url, {**typed, "rows[0].elements": "4"}).status_code == 302
    assert pages.post(url.replace("reaches", "boundaries"), boundaries).status_code == 302
    stale = pages.post(url, {**typed, "rows[0].elements": "5"})
    assert stale.status_code == 409
    assert Study.objects.get(pk=river).content["branches"][0]["reaches"][0]["elements"] == 4
    assert pages.post(url, flattened("", stale.context["form"].values)).status_code == 302
    assert Study.objects.get(pk=river).content["branches"][0]["reaches"][0]["elements"] == 5


def test_renaming_a_branch_in_one_table_loses_nothing_of_the_other(office):
    river, pages = stored(office, canal({"cbod": 7})), office.pages("reviewer")
    for name, codes in (("reaches", {"missing", "no_reaches", "several_outlets"}), ("boundaries", set())):
        url = f"/studies/rivers/{river}/edit/{name}/"
        pages.post(url, {**shown_values(pages, url), "rows[0].branch": "본류"})
        assert {f["code"] for f in ok(office.api("reviewer").get(f"rivers/{river}/"))["findings"]} == codes
    assert ok(office.api("reviewer").get(f"rivers/{river}/result/"))["branches"]["본류"]["cbod"] == [7]


def test_an_unfinished_model_is_kept_and_every_page_shows_its_findings_and_no_figure(office):
    river = stored(office, canal(branch={"inflows": [{"element": 9, "flow_m3s": 1}]}))
    assert refusal(office.api("reviewer").get(f"rivers/{river}/result/"), 400) == ["off_the_river"]
    pages = office.pages("reviewer")
    for page in ("", "compare/", "loads/", "working/", "calibration/", "uncertainty/", "edit/boundaries/"):
        text = pages.get(f"/studies/rivers/{river}/{page}").content.decode()
        assert "edit/boundaries/#rows[1].element" in text
        assert "<svg" not in text


def test_users_text_stays_text(office):
    name = "<img src=x>"
    raw = canal({"cbod": 1}, name=name, branch={"name": name, "inflows": [{"element": 1, "name": name, "flow_m3s": 1}]})
    river = stored(office, {**raw, "assumptions": [{"ko": f"={name}"}]})
    assert name not in office.pages("reviewer").get(f"/studies/rivers/{river}/").content.decode()
    book = CalamineWorkbook.from_filelike(io.BytesIO(ok(office.api("reviewer").get(f"rivers/{river}/result.xlsx"))))
    assert book.get_sheet_by_index(0).to_python()[2][:5] == [name, 1, 8.64, 1, 11]
    assert book.get_sheet_by_index(1).to_python()[1] == [f"={name}"]


def test_the_api_solves_and_guards_a_version(office):
    api, raw = office.api("consultant"), case("dispersion")
    found = ok(api.post("river-solutions/", raw["model"]))["branches"]["main"]
    assert found["cbod"] == pytest.approx(raw["expected"]["main"]["cbod"], 2e-4)
    study = ok(api.post("rivers/", ok(api.get("river-examples/lower_nakdong/"))), 201)
    url = f"rivers/{study['id']}/"
    fit = ok(api.get(f"{url}fit/", data_set="9월 평균", kinetics="qual2e"))["fits"]
    assert [point["observed"] for point in fit[1]["points"]] == [2.66, 1.96, 1.6]
    assert [room["delivered_kg_day"] for room in ok(api.post(f"{url}loads/"))["rooms"]] == [0, 0]
    assert ok(api.put(f"{url}?version={study['version']}", canal()))["name"] == "수로"
    assert refusal(api.put(f"{url}?version={study['version']}", canal()), 409) == ["edit_conflict"]


def test_a_calibration_is_a_job_whose_rates_can_be_taken_over(office):
    river, api = stored(office, canal({"cbod": 10, "do": 9}, observations=SEEN)), office.api("reviewer")
    asked = {"rates": [{"rate": "cbod_decay", "lower": 0, "upper": 3}], "check_data_set": "9월"}
    theirs = stored(office, canal(observations=SEEN), by="consultant")
    assert refusal(api.post(f"rivers/{river}/calibration/", {**asked, "check_study": theirs}), 400) == ["unknown_study"]
    run = ok(api.post(f"rivers/{river}/calibration/", asked), 202)["id"]
    assert refusal(api.post(f"rivers/{river}/runs/{run}/apply/"), 409) == ["not_calibrated"]
    office.work()
    assert ok(api.get(f"studies/{river}/runs/{run}/"))["result"]["values"] == [pytest.approx(1, 1e-4)]
    assert "rates" not in ok(api.get(f"rivers/{river}/"))["content"]
    model = ok(api.post(f"rivers/{river}/runs/{run}/apply/"))["content"]
    assert model["rates"] == {"cbod_decay": pytest.approx(1, 1e-4)}
    assert "6월" in model["assumptions"][0]["ko"]
    assert b'data-code="stale"' in office.pages("reviewer").get(f"/studies/rivers/{river}/runs/{run}/").content


@pytest.mark.parametrize(
    ("task", "asked", "function"),
    [
        ("uncertainty", {"runs": 20_000, "inputs": [{"input": "cbod_decay", "variation_pct": 9}]}, "monte_carlo"),
        ("calibration", {"rates": [{"rate": "cbod_decay", "lower": 0, "upper": 3}]}, "calibrate"),
    ],
)
def test_a_run_shows_its_progress_and_stops_when_cancelled(office, monkeypatch, task, asked, function):
    from watershed.river.services import runs

    river, api = stored(office, canal({"cbod": 10}, observations=SEEN)), office.api("reviewer")
    run = ok(api.post(f"rivers/{river}/{task}/", asked), 202)
    real, told = getattr(runs, function), []

    def watched(*arguments):
        def progress(per_cent):
            arguments[-1](per_cent)
            if per_cent:
                told.append(ok(api.get(f"jobs/{run['job']['id']}/"))["progress"])
                api.post(f"jobs/{run['job']['id']}/cancel/")

        return real(*arguments[:-1], progress)

    monkeypatch.setattr(runs, function, watched)
    office.work()
    after = ok(api.get(f"studies/{river}/runs/{run['id']}/"))
    assert 0 < told[-1] < 50
    assert (after["result"], after["job"]["findings"][0]["code"]) == (None, "cancelled")
