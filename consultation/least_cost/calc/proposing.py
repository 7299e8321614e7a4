"""Search a draft: the cheapest set that meets the target, other ways of meeting it, and the cost curve."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from math import fsum

import numpy as np

from consultation.calc.plan import Plan
from consultation.least_cost.calc.answer import ROUGH_GAP, timed_out
from consultation.least_cost.calc.brief import SiteBrief, assumed_surfaces, starting_plan
from consultation.least_cost.calc.building import Built
from consultation.least_cost.calc.chooser import Chooser, change_under, meets, unrounded
from consultation.least_cost.calc.costs import UnitCostTable, item_name, placeholders
from consultation.least_cost.calc.options import Offer, OptionBuilder, shared_catchments
from consultation.least_cost.calc.outcome import (
    Proposal,
    ProposalRole,
    ProposedFacility,
    SearchStatus,
    SiteOutcome,
    TargetLine,
)
from consultation.least_cost.calc.problem import Cap
from consultation.least_cost.calc.program import Limit, Solved
from consultation.least_cost.calc.sizes import size_of
from core.calc.findings import warning
from core.calc.numbers import figure
from core.calc.text import Text, join
from core.calc.worksheet import Step
from facilities.calc.advice import TEXTURES, soil_rate_mm_h
from loads.calc.pollutants import ALLOCATED, total
from loads.calc.rulebook import Rulebook

_CURVE_POINTS = 8
_OTHER_WAYS = 3
_DAYS_A_YEAR = 365
_CHEAPEST = Text("Cheapest", "최소 비용안")
_BEST_FOUND = Text("Best found", "탐색한 최선안")
_CLOSEST = Text("Closest to the target", "목표에 가장 가까운 안")
_WITHOUT = Text("Without: {type}", "{type} 제외")
_SHARE = Text("{pct}% of the greatest credit", "최대 삭감의 {pct}%")
_CURVE_CUT = Text(
    "The time limit ended the search for alternatives, so some are missing or may not be the cheapest.",
    "제한 시간이 지나 대안 탐색을 끝냈습니다. 빠진 대안이 있거나 최소 비용이 아닐 수 있습니다.",
)
_SURFACES_ASSUMED = Text(
    "The surfaces are assumed: made-up shares of the untreated land. Replace them with the site plan's.",
    "집수면은 미처리 토지를 임의의 비율로 나눈 가정값입니다. 배치도의 값으로 바꾸세요.",
)
_DIMENSIONS = Text(
    "Depths, slopes, porosities and the like are the catalogue's samples, not facts of this site.",
    "깊이, 경사, 공극률 등의 제원은 시설 목록의 예시 값이며 이 현장에서 확인한 값이 아닙니다.",
)
_SOIL_BY_TEXTURE = Text(
    "the soil is assumed to infiltrate {rate} mm/h, the guideline's rate for its texture ({texture}).",
    "침투율은 실측값이 아니라 지침의 토성별 값({texture}, {rate} mm/h)으로 가정했습니다.",
)
_SOIL_MEASURED = Text("the soil infiltrates {rate} mm/h, as entered.", "침투율은 입력한 {rate} mm/h를 적용했습니다.")
_WATER_UNKNOWN = Text(
    "groundwater and rock are assumed to lie deep enough. This is not checked.",
    "지하수위와 기반암이 충분히 깊다고 가정했으며 확인하지 않았습니다.",
)
_WATER_ENTERED = Text(
    "groundwater or rock lies {depth} m deep, as entered.", "지하수위·기반암 깊이는 입력한 {depth} m를 적용했습니다."
)
_BURIED = Text("it is taken to be buried, and to need no free area.", "지하에 두어 부지를 쓰지 않는 것으로 보았습니다.")
_SUITS_UNKNOWN = Text(
    "the rulebook does not say whether this type suits the surface.",
    "이 집수면에 적용할 수 있는지는 산정기준에 나와 있지 않습니다.",
)
_RV_ONE = Text(
    "Rv is taken as 1, so its design rain is a depth of runoff.", "Rv를 1로 보았으므로 설계강우량은 누적유출고입니다."
)
_PAVING = Text(
    "the paving takes the rain of at most {times} times its own area. That multiple is assumed.",
    "포장 면적의 {times}배까지만 집수하도록 했습니다. 이 배수는 가정값입니다.",
)
_FOREBAY = Text("its forebay is taken to be {depth} m deep.", "침강지 깊이는 {depth} m로 가정했습니다.")
_GRAVITY = Text(
    "all its surfaces are assumed to drain to one place.", "집수면의 빗물이 모두 한곳으로 모인다고 가정했습니다."
)
_ROOM_ASSUMED = Text(
    "No free area is given, so room is assumed.", "설치 가능 면적이 없어 부지가 충분하다고 가정했습니다."
)


class _Search:
    def __init__(self, builder: OptionBuilder, start: Plan, caps: Sequence[Cap], deadline: float) -> None:
        self.builder, self.caps, self.deadline = builder, caps, deadline
        self.brief, self.rulebook, self.offers = builder.brief, builder.rulebook, builder.offers
        start = unrounded(start) if self.brief.aim == "typed" else start
        names = dict.fromkeys(name for offer in self.offers for name in offer.shares)
        once = [Limit(np.array([offer.shares.get(name, 0.0) for offer in self.offers]), 1 + 1e-9) for name in names]
        self.chooser = Chooser(start, self.rulebook, [o.candidate for o in self.offers], self.brief.free_area_m2, once)
        self.proposals: list[Proposal] = []
        self.seen: set[tuple[int, ...]] = set()
        self.cut_short = False

    def add(self, solved: Solved, role: ProposalRole, label: Text, caps: Sequence[Cap] = ()) -> None:
        """A set that is listed already is not listed again."""
        self.cut_short |= solved.timed_out
        if solved.chosen is None or tuple(solved.chosen) in self.seen:
            return
        self.seen.add(tuple(solved.chosen))
        assessment, offers = self.chooser.confirm(solved.chosen, caps), [self.offers[at] for at in solved.chosen]
        cost_krw, reduced = fsum(o.candidate.cost_krw for o in offers), total(o.candidate.reduced() for o in offers)
        days = self.builder.costs.years * _DAYS_A_YEAR
        self.proposals.append(
            Proposal(
                number=len(self.proposals) + 1,
                role=role,
                label=label,
                meets_target=meets(self.caps, assessment),
                cost_krw=cost_krw,
                footprint_m2=fsum(offer.candidate.footprint_m2 for offer in offers),
                reduced=reduced,
                change=assessment.change.nonpoint,
                cost_krw_per_kg={p: cost_krw / (reduced[p] * days) if reduced[p] else None for p in ALLOCATED},
                facilities=[self._proposed(offer, *built) for offer in offers for built in offer.built],
                assumptions=list(self._assumptions(offers)) if offers else [],
            )
        )

    def _proposed(self, offer: Offer, built: Built, cost: Step) -> ProposedFacility:
        costs, enlarges = self.builder.costs, bool(offer.candidate.replaces)
        sizes = [(built.item, built.size), *([built.pretreatment] if built.pretreatment else [])]
        prices = [(costs.row_for(item), size * built.new_share) for item, size in sizes]
        return ProposedFacility(
            facility=built.raw,
            type_name=item_name(built.item, self.rulebook),
            catchment_m2=built.result.catchment_m2,
            size=built.size,
            size_unit=join("", [size_of(built.item).unit]),
            footprint_m2=(built.footprint_m2 or 0.0) * built.new_share,
            reduced=offer.candidate.reduced() if enlarges else built.result.reduced,
            build_krw=fsum(price.fixed_krw + size * price.build_krw_unit for price, size in prices),
            upkeep_krw_year=fsum(size * price.upkeep_krw_unit_year for price, size in prices),
            cost=cost,
            cost_made_up=any(price.made_up for price, _ in prices),
            not_checked=[check.label for check in built.result.checks if check.status == "not_checked"],
            enlarges=enlarges,
            pretreatment_m3=built.pretreatment[1] if built.pretreatment else None,
        )

    def _site_facts(self, offer: Offer, built: Built) -> Iterator[Text]:
        """Yield what a new facility takes for granted. One of the draft's has its own soil and surfaces."""
        site, rules, facility = offer.site, self.rulebook.facilities[built.facility.type], built.facility
        if built.footprint_m2 is None:
            yield _BURIED
        if built.pretreatment and built.pretreatment[0] == "forebay":
            yield _FOREBAY.format(depth=figure(placeholders()["forebay_depth_m"]))
        if not offer.surfaces:
            return
        if "soil_rate" in rules.limits and (rate_mm_h := soil_rate_mm_h(site, self.rulebook)):
            if site.infiltration_mm_h is None and site.soil_texture:
                yield _SOIL_BY_TEXTURE.format(rate=figure(rate_mm_h), texture=TEXTURES[site.soil_texture])
            else:
                yield _SOIL_MEASURED.format(rate=figure(rate_mm_h))
        if "groundwater_clearance" in rules.limits:
            depth_m = site.groundwater_depth_m
            yield _WATER_UNKNOWN if depth_m is None else _WATER_ENTERED.format(depth=figure(depth_m))
        listed = rules.tables["suits"].rows["surface"] if "suits" in rules.tables else {}
        if any(surface.surface not in listed for surface in offer.surfaces):
            yield _SUITS_UNKNOWN
        if len(offer.surfaces) > 1:
            yield _GRAVITY
        if any(surface.sealed_pct is None for surface in offer.surfaces):
            yield _RV_ONE
        if facility.type == "porous_pavement":
            yield _PAVING.format(times=placeholders()["paving_multiple"])

    def _assumptions(self, offers: Sequence[Offer]) -> Iterator[Text]:
        if any(surface.assumed for offer in offers for surface in offer.surfaces):
            yield _SURFACES_ASSUMED
        if self.brief.free_area_m2 is None and any(
            offer.candidate.footprint_m2 and (not offer.surfaces or offer.surfaces[0].free_area_m2 is None)
            for offer in offers
        ):
            yield _ROOM_ASSUMED
        facts = defaultdict(list)
        for offer in offers:
            for built, _ in offer.built:
                for fact in self._site_facts(offer, built):
                    facts[fact].append(built.facility.id)
        yield from (join(": ", [", ".join(ids), fact]) for fact, ids in facts.items())
        yield _DIMENSIONS

    def other_ways(self, chosen: Sequence[int], tick: Callable[[], None]) -> None:
        dearest_first = sorted((self.offers[at] for at in chosen), key=lambda offer: -offer.candidate.cost_krw)
        for key in list(dict.fromkeys(offer.candidate.facility.type for offer in dearest_first))[:_OTHER_WAYS]:
            tick()
            solved = self.chooser.cheapest(self.caps, deadline=self.deadline, gap=ROUGH_GAP, without=[key])
            self.add(solved, "other_types", _WITHOUT.format(type=self.rulebook.facilities[key].label), self.caps)

    def curve(self, tick: Callable[[], None]) -> None:
        """Its points ask for the credits in the proportion in which the target needs them."""
        chooser = self.chooser
        aim = chooser.scaled(self.caps, 1.0)
        if not aim:  # nothing is needed, so it follows what the land generates
            start, load = chooser.base.change.nonpoint, chooser.base.after.nonpoint.generated
            aim = [Cap(None, p, start[p] - load[p]) for p in ALLOCATED]
        most, far = chooser.furthest(aim, deadline=self.deadline, gap=ROUGH_GAP)
        for point in range(1, _CURVE_POINTS + 1) if most else ():
            tick()
            share = point / _CURVE_POINTS
            caps = chooser.scaled(aim, most * share)
            solved = far if share == 1 else chooser.cheapest(caps, deadline=self.deadline, gap=ROUGH_GAP)
            self.add(solved, "curve", _SHARE.format(pct=figure(100 * share, 3)))
        self.cut_short |= far.timed_out


def propose(
    plan: Plan,
    rulebook: Rulebook,
    brief: SiteBrief,
    caps: Sequence[Cap],
    costs: UnitCostTable,
    progress: Callable[[int], None] = lambda per_cent: None,
) -> SiteOutcome:
    """For a brief in which `brief_findings` finds nothing."""
    began, start = time.monotonic(), starting_plan(plan, brief)
    deadline, surfaces = began + brief.time_limit_s, brief.surfaces or assumed_surfaces(start, rulebook)
    taken = {facility.id for facility in plan.after.facilities}
    free_ids = (name for number in count(1) if (name := f"LC-{number}") not in taken)
    builder = OptionBuilder(brief, costs, plan.basin, rulebook, fsum(row.area_m2 for row in plan.after.land))
    if brief.keep_existing:
        builder.add_enlarged(plan.after.facilities)
    else:
        builder.add_draft(plan.after.facilities, surfaces)
    catchments, all_offered = [*((surface.name, [surface]) for surface in surfaces), *shared_catchments(surfaces)], True
    for position, (name, served) in enumerate(catchments):
        progress(40 * position // len(catchments))
        if time.monotonic() > began + 0.7 * brief.time_limit_s:  # the rest is kept for choosing among those built
            all_offered = False
            break
        builder.add_shared(name, served, next(free_ids))
    search, ticks = _Search(builder, start, caps, deadline), count(50, 4)
    chooser = search.chooser

    def tick() -> None:
        progress(min(next(ticks), 99))

    progress(40)
    answer = chooser.cheapest(caps, deadline=deadline)
    status: SearchStatus = "infeasible" if answer.chosen is None else "optimal"
    status = "time_limit" if answer.timed_out or not all_offered else status
    least: dict[Cap, float] = {}
    if answer.chosen is not None:
        search.add(answer, "cheapest", _CHEAPEST if status == "optimal" else _BEST_FOUND, caps)
        search.other_ways(answer.chosen, tick)
    elif status == "infeasible":
        for cap in caps:
            tick()
            least[cap], late = chooser.least_change(cap, deadline=deadline)
            search.cut_short |= late
        answer = chooser.furthest(caps, deadline=deadline, gap=ROUGH_GAP)[1]
        search.add(answer, "closest", _CLOSEST)
    search.curve(tick)
    reached = None if answer.chosen is None else chooser.confirm(answer.chosen)
    findings = [warning("time_limit", "time_limit_s", _CURVE_CUT)] if search.cut_short else []
    return SiteOutcome(
        status=status,
        targets=[
            TargetLine(
                basin=cap.basin,
                pollutant=cap.pollutant,
                most_kg_day=cap.most_kg_day,
                start_kg_day=change_under(cap, chooser.base),
                proposed_kg_day=change_under(cap, reached) if reached else None,
                least_kg_day=least.get(cap),
            )
            for cap in caps
        ],
        proposals=search.proposals,
        surfaces=[surface.model_dump(exclude_defaults=True) for surface in surfaces],
        surfaces_assumed=any(surface.assumed for surface in surfaces),
        option_count=len(builder.offers),
        left_out=builder.left_out,
        looked_at=builder.looked_at,
        upkeep_factor=costs.upkeep_factor(),
        findings=[timed_out(brief.time_limit_s)] if status == "time_limit" else findings,
    )
