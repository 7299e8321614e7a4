"""A document made ready for A4: in one language, numbered and measured. The renderers only write this out."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

from core.calc.text import Language, Text, Words, say
from core.layout import widths
from core.layout.blocks import Block, Document, Facts, Figure, Formula, Frame, Heading, Paragraph, Picture, Table, Tone
from core.layout.grids import Grid, facts_as_form, measured
from core.layout.numbering import DEEPEST, numbered

PT_PER_MM = 72 / 25.4
A4_MM = (210, 297)
SIDE_MM, TOP_MM, BOTTOM_MM = 20, 20, 22
WIDTH_PT, HEIGHT_PT = (A4_MM[0] - 2 * SIDE_MM) * PT_PER_MM, (A4_MM[1] - TOP_MM - BOTTOM_MM) * PT_PER_MM
INK, GREY, RULE, SHADE, RED = "000000", "555555", "666666", "ECECEC", "B42318"
TONE_COLOURS: dict[Tone, str] = {"": INK, "total": INK, "good": "1E6B3C", "bad": RED, "muted": GREY}
CONTENTS_DEPTH = 2

_CONTENTS = Text("Contents", "목차")
_CAPTIONS = {"table": Text("Table #. ", "<표 #> "), "figure": Text("Figure #. ", "<그림 #> ")}
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SCRIPT = re.compile(r"\^\(([^()]*)\)|\^([-−]?[\w.]+)|(?<=[^\W_])_(\w+)")
_VIEW_BOX = re.compile(r'viewBox="[-\d.]+ [-\d.]+ ([\d.]+) ([\d.]+)"')


class Style(NamedTuple):
    """Every format sets a kind of paragraph with these measures, so that their pages break at about the same places."""

    size_pt: float
    before_pt: float = 0
    after_pt: float = 0
    line_em: float = 1.3
    bold: bool = False


BODY = Style(10, 0, 3, 1.55)
SMALL = Style(8, 0, 4, 1.4)
CAPTION = Style(9, 5, 1, bold=True)
SIGNED = Style(16, 22, 16, bold=True)
MARK = Style(9, bold=True)
FORMULA, LEGEND = Style(9, line_em=1.5), Style(8, line_em=1.4)
HEADINGS = (
    Style(15, 0, 6, bold=True),
    Style(12, 9, 4, bold=True),
    Style(10.5, 7, 3, bold=True),
    Style(10, 5, 3, bold=True),
)
ENTRIES = (Style(11, 8, 0, 1.6, bold=True), Style(10, 0, 0, 1.6))
"""The lines of the contents, by level."""
GAP_PT = 7
"""The space under a table, a box or a picture."""
BOX_PADDING_PT = 5
BLANK_HEIGHT_PT = 48 * PT_PER_MM
HANG_PT = 17
"""The room for a paragraph's number."""


class Run(NamedTuple):
    text: str
    shift: Literal["", "up", "down"] = ""


class Caption(NamedTuple):
    """It reads <표 3> text. The number is kept apart, since Hangul and Word count for themselves."""

    text: str = ""
    before: str = ""
    number: int = 0
    after: str = ""

    @property
    def whole(self) -> str:
        return f"{self.before}{self.number or ''}{self.after}{self.text}"


@dataclass(frozen=True)
class Title:
    number: str
    text: str
    level: int
    style: Style
    new_page: bool
    counted: bool
    """Whether a word processor that counts the headings would arrive at the same number."""

    @property
    def numbered(self) -> str:
        return f"{self.number} {self.text}".lstrip()


@dataclass(frozen=True)
class Passage:
    text: str
    style: Style
    number: str = ""
    indent_pt: float = 0
    """Where the text starts. The number hangs to the left of it."""
    leads_on: bool = False
    """It stays on one page with what follows it."""

    @property
    def align(self) -> str:
        return "center" if self.style == SIGNED else "left"


@dataclass(frozen=True)
class Box:
    lines: list[str]
    legend: list[str]

    @property
    def styled(self) -> list[tuple[str, Style]]:
        return [*((line, FORMULA) for line in self.lines), *((line, LEGEND) for line in self.legend)]


@dataclass(frozen=True)
class Sheet:
    """A table with what stands above and below it."""

    grid: Grid
    caption: Caption
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class Plate:
    caption: Caption
    content: bytes
    format: Literal["svg", "png", "jpeg"]
    width_pt: float
    height_pt: float


@dataclass(frozen=True)
class Blank:
    """An empty frame."""

    caption: Caption


Part = Title | Passage | Box | Sheet | Plate | Blank


@dataclass(frozen=True, kw_only=True)
class Paper:
    language: Language
    title: str
    subtitle: str
    cover: list[tuple[str, Style]]
    """All lines of the cover, from the top. A letter has none."""
    contents: str
    """The title of the contents; empty where there are none."""
    footer: str
    mark: str
    width_pt: float
    """Between the margins."""
    parts: list[Part]
    letterhead: str = ""
    pages: Sequence[int] = ()
    """The PDF's page of each listed title. The other formats print these in their contents."""

    @property
    def starts_with_chapter(self) -> bool:
        return any(isinstance(part, Title) and part.new_page for part in self.parts[:1])

    @property
    def opening(self) -> list[tuple[str, Style]]:
        """The centred lines at the start: the cover, or else the title and the subtitle."""
        if self.letterhead:
            return [(self.letterhead, Style(20, 0, 14, bold=True))]
        return self.cover or [(self.title, Style(18, 0, 4, bold=True)), (self.subtitle, Style(11, 0, 10))]

    @property
    def listed(self) -> list[Title]:
        return [part for part in self.parts if isinstance(part, Title) and part.level <= CONTENTS_DEPTH]


def printable(text: str) -> str:
    """Return the text without the control characters that XML refuses and fonts lack."""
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


class Setter:
    """Turns blocks into parts. Headings, tables and figures are counted only if `chapters` is set."""

    def __init__(self, language: Language, width_pt: float = WIDTH_PT, *, chapters: bool) -> None:
        self.language, self.width_pt, self.chapters = language, width_pt, chapters
        self._counts: Counter[str] = Counter()
        self._counted_depth = 0

    def words(self, text: Words) -> str:
        return printable(say(text, self.language))

    def _caption(self, kind: str, title: Words) -> Caption:
        text = self.words(title)
        if not text or not self.chapters:
            return Caption(text)
        self._counts[kind] += 1
        before, after = self.words(_CAPTIONS[kind]).split("#")
        return Caption(text, before, self._counts[kind], after)

    def _title(self, heading: Heading, number: str) -> Title:
        level = min(heading.level, DEEPEST)
        counted = self.chapters and heading.number is None and self._counted_depth >= level - 1
        self._counted_depth = level if counted else min(self._counted_depth, level - 1)
        style = HEADINGS[level - 1 if self.chapters else min(level, DEEPEST - 1)]
        return Title(number, self.words(heading.text), level, style, self.chapters and level == 1, counted)

    def _passages(self, paragraph: Paragraph, number: str) -> Iterator[Passage]:
        for text in re.split(r"\n\s*\n", self.words(paragraph.text)):
            style = SIGNED if paragraph.signed else SMALL if paragraph.small else BODY
            yield Passage(text, style, number, min(paragraph.item, DEEPEST) * HANG_PT)
            number = ""

    def _sheet(self, table: Table) -> Sheet:
        grid = measured(table, self.words, self.width_pt)
        return Sheet(grid, self._caption("table", table.title), self.words(table.unit_label), self.words(table.note))

    def _size_pt(self, width: float, height: float, most_scale: float) -> tuple[float, float]:
        """Leaves room on the page for a heading and the caption."""
        scale = min(self.width_pt / width, 0.75 * HEIGHT_PT / height, most_scale)
        return max(width * scale, 1), max(height * scale, 1)

    def parts(self, blocks: Iterable[Block]) -> Iterator[Part]:
        for block, number in numbered(blocks, chapters=self.chapters):
            match block:
                case Heading():
                    yield self._title(block, self.words(number))
                case Paragraph():
                    yield from self._passages(block, self.words(number))
                case Formula() if block.lines or block.legend:
                    yield Box([*map(self.words, block.lines)], [*map(self.words, block.legend)])
                case Facts() if block.items:
                    yield self._sheet(facts_as_form(block))
                case Table() if block.rows or not block.form:
                    yield self._sheet(block)
                case Figure():
                    svg = self.words(block.svg)
                    width, height = map(float, box.groups()) if (box := _VIEW_BOX.search(svg)) else (720, 400)
                    size = self._size_pt(width, height, 0.64)
                    yield Plate(self._caption("figure", block.title), svg.encode(), "svg", *size)
                case Picture():
                    size = self._size_pt(block.width_px, block.height_px, 0.75)
                    yield Plate(self._caption("figure", block.title), block.content, block.format, *size)
                case Frame():
                    yield Blank(self._caption("figure", block.title))


def cover_size_pt(line: str, usual_pt: float) -> float:
    """Return a smaller size for a very long name, so that the cover stays one page."""
    return usual_pt if widths.width_em(line) < 60 else min(usual_pt, 11) if len(line) < 200 else 9


def _cover(project: str, title: str, foot: list[str]) -> list[tuple[str, Style]]:
    def line(text: str, usual_pt: float, before_pt: float) -> tuple[str, Style]:
        return text, Style(cover_size_pt(text, usual_pt), before_pt, 0, 1.4, bold=True)

    gap_pt = 40 if sum(map(len, [project, *foot])) > 400 else 100
    between_pt = 2 * gap_pt / max(len(foot), 2) ** 1.2
    lines = [line(project, 19, gap_pt), line(title, 30, 0.3 * gap_pt)]
    return lines + [line(text, 17, between_pt if at else 1.6 * gap_pt) for at, text in enumerate(foot)]


def _tied(parts: list[Part]) -> list[Part]:
    """A short line stays with the table that it announces. A sender or a small note stays with the text above it."""

    def leads_on(passage: Passage, following: Part) -> bool:
        closing = isinstance(following, Passage) and following.style in (SIGNED, SMALL)
        return closing or (isinstance(following, Sheet | Box) and len(passage.text) < 150)

    tied = [
        replace(part, leads_on=leads_on(part, following)) if isinstance(part, Passage) else part
        for part, following in pairwise(parts)
    ]
    return tied + parts[-1:]


def set_on_paper(document: Document, language: Language) -> Paper:
    setter = Setter(language, chapters=bool(document.cover))
    parts = _tied(list(setter.parts(document.blocks)))
    title, subtitle = setter.words(document.title), setter.words(document.subtitle)
    has_headings = any(isinstance(part, Title) and part.level <= CONTENTS_DEPTH for part in parts)
    return Paper(
        language=language,
        title=title,
        subtitle=subtitle,
        cover=_cover(subtitle, title, [*map(setter.words, document.cover)]) if document.cover else [],
        contents=_CONTENTS(language) if document.cover and has_headings else "",
        footer=setter.words(document.footer),
        mark=setter.words(document.mark),
        width_pt=setter.width_pt,
        parts=parts,
        letterhead=setter.words(document.letterhead),
    )
