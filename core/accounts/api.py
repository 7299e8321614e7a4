"""Accounts, invitations, passwords, tokens and the log."""

from datetime import date, datetime

from pydantic import Field
from rest_framework.permissions import AllowAny
from rest_framework.response import Response

from core.accounts import audit, invitations, links, own, passwords, people
from core.accounts.models import Link
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, query_of, reply
from core.calc.text import Text
from core.models import Invitation, Role, User
from core.versions import version_of


class AccountOut(Out):
    id: int
    username: str
    name: str
    email: str | None
    organisation: str | None
    administrator: bool
    role: Role
    is_active: bool
    last_login: datetime | None
    version: str


class InvitationOut(Out):
    id: int
    name: str
    email: str
    organisation: str | None
    role: Role
    state: Link.State
    created_at: datetime
    expires_at: datetime


class IssuedLinkOut(Out):
    id: int
    url: str = Field(description="Given only now. Its last part is the `secret`")
    expires_at: datetime
    mail: links.Mailing


class ApiTokenOut(Out):
    id: int
    name: str
    prefix: str
    created_at: datetime
    last_used_on: date | None


class NewApiTokenOut(ApiTokenOut):
    token: str = Field(description="Given only now")


class AdministrativeActOut(Out):
    id: int
    at: datetime
    by: str
    code: str
    text: Text


def _account(account: User) -> AccountOut:
    membership = people.membership_of(account)
    return AccountOut.of(account, **membership, version=version_of(membership))


def _invitation(invitation: Invitation) -> InvitationOut:
    return InvitationOut.of(invitation, organisation=invitation.organisation and invitation.organisation.name)


class Accounts(Endpoint):
    @operation("Accounts (administrator)", query=people.AccountFilter, lists=AccountOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, people.accounts_for(request.user, query_of(request, people.AccountFilter).q), _account)


class OneAccount(Endpoint):
    @operation("An account (administrator)", gives=AccountOut)
    def get(self, request: ApiRequest, account_id: int) -> Response:
        return reply(_account(people.account_for(request.user, account_id)))

    @operation("Change or move an account (administrator)", takes=people.AccountChange, gives=AccountOut)
    def put(self, request: ApiRequest, account_id: int) -> Response:
        request.user.require(Role.ADMIN)
        change = body(request, people.AccountChange)
        return reply(_account(people.change_account(user=request.user, account_id=account_id, change=change)))


class DeactivateAccount(Endpoint):
    @operation("Deactivate an account, and end its sessions and tokens (administrator)", gives=AccountOut)
    def post(self, request: ApiRequest, account_id: int) -> Response:
        return reply(_account(people.set_active(user=request.user, account_id=account_id, active=False)))


class ReactivateAccount(Endpoint):
    @operation("Reactivate an account (administrator)", gives=AccountOut)
    def post(self, request: ApiRequest, account_id: int) -> Response:
        return reply(_account(people.set_active(user=request.user, account_id=account_id, active=True)))


class ResetLink(Endpoint):
    @operation("Issue a link to reset an account's password (administrator)", gives=IssuedLinkOut, status=201)
    def post(self, request: ApiRequest, account_id: int) -> Response:
        return reply(IssuedLinkOut.of(passwords.issue_reset(user=request.user, account_id=account_id)), 201)


class Invitations(Endpoint):
    @operation("Invitations, newest first (administrator)", lists=InvitationOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, invitations.invitations_for(request.user), _invitation)

    @operation("Invite a person (administrator)", takes=invitations.NewInvitation, gives=IssuedLinkOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        request.user.require(Role.ADMIN)
        issued = invitations.invite(user=request.user, entry=body(request, invitations.NewInvitation))
        return reply(IssuedLinkOut.of(issued), 201)


class RevokeInvitation(Endpoint):
    @operation("Revoke an open invitation (administrator)", gives=InvitationOut)
    def post(self, request: ApiRequest, invitation_id: int) -> Response:
        return reply(_invitation(invitations.revoke(user=request.user, invitation_id=invitation_id)))


class AdministrationLog(Endpoint):
    @operation("Administrative acts, newest first (administrator)", query=audit.ActFilter, lists=AdministrativeActOut)
    def get(self, request: ApiRequest) -> Response:
        found = audit.acts_for(request.user, query_of(request, audit.ActFilter))
        return paged(request, found, lambda act: AdministrativeActOut.of(act, by=act.signature))


class OwnAccount(Endpoint):
    @operation("Your own account", gives=AccountOut)
    def get(self, request: ApiRequest) -> Response:
        return reply(_account(request.user))

    @operation("Change your name or e-mail", takes=own.OwnDetails, gives=AccountOut)
    def put(self, request: ApiRequest) -> Response:
        return reply(_account(own.change_details(user=request.user, details=body(request, own.OwnDetails))))


class OwnPassword(Endpoint):
    @operation("Change your password", takes=passwords.PasswordChange, status=204)
    def post(self, request: ApiRequest) -> Response:
        passwords.change_password(user=request.user, change=body(request, passwords.PasswordChange))
        return Response(status=204)


class OwnTokens(Endpoint):
    @operation("Your API tokens", lists=ApiTokenOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, request.user.tokens.all(), ApiTokenOut.of)

    @operation("Create an API token", takes=own.NewToken, gives=NewApiTokenOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        token, secret = own.create_token(user=request.user, wanted=body(request, own.NewToken))
        return reply(NewApiTokenOut.of(token, token=secret), 201)


class OwnToken(Endpoint):
    @operation("Revoke one of your API tokens", status=204)
    def delete(self, request: ApiRequest, token_id: int) -> Response:
        own.revoke_token(user=request.user, token_id=token_id)
        return Response(status=204)


class _Public(Endpoint):
    authentication_classes = ()
    permission_classes = (AllowAny,)


class Join(_Public):
    @operation("Accept an invitation (no sign-in)", takes=invitations.Acceptance, gives=AccountOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        return reply(_account(invitations.accept(acceptance=body(request, invitations.Acceptance))), 201)


class ForgottenPassword(_Public):
    @operation("Have a reset link mailed, if the account exists (no sign-in)", takes=passwords.ResetRequest, status=204)
    def post(self, request: ApiRequest) -> Response:
        passwords.ask_for_reset(request=body(request, passwords.ResetRequest))
        return Response(status=204)


class ResetPassword(_Public):
    @operation("Set a password with a reset link's secret (no sign-in)", takes=passwords.Reset, status=204)
    def post(self, request: ApiRequest) -> Response:
        passwords.reset_password(reset=body(request, passwords.Reset))
        return Response(status=204)
