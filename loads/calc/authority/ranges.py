"""Whether an authority's figures are ones that the calculation can take. The rules are in rulebooks/ranges.toml."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from itertools import pairwise
from math import fsum, inf
from pathlib import Path
from typing import Any

from core.calc.findings import Finding, error
from core.calc.numbers import as_entered
from core.calc.reading import shown, unknown_value
from core.calc.text import Text, Words, join
from loads.calc.authority.items import LAND, Item
from loads.calc.authority.names import named
from loads.calc.categories import CATEGORIES
from loads.calc.pollutants import POLLUTANTS
from loads.calc.rulebook import Constant, LandTable, Limit, Lookup

_FACTOR = 10  # a figure further than this from the shipped one is more likely in the wrong unit than revised
_SMALLEST = 1e-9
_OUTSIDE = Text("{value} must be from {least} to {most}.", "{least} 이상 {most} 이하여야 합니다({value}).")
_NOT_WHOLE = Text(
    "{value} must be a whole number from {least} to {most}.", "{least} 이상 {most} 이하의 정수여야 합니다({value})."
)
_NEEDED = Text("a value is needed.", "값을 입력하세요.")
_NO_SUCH = Text("the calculation has no use for a figure here.", "산정에 쓰이지 않는 칸입니다. 비워 두세요.")
BOUNDS = {"min": Text("Least", "하한"), "max": Text("Most", "상한")}


@cache
def _rules() -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parents[2] / "rulebooks" / "ranges.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Range:
    least: float
    most: float
    whole: bool = False

    def check(self, value: float, path: str, label: Words) -> Iterator[Finding]:
        if not self.least <= value <= self.most or 0 < abs(value) < _SMALLEST or (self.whole and value % 1):
            ends = {"least": as_entered(self.least), "most": as_entered(self.most)}
            message = (_NOT_WHOLE if self.whole else _OUTSIDE).format(value=shown(value), **ends)
            yield error("out_of_range", path, join(": ", [label, message]))


def _name(address: str) -> str:
    """As ranges.toml has it."""
    return ".".join(address.split(".")[1::2]) or address


def _listed(name: str) -> Range | None:
    rule = next((rule for rule in _rules()["ranges"] if fnmatchcase(name, rule["match"])), None)
    return Range(rule["least"], rule["most"], rule.get("whole", False)) if rule else None


def _around(shipped: float, ceiling: float = inf) -> Range:
    if not shipped:
        return Range(0, min(ceiling, 1000))
    least, most = sorted(float(f"{end:.9g}") for end in (shipped / _FACTOR, shipped * _FACTOR))
    return Range(least, min(most, ceiling))


def constant_range(address: str, shipped: Constant) -> Range:
    ceiling = 100 if shipped.unit == "%" else 1 if not shipped.unit and shipped.value <= 1 else inf
    return _listed(_name(address)) or _around(shipped.value, ceiling)


def bound_range(address: str, shipped: Limit, bound: str) -> Range:
    return _listed(f"{_name(address)}.{bound}") or _around(getattr(shipped, bound))


def cell_range(address: str, shipped: Lookup, row: str, column: str) -> Range:
    if listed := _listed(f"{_name(address)}.{row}.{column}"):
        return listed
    if not shipped.unit and all(0 <= value <= 1 for cells in shipped.rows.values() for value in cells.values()):
        return Range(0, 1)
    return _around(shipped.rows.get(row, {}).get(column, 0), 100 if shipped.unit == "%" else inf)


def takes_more_rows(address: str) -> bool:
    return _name(address) in _rules()["open"]


def is_series(address: str) -> bool:
    return any(fnmatchcase(_name(address), pattern) for pattern in _rules()["series"])


def columns_of(table: Lookup) -> list[str]:
    return list(dict.fromkeys(column for cells in table.rows.values() for column in cells))


def _limit(address: str, limit: Limit, shipped: Limit) -> Iterator[Finding]:
    for bound, label in BOUNDS.items():
        value = getattr(limit, bound)
        if getattr(shipped, bound) is None:
            yield from [error("not_used", bound, join(": ", [label, _NO_SUCH]))] if value is not None else []
        elif value is None:
            yield error("missing", bound, join(": ", [label, _NEEDED]))
        else:
            yield from bound_range(address, shipped, bound).check(value, bound, label)
    if limit.min is not None and limit.max is not None and limit.min > limit.max:
        yield error(
            "too_small", "max", Text("The most cannot be below the least.", "상한은 하한보다 작을 수 없습니다.")
        )


def _cells(address: str, table: Lookup, shipped: Lookup) -> Iterator[Finding]:
    for row in shipped.rows:
        if row not in table.rows:
            message = Text("The row {row} cannot be left out.", "뺄 수 없는 행이 빠졌습니다({row}).")
            yield error("missing", "rows", message, row=named(row))
    for row, cells in table.rows.items():
        if row not in shipped.rows and not takes_more_rows(address):
            yield error("unknown_key", f"rows.{row}", unknown_value(row, shipped.rows))
            continue
        needed = list(shipped.rows.get(row) or columns_of(shipped))
        for column in dict.fromkeys([*needed, *cells]):
            path, label = f"rows.{row}.{column}", join(", ", [named(row), named(column)])
            if column not in cells:
                yield error("missing", path, join(": ", [label, _NEEDED]))
            elif column not in needed:
                yield error("not_used", path, join(": ", [label, _NO_SUCH]))
            else:
                yield from cell_range(address, shipped, row, column).check(cells[column], path, label)


def _relations(address: str, table: Lookup) -> Iterator[Finding]:
    name, columns = _name(address), columns_of(table)
    for column in columns:
        if any(fnmatchcase(f"{name}.{column}", pattern) for pattern in _rules()["rising"]):
            values = [(row, cells[column]) for row, cells in table.rows.items() if column in cells]
            for (_, above), (row, value) in pairwise(values):
                if value <= above:
                    message = Text("{column} must rise from row to row.", "{column} 값은 아래 행일수록 커야 합니다.")
                    yield error("too_small", f"rows.{row}.{column}", message, column=named(column))
    if any(fnmatchcase(name, pattern) for pattern in _rules()["polynomials"]):
        for row, cells in table.rows.items():
            curve = (fsum(c * (step / 100) ** power for power, c in enumerate(cells.values())) for step in range(101))
            if not all(0 < share <= 1 for share in curve):
                message = Text(
                    "From 0 to 1, this curve must stay above 0 and not pass 1.",
                    "0부터 1까지의 구간에서 식의 값이 0보다 크고 1 이하여야 합니다.",
                )
                yield error("out_of_range", f"rows.{row}", message)
    for rule in (rule for rule in _rules()["sums"] if fnmatchcase(name, rule["match"])):
        lines, weights = table.rows, rule.get("weights", {})
        if rule["each"] == "column":
            lines = {column: {row: cells[column] for row, cells in table.rows.items()} for column in columns}
        for line, cells in lines.items():
            terms = [join(" × ", [str(weights.get(key, "")), named(key)]) for key in cells]
            total = round(fsum(value * weights.get(key, 1) for key, value in cells.items()), 9)
            label = join(", ", [named(line), join(" + ", terms)])
            yield from Range(rule.get("least", 0), rule["most"]).check(total, "rows", label)


def _land(land: LandTable) -> Iterator[Finding]:
    allowed, names, placed = _listed(LAND), set[str](), dict[str, str]()
    assert allowed
    for position, land_class in enumerate(land.classes):
        path = f"classes[{position}]"
        if land_class.name in names:
            message = Text("Two classes are called {name}.", "같은 이름의 지목군이 있습니다({name}).")
            yield error("repeated_id", f"{path}.name", message, name=shown(land_class.name))
        names.add(land_class.name)
        for category in land_class.categories:
            if category not in CATEGORIES:
                yield error("unknown_category", f"{path}.categories", unknown_value(category, CATEGORIES))
            elif category in placed:
                message = Text("{category} is in {name} already.", "{category} 지목은 이미 {name}에 들어 있습니다.")
                yield error(
                    "repeated_id", f"{path}.categories", message, category=category, name=shown(placed[category])
                )
            placed.setdefault(category, land_class.name)
        for pollutant, label in POLLUTANTS.items():
            at = f"{path}.unit_load_kg_km2_day.{pollutant}"
            yield from allowed.check(land_class.unit_load_kg_km2_day[pollutant], at, f"{land_class.name}, {label}")
    if unplaced := [category for category in CATEGORIES if category not in placed]:
        message = Text(
            "Each of the 28 categories needs a class. These have none: {names}.",
            "28개 지목이 모두 지목군에 속해야 합니다. 빠진 지목: {names}.",
        )
        yield error("category_unplaced", "classes", message, names=", ".join(unplaced))
    if land.golf_or_ski_class and land.golf_or_ski_class not in names:
        yield error("unknown_value", "golf_or_ski_class", unknown_value(land.golf_or_ski_class, sorted(names)))


def item_findings(address: str, item: Item, shipped: Item) -> list[Finding]:
    """Paths are relative to the item. Ranges go by the shipped item, so that copies of copies cannot drift."""
    match item, shipped:
        case Constant() as constant, Constant() as usual:
            return list(constant_range(address, usual).check(constant.value, "value", constant.label))
        case Limit() as limit, Limit() as shape:
            return list(_limit(address, limit, shape))
        case Lookup() as table, Lookup() as pattern:
            return list(_cells(address, table, pattern)) or list(_relations(address, table))
    assert isinstance(item, LandTable)
    return list(_land(item))
