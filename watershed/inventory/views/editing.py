"""Making an inventory, and entering its tables by grid or from a sheet."""

from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Literal

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import create_model

from core.api.errors import error_body
from core.calc.findings import BadInput, Finding
from core.calc.reading import read_or_refuse
from core.calc.schema import Ask, Schema
from core.calc.text import Text
from core.versions import version_of
from core.web.columns import leaves_of
from core.web.forms import Form
from core.web.requests import Request, Tab, done, page_of, page_with_form, wants_json
from core.web.typed import typed_values
from loads.calc.passage import source_constants
from loads.rulebook_store import rulebook_named, rulebook_options
from watershed.inventory.calc.model import PARTS, InventorySettings, Part
from watershed.inventory.services import files, inventories, sheets
from watershed.inventory.views.results import WINDOW_ROWS, Frame
from watershed.rainfall.services.records import options_of
from watershed.studies.models import Study
from watershed.studies.services import MEMBERS
from watershed.studies.sheets import Rows


class _Start(InventorySettings):
    start: Annotated[
        Literal["empty", "example"],
        Ask(
            Text("Begin with", "시작 자료"),
            choices={"empty": Text("Empty tables", "빈 표"), "example": Text("A made-up example", "가상의 예시")},
        ),
    ] = "empty"


@page_with_form
def new(request: Request) -> HttpResponse:
    request.user.require(*MEMBERS)

    def create(typed: _Start) -> Study:
        raw = typed.model_dump(exclude={"start"}, exclude_none=True)
        if typed.start == "example":
            raw = {**inventories.example(), **raw, "made_up": True}
        return inventories.create_inventory(user=request.user, raw=raw)

    year = timezone.localdate().year - 1
    form = Form(_Start, {"year": year}, options={"rulebook": rulebook_options()}, fixed=["made_up"])
    if study := form.submit(request, create):
        return redirect(study) if "sub_basins" in study.content else redirect("inventory-table", study.pk, "sub_basins")
    return form.page(request, title=_("New basin inventory"), button=_("Create"), cancel=reverse("studies"))


def _tables(frame: Frame, here: str) -> list[Tab]:
    tables = [
        Tab(part.label, frame.url("inventory-table", name), name == here, len(frame.stored.rows(name)))  # type: ignore[arg-type]
        for name, part in PARTS.items()
    ]
    return [Tab(_("Name and year"), frame.url("inventory-settings"), not here), *tables]


@page_with_form
def settings(request: Request, study_id: int) -> HttpResponse:
    frame = Frame(request, study_id, "inventory-settings")
    form = Form(InventorySettings, frame.stored.settings, options={"rulebook": rulebook_options()})

    def save(values: dict[str, Any], version: str | None) -> None:
        typed = read_or_refuse(InventorySettings, values)
        inventories.save_settings(user=request.user, study_id=study_id, settings=typed, version=version)

    return frame.edit("settings", form, save, version_of(frame.stored.settings), tables=_tables(frame, ""))


@cache
def _grid_model(part: Part) -> type[Schema]:
    rows: Any = Annotated[list[part.row], Ask(part.label, help=part.about)]  # type: ignore[name-defined]
    return create_model(f"_{part.name}", __base__=Schema, rows=(rows, ...))


class _Window:
    """The rows of a table that one grid holds. Its version says how many they are, since saving can change that."""

    def __init__(self, frame: Frame, part: Part) -> None:
        self.stored, self.table = frame.stored, part.name
        self.page = page_of(frame.request, self.stored.rows(part.name), WINDOW_ROWS)
        self.start, self.count = (self.page.number - 1) * WINDOW_ROWS, len(self.page)

    @property
    def rows(self) -> Rows:
        return self.stored.rows(self.table)[self.start : self.start + self.count]

    @property
    def version(self) -> str:
        return f"{version_of(self.stored.rows(self.table))}_{self.start}_{self.count}"

    def findings(self) -> list[Finding]:
        """By their paths in the grid. A large inventory is checked only as far as these rows go."""
        large = self.stored.is_large
        found = self.stored.findings_on(self.table, self.rows) if large else self.stored.outcome.findings
        first, placed = 0 if large else self.start, []
        for finding in found:
            table, bracket, rest = finding.path.partition("[")
            at, _closed, field = rest.partition("]")
            if table == self.table and (not bracket or 0 <= int(at) - first < self.count):
                placed.append(replace(finding, path=f"rows[{int(at) - first}]{field}" if bracket else "rows"))
        return placed

    def save(self, request: Request, rows: Rows) -> None:
        version, *span = request.POST.get("version", "").split("_")
        if len(span) == 2 and all(part.isdecimal() and len(part) < 9 for part in span):
            self.start, self.count = map(int, span)
        self.stored.study = inventories.change_rows(
            user=request.user,
            study_id=self.stored.study.pk,
            table=self.table,
            change=lambda old: [*old[: self.start], *rows, *old[self.start + self.count :]],
            version=version,
        )
        self.count = len(rows)


@page_with_form
def table(request: Request, study_id: int, table: str) -> HttpResponse:
    frame, part = Frame(request, study_id, "inventory-settings"), inventories.part_named(table)
    window, names = _Window(frame, part), files.names_offered(frame.stored)
    rulebook = rulebook_named(frame.stored.rulebook)
    lists = {field: names[field] for field in leaves_of((part.row,)) if field in names}
    form = Form(
        _grid_model(part),
        {"rows": window.rows},
        suggestions={field: f"list-{field}" for field in lists},
        constants=source_constants(rulebook),
    )
    if request.method == "POST":
        form.values = typed_values(form.model, request.POST)
        try:
            window.save(request, form.values["rows"])
        except BadInput as refusal:
            form.refuse(refusal)
            if not window.page.has_other_pages():  # saving again overwrites all that the other change left
                window.count = len(frame.stored.rows(table))
        if form.status == 200 and not wants_json(request):
            return done(request, _("Saved."), frame.stored.study if "then" in request.POST else request.get_full_path())
    form.findings = form.findings or window.findings()
    if request.method == "POST" and wants_json(request):
        return JsonResponse({"version": window.version, **error_body(form.findings)}, status=form.status)
    context = {"form": form, "part": part, "lists": lists, "page": window.page, "version": window.version}
    return frame.page("table", form.status, tables=_tables(frame, table), **context)


@page_with_form
def rain(request: Request, study_id: int) -> HttpResponse:
    frame = Frame(request, study_id, "inventory-settings")
    version, back = version_of(frame.stored.rows("rain")), frame.url("inventory-table", "rain")
    form = Form(inventories.RainChoice, options={"record": options_of(request.user, "rain") or [("", "")]})
    if form.submit(request, lambda choice: inventories.take_rain(user=request.user, study_id=study_id, choice=choice)):
        return redirect(back)
    form.values = {**form.values, "version": version}
    intro = _("A record's rain in the inventory's year replaces the twelve rows. Import records under Studies.")
    return form.page(request, title=_("Take from a rain record"), intro=intro, button=_("Import"), cancel=back)


@page_with_form
def import_sheet(request: Request, study_id: int, table: str) -> HttpResponse:
    frame, own = Frame(request, study_id, "inventory-settings"), files.InventoryTable(request, study_id, table)
    urls = (frame.url(route, table) for route in ("inventory-table", "inventory-template"))
    return frame.import_table(own, *urls, form=Form(sheets.InventoryImport))
