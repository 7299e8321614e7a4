"""The administrator's pages of accounts, invitations and the log."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from core.accounts import audit, invitations, passwords, people
from core.accounts.fields import organisation_options
from core.accounts.links import Issued
from core.accounts.register_routes import saved, submit_edit
from core.models import Job, Role
from core.web.forms import Form
from core.web.requests import Request, done, page_of, page_with_form
from core.web.typed import typed_values


@require_safe
def accounts(request: Request) -> HttpResponse:
    filters = Form(people.AccountFilter)
    page = page_of(request, people.accounts_for(request.user, filters.query(request).q))
    return render(request, "accounts/accounts.html", {"filters": filters, "page": page})


@page_with_form
def edit_account(request: Request, account_id: int) -> HttpResponse:
    account = people.account_for(request.user, account_id)
    stored = people.membership_of(account)
    form = Form(people.AccountChange, stored, options=organisation_options())

    def change(typed: people.AccountChange) -> object:
        return people.change_account(user=request.user, account_id=account_id, change=typed)

    if submit_edit(form, request, stored, change):
        return saved(request, "accounts")
    waiting = account.resets.open().values("pk")
    mail = Job.objects.filter(kind=passwords.RESET_MAIL.name, subject_id__in=waiting, state=Job.State.FAILED).last()
    return form.page(request, "accounts/edit_account.html", managed=account, job=mail)


@require_POST
def set_active(request: Request, account_id: int, active: bool) -> HttpResponse:
    people.set_active(user=request.user, account_id=account_id, active=active)
    return saved(request, "accounts")


def _link_page(request: Request, issued: Issued, **context: Any) -> HttpResponse:
    """The answer to the POST itself: to redirect, the secret would have to be stored."""
    return render(request, "accounts/link.html", {"issued": issued, **context})


@never_cache
@require_POST
def issue_reset(request: Request, account_id: int) -> HttpResponse:
    issued = passwords.issue_reset(user=request.user, account_id=account_id)
    whose = people.account_for(request.user, account_id).signature
    return _link_page(request, issued, title=_("Reset link"), whose=whose, back=reverse("accounts"))


@require_safe
def invitation_list(request: Request) -> HttpResponse:
    page = page_of(request, invitations.invitations_for(request.user))
    return render(request, "accounts/invitations.html", {"page": page})


@never_cache
@page_with_form
def invite(request: Request) -> HttpResponse:
    request.user.require(Role.ADMIN)
    model, back = invitations.NewInvitation, reverse("invitations")
    form = Form(model, typed_values(model, request.GET), options=organisation_options())
    if issued := form.submit(request, lambda entry: invitations.invite(user=request.user, entry=entry)):
        return _link_page(request, issued, title=_("Invitation link"), whose=form.values["name"], back=back)
    intro = _("You get a link to pass on. Whoever opens it chooses a username and a password.")
    return form.page(request, title=_("Invite a person"), intro=intro, button=_("Make the link"), cancel=back)


@require_POST
def revoke_invitation(request: Request, invitation_id: int) -> HttpResponse:
    invitations.revoke(user=request.user, invitation_id=invitation_id)
    return done(request, _("The link no longer works."), "invitations")


@require_safe
def act_log(request: Request) -> HttpResponse:
    filters = Form(audit.ActFilter)
    page = page_of(request, audit.acts_for(request.user, filters.query(request)), 100)
    return render(request, "accounts/log.html", {"filters": filters, "page": page})
