"""Run the web server and a worker for each queue until stopped."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Collection
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.task import ErrorTask

from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE
from core.calc.text import language_of

_WORKER_GRACE_S = 4


def listen(host: str, port: int | None) -> socket.socket:
    """On the port asked for; else on 8000, or any free one where that is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, 8000 if port is None else port), family=family)
    except OSError:
        if port is not None:
            raise
        return socket.create_server((host, 0), family=family)


def _start_worker(queue: str) -> "subprocess.Popen[bytes]":
    # It stops when its input closes, which also covers our being killed. Its own session keeps Ctrl-C from reaching
    # it twice, which Celery takes as an order to drop its work.
    command = [sys.executable, "-P", "-m", "config.cli", "worker", "--queue", queue, "--supervised"]
    package_root = str(Path(__file__).resolve().parent.parent)
    path = os.pathsep.join(filter(None, [package_root, os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": path, "C_FORCE_ROOT": "1"}
    return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, start_new_session=True)


def _stop_workers(workers: "Collection[subprocess.Popen[bytes]]") -> None:
    deadline = time.monotonic() + _WORKER_GRACE_S
    for worker in workers:
        assert worker.stdin
        worker.stdin.close()
    for worker in workers:
        try:
            worker.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:  # the sweep takes up what it was doing
            worker.kill()
            worker.wait()


def stop_signal() -> threading.Event:
    """Set by Ctrl-C or SIGTERM."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGBREAK", signal.SIGTERM)):
        signal.signal(number, lambda *_: stop.set())
    return stop


def _behind_proxy() -> dict[str, Any]:
    """TLS ends at a proxy in front, so with an https address every request counts as secure."""
    options: dict[str, Any] = {"url_scheme": "https"} if settings.HTTPS else {}
    if proxy := os.environ.get("TMDL_TRUSTED_PROXY"):
        options |= {"trusted_proxy": proxy, "trusted_proxy_headers": "x-forwarded-for"}
    return options


class _Refusal(ErrorTask):
    """waitress itself refuses a body far over the limit. It then says so as the application would."""

    def execute(self) -> None:
        request: Any = self.request
        if request.error.code != 413:
            return super().execute()
        finding = TOO_LARGE.as_json(language_of(request.headers.get("ACCEPT_LANGUAGE")))
        body = json.dumps({"findings": [finding]}).encode()
        self.status, self.content_length, self.close_on_finish = "413 Content Too Large", len(body), True
        self.response_headers = [("Content-Type", "application/json"), ("Connection", "close")]
        return self.write(body)


class _Channel(HTTPChannel):
    error_task_class = _Refusal


def run_server(listener: socket.socket, *, with_worker: bool, on_ready: Callable[[], None]) -> None:
    from config.cleanup import EVERY_S, do_chores
    from config.wsgi import application
    from core.jobs.celery import prepare_embedded_broker
    from core.jobs.kinds import QUEUES
    from core.jobs.repeating import repeating
    from core.jobs.services import resend_waiting

    stop = stop_signal()
    workers = {}
    if with_worker:
        prepare_embedded_broker()
        workers = {queue: _start_worker(queue) for queue in QUEUES}
        resend_waiting()
    # Some room over the limit lets the application answer with its own message.
    server: Any = create_server(
        application, sockets=[listener], threads=8, max_request_body_size=4 * MAX_UPLOAD_BYTES, **_behind_proxy()
    )
    server.channel_class = _Channel
    threading.Thread(target=server.run, daemon=True).start()
    try:
        on_ready()
        with repeating(do_chores, EVERY_S) if with_worker else nullcontext():
            while not stop.wait(1):
                for queue, worker in workers.items():
                    if worker.poll() is not None:
                        print(f"The worker for {queue} stopped; starting another.", file=sys.stderr)
                        workers[queue] = _start_worker(queue)
    finally:
        server.task_dispatcher.shutdown(timeout=3)
        _stop_workers(workers.values())
