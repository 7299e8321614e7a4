"""Flow, depth, velocity, dispersion and reaeration. Arrays have a row for each run and a column for each element."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from watershed.river.calc.coefficients import coefficients
from watershed.river.calc.network import Array, Network
from watershed.river.calc.rules import reaeration_of

GRAVITY_MS2 = 9.81
_TRICKLE_M3S = 1e-9


@dataclass(frozen=True)
class Hydraulics:
    flow_m3s: Array
    velocity_ms: Array
    depth_m: Array
    area_m2: Array
    dispersion_m2s: Array
    reaeration: Array
    """By the reaches' formulas, per day at 20 °C."""


def outflows(network: Network, entering_m3s: Array) -> Array:
    gain, flow = entering_m3s - network.withdrawn_m3s, np.empty_like(entering_m3s)
    for span in network.spans.values():
        flow[:, span] = gain[:, span].cumsum(axis=1)
        if (joins := network.mouths.get(span.stop - 1)) is not None:
            gain[:, joins] += np.maximum(flow[:, span.stop - 1], 0)
    return flow


def is_dry(flow_m3s: Array) -> NDArray[np.bool_]:
    return flow_m3s < _TRICKLE_M3S


def _trapezoid(flow: Array, width: Array, side: Array, slope: Array, roughness: Array) -> tuple[Array, Array]:
    """Area and mean depth at Manning's normal depth."""
    needed, wall = np.log(flow * roughness / np.sqrt(slope)), 2 * np.hypot(1, side)
    depth = np.ones_like(flow)
    # Newton's method on logarithms, in which the conveyance is nearly a straight line.
    for _ in range(50):
        area, perimeter, top = (width + side * depth) * depth, width + wall * depth, width + 2 * side * depth
        miss = (5 * np.log(area) - 2 * np.log(perimeter)) / 3 - needed
        if np.abs(miss).max() < 1e-13:
            break
        depth = depth * np.exp(-3 * miss / (depth * (5 * top / area - 2 * wall / perimeter)))
    return area, area / top


def hydraulics(network: Network, flow: Array) -> Hydraulics:
    reaches = network.reaches

    def given(name: str) -> Array:
        return network.of_reaches([getattr(reach, name) for reach in reaches])

    def power(name: str) -> Array:
        factor, exponent = ([(getattr(r, name) or (None, None))[at] for r in reaches] for at in (0, 1))
        return network.of_reaches(factor) * flow ** network.of_reaches(exponent)

    velocity, depth, roughness, slope = power("velocity"), power("depth"), given("manning_n"), given("slope")
    if (shaped := np.isnan(velocity[0])).any():
        width, side = (np.nan_to_num(given(name))[shaped] for name in ("bottom_width_m", "side_slope"))
        section, depth[:, shaped] = _trapezoid(flow[:, shaped], width, side, slope[shaped], roughness[shaped])
        velocity[:, shaped] = flow[:, shaped] / section
    area = flow / velocity

    dispersion = np.nan_to_num(given("dispersion_m2s")) + np.zeros_like(flow)
    for method in {reach.dispersion for reach in reaches if reach.dispersion}:
        factor = coefficients()["dispersion"][method]["value"]
        if method == "elder":
            value = factor * given("dispersion_constant") * roughness * velocity * depth ** (5 / 6)
        else:
            friction = np.where(np.isnan(slope), (roughness * velocity) ** 2 / depth ** (4 / 3), slope)
            value = factor * (velocity * area / depth) ** 2 / (depth * np.sqrt(GRAVITY_MS2 * depth * friction))
        dispersion = np.where(network.of_reaches([float(r.dispersion == method) for r in reaches]), value, dispersion)

    methods, reaeration = [reaeration_of(network.model, reach) for reach in reaches], np.zeros_like(flow)
    for name in set(methods) - {"given"}:
        law = coefficients()["reaeration"].get(name)
        value = (
            law["factor"] * velocity ** law["velocity"] / depth ** law["depth"] if law else power("reaeration_power")
        )
        reaeration = np.where(network.of_reaches([float(own == name) for own in methods]), value, reaeration)
    return Hydraulics(flow, velocity, depth, area, dispersion, reaeration)


def weir_drops(network: Network) -> Array:
    """At each element's upstream end, the part of a weir's deficit ratio that does not hang on temperature."""
    law, drops = coefficients()["weir"], np.zeros(network.size)
    for branch in network.model.branches:
        for weir in branch.weirs:
            fall = weir.height_m * (1 - law["per_m"] * weir.height_m)
            drops[network.index(branch.name, weir.element)] = (
                law["factor"] * weir.water_factor * weir.weir_factor * fall
            )
    return drops
