"""Loads added up by place, source group, term, pollutant and month."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.calc.findings import Finding, note, warning
from core.calc.text import Text
from loads.calc.passage import routes_of
from loads.calc.pollutants import POLLUTANTS, Load
from loads.calc.routes import NO_LOSS
from loads.calc.working import Silent, stated
from watershed.inventory.calc.batches import Batch
from watershed.inventory.calc.districts import share_of, summed, summed_load
from watershed.inventory.calc.land import StormInflow
from watershed.inventory.calc.model import GROUPS, SOURCE_TABLES, BasinInventory, InstreamRow
from watershed.inventory.calc.result import TERMS, AreaLoads, Budget, Level, PlantUse
from watershed.inventory.calc.tracing import Tracer
from watershed.rainfall.calc.series import Floats

AT = {term: at for at, term in enumerate(TERMS)}
_GROUP_AT = {group: at for at, group in enumerate(GROUPS)}
_OF_SOURCE = AT["overflow"] + 1
"""The terms up to here belong to the source's own place, and the plants' to their outfall's."""
_NOTHING = Load()

Place = tuple[int, str]
"""A sub-basin's position, and a municipality."""


class _Intake:
    """What reaches one outfall, by source group, pollutant and month."""

    def __init__(self) -> None:
        self.load, self.effluent = np.zeros((2, len(GROUPS), 3, 12))
        self.flow_m3d, self.infiltration_m3d = np.zeros((2, 12))


class Books:
    def __init__(self, inventory: BasinInventory, places: Mapping[Place, int], tracer: Tracer, days: Floats) -> None:
        self.inventory, self.places, self.tracer, self.weights = inventory, places, tracer, days / days.sum()
        self.loads = np.zeros((len(places), len(GROUPS), len(TERMS), 3, 12))
        self.sub_basin_of = np.array([at for at, _ in places], dtype=int)
        self.intakes: defaultdict[str, _Intake] = defaultdict(_Intake)
        self.findings: list[Finding] = []

    def enter(self, batch: Batch, places: NDArray[Any]) -> None:
        """The batch's rows must be in the order of their `places`."""
        row, rows, group, w = batch.stacked, len(batch.rows), _GROUP_AT[SOURCE_TABLES[batch.table]], Silent()
        passage, (sewer, haulage) = self.tracer.passage(row, w), self.tracer.plants_of(row)
        routes, hauled_effluent = routes_of(passage, sewer, haulage, w)
        own = [passage.generated, passage.reduced, passage.hauled, passage.released if sewer else _NOTHING]
        own += [routes.get(kind, _NOTHING) for kind in ("site", "field", "leak", "overflow")]
        stack = np.zeros((_OF_SOURCE, 3, rows, 12 if batch.table in ("land", "aquaculture") else 1))
        for term, load in enumerate(own):
            if load is not _NOTHING:
                stack[term, 0], stack[term, 1], stack[term, 2] = load.bod, load.tn, load.tp
        starts = np.flatnonzero(np.concatenate(([True], places[1:] != places[:-1])))
        by_place = np.add.reduceat(stack, starts, axis=2).transpose(2, 0, 1, 3)
        self.loads[places[starts], group, :_OF_SOURCE] += by_place
        whole = by_place.sum(axis=0)
        if sewer:
            intake, flow = self.intakes[self.tracer.outfalls[row.sewer].name], summed(passage.released_m3d, rows)
            intake.load[group] += whole[AT["into_sewer"]] - whole[AT["leak"]] - whole[AT["overflow"]]
            intake.effluent[group] += summed_load(routes["plant"], rows)
            intake.flow_m3d += flow * (1 - (sewer.leak or NO_LOSS).flow - (sewer.overflow or NO_LOSS).flow)
            intake.infiltration_m3d += flow * (self.tracer.plants[row.sewer].infiltration_ratio or 0.0)
        if hauled_effluent is not None:
            intake = self.intakes[self.tracer.outfalls[row.hauled_to].name]
            intake.load[group] += whole[AT["hauled"]]
            intake.effluent[group] += summed_load(hauled_effluent, rows)
            intake.flow_m3d += summed(passage.hauled_m3d, rows)
        if (
            batch.table != "land"
            and (stronger := (stack[AT["reduced"]] < -1e-9 * stack[0] - 1e-12).any(axis=(0, 2))).any()
        ):
            message = Text(
                "More is let out than generated, because of the stated effluent or flow. It is calculated as stated.",
                "입력한 방류수질이나 방류량 때문에 배출량이 발생량보다 큽니다. 입력값대로 산정했습니다.",
            )
            paths = (f"{batch.table}[{batch.positions[at]}]" for at in np.flatnonzero(stronger))
            self.findings += (note("discharge_exceeds_generation", path, message) for path in paths)

    def close_plants(self, places: Sequence[int], storms: Mapping[str, StormInflow]) -> Iterator[PlantUse]:
        """A plant's whole effluent is shared among the sources by the flow that each sends."""
        for at, (plant, place) in enumerate(zip(self.inventory.plants, places, strict=True)):
            intake = self.intakes[plant.name]
            arriving = float(intake.flow_m3d @ self.weights)
            outflow = stated(plant.effluent_m3d, arriving + float(intake.infiltration_m3d @ self.weights))
            if not arriving and outflow and not plant.sends_to:
                message = Text(
                    "No source sends it any water, so its effluent is in no load. Name it in the sources' rows.",
                    "이 시설로 유입되는 오염원이 없어 방류량을 넣지 않았습니다. 오염원에 이 시설을 적으세요.",
                )
                self.findings.append(warning("plant_without_sources", f"plants[{at}].effluent_m3d", message))
            effluent = intake.effluent * (outflow / arriving if arriving else 0.0)
            self.loads[place, :, AT["effluent"]] += effluent
            self.loads[place, :, AT["plant_removed"]] += intake.load - effluent
            yield PlantUse(
                name=plant.name,
                arriving_m3d=arriving,
                effluent_m3d=outflow if arriving else 0.0,
                effluent=Load(*(effluent.sum(axis=0) @ self.weights).tolist()),
                storm=storms.get(plant.name, StormInflow()),
            )

    def close_discharge(self, rain_ratio: Floats) -> None:
        loads = self.loads
        for group in (group for group in GROUPS if group != "land"):  # land's load follows the rain from the start
            nonpoint = np.s_[:, _GROUP_AT[group], [AT["own_nonpoint"], AT["overflow"]]]
            loads[nonpoint] = (loads[nonpoint] @ self.weights)[..., None] * rain_ratio
        loads[:, :, AT["point"]] = loads[:, :, AT["own_point"]] + loads[:, :, AT["leak"]] + loads[:, :, AT["effluent"]]
        loads[:, :, AT["nonpoint"]] = loads[:, :, AT["own_nonpoint"]] + loads[:, :, AT["overflow"]]
        index = {row.name: at for at, row in enumerate(self.inventory.sub_basins)}
        for at, works in enumerate(self.inventory.instream):
            self._treat(works, index[works.sub_basin], f"instream[{at}]")
        loads[:, :, AT["discharged"]] = loads[:, :, AT["point"]] + loads[:, :, AT["nonpoint"]]

    def _treat(self, works: InstreamRow, sub_basin: int, path: str) -> None:
        """What it removes is shared among the loads of its sub-basin by their size."""
        outflow = stated(works.outflow_m3d, works.inflow_m3d)
        load = works.inflow_mg_l.as_load() * (works.inflow_m3d / 1000) - works.outflow_mg_l.as_load() * (outflow / 1000)
        removed = np.array([[load[p]] for p in POLLUTANTS])
        places: list[int] = np.flatnonzero(self.sub_basin_of == sub_basin).tolist()
        groups = [_GROUP_AT[works.treats]] if works.treats else list(_GROUP_AT.values())
        origins = np.ix_(places, groups, [AT["point"], AT["nonpoint"]])
        available = self.loads[origins].sum(axis=(0, 1, 2))
        if over := [
            name for name, more in zip(POLLUTANTS.values(), removed > available + 1e-9, strict=True) if more.any()
        ]:
            message = Text(
                "In some months it would remove more {names} than its sub-basin discharges, so it removes only that.",
                "{names} 정화량이 소유역의 배출부하량보다 큰 달이 있어 배출부하량까지만 뺐습니다.",
            )
            self.findings.append(warning("instream_capped", path, message, names=", ".join(over)))
        if (removed < 0).any():
            message = Text(
                "More leaves it than enters. It is calculated as stated.",
                "유입량보다 방류량이 큽니다. 입력값대로 산정했습니다.",
            )
            self.findings.append(note("discharge_exceeds_generation", path, message))
        taken = self.loads[origins] * share_of(np.minimum(removed, available), available)
        self.loads[origins] -= taken
        self.loads[np.ix_(places, groups, [AT["instream"]])] += taken.sum(axis=2, keepdims=True)

    def discharged(self) -> Floats:
        """By sub-basin, pollutant and month."""
        sums = np.zeros((len(self.inventory.sub_basins), 3, 12))
        np.add.at(sums, self.sub_basin_of, self.loads[:, :, AT["discharged"]].sum(axis=1))
        return sums

    def close_delivery(self, ratios: Floats) -> None:
        """`ratios` are by sub-basin, pollutant and month, with NaN where there is none."""
        discharged = self.loads[:, :, AT["discharged"]]
        self.loads[:, :, AT["delivered"]] = np.where(discharged == 0, 0.0, discharged * ratios[self.sub_basin_of, None])

    def areas(self) -> Iterator[AreaLoads]:
        rows = self.inventory.sub_basins
        members: dict[Level, defaultdict[str, list[int]]] = {
            level: defaultdict(list) for level in ("whole", "basin", "municipality", "sub_basin")
        }
        members["whole"][""] = []
        for (at, municipality), place in self.places.items():
            for by_name, name in zip(members.values(), ("", rows[at].basin, municipality, rows[at].name), strict=True):
                by_name[name].append(place)
        for level, by_name in members.items():
            for name, places in by_name.items():
                loads = self.loads[places].sum(axis=0)
                by_group = loads @ self.weights
                yield AreaLoads(
                    level=level,
                    name=name,
                    total=_budget(by_group.sum(axis=0)),
                    by_group=dict(zip(GROUPS, map(_budget, by_group), strict=True)),
                    by_month=list(map(_budget, loads.sum(axis=0).transpose(2, 0, 1))),
                )


def _budget(loads: Floats) -> Budget:
    budget: Budget = {term: {"bod": a, "tn": b, "tp": c} for term, (a, b, c) in zip(TERMS, loads.tolist(), strict=True)}
    budget["delivered"] = {p: value if value == value else None for p, value in budget["delivered"].items()}
    return budget
