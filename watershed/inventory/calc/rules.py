"""What an inventory's tables must satisfy together."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from operator import attrgetter
from typing import Any

from core.calc.findings import Finding, error, note
from core.calc.reading import nearest, shown
from core.calc.schema import fields_of
from core.calc.text import Text, join
from loads.calc.source_rules import (
    coded,
    excludes,
    label_of,
    loss_findings,
    needs,
    operation_findings,
    outflow_findings,
    unused,
    water_use_findings,
)
from loads.calc.sources import Herd, Ponds, Tip, Works
from loads.calc.wastewater import coded_row
from loads.calc.working import stated
from watershed.inventory.calc.batches import Batch
from watershed.inventory.calc.model import (
    PARTS,
    BasinInventory,
    BusinessRow,
    HouseholdRow,
    LandUseRow,
    Operated,
    PlantRow,
)

Check = Callable[[Any], Iterable[Finding]]

MAX_ROWS = 200_000
MAX_PLACES = 2_000
_TARGETS = {"sub_basin": "sub_basins", **dict.fromkeys(("sewer", "hauled_to", "sends_to", "plant"), "plants")}
_UNIQUE = {"sub_basins": ("name",), "plants": ("name",), "hauling": ("material", "plant"), "rain": ("month",)}
_NOT_LISTED = Text(
    "{value} is not under ‘{table}’. Add it there.", "‘{table}’ 표에 없는 이름입니다({value}). 그 표에 추가하세요."
)
_NEAREST = Text("The nearest is ‘{near}’.", "가장 가까운 이름: ‘{near}’.")


def limit_findings(raw: Any) -> list[Finding]:
    sizes = {name: len(rows) for name in PARTS if isinstance(raw, dict) and isinstance(rows := raw.get(name), list)}
    counts = [(Text("All tables", "전체 표"), sum(sizes.values()), MAX_ROWS)]
    counts += [(PARTS[name].label, sizes.get(name, 0), MAX_PLACES) for name in ("sub_basins", "plants", "instream")]
    message = Text(
        "{what}: {count:,} rows are over the limit of {most:,}.", "{what}: {count:,}행으로 한도 {most:,}행을 넘습니다."
    )
    return [error("limit_exceeded", "", message, what=what, count=n, most=most) for what, n, most in counts if n > most]


def _unknown_names(table: str, rows: Sequence[Any], names: Mapping[str, Collection[str]]) -> Iterator[Finding]:
    for field, target in _TARGETS.items():
        if field not in PARTS[table].row.model_fields:
            continue
        known, said = names[target], dict[str, Text]()
        for at, row in enumerate(rows):
            if (name := getattr(row, field)) and name not in known:
                if name not in said:
                    near = nearest(name, known, 0.6) if len(said) < 20 else None
                    why = _NOT_LISTED.format(value=shown(name), table=PARTS[target].label)
                    said[name] = join(
                        " ", [join(": ", [label_of(row, field), why]), _NEAREST.format(near=near) if near else ""]
                    )
                yield error(f"unknown_{target.removesuffix('s')}", f"{table}[{at}].{field}", said[name])


def _repeats(table: str, rows: Sequence[Any]) -> Iterator[Finding]:
    first: dict[tuple[Any, ...], int] = {}
    message = Text("Row {n} has the same already. Keep one.", "{n}행과 중복됩니다. 하나만 남기세요.")
    for at, row in enumerate(rows):
        key = tuple(getattr(row, name) for name in _UNIQUE[table])
        if all(key) and first.setdefault(key, at) != at:
            yield error("repeated_row", f"{table}[{at}].{_UNIQUE[table][0]}", message, n=first[key] + 1)


def last_plant(name: str, plants: Mapping[str, PlantRow]) -> PlantRow | None:
    """The one that discharges what this one takes; None where they send it round in a circle."""
    for _ in plants:
        if (plant := plants[name]).sends_to not in plants:
            return plant
        name = plant.sends_to or ""
    return None


def _plant(plant: PlantRow, inventory: BasinInventory, plants: Mapping[str, PlantRow]) -> Iterator[Finding]:
    yield from unused(plant, "effluent_mg_l", "effluent_m3d") if plant.sends_to else needs(plant, "effluent_mg_l")
    yield from loss_findings(plant.leak, plant.overflow)
    if last_plant(plant.name, plants) is None:
        message = Text("The plants send their effluent round in a circle.", "연계처리 시설이 서로 순환합니다.")
        yield error("circular_plants", "sends_to", message)
    if plant.inflow_coefficient is not None or plant.storm_inflow_m3d is not None:
        yield from needs(plant, "runoff_mg_l")
    if plant.inflow_coefficient is not None:
        yield from excludes(plant, "inflow_coefficient", "storm_inflow_m3d")
        if not inventory.rain:
            message = Text(
                "The inflow coefficient needs the months' rain.", "유입계수를 쓰려면 월별 유효강우량을 입력하세요."
            )
            yield error("no_rain", "inflow_coefficient", message)


def _domestic(row: HouseholdRow | BusinessRow) -> Iterator[Finding]:
    if row.disposal in ("combined_sewer", "separate_sewer"):
        yield from needs(row, "sewer")
    elif row.disposal != "vault":
        yield from excludes(row, "disposal", "sewer")
    if row.disposal != "onsite_plant":
        yield from unused(row, "effluent_mg_l", "exceedance")


def _shared(row: Any, plants: Sequence[PlantRow]) -> Iterator[Finding]:
    """What holds for every row of a batch, since it depends on no figure."""
    if isinstance(row, HouseholdRow | BusinessRow):
        yield from _domestic(row)
    elif isinstance(row, LandUseRow):
        plant = next((plant for plant in plants if plant.name == row.sewer), None)
        if plant and plant.inflow_coefficient is None and plant.storm_inflow_m3d is None:
            message = Text(
                "This plant has no inflow coefficient or storm inflow, so no runoff enters its sewers.",
                "이 시설에는 유입계수나 우수 유입량이 없어 관거 유입을 0으로 봅니다.",
            )
            yield note("not_used", "sewer", message)
    else:
        if row.hauled_share is not None:
            yield from needs(row, "hauled_to")
        if isinstance(row, Herd) and row.manure != "treated":
            yield from unused(row, "effluent_mg_l", "exceedance")
        elif isinstance(row, Ponds) or row.effluent_mg_l is not None:
            yield from unused(row, "exceedance")


def _operation_checks(batch: Batch, inventory: BasinInventory) -> Iterator[Check]:
    first = batch.rows[0]
    recorded = any((row.plant, row.material) == (first.hauled_to, "leachate") for row in inventory.hauling)
    # Only the calculation knows the share that a plant's record gives, so some may be left.
    unstated = float(bool(first.hauled_to) and not (recorded and isinstance(first, Tip)))
    own, to_plant = first.effluent_mg_l is not None, bool(first.sewer or first.hauled_to)
    found = {
        let_out: list(
            operation_findings(first, own_effluent=own, to_stream=let_out and not first.sewer, to_plant=to_plant)
        )
        for let_out in (False, True)
    }
    if any(found.values()):
        yield lambda row: found[stated(row.hauled_share, unstated) < 1 or bool(getattr(row, "discharged_m3d", None))]
    if isinstance(first, Works | Tip) and first.discharged_m3d is not None:
        yield lambda row: outflow_findings(row, stated(row.hauled_share, unstated))


def _checks(batch: Batch, inventory: BasinInventory) -> Iterator[Check]:
    """Only those that some row may fail, since each then goes over every row."""
    first, rules = batch.rows[0], batch.rulebook.sections["sewage"]
    if shared := list(_shared(first, inventory.plants)):
        yield lambda _: shared
    if batch.coded:
        field, table = batch.coded
        samples = {getattr(row, field): row for row in batch.rows}
        unknown = [name for name in samples if coded_row(name, table) is None]
        # Looking for the nearest name is slow, so past a few they wait for the next check.
        faults = {name: list(coded(samples[name], field, table)) for name in unknown[:50]}
        if faults:
            yield lambda row: faults.get(getattr(row, field), ())
    if isinstance(first, HouseholdRow):
        urban = first.settlement == "urban"
        if any(water_use_findings(min(row.water_use_l_person_day for row in batch.rows), urban, rules)):
            yield lambda row: water_use_findings(row.water_use_l_person_day, urban, rules)
    elif isinstance(first, Operated):
        yield from _operation_checks(batch, inventory)


def batch_findings(batch: Batch, inventory: BasinInventory) -> Iterator[Finding]:
    for check in _checks(batch, inventory):
        for at, row in zip(batch.positions, batch.rows, strict=True):
            for finding in check(row):
                yield finding.under(f"{batch.table}[{at}]")


def _without_tn(table: str, rows: Sequence[Any]) -> Iterator[Finding]:
    """A plan may leave T-N out of a strength or a ratio. A basin's inventory may not."""
    for name, spec in fields_of(PARTS[table].row).items():
        if spec.kind == "group" and "tn" in spec.models[0].model_fields:
            for at, group in enumerate(map(attrgetter(name), rows)):
                if group is not None and group.tn is None:
                    yield from (finding.under(f"{table}[{at}].{name}") for finding in needs(group, "tn"))


def table_findings(inventory: BasinInventory, damaged: AbstractSet[str]) -> Iterator[Finding]:
    plants = {plant.name: plant for plant in inventory.plants}
    names = {"sub_basins": {row.name for row in inventory.sub_basins}, "plants": set(plants)}
    for table in PARTS:
        yield from _unknown_names(table, getattr(inventory, table), names)
        yield from (finding for finding in _without_tn(table, getattr(inventory, table)) if finding.path not in damaged)
    for table in _UNIQUE:
        yield from _repeats(table, getattr(inventory, table))
    for at, plant in enumerate(inventory.plants):
        if (path := f"plants[{at}]") not in damaged:
            yield from (finding.under(path) for finding in _plant(plant, inventory, plants))
    months = {row.month for row in inventory.rain}
    if months and "rain" not in damaged and (lacking := [str(m) for m in range(1, 13) if m not in months]):
        message = Text(
            "Months without a row: {months}. Give all twelve, with 0 for a month without counted rain.",
            "빠진 달: {months}월. 열두 달을 모두 입력하고, 유효강우가 없는 달은 0으로 적으세요.",
        )
        yield error("missing_months", "rain", message, months=", ".join(lacking))
