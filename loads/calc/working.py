"""Arithmetic that writes its steps down as it goes.

A plan works out one source at a time. The basin inventory passes the same functions numpy arrays, a figure for each of
many like sources, with `Silent` in place of `Working`. So those functions never branch on a figure: they use `pick`.
"""

from collections.abc import Callable
from functools import singledispatch
from math import isnan
from typing import TypeVar

from core.calc.references import Clause
from core.calc.text import Text
from core.calc.worksheet import Step, given
from loads.calc.pollutants import POLLUTANTS, UNKNOWN, Load, Pollutant, for_pollutant

T = TypeVar("T")
Rule = Callable[..., float]
"""Takes a step's inputs, in their order."""


def pick(condition: bool, then: float, otherwise: float) -> float:
    return then * condition + otherwise * (1 - condition)


@singledispatch
def by_threshold(value: float, threshold: float, reached: float, below: float) -> float:
    """Choose between two values. The workbook overrides this, to keep the comparison as a formula."""
    return pick(value >= threshold, reached, below)


def least(a: float, b: float) -> float:
    return pick(a < b, a, b)


def most(a: float, b: float) -> float:
    return pick(a > b, a, b)


def stated(value: T | None, default: T) -> T:
    return default if value is None else value


class Working:
    def __init__(self) -> None:
        self.steps: list[Step] = []

    def given(self, label: Text, symbol: str, value: float, unit: str = "", clause: Clause | None = None) -> float:
        self.steps.append(given(label, symbol, value, unit, clause))
        return value

    def figure(
        self, label: Text, symbol: str, formula: str, unit: str, clause: Clause | None, rule: Rule, /, **inputs: float
    ) -> float:
        value = rule(*inputs.values())
        self.steps.append(
            Step(label=label, symbol=symbol, formula=formula, inputs=inputs, value=value, unit=unit, clause=clause)
        )
        return value

    def flow(self, label: Text, symbol: str, formula: str, clause: Clause, rule: Rule, /, **inputs: float) -> float:
        return self.figure(label, symbol, formula, "m³/day", clause, rule, **inputs)

    def part(
        self,
        p: Pollutant,
        label: Text,
        symbol: str,
        formula: str,
        clause: Clause,
        rule: Rule,
        /,
        **inputs: float | Load,
    ) -> float:
        """One pollutant's load. Of an input that is a Load, it takes that pollutant's figure."""
        own = {name: value[p] if isinstance(value, Load) else value for name, value in inputs.items()}
        if any(isnan(value) for value in own.values()):
            return UNKNOWN
        return self.figure(for_pollutant(label, p), symbol, formula, "kg/day", clause, rule, **own)

    def load(
        self, label: Text, symbol: str, formula: str, clause: Clause, rule: Rule, /, **inputs: float | Load
    ) -> Load:
        return Load(*(self.part(p, label, symbol, formula, clause, rule, **inputs) for p in POLLUTANTS))


class Silent(Working):
    """Keeps no steps."""

    def given(self, label: Text, symbol: str, value: float, unit: str = "", clause: Clause | None = None) -> float:
        return value

    def figure(
        self, label: Text, symbol: str, formula: str, unit: str, clause: Clause | None, rule: Rule, /, **inputs: float
    ) -> float:
        return rule(*inputs.values())

    def part(
        self,
        p: Pollutant,
        label: Text,
        symbol: str,
        formula: str,
        clause: Clause,
        rule: Rule,
        /,
        **inputs: float | Load,
    ) -> float:
        return rule(*[value[p] if isinstance(value, Load) else value for value in inputs.values()])

    def load(
        self, label: Text, symbol: str, formula: str, clause: Clause, rule: Rule, /, **inputs: float | Load
    ) -> Load:
        columns = [(v.bod, v.tn, v.tp) if isinstance(v, Load) else (v, v, v) for v in inputs.values()]
        return Load(*map(rule, *columns))
