import os
import shutil
import sqlite3
import uuid
from contextlib import closing
from functools import partial
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

from tests.running import eventually, lacking, running, tmdl


@pytest.fixture
def services():
    """Settings for an empty PostgreSQL database and Redis queues of the test's own."""
    database, broker = (os.environ.get(f"TEST_SERVICES_{name}_URL") for name in ("DATABASE", "BROKER"))
    if not (database and broker):
        lacking("needs PostgreSQL in TEST_SERVICES_DATABASE_URL and Redis in TEST_SERVICES_BROKER_URL")
    name = f"tmdl_{uuid.uuid4().hex[:12]}"
    with psycopg.connect(database, autocommit=True) as admin, redis.Redis.from_url(broker) as keys:
        admin.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        own = urlsplit(database)._replace(path=f"/{name}").geturl()
        yield {"DATABASE_URL": own, "CELERY_BROKER_URL": broker, "TMDL_QUEUE": name}
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
        for key in keys.scan_iter(f"*{name}*"):
            keys.delete(key)


@pytest.fixture(scope="session")
def office_backup(demo, tmp_path_factory):
    """Of the running demo, once its documents are written. It knows `demo.tokens` of consultant and reviewer."""

    def idle():
        with closing(sqlite3.connect(demo.options["TMDL_DATA_DIR"] / "tmdl.sqlite3", timeout=30)) as database:
            return not database.execute("SELECT 1 FROM core_job WHERE state IN ('queued', 'running')").fetchone()

    for user in ("consultant", "reviewer"):
        demo.token(user)
    eventually(idle, 240)
    path = tmp_path_factory.mktemp("backup") / "office.zip"
    assert tmdl("backup", path, **demo.options).returncode == 0
    return path


@pytest.fixture(scope="session")
def _restored(office_backup, tmp_path_factory):
    folder = tmp_path_factory.mktemp("restored")
    assert tmdl("restore", office_backup, TMDL_DATA_DIR=folder).returncode == 0
    return folder


@pytest.fixture
def idle_demo(_restored, demo, tmp_path):
    """As `running`, on a copy of the demo whose workers have nothing to do."""
    shutil.copytree(_restored, tmp_path / "data")
    return partial(running, tmp_path, tokens={user: demo.token(user) for user in ("consultant", "reviewer")})
