"""Storm models as studies: making, saving, simulating and searching."""

import json
from typing import Any

from django.db import transaction

from core.calc.findings import BadInput, Finding, error, refuse_any, warning
from core.calc.text import Text
from core.errors import Conflict
from core.models import Job, User
from core.resources import ROOT
from watershed.storms.calc.model import PlacementBrief, StormCase, StormModel
from watershed.storms.calc.outcome import PlacementOutcome, placement_adapter
from watershed.storms.calc.results import StormResult
from watershed.storms.calc.rules import brief_findings, case_findings, judge, model_or_refuse
from watershed.storms.jobs import PLACEMENT, STORM
from watershed.studies import services as studies
from watershed.studies.models import Run, Study

_HAS_ERRORS = Text("The model has errors. Mend them first.", "모델에 오류가 있습니다. 먼저 고치세요.")
_MODEL_CHANGED = Text(
    "The model has changed since this search, which shows it as it was. Search again.",
    "탐색한 뒤 모델이 바뀌었습니다. 이 결과는 탐색 당시의 모델에 따른 것입니다. 다시 탐색하세요.",
)


def example() -> dict[str, Any]:
    problem: dict[str, Any] = json.loads((ROOT / "examples/placement/ten_sub_basins.json").read_text(encoding="utf-8"))
    return problem


def storm_for(user: User, study_id: int) -> Study:
    return studies.study_for(user, study_id, STORM.name)


def create_storm(*, user: User, raw: Any) -> Study:
    """From a model, or from a problem that holds one."""
    user.require(*studies.MEMBERS)
    content = raw.get("watershed", raw) if isinstance(raw, dict) else raw
    return studies.create_study(user=user, kind=STORM.name, name=model_or_refuse(content).name, content=content)


def create_empty(*, user: User, name: str) -> Study:
    content = {"name": name, "sub_basins": [], "storms": [], "rain": [], "pollutants": []}
    return studies.create_study(user=user, kind=STORM.name, name=name, content=content)


def save_storm(*, user: User, study_id: int, content: Any, version: str | None, allow_errors: bool = False) -> Study:
    """A form's entries are kept with their faults, so that no work is lost."""
    storm_for(user, study_id)
    findings = judge(content)[1]
    too_many = any(finding.code == "limit_exceeded" and finding.path != "step_min" for finding in findings)
    if findings and (too_many or not allow_errors):
        raise BadInput(*findings)
    name = None if any(finding.path == "name" for finding in findings) else content["name"]
    return studies.save_study(user=user, study_id=study_id, content=content, version=version, name=name)


def model_of(study: Study) -> StormModel:
    model, findings = judge(study.content)
    if model is None:
        raise Conflict(error("model_has_errors", "", _HAS_ERRORS), *findings)
    return model


def simulate(model: StormModel, case: StormCase) -> StormResult:
    from watershed.storms.calc import simulating  # numpy and scipy would slow the server's start

    refuse_any(case_findings(case, model))
    return simulating.simulate(model, case)


@transaction.atomic
def start_placement(*, user: User, study_id: int, brief: PlacementBrief) -> Run:
    study = storm_for(user, study_id)
    refuse_any(brief_findings(brief, model_of(study)))
    inputs = {**brief.model_dump(exclude_none=True), "watershed": study.content}
    return studies.start_run(user=user, study_id=study_id, task=PLACEMENT, inputs=inputs)


def placement_of(user: User, study: Study, run_id: int) -> tuple[Run, Job, PlacementOutcome | None]:
    run, job = studies.run_and_job(user, study, run_id)
    return run, job, None if run.result is None else placement_adapter().validate_python(run.result)


def changes_since(run: Run, study: Study) -> list[Finding]:
    """The models are compared as read, since a form writes out defaults that a file may leave out."""
    then, now = (judge({**content, "name": "-"})[0] for content in (run.inputs["watershed"], study.content))
    return [] if then == now else [warning("model_changed", "", _MODEL_CHANGED)]
