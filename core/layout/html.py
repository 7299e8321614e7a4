"""The parts of a page's blocks that a template would write slowly. All text is escaped here."""

from html import escape

from core.calc.text import Language, say
from core.layout.blocks import Column, Place, Table
from core.layout.grids import form_shares
from core.layout.paper import formula_runs

_SHIFTS = {"": "{}", "up": "<sup>{}</sup>", "down": "<sub>{}</sub>"}
_ALIGNS = {"": "", "left": " text-start", "center": " text-center", "right": " text-end"}


def formula(text: str) -> str:
    return "".join(_SHIFTS[run.shift].format(escape(run.text)) for run in formula_runs(text))


def _style(place: Place, column: Column, form: bool) -> str:
    if place.head:
        return "head"
    if form:
        return "prose"
    if place.across > 1:
        return "prose" if place.align else "prose text-center"
    return "num" if column.numeric else "prose" if column.share else "tight"


def _cell(place: Place, table: Table, language: Language) -> str:
    style = _style(place, table.columns[place.column], table.form) + _ALIGNS[place.align]
    spans = f' colspan="{place.across}" rowspan="{place.down}"' if place.across > 1 or place.down > 1 else ""
    text = escape(say(place.text, language))
    if place.head and text:
        return f'<th scope="row" class="{style}"{spans}>{text}</th>'
    return f'<td class="{style}"{spans}>{text}</td>'


def _title(place: Place, language: Language) -> str:
    return f'<th scope="col" colspan="{place.across}" rowspan="{place.down}">{escape(say(place.text, language))}</th>'


def table_rows(table: Table, language: Language) -> str:
    """Return what stands in a table element after its caption."""
    if table.form:
        columns = "".join(f'<col width="{share:.1%}">' for share in form_shares(table))
        head = f"<colgroup>{columns}</colgroup>"
    else:
        lines = ("".join(_title(place, language) for place in line) for line in table.head_places())
        head = "<thead>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</thead>"
    body = "".join(
        f'<tr class="{row.tone}">{"".join(_cell(place, table, language) for place in line)}</tr>'
        for row, line in zip(table.rows, table.body_places(), strict=True)
    )
    return f"{head}<tbody>{body}</tbody>"
