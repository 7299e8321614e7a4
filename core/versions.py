"""An edit names the version that it started from, so that a second tab cannot overwrite it unnoticed."""

import json
from typing import Any

from core.calc.findings import error
from core.calc.jsonfile import digest
from core.calc.text import Text
from core.errors import Conflict


def version_of(content: Any) -> str:
    """Return a short digest that changes whenever the content does."""
    return digest(json.dumps(content, sort_keys=True))[:16]


def expect_version(version: str | None, content: Any) -> None:
    if version is not None and version != version_of(content):
        message = Text(
            "This was changed in another tab or by a colleague after you opened it, so nothing was saved. "
            "Your entries are still here: save again to overwrite the other change, or reload to see it.",
            "이 화면을 연 뒤 다른 탭이나 동료가 내용을 바꾸어 저장하지 않았습니다. 입력한 내용은 그대로 있습니다. "
            "다시 저장하면 덮어쓰고, 화면을 다시 열면 바뀐 내용을 볼 수 있습니다.",
        )
        raise Conflict(error("edit_conflict", "", message))
