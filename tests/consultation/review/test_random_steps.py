"""Random steps by random roles, held against a model of the procedure that shares no code with the product."""

import random
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

import pytest
from django.db.models import Sum

from consultation.ledger.models import LedgerEntry
from consultation.ledger.services.reconciling import reconcile
from consultation.projects.models import Project
from tests.office import ok
from tests.support import hectares

NEEDS = {0.1: Decimal(0), 10: Decimal("0.88"), 20: Decimal("1.76"), 40: Decimal("3.52")}  # kg BOD/day, by hectares
OPEN = "submitted changes_requested allocated amending"
SETTLED = "agreed under_construction completed"
# action: {who: in which states}
ALLOWED = {
    "submit": {"firm": "draft changes_requested amending"},
    "allocate": {"reviewer": "submitted"},
    "request-changes": {"reviewer": "submitted allocated", "agency": "allocated"},
    "agree": {"agency": "allocated"},
    "object": {"agency": "allocated"},
    "start": {"firm": "agreed", "reviewer": "agreed"},
    "complete": {"firm": "under_construction", "reviewer": "under_construction"},
    "amend": {"firm": SETTLED},
    "reject": {"reviewer": "submitted changes_requested"},
    "withdraw": {"firm": f"{OPEN} agreed"},
    "drop-amendment": {"firm": OPEN},
    "cancel": {"reviewer": f"{OPEN} agreed under_construction"},
}
ENDS = {"reject": "rejected", "withdraw": "withdrawn", "cancel": "cancelled"}
MOVES = {
    "submit": "submitted",
    "request-changes": "changes_requested",
    "object": "changes_requested",
    "amend": "amending",
}


@dataclass
class Case:
    id: int
    status: str = "draft"
    needs: Decimal = Decimal(0)
    held: Decimal | None = None
    agreed: Decimal | None = None
    built: str = "agreed"

    def may(self, account, action):
        who = "firm" if account in ("consultant", "colleague") else account
        if action == "cancel" and (self.held is None or self.built == "completed"):
            return False
        if (action == "withdraw" and self.built != "agreed") or (action == "drop-amendment" and self.agreed is None):
            return False
        return self.status in ALLOWED[action].get(who, "").split()

    def after(self, action):
        """(status, held)"""
        if action == "allocate":
            return "allocated", self.needs
        if action in ("reject", "drop-amendment") and self.agreed is not None:
            return self.built, self.agreed  # only the amendment ends
        if action in ENDS:
            return ENDS[action], self.held and Decimal(0)
        built = {"agree": self.built, "start": "under_construction", "complete": "completed"}
        return {**MOVES, **built}[action], self.held


@pytest.mark.long
@pytest.mark.parametrize("seed", (0, pytest.param(2, marks=pytest.mark.once)))
def test_no_forbidden_step_no_negative_balance_and_a_ledger_that_follows_the_decisions(office, seed):
    chance, total, cases, seen = random.Random(seed), Decimal(5), [], Counter()
    ok(office.set_budget(str(total)))
    for _ in range(220):
        live = [case for case in cases if case.status not in ENDS.values()]
        held = sum(case.held or 0 for case in cases)
        if len(live) < 4:
            cases.append(Case(office.draft(hectares(1))))
            continue
        if chance.random() < 0.05:
            wanted = Decimal(chance.randrange(2, 8))
            assert office.set_budget(str(wanted)).status_code == (200 if wanted >= held else 409)
            total = wanted if wanted >= held else total
            continue
        case = chance.choice(live if chance.random() < 0.9 else cases)
        moves = [(account, action) for account in office.users for action in ALLOWED]
        proper = [move for move in moves if case.may(*move) and (move[1] not in ENDS or chance.random() < 0.3)]
        account, action = chance.choice(proper if proper and chance.random() < 0.7 else moves)
        if not case.may(account, action):
            outcome = office.api(account).post(f"projects/{case.id}/{action}/", {"text": "사유"}).status_code
            assert outcome in (403, 404, 409), (account, action, case)
        else:
            status, holds = case.after(action)
            outcome = 200 if held - (case.held or 0) + (holds or 0) <= total else 409
            if action == "submit":
                area_ha = chance.choice(list(NEEDS))
                office.submit(case.id, account, hectares(area_ha))
                case.needs = NEEDS[area_ha]
            else:
                ok(office.api(account).post(f"projects/{case.id}/{action}/", {"text": "사유"}), outcome)
            seen[action, outcome] += 1
            if outcome == 200:
                case.status, case.held = status, holds
                case.agreed = holds if action == "agree" else case.agreed
                case.built = status if action in ("start", "complete") else case.built
        assert Project.objects.get(pk=case.id).status == case.status
        entries = LedgerEntry.objects.filter(project=case.id, budget__pollutant="bod")
        assert entries.aggregate(mg=Sum("mg_day", default=0))["mg"] == (case.held or 0) * 10**6
        assert office.remaining() == total - sum(one.held or 0 for one in cases) >= 0
    assert reconcile() == []
    assert seen["allocate", 200] > 5 and seen["allocate", 409] and seen["amend", 200], seen
