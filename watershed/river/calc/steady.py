"""Finding the steady state of the reacting constituents.

Damped sweeps of one banded solve for each constituent settle an ordinary river. Where algae exhaust a nutrient or the
oxygen runs out, the sweeps swing; all constituents are then stepped through time together, in ever longer steps.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from watershed.river.calc.kinetics import Reactions
from watershed.river.calc.laboratory import REACTING
from watershed.river.calc.network import Array
from watershed.river.calc.transport import Transport

TOLERANCE = 1e-9
_FULL_SWEEPS, _MOST_SWEEPS, _DAMPING = 25, 50, 0.7
_SMALL = {name: 1.0 if name == "do" else 1e-4 for name in REACTING}
"""Below these, a change is held against them and not against the concentration."""
_HOPELESS = 0.05  # a change so large after the full sweeps will not die down in the rest
_RUNAWAY = 1e30
_FIRST_STEP_DAYS, _ENDLESS_DAYS = 0.25, 1e4
_MANY_ELEMENTS, _COARSE_DAYS = 500, 1.0

State = dict[str, Array]
Transports = Mapping[str, Transport]


def _mixed(transports: Transports, loads: State) -> State:
    return {name: transports[name].solve(loads[name]) for name in REACTING}


def _sweep(transports: Transports, loads: State, reactions: Reactions, state: State, weight: float) -> Array:
    """Updates `state`, and gives each run's largest relative change."""
    change = np.zeros_like(state["do"])
    for name, source, loss in reactions.terms(state):
        solved = np.minimum(transports[name].solve(loads[name], source, loss), _RUNAWAY)
        step = solved - state[name]
        np.maximum(change, np.abs(step) / (np.abs(solved) + _SMALL[name]), out=change)
        state[name] = solved if weight == 1 else state[name] + weight * step
    return np.asarray(change.max(axis=1))


def _net_reactions(reactions: Reactions, values: Array) -> Array:
    state = dict(zip(REACTING, values[:, None], strict=True))
    return np.array([(source - loss * state[name])[0] for name, source, loss in reactions.terms(state)])


def _implicit_step(transports: Transports, loads: State, reactions: Reactions, values: Array, days: Array) -> Array:
    """One linearised backward Euler step. Unknowns go element by element, so that the matrix is banded."""
    from scipy.linalg.lapack import dgbsv

    count, size = values.shape
    net, volume = _net_reactions(reactions, values), transports["do"].volume[0]
    bands, residual, middle = np.zeros((size, count, 3 * count + 1)), np.empty((size, count)), 2 * count
    for at, name in enumerate(REACTING):
        transport, nudged = transports[name], values.copy()
        nudged[at] += (nudge := 1e-6 * (np.abs(values[at]) + _SMALL[name] / 10))
        slopes = (_net_reactions(reactions, nudged) - net) / nudge
        bands[:, at, middle - at : middle - at + count] = -(volume * slopes).T
        bands[:, at, middle] += transport.leaving[0] + volume / days
        bands[:-1, at, middle + count] = -transport.from_above[0, 1:]
        bands[1:, at, middle - count] = -transport.from_below[0, :-1]
        residual[:, at] = (loads[name] - transport.carried_off(values[at][None]))[0] + volume * net[at]
    *_, step, singular = dgbsv(count, count, bands.reshape(size * count, -1).T, residual.ravel(), overwrite_ab=True)
    return np.full(values.shape, np.nan) if singular else np.asarray(step, float).reshape(size, count).T


def _coarse_guess(transports: Transports, loads: State, reactions: Reactions, most_steps: int) -> State | None:
    """Many short elements start from the steady state of fewer and longer ones, which saves most of their steps."""
    transport = transports["do"]
    size, held_days = transport.volume.size, float((transport.volume / transport.leaving).mean())
    if size < _MANY_ELEMENTS or (every := min(int(_COARSE_DAYS / held_days), 10)) < 3:
        return None
    merged = {name: transports[name].merged(every) for name in REACTING}
    summed = {name: np.add.reduceat(loads[name], np.arange(0, size, every), axis=1) for name in REACTING}
    found = _march(merged, summed, reactions.part(slice(None), slice(None, None, every)), most_steps)
    return found and {name: np.repeat(values, every, axis=1)[:, :size] for name, values in found.items()}


def _march(transports: Transports, loads: State, reactions: Reactions, most_steps: int) -> State | None:
    """For one run. Each element has a time step of its own, which grows while its steps are gentle."""
    guess = _coarse_guess(transports, loads, reactions, most_steps)
    values = np.concatenate(list((guess or _mixed(transports, loads)).values()))
    small = np.array([[_SMALL[name]] for name in REACTING])
    days = np.full(values.shape[1], _ENDLESS_DAYS if guess else _FIRST_STEP_DAYS)
    for _ in range(most_steps):
        step = _implicit_step(transports, loads, reactions, values, days)
        if not np.isfinite(step).all() or values.max() > _RUNAWAY:
            return None
        change = np.abs(step) / (np.abs(values) + small)
        roughness = (np.abs(step) / (np.abs(values) + 100 * small)).max(axis=0)
        # DO, the last, may go negative; the others may only shrink.
        values[:-1] = np.maximum(values[:-1] + step[:-1], values[:-1] / 10)
        values[-1] += np.clip(step[-1], -1 - np.abs(values[-1]) / 2, 1 + np.abs(values[-1]) / 2)
        if change.max() < TOLERANCE and days.min() >= _ENDLESS_DAYS:
            return dict(zip(REACTING, values[:, None], strict=True))
        days = np.clip(days * np.clip(0.6 / (roughness + 1e-9), 0.5, 8), _FIRST_STEP_DAYS / 10, _ENDLESS_DAYS)
    return None


def settle(transports: Transports, loads: State, reactions: Reactions) -> tuple[State, NDArray[np.bool_]]:
    """The concentrations, and for each run whether they are steady."""
    most, state = reactions.model.max_iterations, _mixed(transports, loads)
    for sweep in range(min(most, _MOST_SWEEPS)):
        change = _sweep(transports, loads, reactions, state, 1 if sweep < _FULL_SWEEPS else _DAMPING)
        steady = change < TOLERANCE
        if (steady | (change > _HOPELESS) & (sweep >= _FULL_SWEEPS)).all():
            break
    steady &= state["chla"].max(axis=1) < _RUNAWAY / 2
    for index in np.flatnonzero(~steady):
        run = slice(index, index + 1)
        own = {name: transports[name].part(run, slice(None)) for name in REACTING}
        found = _march(
            own, {name: loads[name][run] for name in REACTING}, reactions.part(run, slice(None)), most - _MOST_SWEEPS
        )
        steady[index] = found is not None
        for name in REACTING:
            state[name][run] = found[name] if found else 0
    return state, steady
