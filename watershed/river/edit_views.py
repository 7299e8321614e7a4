"""Making a model, and editing it part by part."""

from dataclasses import replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from core.calc.findings import BadInput, Finding
from core.calc.jsonfile import parse_json
from core.web.forms import Form
from core.web.importing import Preview, Upload, import_page
from core.web.requests import Request, page_with_form, uploaded
from watershed.calc.river.coefficients import defaults
from watershed.calc.river.rows import TABLES, Part, path_in
from watershed.river import files, services, sheets
from watershed.river.frame import River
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
    form, file_findings = Form(services.RiverStart, {"start": "lower_nakdong"}), list[Finding]()
    if request.POST.get("action") == "file":
        try:
            return redirect(services.create_river(user=request.user, raw=parse_json(uploaded(request).read())))
        except BadInput as refusal:
            file_findings, form.status = refusal.findings[:100], 400
    elif study := form.submit(request, lambda asked: services.start_river(user=request.user, asked=asked)):
        return redirect(study)
    return form.page(request, "river/new.html", file_findings=file_findings)


def _rare_columns(name: str, part: Part) -> list[str]:
    if name not in _USUAL_COLUMNS:
        return []
    return [f"rows[].{path}" for path in sheets.sheet_of(part).leaves if path not in _USUAL_COLUMNS[name]]


@page_with_form
def edit(request: Request, study_id: int, name: str) -> HttpResponse:
    river, part = River(request, study_id), services.part_named(name)
    rare, wide = _rare_columns(name, part), bool(request.GET.get("all"))
    form = Form(
        part.form,
        services.part_values(river.study, part),
        leave_out=() if wide else rare,
        suggestions={"branch": "branches", "tributary": "branches"},
        constants=defaults(),
    )
    if form.submit(
        request, lambda typed: services.save_part(user=request.user, study_id=study_id, part=part, typed=typed)
    ):
        messages.success(request, _("The model is saved."))
        widen = request.POST.get("columns", "all" if wide else "") == "all"
        return redirect(river.here + ("?all=1" if widen else ""))
    if form.status == 409:
        form.values = {**form.values, "version": services.part_values(river.study, part)["version"]}
    if request.method != "POST":
        places = part.take(river.study.content)[1]
        form.findings = [replace(f, path=path) for f in river.findings if (path := path_in(places, f.path))]
    return river.page("edit", form.status, form=form, name=name, is_table=name in TABLES, rare=rare, wide=wide)


@page_with_form
def import_sheet(request: Request, study_id: int, table: str) -> HttpResponse:
    river, part = River(request, study_id), services.part_named(table, TABLES)
    river.here = river.url("river-edit", table)

    def preview(upload: Upload) -> Preview:
        found, present = files.read_upload(river.study, part, upload), services.part_values(river.study, part)
        return sheets.sheet_of(part).preview(found, upload, len(present["rows"]), present["version"])

    def commit(upload: Upload) -> str:
        count = len(files.import_upload(request, river.study, part, upload).rows)
        messages.success(request, _("Rows imported: %(count)s.") % {"count": f"{count:,}"})
        return river.here

    return import_page(
        request,
        preview,
        commit,
        "river/import.html",
        river=river,
        sheet=sheets.sheet_of(part),
        cancel=river.here,
        downloads=[(_("Blank template (XLSX)"), river.url("river-template", table))],
    )
