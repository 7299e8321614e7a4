"""The site optimiser on a large problem, and scatter search against every layout of the ten sub-basins."""

import time
from collections.abc import Iterator

from benchmarks._measuring import Measure
from benchmarks._sites import site_problem
from consultation.least_cost.calc.answer import read_problem, solve
from core.calc.jsonfile import parse_json
from core.resources import ROOT
from watershed.storms.calc.evaluating import Evaluator
from watershed.storms.calc.placing import every_cost, every_removal
from watershed.storms.calc.rules import problem_or_refuse
from watershed.storms.calc.scatter import ScatterSearch, reaches


def _sites() -> Iterator[Measure]:
    seconds, cpu_s, gaps_pct = [], [], []
    for seed in range(5):
        raw = site_problem(200, seed)
        start, cpu_start = time.perf_counter(), time.process_time()
        answer = solve(raw, *read_problem(raw))
        seconds.append(time.perf_counter() - start)
        cpu_s.append(time.process_time() - cpu_start)
        gaps_pct.append(100.0 if answer.gap_pct is None else answer.gap_pct)
    yield Measure("200 sites of 20 options, read, solved and assessed: slowest of 5", max(seconds), "s", 5)
    yield Measure("  in CPU time", max(cpu_s), "s")
    yield Measure("  widest proved gap to the least cost", max(gaps_pct), "%", 0.1)


def _placements() -> Iterator[Measure]:
    """Each search starts cold, and learns nothing from the others."""
    problem = problem_or_refuse(parse_json((ROOT / "examples/placement/ten_sub_basins.json").read_bytes()))
    model, missed, seconds, cpu_s, shares_pct = problem.watershed, 0, [], [], []
    for pattern in model.patterns:
        whole = Evaluator(model, pattern, model.pollutants[0])
        removals, costs, places = every_removal(whole), every_cost(whole.places), whole.places
        for target in (pct / 100 for pct in problem.targets_pct):
            start, cpu_start = time.perf_counter(), time.process_time()
            evaluator = Evaluator(model, pattern, model.pollutants[0])
            search = ScatterSearch(len(places.all), places.cost, evaluator.removals, target, problem.seed)
            search.run()
            seconds.append(time.perf_counter() - start)
            cpu_s.append(time.process_time() - cpu_start)
            found = min(places.cost(layout) for layout, removal in search.removal.items() if reaches(removal, target))
            missed += found != costs[removals >= target].min()
            shares_pct.append(100 * len(search.removal) / len(costs))
    yield Measure(f"scatter search: of {len(seconds)} problems, those that miss the exact optimum", missed, "", 0)
    yield Measure("  most layouts evaluated for one", max(shares_pct), "%", 2)
    yield Measure("  slowest", max(seconds), "s", 5)
    yield Measure("  in CPU time", max(cpu_s), "s")


def measure() -> Iterator[Measure]:
    yield from _sites()
    yield from _placements()
