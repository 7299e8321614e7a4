"""What was entered for an item of a plan, in the words of its form."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple

from core.calc.findings import join_path
from core.calc.numbers import as_entered
from core.calc.schema import FieldSpec, Schema, fields_of
from core.calc.text import Text, join, unit_text

_YES, _NO = Text("yes", "예"), Text("no", "아니오")
_NO_GROUP = Text("", "")


class Entered(NamedTuple):
    path: str
    group: Text
    """The part of the form that holds the field."""
    label: Text
    value: Text


def written(value: Any, spec: FieldSpec) -> Text:
    if isinstance(value, bool):
        return _YES if value else _NO
    words = as_entered(value) if isinstance(value, float) else spec.ask.choices.get(value, str(value))
    return join(" ", [words, unit_text(spec.ask.unit) if spec.ask.unit not in ("", "0~1") else ""])


def within(group: Text, label: Text) -> Text:
    return label if group == _NO_GROUP else join(" · ", [group, label])


def entered(
    item: Schema | None, type_names: Mapping[str, Text], path: str = "", group: Text = _NO_GROUP
) -> Iterator[Entered]:
    """Every field that was given. `type_names` are the rulebook's, for a facility's type."""
    for name, spec in fields_of(type(item)).items() if item else ():
        value, at, label = getattr(item, name), join_path(path, name), spec.ask.label
        if isinstance(value, dict):
            for key, part in value.items():
                if isinstance(part, Schema):
                    yield from entered(
                        part, type_names, join_path(at, key), within(within(group, label), Text(key, key))
                    )
                else:
                    yield Entered(join_path(at, key), within(group, label), Text(key, key), written(part, spec))
        elif spec.kind == "group" and not isinstance(value, str):
            yield from entered(value, type_names, at, within(group, label))
        elif spec.kind == "rows":
            for index, row in enumerate(value or ()):
                numbered = join(" ", [within(group, label), str(index + 1)])
                yield from entered(row, type_names, f"{at}[{index}]", numbered)
        elif at == "type" and value in type_names:
            yield Entered(at, group, label, type_names[value])
        elif value is not None and value != "" and (value is not False or spec.required):
            yield Entered(at, group, label, written(value, spec))


def in_brief(item: Schema, type_names: Mapping[str, Text]) -> list[tuple[Text, Text]]:
    """A line for each part of the item's form: its name, and its fields with their values."""
    fields = (field for field in entered(item, type_names) if field.path not in ("id", "name"))
    return [
        (group, join("; ", [join(" ", [field.label, field.value]) for field in members]))
        for group, members in groupby(fields, lambda field: field.group)
    ]
