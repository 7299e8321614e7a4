"""Fill the demo's database with copies of one allocated case, and print a reviewer's session. Run as a module."""

import sys
from copy import copy
from typing import Any, TypeVar

import django

django.setup()

from django.db import connection, models, transaction  # noqa: E402
from django.test import Client  # noqa: E402

from consultation.ledger.models import Budget, LedgerEntry  # noqa: E402
from consultation.ledger.services.budgets import BudgetTotal, set_total  # noqa: E402
from consultation.projects.models import Event, Project, Revision, RevisionAmount  # noqa: E402
from core.models import User  # noqa: E402

M = TypeVar("M", bound=models.Model)


def _copies(row: M, changes: list[dict[str, Any]]) -> list[M]:
    made = []
    for change in changes:
        made.append(twin := copy(row))
        twin.pk, twin._state.adding = None, True
        for name, value in change.items():
            setattr(twin, name, value)
    stored = type(row)._default_manager.bulk_create(made, batch_size=500)
    # Or PostgreSQL would go on planning for a table of a few rows, and check each key by reading all of it.
    connection.cursor().execute(f"ANALYZE {row._meta.db_table}")
    return stored


@transaction.atomic
def fill(count: int, reviewer: User) -> None:
    for budget in Budget.objects.all():
        change = {"municipality": budget.municipality.name, **budget.key._asdict(), "total": "100000", "note": "-"}
        set_total(user=reviewer, change=BudgetTotal.model_validate(change))
    model = Project.objects.get(status="allocated")
    projects = _copies(model, [{"revision": None, "allocated_revision": None} for _ in range(count)])
    revisions = _copies(Revision.objects.get(project=model), [{"project": project} for project in projects])
    standing = models.Subquery(Revision.objects.filter(project=models.OuterRef("pk")).values("pk")[:1])
    Project.objects.filter(pk__gte=projects[0].pk).update(revision=standing, allocated_revision=standing)
    for amount in list(RevisionAmount.objects.filter(revision__project=model)):
        _copies(amount, [{"revision": revision} for revision in revisions])
    for event in list(Event.objects.filter(project=model)):
        events = _copies(event, [{"project_id": revision.project_id, "revision": revision} for revision in revisions])
        for entry in list(LedgerEntry.objects.filter(event=event)):
            _copies(entry, [{"project_id": twin.project_id, "event": twin} for twin in events])


if __name__ == "__main__":
    user, browser = User.objects.get(username="reviewer"), Client()
    fill(int(sys.argv[1]), user)
    connection.cursor().execute("VACUUM ANALYZE")
    browser.force_login(user)
    print(browser.cookies["sessionid"].value)
