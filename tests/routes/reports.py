from django.core.files.uploadedfile import SimpleUploadedFile

from consultation.projects.models import Event
from consultation.reports.layout.files import REPORT_FORMATS
from consultation.reports.models import FinalReport, IssuedDocument
from consultation.reports.services import issuing
from consultation.reports.services.templates import EXAMPLE
from tests.documents import picture
from tests.office import ok
from tests.routes.rules import ANYONE, CONSULTANTS, FIRM, PARTIES, SIGNED_IN, Route, of_case, of_draft
from tests.support import plan


def prepare(office, ids):
    """The walk is about who may have a document, so none is written out."""
    event = Event.objects.filter(project=ids["project_id"], kind="submit").last()
    for ending in REPORT_FORMATS:
        issuing.issue(event, "report", "검토서", ending, lambda _: b"issued")
    firm, sections = office.api("consultant"), f"projects/{ids['project_id']}/draft/sections/"
    section = ok(firm.post(sections, {"title": "주변 현황"}), 201)["id"]
    ok(firm.upload(f"{sections}{section}/picture/", SimpleUploadedFile("사진.png", picture())))
    ids.update(document_id=IssuedDocument.objects.filter(event=event).first().pk, section_id=section)
    ids["small_draft"] = small = office.draft(plan())
    ok(firm.post(f"projects/{small}/finals/", {"confirm_second_hand": True}), 202)
    for ending in REPORT_FORMATS:
        issuing.issue_final(FinalReport.objects.get(), ending, lambda _: b"final")
    placed = ok(
        firm.upload(f"projects/{ids['project_id']}/draft/report/maps/basin/", SimpleUploadedFile("a", picture()))
    )
    template = ok(firm.upload("report-templates/", SimpleUploadedFile("서식.hwpx", EXAMPLE.read_bytes())), 201)
    ids.update(place="basin", sha256=placed["maps"]["basin"]["sha256"], template_id=template["id"], first=1, pdf="pdf")


_DRAFTS = ["draft-report", "draft-report-hwpx", "draft-report-docx", "draft-report-xlsx"]
_FINAL = of_draft(get=FIRM, ids={"project_id": "small_draft", "number": "first", "file_format": "pdf"})
ROUTES = {
    **dict.fromkeys(["final-report", "api:final", *(f"api:final-{ending}" for ending in REPORT_FORMATS)], _FINAL),
    **dict.fromkeys(["edit-report", "api:finals"], of_draft(get=FIRM, post=FIRM)),
    **dict.fromkeys(["report-options", "report-map", "api:report-pictures"], of_draft(post=FIRM)),
    **dict.fromkeys(["project-picture", "api:second-hand"], of_draft(get=FIRM)),
    "api:report-options": of_draft(get=FIRM, put=FIRM),
    "api:report-map": of_draft(get=FIRM, post=FIRM, delete=FIRM),
    **dict.fromkeys(["report-templates", "api:report-templates"], Route(get=CONSULTANTS, post=CONSULTANTS)),
    **dict.fromkeys(["example-template", "api:template-marks"], Route(get=SIGNED_IN)),
    "report-template": Route(get=FIRM),
    "delete-report-template": Route(post=FIRM),
    "api:report-template": Route(get=FIRM, delete=FIRM),
    **dict.fromkeys(["document", "api:document", "api:documents"], of_case(get=PARTIES)),
    **{f"api:{kind}-{e}": of_case(get=PARTIES) for kind, endings in issuing.FORMATS_OF.items() for e in endings},
    **dict.fromkeys([*_DRAFTS, *(f"api:{n}" for n in _DRAFTS)], of_draft(get=FIRM, ids={"project_id": "small_draft"})),
    "report-picture": of_draft(get=FIRM),
    **dict.fromkeys(["new-report-section", "report-section", "api:report-sections"], of_draft(get=FIRM, post=FIRM)),
    "delete-report-section": of_draft(post=FIRM),
    "api:report-section": of_draft(get=FIRM, put=FIRM, delete=FIRM),
    "api:report-picture": of_draft(get=FIRM, post=FIRM, delete=FIRM),
    **dict.fromkeys(["verify", "api:verify"], Route(get=ANYONE, post=ANYONE)),
}
