from consultation.maintenance.services.evaluating import JOB, evaluations_for, work_out
from core.calc.text import Text
from core.jobs.kinds import JobKind, register
from core.models import User


def _sees(user: User, evaluation_id: int) -> bool:
    return evaluations_for(user).filter(pk=evaluation_id).exists()


register(JobKind(JOB, Text("Yearly evaluation", "이행평가"), work_out, _sees))
