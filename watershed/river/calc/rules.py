"""Reading a model, and what can be wrong with it as a whole."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

from core.calc.findings import BadInput, Finding, error, errors_in, note, warning
from core.calc.numbers import figure
from core.calc.reading import Reading, read, shown
from core.calc.schema import fields_of
from core.calc.text import Text, join
from watershed.river.calc.coefficients import filled, usual_range
from watershed.river.calc.model import MEASURED, RiverBranch, RiverModel, RiverReach, RiverWater
from watershed.river.calc.parameters import QUALKO_RATES, RATES, RiverConstants

MAX_ELEMENTS = 20_000
MAX_TARGETS = 50
PARTS_OF = {"bod5": ("cbod",), "tn": ("organic_n", "ammonia", "nitrate"), "tp": ("organic_p", "dissolved_p")}

_TOO_MANY = Text(
    "The model has {count:,} elements, over the limit of {limit:,}. Use longer elements.",
    "요소가 {count:,}개로 한도인 {limit:,}개를 넘습니다. 요소 길이를 늘리세요.",
)
_TOO_MANY_TARGETS = Text("A model may have at most {limit} target points.", "목표 지점은 {limit}개까지 둘 수 있습니다.")
_NO_BRANCH = Text("The model has no reach yet. Add one.", "구간이 아직 없습니다. 구간을 입력하세요.")
_NO_REACH = Text(
    "The branch {name} has no reach. Add one, or correct the name in its boundaries.",
    "하천 {name}에 구간이 없습니다. 구간을 입력하거나 경계조건의 하천 이름을 고치세요.",
)
_NO_HEADWATER = Text(
    "The branch {name} has no headwater. Add one to the boundaries.",
    "하천 {name}에 상류 경계가 없습니다. 경계조건에 입력하세요.",
)
_TWICE = Text("{name} stands twice. Keep one.", "같은 이름({name})이 두 번 있습니다. 하나만 남기세요.")
_UNKNOWN_BRANCH = Text("There is no branch {name}. Correct the name.", "{name} 하천이 없습니다. 이름을 고치세요.")
_OFF_RIVER = Text(
    "Element {element} is off the river: the branch {name} has elements 1 to {last}.",
    "{element}번 요소는 하천을 벗어납니다. 하천 {name}의 요소는 1~{last}번입니다.",
)
_BAD_WEIR = Text(
    "A weir stands at the upstream end of an element after the first, and only one at each.",
    "보는 2번 이후 요소의 상류 끝에 하나씩만 둘 수 있습니다.",
)
_ENTRY_BELOW = Text(
    "The loads of {name} enter below its target point. Choose element {last} or one above it.",
    "{name}의 부하가 목표 지점보다 하류에서 유입됩니다. {last}번이나 그 상류 요소를 고르세요.",
)
_JOINS_TWICE = Text(
    "The branch {name} joins the river twice. Keep one junction.", "하천 {name}의 합류점이 둘입니다. 하나만 남기세요."
)
_LOOP = Text(
    "The branches flow in a loop: {names}. Remove one of the junctions.",
    "하천이 순환합니다: {names}. 합류점 하나를 지우세요.",
)
_OUTLETS = Text(
    "Several branches join no other: {names}. If one is a tributary, add its junction.",
    "다른 하천에 합류하지 않는 하천이 여럿입니다: {names}. 지류라면 합류점을 입력하세요.",
)
_HYDRAULICS = Text(
    "give either velocity and depth, or a trapezoid: bottom width or side slope, bed slope and Manning's n.",
    "유속·수심 계수와 사다리꼴 단면(하상 폭 또는 측면 경사, 하상 경사, 조도계수) 중 한 가지를 입력하세요.",
)
_DISPERSION = {
    "both": Text("give a dispersion or its formula, not both.", "분산계수와 분산 산정식 중 하나만 입력하세요."),
    "elder": Text("Elder's formula needs K and Manning's n.", "Elder식에는 상수 K와 조도계수가 필요합니다."),
    "fischer": Text(
        "Fischer's formula needs the bed slope or Manning's n.", "Fischer식에는 하상 경사나 조도계수가 필요합니다."
    ),
}
_NO_POWER = Text(
    "reaeration from the flow needs its coefficient and exponent.", "재폭기 유량식의 계수와 지수가 필요합니다."
)
_BOTH = Text(
    "{total} is given, and so is all that it is split into. Leave one out.",
    "{total} 값과 그 구성 항목을 모두 입력했습니다. 하나는 비우세요.",
)
_DO_TWICE = Text("give DO or mark it saturated, not both.", "DO 값과 산소 포화 중 하나만 입력하세요.")
_NO_LIGHT = Text(
    "Algae grow in this model, so it needs light. Fill that in under the settings.",
    "조류 성장률을 입력했으므로 광 조건이 필요합니다. 설정에서 입력하세요.",
)
_SHARES = Text(
    "The shares of organic N and ammonia add up to more than 1.", "유기질소와 암모니아성 질소의 비율 합이 1을 넘습니다."
)
_OF_ALGAE = (
    "chla_per_algae",
    "n_per_algae",
    "p_per_algae",
    "oxygen_per_growth",
    "oxygen_per_respiration",
    "n_half_saturation",
    "p_half_saturation",
    "ammonia_preference",
)
_ASSUMED = Text(
    "The river has algae, and these constants are left out, so assumed values are used: {names}.",
    "조류가 있는데 다음 상수를 입력하지 않아 가정값을 썼습니다: {names}.",
)
_UNUSUAL = Text(
    "{label}: {value} is outside the usual range, {low} to {high}.",
    "{label}: 입력값({value})이 일반적인 범위({low}~{high})를 벗어납니다.",
)
_IGNORED = Text(
    "{label}: QUAL2E has no such reaction, so it is not used.", "{label}: QUAL2E에 없는 반응이므로 쓰지 않습니다."
)


def reach_name(branch: RiverBranch, index: int) -> Text:
    return Text("{name}, reach {n}", "{name} {n}구간").format(name=branch.name, n=index + 1)


def element_name(branch: str, element: int) -> Text:
    return Text("{name}, element {n}", "{name} {n}번 요소").format(name=branch, n=element)


def waters(branch: RiverBranch) -> Iterator[tuple[str, Text, RiverWater, range]]:
    """All that flows in from outside: its path in the branch, its name, and the elements (from 0) that share it."""
    if branch.headwater:
        name = Text("{name}, headwater", "{name} 상류 경계").format(name=branch.name)
        yield "headwater", name, branch.headwater, range(1)
    for index, inflow in enumerate(branch.inflows):
        name = join(" ", [element_name(branch.name, inflow.element), inflow.name or ""])
        yield f"inflows[{index}]", name, inflow, range(inflow.element - 1, inflow.element)
    first = 0
    for index, reach in enumerate(branch.reaches):
        if reach.incremental_inflow:
            path, elements = f"reaches[{index}].incremental_inflow", range(first, first + reach.elements)
            yield path, reach_name(branch, index), reach.incremental_inflow, elements
        first += reach.elements


def _listed(holder: Any, key: str) -> list[Any]:
    return holder[key] if isinstance(holder, dict) and isinstance(holder.get(key), list) else []


def _refuse_huge(raw: Any) -> None:
    reaches = [reach for branch in _listed(raw, "branches") for reach in _listed(branch, "reaches")]
    sizes = [reach.get("elements") if isinstance(reach, dict) else 1 for reach in reaches]
    if (count := sum(max(size, 1) if isinstance(size, int) else 1 for size in sizes)) > MAX_ELEMENTS:
        raise BadInput(error("limit_exceeded", "branches", _TOO_MANY, count=count, limit=MAX_ELEMENTS))
    if len(_listed(raw, "targets")) > MAX_TARGETS:
        raise BadInput(error("limit_exceeded", "targets", _TOO_MANY_TARGETS, limit=MAX_TARGETS))


def read_draft(raw: Any) -> RiverModel:
    """Read a model whose fields are all valid. The model as a whole may still be unfinished."""
    _refuse_huge(raw)
    reading = read(RiverModel, raw)
    if reading.findings:
        raise BadInput(*reading.findings, *errors_in(_Rules(reading).findings()))
    return reading.value


def check(model: RiverModel) -> list[Finding]:
    return _Rules(Reading(model)).findings()


class _Rules:
    """Each rule passes over what the reader has already found fault with."""

    def __init__(self, reading: Reading[RiverModel]) -> None:
        self.model, self.damaged = reading.value, reading.damaged
        self.branches = {branch.name: at for at, branch in enumerate(self.model.branches)}
        self.sizes = [branch.elements for branch in self.model.branches]

    def findings(self) -> list[Finding]:
        found = [*self.settings(), *self.network(), *self.points()]
        for at, branch in enumerate(self.model.branches):
            found += [finding.under(f"branches[{at}]") for finding in self.branch(at, branch)]
        return [finding for finding in found if finding.path not in self.damaged]

    def settings(self) -> Iterator[Finding]:
        model = self.model
        groups = [("rates", model.rates)]
        for at, branch in enumerate(model.branches):
            groups += [(f"branches[{at}].reaches[{n}].rates", reach.rates) for n, reach in enumerate(branch.reaches)]
        if not model.light and any(rates.algal_growth for _, rates in groups):
            yield error("missing", "light", _NO_LIGHT)
        shares = filled(model.split)
        if shares["organic_n_share"] + shares["ammonia_share"] > 1 + 1e-9:
            yield error("shares_over_one", "split", _SHARES)
        asks = {**RATES, **{name: spec.ask for name, spec in fields_of(RiverConstants).items()}}
        if any(water.quality.chla for branch in model.branches for _, _, water, _ in waters(branch)):
            lacking = [asks[name].label for name in _OF_ALGAE if getattr(model.constants, name) is None]
            if lacking:
                yield note("assumed_constants", "constants", _ASSUMED, names=join(", ", lacking))
        told = set()
        for path, group in [*groups, ("constants", model.constants)]:
            for name, value in group:
                if not value or name in told:
                    continue
                label, span = asks[name].label, usual_range(name)
                if name in QUALKO_RATES and model.kinetics == "qual2e":
                    told.add(name)
                    yield note("rate_not_used", f"{path}.{name}", _IGNORED, label=label)
                elif span and not span[0] <= value <= span[1]:
                    told.add(name)
                    message = _UNUSUAL.format(label=label, value=figure(value), low=span[0], high=span[1])
                    yield note("unusual_value", f"{path}.{name}", message)

    def network(self) -> Iterator[Finding]:
        if not self.model.branches:
            yield error("no_reaches", "branches", _NO_BRANCH)
        joined: dict[str, str] = {}
        for at, branch in enumerate(self.model.branches):
            if self.branches[branch.name] != at:
                yield error("repeated_name", f"branches[{at}].name", _TWICE, name=shown(branch.name))
            for index, junction in enumerate(branch.junctions):
                path = f"branches[{at}].junctions[{index}].branch"
                if junction.branch not in self.branches:
                    yield error("unknown_branch", path, _UNKNOWN_BRANCH, name=shown(junction.branch))
                elif joined.setdefault(junction.branch, path) != path:
                    yield error("joins_twice", path, _JOINS_TWICE, name=shown(junction.branch))
        try:
            TopologicalSorter({b.name: [j.branch for j in b.junctions] for b in self.model.branches}).prepare()
        except CycleError as cycle:
            yield error("loop", joined[cycle.args[1][0]], _LOOP, names=" → ".join(cycle.args[1][:20]))
        if len(outlets := [name for name in self.branches if name not in joined]) > 1:
            yield warning("several_outlets", "branches", _OUTLETS, names=", ".join(outlets[:20]))

    def on_river(self, at: int, element: int, path: str) -> Iterator[Finding]:
        last, name = self.sizes[at], shown(self.model.branches[at].name)
        if last and not 1 <= element <= last and not self.size_is_unknown(at):
            yield error("off_the_river", path, _OFF_RIVER, element=element, name=name, last=last)

    def size_is_unknown(self, at: int) -> bool:
        return any(reach.elements == 0 for reach in self.model.branches[at].reaches)

    def points(self) -> Iterator[Finding]:
        for key in ("targets", "observations"):
            for index, point in enumerate(getattr(self.model, key)):
                if (at := self.branches.get(point.branch)) is None:
                    yield error("unknown_branch", f"{key}[{index}].branch", _UNKNOWN_BRANCH, name=shown(point.branch))
                    continue
                yield from self.on_river(at, point.element, f"{key}[{index}].element")
                if key == "targets" and point.load_element is not None:
                    yield from self.on_river(at, point.entry, f"targets[{index}].load_element")
        basins = [target.basin for target in self.model.targets]
        for index, target in enumerate(self.model.targets):
            if basins.index(target.basin) < index:
                yield error("repeated_name", f"targets[{index}].basin", _TWICE, name=shown(target.basin))
            if target.entry > target.element > 0:
                message = _ENTRY_BELOW.format(name=target.basin, last=target.element)
                yield error("load_below_target", f"targets[{index}].load_element", message)

    def branch(self, at: int, branch: RiverBranch) -> Iterator[Finding]:
        if not branch.reaches:
            yield error("no_reaches", "reaches", _NO_REACH, name=shown(branch.name))
        elif not branch.headwater:
            yield error("missing", "headwater", _NO_HEADWATER, name=shown(branch.name))
        for key in ("inflows", "withdrawals", "junctions", "weirs"):
            for index, boundary in enumerate(getattr(branch, key)):
                yield from self.on_river(at, boundary.element, f"{key}[{index}].element")
        taken = {1}
        for index, weir in enumerate(branch.weirs):
            if weir.element in taken:
                message = join(": ", [element_name(branch.name, weir.element), _BAD_WEIR])
                yield error("bad_weir", f"weirs[{index}].element", message)
            taken.add(weir.element)
        for index, reach in enumerate(branch.reaches):
            if f"branches[{at}].reaches[{index}]" not in self.damaged:
                for code, key, message in self.reach(reach):
                    yield error(code, f"reaches[{index}].{key}", join(": ", [reach_name(branch, index), message]))
        for path, name, water, _ in waters(branch):
            quality = water.quality
            for total, parts in PARTS_OF.items():
                if all(getattr(quality, key) is not None for key in (total, *parts)):
                    message = join(": ", [name, _BOTH.format(total=MEASURED[total].label)])
                    yield error("given_twice", f"{path}.quality.{total}", message)
            if quality.do_saturated and quality.do is not None:
                yield error("given_twice", f"{path}.quality.do", join(": ", [name, _DO_TWICE]))

    def reach(self, reach: RiverReach) -> Iterator[tuple[str, str, Text]]:
        sided = reach.bottom_width_m or reach.side_slope
        rated = reach.velocity and reach.depth and not sided
        if not rated and not (sided and reach.slope and reach.manning_n and not reach.velocity and not reach.depth):
            yield "bad_hydraulics", "velocity", _HYDRAULICS
        if reach.dispersion and reach.dispersion_m2s is not None:
            yield "given_twice", "dispersion", _DISPERSION["both"]
        elif reach.dispersion == "elder" and (reach.dispersion_constant is None or not reach.manning_n):
            yield "missing", "dispersion", _DISPERSION["elder"]
        elif reach.dispersion == "fischer" and not (reach.slope or reach.manning_n):
            yield "missing", "dispersion", _DISPERSION["fischer"]
        if reaeration_of(self.model, reach) == "power" and not reach.reaeration_power:
            yield "missing", "reaeration", _NO_POWER


def reaeration_of(model: RiverModel, reach: RiverReach) -> str:
    """The reach's word comes before the model's, and from either a rate comes before a formula."""
    if reach.rates.reaeration is not None:
        return "given"
    return reach.reaeration or ("given" if model.rates.reaeration is not None else model.reaeration)
