"""A plan and options, put as an integer program. Whatever is chosen is confirmed by `assess`."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum

import numpy as np

from consultation.calc.assess import assess
from consultation.calc.limits import MAX_FACILITIES
from consultation.calc.plan import Plan
from consultation.calc.result import Assessment
from consultation.least_cost.calc.problem import Cap
from consultation.least_cost.calc.program import Figures, Limit, Program, Solved
from facilities.calc import coverage
from facilities.calc.credit import FacilityResult
from facilities.calc.facility import Facility
from loads.calc.land import Cover, areas_by_cover
from loads.calc.pollutants import POLLUTANTS, Load, Pollutant, total
from loads.calc.rulebook import Rulebook

_NOISE_KG_DAY = 1e-11
_NOISE_M2 = 5e-7


@dataclass(frozen=True, slots=True)
class Candidate:
    """An option with its credit worked out."""

    site: str
    cost_krw: float
    footprint_m2: float
    facility: Facility
    result: FacilityResult
    others: tuple[tuple[Facility, FacilityResult], ...] = ()
    """The facilities that come with it, or whose credit it changes."""
    replaces: tuple[FacilityResult, ...] = ()
    """The results of the plan's own facilities that these take the place of."""

    @property
    def facilities(self) -> list[Facility]:
        return [self.facility, *(facility for facility, _ in self.others)]

    def credits(self) -> Iterator[tuple[int, str, Load]]:
        """Yield each credit that it adds (1) or takes away (−1), with its basin."""
        signed = [(1, self.result), *((1, result) for _, result in self.others), *((-1, old) for old in self.replaces)]
        return ((sign, basin, load) for sign, result in signed for basin, load in result.reduced_by_basin.items())

    def reduced(self, basin: str | None = None) -> Load:
        return total(load * sign for sign, its, load in self.credits() if basin in (None, its))


@dataclass(frozen=True, slots=True)
class Misfit:
    """An option that can never be chosen: on its own it claims more of a cover than the plan has left."""

    position: int
    cover: Cover
    claimed_m2: float
    left_m2: float


def change_under(cap: Cap, assessment: Assessment) -> float:
    change = assessment.change if cap.basin is None else assessment.basins[cap.basin].change
    return change.nonpoint[cap.pollutant]


def meets(caps: Sequence[Cap], assessment: Assessment) -> bool:
    return all(change_under(cap, assessment) <= cap.most_kg_day + 2 * _NOISE_KG_DAY for cap in caps)


def unrounded(plan: Plan) -> Plan:
    """For a target in figures, which caps the change itself and not the sum of the plan's rounded rows."""
    return plan.model_copy(update={"rounding": "final"})


class Chooser:
    """The plan's facilities stay unless an option replaces them. Caps apply to the change as the plan rounds it."""

    def __init__(
        self,
        plan: Plan,
        rulebook: Rulebook,
        candidates: Sequence[Candidate],
        free_area_m2: float | None,
        more: Sequence[Limit] = (),
    ) -> None:
        self.plan, self.rulebook, self.candidates = plan, rulebook, candidates
        self.base = assess(plan, rulebook)
        self.land = areas_by_cover(plan.after.land, plan.basin, rulebook.land)
        self.costs_krw = np.array([candidate.cost_krw for candidate in candidates], dtype=float)
        self.misfits: list[Misfit] = []
        room = MAX_FACILITIES - len(self.base.facilities)
        counts = [len(candidate.facilities) - len(candidate.replaces) for candidate in candidates]
        limits = [*self._land_limits(), *self._load_limits(), Limit(np.array(counts, dtype=float), room), *more]
        if free_area_m2 is not None:
            limits.append(Limit(np.array([c.footprint_m2 for c in candidates], dtype=float), free_area_m2 + _NOISE_M2))
        self.program = Program([candidate.site for candidate in candidates], limits)

    def _land_limits(self) -> list[Limit]:
        """No land is credited twice: catchments, and eco areas, each fit what the plan's own have left."""
        standing = coverage.claims(self.plan.after.facilities, self.plan.basin, self.rulebook)
        new = [(at, one) for at, c in enumerate(self.candidates) if not c.replaces for one in c.facilities]
        offered = coverage.claims([facility for _, facility in new], self.plan.basin, self.rulebook)
        limits = []
        for taken, wanted in zip(standing, offered, strict=True):
            for cover, areas_m2 in wanted.items():
                uses = np.zeros(len(self.candidates))
                np.add.at(uses, [new[index][0] for index in areas_m2], list(areas_m2.values()))
                left_m2 = self.land.get(cover, 0.0) - fsum(taken.get(cover, {}).values())
                most_m2 = max(left_m2 + _NOISE_M2, 0.0)
                limits.append(Limit(uses, most_m2))
                self.misfits += [
                    Misfit(new[at][0], cover, m2, max(left_m2, 0.0)) for at, m2 in areas_m2.items() if m2 > most_m2
                ]
        return limits

    def _load_limits(self) -> list[Limit]:
        """An eco area inside a catchment could take a basin's credits above what its land generates."""
        limits, own = [], [facility for facility in self.base.facilities if facility.stage == "after"]
        for basin in sorted({basin for candidate in self.candidates for _, basin, _ in candidate.credits()}):
            left = total(cover.load(area_m2) for cover, area_m2 in self.land.items() if cover.basin == basin)
            left -= total(facility.reduced_by_basin.get(basin, Load()) for facility in own)
            credits = [candidate.reduced(basin) for candidate in self.candidates]
            for p in POLLUTANTS:
                limits.append(Limit(np.array([credit[p] for credit in credits]), max(left[p] * (1 + 1e-10), 0.0)))
        return limits

    @cached_property
    def _credits(self) -> dict[tuple[str | None, Pollutant], Figures]:
        """As they enter the plan's sum, by basin and for all basins."""
        rounder = self.plan.rounder(self.rulebook)
        credits: dict[tuple[str | None, Pollutant], Figures] = defaultdict(lambda: np.zeros(len(self.candidates)))
        for position, candidate in enumerate(self.candidates):
            for sign, basin, reduced in candidate.credits():
                entered = rounder.row(reduced) * sign
                for pollutant in POLLUTANTS:
                    credits[basin, pollutant][position] += entered[pollutant]
                    credits[None, pollutant][position] += entered[pollutant]
        return credits

    def credits(self, cap: Cap) -> Figures:
        return self._credits[cap.basin, cap.pollutant]

    def need(self, cap: Cap) -> float:
        """The credit that would just meet it; not above 0 where the plan does already."""
        return change_under(cap, self.base) - cap.most_kg_day

    def cheapest(
        self, caps: Sequence[Cap], *, deadline: float, gap: float = 0.0, without: Collection[str] = ()
    ) -> Solved:
        """`without` are facility types."""
        limits = [Limit(-self.credits(cap), _NOISE_KG_DAY - self.need(cap)) for cap in caps]
        if without:
            limits.append(
                Limit(np.array([float(any(f.type in without for f in c.facilities)) for c in self.candidates]), 0.0)
            )
        return self.program.minimise(self.costs_krw, limits, deadline=deadline, gap=gap)

    def least_change(self, cap: Cap, *, deadline: float, gap: float = 0.0) -> tuple[float, bool]:
        """The lowest that this one change can go, and whether time ran out."""
        solved = self.program.minimise(-self.credits(cap), [], deadline=deadline, gap=gap)
        return change_under(cap, self.confirm(solved.chosen or [])), solved.timed_out

    def furthest(self, caps: Sequence[Cap], *, deadline: float, gap: float) -> tuple[float, Solved]:
        """The greatest share of every needed credit that one set gives, and the cheapest set that gives it."""
        short = [cap for cap in caps if self.need(cap) > _NOISE_KG_DAY and self.credits(cap).any()]
        if not short:
            return 0.0, Solved([])
        credits, needs = [self.credits(cap) for cap in short], [self.need(cap) for cap in short]
        far = self.program.furthest(credits, needs, deadline=deadline, gap=gap)
        share = min(fsum(credit[far.chosen or []]) / need for credit, need in zip(credits, needs, strict=True))
        cheap = self.cheapest(self.scaled(short, share * (1 - 1e-9)), deadline=deadline, gap=gap)
        chosen = (far.chosen or []) if cheap.chosen is None else cheap.chosen
        return share, Solved(chosen, far.timed_out or cheap.timed_out)

    def scaled(self, caps: Sequence[Cap], share: float) -> list[Cap]:
        """Caps that need this share of the credit that these do. Those that no option helps are left out."""
        return [
            Cap(cap.basin, cap.pollutant, change_under(cap, self.base) - share * self.need(cap))
            for cap in caps
            if self.need(cap) > _NOISE_KG_DAY and self.credits(cap).any()
        ]

    def confirm(self, chosen: Sequence[int], caps: Sequence[Cap] = ()) -> Assessment:
        """Raises where the one calculation does not bear the program out."""
        new = (facility for position in chosen for facility in self.candidates[position].facilities)
        facilities = list({facility.id: facility for facility in (*self.plan.after.facilities, *new)}.values())
        plan = self.plan.model_copy(update={"after": self.plan.after.model_copy(update={"facilities": facilities})})
        assessment = assess(plan, self.rulebook)
        if not meets(caps, assessment):
            raise ArithmeticError("The chosen facilities miss their target when the plan is assessed.")
        return assessment
