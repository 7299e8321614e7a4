"""What the reader gives back."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from core.calc.findings import BadInput, Finding, Severity, errors_in
from core.calc.text import Language, Text, join
from core.tables.headers import Header
from core.tables.mapping import Mapped
from core.tables.options import Question

MAX_FINDINGS = 1_000
_MORE = Text("There are more findings than the {most:,} listed.", "표시한 {most:,}건 외에도 검토 의견이 더 있습니다.")


@dataclass(slots=True)
class Row:
    number: int
    """As the sheet shows it, from 1."""
    values: dict[str, Any]
    """By key: str, float, date, datetime or int. Empty and faulty cells are left out."""
    unread: frozenset[str] = frozenset()
    """The keys whose cells have an error among the findings."""
    dashes: frozenset[str] = frozenset()
    """The keys whose cells say `-`, as against being empty."""

    @property
    def faulty(self) -> bool:
        return bool(self.unread)

    def get(self, key: str) -> Any:
        return self.values.get(key)

    def decimal(self, key: str) -> Decimal | None:
        """The number as it was typed, for amounts that must be exact."""
        return Decimal(f"{self.values[key]:.15g}") if key in self.values else None


@dataclass(slots=True)
class Total:
    row: Row
    grand: bool
    """A total, as against a subtotal."""
    rows_before: int
    words: tuple[str, ...] = ()
    """Its text cells, which may name the group that it adds up."""


@dataclass
class Table:
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    encoding: str = ""
    header_row: int | None = None
    header_rows: int = 0
    headers: list[Header] = field(default_factory=list)
    mapping: dict[str, Mapped] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    totals: list[Total] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    preview: list[list[str]] = field(default_factory=list)
    """The top of the sheet from row 1, unmapped columns too: to be shown, never stored."""

    def ask(self, question: Question) -> None:
        if all(asked.option != question.option for asked in self.questions):
            self.questions.append(question)
            self.findings.append(question.finding())

    def address(self, row: int, key: str = "") -> str:
        """`조서!C5`, or `조서!5:5` for a whole row."""
        cell = f"{self.mapping[key].headers[0].letter}{row}" if key in self.mapping else f"{row}:{row}"
        return f"{self.sheet}!{cell}" if self.sheet else cell

    def sort_findings(self) -> None:
        """In the sheet's order, after those about the table as a whole."""
        self.findings.sort(key=lambda f: int(row[0]) if (row := re.search(r"(?<=[A-Z:])\d+$", f.path)) else 0)

    def place(self, row: int, key: str = "") -> Text:
        parts = [Text(f"Sheet ‘{self.sheet}’, row {row}", f"‘{self.sheet}’ 시트 {row}행")]
        if not self.sheet:
            parts = [Text(f"Row {row}", f"{row}행")]
        if mapped := self.mapping.get(key):
            column = Text(", column {letters} ({label})", " {letters}열({label})")
            parts.append(column.format(letters=mapped.letters, label=mapped.column.label))
        return join("", parts)

    def report(self, severity: Severity, code: str, row: int, key: str, message: Text, /, **values: object) -> None:
        """Add a finding that names its sheet, row and column."""
        text = join(": ", [self.place(row, key), message.format(**values) if values else message])
        add_capped(self.findings, Finding(code, severity, self.address(row, key), text))

    def unmapped(self) -> list[Header]:
        taken = {header.index for mapped in self.mapping.values() for header in mapped.headers}
        return [header for header in self.headers if header.index not in taken]

    def passed(self) -> list[Row]:
        """The rows of a table without errors or open questions."""
        if errors_in(self.findings):
            raise BadInput(*self.findings)
        return self.rows

    def layout_json(self, language: Language) -> dict[str, Any]:
        """How the file was read, in the terms of TableOptions."""
        return {
            "sheets": self.sheets,
            "sheet": self.sheet,
            "encoding": self.encoding,
            "header_row": self.header_row,
            "header_rows": self.header_rows,
            "headers": {header.letter: header.title for header in self.headers},
            "columns": {key: mapped.letters for key, mapped in self.mapping.items()},
            "units": {k: m.unit or next(iter(m.column.units)) for k, m in self.mapping.items() if m.column.units},
            "questions": [question.as_json(language) for question in self.questions],
        }


def add_capped(findings: list[Finding], finding: Finding) -> None:
    """Add a finding. Past the limit, only one of each severity is added, so that a late error still blocks."""
    if len(findings) < MAX_FINDINGS:
        findings.append(finding)
    elif all((f.code, f.severity) != ("more_findings", finding.severity) for f in findings[MAX_FINDINGS:]):
        findings.append(Finding("more_findings", finding.severity, "", _MORE.format(most=MAX_FINDINGS)))


def listed(numbers: Iterable[int]) -> str:
    kept = list(numbers)
    return ", ".join(map(str, kept[:10])) + (", …" if len(kept) > 10 else "")
