from consultation.calc.amounts import allocation_of
from consultation.ledger.services.balances import held_by
from consultation.ledger.services.booking import positions_for
from consultation.projects.hooks import BUDGET_POSITIONS, PROJECT_FIELDS

BUDGET_POSITIONS.append(positions_for)
PROJECT_FIELDS.append(lambda _user, project: {"held": allocation_of(held_by(project))})
