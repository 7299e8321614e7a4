"""The folder that holds an installation's data."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path

DATABASE_FILE = "tmdl.sqlite3"
BROKER_FILE = "broker.sqlite3"


def data_dir(*, demo: bool = False) -> Path:
    """TMDL_DATA_DIR; by default in the user's data folder, the demo apart from real data."""
    if chosen := os.environ.get("TMDL_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    return user_data_path("tmdl-consult", appauthor=False) / ("demo" if demo else "office")


def secret_key(folder: Path) -> str:
    """Made on first use and kept, so that sign-ins outlast a restart."""
    path = folder / "secret_key"
    if not path.exists():
        # Linked into place whole, since several processes may start at once and must all read the same key.
        with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
            draft.write(secrets.token_urlsafe(48))
        try:
            os.link(draft.name, path)
        except FileExistsError:
            pass
        except OSError:  # a file system without links
            return Path(draft.name).replace(path).read_text()
        Path(draft.name).unlink()
    return path.read_text().strip()
