"""A harvesting tank's water balance."""

from statistics import fmean

from core.calc.numbers import as_entered, fixed
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join, unit_text
from core.layout.blocks import Facts, Figure, Paragraph
from core.layout.charts import BLUE, GREY, Bar, Panel, bar_chart
from core.layout.figures import MEAN, MONTH, MONTHS, YEAR, Figures, Head, Part
from core.layout.plots import Axis, Series, plot
from core.layout.working import steps_table
from watershed.rainfall.calc.tank import HarvestingTank, TankBalance, TankPeriod

_USED, _SPILLED = Text("Used", "이용량"), Text("Spilled", "월류량")
_USE_RATIO, _MET = Text("Use ratio", "빗물이용률"), Text("Share of the demand met", "상수 대체율")
_VOLUME = Text("Tank volume (m³)", "저류조 용량(m³)")
_METHOD = Text(
    "Each day, the rain less the first flush fills the tank, the rest spills, and then the demand is drawn. The tank "
    "starts empty. The use ratio is the water used over all that reaches the tank, both in m³ a year: enter it in the "
    "design of a plan's harvesting facility.",
    "날마다 초기우수를 뺀 빗물로 저류조를 채우고, 넘치는 양을 버린 뒤 사용량을 뺍니다. 빈 저류조로 시작합니다. "
    "빗물이용률은 연간 이용량(m³)을 연간 집수가능량(m³)으로 나눈 값이며 계획의 빗물이용시설 설계에 입력합니다.",
)


def tank_facts(tank: HarvestingTank) -> Facts:
    asks = {name: spec.ask for name, spec in fields_of(HarvestingTank).items()}
    units = {name: "" if "~" in ask.unit else unit_text(ask.unit) for name, ask in asks.items()}
    return Facts([(ask.label, join(" ", [as_entered(getattr(tank, name)), units[name]])) for name, ask in asks.items()])


def _periods(title: Text, first: Text, named: dict[Words, TankPeriod], anchor: str, *, mean: bool) -> Figures:
    names = [
        Text("Inflow", "집수가능량"),
        Text("Demand", "수요량"),
        _USED,
        _SPILLED,
        Text("Change in store", "저류량 변화"),
    ]
    rows = [list(vars(period).values())[1:] for period in named.values()]
    last = [(fmean if mean else sum)(column) for column in zip(*rows, strict=True)]
    return Figures(
        title,
        [Head(first), *(Head(name, 1, Text("Water (m³)", "수량(m³)")) for name in names)],
        [[name, *row] for name, row in zip(named, rows, strict=True)],
        [MEAN if mean else Text("Total", "합계"), *last],
        anchor=anchor,
    )


def tank_parts(balance: TankBalance) -> list[Part]:
    bars = [
        Bar(name, [(month.used_m3, BLUE), (month.spilled_m3, GREY)], fixed(month.used_m3 + month.spilled_m3, 0))
        for name, month in zip(MONTHS, balance.months, strict=True)
    ]
    volumes = [size.volume_m3 for size in balance.sizes]
    curves = [
        Series(_USE_RATIO, volumes, [size.use_ratio for size in balance.sizes]),
        Series(_MET, volumes, [size.demand_met for size in balance.sizes], "dashed"),
    ]
    by_month = Text("Used and spilled in a mean year (m³)", "월평균 이용량과 월류량(m³)")
    by_size = Text("Other tank sizes", "저류조 용량별 비교")
    days = Text("Share of the days fully supplied", "수요를 모두 채운 날의 비율")
    shares = {_USE_RATIO: balance.use_ratio, _MET: balance.demand_met, days: balance.days_supplied}
    years: dict[Words, TankPeriod] = {str(year.period): year for year in balance.years}
    months: dict[Words, TankPeriod] = dict(zip(MONTHS, balance.months, strict=True))
    return [
        Facts([(name, fixed(share, 3)) for name, share in shares.items()]),
        steps_table(Text("Working", "산정 과정"), balance.steps),
        Paragraph(_METHOD, small=True),
        Figure(by_month, bar_chart(by_month, [Panel("", bars)], [(_USED, BLUE), (_SPILLED, GREY)])),
        _periods(Text("Balance by year", "연도별 물수지"), YEAR, years, "tank-years", mean=True),
        _periods(Text("Balance of a mean year", "월평균 물수지"), MONTH, months, "tank-months", mean=False),
        Figure(
            by_size, plot(by_size, Axis(_VOLUME, from_zero=True), Axis(Text("Share", "비율"), from_zero=True), curves)
        ),
        Figures(
            by_size,
            [Head(_VOLUME, 1), Head(_USE_RATIO, 3), Head(_MET, 3)],
            [[size.volume_m3, size.use_ratio, size.demand_met] for size in balance.sizes],
        ),
    ]
