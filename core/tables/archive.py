"""Zip files, opened without trusting what they say about themselves."""

import copy
import io
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Collection, Iterator

from core.calc.findings import BadInput, error
from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE
from core.calc.schema import storable
from core.calc.text import Text

MAX_UNPACKED_BYTES = 500 * 1024 * 1024
MAX_ENTRIES = 10_000
_CHUNK_BYTES = 1 << 20
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_FAULTS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, OverflowError, RuntimeError)

DAMAGED = error(
    "bad_file",
    "",
    Text(
        "The file is damaged, or is not the size that it states. Save it again from its program.",
        "파일이 손상되었거나 기록된 크기와 실제 크기가 다릅니다. 원래 프로그램에서 다시 저장하세요.",
    ),
)
LOCKED = error(
    "locked_file",
    "",
    Text(
        "The file is locked by a password or by document security. Save a copy without it.",
        "암호나 문서 보안(DRM)이 걸린 파일입니다. 해제한 사본을 저장해 올리세요.",
    ),
)
_TOO_LARGE_UNPACKED = error(
    "limit_exceeded",
    "",
    Text(
        "Unpacked, the file is over the limit of 500 MB or {entries:,} files.",
        "압축을 풀면 한도(500 MB, 파일 {entries:,}개)를 넘습니다.",
    ),
    entries=MAX_ENTRIES,
)
_OTHER_METHOD = error(
    "bad_file",
    "",
    Text(
        "The zip file uses an unusual compression. Pack it again as an ordinary zip file.",
        "지원하지 않는 압축 방식입니다. 일반 ZIP으로 다시 압축하세요.",
    ),
)


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _name(entry: zipfile.ZipInfo) -> str:
    """Korean Windows writes names in cp949 and macOS in UTF-8, and neither says so."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        for encoding in ("utf-8", "cp949"):
            try:
                name = entry.orig_filename.encode("cp437").decode(encoding)
                break
            except UnicodeError:
                continue
    return storable(unicodedata.normalize("NFC", name)).replace("\\", "/")


class SafeZip:
    """Reads in memory and never writes a file, so a name such as `../x` is only a name. Raises BadInput."""

    def __init__(self, data: bytes) -> None:
        if len(data) > MAX_UPLOAD_BYTES:
            raise BadInput(TOO_LARGE)
        if data.count(b"PK\x01\x02") > MAX_ENTRIES:  # listing very many entries is slow in itself
            raise BadInput(_TOO_LARGE_UNPACKED)
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _FAULTS:
            raise BadInput(DAMAGED) from None
        entries = [entry for entry in self._zip.infolist() if not entry.filename.endswith("/")]
        if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
            raise BadInput(_TOO_LARGE_UNPACKED)
        if any(entry.flag_bits & _ENCRYPTED for entry in entries):
            raise BadInput(LOCKED)
        # zipfile bounds what it unpacks at a time for these two methods only.
        if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
            raise BadInput(_OTHER_METHOD)
        self._entries = {_name(entry): entry for entry in entries}
        if len(self._entries) < len(entries):
            raise BadInput(DAMAGED)
        self.sizes = {name: entry.file_size for name, entry in self._entries.items()}
        """Unpacked bytes, by name."""

    def chunks(self, name: str) -> Iterator[bytes]:
        entry = copy.copy(self._entries[name])
        left = entry.file_size
        entry.file_size += 1  # so that an entry which holds more than it states shows itself
        try:
            with self._zip.open(entry) as file:
                while chunk := file.read(_CHUNK_BYTES):
                    if (left := left - len(chunk)) < 0:
                        raise BadInput(DAMAGED)
                    yield chunk
        except _FAULTS:
            raise BadInput(DAMAGED) from None

    def read(self, name: str) -> bytes:
        buffer = io.BytesIO()
        buffer.writelines(self.chunks(name))
        return buffer.getvalue()

    def verify(self, but: Collection[str] = ()) -> None:
        """Call before handing the file to a library that unpacks it by itself. `but` were read to their end."""
        for name in self._entries.keys() - but:
            for _ in self.chunks(name):
                pass
