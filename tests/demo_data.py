"""The demo's data folder once its jobs are done. That takes half a minute, so it is made once, and tests copy it."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest

from tests.running import eventually, running


@dataclass
class DemoData:
    folder: Path
    tokens: dict

    def copied(self, folder):
        """As `running`, on a copy in `folder`."""
        shutil.copytree(self.folder, folder / "data")
        return partial(running, folder, tokens=self.tokens)


def _make(folder):
    """Gives tokens that it knows."""

    def states():
        with closing(sqlite3.connect(folder / "data/tmdl.sqlite3", timeout=30)) as database:
            return {state for (state,) in database.execute("SELECT state FROM core_job")}

    shutil.rmtree(folder, ignore_errors=True)  # what a failed try left
    with running(folder) as server:
        tokens = {user: server.token(user) for user in ("consultant", "reviewer")}
        eventually(lambda: not states() & {"queued", "running"}, 300)
    assert states() == {"done"} and "Traceback" not in server.log.read_text()
    return tokens


@pytest.fixture(scope="session")
def demo_data(tmp_path_factory, worker_id):
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent
    folder, tokens = shared / "demo-data", shared / "demo-tokens.json"
    with closing(sqlite3.connect(shared / "demo.lock", timeout=600)) as turn:  # xdist's processes take turns
        turn.execute("BEGIN EXCLUSIVE")
        if not tokens.exists():
            tokens.write_text(json.dumps(_make(folder)))
    return DemoData(folder / "data", json.loads(tokens.read_text()))
