"""Fitting chosen rates to observations, within bounds, and checking them on a second data set."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np

from core.calc.findings import BadInput, Finding, error, note, refuse_any, warning
from core.calc.reading import unknown_value
from core.calc.schema import Amount, Ask, Line, Positive, Schema
from core.calc.text import Text, Words, join
from watershed.river.calc.fit import RiverFit, fits, observations_in
from watershed.river.calc.model import MEASURED, RiverModel, RiverObservation
from watershed.river.calc.network import Array, Network, build
from watershed.river.calc.parameters import QUALKO_RATES, RATES
from watershed.river.calc.rules import read_draft
from watershed.river.calc.solve import Variation, simulate, solve, solve_network

MAX_RATES = 40
_STEPS = 60
_FAILED_MISS = 1e3

RATE_LABELS = {name: ask.label for name, ask in RATES.items()}
RateName: Any = Literal[tuple(RATES)]

_ON_STRETCH = Text("{rate} ({stretch})", "{rate}({stretch})")
_SAME_BOUNDARIES = Text(
    "The check used this model's flows, loads and temperature. If the second survey's differed, enter them in a "
    "second model and check with that.",
    "검증에 이 모델의 유량·부하·수온을 그대로 썼습니다. "
    "검증 시기의 조건이 다르면 별도의 모델에 입력해 그 모델로 검증하세요.",
)
_CHOOSE = Text("Choose from 1 to {most} rates.", "보정할 반응계수를 1~{most}개 고르세요.")
_BOUNDS = Text("The upper bound must be above the lower.", "상한은 하한보다 커야 합니다.")
_NO_REACH = Text(
    "The model has no such reach. Give a branch and a reach's number in it.",
    "그런 구간이 없습니다. 하천과 그 하천의 구간 번호를 입력하세요.",
)
_OVERLAP = Text("This rate is already chosen for that stretch.", "그 구간의 같은 반응계수를 이미 골랐습니다.")
_NOT_IN_QUAL2E = Text("QUAL2E has no such reaction.", "QUAL2E에 없는 반응입니다.")
_NO_LIGHT = Text(
    "Algal growth needs light. Fill that in under the settings.",
    "조류 성장에는 광 조건이 필요합니다. 설정에서 입력하세요.",
)
_SAME_SET = Text(
    "Check on another data set than the one that is fitted.", "검증에는 보정에 쓴 것과 다른 자료를 고르세요."
)
_EMPTY = Text("That data set has no measured value.", "그 자료 묶음에는 측정값이 없습니다.")
_CHECK_MODEL = Text("The model to check on: {message}", "검증할 모델: {message}")
_AT_BOUND = Text(
    "{label} ended on a bound. The observations want a value beyond it, or another cause.",
    "{label} 값이 범위의 끝에 닿았습니다. 범위 밖의 값이 필요하거나 다른 원인이 있습니다.",
)
_NO_EFFECT = Text(
    "{label} has no effect on what was observed, so its value says nothing.",
    "{label} 값은 관측 항목에 영향을 주지 않으므로 보정 결과에 의미가 없습니다.",
)
_UNDETERMINED = Text(
    "The observations cannot tell these rates apart: other values would fit as well. Fit fewer, or observe more.",
    "관측값만으로는 이 계수들을 구별할 수 없어 다른 값으로도 같은 결과가 나옵니다. 계수를 줄이거나 관측값을 늘리세요.",
)
_UNCHECKED = Text("The rates were not checked on a second data set.", "다른 자료로 검증하지 않았습니다.")
_STOPPED = Text(
    "The search stopped before it settled, so a better fit may exist.",
    "탐색이 수렴하기 전에 끝나 더 나은 값이 있을 수 있습니다.",
)


class FreeRate(Schema):
    rate: Annotated[RateName, Ask(Text("Rate", "반응계수"), choices=RATE_LABELS)]
    lower: Annotated[Amount, Ask(Text("Lower bound", "하한"))]
    upper: Annotated[Positive, Ask(Text("Upper bound", "상한"))]
    branch: Annotated[Line | None, Ask(Text("Branch", "하천"), help=Text("Empty: all.", "비우면 전체."))] = None
    reach: Annotated[int | None, Ask(Text("Reach", "구간 번호"), help=Text("Empty: all.", "비우면 전체."))] = None

    @property
    def label(self) -> Text:
        reach: Words = Text("reach {n}", "{n}구간").format(n=self.reach) if self.reach else ""
        stretch = join(" ", [self.branch or "", reach])
        return (
            _ON_STRETCH.format(rate=RATE_LABELS[self.rate], stretch=stretch) if stretch.en else RATE_LABELS[self.rate]
        )

    def reaches(self, model: RiverModel) -> list[tuple[int, int]]:
        """The indexes of branch and reach."""
        return [
            (at, index)
            for at, branch in enumerate(model.branches)
            for index in range(len(branch.reaches))
            if (self.branch or branch.name) == branch.name and self.reach in (None, index + 1)
        ]


class RiverCalibration(Schema):
    data_set: Annotated[Line | None, Ask(Text("Fit to the data set", "보정에 쓸 자료"))] = None
    check_study: Annotated[
        int | None,
        Ask(
            Text("Check with the model", "검증에 쓸 모델"),
            help=Text(
                "Another of your models, with that survey's flows and loads. Empty: this one.",
                "검증 시기의 유량과 부하를 입력한 다른 모델. 비우면 이 모델.",
            ),
        ),
    ] = None
    check_data_set: Annotated[Line | None, Ask(Text("Check on the data set", "검증에 쓸 자료"))] = None
    rates: Annotated[list[FreeRate], Ask(Text("Rates to fit", "보정할 반응계수"))]


@dataclass(frozen=True)
class Comparison:
    data_set: str
    before: list[RiverFit]
    after: list[RiverFit]


@dataclass(frozen=True)
class Calibrated:
    before: list[float | None]
    """None where the rate differed along the stretch, or came from a formula."""
    values: list[float]
    fitted: Comparison
    checked: Comparison | None
    solves: int
    findings: list[Finding]


def _rate_faults(model: RiverModel, chosen: Sequence[FreeRate]) -> Iterator[Finding]:
    taken: set[tuple[str, tuple[int, int]]] = set()
    for index, free in enumerate(chosen):
        path, stretch = f"rates[{index}]", {(free.rate, reach) for reach in free.reaches(model)}
        if free.upper <= free.lower:
            yield error("bad_bounds", f"{path}.upper", _BOUNDS)
        if free.branch and free.branch not in (names := [branch.name for branch in model.branches]):
            yield error("unknown_branch", f"{path}.branch", unknown_value(free.branch, names))
        elif not stretch or (free.reach and not free.branch and len(model.branches) > 1):
            yield error("unknown_reach", f"{path}.reach", _NO_REACH)
        if stretch & taken:
            yield error("given_twice", f"{path}.rate", _OVERLAP)
        if free.rate in QUALKO_RATES and model.kinetics == "qual2e":
            yield error("rate_not_used", f"{path}.rate", _NOT_IN_QUAL2E)
        if free.rate == "algal_growth" and not model.light:
            yield error("missing", f"{path}.rate", _NO_LIGHT)
        taken |= stretch


def check_calibration(model: RiverModel, asked: RiverCalibration, other: RiverModel | None) -> None:
    solve(model)
    findings = list(_rate_faults(model, asked.rates))
    if not 1 <= len(asked.rates) <= MAX_RATES:
        findings.append(error("bad_count", "rates", _CHOOSE, most=MAX_RATES))
    fitted = observations_in(model, asked.data_set)
    if not any(getattr(one, name) is not None for one in fitted for name in MEASURED):
        findings.append(error("no_observations", "data_set", _EMPTY))
    if (other or asked.check_data_set) and observations_in(
        other or model, asked.check_data_set, "check_data_set"
    ) == fitted:
        findings.append(error("same_data_set", "check_data_set", _SAME_SET))
    if other and not findings:
        try:
            solve(with_rates(other, asked.rates, [free.lower for free in asked.rates]))
        except BadInput as refusal:
            findings += [error(f.code, "check_study", _CHECK_MODEL, message=f.message) for f in refusal.findings[:1]]
    refuse_any(findings)


def with_rates(model: RiverModel, chosen: Sequence[FreeRate], values: Sequence[float]) -> RiverModel:
    """A rate for the whole river replaces the reaches' own."""
    refuse_any(_rate_faults(model, chosen))
    raw = model.as_json()
    for free, value in zip(chosen, values, strict=True):
        everywhere = not (free.branch or free.reach)
        if everywhere:
            raw.setdefault("rates", {})[free.rate] = value
        for at, index in free.reaches(model):
            reach = raw["branches"][at]["reaches"][index]
            # A reach's formula for reaeration would come before the model's rate.
            if everywhere and not (free.rate == "reaeration" and "reaeration" in reach):
                reach.get("rates", {}).pop(free.rate, None)
            else:
                reach.setdefault("rates", {})[free.rate] = value
    return read_draft(raw)


def _elements(network: Network, free: FreeRate) -> Any:
    branches = network.model.branches
    chosen = {id(branches[at].reaches[index]) for at, index in free.reaches(network.model)}
    return network.of_reaches([float(id(reach) in chosen) for reach in network.reaches]) > 0


class _Misses:
    """Simulated less observed, each over the mean of its constituent's observations, so that all weigh alike."""

    def __init__(self, network: Network, chosen: Sequence[FreeRate], observations: list[RiverObservation]) -> None:
        self.network, self.chosen, self.solves = network, chosen, 0
        self.stretches = [_elements(network, free) for free in chosen]
        self.seen = {}
        for name in MEASURED:
            if having := [one for one in observations if getattr(one, name) is not None]:
                places = [network.index(one.branch, one.element) for one in having]
                self.seen[name] = places, np.array([getattr(one, name) for one in having])

    def __call__(self, values: Array) -> Array:
        rates = dict(self.network.rates)
        for free, stretch, value in zip(self.chosen, self.stretches, values, strict=True):
            rates[free.rate] = np.where(stretch, value, rates[free.rate])
        runs = simulate(replace(self.network, rates=rates), Variation())
        self.solves += 1
        parts = [(runs.columns[name][0, at] - seen) / (seen.mean() or 1) for name, (at, seen) in self.seen.items()]
        return np.where(runs.sound[0], np.concatenate(parts), _FAILED_MISS)


def _doubts(chosen: Sequence[FreeRate], shares: Array, slopes: Array) -> Iterator[Finding]:
    effects = np.linalg.norm(slopes, axis=0)
    felt = effects > 1e-5
    for index, free in enumerate(chosen):
        if not felt[index]:
            yield warning("no_effect", f"rates[{index}]", _NO_EFFECT, label=free.label)
        elif not 1e-3 < shares[index] < 1 - 1e-3:
            yield warning("on_a_bound", f"rates[{index}]", _AT_BOUND, label=free.label)
    if felt.any() and np.linalg.matrix_rank(slopes[:, felt] / effects[felt], tol=1e-3) < felt.sum():
        yield warning("undetermined", "rates", _UNDETERMINED)


def calibrate(
    model: RiverModel,
    asked: RiverCalibration,
    other: RiverModel | None = None,
    progress: Callable[[int], None] = lambda _: None,
) -> Calibrated:
    """Bounded least squares, from the model's own rates and from the middle of the bounds. `other` is checked on."""
    from scipy.optimize import least_squares

    check_calibration(model, asked, other)
    network, chosen = build(model), asked.rates
    misses = _Misses(network, chosen, observations_in(model, asked.data_set))
    lower, width = np.array([[free.lower, free.upper - free.lower] for free in chosen]).T
    own = [network.rates[free.rate][stretch] for free, stretch in zip(chosen, misses.stretches, strict=True)]
    before = [float(rates[0]) if (rates == rates[0]).all() else None for rates in own]
    first = np.clip(np.nan_to_num((np.array([rates.mean() for rates in own]) - lower) / width, nan=0.25), 0.01, 0.99)
    starts, tries, nudges = (first, np.full_like(first, 0.5)), list[Any](), np.full_like(first, 1e-5)

    # The search runs from 1 to 2, so that its relative step for a slope is never near zero.
    def objective(point: Array) -> Array:
        share = min((misses.solves - began) / (_STEPS / 4 * (len(chosen) + 1)), 0.95)
        progress(int(100 * (len(tries) + share) / len(starts)))
        return misses(lower + (point - 1) * width)

    for start in starts:
        began = misses.solves
        tries.append(least_squares(objective, start + 1, bounds=(1, 2), diff_step=nudges, max_nfev=_STEPS, ftol=1e-6))
    best = min(tries, key=lambda found: round(found.cost, 9))
    fitted = lower + (best.x - 1) * width
    values = [
        min(max(float(f"{value:.6g}"), free.lower), free.upper) for free, value in zip(chosen, fitted, strict=True)
    ]

    def compared(subject: RiverModel, data_set: str | None) -> Comparison:
        seen, tuned = observations_in(subject, data_set), build(with_rates(subject, chosen, values))
        return Comparison(seen[0].data_set, fits(solve(subject), seen), fits(solve_network(tuned), seen))

    checked = compared(other or model, asked.check_data_set) if other or asked.check_data_set else None
    findings = list(_doubts(chosen, best.x - 1, np.asarray(best.jac)))
    findings += [] if best.success else [warning("search_stopped", "", _STOPPED)]
    findings += [] if checked else [warning("not_checked", "", _UNCHECKED)]
    findings += [note("same_boundaries", "check_study", _SAME_BOUNDARIES)] if checked and not other else []
    return Calibrated(before, values, compared(model, asked.data_set), checked, misses.solves, findings)
