"""Reading rulebooks, shipped or an authority's, as pages and API show them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from core.calc.schema import storable
from core.calc.text import Text
from core.models import Role, User
from core.versions import version_of
from loads.calc.authority.additions import additions
from loads.calc.authority.differences import FigureDifference, differences
from loads.calc.authority.items import Item, items
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import SHIPPED, shipped_rulebook
from loads.models import AuthorityRulebook
from loads.rulebook_store import opened, thaw

State = Literal["shipped", "draft", "published", "retired"]


@dataclass
class Book:
    name: str
    row: AuthorityRulebook | None = None
    """None for a shipped one."""

    @property
    def state(self) -> State:
        if self.row is None:
            return "shipped"
        return "draft" if self.row.published_id is None else "retired" if self.row.retired else "published"

    @property
    def shipped(self) -> str:
        return self.row.shipped if self.row else self.name

    @cached_property
    def rulebook(self) -> Rulebook:
        if self.row is None:
            return shipped_rulebook(self.name)
        if self.row.published_id is None:
            return opened(self.row.draft, self.shipped)
        return thaw(self.row.published_id)

    @property
    def title(self) -> Text:
        return self.rulebook.title

    @cached_property
    def base(self) -> Rulebook | None:
        """What it was copied from, as that was then."""
        return thaw(self.row.base_id) if self.row else None

    @cached_property
    def differences(self) -> list[FigureDifference]:
        return differences(self.base, self.rulebook) if self.base else []

    @cached_property
    def gained(self) -> list[str]:
        """What it lacked when published, and takes from the shipped rulebook."""
        frozen = self.row.published if self.row else None
        return list(additions(Rulebook.model_validate_json(frozen.content), self.rulebook)) if frozen else []

    @property
    def content(self) -> list[str]:
        """What its version is of."""
        return [self.name, *((self.row.draft, self.row.published_id or "") if self.row else ())]

    @property
    def version(self) -> str:
        return version_of(self.content)

    def item(self, address: str) -> Item:
        if (item := items(self.rulebook).get(address)) is None:
            raise Http404
        return item


def _visible(user: User) -> QuerySet[AuthorityRulebook]:
    rows = AuthorityRulebook.objects.all()
    return rows if user.role == Role.ADMIN else rows.exclude(published=None)


def books_for(user: User) -> list[Book]:
    return [*map(Book, SHIPPED), *(Book(row.name, row) for row in _visible(user))]


def book_for(user: User, name: str) -> Book:
    """A draft is only the administrators' to see."""
    if name in SHIPPED:
        return Book(name)
    row = get_object_or_404(_visible(user), name=storable(name))
    return Book(row.name, row)
