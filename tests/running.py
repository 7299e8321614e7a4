"""The product as its users start it: `tmdl demo` in a process of its own."""

import json
import os
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from tests.support import ROOT

TMDL = [sys.executable, "-m", "config.cli"]
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def lacking(reason):
    """Skips, except in CI, where nothing may be left out."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def clean_environment(**settings):
    left_out = ("DJANGO_", "TMDL_", "DATABASE_URL", "CELERY_", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "LC_", "LANG")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(left_out)}
    return {**kept, "LANG": "C.UTF-8", **{name: str(value) for name, value in settings.items()}}


def tmdl(*arguments, command=TMDL, cwd=ROOT, **settings):
    return subprocess.run(
        [*command, *map(str, arguments)],
        cwd=cwd,
        env=clean_environment(**settings),
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        check=False,
    )


def eventually(condition, timeout_s=90):
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


@dataclass
class Server:
    process: subprocess.Popen
    announced: dict
    log: Path
    options: dict
    tokens: dict = field(default_factory=dict)

    @property
    def address(self):
        return self.announced["address"]

    def fetch(self, path, data=None, headers=None, method=None):
        """(status, content), the content parsed where it is JSON."""
        content = None if data is None else json.dumps(data).encode()
        headers = {"Content-Type": "application/json", **(headers or {})}
        try:
            response = _DIRECT.open(urllib.request.Request(self.address + path, content, headers, method=method))
        except urllib.error.HTTPError as answer:
            response = answer
        with response:
            is_json = response.headers.get_content_type() == "application/json"
            return response.status, json.load(response) if is_json else response.read()

    def token(self, user):
        if user not in self.tokens:
            self.tokens[user] = tmdl("token", user, **self.options).stdout.strip()
        return self.tokens[user]

    def api(self, user, path, data=None, method=None):
        return self.fetch(f"/api/v1/{path}", data, {"Authorization": f"Token {self.token(user)}"}, method)

    def finished(self, user, job):
        def state():
            found = self.api(user, f"jobs/{job}/")[1]
            return found if found["state"] in ("done", "failed") else None

        return eventually(state)


@contextmanager
def running(folder, *arguments, command=TMDL, cwd=ROOT, tokens=(), **settings):
    """`tmdl demo`, unless `arguments` name another command. `tokens` are those that its database already knows."""
    settings = {"TMDL_DATA_DIR": folder / "data", **settings}
    folder.mkdir(exist_ok=True)
    words = [*command, *(arguments or ("demo", "--no-browser")), "--port", "0", "--json"]
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(
            words, cwd=cwd, env=clean_environment(**settings), stdout=subprocess.PIPE, stderr=log
        )
    with process:
        try:
            line = process.stdout.readline()
            assert line.startswith(b'{"address"'), line.decode() + (folder / "log").read_text()
            options = {"command": command, "cwd": cwd, **settings}
            yield Server(process, json.loads(line), folder / "log", options, dict(tokens))
        finally:
            process.terminate()
