"""Generated requests find no 500, and no answer that the OpenAPI description does not allow.

It takes a small sample. TEST_FUZZ_EXAMPLES, TEST_FUZZ_ACCOUNTS ("consultant reviewer agency admin") and
TEST_FUZZ_PHASES ("coverage,fuzzing") widen it.
"""

import os
import subprocess
import sys

import pytest

from tests.running import clean_environment

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
EXAMPLES = os.environ.get("TEST_FUZZ_EXAMPLES", "3")
PHASES = os.environ.get("TEST_FUZZ_PHASES", "fuzzing")
# Small ids, so that requests reach the demo's rows and not only 404.
SETTINGS = """
[dictionaries.ids]
values = [1, 2, 3, 4, 5, 6, 7]

[generation.dictionaries]
integer = { dictionary = "ids", probability = 0.7 }
"""


@pytest.mark.parametrize("account", os.environ.get("TEST_FUZZ_ACCOUNTS", "consultant").split())
def test_no_500_and_no_undocumented_answer(tmp_path, idle_demo, account):
    (tmp_path / "schemathesis.toml").write_text(SETTINGS)
    with idle_demo() as server:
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
        assert run.returncode == 0, run.stdout[-12000:] + run.stderr[-2000:] + server.log.read_text()[-6000:]
        assert server.api(account, "budgets/")[0] == 200, "it revoked its own token, and so tested little"
