"""What a calibration or a Monte Carlo run found."""

import numpy as np

from core.calc.numbers import figure, fixed
from core.calc.text import Text, Words, unit_text
from core.layout.blocks import Block, Column, Facts, Row, Table
from core.layout.plots import COLOURS, Series
from core.layout.words import titled
from core.layout.working import UNIT
from watershed.river.calc.calibration import Calibrated, Comparison, RiverCalibration
from watershed.river.calc.fit import RiverFit
from watershed.river.calc.model import MEASURED, RiverModel
from watershed.river.calc.parameters import RATES
from watershed.river.calc.uncertainty import DISTRIBUTIONS, INPUTS, PERCENTILES, Bands, RiverUncertainty
from watershed.river.layout import profiles
from watershed.river.layout.results import BASIN, POLLUTANT, TARGET_MG_L

_BEFORE, _AFTER = Text("Before", "보정 전"), Text("After", "보정 후")


def sides(comparison: Comparison) -> dict[Words, list[RiverFit]]:
    return {_BEFORE: comparison.before, _AFTER: comparison.after}


def calibration_tables(asked: RiverCalibration, found: Calibrated, other: RiverModel | None) -> list[Block]:
    columns = [Column(Text("Rate", "반응계수"), share=1), Column(UNIT), Column(Text("Bounds", "범위"), numeric=True)]
    columns += [Column(_BEFORE, numeric=True), Column(_AFTER, numeric=True)]
    rows = []
    for free, before, value in zip(asked.rates, found.before, found.values, strict=True):
        bounds, unit = f"{figure(free.lower)} ~ {figure(free.upper)}", unit_text(RATES[free.rate].unit)
        rows.append(Row([free.label, unit, bounds, profiles.shown(before), profiles.shown(value)]))
    blocks: list[Block] = [Table(Text("Fitted rates", "보정한 반응계수"), columns, rows)]
    blocks.append(profiles.fit_summary(titled(Text("Fitted to", "보정:"), found.fitted.data_set), sides(found.fitted)))
    if found.checked:
        title = titled(Text("Checked on", "검증:"), found.checked.data_set + (f" ({other.name})" if other else ""))
        blocks.append(profiles.fit_summary(title, sides(found.checked)))
    return blocks


def bands_tables(asked: RiverUncertainty, found: Bands) -> list[Block]:
    runs = f"{found.runs:,} / {asked.runs:,}"
    blocks: list[Block] = [
        Facts([(Text("Runs used", "사용한 실행"), runs), (Text("Seed", "난수 시드"), str(asked.seed))])
    ]
    if found.targets:
        columns = [Column(BASIN, share=1), Column(POLLUTANT), Column(TARGET_MG_L, numeric=True)]
        columns += [Column(f"{p}%", True, Text("Percentile (mg/L)", "백분위수(mg/L)")) for p in PERCENTILES]
        columns.append(Column(Text("Runs over the target (%)", "목표 초과 비율(%)"), numeric=True))
        rows = []
        for odds in found.targets:
            figures = [*map(profiles.shown, (odds.target_mg_l, *odds.percentiles_mg_l)), fixed(odds.exceeded_pct, 1)]
            rows.append(Row([odds.basin, MEASURED[odds.constituent].label, *figures]))
        blocks.append(Table(Text("At the target points", "목표 지점의 수질"), columns, rows))
    columns = [Column(Text("Input", "입력"), share=1), Column(Text("Distribution", "분포"))]
    columns.append(Column(Text("Coefficient of variation (%)", "변동계수(%)"), numeric=True))
    rows = [
        Row([INPUTS[one.input], DISTRIBUTIONS[one.distribution], figure(one.variation_pct)]) for one in asked.inputs
    ]
    note = Text(
        "Each is one factor on the whole river, drawn apart from the others. The bands show only these uncertainties.",
        "입력마다 하천 전체에 같은 배율을 곱하며 서로 독립입니다. 범위에는 이 입력의 불확실성만 반영됩니다.",
    )
    return [*blocks, Table(Text("What was varied", "변동시킨 입력"), columns, rows, note)]


def band_plots(model: RiverModel, found: Bands, branch: str) -> list[Block]:
    figures: list[Block] = []
    for name in profiles.MAIN:
        low, middle, high = np.array(found.branches[branch][name])
        if high.any():
            kept = profiles.kept_points(low, high)
            x = [(at + 1) * model.element_length_m / 1000 for at in kept]
            span = f"{PERCENTILES[0]}~{PERCENTILES[-1]}%"
            band = Series(span, x, low[kept].tolist(), "band", high[kept].tolist(), COLOURS[0])
            median = profiles.line(Text("Median", "중앙값"), model, middle, COLOURS[0])
            figures.append(profiles.profile(model, branch, name, [band, median]))
    return figures
