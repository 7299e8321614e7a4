"""What the administrator does with accounts. None is ever deleted, since events and entries name their actors."""

from typing import Annotated, Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.shortcuts import get_object_or_404

from core.accounts.audit import begin_act, changes, log
from core.accounts.fields import Membership, Version
from core.accounts.models import Invitation, PasswordReset, Role, User
from core.calc.findings import error
from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text
from core.errors import Conflict
from core.lists import containing
from core.versions import expect_version


class AccountChange(Membership):
    version: Version = None


class AccountFilter(Schema):
    q: Annotated[Line | None, Ask(Text("Name, e-mail or organisation", "이름, 전자우편 또는 소속"))] = None


def accounts_for(user: User, words: str | None = None) -> QuerySet[User]:
    user.require(Role.ADMIN)
    found = User.objects.filter(containing(words, "username", "name", "email", "organisation__name"))
    return found.select_related("organisation").order_by("-is_active", "username")


def account_for(user: User, account_id: int) -> User:
    return get_object_or_404(accounts_for(user), pk=account_id)


def membership_of(account: User) -> dict[str, Any]:
    return {
        "name": account.get_full_name(),
        "email": account.email or None,
        "organisation": account.organisation.name if account.organisation else None,
        "administrator": account.role == Role.ADMIN,
    }


def end_access(account: User) -> None:
    """Its sessions, tokens and reset links; and the links that it issued, whose secrets it has seen."""
    User.objects.filter(pk=account.pk).update(session_epoch=F("session_epoch") + 1)
    account.refresh_from_db(fields=["session_epoch"])
    account.tokens.all().delete()
    PasswordReset.objects.filter(user=account).revoke()
    PasswordReset.objects.filter(issued_by=account).revoke()
    Invitation.objects.filter(issued_by=account).revoke()


def _keep_an_administrator(administrators: list[int], leaving: User, path: str = "") -> None:
    if administrators == [leaving.pk]:
        message = Text(
            "This is the last active administrator. Invite another one first.",
            "사용 중인 마지막 관리자입니다. 먼저 다른 관리자를 초대하세요.",
        )
        raise Conflict(error("last_administrator", path, message))


@transaction.atomic
def change_account(*, user: User, account_id: int, change: AccountChange) -> User:
    administrators = begin_act(user)
    account = account_for(user, account_id)
    before, organisation = membership_of(account), change.chosen_organisation()
    expect_version(change.version, before)
    if organisation != account.organisation:
        _keep_an_administrator(administrators, account, "organisation")
        if account == user:
            message = Text(
                "Only another administrator can change your role.", "자신의 역할은 다른 관리자만 바꿀 수 있습니다."
            )
            raise Conflict(error("own_role", "organisation", message))
        end_access(account)
    if (change.email or "") != account.email:
        PasswordReset.objects.filter(user=account).revoke()
    account.name, account.email, account.organisation = change.name, change.email or "", organisation
    account.role = organisation.role if organisation else Role.ADMIN
    account.save(update_fields=["name", "email", "organisation", "role"])
    if (after := membership_of(account)) != before:
        what = Text("Account changed", "계정 변경")
        log(user, "account.changed", what, account.username, changes(Membership, before, after))
    return account


@transaction.atomic
def set_active(*, user: User, account_id: int, active: bool) -> User:
    administrators = begin_act(user)
    account = account_for(user, account_id)
    if account.is_active == active:
        return account
    if active:
        log(user, "account.reactivated", Text("Account reactivated", "계정 사용 재개"), account.username)
    else:
        _keep_an_administrator(administrators, account)
        end_access(account)
        log(user, "account.deactivated", Text("Account deactivated", "계정 사용 중지"), account.username)
    account.is_active = active
    account.save(update_fields=["is_active"])
    return account
