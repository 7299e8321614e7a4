"""Comments on a parcel, a source, a facility or the whole plan, resolved one by one."""

from collections import defaultdict
from dataclasses import asdict
from typing import Annotated

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from consultation.calc.paths import names_an_item, place_name
from consultation.projects.models import Event, Project
from consultation.projects.services.access import project_for, revision_of
from consultation.review.models import Comment
from consultation.review.services.notifications import record
from core.calc.findings import BadInput, error
from core.calc.schema import Ask, Count, Line, Prose, Schema
from core.calc.text import Text
from core.errors import Conflict
from core.models import Role, User


class NewComment(Schema):
    revision: Annotated[Count | None, Ask(Text("Revision", "대상 차수"), widget="hidden")] = None
    path: Annotated[
        Line,
        Ask(
            Text("About", "대상"),
            help=Text("For a parcel, use its link under Inputs.", "필지에 대한 의견은 입력 내용 탭에서 남깁니다."),
        ),
    ] = ""
    text: Annotated[Prose, Ask(Text("Comment", "의견"), widget="prose")]


class Answer(Schema):
    text: Annotated[Prose | None, Ask(Text("Answer", "답변"), widget="prose")] = None


def comments_of(project: Project) -> QuerySet[Comment]:
    comments = Comment.objects.filter(revision__project=project)
    related = comments.select_related("revision", "author__organisation", "resolved_by__organisation")
    return related.defer("revision__plan", "revision__result")


def replies_on(project: Project) -> defaultdict[int, list[Event]]:
    """What was said in resolving and reopening, by the comment's id."""
    replies: defaultdict[int, list[Event]] = defaultdict(list)
    for event in project.events.filter(kind__in=(Event.Kind.RESOLVE, Event.Kind.REOPEN)).exclude(text=""):
        replies[event.data["comment"]].append(event)
    return replies


@transaction.atomic
def add_comment(*, user: User, project_id: int, comment: NewComment) -> Comment:
    project = project_for(user, project_id, lock=True)
    revision = revision_of(project, comment.revision)
    plan = revision.raw_plan
    if not names_an_item(plan, comment.path):
        message = Text(
            "This revision has no such item. Name one as in after.facilities[0], or none for the whole plan.",
            "이 제출본에 없는 항목입니다. after.facilities[0]처럼 지정하거나, 계획 전체라면 비워 두세요.",
        )
        raise BadInput(error("unknown_item", "path", message))
    if not comment.text:
        raise BadInput(error("missing", "text", Text("Write the comment.", "의견을 입력하세요.")))
    subject = asdict(place_name(plan, comment.path))
    made = Comment.objects.create(revision=revision, path=comment.path, author=user, subject=subject, text=comment.text)
    record(project, user, Event.Kind.COMMENT, comment.text, comment=made.pk)
    return made


@transaction.atomic
def settle_comment(*, user: User, project_id: int, comment_id: int, resolved: bool, answer: Answer) -> Comment:
    """Anyone on the case may resolve one. Only an official may open it again."""
    project = project_for(user, project_id, lock=True)
    comment = get_object_or_404(Comment, revision__project=project, pk=comment_id)
    if not resolved:
        user.require(Role.REVIEWER, Role.AGENCY)
    if (comment.resolved_by_id is not None) == resolved:
        raise Conflict(error("wrong_status", "", Text("That was done already.", "이미 처리한 의견입니다.")))
    text = answer.text or ""
    comment.resolved_by, comment.answer = (user, text) if resolved else (None, comment.answer)
    comment.save()
    record(project, user, Event.Kind.RESOLVE if resolved else Event.Kind.REOPEN, text, comment=comment.pk)
    return comment
