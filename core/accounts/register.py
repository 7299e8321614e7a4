"""A register is a short list that somebody keeps by hand: organisations, basins, plants.

A subclass says what an entry is and checks it. Saving, deleting and logging are here; pages and API are in
register_routes.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from typing import Any, ClassVar, Generic, TypeVar

from django.db import models, transaction
from django.db.models import ForeignObjectRel, QuerySet
from django.shortcuts import get_object_or_404

from core.accounts.audit import begin_act, changes, log
from core.accounts.models import Role, User
from core.calc.findings import error
from core.calc.reading import shown
from core.calc.schema import Schema
from core.calc.text import Text, Words
from core.errors import Conflict
from core.layout.blocks import Column
from core.versions import expect_version

M = TypeVar("M", bound=models.Model)
S = TypeVar("S", bound=Schema)


def in_use(row: models.Model, but_for: Collection[type[models.Model]] = ()) -> bool:
    """Return whether any table refers to this row, including the tables of higher apps."""
    return row.pk is not None and any(
        relation.field.model._base_manager.filter(**{relation.field.name: row}).exists()
        for relation in row._meta.get_fields(include_hidden=True)
        if isinstance(relation, ForeignObjectRel)
        and relation.on_delete is models.PROTECT
        and relation.related_model not in but_for
    )


def refuse_taken(others: QuerySet[Any], field: str, value: object) -> None:
    if others.filter(**{field: value}).exists():
        message = Text("{value} is in the list already.", "이미 등록되어 있습니다({value}).")
        raise Conflict(error("name_taken", field, message, value=shown(value)))


class Register(ABC, Generic[M, S]):
    key: ClassVar[str]
    """Its routes are named `<key>-list`, `-new`, `-edit` and `-delete`."""
    model: type[M]
    takes: type[S]
    """With a `version` field."""
    noun: ClassVar[Text]
    title: ClassVar[Text]
    about: ClassVar[Text]
    when_empty: ClassVar[Text]
    columns: ClassVar[list[Column]]
    keeper: ClassVar[Role] = Role.ADMIN
    readers: ClassVar[tuple[Role, ...]] = tuple(Role)
    """By the API. The page is the keeper's, unless `template` names another."""
    template: ClassVar[str] = "accounts/register.html"
    fixed_in_use: ClassVar[tuple[str, ...]] = ()
    why_fixed: ClassVar[Text]

    @abstractmethod
    def values(self, row: M) -> dict[str, Any]:
        """The row as `takes` has it."""

    @abstractmethod
    def fill(self, row: M, entry: S, user: User) -> None:
        """Check the entry, and put it in the row."""

    @abstractmethod
    def cells(self, row: M) -> list[Words]:
        """For `columns`."""

    def rows(self) -> QuerySet[M]:
        return self.model._default_manager.all()

    def more(self, row: M) -> dict[str, Any]:
        """What the API gives beside the values and the row's own fields."""
        return {}

    def others(self, row: M) -> QuerySet[M]:
        return self.rows().exclude(pk=row.pk)

    def options(self, user: User) -> Mapping[str, Iterable[tuple[str, Words]]]:
        return {}

    def page_context(self, user: User) -> dict[str, Any]:
        """Also refuses those whose page it is not."""
        user.require(self.keeper)
        return {}

    def keeps(self, user: User, row: M) -> bool:
        return user.role == self.keeper

    def begin(self, user: User) -> None:
        begin_act(user)

    def is_relied_on(self, row: M) -> bool:
        """Whether the fields in `fixed_in_use` can no longer change."""
        return in_use(row)

    def row_for(self, user: User, row_id: int) -> M:
        user.require(*self.readers)
        return get_object_or_404(self.rows(), pk=row_id)

    def kept_row(self, user: User, row_id: int) -> M:
        row = self.row_for(user, row_id)
        user.require(*([self.keeper] if self.keeps(user, row) else []))
        return row

    @transaction.atomic
    def save(self, *, user: User, entry: S, row_id: int | None = None) -> M:
        self.begin(user)
        row = self.model() if row_id is None else self.kept_row(user, row_id)
        before = {} if row_id is None else self.values(row)
        given = entry.model_dump()
        if before:
            expect_version(given["version"], before)
            moved = [name for name in self.fixed_in_use if given[name] != before[name]]
            if moved and self.is_relied_on(row):
                raise Conflict(*(error("in_use", name, self.why_fixed) for name in moved))
        self.fill(row, entry, user)
        row.save()
        if (after := self.values(row)) != before:
            code, what = (
                ("changed", Text("{0} changed", "{0} 변경")) if before else ("added", Text("{0} added", "{0} 추가"))
            )
            log(user, f"{self.key}.{code}", self.phrase(what), str(row), changes(self.takes, before, after))
        return row

    @transaction.atomic
    def delete(self, *, user: User, row_id: int) -> None:
        self.begin(user)
        row = self.kept_row(user, row_id)
        if in_use(row):
            message = Text("{name} is in use, so it cannot be deleted.", "사용 중이어서 삭제할 수 없습니다({name}).")
            raise Conflict(error("in_use", "", message, name=shown(str(row))))
        what = self.phrase(Text("{0} deleted", "{0} 삭제"))
        log(user, f"{self.key}.deleted", what, str(row), changes(self.takes, {}, self.values(row)))
        row.delete()

    def phrase(self, pattern: Text) -> Text:
        return Text(pattern.en.format(self.noun.en), pattern.ko.format(self.noun.ko))
