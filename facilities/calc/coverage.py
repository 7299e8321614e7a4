"""No land is credited twice."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import fsum

from core.calc.findings import Finding, error, warning
from core.calc.numbers import as_entered, figure
from core.calc.text import Text, join
from facilities.calc.credit import FacilityResult, forest_saving
from facilities.calc.facility import Facility
from facilities.calc.facility_rules import downstream_indexes, upstream_first
from facilities.calc.registry import facility_type
from loads.calc.categories import SPORTS_GROUND
from loads.calc.land import Cover, areas_by_cover
from loads.calc.pollutants import total
from loads.calc.rulebook import Rulebook

_SLACK_M2 = 1e-6  # only float noise: 0.1 + 0.2 fits 0.3

Claims = dict[Cover, dict[int, float]]
"""For each cover, the m² that each facility claims, by its position."""


def treated_positions(facilities: Sequence[Facility]) -> set[int]:
    """Return those whose land reaches a treatment facility: their own, or one further down."""
    downstream = downstream_indexes(facilities)
    treated = {at for at, item in enumerate(facilities) if item.type and not facility_type(item.type).is_cover}
    for position in reversed(upstream_first(downstream)):
        if downstream[position] in treated:
            treated.add(position)
    return treated


def claims(facilities: Sequence[Facility], basin: str, rulebook: Rulebook) -> tuple[Claims, Claims]:
    """Those of catchments, and those of eco areas. An eco area that drains on to a device is in both."""
    drained: Claims = defaultdict(dict)
    greened: Claims = defaultdict(dict)
    treated = treated_positions(facilities)
    for position, facility in enumerate(facilities):
        if facility.type:
            for cover, area_m2 in areas_by_cover(facility.catchment, facility.basin or basin, rulebook.land).items():
                if position in treated:
                    drained[cover][position] = area_m2
                if facility_type(facility.type).is_cover:
                    greened[cover][position] = area_m2
    return dict(drained), dict(greened)


def _named(cover: Cover, rulebook: Rulebook) -> Text:
    kind: Text | str = ""
    if cover.category == SPORTS_GROUND and rulebook.land.golf_or_ski_class:
        golf = cover.land_class == rulebook.land.golf_or_ski_class
        kind = Text("golf or ski", "골프장·스키장") if golf else Text("not golf or ski", "골프장·스키장 외")
    return Text("{category} ({where})", "{category}({where})").format(
        category=cover.category, where=join(", ", [cover.basin, kind])
    )


def _ids(facilities: Sequence[Facility], positions: Mapping[int, float]) -> str:
    ids = [facilities[position].id for position in positions]
    return ", ".join(ids[:8]) + (", …" if len(ids) > 8 else "")


def excess_findings(
    land: Mapping[Cover, float], claimed: Claims, facilities: Sequence[Facility], rulebook: Rulebook
) -> Iterator[Finding]:
    """Paths are relative to the stage, and name the facility with which the land runs out."""
    message = Text(
        "{ids}: together {claimed} m² of {land}, but the plan has {area} m² of it. No land may be credited twice: "
        "reduce a catchment. In a train, list the land only at the first facility that it reaches.",
        "{ids}: {land} 집수면적의 합이 {claimed} m²로 계획 면적 {area} m²를 넘습니다. 같은 토지를 두 번 인정할 수 "
        "없으니 집수면적을 줄이세요. 연계 처리할 때는 맨 위 시설의 집수구역에만 적습니다.",
    )
    for cover, by_position in claimed.items():
        area_m2, claimed_m2 = land.get(cover, 0.0), fsum(by_position.values())
        if claimed_m2 <= area_m2 + _SLACK_M2:
            continue
        running_m2 = 0.0
        for position, part_m2 in by_position.items():  # noqa: B007
            running_m2 += part_m2
            if running_m2 > area_m2 + _SLACK_M2:
                break
        yield error(
            "catchment_exceeds_land",
            f"facilities[{position}].catchment",
            message,
            ids=_ids(facilities, by_position),
            claimed=as_entered(claimed_m2),
            land=_named(cover, rulebook),
            area=as_entered(area_m2),
        )


def overlap_findings(
    land: Mapping[Cover, float],
    drained: Claims,
    greened: Claims,
    results: Mapping[int, FacilityResult],
    rulebook: Rulebook,
) -> Iterator[Finding]:
    """Land that is both an eco area and a catchment. At stake is the eco areas' mean credit on that much land."""
    message = Text(
        "At least {overlap} m² of {land} is credited both as an eco area and in another facility's catchment. "
        "The eco-area credit at stake is {bod} kg BOD/day and {tp} kg T-P/day. Give the reason, or take it out of one.",
        "{land} 중 최소 {overlap} m²가 생태면적과 다른 시설의 집수구역으로 중복 인정됩니다. 해당 생태면적 삭감량은 "
        "BOD {bod} kg/일, T-P {tp} kg/일입니다. 사유를 적거나 한쪽에서 빼세요.",
    )
    for cover, every_green in greened.items():
        green = {at: m2 for at, m2 in every_green.items() if at not in drained.get(cover, {})}
        area_m2, green_m2, drained_m2 = (
            land.get(cover, 0.0),
            fsum(green.values()),
            fsum(drained.get(cover, {}).values()),
        )
        overlap_m2 = green_m2 + drained_m2 - area_m2
        if overlap_m2 <= _SLACK_M2 or max(green_m2, drained_m2) > area_m2 + _SLACK_M2 or green.keys() - results.keys():
            continue
        saved = total(forest_saving(cover, m2, results[at].sizing["weight"], rulebook) for at, m2 in green.items())
        at_stake = saved * (overlap_m2 / green_m2)
        yield warning(
            "credit_overlap",
            f"facilities[{max(green)}].catchment",
            message,
            overlap=as_entered(overlap_m2),
            land=_named(cover, rulebook),
            bod=figure(at_stake.bod, 3),
            tp=figure(at_stake.tp, 3),
        )
