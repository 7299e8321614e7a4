"""What a project's allocation, and all allocations, do to the river. This only reads: it is advice."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, cast

from django.db.models import QuerySet, Sum
from pydantic import Field

from consultation.calc.amounts import MG_PER_KG, amounts_of
from consultation.ledger.models import LedgerEntry
from consultation.ledger.services.balances import ledger_municipalities, stage_for
from consultation.projects.models import Project, Revision
from consultation.projects.services.revisions import require_calculated
from core.calc.findings import BadInput, Finding, error, note, warning
from core.calc.numbers import figure
from core.calc.references import RIVER_ASSUMPTION
from core.calc.schema import Ask, Schema
from core.calc.text import Text
from core.errors import Conflict
from core.models import Role, User
from loads.calc.basins import basin_name
from loads.calc.pollutants import Pollutant
from loads.models import UnitBasin
from watershed.river.calc.added import Loaded, Loads, RiverRoom, rooms, with_loads
from watershed.river.calc.examples import EXAMPLES, PLANNING, example
from watershed.river.calc.model import RiverModel
from watershed.river.calc.solve import Solution, solve
from watershed.river.kind import RIVER
from watershed.river.services.rivers import model_of, river_for
from watershed.studies.services import studies_for

CaseName = Literal["project", "allocated", "together"]
_Id = Annotated[int, Field(ge=1, le=2**31 - 1)]

_NO_MODEL = Text(
    "No river model has a target point for {basins}. Make one, and enter the basin among its target points.",
    "{basins}의 목표 지점이 있는 하천 모델이 없습니다. 모델을 만들고 목표 지점에 이 단위유역을 입력하세요.",
)
_LEFT_OUT = Text(
    "The model has no target point for {basins}, so the project's load there is left out.",
    "모델에 {basins}의 목표 지점이 없어 그 단위유역에 배출하는 이 사업의 부하는 반영하지 않았습니다.",
)
_SHIPPED = Text(
    "This model is built from a study of 2005, with assumed rates that are not calibrated. Read the change as an order "
    "of magnitude, and not the concentration as today's.",
    "2005년 연구를 바탕으로 구성한 모델이며 반응계수는 보정하지 않은 가정값입니다. 변화량은 대략의 크기로만 참고하고, "
    "농도를 현재 수질로 보지 마세요.",
)
_OTHER_FLOW = Text(
    "At the target point of {basin} the model carries {flow} m³/s, not the design flow of {design} m³/s.",
    "{basin} 목표 지점의 모델 유량({flow} m³/s)이 기준유량({design} m³/s)과 다릅니다.",
)
_OTHER_TARGET = Text(
    "The model's BOD target for {basin} is {own} mg/L, but the register of basins has {listed} mg/L.",
    "{basin}의 BOD 목표수질이 모델({own} mg/L)과 단위유역 목록({listed} mg/L)에서 서로 다릅니다.",
)
_NO_RATIO = Text(
    "No delivery ratio is known for {basins}, so all of the load is taken to reach the river.",
    "{basins}의 유달계수를 알 수 없어 배출부하량이 모두 하천에 도달한다고 가정했습니다.",
)
_SCOPE = Text(
    "‘All allocated’ is what this planning stage's ledgers of {names} hold. Other municipalities' are not in it.",
    "‘할당된 전체 사업’은 이번 단계의 {names} 누적관리대장 합계이며 다른 시·군의 사업은 들어 있지 않습니다.",
)


class ImpactQuery(Schema):
    revision: Annotated[_Id | None, Ask(Text("By default the revision that stands", "차수"))] = None
    study: Annotated[_Id | None, Ask(Text("One of the organisation's river models", "하천 모델"))] = None


@dataclass(frozen=True)
class Impact:
    study_id: int | None
    """None for the shipped model."""
    model: RiverModel
    cases: dict[CaseName, Loaded]
    rooms: list[RiverRoom]
    """On top of the last case."""
    findings: list[Finding]


def _own_loads(revision: Revision) -> Loads:
    mg_day = Counter[tuple[str, Pollutant]]()
    for key, amount in amounts_of(require_calculated(revision).assessment.allocation).items():
        mg_day[key.basin, key.pollutant] += amount
    return {key: amount / MG_PER_KG for key, amount in mg_day.items()}


def _basins(revision: Revision) -> set[str]:
    return {revision.basin, *(basin for basin, _ in _own_loads(revision))}


def _held(entries: QuerySet[LedgerEntry]) -> Loads:
    sums = entries.values_list("budget__basin__name", "budget__pollutant").order_by().annotate(mg=Sum("mg_day"))
    return {(basin, cast(Pollutant, pollutant)): mg_day / MG_PER_KG for basin, pollutant, mg_day in sums}


def _cases(user: User, project: Project, own: Loads) -> dict[CaseName, Loads]:
    """Officials also get the sums of the ledgers that they may read. No other project is named or told apart."""
    if user.role == Role.CONSULTANT:
        return {"project": own}
    entries = LedgerEntry.objects.filter(
        budget__municipality__in=ledger_municipalities(user), budget__stage=stage_for(project)
    ).exclude(kind__in=LedgerEntry.TO_TOTAL)
    others = _held(entries.exclude(project=project))
    together = {key: others.get(key, 0) + own.get(key, 0) for key in {*others, *own}}
    return {"project": own, "allocated": _held(entries), "together": together}


def models_for(user: User, revision: Revision) -> list[tuple[int | None, Text | str]]:
    """Those with a target point in one of the project's basins. The first is the default."""
    basins = _basins(revision)
    found: list[tuple[int | None, Text | str]] = []
    if any(target.basin in basins for target in example(PLANNING).targets):
        found.append((None, EXAMPLES[PLANNING]))
    for pk, name, targets in studies_for(user, RIVER.name).values_list("pk", "name", "content__targets"):
        if any(basin_name(target["basin"]) in basins for target in targets or ()):
            found.append((pk, name))
    return found


def _departures(solution: Solution) -> Iterator[Finding]:
    targets = {target.basin: target for target in solution.model.targets}
    for basin in UnitBasin.objects.filter(name__in=targets):
        target = targets[basin.name]
        flow_m3s = solution.at(target.branch, target.element, "flow_m3s")
        if basin.design_flow_m3s and not math.isclose(flow_m3s, basin.design_flow_m3s, rel_tol=0.01):
            figures = {"flow": figure(flow_m3s), "design": figure(basin.design_flow_m3s)}
            yield warning("not_design_flow", "", _OTHER_FLOW, basin=basin.name, **figures)
        if target.bod5 and basin.target_bod_mg_l and not math.isclose(target.bod5, basin.target_bod_mg_l):
            figures = {"own": figure(target.bod5), "listed": figure(basin.target_bod_mg_l)}
            yield warning("other_target", "", _OTHER_TARGET, basin=basin.name, **figures)


def impact_of(*, user: User, project: Project, revision: Revision, study_id: int | None) -> Impact:
    own, basins = _own_loads(revision), _basins(revision)
    if study_id is None:
        if not (offered := models_for(user, revision)):
            raise Conflict(error("no_river_model", "study", _NO_MODEL, basins=", ".join(sorted(basins))))
        study_id = offered[0][0]
    model = model_of(river_for(user, study_id)) if study_id else example(PLANNING)
    if len(missing := basins - {target.basin for target in model.targets}) == len(basins):
        raise BadInput(error("basin_not_modelled", "study", _LEFT_OUT, basins=", ".join(sorted(missing))))
    before, loads = solve(model), _cases(user, project, own)
    cases = {name: with_loads(before, discharged) for name, discharged in loads.items()}
    last = list(cases)[-1]

    findings = [] if study_id else [warning("assumed_model", "", _SHIPPED)]
    findings += [*_departures(before), *cases[last].findings]
    if missing:
        findings.append(warning("basin_not_modelled", "", _LEFT_OUT, basins=", ".join(sorted(missing))))
    if assumed := {one.basin for one in cases[last].deliveries if one.source == RIVER_ASSUMPTION.at()}:
        findings.append(warning("assumed_delivery", "", _NO_RATIO, basins=", ".join(sorted(assumed))))
    if "allocated" in cases:
        findings.append(note("ledger_scope", "", _SCOPE, names=", ".join(m.name for m in ledger_municipalities(user))))
    return Impact(study_id, model, cases, rooms(before.network, loads[last], basins), findings)
