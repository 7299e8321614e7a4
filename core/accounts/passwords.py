"""Changing a password, and resetting a forgotten one."""

import secrets
from datetime import timedelta
from typing import Annotated

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from core.accounts import links
from core.accounts.audit import begin_act, log
from core.accounts.fields import NewPassword, Password, Secret
from core.accounts.models import PasswordReset, Role, User
from core.accounts.people import account_for, end_access
from core.calc.findings import BadInput, error
from core.calc.schema import Ask, Name, Schema
from core.calc.text import Text
from core.errors import Conflict
from core.jobs.kinds import JobKind, Progress, register
from core.jobs.services import enqueue

BY_MAIL_VALID = timedelta(hours=2)
ISSUED_VALID = timedelta(hours=24)
BETWEEN_MAILS = timedelta(minutes=5)

CURRENT_PASSWORD = Text("Present password", "현재 비밀번호")
_SUBJECT = Text("Password reset", "비밀번호 재설정")
_LETTER = Text(
    "Open the link to set a new password for the account {name}. If you did not ask for this, ignore it.",
    "링크를 열어 {name} 계정의 새 비밀번호를 정하세요. 요청한 적이 없다면 이 메일은 무시하세요.",
)


class _Present(Schema):
    current_password: Annotated[Password, Ask(CURRENT_PASSWORD, widget="password")]


class PasswordChange(NewPassword, _Present):
    pass


class ResetRequest(Schema):
    account: Annotated[Name, Ask(Text("Username or e-mail", "아이디 또는 전자우편"))]


class Reset(NewPassword):
    secret: Secret


def confirm_password(user: User, password: str | None) -> None:
    if not user.check_password(password or ""):
        message = Text("Enter your present password correctly.", "현재 비밀번호를 정확히 입력하세요.")
        raise BadInput(error("wrong_password", "current_password", message))


def change_password(*, user: User, change: PasswordChange) -> User:
    """Sessions carry a hash of the password, so the others end by themselves."""
    confirm_password(user, change.current_password)
    change.set_for(user)
    with transaction.atomic():
        user.save(update_fields=["password"])
        PasswordReset.objects.filter(user=user).revoke()
        log(user, "password.changed", Text("Password changed", "비밀번호 변경"), user.username)
    return user


def _deliver(reset: PasswordReset, url: str) -> links.Issued:
    return links.deliver(reset, url, reset.user.email, _SUBJECT, _LETTER.format(name=reset.user.username))


def issue_reset(*, user: User, account_id: int) -> links.Issued:
    with transaction.atomic():
        begin_act(user)
        account = account_for(user, account_id)
        if not account.is_active:
            message = Text("Reactivate the account first.", "먼저 계정을 다시 사용하도록 바꾸세요.")
            raise Conflict(error("wrong_status", "", message))
        PasswordReset.objects.filter(user=account).revoke()
        reset = PasswordReset(user=account, issued_by=user, expires_at=timezone.now() + ISSUED_VALID)
        url = links.seal(reset, "reset")
        reset.save()
        log(user, "password.link_issued", Text("Reset link issued", "재설정 링크 발급"), account.username)
    return _deliver(reset, url)


@transaction.atomic
def ask_for_reset(*, request: ResetRequest) -> bool:
    """Answers alike whether or not the account exists. A worker sends the mail, so its delay tells nothing either."""
    if not settings.EMAIL_HOST:
        message = Text(
            "This installation sends no mail. Ask the administrator for a reset link.",
            "메일 발송이 설정되어 있지 않습니다. 관리자에게 재설정 링크를 요청하세요.",
        )
        raise Conflict(error("no_mail", "", message))
    now, named = timezone.now(), Q(username=request.account) | Q(email__iexact=request.account)
    for account in User.objects.filter(named, is_active=True).exclude(email=""):
        if not account.resets.filter(issued_by=None, created_at__gt=now - BETWEEN_MAILS).exists():
            reset = PasswordReset(user=account, expires_at=now + BY_MAIL_VALID)
            links.seal(reset, "reset")  # with a secret that nobody learns: the worker makes the one that is sent
            reset.save()
            enqueue(RESET_MAIL, reset.pk)
    return True


def _mail_reset(reset_id: int, progress: Progress) -> None:
    if (reset := PasswordReset.objects.open().filter(pk=reset_id).first()) is None:
        return
    url = links.seal(reset, "reset")
    reset.save(update_fields=["digest"])
    if _deliver(reset, url).mail != "sent":
        message = Text("The reset link could not be mailed.", "재설정 링크를 메일로 보내지 못했습니다.")
        raise BadInput(error("mail_failed", "", message))


RESET_MAIL = register(JobKind("reset_mail", _SUBJECT, _mail_reset, lambda user, _: user.role == Role.ADMIN))


def _start_afresh(account: User, code: str, what: Text) -> None:
    """Whoever had the old password may have made tokens with it, so these end too."""
    end_access(account)
    lift_lockout(username=account.username)
    log(account, code, what, account.username)


def reset_password(*, reset: Reset) -> User:
    account = links.opened(PasswordReset.objects.all(), reset.secret).user
    reset.set_for(account)
    with transaction.atomic():
        account.save(update_fields=["password"])  # the account's row first, as a deactivation locks them
        links.spend(PasswordReset.objects.all(), reset.secret)
        _start_afresh(account, "password.reset", Text("Password reset by link", "링크로 비밀번호 재설정"))
    return account


@transaction.atomic
def replace_password(*, account: User) -> str:
    """Set and return a new password. The server's operator uses it when no administrator can sign in."""
    account.set_password(password := secrets.token_urlsafe(12))
    account.save(update_fields=["password"])
    _start_afresh(account, "password.replaced", Text("Password replaced on the server", "서버에서 비밀번호 교체"))
    return password
