"""The consultant's own sections: edited on the draft, and frozen with each revision.

A section opens with its `text` and its `picture`, as in release 0.1.0. Its `blocks` follow them.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from pydantic import Field

from consultation.projects.models import FrozenDraft, Project
from consultation.projects.services.access import own_project
from consultation.projects.services.editing import open_draft
from consultation.reports.calc.inserts import MOST_BLOCKS, Chapter, Insert, ReportSection, SectionBlock
from consultation.reports.models import DraftSection, ReportPicture
from consultation.reports.services import tables
from consultation.reports.services.picture_store import as_block, pictures_of, send_stored, store_picture
from consultation.reports.services.pictures import Prepared, prepare, prepare_pages
from consultation.reports.services.snapshots import (
    drop_unused_pictures,
    pictures_in,
    stated_section,
    stated_sections,
    values_of,
)
from core.calc.findings import BadInput, error
from core.calc.schema import Ask, Count, Name, Schema, Version, fields_of
from core.calc.text import Text
from core.layout.blocks import Block, Paragraph
from core.models import User
from core.versions import expect_version

MOST_SECTIONS = 50
MOST_PICTURES = 200
_TOO_MANY_SECTIONS = Text(
    "A report takes up to {n} sections of your own.", "직접 작성하는 절은 {n}개까지 넣을 수 있습니다."
)
_TOO_MANY_BLOCKS = Text(
    "A section takes up to {n} texts, tables and pictures.", "한 절에는 글, 표, 그림을 {n}개까지 넣을 수 있습니다."
)
_TOO_MANY_PICTURES = Text(
    "The sections of a report take up to {n} pictures.", "직접 작성하는 절에는 그림을 모두 {n}개까지 넣을 수 있습니다."
)
_UNKNOWN_PICTURE = Text(
    "The project does not have this picture, or no longer. Upload it, or take it out.",
    "사업에 없거나 이미 삭제된 그림입니다. 다시 올리거나 이 그림을 빼세요.",
)


class SectionHeading(Schema):
    title: Annotated[Name, fields_of(ReportSection)["title"].ask]
    chapter: Annotated[Chapter, fields_of(ReportSection)["chapter"].ask] = "project"
    order: Annotated[Count | None, fields_of(ReportSection)["order"].ask] = None
    version: Version = None


class ReportSectionEdit(ReportSection):
    version: Version = None
    blocks: Annotated[
        Annotated[list[SectionBlock], Field(max_length=MOST_BLOCKS)] | None,
        Ask(
            Text("Further texts, tables and pictures", "이어지는 글·표·그림"),
            help=Text("In their order. Left out: they stay as they are.", "넣을 순서대로. 생략하면 그대로 둡니다."),
        ),
    ] = None


def section_of(project: Project, section_id: int) -> DraftSection:
    return get_object_or_404(project.report_sections.select_related("picture"), pk=section_id)


def content_of(row: DraftSection) -> list[dict[str, Any]]:
    """Return all that the section holds as blocks, with its opening text and picture."""
    text = [{"kind": "text", "text": row.text}] if row.text else []
    picture = [{"kind": "picture", "sha256": row.picture.sha256, "caption": row.caption}] if row.picture else []
    return [*text, *picture, *row.blocks]


def _stored(project: Project, blocks: Sequence[SectionBlock], new: Sequence[Prepared] = ()) -> list[dict[str, Any]]:
    known = {*pictures_of(project.pk), *(picture.sha256 for picture in new)}
    stored = []
    for index, block in enumerate(blocks):
        if block.kind == "picture" and block.sha256 not in known:
            raise BadInput(error("unknown_picture", f"blocks[{index}].sha256", _UNKNOWN_PICTURE))
        stored.append({name: value or "" for name, value in block.model_dump().items()})
    return stored


def _headed(project: Project, section_id: int | None, edit: ReportSection) -> DraftSection:
    """Return the section, or a new one, with the edit's heading and place. It is not saved yet."""
    if section_id is None and project.report_sections.count() >= MOST_SECTIONS:
        raise BadInput(error("limit_exceeded", "", _TOO_MANY_SECTIONS, n=MOST_SECTIONS))
    row = DraftSection(project=project) if section_id is None else section_of(project, section_id)
    others = project.report_sections.filter(chapter=edit.chapter).exclude(pk=row.pk)
    last = others.aggregate(last=Max("order"))["last"] or 0
    row.order = min(last + 1, 10**9) if edit.order is None else edit.order
    row.chapter, row.title = edit.chapter, edit.title
    return row


def _save(project: Project, row: DraftSection, opening: str | None, new: Sequence[Prepared] = ()) -> DraftSection:
    """`opening` is the SHA-256 of the section's first picture, and `new` the pictures that are not stored yet."""
    if len(row.blocks) > MOST_BLOCKS:
        raise BadInput(error("limit_exceeded", "", _TOO_MANY_BLOCKS, n=MOST_BLOCKS))
    others = project.report_sections.exclude(pk=row.pk).values("picture", "blocks")
    named = pictures_in({"picture": opening, "blocks": row.blocks})
    if len(named) + sum(len(pictures_in(other)) for other in others) > MOST_PICTURES:
        raise BadInput(error("limit_exceeded", "", _TOO_MANY_PICTURES, n=MOST_PICTURES))
    for picture in new:
        store_picture(project, picture)
    row.picture = pictures_of(project.pk)[opening] if opening else None
    row.save()
    drop_unused_pictures(project)
    return row


def save_section(
    *, user: User, project_id: int, section_id: int | None, edit: ReportSectionEdit, file: UploadedFile | None = None
) -> DraftSection:
    """A new one, without an id. A file replaces its opening picture."""
    own_project(user, project_id)
    new = [] if file is None else [prepare(file)]
    with transaction.atomic():
        project = open_draft(user, project_id)
        if section_id is not None:
            expect_version(edit.version, values_of(section_of(project, section_id)))
        row = _headed(project, section_id, edit)
        row.text, row.caption = (edit.text or "").replace("\r\n", "\n"), edit.caption or ""
        if edit.blocks is not None:
            row.blocks = _stored(project, edit.blocks)
        return _save(project, row, new[0].sha256 if new else stated_section(row)["picture"], new)


@transaction.atomic
def save_content(
    *, user: User, project_id: int, section_id: int | None, edit: ReportSectionEdit, new: Sequence[Prepared]
) -> DraftSection:
    """Save a section whose `edit.blocks` are all of `content_of` it. The version is that of `stated_section`."""
    project = open_draft(user, project_id)
    if section_id is not None:
        expect_version(edit.version, stated_section(section_of(project, section_id)))
    row, blocks = _headed(project, section_id, edit), _stored(project, edit.blocks or [], new)
    row.text = blocks.pop(0)["text"] if blocks and blocks[0]["kind"] == "text" else ""
    opening = blocks.pop(0) if blocks and blocks[0]["kind"] == "picture" else {}
    if opening or row.picture:
        row.caption = opening.get("caption", "")
    row.blocks = blocks
    return _save(project, row, opening.get("sha256"), new)


def set_picture(*, user: User, project_id: int, section_id: int, file: UploadedFile | None) -> DraftSection:
    """Replace the opening picture. None removes it."""
    section_of(own_project(user, project_id), section_id)
    new = [] if file is None else [prepare(file)]
    with transaction.atomic():
        project = open_draft(user, project_id)
        return _save(project, section_of(project, section_id), new[0].sha256 if new else None, new)


def add_pictures(*, user: User, project_id: int, section_id: int, file: UploadedFile) -> DraftSection:
    """Add the file at the section's end: one picture, or one for each page of a scan."""
    section_of(own_project(user, project_id), section_id)
    new = prepare_pages(file)
    with transaction.atomic():
        project = open_draft(user, project_id)
        row = section_of(project, section_id)
        row.blocks += [{"kind": "picture", "sha256": picture.sha256, "caption": ""} for picture in new]
        return _save(project, row, stated_section(row)["picture"], new)


@transaction.atomic
def delete_section(*, user: User, project_id: int, section_id: int) -> None:
    project = open_draft(user, project_id)
    section_of(project, section_id).delete()
    drop_unused_pictures(project)


def send_picture(row: DraftSection) -> HttpResponse:
    return send_stored(row.project_id, stated_section(row)["picture"], row.title)


def _block(block: Mapping[str, Any], heading: str, pictures: Mapping[str, ReportPicture]) -> Block:
    if block["kind"] == "text":
        return Paragraph(block["text"])
    if block["kind"] == "table":
        return tables.as_table(block["caption"] or heading, block["rows"])
    return as_block(pictures[block["sha256"]], block["caption"] or heading)


def inserts_of(project_id: int, stated: Sequence[Mapping[str, Any]]) -> list[Insert]:
    """Return the stated sections with their pictures' files."""
    pictures, inserts = pictures_of(project_id), []
    for values in stated:
        section = ReportSection.model_construct(**{name: values[name] for name in ReportSection.model_fields})
        opening = as_block(pictures[values["picture"]], section.caption or section.title) if values["picture"] else None
        blocks = [_block(block, section.title, pictures) for block in values.get("blocks", ())]
        inserts.append(Insert(section, opening, blocks))
    return inserts


def draft_inserts(project: Project) -> list[Insert]:
    return inserts_of(project.pk, stated_sections(project))


def revision_inserts(revision: FrozenDraft) -> list[Insert]:
    return inserts_of(revision.project_id, revision.stated.get("sections", []))
