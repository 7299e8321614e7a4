import gc

import pytest

from config.cli import collect_garbage_seldom
from tests.office import Office


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    collect_garbage_seldom()
    gc.freeze()
    for item in items:
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
        if "browser" in item.fixturenames:
            item.add_marker("browser")
    yield
    # After pytest-django's own order. A long test that starts last would leave the other processes idle.
    items.sort(key=lambda item: not item.get_closest_marker("long"))


@pytest.fixture
def office(db):
    """The demo's office without its cases, and outsiders of every role."""
    return Office()


@pytest.fixture
def live_office(transactional_db):
    """The same with real commits, for threads and for what runs on commit."""
    return Office()


pytest_plugins = ["tests.browsing", "tests.demo_data"]
