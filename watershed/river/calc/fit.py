"""How a solution compares with observations, in the terms of the Nakdong study."""

import math
import statistics
from dataclasses import dataclass

from core.calc.findings import BadInput, error
from core.calc.reading import unknown_value
from core.calc.text import Text
from watershed.river.calc.model import MEASURED, RiverModel, RiverObservation
from watershed.river.calc.solve import Solution

_NONE = Text("The model has no observations. Enter some first.", "관측값이 없습니다. 먼저 관측값을 입력하세요.")


@dataclass(frozen=True)
class RiverFitPoint:
    station: str
    observed: float
    simulated: float
    relative_error_pct: float | None
    """None where 0 was observed."""


@dataclass(frozen=True)
class RiverFit:
    constituent: str
    points: list[RiverFitPoint]
    mean_relative_error_pct: float | None
    r: float | None
    """Pearson's. None with fewer than three points, or where either side does not vary."""
    slope: float | None
    """Of observed against simulated, through the origin."""


def observations_in(model: RiverModel, data_set: str | None, path: str = "data_set") -> list[RiverObservation]:
    """Without a name, the first set."""
    if not model.observations:
        raise BadInput(error("no_observations", path, _NONE))
    name = data_set or model.observations[0].data_set
    if name not in model.data_sets:
        raise BadInput(error("unknown_value", path, unknown_value(name, model.data_sets)))
    return [observation for observation in model.observations if observation.data_set == name]


def _varies(values: list[float]) -> bool:
    return not math.isclose(min(values), max(values), rel_tol=1e-9, abs_tol=1e-12)


def fit_of(constituent: str, pairs: list[tuple[str, float, float]]) -> RiverFit:
    """From each station's name, observed and simulated value."""
    points = [RiverFitPoint(name, o, s, abs(o - s) / o * 100 if o > 1e-12 else None) for name, o, s in pairs]
    observed, simulated = [point.observed for point in points], [point.simulated for point in points]
    errors = [point.relative_error_pct for point in points if point.relative_error_pct is not None]
    squares = math.fsum(value * value for value in simulated)
    correlated = len(points) > 2 and _varies(observed) and _varies(simulated)
    return RiverFit(
        constituent,
        points,
        statistics.fmean(errors) if errors else None,
        statistics.correlation(observed, simulated) if correlated else None,
        math.fsum(point.observed * point.simulated for point in points) / squares if squares else None,
    )


def fits(solution: Solution, observations: list[RiverObservation]) -> list[RiverFit]:
    found = []
    for name in MEASURED:
        seen = [one for one in observations if getattr(one, name) is not None]
        if pairs := [(one.station, getattr(one, name), solution.at(one.branch, one.element, name)) for one in seen]:
            found.append(fit_of(name, pairs))
    return found
