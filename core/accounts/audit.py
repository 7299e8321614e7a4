"""Administrative acts: one at a time, and each on record."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from django.db import transaction
from django.db.models import QuerySet

from core.accounts.models import AdministrativeAct, Role, User
from core.calc.schema import Ask, Line, Schema, fields_of
from core.calc.text import Text, Words, join
from core.errors import Forbidden
from core.lists import containing
from core.web.typed import as_typed

YES, NO = Text("yes", "예"), Text("no", "아니요")


class ActFilter(Schema):
    q: Annotated[Line | None, Ask(Text("Who or what", "처리자 또는 내용"))] = None


def take_turn() -> list[int]:
    """Wait for other administrators' changes by locking the active administrators. Return their ids."""
    assert transaction.get_connection().in_atomic_block
    administrators = User.objects.select_for_update(no_key=True).filter(role=Role.ADMIN, is_active=True)
    return list(administrators.order_by("pk").values_list("pk", flat=True))


def begin_act(user: User) -> list[int]:
    """Take the administrators' lock, then check that the user is still an active administrator."""
    user.require(Role.ADMIN)
    if user.pk not in (administrators := take_turn()):
        raise Forbidden
    return administrators


def log(user: User, code: str, what: Text, subject: Words, detail: Words = "") -> None:
    """Add a line to the audit log. Call it in the transaction of the change."""
    text = join("\n", [join(": ", [what, subject]), detail])
    AdministrativeAct.objects.create(actor=user, signature=user.signature, code=code, text_en=text.en, text_ko=text.ko)


def _changes(model: type[Schema], before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[Text]:
    for name, spec in fields_of(model).items():
        old, new = before.get(name), after.get(name)
        if spec.kind == "group":
            yield from (join(" ", [spec.ask.label, line]) for line in _changes(spec.models[0], old or {}, new or {}))
        elif as_typed(old) != as_typed(new):
            shown = [
                (YES if value else NO)
                if spec.kind == "flag"
                else spec.ask.choices.get(str(value), as_typed(value) or "–")
                for value in ((old, new) if before else (new,))
            ]
            yield join(" ", [spec.ask.label, join(" → ", shown)])


def changes(model: type[Schema], before: Mapping[str, Any], after: Mapping[str, Any]) -> Text:
    """Describe the fields that differ. If there is no `before`, describe all that were given."""
    return join("; ", _changes(model, before, after))


def acts_for(user: User, wanted: ActFilter) -> QuerySet[AdministrativeAct]:
    user.require(Role.ADMIN)
    acts: QuerySet[AdministrativeAct] = AdministrativeAct.objects.all()
    return acts.filter(containing(wanted.q, "signature", "code", "text_en", "text_ko"))
