"""Made-up plans of any size, from the facility catalogue's samples."""

from itertools import cycle, islice
from typing import Any

from facilities.calc.calculator import sample_input
from facilities.calc.registry import TYPE_KEYS
from loads.calc.categories import CATEGORIES
from loads.calc.shipped import shipped_rulebook


def plan_of(parcels: int, facilities: int) -> dict[str, Any]:
    """Four parcels in five are before the project. The facilities take every type in turn, fully designed."""
    built = []
    for number, key in enumerate(islice(cycle(TYPE_KEYS), facilities)):
        sample = sample_input(key, shipped_rulebook("2022"))
        catchment = [{"category": sample.pop("category"), "area_m2": sample.pop("catchment_m2")}]
        built.append({**sample, "id": f"F{number}", "catchment": catchment})
    site_m2, later = 1e5 * facilities, parcels // 5
    before = [
        {"location": "상북면 소토리", "lot": str(number), "category": category, "area_m2": site_m2 / (parcels - later)}
        for number, category in enumerate(islice(cycle(CATEGORIES), parcels - later), 1)
    ]
    after = [{"category": "대", "area_m2": site_m2 / later} for _ in range(later)]
    stages = {"before": {"land": before}, "after": {"land": after, "facilities": built}}
    return {"format": 1, "name": "가상의 사업", "basin": "낙본L", **stages}
