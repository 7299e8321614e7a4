from datetime import date, datetime
from typing import Annotated, Any

from django.http import HttpResponse
from pydantic import Field
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from consultation.calc.result import Allocation, Assessment
from consultation.ledger.services.booking import positions_for
from consultation.projects.api import PositionOut, ProjectOut, position_out, project_out
from consultation.projects.models import Event, Revision, Status
from consultation.projects.services.access import number_before, project_for, revision_of
from consultation.projects.services.revisions import require_calculated
from consultation.reports.services.issuing import dossier_of
from consultation.review.calc.departures import Departure
from consultation.review.calc.difference import Change, changes
from consultation.review.effects import may_go_without_more
from consultation.review.layout import load_changes
from consultation.review.models import Attachment, Comment, Notification
from consultation.review.services import attachments, checks, comments, submitting
from consultation.review.services.deciding import decide
from consultation.review.services.notifications import mark_read, notifications_for
from consultation.review.steps import DECISIONS, require_step
from core.api.endpoint import FILE_UPLOAD, ApiRequest, Endpoint, Out, body, operation, paged, query_of, reply
from core.api.errors import FindingOut, findings_out
from core.calc.schema import Ask, Count, Schema
from core.calc.text import Text
from core.web.requests import uploaded
from loads.calc.pollutants import Load


class Accepted(Out):
    job: int


class RevisionRow(Out):
    number: int
    name: str
    submitted_at: datetime
    engine: str
    digest: str = Field(description="SHA-256 of plan, particulars, rulebook, result and engine; empty until calculated")


class RevisionOut(RevisionRow):
    plan: dict[str, Any]
    overview: dict[str, Any]
    reasons: dict[str, str]
    result: Assessment | None


class ScrutinyOut(Out):
    warnings: list[FindingOut]
    reasons: dict[str, str] = Field(description="By code@path")
    departures: list[Departure]
    shared_lots: list[checks.SharedLots] = Field(description="For officials only")
    budgets: list[PositionOut]
    may_go_without_more_allocation: bool


class Since(Schema):
    since: Annotated[Count | None, Ask(Text("The earlier revision; by default the one before", "비교할 차수"))] = None


class LoadChange(Out):
    label: Text
    earlier: Load
    now: Load


class DifferenceOut(Out):
    since: int
    earlier: Allocation
    now: Allocation
    loads: list[LoadChange]
    inputs: list[Change]


class EventOut(Out):
    id: int
    project: int
    revision: int
    kind: Event.Kind
    status: Status
    by: str
    at: datetime
    text: str
    amendment_ended: int | None = Field(description="The last revision of an amendment that this step ended")
    without_more_allocation: bool
    on: date | None = Field(description="The day of a permit, start or completion")
    dates: dict[str, date | None] | None = Field(description="As they were corrected")
    comment: int | None


class CommentOut(Out):
    id: int
    revision: int
    path: str
    about: Text
    by: str
    at: datetime
    text: str
    resolved: bool
    answer: str


class AttachmentOut(Out):
    id: int
    name: str
    size_bytes: int
    sha256: str
    by: str
    at: datetime
    submitted: bool


class NotificationOut(Out):
    id: int
    read: bool
    name: str = Field(description="The project's")
    event: EventOut


def _event(event: Event) -> EventOut:
    told = {key: event.data.get(key) for key in ("on", "dates", "comment")}
    told["without_more_allocation"] = event.data.get("without_more_allocation", False)
    return EventOut.of(event, project=event.project_id, revision=event.revision.number, by=event.signature, **told)


def _comment(comment: Comment) -> CommentOut:
    resolved = comment.resolved_by_id is not None
    return CommentOut.of(comment, revision=comment.revision.number, by=comment.author.signature, resolved=resolved)


def _attachment(file: Attachment) -> AttachmentOut:
    return AttachmentOut.of(file, by=file.uploaded_by.signature, submitted=file.revision_id is not None)


class Submit(Endpoint):
    @operation("Freeze the draft as the next revision", takes=submitting.Submission, gives=Accepted, status=202)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        require_step("submit", request.user, project_for(request.user, project_id))
        job = submitting.submit(
            user=request.user, project_id=project_id, submission=body(request, submitting.Submission)
        )
        return reply(Accepted(job=job.pk), 202)


def step_endpoint(name: str) -> type[Endpoint]:
    action = DECISIONS[name]

    def post(self: Endpoint, request: ApiRequest, project_id: int) -> Response:
        require_step(name, request.user, project_for(request.user, project_id))
        decide(user=request.user, project_id=project_id, action=name, decision=body(request, action.takes))
        return reply(project_out(request.user, project_id))

    post.__qualname__ = f"{name.title().replace('-', '')}.post"
    summary = f"{action.label.en} ({', '.join(action.allowed)}{'; needs `text`' * action.needs_text})"
    return type("Step", (Endpoint,), {"post": operation(summary, takes=action.takes, gives=ProjectOut)(post)})


class Revisions(Endpoint):
    @operation("A project's revisions", lists=RevisionRow)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return paged(request, project_for(request.user, project_id).revisions.defer(*Revision.BULK), RevisionRow.of)


class RevisionDetail(Endpoint):
    @operation("A frozen revision, with its result", gives=RevisionOut)
    def get(self, request: ApiRequest, project_id: int, number: int) -> Response:
        revision = revision_of(project_for(request.user, project_id), number)
        result = revision.assessment if revision.calculated else None
        stated = {name: revision.stated[name] for name in ("overview", "reasons")}
        return reply(RevisionOut.of(revision, plan=revision.raw_plan, result=result, **stated))


class Scrutiny(Endpoint):
    @operation("What the review page checks", gives=ScrutinyOut)
    def get(self, request: ApiRequest, project_id: int, number: int) -> Response:
        project = project_for(request.user, project_id)
        revision = require_calculated(revision_of(project, number))
        dossier = dossier_of(revision)
        standing = positions_for(project, dossier.assessment.allocation, revision.stated["overview"])
        out = ScrutinyOut(
            warnings=findings_out(f for f in dossier.assessment.findings if f.severity == "warning"),
            reasons=dossier.reasons,
            departures=checks.departures_of(project, revision, dossier),
            shared_lots=checks.shared_lots(request.user, revision),
            budgets=[position_out(position) for position in standing],
            may_go_without_more_allocation=may_go_without_more(project),
        )
        return reply(out)


class Difference(Endpoint):
    @operation("What changed since an earlier revision", query=Since, gives=DifferenceOut)
    def get(self, request: ApiRequest, project_id: int, number: int) -> Response:
        project = project_for(request.user, project_id)
        numbers = (query_of(request, Since).since or number_before(project, number), number)
        earlier, now = (dossier_of(require_calculated(revision_of(project, n))) for n in numbers)
        loads = load_changes(earlier.assessment, now.assessment)
        out = DifferenceOut(
            since=numbers[0],
            earlier=earlier.assessment.allocation,
            now=now.assessment.allocation,
            loads=[LoadChange(label=label, earlier=old, now=new) for label, old, new in loads],
            inputs=changes(earlier, now),
        )
        return reply(out)


class Events(Endpoint):
    @operation("The timeline", lists=EventOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        events = project_for(request.user, project_id).events.select_related("revision")
        return paged(request, events.defer("revision__plan", "revision__result"), _event)


class Comments(Endpoint):
    @operation("A case's comments", lists=CommentOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return paged(request, comments.comments_of(project_for(request.user, project_id)), _comment)

    @operation(
        "Comment on an item, such as after.facilities[0]", takes=comments.NewComment, gives=CommentOut, status=201
    )
    def post(self, request: ApiRequest, project_id: int) -> Response:
        project_for(request.user, project_id)
        made = comments.add_comment(
            user=request.user, project_id=project_id, comment=body(request, comments.NewComment)
        )
        return reply(_comment(made), 201)


def _settle(request: ApiRequest, project_id: int, comment_id: int, *, resolved: bool) -> Response:
    project_for(request.user, project_id)
    answer = body(request, comments.Answer)
    settled = comments.settle_comment(
        user=request.user, project_id=project_id, comment_id=comment_id, resolved=resolved, answer=answer
    )
    return reply(_comment(settled))


class ResolveComment(Endpoint):
    @operation("Resolve a comment", takes=comments.Answer, gives=CommentOut)
    def post(self, request: ApiRequest, project_id: int, comment_id: int) -> Response:
        return _settle(request, project_id, comment_id, resolved=True)


class ReopenComment(Endpoint):
    @operation("Open a comment again (officials)", takes=comments.Answer, gives=CommentOut)
    def post(self, request: ApiRequest, project_id: int, comment_id: int) -> Response:
        return _settle(request, project_id, comment_id, resolved=False)


class Attachments(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("A case's files", lists=AttachmentOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return paged(
            request, attachments.attachments_for(request.user, project_for(request.user, project_id)), _attachment
        )

    @operation("Attach a file", takes=FILE_UPLOAD, gives=AttachmentOut, status=201)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        project_for(request.user, project_id)
        return reply(
            _attachment(attachments.attach(user=request.user, project_id=project_id, file=uploaded(request))), 201
        )


class AttachmentDetail(Endpoint):
    @operation("An attached file", file="application/octet-stream")
    def get(self, request: ApiRequest, project_id: int, attachment_id: int) -> HttpResponse:
        project = project_for(request.user, project_id)
        return attachments.send(attachments.attachment_for(request.user, project, attachment_id))

    @operation("Remove a file that is not submitted yet", status=204)
    def delete(self, request: ApiRequest, project_id: int, attachment_id: int) -> Response:
        attachments.detach(user=request.user, project_id=project_id, attachment_id=attachment_id)
        return Response(status=204)


class Notifications(Endpoint):
    @operation("The caller's notifications, newest first", lists=NotificationOut)
    def get(self, request: ApiRequest) -> Response:
        def out(told: Notification) -> NotificationOut:
            return NotificationOut.of(told, name=told.event.revision.name, event=_event(told.event))

        return paged(request, notifications_for(request.user), out)


class ReadNotifications(Endpoint):
    @operation("Mark all notifications as read", status=204)
    def post(self, request: ApiRequest) -> Response:
        mark_read(user=request.user)
        return Response(status=204)
