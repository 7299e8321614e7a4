"""What users do with their own account."""

from typing import Annotated

from django.db import transaction
from django.shortcuts import get_object_or_404

from core.accounts.audit import changes, log
from core.accounts.fields import Email, Password, PersonName
from core.accounts.models import ApiToken, PasswordReset, User
from core.accounts.passwords import CURRENT_PASSWORD, confirm_password
from core.accounts.people import membership_of
from core.accounts.tokens import issue_token
from core.calc.schema import Ask, Name, Schema
from core.calc.text import Text


class OwnDetails(Schema):
    name: PersonName
    email: Email = None
    current_password: Annotated[
        Password | None,
        Ask(
            CURRENT_PASSWORD,
            help=Text("Only to change the e-mail.", "전자우편을 바꿀 때만 입력합니다."),
            widget="password",
        ),
    ] = None


class NewToken(Schema):
    name: Annotated[Name, Ask(Text("What it is for", "용도"))]


def change_details(*, user: User, details: OwnDetails) -> User:
    new_address = (details.email or "") != user.email
    if new_address:  # reset links go there, so it is as good as the password
        confirm_password(user, details.current_password)
    before = membership_of(user)
    user.name, user.email = details.name, details.email or ""
    with transaction.atomic():
        user.save(update_fields=["name", "email"])
        if new_address:
            PasswordReset.objects.filter(user=user).revoke()
        if (after := membership_of(user)) != before:
            what = Text("Own details changed", "본인 정보 변경")
            log(user, "account.changed", what, user.username, changes(OwnDetails, before, after))
    return user


@transaction.atomic
def create_token(*, user: User, wanted: NewToken) -> tuple[ApiToken, str]:
    token, secret = issue_token(user=user, name=wanted.name)
    log(user, "token.created", Text("API token created", "API 토큰 발급"), f"{token.name} ({token})")
    return token, secret


@transaction.atomic
def revoke_token(*, user: User, token_id: int) -> None:
    token = get_object_or_404(user.tokens.all(), pk=token_id)
    log(user, "token.revoked", Text("API token revoked", "API 토큰 폐기"), f"{token.name} ({token})")
    token.delete()
