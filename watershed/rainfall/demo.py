"""Three years of rain and flow that were never measured: a monsoon by dice, drained through two reservoirs."""

import numpy as np

from core.models import User
from watershed.rainfall.calc.series import Floats, Record, year_start
from watershed.rainfall.services.coefficients import CoefficientStudy, RecordPair, save_and_run
from watershed.rainfall.services.records import store_record

_FIRST_YEAR, _YEARS = 2021, 3
_STORMS_A_YEAR = 90


def _made_up_rain() -> Floats:
    random = np.random.default_rng(3)
    hours = np.zeros(year_start(_FIRST_YEAR + _YEARS, "hour") - year_start(_FIRST_YEAR, "hour"))
    for start in random.integers(0, len(hours) - 48, _STORMS_A_YEAR * _YEARS):
        monsoon = np.exp(-(((start / 24 % 365 - 205) / 60) ** 2))
        length = random.integers(1, 18)
        hours[start : start + length] += random.exponential(0.8 + 3 * monsoon) * random.exponential(1, length)
    return hours.round(1)


def _made_up_flow(hourly_mm: Floats) -> Floats:
    daily_mm, lag = hourly_mm.reshape(-1, 24).sum(axis=1), np.arange(120)
    response = 0.5 * np.exp(-lag / 2) + 0.03 * np.exp(-lag / 30)
    return (0.8 + np.convolve(daily_mm, response)[: len(daily_mm)]).round(2)


def add_demo(users: dict[str, User]) -> None:
    rain = Record("rain", "가상 관측소", "hour", _FIRST_YEAR, _made_up_rain())
    flow = Record("flow", "가상 수위표", "day", _FIRST_YEAR, _made_up_flow(rain.values))
    names = {"시연용 가상 강수량": rain, "시연용 가상 유량": flow}
    for user in (users["consultant"], users["reviewer"]):
        ids = [store_record(user=user, record=one, name=name, reading=None).study.pk for name, one in names.items()]
        pair = RecordPair(rain=ids[0], flow=ids[1], river="가상천")
        save_and_run(user=user, typed=CoefficientStudy(name="시연용 가상 비점배출계수", pairs=[pair]))
