"""Rain and flow records, coefficient studies, and a project's seasonal loads."""

import numpy as np

from tests.routes.rules import FIRM, MEMBERS, PARTIES, SIGNED_IN, Route, of_case, of_draft
from watershed.rainfall.calc.series import Record
from watershed.rainfall.services.coefficients import CoefficientStudy, RecordPair, save_and_run
from watershed.rainfall.services.records import store_record


def prepare(office, ids):
    user = office.users["consultant"]
    for quantity in ("rain", "flow"):
        record = Record(quantity, "가상", "day", 2021, np.arange(365.0) % 12)
        ids[quantity] = store_record(user=user, record=record, name=None, reading=None).study.pk
    study = CoefficientStudy(name="계수", pairs=[RecordPair(rain=ids["rain"], flow=ids["flow"])])
    ids["coefficient"] = save_and_run(user=user, typed=study).study_id


def _own(kind, **others):
    return Route(get=FIRM, know=FIRM, ids={"study_id": kind}, **others)


def _both(rule, *names):
    return {f"{prefix}{name}": rule for name in names for prefix in ("", "api:")}


ROUTES = {
    **dict.fromkeys(["rain-new", "flow-new", "coefficient-new"], Route(get=MEMBERS, post=MEMBERS)),
    **{f"api:{kind}-{part}": Route(post=MEMBERS) for kind in ("rain", "flow") for part in ("records", "preview")},
    **_both(_own("rain"), "rain", "rain-tank", "rain-tank-workbook", "rain-workbook", "rain-series"),
    "rain-design": _own("rain"),
    **_both(_own("flow"), "flow", "flow-workbook", "flow-series"),
    "coefficient": _own("coefficient", post=FIRM),
    "api:coefficient": _own("coefficient", put=FIRM),
    **_both(_own("coefficient"), "coefficient-workbook"),
    "api:coefficients": Route(post=MEMBERS),
    "api:coefficients-published": Route(get=SIGNED_IN),
    **_both(of_draft(get=FIRM), "draft-seasons", "draft-seasons-workbook"),
    "edit-tank-use": of_draft(get=FIRM, post=FIRM, ids={"row_id": "tank_row"}),
    "api:tank-use": of_draft(post=FIRM),
    **dict.fromkeys(["case-seasons", "case-seasons-workbook"], of_case(get=PARTIES)),
    **dict.fromkeys(["api:revision-seasons", "api:revision-seasons-workbook"], of_case(get=PARTIES)),
}
