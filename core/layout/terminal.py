"""Blocks as plain text."""

import textwrap
import unicodedata
from collections.abc import Iterable
from itertools import zip_longest

from core.calc.text import Language, join, say
from core.layout.blocks import Block, Facts, Formula, Heading, Paragraph, Place, Table
from core.layout.numbering import numbered

_LONGEST_CELL = 64


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def _aligned(rows: list[list[str]], numeric: list[bool]) -> list[str]:
    lines = [line for row in rows for line in zip_longest(*(cell.split("\n") for cell in row), fillvalue="")]
    widths = [max(_width(cell) for cell in column) for column in zip(*lines, strict=True)]

    def padded(cell: str, width: int, right: bool) -> str:
        gap = " " * (width - _width(cell))
        return gap + cell if right else cell + gap

    return ["  ".join(map(padded, line, widths, numeric)).rstrip() for line in lines]


def _wrapped(text: str) -> str:
    return "\n".join(textwrap.fill(line, _LONGEST_CELL) for line in text.split("\n"))


def _spread(lines: list[list[Place]], count: int, language: Language) -> list[list[str]]:
    """A merged cell's text stands in its first column."""
    rows = [[""] * count for _ in lines]
    for row, line in zip(rows, lines, strict=True):
        for place in line:
            row[place.column] = _wrapped(say(place.text, language))
    return rows


def _header(table: Table, language: Language) -> list[str]:
    """Each column's titles are stacked, and end on the same line."""
    tiers = _spread(table.head_places(), len(table.columns), language)
    header = ["\n".join(filter(None, titles)) for titles in zip(*tiers, strict=True)]
    depth = max(cell.count("\n") for cell in header)
    return ["\n" * (depth - cell.count("\n")) + cell for cell in header]


def _table(table: Table, language: Language) -> list[str]:
    body, numeric = _spread(table.body_places(), len(table.columns), language), [c.numeric for c in table.columns]
    if table.form:
        lines = _aligned(body, numeric)
    else:
        header = _header(table, language)
        lines = _aligned([header, *body], numeric)
        lines.insert(header[0].count("\n") + 1, "-" * min(max(map(_width, lines)), 120))
    title, note = join(" ", [table.title, table.unit_label])(language), say(table.note, language)
    return [*filter(None, [title]), *lines, *filter(None, [note])]


def as_text(blocks: Iterable[Block], language: Language) -> str:
    parts = []
    for block, number in numbered(blocks):
        match block:
            case Heading():
                parts.append(join(" ", ["#" * block.level, number, block.text])(language))
            case Paragraph():
                parts.append("  " * (block.item - 1) + join(" ", [number, block.text])(language))
            case Formula():
                parts.append(textwrap.indent(join("\n", [*block.lines, *block.legend])(language), "    "))
            case Facts():
                rows = [[say(name, language), say(value, language)] for name, value in block.items]
                parts.append("\n".join(_aligned(rows, [False, False])))
            case Table():
                parts.append("\n".join(_table(block, language)))
    return "\n\n".join(parts)
