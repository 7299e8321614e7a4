"""What the forms of a draft offer: names to choose from, and figures to fill in."""

from collections.abc import Iterator, Mapping
from typing import Any

from consultation.projects.layout.loads.names import told_apart
from consultation.projects.models import Project
from core.calc.findings import join_path
from core.calc.numbers import figure
from core.calc.references import cite
from core.calc.text import Text, Words, join
from core.web.columns import leaves_of
from core.web.forms import Preset
from core.web.typed import flattened
from loads.calc.categories import CATEGORIES
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import DEFAULT_RULEBOOK, shipped_rulebook
from loads.calc.treatments import OUTLETS, SEWAGE_TREATMENTS, TREATMENTS, Plant
from loads.lookups import name_options
from loads.models import Municipality, TreatmentPlant, UnitBasin
from loads.rulebook_store import rulebook_options, shelf

SUGGESTIONS = {
    "category": "list-categories",
    "assessed_as": "list-categories",
    "basin": "list-basins",
    "use": "list-uses",
    "industry": "list-industries",
    "drains_to": "list-facilities",
    "treatment.plant.name": "list-plants",
}
"""Datalists by field. They suggest and do not bind, so that a pasted or misspelt value stays for its finding."""

_ONSITE = {
    "small": Text("Under {limit} m³/day", "{limit} m³/일 미만"),
    "small_waterside": Text("Under {limit} m³/day, in a waterside zone", "{limit} m³/일 미만, 수변구역"),
    "large": Text("From {limit} m³/day", "{limit} m³/일 이상"),
}


def rulebook_of(project: Project) -> Rulebook:
    return shelf().get(project.rulebook) or shipped_rulebook(DEFAULT_RULEBOOK)


def particulars_options() -> dict[str, Any]:
    return {
        "basin": name_options(UnitBasin),
        "municipality": name_options(Municipality),
        "rulebook": rulebook_options(),
    }


def land_lists() -> dict[str, list[tuple[str, Words]]]:
    return {
        "list-categories": [(name, Text(gloss, "")) for name, gloss in CATEGORIES.items()],
        "list-basins": [(name, "") for name, _ in name_options(UnitBasin)],
    }


def sewage_lists(project: Project) -> dict[str, list[tuple[str, Words]]]:
    tables = rulebook_of(project).sections["sewage"].tables
    rates = {
        "use_by_area": Text("{n} L/m²/day", "{n} L/m²/일"),
        "use_by_person": Text("{n} L/person/day", "{n} L/인/일"),
    }
    uses: list[tuple[str, Words]] = [
        (use, rate.format(n=figure(row["sewage_l_day"])))
        for table, rate in rates.items()
        for use, row in tables[table].rows.items()
    ]
    plants: list[tuple[str, Words]] = [(plant.name, plant.basin.name) for plant in _plants(project)]
    strengths = rulebook_of(project).sections["industry"].tables["strength"]
    industries: list[tuple[str, Words]] = [
        (name, f"{' / '.join(map(figure, row.values()))} {strengths.unit}") for name, row in strengths.rows.items()
    ]
    return {**land_lists(), "list-uses": uses, "list-industries": industries, "list-plants": plants}


def treatment_options(plan: Mapping[str, Any], stage: str, sewage: bool | None = None) -> list[tuple[str, Words]]:
    """Return the stage's shared treatments by name: all, or those that can take sewage, or wastewater."""
    rows = [row for row in plan[stage].get("treatments", ()) if row.get("id")]
    kinds = TREATMENTS if sewage is None else SEWAGE_TREATMENTS if sewage else OUTLETS
    names = told_apart(
        [str(row.get("name") or "") or TREATMENTS.get(str(row.get("kind")), str(row["id"])) for row in rows]
    )
    return [(str(row["id"]), name) for row, name in zip(rows, names, strict=True) if row.get("kind") in (*kinds, None)]


def treatment_name(treatment: Any, shared: Mapping[str, Words]) -> Words:
    """Name a source's treatment as it was typed: one of the shared ones, or its own."""
    if isinstance(treatment, dict):
        return TREATMENTS.get(str(treatment.get("kind")), "")
    return shared.get(str(treatment), str(treatment or ""))


def _plants(project: Project) -> Iterator[TreatmentPlant]:
    return iter(project.municipality.plants.select_related("basin"))


def plant_presets(project: Project, path: str = "treatment.plant") -> list[Preset]:
    """Each also empties the fields that its plant lacks."""
    empty = {join_path(path, key): "" for key in leaves_of((Plant,))}
    return [Preset(plant.name, empty | flattened(path, plant.as_plan())) for plant in _plants(project)]


def effluent_presets(project: Project, path: str = "treatment.effluent_mg_l") -> list[Preset]:
    rules = rulebook_of(project).sections["sewage"]
    table, limit = rules.tables["onsite_effluent"], figure(rules["large_onsite_plant_m3d"])
    return [
        Preset(
            join(" · ", [_ONSITE[name].format(limit=limit), " / ".join(map(figure, row.values())), cite(table.source)]),
            flattened(path, row),
        )
        for name, row in table.rows.items()
    ]
