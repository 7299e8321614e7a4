"""A user's own account, and the pages that links lead to before one is signed in."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, logout, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core.accounts import invitations, links, own, passwords
from core.accounts.people import membership_of
from core.accounts.register_routes import saved
from core.models import Invitation, PasswordReset
from core.web.forms import Form
from core.web.requests import Request, done, page_with_form


def _account_page(request: Request, status: int = 200, **posted: Any) -> HttpResponse:
    """Its three forms each post to a route of their own, so that one's findings never land in another."""
    forms = {
        "details": Form(own.OwnDetails, membership_of(request.user)),
        "password": Form(passwords.PasswordChange),
        "token": Form(own.NewToken),
    }
    return render(request, "accounts/own.html", {**forms, "tokens": request.user.tokens.all(), **posted}, status=status)


@page_with_form
def account(request: Request) -> HttpResponse:
    form = Form(own.OwnDetails, membership_of(request.user))
    if form.submit(request, lambda details: own.change_details(user=request.user, details=details)):
        return saved(request, "account")
    return _account_page(request, form.status, details=form)


@page_with_form
def change_password(request: Request) -> HttpResponse:
    form = Form(passwords.PasswordChange)
    if form.submit(request, lambda change: passwords.change_password(user=request.user, change=change)):
        update_session_auth_hash(request, request.user)
        return done(request, _("The password is changed. You are signed out everywhere else."), "account")
    return _account_page(request, form.status, password=form)


@never_cache
@page_with_form
def create_token(request: Request) -> HttpResponse:
    form = Form(own.NewToken)
    if made := form.submit(request, lambda wanted: own.create_token(user=request.user, wanted=wanted)):
        return _account_page(request, secret=made[1])
    return _account_page(request, form.status, token=form)


@require_POST
def revoke_token(request: Request, token_id: int) -> HttpResponse:
    own.revoke_token(user=request.user, token_id=token_id)
    return done(request, _("The token no longer works."), "account")


@login_not_required
@never_cache
@page_with_form
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = links.opened(Invitation.objects.all(), secret)
    form = Form(invitations.Acceptance, {"secret": secret, "name": invitation.name, "email": invitation.email})
    if joined := form.submit(request, lambda acceptance: invitations.accept(acceptance=acceptance)):
        login(request, joined, backend=settings.AUTHENTICATION_BACKENDS[-1])
        return redirect("home")
    intro = " · ".join(str(part) for part in (invitation.organisation, invitation.role.label) if part)
    return form.page(request, "accounts/public.html", title=_("Set up your account"), intro=intro, button=_("Create"))


@login_not_required
@page_with_form
def forgot(request: HttpRequest) -> HttpResponse:
    form = Form(passwords.ResetRequest)
    if form.submit(request, lambda typed: passwords.ask_for_reset(request=typed)):
        messages.success(request, _("If that account exists and has an e-mail address, a link is on its way there."))
        return redirect("sign-in")
    context = {"title": _("Forgotten password"), "cancel": reverse("sign-in")}
    if not settings.EMAIL_HOST:
        intro = _("This installation sends no mail. Ask its administrator for a reset link.")
        return render(request, "accounts/public.html", {**context, "intro": intro}, status=form.status)
    return form.page(request, "accounts/public.html", **context, button=_("Mail me a link"))


@login_not_required
@never_cache
@page_with_form
def reset(request: HttpRequest, secret: str) -> HttpResponse:
    username = links.opened(PasswordReset.objects.all(), secret).user.username
    form = Form(passwords.Reset, {"secret": secret})
    if form.submit(request, lambda typed: passwords.reset_password(reset=typed)):
        logout(request)
        return done(request, _("The password is set. Sign in with it."), "sign-in")
    intro = _("For the account %(name)s. Its sign-ins and API tokens will end.") % {"name": username}
    return form.page(request, "accounts/public.html", title=_("Set a new password"), intro=intro, button=_("Save"))
