import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone

from config.demo import PASSWORD
from core.append_only import Unchangeable
from core.models import AdministrativeAct, Invitation, Job, PasswordReset, User
from tests.office import ok, refusal
from tests.pages import cells_of, html, text_of

NEW = {"password": " 긴 암호 문장 77 ", "password_again": " 긴 암호 문장 77 "}
FIRM = "가상 엔지니어링"


def public(path, **data):
    return Client().post(f"/api/v1/{path}/", data, "application/json")


def secret_in(text):
    return re.search(r"/(?:join|reset-password)/([\w-]+)/", text)[1]


def invite(office, **entry):
    return ok(office.api("admin").post("invitations/", {"name": "새 사람", "organisation": FIRM, **entry}), 201)


def join(link, username="new", **more):
    return public("join", **{"secret": secret_in(link["url"]), "username": username, "name": "새 사람", **NEW, **more})


def signs_in(username, password):
    return Client().post("/sign-in/", {"username": username, "password": password}).status_code == 302


def about(office, name, action):
    return office.api("admin").post(f"accounts/{office.users[name].pk}/{action}/")


def second_administrator(office):
    office.users["deputy"] = User.objects.create(username="deputy", role="admin")


def at_once(*calls):
    start = threading.Barrier(len(calls))

    def run(call):
        start.wait()
        try:
            return call().status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return sorted(pool.map(run, calls))


@pytest.fixture
def mail(settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"  # Django's tests keep mail in memory, so nothing connects to it
    return mailoutbox


def test_an_invitation_makes_one_account_of_its_organisation_and_only_its_digest_is_kept(office):
    link = invite(office)
    assert link["mail"] == "not_set_up"
    assert secret_in(link["url"]) not in str([*Invitation.objects.values(), *AdministrativeAct.objects.values()])
    account = ok(join(link), 201)
    assert (account["role"], account["organisation"]) == ("consultant", FIRM)
    assert signs_in("new", NEW["password"])
    assert refusal(join(link, "again"), 409) == ["dead_link"]
    assert [row["state"] for row in office.api("admin").results("invitations/")] == ["used"]


def test_a_refused_acceptance_leaves_the_link_open(office):
    link = invite(office)
    assert refusal(join(link, "Reviewer"), 409) == ["name_taken"]
    assert refusal(join(link, "two words"), 400) == ["bad_username"]
    assert refusal(join(link, password_again="another"), 400) == ["passwords_differ"]
    assert set(refusal(join(link, password="1234", password_again="1234"), 400)) == {"weak_password"}
    assert refusal(join(link, email="nobody"), 400) == ["bad_email"]
    ok(join(link), 201)


def test_an_invitation_expires_and_can_be_revoked(office, monkeypatch):
    brief, revoked, lasting = invite(office, days=1), invite(office), invite(office)
    ok(office.api("admin").post(f"invitations/{revoked['id']}/revoke/"))
    later = timezone.now() + timedelta(hours=25)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert refusal(join(brief), 409) == refusal(join(revoked), 409) == ["dead_link"]
    assert "Ask the administrator for another" in html(Client().get(f"/join/{secret_in(brief['url'])}/"), 409)
    ok(join(lasting), 201)
    assert [row["state"] for row in office.api("admin").results("invitations/")] == ["used", "revoked", "expired"]


def test_an_invitation_is_for_an_organisation_or_an_administrator(office):
    admin = office.api("admin")
    assert refusal(admin.post("invitations/", {"name": "가"}), 400) == ["missing"]
    both = {"name": "가", "organisation": FIRM, "administrator": True}
    assert refusal(admin.post("invitations/", both), 400) == ["conflicting_fields"]
    assert ok(join(invite(office, organisation=None, administrator=True)), 201)["role"] == "admin"


def test_a_link_is_mailed_and_is_still_shown_when_the_mail_server_fails(office, mail, monkeypatch):
    link = invite(office, email="new@example.org")
    assert (link["mail"], mail[0].to, link["url"] in mail[0].body) == ("sent", ["new@example.org"], True)
    assert invite(office)["mail"] == "no_address"

    def refuse(*_):
        raise ConnectionRefusedError

    monkeypatch.setattr("core.accounts.links.send_mail", refuse)
    link = invite(office, email="new@example.org")
    assert link["mail"] == "failed"
    ok(join(link), 201)


def test_one_link_used_twice_at_once_makes_one_account(live_office):
    link = invite(live_office)
    assert at_once(lambda: join(link, "first"), lambda: join(link, "second")) == [201, 409]


def test_deactivation_ends_sessions_and_tokens_and_reactivation_does_not_revive_them(office):
    pages, api = office.pages("consultant"), office.api("consultant")
    reset = ok(about(office, "consultant", "reset-link"), 201)
    assert ok(about(office, "consultant", "deactivate"))["is_active"] is False
    assert not signs_in("consultant", PASSWORD)
    ok(about(office, "consultant", "reactivate"))
    assert (pages.get("/projects/").status_code, api.get("projects/").status_code) == (302, 401)
    assert refusal(public("reset-password", secret=secret_in(reset["url"]), **NEW), 409) == ["dead_link"]
    assert signs_in("consultant", PASSWORD)


def test_the_last_active_administrator_stays(office):
    admin, own = office.api("admin"), f"accounts/{office.users['admin'].pk}/"
    moved = {"name": "관리자", "organisation": FIRM}
    assert refusal(about(office, "admin", "deactivate"), 409) == ["last_administrator"]
    assert refusal(admin.put(own, moved), 409) == ["last_administrator"]
    second_administrator(office)
    assert refusal(admin.put(own, moved), 409) == ["own_role"]
    link = invite(office)
    ok(about(office, "admin", "deactivate"))
    assert refusal(join(link), 409) == ["dead_link"]  # its issuer has seen it


def test_two_administrators_deactivating_each_other_at_once_leave_one(live_office):
    second_administrator(live_office)
    pairs = [(live_office.api(a), live_office.users[b].pk) for a, b in (("admin", "deputy"), ("deputy", "admin"))]
    at_once(*(lambda api=api, other=other: api.post(f"accounts/{other}/deactivate/") for api, other in pairs))
    assert User.objects.filter(role="admin", is_active=True).count() == 1


def test_a_moved_account_takes_its_new_role_and_loses_the_old_cases(office):
    project, old_token = office.draft(), office.api("colleague")
    path = f"accounts/{office.users['colleague'].pk}/"
    change = {"name": "동료", "organisation": "김해시청", "version": ok(office.api("admin").get(path))["version"]}
    assert ok(office.api("admin").put(path, change))["role"] == "reviewer"
    assert refusal(office.api("admin").put(path, change), 409) == ["edit_conflict"]
    assert old_token.get("projects/").status_code == 401
    office.users["colleague"].refresh_from_db()
    assert office.pages("colleague").get(f"/projects/{project}/").status_code == 404


def test_a_reset_by_mail_answers_alike_for_any_account_and_works_once(office, mail):
    User.objects.filter(username="reviewer").update(email="Review@example.org")
    pages, api = office.pages("reviewer"), office.api("reviewer")
    asked = ("review@example.org", "reviewer", "agency", "nobody")
    answers = [Client().post("/forgotten-password/", {"account": name}, follow=True) for name in asked]
    assert len({text_of(html(answer)) for answer in answers}) == 1
    assert {public("forgotten-password", account=name).status_code for name in asked} == {204}
    assert mail == []
    office.work()
    (letter,) = mail  # asking again within minutes sends no more
    assert signs_in("reviewer", PASSWORD)
    ok(public("reset-password", secret=secret_in(letter.body), **NEW), 204)
    assert (signs_in("reviewer", PASSWORD), signs_in("reviewer", NEW["password"])) == (False, True)
    assert (pages.get("/projects/").status_code, api.get("projects/").status_code) == (302, 401)
    assert refusal(public("reset-password", secret=secret_in(letter.body), **NEW), 409) == ["dead_link"]


def test_a_reset_mail_that_failed_shows_to_the_administrator(office, mail, monkeypatch):
    User.objects.filter(username="reviewer").update(email="review@example.org")
    monkeypatch.setattr("core.accounts.links.send_mail", lambda *_: int("no server"))
    ok(public("forgotten-password", account="reviewer"), 204)
    office.work()
    page = html(office.pages("admin").get(f"/administration/accounts/{office.users['reviewer'].pk}/"))
    assert "could not be mailed" in page
    assert office.api("reviewer").get(f"jobs/{Job.objects.get().pk}/").status_code == 404


def test_without_mail_the_administrator_issues_the_link_and_it_lifts_a_lockout(office):
    assert refusal(public("forgotten-password", account="reviewer"), 409) == ["no_mail"]
    assert "Ask its administrator" in html(Client().get("/forgotten-password/"))
    for _ in range(10):
        signs_in("reviewer", "wrong")
    assert not signs_in("reviewer", PASSWORD)
    older = ok(about(office, "reviewer", "reset-link"), 201)["url"]
    shown = office.pages("admin").post(f"/administration/accounts/{office.users['reviewer'].pk}/reset-link/")
    assert "no-store" in shown["Cache-Control"]
    secret = secret_in(html(shown))
    assert refusal(public("reset-password", secret=secret_in(older), **NEW), 409) == ["dead_link"]
    assert Client().post(f"/reset-password/{secret}/", {"secret": secret, **NEW}).url == "/sign-in/"
    assert signs_in("reviewer", NEW["password"])
    assert not PasswordReset.objects.open().exists()


def test_changing_the_password_keeps_this_session_and_ends_the_others(office):
    here, elsewhere = office.pages("consultant"), office.pages("consultant")
    refused = html(here.post("/account/password/", {"current_password": "wrong", **NEW}), 400)
    assert "present password correctly" in refused
    assert NEW["password"].strip() not in refused
    here.post("/account/password/", {"current_password": PASSWORD, **NEW})
    assert (here.get("/account/").status_code, elsewhere.get("/account/").status_code) == (200, 302)
    assert signs_in("consultant", NEW["password"])


def test_only_a_new_address_needs_the_password(office):
    api, details = office.api("consultant"), {"name": "새 이름", "email": "me@example.org"}
    assert ok(api.put("account/", {"name": "새 이름"}))["name"] == "새 이름"
    assert refusal(api.put("account/", details), 400) == ["wrong_password"]
    assert ok(api.put("account/", {**details, "current_password": PASSWORD}))["email"] == "me@example.org"
    assert PASSWORD not in str(list(AdministrativeAct.objects.values()))


def test_a_token_is_shown_once_and_can_be_revoked(office):
    pages = office.pages("agency")
    secret = re.search(r'id="secret">(\w+)<', html(pages.post("/account/tokens/", {"name": "대장 집계"})))[1]
    script = Client(headers={"Authorization": f"Token {secret}"})
    assert secret not in html(pages.get("/account/"))
    (token,) = ok(script.get("/api/v1/account/tokens/"))["results"]
    pages.post(f"/account/tokens/{token['id']}/revoke/")
    assert script.get("/api/v1/account/").status_code == 401


def test_acts_are_logged_with_who_and_what_and_the_log_cannot_change(office):
    admin = office.api("admin")
    made = ok(admin.post("organisations/", {"name": "<b>새</b> 업체", "kind": "firm"}), 201)
    ok(admin.put(f"organisations/{made['id']}/", {"name": "<b>새</b> 업체", "kind": "agency"}))
    refusal(about(office, "admin", "deactivate"), 409)
    ok(about(office, "colleague", "deactivate"))
    codes = [(act["by"], act["code"]) for act in admin.results("administration-log/")]
    assert codes == [("관리자", code) for code in ("account.deactivated", "organisation.changed", "organisation.added")]
    page = html(office.pages("admin").get("/administration/log/", {"q": "changed"}))
    assert [row[1:] for row in cells_of(page, "log")] == [
        ["관리자", "Organisation changed: <b>새</b> 업체 Kind Consulting firm → Environment agency"]
    ]
    with pytest.raises(Unchangeable):
        AdministrativeAct.objects.all().delete()
