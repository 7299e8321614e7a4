"""The API's side of an import. `core.web.importing.upload_of` reads the request."""

from typing import Any

from pydantic import Field
from rest_framework.parsers import MultiPartParser

from core.api.endpoint import Endpoint, Out
from core.tables import Table
from core.web.language import language


class ImportEndpoint(Endpoint):
    parser_classes = (MultiPartParser,)


def import_body(*, cells: bool = True, required: tuple[str, ...] = (), **fields: dict[str, Any]) -> dict[str, Any]:
    """Return the request body for `operation(takes=...)`. `fields` are JSON schemas of more form fields."""
    properties = {
        "file": {"type": "string", "format": "binary"},
        **({"cells": {"type": "string", "description": "Pasted cells, in place of a file"}} if cells else {}),
        "options": {"type": "string", "description": "A JSON object: the answers to the preview's questions"},
        **fields,
    }
    needed = [*required, *([] if cells else ["file"])]
    return {
        "multipart/form-data": {"type": "object", "properties": properties, **({"required": needed} if needed else {})}
    }


class ImportChoice(Out):
    value: str | int
    label: str


class ImportQuestion(Out):
    code: str
    option: str = Field(description="The option that answers it; columns.area_m2 is the key area_m2 of columns")
    text: str
    choices: list[ImportChoice]


class SheetLayout(Out):
    """How a table was read, in the terms of its options."""

    sheets: list[str]
    sheet: str
    encoding: str
    header_row: int | None
    header_rows: int
    headers: dict[str, str] = Field(description="By column letter")
    columns: dict[str, str] = Field(description="The column letters, by key")
    units: dict[str, str]
    questions: list[ImportQuestion]


def sheet_layout(table: Table) -> SheetLayout:
    return SheetLayout.model_validate(table.layout_json(language()))
