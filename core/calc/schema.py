"""Inputs are described once, as pydantic models. JSON, the API, error messages and forms all follow from that."""

import re
import types
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, TypeAdapter
from pydantic_core import PydanticCustomError

from core.calc.text import Text

LARGEST = 1e12  # far above any real quantity, and far below where products overflow
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


class Schema(BaseModel):
    """Strict, so that `true` is no area; closed, so that a misspelt key cannot vanish."""

    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def part_model(cls, name: str, raw: Mapping[str, Any]) -> "type[Schema] | None":
        """Override where the model of the field `name` depends on another field's value."""
        return None


@dataclass(frozen=True, eq=False)
class Ask:
    """How a field is put to the user. Give it as `Annotated[type, Ask(...)]`."""

    label: Text
    unit: str = ""
    help: Text | None = None
    choices: Mapping[str, Text] = field(default_factory=dict)
    """Names for the values of a Literal."""
    default: str = ""
    """The rulebook constant that applies where the field is left empty."""
    widget: Literal["", "prose", "date", "password", "hidden", "yes_no"] = ""
    """A `yes_no` flag can also be left unanswered."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        described = self.label.en + (f", {self.unit}" if self.unit else "") + (f". {self.help.en}" if self.help else "")
        return {**handler(schema), "description": described}


def refuse(code: str, message: Text, /, **values: object) -> PydanticCustomError:
    """Return the error for a validator to raise, so that its finding has a code and both languages."""
    return PydanticCustomError(code, "{en}", {"en": (text := message.format(**values)).en, "text": text})


def clean_text(text: str) -> str:
    """Trim, and compose the Hangul that macOS writes decomposed."""
    if _UNSTORABLE.search(text):
        raise refuse(
            "bad_character", Text("holds a control character. Type it again.", "제어 문자가 있습니다. 다시 입력하세요.")
        )
    return unicodedata.normalize("NFC", text).strip()


def storable(text: str) -> str:
    """Return the text without the characters that a database or an encoder would refuse."""
    return _UNSTORABLE.sub("\ufffd", text)


def _not_blank(text: str) -> str:
    if not text:
        raise refuse("missing", Text("a value is needed.", "값을 입력하세요."))
    return text


def _iso_date(text: str) -> str:
    try:
        if 1900 <= (day := date.fromisoformat(text)).year <= 2200:
            return day.isoformat()
    except ValueError:
        pass
    raise refuse("bad_date", Text("write the date as 2026-03-31.", "날짜를 2026-03-31 형식으로 입력하세요."))


Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
Ratio = Annotated[float, Field(ge=0, le=1)]
Percent = Annotated[float, Field(ge=0, le=100)]
Count = Annotated[int, Field(ge=0, le=10**9)]
Line = Annotated[str, Field(max_length=500), AfterValidator(clean_text)]
Name = Annotated[Line, AfterValidator(_not_blank)]
Prose = Annotated[str, Field(max_length=20_000), AfterValidator(clean_text)]
IsoDate = Annotated[Line, AfterValidator(_iso_date)]
Year = Annotated[int, Field(ge=1900, le=2200)]

Kind = Literal["number", "integer", "text", "flag", "choice", "group", "rows", "named", "other"]


@dataclass(frozen=True, eq=False)
class FieldSpec:
    """A field as readers and forms need to know it."""

    name: str
    kind: Kind
    required: bool
    default: Any
    ask: Ask
    annotation: Any
    models: tuple[type[Schema], ...]
    """What a group or a row holds. Several are told apart by their `kind`."""
    values: tuple[Any, ...]
    """What a choice may be."""
    takes_id: bool = False
    """A group that may also be given as the id of one that stands elsewhere."""
    by_name: bool = False
    """Numbers under names that the user chooses."""


def _members(annotation: Any) -> list[Any]:
    """The plain types in an annotation, without Annotated, unions and None."""
    if get_origin(annotation) is Annotated:
        return _members(get_args(annotation)[0])
    if get_origin(annotation) in (Union, types.UnionType):
        return [member for arg in get_args(annotation) for member in _members(arg)]
    return [] if annotation is type(None) else [annotation]


def _models(members: list[Any]) -> tuple[type[Schema], ...]:
    return tuple(member for member in members if isinstance(member, type) and issubclass(member, Schema))


@cache
def fields_of(model: type[Schema]) -> dict[str, FieldSpec]:
    scalars: dict[Any, Kind] = {float: "number", int: "integer", str: "text", bool: "flag"}
    specs = {}
    for name, info in model.model_fields.items():
        members = _members(info.annotation)
        first = members[0]
        holder = get_origin(first)
        models = _models(_members(get_args(first)[-1]) if holder in (list, dict) else members)
        kind: Kind = scalars.get(first, "other")
        if models:
            kind = "rows" if holder is list else "named" if holder is dict else "group"
        elif holder is Literal:
            kind = "choice"
        specs[name] = FieldSpec(
            name=name,
            kind=kind,
            required=info.is_required(),
            default=None if info.is_required() else info.get_default(call_default_factory=True),
            ask=next((item for item in reversed(info.metadata) if isinstance(item, Ask)), Ask(Text(name, name))),
            annotation=Annotated[(info.annotation, *info.metadata)] if info.metadata else info.annotation,
            models=models,
            values=get_args(first) if kind == "choice" else (),
            takes_id=kind == "group" and str in members,
            by_name=holder is dict and _members(get_args(first)[-1]) == [float],
        )
    return specs


def kinds_of(models: tuple[type[Schema], ...]) -> dict[str, type[Schema]]:
    return {fields_of(model)["kind"].values[0]: model for model in models}


@cache
def field_adapter(spec: FieldSpec) -> TypeAdapter[Any]:
    return TypeAdapter(spec.annotation, config=ConfigDict(strict=True, allow_inf_nan=False))


Version = Annotated[Line | None, Ask(Text("Its version, as last read", "마지막으로 읽은 버전"), widget="hidden")]
"""The version that an edit started from. If the content has changed since, the edit is refused (409)."""
