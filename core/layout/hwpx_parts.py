"""A document's parts as HWPX paragraphs. python-hwpx keeps the styles; tables are written as XML, for speed."""

import io
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import Any
from xml.sax.saxutils import escape

from hwpx import HwpxDocument
from lxml import etree  # type: ignore[import-untyped]
from PIL import Image

from core.layout import paper as page
from core.layout import widths
from core.layout.grids import Grid, GridCell
from core.layout.paper import Blank, Box, Caption, Part, Passage, Plate, Run, Sheet, Style, Title, formula_runs

HP = "http://www.hancom.co.kr/hwpml/2011/paragraph"
# Hangul lists every paragraph of style 0 in the contents. Style 1 is 본문, and 2 is the first outline level.
_LISTED_STYLE, _BODY_STYLE = 0, 1
_FONT = "함초롬돋움"
_SHIFTS = {"": None, "up": "sup", "down": "sub"}
_ANCHOR = Style(1, line_em=1)
"""For a paragraph that holds only a table or a picture."""


def units(points: float) -> int:
    return round(points * 100)


def sub_list(paragraphs: str, align: str = "CENTER", width_pt: float = 0, height_pt: float = 0) -> str:
    return (
        f'<hp:subList id="" textDirection="HORIZONTAL" lineWrap="BREAK" vertAlign="{align}" linkListIDRef="0" '
        f'linkListNextIDRef="0" textWidth="{units(width_pt)}" textHeight="{units(height_pt)}" hasTextRef="0" '
        f'hasNumRef="0">{paragraphs}</hp:subList>'
    )


def parsed(xml: str) -> list[Any]:
    return list(etree.fromstring(f'<hp:all xmlns:hp="{HP}">{xml}</hp:all>'))


def written(element: Any) -> str:
    return etree.tostring(element, encoding="unicode")


def _margins(side_pt: float, top_pt: float) -> str:
    return f'left="{units(side_pt)}" right="{units(side_pt)}" top="{units(top_pt)}" bottom="{units(top_pt)}"'


class PartWriter:
    """Writes paragraphs, and adds the styles and pictures that they need to `file`.

    That starts empty, unless the writer is the guest of a user's file, whose named styles it leaves alone.
    """

    def __init__(
        self,
        width_pt: float,
        *,
        guest_of: HwpxDocument | None = None,
        font: str | None = None,
        ids: Iterator[int] | None = None,
    ) -> None:
        self.width_pt, self.file, self.ids = width_pt, guest_of or HwpxDocument.new(), ids or count(1)
        self._font, self._guest = font or _FONT, guest_of is not None
        self.section, self.header = self.file.oxml.sections[0], self.file.oxml.headers[0]
        self.look, self.form = cache(self._look), cache(self._form)
        self._plain = self.file.styles.ensure_border_fill(border_color=f"#{page.RULE}")
        self._shaded = self.file.styles.ensure_border_fill(border_color=f"#{page.RULE}", fill_color=f"#{page.SHADE}")

    def _look(self, size_pt: float, bold: bool = False, colour: str = page.INK, shift: str = "") -> str:
        return self.file.styles.ensure_run(
            font=self._font, size=size_pt, bold=bold, color=f"#{colour}", script=_SHIFTS[shift]
        )

    def _form(
        self,
        style: Style,
        align: str = "left",
        *,
        keep: bool = False,
        level: int = 0,
        indent_pt: float = 0,
        hang_pt: float = 0,
        leader: str = "",
    ) -> str:
        """With a `leader`, a tab leads to the right margin."""
        margins = {"prev": style.before_pt, "next": style.after_pt, "left": indent_pt - hang_pt, "intent": -hang_pt}
        stop = {"pos": units(self.width_pt), "type": "RIGHT", "leader": leader}
        return self.header.ensure_paragraph_format(
            base_para_pr_id="0",
            alignment=align.upper(),
            line_spacing_percent=100 * style.line_em,
            margins={name: units(points) for name, points in margins.items()},
            break_setting={"keep_with_next": keep, "widow_orphan": True},
            heading={"type": "OUTLINE", "level": level - 1} if level else None,
            tab_pr_id_ref=self.header.ensure_tab_definition(tab_stops=[stop] if leader else [], auto_tab_left=True),
        )

    def runs(self, text: str, style: Style, colour: str = page.INK, formula: bool = False) -> str:
        return "".join(
            f'<hp:run charPrIDRef="{self.look(style.size_pt, style.bold, colour, run.shift)}"><hp:t>'
            + escape(run.text).replace("\n", "<hp:lineBreak/>")
            + "</hp:t></hp:run>"
            for run in (formula_runs(text) if formula and text else [Run(text)])
        )

    def holding(self, xml: str, style: Style = _ANCHOR) -> str:
        return f'<hp:run charPrIDRef="{self.look(style.size_pt, style.bold)}">{xml}</hp:run>'

    def counter(self, kind: str, number: int, style: Style) -> str:
        """A number that Hangul counts for itself."""
        digits = '<hp:autoNumFormat type="DIGIT" userChar="" prefixChar="" suffixChar="" supscript="0"/>'
        return self.holding(
            f'<hp:ctrl><hp:autoNum num="{number}" numType="{kind}">{digits}</hp:autoNum></hp:ctrl>', style
        )

    def paragraph(self, runs: str, form: str, style_id: int = _BODY_STYLE, new_page: bool = False) -> str:
        return (
            f'<hp:p id="{next(self.ids)}" paraPrIDRef="{form}" styleIDRef="{0 if self._guest else style_id}" '
            f'pageBreak="{new_page:d}" columnBreak="0" merged="0">{runs}</hp:p>'
        )

    def line(self, text: str, style: Style, align: str = "left", colour: str = page.INK, formula: bool = False) -> str:
        return self.paragraph(self.runs(text, style, colour, formula), self.form(style, align))

    def _caption(self, caption: Caption, kind: str, unit: str = "") -> str:
        """Hangul's own caption, which moves with its table or picture and is renumbered with the others."""
        if not caption.text and not unit:
            return ""
        style = page.CAPTION._replace(before_pt=0, after_pt=0)
        runs = self.runs(caption.after + caption.text, style)
        if caption.number:
            runs = self.runs(caption.before, style) + self.counter(kind, caption.number, style) + runs
        if unit:
            tab = '<hp:tab width="20000" leader="0" type="2"/>'
            runs += self.holding(f"<hp:t>{tab}{escape(unit)}</hp:t>", Style(page.SMALL.size_pt))
        paragraph = self.paragraph(runs, self.form(style, "left" if kind == "TABLE" else "center", leader="NONE"))
        side, width = "TOP" if kind == "TABLE" else "BOTTOM", units(self.width_pt)
        return (
            f'<hp:caption side="{side}" fullSz="0" width="{width}" gap="350" lastWidth="{width}">'
            f"{sub_list(paragraph, 'TOP')}</hp:caption>"
        )

    def _cell(
        self,
        paragraphs: str,
        size_pt: tuple[float, float],
        margins: str,
        *,
        at: tuple[int, int] = (0, 0),
        span: tuple[int, int] = (1, 1),
        repeated: bool = False,
        shaded: bool = False,
    ) -> str:
        return (
            f'<hp:tc name="" header="{repeated:d}" hasMargin="0" protect="0" editable="0" dirty="0" '
            f'borderFillIDRef="{self._shaded if shaded else self._plain}">{sub_list(paragraphs)}'
            f'<hp:cellAddr colAddr="{at[0]}" rowAddr="{at[1]}"/><hp:cellSpan colSpan="{span[0]}" rowSpan="{span[1]}"/>'
            f'<hp:cellSz width="{units(size_pt[0])}" height="{units(size_pt[1])}"/><hp:cellMargin {margins}/></hp:tc>'
        )

    def _table(
        self,
        rows: list[str],
        columns: int,
        size_pt: tuple[float, float],
        margins: str,
        *,
        caption: str = "",
        counts_as: str = "NONE",
        breaks: str = "NONE",
    ) -> str:
        """Hangul never breaks a table that it treats as a character."""
        return self.holding(
            f'<hp:tbl id="{next(self.ids)}" zOrder="0" numberingType="{counts_as}" textWrap="TOP_AND_BOTTOM" '
            f'textFlow="BOTH_SIDES" lock="0" dropcapstyle="None" pageBreak="{breaks}" repeatHeader="1" '
            f'rowCnt="{len(rows)}" colCnt="{columns}" cellSpacing="0" borderFillIDRef="{self._plain}" '
            f'noAdjust="0"><hp:sz width="{units(size_pt[0])}" widthRelTo="ABSOLUTE" '
            f'height="{units(size_pt[1])}" heightRelTo="ABSOLUTE" protect="0"/>'
            f'<hp:pos treatAsChar="{breaks == "NONE":d}" affectLSpacing="0" flowWithText="1" allowOverlap="0" '
            'holdAnchorAndSO="0" vertRelTo="PARA" horzRelTo="COLUMN" vertAlign="TOP" horzAlign="LEFT" vertOffset="0" '
            f'horzOffset="0"/><hp:outMargin left="0" right="0" top="0" bottom="300"/>{caption}<hp:inMargin {margins}/>'
            f"{''.join(f'<hp:tr>{cells}</hp:tr>' for cells in rows)}</hp:tbl>"
        )

    def _anchored(self, run: str, align: str = "left", *, before_pt: float = 0, keep: bool = False) -> str:
        style = _ANCHOR._replace(before_pt=before_pt, after_pt=0 if keep else page.GAP_PT - 3)
        return self.paragraph(run, self.form(style, align, keep=keep))

    def _grid(self, grid: Grid, caption: str, counts_as: str) -> str:
        widths_pt = [int(width * 100) / 100 for width in grid.widths_pt]
        # These are least heights: Hangul lets a row grow with its text.
        heights_pt = [min(round(height), 200) for height in grid.heights_pt]
        margins = _margins(widths.PADDING_PT, grid.padding_pt)

        def cell(cell: GridCell, number: int) -> str:
            style = Style(grid.size_pt, line_em=widths.LINE_EM, bold=cell.bold)
            colour = page.TONE_COLOURS[cell.tone]
            # A paragraph for each line, because some readers drop the text after a line break.
            return self._cell(
                "".join(self.line(line, style, cell.align, colour, cell.formula) for line in cell.text.split("\n")),
                (sum(widths_pt[cell.column : cell.column + cell.across]), sum(heights_pt[number : number + cell.down])),
                margins,
                at=(cell.column, number),
                span=(cell.across, cell.down),
                repeated=number < grid.header_rows,
                shaded=cell.head,
            )

        rows = ["".join(cell(each, number) for each in row) for number, row in enumerate(grid.rows)]
        # Unless a table may break inside its cells, Hangul cuts off one that is taller than the page.
        tall = any(grid.tall(number, each.down) for number, row in enumerate(grid.rows) for each in row)
        # Some viewers leave no room for the caption of a table that is treated as a character.
        breaks = "NONE" if grid.short and not caption else "CELL" if tall else "TABLE"
        size_pt = sum(widths_pt), sum(heights_pt)
        return self._table(rows, len(widths_pt), size_pt, margins, caption=caption, counts_as=counts_as, breaks=breaks)

    def _sheet(self, sheet: Sheet) -> Iterator[str]:
        caption = self._caption(sheet.caption, "TABLE", sheet.unit)
        table = self._grid(sheet.grid, caption, "TABLE" if sheet.caption.number else "NONE")
        yield self._anchored(table, before_pt=page.CAPTION.before_pt if caption else 0, keep=bool(sheet.note))
        if sheet.note:
            yield self.line(sheet.note, page.SMALL)

    def _boxed(self, paragraphs: str, height_pt: float, caption: Caption) -> str:
        size_pt, margins = (self.width_pt, height_pt), _margins(2 * page.BOX_PADDING_PT, page.BOX_PADDING_PT)
        below, counts_as = self._caption(caption, "PICTURE"), "PICTURE" if caption.number else "NONE"
        rows = [self._cell(paragraphs, size_pt, margins)]
        return self._anchored(self._table(rows, 1, size_pt, margins, caption=below, counts_as=counts_as))

    def _plate(self, plate: Plate) -> str:
        picture: Any = self.file.add_picture(
            plate.content,
            "jpg" if plate.format == "jpeg" else "png",
            section=self.section,
            width=units(plate.width_pt),
            height=units(plate.height_pt),
        ).element
        # Hangul measures the part that is shown in the picture's own pixels, at 96 dpi.
        width, height = (str(75 * pixels) for pixels in Image.open(io.BytesIO(plate.content)).size)
        picture.find(f"{{{HP}}}imgClip").attrib.update({"right": width, "bottom": height})
        picture.find(f"{{{HP}}}imgDim").attrib.update({"dimwidth": width, "dimheight": height})
        picture.set("numberingType", "PICTURE" if plate.caption.number else "NONE")
        picture.extend(parsed(self._caption(plate.caption, "PICTURE")))
        self.section.element.remove(picture.getparent().getparent())
        return self._anchored(self.holding(written(picture)), "center")

    def title(self, title: Title) -> str:
        """A counted one is in Hangul's outline, which numbers it. Any other has its number as text."""
        if title.counted:
            text, level, style_id = title.text, title.level, _BODY_STYLE + title.level
        else:
            text, level = title.numbered, 0
            style_id = _LISTED_STYLE if title.level <= page.CONTENTS_DEPTH else _BODY_STYLE
        form = self.form(title.style, keep=True, level=level)
        return self.paragraph(self.runs(text, title.style), form, style_id, title.new_page)

    def _passage(self, passage: Passage) -> str:
        runs, style = self.runs(passage.text, passage.style), passage.style
        if passage.number:
            tab = '<hp:tab width="700" leader="0" type="1"/>'
            runs = self.holding(f"<hp:t>{escape(passage.number)}{tab}</hp:t>", style) + runs
        hang_pt = page.HANG_PT if passage.number else 0
        return self.paragraph(
            runs, self.form(style, passage.align, keep=passage.leads_on, indent_pt=passage.indent_pt, hang_pt=hang_pt)
        )

    def part(self, part: Part) -> str:
        match part:
            case Title():
                return self.title(part)
            case Passage():
                return self._passage(part)
            case Box():
                lines = "".join(self.line(text, style, formula=True) for text, style in part.styled)
                height_pt = sum(style.size_pt * style.line_em for _, style in part.styled) + page.BOX_PADDING_PT
                return self._boxed(lines, height_pt, Caption())
            case Sheet():
                return "".join(self._sheet(part))
            case Plate():
                return self._plate(part)
            case Blank():
                return self._boxed(self.line("", page.BODY, "center"), page.BLANK_HEIGHT_PT, part.caption)
