"""Nothing that was accepted is lost, and nothing is issued or booked twice."""

import os
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
import redis

from tests.deployment.flow import submit, workers_of
from tests.running import eventually, lacking, tmdl
from tests.support import example, land, plan

pytestmark = pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds the workers through Linux's /proc")
QUICK = {"TMDL_JOB_SILENCE_S": 5}
SLOW_PLAN = plan([land("임야", 10, lot=str(number)) for number in range(600)], [land("대", 6000)])


def kill_during(server, job, *also):
    eventually(lambda: server.api("consultant", f"jobs/{job}/")[1]["state"] == "running")
    for pid in (*workers_of(server), *also):
        os.kill(pid, signal.SIGKILL)


def assert_finished_once(server, project, job):
    finished = server.finished("consultant", job)
    assert finished["state"] == "done"
    issued = [row["format"] for row in server.api("consultant", f"projects/{project}/documents/")[1]["results"]]
    assert "pdf" in issued and len(issued) == len(set(issued))
    assert server.api("reviewer", f"projects/{project}/allocate/", {})[0] == 200
    assert tmdl("reconcile", **server.options).returncode == 0
    return finished


def test_a_job_outlasts_its_worker_being_killed_and_then_the_whole_server(idle_demo):
    with idle_demo(**QUICK) as server:
        project, job = submit(server, SLOW_PLAN)
        kill_during(server, job)
        assert assert_finished_once(server, project, job)["attempts"] == 2

        project, job = submit(server, SLOW_PLAN)
        kill_during(server, job, server.process.pid)
    with idle_demo(**QUICK) as server:
        assert assert_finished_once(server, project, job)["attempts"] == 2


@contextmanager
def own_redis(port, folder):
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", folder]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


@pytest.mark.services
def test_a_submission_outlasts_the_broker_being_away_and_a_message_that_comes_twice(tmp_path, idle_demo):
    if not shutil.which("redis-server"):
        lacking("needs redis-server on PATH, to start and stop one of its own")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with idle_demo(CELERY_BROKER_URL=f"redis://127.0.0.1:{port}/0", **QUICK) as server:
        with own_redis(port, tmp_path):
            assert_finished_once(server, *submit(server, example("bridge")))
        project, job = submit(server, example("factory"))
        assert server.api("consultant", f"jobs/{job}/")[1]["state"] == "queued"
        status, health = server.fetch("/healthz?strict")
        assert (status, health["broker"], health["worker"]) == (503, False, True)

        with own_redis(port, tmp_path), redis.Redis(port=port, host="127.0.0.1") as broker:
            (worker, _) = workers_of(server)
            os.kill(worker, signal.SIGSTOP)  # until the sweep has sent the job twice
            try:
                eventually(lambda: broker.llen("tmdl.documents") >= 2)
            finally:
                os.kill(worker, signal.SIGCONT)
            assert assert_finished_once(server, project, job)["attempts"] == 1
