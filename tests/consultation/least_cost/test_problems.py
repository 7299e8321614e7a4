"""Problems that come with their options. Exhaustive search here knows only `review`, not the integer program."""

import itertools
import json
import os
import random
import subprocess
import sys
import time

import numpy as np
import pytest

from config.cli import main
from consultation.calc.assess import review
from consultation.least_cost.calc.answer import read_problem, solve
from consultation.least_cost.calc.program import Limit, Program
from core.calc.findings import BadInput
from tests.support import ROOT, land, plan


def solved(raw):
    return solve(raw, *read_problem(raw))


def faults(raw):
    with pytest.raises(BadInput) as refusal:
        read_problem(raw)
    return [(finding.code, finding.path) for finding in refusal.value.findings]


def option(name, cost_krw, area_m2=5000, *, site=None, kind="rain_garden", category="대", **more):
    """At 100 mm a facility treats the whole year's load, so a rain garden removes 54% of its BOD."""
    how = {"design": {"surface": "natural_ground"}} if kind == "eco_area" else {"design_rain_mm": 100}
    facility = {"id": name, "type": kind, "catchment": [land(category, area_m2)], **how, **more}
    return {"site": site or name, "cost_krw": cost_krw, "facility": facility}


def problem(options, target, **more):
    """Under the 2010 table a hectare of 대 gives 0.859 kg BOD a day, and one of forest 0.0093."""
    return {"plan": plan(rulebook="2010"), "target": target, "options": options, **more}


def random_problem(seed):
    chance = random.Random(seed)
    own = [option("old", 0, 1500)["facility"]] * chance.randrange(2)
    after = [land("대", 7000), land("도로", 2000), land("대", 1000, basin="낙본K")]
    before = [land("임야", 9000), land("전", 1000, basin="낙본K")]
    rounding, rulebook = chance.choice(["final", "stepwise"]), chance.choice(["2010", "2022"])
    raw = plan(before, after, facilities=own, rounding=rounding, rulebook=rulebook)
    options = []
    for site, number in itertools.product("abc", range(3)):
        kind = chance.choice(["eco_area", "rain_garden", "porous_pavement", "wetland", "soakaway"])
        more = {} if kind == "eco_area" else {"design_rain_mm": chance.choice([10, 30, 100])}
        category, area_m2, basin = chance.choice(
            [("대", 6500, "낙본L")] * 3 + [("도로", 2000, "낙본L"), ("대", 1000, "낙본K")]
        )
        where = {"site": site, "kind": kind, "category": category, "basin": basin}
        made = option(
            f"{site}{number}", chance.randrange(1, 90) * 1e6, area_m2 * chance.uniform(0.3, 1), **where, **more
        )
        options.append({**made, "footprint_m2": chance.randrange(100)})
    start = review(raw).assessment.change.nonpoint
    target = {p: start[p] * chance.uniform(0.2, 0.95) for p in chance.sample(["bod", "tn", "tp"], chance.randint(1, 3))}
    return {"plan": raw, "target": target, "options": options, "free_area_m2": chance.choice([None, 120, 170])}


def final(raw):
    return review({**raw, "rounding": "final"})


def every_set(raw):
    """The cost and change of each set that fits the free area and passes `assess`."""
    sites = [[None, *group] for _, group in itertools.groupby(raw["options"], lambda one: one["site"])]
    for picked in itertools.product(*sites):
        taken = list(filter(None, picked))
        if sum(one["footprint_m2"] for one in taken) <= (raw["free_area_m2"] or 1e9):
            after = raw["plan"]["after"]
            facilities = [*after["facilities"], *(one["facility"] for one in taken)]
            if result := final({**raw["plan"], "after": {**after, "facilities": facilities}}).assessment:
                yield sum(one["cost_krw"] for one in taken), result.change.nonpoint


def test_it_equals_exhaustive_search_on_seeded_problems():
    statuses = []
    for seed in (*range(8), 14, 16, 17):
        raw = random_problem(seed)
        answer, sets, target = solved(raw), list(every_set(raw)), raw["target"]
        enough = [cost for cost, change in sets if all(change[p] <= most for p, most in target.items())]
        statuses.append(answer.status)
        assert answer.status == ("optimal" if enough else "infeasible"), seed
        if enough:
            assert answer.cost_krw == min(enough), seed
            change = final(answer.plan).passed()[2].change.nonpoint
            assert all(change[p] <= most for p, most in target.items())
            assert [f["id"] for f in answer.plan["after"]["facilities"] if f["id"] != "old"] == answer.chosen
        else:
            assert answer.least_change == pytest.approx({p: min(change[p] for _, change in sets) for p in target})
            assert final(answer.closest.plan).passed()[2].change.nonpoint == answer.closest.change
    assert min(statuses.count("optimal"), statuses.count("infeasible")) >= 3


@pytest.mark.parametrize("seed", range(3))
def test_pruning_by_regret_keeps_the_optimum(seed):
    """With too many options to try one by one, but few enough sites for numpy to try every set."""
    chance = np.random.default_rng(seed)
    gains = chance.uniform(1, 10, (2, 3, 70))
    costs = (gains.sum(axis=0) * chance.uniform(0.95, 1.05, (3, 70))).round(3)

    def of_every_set(values):
        a, b, c = np.pad(values, ((0, 0), (1, 0)))
        return a[:, None, None] + b[None, :, None] + c

    least = of_every_set(costs)[(of_every_set(gains[0]) >= 17) & (of_every_set(gains[1]) >= 13)].min()
    limits = [Limit(-gains[0].ravel(), -17), Limit(-gains[1].ravel(), -13)]
    program = Program([site for site in "abc" for _ in range(70)], [])
    found = program.minimise(costs.ravel(), limits, deadline=time.monotonic() + 600)
    assert costs.ravel()[found.chosen].sum() == pytest.approx(least, rel=1e-12)


def test_a_target_is_met_exactly_and_never_by_the_solvers_tolerance():
    options, reached = [option("half", 1), option("whole", 2, 10_000)], 0.8497 - 0.859 / 2 * 0.54
    assert solved(problem(options, {"bod": reached})).chosen == ["half"]
    assert solved(problem(options, {"bod": reached - 1e-10})).chosen == ["whole"]


def test_a_target_caps_the_unrounded_change_of_a_stepwise_plan():
    """Half: 0.8497 − 0.23193 = 0.61777, by rows 0.859 − 0.009 − 0.232 = 0.618.

    2,470 m² earn 0.114573, which leaves 0.735127, and by rows 0.735.
    """
    stepwise = {"plan": plan(rulebook="2010", rounding="stepwise")}
    answer = solved(problem([option("half", 1)], {"bod": 0.6178}) | stepwise)
    assert (answer.chosen, answer.change.bod) == (["half"], pytest.approx(0.61777))
    assert answer.plan["rounding"] == "stepwise"
    answer = solved(problem([option("short", 1, 2470)], {"bod": 0.7351}) | stepwise)
    assert (answer.status, answer.least_change) == ("infeasible", pytest.approx({"bod": 0.735127}, abs=1e-6))


def test_nothing_is_chosen_where_nothing_is_needed_or_offered():
    answer = solved(problem([option("a", 5)], {"bod": 0.85}))
    assert (answer.status, answer.cost_krw, answer.chosen) == ("optimal", 0, [])
    answer = solved(problem([], {"bod": 0.5}))
    assert (answer.status, answer.least_change) == ("infeasible", pytest.approx({"bod": 0.8497}))


def test_no_land_is_credited_twice_and_the_plans_own_facilities_keep_theirs():
    raw = problem([option("a", 1, 6000), option("b", 1, 6000), option("c", 9, 4000)], {"bod": 0.4})
    assert solved(raw).cost_krw == 10
    raw["plan"]["after"]["facilities"] = [option("old", 0, 5000, kind="wetland")["facility"]]
    assert solved({**raw, "target": {"bod": 0.5}}).chosen == ["c"]


def test_credits_never_exceed_the_load():
    answer = solved(problem([option("a", 1, 10_000), option("green", 1, 10_000, kind="eco_area")], {"bod": -0.1}))
    assert (answer.status, answer.closest.chosen) == ("infeasible", ["green"])
    assert answer.least_change == pytest.approx({"bod": 0}, abs=1e-12)


def test_it_says_when_time_ended_the_search():
    answer = solved(problem([option("a", 1)], {"bod": 0.7}, time_limit_s=1e-9))
    assert (answer.status, [finding.code for finding in answer.findings]) == ("time_limit", ["time_limit"])


def test_sites_that_are_spelt_nearly_alike_get_a_warning():
    answer = solved(problem([option("a", 1, site="car park"), option("b", 1, site="Carpark")], {"bod": 1}))
    assert [(finding.code, finding.path) for finding in answer.findings] == [("alike_sites", "options[1].site")]


def test_an_option_that_can_never_fit_the_land_gets_a_warning():
    """Of 10,000 m² of 대, the plan's own wetland leaves 6,000. An eco area may lie in its catchment."""
    options = [option("road", 1, 500, category="도로"), option("fits", 5, 6000), option("over", 1, 6001)]
    options += [option("green", 9, 10_000, kind="eco_area"), option("wide", 1, 10_001, kind="eco_area")]
    raw = problem(options, {"bod": 0.6})
    raw["plan"]["after"]["facilities"] = [option("old", 0, 4000, kind="wetland")["facility"]]
    for most, status in ((0.6, "optimal"), (-1, "infeasible")):
        answer = solved({**raw, "target": {"bod": most}})
        said = {f.path: f.message.en for f in answer.findings if f.code == "option_exceeds_land"}
        assert (answer.status, list(said)) == (status, [f"options[{at}].facility.catchment" for at in (0, 2, 4)])
    road, over, _ = said.values()
    assert "500 m² of 도로" in road and "has 0 m²" in road
    assert "6,001 m² of 대" in over and "has 6,000 m²" in over


def test_all_faults_are_named_at_once():
    options = [option("a", -1), option("a", 1, drains_to="a"), option("b", 1, kind="screen"), option("c", 1, kind="x")]
    raw = problem(options, {})
    raw["plan"]["after"]["land"][0]["area_m2"] = 9000
    assert set(faults(raw)) >= {
        ("negative", "options[0].cost_krw"),
        ("repeated_id", "options[1].facility.id"),
        ("option_in_train", "options[1].facility.drains_to"),
        ("type_not_listed", "options[2].facility.type"),
        ("unknown_type", "options[3].facility.type"),
        ("area_mismatch", "plan.after.land"),
        ("missing", "target"),
    }
    assert faults([]) == [("wrong_type", "")]
    assert faults({}) == [("missing", "plan"), ("missing", "target"), ("missing", "options")]
    assert faults(problem([{}] * 20_001, {"bod": 1})) == [("limit_exceeded", "options")]


def test_the_command_answers_with_exit_0_either_way(capsys, tmp_path):
    path = tmp_path / "problem.json"
    for most, status, chosen, cost_krw in ((0.7, "optimal", ["a"], 7), (0.1, "infeasible", [], None)):
        path.write_text(json.dumps(problem([option("a", 7)], {"bod": most})))
        assert main(["optimize", str(path), "--json"]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert (answer["status"], answer["chosen"], answer["cost_krw"]) == (status, chosen, cost_krw)
    assert answer["least_change"] == pytest.approx({"bod": 0.8497 - 0.859 / 2 * 0.54})
    assert main(["optimize", str(path), "--lang", "en"]) == 0
    assert "0.6178" in capsys.readouterr().out
    assert main(["optimize", str(ROOT / "examples/placement/site.json"), "--lang", "ko"]) == 0
    assert "최소 비용 조합을 찾았습니다" in capsys.readouterr().out


def test_the_solver_adds_no_line_of_its_own_to_piped_json(tmp_path):
    """HiGHS prints one on this problem."""
    path = tmp_path / "problem.json"
    path.write_text(json.dumps(random_problem(4)))
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = [sys.executable, "-m", "config.cli", "optimize", path, "--json"]
    assert json.loads(subprocess.check_output(command, cwd=ROOT, env=buffered))["status"] == "infeasible"
