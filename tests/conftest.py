import gc

import pytest

from config.cli import collect_garbage_seldom
from tests.office import Office


def pytest_configure():
    collect_garbage_seldom()


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture
def office(db):
    """The demo's office without its cases, and outsiders of every role."""
    return Office()


@pytest.fixture
def live_office(transactional_db):
    """The same with real commits, for threads and for what runs on commit."""
    return Office()


pytest_plugins = ["tests.browsing", "tests.choosing", "tests.demo_data"]
