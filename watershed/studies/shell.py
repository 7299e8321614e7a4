"""What the pages of every study share: the tabs, editing with a version, and tables that come from sheets."""

import json
from collections.abc import Callable, Mapping
from typing import Any, Protocol

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from core.calc.findings import BadInput
from core.calc.jsonfile import parse_json
from core.calc.text import Words
from core.tables.writer import XLSX_TYPE
from core.web.forms import Form
from core.web.importing import Preview, Upload, import_page
from core.web.language import language
from core.web.requests import Request, Tab, done, download, uploaded
from core.web.typed import typed_values
from watershed.studies.models import Study
from watershed.studies.sheets import ImportedRows, Rows, TableSheet


class StudyTable(Protocol):
    """One table of one study."""

    sheet: TableSheet

    def rows(self) -> Rows: ...
    def version(self) -> str: ...
    def names(self) -> Mapping[str, list[str]]: ...
    def read(self, upload: Upload) -> tuple[ImportedRows, int]:
        """Return the sheet's rows, and how many of the table's they would replace."""

    def store(self, upload: Upload) -> ImportedRows: ...


class StudyPage:
    """One request's view of a study. A kind of study names its templates' folder and its tabs."""

    folder = ""

    def __init__(self, request: Request, study: Study, here: str = "") -> None:
        self.request, self.study = request, study
        self.here = self.url(here) if here else request.path

    def url(self, route: str, *arguments: Any) -> str:
        return reverse(route, args=[self.study.pk, *arguments])

    def tab_urls(self) -> list[tuple[Words, str]]:
        return []

    @property
    def tabs(self) -> list[Tab]:
        return [Tab(label, url, url == self.here) for label, url in self.tab_urls()]  # type: ignore[arg-type]

    def page(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        context = {"frame": self, "study": self.study, **context}
        return render(self.request, f"{self.folder}/{template}.html", context, status=status)

    def edit(
        self,
        template: str,
        form: Form[Any],
        save: Callable[[dict[str, Any], str | None], object],
        version: str,
        **context: Any,
    ) -> HttpResponse:
        """Show a form, or save what was typed. After a conflict it has the new version, so saving again overwrites."""
        if self.request.method == "POST":
            form.values, sent = typed_values(form.model, self.request.POST), self.request.POST.get("version")
            try:
                save(form.values, sent)
            except BadInput as refusal:
                form.refuse(refusal)
                version = version if form.status == 409 else sent or ""
            else:
                return done(self.request, _("Saved."), context.get("then", self.request.path))
        if "version" in form.model.model_fields:
            form.values = {**form.values, "version": version}
        return self.page(template, form.status, form=form, version=version, **context)

    def import_table(self, table: StudyTable, back: str, template_url: str, **context: Any) -> HttpResponse:
        def preview(upload: Upload) -> Preview:
            found, replaced = table.read(upload)
            return table.sheet.preview(found, upload, replaced, table.version())

        def commit(upload: Upload) -> str:
            count = len(table.store(upload).rows)
            messages.success(self.request, _("Rows imported: %(count)s.") % {"count": f"{count:,}"})
            return back

        context |= {"frame": self, "study": self.study, "sheet": table.sheet, "base": f"{self.folder}/base.html"}
        downloads = [(_("Blank template (XLSX)"), template_url)]
        return import_page(
            self.request, preview, commit, "studies/import.html", cancel=back, downloads=downloads, **context
        )


def from_file(request: Request, create: Callable[..., Study], form: Form[Any], template: str) -> HttpResponse:
    """Open the study that an uploaded JSON file makes, or show why it makes none."""
    try:
        return redirect(create(user=request.user, raw=parse_json(uploaded(request).read())))
    except BadInput as refusal:
        form.status = 400
        return form.page(request, template, file_findings=refusal.findings[:100])


def sheet_file(table: StudyTable, *, blank: bool) -> HttpResponse:
    content = table.sheet.workbook([] if blank else table.rows(), language(), table.names())
    return download(content, f"{table.sheet.label(language())}.xlsx", XLSX_TYPE)


def json_file(study: Study, content: Any) -> HttpResponse:
    return download(
        json.dumps(content, ensure_ascii=False, indent=2).encode(), f"{study.name}.json", "application/json"
    )
