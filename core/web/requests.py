"""Small helpers for page views."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Page
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods
from django_htmx.middleware import HtmxDetails

from core.accounts.models import User
from core.calc.findings import BadInput, error
from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE
from core.calc.text import Text
from core.lists import Pages


class Request(HttpRequest):
    """One that the middleware has signed in. Only for annotations."""

    user: User
    htmx: HtmxDetails


def back(request: HttpRequest) -> HttpResponse:
    """Redirect to the page that the form was on."""
    origin = request.headers.get("Referer", "")
    return redirect(origin if url_has_allowed_host_and_scheme(origin, {request.get_host()}) else "home")


def page_of(
    request: HttpRequest, rows: QuerySet[Any] | Sequence[Any], size: int = 50, among: QuerySet[Any] | None = None
) -> "Page[Any]":
    return Pages(rows, size, among=among).get_page(request.GET.get("page"))


def download(content: bytes, name: str, media_type: str, *, inline: bool = False) -> HttpResponse:
    """Return a file as a response. Its name keeps Korean, and loses characters that are unsafe in a header."""
    stem, dot, ending = "".join("_" if c in '\\/:*?"<>|' or not c.isprintable() else c for c in name).rpartition(".")
    disposition = content_disposition_header(not inline, stem[:70] + dot + ending[:70]) or ""
    return HttpResponse(content, content_type=media_type, headers={"Content-Disposition": disposition})


def uploaded(request: Any, name: str = "file") -> UploadedFile:
    """Return the request's file. Raise BadInput if it is missing or too large."""
    file: UploadedFile | None = request.FILES.get(name)
    if file is None:
        raise BadInput(error("missing", name, Text("Choose a file.", "파일을 선택하세요.")))
    if (file.size or 0) > MAX_UPLOAD_BYTES:
        raise BadInput(TOO_LARGE.under(name))
    return file


@dataclass(frozen=True)
class Tab:
    """For core/tabs.html."""

    label: str
    url: str
    here: bool
    count: int = 0


def wants_json(request: HttpRequest) -> bool:
    return request.path.startswith("/api/") or request.headers.get("Accept") == "application/json"


page_with_form = require_http_methods(["GET", "HEAD", "POST"])


def done(request: HttpRequest, message: str, to: Any, *arguments: Any) -> HttpResponse:
    """Redirect after a change, and show this message on the next page."""
    messages.success(request, message)
    return redirect(to, *arguments)
