import json

import pytest
from python_calamine import CalamineWorkbook

from config.cli import main
from tests.watershed.rainfall.records import RATIOS, TOTAL_MM, daily, flows, hourly


@pytest.fixture
def rain(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, *words, status=0):
        (tmp_path / "rain.csv").write_bytes(text.encode("cp949"))
        assert main(["rain", "rain.csv", "--lang", "en", *words]) == status
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in words else printed

    return run


def test_daily_rain(rain):
    result = rain(daily() + "999,가상,2022-01-01,3\n", "--json")
    whole, part = result["years"]
    assert (result["station"], result["step"], whole["total_mm"], whole["complete"]) == ("가상", "day", TOTAL_MM, True)
    assert whole["discharge_ratio"] == pytest.approx(RATIOS)
    assert (part["year"], part["complete"], "discharge_ratio" in part, "capture" in result) == (
        2022,
        False,
        False,
        False,
    )
    assert "9.6371" in rain(daily())


def test_hourly_rain_with_a_tank_and_a_workbook(rain):
    tank = ["--tank", "area_m2=100", "--tank", "volume_m3=1", "--tank", "demand_m3d=0.5"]
    result = rain(hourly({"07-01 05": 20}), "--json", "-o", "rain.xlsx", *tank)
    assert (result["intensity_p80_mm_h"], result["tank"]["use_ratio"]) == (20, 0.5)
    assert [result["capture"][depth] for depth in ("5", "10", "30")] == [0.25, 0.5, 1]
    assert CalamineWorkbook.from_path("rain.xlsx").get_sheet_by_index(1).to_python()[3][4] == 20


def test_flow_gives_the_coefficient(rain, tmp_path):
    (tmp_path / "flow.csv").write_text(flows(lambda day: {1: 2, 7: 10}.get(day.month, 1)), encoding="utf-8")
    result = rain(daily(), "--flow", "flow.csv", "--json")
    assert result["flow"]["design_m3s"]["q95"] == 1
    assert result["coefficient"]["coefficients"]["q95"] == pytest.approx(0.1)


def test_what_is_unclear_is_an_error_that_its_option_settles(rain):
    text = daily(header="지점,지점명,일시,금일강우") + "998,다른곳,2021-01-01,3\n"
    (finding,) = rain(text, "--json", status=1)["findings"]
    assert finding["code"] == "ambiguous_column"
    (finding,) = rain(text, "--column", "금일강우", "--json", status=1)["findings"]
    assert "다른곳" in finding["message"]
    assert rain(text, "--column", "금일강우", "--station", "가상", "--json")["years"][0]["total_mm"] == TOTAL_MM
