"""What is at stake in the values of a stage's facilities that are hard to believe. Paths are relative to the stage."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import fsum

from core.calc.numbers import as_entered, figure
from core.calc.text import Text
from facilities.calc.credit import FacilityResult, credit_facilities
from facilities.calc.facility import Facility
from facilities.calc.facility_rules import downstream_indexes, trains_of
from facilities.calc.registry import facility_type
from facilities.calc.suspects import entered, suspects_of, takes_roofs
from loads.calc.doubts import Doubt, Suspect, changed, doubt_of, out_of_range
from loads.calc.land import Cover, areas_by_cover
from loads.calc.pollutants import total
from loads.calc.rulebook import Rulebook

_ALIKE = 0.1
"""Sizes that differ by less than this share are taken to be the same."""
_LONGEST_TRAIN = 40
"""In a longer train, the stake is taken from the facility alone, so that the work does not grow with the square."""
_PRETREATMENT = {"required_forebay_m3": "forebay_m3", "required_settling_volume_m3": "settling_volume_m3"}
_AS_FOREBAY = Text(
    "This tank seems to be the forebay of the facility below. A forebay earns nothing of its own.",
    "이 저류조는 하류 시설의 침강지일 수 있습니다. 침강지는 본 시설의 일부이므로 따로 삭감량을 인정하지 않습니다.",
)


def _as_forebay(tank: Facility, result: FacilityResult, below: Facility, fed: FacilityResult) -> Iterator[Suspect]:
    volume_m3 = result.sizing.get("capacity_m3", result.sizing.get("wqv_m3", 0.0))
    for required, field in _PRETREATMENT.items():
        if tank.type == "underground_tank" and required in fed.sizing:
            own_m3 = getattr(below.design, field)
            if own_m3 is None or abs(own_m3 - volume_m3) <= _ALIKE * volume_m3:
                label, usual = Text("Drains to", "하류 연계 시설"), Text("no credit for the tank", "저류조 삭감 제외")
                changes = {"design": facility_type(tank.type).design.model_construct(volume_m3=0.0)}
                yield Suspect("forebay", "drains_to", label, below.id, usual, _AS_FOREBAY, changes)


def _shares(
    facilities: Sequence[Facility],
    results: Sequence[FacilityResult],
    land: Mapping[Cover, float],
    basin: str,
    rulebook: Rulebook,
) -> Iterator[Doubt]:
    """Yield a doubt where too much of a category is claimed as green, or as roofs."""
    rules = rulebook.sections["plausibility"]
    claims: defaultdict[tuple[str, Cover], dict[int, float]] = defaultdict(dict)
    for position, facility in enumerate(facilities):
        surface = entered(facility, "surface") or ""
        green = facility_type(facility.type).is_cover and not surface.endswith("_paving")
        if takes_roofs(facility) or green:
            rule = "roof_share_pct" if takes_roofs(facility) else "green_share_pct"
            for cover, area_m2 in areas_by_cover(facility.catchment, facility.basin or basin, rulebook.land).items():
                if rules.tables["land"].rows["built_up"].get(cover.category) and not (
                    takes_roofs(facility) and rules.tables["land"].rows["no_roofs"].get(cover.category)
                ):
                    claims[rule, cover][position] = area_m2
    for (rule, cover), areas in claims.items():
        claimed_m2 = fsum(areas.values())
        for suspect in out_of_range(rules, rule, claimed_m2, "catchment", per=land.get(cover, 0.0) / 100):
            credit = total(results[at].reduced * (m2 / results[at].catchment_m2) for at, m2 in areas.items() if m2)
            claimed = f"{cover.category} {as_entered(claimed_m2)} m² ({figure(100 * claimed_m2 / land[cover], 3)}%)"
            at_stake = credit * (1 - suspect.changes["catchment"] / claimed_m2)
            yield from doubt_of(suspect._replace(entered=claimed), at_stake, f"facilities[{max(areas)}]")


def facility_doubts(
    facilities: Sequence[Facility],
    results: Sequence[FacilityResult],
    land: Mapping[Cover, float],
    *,
    sign: int,
    basin: str,
    rulebook: Rulebook,
) -> Iterator[Doubt]:
    """For a stage with no errors. `sign` is 1 after the project and −1 before it."""
    site_m2, downstream = fsum(land.values()), downstream_indexes(facilities)
    train_of = {position: train for train in trains_of(facilities) for position in train}

    def credited(train: Sequence[int], position: int, facility: Facility) -> dict[int, FacilityResult]:
        members = [facility if at == position else facilities[at] for at in train]
        found = credit_facilities(members, stage="", basin=basin, rulebook=rulebook)[0]
        return {train[index]: result for index, result in found.items()}

    for position, (facility, result) in enumerate(zip(facilities, results, strict=True)):
        suspects = suspects_of(facility, result, site_m2, rulebook)
        if (below := downstream[position]) is not None:
            suspects += _as_forebay(facility, result, facilities[below], results[below])
        for suspect in suspects:
            train = train_of[position] if len(train_of[position]) <= _LONGEST_TRAIN else [position]
            now, then = (credited(train, position, one) for one in (facility, changed(facility, suspect.changes)))
            more = total(one.reduced for one in now.values()) - total(one.reduced for one in then.values())
            shrinks = sign > 0 and any(
                size < (1 - _ALIKE) * then[position].sizing.get(key, 0.0)
                for key, size in now[position].sizing.items()
                if key.startswith(("required_", "min_", "wq")) and not key.endswith("length_m")
            )
            yield from doubt_of(suspect, more * sign, f"facilities[{position}]", shrinks=shrinks)
    if sign > 0:
        yield from _shares(facilities, results, land, basin, rulebook)
