"""What the report calls facilities and treatments. It prints no id."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from consultation.calc.plan import Stage, StageName
from consultation.calc.result import Assessment, StageResult
from core.calc.text import Text, Words, join
from core.layout.words import with_unit
from facilities.calc.credit import FacilityResult
from loads.calc.pollutants import Load, total
from loads.calc.routes import SourceResult, TreatmentResult
from loads.calc.treatments import AnyTreatment, SharedTreatment

_TREATMENTS = {
    "public_sewer": Text("Public sewer", "공공하수도"),
    "onsite_plant": Text("On-site plant", "오수처리시설"),
    "septic_tank": Text("Septic tank", "정화조"),
    "direct": Text("Own treatment", "개별처리시설"),
    "hauled": Text("Hauling", "위탁처리"),
}


def told_apart(names: Sequence[Words]) -> list[Text]:
    """Number the names that occur more than once."""
    texts = [join("", [name]) for name in names]
    counts, seen = Counter(texts), Counter[Text]()
    numbered = []
    for text in texts:
        seen[text] += 1
        numbered.append(join(" ", [text, str(seen[text])]) if counts[text] > 1 else text)
    return numbered


def facility_names(assessment: Assessment, stage: StageName) -> dict[str, Text]:
    """Return the name of each of the stage's facilities, by id."""
    own = [facility for facility in assessment.facilities if facility.stage == stage]
    names = told_apart([facility.name or facility.type_name for facility in own])
    return {facility.id: name for facility, name in zip(own, names, strict=True)}


def with_type(name: Text, facility: FacilityResult) -> Text:
    """Add the facility's type to its name, since a name such as 주차장 does not say what it is."""
    return name if facility.type_name.ko in name.ko else with_unit(name, facility.type_name)


@dataclass(frozen=True)
class Treated:
    """A treatment with the sewage that it takes, or with the wastewater."""

    name: Text
    treatment: AnyTreatment
    sources: list[SourceResult]
    results: list[TreatmentResult]

    @property
    def flow_m3d(self) -> float:
        return sum(result.flow_m3d for result in self.results)

    @property
    def generated(self) -> Load:
        return total(result.generated for result in self.results)

    @property
    def discharged(self) -> Load:
        return total(result.discharged for result in self.results)

    def by_route(self, *kinds: str) -> Load | None:
        loads = [route.load for result in self.results for route in result.routes if route.kind in kinds]
        return total(loads) if loads else None


def _group_names(treatments: Sequence[AnyTreatment]) -> list[Text]:
    return told_apart([getattr(treatment, "name", None) or _TREATMENTS[treatment.kind] for treatment in treatments])


def treatment_names(stage: Stage) -> dict[str, Text]:
    """Return the name of each shared treatment that is used, by id."""
    used = [treatment for treatment, _ in stage.treatment_groups()]
    return {
        way.id: name for way, name in zip(used, _group_names(used), strict=True) if isinstance(way, SharedTreatment)
    }


def treated(stage: Stage, result: StageResult, *, sewage: bool) -> list[Treated]:
    groups = stage.treatment_groups()
    names = _group_names([treatment for treatment, _ in groups])
    group_of = {source.id: at for at, (_, sources) in enumerate(groups) for source in sources}
    sources = {source.id: source for source in result.sources}
    found = [Treated(name, treatment, [], []) for name, (treatment, _) in zip(names, groups, strict=True)]
    for part in result.treatments:
        if part.of_sewage == sewage:
            group = found[group_of[part.sources[0]]]
            group.results.append(part)
            group.sources.extend(sources[key] for key in part.sources)
    return [group for group in found if group.results]
