"""The pages of an inventory's result, and their frame."""

import re
from functools import cached_property
from typing import Annotated, Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from core.calc.findings import BadInput, Finding
from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text, join
from core.layout.blocks import Block
from core.layout.figures import as_blocks
from core.layout.working import steps_table
from core.web.forms import Form
from core.web.requests import Request, Tab
from loads.calc.pollutants import POLLUTANTS, Pollutant
from watershed.calc.inventory.model import PARTS
from watershed.inventory import layout, services

WINDOW_ROWS = 2_000
"""How many rows of a table a grid holds."""
_SHOWN_FINDINGS = 12
_PLACE = re.compile(r"(\w*)(?:\[(\d+)\](.*))?")


class Frame:
    def __init__(self, request: Request, study_id: int, tab: str) -> None:
        self.request, self.tab, self.stored = request, tab, services.inventory_for(request.user, study_id)

    def url(self, route: str, *more: object) -> str:
        return reverse(route, args=[self.stored.study.pk, *more])

    @property
    def tabs(self) -> list[Tab]:
        tabs = {
            "inventory": _("Loads"),
            "inventory-delivery": _("Delivery ratios"),
            "inventory-working": _("Ratios and working"),
            "inventory-settings": _("Input data"),
        }
        return [Tab(name, self.url(route), route == self.tab) for route, name in tabs.items()]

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

    def page(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        return render(
            self.request, f"inventory/{template}.html", {"frame": self, "stored": self.stored, **context}, status=status
        )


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
    filters, steps = Form(services.SourceChoice, {"row": 1}), list[Block]()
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
    services.start_calculation(user=request.user, study_id=study_id)
    return redirect("inventory", study_id)
