"""A file counts as a photograph only once it has been decoded."""

import hashlib
import io
import unicodedata
from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile

from core.calc.findings import BadInput, error
from core.calc.reading import shown
from core.calc.schema import storable
from core.calc.text import Text

MAX_PHOTO_MB = 15
MAX_MEGAPIXELS = 64
MAX_PHOTOS = 20
"""Of one record."""
_THUMBNAIL_PX = (360, 360)
_MEDIA_TYPES = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp"}
ENDINGS = {"image/jpeg": ".jpg", "image/png": ".png", "image/webp": ".webp"}

_TOO_LARGE = Text(
    "{name} is over the limit of {mb} MB or {pixels} megapixels for a photograph. Save it smaller.",
    "사진({name})이 한도인 {mb} MB 또는 {pixels}00만 화소를 넘습니다. 크기를 줄여 저장하세요.",
)
_NO_PHOTO = Text(
    "{name} is not a whole JPEG, PNG or WebP picture. Save it as JPEG; a phone's HEIC files need that too.",
    "파일({name})이 온전한 JPEG·PNG·WebP 사진이 아닙니다. JPEG로 저장하세요. 휴대전화의 HEIC 파일도 변환해야 합니다.",
)


@dataclass(frozen=True)
class CheckedPhoto:
    name: str
    file: UploadedFile
    thumbnail: bytes
    media_type: str
    sha256: str


def check_photo(file: UploadedFile) -> CheckedPhoto:
    from PIL import Image, ImageOps

    name = unicodedata.normalize("NFC", storable(file.name or "photo"))[-255:]
    too_large = error("limit_exceeded", "photos", _TOO_LARGE, name=shown(name), mb=MAX_PHOTO_MB, pixels=MAX_MEGAPIXELS)
    if (file.size or 0) > MAX_PHOTO_MB * 1024 * 1024:
        raise BadInput(too_large)
    content, small = file.read(), io.BytesIO()
    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP")) as image:
            if image.width * image.height > MAX_MEGAPIXELS * 1e6:
                raise BadInput(too_large)
            media_type = _MEDIA_TYPES[image.format or ""]
            image.draft("RGB", _THUMBNAIL_PX)  # a JPEG is then decoded at a fraction of its size
            upright = ImageOps.exif_transpose(image).convert("RGB")
            upright.thumbnail(_THUMBNAIL_PX)
            upright.info.clear()
            upright.save(small, "JPEG", quality=80)
    except Image.DecompressionBombError:
        raise BadInput(too_large) from None
    except (OSError, SyntaxError, ValueError):  # what pillow raises for a damaged file
        raise BadInput(error("bad_photo", "photos", _NO_PHOTO, name=shown(name))) from None
    return CheckedPhoto(name, file, small.getvalue(), media_type, hashlib.sha256(content).hexdigest())
