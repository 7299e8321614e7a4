"""A plan gives the same figures, and the same findings, by command, API and pages."""

import json
import re
from html import unescape

import pytest

from config.cli import main
from loads.models import UnitBasin
from tests.office import ok
from tests.pages import cells_of, grids_of, html, text_of, type_plan
from tests.support import EXAMPLES, ROOT, assert_holds, case, example, land, plan


def by_command(capsys, path, status=0):
    assert main(["calc", str(path), "--json", "--lang", "en"]) == status
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_its_expected_result(name, office, capsys):
    expected, api = case(name)["expected"], office.api("consultant")
    assert_holds(by_command(capsys, ROOT / f"examples/{name}.json"), expected)
    assert_holds(ok(api.post("assessments/", example(name))), expected)

    pages = office.pages("consultant")
    UnitBasin.objects.get_or_create(name=example(name)["basin"])
    draft = type_plan(pages, example(name))
    assert_holds(ok(api.get(draft.lstrip("/")))["result"], expected)
    shown = html(pages.get(f"{draft}results/"))
    assert cells_of(shown, "allocation") == [
        [basin, *(amounts[origin][p] for p in ("bod", "tp") for origin in ("point", "nonpoint"))]
        for basin, amounts in sorted(expected["allocation"].items())
    ]
    if "change" not in expected:  # the two real cases, which give no T-N
        assert shown.count("<tr") < 500 and "nan" not in text_of(shown).split()
        return
    change = [expected["change"][origin][p] for origin in ("point", "nonpoint") for p in ("bod", "tn", "tp")]
    assert [float(cell) for cell in cells_of(shown, "loads")[-1][2:]] == pytest.approx(change, abs=6e-5)


def wetland(name, area_m2):
    return {"id": name, "type": "wetland", "design_rain_mm": 20, "catchment": [land("대", area_m2)]}


FAULTY = plan(
    [land("임야", 10_000), land("전", -5), land("임아", 100), land("답", float("nan"))],
    [land("대", 9000)],
    facilities=[wetland("first", 6000), wetland("second", 6000), {**wetland("third", 0), "impervious_pct": "1O0"}],
)


def test_every_fault_is_found_at_once_and_alike(office, capsys, tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps(FAULTY))
    findings = by_command(capsys, tmp_path / "plan.json", 1)["findings"]
    assert {(f["code"], f["path"]) for f in findings if f["severity"] == "error"} == {
        ("negative", "before.land[1].area_m2"),
        ("unknown_category", "before.land[2].category"),
        ("not_a_number", "before.land[3].area_m2"),
        ("not_a_number", "after.facilities[2].impervious_pct"),
        ("area_mismatch", "after.land"),
        ("catchment_exceeds_land", "after.facilities[1].catchment"),
    }
    api = office.api("consultant")
    assert ok(api.post("assessments/", FAULTY), 400)["findings"] == findings
    assert ok(api.post("projects/", {"municipality": "양산시", "plan": FAULTY}), 400)["findings"] == findings

    pages = office.pages("consultant")
    draft = type_plan(pages, json.loads(json.dumps(FAULTY).replace("NaN", '"NaN"')))
    live = html(pages.get(f"{draft}results/")).partition('id="live-findings"')[2]
    shown = re.findall(r'data-code="(\w+)" data-path="(.*?)">.*?<span>(.*?)</span>', live)
    assert [(c, p, unescape(m)) for c, p, m in shown] == [(f["code"], f["path"], f["message"]) for f in findings]

    grid = grids_of(html(pages.get(f"{draft}land/")))["before.land"]
    assert [(row["category"], row["area_m2"]) for row in grid["rows"][1:]] == [
        ("전", "-5"),
        ("임아", "100"),
        ("답", "NaN"),
    ]
    assert [finding["path"] for finding in grid["findings"]] == [f["path"] for f in findings[:3]]
    beside = html(pages.get(f"{draft}field/?path=after.facilities[2].impervious_pct", follow=True))
    assert re.search(r'value="1O0"[^>]*aria-invalid="true"', beside)


def test_a_misspelt_key_is_named_with_the_nearest_known_one(office, capsys, tmp_path):
    misspelt = plan(after=[{"category": "대", "area_m": 10_000}])
    (tmp_path / "plan.json").write_text(json.dumps(misspelt))
    (finding,) = by_command(capsys, tmp_path / "plan.json", 1)["findings"]
    assert (finding["code"], finding["path"]) == ("unknown_key", "after.land[0].area_m")
    assert "area_m2" in finding["message"]
    stored = {"municipality": "양산시", "plan": misspelt, "allow_errors": True}
    assert ok(office.api("consultant").post("projects/", stored), 400)["findings"] == [finding]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "bad_json"),
        (b'{"name": }', "bad_json"),
        (b"[1]", "wrong_type"),
        (b'{"name": 1, "name": 2}', "repeated_key"),
        (b"[" * 40 + b"]" * 40, "limit_exceeded"),
        (b"\x89PNG\xff\xff", "bad_encoding"),
        (json.dumps(plan([land("대", 1)] * 50_001)).encode(), "limit_exceeded"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_read_gets_one_finding(content, code, capsys, tmp_path):
    (tmp_path / "plan.json").write_bytes(content)
    assert [finding["code"] for finding in by_command(capsys, tmp_path / "plan.json", 1)["findings"]] == [code]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp949"])
def test_a_plan_saved_on_windows_is_read(encoding, capsys, tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps(example("factory"), ensure_ascii=False), encoding=encoding)
    assert_holds(by_command(capsys, tmp_path / "plan.json"), case("factory")["expected"])


def test_the_command_prints_tables_and_tells_wrong_usage_from_bad_input(capsys, tmp_path):
    assert main(["calc", str(ROOT / "examples/factory.json"), "--lang", "ko", "--working"]) == 0
    assert re.search(r"낙본L +0.00 +1.57 +0.000 +0.037.*10\^-3 × 30 × 4104", capsys.readouterr().out, re.DOTALL)
    assert main(["calc", str(tmp_path / "none.json")]) == 1
    with pytest.raises(SystemExit, match="2"):
        main(["calc"])
