"""The cells and columns that the report's tables share."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from math import floor, fsum, isnan

from core.calc.numbers import as_entered, fixed, round_half_up
from core.calc.text import Text, Words, join
from core.layout.blocks import Cell, Column

NONE = "-"
FLOW_PLACES = 3


def apportioned(values: Sequence[float], places: int) -> list[float]:
    """Round the values so that they add up to their rounded sum. The largest remainders go up."""
    if any(map(isnan, values)):
        return list(values)
    scaled = [round(value * 10**places, 6) for value in values]
    units = [floor(value) for value in scaled]
    missing = int(round_half_up(fsum(values), places).scaleb(places)) - sum(units)
    for at in sorted(range(len(values)), key=lambda at: units[at] - scaled[at])[:missing]:
        units[at] += 1
    return [unit / 10**places for unit in units]


def percentages(parts: Sequence[float]) -> list[str]:
    whole = fsum(parts)
    return [fixed(share, 2) for share in apportioned([100 * part / whole if whole else 0 for part in parts], 2)]


def entered(value: float | None) -> str:
    return NONE if value is None or isnan(value) else as_entered(value)


def areas_alike(values: Iterable[float | None]) -> int:
    """Return the decimal places that show each of these areas as it was entered, up to 4."""
    return max((len(as_entered(round(value, 4)).partition(".")[2]) for value in values if value), default=0)


def area(value: float | None, places: int) -> str:
    return fixed(value, places) if value is not None else NONE


def flow(value_m3d: float) -> str:
    return fixed(value_m3d, FLOW_PLACES)


def head(text: Words, across: int = 1, down: int = 1) -> Cell:
    return Cell(text, across, down, head=True)


def number_column(title: Words, unit: Words = "", group: Words = "") -> Column:
    return Column(join("\n", [title, join("", ["(", unit, ")"])]) if unit else title, True, group, share=1)


def note(*sentences: Words) -> Words:
    text = join(" ", sentences)
    return Text("Note: {text}", "주) {text}").format(text=text) if text.ko else ""


def merged_down(texts: Sequence[Words], most: int = 20) -> list[list[Cell]]:
    """Return each row's cell, or none where the same text above covers it. A run too long for a page is repeated."""
    cells: list[list[Cell]] = []
    for text, run in groupby(texts):
        count = len(list(run))
        cells += [[Cell(text)]] * count if count > most else [[Cell(text, down=count)], *[[]] * (count - 1)]
    return cells
