"""The columns of a grid whose rows are Schemas."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from core.calc.findings import join_path
from core.calc.schema import FieldSpec, Schema, fields_of, kinds_of
from core.calc.text import Words


@dataclass(frozen=True)
class Leaf:
    spec: FieldSpec
    group: Words
    """The label of the group that holds it."""
    only: tuple[str, ...] = ()
    """The kinds of row that have it; empty for all."""


def _walk(model: type[Schema], path: str = "", group: Words = "") -> Iterator[tuple[str, Leaf]]:
    for name, spec in fields_of(model).items():
        if spec.takes_id:
            yield join_path(path, name), Leaf(replace(spec, kind="text"), group)
        if spec.kind == "group":
            yield from _walk(spec.models[0], join_path(path, name), spec.ask.label)
        else:
            yield join_path(path, name), Leaf(spec, group)


@cache
def leaves_of(models: tuple[type[Schema], ...]) -> dict[str, Leaf]:
    """Return a grid's columns by their paths in a row. `kind` comes first, and shared groups come last."""
    if len(models) == 1:
        return dict(_walk(models[0]))
    by_kind = {kind: dict(_walk(model)) for kind, model in kinds_of(models).items()}
    leaves: dict[str, Leaf] = {}
    for key, leaf in (pair for own in by_kind.values() for pair in own.items()):
        having = tuple(kind for kind, own in by_kind.items() if key in own)
        first = leaves.get(key, leaf)
        # A shared column is worded as the first kind has it, and offers the choices of all.
        ask = replace(first.spec.ask, choices={**leaf.spec.ask.choices, **first.spec.ask.choices})
        spec = replace(first.spec, ask=ask, values=tuple(dict.fromkeys(first.spec.values + leaf.spec.values)))
        leaves[key] = Leaf(spec, first.group, () if len(having) == len(by_kind) else having)
    order = sorted(
        leaves, key=lambda key: (key != "kind", ("." in key or leaves[key].spec.takes_id) and not leaves[key].only)
    )
    return {key: leaves[key] for key in order}
