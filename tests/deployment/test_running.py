import json
import os
import signal
import socket
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest

from tests.deployment.flow import workers_of
from tests.running import eventually, running, tmdl
from tests.support import EXAMPLES


@pytest.mark.services
def test_the_demo_starts_on_postgresql_and_redis(tmp_path, services):
    """test_compose.py takes the main job through on these."""
    with running(tmp_path, **services) as server:
        assert server.finished("reviewer", 1)["state"] == "done"
    with psycopg.connect(services["DATABASE_URL"]) as database:
        assert database.execute("SELECT count(*) FROM consultation_project").fetchone()[0] > len(EXAMPLES)
    assert not list((tmp_path / "data").glob("*.sqlite3"))


def alive(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().rpartition(")")[2].split()[0] != "Z"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """Shared, so that only the first start makes the database."""
    return tmp_path_factory.mktemp("data")


@pytest.mark.slow
@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds the workers through Linux's /proc")
@pytest.mark.parametrize("number", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_stops_web_and_workers(tmp_path, data, number):
    with running(tmp_path, "serve", TMDL_DATA_DIR=data) as server:
        eventually(lambda: server.fetch("/healthz")[1]["worker"])
        pid = server.process.pid
        workers = workers_of(server)
        assert len(workers) == 2
        os.kill(pid, getattr(signal, number))
        assert server.process.wait(30) == (-9 if number == "SIGKILL" else 0)
        eventually(lambda: not any(map(alive, workers)))
    assert "Traceback" not in server.log.read_text()


def test_serve_sets_up_an_administrator_once_and_never_mixes_with_the_demo(tmp_path):
    with running(tmp_path, "serve", "--no-worker") as first:
        assert first.announced["administrator"] == "admin" and len(first.announced["password"]) >= 16
        assert tmdl("token", "consultant", **first.options).returncode == 1
        huge = {"Content-Length": str(300 * 2**20), "Accept-Language": "ko"}
        status, answer = first.fetch("/api/v1/assessments/", {}, huge)
        assert (status, answer["findings"][0]["message"]) == (413, "입력이 한도인 50 MB를 넘습니다.")
    assert os.name == "nt" or stat.S_IMODE((tmp_path / "data").stat().st_mode) == 0o700
    with running(tmp_path, "serve", "--no-worker") as second:
        assert "password" not in second.announced
    refused = tmdl("demo", "--port", "0", "--no-browser", "--json", **first.options)
    assert json.loads(refused.stdout)["findings"][0]["code"] == "not_a_demo"


def test_a_port_that_is_taken_gets_a_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = tmdl("demo", "--port", taken.getsockname()[1], TMDL_DATA_DIR=tmp_path)
    assert (refused.returncode, refused.stderr) == (1, "")
    assert "Choose another with --port" in refused.stdout


def test_a_database_without_tables_gets_a_message_and_two_starts_make_them_once(tmp_path):
    def code(*arguments):
        done = tmdl(*arguments, "--json", TMDL_DATA_DIR=tmp_path)
        assert done.stderr == ""
        return json.loads(done.stdout)["findings"][0]["code"]

    assert code("health") == "no_database"
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(code, ["token", "password"], ["a", "b"])) == ["unknown_account"] * 2
    assert code("token", "c") == "unknown_account"
    assert not (tmp_path / "tmdl.sqlite3-wal").exists(), "the database's file alone is not whole"
