"""A case as every party to it sees it."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.calc.paths import WHOLE_PLAN, place_name
from consultation.calc.reasons import warnings_in
from consultation.imports.services.maps import revision_map
from consultation.imports.views.maps import map_context
from consultation.ledger.layout.booked import Booked, balances_table
from consultation.projects.layout import results, schedules, workings
from consultation.projects.services.access import number_before, project_for, revision_of
from consultation.projects.views.editor import Editor
from consultation.reports.layout import report
from consultation.reports.layout.letters import booking_tables
from consultation.reports.services.issuing import dossier_of
from consultation.reports.views.signing import Signer
from consultation.review import layout
from consultation.review.calc.difference import changes
from consultation.review.calc.entered import in_brief
from consultation.review.services import attachments, comments, submitting
from consultation.review.services import checks as checking
from consultation.review.services.deciding import decide
from consultation.review.services.notifications import mark_read, notifications_for
from consultation.review.steps import DECISIONS
from consultation.review.views.case import Case
from core.calc.text import Words
from core.errors import Forbidden
from core.layout.blocks import Block, Facts, Paragraph
from core.layout.working import references_table
from core.web.forms import Form
from core.web.requests import Request, back, page_of, page_with_form, uploaded


def _review_page(case: Case, status: int = 200) -> HttpResponse:
    if not case.revision.calculated:
        return case.page("review/review.html", status)
    dossier, assessment = case.dossier, case.revision.assessment
    figures: list[Block] = [results.allocation_table(assessment, dossier.earlier)]
    if case.positions:
        figures.append(balances_table([position.booked for position in case.positions]))
    elif case.allocation:
        booked, waived = (case.allocation.data[key] for key in ("balances", "without_more_allocation"))
        figures += booking_tables(dossier, [Booked(**row) for row in booked], without_more_allocation=waived)
    checks: list[Block] = [report.reasons_table(dossier)] if warnings_in(assessment.findings) else []
    checks += layout.checks_overview(assessment)
    if departures := checking.departures_of(case.project, case.revision, dossier):
        checks.append(layout.departures_table(dossier, departures))
    checks += layout.notes_table(dossier)
    facts = [*report.project_facts(dossier).items[1:], *layout.basis_of(dossier)]
    about: list[Block] = [Facts([*facts, *results.method_facts(assessment).items])]
    if dossier.overview.purpose:
        about.append(Paragraph(dossier.overview.purpose))
    return case.page(
        "review/review.html",
        status,
        figures=figures,
        refusals=[position.refusal(case.project.municipality) for position in case.positions if not position.fits],
        shared=checking.shared_lots(case.request.user, case.revision),
        checks=checks,
        about=[*about, *results.summary(assessment)[1:], *results.reduction_plan(assessment)],
    )


@require_safe
def review(request: Request, project_id: int) -> HttpResponse:
    if project_for(request.user, project_id).revision_id is None:
        return redirect("edit-overview", project_id)
    case = Case(request, project_id, "case")
    mark_read(user=request.user, project=case.project)
    return _review_page(case)


@require_POST
def step(request: Request, project_id: int, action: str) -> HttpResponse:
    case = Case(request, project_id, "case")
    if action not in DECISIONS:
        raise Http404
    if request.user.role not in DECISIONS[action].allowed:
        raise Forbidden
    form = case.step_form(action)
    if event := form.submit(
        request, lambda typed: decide(user=request.user, project_id=project_id, action=action, decision=typed)
    ):
        messages.success(request, _("Recorded: %(step)s.") % {"step": event.title})
        return redirect("edit-land" if action == "amend" else "case", project_id)
    # The page now shows the latest revision, so that is the one which a second try decides on.
    form.values = {**form.values, **case.as_seen(action)}
    case.refused = {action: form}
    return _review_page(case, form.status)


@require_safe
def working(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "case-working")
    content: list[Block] = []
    if case.revision.calculated:
        assessment = case.revision.assessment
        content = [*workings.grouped_working(assessment, case.dossier.plan), references_table(assessment.references)]
    return case.page("review/blocks.html", content=content)


@require_safe
def inputs(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "case-inputs")
    if not case.revision.calculated:
        return case.page("review/blocks.html")
    dossier = case.dossier
    items: list[tuple[str, Any]] = [
        (f"{name}.{part}[{index}]", row)
        for part in ("facilities", "treatments", "sources", "land")
        for name, stage in dossier.plan.stages.items()
        for index, row in enumerate(getattr(stage, part))
    ]
    items += [(f"parcels[{index}]", row) for index, row in enumerate(dossier.plan.parcels)]
    if dossier.plan.sediment:
        items.insert(0, ("sediment", dossier.plan.sediment))
    page = page_of(request, items, 200)
    rows = [{"path": at, "name": dossier.place(at), "lines": in_brief(row, dossier.type_names)} for at, row in page]
    return case.page("review/inputs.html", content=[schedules.land_use_table(dossier.plan)], page=page, rows=rows)


@require_safe
def what_changed(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "case-changes")
    asked = request.GET.get("since", "")
    earlier = revision_of(
        case.project,
        int(asked) if asked in map(str, case.numbers) else number_before(case.project, case.revision.number),
    )
    content: list[Block] = []
    if case.revision.calculated and earlier.calculated:
        old, new = earlier.assessment, case.revision.assessment
        content = layout.difference_blocks(old, new, changes(dossier_of(earlier), case.dossier))
    return case.page("review/changes.html", content=content, since=earlier.number)


def _comments_page(case: Case, form: Form[comments.NewComment], status: int = 200, **context: Any) -> HttpResponse:
    plan = case.revision.raw_plan
    paths = [
        f"{stage}.{part}[{index}]"
        for part in ("facilities", "treatments", "sources")
        for stage in ("after", "before")
        for index in range(len(plan[stage].get(part, ())))
    ]
    paths += filter(None, ["sediment" * ("sediment" in plan), str(form.values.get("path", ""))])
    options: dict[str, Words] = {"": WHOLE_PLAN, **{path: place_name(plan, path) for path in paths}}
    form.options = {"path": options.items()}
    replies = comments.replies_on(case.project)
    listed = [(comment, replies[comment.pk]) for comment in comments.comments_of(case.project)]
    files = attachments.attachments_for(case.request.user, case.project)
    return case.page("review/comments.html", status, form=form, comments=listed, attachments=files, **context)


def _new_comment(case: Case) -> Form[comments.NewComment]:
    return Form(comments.NewComment, {"revision": case.revision.number, "path": case.request.GET.get("path", "")[:60]})


@page_with_form
def discussion(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "case-comments")
    form = _new_comment(case)
    if form.submit(
        request, lambda typed: comments.add_comment(user=request.user, project_id=project_id, comment=typed)
    ):
        return redirect(case.url("case-comments"))
    return _comments_page(case, form, form.status)


@require_POST
def settle_comment(request: Request, project_id: int, comment_id: int, resolved: bool) -> HttpResponse:
    case, form = Case(request, project_id, "case-comments"), Form(comments.Answer)

    def settle(answer: comments.Answer) -> object:
        return comments.settle_comment(
            user=request.user, project_id=project_id, comment_id=comment_id, resolved=resolved, answer=answer
        )

    if form.submit(request, settle):
        return redirect("case-comments", project_id)
    return _comments_page(case, _new_comment(case), form.status, answer=form, answered=comment_id)


@require_safe
def timeline(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "case-timeline")
    events = case.project.events.select_related("revision").defer("revision__plan", "revision__result")
    return case.page("review/timeline.html", events=events.prefetch_related("entries__budget__basin").order_by("-pk"))


@require_POST
def attach(request: Request, project_id: int) -> HttpResponse:
    project_for(request.user, project_id)
    attachments.attach(user=request.user, project_id=project_id, file=uploaded(request))
    return back(request)


@require_safe
def attachment(request: Request, project_id: int, attachment_id: int) -> HttpResponse:
    project = project_for(request.user, project_id)
    return attachments.send(attachments.attachment_for(request.user, project, attachment_id))


@require_POST
def detach(request: Request, project_id: int, attachment_id: int) -> HttpResponse:
    attachments.detach(user=request.user, project_id=project_id, attachment_id=attachment_id)
    return back(request)


@page_with_form
def notifications(request: Request) -> HttpResponse:
    if request.method == "POST":
        mark_read(user=request.user)
        return redirect("notifications")
    return render(request, "review/notifications.html", {"page": page_of(request, notifications_for(request.user))})


@page_with_form
def submit(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "submit")
    signer = Signer(editor)
    if request.method == "POST" and signer.sign(
        submitting.Submission,
        lambda submission: submitting.submit(user=request.user, project_id=project_id, submission=submission),
        text=request.POST.get("text"),
        confirm_second_hand="confirm_second_hand" in request.POST or None,
    ):
        return redirect(editor.project)
    listed = attachments.attachments_for(request.user, editor.project)
    return editor.page("projects/submit.html", signer.status, attachments=listed, **signer.context())


@require_safe
def case_map(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "case-map")
    return case.page("imports/case_map.html", **map_context(revision_map(case.revision), case.revision.raw_plan))
