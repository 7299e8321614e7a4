"""Each disagreement is made behind the product's back, in SQL."""

import json

import pytest
from django.db import connection, transaction

from config.cli import main
from config.commands import reconcile as command
from consultation.ledger.models import LedgerEntry
from consultation.ledger.services.reconciling import reconcile
from consultation.projects.models import Event
from tests.office import ok
from tests.support import hectares

ENTRY, EVENT, REVISION = (f"consultation_{name}" for name in ("ledgerentry", "event", "revision"))


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        assert cursor.rowcount, statement


def after(statement, *values):
    """The findings, with the change then undone."""
    with transaction.atomic():
        sql(statement, *values)
        found = reconcile()
        transaction.set_rollback(True)
    return found


def codes(statement, *values):
    return {finding.code for finding in after(statement, *values)}


@pytest.fixture
def history(office):
    """10 ha need 0.88 kg BOD/day. One project's amendment is given up, one is withdrawn, and a conversion is booked."""
    kept, gone = office.agreed(hectares(10)), office.allocated(hectares(20))
    office.step(kept, "consultant", "amend")
    office.submit(kept, plan=hectares(20))
    office.step(kept, "reviewer", "allocate")
    office.step(kept, "consultant", "drop-amendment")
    office.step(gone, "consultant", "withdraw")
    key = {"municipality": "양산시", "basin": "낙본L", "pollutant": "bod", "source": "point"}
    asked = office.api("reviewer").post("conversions/", {**key, "amount": "1", "factor": "1.5", "reason": "사유"})
    ok(office.api("agency").post(f"conversions/{ok(asked, 201)['id']}/approve/"))
    assert reconcile() == []
    return kept, gone


def test_entries_are_held_against_decisions_and_budgets(office, history):
    kept, gone = history
    entry = LedgerEntry.objects.filter(project=kept, budget__pollutant="bod").first()
    (found,) = after(f"UPDATE {ENTRY} SET mg_day = mg_day + 1 WHERE id = %s", entry.pk)
    assert (found.code, found.path) == ("entries_differ", f"projects.{kept}.events.{entry.event_id}")
    assert "books 0.880001 kg/day of 낙본L BOD Nonpoint, where 0.88 is due" in found.message.en
    assert codes(f"DELETE FROM {ENTRY} WHERE id = %s", entry.pk) == {"entries_differ"}
    assert codes(f"UPDATE {ENTRY} SET next_stage = %s WHERE id = %s", True, entry.pk) == {"entries_differ"}
    assert codes(f"UPDATE {ENTRY} SET kind = 'change' WHERE id = %s", entry.pk) == {"entry_misplaced"}
    assert "entry_misplaced" in codes(f"UPDATE {ENTRY} SET project_id = %s WHERE id = %s", gone, entry.pk)
    assert codes(f"DELETE FROM {ENTRY} WHERE kind = 'release'") == {"entries_differ", "ended_but_holding"}
    (found,) = after(f"UPDATE {ENTRY} SET mg_day = -1000000 WHERE kind = 'opening' AND budget_id = %s", entry.budget_id)
    assert found.code == "overdrawn" and "by 0.38 kg/day" in found.message.en  # −1 + 1.5 converted − 0.88 held


def test_decisions_are_held_against_revisions(office, history):
    kept, _ = history
    event = Event.objects.filter(project=kept, kind="allocate").last()
    forged = json.dumps({**event.data, "held": [["낙본L", "bod", "nonpoint", 5]]})
    assert codes(f"UPDATE {EVENT} SET data = %s WHERE id = %s", forged, event.pk) == {
        "decision_differs",
        "entries_differ",
    }
    for garbled in ("{}", "[]", '{"held": [[1]], "next_stage": false}'):
        assert codes(f"UPDATE {EVENT} SET data = %s WHERE id = %s", garbled, event.pk) == {"unreadable_record"}
    assert codes("UPDATE consultation_project SET status = 'cancelled' WHERE id = %s", kept) == {
        "status_differs",
        "ended_but_holding",
    }


def test_revisions_are_held_against_their_digests_and_their_listed_amounts(office, history):
    for column in ("plan", "particulars", "result", "engine"):
        assert codes(f"UPDATE {REVISION} SET {column} = {column} || ' '") == {"digest_mismatch"}
    assert codes(f"UPDATE {REVISION} SET digest = ''") == {"digest_mismatch"}
    assert codes(f"UPDATE {REVISION} SET result = 'x'") == {"digest_mismatch", "unreadable_record"}
    assert codes(f"UPDATE {REVISION} SET result = replace(result, '\"0.88\"', '\"0.08\"')") == {
        "digest_mismatch",
        "amounts_differ",
        "decision_differs",
    }
    assert codes("UPDATE loads_frozenrulebook SET content = content || ' '") == {"rulebook_altered"}
    assert codes("UPDATE consultation_revisionamount SET mg_day = 1") == {"amounts_differ"}
    assert codes("DELETE FROM consultation_revisionamount") == {"amounts_differ"}


def test_conversions_are_held_against_their_entries(office, history):
    assert codes("UPDATE consultation_conversion SET state = 'declined'") == {"entries_differ"}
    assert codes("UPDATE consultation_conversion SET factor = '2'") == {"conversion_differs"}
    assert codes(f"DELETE FROM {ENTRY} WHERE kind = 'conversion' AND mg_day < 0") == {"entries_differ"}


def test_the_command_exits_with_1_on_a_disagreement(office, monkeypatch, capsys):
    monkeypatch.setattr(command, "start_django", lambda *_, **__: None)  # it is running, on the test's database
    office.allocated(hectares(10))
    assert main(["reconcile", "--json"]) == 0
    checked = {"municipalities": 2, "budgets": 8, "entries": 10, "decisions": 1, "revisions": 1, "files": 0}
    assert json.loads(capsys.readouterr().out) == {"checked": checked, "findings": []}
    sql(f"UPDATE {REVISION} SET engine = 'x'")
    assert main(["reconcile", "--lang", "en"]) == 1
    assert "digest_mismatch" in capsys.readouterr().out
    assert [main(["reconcile", "--municipality", name]) for name in ("김해시", "양산시", "없는 곳")] == [0, 1, 1]
