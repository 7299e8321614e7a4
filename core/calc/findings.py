"""Findings carry what is wrong with an input, so that all of it can be reported at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from core.calc.text import Language, Text

Severity = Literal["error", "warning", "note"]

SEVERITIES: dict[Severity, Text] = {
    "error": Text("Error", "오류"),
    "warning": Text("Warning", "경고"),
    "note": Text("Note", "참고"),
}


@dataclass(frozen=True, slots=True)
class Finding:
    code: str
    severity: Severity
    path: str
    """The field, as in `after.land[0].area_m2`; empty for the input as a whole."""
    message: Text

    def under(self, parent: str) -> "Finding":
        return replace(self, path=join_path(parent, self.path))

    def as_json(self, language: Language) -> dict[str, str]:
        return {"code": self.code, "severity": self.severity, "path": self.path, "message": self.message(language)}


class BadInput(Exception):
    """For input that cannot be read at all, or a request that cannot go ahead as given."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__("; ".join(f"{f.path or f.code}: {f.message.en}" for f in findings))
        self.findings = list(findings)


def error(code: str, path: str, message: Text, /, **values: object) -> Finding:
    return Finding(code, "error", path, message.format(**values) if values else message)


def warning(code: str, path: str, message: Text, /, **values: object) -> Finding:
    return replace(error(code, path, message, **values), severity="warning")


def note(code: str, path: str, message: Text, /, **values: object) -> Finding:
    return replace(error(code, path, message, **values), severity="note")


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def by_severity(findings: Iterable[Finding]) -> list[Finding]:
    order = list(SEVERITIES)
    return sorted(findings, key=lambda finding: order.index(finding.severity))


def join_path(parent: str, child: str) -> str:
    return f"{parent}.{child}" if parent and child else parent or child


def is_within(path: str, parent: str) -> bool:
    return path == parent or path.startswith((f"{parent}.", f"{parent}["))


def refuse_any(findings: Iterable[Finding]) -> None:
    """Raise BadInput with these findings, if there are any."""
    if found := list(findings):
        raise BadInput(*found)


@contextmanager
def findings_under(path: str) -> Iterator[None]:
    """Put this path before the paths of a BadInput that the block raises."""
    try:
        yield
    except BadInput as refusal:
        raise BadInput(*(finding.under(path) for finding in refusal.findings)) from None
