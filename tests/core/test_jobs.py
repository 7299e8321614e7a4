from datetime import timedelta

import pytest
from django.utils import timezone

from core.calc.text import Text
from core.jobs import services
from core.jobs.kinds import KINDS, JobKind
from core.models import Job, Worker
from tests.office import ok, refusal
from tests.pages import html


@pytest.fixture
def job_doing(office, monkeypatch):
    def make(work, queue="documents"):
        kind = JobKind("trial", Text("Trial", "시험"), lambda _, progress: work(progress), lambda *_: True, queue)
        monkeypatch.setitem(KINDS, kind.name, kind)
        return services.enqueue(kind, 1).pk

    return make


def silent_for(minutes, **more):
    then = timezone.now() - timedelta(minutes=minutes)
    Job.objects.update(touched_at=then, queued_at=then, **more)


def seen(office, job):
    found = ok(office.api("consultant").get(f"jobs/{job}/"))
    return found["state"], *(finding["code"] for finding in found["findings"])


def test_a_message_delivered_twice_runs_once(office, job_doing):
    runs = []
    job = job_doing(lambda progress: runs.append(services.run(job)))  # the second arrives while the first runs
    services.run(job)
    services.run(job)
    assert (len(runs), seen(office, job)) == (1, ("done",))


def test_a_failure_shows_on_the_page_and_a_retry_finishes_the_job(office, monkeypatch):
    project, pages = office.submitted(), office.pages("consultant")
    assert "hx-get" in html(pages.get(f"/projects/{project}/"))
    with monkeypatch.context() as broken:
        broken.setattr("core.layout.pdf.typeset", lambda *args, **kwargs: 1 / 0)
        office.work()
    job = Job.objects.get().pk
    page = html(pages.get(f"/projects/{project}/"))
    assert "unexpected fault" in page and "ZeroDivision" not in page
    assert "hx-get" not in html(pages.get(f"/jobs/{job}/", headers={"HX-Request": "true"}))
    assert pages.get(f"/jobs/{job}/").url == "/"
    pages.post(f"/jobs/{job}/retry/")
    office.work()
    assert seen(office, job) == ("done",)
    assert refusal(office.api("consultant").post(f"jobs/{job}/retry/"), 409) == ["job_not_failed"]


def test_a_job_whose_worker_went_silent_is_queued_again_but_not_for_ever(office, job_doing):
    job = job_doing(lambda progress: None)
    silent_for(1, state="running", attempts=2)
    assert seen(office, job) == ("queued",)
    silent_for(1, state="running", attempts=3)
    assert seen(office, job) == ("failed", "worker_lost")


def test_no_page_waits_for_ever_where_the_queue_has_no_worker(office, job_doing):
    job = job_doing(lambda progress: None, "searches")
    Worker.objects.create(name="one", queue="searches", seen_at=timezone.now())
    silent_for(3)
    assert seen(office, job) == ("queued",)
    Worker.objects.update(queue="documents")
    silent_for(3)
    assert seen(office, job) == ("failed", "no_worker")


def test_a_cancelled_search_stops_at_its_next_progress(office, job_doing):
    reached = []

    def search(progress):
        for per_cent in (10, 20, 30):
            progress(per_cent)
            reached.append(per_cent)
            if per_cent == 20:
                ok(office.api("consultant").post(f"jobs/{job}/cancel/"))

    job = job_doing(search, "searches")
    services.run(job)
    assert (reached, seen(office, job)) == ([10, 20], ("failed", "cancelled"))


def test_a_report_cannot_be_cancelled(office, job_doing):
    cancelled = office.api("consultant").post(f"jobs/{job_doing(print)}/cancel/")
    assert refusal(cancelled, 409) == ["job_not_cancellable"]
