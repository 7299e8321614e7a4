import os
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

from tests.running import lacking, tmdl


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


@pytest.fixture
def idle_demo(demo_data, tmp_path):
    """As `running`, on a copy of the demo whose workers have nothing to do."""
    return demo_data.copied(tmp_path)


@pytest.fixture(scope="session")
def office_backup(demo_data, tmp_path_factory):
    """Of the demo while it runs. It knows `demo_data.tokens`."""
    folder = tmp_path_factory.mktemp("backup")
    with demo_data.copied(folder)() as server:
        assert tmdl("backup", folder / "office.zip", **server.options).returncode == 0
    return folder / "office.zip"
