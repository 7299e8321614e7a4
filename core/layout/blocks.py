"""What pages, the terminal and documents are made of. Figures arrive here as finished text: no renderer calculates."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import ClassVar, Literal, NamedTuple

from core.calc.text import Text, Words

Tone = Literal["", "total", "good", "bad", "muted"]
Align = Literal["", "left", "center", "right"]

_UNIT = Text("(unit: {unit})", "(단위: {unit})")


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: Words
    level: int = 1
    anchor: str = ""
    number: Words | None = None
    """None counts on as 제1장, 가., (1), (가). Any other value is printed as it is, and is not counted."""


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: Words
    small: bool = False
    item: int = 0
    """In a letter, its level among the numbered paragraphs (1., 가.). At 0 it has no number."""
    signed: bool = False
    """It names a letter's sender, large and centred."""


@dataclass(frozen=True)
class Formula:
    """A box with formulas in words. Documents raise what follows a ^, and lower what follows a _."""

    kind: ClassVar[str] = "formula"
    lines: list[Words]
    legend: list[Words] = field(default_factory=list)
    """Smaller lines under them, which define the symbols or give the coefficients."""


@dataclass(frozen=True)
class Column:
    title: Words
    numeric: bool = False
    group: Words = ""
    """Neighbours with the same group share a header above their own."""
    share: float = 0
    """Its share of the spare width; 0 takes what the content needs."""
    formula: bool = False
    """Documents raise what follows a ^ in its cells, and lower what follows a _."""
    over: Words = ""
    """A third header row, above the groups."""


@dataclass(frozen=True)
class Cell:
    """A cell that is merged with its neighbours, or set otherwise than its column."""

    text: Words
    across: int = 1
    down: int = 1
    align: Align = ""
    head: bool = False
    """It names other cells, and is shaded like a header."""


class Place(NamedTuple):
    """A cell, with the first column that it covers."""

    text: Words
    column: int
    across: int = 1
    down: int = 1
    align: Align = ""
    head: bool = False


@dataclass(frozen=True)
class Row:
    cells: Sequence[Words | Cell]
    """As in HTML, a place that a merged cell covers is left out."""
    tone: Tone = ""

    @property
    def texts(self) -> list[Words]:
        return [cell.text if isinstance(cell, Cell) else cell for cell in self.cells]


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"
    title: Words
    columns: list[Column]
    rows: list[Row]
    note: Words = ""
    anchor: str = ""
    form: bool = False
    """A form has no header row. Its columns' shares are their widths, and its cells are centred."""
    unit: Words = ""
    """The unit of all its figures, such as ㎡. It is printed as (단위: ㎡) at the right, above the table."""

    @property
    def unit_label(self) -> Words:
        return _UNIT.format(unit=self.unit) if self.unit else ""

    def header(self) -> list[list[tuple[Words, int, int]]]:
        """Header rows, each cell as (text, columns spanned, rows spanned)."""
        return [[(place.text, place.across, place.down) for place in line] for line in self.head_places()]

    def head_places(self) -> list[list[Place]]:
        """Return the header's rows. A title grows into the empty places above it, and a group over empty titles."""
        if self.form:
            return []
        tiers = [[column.over for column in self.columns], [column.group for column in self.columns]]
        tiers = [*filter(any, tiers), [column.title for column in self.columns]]
        lines: list[list[Place]] = [[] for _ in tiers]

        def divide(columns: list[int], tier: int, top: int) -> None:
            if tier == len(tiers) - 1:
                lines[top] += [Place(tiers[tier][at], at, 1, len(tiers) - top, head=True) for at in columns]
                return
            for text, neighbours in groupby(columns, tiers[tier].__getitem__):
                run = list(neighbours)
                if not text:
                    divide(run, tier + 1, top)
                elif any(lower[at] for lower in tiers[tier + 1 :] for at in run):
                    lines[top].append(Place(text, run[0], len(run), tier + 1 - top, head=True))
                    divide(run, tier + 1, tier + 1)
                else:
                    lines[top].append(Place(text, run[0], len(run), len(tiers) - top, head=True))

        divide(list(range(len(self.columns))), 0, 0)
        return lines

    def body_places(self) -> list[list[Place]]:
        """Return each row's cells with their columns. A short row is filled up, and a merge ends at the last row."""
        count, lines = len(self.columns), []
        free_from = [0] * count
        for number, row in enumerate(self.rows):
            line, cells, at = [], list(reversed(row.cells)), 0
            while at < count:
                if free_from[at] > number:
                    at += 1
                    continue
                cell = cells.pop() if cells else ""
                if isinstance(cell, Cell):
                    end, down = at + cell.across, min(cell.down, len(self.rows) - number)
                    if end > count or max(free_from[at:end]) > number:
                        raise ValueError(f"Row {number + 1} of the table {self.title!r} has a merge that does not fit")
                    free_from[at:end] = [number + down] * cell.across
                    line.append(Place(cell.text, at, cell.across, down, cell.align, cell.head))
                else:
                    line.append(Place(cell, at))
                at += line[-1].across
            if cells:
                raise ValueError(f"Row {number + 1} of the table {self.title!r} has more cells than columns")
            lines.append(line)
        return lines


@dataclass(frozen=True)
class Facts:
    """Names with their values."""

    kind: ClassVar[str] = "facts"
    items: list[tuple[Words, Words]]


@dataclass(frozen=True)
class Figure:
    kind: ClassVar[str] = "figure"
    title: Words
    svg: Text
    """The drawing, labelled in each language."""


@dataclass(frozen=True)
class Picture:
    """A photograph or a scanned drawing."""

    kind: ClassVar[str] = "picture"
    title: Words
    content: bytes
    format: Literal["png", "jpeg"]
    width_px: int
    height_px: int

    @property
    def data_url(self) -> str:
        return f"data:image/{self.format};base64,{b64encode(self.content).decode()}"


@dataclass(frozen=True)
class Frame:
    """The empty place of a picture that the author has not supplied."""

    kind: ClassVar[str] = "frame"
    title: Words


Block = Heading | Paragraph | Formula | Table | Facts | Figure | Picture | Frame


@dataclass(frozen=True)
class Document:
    title: Words
    subtitle: Words
    blocks: list[Block]
    cover: list[Words] = field(default_factory=list)
    """Lines for the foot of a cover page. A document without them is a letter: no cover, contents or numbering."""
    footer: Words = ""
    mark: Words = ""
    """Stands out on every page, as on a draft."""
    letterhead: Words = ""
    """An official letter opens with its sender's name, in place of the title and the subtitle."""
