"""The two pages on which a draft is frozen: as a final report, or as a submission to an office."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.calc.overview import PROTECTED_AREAS, Overview
from consultation.calc.reasons import lasting_key, warnings_in
from consultation.projects.services.access import own_project
from consultation.projects.views.editor import Editor
from consultation.reports.calc.inserts import MAP_PLACES
from consultation.reports.layout.second_hand import second_hand_table
from consultation.reports.services import finals, issuing, options, snapshots, templates
from consultation.reports.services.confirming import SecondHand
from consultation.reports.services.signing import Signing, save_reasons
from core.calc.findings import BadInput, Finding
from core.calc.reading import read_or_refuse
from core.calc.schema import fields_of
from core.calc.text import Text, Words
from core.errors import status_of
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, page_with_form, uploaded

S = TypeVar("S", bound=Signing)
_SUMMARY_ASKS = (
    *("location", "completion_year", "developer", "zoning", "project_kind", "purpose", "author", "author_phone"),
    *PROTECTED_AREAS,
)


class Signer:
    """The reasons and the confirmation that both pages ask for."""

    def __init__(self, editor: Editor) -> None:
        self.editor, self.reasons = editor, editor.project.reasons
        self.status, self.refusals = 200, list[Finding]()

    def sign(self, model: type[S], freeze: Callable[[S], object], **more: object) -> bool:
        """The reasons are saved first, so that a refusal does not lose them."""
        request, project = self.editor.request, self.editor.project
        typed = {
            name.removeprefix("reason:"): str(text) for name, text in request.POST.items() if name.startswith("reason:")
        }
        self.reasons = {**self.reasons, **typed}
        try:
            signing = read_or_refuse(model, {"reasons": self.reasons, "version": request.POST.get("version"), **more})
            save_reasons(user=request.user, project_id=project.pk, reasons=signing.reasons)
            if "keep" in request.POST:
                messages.success(request, _("Saved."))  # with no redirect, which would lose the note
                return False
            freeze(signing)
        except BadInput as refusal:
            self.status, self.refusals = status_of(refusal), refusal.findings
        return not self.refusals

    def context(self) -> dict[str, Any]:
        editor, review = self.editor, self.editor.review
        warnings = [
            {
                "place": place,
                "finding": finding,
                "name": f"reason:{(key := lasting_key(finding, review.plan))}",
                "reason": (reason := self.reasons.get(key, "")),
                "lacking": bool(self.refusals) and not reason.strip(),
            }
            for place, finding in editor.placed(warnings_in(review.findings))
            if review.plan
        ]
        second_hand = SecondHand(editor.project, review.assessment) if review.assessment else None
        return {
            "findings": [f for f in self.refusals if f.code != "reason_needed" and f not in review.findings],
            "errors": editor.placed(editor.errors),
            "warnings": warnings,
            "version": version_of(editor.plan),
            "second_hand": second_hand,
            "second_hand_table": [second_hand_table(second_hand.figures)] if second_hand else [],
        }


def _options_form(editor: Editor) -> Form[options.ReportOptions]:
    stored = options.options_of(editor.project)
    own: list[tuple[str, Words]] = [(str(row.pk), row.name) for row in templates.templates_of(editor.request.user)]
    listed = {"template": [("", Text("The standard layout", "기본 서식")), *own]}
    return Form(options.ReportOptions, {**stored, "version": version_of(stored)}, options=listed)


def _report_page(editor: Editor, signer: Signer, status: int = 200, **context: Any) -> HttpResponse:
    project, jobs = editor.project, finals.jobs_by_final(editor.project)
    pictures = options.maps_of(project)
    shown = {
        "options": _options_form(editor),
        "sections": snapshots.sections_of(project),
        "maps": [{"place": place, "name": name, "picture": pictures[place]} for place, name in MAP_PLACES.items()],
        "finals": [(final, jobs.get(final.pk)) for final in reversed(finals.finals_of(project))],
        "unstated": [fields_of(Overview)[name].ask.label for name in _SUMMARY_ASKS if name not in project.overview],
    }
    return editor.page("reports/report.html", status, **{**signer.context(), **shown, **context})


@page_with_form
def report(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "report")
    signer = Signer(editor)
    if request.method == "POST" and signer.sign(
        finals.Finalisation,
        lambda finalisation: finals.finalise(user=request.user, project_id=project_id, finalisation=finalisation),
        confirm_second_hand="confirm_second_hand" in request.POST,
    ):
        return redirect(editor.url("report") + "#finals")
    return _report_page(editor, signer, signer.status)


@require_POST
def save_options(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "report")
    form = _options_form(editor)
    version = form.values["version"]
    if form.submit(
        request, lambda typed: options.save_options(user=request.user, project_id=project_id, options=typed)
    ):
        return editor.saved(editor.url("report"))
    form.values = {**form.values, "version": version}  # so that saving again overwrites, as a conflict's message says
    return _report_page(editor, Signer(editor), form.status, options=form)


@require_POST
def set_map(request: Request, project_id: int, place: str) -> HttpResponse:
    editor = Editor(request, project_id, "report")
    try:
        file = None if "remove" in request.POST else uploaded(request)
        options.set_map(user=request.user, project_id=project_id, place=place, file=file)
    except BadInput as refusal:
        return _report_page(editor, Signer(editor), status_of(refusal), map_findings=refusal.findings, failed=place)
    return redirect(editor.url("report") + "#maps")


@require_safe
def final_document(request: Request, project_id: int, number: int, file_format: str) -> HttpResponse:
    return issuing.send(finals.final_document(own_project(request.user, project_id), number, file_format))
