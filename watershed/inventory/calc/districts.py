"""Ratios that a plant's whole district shares: what is hauled to it, and what runoff enters its sewers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.calc.findings import Finding, note, warning
from core.calc.numbers import figure
from core.calc.references import cite
from core.calc.text import Text
from loads.calc.passage import Share
from loads.calc.pollutants import POLLUTANTS, Load
from loads.calc.working import Silent
from watershed.inventory.calc.batches import Batch
from watershed.inventory.calc.land import StormInflow
from watershed.inventory.calc.model import MATERIALS, BasinInventory
from watershed.inventory.calc.result import HaulingRatio
from watershed.inventory.calc.tracing import District, Tracer, district_of
from watershed.rainfall.calc.series import Floats

_NO_RECORD = Text(
    "{plant} has no row under ‘Hauling’ for ‘{what}’, so {share} is taken as hauled.",
    "‘직접이송 실적’에 {plant}의 {what} 반입량이 없어 이송비를 다음과 같이 보았습니다: {share}.",
)
_TOO_MUCH = Text(
    "{plant} receives more ({names}) than its district generates, so the share is taken as 1. Check the figure, and "
    "that every source of the district names the plant.",
    "{plant}의 반입량({names})이 처리구역 발생량보다 많아 이송비를 1로 보았습니다. "
    "반입량과, 처리구역의 오염원에 이 시설을 모두 적었는지 확인하세요.",
)
_NOBODY = Text("No source shares in this, so it is not used.", "이 실적을 나누어 가질 오염원이 없어 쓰이지 않습니다.")
_STORM_CAPPED = Text(
    "In some months the runoff into the sewers of {plant} would carry more {names} than its land generates, so all of "
    "that is taken to enter them. Check the inflow and the runoff's strength.",
    "{plant}의 우수 유입부하량({names})이 차집구역의 토지계 발생량보다 큰 달이 있어 전량 유입으로 보았습니다. "
    "유입량과 강우유출수 농도를 확인하세요.",
)


def summed(value: Any, rows: int) -> Floats:
    """Over a batch, for each month or as one figure for all."""
    total: Floats = value.sum(axis=0) if getattr(value, "ndim", 0) == 2 else np.atleast_1d(value * rows)
    return total


def summed_load(load: Load, rows: int) -> Floats:
    """By pollutant and month."""
    total = np.empty((3, 12))
    total[0], total[1], total[2] = (summed(value, rows) for value in (load.bod, load.tn, load.tp))
    return total


def hauling_ratios(
    inventory: BasinInventory, batches: Sequence[Batch], tracer: Tracer, findings: list[Finding]
) -> Iterator[HaulingRatio]:
    """`tracer` must have no shares yet, so that it hauls all that is eligible."""
    eligible: defaultdict[District, Floats] = defaultdict(lambda: np.zeros(4))
    for batch in batches:
        if district := district_of(batch.rows[0], tracer.rulebook):
            passage, rows = tracer.passage(batch.stacked, Silent()), len(batch.rows)
            eligible[district] += [summed(passage.hauled_m3d, rows)[0], *summed_load(passage.hauled, rows)[:, 0]]
    records = {(row.plant, row.material): (at, row) for at, row in enumerate(inventory.hauling)}
    findings += [note("not_used", f"hauling[{at}]", _NOBODY) for key, (at, _) in records.items() if key not in eligible]
    for (plant, material), amounts in eligible.items():
        at, record = records.get((plant, material), (0, None))
        if record is None:
            tank = tracer.rulebook.sections["sewage"].tables["septic_tank"]
            share, said = Share.even(1.0), Text("all", "전량")
            if material == "sludge":
                share = Share(1.0, tank.load("hauled"))
                figures = " / ".join(map(figure, tank.rows["hauled"].values()))
                said = Text("{n} of the load ({source})", "부하량의 {n}({source})").format(
                    n=figures, source=cite(tank.source)
                )
            findings.append(
                note("assumed_hauling", "hauling", _NO_RECORD, plant=plant, what=MATERIALS[material], share=said)
            )
        else:
            ratios = np.full(4, record.flow_m3d / amounts[0] if amounts[0] else 0.0)
            # Leachate may have been treated first, so its strength says nothing of the share that was hauled.
            if record.strength_mg_l and material != "leachate":
                received = np.array([record.flow_m3d * value / 1000 for _, value in record.strength_mg_l])
                np.divide(received, amounts[1:], out=ratios[1:], where=amounts[1:] > 0)
            over = [name for name, ratio in zip(("m³", *POLLUTANTS.values()), ratios, strict=True) if ratio > 1 + 1e-9]
            if over:
                findings.append(
                    warning("hauling_capped", f"hauling[{at}]", _TOO_MUCH, plant=plant, names=", ".join(over))
                )
            flow, *loads = ratios.clip(max=1).tolist()
            share = Share(flow, Load(*loads))
        yield HaulingRatio(
            plant=plant,
            material=material,
            eligible_m3d=float(amounts[0]),
            eligible=Load(*amounts[1:].tolist()),
            received_m3d=record.flow_m3d if record else None,
            share=share,
        )


def storm_inflows(
    inventory: BasinInventory, batches: Sequence[Batch], tracer: Tracer, days: Floats, findings: list[Finding]
) -> Iterator[tuple[str, StormInflow, StormInflow]]:
    """Each plant's, by month and over the year."""
    areas_m2: defaultdict[str, float] = defaultdict(float)
    left: defaultdict[str, Floats] = defaultdict(lambda: np.zeros((3, 12)))
    for batch in batches:
        if batch.table == "land" and (name := batch.rows[0].sewer):
            passage = tracer.passage(batch.stacked, Silent())
            areas_m2[name] += float(batch.stacked.area_m2.sum())
            left[name] += summed_load(passage.generated - passage.reduced, len(batch.rows))
    rain_mm_day = counted_rain_mm(inventory) / days
    for at, plant in enumerate(inventory.plants):
        if plant.inflow_coefficient is None and plant.storm_inflow_m3d is None:
            continue
        if not (area_m2 := areas_m2[plant.name]) or plant.runoff_mg_l is None:
            message = Text(
                "No land names this plant's sewer, so no runoff enters it.",
                "이 시설을 적은 토지가 없어 우수 유입을 0으로 봅니다.",
            )
            findings.append(note("not_used", f"plants[{at}].runoff_mg_l", message))
            continue
        if plant.storm_inflow_m3d is None:
            depth = (plant.inflow_coefficient or 0.0) * rain_mm_day
        else:
            mean = np.average(rain_mm_day, weights=days)
            depth = 1000 * plant.storm_inflow_m3d / area_m2 * (rain_mm_day / mean if mean else np.ones(12))
        carried = np.outer([value for _, value in plant.runoff_mg_l], depth * area_m2 / 1e6)
        available = left[plant.name]
        if over := [
            name for name, more in zip(POLLUTANTS.values(), carried > available * (1 + 1e-9), strict=True) if more.any()
        ]:
            findings.append(
                warning(
                    "inflow_capped", f"plants[{at}].runoff_mg_l", _STORM_CAPPED, plant=plant.name, names=", ".join(over)
                )
            )
        taken = np.minimum(carried, available)
        yearly = StormInflow(
            float(np.average(depth, weights=days)), Load(*share_of(taken @ days, available @ days).tolist())
        )
        yield plant.name, StormInflow(depth, Load(*share_of(taken, available))), yearly  # type: ignore[arg-type]


def share_of(part: Floats, whole: Floats) -> Floats:
    """0 of nothing."""
    return np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole > 0)


def counted_rain_mm(inventory: BasinInventory) -> Floats:
    by_month = {row.month: row.counted_mm for row in inventory.rain}
    return np.array([by_month.get(month, 0.0) for month in range(1, 13)], dtype=float)
