"""Every error of the API has one shape: {"findings": [...]}."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import Http404
from pydantic import BaseModel, Field
from rest_framework.exceptions import APIException
from rest_framework.response import Response
from rest_framework.views import exception_handler

from core.calc.findings import BadInput, Finding, Severity, error
from core.calc.jsonfile import TOO_LARGE
from core.calc.schema import storable
from core.calc.text import Text
from core.errors import status_of
from core.web.language import language

NOT_FOUND = error(
    "not_found", "", Text("There is nothing here, or you may not see it.", "대상이 없거나 볼 수 있는 권한이 없습니다.")
)


class FindingOut(BaseModel):
    code: str = Field(description="Stable, for programs")
    severity: Severity
    path: str = Field(description="The field, as in after.land[0].area_m2")
    message: str


class Errors(BaseModel):
    findings: list[FindingOut]


def findings_out(findings: Iterable[Finding]) -> list[FindingOut]:
    return [FindingOut.model_validate(finding.as_json(language())) for finding in findings]


def error_body(findings: Iterable[Finding]) -> dict[str, Any]:
    return Errors(findings=findings_out(findings)).model_dump()


def over_a_limit(fault: Exception) -> Finding | None:
    """For what Django refuses while it reads a request."""
    if isinstance(fault, TooManyFilesSent):
        message = Text("Send at most {most} files at once.", "파일은 한 번에 {most}개까지 보낼 수 있습니다.")
        return error("limit_exceeded", "", message, most=settings.DATA_UPLOAD_MAX_NUMBER_FILES)
    return TOO_LARGE if isinstance(fault, RequestDataTooBig | TooManyFieldsSent) else None


def as_findings(fault: Exception, context: dict[str, Any]) -> Response | None:
    if over := over_a_limit(fault):
        fault = BadInput(over)
    if isinstance(fault, BadInput):
        return Response(error_body(fault.findings), status_of(fault))
    response = exception_handler(fault, context)
    if response is not None:
        finding = NOT_FOUND
        if isinstance(fault, APIException) and not isinstance(fault, Http404) and response.status_code != 404:
            said = storable(str(fault.detail))  # DRF has translated it
            finding = error(fault.default_code, "", Text(said, said))
        response.data = error_body([finding])
    return response
