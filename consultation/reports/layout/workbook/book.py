"""The sheets of the workbook, written row by row."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import isnan
from typing import Any

import xlsxwriter

from consultation.reports.layout.workbook.terms import Cell, Place, Term, held_in, written
from core.calc.text import Text, Words, say
from core.layout.paper import RED, RULE, SHADE, printable

_LOOKS: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14, "border": 0, "text_wrap": False},
    "caption": {"bold": True, "border": 0, "text_wrap": False},
    "mark": {"bold": True, "font_color": f"#{RED}", "border": 0, "text_wrap": False},
    "head": {"bold": True, "bg_color": f"#{SHADE}", "align": "center"},
    "total": {"bold": True},
    "input": {"font_color": "#0B4FC2", "bg_color": "#FFFBE0", "locked": False},
    "locked": {"bg_color": "#DDE1E5"},
    "idle": {"font_color": "#767676"},
    "held": {"bg_color": "#F6D5CF"},
}
_A4 = 9
LONGEST_FORMULA = 8192


@dataclass(frozen=True)
class Shown:
    """A cell's content with its own look."""

    content: Words | float
    look: str = ""
    places: int | None = None


@dataclass(frozen=True)
class Verdict:
    """A formula that gives words."""

    formula: Term
    words: Text


Content = Words | float | Shown | Verdict


def korean(words: Words) -> str:
    return printable(say(words, "ko"))


class Page:
    def __init__(self, book: "Book", name: Text, widths: Sequence[float], header: Sequence[Words] = ()) -> None:
        self.book, self.name, self.next_row = book, name.ko, 0
        self.sheet = sheet = book.file.add_worksheet(self.name)
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        sheet.hide_gridlines(2)
        # With no password: the lock guards against a slip, and whoever means to can lift it.
        sheet.protect("", {"format_columns": True, "format_rows": True})
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header(f"&L&A&R&B{book.mark}")
        sheet.set_footer(f"&L&7 {book.footer[:200].replace('&', '&&')}&R&P / &N")
        if book.mark:
            self.add([book.mark], "mark")
        if header:
            self.add(header, "head")
            sheet.freeze_panes(self.next_row, 0)
            sheet.repeat_rows(0, self.next_row - 1)

    def put(self, row: int, column: int, content: Content, look: str = "") -> Cell:
        places, place = None, Place(self.name, row, column)
        if isinstance(content, Shown):
            look, places = content.look or look, content.places
            content = content.content
        style = self.book.style(look, places)
        if isinstance(content, Verdict):
            self.sheet.write_formula(row, column, f"={written(content.formula, self.name)}", style, content.words.ko)
            alarm = {"type": "cell", "criteria": "!=", "value": f'"{content.words.ko}"', "format": self.book.alarm}
            self.sheet.conditional_format(row, column, row, column, alarm)
        elif isinstance(content, str | Text):
            text = korean(content)
            # xlsxwriter takes a string between these tags for markup of its own.
            self.sheet.write_string(row, column, text + " " * text.endswith("</r>"), style)
        else:
            if isnan(content):  # T-N that the plan does not give
                self.sheet.write_string(row, column, "-", style)
            elif isinstance(content, Term):
                self.sheet.write_formula(row, column, f"={written(content, self.name)}", style, float(content))
            else:
                self.sheet.write_number(row, column, content, style)
            return Cell(content, place, held_in(content) | ({place} if look == "held" else set()))
        return Cell(0, place)

    def add(self, contents: Sequence[Content], look: str = "") -> list[Cell]:
        row = self.reserve()
        if look == "head":
            self.sheet.set_row(row, 32)
        return [self.put(row, column, content, look) for column, content in enumerate(contents)]

    def reserve(self) -> int:
        self.next_row += 1
        return self.next_row - 1

    def section(self, title: Words, header: Sequence[Words] = ()) -> None:
        self.reserve()
        self.add([title], "caption")
        if header:
            self.add(header, "head")

    def across(self, label: Words, words: Words, columns: int, lines: int) -> None:
        """Words over several columns. Excel does not fit a row to merged cells, so it is given its lines."""
        row = self.reserve()
        self.put(row, 0, label, "head")
        self.sheet.merge_range(row, 1, row, columns, "", self.book.style("", None))
        self.put(row, 1, words)
        self.sheet.set_row(row, 4 + 14 * lines)


class Book:
    def __init__(self, title: Words, mark: Words, footer: Words) -> None:
        self._written = io.BytesIO()
        font = {"font_name": "맑은 고딕", "font_size": 10}
        self.file = xlsxwriter.Workbook(self._written, {"in_memory": True, "default_format_properties": font})
        self.file.set_properties({"title": korean(title), "author": "TMDL Consult"})
        self.mark, self.footer = korean(mark), korean(footer)
        self.style = cache(self._style)
        self.alarm = self.file.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": f"#{RED}"})
        self.writers: dict[type, Any] = {}
        """Those of the sheets that several parts write to."""
        self.held_as: dict[Place, Words] = {}
        """In which way each of the held cells does not follow."""
        self.held: dict[Place, Text] = {}
        """The cells that keep a submitted figure, and what each is."""

    def _style(self, look: str, places: int | None) -> Any:
        number = {} if places is None else {"num_format": "#,##0" + "." * bool(places) + "0" * places}
        plain = {"border": 1, "border_color": f"#{RULE}", "valign": "vcenter", "text_wrap": True}
        return self.file.add_format(plain | _LOOKS[look] | number)

    def close(self) -> bytes:
        self.file.close()
        return self._written.getvalue()
