"""Solving a network: once, or many varied runs of it side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.calc.findings import BadInput, Finding, by_severity, error, warning
from core.calc.numbers import figure
from core.calc.text import Language, Text
from watershed.river.calc import heat
from watershed.river.calc.coefficients import coefficients, filled
from watershed.river.calc.hydraulics import Hydraulics, hydraulics, is_dry, outflows, weir_drops
from watershed.river.calc.kinetics import Reactions
from watershed.river.calc.laboratory import CARRIED, PASSIVE, REACTING, constants_of
from watershed.river.calc.model import RiverModel
from watershed.river.calc.network import DAY_S, Array, Network, build, do_saturation
from watershed.river.calc.rules import element_name
from watershed.river.calc.steady import settle
from watershed.river.calc.transport import Transport

GROUPS = {
    "cbod": "cbod",
    "chla": "chla",
    **dict.fromkeys(("organic_n", "ammonia", "nitrite", "nitrate"), "nitrogen"),
    **dict.fromkeys(("organic_p", "dissolved_p"), "phosphorus"),
}
"""The constituents that a factor on a boundary's quality scales together."""

_DRY = Text(
    "{place} runs dry: its outflow would be {flow} m³/s. Withdraw less, or check the flows above it.",
    "{place}에서 물이 마릅니다(유출량 {flow} m³/s). 취수량을 줄이거나 상류의 유량을 확인하세요.",
)
_UNSETTLED = Text(
    "The model did not converge in {most} iterations, so there is no result. Check the algal rates, the light and the "
    "hydraulics, or allow more iterations.",
    "{most}회 반복해도 수렴하지 않아 결과가 없습니다. 조류 반응계수와 광 조건, 수리계수를 확인하거나 "
    "최대 반복 횟수를 늘리세요.",
)
_NEGATIVE_DO = Text(
    "DO falls below zero, to {least} mg/L at {place}. The river would turn anoxic, which these equations do not "
    "describe, so do not rely on the figures from there down.",
    "DO가 음수입니다({place}에서 최저 {least} mg/L). 무산소 상태는 이 반응식으로 모의할 수 없으므로 "
    "그 하류의 값은 신뢰할 수 없습니다.",
)
_FROZEN = Text(
    "The heat balance gives {least} °C at {place}. Ice is not modelled, so 0 °C is used.",
    "열수지로 구한 수온이 {place}에서 {least} °C입니다. 결빙은 모의하지 않으므로 0 °C로 계산했습니다.",
)


@dataclass(frozen=True)
class Variation:
    runs: int = 1
    factors: Mapping[str, Array] = field(default_factory=dict)
    """One for each run: on a rate, or on `headwater_` or `inflow_` and then `flow` or one of GROUPS."""
    added: Mapping[str, Array] = field(default_factory=dict)
    """By constituent: g/s that enter each element without water."""

    def factor(self, name: str) -> Array:
        return self.factors[name][:, None] if name in self.factors else np.ones((self.runs, 1))


@dataclass(frozen=True)
class Runs:
    columns: dict[str, Array]
    """A row for each run. Only those that are `sound` mean anything."""
    sound: NDArray[np.bool_]


def _entering(network: Network, variation: Variation) -> tuple[Array, dict[str, Array]]:
    flow = np.zeros((variation.runs, network.size))
    loads = {name: flow + variation.added.get(name, 0.0) for name in network.inflow.loads}
    for side, supply in (("headwater", network.headwater), ("inflow", network.inflow)):
        scale = variation.factor(f"{side}_flow")
        flow += scale * supply.flow_m3s
        for name, load in supply.loads.items():
            loads[name] += scale * variation.factor(f"{side}_{GROUPS.get(name)}") * load
    return flow, loads


def _transport(network: Network, water: Hydraulics, drops: Array) -> Transport:
    length_m = network.model.element_length_m
    passes_on = np.ones(network.size)
    passes_on[[span.stop - 1 for span in network.spans.values()]] = 0
    # Nothing disperses up over a weir.
    exchange = water.dispersion_m2s * water.area_m2 / length_m * passes_on * (np.roll(drops, -1) == 0)
    return Transport(
        from_above=np.roll(water.flow_m3s * passes_on + exchange, 1, axis=1),
        leaving=water.flow_m3s + network.withdrawn_m3s + exchange + np.roll(exchange, 1, axis=1),
        from_below=exchange,
        volume=water.area_m2 * length_m / DAY_S,
    )


def _simulate(network: Network, variation: Variation) -> Runs:
    model, thetas, constants = network.model, filled(network.model.thetas), constants_of(network.model)
    entering, loads = _entering(network, variation)
    flow = outflows(network, entering)
    sound = np.asarray(~is_dry(flow).any(axis=1))
    flow[~sound] = 1  # so that a dry run does not spoil its neighbours in the system
    water, drops = hydraulics(network, flow), weir_drops(network)
    whole = _transport(network, water, drops)
    at_20 = {**network.rates}
    at_20["reaeration"] = np.where(np.isnan(at_20["reaeration"]), water.reaeration, at_20["reaeration"])
    held_c = network.of_reaches([reach.temperature_c for reach in network.reaches])
    found = {name: np.empty_like(flow) for name in (*CARRIED, "temperature_c", "do_saturation", "reaeration")}

    for level in network.levels:
        transport, depth = whole.part(slice(None), level), water.depth_m[:, level]
        own = {name: load[:, level] for name, load in loads.items()}
        if model.weather:
            balanced_c = heat.temperatures(model.weather, transport, own["temperature_c"], depth, held_c[level])
        else:
            balanced_c = np.nan_to_num(held_c[level], nan=model.temperature_c) + np.zeros_like(depth)
        water_c = np.maximum(balanced_c, 0)
        rates = {n: k[..., level] * variation.factor(n) * thetas[n] ** (water_c - 20) for n, k in at_20.items()}
        saturation = do_saturation(water_c)
        deficit_left = 1 / (1 + drops[level] * (1 + coefficients()["weir"]["per_c"] * water_c))
        own["do"] = own["do"] + transport.from_above * saturation * (1 - deficit_left)
        transports = dict.fromkeys(REACTING, transport)
        transports["do"] = replace(transport, from_above=transport.from_above * deficit_left)

        state, steady = settle(transports, own, Reactions(model, constants, rates, depth, saturation))
        sound &= steady
        losses = {"coliform": rates["coliform_decay"], "free": rates["free_decay"] + rates["free_settling"]}
        state |= {name: transport.solve(own[name], 0, losses.get(name, 0.0)) for name in PASSIVE}
        state |= {"temperature_c": balanced_c, "do_saturation": saturation, "reaeration": rates["reaeration"]}
        for name, values in state.items():
            found[name][:, level] = values
        if mouths := [mouth for mouth in network.mouths if level.start <= mouth < level.stop]:
            joins = [network.mouths[mouth] for mouth in mouths]
            for name, load in loads.items():
                np.add.at(load.T, joins, (flow[:, mouths] * found[name][:, mouths]).T)

    columns = {"flow_m3s": flow, "depth_m": water.depth_m, "velocity_ms": water.velocity_ms}
    columns |= {"dispersion_m2s": water.dispersion_m2s, **found, "nox": found["nitrite"] + found["nitrate"]}
    columns |= {name: network.laboratory.total(name, found) for name in ("bod5", "tn", "tp")}
    sound &= np.isfinite(sum(columns.values())).all(axis=1)
    return Runs(columns, sound)


def simulate(network: Network, variation: Variation) -> Runs:
    # What overflows is caught as a run that is not sound.
    with np.errstate(all="ignore"):
        return _simulate(network, variation)


@dataclass(frozen=True)
class Solution:
    network: Network
    columns: dict[str, Array]
    findings: list[Finding]

    @property
    def model(self) -> RiverModel:
        return self.network.model

    def along(self, branch: str, column: str) -> Array:
        return self.columns[column][self.network.spans[branch]]

    def at(self, branch: str, element: int, column: str) -> float:
        return float(self.columns[column][self.network.index(branch, element)])

    def as_json(self, language: Language) -> dict[str, Any]:
        names = [branch.name for branch in self.model.branches]
        return {
            "branches": {name: {key: self.along(name, key).tolist() for key in self.columns} for name in names},
            "findings": [finding.as_json(language) for finding in self.findings],
        }


def _dry_reaches(network: Network) -> list[Finding]:
    flow = outflows(network, (network.headwater.flow_m3s + network.inflow.flow_m3s)[None])[0]
    findings = []
    for at, branch in enumerate(network.model.branches):
        own = flow[network.spans[branch.name]]
        if (dry := np.flatnonzero(is_dry(own))).size:
            element = int(dry[0]) + 1
            taking = [f"withdrawals[{n}]" for n, taken in enumerate(branch.withdrawals) if taken.element == element]
            message = _DRY.format(place=element_name(branch.name, element), flow=figure(round(own[dry[0]], 6)))
            findings.append(error("dry_reach", f"branches[{at}].{(taking or ['headwater'])[0]}.flow_m3s", message))
    return findings


def solve_network(network: Network, added: Mapping[str, Array] | None = None) -> Solution:
    """Raises BadInput where there is no result to give."""
    if dry := _dry_reaches(network):
        raise BadInput(*dry, *network.findings)
    runs, model = simulate(network, Variation(added=added or {})), network.model
    if not runs.sound[0]:
        raise BadInput(error("not_converged", "", _UNSETTLED, most=model.max_iterations), *network.findings)
    columns, findings = {name: values[0] for name, values in runs.columns.items()}, list(network.findings)
    for name, code, message in (("do", "negative_do", _NEGATIVE_DO), ("temperature_c", "frozen", _FROZEN)):
        if (least := columns[name].min()) < -1e-9:
            place = element_name(*network.place(int(columns[name].argmin())))
            findings.append(warning(code, "", message, least=figure(least, 3), place=place))
    columns["temperature_c"] = np.maximum(columns["temperature_c"], 0)
    spans, length_m = network.spans.values(), model.element_length_m
    distance_km = np.concatenate([np.arange(1, span.stop - span.start + 1) for span in spans]) * length_m / 1000
    travel_days = np.concatenate([(length_m / DAY_S / columns["velocity_ms"][span]).cumsum() for span in spans])
    return Solution(network, {"distance_km": distance_km, "travel_days": travel_days, **columns}, by_severity(findings))


def solve(model: RiverModel) -> Solution:
    return solve_network(build(model))
