"""Every account but the first begins as an invitation, so that nobody else ever knows its password."""

import re
from datetime import timedelta
from typing import Annotated

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from pydantic import AfterValidator, Field

from core.accounts import links
from core.accounts.audit import begin_act, changes, log, take_turn
from core.accounts.fields import Email, Membership, NewPassword, PersonName, Secret
from core.accounts.models import Invitation, Role, User
from core.calc.findings import error
from core.calc.schema import Ask, Name, Schema, refuse
from core.calc.text import Text
from core.errors import Conflict

_INVITED = Text("Invited", "초대")
_LETTER = Text(
    "You are invited to TMDL Consult. Open the link to choose a username and a password.",
    "TMDL Consult(개발부하량 협의)에 초대되었습니다. 링크를 열어 아이디와 비밀번호를 정하세요.",
)


def _username(typed: str) -> str:
    name = User.normalize_username(typed)  # as the sign-in form does
    if not re.fullmatch(r"[\w.@+-]{1,150}", name):
        message = Text(
            "use up to 150 letters, digits and . @ + - _, without spaces.",
            "공백 없이 글자, 숫자와 . @ + - _ 만 150자까지 쓸 수 있습니다.",
        )
        raise refuse("bad_username", message)
    return name


class NewInvitation(Membership):
    days: Annotated[int, Field(ge=1, le=30), Ask(Text("Valid for", "유효 기간"), "days")] = 7


class _Identity(Schema):
    secret: Secret
    username: Annotated[Name, AfterValidator(_username), Ask(Text("Username", "아이디"))]
    name: PersonName
    email: Email = None


class Acceptance(NewPassword, _Identity):
    pass


def invitations_for(user: User) -> QuerySet[Invitation]:
    user.require(Role.ADMIN)
    return Invitation.objects.select_related("organisation", "issued_by")


def invite(*, user: User, entry: NewInvitation) -> links.Issued:
    with transaction.atomic():
        begin_act(user)
        invitation = Invitation(
            name=entry.name,
            email=entry.email or "",
            organisation=entry.chosen_organisation(),
            issued_by=user,
            expires_at=timezone.now() + timedelta(days=entry.days),
        )
        url = links.seal(invitation, "join")
        invitation.save()
        log(user, "invitation.issued", _INVITED, entry.name, changes(NewInvitation, {}, entry.model_dump()))
    return links.deliver(invitation, url, invitation.email, Text("Invitation", "초대"), _LETTER)


@transaction.atomic
def revoke(*, user: User, invitation_id: int) -> Invitation:
    begin_act(user)
    invitation = get_object_or_404(Invitation, pk=invitation_id)
    if not Invitation.objects.filter(pk=invitation.pk).revoke():
        message = Text(
            "The invitation is no longer open. If it was used, deactivate the account.",
            "이미 끝난 초대입니다. 가입을 마쳤다면 계정을 사용 중지하세요.",
        )
        raise Conflict(error("wrong_status", "", message))
    log(user, "invitation.revoked", Text("Invitation revoked", "초대 폐기"), invitation.name)
    invitation.refresh_from_db()
    return invitation


def accept(*, acceptance: Acceptance) -> User:
    links.opened(Invitation.objects.all(), acceptance.secret)
    account = User(username=acceptance.username, name=acceptance.name, email=acceptance.email or "")
    acceptance.set_for(account)  # hashing is slow, so it comes before the lock
    with transaction.atomic():
        take_turn()
        invitation = links.spend(Invitation.objects.all(), acceptance.secret)
        if User.objects.filter(username__iexact=account.username).exists():
            message = Text(
                "This username is taken. Choose another.", "이미 쓰고 있는 아이디입니다. 다른 것을 고르세요."
            )
            raise Conflict(error("name_taken", "username", message))
        account.organisation, account.role = invitation.organisation, invitation.role
        account.save()
        whose = Text("Invited as {name}", "초대받은 이름: {name}").format(name=invitation.name)
        log(account, "invitation.accepted", Text("Invitation accepted", "초대 수락"), account.username, whose)
    return account
