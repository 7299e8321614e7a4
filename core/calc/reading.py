"""Read raw data into a Schema, turning every fault into a finding and keeping what is sound."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, cast

from pydantic import AfterValidator, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from core.calc.findings import BadInput, Finding, error, join_path
from core.calc.numbers import as_entered
from core.calc.schema import FieldSpec, Name, Schema, field_adapter, fields_of, kinds_of, refuse, storable
from core.calc.text import Text, Words, join

M = TypeVar("M", bound=Schema)

_NUMBER = Text("{value} is not a number.", "숫자가 아닙니다({value}).")
_FAULTS = {
    "float_type": ("not_a_number", _NUMBER),
    "finite_number": ("not_a_number", _NUMBER),
    "int_type": ("not_a_whole_number", Text("{value} is not a whole number.", "정수가 아닙니다({value}).")),
    "greater_than_equal": (
        "too_small",
        Text("{value} is too small. Enter {limit} or more.", "값({value})이 너무 작습니다. {limit} 이상을 입력하세요."),
    ),
    "greater_than": (
        "too_small",
        Text("{value} is too small. Enter more than {limit}.", "값({value})이 너무 작습니다. {limit}보다 커야 합니다."),
    ),
    "less_than_equal": (
        "too_large",
        Text("{value} is too large. Enter {limit} or less.", "값({value})이 너무 큽니다. {limit} 이하를 입력하세요."),
    ),
    "less_than": (
        "too_large",
        Text("{value} is too large. Enter less than {limit}.", "값({value})이 너무 큽니다. {limit}보다 작아야 합니다."),
    ),
    "string_type": (
        "wrong_type",
        Text("{value} must be text, in quotes.", "문자열이어야 합니다({value}). 따옴표로 감싸세요."),
    ),
    "bool_type": ("wrong_type", Text("{value} must be true or false.", "true 또는 false여야 합니다({value}).")),
    "dict_type": ("wrong_type", Text("must be an object, in {{ }}.", "{{ }}로 감싼 객체여야 합니다.")),
    "string_too_long": (
        "too_long",
        Text("is too long. Use at most {limit} characters.", "너무 깁니다. {limit}자 이하로 입력하세요."),
    ),
}
_NEGATIVE = Text("{value} is negative. Enter 0 or more.", "음수({value})는 쓸 수 없습니다. 0 이상을 입력하세요.")
_QUOTED = Text(
    "{value} is in quotes, which makes it text. Write the number without them.",
    "따옴표로 감싼 값({value})은 문자열입니다. 따옴표 없이 숫자로 쓰세요.",
)
_WITH_POINT = Text("write {value} without a decimal point.", "소수점 없이 정수({value})로 쓰세요.")
_INVALID = Text("{value} cannot be used here.", "쓸 수 없는 값입니다({value}).")
_MISSING = Text("a value is needed.", "값을 입력하세요.")
_NOT_OBJECT = Text("must be an object, in { }.", "{ }로 감싼 객체여야 합니다.")
_NOT_LIST = Text("must be a list, in [ ].", "[ ]로 감싼 목록이어야 합니다.")
_JSON_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_ID = TypeAdapter[str](Name)
_PLACEHOLDERS: dict[str, Any] = {"number": 0.0, "integer": 0, "text": "", "choice": "", "flag": False, "rows": []}


def shown(value: object) -> str:
    """Return a user's value as a message quotes it."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    return storable(f"‘{text[:60]}…’" if len(text) > 60 else f"‘{text}’")


def nearest(word: object, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    found = difflib.get_close_matches(str(word)[:100].lower(), {k.lower(): k for k in known}, n=1, cutoff=cutoff)
    return next(k for k in known if k.lower() == found[0]) if found else None


def unknown_value(value: object, known: Iterable[object]) -> Text:
    """Return a message that lists all choices if they are few, or else the most similar ones."""
    names = [str(name) for name in known]
    if len(names) <= 6:
        message = Text(
            "{value} is not known. Use one of: {names}.", "알 수 없는 값입니다({value}). 다음 중에서 고르세요: {names}."
        )
        return message.format(value=shown(value), names=", ".join(names))
    message = Text(
        "{value} is not known. The nearest is ‘{near}’.", "알 수 없는 값입니다({value}). 가장 가까운 값: ‘{near}’."
    )
    return message.format(value=shown(value), near=nearest(value, names))


def one_of(known: Sequence[str], code: str = "unknown_value") -> AfterValidator:
    """Return a validator for a text whose choices are known only at run time."""

    def check(value: str) -> str:
        if value not in known:
            raise refuse(code, Text("{why}", "{why}"), why=unknown_value(value, known))
        return value

    return AfterValidator(check)


@dataclass
class Reading(Generic[M]):
    """With findings, `value` has empty placeholders where they point: fit to check further, not to calculate."""

    value: M
    findings: list[Finding] = field(default_factory=list)
    damaged: set[str] = field(default_factory=set)
    """The paths of the placeholders, and of everything that holds one."""


def read(model: type[M], raw: object) -> Reading[M]:
    reader = _Reader()
    value = reader.group(model, raw, "", "")
    return Reading(value, reader.findings, reader.damaged)


def read_or_refuse(model: type[M], raw: object) -> M:
    reading = read(model, raw)
    if reading.findings:
        raise BadInput(*reading.findings)
    return reading.value


def _blank(model: type[M]) -> M:
    return cast(M, model.model_construct(**{n: _placeholder(s) for n, s in fields_of(model).items() if s.required}))


def _placeholder(spec: FieldSpec) -> Any:
    if not spec.required:
        return spec.default
    return _blank(spec.models[0]) if spec.kind == "group" else _PLACEHOLDERS.get(spec.kind)


class _Reader:
    """pydantic gives all or nothing, so what it refuses is read again field by field."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self.damaged: set[str] = set()

    def damage(self, path: str) -> None:
        self.damaged.add(path)
        self.damaged.update(path[: cut.start()] for cut in re.finditer(r"[.\[]", path))

    def fault(self, code: str, path: str, label: Words, message: Text) -> None:
        self.findings.append(error(code, path, join(": ", [label, message])))
        self.damage(path)

    def group(self, model: type[M], raw: object, path: str, label: Words) -> M:
        if not isinstance(raw, dict):
            self.fault("wrong_type", path, label or Text("The input", "입력"), _NOT_OBJECT)
            return _blank(model)
        try:
            return model.model_validate(raw)
        except ValidationError:
            pass
        before = len(self.findings)
        specs = fields_of(model)
        meant = self.unknown_keys(specs, raw, path)
        values = {}
        for name, spec in specs.items():
            at = join_path(path, name)
            if raw.get(name) is not None or (name in raw and not spec.required and spec.default is not None):
                values[name] = self.field(model, spec, raw, at)
            elif spec.required:
                values[name] = _placeholder(spec)
                if name not in meant:
                    self.fault("missing", at, spec.ask.label, _MISSING)
        if len(self.findings) == before:
            self.fault("invalid", path, label, _INVALID.format(value=shown(raw)))
        return cast(M, model.model_construct(**values))

    def unknown_keys(self, specs: Mapping[str, FieldSpec], raw: Mapping[str, Any], path: str) -> set[str]:
        """Report them, and return the keys that they seem to stand for."""
        message = Text(
            "The key {key} is not known. The nearest known key is ‘{near}’.",
            "알 수 없는 항목입니다({key}). 가장 가까운 항목: ‘{near}’.",
        )
        meant = set()
        for key in raw:
            if key not in specs:
                at = join_path(path, storable(str(key)[:100]))
                self.fault("unknown_key", at, "", message.format(key=shown(key), near=nearest(key, specs) or "–"))
                if (near := nearest(key, specs, cutoff=0.6)) and near not in raw:
                    meant.add(near)
                    self.damage(join_path(path, near))
        return meant

    def field(self, model: type[Schema], spec: FieldSpec, parent: Mapping[str, Any], path: str) -> Any:
        raw, label = parent[spec.name], spec.ask.label
        if spec.takes_id and isinstance(raw, str):
            return self.plain(spec, _ID, raw, path) or _blank(spec.models[0])
        if spec.kind == "group":
            inner = model.part_model(spec.name, parent) or spec.models[0]
            # A part whose model hangs on a faulty field cannot be judged.
            return self.group(inner, raw, path, label) if fields_of(inner) else None
        if spec.kind == "rows":
            if not isinstance(raw, list):
                self.fault("wrong_type", path, label, _NOT_LIST)
                return []
            return [self.row(spec, item, f"{path}[{index}]") for index, item in enumerate(raw)]
        if spec.kind == "named":
            if not isinstance(raw, dict):
                self.fault("wrong_type", path, label, _NOT_OBJECT)
                return None
            before = len(self.findings)
            for name, item in raw.items():
                self.group(spec.models[0], item, join_path(path, storable(str(name)[:100])), label)
            if len(self.findings) > before:
                return None
        return self.plain(spec, field_adapter(spec), raw, path)

    def plain(self, spec: FieldSpec, adapter: TypeAdapter[Any], raw: object, path: str) -> Any:
        try:
            return adapter.validate_python(raw)
        except ValidationError as refusal:
            for detail in refusal.errors():
                place = (part for part in detail["loc"] if part != "[key]")
                inside = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place)
                code, message = _explain(detail, spec)
                self.fault(code, path + storable(inside), spec.ask.label, message)
            return _placeholder(spec)

    def row(self, spec: FieldSpec, raw: object, path: str) -> Schema:
        model = spec.models[0]
        if len(spec.models) > 1 and isinstance(raw, dict):
            kinds, kind = kinds_of(spec.models), raw.get("kind")
            if not isinstance(kind, str) or kind not in kinds:
                label = fields_of(model)["kind"].ask.label
                code, message = ("missing", _MISSING) if kind is None else ("unknown_value", unknown_value(kind, kinds))
                self.fault(code, f"{path}.kind", label, message)
                return _blank(model)
            model = kinds[kind]
        return self.group(model, raw, path, spec.ask.label)


def _misspelt_number(fault: str, value: object, spec: FieldSpec) -> tuple[str, Text] | None:
    """The right value as the wrong kind of JSON. Quoted in the usual message, it would look right."""
    if fault == "literal_error" and str(value) in map(str, spec.values):
        return ("unknown_value", _QUOTED if isinstance(value, str) else _FAULTS["string_type"][1])
    if fault in ("float_type", "int_type") and isinstance(value, str) and _JSON_NUMBER.fullmatch(value):
        return _FAULTS[fault][0], _QUOTED
    if fault == "int_type" and isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return _FAULTS[fault][0], _WITH_POINT
    return None


def _explain(detail: ErrorDetails, spec: FieldSpec) -> tuple[str, Text]:
    context, value = detail.get("ctx", {}), detail["input"]
    if "text" in context:
        return detail["type"], context["text"]
    if misspelt := _misspelt_number(detail["type"], value, spec):
        return misspelt[0], misspelt[1].format(value=shown(value))
    if detail["type"] == "literal_error":
        return "unknown_value", unknown_value(value, spec.values)
    if value != value or value in (float("inf"), float("-inf")):
        return "not_a_number", _NUMBER.format(value=shown(value))
    if context.get("ge") == 0:
        return "negative", _NEGATIVE.format(value=shown(value))
    code, message = _FAULTS.get(detail["type"], ("invalid", _INVALID))
    limit = next((as_entered(v) for v in context.values() if isinstance(v, int | float)), "")
    return code, message.format(value=shown(value), limit=limit)
