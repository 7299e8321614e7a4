"""Settings and the administrator's commands."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from config import environment
from config.cli import main
from config.commands import startup
from config.demo import PASSWORD
from core.calc.findings import BadInput
from tests.office import refusal
from tests.running import tmdl

READERS = {
    "flag": lambda: environment.flag("X", default=True),
    "count": lambda: environment.count("X", 587, most=65535),
    "seconds": lambda: environment.seconds("X", 45),
    "level": lambda: environment.log_level("X", "INFO"),
    "site": lambda: environment.site("X", "http://127.0.0.1:8000"),
    "broker": lambda: environment.broker("X", "memory://"),
    "database": lambda: environment.database("X", {"PASSWORD": ""})["PASSWORD"],
}


@pytest.mark.parametrize(
    ("kind", "written", "value"),
    [
        *(("flag", written, True) for written in ("", "1", "true", "Yes")),
        ("flag", "off", False),
        ("count", "", 587),
        ("count", " 25 ", 25),
        ("seconds", "2.5", 2.5),
        ("level", "warning", "WARNING"),
        ("site", "", "http://127.0.0.1:8000"),
        ("site", "HTTPS://tmdl.example.org:8443/", "https://tmdl.example.org:8443"),
        ("database", "postgres://tmdl:a%2Fb%23c@127.0.0.1/tmdl", "a/b#c"),
    ],
)
def test_a_setting_is_read_as_people_write_it(monkeypatch, kind, written, value):
    monkeypatch.setenv("X", written)
    assert READERS[kind]() == value


@pytest.mark.parametrize(
    ("kind", "written"),
    [
        ("flag", "starttls"),
        *(("count", written) for written in ("12,000", "0", "99999")),
        *(("seconds", written) for written in ("45s", "nan")),
        ("level", "verbose"),
        *(("site", written) for written in ("tmdl.example.org", "https://example.org/tmdl", "https://example.org:x")),
        *(("broker", written) for written in ("redis", "foo://127.0.0.1")),
        *(("database", written) for written in ("127.0.0.1/tmdl", "postgres://tmdl:secret/b#c@127.0.0.1/tmdl")),
    ],
)
def test_a_setting_that_cannot_be_used_is_refused_by_name(monkeypatch, kind, written):
    monkeypatch.setenv("X", written)
    with pytest.raises(BadInput) as refused:
        READERS[kind]()
    (finding,) = refused.value.findings
    assert (finding.code, finding.path) == ("bad_setting", "X") and "secret" not in finding.message.en


def test_a_command_gives_no_traceback_for_a_bad_setting(tmp_path):
    done = tmdl("health", TMDL_DATA_DIR=tmp_path, TMDL_API_RATE="many")
    assert (done.returncode, done.stderr) == (1, "") and "TMDL_API_RATE" in done.stdout


def test_a_new_password_lifts_the_lock_and_ends_the_old_access(office, client, monkeypatch, capsys):
    monkeypatch.setattr(startup, "start_django", lambda *_, **__: None)  # it is running, on the test's database

    def sign_in(password):
        return client.post("/sign-in/", {"username": "admin", "password": password}).status_code

    api = office.api("admin")
    assert [sign_in("wrong") for _ in range(11)][-1] == 429
    assert main(["password", "admin", "--json"]) == 0
    assert (sign_in(PASSWORD), sign_in(json.loads(capsys.readouterr().out)["password"])) == (200, 302)
    assert api.get("account/").status_code == 401


def test_too_many_files_at_once_are_refused_with_their_limit(office):
    files = [SimpleUploadedFile(f"{number}.csv", b"1") for number in range(101)]
    answer = office.api("consultant").upload(f"projects/{office.draft()}/attachments/", files)
    assert refusal(answer, 400) == ["limit_exceeded"] and "100 files" in answer.content.decode()
