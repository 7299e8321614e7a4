from typing import Any

from core.jobs.kinds import Progress
from watershed.rainfall.kind import COEFFICIENT
from watershed.studies.models import Run


def _work_out(run: Run, progress: Progress) -> Any:
    from watershed.rainfall.services.coefficients import (
        work_out,  # here, since every command loads this module, and it numpy
    )

    return work_out(run, progress)


COEFFICIENT.tasks.update(coefficients=_work_out)
