"""Installed outside the checkout, as users would."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.running import running, tmdl
from tests.support import ROOT, assert_holds, case, pdf_text

pytestmark = [
    pytest.mark.packaging,
    pytest.mark.slow,
    pytest.mark.skipif(not os.environ.get("CI"), reason="installs every dependency again; set CI=true to run it"),
]


def call(*command, cwd=ROOT):
    return subprocess.run(list(map(str, command)), cwd=cwd, check=True, capture_output=True, text=True).stdout


def as_a_wheel(folder):
    call(sys.executable, "-m", "uv", "build", "--wheel", "--out-dir", folder)
    return next(folder.glob("*.whl"))


def as_a_git_url(folder):
    """Of the files as they are now, committed or not."""
    for name in call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.org")
    for step in (["init"], ["add", "."], [*author, "commit", "--no-verify", "-m", "test"]):
        call("git", *step, cwd=folder)
    return f"tmdl-consult @ git+{folder.as_uri()}"


def install(environment, package, *options):
    """The files that it brought, with their digests."""
    uv = (sys.executable, "-m", "uv")
    call(*uv, "venv", "--python", sys.executable, environment)
    call(*uv, "pip", "install", "--python", environment, "-c", ROOT / "requirements.txt", *options, package)
    (record,) = environment.glob("**/site-packages/tmdl_consult-*.dist-info/RECORD")
    own = ("..", record.parent.name)  # the script and the metadata name the place and the source of an install
    return sorted(line for line in record.read_text().splitlines() if not line.startswith(own))


def test_a_wheel_and_a_git_url_install_the_same_and_it_runs_with_templates_static_files_and_translations(tmp_path):
    environment = tmp_path / "environment"
    files = install(environment, as_a_git_url(tmp_path / "source"))
    assert install(tmp_path / "other", as_a_wheel(tmp_path / "wheel"), "--no-deps") == files != []
    outside = {"command": [str(environment / Path(sys.executable).parent.name / "tmdl")], "cwd": tmp_path}

    calculated = tmdl("calc", ROOT / "examples/factory.json", "--json", **outside)
    assert_holds(json.loads(calculated.stdout), case("factory")["expected"])
    with running(tmp_path, **outside) as server:
        assert "시연 계정".encode() in server.fetch("/sign-in/", headers={"Accept-Language": "ko"})[1]
        files = ("css/app.css", "js/grid.js", "fonts/NotoSansKR-Regular.otf", "django_htmx/htmx-2.min.js")
        assert {server.fetch(f"/static/{name}")[0] for name in files} == {200}
        assert server.finished("reviewer", 1)["state"] == "done"  # the first report, in every format
        assert "골프장조성사업" in pdf_text(server.api("reviewer", "projects/1/report.pdf")[1])
