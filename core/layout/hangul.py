"""A document as HWPX. python-hwpx keeps the package and its styles; tables are written as XML, for speed."""

import io
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from itertools import count
from typing import Any
from xml.sax.saxutils import escape

from hwpx import HwpxDocument
from hwpx.tools.toc_author import add_native_toc
from lxml import etree  # type: ignore[import-untyped]
from PIL import Image

from core.layout import paper as page
from core.layout.fitting import PADDING_PT
from core.layout.paper import Grid, Paper, Passage, Plate, Run, Title, cover_size_pt, formula_runs

_FONT = "함초롬돋움"
_HP = "http://www.hancom.co.kr/hwpml/2011/paragraph"
_SHIFTS = {"": None, "up": "sup", "down": "sub"}
# Hangul would list every paragraph of style 0 in the contents. Style 1 is 본문, and 2 is the first outline level.
_BODY_STYLE = 1
_MARGINS = f'left="{PADDING_PT * 100:.0f}" right="{PADDING_PT * 100:.0f}" top="250" bottom="250"'
_SECTION = "Contents/section0.xml"


def _units(points: float) -> int:
    return round(points * 100)


def _sub_list(paragraphs: str, align: str = "CENTER", width_pt: float = 0, height_pt: float = 0) -> str:
    return (
        f'<hp:subList id="" textDirection="HORIZONTAL" lineWrap="BREAK" vertAlign="{align}" linkListIDRef="0" '
        f'linkListNextIDRef="0" textWidth="{_units(width_pt)}" textHeight="{_units(height_pt)}" hasTextRef="0" '
        f'hasNumRef="0">{paragraphs}</hp:subList>'
    )


def _parsed(xml: str) -> list[Any]:
    return list(etree.fromstring(f'<hp:all xmlns:hp="{_HP}">{xml}</hp:all>'))


def _written(element: Any) -> str:
    return etree.tostring(element, encoding="unicode")


class _Writer:
    def __init__(self, paper: Paper) -> None:
        self.paper, self.file, self.ids = paper, HwpxDocument.new(), count(1)
        self.section, self.header = self.file.oxml.sections[0], self.file.oxml.headers[0]
        self.look, self.form = cache(self._look), cache(self._form)
        self.plain = self.file.styles.ensure_border_fill(border_color=f"#{page.RULE}")
        self.shaded = self.file.styles.ensure_border_fill(border_color=f"#{page.RULE}", fill_color=f"#{page.SHADE}")

    def _look(self, size_pt: float, bold: bool, colour: str, shift: str) -> str:
        return self.file.styles.ensure_run(
            font=_FONT, size=size_pt, bold=bold, color=f"#{colour}", script=_SHIFTS[shift]
        )

    def _form(
        self,
        align: str = "LEFT",
        before: float = 0,
        after: float = 0,
        keep: bool = False,
        line: int = 130,
        level: int = 0,
    ) -> str:
        return self.header.ensure_paragraph_format(
            base_para_pr_id="0",
            alignment=align,
            line_spacing_percent=line,
            margins={"prev": _units(before), "next": _units(after)},
            break_setting={"keep_with_next": keep, "widow_orphan": True},
            heading={"type": "OUTLINE", "level": level - 1} if level else None,
        )

    def runs(self, text: str, size_pt: float, bold: bool = False, colour: str = page.INK, formula: bool = False) -> str:
        return "".join(
            f'<hp:run charPrIDRef="{self.look(size_pt, bold, colour, run.shift)}"><hp:t>'
            + escape(run.text).replace("\n", "<hp:lineBreak/>")
            + "</hp:t></hp:run>"
            for run in (formula_runs(text) if formula and text else [Run(text)])
        )

    def holding(self, xml: str, size_pt: float = 8) -> str:
        return f'<hp:run charPrIDRef="{self.look(size_pt, False, page.GREY, "")}">{xml}</hp:run>'

    def paragraph(self, runs: str, form: str, style: int = _BODY_STYLE, new_page: bool = False) -> str:
        return (
            f'<hp:p id="{next(self.ids)}" paraPrIDRef="{form}" styleIDRef="{style}" pageBreak="{new_page:d}" '
            f'columnBreak="0" merged="0">{runs}</hp:p>'
        )

    def cell(
        self,
        paragraph: str,
        at: tuple[int, int],
        span: tuple[int, int],
        size_pt: tuple[float, float],
        *,
        head: bool,
        shaded: bool,
    ) -> str:
        return (
            f'<hp:tc name="" header="{head:d}" hasMargin="0" protect="0" editable="0" dirty="0" '
            f'borderFillIDRef="{self.shaded if shaded else self.plain}">{_sub_list(paragraph)}'
            f'<hp:cellAddr colAddr="{at[0]}" rowAddr="{at[1]}"/><hp:cellSpan colSpan="{span[0]}" rowSpan="{span[1]}"/>'
            f'<hp:cellSz width="{_units(size_pt[0])}" height="{_units(size_pt[1])}"/>'
            f"<hp:cellMargin {_MARGINS}/></hp:tc>"
        )

    def rows(self, grid: Grid, widths_pt: list[float], heights_pt: list[float]) -> Iterator[str]:
        for number, line in enumerate(grid.header):
            yield "".join(
                self.cell(
                    self.paragraph(self.runs(text, grid.size_pt, True), self.form("CENTER")),
                    (at, number),
                    (across, down),
                    (sum(widths_pt[at : at + across]), sum(heights_pt[number : number + down])),
                    head=True,
                    shaded=True,
                )
                for text, at, across, down in line
            )
        for number, (row, tone) in enumerate(zip(grid.rows, grid.tones, strict=True), len(grid.header)):
            cells = []
            for at, text in enumerate(row):
                label = not grid.header and not at
                runs = self.runs(
                    text, grid.size_pt, label or tone == "total", page.TONE_COLOURS[tone], grid.formula[at]
                )
                paragraph = self.paragraph(runs, self.form("RIGHT" if grid.numeric[at] else "LEFT"))
                cells.append(
                    self.cell(
                        paragraph, (at, number), (1, 1), (widths_pt[at], heights_pt[number]), head=False, shaded=label
                    )
                )
            yield "".join(cells)

    def table(self, grid: Grid) -> Iterator[str]:
        if grid.caption:
            yield self.paragraph(self.runs(grid.caption, 9, True), self.form(before=8, after=3, keep=True))
        widths_pt = [int(width * 100) / 100 for width in grid.widths_pt]
        # Least heights: Hangul lets a row grow with its text.
        heights_pt = [grid.size_pt + 9] * len(grid.header) + [min(round(grid.height_pt(row)), 200) for row in grid.rows]
        rows = [f"<hp:tr>{cells}</hp:tr>" for cells in self.rows(grid, widths_pt, heights_pt)]
        # Hangul never breaks a table that it treats as a character, and cuts off a row that is taller than the page.
        breaks = "CELL" if any(map(grid.tall, grid.rows)) else "TABLE"
        table = (
            f'<hp:tbl id="{next(self.ids)}" zOrder="0" numberingType="TABLE" textWrap="TOP_AND_BOTTOM" '
            f'textFlow="BOTH_SIDES" lock="0" dropcapstyle="None" pageBreak="{breaks}" repeatHeader="1" '
            f'rowCnt="{len(rows)}" colCnt="{len(widths_pt)}" cellSpacing="0" borderFillIDRef="{self.plain}" '
            f'noAdjust="0"><hp:sz width="{_units(sum(widths_pt))}" widthRelTo="ABSOLUTE" '
            f'height="{_units(sum(heights_pt))}" heightRelTo="ABSOLUTE" protect="0"/>'
            f'<hp:pos treatAsChar="{grid.short:d}" affectLSpacing="0" flowWithText="1" allowOverlap="0" '
            'holdAnchorAndSO="0" vertRelTo="PARA" horzRelTo="COLUMN" vertAlign="TOP" horzAlign="LEFT" vertOffset="0" '
            f'horzOffset="0"/><hp:outMargin left="0" right="0" top="0" bottom="300"/><hp:inMargin {_MARGINS}/>'
            f"{''.join(rows)}</hp:tbl>"
        )
        yield self.paragraph(self.holding(table), self.form(after=0 if grid.note else 4, line=100))
        if grid.note:
            yield self.paragraph(self.runs(grid.note, 8, colour=page.GREY), self.form(after=8))

    def plate(self, plate: Plate) -> Iterator[str]:
        picture: Any = self.file.add_picture(
            plate.content,
            "jpg" if plate.format == "jpeg" else "png",
            width=_units(plate.width_pt),
            height=_units(plate.height_pt),
        ).element
        # Hangul measures the part that is shown in the picture's own pixels, at 96 dpi.
        width, height = (str(75 * pixels) for pixels in Image.open(io.BytesIO(plate.content)).size)
        picture.find(f"{{{_HP}}}imgClip").attrib.update({"right": width, "bottom": height})
        picture.find(f"{{{_HP}}}imgDim").attrib.update({"dimwidth": width, "dimheight": height})
        self.section.element.remove(picture.getparent().getparent())
        yield self.paragraph(self.holding(_written(picture)), self.form("CENTER", before=8, keep=True, line=100))
        yield self.paragraph(self.runs(plate.caption, 9, True), self.form("CENTER", before=3, after=10))

    def title(self, title: Title) -> str:
        """A numbered one is in Hangul's outline, which numbers it and lists it in the contents."""
        level = title.level if title.number else 0
        form = self.form(before=14, after=6, keep=True, level=level)
        return self.paragraph(self.runs(title.text, title.size_pt, True), form, _BODY_STYLE + level, title.new_page)

    def front(self) -> Iterator[str]:
        def centred(text: str, size_pt: float, before: float, bold: bool = False) -> str:
            return self.paragraph(self.runs(text, cover_size_pt(text, size_pt), bold), self.form("CENTER", before, 8))

        paper = self.paper
        if not paper.cover:
            yield from (centred(paper.title, 20, 0, True), centred(paper.subtitle, 11.5, 0))
            return
        gap_pt = 50 if sum(map(len, [paper.subtitle, *paper.cover])) > 400 else 130
        yield from (centred(paper.subtitle, 17, gap_pt), centred(paper.title, 28, 14, True))
        yield from (centred(line, 13, 4 if at else 1.7 * gap_pt) for at, line in enumerate(paper.cover))
        yield self.paragraph(self.runs(paper.contents, 15, True), self.form(), new_page=True)

    def contents(self, headings: list[str]) -> str:
        """Hangul's own field. Only Hangul knows where its pages break, so it fills in the numbers on opening."""
        root: Any = self.section.element
        root.extend(_parsed("".join(headings)))
        self.section.mark_dirty()
        listed = self.file.paragraphs[1:]  # the library's own search reads all styles anew for each style
        add_native_toc(self.file, at_index=1, title="", level=page.CONTENTS_DEPTH, headings=listed, dirty=True)
        field = root[1 : -len(headings)]
        del root[1:]
        for entry, title in zip(field[1:-1], self.paper.listed, strict=True):
            text = entry.find(f".//{{{_HP}}}t")
            text.text, text[0].tail = "    " * (title.level - 1) + title.numbered, None
            text.getparent().set("charPrIDRef", self.look(10, title.level == 1, page.INK, ""))
        return "".join(map(_written, field))

    def body(self) -> str:
        written, headings = [], []
        for part in self.paper.parts:
            match part:
                case Title():
                    written.append(self.title(part))
                    headings += written[-1:] * (part.level <= page.CONTENTS_DEPTH)
                case Passage():
                    runs = self.runs(part.text, 8, colour=page.GREY) if part.small else self.runs(part.text, 10)
                    written.append(self.paragraph(runs, self.form(after=6, line=160)))
                case Grid():
                    written += self.table(part)
                case Plate():
                    written += self.plate(part)
        return "".join([*self.front(), self.contents(headings) if self.paper.contents else "", *written])

    def set_page(self) -> None:
        def number(kind: str) -> str:
            digits = '<hp:autoNumFormat type="DIGIT" userChar="" prefixChar="" suffixChar="" supscript="0"/>'
            return self.holding(f'<hp:ctrl><hp:autoNum num="1" numType="{kind}">{digits}</hp:autoNum></hp:ctrl>')

        paper, right = self.paper, self.form("RIGHT")
        self.file.page.setup(
            paper_size="A4",
            orientation="portrait",
            margins_mm={"left": page.SIDE_MM, "right": page.SIDE_MM, "top": 12, "bottom": 9},
            header_margin_mm=page.TOP_MM - 12,
            footer_margin_mm=page.BOTTOM_MM - 9,
        )
        self.file.page.set_visibility(hide_first_footer=bool(paper.cover))
        foot = self.paragraph(self.runs(paper.footer, 6.5, colour=page.GREY), self.form())
        foot += self.paragraph(number("PAGE") + self.runs(" / ", 8, colour=page.GREY) + number("TOTAL_PAGE"), right)
        head = self.paragraph(self.runs(paper.mark, 9, True, page.RED), right)
        for tag, align, height_mm, paragraphs in (("header", "TOP", 10, head), ("footer", "BOTTOM", 15, foot)):
            inner = _sub_list(paragraphs, align, paper.width_pt, height_mm * page.PT_PER_MM)
            control = f'<hp:ctrl><hp:{tag} id="{next(self.ids)}" applyPageType="BOTH">{inner}</hp:{tag}></hp:ctrl>'
            self.section.element[0][0].extend(_parsed(control))
        for outline in self.header.element.iter("{*}paraHead"):
            outline.set("numFormat", "DIGIT")
            outline.text = ".".join(f"^{level}" for level in range(1, min(int(outline.attrib["level"]), 7) + 1))
        # Despite its name, this lets a line break between any two Hangul letters.
        for setting in self.header.element.iter("{*}breakSetting"):
            setting.set("breakNonLatinWord", "KEEP_WORD")
        self.header.mark_dirty()

    def package(self) -> bytes:
        self.set_page()
        body, now = self.body(), datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        package, paper = self.file.package, self.paper
        package.clear_document_metadata()
        package.set_document_metadata(
            title=paper.title, subject=paper.subtitle, creator="TMDL Consult", created_date=now, modified_date=now
        )
        package.write(package.HEADER_PATH, self.header.to_bytes())
        package.write(_SECTION, self.section.to_bytes())
        package.write("Preview/PrvText.txt", f"{paper.title}\r\n{paper.subtitle}")
        parts = {name: package.read(name) for name in package.part_names()}
        start, end = parts[_SECTION].rsplit(b"</", 1)
        parts[_SECTION] = start + body.encode() + b"</" + end
        # The library's own saving reads the whole document back several times. The tests run its validators instead.
        written = io.BytesIO()
        with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("mimetype", parts.pop("mimetype"), zipfile.ZIP_STORED)
            for name, content in parts.items():
                archive.writestr(name, content)
        return written.getvalue()


def as_hwpx(paper: Paper) -> bytes:
    """Its drawings must be rasterised."""
    return _Writer(paper).package()
