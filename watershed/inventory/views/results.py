"""The pages of an inventory's result, and their frame."""

import re
from functools import cached_property
from typing import Annotated

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from core.calc.findings import BadInput, Finding
from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text, Words, join
from core.layout.blocks import Block
from core.layout.figures import as_blocks
from core.layout.working import steps_table
from core.web.forms import Form
from core.web.requests import Request
from loads.calc.pollutants import POLLUTANTS, Pollutant
from watershed.inventory.calc.model import PARTS
from watershed.inventory.layout import loads as layout
from watershed.inventory.services import inventories
from watershed.studies import shell

WINDOW_ROWS = 2_000
"""How many rows of a table a grid holds."""
_SHOWN_FINDINGS = 12
_PLACE = re.compile(r"(\w*)(?:\[(\d+)\](.*))?")


class Frame(shell.StudyPage):
    folder = "inventory"

    def __init__(self, request: Request, study_id: int, tab: str) -> None:
        self.stored = inventories.inventory_for(request.user, study_id)
        super().__init__(request, self.stored.study, tab)

    def tab_urls(self) -> list[tuple[Words, str]]:
        tabs = {
            "inventory": _("Loads"),
            "inventory-delivery": _("Delivery ratios"),
            "inventory-working": _("Ratios and working"),
            "inventory-settings": _("Input data"),
        }
        return [(name, self.url(route)) for route, name in tabs.items()]

    def _placed(self, finding: Finding) -> tuple[Text, str, Finding]:
        found = _PLACE.match(finding.path)
        if found is None or found[1] not in PARTS:
            return Text("", ""), self.url("inventory-settings"), finding
        label, url = PARTS[found[1]].label, self.url("inventory-table", found[1])
        if found[2] is None:
            return label, url, finding
        window, row = divmod(at := int(found[2]), WINDOW_ROWS)
        name = str(self.stored.rows(found[1])[at].get("name", ""))
        place = join(" · ", [label, Text("row {n}", "{n}행").format(n=at + 1), name])
        return place, f"{url}?page={window + 1}#rows[{row}]{found[3]}", finding

    @cached_property
    def findings(self) -> list[list[tuple[Text, str, Finding]]]:
        """Each with its place and a link there: the first few, and the rest."""
        placed = list(map(self._placed, self.stored.outcome.findings))
        return [placed[:_SHOWN_FINDINGS], placed[_SHOWN_FINDINGS:]]


class _Shown(Schema):
    area: Annotated[Line | None, Ask(Text("Area", "지역"))] = None
    pollutant: Annotated[Pollutant, Ask(Text("Pollutant of the plots", "그림의 항목"))] = "bod"


@require_safe
def loads(request: Request, study_id: int) -> HttpResponse:
    frame = Frame(request, study_id, "inventory")
    if (result := frame.stored.outcome.result) is None or not result.sources:
        return frame.page("result")
    areas = [
        ("" if area.level == "whole" else f"{area.level}:{area.name}", layout.area_name(area)) for area in result.areas
    ]
    filters = Form(_Shown, options={"area": areas, "pollutant": list(POLLUTANTS.items())})
    shown = filters.query(request)
    level, _colon, name = (shown.area or "").partition(":")
    parts = layout.area_parts(result, result.area(level, name) or result.areas[0], shown.pollutant)
    return frame.page("result", lead=as_blocks(layout.heading(result)), filters=filters, content=as_blocks(parts))


@require_safe
def delivery(request: Request, study_id: int) -> HttpResponse:
    frame = Frame(request, study_id, "inventory-delivery")
    if (result := frame.stored.outcome.result) is None or not result.sources:
        return frame.page("result")
    return frame.page(
        "result", lead=as_blocks(layout.heading(result)), content=as_blocks(layout.delivery_parts(result))
    )


@require_safe
def working(request: Request, study_id: int) -> HttpResponse:
    frame = Frame(request, study_id, "inventory-working")
    if (result := frame.stored.outcome.result) is None or not result.sources:
        return frame.page("result")
    filters, steps = Form(inventories.SourceChoice, {"row": 1}), list[Block]()
    if request.GET:
        choice = filters.query(request)
        try:
            if not filters.findings:
                row, found = frame.stored.working(choice)
                title = Text("{table}, row {n}: the yearly mean", "{table} {n}행 연평균 산정 과정")
                subject = [title.format(table=PARTS[choice.table].label, n=choice.row), row.name or "", row.sub_basin]
                steps.append(steps_table(join(" · ", subject), found))
        except BadInput as refusal:
            filters.refuse(refusal)
    content = [*steps, *as_blocks(layout.method_parts(result))]
    about = _("Choose a source to see its working, step by step.")
    return frame.page("result", lead=as_blocks(layout.heading(result)), about=about, filters=filters, content=content)


@require_POST
def calculate(request: Request, study_id: int) -> HttpResponse:
    inventories.start_calculation(user=request.user, study_id=study_id)
    return redirect("inventory", study_id)
