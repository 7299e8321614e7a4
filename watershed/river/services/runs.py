"""Calibration and Monte Carlo as runs of a study. Each keeps the model that it was started with."""

from functools import cache
from typing import Any

from django.db import transaction
from pydantic import TypeAdapter

from core.calc.findings import BadInput, error
from core.calc.reading import read_or_refuse
from core.calc.text import Text, join
from core.errors import Conflict
from core.jobs.kinds import Progress
from core.models import User
from watershed.river.calc.calibration import Calibrated, RiverCalibration, calibrate, check_calibration, with_rates
from watershed.river.calc.model import RiverModel
from watershed.river.calc.rules import read_draft
from watershed.river.calc.uncertainty import Bands, RiverUncertainty, check_uncertainty, monte_carlo
from watershed.river.kind import RIVER
from watershed.river.services.rivers import model_of, river_for, save_river
from watershed.studies import services as studies
from watershed.studies.models import Run, Study

_NO_STUDY = Text("Your organisation has no such river model.", "소속 기관에 그런 하천 모델이 없습니다.")
_NOT_CALIBRATED = Text(
    "Only a finished calibration has rates to take over.", "끝난 보정의 반응계수만 반영할 수 있습니다."
)
_APPLIED = Text(
    "Calibrated on the data set ‘{data_set}’ (run {run}): {rates}. This replaces any assumption about them.",
    "‘{data_set}’ 자료로 보정함(실행 {run}): {rates}. 이 계수에 관한 위의 가정은 더 이상 적용되지 않습니다.",
)


@cache
def _adapter(task: str) -> TypeAdapter[Any]:
    return TypeAdapter(Calibrated if task == "calibration" else Bands)


def result_of(run: Run) -> Any:
    return None if run.result is None else _adapter(run.task).validate_python(run.result)


def checked_model(run: Run) -> RiverModel | None:
    return read_draft(run.inputs["check_model"]) if run.inputs.get("check_model") else None


def work(run: Run, progress: Progress) -> Any:
    model, asked = read_draft(run.inputs["model"]), run.inputs["asked"]
    found: Calibrated | Bands
    if run.task == "calibration":
        found = calibrate(model, read_or_refuse(RiverCalibration, asked), checked_model(run), progress)
    else:
        found = monte_carlo(model, read_or_refuse(RiverUncertainty, asked), progress)
    return _adapter(run.task).dump_python(found, mode="json")


def start_calibration(*, user: User, study_id: int, asked: RiverCalibration) -> Run:
    study, other = river_for(user, study_id), None
    if asked.check_study not in (None, study.pk):
        other = studies.studies_for(user, RIVER.name).filter(pk=asked.check_study or 0).first()
        if other is None:
            raise BadInput(error("unknown_study", "check_study", _NO_STUDY))
    check_calibration(model_of(study), asked, model_of(other) if other else None)
    inputs = {"model": study.content, "asked": asked.model_dump(exclude_none=True)}
    inputs["check_model"] = other.content if other else None
    return studies.start_run(user=user, study_id=study_id, task="calibration", inputs=inputs)


def start_uncertainty(*, user: User, study_id: int, asked: RiverUncertainty) -> Run:
    study = river_for(user, study_id)
    check_uncertainty(model_of(study), asked)
    inputs = {"model": study.content, "asked": asked.model_dump()}
    return studies.start_run(user=user, study_id=study_id, task="uncertainty", inputs=inputs)


def _layout(content: Any) -> list[tuple[str, list[int]]]:
    return [(branch.name, [reach.elements for reach in branch.reaches]) for branch in read_draft(content).branches]


@transaction.atomic
def apply_calibration(*, user: User, study_id: int, run_id: int) -> Study:
    """Puts the fitted rates into the model as it now stands, and says so among its assumptions."""
    study = river_for(user, study_id, lock=True)
    run = studies.run_of(study, run_id)
    if run.task != "calibration" or run.result is None:
        raise Conflict(error("not_calibrated", "", _NOT_CALIBRATED))
    if _layout(study.content) != _layout(run.inputs["model"]):
        message = Text(
            "The reaches have changed since. Calibrate again.", "그 뒤 구간이 바뀌었습니다. 다시 보정하세요."
        )
        raise Conflict(error("reaches_changed", "", message))
    found, chosen = result_of(run), read_or_refuse(RiverCalibration, run.inputs["asked"]).rates
    raw = with_rates(model_of(study), chosen, found.values).as_json()
    said = _APPLIED.format(data_set=found.fitted.data_set, run=run.pk, rates=join("; ", [f.label for f in chosen]))
    if (line := {"ko": said.ko, "en": said.en}) not in raw.setdefault("assumptions", []):
        raw["assumptions"].append(line)
    return save_river(user=user, study_id=study_id, raw=raw, version=None)
