"""A form for any Schema: its fields, what they hold, and the findings beside them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.calc.findings import BadInput, Finding, is_within, join_path
from core.calc.numbers import figure
from core.calc.reading import read, read_or_refuse
from core.calc.references import cite
from core.calc.schema import FieldSpec, Schema, fields_of
from core.calc.text import Text, Words, join, say, unit_text
from core.errors import status_of
from core.web.columns import Leaf, leaves_of
from core.web.language import language
from core.web.typed import as_typed, flattened, typed_values

S = TypeVar("S", bound=Schema)
R = TypeVar("R")
_YES_NO = (
    ("", Text("Not stated", "미입력")),
    ("1", Text("Applies", "해당")),
    ("0", Text("Does not apply", "해당 없음")),
)


@dataclass(frozen=True)
class Preset:
    """A choice that fills other fields in, which stay editable."""

    label: Words
    values: Mapping[str, Any]
    """By their paths in the form, or in the row."""


@dataclass
class Field:
    spec: FieldSpec
    path: str
    value: Any
    findings: list[Finding]
    options: list[tuple[str, Words]] = field(default_factory=list)
    suggestions: str = ""
    """The id of a datalist."""
    placeholder: str = ""
    default_note: Words = ""
    presets: Sequence[Preset] = ()
    fields: list["Field"] = field(default_factory=list)
    """A group's."""
    grid: dict[str, Any] | None = None
    needed: bool = False
    fold: Words = ""
    """The title of the folded part that it stands in."""

    @property
    def unit(self) -> Text | None:
        return unit_text(self.spec.ask.unit) if self.spec.ask.unit else None

    @property
    def text(self) -> str:
        if self.spec.ask.widget == "yes_no" and self.value is False:
            return "0"
        if isinstance(self.value, Mapping):  # a group that could have been an id
            return ""
        return "" if self.spec.ask.widget == "password" else as_typed(self.value)

    @property
    def may_be_empty(self) -> bool:
        offered = any(not value for value, _ in self.options)
        return not offered and (not self.text or (not self.spec.required and self.spec.default is None))

    @property
    def is_compact(self) -> bool:
        """A group of a few figures with short names, such as one for each pollutant."""
        return all(inner.spec.kind == "number" and len(inner.spec.ask.label.en) < 6 for inner in self.fields)

    @property
    def in_use(self) -> bool:
        """A folded part opens by itself if it holds a value or a finding."""
        inner = any(part.findings for part in self.fields) or bool(self.grid and self.grid["findings"])
        return inner or bool(self.findings) or bool(flattened(self.path, self.value))

    @property
    def invalid(self) -> bool:
        return any(finding.severity == "error" for finding in self.findings)


@dataclass
class Form(Generic[S]):
    model: type[S]
    values: Mapping[str, Any] = field(default_factory=dict)
    findings: Sequence[Finding] = ()
    """With paths relative to the model."""
    leave_out: Collection[str] = ()
    """Paths, with `[]` for any row, of fields that the form shows only while they hold a value or a finding."""
    fixed: Collection[str] = ()
    """Paths of fields that are never shown. Their values are carried along."""
    options: Mapping[str, Iterable[tuple[str, Words]]] = field(default_factory=dict)
    """By path, with `[]` for any row, or by field name: the choices of a text field, or the ids that a group takes."""
    suggestions: Mapping[str, str] = field(default_factory=dict)
    """By field name: the id of a datalist on the page."""
    presets: Mapping[str, Sequence[Preset]] = field(default_factory=dict)
    """By the path of a group; or, with `[]`, of the column in which a preset's label is chosen."""
    constants: Mapping[str, Any] = field(default_factory=dict)
    """The rulebook constants that fields name as their defaults."""
    folds: Mapping[Text, Collection[str]] = field(default_factory=dict)
    """The paths of fields that few users need, by the title under which they are folded away."""
    names: Mapping[str, Collection[str]] = field(default_factory=dict)
    """By field name: further columns for a field that holds numbers by name."""
    status: int = 200

    def submit(self, request: HttpRequest, act: Callable[[S], R]) -> R | None:
        """On a POST, read what was typed and act on it. On a refusal, keep it, with the findings, and give None."""
        if request.method != "POST":
            return None
        self.values = typed_values(self.model, request.POST)
        try:
            return act(read_or_refuse(self.model, self.values))
        except BadInput as refusal:
            self.refuse(refusal)
            return None

    def query(self, request: HttpRequest) -> S:
        """For filters: read the query string, and pass over what is faulty in it."""
        self.values = typed_values(self.model, request.GET)
        reading = read(self.model, self.values)
        self.findings = reading.findings
        return reading.value

    def page(self, request: HttpRequest, template: str = "core/form/page.html", **context: Any) -> HttpResponse:
        return render(request, template, {"form": self, **context}, status=self.status)

    def refuse(self, refusal: BadInput) -> None:
        self.findings, self.status = refusal.findings, status_of(refusal)

    def bind(self) -> "BoundForm":
        waiting: defaultdict[str, list[Finding]] = defaultdict(list)
        for finding in self.findings:
            waiting[finding.path].append(finding)
        hidden: list[tuple[str, Any]] = []
        fields = list(self._fields(self.model, self.values, "", waiting, hidden))
        return BoundForm(fields, hidden, [finding for rest in waiting.values() for finding in rest])

    def _fields(
        self,
        model: type[Schema],
        values: Any,
        path: str,
        waiting: dict[str, list[Finding]],
        hidden: list[tuple[str, Any]],
    ) -> Iterator[Field]:
        values = values if isinstance(values, Mapping) else {}
        # Single fields come first, since after a group they would look like a part of it.
        folded = {at: (order, title) for order, (title, paths) in enumerate(self.folds.items(), 1) for at in paths}

        def place(spec: FieldSpec) -> tuple[int, bool, bool]:
            return folded.get(join_path(path, spec.name), (0,))[0], spec.kind in ("group", "rows"), spec.name != "kind"

        specs = sorted(fields_of(model).values(), key=place)
        for spec in specs:
            name = spec.name
            at, value = join_path(path, name), values.get(name)
            unused = at in self.leave_out and not flattened(at, value) and at not in waiting
            if unused or at in self.fixed or spec.ask.widget == "hidden":
                hidden += flattened(at, value).items()
                continue
            bound = Field(spec, at, value, waiting.pop(at, []), needed=spec.required and spec.kind != "flag")
            bound.fold = folded[at][1] if at in folded else ""
            if spec.kind == "group":
                if spec.takes_id and (spec.name in self.options or isinstance(value, str)):
                    self._describe(bound)
                inner = model.part_model(name, values) or spec.models[0]
                bound.fields = list(self._fields(inner, value, at, waiting, hidden))
                bound.presets = self.presets.get(at, ())
                for part in bound.fields if not spec.required and bound.is_compact else ():
                    part.needed = False
            elif spec.kind == "rows":
                inside = [finding for key in list(waiting) if is_within(key, at) for finding in waiting.pop(key)]
                bound.grid = self._grid(bound, inside)
            else:
                self._describe(bound)
            yield bound

    def _leaves(self, bound: Field, rows: list[dict[str, str]]) -> Iterator[tuple[str, Leaf]]:
        """Numbers that are held by name get a column for each name."""
        for key, leaf in leaves_of(bound.spec.models).items():
            if not leaf.spec.by_name:
                yield key, leaf
                continue
            used = [name.removeprefix(f"{key}.") for row in rows for name in row if name.startswith(f"{key}.")]
            for name in dict.fromkeys([*used, *self.names.get(key, ())]):
                spec = replace(leaf.spec, kind="number", ask=replace(leaf.spec.ask, label=Text(name, name)))
                yield f"{key}.{name}", Leaf(spec, leaf.spec.ask.label, leaf.only)

    def _grid(self, bound: Field, findings: list[Finding]) -> dict[str, Any]:
        """What static/js/grid.js is built from."""
        rows = [flattened("", row) for row in bound.value or ()]
        used, columns, lang = {key for row in rows for key in row}, [], language()
        for key, leaf in self._leaves(bound, rows):
            pattern = f"{bound.path}[].{key}"
            if key in used or not any(is_within(pattern, part) for part in self.leave_out):
                cell = Field(leaf.spec, key, None, [])
                self._describe(cell, pattern)
                columns.append(
                    {
                        "key": key,
                        "kind": leaf.spec.kind,
                        "label": leaf.spec.ask.label(lang),
                        "group": say(leaf.group, lang),
                        "unit": say(cell.unit or "", lang),
                        "help": join(" ", [leaf.spec.ask.help or "", cell.default_note])(lang),
                        "needed": leaf.spec.required and leaf.spec.kind != "flag" and not leaf.group,
                        "options": [[value, say(label, lang)] for value, label in cell.options],
                        "list": self.suggestions.get(key, cell.suggestions),
                        "placeholder": cell.placeholder,
                        "only": leaf.only,
                        "fills": {say(p.label, lang): p.values for p in self.presets.get(pattern, ())},
                    }
                )
        return {"path": bound.path, "columns": columns, "rows": rows, "findings": [f.as_json(lang) for f in findings]}

    def _describe(self, bound: Field, pattern: str = "") -> None:
        spec = bound.spec
        listed = [(str(value), spec.ask.choices.get(value, str(value))) for value in spec.values]
        if spec.ask.widget == "yes_no":
            bound.options = list(_YES_NO)
            return
        bound.options = list(self.options.get(pattern or bound.path, self.options.get(spec.name, listed)))
        if bound.options and bound.text and bound.text not in dict(bound.options):
            bound.options.append((bound.text, bound.text))
        bound.suggestions = self.suggestions.get(spec.name, "")
        if (spec.kind == "flag" or bound.options) and bound.value is None:
            bound.value = spec.default
        elif constant := self.constants.get(spec.ask.default):
            bound.placeholder = figure(constant.value)
            note = Text("Empty: {value} ({source})", "비우면 {value} ({source})")
            bound.default_note = note.format(value=bound.placeholder, source=cite(constant.source))
        elif spec.default not in (None, "") and spec.kind != "flag":
            bound.placeholder = str(spec.default)


@dataclass(frozen=True)
class BoundForm:
    fields: list[Field]
    hidden: list[tuple[str, Any]]
    findings: list[Finding]
    """Those that stand beside no field."""
