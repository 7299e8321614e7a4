"""Browsing rulebooks; and, for the administrator, copying, editing and publishing them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from core.accounts.register_routes import saved, submit_edit
from core.calc.references import TRUST, Clause, reference, work_and_place
from core.calc.text import unit_text
from core.models import Role
from core.web.forms import Form
from core.web.requests import Request, done, page_with_form
from loads.calc.authority.items import LAND, Item, items_in, label_of, subject_of, subjects
from loads.calc.rulebook import Constant, Limit, Rules
from loads.registers import layout, publishing
from loads.registers.item_forms import ItemForm
from loads.registers.rulebooks import Book, book_for, books_for


def _cited(clause: Clause) -> dict[str, Any]:
    trust = reference(clause.reference).trust
    return {"place": work_and_place(clause), "trust": trust, "standing": TRUST[trust]}


def _shown(book: Book, found: Mapping[str, Item]) -> list[dict[str, Any]]:
    changed, shown = {difference.address for difference in book.differences}, []
    for address, item in found.items():
        about = {"address": address, "changed": address in changed, **_cited(item.source)}
        if book.state == "draft":
            about["edit"] = reverse("rulebook-item", args=[book.name, address])
        if isinstance(item, Constant | Limit):
            about |= {"label": item.label, "value": layout.value_of(item), "unit": unit_text(item.unit)}
            about["kind"] = "constant" if isinstance(item, Constant) else "limit"
        else:
            about |= {"kind": "table", "label": layout.title_of(item), "table": layout.table_of(item)}
        shown.append(about)
    return shown


def _summaries(book: Book, found: Iterable[tuple[str, Rules]]) -> list[dict[str, Any]]:
    changed, summaries = {subject_of(difference.address) for difference in book.differences}, []
    for subject, rules in found:
        trusts = Counter(reference(item.source.reference).trust for item in items_in(subject, rules).values())
        summary = {"subject": subject, "label": rules.label, "changed": subject in changed}
        summary |= {"items": trusts.total(), "second_hand": trusts["second_hand"], "authority": trusts["authority"]}
        if efficiency := rules.tables.get("efficiency"):
            summary |= {"removal": efficiency.rows["removal"], **_cited(efficiency.source)}
        summaries.append(summary)
    return summaries


@require_safe
def rulebooks(request: Request) -> HttpResponse:
    return render(request, "registers/rulebooks.html", {"books": books_for(request.user)})


@require_safe
def rulebook(request: Request, rulebook: str) -> HttpResponse:
    book = book_for(request.user, rulebook)
    parts = subjects(book.rulebook).items()
    context = {
        "book": book,
        "shown": _shown(book, {LAND: book.rulebook.land}),
        "differences": layout.differences_table(book.differences),
        "gained": [label_of(book.rulebook, address) for address in book.gained],
        "sources": layout.sources_table(book.rulebook),
        **{g: _summaries(book, (p for p in parts if p[0].startswith(g))) for g in ("sections", "facilities")},
    }
    return render(request, "registers/rulebook.html", context)


@require_safe
def subject(request: Request, rulebook: str, subject: str) -> HttpResponse:
    book = book_for(request.user, rulebook)
    if (rules := subjects(book.rulebook).get(subject)) is None:
        raise Http404
    shown = _shown(book, items_in(subject, rules))
    lead = [item for item in shown if item["address"].endswith(".tables.efficiency")]
    context = {"book": book, "label": rules.label, "lead": lead, "shown": [i for i in shown if i not in lead]}
    return render(request, "registers/subject.html", context)


@page_with_form
def copy(request: Request, rulebook: str) -> HttpResponse:
    request.user.require(Role.ADMIN)
    original, form = book_for(request.user, rulebook), Form(publishing.RulebookHeading)
    if made := form.submit(request, lambda h: publishing.copy_rulebook(user=request.user, name=rulebook, heading=h)):
        return redirect("rulebook", made.name)
    return form.page(
        request,
        title=_("Copy the rulebook %(name)s") % {"name": original.name},
        intro=_("The copy is a draft. Only administrators see it until it is published."),
        button=_("Copy"),
        cancel=reverse("rulebook", args=[rulebook]),
    )


@page_with_form
def rename(request: Request, rulebook: str) -> HttpResponse:
    row = publishing.draft_for(request.user, rulebook).row
    form = Form(publishing.RulebookHeading, {name: getattr(row, name) for name in ("name", "title", "title_en")})
    if book := form.submit(request, lambda h: publishing.rename_draft(user=request.user, name=rulebook, heading=h)):
        return saved(request, "rulebook", book.name)
    return form.page(request, title=_("Rename"), button=_("Save"), cancel=reverse("rulebook", args=[rulebook]))


@require_POST
def delete(request: Request, rulebook: str) -> HttpResponse:
    publishing.delete_draft(user=request.user, name=rulebook)
    return done(request, _("The draft was deleted."), "rulebooks")


def _page_of_item(rulebook: str, address: str) -> str:
    if address == LAND:
        return reverse("rulebook", args=[rulebook])
    return reverse("rulebook-subject", args=[rulebook, subject_of(address)])


@page_with_form
def edit_item(request: Request, rulebook: str, address: str) -> HttpResponse:
    draft = publishing.draft_for(request.user, rulebook)
    editor = ItemForm(address, draft.item(address), *publishing.counterparts(draft, address))
    form, back = editor.form(), _page_of_item(rulebook, address)

    def change(typed: Any) -> object:
        return publishing.change_item(user=request.user, name=rulebook, address=address, change=typed)

    if submit_edit(form, request, editor.item.model_dump(mode="json"), lambda typed: editor.apply(typed, change)):
        return saved(request, back)
    context = {"book": draft, "label": label_of(draft.rulebook, address), "hint": editor.hint, "back": back}
    unit = unit_text(getattr(editor.item, "unit", ""))
    base = _shown(Book(draft.shipped), {address: editor.base})[0]
    return form.page(
        request, "registers/item.html", **context, unit=unit, base=base, changed=editor.item != editor.base
    )


@require_POST
def restore_item(request: Request, rulebook: str, address: str) -> HttpResponse:
    publishing.change_item(user=request.user, name=rulebook, address=address, change=None)
    return saved(request, _page_of_item(rulebook, address))


@page_with_form
def publish(request: Request, rulebook: str) -> HttpResponse:
    draft, form = publishing.draft_for(request.user, rulebook), Form(publishing.Publication)
    if submit_edit(
        form, request, draft.content, lambda p: publishing.publish(user=request.user, name=rulebook, publication=p)
    ):
        return done(request, _("Published. Plans can now name it."), "rulebook", rulebook)
    verdict = publishing.try_draft(draft)
    form.findings = verdict.findings or form.findings
    tables = {"differences": layout.differences_table(draft.differences), "trials": layout.trials_table(verdict.trials)}
    return form.page(request, "registers/publish.html", book=draft, fit=not verdict.findings, **tables)


@require_POST
def set_retired(request: Request, rulebook: str, retired: bool) -> HttpResponse:
    publishing.set_retired(user=request.user, name=rulebook, retired=retired)
    return saved(request, "rulebook", rulebook)
