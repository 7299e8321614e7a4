"""Tags and filters that every template has."""

import json
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

from core.calc.findings import SEVERITIES, Finding
from core.calc.numbers import figure
from core.calc.references import Clause, cite
from core.calc.text import Text, Words
from core.jobs.kinds import KINDS
from core.jobs.models import Job
from core.jobs.services import failure_of
from core.layout import html
from core.layout.blocks import Block, Table
from core.layout.numbering import numbered
from core.web.forms import Form
from core.web.language import language

register = template.Library()

# Django's templates call whatever is callable; a Text is to be passed to `say` instead.
Text.do_not_call_in_templates = True  # type: ignore[attr-defined]


@register.filter
def say(words: Any) -> Any:
    return words(language()) if isinstance(words, Text) else words


@register.filter
def drawing(svg: Text) -> SafeString:
    """For SVG from core.layout.svg, which has escaped its text."""
    return mark_safe(svg(language()))


@register.filter
def severity(finding: Finding) -> str:
    return SEVERITIES[finding.severity](language())


@register.filter
def as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


register.filter(numbered)


@register.filter
def table_rows(table: Table) -> SafeString:
    return mark_safe(html.table_rows(table, language()))


@register.filter
def formula(words: Words) -> SafeString:
    return mark_safe(html.formula(say(words)))


@register.filter
def job_label(job: Job) -> str:
    return KINDS[job.kind].label(language())


@register.filter
def job_failure(job: Job) -> str:
    failure = failure_of(job)
    return failure.message(language()) if failure else ""


@register.inclusion_tag("core/blocks.html")
def blocks(content: Block | Iterable[Block]) -> dict[str, Any]:
    return {"blocks": content if isinstance(content, Iterable) else [content]}


@register.inclusion_tag("core/form/form.html")
def form_fields(form: Form[Any], prefix: str = "") -> dict[str, Any]:
    """`prefix` keeps the ids apart where a page has several forms."""
    return {"bound": form.bind(), "prefix": prefix}


@register.filter
def get(mapping: Mapping[Any, Any], key: Any) -> Any:
    """A draft may hold anything under a key, so what is not known stands for itself."""
    return mapping.get(key, key) if isinstance(key, Hashable) else key


@register.filter
def digits(value: float | None, significant: int = 6) -> str:
    return figure(value, significant) if isinstance(value, int | float) else "–"


@register.filter
def cited(clause: Clause) -> str:
    return cite(clause)(language())
