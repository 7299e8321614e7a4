"""Turn what was typed in a form into the data that JSON would have given, so that one reader judges both.

An input's name is its path, as in `catchment[0].area_m2`.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from core.calc.findings import join_path
from core.calc.numbers import plain_number
from core.calc.schema import FieldSpec, Schema, fields_of, kinds_of, storable


class _Inputs(dict[str, Any]):
    """A QueryDict is slow to ask, and a long grid asks 100,000 times."""

    def __init__(self, items: Iterable[tuple[str, Any]]) -> None:
        super().__init__(items)
        self._named: dict[str, defaultdict[str, dict[str, Any]]] = {}

    def named(self, field: str, path: str) -> dict[str, Any]:
        """Return the inputs under the path of a field that holds values by name."""
        if field not in self._named:
            self._named[field] = defaultdict(dict)
            for key, value in self.items():
                holder, found, name = key.partition(f".{field}.")
                if found:
                    self._named[field][f"{holder}.{field}"][storable(name)] = value
        return self._named[field].get(path, {})


def typed_number(text: str) -> int | float | str:
    """Return a typed number, or the text itself if it is none, for the reader to refuse. `1,5` is never 15."""
    plain = plain_number(text)
    if plain is None or not math.isfinite(number := float(plain)):
        return text
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def typed_value(spec: FieldSpec, typed: str) -> Any:
    """None where nothing was typed."""
    text = storable(typed)
    if spec.ask.widget != "password":
        text = text.replace("\r\n", "\n").strip()
    if not text:
        return None
    if spec.kind in ("number", "integer"):
        return typed_number(text)
    if spec.kind == "flag":
        return text.lower() not in ("0", "false", "off")
    return next((value for value in spec.values if str(value) == text), text)


def typed_values(model: type[Schema], form: Mapping[str, Any], path: str = "") -> dict[str, Any]:
    """Turn a form's inputs into JSON. Empty fields, empty rows and empty optional groups are left out."""
    return _group(model, _Inputs(form.items()), path) or _untouched(model)


def only_defaults(model: type[Schema], values: Mapping[str, Any]) -> bool:
    """Return whether the values are only the form's own defaults, so that the user entered nothing."""
    specs = fields_of(model)
    return all(value == specs[name].default and specs[name].ask.widget != "yes_no" for name, value in values.items())


def _untouched(model: type[Schema]) -> dict[str, Any]:
    """What has a value although nothing was typed: unticked boxes, and the empty holders of required parts."""
    values: dict[str, Any] = {}
    for name, spec in fields_of(model).items():
        if spec.kind == "flag" and (spec.required or spec.default):
            values[name] = False
        elif spec.required and spec.kind in ("group", "rows"):
            values[name] = [] if spec.kind == "rows" else _untouched(spec.models[0])
    return values


def _group(model: type[Schema], form: _Inputs, path: str) -> dict[str, Any] | None:
    values: dict[str, Any] = {}
    for name, spec in fields_of(model).items():
        at = join_path(path, name)
        value: Any
        if spec.takes_id and (named := typed_value(spec, form.get(at, ""))):
            value = named
        elif spec.by_name:
            typed = {key: storable(text).strip() for key, text in form.named(name, at).items()}
            value = {key: typed_number(text) for key, text in typed.items() if text} or None
        elif spec.kind == "group":
            inner = model.part_model(name, values) or spec.models[0]
            value = _group(inner, form, at)
            if value and not spec.required and only_defaults(inner, value):
                value = None
        elif spec.kind == "rows":
            value = _rows(spec.models, form, at) or None
        else:
            value = typed_value(spec, form[at]) if at in form else None
        if value is not None:
            values[name] = value
    return {**_untouched(model), **values} if values else None


def _rows(models: tuple[type[Schema], ...], form: _Inputs, path: str) -> list[dict[str, Any]]:
    """In the order of the page."""
    start = f"{path}["
    rows = dict.fromkeys(name[: name.find("]", len(start)) + 1] for name in form if name.startswith(start))
    kinds = kinds_of(models) if len(models) > 1 else {}
    typed = []
    for row in rows:
        # Until its kind is chosen, a row keeps what was typed for any kind.
        possible = [kinds[kind]] if (kind := form.get(f"{row}.kind")) in kinds else models
        if values := {name: value for model in possible for name, value in (_group(model, form, row) or {}).items()}:
            typed.append(values)
    return typed


def as_typed(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None or value is False else "1" if value is True else str(value)


def flattened(path: str, value: Any) -> dict[str, str]:
    """Turn stored values into the form's inputs. It is the reverse of `typed_values`."""
    if isinstance(value, Mapping):
        parts = [(join_path(path, name), inner) for name, inner in value.items()]
    elif isinstance(value, list):
        parts = [(f"{path}[{index}]", inner) for index, inner in enumerate(value)]
    else:
        return {path: text} if (text := as_typed(value)) else {}
    return {name: text for at, inner in parts for name, text in flattened(at, inner).items()}
