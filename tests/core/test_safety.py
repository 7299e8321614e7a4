import logging
import subprocess
import sys
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.cache import cache
from django.utils import timezone

from config.demo import PASSWORD
from core.models import ApiToken
from core.web.logs import ContextFilter
from tests.office import ok, refusal
from tests.running import clean_environment
from tests.support import ROOT


@pytest.mark.parametrize(
    ("site", "checks", "clean"),
    [
        ("https://tmdl.example.org", [], True),
        # The other checks take seconds, and do not read the site's address.
        ("http://127.0.0.1:8000", ["--tag", "security"], True),
        ("http://tmdl.example.org", ["--tag", "security"], False),
    ],
)
def test_djangos_deployment_check_is_clean_unless_plain_http_leaves_the_computer(tmp_path, site, checks, clean):
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING", *checks]
    environment = clean_environment(TMDL_DATA_DIR=tmp_path, TMDL_SITE_URL=site)
    checked = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
    assert (checked.returncode == 0) == clean, checked.stderr
    assert ("(security.W" in checked.stderr) != clean


def test_pages_run_only_our_own_scripts(db, client):
    policy = client.get("/sign-in/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "unsafe" not in policy


def test_ten_wrong_passwords_lock_that_account_alone_for_a_while(office, client):
    def sign_in(name, password):
        return client.post("/sign-in/", {"username": name, "password": password}).status_code

    assert [sign_in("reviewer", "wrong") for _ in range(10)] == [200] * 9 + [429]
    assert (sign_in("reviewer", PASSWORD), sign_in("agency", PASSWORD)) == (429, 302)
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in("reviewer", PASSWORD) == 302


def test_a_runaway_script_is_slowed_and_others_are_not(office, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE = 2
    cache.clear()
    monkeypatch.setattr("core.api.throttling._minute", lambda: 1)
    *_, third = (office.api("consultant").get("budgets/") for _ in range(3))
    assert refusal(third, 429) == ["throttled"] and 0 < int(third["Retry-After"]) <= 60
    assert ok(office.api("reviewer").get("budgets/"))["count"] == 8


def test_a_token_is_not_stored(office):
    secret = office.api("consultant").client.defaults["HTTP_AUTHORIZATION"].removeprefix("Token ")
    assert secret not in str(ApiToken.objects.values().get())


def test_a_fault_is_logged_under_the_id_that_the_user_is_given(office, monkeypatch, caplog):
    monkeypatch.setattr("consultation.ledger.services.listing.standings", lambda *_: 1 / 0)
    caplog.handler.addFilter(ContextFilter())
    api = office.api("consultant")
    api.client.raise_request_exception = False
    with caplog.at_level(logging.INFO, "tmdl"):
        answer = api.client.get("/api/v1/budgets/", headers={"X-Request-ID": "bad\nid"})
    assert answer["X-Request-ID"] in ok(answer, 500)["findings"][0]["message"]
    assert [(record.levelname, record.context) for record in caplog.records] == [
        (level, answer["X-Request-ID"]) for level in ("ERROR", "INFO")
    ]
