"""Place ponds and swales: for each rain pattern and for all at once, at each target, and the whole cost curve."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from core.calc.findings import warning
from core.calc.text import Text
from watershed.storms.calc.evaluating import Evaluator
from watershed.storms.calc.land import Series
from watershed.storms.calc.layouts import Places
from watershed.storms.calc.model import PlacementBrief, StormModel
from watershed.storms.calc.outcome import (
    PlacedLayout,
    PlacementAnswer,
    PlacementCase,
    PlacementOutcome,
    PlacementStatus,
)
from watershed.storms.calc.scatter import ScatterSearch, reaches

_EXACT_BATCH = 1 << 14
_MOST_FOR_A_CURVE = 30_000
_MOST_ON_A_CURVE = 400
_TIMED_OUT = Text(
    "The time limit of {seconds:g} s ended the search. Layouts and curves are the best seen until then.",
    "제한 시간 {seconds:g}초가 지나 탐색을 끝냈습니다. 배치와 곡선은 그때까지 찾은 가장 좋은 결과입니다.",
)


class _TimeUp(Exception):
    pass


def front(costs: Series, removals: Series) -> list[int]:
    """The positions of those that remove more than any that costs no more, by rising cost."""
    order = np.lexsort((-removals, costs))
    best_before = np.append(-1.0, np.maximum.accumulate(removals[order])[:-1])
    return order[removals[order] > best_before + 1e-13].tolist()


def every_removal(evaluator: Evaluator) -> Series:
    """By layout. It is cut short where the evaluator's time is up."""
    count, found = 1 << len(evaluator.places.all), [np.zeros(0)]
    with suppress(_TimeUp):
        for start in range(0, count, _EXACT_BATCH):
            found.append(evaluator.removals(range(start, min(start + _EXACT_BATCH, count))))
    return np.concatenate(found)


def every_cost(places: Places) -> Series:
    costs = np.zeros(1)
    for place in places.all:
        costs = np.concatenate([costs, costs + place.cost])
    return costs


@dataclass
class _Case:
    """One pattern, or all at once, with every removal that is known under it."""

    pattern: str | None
    work_out: Callable[[Sequence[int]], Series]
    known: dict[int, float] = field(default_factory=dict)
    evaluated: dict[float, int] = field(default_factory=dict)
    """By target; absent where time ended its search."""

    def removals(self, layouts: Sequence[int]) -> list[float]:
        if new := [layout for layout in dict.fromkeys(layouts) if layout not in self.known]:
            self.known.update(zip(new, self.work_out(new).tolist(), strict=True))
        return [self.known[layout] for layout in layouts]

    def curve(self, places: Places) -> list[int]:
        layouts = list(self.known)
        costs = np.array([places.cost(layout) for layout in layouts])
        return [layouts[at] for at in front(costs, np.array(list(self.known.values())))]


class _Placement:
    def __init__(self, model: StormModel, brief: PlacementBrief, progress: Callable[[int], None]) -> None:
        self.brief, self.places, self.progress = brief, Places(model), progress
        self.pollutant = next(one for one in model.pollutants if brief.pollutant in (None, one.id))
        self.targets = sorted(set(brief.targets_pct))
        self.deadline: float | None = None
        self.per_cent, self.timed_out = 0, False
        began, patterns = time.monotonic(), [brief.pattern] if brief.pattern else model.patterns
        self.evaluators = {pattern: Evaluator(model, pattern, self.pollutant, self.tick) for pattern in patterns}
        self.single = {pattern: _Case(pattern, one.removals) for pattern, one in self.evaluators.items()}
        self.cases = [*self.single.values(), *([_Case(None, self.least_removals)] if len(patterns) > 1 else [])]
        for case in self.cases:  # so that there is an answer however short the time
            case.removals([0, (1 << len(self.places.all)) - 1])
        self.deadline = began + brief.time_limit_s

    def tick(self) -> None:
        self.progress(self.per_cent)
        if self.deadline is not None and time.monotonic() > self.deadline:
            self.timed_out = True
            raise _TimeUp

    def least_removals(self, layouts: Sequence[int]) -> Series:
        return np.min([case.removals(layouts) for case in self.single.values()], axis=0)

    def scatter(self) -> None:
        problems = [(case, target) for case in self.cases for target in self.targets]
        with suppress(_TimeUp):
            for done, (case, target) in enumerate(problems):
                self.per_cent = 70 * done // len(problems)
                search = ScatterSearch(
                    len(self.places.all), self.places.cost, case.removals, target / 100, self.brief.seed
                )
                search.run()
                case.evaluated[target] = len(search.removal)
            for done, case in enumerate(self.cases):
                self.per_cent = 70 + 30 * done // len(self.cases)
                self.fill_curve(case)

    def fill_curve(self, case: _Case) -> None:
        """Try what is one change away from each layout on the curve, until the curve stands still."""
        bits, expanded, looked_at = [1 << bit for bit in range(len(self.places.all))], set[int](), set[int]()
        while len(looked_at) < _MOST_FOR_A_CURVE and (
            waiting := [x for x in case.curve(self.places) if x not in expanded]
        ):
            near: dict[int, None] = {}
            for layout in waiting:
                expanded.add(layout)
                near.update(dict.fromkeys(layout ^ bit for bit in bits))
                taken, free = [bit for bit in bits if layout & bit], [bit for bit in bits if not layout & bit]
                if len(taken) * len(free) <= _MOST_ON_A_CURVE:
                    near.update(dict.fromkeys(layout ^ out | bit for out in taken for bit in free))
                if len(near) > _MOST_FOR_A_CURVE:
                    break
            case.removals(list(near))
            looked_at.update(near)

    def exact(self) -> None:
        costs, found = every_cost(self.places), dict[str | None, Series]()
        for done, (pattern, evaluator) in enumerate(self.evaluators.items()):
            self.per_cent = 100 * done // len(self.evaluators)
            found[pattern] = every_removal(evaluator)
        shortest = min(map(len, found.values()))
        found[None] = np.min([removals[:shortest] for removals in found.values()], axis=0)
        for case in self.cases:
            if len(removals := found[case.pattern]):
                case.known.update({at: float(removals[at]) for at in front(costs[: len(removals)], removals)})
            if len(removals) == len(costs):
                case.evaluated = dict.fromkeys(self.targets, len(costs))

    def placed(self, layout: int, known: Mapping[int, float]) -> PlacedLayout:
        return PlacedLayout(
            cost=self.places.cost(layout), removal_pct=100 * known[layout], **dict(self.places.named(layout))
        )

    def result(self, case: _Case) -> PlacementCase:
        curve, answers = case.curve(self.places), []
        for target in self.targets:
            layout = next((one for one in curve if reaches(case.known[one], target / 100)), curve[-1])
            met = reaches(case.known[layout], target / 100)
            status: PlacementStatus = "optimal" if self.brief.method == "exact" else "best_found"
            answers.append(
                PlacementAnswer(
                    target_pct=target,
                    status="time_limit" if target not in case.evaluated else status if met else "unreached",
                    meets_target=met,
                    layout=self.placed(layout, case.known),
                    removal_pct_by_pattern={name: 100 * one.removals([layout])[0] for name, one in self.single.items()},
                    evaluated=case.evaluated.get(target, len(case.known)),
                )
            )
        shown = dict.fromkeys([*curve[:: len(curve) // _MOST_ON_A_CURVE + 1], curve[-1]])
        return PlacementCase(pattern=case.pattern, answers=answers, curve=[self.placed(x, case.known) for x in shown])


def place(
    model: StormModel, brief: PlacementBrief, progress: Callable[[int], None] = lambda per_cent: None
) -> PlacementOutcome:
    """Find the cheapest layouts. The brief must have passed `brief_findings`."""
    placement = _Placement(model, brief, progress)
    if brief.method == "exact":
        placement.exact()
    else:
        placement.scatter()
    placement.deadline = None
    late = warning("time_limit", "time_limit_s", _TIMED_OUT, seconds=brief.time_limit_s)
    return PlacementOutcome(
        pollutant=placement.pollutant.id,
        method=brief.method,
        seed=brief.seed,
        device_count=len(placement.places.all),
        assumptions=model.assumptions,
        cases=[placement.result(case) for case in placement.cases],
        findings=[late] if placement.timed_out else [],
    )
