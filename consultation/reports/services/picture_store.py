"""A project's pictures. Sections, maps and frozen reports name them by their SHA-256."""

import hashlib
from collections.abc import Collection
from typing import Literal, cast

from django.core.files.base import ContentFile
from django.http import Http404, HttpResponse

from consultation.projects.models import Project
from consultation.reports.models import ReportPicture
from consultation.reports.services.pictures import Prepared
from core.calc.findings import error
from core.calc.text import Text, Words
from core.errors import Conflict
from core.layout.blocks import Picture
from core.web.requests import download


def pictures_of(project_id: int) -> dict[str, ReportPicture]:
    return {picture.sha256: picture for picture in ReportPicture.objects.filter(project=project_id)}


def store_picture(project: Project, picture: Prepared) -> ReportPicture:
    """Call it with the project locked, and after every check: a rollback would leave the file behind."""
    stored = ReportPicture.objects.filter(project=project, sha256=picture.sha256).first()
    return stored or ReportPicture.objects.create(
        project=project,
        file=ContentFile(picture.content, "picture"),
        sha256=picture.sha256,
        format=picture.format,
        width_px=picture.width_px,
        height_px=picture.height_px,
    )


def keep_only(project: Project, named: Collection[str]) -> None:
    """Delete the pictures that neither these digests nor a frozen report name."""
    ReportPicture.objects.filter(project=project, on_record=False).exclude(sha256__in=named).delete()


def _content(picture: ReportPicture) -> bytes:
    with picture.file.open("rb") as file:
        content: bytes = file.read()
    if hashlib.sha256(content).hexdigest() != picture.sha256:
        message = Text(
            "A stored picture is no longer the one that was uploaded. Ask the administrator to restore it.",
            "저장된 그림이 올린 파일과 다릅니다. 관리자에게 복원을 요청하세요.",
        )
        raise Conflict(error("picture_changed", "", message))
    return content


def as_block(picture: ReportPicture, title: Words) -> Picture:
    file_format = cast(Literal["png", "jpeg"], picture.format)
    return Picture(title, _content(picture), file_format, picture.width_px, picture.height_px)


def send_stored(project_id: int, sha256: str | None, name: str = "picture") -> HttpResponse:
    if (picture := pictures_of(project_id).get(sha256 or "")) is None:
        raise Http404
    return download(_content(picture), f"{name[:40]}.{picture.format}", f"image/{picture.format}", inline=True)
