"""Whether a file was issued here. Anyone may ask, so the answer holds nothing that the asker does not have already."""

import hashlib
import ipaddress
import re
import unicodedata
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlsplit

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.urls import reverse
from pydantic import AfterValidator

from consultation.projects.models import Revision
from consultation.reports.models import FinalDocument, FinalReport, IssuedDocument
from core.calc.schema import Ask, Line, Schema, refuse
from core.calc.text import Text

_LOCAL_NAMES = (".localhost", ".local", ".localdomain", ".lan", ".internal", ".home.arpa")


def _hexadecimal(typed: str) -> str:
    """As copied from a document, it may come with its label and with breaks."""
    digits = re.sub(r"[\s\u200b]|^sha-?256:?", "", unicodedata.normalize("NFKC", typed).lower())
    if not re.fullmatch("[0-9a-f]{64}", digits):
        message = Text("write all 64 characters, 0 to 9 and a to f.", "0~9와 a~f로 된 64자를 모두 입력하세요.")
        raise refuse("bad_digest", message)
    return digits


class DigestQuery(Schema):
    digest: Annotated[Line, AfterValidator(_hexadecimal), Ask(Text("Digest (SHA-256)", "검증값(SHA-256)"))]


@dataclass(frozen=True)
class FileCheck:
    sha256: str
    document: IssuedDocument | FinalDocument | None

    @property
    def frozen(self) -> Revision | FinalReport | None:
        """What the document was made from."""
        if isinstance(self.document, FinalDocument):
            return self.document.final
        return self.document.event.revision if self.document else None

    @property
    def final(self) -> bool:
        return isinstance(self.document, FinalDocument)


def _is_local(host: str) -> bool:
    try:
        return not ipaddress.ip_address(host).is_global
    except ValueError:
        name = host.rstrip(".")
        return "." not in name or name.endswith(_LOCAL_NAMES)


def verification_url() -> str:
    """Return the address that documents print. A local one would be of no use to their readers, so there is none."""
    return "" if _is_local(urlsplit(settings.SITE_URL).hostname or "") else f"{settings.SITE_URL}{reverse('verify')}"


def is_final(digest: str) -> bool:
    return FinalReport.objects.filter(digest=digest).exists()


def is_known(digest: str) -> bool:
    return Revision.objects.filter(digest=digest).exists() or is_final(digest)


def check_file(file: UploadedFile) -> FileCheck:
    hashed = hashlib.sha256()
    for chunk in file.chunks():
        hashed.update(chunk)
    sha256 = hashed.hexdigest()
    for model, frozen in ((IssuedDocument, "event__revision"), (FinalDocument, "final")):
        documents = model.objects.filter(sha256=sha256).select_related(frozen)
        if document := documents.defer(*(f"{frozen}__{name}" for name in Revision.BULK)).first():
            return FileCheck(sha256, document)
    return FileCheck(sha256, None)
