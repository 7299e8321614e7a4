"""Calculate the shipped examples and each facility type's sample under a rulebook, before it is published."""

import json
import logging
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from consultation.calc.assess import assess
from consultation.calc.plan import Plan
from core.calc.findings import BadInput, error, errors_in
from core.calc.reading import read
from core.calc.text import Text
from core.resources import ROOT
from facilities.calc.calculator import calculate, sample_input
from facilities.calc.facility_rules import RAIN_FIELDS
from facilities.calc.registry import TYPE_KEYS, facility_type
from facilities.calc.sediment import SAMPLE
from loads.calc.authority.trials import RulebookTrial, TrialLoad
from loads.calc.categories import CATEGORIES, FOREST, SPORTS_GROUND
from loads.calc.pollutants import POLLUTANTS
from loads.calc.rulebook import Rulebook

Work = Callable[[Rulebook], TrialLoad]

_logger = logging.getLogger("tmdl.rulebooks")
_EXAMPLE = Text("Allocation: {name}", "할당량: {name}")
_SAMPLE = Text("Credit: {name}, sample", "삭감량: {name} 예시")
_EVERYTHING = Text("every category and kind of source, sample", "모든 지목과 오염원 예시")
_CRASHED = Text("It cannot be calculated ({cause}).", "산정할 수 없습니다({cause}).")
_NEGATIVE = Text("Its credit would be negative.", "삭감량이 음수가 됩니다.")


def _everything() -> Plan:
    """Made up, for what the examples leave out."""
    land: list[dict[str, Any]] = [{"category": category, "area_m2": 10_000} for category in CATEGORIES]
    land.append({"category": SPORTS_GROUND, "area_m2": 10_000, "golf_or_ski": True})
    strength = dict.fromkeys(POLLUTANTS, 1)
    effluent = {"effluent_mg_l": strength}
    sources = [
        {"id": f"{kind} {urban}", "kind": "household", "people": 100, "water_use_l_person_day": 200, "urban": urban}
        | {"treatment": {"kind": kind, "plant": effluent, **(effluent if kind == "onsite_plant" else {})}}
        for kind in ("public_sewer", "onsite_plant", "septic_tank")
        for urban in (True, False)
    ]
    operations: list[dict[str, Any]] = [
        {"kind": "livestock", "species": "pig", "heads": 100, "regulation": "permitted", "manure": "treated"},
        {"kind": "livestock", "species": "poultry", "heads": 100, "regulation": "reported", "manure": "fertiliser"},
        {"kind": "industry", "industry": "16", "wastewater_m3d": 10, "zone": "ga"},
        {"kind": "aquaculture", "feed_kg_month": 100},
        {"kind": "landfill", "leachate_m3d": 10, "strength_mg_l": strength, "limit_mg_l": strength},
    ]
    sources += [{"id": str(n), **given, "treatment": {"kind": "direct"}} for n, given in enumerate(operations)]
    before = {"land": [{"category": FOREST, "area_m2": 10_000 * len(land)}]}
    stages = {"before": before, "after": {"land": land, "sources": sources}}
    return Plan.model_validate({"name": "-", "basin": "-", "sediment": SAMPLE, **stages})


@cache
def _plans() -> list[tuple[Text | str, Plan]]:
    files = sorted((ROOT / "examples").glob("*.json"))
    readings = [read(Plan, json.loads(file.read_text(encoding="utf-8"))) for file in files]
    return [*((r.value.name, r.value) for r in readings if not r.findings), (_EVERYTHING, _everything())]


def _allocated(plan: Plan, rulebook: Rulebook) -> TrialLoad:
    assessment = assess(plan, rulebook)
    json.dumps(assessment.as_json(), allow_nan=False)
    amounts = [amounts for origins in assessment.allocation.values() for amounts in origins.values()]
    return TrialLoad(float(sum(amount["bod"] for amount in amounts)), float(sum(amount["tp"] for amount in amounts)))


def _credited(key: str, rulebook: Rulebook) -> TrialLoad:
    """The sample's credit. It is also sized on each other basis, and without a design where it can do without."""
    sample, usual = sample_input(key, rulebook), rulebook.sections["advice"]
    bare = {name: value for name, value in sample.items() if name not in (*RAIN_FIELDS.values(), "design")}
    fields = [RAIN_FIELDS[basis] for basis in facility_type(key).bases]
    credits = []
    for entered in (sample, *({**bare, field: usual[field]} for field in fields)):
        worked = calculate(entered, rulebook)
        if worked.result:
            credits.append(worked.result.reduced)
        elif entered is sample or any(finding.code == "not_computable" for finding in worked.findings):
            raise BadInput(*worked.findings)
    if not all(credit[pollutant] >= 0 for credit in credits for pollutant in POLLUTANTS):
        raise BadInput(error("negative", "", _NEGATIVE))
    return TrialLoad(credits[0].bod, credits[0].tp)


def _outcome(work: Work, rulebook: Rulebook) -> tuple[TrialLoad | None, Text | None]:
    try:
        return work(rulebook), None
    except BadInput as refusal:
        return None, errors_in(refusal.findings)[0].message
    except Exception as fault:  # noqa: BLE001 - a trial is there to meet the fault that nobody foresaw
        _logger.warning("A trial under the rulebook %s failed: %r", rulebook.name, fault)
        return None, _CRASHED.format(cause=type(fault).__name__)


def try_rulebook(rulebook: Rulebook, base: Rulebook) -> Iterator[RulebookTrial]:
    """What its base cannot calculate either, such as a type that neither lists, is left out."""
    works: list[tuple[Text, Work]] = [(_EXAMPLE.format(name=n), partial(_allocated, plan)) for n, plan in _plans()]
    for key in (key for key in TYPE_KEYS if key in rulebook.facilities):
        works.append((_SAMPLE.format(name=rulebook.facilities[key].label), partial(_credited, key)))
    for name, work in works:
        if before := _outcome(work, base)[0]:
            yield RulebookTrial(name, before, *_outcome(work, rulebook))
