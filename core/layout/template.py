"""A user's own HWPX file, whose marks such as {{사업명}} are filled in. All else in it stays as it is."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from hwpx import HwpxDocument
from lxml import etree  # type: ignore[import-untyped]

from core.calc.findings import BadInput, error
from core.calc.text import Language, Text, Words, say
from core.layout import paper as page
from core.layout.blocks import Block
from core.layout.hwpx import zipped
from core.layout.hwpx_parts import HP, PartWriter, parsed
from core.layout.pdf import with_png_drawings
from core.tables.archive import DAMAGED, LOCKED, SafeZip, is_zip

MOST_UNPACKED_BYTES, MOST_XML_BYTES = 100_000_000, 10_000_000
MOST_MARKS = 2000
_MARK = re.compile(r"\{\{([^{}\n]{0,80})\}\}")
_BODY = re.compile(r"Contents/(section|masterpage)(\d{1,4})\.xml")
_P, _RUN, _T = (f"{{{HP}}}{tag}" for tag in ("p", "run", "t"))
_BREAKS = (f"{{{HP}}}lineBreak", f"{{{HP}}}tab")
_LEAST_WIDTH_PT = 100
_NOT_HWPX = error(
    "bad_template",
    "",
    Text(
        "The file is not an HWPX document. In Hangul, choose Save As and the type ‘HWPX’.",
        "HWPX 문서가 아닙니다. 한글에서 [다른 이름으로 저장하기]로 파일 형식을 HWPX로 골라 저장하세요.",
    ),
)
_TOO_LARGE = error(
    "limit_exceeded",
    "",
    Text(
        "A template takes up to 10 MB of text, 100 MB in all, and 2,000 marks.",
        "서식은 본문 10 MB, 전체 100 MB, 표지어 2,000개까지 사용할 수 있습니다.",
    ),
)


def mark_name(written: str) -> str:
    """Return a mark's name without differences of spacing, case or full-width signs."""
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", written)).upper()


class _Slot(NamedTuple):
    """A stretch of a paragraph's text: what an element holds, or what follows a tab or a break within it."""

    element: Any
    field: str
    start: int


def _text_of(paragraph: Any) -> tuple[str, list[_Slot]]:
    """Hangul parts a word wherever it was retyped, so a mark may lie in several runs."""
    text, slots = "", []
    for element in paragraph.iterfind(f"{_RUN}/{_T}"):
        for holder, field in ((element, "text"), *((child, "tail") for child in element)):
            text += "\n" if holder.tag in _BREAKS else ""
            slots.append(_Slot(holder, field, len(text)))
            text += getattr(holder, field) or ""
    return text, slots


def _replace(slots: Sequence[_Slot], found: re.Match[str], value: str) -> None:
    """The value takes the look of the mark's first character. Earlier places in the paragraph stay valid."""
    for slot in slots:
        own = getattr(slot.element, slot.field) or ""
        start, end = found.start() - slot.start, found.end() - slot.start
        if end > 0 and start < len(own):
            setattr(slot.element, slot.field, own[: max(start, 0)] + (value if start >= 0 else "") + own[end:])
            if start >= 0 and end <= len(own):
                return


def _break_lines(slots: Sequence[_Slot]) -> None:
    for holder, field, _ in slots:
        first, *others = (getattr(holder, field) or "").split("\n")
        setattr(holder, field, first)
        parent, at = (holder, 0) if field == "text" else (holder.getparent(), holder.getparent().index(holder) + 1)
        for offset, line in enumerate(others):
            parent.insert(at + offset, line_break := etree.Element(_BREAKS[0]))
            line_break.tail = line


def _forget_layout(paragraph: Any) -> None:
    """Hangul stores where each line stood, and would draw new text over itself."""
    for lines in paragraph.findall(f"{{{HP}}}linesegarray"):
        paragraph.remove(lines)


def _is_empty(paragraph: Any) -> bool:
    return not _text_of(paragraph)[0].strip() and all(child.tag == _T for child in paragraph.iterfind(f"{_RUN}/*"))


def _points(element: Any, name: str) -> float:
    value = "" if element is None else element.get(name, "")
    return int(value) / 100 if value.isascii() and value.isdigit() and len(value) < 9 else 0


def _width_pt(paragraph: Any) -> float:
    """Return the room in the paragraph's table cell, or else in a column of its page."""
    if (cell := next(paragraph.iterancestors(f"{{{HP}}}tc"), None)) is not None:
        return max(_points(cell.find(f"{{{HP}}}cellSz"), "width") - 12, _LEAST_WIDTH_PT)
    root = paragraph.getroottree()
    sheet, margins = root.find(f".//{{{HP}}}pagePr"), root.find(f".//{{{HP}}}pagePr/{{{HP}}}margin")
    if sheet is None:
        return page.WIDTH_PT
    whole = _points(sheet, "height" if sheet.get("landscape") == "NARROWLY" else "width")
    columns = max(_points(root.find(f".//{{{HP}}}colPr"), "colCount") * 100, 1)
    return max((whole - sum(_points(margins, side) for side in ("left", "right", "gutter"))) / columns, _LEAST_WIDTH_PT)


def _parts(content: bytes) -> dict[str, bytes]:
    if not is_zip(content):
        raise BadInput(_NOT_HWPX)
    archive = SafeZip(content)
    if not {"mimetype", "Contents/header.xml", "Contents/section0.xml"} <= archive.sizes.keys():
        raise BadInput(_NOT_HWPX)
    xml = [name for name in archive.sizes if name.endswith((".xml", ".hpf", ".rdf"))]
    if sum(archive.sizes.values()) > MOST_UNPACKED_BYTES or sum(map(archive.sizes.__getitem__, xml)) > MOST_XML_BYTES:
        raise BadInput(_TOO_LARGE)
    parts = {name: archive.read(name) for name in archive.sizes}
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise BadInput(LOCKED)
    return parts


def _tree(xml: bytes) -> Any:
    try:
        root = etree.fromstring(xml, etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True))
    except etree.XMLSyntaxError:
        raise BadInput(DAMAGED) from None
    if root.getroottree().docinfo.doctype:
        raise BadInput(DAMAGED)
    return root


class Template:
    """Raises BadInput for a file that cannot be filled. It is filled once."""

    def __init__(self, content: bytes) -> None:
        self._parts = _parts(content)
        bodies = sorted(
            (found[1] != "section", int(found[2]), found[0]) for found in map(_BODY.fullmatch, self._parts) if found
        )
        self._bodies = {name: _tree(self._parts[name]) for _, _, name in bodies}
        self._header = _tree(self._parts["Contents/header.xml"])
        self._marked = [p for root in self._bodies.values() for p in root.iter(_P) if _MARK.search(_text_of(p)[0])]
        self.marks = [found[1] for paragraph in self._marked for found in _MARK.finditer(_text_of(paragraph)[0])]
        """As they are written, without their braces."""
        if len(self.marks) > MOST_MARKS:
            raise BadInput(_TOO_LARGE)
        try:
            self._file = HwpxDocument.open(zipped(self._parts))
            self._writer(page.WIDTH_PT, None, count(1)).line("", page.BODY)
            _ = self._bodies["Contents/section0.xml"].findall(_P)[0]
        except Exception:  # noqa: BLE001 (the library has no one class for all that a broken package makes it raise)
            raise BadInput(DAMAGED) from None

    def _writer(self, width_pt: float, font: str | None, ids: Iterator[int]) -> PartWriter:
        return PartWriter(width_pt, guest_of=self._file, font=font, ids=ids)

    def _font(self, paragraph: Any) -> str | None:
        """What is put in takes the typeface of its mark."""
        look = next((run.get("charPrIDRef") for run in paragraph.iterfind(_RUN) if run.find(_T) is not None), None)
        used = next((own.find("{*}fontRef") for own in self._header.iter("{*}charPr") if own.get("id") == look), None)
        fonts = self._header.iterfind(".//{*}fontface[@lang='HANGUL']/{*}font")
        return next(
            (font.get("face") for font in fonts if used is not None and font.get("id") == used.get("hangul")), None
        )

    def _renumber(self) -> None:
        """The template's own numbered tables and pictures count too."""
        counters = {"TABLE": count(1), "PICTURE": count(1)}
        for number in (number for root in self._bodies.values() for number in root.iter(f"{{{HP}}}autoNum")):
            if counter := counters.get(number.get("numType")):
                number.set("num", str(next(counter)))

    def filled(
        self,
        values: Mapping[str, Words],
        blocks: Mapping[str, Callable[[], Sequence[Block]]],
        language: Language = "ko",
        banner: Words = "",
    ) -> bytes:
        """Keys are as `mark_name` gives them. Any other mark stays. A banner stands out on the first page."""
        taken = {element.get("id") for root in self._bodies.values() for element in root.iter()}
        ids = (number for number in count(1) if str(number) not in taken)
        writer = cache(lambda width_pt, font: self._writer(width_pt, font, ids))
        grown = False
        for paragraph in self._marked:
            text, slots = _text_of(paragraph)
            found = [(mark, mark_name(mark[1])) for mark in _MARK.finditer(text)]
            for mark, name in reversed(found):
                if name in values or name in blocks:
                    _replace(slots, mark, page.printable(say(values.get(name, ""), language)))
            _break_lines(slots)
            _forget_layout(paragraph)
            if own := [block for _, name in found if name in blocks for block in blocks[name]()]:
                _insert(paragraph, own, writer(_width_pt(paragraph), self._font(paragraph)), language)
                grown = True
        first = self._bodies["Contents/section0.xml"].find(_P)
        if banner:
            line = writer(page.WIDTH_PT, None).line(say(banner, language), page.HEADINGS[0], "right", page.RED)
            first.addnext(parsed(line)[0])
        if grown or banner:
            self._renumber()
            for paragraph in (paragraph for root in self._bodies.values() for paragraph in root.iterfind(_P)):
                _forget_layout(paragraph)
        package = self._file.package
        package.write(package.HEADER_PATH, self._file.oxml.headers[0].to_bytes())
        parts = {name: package.read(name) for name in package.part_names()}
        for name, root in self._bodies.items():
            parts[name] = etree.tostring(root, encoding="UTF-8", xml_declaration=True, standalone=True)
        if "Preview/PrvText.txt" in parts:
            parts["Preview/PrvText.txt"] = "".join(self._bodies["Contents/section0.xml"].itertext())[:500].encode()
        return zipped(parts)


def _insert(paragraph: Any, blocks: Sequence[Block], writer: PartWriter, language: Language) -> None:
    """Put the blocks below the paragraph, which goes if it held nothing but their mark."""
    parts = with_png_drawings(list(page.Setter(language, writer.width_pt, chapters=True).parts(blocks)))
    # The template has an outline of its own, so our headings carry their numbers as text.
    plain = [replace(part, counted=False) if isinstance(part, page.Title) else part for part in parts]
    new = parsed("".join(map(writer.part, plain)))
    for element in reversed(new):
        paragraph.addnext(element)
    if new and _is_empty(paragraph):
        new[0].set("pageBreak", paragraph.get("pageBreak", "0"))
        paragraph.getparent().remove(paragraph)
