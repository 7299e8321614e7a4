"""An uploaded picture, made fit for a document. It is written anew, so nothing but its pixels reaches a report."""

import hashlib
import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Literal, NamedTuple

from core.calc.findings import BadInput, error
from core.calc.text import Text

if TYPE_CHECKING:
    from PIL.Image import Image as Opened

MOST_PAGES = 50
MOST_PIXELS = 64_000_000
LONGEST_SIDE_PX = 2400
"""Over 300 dpi across a page."""
_LARGEST_PNG_BYTES = 1_500_000
_READABLE = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
_UNREADABLE = Text(
    "The file is damaged, or is no picture. Use PNG, JPEG, GIF, BMP, TIFF or WebP.",
    "그림 파일이 아니거나 손상되었습니다. PNG, JPEG, GIF, BMP, TIFF, WebP 파일을 올리세요.",
)
_TOO_LARGE = Text(
    "The picture has over 64 million pixels. Make it smaller.",
    "그림이 6,400만 화소를 넘습니다. 크기를 줄여서 올리세요.",
)


class Prepared(NamedTuple):
    content: bytes
    format: Literal["png", "jpeg"]
    width_px: int
    height_px: int

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@contextmanager
def _opened(file: IO[bytes]) -> Iterator["Opened"]:
    """Pillow reads lazily, so the faults of a file can come at any later step."""
    from PIL import Image

    try:
        yield Image.open(file, formats=_READABLE)
    except Image.DecompressionBombError:
        raise BadInput(error("limit_exceeded", "file", _TOO_LARGE)) from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, KeyError, struct.error):
        raise BadInput(error("bad_picture", "file", _UNREADABLE)) from None


def _page(opened: "Opened") -> Prepared:
    from PIL import Image, ImageOps

    if opened.width * opened.height > MOST_PIXELS:
        raise Image.DecompressionBombError
    # Pillow would clip a 16-bit scan to white.
    deep = opened.mode.startswith("I;16")
    upright = ImageOps.exif_transpose(opened)
    picture = (upright.convert("I").point(lambda level: level / 257) if deep else upright).convert("RGBA")
    picture.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
    flat = Image.new("RGB", picture.size, "white")
    flat.paste(picture, mask=picture)
    if opened.format not in ("JPEG", "MPO"):
        flat.save(lossless := io.BytesIO(), "PNG")
        if lossless.tell() <= _LARGEST_PNG_BYTES:
            return Prepared(lossless.getvalue(), "png", *flat.size)
    flat.save(written := io.BytesIO(), "JPEG", quality=88)
    return Prepared(written.getvalue(), "jpeg", *flat.size)


def prepare(file: IO[bytes]) -> Prepared:
    """Of a scan with several pages, it takes the first."""
    with _opened(file) as opened:
        return _page(opened)


def prepare_pages(file: IO[bytes]) -> list[Prepared]:
    """Return every page of a TIFF scan, or the one picture of any other file."""
    with _opened(file) as opened:
        count = getattr(opened, "n_frames", 1) if opened.format == "TIFF" else 1
        if count > MOST_PAGES:
            message = Text("The scan has over {n} pages. Divide it.", "스캔 파일이 {n}쪽을 넘습니다. 나누어 올리세요.")
            raise BadInput(error("limit_exceeded", "file", message, n=MOST_PAGES))
        pages = []
        for index in range(count):
            opened.seek(index)
            pages.append(_page(opened))
        return pages
