"""A document as HWPX: its page, cover, contents and package. `hwpx_parts` writes what stands in it."""

import io
import zipfile
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from hwpx.tools.toc_author import add_native_toc

from core.layout import paper as page
from core.layout.hwpx_parts import HP, PartWriter, parsed, sub_list, written
from core.layout.paper import Paper, Style, Title

_SECTION = "Contents/section0.xml"
_OUTLINES = {
    "ko": (("제^1장", "DIGIT"), ("^2.", "HANGUL_SYLLABLE"), ("(^3)", "DIGIT"), ("(^4)", "HANGUL_SYLLABLE")),
    "en": (("Chapter ^1", "DIGIT"), ("^2.", "LATIN_CAPITAL"), ("(^3)", "DIGIT"), ("(^4)", "LATIN_SMALL")),
}


def zipped(parts: Mapping[str, bytes]) -> bytes:
    """Hangul looks for the media type at the start of the file, uncompressed."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", parts["mimetype"], zipfile.ZIP_STORED)
        for name, content in parts.items():
            if name != "mimetype":
                archive.writestr(name, content)
    return file.getvalue()


def _contents(writer: PartWriter, paper: Paper, headings: list[str]) -> str:
    """Hangul's own field, with the PDF's page numbers. It is not marked dirty, since that can crash Hangul."""
    root: Any = writer.section.element
    root.extend(parsed("".join(headings)))
    writer.section.mark_dirty()
    listed = writer.file.paragraphs[1:]  # the library's own search reads all styles anew for each style
    add_native_toc(writer.file, at_index=1, title="", level=page.CONTENTS_DEPTH, headings=listed, dirty=False)
    field = root[1 : -len(headings)]
    del root[1:]
    for entry, title, number in zip(field[1:-1], paper.listed, paper.pages, strict=True):
        style, text = page.ENTRIES[title.level - 1], entry.find(f".//{{{HP}}}t")
        text.text, text[0].tail = title.numbered, str(number)
        text.getparent().set("charPrIDRef", writer.look(style.size_pt, style.bold))
        entry.set("paraPrIDRef", writer.form(style, indent_pt=12 * (title.level - 1), leader="DASH"))
        entry.find(f".//{{{HP}}}fieldBegin").set("dirty", "0")
    style = page.HEADINGS[0]
    title_line = writer.paragraph(writer.runs(paper.contents, style), writer.form(style, "center"), new_page=True)
    return title_line + "".join(map(written, field))


def _body(writer: PartWriter, paper: Paper) -> str:
    opening = [writer.line(text, style, "center") for text, style in paper.opening]
    parts = [writer.part(part) for part in paper.parts]
    headings = [
        xml
        for xml, part in zip(parts, paper.parts, strict=True)
        if isinstance(part, Title) and part.level <= page.CONTENTS_DEPTH
    ]
    contents = _contents(writer, paper, headings) if paper.contents else ""
    if paper.cover and not paper.starts_with_chapter:
        contents += writer.paragraph(writer.holding(""), writer.form(Style(1)), new_page=True)
    return "".join([*opening, contents, *parts])


def _set_page(writer: PartWriter, paper: Paper) -> None:
    writer.file.page.setup(
        paper_size="A4",
        orientation="portrait",
        margins_mm={"left": page.SIDE_MM, "right": page.SIDE_MM, "top": 11, "bottom": 8},
        header_margin_mm=page.TOP_MM - 11,
        footer_margin_mm=page.BOTTOM_MM - 8,
    )
    writer.file.page.set_visibility(hide_first_footer=bool(paper.cover))
    style = Style(9)
    number = writer.runs("- ", style) + writer.counter("PAGE", 1, style) + writer.runs(" -", style)
    foot = writer.line(paper.footer, Style(6.5), colour=page.GREY)
    foot += writer.paragraph(number, writer.form(style, "center"))
    head = writer.line(paper.mark, page.MARK, "right", page.RED)
    for tag, align, height_mm, paragraphs in (("header", "TOP", 9, head), ("footer", "BOTTOM", 14, foot)):
        inner = sub_list(paragraphs, align, paper.width_pt, height_mm * page.PT_PER_MM)
        control = f'<hp:ctrl><hp:{tag} id="{next(writer.ids)}" applyPageType="BOTH">{inner}</hp:{tag}></hp:ctrl>'
        writer.section.element[0][0].extend(parsed(control))
    levels = writer.header.element.iter("{*}paraHead")
    for level, (pattern, digits) in zip(levels, _OUTLINES[paper.language], strict=False):
        level.text = pattern
        level.set("numFormat", digits)
    writer.header.mark_dirty()


def as_hwpx(paper: Paper) -> bytes:
    """Its drawings must be rasterised, and its `pages` known."""
    writer = PartWriter(paper.width_pt)
    _set_page(writer, paper)
    body, now = _body(writer, paper), datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    package = writer.file.package
    package.clear_document_metadata()
    package.set_document_metadata(
        title=paper.title, subject=paper.subtitle, creator="TMDL Consult", created_date=now, modified_date=now
    )
    package.write(package.HEADER_PATH, writer.header.to_bytes())
    package.write(_SECTION, writer.section.to_bytes())
    package.write("Preview/PrvText.txt", f"{paper.title}\r\n{paper.subtitle}")
    parts = {name: package.read(name) for name in package.part_names()}
    start, end = parts[_SECTION].rsplit(b"</", 1)
    parts[_SECTION] = start + body.encode() + b"</" + end
    # The library's own saving reads the whole document back several times. The tests run its validators instead.
    return zipped(parts)
