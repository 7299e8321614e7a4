"""What a facility's fields, and a stage's facilities together, must satisfy before anything is credited."""

from collections.abc import Iterator, Sequence

from core.calc.findings import Finding, error, note
from core.calc.reading import shown, unknown_value
from core.calc.schema import fields_of
from core.calc.text import Text, join
from facilities.calc.facility import Facility
from facilities.calc.registry import facility_type
from facilities.calc.shares import Basis
from loads.calc.rulebook import Rulebook

RAIN_FIELDS: dict[Basis, str] = {"depth": "design_rain_mm", "intensity": "design_intensity_mm_h"}


def _label(field: str) -> Text:
    return fields_of(Facility)[field].ask.label


def _one_of(first: str, second: str) -> Finding:
    message = Text("Give ‘{a}’ or ‘{b}’, not both.", "‘{a}’, ‘{b}’ 중 하나만 입력하세요.")
    return error("conflicting_fields", second, message, a=_label(first), b=_label(second))


def facility_findings(facility: Facility, rulebook: Rulebook) -> Iterator[Finding]:
    """Yield the faults of one facility, with paths relative to it."""
    if facility.impervious_pct is not None and facility.runoff_coefficient is not None:
        yield _one_of("impervious_pct", "runoff_coefficient")
    if not facility.type:
        return
    if facility.type not in rulebook.facilities:
        message = Text(
            "Rulebook {name} gives no efficiency for this type. Choose another type or rulebook.",
            "산정기준 {name}에는 이 시설의 저감효율이 없습니다. 다른 시설이나 산정기준을 고르세요.",
        )
        yield error("type_not_listed", "type", message, name=rulebook.name)
    kind = facility_type(facility.type)
    entered = [basis for basis, field in RAIN_FIELDS.items() if getattr(facility, field) is not None]
    for basis in entered:
        if basis not in kind.bases:
            message = Text(
                "{label}: this type is not designed on it. Clear it.",
                "{label}: 이 시설에는 쓰지 않습니다. 값을 지우세요.",
            )
            yield error("wrong_basis", RAIN_FIELDS[basis], message, label=_label(RAIN_FIELDS[basis]))
    usable = [basis for basis in entered if basis in kind.bases]
    if len(usable) > 1:
        yield _one_of(*RAIN_FIELDS.values())
    if kind.bases and not usable:
        labels = join(" / ", [_label(RAIN_FIELDS[basis]) for basis in kind.bases])
        message = Text("{label}: a value is needed.", "{label}: 값을 입력하세요.")
        yield error("missing", RAIN_FIELDS[kind.bases[0]], message, label=labels)
    if kind.needs_design and facility.design is None:
        yield error("missing", "design", Text("This type needs its dimensions.", "이 시설은 제원을 입력해야 합니다."))


def downstream_indexes(facilities: Sequence[Facility]) -> list[int | None]:
    index = {facility.id: position for position, facility in enumerate(facilities)}
    return [index.get(facility.drains_to) if facility.drains_to else None for facility in facilities]


def upstream_first(downstream: Sequence[int | None]) -> list[int]:
    """Order the facilities so that each follows all that drain to it. Those on a loop are left out."""
    waiting = [0] * len(downstream)
    for target in downstream:
        if target is not None:
            waiting[target] += 1
    order = [position for position, count in enumerate(waiting) if count == 0]
    for position in order:
        if (target := downstream[position]) is not None:
            waiting[target] -= 1
            if waiting[target] == 0:
                order.append(target)
    return order


def trains_of(facilities: Sequence[Facility]) -> list[list[int]]:
    """Group the positions by the facility at which their water ends, each group with the upstream ones first."""
    downstream, last, trains = downstream_indexes(facilities), dict[int, int](), dict[int, list[int]]()
    order = upstream_first(downstream)
    for position in reversed(order):
        last[position] = position if (target := downstream[position]) is None else last.get(target, target)
    for position in order:
        trains.setdefault(last[position], []).append(position)
    return [trains[end] for end in sorted(trains)]


def above_their_own_type(facilities: Sequence[Facility]) -> set[int]:
    """Return the positions of the devices whose water later reaches another of the same type."""
    downstream, below = downstream_indexes(facilities), dict[int, frozenset[str]]()
    for position in reversed(upstream_first(downstream)):
        target = downstream[position]
        below[position] = frozenset() if target is None else below.get(target, frozenset()) | {facilities[target].type}
    repeated = {position for position, types in below.items() if facilities[position].type in types}
    return {at for at in repeated if facilities[at].type and not facility_type(facilities[at].type).is_cover}


def train_findings(facilities: Sequence[Facility]) -> Iterator[Finding]:
    """Yield the faults in how facilities drain to each other, with paths relative to the stage."""
    downstream = downstream_indexes(facilities)
    off_loops, receivers = set(upstream_first(downstream)), set(downstream)
    for position, facility in enumerate(facilities):
        path = f"facilities[{position}]"
        if facility.drains_to and downstream[position] is None:
            others = [other.id for other in facilities[:200] if other is not facility]
            alone = Text("there is no other facility. Clear it.", "다른 시설이 없습니다. 값을 지우세요.")
            why = unknown_value(facility.drains_to, others) if others else alone
            yield error("unknown_facility", f"{path}.drains_to", join(": ", [_label("drains_to"), why]))
        if position not in off_loops:
            message = Text(
                "The water of {id} comes back to it. End the train somewhere.",
                "{id} 시설에서 나간 물이 다시 그 시설로 돌아옵니다. 연계를 끊으세요.",
            )
            yield error("train_loop", f"{path}.drains_to", message, id=shown(facility.id))
        if position not in receivers and not any(row.area_m2 for row in facility.catchment):
            message = Text("Nothing drains to it, so it earns nothing.", "유입되는 면적이 없어 삭감량이 없습니다.")
            yield note("no_inflow", f"{path}.catchment", message)
