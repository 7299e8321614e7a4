"""What pages, the terminal and documents are made of. Figures arrive here as finished text: no renderer calculates."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from core.calc.text import Text, Words

Tone = Literal["", "total", "good", "bad", "muted"]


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
    align: Literal["", "left", "center", "right"] = ""
    head: bool = False
    """It names other cells, and is shaded like a header."""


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
    """Of all its figures. It stands at the right, above the table."""

    def header(self) -> list[list[tuple[Words, int, int]]]:
        """Header rows, each cell as (text, columns spanned, rows spanned)."""
        if not any(column.group for column in self.columns):
            return [[(column.title, 1, 1) for column in self.columns]]
        top: list[tuple[Words, int, int]] = []
        for column in self.columns:
            if not column.group:
                top.append((column.title, 1, 2))
            elif top and top[-1][0] == column.group and top[-1][2] == 1:
                top[-1] = (column.group, top[-1][1] + 1, 1)
            else:
                top.append((column.group, 1, 1))
        return [top, [(column.title, 1, 1) for column in self.columns if column.group]]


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
