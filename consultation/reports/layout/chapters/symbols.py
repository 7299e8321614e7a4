"""What the symbols in the worksheets' formulas mean, where no earlier line of the worksheet defines them."""

import csv
import re
from collections.abc import Iterable, Iterator
from math import isclose
from pathlib import Path

from core.calc.text import Text, join
from core.calc.worksheet import Step

# A row with no steps gives the meaning in all other steps.
_MEANINGS = {
    (symbol, step): Text(row["en"], row["ko"])
    for row in csv.DictReader(Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines())
    for symbol in row["symbols"].split()
    for step in row["steps"].split() or [""]
}
_NAME = re.compile(r"[^\W\d]\w*")


def meaning(symbol: str, step: Step) -> Text | None:
    """A numbered symbol such as A2 means what A does. So does a numbered step, such as T3 for one plot of land."""
    plot = "T" if re.fullmatch(r"T\d+", step.symbol) else ""
    place = "" if step.symbol == "T" else plot or re.sub(r"^[VQ]_p\d+", "V_p", step.symbol)
    names = (symbol, symbol.rstrip("0123456789"))
    return next((_MEANINGS[key] for name in names for key in ((name, place), (name, "")) if key in _MEANINGS), None)


def open_symbols(steps: Iterable[Step]) -> Iterator[tuple[Step, list[str]]]:
    """Yield each step with the symbols of its formula that are not the result of an earlier step."""
    results: dict[str, list[float]] = {}
    for step in steps:
        used = [name for name in dict.fromkeys(_NAME.findall(step.formula)) if name in step.inputs]
        yield step, [name for name in used if not any(isclose(step.inputs[name], v) for v in results.get(name, ()))]
        results.setdefault(step.symbol, []).append(step.value)


def definitions(steps: Iterable[Step]) -> Iterator[Text]:
    """Yield for each step the definitions that it needs, and that no earlier line has given."""
    given: dict[str, Text] = {}
    for step, symbols in open_symbols(steps):
        new: dict[Text, list[str]] = {}
        for symbol in symbols:
            if (words := meaning(symbol, step)) and given.get(symbol) != words:
                given[symbol] = words
                new.setdefault(words, []).append(symbol)
        yield join(", ", [join(": ", [", ".join(names), words]) for words, names in new.items()])
