"""Django loads this as it starts, so numpy waits until a task runs."""

from typing import Any

from core.jobs.kinds import Progress
from watershed.river.kind import RIVER
from watershed.studies.models import Run


def _work(run: Run, progress: Progress) -> Any:
    from watershed.river.services.runs import work

    return work(run, progress)


RIVER.tasks.update(calibration=_work, uncertainty=_work)
