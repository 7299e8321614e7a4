"""A document as DOCX. Tables are written as XML, since python-docx takes minutes over thousands of rows."""

import io
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from core.layout import paper as page
from core.layout.fitting import PADDING_PT
from core.layout.paper import Grid, Paper, Passage, Plate, Run, Title, cover_size_pt, formula_runs

_FONT = "맑은 고딕"
_SHIFTS = {"": "", "up": '<w:vertAlign w:val="superscript"/>', "down": '<w:vertAlign w:val="subscript"/>'}
_SHADED = f'<w:shd w:val="clear" w:color="auto" w:fill="{page.SHADE}"/>'
_KEEP, _NEW_PAGE = "<w:keepNext/>", "<w:pageBreakBefore/>"
_CENTRED, _RIGHT = '<w:jc w:val="center"/>', '<w:jc w:val="right"/>'
_TAB = "<w:r><w:tab/></w:r>"


def _twips(points: float) -> int:
    return round(points * 20)


def _look(size_pt: float = 0, *, bold: bool = False, colour: str = page.INK) -> str:
    coloured = f'<w:color w:val="{colour}"/>' * (colour != page.INK)
    return "<w:b/>" * bold + coloured + f'<w:sz w:val="{round(2 * size_pt)}"/>' * bool(size_pt)


def _runs(text: str, look: str = "", formula: bool = False) -> str:
    return "".join(
        f'<w:r><w:rPr>{look}{_SHIFTS[run.shift]}</w:rPr><w:t xml:space="preserve">'
        + escape(run.text).replace("\n", '</w:t><w:br/><w:t xml:space="preserve">')
        + "</w:t></w:r>"
        for run in (formula_runs(text) if formula else [Run(text)])
    )


def _paragraph(runs: str, style: str = "Normal", form: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{form}</w:pPr>{runs}</w:p>'


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _field_start(code: str) -> str:
    instruction = f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
    return _field_mark("begin") + instruction + _field_mark("separate")


def _field(code: str) -> str:
    return _field_start(code) + _runs(" ") + _field_mark("end")


def _parsed(xml: Iterable[str]) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{''.join(xml)}</w:body>"))


def _cell(width_pt: float, runs: str, form: str, properties: str = "") -> str:
    size = f'<w:tcW w:w="{_twips(width_pt)}" w:type="dxa"/>'
    return f'<w:tc><w:tcPr>{size}{properties}<w:vAlign w:val="center"/></w:tcPr>{_paragraph(runs, "Cell", form)}</w:tc>'


def _header_rows(grid: Grid) -> Iterator[str]:
    for depth, line in enumerate(grid.header):
        cells = {}
        for text, at, across, down in line:
            spans = f'<w:gridSpan w:val="{across}"/>' * (across > 1) + '<w:vMerge w:val="restart"/>' * (down > 1)
            runs = _runs(text, _look(grid.size_pt, bold=True))
            cells[at] = _cell(sum(grid.widths_pt[at : at + across]), runs, _KEEP + _CENTRED, spans + _SHADED)
        for above in grid.header[0] if depth else ():
            if above.down > 1:
                cells[above.column] = _cell(grid.widths_pt[above.column], "", _KEEP, "<w:vMerge/>" + _SHADED)
        yield f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(cells[at] for at in sorted(cells))}</w:tr>"


def _body_rows(grid: Grid) -> Iterator[str]:
    short, last = grid.short, len(grid.rows) - 1
    for number, (row, tone) in enumerate(zip(grid.rows, grid.tones, strict=True)):
        keep = _KEEP * (bool(grid.note) if number == last else short or number == last - 1)
        look, cells = _look(grid.size_pt, bold=tone == "total", colour=page.TONE_COLOURS[tone]), []
        for at, text in enumerate(row):
            label = not grid.header and not at
            runs = _runs(text, _look(grid.size_pt, bold=True) if label else look, grid.formula[at])
            cells.append(_cell(grid.widths_pt[at], runs, keep + _RIGHT * grid.numeric[at], _SHADED * label))
        yield f"<w:tr>{'<w:trPr><w:cantSplit/></w:trPr>' * (not grid.tall(row))}{''.join(cells)}</w:tr>"


def _table(grid: Grid) -> Iterator[str]:
    if grid.caption:
        yield _paragraph(_runs(grid.caption), "Caption", _KEEP)
    sides = ("top", "left", "bottom", "right")
    borders = "".join(
        f'<w:{side} w:val="single" w:sz="4" w:color="{page.RULE}"/>' for side in (*sides, "insideH", "insideV")
    )
    margins = "".join(
        f'<w:{side} w:w="{_twips(points)}" w:type="dxa"/>'
        for side, points in zip(sides, (2, PADDING_PT) * 2, strict=True)
    )
    columns = "".join(f'<w:gridCol w:w="{_twips(width)}"/>' for width in grid.widths_pt)
    yield (
        f'<w:tbl><w:tblPr><w:tblW w:w="{_twips(sum(grid.widths_pt))}" w:type="dxa"/>{_CENTRED}'
        f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{columns}</w:tblGrid>"
    )
    yield from _header_rows(grid)
    yield from _body_rows(grid)
    # Without a paragraph between them, Word joins two tables.
    gap = _paragraph("", "Cell", '<w:spacing w:line="120" w:lineRule="exact"/>')
    yield "</w:tbl>" + (_paragraph(_runs(grid.note), "Aside") if grid.note else gap)


def _bookmark(title: Title) -> str:
    return "_Toc" + "".join(number.zfill(4) for number in title.number.split("."))


def _front(paper: Paper) -> Iterator[str]:
    def centred(text: str, size_pt: float, before_pt: float, bold: bool = False) -> str:
        runs = _runs(text, _look(cover_size_pt(text, size_pt), bold=bold))
        return _paragraph(runs, "Normal", f'<w:spacing w:before="{_twips(before_pt)}"/>{_CENTRED}')

    if not paper.cover:
        yield from (centred(paper.title, 20, 0, True), centred(paper.subtitle, 11.5, 0))
        return
    gap_pt = 50 if sum(map(len, [paper.subtitle, *paper.cover])) > 400 else 130
    yield from (_paragraph(""), centred(paper.subtitle, 17, gap_pt), centred(paper.title, 28, 14, True))
    yield from (centred(line, 13, 4 if at else 1.7 * gap_pt) for at, line in enumerate(paper.cover))
    if not paper.contents:
        yield _paragraph('<w:r><w:br w:type="page"/></w:r>')
        return
    yield _paragraph(_runs(paper.contents, _look(15, bold=True)), "Normal", _NEW_PAGE)
    listed = paper.listed
    for title in listed:
        start = _field_start(rf'TOC \o "1-{page.CONTENTS_DEPTH}" \h') * (title is listed[0])
        entry = _runs(title.numbered) + _TAB + _field(rf"PAGEREF {_bookmark(title)} \h")
        link = f'<w:hyperlink w:anchor="{_bookmark(title)}">{entry}</w:hyperlink>'
        yield _paragraph(start + link + _field_mark("end") * (title is listed[-1]), f"toc{title.level}")


def _body(paper: Paper, file: Any) -> Iterator[str]:
    for number, part in enumerate(paper.parts, 1):
        match part:
            case Title():
                runs = _runs(part.numbered, _look(part.size_pt))
                if part.number:
                    start = f'<w:bookmarkStart w:id="{number}" w:name="{_bookmark(part)}"/>'
                    runs = f'{start}{runs}<w:bookmarkEnd w:id="{number}"/>'
                yield _paragraph(runs, f"Heading{part.level}", _NEW_PAGE * part.new_page)
            case Passage():
                yield _paragraph(_runs(part.text), "Aside" if part.small else "Normal")
            case Grid():
                yield from _table(part)
            case Plate():
                inline = file.part.new_pic_inline(io.BytesIO(part.content), Pt(part.width_pt), Pt(part.height_pt))
                inline.docPr.attrib.update({"id": str(number), "descr": part.caption})
                yield _paragraph(f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>", "Normal", _KEEP + _CENTRED)
                yield _paragraph(_runs(part.caption), "Caption", _CENTRED)


@cache
def _styled_blank(width_pt: float) -> bytes:
    """Kept, since python-docx reads all of its template's styles to find or add one."""
    file: Any = docx.Document()

    def style(
        name: str, size_pt: float, before: float, after: float, bold: bool = False, colour: str = page.INK
    ) -> Any:
        found = file.styles[name] if name in file.styles else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        found.font.size, found.font.bold, found.font.color.rgb = Pt(size_pt), bold, RGBColor.from_string(colour)
        fonts = found.element.rPr.get_or_add_rFonts()
        fonts.attrib.clear()
        fonts.attrib.update({qn(f"w:{script}"): _FONT for script in ("ascii", "hAnsi", "eastAsia", "cs")})
        form = found.paragraph_format
        form.space_before, form.space_after, form.line_spacing = Pt(before), Pt(after), 1.0
        return form

    style("Normal", 10, 0, 6)
    style("Cell", 7, 0, 0)
    style("Aside", 8, 3, 8, colour=page.GREY)
    style("Caption", 9, 8, 4, bold=True)
    style("Header", 9, 0, 0, bold=True, colour=page.RED).alignment = Align.RIGHT
    style("Footer", 6.5, 0, 0, colour=page.GREY)
    for level in (1, 2, 3):
        style(f"Heading {level}", 12, 14, 6, bold=True)
        entry = style(f"toc {level}", 10, 8 if level == 1 else 0, 2, bold=level == 1)
        entry.left_indent = Pt(12 * (level - 1))
        entry.tab_stops.add_tab_stop(Pt(width_pt), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for language in file.styles.element.iter(qn("w:lang")):
        language.set(qn("w:eastAsia"), "ko-KR")
    file.save(written := io.BytesIO())
    return written.getvalue()


def _set_page(file: Any, paper: Paper) -> None:
    section = file.sections[0]
    section.page_width, section.page_height = map(Mm, page.A4_MM)
    section.left_margin = section.right_margin = Mm(page.SIDE_MM)
    section.top_margin, section.bottom_margin = Mm(page.TOP_MM), Mm(page.BOTTOM_MM)
    section.header_distance, section.footer_distance = Mm(12), Mm(9)
    section.different_first_page_header_footer = bool(paper.cover)
    for header in (section.header, section.first_page_header):
        header.paragraphs[0].text = paper.mark
    number = _paragraph(
        _field("PAGE") + _runs(" / ") + _field("NUMPAGES"), "Aside", '<w:spacing w:after="0"/>' + _RIGHT
    )
    section.footer.paragraphs[0].text = paper.footer
    section.footer.paragraphs[0]._p.addnext(*_parsed([number]))


def as_docx(paper: Paper) -> bytes:
    """Its drawings must be rasterised."""
    file = docx.Document(io.BytesIO(_styled_blank(paper.width_pt)))
    _set_page(file, paper)
    about = file.core_properties
    about.title, about.subject, about.comments = paper.title[:255], paper.subtitle[:255], ""
    about.author, about.created, about.modified = "TMDL Consult", datetime.now(UTC), datetime.now(UTC)
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    if paper.contents:
        # Only Word knows where its pages break, so it fills in the contents' page numbers on opening.
        file.settings.element.find(qn("w:compat")).addprevious(*_parsed(['<w:updateFields w:val="true"/>']))
    # Moving parsed tables into the template's tree is slow, so the whole part is parsed at once.
    head, tail = file.element.xml.split("<w:sectPr", 1)
    body = "".join([*_front(paper), *_body(paper, file)])
    file.part._element = parse_xml(f"{head}{body}<w:sectPr{tail}")
    written = io.BytesIO()
    file.save(written)
    return written.getvalue()
