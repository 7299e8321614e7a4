"""The demo's accounts, budgets and cases. All of it is made up, but for the example plans' own figures."""

import json
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import transaction

from consultation.calc.assess import review
from consultation.calc.overview import Overview
from consultation.calc.reasons import warnings_in
from consultation.ledger.models import Budget
from consultation.ledger.services.budgets import BudgetTotal, set_total
from consultation.projects.models import Project
from consultation.projects.services.editing import create_from_plan
from consultation.projects.services.revisions import calculate
from consultation.review.services import submitting
from consultation.review.services.comments import NewComment, add_comment
from consultation.review.services.deciding import decide
from consultation.review.steps import DECISIONS
from core.calc.findings import BadInput, error
from core.calc.text import Text
from core.features import modules_named
from core.models import Organisation, Role, User
from core.resources import ROOT
from loads.models import Municipality, TreatmentPlant, UnitBasin

PASSWORD = "tmdl-demo"
MUNICIPALITY = "양산시"


@dataclass(frozen=True)
class Account:
    username: str
    name: str
    organisation: tuple[str, str] | None
    about: Text


_OFFICE, _AGENCY = ("시연용 양산시청", "office"), ("시연용 환경청", "agency")
ACCOUNTS = (
    Account("consultant", "작성자", ("가상 엔지니어링", "firm"), Text("A consultant", "검토서 작성자")),
    Account(
        "consultant2", "작성자 2", ("예시 환경기술", "firm"), Text("Another firm's consultant", "다른 업체의 작성자")
    ),
    Account("reviewer", "시·군 검토자", _OFFICE, Text("The reviewer of 양산시", "양산시 검토자")),
    Account("agency", "환경청 검토자", _AGENCY, Text("The agency's reviewer", "환경청 검토자")),
    Account("admin", "관리자", None, Text("The administrator", "관리자")),
)
_BUDGETS_KG_DAY = {
    "낙본K": {("bod", "point"): "30", ("bod", "nonpoint"): "40", ("tp", "point"): "1.5", ("tp", "nonpoint"): "2"},
    "낙본L": {("bod", "point"): "40", ("bod", "nonpoint"): "60", ("tp", "point"): "2", ("tp", "nonpoint"): "3"},
}
_CHANGES = "집수구역과 생태면적이 겹치는 부분을 도면으로 보완해 주십시오. (시연용 의견)"
_SETTLED = (("reviewer", "allocate"), ("agency", "agree"))
_BUILT = (("consultant", "permit", "2023-03-02"), ("consultant", "start", "2023-05-01"))
# example: (its firm's account, the steps after submission; None for a draft)
_CASES: dict[str, tuple[str, tuple[tuple[str, ...], ...] | None]] = {
    "golf_course": ("consultant", (*_SETTLED, *_BUILT, ("consultant", "complete", "2024-10-31"))),
    "bridge": ("consultant2", _SETTLED),
    "offices_stepwise": ("consultant2", (("reviewer", "allocate"),)),
    "golf_extension": ("consultant", (("reviewer", "request-changes"),)),
    "apartments": ("consultant", ()),
    "train_and_sewer": ("consultant", ()),
    "offices_final": ("consultant", None),
    "factory": ("consultant", None),
}
_REAL_CASES = ("offices_buildings", "golf_rooms")
"""Drafts in other basins, whose office is not in the system. Their author makes a final report."""


def is_demo() -> bool:
    return Budget.objects.filter(made_up=True).exists()


def _example(name: str) -> dict[str, Any]:
    plan: dict[str, Any] = json.loads((ROOT / "examples" / f"{name}.json").read_text(encoding="utf-8"))
    return plan


def set_up_office() -> dict[str, User]:
    """Accounts, the municipality, its plants and its budgets."""
    password, users = make_password(PASSWORD), {}
    for account in ACCOUNTS:
        organisation = None
        if account.organisation:
            organisation = Organisation.objects.create(name=account.organisation[0], kind=account.organisation[1])
        users[account.username] = User.objects.create(
            username=account.username,
            name=account.name,
            password=password,
            organisation=organisation,
            role=organisation.role if organisation else Role.ADMIN,
        )
    office, agency = (Organisation.objects.get(name=name) for name, _ in (_OFFICE, _AGENCY))
    municipality = Municipality.objects.create(name=MUNICIPALITY, office=office, agency=agency)
    for example in ("train_and_sewer", "offices_final"):
        plan = _example(example)
        figures = plan["after"]["sources"][0]["treatment"]["plant"]
        name, basin = figures.pop("name"), UnitBasin.objects.get(name=figures.pop("basin", plan["basin"]))
        TreatmentPlant.objects.create(municipality=municipality, name=name, basin=basin, figures=figures, made_up=True)
    for basin_name, totals in _BUDGETS_KG_DAY.items():
        for (pollutant, source), total in totals.items():
            change = {"municipality": MUNICIPALITY, "basin": basin_name, "pollutant": pollutant, "source": source}
            opening = BudgetTotal.model_validate({**change, "total": total, "note": "시연용 가상 값"})
            set_total(user=users["reviewer"], change=opening)
    Budget.objects.update(made_up=True)
    return users


def _submit(project: Project, owner: User, plan: dict[str, Any]) -> None:
    reasons = {finding.code: "시연용으로 지어낸 사유입니다." for finding in warnings_in(review(plan).findings)}
    submitting.submit(user=owner, project_id=project.pk, submission=submitting.Submission(reasons=reasons))
    calculate(project.revisions.get())  # so that it can be decided now; the worker writes its report


def _add_cases(users: dict[str, User]) -> None:
    for example, (owner, steps) in _CASES.items():
        plan, start_year = _example(example), 2023 if example == "golf_course" else 2027
        overview = Overview(
            location="경상남도 양산시(가상의 위치)",
            developer="가상의 시행자",
            legal_basis="environmental_assessment",
            start_year=start_year,
            completion_year=start_year + 1,
        )
        project = create_from_plan(user=users[owner], municipality=MUNICIPALITY, plan=plan, overview=overview)
        if steps is None:
            continue
        _submit(project, users[owner], plan)
        for username, action, *day in steps:
            given = {"on": day[0]} if day else {"text": _CHANGES} if DECISIONS[action].needs_text else {}
            decision = DECISIONS[action].takes.model_validate(given)
            decide(user=users[username], project_id=project.pk, action=action, decision=decision)
            if action == "request-changes":
                comment = NewComment(path="after.facilities[0]", text="면적 산정 근거를 첨부해 주십시오. (시연용 의견)")
                add_comment(user=users[username], project_id=project.pk, comment=comment)


def _add_real_cases(users: dict[str, User]) -> None:
    office = Organisation.objects.create(name="시연용 가상군청", kind="office")
    county = Municipality.objects.create(name="가상군", office=office, agency=Organisation.objects.get(name=_AGENCY[0]))
    for plan in map(_example, _REAL_CASES):
        UnitBasin.objects.get_or_create(name=plan["basin"])
        create_from_plan(user=users["consultant"], municipality=county.name, plan=plan)


@transaction.atomic
def load_demo() -> None:
    """Once. Its passwords are public, so it never goes into a database that is in real use."""
    if is_demo():
        return
    if User.objects.exists():
        message = Text(
            "This database has real accounts, so the demo does not use it. Give the demo a TMDL_DATA_DIR of its own.",
            "실제 계정이 있는 데이터베이스에는 시연 자료를 넣지 않습니다. 시연용 TMDL_DATA_DIR을 따로 지정하세요.",
        )
        raise BadInput(error("not_a_demo", "", message))
    users = set_up_office()
    _add_cases(users)
    for area in modules_named("demo"):
        area.add_demo(users)
    _add_real_cases(users)
