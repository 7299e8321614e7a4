"""What calamine does not tell of an XLSX file: formula errors, hidden rows, units in formats, and its reach."""

import re
from collections.abc import Iterator
from operator import itemgetter
from xml.etree import ElementTree

from core.calc.findings import BadInput
from core.tables.archive import DAMAGED, SafeZip
from core.tables.cells import unit_in_format
from core.tables.grid import MAX_CELLS, MAX_COLUMNS, Broken, Marks, column_index, too_many_cells

_MAX_INDEX_BYTES = 30 * 1024 * 1024
_MAX_ROW_BYTES = 8 * 1024 * 1024
_MAX_SHEET_BYTES = 40 * MAX_CELLS
_FILLED_CELL = re.compile(rb"<(?:\w{1,9}:)?c\s([^<>]*)(?<!/)>(?!</)")
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"(?: s="(\d{1,9})")?(?: t="(?!e")\w+")?>'
    rb"(?:<v>|<is>|<f[^<>]*(?:/>|>[^<]*</f>)<v>[^<])"
)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
_CONTENT = re.compile(
    rb"\s*(<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>))?\s*(?:<(?:\w+:)?v\b[^<>]*>([^<]*)|(<(?:\w+:)?is>))?"
)
_HIDDEN = re.compile(rb"""<(?:\w{1,9}:)?(row|col)\s([^<>]{0,400}?\bhidden=["'](?:1|true)[^<>]*)""")


def _attribute(attributes: bytes, name: bytes) -> bytes:
    found = re.search(rb"""\b%b=["'](\w{1,9})["']""" % name, attributes)
    return found[1] if found else b""


def _whole(attributes: bytes, name: bytes) -> int:
    return int(value) if (value := _attribute(attributes, name)).isdigit() else 0


def _index(archive: SafeZip, name: str) -> ElementTree.Element:
    if archive.sizes.get(name, 0) > _MAX_INDEX_BYTES:
        raise too_many_cells()
    data = archive.read(name) if name in archive.sizes else b"<none/>"
    try:
        return ElementTree.fromstring(b"" if b"<!DOCTYPE" in data else data)
    except (ElementTree.ParseError, LookupError, ValueError):
        raise BadInput(DAMAGED) from None


def _units_by_style(archive: SafeZip) -> dict[int, str]:
    styles = _index(archive, "xl/styles.xml")
    formats = styles.iterfind("{*}numFmts/{*}numFmt")
    units = {found.get("numFmtId"): unit_in_format(found.get("formatCode", "")) for found in formats}
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {index: unit for index, style in cell_styles if (unit := units.get(style.get("numFmtId")))}


def row_pieces(archive: SafeZip, part: str) -> Iterator[bytes]:
    """The sheet's XML, cut between rows."""
    rest = b""
    for chunk in archive.chunks(part):
        piece, end, rest = (rest + chunk).rpartition(b"row>")
        if len(rest) > _MAX_ROW_BYTES:
            raise too_many_cells()
        yield piece + end
    yield rest


def _plain_cells(piece: bytes) -> list[tuple[bytes, bytes, bytes]]:
    """Column, row and style of each cell, where all have a value that is no error, as Excel writes them. Else none."""
    found = [] if b":c>" in piece else _PLAIN_CELL.findall(piece)
    return found if len(found) == piece.count(b"</c") - piece.count(b"</col") else []


def _marks(archive: SafeZip, part: str, units: dict[int, str]) -> Marks:
    marks = Marks()
    columns: dict[bytes, int] = {}
    for piece in row_pieces(archive, part):
        for tag, attributes in _HIDDEN.findall(piece) if b"hidden=" in piece else ():
            if tag == b"row":
                marks.hidden_rows.add(_whole(attributes, b"r") - 1)
            else:
                last = min(_whole(attributes, b"max"), MAX_COLUMNS)
                marks.hidden_columns.update(range(_whole(attributes, b"min") - 1, last))
        if plain := _plain_cells(piece):
            columns.update({name: column_index(name.decode()) for name in set(map(itemgetter(0), plain))})
            marks.height = max(marks.height, *map(int, set(map(itemgetter(1), plain))))
            shown = {style: units.get(int(style or 0)) for style in set(map(itemgetter(2), plain))} if units else {}
            for name, row, style in plain if any(shown.values()) else ():
                if unit := shown[style]:
                    marks.units[int(row) - 1, columns[name]] = unit
            continue
        for cell in _FILLED_CELL.finditer(piece):
            if not (address := _ADDRESS.search(cell[1])):
                continue
            if address[1] not in columns:
                columns[address[1]] = column_index(address[1].decode())
            place = int(address[2]) - 1, columns[address[1]]
            marks.height = max(marks.height, place[0] + 1)
            if units and (unit := units.get(_whole(cell[1], b"s"))):
                marks.units[place] = unit
            valued = piece.startswith(b"<v>", cell.end()) and b'"e"' not in cell[1]
            if not valued and (content := _CONTENT.match(piece, cell.end())):
                kind, (formula, value, inline) = _attribute(cell[1], b"t"), content.groups()
                if kind == b"e":
                    marks.broken[place] = Broken((value or b"#N/A")[:20].decode("ascii", "replace"))
                elif formula and not value and not inline and kind != b"str":
                    marks.broken[place] = Broken()
    marks.width = max(columns.values(), default=-1) + 1
    return marks


def _count_cells(archive: SafeZip, part: str) -> None:
    cells = rows = 0
    for chunk in archive.chunks(part):
        cells, rows = cells + chunk.count(b"</c>") + chunk.count(b"</si>"), rows + chunk.count(b"</row>")
        if cells > MAX_CELLS or rows > 2**20:  # Excel's own limit: formatted rows may be empty
            raise too_many_cells()


def _with_strings(archive: SafeZip, sheets: dict[str, str]) -> list[str]:
    return [*sheets.values(), *(name for name in archive.sizes if "sharedstrings" in name.lower())]


def sheet_parts(archive: SafeZip) -> dict[str, str]:
    """Each sheet's file in the archive, by the sheet's name."""
    names = {name.lower(): name for name in archive.sizes}
    targets = {link.get("Id"): link.get("Target", "") for link in _index(archive, "xl/_rels/workbook.xml.rels")}
    parts = {}
    for sheet in _index(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
        target = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), None), "")
        if part := names.get("xl/" + target.lower().lstrip("/").removeprefix("xl/")):
            parts[sheet.get("name", "")] = part
    if sum(archive.sizes[part] for part in _with_strings(archive, parts)) > _MAX_SHEET_BYTES:
        raise too_many_cells()
    return parts


def xlsx_marks(archive: SafeZip) -> dict[str, Marks]:
    """By sheet name."""
    parts = sheet_parts(archive)
    for part in (counted := _with_strings(archive, parts)):
        _count_cells(archive, part)
    archive.verify(but=counted)
    units = _units_by_style(archive)
    return {name: _marks(archive, part, units) for name, part in parts.items()}
