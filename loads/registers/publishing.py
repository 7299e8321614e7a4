"""Services that copy, change, try, publish and retire an authority's rulebooks."""

import re
from dataclasses import dataclass
from typing import Annotated

from django.db import transaction
from django.utils import timezone
from pydantic import AfterValidator

from core.accounts.audit import begin_act, log
from core.accounts.fields import Version
from core.calc.findings import Finding, error, refuse_any
from core.calc.references import work_and_place
from core.calc.schema import Ask, Line, Name, Schema, refuse
from core.calc.text import Text, Words, join
from core.errors import Conflict
from core.features import modules_named
from core.models import Role, User
from core.versions import expect_version
from loads.calc.authority.differences import item_differences
from loads.calc.authority.edits import Cited, changed_item
from loads.calc.authority.items import Item, items, label_of, with_parts
from loads.calc.authority.ranges import item_findings
from loads.calc.authority.trials import RulebookTrial
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import shipped_rulebook
from loads.models import AuthorityRulebook
from loads.registers.rulebooks import Book, book_for
from loads.rulebook_store import freeze

_MOST_LOGGED = 30


def _rulebook_name(name: str) -> str:
    """Bare years are kept for the rulebooks that later releases ship."""
    if not re.fullmatch(r"\w[\w .()-]{0,39}", name) or name.isdigit():
        message = Text(
            "use up to 40 letters, digits, spaces and . - ( ), and not digits alone: 양산-2027.",
            "글자, 숫자, 공백과 . - ( ) 를 40자까지 쓸 수 있으며 숫자만으로는 안 됩니다(예: 양산-2027).",
        )
        raise refuse("bad_name", message)
    return name


class RulebookHeading(Schema):
    name: Annotated[
        Name,
        AfterValidator(_rulebook_name),
        Ask(Text("Short name", "약칭"), help=Text("Plans name it by this.", "계획에서 이 이름으로 지정합니다.")),
    ]
    title: Annotated[Name, Ask(Text("Title", "제목"))]
    title_en: Annotated[Line | None, Ask(Text("Title in English", "영문 제목"))] = None


class Publication(Schema):
    version: Version = None


@dataclass(frozen=True)
class Verdict:
    findings: list[Finding]
    """Any one stops the publishing."""
    trials: list[RulebookTrial]


def draft_for(user: User, name: str) -> Book:
    user.require(Role.ADMIN)
    book = book_for(user, name)
    if book.state != "draft":
        message = Text(
            "A published rulebook never changes. Copy it, and change the copy.",
            "공표한 산정기준은 바꿀 수 없습니다. 복사한 뒤 사본을 고치세요.",
        )
        raise Conflict(error("published", "", message))
    return book


def _store(row: AuthorityRulebook | None, rulebook: Rulebook, heading: RulebookHeading | None = None) -> Book:
    assert row is not None
    if heading:
        if AuthorityRulebook.objects.exclude(pk=row.pk).filter(name__iexact=heading.name).exists():
            raise Conflict(
                error("name_taken", "name", Text("A rulebook has this name already.", "이미 쓰고 있는 약칭입니다."))
            )
        row.name, row.title, row.title_en = heading.name, heading.title, heading.title_en or ""
    title = join(": ", [row.name, Text(row.title_en or row.title, row.title)])
    row.draft = rulebook.model_copy(update={"name": row.name, "title": title}).model_dump_json()
    row.save()
    return Book(row.name, row)


@transaction.atomic
def copy_rulebook(*, user: User, name: str, heading: RulebookHeading) -> Book:
    begin_act(user)
    original = book_for(user, name)
    if original.state == "draft":
        raise Conflict(error("wrong_status", "", Text("A draft cannot be copied.", "초안은 복사할 수 없습니다.")))
    row = AuthorityRulebook(shipped=original.shipped, base=freeze(original.rulebook))
    book = _store(row, original.rulebook, heading)
    log(user, "rulebook.copied", Text("Rulebook copied", "산정기준 복사"), f"{name} → {book.name}")
    return book


@transaction.atomic
def rename_draft(*, user: User, name: str, heading: RulebookHeading) -> Book:
    begin_act(user)
    draft = draft_for(user, name)
    book = _store(draft.row, draft.rulebook, heading)
    log(
        user,
        "rulebook.renamed",
        Text("Draft rulebook renamed", "산정기준 초안 이름 변경"),
        join(" → ", [draft.title, book.title]),
    )
    return book


@transaction.atomic
def delete_draft(*, user: User, name: str) -> None:
    begin_act(user)
    AuthorityRulebook.objects.filter(name=draft_for(user, name).name).delete()
    log(user, "rulebook.deleted", Text("Draft rulebook deleted", "산정기준 초안 삭제"), name)


def counterparts(draft: Book, address: str) -> tuple[Item, Item]:
    """The item in the draft's base, and in the shipped rulebook."""
    assert draft.base is not None
    base = items(draft.base).get(address) or draft.item(address)
    return base, items(shipped_rulebook(draft.shipped)).get(address, base)


@transaction.atomic
def change_item(*, user: User, name: str, address: str, change: Cited | None) -> Book:
    """With no change, the item goes back to that of the base."""
    begin_act(user)
    draft = draft_for(user, name)
    old, (base, shipped) = draft.item(address), counterparts(draft, address)
    expect_version(change.version if change else None, old.model_dump(mode="json"))
    new = changed_item(address, change, base=base, shipped=shipped) if change else base
    label = label_of(draft.rulebook, address)
    if found := item_differences(address, label, old, new):
        lines: list[Words] = [join(" ", [d.part, d.before, "→", d.after]) for d in found[:_MOST_LOGGED]]
        lines += [f"(+{len(found) - _MOST_LOGGED})" if len(found) > _MOST_LOGGED else "", work_and_place(new.source)]
        what = Text("Draft rulebook changed", "산정기준 초안 수정")
        log(user, "rulebook.changed", what, join(" · ", [name, label]), join("; ", lines))
    return _store(draft.row, with_parts(draft.rulebook, {address: new}))


def try_draft(draft: Book) -> Verdict:
    """Every changed item is checked again. Then each area that has a `trials` module calculates under the draft."""
    assert draft.base is not None
    findings = []
    for address in dict.fromkeys(difference.address for difference in draft.differences):
        for fault in item_findings(address, draft.item(address), counterparts(draft, address)[1]):
            message = join(": ", [label_of(draft.rulebook, address), fault.message])
            findings.append(error(fault.code, fault.under(address).path, message))
    if findings:
        return Verdict(findings, [])
    trials = [trial for area in modules_named("trials") for trial in area.try_rulebook(draft.rulebook, draft.base)]
    return Verdict([error("trial_failed", "", join(": ", [t.name, t.fault])) for t in trials if t.fault], trials)


def publish(*, user: User, name: str, publication: Publication) -> Book:
    """The trials run before the lock is taken, and count only if the draft is then still the same."""
    tried = draft_for(user, name)
    expect_version(publication.version, tried.content)
    refuse_any(try_draft(tried).findings)
    with transaction.atomic():
        begin_act(user)
        draft = draft_for(user, name)
        expect_version(tried.version, draft.content)
        row = draft.row
        assert row is not None
        row.published, row.published_at, row.draft = freeze(draft.rulebook), timezone.now(), ""
        row.save()
        what = Text("Rulebook published", "산정기준 공표")
        log(user, "rulebook.published", what, draft.title, f"SHA-256 {row.published_id}")
    return Book(name, row)


@transaction.atomic
def set_retired(*, user: User, name: str, retired: bool) -> Book:
    begin_act(user)
    book = book_for(user, name)
    if book.row is None or book.state == "draft":
        message = Text(
            "This is only for a rulebook that was published here.", "기관이 공표한 산정기준에만 할 수 있는 작업입니다."
        )
        raise Conflict(error("wrong_status", "", message))
    if book.row.retired != retired:
        book.row.retired = retired
        book.row.save(update_fields=["retired"])
        if retired:
            log(user, "rulebook.retired", Text("Rulebook retired", "산정기준 신규 적용 중지"), name)
        else:
            log(user, "rulebook.reinstated", Text("Rulebook reinstated", "산정기준 신규 적용 재개"), name)
    return book
