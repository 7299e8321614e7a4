"""A document as DOCX. Tables are written as XML, since python-docx takes minutes over thousands of rows."""

import io
from collections import defaultdict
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
from core.layout import widths
from core.layout.grids import Grid, GridCell
from core.layout.paper import Blank, Box, Caption, Paper, Passage, Plate, Run, Sheet, Style, Title, formula_runs

_FONT = "맑은 고딕"
_SHIFTS = {"": "", "up": '<w:vertAlign w:val="superscript"/>', "down": '<w:vertAlign w:val="subscript"/>'}
_SHADED = f'<w:shd w:val="clear" w:color="auto" w:fill="{page.SHADE}"/>'
_KEEP, _NEW_PAGE = "<w:keepNext/>", "<w:pageBreakBefore/>"
_CENTRED = '<w:jc w:val="center"/>'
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


def _field(code: str, shown: int) -> str:
    return _field_start(code) + _runs(str(shown)) + _field_mark("end")


def _parsed(xml: Iterable[str]) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{''.join(xml)}</w:body>"))


def _spacing(style: Style) -> str:
    """Lines have an exact height, since the font's own would make the pages far longer than the PDF's."""
    return (
        f'<w:spacing w:before="{_twips(style.before_pt)}" w:after="{_twips(style.after_pt)}" '
        f'w:line="{_twips(style.size_pt * style.line_em)}" w:lineRule="exact"/>'
    )


def _line(text: str, style: Style, align: str = "left", formula: bool = False) -> str:
    runs = _runs(text, _look(style.size_pt, bold=style.bold), formula)
    return _paragraph(runs, "Normal", f'{_spacing(style)}<w:jc w:val="{align}"/>')


def _caption(caption: Caption, kind: str) -> str:
    number = _field(rf"SEQ {kind} \* ARABIC", caption.number) if caption.number else ""
    return _runs(caption.before) + number + _runs(caption.after + caption.text)


def _cell(width_pt: float, paragraphs: str, properties: str = "") -> str:
    size = f'<w:tcW w:w="{_twips(width_pt)}" w:type="dxa"/>'
    return f'<w:tc><w:tcPr>{size}{properties}<w:vAlign w:val="center"/></w:tcPr>{paragraphs}</w:tc>'


def _rows(grid: Grid, noted: bool) -> Iterator[str]:
    spacing = _spacing(Style(grid.size_pt, line_em=widths.LINE_EM))
    kept = {grid.header_rows + at for first, count in grid.together for at in range(first, first + count - 1)}
    kept |= {*range(grid.header_rows), *([len(grid.rows) - 1] if noted else [])}
    covering: dict[int, list[GridCell]] = defaultdict(list)

    def written(cell: GridCell, keep: bool, merge: str) -> str:
        look = _look(grid.size_pt, bold=cell.bold, colour=page.TONE_COLOURS[cell.tone])
        form = f'{_KEEP if keep else ""}{spacing}<w:jc w:val="{cell.align}"/>'
        span = f'<w:gridSpan w:val="{cell.across}"/>' if cell.across > 1 else ""
        paragraph = _paragraph(_runs(cell.text, look, cell.formula), "Cell", form)
        return _cell(grid.width_pt(cell), paragraph, span + merge + (_SHADED if cell.head else ""))

    for number, row in enumerate(grid.rows):
        keep = number in kept and len(grid.rows) > grid.header_rows
        cells = {cell.column: written(cell, keep, "<w:vMerge/>") for cell in covering.pop(number, [])}
        for cell in row:
            cells[cell.column] = written(cell, keep, '<w:vMerge w:val="restart"/>' if cell.down > 1 else "")
            for lower in range(number + 1, number + cell.down):
                covering[lower].append(cell._replace(text=""))
        whole = "" if grid.tall(number) else "<w:cantSplit/>"
        repeated = "<w:tblHeader/>" if number < grid.header_rows else ""
        yield f"<w:tr><w:trPr>{whole}{repeated}</w:trPr>{''.join(cells[at] for at in sorted(cells))}</w:tr>"


def _table(widths_pt: list[float], padding_pt: tuple[float, float], rows: Iterable[str]) -> str:
    sides = ("top", "left", "bottom", "right")
    borders = "".join(
        f'<w:{side} w:val="single" w:sz="4" w:color="{page.RULE}"/>' for side in (*sides, "insideH", "insideV")
    )
    margins = "".join(
        f'<w:{side} w:w="{_twips(points)}" w:type="dxa"/>' for side, points in zip(sides, padding_pt * 2, strict=True)
    )
    columns = "".join(f'<w:gridCol w:w="{_twips(width)}"/>' for width in widths_pt)
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{_twips(sum(widths_pt))}" w:type="dxa"/>{_CENTRED}'
        f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _gap() -> str:
    """Without a paragraph between them, Word joins two tables."""
    return _paragraph("", "Cell", _spacing(Style(page.GAP_PT - 1, line_em=1)))


def _sheet(sheet: Sheet) -> Iterator[str]:
    grid = sheet.grid
    if sheet.caption.text or sheet.unit:
        unit = _TAB + _runs(sheet.unit, '<w:b w:val="0"/>' + _look(page.SMALL.size_pt)) if sheet.unit else ""
        yield _paragraph(_caption(sheet.caption, "Table") + unit, "Caption", _KEEP)
    # Word's line holds its own leading, and its rule takes room.
    padding_pt = grid.padding_pt - (widths.LINE_EM - 1) * grid.size_pt / 2 - 0.25
    yield _table(grid.widths_pt, (padding_pt, widths.PADDING_PT), _rows(grid, bool(sheet.note)))
    yield _paragraph(_runs(sheet.note), "Aside") if sheet.note else _gap()


def _boxed(paragraphs: str, width_pt: float, height_pt: float = 0) -> str:
    height = f'<w:trHeight w:val="{_twips(height_pt)}"/>' if height_pt else ""
    row = f"<w:tr><w:trPr><w:cantSplit/>{height}</w:trPr>{_cell(width_pt, paragraphs)}</w:tr>"
    return _table([width_pt], (page.BOX_PADDING_PT - 2, 2 * page.BOX_PADDING_PT), [row])


def _under_picture(caption: Caption) -> str:
    spacing = _spacing(page.CAPTION._replace(before_pt=3, after_pt=page.GAP_PT))
    return _paragraph(_caption(caption, "Figure"), "Caption", spacing + _CENTRED) if caption.text else _gap()


def _passage(passage: Passage) -> str:
    if passage.align != "left":
        return _line(passage.text, passage.style, passage.align)
    number = _runs(passage.number) + _TAB if passage.number else ""
    indent = f'<w:ind w:left="{_twips(passage.indent_pt)}" w:hanging="{_twips(page.HANG_PT) if number else 0}"/>'
    return _paragraph(
        number + _runs(passage.text),
        "Aside" if passage.style == page.SMALL else "Normal",
        _KEEP * passage.leads_on + indent,
    )


def _bookmark(part_number: int) -> str:
    return f"_Toc{part_number:09}"


def _front(paper: Paper) -> Iterator[str]:
    if paper.cover:
        yield _gap()  # Word ignores the space before a page's first paragraph.
    yield from (_line(text, style, "center") for text, style in paper.opening)
    if paper.contents:
        yield _paragraph(_runs(paper.contents), "ContentsTitle", _NEW_PAGE + _CENTRED)
        numbers = {id(part): number for number, part in enumerate(paper.parts, 1)}
        listed = paper.listed
        for title, page_number in zip(listed, paper.pages, strict=True):
            bookmark = _bookmark(numbers[id(title)])
            start = _field_start(rf'TOC \o "1-{page.CONTENTS_DEPTH}" \h') if title is listed[0] else ""
            entry = _runs(title.numbered) + _TAB + _field(rf"PAGEREF {bookmark} \h", page_number)
            end = _field_mark("end") if title is listed[-1] else ""
            yield _paragraph(
                f'{start}<w:hyperlink w:anchor="{bookmark}">{entry}</w:hyperlink>{end}', f"toc{title.level}"
            )
    if paper.cover and not paper.starts_with_chapter:
        yield _paragraph("", "Cell", _NEW_PAGE)


def _body(paper: Paper, file: Any) -> Iterator[str]:
    for number, part in enumerate(paper.parts, 1):
        match part:
            case Title():
                start = f'<w:bookmarkStart w:id="{number}" w:name="{_bookmark(number)}"/>'
                runs = f'{start}{_runs(part.numbered, _look(part.style.size_pt))}<w:bookmarkEnd w:id="{number}"/>'
                form = (_NEW_PAGE if part.new_page else "") + _spacing(part.style)
                yield _paragraph(runs, f"Heading{part.level}", form)
            case Passage():
                yield _passage(part)
            case Box():
                yield _boxed("".join(_line(text, style, formula=True) for text, style in part.styled), paper.width_pt)
                yield _gap()
            case Sheet():
                yield from _sheet(part)
            case Plate():
                inline = file.part.new_pic_inline(io.BytesIO(part.content), Pt(part.width_pt), Pt(part.height_pt))
                inline.docPr.attrib.update({"id": str(number), "descr": part.caption.whole})
                yield _paragraph(f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>", "Picture", _KEEP + _CENTRED)
                yield _under_picture(part.caption)
            case Blank():
                yield _boxed(_paragraph("", "Picture", _KEEP + _CENTRED), paper.width_pt, page.BLANK_HEIGHT_PT - 6)
                yield _under_picture(part.caption)


@cache
def _styled_blank(width_pt: float) -> bytes:
    """Kept, since python-docx reads all of its template's styles to find or add one."""
    file: Any = docx.Document()

    def add(name: str, style: Style, colour: str = page.INK) -> Any:
        found = file.styles[name] if name in file.styles else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        font = found.font
        font.size, font.bold, font.italic = Pt(style.size_pt), style.bold, False
        font.color.rgb = RGBColor.from_string(colour)
        fonts = found.element.rPr.get_or_add_rFonts()
        fonts.attrib.clear()
        fonts.attrib.update({qn(f"w:{script}"): _FONT for script in ("ascii", "hAnsi", "eastAsia", "cs")})
        form = found.paragraph_format
        form.space_before, form.space_after = Pt(style.before_pt), Pt(style.after_pt)
        form.line_spacing, form.widow_control = Pt(style.size_pt * style.line_em), True
        return form

    add("Normal", page.BODY)
    add("Cell", Style(7))
    add("Picture", Style(1)).line_spacing = 1.0
    add("Aside", page.SMALL._replace(before_pt=2))
    add("Caption", page.CAPTION._replace(after_pt=2.5)).tab_stops.add_tab_stop(Pt(width_pt), WD_TAB_ALIGNMENT.RIGHT)
    add("Header", page.MARK, page.RED).alignment = Align.RIGHT
    add("Footer", Style(6.5), page.GREY)
    add("Page Foot", Style(9)).alignment = Align.CENTER
    add("Contents Title", page.HEADINGS[0])
    for level, style in enumerate(page.HEADINGS, 1):
        add(f"Heading {level}", style)
    for level, style in enumerate(page.ENTRIES, 1):
        entry = add(f"toc {level}", style)
        entry.left_indent = Pt(12 * (level - 1))
        entry.tab_stops.add_tab_stop(Pt(width_pt), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for language in file.styles.element.iter(qn("w:lang")):
        language.set(qn("w:eastAsia"), "ko-KR")
    # Word would otherwise put a gap between 제, 1 and 장.
    no_gaps = _parsed(['<w:wordWrap/><w:autoSpaceDE w:val="0"/><w:autoSpaceDN w:val="0"/>'])
    file.styles.element.find(f".//{qn('w:pPrDefault')}/{qn('w:pPr')}")[:0] = no_gaps
    file.save(written := io.BytesIO())
    return written.getvalue()


def _set_page(file: Any, paper: Paper) -> None:
    section = file.sections[0]
    section.page_width, section.page_height = map(Mm, page.A4_MM)
    section.left_margin = section.right_margin = Mm(page.SIDE_MM)
    section.top_margin, section.bottom_margin = Mm(page.TOP_MM), Mm(page.BOTTOM_MM)
    section.header_distance, section.footer_distance = Mm(11), Mm(8)
    section.different_first_page_header_footer = bool(paper.cover)
    for header in (section.header, section.first_page_header):
        header.paragraphs[0].text = paper.mark
    number = _paragraph(_runs("- ") + _field("PAGE", 1) + _runs(" -"), "PageFoot")
    section.footer.paragraphs[0].text = paper.footer
    section.footer.paragraphs[0]._p.addnext(*_parsed([number]))


def as_docx(paper: Paper) -> bytes:
    """Its drawings must be rasterised, and its `pages` known."""
    file = docx.Document(io.BytesIO(_styled_blank(paper.width_pt)))
    _set_page(file, paper)
    about = file.core_properties
    about.title, about.subject, about.comments = paper.title[:255], paper.subtitle[:255], ""
    about.author, about.created, about.modified = "TMDL Consult", datetime.now(UTC), datetime.now(UTC)
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    if paper.contents:
        # Word's pages may break elsewhere than the PDF's, so it offers to correct the contents on opening.
        file.settings.element.find(qn("w:compat")).addprevious(*_parsed(['<w:updateFields w:val="true"/>']))
    # Moving parsed tables into the template's tree is slow, so the whole part is parsed at once.
    head, tail = file.element.xml.split("<w:sectPr", 1)
    body = "".join([*_front(paper), *_body(paper, file)])
    file.part._element = parse_xml(f"{head}{body}<w:sectPr{tail}")
    written = io.BytesIO()
    file.save(written)
    return written.getvalue()
