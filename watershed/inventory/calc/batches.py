"""Rows that differ only in their figures and their place are worked out together, as arrays."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from operator import attrgetter, is_
from typing import Any

import numpy as np

from core.calc.schema import Schema, fields_of
from loads.calc.pollutants import POLLUTANTS
from loads.calc.rulebook import Lookup, Rulebook
from loads.calc.treatments import Strength
from loads.calc.wastewater import coded_row
from watershed.inventory.calc.model import PARTS, SourceRow

_CODED = {"businesses": ("use", "districts"), "industry": ("industry", "industry")}


def _stacked(items: Sequence[Any]) -> Any:
    """Like the first, but with a column of all their values in place of each figure."""
    first: Schema = items[0]
    figures = {}
    for name, spec in fields_of(type(first)).items():
        if spec.kind in ("number", "group") and getattr(first, name) is not None:
            values = list(map(attrgetter(name), items))
            figures[name] = _stacked(values) if spec.kind == "group" else np.array(values, dtype=float)[:, None]
    return first.model_copy(update=figures)


@dataclass(frozen=True)
class Batch:
    table: str
    positions: list[int]
    rows: list[Any]
    rulebook: Rulebook

    @property
    def coded(self) -> tuple[str, Lookup] | None:
        """The field that names each row's standard strength, and the table of those, if the rows take theirs so."""
        field, section = _CODED.get(self.table, ("", ""))
        if not field or self.rows[0].strength_mg_l is not None or getattr(self.rows[0], field) is None:
            return None
        return field, self.rulebook.sections[section].tables["strength"]

    @cached_property
    def stacked(self) -> Any:
        """Its figures have a row for each source, and broadcast against the twelve months."""
        row = _stacked(self.rows)
        if self.coded is None:
            return row
        field, table = self.coded
        names = list(map(attrgetter(field), self.rows))
        found = {name: table.rows[coded_row(name, table) or ""] for name in set(names)}
        columns: dict[str, Any] = {p: np.array([found[name][p] for name in names])[:, None] for p in POLLUTANTS}
        return row.model_copy(update={"strength_mg_l": Strength.model_construct(**columns)})


def batches_of(
    table: str, rows: Sequence[Any], positions: Iterable[int], places: Sequence[int], rulebook: Rulebook
) -> Iterator[Batch]:
    """Of the rows at `positions`. A batch has its rows in the order of their `places`."""
    specs = {name: spec for name, spec in fields_of(PARTS[table].row).items() if name not in fields_of(SourceRow)}
    # Standard strengths are many, so they are stacked like figures instead of parting the batches.
    figures = [
        name for name, spec in specs.items() if spec.kind in ("number", "group") or name in _CODED.get(table, ())
    ]
    words: Callable[[Any], Any] = attrgetter(*(name for name in specs if name not in figures))
    amounts = attrgetter(*figures)
    if table == "land":  # the categories of one class are alike
        class_of = cache(lambda category, golf: rulebook.land.class_of(category, golf).name)

        def words(row: Any) -> Any:
            return row.sewer, class_of(row.category, row.golf_or_ski)

    nothing = (None,) * len(figures)
    alike: defaultdict[Any, list[int]] = defaultdict(list)
    for position in positions:
        row = rows[position]
        alike[words(row), *map(is_, amounts(row), nothing)].append(position)
    for members in alike.values():
        members.sort(key=places.__getitem__)
        yield Batch(table, members, [rows[position] for position in members], rulebook)
