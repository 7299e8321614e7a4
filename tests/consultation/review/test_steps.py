"""The steps of a case, and what each books."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.core import mail
from django.utils import timezone

from consultation.ledger.models import LedgerEntry
from consultation.ledger.services.reconciling import reconcile
from consultation.projects.models import Event, Revision
from consultation.review.steps import ACTIONS
from core.append_only import Unchangeable
from loads.models import Municipality
from tests.office import ok, refusal
from tests.pages import html
from tests.support import example, hectares, pdf_text


@pytest.fixture
def on_day(monkeypatch):
    def set_day(day):
        moment = datetime.fromisoformat(day).replace(hour=3, tzinfo=UTC)
        monkeypatch.setattr(timezone, "now", lambda: moment)

    return set_day


def booked(project):
    entries = LedgerEntry.objects.filter(project=project, budget__pollutant="bod", budget__source="nonpoint")
    return [(entry.kind, entry.mg_day / 1e6) for entry in entries]


def test_the_worker_calculates_a_submission_and_writes_its_documents(office):
    firm, reviewer, project = office.api("consultant"), office.api("reviewer"), office.draft()
    assert reviewer.get(f"projects/{project}/").status_code == 404
    job = ok(firm.post(f"projects/{project}/submit/"), 202)["job"]
    assert ok(firm.get(f"jobs/{job}/"))["state"] == "queued"
    assert refusal(reviewer.post(f"projects/{project}/allocate/"), 409) == ["not_calculated"]
    assert refusal(firm.get(f"projects/{project}/report.pdf"), 409) == ["not_ready"]
    office.work()
    assert ok(firm.get(f"jobs/{job}/")).items() >= {"state": "done", "progress": 100}.items()
    digest = ok(firm.get(f"projects/{project}/revisions/1/"))["digest"]
    assert digest in pdf_text(ok(reviewer.get(f"projects/{project}/report.pdf")))

    assert refusal(firm.post(f"projects/{project}/allocate/"), 403) == ["forbidden"]
    assert office.api("agency").get(f"projects/{project}/").status_code == 404
    assert ok(reviewer.post(f"projects/{project}/allocate/", {"revision": 1}))["status"] == "allocated"
    assert refusal(reviewer.post(f"projects/{project}/allocate/"), 409) == ["wrong_status"]
    assert (office.remaining(), office.remaining(pollutant="tp")) == (Decimal("58.43"), Decimal("2.963"))
    office.step(project, "agency", "agree")
    office.work()
    assert "60.000.001.5760.0058.43" in pdf_text(ok(firm.get(f"projects/{project}/notice.pdf")))
    assert "동의합니다" in pdf_text(ok(firm.get(f"projects/{project}/opinion.pdf")))


def test_a_warning_needs_a_reason_which_the_reviewer_sees(office):
    firm, project = office.api("consultant"), office.draft("golf_extension")
    assert "reason_needed" in refusal(
        firm.post(f"projects/{project}/submit/", {"reasons": {"credit_overlap": " "}}), 400
    )
    ok(firm.post(f"projects/{project}/submit/", {"reasons": {"credit_overlap": "녹지 유출수도 저류지로 유입"}}), 202)
    office.work()
    assert "녹지 유출수도 저류지로 유입" in office.pages("reviewer").get(f"/projects/{project}/").content.decode()


def test_all_of_a_projects_entries_are_booked_or_none(office):
    ok(office.set_budget("0.036", pollutant="tp"))
    project = office.submitted()
    (finding,) = ok(office.api("reviewer").post(f"projects/{project}/allocate/"), 409)["findings"]
    assert (finding["code"], finding["path"]) == ("budget_exceeded", "allocation.낙본L.nonpoint.tp")
    assert booked(project) == []
    ok(office.set_budget("0.037", pollutant="tp"))
    office.step(project, "reviewer", "allocate")
    assert office.remaining(pollutant="tp") == 0


def test_a_plant_in_a_basin_without_a_budget_is_refused_by_name(office):
    elsewhere = example("train_and_sewer")
    elsewhere["after"]["sources"][0]["treatment"]["plant"]["basin"] = "낙본M"
    findings = ok(office.api("reviewer").post(f"projects/{office.submitted(elsewhere)}/allocate/"), 409)["findings"]
    assert [finding["code"] for finding in findings] == ["no_budget", "no_budget"]
    assert "양산시 has no budget for 낙본M BOD Point" in findings[0]["message"]


def test_an_allocation_stays_through_changes_and_the_next_revision_books_the_difference(office):
    project = office.allocated(hectares(10))
    office.step(project, "agency", "object")
    assert office.remaining() == Decimal("59.12")
    office.submit(project, plan=hectares(4))
    stale = office.api("reviewer").post(f"projects/{project}/allocate/", {"revision": 1})
    assert refusal(stale, 409) == ["stale_revision"]
    office.step(project, "reviewer", "allocate", revision=2)
    assert booked(project) == [("allocation", 0.88), ("amendment", -0.53)]


@pytest.mark.parametrize(("by", "action"), [("reviewer", "reject"), ("consultant", "withdraw"), ("reviewer", "cancel")])
def test_an_end_releases_what_was_held_and_needs_a_reason(office, by, action):
    project = office.allocated(hectares(10))
    office.step(project, "reviewer", "request-changes")
    assert refusal(office.api(by).post(f"projects/{project}/{action}/"), 400) == ["missing"]
    assert office.step(project, by, action)["steps"] == []
    assert booked(project) == [("allocation", 0.88), ("release", -0.88)]


def test_giving_up_an_amendment_goes_back_to_what_was_agreed(office):
    project = office.agreed(hectares(10))
    office.step(project, "consultant", "amend")
    office.submit(project, plan=hectares(20))
    office.step(project, "reviewer", "allocate")
    after = office.step(project, "consultant", "drop-amendment")
    assert (after["status"], after["revision"]) == ("agreed", 1)
    assert booked(project) == [("allocation", 0.88), ("amendment", 0.88), ("amendment", -0.88)]
    firm = office.api("consultant")
    assert refusal(firm.post(f"projects/{project}/drop-amendment/", {"text": "또"}), 409) == ["wrong_status"]

    def area_m2(of):
        return ok(firm.get(f"projects/{of}/draft/"))["plan"]["after"]["land"][0]["area_m2"]

    assert sorted(area_m2(row["id"]) for row in firm.results("projects/")) == [1e5, 2e5]
    assert area_m2(project) == 1e5
    office.step(project, "consultant", "amend")
    office.submit(project, plan=hectares(15))
    assert ok(firm.get(f"projects/{project}/revisions/3/changes/"))["since"] == 1
    office.work("letter")
    assert "1차제출본" in pdf_text(ok(firm.get(f"projects/{project}/notice.pdf")))


def test_an_amendment_cannot_be_given_up_once_the_load_that_it_freed_is_used(office):
    project = office.agreed(hectares(20))
    office.step(project, "consultant", "amend")
    office.submit(project, plan=hectares(10))
    office.step(project, "reviewer", "allocate")
    ok(office.set_budget("1"))
    refused = office.api("consultant").post(f"projects/{project}/drop-amendment/", {"text": "사유"})
    assert refusal(refused, 409) == ["budget_exceeded", "no_room_to_go_back"]
    assert office.step(project, "agency", "agree")["held"]["낙본L"]["nonpoint"]["bod"] == "0.88"


def test_growth_under_a_tenth_may_go_without_more_but_small_steps_do_not_add_up(office):
    project, reviewer = office.agreed(hectares(100)), office.api("reviewer")

    def amend(area_ha):
        office.step(project, "consultant", "amend")
        office.submit(project, plan=hectares(area_ha))
        return reviewer.post(f"projects/{project}/allocate/", {"without_more_allocation": True})

    ok(amend(109))
    office.step(project, "agency", "agree")
    assert refusal(amend(110), 409) == ["growth_not_small"]
    assert booked(project) == [("allocation", 8.79)]


@pytest.mark.parametrize("year", ["completion_year", "start_year"])
def test_a_project_that_ends_after_the_stage_draws_on_three_fifths_of_the_budget(office, year):
    ok(office.set_budget("10"))
    later = {"overview": {year: 2031}}
    office.allocated(hectares(60), **later)
    assert (
        office.budget().items()
        >= {"remaining": "10.00", "next_stage_limit": "6.00", "next_stage_remaining": "0.73"}.items()
    )
    refused = office.api("reviewer").post(f"projects/{office.submitted(hectares(10), **later)}/allocate/")
    assert refusal(refused, 409) == ["budget_exceeded"]
    assert refusal(office.set_budget("8"), 409) == ["budget_exceeded"]


def test_a_project_that_adds_no_load_books_nothing(office):
    project = office.agreed(hectares(0.1))
    office.work("letter")
    assert booked(project) == []
    assert "산정결과만협의" in pdf_text(ok(office.api("consultant").get(f"projects/{project}/notice.pdf")))


def test_the_clocks_stop_during_changes_and_technical_review(office, on_day):
    on_day("2027-03-01")
    project = office.submitted()
    assert ok(office.api("reviewer").get(f"projects/{project}/"))["due_on"] == "2027-03-11"
    on_day("2027-03-04")
    assert office.step(project, "reviewer", "request-changes")["due_on"] is None
    on_day("2027-04-01")
    office.submit(project)
    on_day("2027-04-03")
    assert office.step(project, "reviewer", "pause")["due_on"] is None
    on_day("2027-05-01")
    assert office.step(project, "reviewer", "resume")["due_on"] == "2027-05-06"  # 10 − 3 − 2 days
    on_day("2027-05-07")
    assert [row["id"] for row in office.api("reviewer").results("projects/", attention="overdue")] == [project]
    assert office.step(project, "reviewer", "allocate")["due_on"] == "2027-05-22"


def test_a_case_that_was_late_is_still_late_after_a_technical_review(office, on_day):
    on_day("2027-03-01")
    project = office.submitted()
    on_day("2027-03-31")  # 20 days late
    office.step(project, "reviewer", "pause")
    on_day("2027-04-25")
    assert office.step(project, "reviewer", "resume")["due_on"] == "2027-04-05"


def test_a_year_that_no_planning_stage_covers_is_named_as_the_cause(office, on_day):
    project = office.submitted()
    on_day("2031-01-05")
    assert refusal(office.api("reviewer").post(f"projects/{project}/allocate/"), 409) == ["unknown_stage"]


def test_working_days_leave_out_weekends_and_holidays(office, on_day):
    Municipality.objects.update(counts_working_days=True)
    on_day("2027-02-26")  # a Friday; Monday 1 March is 삼일절
    assert ok(office.api("reviewer").get(f"projects/{office.submitted()}/"))["due_on"] == "2027-03-15"


def test_a_project_not_begun_five_years_after_its_permit_is_flagged(office, on_day):
    project, reviewer = office.agreed(), office.api("reviewer")
    office.step(project, "consultant", "permit", on="2022-06-01")
    on_day("2027-06-01")
    assert reviewer.results("projects/", attention="dormant") == []
    on_day("2027-06-02")
    assert [row["dormant"] for row in reviewer.results("projects/", attention="dormant")] == [True]
    assert office.step(project, "reviewer", "start", on="2027-06-02")["dormant"] is False


def test_milestones_follow_in_order_and_not_in_the_future(office):
    project, firm = office.agreed(), office.api("consultant")
    office.step(project, "consultant", "start", on="2025-05-01")
    for day in ("2025-04-30", str(timezone.localdate() + timedelta(days=1)), "5/1"):
        assert refusal(firm.post(f"projects/{project}/complete/", {"on": day}), 400) == ["bad_date"]


def test_the_reviewer_corrects_or_clears_dates_and_the_status_follows(office):
    project, reviewer = office.agreed(), office.api("reviewer")
    path = f"projects/{project}/correct-dates/"
    assert refusal(reviewer.post(path, {"text": "정정할 것이 없음"}), 409) == ["wrong_status"]
    office.step(project, "consultant", "start", on="1926-12-01")
    assert "cancel" not in office.step(project, "reviewer", "complete", on="1926-12-01")["steps"]
    assert 'name="completed_on" value="1926-12-01"' in html(office.pages("reviewer").get(f"/projects/{project}/"))

    assert refusal(reviewer.post(path, {"started_on": "2025-12-01"}), 400) == ["missing"]  # the reason
    assert refusal(reviewer.post(path, {"text": "오기", "completed_on": "2025-12-01"}), 400) == ["missing"]
    backwards = {"text": "오기", "permitted_on": "2025-12-02", "started_on": "2025-12-01"}
    assert refusal(reviewer.post(path, backwards), 400) == ["bad_date"]
    after = office.step(project, "reviewer", "correct-dates", started_on="2025-12-01")
    assert (after["status"], after["started_on"], after["completed_on"]) == ("under_construction", "2025-12-01", None)
    assert reviewer.results(f"projects/{project}/events/")[-1]["dates"]["started_on"] == "2025-12-01"
    both = {"text": "오기", "started_on": "2025-12-01", "completed_on": "2025-12-02"}
    assert refusal(reviewer.post(path, both), 400) == ["not_recorded"]
    office.step(project, "consultant", "complete", on="2025-12-03")
    assert refusal(reviewer.post(path, {**both, "version": after["dates_version"]}), 409) == ["edit_conflict"]
    assert office.step(project, "reviewer", "correct-dates")["status"] == "agreed"
    assert office.step(project, "consultant", "withdraw")["held"] == {}
    assert reconcile() == []


def test_what_is_on_record_cannot_be_changed(office):
    office.allocated()
    for model in (Event, LedgerEntry, Revision):
        for change in (model.objects.first().save, model.objects.first().delete, model.objects.all().delete):
            with pytest.raises(Unchangeable):
                change()


def test_the_others_on_a_case_are_told_and_mailed_once(office, settings):
    settings.EMAIL_HOST = "127.0.0.1"  # Django's test backend sends nothing
    office.users["reviewer"].email = "reviewer@example.org"
    office.users["reviewer"].save()
    project = office.submitted({**hectares(1), "name": "줄\n바꿈"})
    told = {name: len(office.api(name).results("notifications/")) for name in office.users}
    assert {name for name, count in told.items() if count} == {"colleague", "reviewer"}
    office.work("mail")
    office.work("mail")
    assert [(sent.to, sent.subject) for sent in mail.outbox] == [
        (["reviewer@example.org"], "[TMDL Consult] 제출: 줄 바꿈")
    ]
    office.pages("reviewer").get(f"/projects/{project}/")
    assert [row["read"] for row in office.api("reviewer").results("notifications/")] == [True]


def test_every_step_has_its_name_in_the_timeline():
    assert set(ACTIONS) <= set(Event.Kind.values)
