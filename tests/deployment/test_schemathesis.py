"""Generated requests find no 500, and no answer that the OpenAPI description does not allow.

It takes a small sample. TEST_FUZZ_EXAMPLES, TEST_FUZZ_ACCOUNTS ("consultant reviewer agency admin") and
TEST_FUZZ_PHASES ("coverage,fuzzing") widen it. With TEST_FUZZ_POSTGRESQL=1 it runs on PostgreSQL and Redis.
"""

import json
import os
import subprocess
import sys

import pytest

from tests.running import clean_environment, tmdl

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
EXAMPLES = os.environ.get("TEST_FUZZ_EXAMPLES", "3")
PHASES = os.environ.get("TEST_FUZZ_PHASES", "fuzzing")
# Mostly values that the demo has, so that requests reach its rows and not only 404.
NAMES = {
    "basin": ["낙본K", "낙본L"],
    "key": ["wet_pond", "soakaway"],
    "file_format": ["xlsx", "docx"],
    "table": ["land", "reaches"],
    "name": ["lower_nakdong"],
    "number": [1],
    "project_id": list(range(1, 10)),
    "rulebook": ["2022", "own"],
    "address": ["sections.sewage.constants.grey_water_return"],
}
STUDIES = {"inventories": 1, "rain": 3, "flow": 4, "coefficients": 5, "storms": 9}  # the consultant's


def mostly(name):
    return f'{{ dictionary = "{name}", probability = 0.8 }}'


def settings(server, account):
    """Adds a river, and a spare one to delete: or the rows would be gone before other operations meet them."""
    model = server.api("consultant", "river-examples/lower_nakdong/")[1]
    river, spare = (server.api("consultant", "rivers/", model)[1]["id"] for _ in range(2))
    if account == "admin":
        assert server.api(account, "rulebooks/2022/copy/", {"name": "own", "title": "초안"})[0] == 201
    studies = {**STUDIES, "rivers": river} if account == "consultant" else {}
    values = {"ids": list(range(1, 10)), **NAMES, **{kind: [study] for kind, study in studies.items()}}
    lines = [f"dictionaries.{name}.values = {json.dumps(known)}" for name, known in values.items()]
    lines += [f"generation.dictionaries.integer = {mostly('ids')}"]
    lines += [f'parameters."path.{name}" = {mostly(name)}' for name in NAMES]
    for kind in studies:
        lines += ["[[operations]]", f'include-path-regex = "^/api/v1/{kind}/."']
        lines += [f'parameters."path.study_id" = {mostly(kind)}']
    lines += ["[[operations]]", 'include-name = "DELETE /api/v1/studies/{study_id}/"']
    return "\n".join([*lines, f'parameters."path.study_id" = {spare}'])


@pytest.mark.long
@pytest.mark.parametrize("account", os.environ.get("TEST_FUZZ_ACCOUNTS", "consultant").split())
def test_no_500_and_no_undocumented_answer(tmp_path, request, idle_demo, account):
    services = {}
    if os.environ.get("TEST_FUZZ_POSTGRESQL"):
        services, backup = map(request.getfixturevalue, ("services", "office_backup"))
        assert tmdl("restore", backup, TMDL_DATA_DIR=tmp_path / "data", **services).returncode == 0
    with idle_demo(**services) as server:
        (tmp_path / "schemathesis.toml").write_text(settings(server, account))
        options = {
            "--header": f"Authorization: Token {server.token(account)}",
            "--exclude-path": "/api/v1/account/tokens/{token_id}/",  # it would revoke its own token
            "--checks": CHECKS,
            "--phases": PHASES,
            "--max-examples": EXAMPLES,
            "--seed": "1",
            "--generation-database": "none",
            "--suppress-health-check": "all",
        }
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.address}/api/schema/", "--no-shrink"]
        command += [word for option in options.items() for word in option]
        run = subprocess.run(
            command, cwd=tmp_path, env=clean_environment(no_proxy="*"), capture_output=True, text=True, check=False
        )
        print(run.stdout, run.stderr, server.log.read_text()[-6000:])
        assert run.returncode == 0
        assert server.api(account, "budgets/")[0] == 200, "it revoked its own token, and so tested little"
