"""The page of every import: a file or pasted cells, questions, column mapping, preview and findings.

The browser keeps the file and sends it again with each preview and with the import, so the server stores no upload.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from core.calc.findings import BadInput, Finding, by_severity, error, errors_in, findings_under
from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE, parse_json
from core.calc.reading import read_or_refuse
from core.calc.schema import Schema, fields_of, storable
from core.calc.text import Text, Words
from core.errors import status_of
from core.layout.blocks import Block
from core.tables import Column, Question, Table, TableOptions
from core.tables.grid import letters
from core.tables.mapping import offer
from core.web.requests import uploaded

S = TypeVar("S", bound=Schema)

_SHOWN_FINDINGS = 10
_SHOWN_COLUMNS = 60
_NO_SOURCE = Text("Choose a file, or paste cells.", "파일을 선택하거나 셀을 붙여 넣으세요.")
_BAD_OPTIONS = Text("The options must be a JSON object.", "options는 JSON 객체여야 합니다.")
NOT_READ = Text("(not read)", "(읽지 않음)")
AUTOMATIC = Text("(automatic)", "(자동)")


@dataclass(frozen=True)
class Upload:
    source: bytes | str
    """A file's content, or pasted cells."""
    name: str = ""
    answers: Mapping[str, Any] = field(default_factory=dict)
    """The reader's options, as JSON."""

    def options(self, model: type[S]) -> S:
        with findings_under("options"):
            return read_or_refuse(model, dict(self.answers))


def answers_of(request: Any) -> dict[str, Any]:
    answers = parse_json((request.POST.get("options") or "{}").encode())
    if not isinstance(answers, dict):
        raise BadInput(error("bad_options", "options", _BAD_OPTIONS))
    return answers


def upload_of(request: Any) -> Upload:
    """Read the multipart fields `file` or `cells`, and `options`, from a page's or the API's request."""
    if "file" in request.FILES:
        file = uploaded(request)
        return Upload(file.read(), storable(file.name or "")[:200], answers_of(request))
    if not (cells := request.POST.get("cells", "")).strip():
        raise BadInput(error("missing", "file", _NO_SOURCE))
    return Upload(cells, "", answers_of(request))


@dataclass(frozen=True)
class Setting:
    """A control that sets one of the reader's options. Without choices it takes a whole number."""

    option: str
    label: Words
    value: Any = None
    choices: Mapping[Any, Words] = field(default_factory=dict)
    needed: bool = False
    unit: "Setting | None" = None

    @property
    def offered(self) -> list[tuple[Any, Words]]:
        """A template's `choices.items` would find a sheet that is called "items"."""
        return list(self.choices.items())


@dataclass
class Preview:
    findings: Sequence[Finding] = ()
    questions: Sequence[Question] = ()
    blocks: Sequence[Block] = ()
    """What the import would give."""
    settings: Sequence[Setting] = ()
    mapping: Sequence[Setting] = ()
    table: Table | None = None
    """Whose top is shown as it stands in the file."""
    button: Words = ""
    """Where the button should say more than "Import"."""
    carried: Mapping[str, Any] = field(default_factory=dict)
    """Fields that come back with the import, such as the version that the preview was made against."""
    rare: Sequence[Setting] = ()
    """More of the mapping, folded away."""

    @property
    def ready(self) -> bool:
        return not self.questions and not errors_in(self.findings)


def setting(model: type[Schema], name: str, value: Any, choices: Mapping[Any, Words] | None = None) -> Setting:
    ask = fields_of(model)[name].ask
    if choices is None:
        choices = {None: AUTOMATIC, **ask.choices} if ask.choices else {}
    return Setting(name, ask.label, value, choices)


def _mapping(table: Table, columns: Iterable[Column]) -> Iterator[Setting]:
    for column in columns:
        mapped = table.mapping.get(column.key)
        choices: dict[Any, Words] = {"": NOT_READ, **offer(table.headers)}
        unit = None
        if mapped:
            choices.setdefault(mapped.letters, f"{mapped.letters} ({mapped.title})")
            if len(column.units) > 1:
                units = {name: name for name in column.units}
                unit = Setting(f"units.{column.key}", column.label, mapped.unit or next(iter(units)), units)
        value = mapped.letters if mapped else ""
        yield Setting(f"columns.{column.key}", column.label, value, choices, column.required, unit)


def table_preview(
    table: Table,
    columns: Iterable[Column],
    upload: Upload,
    blocks: Sequence[Block] = (),
    findings: Iterable[Finding] = (),
    button: Words = "",
) -> Preview:
    """Return an import's preview. `findings` are added to the table's own."""
    settings = [setting(TableOptions, name, getattr(table, name)) for name in ("header_row", "header_rows")]
    if len(table.sheets) > 1:
        settings.insert(0, setting(TableOptions, "sheet", table.sheet, {name: name for name in table.sheets}))
    others = ["last_row", "decimal", *(["hidden_rows"] if table.sheets else ["encoding"] if upload.name else [])]
    settings += [setting(TableOptions, name, upload.answers.get(name)) for name in others]
    mapping = list(_mapping(table, columns)) if table.headers else []
    return Preview([*table.findings, *findings], table.questions, blocks, settings, mapping, table, button)


def _sheet_top(table: Table) -> dict[str, Any]:
    width = min(max(map(len, table.preview), default=0), _SHOWN_COLUMNS)
    taken = {header.index: mapped.column.label for mapped in table.mapping.values() for header in mapped.headers}
    first = table.header_row or 0
    kinds = {row.number: "read" for row in table.rows[: len(table.preview)]}
    kinds |= {total.row.number: "total" for total in table.totals}
    kinds |= dict.fromkeys(range(first, first + table.header_rows), "header")
    return {
        "columns": [(letters(index), taken.get(index, "")) for index in range(width)],
        "rows": [
            (
                number,
                kinds.get(number, ""),
                [(text, at in taken) for at, text in enumerate((row + [""] * width)[:width])],
            )
            for number, row in enumerate(table.preview, 1)
        ],
    }


def _fragment(preview: Preview) -> str:
    asked = {question.finding() for question in preview.questions}
    findings = by_severity(finding for finding in preview.findings if finding not in asked)
    context = {
        "preview": preview,
        "questions": [(question, list(question.choices.items())) for question in preview.questions],
        "findings": findings[:_SHOWN_FINDINGS],
        "more_findings": findings[_SHOWN_FINDINGS:],
        "top": _sheet_top(preview.table) if preview.table and preview.table.preview else None,
    }
    return render_to_string("core/import/preview.html", context)


def import_page(
    request: HttpRequest,
    preview: Callable[[Upload], Preview],
    commit: Callable[[Upload], str],
    template: str = "core/import/page.html",
    **context: Any,
) -> HttpResponse:
    """The whole view of an import. `commit` stores the rows and gives the address to go to. Both may raise BadInput.

    The page takes `title`, and optionally `intro`, `cancel`, `downloads` (label and address), `files_only`, and a
    `form` of further inputs, which come with each POST. A page of your own can include core/import/form.html.
    """
    if request.method != "POST":
        limit = {"max_bytes": MAX_UPLOAD_BYTES, "too_large": TOO_LARGE.message}
        return render(request, template, {**limit, **context})
    importing = request.POST.get("action") == "import"
    try:
        upload = upload_of(request)
        if importing:
            return JsonResponse({"location": commit(upload)})
        shown = preview(upload)
    except BadInput as refusal:
        said = render_to_string("core/findings.html", {"findings": by_severity(refusal.findings)[:_SHOWN_FINDINGS]})
        return JsonResponse({"refusal": said}, status=status_of(refusal))
    return JsonResponse({"preview": _fragment(shown), "ready": shown.ready})
