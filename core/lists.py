"""Searching and paging long lists, for pages and the API alike."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet


def containing(words: str | None, *fields: str) -> Q:
    """Return a filter for rows that have these words in one of the fields. No words match every row."""
    if not words:
        return Q()
    # Hangul has no case, and folding it takes PostgreSQL several times as long as the search.
    lookup = "contains" if words.lower() == words.upper() else "icontains"
    return Q(*((f"{field}__{lookup}", words) for field in fields), _connector=Q.OR)


class Pages(Paginator):
    """Picks a page by its keys alone, so that only its own rows are joined and read whole."""

    def __init__(self, *arguments: Any, among: QuerySet[Any] | None = None, **options: Any) -> None:
        """`among` is the same list before a slow search, which then need not run again for the page's own rows."""
        super().__init__(*arguments, **options)
        self.among = self.object_list if among is None else among

    def page(self, number: int | str) -> "Page[Any]":
        page, rows = super().page(number), self.among
        if isinstance(rows, QuerySet) and isinstance(page.object_list, QuerySet):
            page.object_list = rows.filter(pk__in=list(page.object_list.values_list("pk", flat=True)))
        return page
