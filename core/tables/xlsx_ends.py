"""A workbook with the middle of its long sheets taken out, so that one over a limit can be refused unread."""

import io
import re
import zipfile
from collections import deque
from collections.abc import Iterable, Iterator

from core.tables.archive import SafeZip
from core.tables.xlsx_marks import row_pieces, sheet_parts

_KEPT_ROWS = 200
LEAST_ROW_BYTES = len("<row><c><v>1</v></c></row>")
_STATED_HEIGHT = re.compile(rb'<dimension ref="[A-Z]+\d+:[A-Z]+(\d{1,9})"')
_SHOWS_SOMETHING = re.compile(rb"<v>(?!0?<)|<is>")  # formulas that are filled far down may show nothing
_ROW_NUMBER = re.compile(rb'(?<= r=")([A-Z]*)\d+(?=")')
_ALSO_NEEDED = re.compile(r"\.rels$|workbook\.xml$|styles\.xml$|sharedstrings", re.IGNORECASE)


def _rows(piece: bytes) -> list[bytes]:
    """Without their closing tags. The sheet's own opening stands before its first."""
    return piece.split(b"</row>")[:-1]


def _filled(parts: Iterable[bytes]) -> Iterator[bytes]:
    """Empty rows below a table may be formatted."""
    return (part for part in parts if b"</c>" in part)


def _ends(archive: SafeZip, part: str, most_rows: int, with_last: bool) -> bytes | None:
    """None for a sheet that is not that long."""
    if archive.sizes[part] < most_rows * LEAST_ROW_BYTES:
        return None
    stated = _STATED_HEIGHT.search(next(archive.chunks(part), b""), 0, 5000)
    if stated and int(stated[1]) <= most_rows:
        return None
    pieces, count = row_pieces(archive, part), 0
    first: list[bytes] = []
    last: deque[bytes] = deque(maxlen=_KEPT_ROWS * with_last)
    for rows in map(_rows, pieces):
        room = _KEPT_ROWS - len(first)
        first += rows[:room]
        last.extend(_filled(rows[room:]))
        if (count := count + sum(map(bool, map(_SHOWS_SOMETHING.search, rows)))) > most_rows:
            break
    else:
        return None
    for piece in deque(_filled(pieces), maxlen=2) if with_last else ():
        last.extend(_filled(_rows(piece)))
    top = b"</row>".join(first)
    below = max(map(int, re.findall(rb'<row r="(\d{1,9})"', top)), default=_KEPT_ROWS) + 1
    moved_up = [_ROW_NUMBER.sub(rb"\g<1>%d" % number, row) for number, row in enumerate(last, below)]
    return b"</row>".join([top, *moved_up, b"</sheetData></worksheet>"])


def abridged(archive: SafeZip, most_rows: int, *, with_last: bool) -> tuple[bytes, set[str]] | None:
    """The workbook and the names of the sheets that were cut, or None where no sheet is longer than `most_rows`."""
    parts = sheet_parts(archive)
    cut = {part: ends for part in set(parts.values()) if (ends := _ends(archive, part, most_rows, with_last))}
    if not cut:
        return None
    with zipfile.ZipFile(written := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in archive.sizes:
            if name in parts.values() or _ALSO_NEEDED.search(name):
                book.writestr(name, cut.get(name) or archive.read(name))
    return written.getvalue(), {name for name, part in parts.items() if part in cut}
