"""The twelve discharge ratios that spread a yearly mean load over the months."""

from dataclasses import dataclass

import numpy as np

from core.calc.findings import BadInput, Finding, error, warning
from core.calc.references import Clause
from core.calc.text import Text
from watershed.rainfall.calc.discharge import RATIO_SOURCE, discharge_ratios, rain_years
from watershed.rainfall.calc.published import MonthlyRain
from watershed.rainfall.calc.rain import mean_ratios
from watershed.rainfall.calc.series import Record, days_in_months

_COMMON_YEAR = 2001
_NO_RATIO = Text(
    "‘{name}’ has no complete year with counted rain, so it gives no discharge ratio. Choose another record.",
    "‘{name}’에는 유효강우가 있는 완전한 연도가 없어 강우배출비를 구할 수 없습니다. 다른 자료를 선택하세요.",
)
_NOT_THAT_YEAR = Text(
    "‘{name}’ gives no discharge ratio for {year}. It does for: {years}.",
    "‘{name}’에는 {year}년의 강우배출비가 없습니다. 선택할 수 있는 연도: {years}.",
)
_ASSUMED = Text(
    "The monthly ratios are an estimate from published monthly totals ({name}): all of that rain is assumed to count. "
    "Choose a rain record for ratios by the guideline.",
    "월별 강우배출비는 문헌의 월 강수량({name})을 모두 유효강우로 가정한 추정값입니다. 지침에 따른 값을 보려면 강수량 "
    "자료를 선택하세요.",
)


@dataclass(frozen=True)
class MonthlyRatios:
    name: Text
    ratios: list[float]
    source: Clause


def ratios_of_record(record: Record, name: str, year: int | None) -> MonthlyRatios:
    """Return the monthly ratios of one year, or their mean over all years that have them."""
    years = [one for one in rain_years(record) if one.discharge_ratio]
    if not years:
        raise BadInput(error("no_discharge_ratio", "rain", _NO_RATIO, name=name))
    chosen = [one for one in years if year in (None, one.year)]
    if (ratios := mean_ratios(chosen)) is None:
        listed = ", ".join(str(one.year) for one in years)
        raise BadInput(error("no_discharge_ratio", "year", _NOT_THAT_YEAR, name=name, year=year, years=listed))
    label = Text("{name}, {first}", "{name}, {first}년")
    if len(chosen) > 1:
        label = Text(
            "{name}, mean of {count} years from {first} to {last}", "{name}, {first}~{last}년 중 {count}개년 평균"
        )
    named = label.format(name=name, count=len(chosen), first=chosen[0].year, last=chosen[-1].year)
    return MonthlyRatios(named, ratios, RATIO_SOURCE)


def ratios_of_totals(rain: MonthlyRain) -> tuple[MonthlyRatios, Finding]:
    ratios = discharge_ratios(np.array(rain.totals_mm), np.array(days_in_months(_COMMON_YEAR))).tolist()
    return MonthlyRatios(rain.name, ratios, rain.source), warning("monthly_rain_assumed", "", _ASSUMED, name=rain.name)
