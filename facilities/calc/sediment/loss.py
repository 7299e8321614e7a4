"""Soil loss, by unit rate or RUSLE, and the share of it that leaves the site."""

from math import fsum, prod

from core.calc.references import KEI_2015
from core.calc.text import Text, Words, join
from core.calc.worksheet import given, worked
from facilities.calc.base import M2_PER_HA
from facilities.calc.sediment.rules import RUSLE_FACTORS
from facilities.calc.sediment.schema import COVERS, Plot, Sediment
from facilities.calc.sheet import Sheet

_CLAUSE = KEI_2015.at()
_LOSS = Text("Soil loss", "토양유실량")


def _name(plot: Plot, index: int) -> Words:
    return plot.name or Text("Plot {n}", "구역 {n}").format(n=index + 1)


def _unit_rate(plot: Plot, index: int, sheet: Sheet) -> float:
    table, rate = sheet.rules.tables["unit_rate"], plot.rate_m3_ha_year
    if rate is None:
        cover = plot.cover or ""
        label = join(": ", [table.label, COVERS[cover]])
        rate = sheet.add(given(label, "r", table.rows[cover]["rate"], table.unit, table.source))
    if plot.cover == "bare":
        sheet.check("bare_rate", rate, f"plots[{index}].rate_m3_ha_year", of=_name(plot, index))
    return rate


def _plot_loss(sediment: Sediment, index: int, unit: str, sheet: Sheet) -> float:
    plot = sediment.plots[index]
    if sediment.method == "rusle":
        factors = {"R": sediment.erosivity, **{symbol: getattr(plot, name) for symbol, name in RUSLE_FACTORS.items()}}
    else:
        factors = {"r": _unit_rate(plot, index, sheet), "γ": sediment.unit_weight_t_m3}
    inputs = {"A": plot.area_m2, **{symbol: value or 0.0 for symbol, value in factors.items()}}
    label, equation = join(": ", [_name(plot, index), _LOSS]), f"T{index + 1} = 10^-4 × {' × '.join(inputs)}"
    return sheet.add(worked(label, equation, prod(inputs.values()) / M2_PER_HA, unit, _CLAUSE, **inputs))


def sediment_yield(sediment: Sediment, sheet: Sheet) -> tuple[float, float]:
    """What leaves the site in the period, in tonnes and in m³."""
    per = "/year" if sediment.period == "year" else ""
    sheet.does_not_apply("bare_rate")
    losses = {f"T{index + 1}": _plot_loss(sediment, index, f"t{per}", sheet) for index in range(len(sediment.plots))}
    label = Text("Soil loss in all", "토양유실량 합계")
    loss_t = sheet.add(
        worked(label, f"T = {' + '.join(losses)}", fsum(losses.values()), f"t{per}", _CLAUSE, **losses), "soil_loss_t"
    )
    label = Text("Sediment that leaves the site", "토사유출량")
    if sediment.method == "rusle":
        ratio = sediment.delivery_ratio or 0.0
        step = worked(label, "Ts = T × DR", loss_t * ratio, f"t{per}", _CLAUSE, T=loss_t, DR=ratio)
    else:
        step = worked(label, "Ts = T", loss_t, f"t{per}", _CLAUSE, T=loss_t)
    yield_t, weight = sheet.add(step, "yield_t"), sediment.unit_weight_t_m3
    label = Text("Its volume", "토사유출 체적")
    return yield_t, sheet.add(
        worked(label, "Vs = Ts / γ", yield_t / weight, f"m³{per}", _CLAUSE, Ts=yield_t, γ=weight), "yield_m3"
    )
