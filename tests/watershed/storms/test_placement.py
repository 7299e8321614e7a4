"""Scatter search against every layout; and the pages, API and command."""

import json

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from config.cli import main
from core.web.typed import flattened
from tests.office import ok, refusal
from tests.pages import cells_of, html, type_in, version_on
from tests.watershed.storms.networks import random_watershed, watershed
from watershed.storms.calc.evaluating import Evaluator
from watershed.storms.calc.model import PlacementBrief, StormCase
from watershed.storms.calc.placing import every_removal, place
from watershed.storms.calc.rules import model_or_refuse
from watershed.storms.calc.scatter import ScatterSearch
from watershed.storms.calc.simulating import simulate
from watershed.storms.services import example


@pytest.mark.parametrize("seed", range(8))
def test_scatter_search_finds_the_exact_optimum(seed):
    model = model_or_refuse(random_watershed(seed, 6))
    evaluator = Evaluator(model, "patchy", model.pollutants[0])
    removals, places = every_removal(evaluator), evaluator.places
    costs = np.array([places.cost(layout) for layout in range(len(removals))])
    for share in (0.4, 0.7, 0.9, 0.99):
        target = share * removals.max()
        search = ScatterSearch(len(places.all), places.cost, lambda layouts: removals[layouts], target, seed)
        search.run()
        found = min(costs[layout] for layout, removal in search.removal.items() if removal >= target)
        assert found == costs[removals >= target].min()


def test_both_methods_give_what_simulating_each_layout_gives():
    rain = [{"pattern": "even", "storm": "a"}, {"pattern": "low", "storm": "a"}]
    model = model_or_refuse(watershed(rain=[*rain, {"pattern": "low", "sub_basin": "아래", "storm": "a", "factor": 2}]))
    subsets, tried = ([], ["위"], ["아래"], ["위", "아래"]), []
    for ponds, swales in ((ponds, swales) for ponds in subsets for swales in subsets):
        runs = {name: simulate(model, StormCase(pattern=name, ponds=ponds, swales=swales)) for name in model.patterns}
        pct = {name: run.balances[1].removal_pct for name, run in runs.items()}
        tried.append((100 * len(ponds) + 7 * len(swales), {**pct, None: min(pct.values())}))
    for method, status in (("scatter", "best_found"), ("exact", "optimal")):
        outcome = place(model, PlacementBrief(method=method, targets_pct=[5, 30, 45, 100]))
        assert [case.pattern for case in outcome.cases] == ["even", "low", None]
        for case in outcome.cases:
            *reached, beyond = case.answers
            for answer in reached:
                cheapest = min(cost for cost, pct in tried if pct[case.pattern] >= answer.target_pct)
                assert (answer.layout.cost, answer.status) == (cheapest, status)
            assert (beyond.status, beyond.meets_target) == ("unreached", False)
            assert beyond.layout.removal_pct == pytest.approx(max(pct[case.pattern] for _, pct in tried))
            for point in case.curve:
                assert point.removal_pct == pytest.approx(
                    max(p[case.pattern] for cost, p in tried if cost <= point.cost)
                )


def test_a_search_repeats_with_its_seed_and_says_when_time_ended_it():
    model, brief = model_or_refuse(random_watershed(1, 4)), PlacementBrief(pattern="even", targets_pct=[50])
    assert place(model, brief) == place(model, brief)
    for method in ("scatter", "exact"):
        late = place(model, PlacementBrief(method=method, time_limit_s=1e-9))
        assert {answer.status for case in late.cases for answer in case.answers} == {"time_limit"}
        assert [finding.code for finding in late.findings] == ["time_limit"]


def test_the_command(capsys, tmp_path):
    path = tmp_path / "problem.json"
    path.write_text(json.dumps({"watershed": watershed(), "targets_pct": [1]}))
    assert main(["optimize", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cases"][0]["answers"][0]["layout"]["cost"] == 7  # one swale
    assert main(["optimize", str(path), "--lang", "ko"]) == 0
    assert "탐색한 최소 비용" in capsys.readouterr().out
    dry = watershed(rain=[{"pattern": "p", "storm": "a", "factor": 0.1}])
    for problem, expected in (
        ({"watershed": watershed(dry_days=-1), "sed": 1}, ["watershed.dry_days", "sed"]),
        ({"watershed": watershed(), "pollutant": "TSS", "targets_pct": []}, ["pollutant", "targets_pct"]),
        ({"watershed": random_watershed(0, 20), "method": "exact"}, ["method"]),
        ({"watershed": dry}, ["pollutant"]),
    ):
        path.write_text(json.dumps(problem))
        assert main(["optimize", str(path), "--json"]) == 1
        assert [finding["path"] for finding in json.loads(capsys.readouterr().out)["findings"]] == expected


def test_a_study_by_the_api(office):
    api = office.api("reviewer")
    study = ok(api.post("storms/", watershed()), 201)
    path = f"storms/{study['id']}/"
    result = ok(api.post(f"{path}simulation/", {"swales": ["위"]}))["result"]
    assert (result["cost"], result["balances"][0]["supplied"]) == (7, 240_000)
    assert refusal(api.post(f"{path}simulation/", {"ponds": ["옆"]}), 400) == ["unknown_value"]
    stopped, run = (ok(api.post(f"{path}placements/", {"targets_pct": [1]}), 202) for _ in range(2))
    ok(api.post(f"jobs/{stopped['job']['id']}/cancel/"))
    office.work()
    assert ok(api.get(f"{path}placements/{stopped['id']}/"))["result"] is None
    done = ok(api.get(f"{path}placements/{run['id']}/"))
    assert (done["result"]["cases"][0]["answers"][0]["layout"]["cost"], done["findings"]) == (7, [])
    ok(api.put(f"{path}?version={study['version']}", watershed(dry_days=5)))
    assert refusal(api.put(f"{path}?version={study['version']}", watershed()), 409) == ["edit_conflict"]
    assert refusal(api.put(path, watershed(rain=[])), 400) == ["missing"]
    assert refusal(api.get(f"{path}placements/{run['id']}/"), 200) == ["model_changed"]


def test_a_study_by_its_pages(office):
    pages, raw = office.pages("consultant"), json.loads(json.dumps(watershed()).replace("\\uc704", "<i>"))
    edit = pages.post("/studies/storms/new/", {"name": "새 유역"}).url
    study, stale = edit.removesuffix("model/"), version_on(html(pages.get(edit)))
    type_in(pages, edit, {**raw, "dry_days": "열흘"})
    assert 'value="열흘"' in html(pages.get(edit))
    assert "has errors" in html(pages.get(study))
    assert 'value="77"' in html(pages.post(edit, {**flattened("", raw), "dry_days": 77, "version": stale}), 409)
    type_in(pages, edit, raw)
    page = html(pages.get(study, {"ponds": "<i>"}))
    assert cells_of(page, "balance")[0][:2] == ["Water (m³)", "240,000"]
    assert "<i>" not in page
    assert "is not a number" in html(pages.post(f"{study}placement/", {"targets_pct": "50, x"}), 400)
    run = pages.post(f"{study}placement/", {"targets_pct": "1%, 100"}).url
    office.work()
    page = html(pages.get(run))
    assert all(words in page for words in ("Target 1%: cost 7", "Not reached", "Its hydrographs"))
    file = SimpleUploadedFile("유역.json", pages.get(f"{study}model.json").content)
    assert "240,000" in html(pages.post("/studies/storms/new/", {"start": "file", "file": file}, follow=True))


def test_the_example_says_what_is_made_up():
    model = model_or_refuse(example()["watershed"])
    assert (len(model.sub_basins), len(model.patterns)) == (10, 3)
    assert "Made up" in simulate(model, StormCase()).assumptions
