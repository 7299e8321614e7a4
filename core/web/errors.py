"""Error pages. Under /api/ the same errors are JSON."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import is_valid_path
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from core.api.errors import NOT_FOUND, error_body, over_a_limit
from core.calc.findings import BadInput, Finding, error
from core.calc.text import Text
from core.errors import status_of
from core.web.logs import CONTEXT
from core.web.requests import wants_json


def _answer(request: HttpRequest, findings: Sequence[Finding], status: int) -> HttpResponse:
    if wants_json(request):
        return JsonResponse(error_body(findings), status=status, json_dumps_params={"ensure_ascii": False})
    context = {"findings": findings, "status": status}
    if status == 500 or not hasattr(request, "user"):  # without the request, whose database may be the fault
        return HttpResponse(render_to_string("core/error.html", context), status=status)
    return render(request, "core/error.html", context, status=status)


class RefusalMiddleware(MiddlewareMixin):
    """Shows the refusals that a view has no form to show in."""

    def process_exception(self, request: HttpRequest, fault: Exception) -> HttpResponse | None:
        return _answer(request, fault.findings, status_of(fault)) if isinstance(fault, BadInput) else None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """Signing in again, or switching the language, opens the address that a form was sent to. It has no page."""
        if response.status_code != 405 or request.method != "GET" or wants_json(request):
            return response
        messages.error(request, _("Nothing was changed. If you had sent a form, send it again."))
        return redirect(_page_above(request.path))


def _page_above(path: str) -> str:
    """Not the address of what was to be deleted, which may be a file."""
    above = (f"{parent}/" for parent in PurePosixPath(path.removesuffix("delete/")).parents[:-1])
    return next((address for address in above if is_valid_path(address)), "/")


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    unreadable = error("bad_request", "", Text("The request cannot be read.", "요청을 읽을 수 없습니다."))
    return _answer(request, [over_a_limit(exception) or unreadable], 400)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, [NOT_FOUND], 404)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = Text(
        "The form is out of date. Go back, copy what you typed, and reload the page.",
        "양식이 만료되었습니다. 뒤로 가서 입력한 내용을 복사한 뒤 화면을 새로 고치세요.",
    )
    return _answer(request, [error("form_expired", "", message)], 403)


def locked_out(request: HttpRequest, *_: object) -> HttpResponse:
    message = Text(
        "There were too many wrong passwords for this account. Try again in 15 minutes.",
        "비밀번호를 여러 번 잘못 입력해 로그인이 잠겼습니다. 15분 뒤에 다시 시도하세요.",
    )
    return _answer(request, [error("locked_out", "", message)], 429)


def server_error(request: HttpRequest) -> HttpResponse:
    message = Text(
        "An unexpected fault occurred. Try again, or give the administrator its number in the log: {id}.",
        "예기치 않은 오류가 발생했습니다. 다시 시도하거나 관리자에게 기록 번호({id})를 알려 주세요.",
    )
    return _answer(request, [error("server_error", "", message, id=CONTEXT.get())], 500)
