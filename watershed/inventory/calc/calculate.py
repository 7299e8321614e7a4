"""Read an inventory, check it, and work out its loads."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.calc.findings import BadInput, Finding, by_severity, error, errors_in, note, refuse_any
from core.calc.reading import Reading, read, unknown_value
from core.calc.references import NAKDONG_2005, NAKDONG_INFERRED, SOURCE_ASSUMPTION, TECHNICAL_2022, reference
from core.calc.text import Text, join
from core.calc.worksheet import Step
from core.tables.table import add_capped
from loads.calc.passage import DISCHARGE, routes_of
from loads.calc.pollutants import Load
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import Shelf, shipped_rulebook
from loads.calc.wastewater import Season
from loads.calc.working import Working
from watershed.inventory.calc import rules
from watershed.inventory.calc.batches import Batch, batches_of
from watershed.inventory.calc.books import Books, Place
from watershed.inventory.calc.delivery import deliver
from watershed.inventory.calc.districts import counted_rain_mm, hauling_ratios, storm_inflows
from watershed.inventory.calc.model import SOURCE_TABLES, BasinInventory
from watershed.inventory.calc.result import InventoryResult
from watershed.inventory.calc.tracing import Tracer
from watershed.rainfall.calc.discharge import discharge_ratios
from watershed.rainfall.calc.series import days_in_months

_MOST_ERRORS = 1_001  # one more than are listed, so that the list says that it is cut short
_NO_RAIN = Text(
    "There is no counted rain, so no discharge ratio: every month has the yearly mean of the nonpoint loads.",
    "유효강우량이 없어 강우배출비를 구할 수 없으므로 비점 부하량은 모든 달에 연평균값을 적용했습니다.",
)


def _capped(findings: Iterable[Finding]) -> list[Finding]:
    kept: list[Finding] = []
    for finding in by_severity(findings):
        add_capped(kept, finding)
    return kept


@dataclass(frozen=True)
class Checked:
    inventory: BasinInventory
    rulebook: Rulebook
    findings: list[Finding]
    places: dict[Place, int]
    located: dict[str, NDArray[Any]]
    """By table: each row's place."""
    batches: list[Batch]


def _few_errors(findings: Iterator[Finding]) -> Iterator[Finding]:
    """Stops once there are more errors than anyone will read."""
    errors = 0
    for finding in findings:
        yield finding
        if (errors := errors + (finding.severity == "error")) >= _MOST_ERRORS:
            return


def check(reading: Reading[BasinInventory], shelf: Shelf) -> Checked:
    inventory, findings = reading.value, list(reading.findings)
    rulebook = shelf.get(inventory.rulebook)
    if rulebook is None:
        message = join(": ", [Text("Rulebook", "산정기준"), unknown_value(inventory.rulebook, shelf.names())])
        findings.append(error("unknown_rulebook", "rulebook", message))
        rulebook = shipped_rulebook(BasinInventory.model_fields["rulebook"].default)
    homes = {row.name: (at, row.municipality) for at, row in enumerate(inventory.sub_basins)}
    places: dict[Place, int] = {home: at for at, home in enumerate(homes.values())}

    def place_of(row: Any) -> int:
        home = homes.get(row.sub_basin, (-1, ""))
        return places.setdefault((home[0], row.municipality) if row.municipality else home, len(places))

    located = {
        table: np.array(list(map(place_of, getattr(inventory, table))), dtype=int)
        for table in (*SOURCE_TABLES, "plants")
    }
    batches: list[Batch] = []
    for table in SOURCE_TABLES:
        positions: Iterable[int] = range(len(located[table]))
        if table in reading.damaged:
            positions = [at for at in positions if f"{table}[{at}]" not in reading.damaged]
        batches += batches_of(table, getattr(inventory, table), positions, located[table].tolist(), rulebook)
    of_rows = chain.from_iterable(rules.batch_findings(batch, inventory) for batch in batches)
    findings += _few_errors(chain(rules.table_findings(inventory, reading.damaged), of_rows))
    if len(places) > 2 * rules.MAX_PLACES:
        message = Text(
            "The rows name more than {most:,} pairs of sub-basin and municipality. Check the municipalities.",
            "소유역과 시·군의 조합이 한도 {most:,}개를 넘습니다. 시·군 열을 확인하세요.",
        )
        findings.append(error("limit_exceeded", "", message, most=2 * rules.MAX_PLACES))
    return Checked(inventory, rulebook, _capped(findings), places, located, batches)


def review_inventory(raw: Any, shelf: Shelf | None = None) -> Checked:
    """Raises BadInput only over a limit."""
    refuse_any(rules.limit_findings(raw))
    return check(read(BasinInventory, raw), shelf or Shelf())


def _month_by_month(days: NDArray[Any]) -> dict[int | None, Season]:
    """Seasons whose figures are arrays, so that one pass gives all twelve months."""
    alone: dict[int, Any] = dict(enumerate(np.eye(12), 1))
    seasons: dict[int | None, Season] = {m: Season(days, one, {m: one}) for m, one in alone.items()}  # type: ignore[arg-type]
    return {**seasons, None: Season(days, 1.0, alone)}  # type: ignore[arg-type]


def calculate(checked: Checked, progress: Callable[[int], None] = lambda _: None) -> InventoryResult:
    """Raises BadInput, with all findings, where the inventory has an error."""
    inventory, rulebook, batches, findings = (
        checked.inventory,
        checked.rulebook,
        checked.batches,
        list(checked.findings),
    )
    if errors_in(findings):
        raise BadInput(*findings)
    whole_days, rain_mm = np.array(days_in_months(inventory.year)), counted_rain_mm(inventory)
    days = whole_days.astype(float)
    rain_ratio = discharge_ratios(rain_mm, whole_days) if rain_mm.any() else np.ones(12)
    if not rain_mm.any():
        findings.append(note("no_rain", "rain", _NO_RAIN))
    tracer = Tracer(rulebook, {plant.name: plant for plant in inventory.plants}, _month_by_month(days), rain_ratio)
    hauling = list(hauling_ratios(inventory, batches, tracer, findings))
    storms = list(storm_inflows(inventory, batches, tracer, days, findings))
    tracer.shares = {(ratio.plant, ratio.material): ratio.share for ratio in hauling}
    tracer.storms = {name: monthly for name, monthly, _ in storms}
    books = Books(inventory, checked.places, tracer, days)
    for done, batch in enumerate(batches):
        if not done % 500:
            progress(50 + 40 * done // len(batches))
        books.enter(batch, checked.located[batch.table][batch.positions])
    plants = list(books.close_plants(checked.located["plants"].tolist(), {name: yearly for name, _, yearly in storms}))
    books.close_discharge(rain_ratio)
    delivery, found = deliver(inventory.sub_basins, inventory.measurements, books.discharged())
    ratios = np.array([row.by_month for row in delivery.ratios], dtype=float).reshape(3, -1, 12)
    books.close_delivery(ratios.transpose(1, 0, 2))
    cited = [NAKDONG_2005.key, SOURCE_ASSUMPTION.key, *[NAKDONG_INFERRED.key] * bool(inventory.livestock)]
    cited += [TECHNICAL_2022.key] * bool(inventory.households or inventory.businesses)
    cited += [rulebook.land.source.reference] * bool(inventory.land)
    return InventoryResult(
        name=inventory.name,
        year=inventory.year,
        rulebook=rulebook.name,
        made_up=inventory.made_up,
        sources=sum(len(batch.rows) for batch in batches),
        discharge_ratio=rain_ratio.tolist() if rain_mm.any() else None,
        areas=list(books.areas()),
        hauling=hauling,
        plants=plants,
        delivery=delivery,
        findings=_capped([*findings, *books.findings, *found]),
        references=[reference(key) for key in dict.fromkeys(cited)],
    )


def row_working(row: Any, inventory: BasinInventory, rulebook: Rulebook, result: InventoryResult) -> list[Step]:
    """One source's yearly mean, with the ratios that `result` found for its districts."""
    days = days_in_months(inventory.year)
    tracer = Tracer(
        rulebook,
        {plant.name: plant for plant in inventory.plants},
        {month: Season.year(days, month) for month in (None, *range(1, 13))},
        shares={(ratio.plant, ratio.material): ratio.share for ratio in result.hauling},
        storms={plant.name: plant.storm for plant in result.plants},
    )
    working, uses = Working(), {plant.name: plant for plant in result.plants}
    routes, hauled = routes_of(tracer.passage(row, working), *tracer.plants_of(row), working)
    shares: list[tuple[str, Load | None]] = [(row.sewer, routes.get("plant")), (getattr(row, "hauled_to", ""), hauled)]
    for name, effluent in shares:
        if effluent is not None and (use := uses[tracer.outfalls[name].name]).effluent_m3d != use.arriving_m3d:
            working.load(
                Text("Share of the whole effluent of {plant}", "{plant} 총방류량 중 배분량").format(plant=use.name),
                "De",
                "Dp × Qe / Qa",
                DISCHARGE,
                lambda load, outflow, arriving: load * outflow / arriving,
                Dp=effluent,
                Qe=use.effluent_m3d,
                Qa=use.arriving_m3d,
            )
    return working.steps
