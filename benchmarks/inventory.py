"""A basin inventory of 100,000 sources, no two with the same figures, in 200 sub-basins served by 20 plants."""

import random
import tracemalloc
from collections.abc import Iterator
from typing import Any

from benchmarks._measuring import Measure, median_s
from core.calc.reading import read
from loads.calc.categories import CATEGORIES
from loads.calc.shipped import Shelf, shipped_rulebook
from loads.calc.sources import FARMING, SPECIES
from watershed.inventory.calc.calculate import calculate, check, review_inventory
from watershed.inventory.calc.model import DISPOSALS, BasinInventory


def inventory_of(sources: int) -> dict[str, Any]:
    dice, sections = random.Random(1), shipped_rulebook("2010").sections
    size, choose = dice.uniform, dice.choice
    uses, industries = (list(sections[name].tables["strength"].rows) for name in ("districts", "industry"))

    def strength(bod: float) -> dict[str, float]:
        return {"bod": size(0.5, 1) * bod, "tn": size(0.2, 0.4) * bod, "tp": size(0.02, 0.04) * bod}

    def disposed(plant: str) -> dict[str, Any]:
        disposal = choose(list(DISPOSALS))
        return {"disposal": disposal, "hauled_to": plant, **({"sewer": plant} if "sewer" in disposal else {})}

    def row(table: str, plant: str) -> dict[str, Any]:
        match table:
            case "households":
                people = {"people": size(1, 500), "water_use_l_person_day": size(150, 300)}
                return {**people, "settlement": choose(["urban", "rural"]), **disposed(plant)}
            case "businesses":
                return {"use": choose(uses), "flow_m3d": size(1, 50), **disposed(plant)}
            case "livestock":
                kept = {"regulation": choose(["permitted", "reported"]), "manure": choose(["treated", "fertiliser"])}
                return {"species": choose(list(SPECIES)), "heads": size(1, 900), **kept, "hauled_to": plant}
            case "industry":
                raw: Any = choose([{"industry": choose(industries)}, {"strength_mg_l": strength(900)}])
                return {"wastewater_m3d": size(1, 3000), **raw, **choose([{"sewer": plant}, {"zone": "ga"}])}
            case "aquaculture":
                return {"farming": choose(list(FARMING)), "pond_area_m2": size(100, 5000)}
            case "landfills":
                return {"leachate_m3d": size(1, 90), "strength_mg_l": strength(2000), "hauled_to": plant}
        return {"category": choose(list(CATEGORIES)), "area_m2": size(100, 1e5), **choose([{"sewer": plant}, {}])}

    sewers = {"leak": {"flow": 0.03, **strength(0.05)}, "inflow_coefficient": 0.05, "runoff_mg_l": strength(1)}
    raw: dict[str, Any] = {
        "name": "benchmark",
        "year": 2024,
        "sub_basins": [
            {"name": f"S{n}", "basin": f"B{n // 20}", "municipality": f"M{n // 40}", "area_km2": 12} for n in range(200)
        ],
        "plants": [
            {"name": f"P{n}", "sub_basin": f"S{10 * n}", "effluent_mg_l": strength(9), **sewers} for n in range(20)
        ],
        "rain": [{"month": month, "counted_mm": size(0, 300)} for month in range(1, 13)],
        "measurements": [
            {"sub_basin": f"S{n}", "month": month, "flow_m3s": size(0.1, 2), "bod_mg_l": size(1, 3)}
            for n in range(0, 200, 5)
            for month in range(1, 13)
        ],
    }
    percent = {
        "households": 25,
        "businesses": 15,
        "livestock": 20,
        "industry": 10,
        "aquaculture": 1,
        "landfills": 1,
        "land": 28,
    }
    for table, share in percent.items():
        places = [dice.randrange(200) for _ in range(sources * share // 100)]
        raw[table] = [{"sub_basin": f"S{n}", **row(table, f"P{n // 10}")} for n in places]
    return raw


def measure() -> Iterator[Measure]:
    raw = inventory_of(100_000)
    reading = read(BasinInventory, raw)
    calculating_s = median_s(lambda: calculate(check(reading, Shelf())), 3)
    yield Measure("inventory of 100,000 sources, checked and calculated", calculating_s, "s", 2)
    yield Measure("  with reading it", median_s(lambda: calculate(review_inventory(raw)), 3), "s")
    tracemalloc.start()
    calculate(review_inventory(raw))
    yield Measure("  its peak of memory", tracemalloc.get_traced_memory()[1] / 1e6, "MB")
    tracemalloc.stop()
