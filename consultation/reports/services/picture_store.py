"""A project's pictures. Sections, maps and frozen reports name them by their SHA-256."""

from collections.abc import Collection
from typing import Literal, cast

from django.core.files.base import ContentFile
from django.http import Http404, HttpResponse

from consultation.projects.models import Project
from consultation.reports.models import ReportPicture
from consultation.reports.services.pictures import Prepared
from core.calc.text import Words
from core.files import read_stored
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


def as_block(picture: ReportPicture, title: Words) -> Picture:
    file_format = cast(Literal["png", "jpeg"], picture.format)
    return Picture(
        title,
        read_stored(picture.file, picture.sha256, "picture_changed"),
        file_format,
        picture.width_px,
        picture.height_px,
    )


def send_stored(project_id: int, sha256: str | None, name: str = "picture") -> HttpResponse:
    if (picture := pictures_of(project_id).get(sha256 or "")) is None:
        raise Http404
    return download(
        read_stored(picture.file, picture.sha256, "picture_changed"),
        f"{name[:40]}.{picture.format}",
        f"image/{picture.format}",
        inline=True,
    )
