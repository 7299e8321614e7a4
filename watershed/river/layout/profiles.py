"""Plots along the river, and of simulated against observed."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.calc.numbers import figure, fixed
from core.calc.text import Text, Words, join, unit_text
from core.layout.blocks import Block, Column, Figure, Row, Table
from core.layout.plots import COLOURS, Axis, Series, plot
from core.layout.words import titled
from watershed.river.calc.fit import RiverFit
from watershed.river.calc.model import MEASURED, RiverModel, RiverObservation
from watershed.river.calc.network import Array
from watershed.river.calc.solve import Solution

MAIN = ("bod5", "do", "tn", "tp", "chla")
_MOST_POINTS = 600
_OTHERS = {
    "distance_km": (Text("Distance", "거리"), "km"),
    "travel_days": (Text("Travel time", "유하 시간"), "days"),
    "flow_m3s": (Text("Flow", "유량"), "m³/s"),
    "depth_m": (Text("Depth", "수심"), "m"),
    "velocity_ms": (Text("Velocity", "유속"), "m/s"),
    "dispersion_m2s": (Text("Dispersion", "분산계수"), "m²/s"),
    "reaeration": (Text("Reaeration", "재폭기 계수"), "1/day"),
    "do_saturation": (Text("DO at saturation", "포화 DO"), "mg/L"),
    "nox": (Text("Nitrite + nitrate", "아질산성+질산성 질소"), "mg/L"),
}
TITLES = {
    name: join(" ", [words, Text("({unit})", "({unit})").format(unit=unit_text(unit))]) if unit else words
    for name, (words, unit) in ({name: (ask.label, ask.unit) for name, ask in MEASURED.items()} | _OTHERS).items()
}
STATION = Text("Station", "측정 지점")
OBSERVED, SIMULATED, TARGET = Text("Observed", "관측값"), Text("Simulated", "모의값"), Text("Target", "목표수질")
_DISTANCE = Axis(Text("From the headwater (km)", "상류 경계로부터의 거리(km)"), from_zero=True)


def shown(value: float | None, digits: int = 4) -> str:
    return "–" if value is None else figure(value, digits)


def _to_places(value: float | None, places: int) -> str:
    return "–" if value is None else fixed(value, places)


def kept_points(*profiles: Array) -> list[int]:
    """Few enough to draw, with every stretch's highest and lowest among them."""
    size = len(profiles[0])
    if size <= _MOST_POINTS:
        return list(range(size))
    kept = {0, size - 1}
    for part in np.array_split(np.arange(size), _MOST_POINTS // 2):
        kept |= {int(part[pick(values[part])]) for values in profiles for pick in (np.argmin, np.argmax)}
    return sorted(kept)


def line(name: Words, model: RiverModel, values: Array, colour: str) -> Series:
    kept = kept_points(values)
    x = [(at + 1) * model.element_length_m / 1000 for at in kept]
    return Series(name, x, values[kept].tolist(), "line" if len(kept) > 1 else "points", colour=colour)


def profile(
    model: RiverModel, branch: str, column: str, lines: Sequence[Series], observations: Sequence[RiverObservation] = ()
) -> Figure:
    """With the branch's observations, and each target drawn over the stretch that ends at its point."""
    km, series, start = model.element_length_m / 1000, list(lines), 0
    for target in sorted((t for t in model.targets if t.branch == branch), key=lambda t: t.element):
        if limit := target.limits.get(column):
            name: Words = "" if any(one.name == TARGET for one in series) else TARGET
            series.append(Series(name, [start * km, target.element * km], [limit, limit], "dashed", colour=COLOURS[3]))
        start = target.element
    if seen := [one for one in observations if one.branch == branch and getattr(one, column, None) is not None]:
        x, y = [one.element * km for one in seen], [getattr(one, column) for one in seen]
        series.append(Series(titled(OBSERVED, seen[0].data_set), x, y, "points", colour=COLOURS[2]))
    title = titled(branch, TITLES[column])
    return Figure(title, plot(title, _DISTANCE, Axis(TITLES[column], from_zero=True), series))


def profiles(
    solutions: Mapping[Words, Solution], branch: str, columns: Sequence[str], seen: Sequence[RiverObservation]
) -> list[Block]:
    model = next(iter(solutions.values())).model
    return [
        profile(
            model,
            branch,
            column,
            [line(n, model, one.along(branch, column), COLOURS[at]) for at, (n, one) in enumerate(solutions.items())],
            seen,
        )
        for column in columns
    ]


def _by_constituent(sides: Mapping[Words, list[RiverFit]]) -> list[tuple[RiverFit, ...]]:
    return list(zip(*sides.values(), strict=True))


def fit_summary(title: Words, sides: Mapping[Words, list[RiverFit]]) -> Table:
    """Each side is a solution against the same observations."""
    measures = (Text("Mean relative error (%)", "평균 상대오차(%)"), "R", Text("Slope", "기울기"))
    columns = [Column(Text("Constituent", "수질 항목"), share=1), Column(Text("Points", "자료 수"), numeric=True)]
    columns += [Column(measure, numeric=True, group=side) for side in sides for measure in measures]
    rows = []
    for fits in _by_constituent(sides):
        measured = [pair for fit in fits for pair in ((fit.mean_relative_error_pct, 1), (fit.r, 2), (fit.slope, 3))]
        figures = [_to_places(*pair) for pair in measured]
        rows.append(Row([MEASURED[fits[0].constituent].label, str(len(fits[0].points)), *figures]))
    note = Text(
        "Relative error is |observed − simulated| / observed. The slope is that of observed against simulated, through "
        "the origin. R needs three points, and says little with so few.",
        "상대오차는 |관측값 − 모의값| / 관측값이고, 기울기는 모의값에 대한 관측값의 원점 통과 회귀 기울기입니다. "
        "R은 자료가 셋 이상일 때 구하며 자료가 적으면 의미가 작습니다.",
    )
    return Table(title, columns, rows, note)


def fit_by_station(sides: Mapping[Words, list[RiverFit]]) -> Table:
    columns = [Column(Text("Constituent", "수질 항목")), Column(STATION, share=1), Column(OBSERVED, numeric=True)]
    measures = (SIMULATED, Text("Relative error (%)", "상대오차(%)"))
    columns += [Column(measure, numeric=True, group=side) for side in sides for measure in measures]
    rows = []
    for fits in _by_constituent(sides):
        for points in zip(*(fit.points for fit in fits), strict=True):
            figures = [text for p in points for text in (shown(p.simulated), _to_places(p.relative_error_pct, 1))]
            rows.append(Row([TITLES[fits[0].constituent], points[0].station, shown(points[0].observed), *figures]))
    return Table(Text("By station", "지점별 상대오차"), columns, rows)


def one_to_one(sides: Mapping[Words, list[RiverFit]]) -> list[Block]:
    figures: list[Block] = []
    for fits in _by_constituent(sides):
        top = 1.1 * max(value for fit in fits for p in fit.points for value in (p.observed, p.simulated)) or 1
        series = [
            Series(side, [p.simulated for p in fit.points], [p.observed for p in fit.points], "points")
            for side, fit in zip(sides, fits, strict=True)
        ]
        series.append(Series("1:1", [0, top], [0, top], "dashed", colour=COLOURS[5]))
        title = titled(TITLES[fits[0].constituent], Text("1:1 plot", "1:1 그래프"))
        figures.append(Figure(title, plot(title, Axis(SIMULATED), Axis(OBSERVED), series)))
    return figures
