"""A coefficient study: pairs of a rain and a flow record, worked out as a job whenever they are saved."""

from dataclasses import replace
from functools import cache
from typing import Annotated, Any

from django.db import transaction
from pydantic import TypeAdapter

from core.calc.findings import BadInput, Finding, error, refuse_any
from core.calc.reading import read_or_refuse
from core.calc.schema import Ask, Count, Line, Name, Schema
from core.calc.text import Language, Text, join
from core.errors import Conflict
from core.jobs.kinds import Progress
from core.layout.figures import as_workbook
from core.models import User
from watershed.rainfall.calc.coefficient import DischargeCoefficients, combined, station_coefficients
from watershed.rainfall.kind import COEFFICIENT, FLOW, RAIN
from watershed.rainfall.layout.coefficients import coefficient_parts, sequence_table
from watershed.rainfall.services.records import StoredRecord
from watershed.studies import services
from watershed.studies.models import Run, Study

MOST_PAIRS = 100
NO_SUCH_STUDY = Text(
    "{kind} {id} is not among your organisation's. It may have been deleted: choose another.",
    "소속 기관에 {kind}({id}번)가 없습니다. 삭제되었을 수 있으니 다른 자료를 선택하세요.",
)
_TWICE = Text("This pair stands twice, and would count twice.", "같은 자료 쌍이 두 번 있어 중복 집계됩니다.")
_NO_PAIRS = Text(
    "Give from 1 to {most} pairs of a rain and a flow record.",
    "강수량·유량 자료 쌍을 1개 이상 {most}개 이하로 지정하세요.",
)
_NO_RESULT = Text(
    "The coefficients of ‘{name}’ are not worked out yet, or their calculation failed.",
    "‘{name}’의 비점배출계수가 아직 계산되지 않았거나 계산에 실패했습니다.",
)


class RecordPair(Schema):
    rain: Annotated[Count, Ask(RAIN.label)]
    flow: Annotated[Count, Ask(FLOW.label)]
    river: Annotated[
        Line | None,
        Ask(
            Text("River", "수계"),
            help=Text("The stations of one river are averaged first.", "같은 수계의 지점끼리 먼저 평균합니다."),
        ),
    ] = None


class CoefficientStudy(Schema):
    name: Annotated[Name, Ask(Text("Name", "분석명"))]
    pairs: Annotated[list[RecordPair], Ask(Text("Records that belong together", "강수량·유량 자료 쌍"))]


@cache
def _adapter() -> TypeAdapter[DischargeCoefficients]:
    return TypeAdapter(DischargeCoefficients)


def _records(organisation_id: int, pairs: list[RecordPair]) -> dict[int, StoredRecord]:
    if not 0 < len(pairs) <= MOST_PAIRS:
        raise BadInput(error("limit_exceeded" if pairs else "missing", "pairs", _NO_PAIRS, most=MOST_PAIRS))
    ids = [pk for pair in pairs for pk in (pair.rain, pair.flow)]
    studies, findings = Study.objects.filter(organisation=organisation_id).in_bulk(ids), []
    for at, pair in enumerate(pairs):
        for kind, pk in ((RAIN, pair.rain), (FLOW, pair.flow)):
            if pk not in studies or studies[pk].kind != kind.name:
                findings.append(
                    error("unknown_record", f"pairs[{at}].{kind.name}", NO_SUCH_STUDY, kind=kind.label, id=pk)
                )
        if any((pair.rain, pair.flow) == (other.rain, other.flow) for other in pairs[:at]):
            findings.append(error("repeated_pair", f"pairs[{at}].rain", _TWICE))
    refuse_any(findings)
    return {pk: StoredRecord(study) for pk, study in studies.items()}


@transaction.atomic
def save_and_run(
    *, user: User, typed: CoefficientStudy, study_id: int | None = None, version: str | None = None
) -> Run:
    user.require(*services.MEMBERS)
    _records(user.organisation_id or 0, typed.pairs)
    content = typed.model_dump(include={"name", "pairs"})
    if study_id is None:
        study = services.create_study(user=user, kind=COEFFICIENT.name, name=typed.name, content=content)
    else:
        services.study_for(user, study_id, COEFFICIENT.name)
        study = services.save_study(user=user, study_id=study_id, content=content, version=version, name=typed.name)
    return services.start_run(user=user, study_id=study.pk, task="coefficients", inputs=study.content)


def work_out(run: Run, progress: Progress) -> Any:
    pairs = read_or_refuse(CoefficientStudy, run.inputs).pairs
    records, stations = _records(run.study.organisation_id, pairs), []
    for done, pair in enumerate(pairs):
        progress(100 * done // len(pairs))
        # Opened afresh for each pair, so that long hourly records are not all held at once.
        rain, flow = (StoredRecord(records[pk].study) for pk in (pair.rain, pair.flow))
        name = f"{rain.study.name} / {flow.study.name}"
        station = station_coefficients(name, pair.river or "", rain.record, flow.record)
        own = [replace(found, message=join(": ", [name, found.message])) for found in station.findings]
        stations.append(replace(station, findings=[*rain.doubts(), *flow.doubts(), *own]))
    made_up = any(record.content.made_up for record in records.values())
    return _adapter().dump_python(combined(stations, made_up=made_up), mode="json")


def latest_result(study: Study) -> DischargeCoefficients | None:
    """Of the last run only: an earlier one was of other records."""
    run = study.runs.first()
    return _adapter().validate_python(run.result) if run and run.result else None


def finished_result(study: Study, path: str = "") -> DischargeCoefficients:
    if (result := latest_result(study)) is None:
        raise Conflict(error("not_calculated", path, _NO_RESULT, name=study.name))
    return result


def findings_of(result: DischargeCoefficients) -> list[Finding]:
    return [found.under(f"pairs[{at}]") for at, station in enumerate(result.stations) for found in station.findings]


def workbook(study: Study, language: Language) -> bytes:
    result = finished_result(study)
    return as_workbook(study.name, [*coefficient_parts(result), sequence_table(result)], findings_of(result), language)
