"""A document as PDF, and drawings as PNG. typst gets all text as JSON, so users' text can never become markup."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from core.layout import fitting
from core.layout.paper import Grid, Paper, Part, Passage, Plate, Title, cover_size_pt, formula_runs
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

    folders = [package_folder("koreanize_matplotlib") / "fonts", package_folder("pylopdf_fonts_ko")]
    return typst.Fonts(include_system_fonts=False, font_paths=[str(folder) for folder in folders])


def _compile(source: Any, folder: str, inputs: dict[str, str], **options: Any) -> Any:
    """typst can read no file outside the folder."""
    import typst

    return typst.compile(source, root=folder, font_paths=_fonts(), sys_inputs=inputs, **options)


def _breakable(text: str, room_em: float) -> str:
    """A run of letters that is wider than its place may break anywhere, as Hangul does."""
    if len(text) * 1.1 < room_em:
        return text
    return _UNBROKEN.sub(lambda word: "\u200b".join(word[0]) if fitting.width_em(word[0]) > room_em else word[0], text)


def _rich(text: str, room_em: float, formula: bool = False) -> str | list[tuple[str, str]]:
    if formula:
        return [(_breakable(run.text, room_em), run.shift) for run in formula_runs(text)]
    text = _breakable(text, room_em)
    if "⁻" not in text:
        return text
    return [(run.translate(_LOWERED), "up") if at % 2 else (run, "") for at, run in enumerate(_RAISED.split(text))]


def _grid(grid: Grid, width_pt: float) -> dict[str, Any]:
    rooms = [grid.room_em(at) for at in range(len(grid.widths_pt))]
    return {
        "kind": "grid",
        "caption": _rich(grid.caption, width_pt / 9),
        "size": grid.size_pt,
        "widths": grid.widths_pt,
        "numeric": grid.numeric,
        "header": [
            [(_rich(text, sum(rooms[at : at + across])), across, down) for text, at, across, down in line]
            for line in grid.header
        ],
        "rows": [
            (list(map(_rich, row, rooms, grid.formula)), tone, grid.tall(row))
            for row, tone in zip(grid.rows, grid.tones, strict=True)
        ],
        "short": grid.short,
        "note": _rich(grid.note, width_pt / 8),
    }


def _part(part: Part, width_pt: float, folder: Path) -> dict[str, Any]:
    match part:
        case Title():
            text = _breakable(part.numbered, 0.8 * width_pt / part.size_pt)
            return {"kind": "title", "text": text, "level": part.level, "size": part.size_pt, "new": part.new_page}
        case Passage():
            return {"kind": "passage", "text": _rich(part.text, width_pt / 10), "small": part.small}
        case Grid():
            return _grid(part, width_pt)
        case Plate():
            file = folder / f"{id(part)}.{part.format}"
            file.write_bytes(part.content)
            caption = _rich(part.caption, width_pt / 9)
            return {"kind": "plate", "caption": caption, "file": file.name, "size": (part.width_pt, part.height_pt)}


def as_pdf(paper: Paper) -> bytes:
    def sized(line: str, usual_pt: float) -> tuple[str, float]:
        return _breakable(line, paper.width_pt / usual_pt), cover_size_pt(line, usual_pt)

    with TemporaryDirectory() as folder:
        data = {
            "language": paper.language,
            "name": " - ".join(filter(None, [paper.title, paper.subtitle])),
            "title": paper.title,
            "subtitle": sized(paper.subtitle, 17 if paper.cover else 11.5),
            "cover": [sized(line, 13) for line in paper.cover],
            "contents": paper.contents,
            "footer": _breakable(paper.footer, paper.width_pt / 7.5),
            "mark": paper.mark,
            "parts": [_part(part, paper.width_pt, Path(folder)) for part in paper.parts],
        }
        inputs = {"document": json.dumps(data, ensure_ascii=False)}
        pdf: bytes = _compile(_TEMPLATE.read_bytes(), folder, inputs)
    return pdf


def _as_png(drawings: Sequence[Plate]) -> list[bytes]:
    inputs = {"drawings": json.dumps([(plate.content.decode(), plate.width_pt) for plate in drawings])}
    with TemporaryDirectory() as folder:
        pages = _compile(_DRAWINGS, folder, inputs, format="png", ppi=_DRAWING_PPI)
    return pages if isinstance(pages, list) else [pages]


def rasterised(paper: Paper) -> Paper:
    """With its drawings as PNG in our fonts, for programs that read SVG badly or not at all."""
    drawings = {part.content: part for part in paper.parts if isinstance(part, Plate) and part.format == "svg"}
    pngs = dict(zip(drawings, _as_png(list(drawings.values())), strict=True)) if drawings else {}
    parts = [
        replace(part, content=pngs[part.content], format="png")
        if isinstance(part, Plate) and part.format == "svg"
        else part
        for part in paper.parts
    ]
    return replace(paper, parts=parts)
