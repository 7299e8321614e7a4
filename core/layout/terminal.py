"""Blocks as plain text."""

import textwrap
import unicodedata
from collections.abc import Iterable
from itertools import zip_longest

from core.calc.text import Language, join, say
from core.layout.blocks import Block, Facts, Heading, Paragraph, Table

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


def _table(table: Table, language: Language) -> list[str]:
    groups = [column.group for column in table.columns]
    header = [
        join("\n", ["" if at and groups[at - 1] == column.group else column.group, column.title])(language)
        for at, column in enumerate(table.columns)
    ]
    depth = max(cell.count("\n") for cell in header) + 1
    header = ["\n" * (depth - 1 - cell.count("\n")) + cell for cell in header]
    body = [[_wrapped(say(cell, language)) for cell in row.texts] for row in table.rows]
    lines = _aligned([header, *body], [column.numeric for column in table.columns])
    lines.insert(depth, "-" * min(max(map(_width, lines)), 120))
    return [say(table.title, language), *lines, *([say(table.note, language)] if table.note else [])]


def as_text(blocks: Iterable[Block], language: Language) -> str:
    parts = []
    for block in blocks:
        match block:
            case Heading():
                parts.append(f"{'#' * block.level} {say(block.text, language)}")
            case Paragraph():
                parts.append(say(block.text, language))
            case Facts():
                rows = [[say(name, language), say(value, language)] for name, value in block.items]
                parts.append("\n".join(_aligned(rows, [False, False])))
            case Table():
                parts.append("\n".join(_table(block, language)))
    return "\n\n".join(parts)
