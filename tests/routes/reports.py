from django.core.files.uploadedfile import SimpleUploadedFile

from consultation.layout.files import REPORT_FORMATS
from consultation.models import Event, IssuedDocument
from consultation.reports import issuing
from tests.documents import picture
from tests.office import ok
from tests.routes.rules import ANYONE, FIRM, PARTIES, Route, of_case, of_draft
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
    ids["small_draft"] = office.draft(plan())


_DRAFTS = ["draft-report", "draft-report-hwpx", "draft-report-docx", "draft-report-xlsx"]
ROUTES = {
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
