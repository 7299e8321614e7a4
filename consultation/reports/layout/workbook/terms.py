"""Numbers that remember where they came from, so that arithmetic on them can be written as a cell's formula."""

import math
from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from loads.calc.working import by_threshold

SUM, PRODUCT, POWER, ATOM = range(4)
"""How tightly a term binds."""
_SIGNS = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}
_LARGEST = 300
"""Arithmetic with more parts than this is an iteration, which no formula can follow. It gives a plain number."""
_serials = count()


class Place(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def address(self) -> str:
        address: str = xl_rowcol_to_cell(self.row, self.column)
        return address


def key_of(number: float) -> int:
    """Equal for terms that were worked out alike from the same cells."""
    return number.key if isinstance(number, Term) else hash(repr(float(number)))


def _operator(sign: str, method: str) -> Callable[["Term", float], float]:
    def apply(self: "Term", other: float) -> float:
        if not isinstance(other, int | float):
            return NotImplemented
        value: float = getattr(float, method)(self, other)
        term = operation(sign, other, self, value) if method.startswith("__r") else operation(sign, self, other, value)
        return term if term.size <= _LARGEST else value

    return apply


class Term(float):
    """`template` has a {} for each of `parts`."""

    __slots__ = ("key", "parts", "rank", "size", "template")
    template: str
    parts: tuple[float, ...]
    rank: int
    key: int
    size: int

    def __new__(cls, value: float, template: str = "", parts: Iterable[float] = (), rank: int = ATOM) -> "Term":
        term = super().__new__(cls, value)
        term.template, term.parts, term.rank = template, tuple(parts), rank
        term.key = hash((template, *map(key_of, term.parts)))
        term.size = 1 + sum(part.size for part in term.parts if isinstance(part, Term))
        return term

    __add__, __radd__ = _operator("+", "__add__"), _operator("+", "__radd__")
    __sub__, __rsub__ = _operator("-", "__sub__"), _operator("-", "__rsub__")
    __mul__, __rmul__ = _operator("*", "__mul__"), _operator("*", "__rmul__")
    __truediv__, __rtruediv__ = _operator("/", "__truediv__"), _operator("/", "__rtruediv__")
    __pow__, __rpow__ = _operator("^", "__pow__"), _operator("^", "__rpow__")  # type: ignore[assignment]

    def __neg__(self) -> "Term":
        return Term(-float(self), "(-({}))", [self])


class Cell(Term):
    """An input or a coefficient takes its place only when a formula first needs it, so that each one shown counts."""

    __slots__ = ("_place", "coefficient", "held")
    _place: Place | Callable[[], Place]
    coefficient: bool
    held: frozenset[Place]
    """The cells behind it that keep their submitted figure."""

    def __new__(
        cls,
        value: float,
        place: Place | Callable[[], Place],
        held: frozenset[Place] = frozenset(),
        coefficient: bool = False,
    ) -> "Cell":
        cell = float.__new__(cls, value)
        cell.template, cell.parts, cell.rank, cell.key = "", (), ATOM, next(_serials)
        cell._place, cell.held, cell.coefficient, cell.size = place, held, coefficient, 1
        return cell

    @property
    def placed(self) -> bool:
        return isinstance(self._place, Place)

    @property
    def place(self) -> Place:
        if not isinstance(self._place, Place):
            self._place = self._place()
        return self._place


def operation(sign: str, left: float, right: float, value: float = math.nan) -> Term:
    rank = _SIGNS[sign]

    def side(part: float, least: int) -> str:
        return "({})" if isinstance(part, Term) and part.rank < least else "{}"

    return Term(value, side(left, rank + (rank == POWER)) + sign + side(right, rank + 1), (left, right), rank)


def call(function: str, value: float, *arguments: float) -> Term:
    return Term(value, f"{function}({','.join(['{}'] * len(arguments))})", arguments)


@by_threshold.register(Term)
def _by_threshold(value: Term, threshold: float, reached: float, below: float) -> Term:
    return Term(reached if value >= threshold else below, "IF({}>={},{},{})", (value, threshold, reached, below))


def rests_on(number: float, keys: set[int]) -> bool:
    """Whether its own formula uses one of these cells."""
    return isinstance(number, Term) and (number.key in keys or any(rests_on(part, keys) for part in number.parts))


def span(first: Cell, last: Cell) -> Term:
    return Term(math.nan, "{}:{}", (first, last))


def block_sum(cells: list[Cell]) -> float:
    """Of neighbours in a row or a column."""
    return call("SUM", math.fsum(cells), span(cells[0], cells[-1])) if len(cells) > 1 else cells[0] if cells else 0.0


def added(terms: Iterable[float]) -> float:
    parts = [term for term in terms if isinstance(term, Term) or term]
    if len(parts) < 2:
        return parts[0] if parts else 0.0
    return Term(math.fsum(parts), "+".join(["{}"] * len(parts)), parts, SUM)


def held_in(number: float) -> frozenset[Place]:
    if isinstance(number, Cell):
        return number.held
    return frozenset().union(*map(held_in, number.parts)) if isinstance(number, Term) else frozenset()


def written(number: float, sheet: str) -> str:
    """As a formula on this sheet has it."""
    if isinstance(number, Cell):
        place = number.place
        return place.address if place.sheet == sheet else f"'{place.sheet}'!{place.address}"
    if not isinstance(number, Term):
        digits = repr(float(number)).removesuffix(".0").upper()
        return f"({digits})" if number < 0 else digits
    parts = [written(part, sheet) for part in number.parts]
    if number.template == "{}:{}":
        parts[1] = parts[1].rpartition("!")[2]
    return number.template.format(*parts)
