from consultation.ledger.models import ImportedCase
from tests.office import ok
from tests.routes.rules import AGENCY, OFFICE, OFFICIALS, REVIEWERS, Route
from tests.upkeep import row, send_sheet, sheet


def prepare(office, ids):
    ok(send_sheet(office, sheet(row("기존 사업"))))
    ids.update(imported_id=ImportedCase.objects.get().pk, ledger_format="xlsx")


_READ = {
    "ledger-cases": Route(get=OFFICIALS),
    "ledger-reconciliation": Route(get=OFFICIALS),
    "ledger-export": Route(get=OFFICIALS, ids={"file_format": "ledger_format"}),
}
ROUTES = {
    **{f"{side}{name}": rule for side in ("", "api:") for name, rule in _READ.items()},
    "ledger-import": Route(get=REVIEWERS, post=REVIEWERS),
    **dict.fromkeys(["api:ledger-import", "api:ledger-import-preview"], Route(post=REVIEWERS)),
    "ledger-release": Route(get=OFFICE, post=OFFICE, know=OFFICE | AGENCY),
    "api:ledger-release": Route(post=OFFICE, know=OFFICE | AGENCY),
}
