"""Records and coefficient studies, through pages and API."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from tests.office import ok, refusal
from tests.pages import cells_of, html, text_of, type_in
from tests.watershed.rainfall.records import RATIOS, TOTAL_MM, daily, flows, hourly, record
from watershed.models import Study
from watershed.rainfall.demo import add_demo


def file(text, name="자료.csv"):
    return SimpleUploadedFile(name, text.encode("cp949"))


def imported(api, text, kind="rain", **fields):
    return ok(api.upload(f"{kind}/", file(text), **fields), 201)


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def test_the_page_imports_several_files_as_one_record(office):
    pages = office.pages("reviewer")

    def send(action):
        files = {"file": file(daily(2021), "a.csv"), "more": [file(daily(2022), "b.csv")]}
        return ok(pages.post("/studies/rain/new/", {**files, "action": action}))

    assert send("preview")["ready"] and not Study.objects.exists()
    page = html(pages.get(send("import")["location"]))
    assert "가상 2021~2022" in page and "a.csv, b.csv" in page
    assert cells_of(page, "years")[1] == ["2022", "365", "0", "Complete", "110.3", "100.0"]
    assert cells_of(page, "ratios")[0][:3] == ["2021", "1.1597", "0.1000"]


def test_nothing_is_stored_while_a_question_is_open(office):
    api, text = office.api("consultant"), daily() + "998,다른곳,2021-01-01,3\n"
    preview = ok(api.upload("rain/preview/", file(text)))
    assert ([question["option"] for question in preview["questions"]], preview["rain"]) == (["station"], None)
    assert refusal(api.upload("rain/", file(text)), 400) == ["several_stations"] and not Study.objects.exists()
    (year,) = imported(api, text, options=json.dumps({"station": "가상"}))["rain"]["years"]
    assert (year["total_mm"], year["discharge_ratio"]) == (TOTAL_MM, pytest.approx(RATIOS))


def test_a_record_keeps_its_warnings_and_exports_what_it_holds(office):
    api, text = office.api("consultant"), hourly({"01-01 01": "-9", "07-01 05": "20.5", "12-31 23": ".4"})
    study = imported(api, text, name="=1+1")["id"]
    assert [f["code"] for f in ok(api.get(f"rain/{study}/"))["import_findings"]] == ["negative_value"]
    assert record(ok(api.get(f"rain/{study}/series.csv"))).values.tobytes() == record(text).values.tobytes()
    about, years, *_ = sheets_of(ok(api.get(f"rain/{study}/tables.xlsx")))
    assert (about[0][0], years[3][:5]) == ("=1+1", ["2021", 8759, 1, "Incomplete, 99.9%", 20.9])


def test_design_rain_and_the_tank(office):
    api, pages = office.api("consultant"), office.pages("consultant")
    study = imported(api, hourly({"07-01 05": 20}))["id"]
    assert ok(api.get(f"rain/{study}/", depth_mm=7))["rain"]["capture"]["7"] == pytest.approx(0.35)
    design = html(pages.get(f"/studies/rain/{study}/design/", {"depth_mm": "7"}))
    assert cells_of(design, "capture")[1][:4] == ["7.0", "0.350", "0.286", "7.00"]
    tank = {"area_m2": 100, "volume_m3": 1, "demand_m3d": 0.5}
    assert ok(api.get(f"rain/{study}/tank/", **tank))["balance"]["use_ratio"] == 0.5
    assert "Use ratio 0.500" in text_of(html(pages.get(f"/studies/rain/{study}/tank/", tank)))
    assert sheets_of(ok(api.get(f"rain/{study}/tank.xlsx", **tank)))[2][3] == ["2021", 2, 182.5, 1, 1, 0]
    assert refusal(api.get(f"rain/{study}/tank/", **tank, first_flush_mm=20), 400) == ["no_inflow"]
    refused = html(pages.get(f"/studies/rain/{study}/tank/", {**tank, "area_m2": "넓음"}))
    assert 'value="넓음"' in refused and "Use ratio" not in refused
    assert "needs an hourly record" in html(pages.get(f"/studies/rain/{imported(api, daily())['id']}/design/"))


def test_a_coefficient_study_runs_as_a_job(office):
    api, pages = office.api("consultant"), office.pages("consultant")
    rain = imported(api, daily())["id"]
    flow = imported(api, flows(lambda day: {1: 2, 7: 10}.get(day.month, 1)), "flow")["id"]
    assert cells_of(html(pages.get(f"/studies/flow/{flow}/")), "flows")[0][-1] == "1.000"
    assert sheets_of(ok(api.get(f"flow/{flow}/tables.xlsx")))[2][3] == [1, 10, 10]
    asked = {"name": "계수", "pairs": [{"rain": rain, "flow": flow}]}
    assert refusal(office.api("consultant2").post("coefficients/", asked), 400) == ["unknown_record"] * 2
    study = ok(api.post("coefficients/", asked), 202)
    assert (study["result"], study["run"]["job"]["state"]) == (None, "queued")
    office.work()
    assert ok(api.get(f"coefficients/{study['id']}/"))["result"]["coefficients"]["q95"] == pytest.approx(0.1)
    url = f"/studies/coefficients/{study['id']}/"
    assert cells_of(html(pages.get(url)), "coefficients")[-1][-4:] == ["0.10"] * 4
    assert len(sheets_of(ok(api.get(f"coefficients/{study['id']}/tables.xlsx")))[-1]) == 2 + 12

    assert type_in(pages, url, {**asked, "name": "다시"}).status_code == 302
    assert refusal(api.put(f"coefficients/{study['id']}/?version={study['version']}", asked), 409)
    ok(api.delete(f"studies/{flow}/"), 204)
    office.work()
    page = html(pages.get(url))
    assert "may have been deleted" in page and 'id="coefficients"' not in page


def test_the_demos_records_say_that_they_are_made_up(office):
    add_demo(office.users)
    office.work()
    studies = office.users["consultant"].organisation.studies.all()
    assert len(studies) == 3
    for study in studies:
        assert "made up for the demo" in html(office.pages("consultant").get(study.get_absolute_url()))
