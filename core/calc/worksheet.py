"""The working that comes with every number: steps, checks against limits, and tables."""

import re
from dataclasses import dataclass
from typing import Literal

from core.calc.numbers import figure
from core.calc.references import Clause
from core.calc.text import Text

_SYMBOL = re.compile(r"[^\W\d]\w*")


# Steps and checks are never changed. They are not frozen only because that makes them three times as slow to build.
@dataclass(slots=True, kw_only=True)
class Step:
    """One line of working.

    `formula` is arithmetic on the names in `inputs`, written with + − × / ^ ( ) and π, √(), ln(), exp(), min(),
    max() and ceil(). The tests evaluate it and expect `value`. It is empty for a value that is given or looked up.
    """

    label: Text
    symbol: str
    formula: str = ""
    inputs: dict[str, float]
    value: float
    unit: str = ""
    clause: Clause | None
    """None for what the plan itself gives."""

    @property
    def substituted(self) -> str:
        """The formula with the numbers put in."""

        def number(match: re.Match[str]) -> str:
            if match[0] not in self.inputs:
                return match[0]
            text = figure(self.inputs[match[0]], 7, grouped=False)
            return f"(−{text[1:]})" if text.startswith("-") else text

        return _SYMBOL.sub(number, self.formula)


def given(label: Text, symbol: str, value: float, unit: str = "", clause: Clause | None = None) -> Step:
    """Return a step for a value that was entered or, if it has a clause, looked up."""
    return Step(label=label, symbol=symbol, inputs={}, value=value, unit=unit, clause=clause)


Outcome = Literal["passed", "failed", "not_checked"]

OUTCOMES: dict[Outcome, Text] = {
    "passed": Text("Passed", "적합"),
    "failed": Text("Failed", "부적합"),
    "not_checked": Text("Not checked", "미확인"),
}


@dataclass(slots=True, kw_only=True, unsafe_hash=True)
class Check:
    """A value held against an installation limit. A value on the limit passes."""

    id: str
    label: Text
    value: float | None
    minimum: float | None
    maximum: float | None
    unit: str
    status: Outcome
    usual: bool
    """The source calls this standard or usual, so that departing from it is only a note."""
    clause: Clause


def outcome(value: float | None, minimum: float | None, maximum: float | None) -> Outcome:
    if value is None or (minimum is None and maximum is None):
        return "not_checked"
    slack = 1e-9 * abs(value)  # a computed 48.00000000000001 h is 48 h
    too_low = minimum is not None and value + slack < minimum
    too_high = maximum is not None and value - slack > maximum
    return "failed" if too_low or too_high else "passed"


def limit_text(minimum: float | None, maximum: float | None) -> str:
    if minimum is not None and maximum is not None:
        return figure(minimum) if minimum == maximum else f"{figure(minimum)} ~ {figure(maximum)}"
    if minimum is not None:
        return f"≥ {figure(minimum)}"
    return "–" if maximum is None else f"≤ {figure(maximum)}"


@dataclass(frozen=True, slots=True, kw_only=True)
class DataTable:
    """Working that is a table, such as a pond's stage and storage. Headers carry the units."""

    title: Text
    headers: list[Text]
    rows: list[list[float | str | Text | None]]
    clause: Clause | None

    def __post_init__(self) -> None:
        # A sum of nothing is the int 0, which pydantic warns of when it writes this union.
        self.rows[:] = [[float(cell) if type(cell) is int else cell for cell in row] for row in self.rows]


def worked(label: Text, equation: str, value: float, unit: str, clause: Clause | None, /, **inputs: float) -> Step:
    """Return a calculated step. `equation` reads `symbol = formula`, and `inputs` gives each name in it a value."""
    symbol, formula = equation.split(" = ")
    return Step(label=label, symbol=symbol, formula=formula, inputs=inputs, value=value, unit=unit, clause=clause)
