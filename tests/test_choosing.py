"""Which tests a run takes, tried on a small suite of its own."""

import re
import subprocess
import sys

import pytest

from tests.running import clean_environment
from tests.support import ROOT

SUITE = """
import pytest

@pytest.fixture
def demo_data(): pass

@pytest.fixture
def demo(demo_data): pass

def test_ordinary(): pass

def test_by_fixture(demo): pass

@pytest.mark.slow
@pytest.mark.long
def test_by_mark(): pass
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "test_small.py").write_text(SUITE)
    settings = {"PYTHONPATH": ROOT, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": 1, "PYTEST_XDIST_AUTO_NUM_WORKERS": 2}
    environment = clean_environment(**settings, PYTEST_ADDOPTS="")

    def output(*arguments):
        command = [sys.executable, "-m", "pytest", "-v", "-p", "xdist.plugin", "-p", "tests.choosing", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True).stdout

    return output


def test_a_plain_run_uses_every_core_and_says_what_it_left_out(run):
    output = run()
    assert "2 workers [1 item]" in output and "PASSED test_small.py::test_ordinary" in output
    assert output.splitlines()[-1].startswith("2 slow tests were left out")


@pytest.mark.parametrize("arguments", [("--all", "-n", "0"), ("test_small.py",)])
def test_all_or_a_files_name_adds_the_slow_tests_and_a_long_one_starts_first(run, arguments):
    output = run(*arguments)
    assert re.findall(r"::test_(\w+) PASSED", output) == ["by_mark", "ordinary", "by_fixture"]
    assert "left out" not in output
