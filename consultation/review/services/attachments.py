"""Files on a case. A consultant's stay with the draft, unseen by officials, until it is submitted."""

import hashlib
import unicodedata

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from consultation.projects.models import Event, Project
from consultation.projects.services.access import project_for
from consultation.review.models import Attachment
from consultation.review.services.notifications import record
from core.calc.findings import BadInput, error
from core.calc.schema import storable
from core.calc.text import Text
from core.errors import Conflict
from core.files import delete_with_file, read_stored
from core.models import Role, User
from core.web.requests import download


def attachments_for(user: User, project: Project) -> QuerySet[Attachment]:
    files = project.attachments.select_related("uploaded_by__organisation")
    return files if user.role == Role.CONSULTANT else files.exclude(revision=None)


def attachment_for(user: User, project: Project, attachment_id: int) -> Attachment:
    return get_object_or_404(attachments_for(user, project), pk=attachment_id)


@transaction.atomic
def attach(*, user: User, project_id: int, file: UploadedFile) -> Attachment:
    project = project_for(user, project_id, lock=True)
    if not file.size:
        raise BadInput(error("empty_file", "file", Text("The file is empty.", "빈 파일입니다.")))
    sha256 = hashlib.sha256()
    for chunk in file.chunks():
        sha256.update(chunk)
    with_draft = user.role == Role.CONSULTANT and project.editable
    attachment = Attachment.objects.create(
        project=project,
        revision=None if with_draft else project.revision,
        name=unicodedata.normalize("NFC", storable(file.name or "file"))[-255:],
        file=file,
        size_bytes=file.size,
        sha256=sha256.hexdigest(),
        uploaded_by=user,
    )
    if not with_draft:
        record(project, user, Event.Kind.ATTACH, attachment.name, attachment=attachment.pk)
    return attachment


@transaction.atomic
def detach(*, user: User, project_id: int, attachment_id: int) -> None:
    attachment = attachment_for(user, project_for(user, project_id, lock=True), attachment_id)
    if attachment.revision_id is not None:
        message = Text("A file that was submitted stays on record.", "제출한 파일은 기록으로 남아 삭제할 수 없습니다.")
        raise Conflict(error("on_record", "", message))
    delete_with_file(attachment, attachment.file)


def send(attachment: Attachment) -> HttpResponse:
    """Never as a page of ours, whatever it holds."""
    return download(read_stored(attachment.file, attachment.sha256), attachment.name, "application/octet-stream")
