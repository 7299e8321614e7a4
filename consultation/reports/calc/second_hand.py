"""The figures of a result that were taken from a work which quotes the original. The report does not say so."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass

from consultation.calc.plan import SEDIMENT
from consultation.calc.result import Assessment
from core.calc.references import Clause, Reference, reference
from core.calc.text import Text
from core.calc.worksheet import Check, DataTable, Step

_LAND = Text("Land", "토지계")
_SOURCES = Text("Sewage and other sources", "생활계 등 점오염원")
_ALLOCATION = Text("Allocation", "할당부하량")
_POLLUTANT = re.compile(r",? \(?(BOD|T-N|T-P)\)?$|^(BOD|T-N|T-P) ")


@dataclass(frozen=True, slots=True)
class SecondHandFigure:
    """A coefficient, limit or formula, for all pollutants and all rows that use it."""

    key: str
    source: Reference
    subject: Text
    label: Text


def _cited(part: object) -> Iterator[tuple[Text, Clause | None]]:
    """Yield the name and the clause of all working in a part of a result, however deep it lies."""
    if isinstance(part, Step):
        yield part.label, part.clause
    elif isinstance(part, Check):
        if part.status != "not_checked":
            yield part.label, part.clause
    elif isinstance(part, DataTable):
        yield part.title, part.clause
    elif isinstance(part, list | tuple | dict):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from _cited(inner)
    elif is_dataclass(part):
        for field in fields(part):
            yield from _cited(getattr(part, field.name))


def _by_subject(assessment: Assessment) -> Iterator[tuple[Text, Text, Clause | None]]:
    yield _LAND, Text("Unit loads", "지목별 발생부하 원단위"), assessment.method.land_source
    parts: list[tuple[Text, object]] = [(_SOURCES, assessment.stages)]
    parts += [(facility.type_name, facility) for facility in assessment.facilities]
    for subject, part in [*parts, (SEDIMENT, assessment.sediment)]:
        for label, clause in _cited(part):
            yield subject, label, clause
    least = Text("The least change that is allocated", "할당하는 최소 증가량")
    if assessment.method.threshold_rule != "none":
        yield _ALLOCATION, least, assessment.method.threshold_source


def second_hand_figures(assessment: Assessment) -> list[SecondHandFigure]:
    """List each once, with those of one source together."""
    figures: dict[str, SecondHandFigure] = {}
    for subject, label, clause in dict.fromkeys(_by_subject(assessment)):
        if clause and (source := reference(clause.reference)).trust == "second_hand":
            name = Text(_POLLUTANT.sub("", label.en), _POLLUTANT.sub("", label.ko))
            key = f"{source.key}/{subject.en}/{name.en}"
            figures.setdefault(key, SecondHandFigure(key, source, subject, name))
    sources = list(dict.fromkeys(figure.source for figure in figures.values()))
    return sorted(figures.values(), key=lambda figure: sources.index(figure.source))
