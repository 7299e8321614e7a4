"""Which assessment, which rain and which coefficients. Nothing is stored: each party looks with its own records."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal

from django.http import HttpResponse

from consultation.calc.result import Assessment
from consultation.projects.services import draft
from consultation.projects.services.access import own_project, project_for, revision_of
from consultation.projects.services.revisions import require_calculated
from consultation.seasons.calc import FlowCoefficients, SeasonalLoads, seasonal_loads
from consultation.seasons.layout import TITLE, seasonal_parts
from core.calc.findings import BadInput, Finding, error, errors_in, note, warning
from core.calc.numbers import as_entered
from core.calc.references import PARK_2008
from core.calc.schema import Amount, Ask, Count, Schema, Year
from core.calc.text import Text, join
from core.layout.figures import as_workbook
from core.models import User
from core.tables.writer import XLSX_TYPE
from core.web.language import language
from core.web.requests import download
from loads.calc.pollutants import POLLUTANTS, Load
from watershed.models import Study
from watershed.rainfall.calc.monthly import MonthlyRatios, ratios_of_record, ratios_of_totals
from watershed.rainfall.calc.published import RIVERS, PublishedRiver, river_of
from watershed.rainfall.kind import COEFFICIENT, RAIN
from watershed.rainfall.services.coefficients import NO_SUCH_STUDY, finished_result
from watershed.rainfall.services.records import StoredRecord
from watershed.studies.kinds import StudyKind
from watershed.studies.services import studies_for

_RIVER_NAMES: Mapping[str, Text] = {key: river.name for key, river in RIVERS.items()}
_NO_MONTHLY = Text(
    "No monthly rain is published here for this river. Choose a rain record to see the load by month.",
    "이 수계는 문헌의 월 강수량이 없습니다. 월별 부하량을 보려면 강수량 자료를 선택하세요.",
)
_YEAR_ALONE = Text(
    "A year needs a rain record. Choose one, or clear the year.", "연도를 쓰려면 강수량 자료를 선택하세요."
)
_ALL_THREE = Text(
    "Give the delivery ratio of all three, or of none.", "유달계수는 세 항목을 모두 입력하거나 모두 비우세요."
)
_OVER_ONE = Text(
    "With a delivery ratio of {ratio}, more {name} reaches the river than is discharged. Enter 18% as 0.18.",
    "유달계수가 {ratio}이면 배출한 것보다 많은 {name} 부하가 하천에 도달합니다. 18%는 0.18로 입력하세요.",
)


def _delivery(name: str) -> Ask:
    return Ask(
        Text(f"Delivery ratio, {name}", f"{name} 유달계수"),
        help=Text("As a fraction, such as 0.18.", "0.18처럼 소수로 입력."),
    )


class SeasonChoice(Schema):
    """What is left out takes its published default."""

    rain: Annotated[Count | None, Ask(RAIN.label)] = None
    year: Annotated[
        Year | None, Ask(Text("Year of that record", "적용 연도"), help=Text("Empty: the mean.", "비우면 평균."))
    ] = None
    coefficients: Annotated[Count | None, Ask(Text("Your own coefficients", "직접 구한 비점배출계수"))] = None
    river: Annotated[
        Literal["nakdong", "geum", "yeongsan", "three_rivers", "han"] | None,
        Ask(
            Text("River of the published values", "문헌값의 수계"),
            help=Text("Empty: by the basin's name.", "비우면 단위유역 이름으로 정합니다."),
            choices=_RIVER_NAMES,
        ),
    ] = None
    delivery_bod: Annotated[Amount | None, _delivery("BOD")] = None
    delivery_tn: Annotated[Amount | None, _delivery("T-N")] = None
    delivery_tp: Annotated[Amount | None, _delivery("T-P")] = None


def draft_assessment(user: User, project_id: int) -> Assessment:
    review = draft.review_of(own_project(user, project_id))
    if review.assessment is None:
        raise BadInput(*errors_in(review.findings))
    return review.assessment


def revision_assessment(user: User, project_id: int, number: int) -> Assessment:
    return require_calculated(revision_of(project_for(user, project_id), number)).assessment


def _study(user: User, kind: StudyKind, study_id: int, path: str) -> Study:
    if (study := studies_for(user, kind.name).filter(pk=study_id).first()) is None:
        raise BadInput(error("unknown_record", path, NO_SUCH_STUDY, kind=kind.label, id=study_id))
    return study


def _monthly(
    stored: StoredRecord | None, year: int | None, river: PublishedRiver
) -> tuple[MonthlyRatios | None, list[Finding]]:
    if stored:
        return ratios_of_record(stored.record, stored.study.name, year), stored.doubts()
    if year:
        raise BadInput(error("year_without_record", "year", _YEAR_ALONE))
    if river.monthly_rain is None:
        return None, [note("no_monthly_rain", "", _NO_MONTHLY)]
    ratios, assumed = ratios_of_totals(river.monthly_rain)
    return ratios, [assumed]


def _entered_delivery(choice: SeasonChoice) -> Load | None:
    ratios = {pollutant: getattr(choice, f"delivery_{pollutant}") for pollutant in POLLUTANTS}
    lacking = [pollutant for pollutant, ratio in ratios.items() if ratio is None]
    if 0 < len(lacking) < len(ratios):
        raise BadInput(*(error("missing", f"delivery_{pollutant}", _ALL_THREE) for pollutant in lacking))
    return None if lacking else Load(*ratios.values())


def seasons_of(user: User, assessment: Assessment, choice: SeasonChoice) -> SeasonalLoads:
    river = RIVERS[choice.river or river_of(assessment.basin)]
    stored = None if choice.rain is None else StoredRecord(_study(user, RAIN, choice.rain, "rain"))
    monthly, findings = _monthly(stored, choice.year, river)
    coefficients = FlowCoefficients(river.name, river.ratios, river.source)
    made_up = bool(stored and stored.content.made_up)
    if choice.coefficients is not None:
        study = _study(user, COEFFICIENT, choice.coefficients, "coefficients")
        own = finished_result(study, "coefficients")
        coefficients = FlowCoefficients(Text(study.name, study.name), own.coefficients, PARK_2008.at("§2.3"))
        made_up = made_up or own.made_up
    delivery = _entered_delivery(choice)
    # A measured ratio can exceed 1, so this is no error.
    findings += [
        warning("delivery_over_one", "", _OVER_ONE, ratio=as_entered(delivery[pollutant]), name=name)
        for pollutant, name in POLLUTANTS.items()
        if delivery and delivery[pollutant] > 1
    ]
    result = seasonal_loads(assessment, monthly, coefficients, delivery, made_up=made_up)
    return replace(result, findings=[*findings, *result.findings])


def workbook(user: User, assessment: Assessment, choice: SeasonChoice) -> HttpResponse:
    result, title = seasons_of(user, assessment, choice), join(": ", [assessment.name, TITLE])
    content = as_workbook(title, seasonal_parts(result), result.findings, language())
    return download(content, f"{title(language())}.xlsx", XLSX_TYPE)
