"""Projects, their review, and their jobs. The walk's case was agreed twice, and is being amended again."""

from django.core.files.uploadedfile import SimpleUploadedFile

from consultation.projects.models import Facility, SharedTreatment, Source
from tests.office import ok
from tests.routes.rules import AGENCY, CONSULTANTS, FIRM, OFFICE, PARTIES, SIGNED_IN, Route, of_case, of_draft

_SPARE = {"id": "T", "kind": "direct"}


def prepare(office, ids):
    project, firm = office.agreed("train_and_sewer"), office.api("consultant")
    office.step(project, "consultant", "amend")
    office.submit(project)
    office.step(project, "reviewer", "allocate")
    office.step(project, "agency", "agree")
    comment = ok(office.api("reviewer").post(f"projects/{project}/comments/", {"text": "의견"}), 201)
    file = ok(firm.upload(f"projects/{project}/attachments/", SimpleUploadedFile("도면.pdf", b"%PDF")), 201)
    office.step(project, "consultant", "amend")
    ids.update(
        project_id=project,
        source_id=ok(firm.post(f"projects/{project}/copy/", {"name": "대안"}), 201)["id"],
        number=2,
        action="withdraw",
        comment_id=comment["id"],
        attachment_id=file["id"],
        job_id=ok(firm.get(f"projects/{project}/"))["jobs"][0]["id"],
        source_row=Source.objects.filter(project=project).first().pk,
        treatment_row=SharedTreatment.objects.create(project_id=project, stage="before", position=0, values=_SPARE).pk,
        tank_row=Facility.objects.get(project=project, values__type="rainwater_harvesting").pk,
        facility_row=Facility.objects.filter(project=project).first().pk,
    )


_READ, _EDITED, _CASE = of_draft(get=FIRM), of_draft(get=FIRM, post=FIRM), of_case(get=PARTIES)
_STEPS = {
    **dict.fromkeys(["submit", "amend", "drop-amendment", "withdraw"], FIRM),
    **dict.fromkeys(["allocate", "reject", "cancel", "correct-dates"], OFFICE),
    **dict.fromkeys(["agree", "object"], AGENCY),
    **dict.fromkeys(["request-changes", "pause", "resume"], OFFICE | AGENCY),
    **dict.fromkeys(["permit", "start", "complete"], FIRM | OFFICE),
}
ROUTES = {
    "projects": Route(get=SIGNED_IN),
    **dict.fromkeys(["project-new", "project-import"], Route(get=CONSULTANTS, post=CONSULTANTS)),
    **{f"edit-{page}": _READ for page in ("sewage", "facilities", "results", "field", "export")},
    **{f"edit-{page}": _EDITED for page in ("overview", "land", "sewage-grid", "sediment", "compare", "submit")},
    **dict.fromkeys(["edit-treatments-new", "edit-sources-new", "edit-facilities-new"], _EDITED),
    "edit-treatments-item": of_draft(get=FIRM, post=FIRM, ids={"row_id": "treatment_row"}),
    "edit-treatments-delete": of_draft(post=FIRM, ids={"row_id": "treatment_row"}),
    "edit-sources-item": of_draft(get=FIRM, post=FIRM, ids={"row_id": "source_row"}),
    "edit-sources-delete": of_draft(post=FIRM, ids={"row_id": "source_row"}),
    "edit-facilities-item": of_draft(get=FIRM, post=FIRM, ids={"row_id": "facility_row"}),
    "edit-facilities-delete": of_draft(post=FIRM, ids={"row_id": "facility_row"}),
    **dict.fromkeys(["edit-adopt", "edit-delete", "api:copy", "api:adopt"], of_draft(post=FIRM)),
    **dict.fromkeys(["case", "case-working", "case-inputs", "case-changes", "case-timeline", "attachment"], _CASE),
    "case-step": of_case(post=FIRM),
    **dict.fromkeys(["case-comments", "api:comments", "api:attachments"], of_case(get=PARTIES, post=PARTIES)),
    **dict.fromkeys(["comment-resolve", "api:comment-resolve", "attach", "detach"], of_case(post=PARTIES)),
    **dict.fromkeys(["comment-reopen", "api:comment-reopen"], of_case(post=OFFICE | AGENCY)),
    "notifications": Route(get=SIGNED_IN, post=SIGNED_IN),
    **dict.fromkeys(["job", "api:job"], _CASE),
    **dict.fromkeys(["job-retry", "job-cancel", "api:job-retry", "api:job-cancel"], of_case(post=PARTIES)),
    "api:assessments": Route(post=SIGNED_IN),
    "api:comparisons": Route(post=CONSULTANTS),
    "api:projects": Route(get=SIGNED_IN, post=CONSULTANTS),
    "api:project": of_case(get=PARTIES, delete=FIRM),
    "api:draft": of_draft(get=FIRM, put=FIRM),
    "api:particulars": of_draft(put=FIRM),
    **{f"api:{step}": of_case(post=who) for step, who in _STEPS.items()},
    **{f"api:{name}": _CASE for name in ("revisions", "revision", "revision-checks", "revision-changes", "events")},
    "api:attachment": of_case(get=PARTIES, delete=PARTIES),
    "api:notifications": Route(get=SIGNED_IN),
    "api:notifications-read": Route(post=SIGNED_IN),
}
