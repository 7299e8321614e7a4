"""Making a model, and editing it part by part."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from core.calc.reading import read_or_refuse
from core.web.forms import Form
from core.web.requests import Request, page_with_form
from watershed.river.calc.coefficients import defaults
from watershed.river.calc.rows import TABLES, Part, path_in
from watershed.river.services import files, rivers, sheets
from watershed.river.views.frame import River
from watershed.studies import shell
from watershed.studies.services import MEMBERS

_QUALITY = ("do", "bod5", "tn", "tp", "chla")
_USUAL_COLUMNS = {
    "reaches": {"branch", "name", "elements", "velocity.a", "velocity.b", "depth.c", "depth.d", "manning_n"}
    | {"dispersion_m2s", "rates.cbod_decay", "rates.sediment_oxygen_demand"},
    "boundaries": {"kind", "branch", "element", "name", "flow_m3s", "tributary", "quality.do_saturated"}
    | {f"quality.{name}" for name in _QUALITY},
    "observations": {"data_set", "station", "branch", "element", *_QUALITY},
}


@page_with_form
def new(request: Request) -> HttpResponse:
    request.user.require(*MEMBERS)
    form = Form(rivers.RiverStart, {"start": "lower_nakdong"})
    if request.POST.get("action") == "file":
        return shell.from_file(request, rivers.create_river, form, "river/new.html")
    study = form.submit(request, lambda asked: rivers.start_river(user=request.user, asked=asked))
    return redirect(study) if study else form.page(request, "river/new.html")


def _rare_columns(name: str, part: Part) -> list[str]:
    if name not in _USUAL_COLUMNS:
        return []
    return [f"rows[].{path}" for path in sheets.sheet_of(part).leaves if path not in _USUAL_COLUMNS[name]]


@page_with_form
def edit(request: Request, study_id: int, name: str) -> HttpResponse:
    river, part = River(request, study_id), rivers.part_named(name)
    rare, wide = _rare_columns(name, part), bool(request.GET.get("all"))
    form = Form(
        part.form,
        rivers.part_values(river.study, part),
        leave_out=() if wide else rare,
        suggestions={"branch": "branches", "tributary": "branches"},
        constants=defaults(),
    )
    places = part.take(river.study.content)[1]
    if request.method != "POST":
        form.findings = [replace(f, path=path) for f in river.findings if (path := path_in(places, f.path))]

    def save(values: dict[str, Any], _version: str | None) -> None:
        rivers.save_part(user=request.user, study_id=study_id, part=part, typed=read_or_refuse(part.form, values))

    version = form.values["version"]
    then = river.here + ("?all=1" if request.POST.get("columns", "all" if wide else "") == "all" else "")
    return river.edit("edit", form, save, version, then=then, name=name, is_table=name in TABLES, rare=rare, wide=wide)


@page_with_form
def import_sheet(request: Request, study_id: int, table: str) -> HttpResponse:
    river, own = River(request, study_id), files.RiverTable(request, study_id, table)
    river.here = river.url("river-edit", table)
    return river.import_table(own, river.here, river.url("river-template", table))
