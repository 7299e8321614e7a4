"""Steps as rows with live formulas.

A step names its inputs but not where they came from, and two of them are often equal by chance. So the engine is run
on numbers that are cells, and each input is linked to the cell that it is.
"""

import ast
import math
import re
from collections.abc import Iterator, Mapping

from consultation.reports.layout.workbook.book import LONGEST_FORMULA, Book, Page, Shown
from consultation.reports.layout.workbook.terms import Cell, Term, added, call, key_of, operation, written
from core.calc.references import Clause, cite
from core.calc.text import Text, Words, join, unit_text
from core.calc.worksheet import Step
from core.layout.working import ITEM, SOURCE, UNIT, VALUE

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_PYTHON = str.maketrans({"×": "*", "−": "-", "^": "**", "√": "sqrt"})
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
HELD = Text("Keeps the submitted figure", "제출값 고정")
_PARTLY_HELD = Text("Keeps the submitted {names}", "제출값 고정: {names}")
_MOST_ADDED = 100


def steps_page(book: Book, name: Text) -> Page:
    header = [ITEM, Text("Symbol", "기호"), Text("Formula", "산정식"), VALUE, UNIT, SOURCE, Text("Remark", "비고")]
    return Page(book, name, [44, 8, 50, 15, 10, 30, 22], header)


def _term(node: ast.expr, names: Mapping[str, float], printed: Mapping[float, float]) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return printed.get(number, number)
        case ast.Name(id="π"):
            return call("PI", math.pi)
        case ast.Name(id=name) if name in names:
            return names[name]
        case ast.UnaryOp(op=ast.USub()):
            return -_term(node.operand, names, printed)
        case ast.BinOp() if type(node.op) in _SIGNS:
            return operation(_SIGNS[type(node.op)], _term(node.left, names, printed), _term(node.right, names, printed))
        case ast.Call(func=ast.Name(id="ceil"), args=[argument]):
            # As the engine has it: float noise does not make one more.
            return Term(math.nan, "ROUNDUP(({})*(1-1E-12),0)", [_term(argument, names, printed)])
        case ast.Call(func=ast.Name(id="ln" | "exp" | "sqrt" | "min" | "max" as name)):
            return call(name.upper(), math.nan, *(_term(argument, names, printed) for argument in node.args))
    raise SyntaxError(ast.unparse(node))


def formula_term(formula: str, inputs: Mapping[str, float], printed: Mapping[float, float]) -> float | None:
    """None for what is no arithmetic. `printed` has the cells of coefficients that stand in the formula as digits."""
    aliases = {name: f"v{at}" for at, name in enumerate(inputs)}
    python = _NAME.sub(lambda name: aliases.get(name[0], name[0]), formula).translate(_PYTHON)
    try:
        return _term(ast.parse(python, mode="eval").body, {aliases[name]: inputs[name] for name in inputs}, printed)
    except (SyntaxError, RecursionError):
        return None


def _is_plain_constant(number: float) -> bool:
    """Such as the 1000 of a change of unit. A figure that was worked out off the sheet has more digits."""
    return float(f"{number:.6g}") == number or number == math.pi


class Working:
    """The steps of one source or facility."""

    def __init__(self, page: Page, subject: Words) -> None:
        self.page, self.subject = page, subject
        self._by_origin: dict[int, Cell] = {}
        self._by_symbol: dict[tuple[str, int], Cell] = {}
        page.section(subject)

    def row(
        self,
        label: Words,
        symbol: str,
        formula: Words,
        value: float,
        unit: str = "",
        clause: Clause | None = None,
        remark: Words = "",
    ) -> Cell:
        """With a remark, the cell is marked as one that does not follow its inputs."""
        shown = Shown(value, "held" if remark else "")
        cell = self.page.add([label, symbol, formula, shown, unit_text(unit), cite(clause) if clause else "", remark])[
            3
        ]
        if remark:
            self.page.book.held[cell.place] = join(" · ", [self.subject, label])
            self.page.book.held_as[cell.place] = remark
        return cell

    def held(self, label: Words, value: float, unit: str) -> Cell:
        return self.row(label, "", "", float(value), unit, remark=HELD)

    def total(self, label: Words, terms: list[float], unit: str) -> float:
        """In parts where there are so many terms that one formula could not hold them."""
        while len(terms) > _MOST_ADDED:
            parts = range(0, len(terms), _MOST_ADDED)
            terms = [self.row(label, "", "Σ", added(terms[at : at + _MOST_ADDED]), unit) for at in parts]
        return added(terms)

    def link(self, number: float, name: str = "") -> float | None:
        """The number in terms of cells, earlier steps first. None where it was worked out beyond their reach."""
        key = key_of(number)
        if (name, key) in self._by_symbol:
            return self._by_symbol[name, key]
        if key in self._by_origin:
            return self._by_origin[key]
        if not isinstance(number, Term):
            # Counts, none and all belong to the method, such as the 12 months of a year.
            return number if isinstance(number, int) or number in (0, 1) else None
        if isinstance(number, Cell):
            return number
        parts = []
        for part in number.parts:
            linked = part if not isinstance(part, Term) and _is_plain_constant(part) else self.link(part)
            if linked is None:
                return None
            parts.append(linked)
        return Term(number, number.template, parts, number.rank)

    def follow(self, label: Words, number: float, unit: str) -> float:
        linked = number if math.isnan(number) else self.link(number)
        return self.held(label, number, unit) if linked is None else linked

    def _coefficients(self, number: float, inputs: set[int]) -> Iterator[Cell]:
        if isinstance(number, Term) and number.key not in inputs and number.key not in self._by_origin:
            if isinstance(number, Cell) and number.coefficient and not number.is_integer():
                yield number
            for part in number.parts:
                yield from self._coefficients(part, inputs)

    def _translated(self, step: Step) -> tuple[float, Words]:
        if not step.formula:
            term, lost = self.link(step.value) if isinstance(step.value, Term) or not step.unit else None, []
        else:
            linked = {name: self.link(value, name) for name, value in step.inputs.items()}
            lost = [name for name, cell in linked.items() if cell is None]
            inputs = {name: float(step.inputs[name]) if cell is None else cell for name, cell in linked.items()}
            coefficients = self._coefficients(step.value, set(map(key_of, step.inputs.values())))
            term = formula_term(step.formula, inputs, {abs(c): c if c > 0 else -c for c in coefficients})
        if term is None or len(written(term, "")) >= LONGEST_FORMULA:
            return float(step.value), HELD
        remark = _PARTLY_HELD.format(names=", ".join(lost)) if lost else ""
        return Term(step.value, "{}", [term]), remark

    def add(self, step: Step, term: float | None = None, remark: Words = "") -> Cell:
        """`term` stands in for the step's own formula."""
        value, own_remark = self._translated(step) if term is None else (Term(step.value, "{}", [term]), "")
        remark = remark or own_remark
        cell = self.row(step.label, step.symbol, step.formula, value, step.unit, step.clause, remark)
        key = key_of(step.value)
        self._by_symbol[step.symbol, key] = cell
        # A step that picks one of its inputs, as max() does, must not take that input's place.
        picked = step.formula and key in map(key_of, step.inputs.values())
        if (
            not picked
            and not isinstance(step.value, Cell)
            and (isinstance(step.value, Term) or not _is_plain_constant(step.value))
        ):
            self._by_origin[key] = cell
        return cell
