"""The files that rows name, and whether the storage still holds them as they were."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import models

from core.calc.findings import Finding, error
from core.calc.text import Text

_FAULTS = {
    "file_missing": Text(
        "The file {name} of {table} {row} is not in {folder}.",
        "{table} {row}번의 파일 {name}이(가) {folder}에 없습니다.",
    ),
    "file_altered": Text(
        "The file {name} of {table} {row} no longer gives its digest.",
        "{table} {row}번의 파일 {name}이(가) 확인값(SHA-256)과 맞지 않습니다.",
    ),
}


class NamedFile(NamedTuple):
    model: Any
    row: int
    field: str
    name: str
    sha256: str
    """Empty where none is kept."""

    def is_still_named(self) -> bool:
        return bool(self.model._base_manager.filter(pk=self.row, **{self.field: self.name}).exists())

    def fault(self, code: str) -> Finding:
        about = {"name": self.name, "table": self.model._meta.label_lower, "row": self.row}
        return error(code, f"files/{self.name}", _FAULTS[code], **about, folder=settings.MEDIA_ROOT)


def named_files(tables: Iterable[Any]) -> Iterator[NamedFile]:
    for model in tables:
        fields = {field.name: field for field in model._meta.concrete_fields}
        for field in (name for name, field in fields.items() if isinstance(field, models.FileField)):
            digest = "sha256" if field == "file" and "sha256" in fields else models.Value("")
            rows = model._base_manager.exclude(**{field: ""}).order_by("pk").values_list("pk", field, digest)
            yield from (NamedFile(model, row, field, name, sha256) for row, name, sha256 in rows)


def check_files(files: Iterable[NamedFile]) -> Iterator[Finding]:
    for file in files:
        try:
            with default_storage.open(file.name) as stored:
                if file.sha256 and hashlib.file_digest(stored, "sha256").hexdigest() != file.sha256:
                    yield file.fault("file_altered")
        except FileNotFoundError:
            if file.is_still_named():
                yield file.fault("file_missing")
