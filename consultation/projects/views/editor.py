"""The frame of a draft's pages: tabs, the live result beside the form, and saving as the user types."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from consultation.calc.assess import Review, review
from consultation.calc.paths import place_name
from consultation.projects import hooks
from consultation.projects.models import Event, Project, Status
from consultation.projects.services import draft
from consultation.projects.services.access import last_words, own_project
from core.api.errors import error_body
from core.calc.findings import BadInput, Finding, errors_in
from core.calc.text import Text, Words
from core.layout.blocks import Block
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, Tab, done, wants_json
from core.web.typed import typed_values
from loads.rulebook_store import shelf

FINDINGS_IN_PANEL = 25


class Editor:
    """One request's view of a draft. Its figures are worked out once, so call `reload` after saving a change."""

    def __init__(self, request: Request, project_id: int, section: str) -> None:
        self.request, self.section = request, section
        self.project: Project = own_project(request.user, project_id)

    def url(self, section: str, *more: object) -> str:
        return reverse(f"edit-{section}", args=[self.project.pk, *more])

    @cached_property
    def plan(self) -> dict[str, Any]:
        return draft.plan_of(self.project)

    @cached_property
    def review(self) -> Review:
        return review(self.plan, shelf())

    def reload(self) -> None:
        self.project.refresh_from_db()
        for cached in ("plan", "review", "positions"):
            self.__dict__.pop(cached, None)

    @property
    def errors(self) -> list[Finding]:
        return errors_in(self.review.findings)

    @cached_property
    def positions(self) -> list[Any]:
        assessment = self.review.assessment
        return hooks.budget_positions(self.project, assessment.allocation) if assessment else []

    def placed(self, findings: Sequence[Finding]) -> list[tuple[Text, Finding]]:
        return [(place_name(self.plan, finding.path), finding) for finding in findings]

    @property
    def panel_findings(self) -> list[tuple[Text, Finding]]:
        return self.placed(self.review.findings[:FINDINGS_IN_PANEL])

    @property
    def words(self) -> list[Event]:
        return last_words(self.project) if self.project.status == Status.CHANGES_REQUESTED else []

    @property
    def open_comments(self) -> Sequence[Any]:
        return [comment for find in hooks.OPEN_COMMENTS for comment in find(self.project)]

    @property
    def tabs(self) -> list[Tab]:
        names = {
            "overview": _("Overview"),
            "land": _("Land"),
            "map": _("Map and layers"),
            "sewage": _("Sewage and others"),
            "facilities": _("Facilities"),
            "sediment": _("Sediment"),
            "results": _("Results"),
            "compare": _("Alternatives"),
            "report": _("Report"),
            "submit": _("Submit"),
        }
        return [Tab(name, self.url(section), section == self.section) for section, name in names.items()]

    def page(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        return render(self.request, template, {"editor": self, "project": self.project, **context}, status=status)

    def saved(self, url: str) -> HttpResponse:
        return done(self.request, _("Saved."), url)


@dataclass(kw_only=True)
class PartForm:
    """A form whose values are stored as typed, faults and all. Its findings are the plan's own."""

    editor: Editor
    form: Form[Any]
    stored: Callable[[], Any]
    """What the version is taken of."""
    save: Callable[[dict[str, Any], str | None], str | None]
    """Takes the values and the version that they started from. May give the page's new address."""
    path_in_form: Callable[[str], str | None]
    """From a path in the plan; None for a finding on another page."""
    working: Callable[[], Sequence[Block]] = tuple
    lists: Mapping[str, list[tuple[str, Words]]] = field(default_factory=dict)
    about: Words | None = None
    tool: tuple[str, str] | None = None
    """The label and address of a page that helps to fill it in."""
    then: str = ""
    """Where the second button leads after saving."""

    def _findings(self) -> list[Finding]:
        paths = ((self.path_in_form(finding.path), finding) for finding in self.editor.review.findings)
        return [replace(finding, path=path) for path, finding in paths if path is not None]

    def _version(self) -> str:
        return version_of(self.stored())

    def respond(self, template: str = "projects/part.html", **context: Any) -> HttpResponse:
        request, form = self.editor.request, self.form
        if request.method != "POST":
            # Taken before the figures, and from what the form shows, so that a later change shows as a conflict.
            version = self._version()
            form.findings = self._findings()
            return self.editor.page(template, part=self, version=version, **context)
        form.values = typed_values(form.model, request.POST)
        try:
            address = self.save(form.values, request.POST.get("version"))
        except BadInput as refusal:
            form.refuse(refusal)
            self.editor.reload()
            if wants_json(request):
                return JsonResponse({**error_body(form.findings), "version": self._version()}, status=form.status)
            return self.editor.page(template, form.status, part=self, version=self._version(), **context)
        self.editor.reload()
        if not wants_json(request):
            return self.editor.saved(self.then if "then" in request.POST else address or request.path)
        answer = {"version": self._version(), "location": address, **error_body(self._findings())}
        fragments = {
            "live": render_to_string("projects/live.html", {"editor": self.editor, "project": self.editor.project}),
            "working": render_to_string("core/blocks.html", {"blocks": self.working()}),
        }
        return JsonResponse({**answer, "fragments": fragments})
