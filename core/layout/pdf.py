"""A document as PDF, and drawings as PNG. typst gets all text as JSON, so users' text can never become markup."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from core.layout import paper as page
from core.layout import widths
from core.layout.grids import Grid, GridCell
from core.layout.paper import Blank, Box, Paper, Part, Passage, Plate, Run, Sheet, Style, Title, formula_runs
from core.resources import package_folder

_TEMPLATE = Path(__file__).with_name("document.typ")
_DRAWINGS = b"""#set page(width: auto, height: auto, margin: 0pt)
#for (svg, width) in json(bytes(sys.inputs.drawings)) { page(image(bytes(svg), format: "svg", width: width * 1pt)) }"""
_DRAWING_PPI = 200
_UNBROKEN = re.compile(r"[^\s가-힣]{4,}")
# The fonts lack most raised digits.
_RAISED = re.compile("(⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")


@cache
def _fonts() -> Any:
    import typst

    return typst.Fonts(include_system_fonts=False, font_paths=[str(package_folder("pylopdf_fonts_ko"))])


def _compiler(source: bytes, folder: str, inputs: dict[str, str]) -> Any:
    """typst can read no file outside the folder."""
    import typst

    (file := Path(folder, "main.typ")).write_bytes(source)
    return typst.Compiler(str(file), root=folder, font_paths=_fonts(), sys_inputs=inputs)


def _breakable(text: str, room_em: float) -> str:
    """A run of letters that is wider than its place may break anywhere, as Hangul does."""
    return _UNBROKEN.sub(lambda word: "\u200b".join(word[0]) if widths.width_em(word[0]) > room_em else word[0], text)


def _rich(text: str, room_em: float, formula: bool = False) -> str | dict[str, Any]:
    """Most text stays a plain string, since typst needs far more time and memory for words that it must keep whole."""
    wraps = widths.width_em(text) > room_em
    if formula:
        runs = formula_runs(text)
    elif "⁻" in text:
        pieces = enumerate(_RAISED.split(text))
        runs = [Run(piece.translate(_LOWERED), "up") if at % 2 else Run(piece) for at, piece in pieces]
    elif wraps:
        runs = [Run(text)]
    else:
        return text
    return {"wraps": wraps, "runs": [(_breakable(run.text, room_em), run.shift) for run in runs]}


def _line(text: str, style: Style, room_pt: float, formula: bool = False) -> dict[str, Any]:
    return {"text": _rich(text, room_pt / style.size_pt, formula), **style._asdict()}


def _rows(grid: Grid, first: int, last: int) -> list[list[Any]]:
    """A cell that differs in nothing from its column is only its text."""

    def written(cell: GridCell, number: int) -> Any:
        text = _rich(cell.text, grid.room_em(cell), cell.formula)
        options: dict[str, Any] = {}
        if cell.across > 1 or cell.down > 1:
            options |= {"colspan": cell.across, "rowspan": cell.down}
        if grid.tall(number, cell.down):
            options["breakable"] = True
        colour = page.TONE_COLOURS[cell.tone]
        if not (options or cell.head or cell.bold) and colour == page.INK and cell.align == grid.aligns[cell.column]:
            return text
        return text, options, cell.align, cell.head, cell.bold, colour

    return [[written(cell, number) for cell in grid.rows[number]] for number in range(first, last)]


def _sheet(sheet: Sheet, width_pt: float) -> dict[str, Any]:
    grid = sheet.grid
    unit_pt = widths.width_em(sheet.unit) * page.SMALL.size_pt
    return {
        "caption": _line(sheet.caption.whole, page.CAPTION, width_pt - unit_pt),
        "unit": sheet.unit,
        "size": grid.size_pt,
        "padding": (widths.PADDING_PT, grid.padding_pt),
        "line": widths.LINE_EM,
        "widths": grid.widths_pt,
        "aligns": grid.aligns,
        "header": _rows(grid, 0, grid.header_rows),
        "rows": _rows(grid, grid.header_rows, len(grid.rows)),
        "together": [] if grid.short else grid.together,
        "short": grid.short,
        "note": _line(sheet.note, page.SMALL, width_pt),
    }


def _part(part: Part, width_pt: float, folder: Path) -> dict[str, Any]:
    match part:
        case Title():
            return _line(part.numbered, part.style, 0.8 * width_pt) | {"level": part.level, "new": part.new_page}
        case Passage():
            line = _line(part.text, part.style, width_pt - part.indent_pt)
            return line | {
                "number": part.number,
                "indent": part.indent_pt,
                "align": part.align,
                "sticky": part.leads_on,
            }
        case Box():
            room_pt = width_pt - 4 * page.BOX_PADDING_PT
            return {"lines": [_line(text, style, room_pt, formula=True) for text, style in part.styled]}
        case Sheet():
            return _sheet(part, width_pt)
        case Plate():
            file = folder / f"{id(part)}.{part.format}"
            file.write_bytes(part.content)
            caption = _line(part.caption.whole, page.CAPTION, width_pt)
            return {"caption": caption, "file": file.name, "size": (part.width_pt, part.height_pt)}
        case Blank():
            return {"caption": _line(part.caption.whole, page.CAPTION, width_pt), "height": page.BLANK_HEIGHT_PT}


def _inputs(paper: Paper, folder: str) -> dict[str, str]:
    data = {
        "language": paper.language,
        "name": " - ".join(filter(None, [paper.title, paper.subtitle])),
        "margins": (page.SIDE_MM, page.TOP_MM, page.BOTTOM_MM),
        "colours": (page.GREY, page.RULE, page.SHADE, page.RED),
        "gap": page.GAP_PT,
        "hang": page.HANG_PT,
        "box-padding": page.BOX_PADDING_PT,
        "cover": bool(paper.cover),
        "opening": [_line(text, style, paper.width_pt) for text, style in paper.opening],
        "contents": _line(paper.contents, page.HEADINGS[0], paper.width_pt),
        "entries": [style._asdict() for style in page.ENTRIES],
        "footer": _rich(paper.footer, paper.width_pt / 6.5),
        "mark": paper.mark,
        "parts": [{"kind": type(part).__name__, **_part(part, paper.width_pt, Path(folder))} for part in paper.parts],
    }
    return {"document": json.dumps(data, ensure_ascii=False)}


def typeset(paper: Paper) -> tuple[bytes, list[int]]:
    """Return the PDF, and the page of each title that its contents list."""
    with TemporaryDirectory() as folder:
        compiler = _compiler(_TEMPLATE.read_bytes(), folder, _inputs(paper, folder))
        pdf = compiler.compile()
        return pdf, json.loads(compiler.query("<pages>", field="value", one=True)) if paper.contents else []


def as_pdf(paper: Paper) -> bytes:
    return typeset(paper)[0]


def _as_png(drawings: Sequence[Plate]) -> list[bytes]:
    inputs = {"drawings": json.dumps([(plate.content.decode(), plate.width_pt) for plate in drawings])}
    with TemporaryDirectory() as folder:
        pages = _compiler(_DRAWINGS, folder, inputs).compile(format="png", ppi=_DRAWING_PPI)
    return pages if isinstance(pages, list) else [pages]


def with_png_drawings(parts: Sequence[Part]) -> list[Part]:
    """Return the parts with their drawings as PNG in our fonts, for programs that read SVG badly or not at all."""
    drawings = {part.content: part for part in parts if isinstance(part, Plate) and part.format == "svg"}
    pngs = dict(zip(drawings, _as_png(list(drawings.values())), strict=True)) if drawings else {}
    return [
        replace(part, content=pngs[part.content], format="png")
        if isinstance(part, Plate) and part.format == "svg"
        else part
        for part in parts
    ]


def rasterised(paper: Paper) -> Paper:
    return replace(paper, parts=with_png_drawings(paper.parts))
