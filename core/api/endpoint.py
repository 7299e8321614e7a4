"""API views take and give pydantic models, which are also their OpenAPI description."""

from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Self, TypeVar

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel, ConfigDict, create_model
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.accounts.models import User
from core.api.errors import Errors
from core.calc.reading import read_or_refuse
from core.calc.schema import Schema, fields_of
from core.lists import Pages
from core.web.language import language
from core.web.typed import typed_values

S = TypeVar("S", bound=Schema)
F = TypeVar("F", bound=Callable[..., Any])

FILE_UPLOAD = {
    "multipart/form-data": {
        "type": "object",
        "properties": {"file": {"type": "string", "format": "binary"}},
        "required": ["file"],
    }
}

if TYPE_CHECKING:

    class ApiRequest(Request):
        user: User
else:
    ApiRequest = Request


class Out(BaseModel):
    """Something that the API gives."""

    model_config = ConfigDict(defer_build=True)

    @classmethod
    def of(cls, source: object, /, **others: Any) -> Self:
        """From the attributes of the same names, and `others` for the rest."""
        return cls(**{name: getattr(source, name) for name in cls.model_fields if name not in others}, **others)


class _AlwaysJson(DefaultContentNegotiation):
    """A client that accepts only PDF should still get its PDF, or the error in JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Endpoint(APIView):
    content_negotiation_class = _AlwaysJson


class _Pages(PageNumberPagination):
    django_paginator_class = Pages
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


@cache
def _page_of(item: type[BaseModel]) -> type[BaseModel]:
    results: Any = list[item]  # type: ignore[valid-type]
    link: Any = (str | None, ...)
    return create_model(f"{item.__name__}Page", count=(int, ...), next=link, previous=link, results=(results, ...))


def operation(
    summary: str,
    *,
    takes: Any = None,
    query: type[Schema] | None = None,
    gives: type[BaseModel] | None = None,
    lists: type[BaseModel] | None = None,
    file: str | Collection[str] = (),
    status: int = 200,
) -> Callable[[F], F]:
    """Describe a method: it `gives` one model, `lists` pages of them, or sends a `file` of these media types."""
    parameters = [
        OpenApiParameter(name, str, description=spec.ask.label.en, enum=list(spec.values) or None)
        for name, spec in (fields_of(query) if query else {}).items()
    ]
    media_types = [file] if isinstance(file, str) else file
    success: dict[Any, Any] = {(status, *media_types): OpenApiTypes.BINARY} if file else {status: gives}
    if lists:
        parameters += [OpenApiParameter("page", int), OpenApiParameter("page_size", int, description="Up to 1000")]
        success = {status: _page_of(lists)}

    def describe(method: F) -> F:
        view, verb = method.__qualname__.split(".")[-2:]
        responses = {**success, **dict.fromkeys((400, 401, 403, 404, 409, 415, 429), Errors)}
        describer = extend_schema(
            operation_id=f"{verb}{view}", summary=summary, request=takes, parameters=parameters, responses=responses
        )
        return describer(method)

    return describe


def raw_body(request: Request) -> Any:
    """Return the request's JSON, or an empty object if it has no body."""
    return request.data if request.stream else {}


def body(request: Request, model: type[S]) -> S:
    return read_or_refuse(model, raw_body(request))


def query_of(request: Request, model: type[S]) -> S:
    return read_or_refuse(model, typed_values(model, request.query_params))


def reply(out: BaseModel, status: int = 200) -> Response:
    return Response(out.model_dump(mode="json", context={"language": language()}), status)


def page_from(
    request: Request, rows: QuerySet[Any] | Sequence[Any], out: Callable[[list[Any]], Sequence[BaseModel]]
) -> Response:
    """Return one page of rows. `out` gets all of the page's rows at once, so it needs only one query."""
    pages = _Pages()
    page: list[Any] = pages.paginate_queryset(rows, request) or []  # type: ignore[arg-type]
    return pages.get_paginated_response([reply(item).data for item in out(page)])


def paged(request: Request, rows: QuerySet[Any] | Sequence[Any], out: Callable[[Any], BaseModel]) -> Response:
    return page_from(request, rows, lambda page: [out(row) for row in page])
