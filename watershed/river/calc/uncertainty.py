"""Monte Carlo bands: the model run many times, with seeded random factors on its inputs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from core.calc.findings import BadInput, Finding, error, refuse_any, warning
from core.calc.schema import Ask, Schema
from core.calc.text import Text
from watershed.river.calc.model import RiverModel
from watershed.river.calc.network import Array
from watershed.river.calc.parameters import RATES
from watershed.river.calc.solve import Solution, Variation, simulate, solve

BANDED = ("do", "bod5", "tn", "tp", "chla")
PERCENTILES = (5, 50, 95)
MAX_ELEMENT_RUNS = 4_000_000
_BATCH_ELEMENTS = 2_600  # runs are solved side by side, about this many elements at once

_SIDES = {"headwater": Text("Headwaters", "상류 경계"), "inflow": Text("Inflows", "유입")}
_PARTS = {
    "flow": Text("flow", "유량"),
    "cbod": Text("CBOD", "CBOD"),
    "nitrogen": Text("nitrogen", "질소"),
    "phosphorus": Text("phosphorus", "인"),
    "chla": Text("Chl-a", "Chl-a"),
}
INPUTS = {
    f"{side}_{part}": Text("{side}: {part}", "{side} {part}").format(side=side_name, part=part_name)
    for side, side_name in _SIDES.items()
    for part, part_name in _PARTS.items()
} | {name: ask.label for name, ask in RATES.items()}
InputName: Any = Literal[tuple(INPUTS)]
DISTRIBUTIONS = {
    "lognormal": Text("Lognormal", "로그정규분포"),
    "normal": Text("Normal", "정규분포"),
    "uniform": Text("Uniform", "균등분포"),
}

_CHOOSE = Text("Choose at least one input to vary.", "변동시킬 입력을 하나 이상 고르세요.")
_TWICE = Text("This input is already chosen.", "이미 고른 입력입니다.")
_TOO_WIDE = Text(
    "Above {most}%, this distribution would give negative values. Choose the lognormal.",
    "이 분포는 {most}%를 넘으면 음수가 나옵니다. 로그정규분포를 고르세요.",
)
_WIDEST_PCT = {"normal": 33, "uniform": 57, "lognormal": 200}
_TOO_MANY = Text(
    "Runs times elements is over the limit of {limit:,}. This model allows {most:,} runs.",
    "실행 횟수와 요소 수의 곱이 한도인 {limit:,}을 넘습니다. 이 모델은 {most:,}회까지 실행할 수 있습니다.",
)
_LEFT_OUT = Text(
    "{failed:,} of {runs:,} runs went dry or did not converge. They are left out, so the bands are too narrow.",
    "{runs:,}회 중 {failed:,}회는 물이 마르거나 수렴하지 않아 제외했습니다. 실제 범위는 더 넓습니다.",
)
_MOSTLY_FAILED = Text(
    "Most runs went dry or did not converge, so there are no bands. Vary the inputs less.",
    "대부분의 실행에서 물이 마르거나 수렴하지 않아 결과가 없습니다. 변동 폭을 줄이세요.",
)
_ZERO = Text(
    "{label} is 0 in this model, so varying it changes nothing.",
    "이 모델의 {label} 값은 0이므로 변동시켜도 영향이 없습니다.",
)
_ANOXIC = Text("DO fell below zero in {count:,} runs.", "{count:,}회에서 DO가 음수가 되었습니다.")


class UncertainInput(Schema):
    input: Annotated[InputName, Ask(Text("Input", "입력"), choices=INPUTS)]
    variation_pct: Annotated[float, Field(gt=0, le=200), Ask(Text("Coefficient of variation", "변동계수"), "%")]
    distribution: Annotated[
        Literal["lognormal", "normal", "uniform"],
        Ask(
            Text("Distribution", "분포"), help=Text("Empty: lognormal.", "비우면 로그정규분포."), choices=DISTRIBUTIONS
        ),
    ] = "lognormal"


class RiverUncertainty(Schema):
    runs: Annotated[int, Field(ge=20, le=20_000), Ask(Text("Runs", "실행 횟수"))] = 1000
    seed: Annotated[
        int,
        Field(ge=0, le=10**9),
        Ask(
            Text("Seed", "난수 시드"),
            help=Text("The same seed gives the same bands.", "시드가 같으면 결과도 같습니다."),
        ),
    ] = 1
    inputs: Annotated[list[UncertainInput], Ask(Text("Uncertain inputs", "불확실한 입력"))]


@dataclass(frozen=True)
class TargetOdds:
    basin: str
    constituent: str
    target_mg_l: float
    percentiles_mg_l: list[float]
    exceeded_pct: float


@dataclass(frozen=True)
class Bands:
    runs: int
    """Those that gave a result."""
    branches: dict[str, dict[str, list[list[float]]]]
    """By branch and constituent: a profile for each of PERCENTILES."""
    targets: list[TargetOdds]
    findings: list[Finding]


def check_uncertainty(model: RiverModel, asked: RiverUncertainty) -> Solution:
    solution = solve(model)
    findings = [] if asked.inputs else [error("missing", "inputs", _CHOOSE)]
    if asked.runs > (most := MAX_ELEMENT_RUNS // solution.network.size):
        findings.append(error("limit_exceeded", "runs", _TOO_MANY, limit=MAX_ELEMENT_RUNS, most=most))
    names = [one.input for one in asked.inputs]
    for index, one in enumerate(asked.inputs):
        if names.index(one.input) < index:
            findings.append(error("given_twice", f"inputs[{index}].input", _TWICE))
        if one.variation_pct > (widest := _WIDEST_PCT[one.distribution]):
            findings.append(error("too_large", f"inputs[{index}].variation_pct", _TOO_WIDE, most=widest))
    refuse_any(findings)
    return solution


def factors(one: UncertainInput, runs: int, seed: int) -> Array:
    """With a mean of 1. Each input has a stream of its own, so that the order of the rows changes nothing."""
    random, spread = np.random.default_rng([seed, *one.input.encode()]), one.variation_pct / 100
    if one.distribution == "uniform":
        return 1 + spread * np.sqrt(3) * random.uniform(-1, 1, runs)
    if one.distribution == "normal":
        return np.maximum(random.normal(1, spread, runs), 0)
    variance = np.log1p(spread**2)
    return random.lognormal(-variance / 2, np.sqrt(variance), runs)


def monte_carlo(model: RiverModel, asked: RiverUncertainty, progress: Callable[[int], None] = lambda _: None) -> Bands:
    network = check_uncertainty(model, asked).network
    drawn = {one.input: factors(one, asked.runs, asked.seed) for one in asked.inputs}
    batch, kept = max(_BATCH_ELEMENTS // network.size, 1), 0
    values = np.empty((len(BANDED), asked.runs, network.size))
    for first in range(0, asked.runs, batch):
        progress(100 * first // asked.runs)
        count = min(batch, asked.runs - first)
        runs = simulate(
            network, Variation(count, {name: draws[first : first + count] for name, draws in drawn.items()})
        )
        sound = int(runs.sound.sum())
        values[:, kept : kept + sound] = [runs.columns[name][runs.sound] for name in BANDED]
        kept += sound
    if kept < asked.runs / 2:
        raise BadInput(error("runs_failed", "", _MOSTLY_FAILED))
    found = dict(zip(BANDED, values[:, :kept], strict=True))
    bands = {name: np.percentile(runs_of, PERCENTILES, axis=0) for name, runs_of in found.items()}

    findings, odds = [], []
    for index, one in enumerate(asked.inputs):
        if one.input in RATES and not network.rates[one.input].any():
            findings.append(warning("no_effect", f"inputs[{index}]", _ZERO, label=INPUTS[one.input]))
    if kept < asked.runs:
        findings.append(warning("runs_failed", "", _LEFT_OUT, failed=asked.runs - kept, runs=asked.runs))
    if anoxic := int((found["do"].min(axis=1) < 0).sum()):
        findings.append(warning("negative_do", "", _ANOXIC, count=anoxic))
    for target in model.targets:
        at = network.index(target.branch, target.element)
        for name, limit in target.limits.items():
            exceeded_pct = 100 * float((found[name][:, at] > limit).mean())
            odds.append(TargetOdds(target.basin, name, limit, bands[name][:, at].tolist(), exceeded_pct))
    profiles = {
        branch.name: {name: band[:, network.spans[branch.name]].tolist() for name, band in bands.items()}
        for branch in model.branches
    }
    return Bands(kept, profiles, odds, findings)
