"""Delivery ratios (유달계수): from measurements, and by a fitted power law where there are none."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from core.calc.findings import Finding, note, warning
from core.calc.references import NAKDONG_2005
from core.calc.text import Text
from loads.calc.pollutants import POLLUTANTS, Pollutant
from watershed.inventory.calc.basin_facts import delivery_ratio
from watershed.inventory.calc.model import MeasurementRow, SubBasinRow
from watershed.inventory.calc.result import Basis, Delivery, DeliveryFit, MeasuredRatio, SubBasinRatios
from watershed.rainfall.calc.series import Floats

METHOD = NAKDONG_2005.at("4.3.3")
KG_DAY_PER_G_S = 86.4
LEAST_RATIO = 1e-12  # less counts as 0, which has no logarithm
_LEAST_POINTS = 3  # a line goes through any two
_LEAST_SPREAD = 1.01  # of the flows; over less, the slope is noise

_SAID = {
    "ratio_over_one": Text(
        "More {name} was measured than is discharged, in months {months}. A source may be missing, or another "
        "sub-basin may drain through this one.",
        "{months}월의 {name} 실측부하량이 배출부하량보다 큽니다. 빠진 오염원이나 상류의 유입을 확인하세요.",
    ),
    "nothing_discharged": Text(
        "No {name} is discharged here in months {months}, so their measurements give no ratio.",
        "{months}월에는 {name} 배출부하량이 없어 실측값으로 유달계수를 구할 수 없습니다.",
    ),
    "no_delivery_ratio": Text(
        "There is no {name} delivery ratio for months {months}, so no delivered load. State a ratio, or give "
        "measurements and the sub-basins' areas.",
        "{months}월의 {name} 유달계수가 없어 유달부하량을 구하지 못했습니다. "
        "유달계수를 지정하거나 실측값과 소유역 면적을 입력하세요.",
    ),
    "fit_extrapolated": Text(
        "In months {months} the flow per km² lies outside the range to which {name} was fitted.",
        "{months}월의 비유량이 {name} 회귀식을 구한 범위 밖입니다.",
    ),
}
_NO_FIT = Text(
    "{name} has no fit: that needs {least} measured ratios above 0, at different flows, in sub-basins with an area.",
    "{name} 회귀식을 구하지 못했습니다. "
    "면적을 입력한 소유역에서 서로 다른 유량의 유달계수가 {least}개 이상 필요합니다.",
)


def fit_power_law(pollutant: Pollutant, measured: Sequence[MeasuredRatio]) -> DeliveryFit | None:
    """Least squares on the logarithms."""
    points = [(m.specific_flow_m3s_km2, m.ratio) for m in measured if m.specific_flow_m3s_km2 and m.ratio > LEAST_RATIO]
    if len(points) < _LEAST_POINTS:
        return None
    flows, ratios = np.array(points).T
    if flows.max() < _LEAST_SPREAD * flows.min():
        return None
    x, y = np.log(flows), np.log(ratios)
    beta, intercept = np.polyfit(x, y, 1)
    if not abs(intercept) < 700:  # α would not be a float
        return None
    unexplained = np.var(y - intercept - beta * x) / np.var(y) if np.var(y) > 1e-24 else 0.0
    return DeliveryFit(
        pollutant=pollutant,
        alpha=float(np.exp(intercept)),
        beta=float(beta),
        r_squared=float(1 - unexplained),
        points=len(points),
        least_m3s_km2=float(flows.min()),
        most_m3s_km2=float(flows.max()),
        most_ratio=max(1.0, float(ratios.max())),
    )


def fitted(fit: DeliveryFit, flow_m3s_km2: float) -> float:
    return float(np.exp(min(np.log(fit.alpha) + fit.beta * np.log(flow_m3s_km2), np.log(fit.most_ratio))))


class _Gauges:
    def __init__(self, sub_basins: Sequence[SubBasinRow], measurements: Sequence[MeasurementRow]) -> None:
        self.sub_basins, index = sub_basins, {row.name: at for at, row in enumerate(sub_basins)}
        self.samples: defaultdict[tuple[int, int], list[MeasurementRow]] = defaultdict(list)
        for row in measurements:
            self.samples[index[row.sub_basin], row.month].append(row)
        self.own: dict[tuple[int, int], float] = {}
        flows, areas = defaultdict[int, float](float), defaultdict[int, float](float)
        for (at, month), rows in self.samples.items():
            if area := sub_basins[at].area_km2:
                self.own[at, month] = (flow := fmean(row.flow_m3s for row in rows)) / area
                flows[month] += flow
                areas[month] += area
        self.pooled = {month: flow / areas[month] for month, flow in flows.items()}
        self.months: defaultdict[tuple[str, int, Pollutant], list[int]] = defaultdict(list)
        """By a finding's code, sub-basin and pollutant."""

    def measured(self, p: Pollutant, discharged: Floats) -> Iterator[tuple[tuple[int, int], MeasuredRatio]]:
        for (at, month), rows in sorted(self.samples.items()):
            pairs = [(row.flow_m3s, c) for row in rows if (c := getattr(row, f"{p}_mg_l")) is not None]
            if not pairs:
                continue
            if (load := float(discharged[at, month - 1])) < 1e-12:
                self.months["nothing_discharged", at, p].append(month)
                continue
            seen, flow = KG_DAY_PER_G_S * fmean(q * c for q, c in pairs), fmean(q for q, _ in pairs)
            if seen > load * (1 + 1e-9):
                self.months["ratio_over_one", at, p].append(month)
            area = self.sub_basins[at].area_km2
            yield (
                (at, month),
                MeasuredRatio(
                    sub_basin=self.sub_basins[at].name,
                    month=month,
                    pollutant=p,
                    samples=len(pairs),
                    flow_m3s=flow,
                    specific_flow_m3s_km2=flow / area if area else None,
                    measured_kg_day=seen,
                    discharged_kg_day=load,
                    ratio=seen / load,
                ),
            )

    def ratios(
        self,
        at: int,
        p: Pollutant,
        measured: dict[tuple[int, int], MeasuredRatio],
        fit: DeliveryFit | None,
        discharged: Floats,
    ) -> SubBasinRatios:
        row = self.sub_basins[at]
        published = delivery_ratio(row.basin)

        def choose(month: int) -> tuple[float | None, Basis]:
            if row.delivery:
                return getattr(row.delivery, p), "stated"
            if (at, month) in measured:
                return measured[at, month].ratio, "measured"
            # A sub-basin without a gauge is given the flow per km² of those that have one.
            if fit and (flow := self.own.get((at, month)) or self.pooled.get(month)):
                if not fit.least_m3s_km2 * (1 - 1e-9) <= flow <= fit.most_m3s_km2 * (1 + 1e-9):
                    self.months["fit_extrapolated", at, p].append(month)
                return fitted(fit, flow), "fitted"
            if published:
                return published.ratio[p], "published"
            if discharged[month - 1] > 0:
                self.months["no_delivery_ratio", at, p].append(month)
            return None, "none"

        chosen = [choose(month) for month in range(1, 13)]
        design = row.design_flow_m3s / row.area_km2 if row.design_flow_m3s and row.area_km2 else None
        return SubBasinRatios(
            sub_basin=row.name,
            pollutant=p,
            by_month=[ratio for ratio, _ in chosen],
            basis=[basis for _, basis in chosen],
            at_design_flow=fitted(fit, design) if fit and design else None,
        )


def deliver(
    sub_basins: Sequence[SubBasinRow], measurements: Sequence[MeasurementRow], discharged: Floats
) -> tuple[Delivery, list[Finding]]:
    """`discharged` is by sub-basin, pollutant and month. The ratios come by pollutant, then by sub-basin."""
    gauges, result, findings = _Gauges(sub_basins, measurements), Delivery(measured=[], fits=[], ratios=[]), []
    for index, (p, name) in enumerate(POLLUTANTS.items()):
        measured = dict(gauges.measured(p, discharged[:, index]))
        result.measured.extend(measured.values())
        if fit := fit_power_law(p, list(measured.values())):
            result.fits.append(fit)
        elif measured:
            findings.append(note("no_fit", "measurements", _NO_FIT, name=name, least=_LEAST_POINTS))
        result.ratios.extend(
            gauges.ratios(at, p, measured, fit, discharged[at, index]) for at in range(len(sub_basins))
        )
    alike: defaultdict[tuple[str, int, str], list[str]] = defaultdict(list)
    for (code, at, p), months in gauges.months.items():
        alike[code, at, "1~12" if len(months) == 12 else ", ".join(map(str, months))].append(POLLUTANTS[p])
    for (code, at, said), names in alike.items():
        make = note if code == "fit_extrapolated" else warning
        findings.append(make(code, f"sub_basins[{at}]", _SAID[code], name=", ".join(names), months=said))
    return result, findings
