"""What the subcommands of `tmdl` share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from core.calc.findings import BadInput, Finding, error
from core.calc.jsonfile import MAX_UPLOAD_BYTES
from core.calc.schema import storable
from core.calc.text import Text
from core.layout.blocks import Block


class Output(NamedTuple):
    data: Any
    """Printed under --json."""
    blocks: Sequence[Block]
    findings: Sequence[Finding] = ()
    """An error among them makes the exit status 1."""


def file_refusal(path: Path, fault: OSError) -> BadInput:
    message = Text("The file {path} cannot be used: {cause}.", "파일({path})을 사용할 수 없습니다: {cause}.")
    return BadInput(error("bad_file", "", message, path=storable(str(path)), cause=fault.strerror or str(fault)))


def read_file(path: Path) -> bytes:
    """Read a file up to one byte over the size limit, so that the parser can refuse a larger one."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_UPLOAD_BYTES + 1)
    except OSError as fault:
        raise file_refusal(path, fault) from None
