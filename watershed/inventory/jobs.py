from typing import Any

from core.jobs.kinds import Progress
from watershed.inventory.kind import INVENTORY
from watershed.studies.models import Run


def _loads(run: Run, progress: Progress) -> Any:
    from watershed.inventory.services.inventories import run_calculation  # numpy is not loaded at start-up

    return run_calculation(run, progress)


INVENTORY.tasks.update(loads=_loads)
