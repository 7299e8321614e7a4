"""The pages and the API of any Register."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from rest_framework.response import Response

from core.accounts.register import Register, in_use
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, reply
from core.calc.schema import Schema
from core.calc.text import Text
from core.models import Role
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, page_of, page_with_form

S = TypeVar("S", bound=Schema)
R = TypeVar("R")


class RegisterRow(Out):
    id: int
    version: str


def submit_edit(form: Form[S], request: HttpRequest, stored: Any, act: Callable[[S], R]) -> R | None:
    """Submit a form with the version of `stored`. After a conflict, a second submission overwrites."""
    done = form.submit(request, act)
    if request.method != "POST" or any(finding.code == "edit_conflict" for finding in form.findings):
        form.values = {**form.values, "version": version_of(stored)}
    return done


def saved(request: HttpRequest, route: str, *arguments: object) -> HttpResponse:
    messages.success(request, _("Saved."))
    return redirect(route, *arguments)


def register_pages(register: Register[Any, Any], prefix: str) -> list[URLPattern]:
    listing = f"{register.key}-list"

    @require_safe
    def show(request: Request) -> HttpResponse:
        user, context = request.user, register.page_context(request.user)
        page = page_of(request, register.rows(), 200)
        rows = [
            (
                zip(register.cells(row), register.columns, strict=True),
                reverse(f"{register.key}-edit", args=[row.pk]) if register.keeps(user, row) else "",
            )
            for row in page
        ]
        new = reverse(f"{register.key}-new") if user.role == register.keeper else ""
        return render(
            request, register.template, {"register": register, "rows": rows, "page": page, "new": new, **context}
        )

    @page_with_form
    def edit(request: Request, row_id: int | None = None) -> HttpResponse:
        user = request.user
        user.require(register.keeper)
        row = None if row_id is None else register.kept_row(user, row_id)
        options = {name: list(offered) for name, offered in register.options(user).items()}
        stored = (
            register.values(row) if row else {n: offered[0][0] for n, offered in options.items() if len(offered) == 1}
        )
        form = Form(register.takes, stored, options=options)
        if submit_edit(form, request, stored, lambda entry: register.save(user=user, entry=entry, row_id=row_id)):
            return saved(request, listing)
        return form.page(
            request,
            "accounts/register_entry.html",
            register=register,
            title=register.phrase(Text("{0}", "{0}") if row else Text("{0}: new entry", "{0} 추가")),
            row=row,
            fixed=bool(row and register.fixed_in_use and register.is_relied_on(row)),
            delete=reverse(f"{register.key}-delete", args=[row_id]) if row and not in_use(row) else "",
            cancel=reverse(listing),
        )

    @require_POST
    def delete(request: Request, row_id: int) -> HttpResponse:
        register.delete(user=request.user, row_id=row_id)
        messages.success(request, _("The entry was deleted."))
        return redirect(listing)

    return [
        path(prefix, show, name=listing),
        path(f"{prefix}new/", edit, name=f"{register.key}-new"),
        path(f"{prefix}<int:row_id>/", edit, name=f"{register.key}-edit"),
        path(f"{prefix}<int:row_id>/delete/", delete, name=f"{register.key}-delete"),
    ]


def _endpoint(name: str, methods: Mapping[str, tuple[Callable[..., Response], Any]]) -> Any:
    for verb, (method, _describe) in methods.items():
        method.__qualname__ = f"{name}.{verb}"  # `operation` takes its id from this
    described = {verb: describe(method) for verb, (method, describe) in methods.items()}
    return type(name, (Endpoint,), described).as_view()  # type: ignore[attr-defined]


def register_api(register: Register[Any, Any], prefix: str, out: type[RegisterRow]) -> list[URLPattern]:
    name, noun, takes = register.model.__name__, register.noun.en, register.takes
    who = "administrator" if register.keeper == Role.ADMIN else register.keeper.value

    def given(row: Any) -> Out:
        values = register.values(row)
        return out.of(row, **values, **register.more(row), version=version_of(values))

    def show_all(self: Endpoint, request: ApiRequest) -> Response:
        request.user.require(*register.readers)
        return paged(request, register.rows(), given)

    def add(self: Endpoint, request: ApiRequest) -> Response:
        request.user.require(register.keeper)
        return reply(given(register.save(user=request.user, entry=body(request, takes))), 201)

    def show(self: Endpoint, request: ApiRequest, row_id: int) -> Response:
        return reply(given(register.row_for(request.user, row_id)))

    def change(self: Endpoint, request: ApiRequest, row_id: int) -> Response:
        register.kept_row(request.user, row_id)
        return reply(given(register.save(user=request.user, entry=body(request, takes), row_id=row_id)))

    def delete(self: Endpoint, request: ApiRequest, row_id: int) -> Response:
        register.delete(user=request.user, row_id=row_id)
        return Response(status=204)

    many = {
        "get": (show_all, operation(register.title.en, lists=out)),
        "post": (add, operation(f"{noun}: add one ({who})", takes=takes, gives=out, status=201)),
    }
    one = {
        "get": (show, operation(noun, gives=out)),
        "put": (change, operation(f"{noun}: change it ({who})", takes=takes, gives=out)),
        "delete": (delete, operation(f"{noun}: delete it, unless it is in use ({who})", status=204)),
    }
    return [
        path(prefix, _endpoint(f"{name}Register", many), name=f"{register.key}-list"),
        path(f"{prefix}<int:row_id>/", _endpoint(f"{name}Entry", one), name=register.key),
    ]
