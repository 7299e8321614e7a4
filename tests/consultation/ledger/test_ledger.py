import contextlib
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection, models

from consultation.ledger.models import LedgerEntry
from consultation.ledger.services import booking
from tests.office import Api, ok, refusal
from tests.pages import html
from tests.support import hectares

POINT_BOD = {"municipality": "양산시", "basin": "낙본L", "pollutant": "bod", "source": "point"}


def at_once(office, monkeypatch, paths, by="reviewer"):
    """POST to all together. Each lingers after reading the balance, until another has read it too or 1 s is up."""
    start, both_read, read = threading.Barrier(len(paths)), threading.Barrier(2), booking.positions

    def lingering(*args, **kwargs):
        found = read(*args, **kwargs)
        with contextlib.suppress(threading.BrokenBarrierError):
            both_read.wait(1)
        return found

    def post(api, path):
        start.wait()
        try:
            return api.post(path).status_code
        finally:
            connection.close()

    monkeypatch.setattr(booking, "positions", lingering)
    with ThreadPoolExecutor(len(paths)) as pool:
        return sorted(pool.map(post, [Api(office.users[by]) for _ in paths], paths))


def race_for_room_for_one(office, monkeypatch):
    ok(office.set_budget("1"))
    return at_once(office, monkeypatch, [f"projects/{office.submitted(hectares(10))}/allocate/" for _ in range(20)])


def test_twenty_approvals_racing_for_room_for_one_give_one_allocation(live_office, monkeypatch):
    assert race_for_room_for_one(live_office, monkeypatch) == [200] + [409] * 19
    assert live_office.remaining() == Decimal("0.12")


def test_control_without_the_lock_the_same_race_overdraws(live_office, monkeypatch):
    if connection.vendor != "postgresql":
        pytest.skip("needs TEST_DATABASE_URL: SQLite lets only one transaction write, with or without our lock")
    monkeypatch.setattr(booking, "lock_budgets", lambda municipality_id: None)
    assert race_for_room_for_one(live_office, monkeypatch).count(200) > 1
    assert live_office.remaining() < 0


def test_one_approval_sent_five_times_at_once_books_once(live_office, monkeypatch):
    path = f"projects/{live_office.submitted(hectares(10))}/allocate/"
    assert at_once(live_office, monkeypatch, [path] * 5) == [200] + [409] * 4
    assert live_office.remaining() == Decimal("59.12")


def test_a_budget_change_books_the_difference_once_and_never_below_what_is_held(office):
    office.allocated()
    for _ in range(2):
        assert ok(office.set_budget("1.57"))["remaining"] == "0.00"
    assert refusal(office.set_budget("1.569999"), 409) == ["budget_exceeded"]
    entries = office.api("agency").results("ledger/", basin="낙본L", pollutant="bod", source="nonpoint")
    assert [(e["kind"], e["amount"]) for e in entries] == [
        ("change", "-58.43"),
        ("allocation", "1.57"),
        ("opening", "60.00"),
    ]


@pytest.mark.parametrize(("total", "code"), [("-1", "out_of_range"), ("1,5", "not_a_number"), ("1e-7", "out_of_range")])
def test_a_faulty_total_is_refused(office, total, code):
    assert refusal(office.set_budget(total), 400) == [code]


def test_an_office_keeps_and_reads_only_its_own_budgets(office):
    other = office.api("reviewer2")
    assert refusal(other.post("budgets/", {**POINT_BOD, "total": "1", "note": "-"}), 403) == ["forbidden"]
    assert other.results("ledger/") == other.results("budgets/") == []


def test_pending_is_what_submitted_revisions_would_add_and_is_for_officials(office):
    office.submitted(hectares(10))
    project = office.allocated(hectares(10))
    office.step(project, "reviewer", "request-changes")
    office.submit(project, plan=hectares(30))
    assert office.budget().items() >= {"allocated": "0.88", "pending": "2.64"}.items()  # 0.88 + (2.64 − 0.88)
    assert {row["pending"] for row in office.api("consultant2").results("budgets/")} == {None}


def test_use_by_year_carries_the_remainder_forward(office):
    for year, area_ha in ((2022, 100), (2024, 10)):
        entries = LedgerEntry.objects.filter(project=office.allocated(hectares(area_ha)))
        models.QuerySet.update(entries, booked_on=date(year, 7, 1))
    years = office.api("reviewer").results(f"budgets/{office.budget()['id']}/use/")
    assert [tuple(year.values()) for year in years[:4]] == [
        (2021, "60.00", "0.00", "60.00"),
        (2022, "60.00", "8.79", "51.21"),
        (2023, "51.21", "0.00", "51.21"),
        (2024, "51.21", "0.88", "50.33"),
    ]


def test_a_conversion_is_booked_once_and_only_when_the_agency_approves(office):
    asked = {**POINT_BOD, "amount": "10", "factor": "0.85", "reason": "비점 부족"}
    first, again = (ok(office.api("reviewer").post("conversions/", asked), 201)["id"] for _ in range(2))
    assert (first, office.remaining(source="point")) == (again, 40)
    ok(office.api("agency").post(f"conversions/{first}/approve/"))
    assert refusal(office.api("agency").post(f"conversions/{first}/approve/"), 409) == ["wrong_status"]
    assert (office.remaining(source="point"), office.remaining()) == (30, Decimal("68.5"))


def test_a_conversion_is_refused_where_the_room_has_gone_meanwhile(office):
    asked = {**POINT_BOD, "source": "nonpoint", "amount": "59", "factor": "1", "reason": "사유"}
    conversion, agency = ok(office.api("reviewer").post("conversions/", asked), 201)["id"], office.api("agency")
    office.allocated()
    assert refusal(agency.post(f"conversions/{conversion}/approve/"), 409) == ["budget_exceeded"]
    assert ok(agency.post(f"conversions/{conversion}/decline/", {"text": "잔여량 부족"}))["state"] == "declined"
    assert office.budget()["total"] == "60.00"


def test_the_agency_sees_how_many_conversions_wait_and_a_request_opens_no_budget(office):
    def badge(by):
        return re.findall(r'href="/conversions/">[^<]*<span[^>]*>(\d+)', html(office.pages(by).get("/projects/")))

    ok(office.set_budget("5", basin="낙본J", source="point"))
    asked = {**POINT_BOD, "basin": "낙본J", "amount": "1", "factor": "2", "reason": "사유"}
    conversion = ok(office.api("reviewer").post("conversions/", asked), 201)["id"]
    assert (badge("agency"), badge("reviewer")) == (["1"], [])
    assert [row["source"] for row in office.api("reviewer").results("budgets/", basin="낙본J")] == ["point"]
    ok(office.api("agency").post(f"conversions/{conversion}/approve/"))
    assert (badge("agency"), office.remaining("낙본J")) == ([], 2)


@pytest.mark.parametrize("verdict", ["approve", "decline"])
def test_a_reviewer_cannot_decide_their_own_conversion(office, verdict):
    asked = {**POINT_BOD, "amount": "10", "factor": "0.85", "reason": "비점 부족"}
    conversion = ok(office.api("reviewer").post("conversions/", asked), 201)["id"]
    assert office.api("reviewer").post(f"conversions/{conversion}/{verdict}/", {"text": "사유"}).status_code == 403
    assert (office.remaining(source="point"), office.remaining()) == (40, 60)


@pytest.mark.parametrize(("year", "next_stage"), [(2029, False), (2030, False), (2031, True)])
def test_only_a_discharge_after_the_stages_last_year_draws_on_the_next_stage(office, year, next_stage):
    """The fourth stage runs from 2021 to 2030."""
    project = office.allocated(hectares(1), overview={"completion_year": year})
    assert set(LedgerEntry.objects.filter(project=project).values_list("next_stage", flat=True)) == {next_stage}
