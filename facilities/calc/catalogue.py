"""What the rulebooks and a type's module say of it, for pages, API and command."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

from core.calc.findings import join_path
from core.calc.references import Clause, cite
from core.calc.schema import Schema, fields_of
from core.calc.text import Language, Text
from core.calc.worksheet import limit_text
from facilities.calc.base import SURFACES, Task
from facilities.calc.registry import TYPE_KEYS, facility_type
from facilities.calc.shares import Basis
from loads.calc.pollutants import Load
from loads.calc.rulebook import Limit, Rulebook, Rules

_CALCULATED = Text("worked out from the design", "설계값으로 산정")


@dataclass(frozen=True, slots=True, kw_only=True)
class Efficiency:
    rulebook: str
    listed: bool
    """If not, the type earns no credit under this rulebook."""
    percent: Load | None
    """None too for a type that is credited by weight."""
    clause: Clause | None
    source: Text | None


@dataclass(frozen=True, slots=True, kw_only=True)
class ListedLimit:
    id: str
    label: Text
    minimum: float | None
    maximum: float | None
    bound: Text
    """As it is printed: `≥ 13`, `1 ~ 2.5`."""
    unit: str
    severity: Literal["warning", "note"]
    clause: Clause
    source: Text


@dataclass(frozen=True, slots=True, kw_only=True)
class Default:
    field: str
    """The path, within the design, of the field that it fills."""
    label: Text
    value: float
    unit: str
    clause: Clause
    source: Text


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    type: str
    name: Text
    purpose: Text
    bases: tuple[Basis, ...]
    surfaces: dict[str, Text]
    """Those that a source says it suits."""
    efficiency: list[Efficiency]
    rulebook: str
    """Whose limits and defaults these are."""
    limits: list[ListedLimit]
    defaults: list[Default]
    upkeep: tuple[Task, ...]
    sample: dict[str, Any]
    design_schema: dict[str, Any]
    """The JSON Schema of its `design`."""

    def as_json(self, language: Language | None = None) -> dict[str, Any]:
        """With texts in one language, or in both."""
        dumped: dict[str, Any] = _adapter().dump_python(self, mode="json", context={"language": language})
        return dumped


@cache
def _adapter() -> TypeAdapter[Entry]:
    return TypeAdapter(Entry)


def catalogue(rulebooks: Sequence[Rulebook]) -> list[Entry]:
    """Every type that one of the rulebooks lists."""
    return [describe(key, rulebooks) for key in TYPE_KEYS if any(key in book.facilities for book in rulebooks)]


def describe(key: str, rulebooks: Sequence[Rulebook]) -> Entry:
    """Limits and defaults are those of the last rulebook that lists the type. KeyError where none does."""
    listing = [book for book in rulebooks if key in book.facilities]
    if not listing:
        raise KeyError(key)
    kind, rules = facility_type(key), listing[-1].facilities[key]
    suits = rules.tables["suits"].rows["surface"] if "suits" in rules.tables else {}
    return Entry(
        type=key,
        name=rules.label,
        purpose=kind.purpose,
        bases=kind.bases,
        surfaces={surface: name for surface, name in SURFACES.items() if suits.get(surface)},
        efficiency=[_efficiency(key, book) for book in rulebooks],
        rulebook=listing[-1].name,
        limits=[_listed(name, limit) for name, limit in rules.limits.items()],
        defaults=list(_defaults(kind.design, rules, "")),
        upkeep=kind.upkeep,
        sample=deepcopy(kind.sample),
        design_schema=_schema_of(key),
    )


@cache
def _schema_of(key: str) -> dict[str, Any]:
    schema: dict[str, Any] = facility_type(key).design.model_json_schema()
    return schema


def _efficiency(key: str, rulebook: Rulebook) -> Efficiency:
    rules = rulebook.facilities.get(key)
    table = rules.tables.get("efficiency") if rules else None
    return Efficiency(
        rulebook=rulebook.name,
        listed=rules is not None,
        percent=table.load("removal") if table else None,
        clause=table.source if table else None,
        source=cite(table.source) if table else None,
    )


def _listed(name: str, limit: Limit) -> ListedLimit:
    bound = limit_text(limit.min, limit.max)
    return ListedLimit(
        id=name,
        label=limit.label,
        minimum=limit.min,
        maximum=limit.max,
        bound=_CALCULATED if limit.min is None and limit.max is None else Text(bound, bound),
        unit=limit.unit,
        severity="note" if limit.usual else "warning",
        clause=limit.source,
        source=cite(limit.source),
    )


def _defaults(model: type[Schema], rules: Rules, path: str) -> Iterator[Default]:
    for name, spec in fields_of(model).items():
        if constant := rules.constants.get(spec.ask.default):
            yield Default(
                field=join_path(path, name),
                label=constant.label,
                value=constant.value,
                unit=constant.unit,
                clause=constant.source,
                source=cite(constant.source),
            )
        for inner in spec.models:
            yield from _defaults(inner, rules, join_path(path, name))
