"""Reading and deleting the files that models keep in the storage."""

import hashlib
from typing import Any

from django.db import transaction

from core.calc.findings import error
from core.calc.text import Text
from core.errors import Conflict

_CHANGED = Text(
    "The stored file is no longer the one that was put there. Ask the administrator to restore it.",
    "저장된 파일이 처음 저장한 것과 다릅니다. 관리자에게 복원을 요청하세요.",
)


def read_stored(file: Any, sha256: str = "", code: str = "file_changed") -> bytes:
    """Return a FileField's content. Raise Conflict if it does not have this digest."""
    with file.open("rb") as opened:
        content: bytes = opened.read()
    if sha256 and hashlib.sha256(content).hexdigest() != sha256:
        raise Conflict(error(code, "", _CHANGED))
    return content


def delete_with_file(row: Any, file: Any) -> None:
    """Delete a row now, and its file once the transaction is committed."""
    storage, name = file.storage, file.name
    row.delete()
    if name:
        transaction.on_commit(lambda: storage.delete(name))
