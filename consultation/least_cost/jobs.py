from consultation.calc.assess import review
from consultation.least_cost.calc.brief import SiteBrief
from consultation.least_cost.calc.costs import UnitCostTable
from consultation.least_cost.calc.outcome import outcome_adapter
from consultation.least_cost.calc.problem import Cap
from consultation.least_cost.models import SiteSearch
from core.calc.text import Text
from core.jobs.kinds import JobKind, Progress, register
from core.models import User
from loads.rulebook_store import shelf


def _run(search_id: int, progress: Progress) -> None:
    from consultation.least_cost.calc.proposing import propose  # only workers need the solver

    waiting = SiteSearch.objects.filter(pk=search_id, result__isnull=True)
    if search := waiting.first():
        plan, rulebook, _ = review(search.plan, shelf()).passed()
        brief, costs = SiteBrief.model_validate(search.brief), UnitCostTable.model_validate(search.costs)
        outcome = propose(plan, rulebook, brief, [Cap(*cap) for cap in search.caps], costs, progress)
        progress(100)  # raises where it was cancelled meanwhile
        waiting.update(result=outcome_adapter().dump_python(outcome, mode="json"))


def _visible(user: User, search_id: int) -> bool:
    return SiteSearch.objects.filter(pk=search_id, project__firm=user.organisation_id or 0).exists()


SITE_SEARCH = register(JobKind("site_search", Text("Least-cost search", "최소비용 탐색"), _run, _visible, "searches"))
