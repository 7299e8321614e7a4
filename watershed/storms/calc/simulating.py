"""One storm on one layout, with every series and the balance of water and of each pollutant."""

from collections.abc import Iterator

import numpy as np

from core.calc.findings import Finding, note, warning
from core.calc.numbers import figure
from core.calc.references import PLACEMENT_PAPER, STORM_PRACTICE
from core.calc.text import Text
from core.calc.worksheet import Step, given, worked
from facilities.calc.hydrology.nrcs import retention, runoff_depth
from watershed.storms.calc import land
from watershed.storms.calc.devices import Treated
from watershed.storms.calc.land import Series
from watershed.storms.calc.layouts import Places
from watershed.storms.calc.model import StormCase, StormModel
from watershed.storms.calc.network import M3_PER_MM_KM2, Network, carriers
from watershed.storms.calc.results import StormBalance, StormResult, StormSeries, SubBasinResult

_MUCH_HELD = 0.05
_SPILLS = Text("The pond of sub-basin {id} fills and spills.", "소유역 {id}의 저류지가 가득 차 월류합니다.")
_STILL_HELD = Text(
    "{pct:.0f}% of the runoff has not left when the simulation ends. What it carries does not count as removed. "
    "Simulate longer.",
    "모의가 끝날 때 유출량의 {pct:.0f}%가 아직 유역 안에 있습니다. 그 안의 오염물질은 제거량에 넣지 않습니다. "
    "모의 기간을 늘리세요.",
)
_COARSE = Text(
    "The time step is longer than the lag of sub-basin {ids}, so its peak is flattened.",
    "계산 간격이 소유역 {ids}의 지체시간보다 길어 첨두가 낮게 나옵니다.",
)
_NO_RUNOFF = Text("The ground takes up all of this rain, so nothing runs off.", "강우가 모두 손실되어 유출이 없습니다.")


class Passage:
    """The storm's way down the network. Figures are by part."""

    def __init__(self, network: Network, places: Places, layout: int) -> None:
        self.leaving: dict[int, Series] = {}
        self.swales: dict[int, Treated] = {}
        self.ponds: dict[int, Treated] = {}
        self.held = np.sum([runoff.on_its_way for runoff in network.runoff], axis=0)
        for node in network.order:
            flows = network.runoff[node].outflow
            if places.has(layout, "swale", node):
                self.swales[node] = network.swaled[node]
                flows = self.swales[node].outflow
            if network.upstream[node]:
                inflow = np.sum([self.leaving[above] for above in network.upstream[node]], axis=0)
                flows = flows + network.reaches[node].route(inflow)
                self.held += network.reaches[node].held(inflow)
            if places.has(layout, "pond", node):
                batch = network.ponds[node].treat(flows[None], network.settling_m_h)
                self.ponds[node] = Treated(*(figures[0] for figures in batch))
                flows = self.ponds[node].outflow
                self.held += self.ponds[node].held
            self.leaving[node] = flows


def _mixing(model: StormModel) -> Series:
    """From parts to the water and whole pollutants."""
    mixing = np.eye(len(model.pollutants) + 1)
    for row, pollutant in enumerate(model.pollutants, 1):
        for carrier, share in carriers(model, pollutant):
            mixing[row, model.pollutants.index(carrier) + 1] = share
    return mixing


def _balances(network: Network, passage: Passage, mixing: Series) -> Iterator[StormBalance]:
    nothing = np.zeros(len(mixing))
    terms = {
        "on_land": sum(runoff.stayed for runoff in network.runoff),
        "in_swales": sum((swale.removed for swale in passage.swales.values()), nothing),
        "in_ponds": sum((pond.removed for pond in passage.ponds.values()), nothing),
        "held": passage.held,
        "discharged": passage.leaving[network.order[-1]].sum(axis=1),
    }
    names = [(None, "m³"), *((pollutant.id, pollutant.unit) for pollutant in network.parts)]
    for (name, unit), weights in zip(names, mixing, strict=True):
        figures = {key: float(weights @ values) for key, values in terms.items()}
        supplied, shed = float(weights @ sum(r.supplied for r in network.runoff)), float(weights @ network.shed)
        yield StormBalance(
            name=name,
            unit=unit,
            supplied=supplied,
            **figures,
            removal_pct=100 * (figures["in_swales"] + figures["in_ponds"]) / shed if shed else None,
            error=abs(supplied - sum(figures.values())) / supplied if supplied else 0.0,
        )


def _steps(network: Network, node: int) -> Iterator[Step]:
    basin, standard = network.basins[node], STORM_PRACTICE.at()
    yield (kept := retention(basin.curve_number, standard))
    yield runoff_depth(float(network.runoff[node].rain_mm.sum()), kept.value, standard)
    yield land.lag(basin)
    for pollutant in network.parts:
        yield worked(
            Text("Build-up, {name}", "{name} 축적량").format(name=pollutant.id),
            "P = A × (f × b × Td + P0)",
            land.built_up(pollutant, basin, network.model.dry_days),
            "kg" if pollutant.unit == "kg" else "",
            PLACEMENT_PAPER.at(),
            A=basin.area_km2 * land.HA_PER_KM2,
            f=basin.buildup_factor,
            b=pollutant.buildup_per_ha_day,
            Td=network.model.dry_days,
            P0=pollutant.left_per_ha,
        )
    if network.upstream[node]:
        reach = network.reaches[node]
        label = Text(
            "Muskingum K, with X = {x} (parts of the reach: {parts}; of a step: {substeps})",
            "Muskingum K(X = {x}, 하도 {parts}분할, 계산 간격 {substeps}분할)",
        ).format(x=figure(reach.x), substeps=reach.split[0], parts=reach.split[1])
        yield given(label, "K", reach.k_steps * network.model.step_min, "min", PLACEMENT_PAPER.at())


def _findings(network: Network, passage: Passage) -> Iterator[Finding]:
    if not network.shed[0]:
        yield note("no_runoff", "rain", _NO_RUNOFF)
    elif (share := passage.held[0] / network.shed[0]) > _MUCH_HELD:
        yield warning("still_held", "duration_h", _STILL_HELD, pct=100 * share)
    if coarse := [basin.id for basin in network.basins if land.lag(basin).value < network.model.step_min]:
        yield note("coarse_step", "step_min", _COARSE, ids=", ".join(coarse[:8]))
    for node, pond in passage.ponds.items():
        if pond.peak >= network.ponds[node].full_m3 * (1 - 1e-9):
            yield note("pond_spills", f"sub_basins[{node}].pond", _SPILLS, id=network.basins[node].id)


def simulate(model: StormModel, case: StormCase) -> StormResult:
    """For a case in which `case_findings` finds nothing."""
    pattern, places, mixing = case.pattern or model.patterns[0], Places(model), _mixing(model)
    network, layout = Network(model, pattern, model.pollutants), places.numbered(case)
    passage, without = Passage(network, places, layout), Passage(network, places, 0)
    at = next((node for node, basin in enumerate(model.sub_basins) if basin.id == case.at), network.order[-1])
    areas_m2 = {pond.id: pond.area_m2 for pond in model.ponds}

    def series(way: Passage) -> StormSeries:
        flow, *loads = (mixing @ way.leaving[at] / network.step_s).tolist()
        return StormSeries(
            flow_m3s=flow, load_per_s={p.id: load for p, load in zip(model.pollutants, loads, strict=True)}
        )

    return StormResult(
        pattern=pattern,
        at=model.sub_basins[at].id,
        cost=places.cost(layout),
        step_min=model.step_min,
        rain_mm=network.runoff[at].rain_mm.tolist(),
        series=series(passage),
        series_without=series(without),
        balances=list(_balances(network, passage, mixing)),
        sub_basins=[
            SubBasinResult(
                id=basin.id,
                rain_mm=float(network.runoff[node].rain_mm.sum()),
                runoff_mm=float(network.runoff[node].shed[0]) / basin.area_km2 / M3_PER_MM_KM2,
                peak_m3s=float(passage.leaving[node][0].max()) / network.step_s,
                peak_without_m3s=float(without.leaving[node][0].max()) / network.step_s,
                pond_head_m=float(pond.peak) / areas_m2[basin.pond or ""]
                if (pond := passage.ponds.get(node))
                else None,
                swale_depth_m=float(swale.peak) if (swale := passage.swales.get(node)) else None,
                steps=list(_steps(network, node)),
            )
            for node, basin in enumerate(model.sub_basins)
        ],
        assumptions=model.assumptions,
        findings=list(_findings(network, passage)),
    )
