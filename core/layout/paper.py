"""A document made ready for A4: in one language, numbered and measured. The renderers only write this out."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from core.calc.text import Language, Text, Words, say
from core.layout import fitting
from core.layout.blocks import Block, Document, Facts, Figure, Heading, Paragraph, Picture, Table, Tone

PT_PER_MM = 72 / 25.4
A4_MM = (210, 297)
SIDE_MM, TOP_MM, BOTTOM_MM = 20, 22, 24
INK, GREY, RULE, SHADE, RED = "1F2933", "5F6B76", "9AA5B1", "E9EEF3", "B42318"
TONE_COLOURS: dict[Tone, str] = {"": INK, "total": INK, "good": "1E6B3C", "bad": RED, "muted": GREY}
CONTENTS_DEPTH = 2

_CONTENTS = Text("Contents", "목차")
_CAPTIONS = {"table": Text("Table {n}. ", "<표 {n}> "), "figure": Text("Figure {n}. ", "<그림 {n}> ")}
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SCRIPT = re.compile(r"\^\(([^()]*)\)|\^([-−]?[\w.]+)|(?<=[^\W_])_(\w+)")
_VIEW_BOX = re.compile(r'viewBox="[-\d.]+ [-\d.]+ ([\d.]+) ([\d.]+)"')
_LABEL_PT = 38 * PT_PER_MM


class Run(NamedTuple):
    text: str
    shift: Literal["", "up", "down"] = ""


class HeadCell(NamedTuple):
    text: str
    column: int
    across: int
    down: int


@dataclass(frozen=True)
class Title:
    number: str
    text: str
    level: int
    size_pt: float
    new_page: bool

    @property
    def numbered(self) -> str:
        return f"{self.number} {self.text}".lstrip()


@dataclass(frozen=True)
class Passage:
    text: str
    small: bool


@dataclass(frozen=True, kw_only=True)
class Grid:
    caption: str = ""
    size_pt: float
    widths_pt: list[float]
    numeric: list[bool]
    formula: list[bool]
    header: list[list[HeadCell]]
    """Without one, the first column names each row."""
    rows: list[list[str]]
    tones: list[Tone]
    note: str = ""

    def room_em(self, column: int) -> float:
        return max((self.widths_pt[column] - 2 * fitting.PADDING_PT) / self.size_pt, 1)

    def height_pt(self, row: list[str]) -> float:
        lines = max(fitting.line_count(cell, self.room_em(at)) for at, cell in enumerate(row))
        return lines * fitting.LINE_EM * self.size_pt + 6

    def tall(self, row: list[str]) -> bool:
        """Such a row may break across pages. Others move to the next page whole."""
        return sum(map(len, row)) > 100 and self.height_pt(row) > 200

    @property
    def short(self) -> bool:
        """Such a table stays on one page."""
        return len(self.rows) <= 12 and sum(map(self.height_pt, self.rows)) < 230


@dataclass(frozen=True)
class Plate:
    caption: str
    content: bytes
    format: Literal["svg", "png", "jpeg"]
    width_pt: float
    height_pt: float


Part = Title | Passage | Grid | Plate


@dataclass(frozen=True, kw_only=True)
class Paper:
    language: Language
    title: str
    subtitle: str
    cover: list[str]
    contents: str
    """The title of the contents; empty where there are none."""
    footer: str
    mark: str
    width_pt: float
    """Between the margins."""
    parts: list[Part]

    @property
    def listed(self) -> list[Title]:
        return [part for part in self.parts if isinstance(part, Title) and part.level <= CONTENTS_DEPTH]


def printable(text: str) -> str:
    """Without the control characters that XML refuses and fonts lack."""
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n").replace("\r", "\n"))


def formula_runs(formula: str) -> list[Run]:
    runs, start = [], 0
    for found in _SCRIPT.finditer(formula):
        raised = found[1] or found[2]
        runs += [
            Run(formula[start : found.start()]),
            Run(raised.replace("-", "−"), "up") if raised else Run(found[3] or "", "down"),
        ]
        start = found.end()
    return [run for run in (*runs, Run(formula[start:])) if run.text]


def cover_size_pt(line: str, usual_pt: float) -> float:
    """A very long name is set smaller, so that the cover stays one page."""
    return usual_pt if fitting.width_em(line) < 70 else min(usual_pt, 11) if len(line) < 200 else 9


class _Setter:
    def __init__(self, document: Document, language: Language) -> None:
        self.language, self.numbered = language, bool(document.cover)
        width_mm, height_mm = A4_MM
        self.width_pt = (width_mm - 2 * SIDE_MM) * PT_PER_MM
        self.height_pt = (height_mm - TOP_MM - BOTTOM_MM) * PT_PER_MM
        self.counts: Counter[str] = Counter()
        self.chapter: list[int] = []

    def words(self, text: Words) -> str:
        return printable(say(text, self.language))

    def caption(self, kind: str, title: Words) -> str:
        if not self.words(title) or not self.numbered:
            return self.words(title)
        self.counts[kind] += 1
        return self.words(_CAPTIONS[kind].format(n=self.counts[kind])) + self.words(title)

    def title(self, heading: Heading) -> Title:
        level = min(heading.level, 3)
        *above, own = (*self.chapter, 0, 0, 0)[:level]
        self.chapter = [*above, own + 1]
        if not self.numbered:
            return Title("", self.words(heading.text), level, 11.5 if level == 1 else 10.5, False)
        number = ".".join(map(str, self.chapter))
        return Title(number, self.words(heading.text), level, (15, 12, 10.5)[level - 1], level == 1)

    def header(self, table: Table) -> list[list[HeadCell]]:
        top, *rest = table.header()
        first, column = [], 0
        for text, across, down in top:
            first.append(HeadCell(self.words(text), column, across, down))
            column += across
        second = [HeadCell(self.words(c.title), at, 1, 1) for at, c in enumerate(table.columns) if c.group]
        return [first, second] if rest else [first]

    def grid(self, table: Table) -> Grid:
        header, count = self.header(table), len(table.columns)
        rows = [[*map(self.words, row.texts), *[""] * (count - len(row.cells))] for row in table.rows]
        needs = [fitting.needs_em((row[at] for row in rows), c.numeric) for at, c in enumerate(table.columns)]
        for cell in (cell for line in header for cell in line):
            least, wanted = (em / cell.across for em in fitting.needs_em([cell.text.replace("(", " (")], False))
            for at in range(cell.column, cell.column + cell.across):
                needs[at] = max(needs[at][0], least), max(needs[at][1], min(wanted, 10))
        size_pt, widths_pt = fitting.fit(needs, [column.share for column in table.columns], self.width_pt)
        return Grid(
            caption=self.caption("table", table.title),
            size_pt=size_pt,
            widths_pt=widths_pt,
            numeric=[column.numeric for column in table.columns],
            formula=[column.formula for column in table.columns],
            header=header,
            rows=rows,
            tones=[row.tone for row in table.rows],
            note=self.words(table.note),
        )

    def facts(self, facts: Facts) -> Grid:
        return Grid(
            size_pt=9,
            widths_pt=[_LABEL_PT, self.width_pt - _LABEL_PT],
            numeric=[False, False],
            formula=[False, False],
            header=[],
            rows=[[self.words(name), self.words(value)] for name, value in facts.items],
            tones=[""] * len(facts.items),
        )

    def size_pt(self, width: float, height: float, most_scale: float) -> tuple[float, float]:
        """Leaves room on the page for a heading and the caption."""
        scale = min(self.width_pt / width, 0.75 * self.height_pt / height, most_scale)
        return max(width * scale, 1), max(height * scale, 1)

    def parts(self, block: Block) -> Iterator[Part]:
        match block:
            case Heading():
                yield self.title(block)
            case Paragraph():
                yield from (Passage(text, block.small) for text in re.split(r"\n\s*\n", self.words(block.text)))
            case Facts() if block.items:
                yield self.facts(block)
            case Table():
                yield self.grid(block)
            case Figure():
                svg = self.words(block.svg)
                width, height = map(float, box.groups()) if (box := _VIEW_BOX.search(svg)) else (720, 400)
                yield Plate(
                    self.caption("figure", block.title), svg.encode(), "svg", *self.size_pt(width, height, 0.64)
                )
            case Picture():
                size = self.size_pt(block.width_px, block.height_px, 0.75)
                yield Plate(self.caption("figure", block.title), block.content, block.format, *size)


def set_on_paper(document: Document, language: Language) -> Paper:
    setter = _Setter(document, language)
    parts = [part for block in document.blocks for part in setter.parts(block)]
    return Paper(
        language=language,
        title=setter.words(document.title),
        subtitle=setter.words(document.subtitle),
        cover=[setter.words(line) for line in document.cover],
        contents=_CONTENTS(language) if document.cover and setter.chapter else "",
        footer=setter.words(document.footer),
        mark=setter.words(document.mark),
        width_pt=setter.width_pt,
        parts=parts,
    )
