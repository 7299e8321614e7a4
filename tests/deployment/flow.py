from decimal import Decimal
from pathlib import Path

from tests.running import eventually
from tests.support import example, pdf_text


def remaining(server):
    rows = server.api("reviewer", "budgets/")[1]["results"]
    return next(
        Decimal(r["remaining"])
        for r in rows
        if (r["basin"], r["pollutant"], r["source"]) == ("낙본L", "bod", "nonpoint")
    )


def submit(server, plan):
    """(project, job)"""
    status, project = server.api("consultant", "projects/", {"municipality": "양산시", "plan": plan})
    assert status == 201, project
    status, accepted = server.api("consultant", f"projects/{project['id']}/submit/", {})
    assert status == 202, accepted
    return project["id"], accepted["job"]


def take_the_factory_through(server):
    project, job = submit(server, example("factory"))
    assert server.finished("consultant", job)["state"] == "done"
    assert "화장품공장조성사업" in pdf_text(server.api("reviewer", f"projects/{project}/report.pdf")[1])
    before = remaining(server)
    assert server.api("reviewer", f"projects/{project}/allocate/", {"revision": 1})[0] == 200
    assert before - remaining(server) == Decimal("1.57")
    eventually(lambda: server.api("consultant", f"projects/{project}/notice.pdf")[0] == 200)
    assert "지역개발부하량할당통보" in pdf_text(server.api("consultant", f"projects/{project}/notice.pdf")[1])
    return project


def workers_of(server):
    """Their process ids: that for documents, then that for searches."""
    pid = server.process.pid
    children = map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
    return sorted(children, key=lambda child: Path(f"/proc/{child}/cmdline").read_bytes())
