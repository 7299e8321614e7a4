"""The catalogue of facility types, its calculator, and advice on which to choose."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from core.calc.reading import read
from core.web.forms import Form
from core.web.requests import Request, page_with_form
from core.web.typed import typed_values
from facilities import layout
from facilities.calc.advice import advise
from facilities.calc.calculator import calculate, sample_input
from facilities.calc.catalogue import catalogue, describe
from facilities.calc.registry import TYPE_KEYS
from facilities.forms import facility_form
from facilities.questions import Calculation, SiteQuestion
from loads.calc.categories import CATEGORIES
from loads.calc.shipped import DEFAULT_RULEBOOK
from loads.rulebook_store import rulebook_named, rulebook_options, shelved


@require_safe
def types(request: Request) -> HttpResponse:
    rulebooks = shelved()
    rows = [(entry, [layout.efficiency_text(e) for e in entry.efficiency]) for entry in catalogue(rulebooks)]
    return render(request, "facilities/catalogue.html", {"rows": rows, "rulebooks": rulebooks})


@page_with_form
def type_page(request: Request, key: str) -> HttpResponse:
    if key not in TYPE_KEYS:
        raise Http404
    rulebook = rulebook_named(DEFAULT_RULEBOOK)
    typed = typed_values(Calculation, {**request.POST.dict(), "type": key})
    values = typed if request.method == "POST" else sample_input(key, rulebook)
    reading, working = read(Calculation, values), []
    findings = reading.findings
    if not findings:
        rulebook = rulebook_named(reading.value.rulebook)
        calculated = calculate(reading.value, rulebook)
        findings = calculated.findings
        if calculated.result:
            working = layout.facility_blocks(
                calculated.result, reading.value.design, subject=calculated.result.type_name
            )
    form = facility_form(Calculation, key, rulebook, values)
    form.findings = findings
    form.options = {"rulebook": rulebook_options(), "category": [(name, name) for name in CATEGORIES]}
    entry = describe(key, [*(other for other in shelved() if other is not rulebook), rulebook])
    return form.page(request, "facilities/type.html", entry=entry, about=layout.entry_blocks(entry), working=working)


@require_safe
def advice(request: Request) -> HttpResponse:
    constants = rulebook_named(DEFAULT_RULEBOOK).sections["advice"].constants
    form, found = Form(SiteQuestion, options={"rulebook": rulebook_options()}, constants=constants), []
    if request.GET:
        site = form.query(request)
        found = [] if form.findings else advise(site, rulebook_named(site.rulebook))
    return form.page(request, "facilities/advice.html", found=found)
