"""An office with 20,000 projects on PostgreSQL, which TEST_SERVICES_DATABASE_URL names. It makes its own database."""

import json
import os
import random
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from urllib.parse import urlsplit

import psycopg

from benchmarks._measuring import Measure, median_s
from benchmarks._server import Client, Server, demo
from core.resources import ROOT

PROJECTS, CLIENTS, SECONDS = 20_000, 30, 60
PAGES = (  # every project has 근린 in its name
    *("/projects/", "/projects/?q=근린&status=allocated", "/projects/?page=400"),
    *("/ledger/", "/ledger/?q=근린", "/ledger/?page=1600", "/budgets/"),
)
LISTS = ("projects/", "ledger/", "budgets/")


@contextmanager
def _own_database(url: str) -> Iterator[str]:
    name = f"tmdl_bench_{uuid.uuid4().hex[:8]}"
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _user(server: Server, tokens: Mapping[str, Mapping[str, str]], seed: int) -> tuple[int, int, int]:
    """Reads lists, and takes one case at a time from draft to allocation. Gives requests, errors and allocations."""
    chance, end = random.Random(seed), time.monotonic() + SECONDS
    firm, reviewer = (Client(server.address, tokens[account]) for account in ("consultant", "reviewer"))
    plan = json.loads((ROOT / "examples/factory.json").read_bytes())
    statuses, allocated, waiting = [], 0, None
    while time.monotonic() < end:
        statuses.append(chance.choice([firm, reviewer]).send(f"/api/v1/{chance.choice(LISTS[::2])}")[0])
        statuses.append(reviewer.send("/api/v1/ledger/")[0])
        if waiting is None:
            status, made = firm.send("/api/v1/projects/", json.dumps({"municipality": "양산시", "plan": plan}).encode())
            waiting = f"/api/v1/projects/{json.loads(made).get('id')}/"
            statuses += [status, firm.send(f"{waiting}submit/", b"{}")[0]]
        elif json.loads(firm.ok(waiting))["allocation"]:
            statuses.append(reviewer.send(f"{waiting}allocate/", b"{}")[0])
            allocated, waiting = allocated + 1, None
    return len(statuses), sum(status >= 300 for status in statuses), allocated


def measure() -> Iterator[Measure]:
    if not (url := os.environ.get("TEST_SERVICES_DATABASE_URL")):
        print("office: left out, since it needs PostgreSQL in TEST_SERVICES_DATABASE_URL")
        return
    with _own_database(url) as database, demo(DATABASE_URL=database) as server:
        environment = {**server.environment, "DJANGO_SETTINGS_MODULE": "config.settings"}
        filling = [sys.executable, "-m", "benchmarks._caseload", str(PROJECTS)]
        session = subprocess.check_output(filling, env=environment, text=True).strip()
        tokens = {account: server.token_header(account) for account in ("consultant", "consultant2", "reviewer")}
        browser = Client(server.address, {"Cookie": f"sessionid={session}"})
        asked = [(f"page {path}", browser, path) for path in PAGES]
        asked += [(f"GET {path}", Client(server.address, tokens["reviewer"]), f"/api/v1/{path}") for path in LISTS]
        asked.append(("GET projects/, the firm's", Client(server.address, tokens["consultant2"]), "/api/v1/projects/"))
        for name, client, path in asked:
            yield Measure(f"{PROJECTS:,} projects: {name}", 1000 * median_s(partial(client.ok, path), 11), "ms", 200)
        with ThreadPoolExecutor(CLIENTS) as pool:
            requests, errors, allocated = map(
                sum, zip(*pool.map(partial(_user, server, tokens), range(CLIENTS)), strict=True)
            )
        yield Measure(
            f"{CLIENTS} clients for {SECONDS} s: errors in {requests:,} requests, {allocated} allocations",
            errors,
            "",
            0,
        )
        yield Measure(
            "  disagreements that tmdl reconcile then finds", len(server.command("reconcile")["findings"]), "", 0
        )
