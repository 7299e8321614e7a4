"""A project's choices for its report, and the pictures in its maps' places."""

from collections.abc import Mapping
from typing import Annotated, Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404

from consultation.projects.models import Project
from consultation.projects.services.access import own_project
from consultation.projects.services.editing import open_draft
from consultation.reports.calc.inserts import MAP_PLACES, MapPlace, ReportChoices
from consultation.reports.models import ReportPicture, ReportTemplate
from consultation.reports.services.picture_store import as_block, pictures_of, store_picture
from consultation.reports.services.pictures import prepare
from consultation.reports.services.snapshots import drop_unused_pictures, settings_of
from core.calc.findings import BadInput, error
from core.calc.schema import Ask, Count, Version
from core.calc.text import Text
from core.layout.blocks import Picture
from core.models import User
from core.versions import expect_version


class ReportOptions(ReportChoices):
    template: Annotated[
        Count | None,
        Ask(
            Text("Template for the HWPX", "한글(HWPX) 서식"),
            help=Text("PDF and DOCX keep the standard layout.", "PDF와 DOCX는 기본 서식으로 작성됩니다."),
        ),
    ] = None
    version: Version = None


def options_of(project: Project) -> dict[str, Any]:
    row = settings_of(project)
    return {"with_tn": row.with_tn, "empty_frames": row.empty_frames, "template": row.template_id}


@transaction.atomic
def save_options(*, user: User, project_id: int, options: ReportOptions) -> Project:
    project = open_draft(user, project_id)
    expect_version(options.version, options_of(project))
    listed = ReportTemplate.objects.select_for_update().filter(firm=project.firm_id, removed=False)
    if options.template is not None and listed.filter(pk=options.template).first() is None:
        message = Text("Your firm has no such template, or no longer.", "우리 기관에 없거나 이미 삭제된 서식입니다.")
        raise BadInput(error("unknown_template", "template", message))
    row = settings_of(project)
    row.with_tn, row.empty_frames, row.template_id = options.with_tn, options.empty_frames, options.template
    row.save()
    return project


def maps_of(project: Project) -> dict[MapPlace, ReportPicture | None]:
    placed, pictures = settings_of(project).maps, pictures_of(project.pk)
    return {place: pictures.get(placed.get(place)) for place in MAP_PLACES}


def set_map(*, user: User, project_id: int, place: str, file: UploadedFile | None) -> Project:
    """Put the picture in the map's place, instead of any other. None empties the place."""
    own_project(user, project_id)
    if place not in MAP_PLACES:
        raise Http404
    picture = None if file is None else prepare(file)
    with transaction.atomic():
        project = open_draft(user, project_id)
        row = settings_of(project)
        row.maps.pop(place, None)
        if picture:
            row.maps[place] = store_picture(project, picture).sha256
        row.save()
        drop_unused_pictures(project)
    return project


def placed_maps(project_id: int, stated: Mapping[str, str]) -> dict[MapPlace, list[Picture]]:
    """Return the stated maps with their files."""
    pictures = pictures_of(project_id)
    return {place: [as_block(pictures[stated[place]], name)] for place, name in MAP_PLACES.items() if place in stated}
