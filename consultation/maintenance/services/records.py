"""File, read and strike out maintenance records."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal

from django.core.files.base import ContentFile
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Count, Max, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from pydantic import Field

from consultation.maintenance.models import MaintenancePhoto, MaintenanceRecord, StrikeOut
from consultation.maintenance.services.photos import ENDINGS, MAX_PHOTOS, CheckedPhoto, check_photo
from consultation.projects.models import ENDED, Project
from consultation.projects.services.access import project_for
from core.calc.findings import BadInput, Finding, error, refuse_any
from core.calc.reading import unknown_value
from core.calc.schema import Ask, IsoDate, Line, Name, Prose, Schema, Year
from core.calc.text import Text, join
from core.errors import Conflict
from core.files import read_stored
from core.models import Role, User
from core.web.requests import download
from facilities.calc.base import Task
from facilities.calc.registry import facility_type

KINDS = {
    "inspection": Text("Inspection", "점검"),
    "cleaning": Text("Cleaning", "청소"),
    "repair": Text("Repair", "보수"),
}
_FACILITY = Text("Facility", "저감시설")
_NOT_BUILT = Text(
    "Records can be filed once the project is agreed and its start is recorded, unless it has ended.",
    "유지관리 실적은 협의를 마치고 착공을 기록한 사업에만 제출할 수 있으며, 종료된 사업에는 제출할 수 없습니다.",
)
_BAD_DAY = Text(
    "The date must lie between the start of construction, {start}, and today.",
    "착공일({start})부터 오늘까지의 날짜를 입력하세요.",
)
_NO_TASK = Text("Tick at least one line of the checklist.", "점검·관리 항목을 하나 이상 선택하세요.")
_TOO_MANY = Text("A record takes at most {most} photographs.", "사진은 실적 한 건에 {most}장까지 올릴 수 있습니다.")
_STRUCK = error("struck_out", "", Text("The record is struck out already.", "이미 무효 처리한 실적입니다."))


class NewMaintenanceRecord(Schema):
    facility: Annotated[Name, Ask(_FACILITY, widget="hidden")]
    done_on: Annotated[IsoDate, Ask(Text("Date of the work", "실시일"), widget="date")]
    kind: Annotated[Literal["inspection", "cleaning", "repair"], Ask(Text("Kind of work", "구분"), choices=KINDS)]
    tasks: Annotated[
        list[Line], Field(max_length=100), Ask(Text("Ids of the checklist's lines that were done", "실시한 항목"))
    ] = []
    done_by: Annotated[Line | None, Ask(Text("Done by", "실시자"))] = None
    note: Annotated[Prose | None, Ask(Text("What was found and done", "점검 결과와 조치 내용"), widget="prose")] = None


class RecordStrike(Schema):
    reason: Annotated[Prose, Ask(Text("Reason", "사유"), widget="prose")]


class RecordFilter(Schema):
    facility: Annotated[Line | None, Ask(_FACILITY)] = None
    year: Annotated[Year | None, Ask(Text("Year", "연도"))] = None


@dataclass(frozen=True, kw_only=True)
class KeptFacility:
    """A facility of the agreed revision, with the records that count for it."""

    id: str
    name: str
    type: str
    type_name: Text
    last_done_on: date | None
    records_this_year: int
    records_last_year: int

    @property
    def checklist(self) -> tuple[Task, ...]:
        return facility_type(self.type).upkeep


def standing_records(project: Project) -> QuerySet[MaintenanceRecord]:
    """Not struck out, nor dated before a start that was corrected since."""
    return MaintenanceRecord.objects.filter(project=project, struck=None, done_on__gte=project.started_on or date.min)


def facilities_of(project: Project) -> list[KeptFacility]:
    if project.agreed_revision is None:
        return []
    year = timezone.localdate().year
    tallies = standing_records(project).order_by().values_list("facility", "facility_type")
    counts = [Count("pk", filter=Q(done_on__year=one)) for one in (year, year - 1)]
    kept = {(row[0], row[1]): row[2:] for row in tallies.annotate(last=Max("done_on"), now=counts[0], then=counts[1])}
    return [
        KeptFacility(
            id=facility.id,
            name=facility.name,
            type=facility.type,
            type_name=facility.type_name,
            last_done_on=last,
            records_this_year=now,
            records_last_year=then,
        )
        for facility in project.agreed_revision.assessment.facilities
        if facility.stage == "after"
        for last, now, then in [kept.get((facility.id, facility.type), (None, 0, 0))]
    ]


def takes_records(project: Project) -> bool:
    return project.agreed_revision_id is not None and project.started_on is not None and project.status not in ENDED


def facility_to_keep(project: Project, facility_id: str) -> KeptFacility:
    if not takes_records(project):
        raise Conflict(error("wrong_status", "", _NOT_BUILT))
    known = {facility.id: facility for facility in facilities_of(project)}
    if facility_id not in known:
        none = Text("the agreed plan has none.", "협의를 마친 계획에 저감시설이 없습니다.")
        why = unknown_value(facility_id, known) if known else none
        raise BadInput(error("unknown_facility", "facility", join(": ", [_FACILITY, why])))
    return known[facility_id]


def records_of(project: Project, wanted: RecordFilter) -> QuerySet[MaintenanceRecord]:
    """Those that are struck out too."""
    records = MaintenanceRecord.objects.filter(project=project).select_related("struck").prefetch_related("photos")
    records = records.filter(facility=wanted.facility) if wanted.facility else records
    return records.filter(done_on__year=wanted.year) if wanted.year else records


def record_of(project: Project, record_id: int) -> MaintenanceRecord:
    return get_object_or_404(records_of(project, RecordFilter()), pk=record_id)


def _checked(files: Sequence[UploadedFile]) -> tuple[list[CheckedPhoto], list[Finding]]:
    if len(files) > MAX_PHOTOS:
        return [], [error("limit_exceeded", "photos", _TOO_MANY, most=MAX_PHOTOS)]
    photos, findings = [], []
    for file in files:
        try:
            photos.append(check_photo(file))
        except BadInput as refusal:
            findings += refusal.findings
    return photos, findings


def _store(user: User, record: MaintenanceRecord, photos: Sequence[CheckedPhoto]) -> None:
    """One that the record has already is not stored again."""
    present = set(MaintenancePhoto.objects.filter(record=record).values_list("sha256", flat=True))
    new = {photo.sha256: photo for photo in photos if photo.sha256 not in present}
    if len(present) + len(new) > MAX_PHOTOS:
        raise BadInput(error("limit_exceeded", "photos", _TOO_MANY, most=MAX_PHOTOS))
    for photo in new.values():
        MaintenancePhoto.objects.create(
            record=record,
            name=photo.name,
            file=photo.file,
            thumbnail=ContentFile(photo.thumbnail, "thumbnail"),
            media_type=photo.media_type,
            size_bytes=photo.file.size or 0,
            sha256=photo.sha256,
            added_by=user,
        )


def file_record(
    *, user: User, project_id: int, new: NewMaintenanceRecord, files: Sequence[UploadedFile] = ()
) -> MaintenanceRecord:
    """The same record sent twice is filed once."""
    project_for(user, project_id)
    user.require(Role.CONSULTANT)
    photos, findings = _checked(files)  # before the lock, since decoding takes a while
    with transaction.atomic():
        project = project_for(user, project_id, lock=True)
        facility, day = facility_to_keep(project, new.facility), date.fromisoformat(new.done_on)
        if not (project.started_on or day) <= day <= timezone.localdate():
            findings.append(error("bad_date", "done_on", _BAD_DAY, start=project.started_on))
        listed = [task.id for task in facility.checklist]
        findings += [error("unknown_task", "tasks", unknown_value(t, listed)) for t in new.tasks if t not in listed]
        if not new.tasks:
            findings.append(error("missing", "tasks", _NO_TASK))
        refuse_any(findings)
        said = {
            "revision_id": project.agreed_revision_id,
            "facility": facility.id,
            "facility_type": facility.type,
            "kind": new.kind,
            "done_on": day,
            "tasks": [task for task in listed if task in new.tasks],
            "done_by": new.done_by or "",
            "note": new.note or "",
        }
        record = standing_records(project).filter(**said).first() or MaintenanceRecord.objects.create(
            project=project, filed_by=user, signature=user.signature, **said
        )
        _store(user, record, photos)
    return record


def add_photos(*, user: User, project_id: int, record_id: int, files: Sequence[UploadedFile]) -> MaintenanceRecord:
    record_of(project_for(user, project_id), record_id)
    user.require(Role.CONSULTANT)
    photos, findings = _checked(files)
    if findings or not photos:
        raise BadInput(*findings or [error("missing", "photos", Text("Choose a photograph.", "사진을 선택하세요."))])
    with transaction.atomic():
        project = project_for(user, project_id, lock=True)
        record = record_of(project, record_id)
        if hasattr(record, "struck"):
            raise Conflict(_STRUCK)
        _store(user, record, photos)
    return record_of(project, record_id)


@transaction.atomic
def strike_out(*, user: User, project_id: int, record_id: int, strike: RecordStrike) -> MaintenanceRecord:
    """The firm corrects its own mistake this way, and the municipality sets aside a record that it finds untrue."""
    record = record_of(project_for(user, project_id, lock=True), record_id)
    user.require(Role.CONSULTANT, Role.REVIEWER)
    if hasattr(record, "struck"):
        raise Conflict(_STRUCK)
    if not strike.reason:
        raise BadInput(error("missing", "reason", Text("Give the reason.", "사유를 입력하세요.")))
    StrikeOut.objects.create(record=record, reason=strike.reason, by=user, signature=user.signature)
    return record


def send_photo(user: User, project_id: int, photo_id: int, *, thumbnail: bool) -> HttpResponse:
    """Under the type and the ending of what it was decoded as, whatever it was called."""
    photo = get_object_or_404(MaintenancePhoto, pk=photo_id, record__project=project_for(user, project_id))
    media_type = "image/jpeg" if thumbnail else photo.media_type
    name = (photo.name.rpartition(".")[0] or photo.name) + ENDINGS[media_type]
    response = download(read_stored(photo.thumbnail if thumbnail else photo.file), name, media_type, inline=True)
    response["Cache-Control"] = "private, no-cache"
    return response
