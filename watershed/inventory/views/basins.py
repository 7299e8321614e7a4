"""The pages of the Nakdong study's unit basins, and the basin that an address suggests."""

from typing import Annotated, Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text
from core.layout.figures import as_blocks, as_workbook
from core.tables.writer import XLSX_TYPE
from core.web.forms import Form
from core.web.language import language
from core.web.requests import Request, download
from watershed.inventory.calc import basin_facts as study
from watershed.inventory.calc.addresses import suggest_basin
from watershed.inventory.calc.basin_facts import BasinFacts
from watershed.inventory.layout.basins import DATED, basin_parts


class AddressQuery(Schema):
    address: Annotated[
        Line, Ask(Text("Address", "주소"), help=Text("With its town and village.", "읍·면과 동·리를 포함해 적습니다."))
    ] = ""


def facts_named(name: str) -> BasinFacts:
    if (facts := study.basin_facts(name)) is None:
        raise Http404
    return facts


def _suggested(request: Request) -> dict[str, Any]:
    form = Form(AddressQuery)
    address = form.query(request).address
    return {"filters": form, "suggestion": suggest_basin(address) if address else None}


@require_safe
def basin_list(request: Request) -> HttpResponse:
    context = {"basins": study.all_basin_facts().values(), "dated": DATED, "source": study.TARGET_SOURCE}
    return render(request, "inventory/basins.html", {**context, **_suggested(request)})


@require_safe
def basin_page(request: Request, basin: str) -> HttpResponse:
    facts = facts_named(basin)
    return render(request, "inventory/basin.html", {"facts": facts, "content": as_blocks(basin_parts(facts))})


def basin_file(request: Any, basin: str) -> HttpResponse:
    facts = facts_named(basin)
    return download(as_workbook(facts.name, basin_parts(facts), [], language()), f"{facts.name}.xlsx", XLSX_TYPE)


@require_safe
def suggestion(request: Request) -> HttpResponse:
    """A fragment for beside a project's address."""
    return render(request, "inventory/suggestion.html", _suggested(request))
