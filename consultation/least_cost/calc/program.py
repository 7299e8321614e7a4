"""The integer program: at most one option of each site, within linear limits. It knows nothing of plans."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, inf

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

Figures = NDArray[np.float64]
Positions = NDArray[np.intp]

_SCALE = 1e3  # the solver's tolerances are absolute, and T-P credits are tiny
_FIRST_CORE = 60
_MOST_COMPARED = 1000
_SOLVED, _INFEASIBLE = 0, 2


@dataclass(frozen=True)
class Limit:
    """What the chosen options' `uses` may add up to. A credit that is needed is a negative use."""

    uses: Figures
    most: float

    def holds(self, chosen: Sequence[int]) -> bool:
        return fsum(self.uses[list(chosen)]) <= self.most


@dataclass(frozen=True)
class Solved:
    chosen: list[int] | None
    """None where there is no such set, or none was found in time."""
    timed_out: bool = False
    bound: float = -inf
    """No set has a lower objective."""


class Program:
    def __init__(self, sites: Sequence[str], limits: Sequence[Limit]) -> None:
        numbers = {site: number for number, site in enumerate(dict.fromkeys(sites))}
        self.site = np.array([numbers[site] for site in sites], dtype=np.intp)
        self.site_count = len(numbers)
        self.limits = [limit for limit in limits if self._can_bind(limit)]

    def _least_by_site(self, values: Figures, among: Positions | slice = slice(None)) -> Figures:
        """Choosing nothing gives 0."""
        least = np.zeros(self.site_count)
        np.minimum.at(least, self.site[among], values)
        return least

    def _can_bind(self, limit: Limit) -> bool:
        return bool(-self._least_by_site(-limit.uses).sum() > limit.most)

    def minimise(self, objective: Figures, more: Sequence[Limit], *, deadline: float, gap: float = 0.0) -> Solved:
        """`deadline` is on time.monotonic(). `gap` is the share by which the answer may miss the optimum."""
        limits = [*self.limits, *filter(self._can_bind, more)]
        if (objective >= 0).all() and all(limit.holds([]) for limit in limits):
            return Solved([], bound=0.0)
        if any(self._least_by_site(limit.uses).sum() > limit.most + 1e-9 * abs(limit.most) for limit in limits):
            return Solved(None)
        useful = self._undominated(np.array([objective, *(limit.uses for limit in limits)]).T)
        if not len(useful):
            return Solved([] if all(limit.holds([]) for limit in limits) else None, bound=0.0)
        floor, regret, regret_of_none = self._priced(objective, limits, useful, deadline)
        # A set costs at least `floor` plus its options' regrets. So the few options of least regret give a good set,
        # and that set tells which of the others could still beat it.
        ranked = np.sort(regret)
        count, best, value = self.site_count + _FIRST_CORE, None, inf
        reach = ranked[count] if count < len(ranked) else inf
        while True:
            solved = self._solve(objective, limits, useful[regret <= reach], regret_of_none > reach, deadline, gap)
            if solved.chosen is not None and fsum(objective[solved.chosen]) < value:
                best, value = solved.chosen, fsum(objective[solved.chosen])
            bound = min(max(floor, min(solved.bound, floor + reach)), value)
            if solved.timed_out or reach == inf:
                return Solved(best, solved.timed_out, bound)
            if best is None:
                count *= 3
                reach = ranked[count] if count < len(ranked) else inf
            elif value - gap * abs(value) <= floor + reach:
                return Solved(best, bound=bound)
            else:
                reach = value - floor + 1e-9 * (abs(value) + abs(floor))

    def furthest(self, credits: Sequence[Figures], needs: Sequence[float], *, deadline: float, gap: float) -> Solved:
        """The set that gives the greatest share of all the needs at once."""
        if not len(self.site):
            return Solved([])
        useful = self._undominated(np.array([*(-c for c in credits), *(limit.uses for limit in self.limits)]).T)
        if not len(useful):
            return Solved([])
        # The share is counted from the most that could be reached, so that it is near 1 whatever the needs.
        most = min(-self._least_by_site(-c).sum() / need for c, need in zip(credits, needs, strict=True))
        if most <= 0:
            return Solved([])
        shares = [Limit(-c / (need * most), 0.0) for c, need in zip(credits, needs, strict=True)]
        nothing = np.zeros(len(self.site))
        return self._solve(nothing, self.limits, useful, np.zeros(self.site_count, bool), deadline, gap, shares)

    def _undominated(self, table: Figures) -> Positions:
        """Leave out an option where nothing, or another of its site, is at least as good in every column."""
        kept = table.min(axis=1) < 0
        order = np.argsort(self.site, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(self.site[order])) + 1):
            if len(members) <= _MOST_COMPARED:
                as_good = np.ones((len(members), len(members)), bool)
                for column in table[members].T:
                    as_good &= column[:, None] <= column[None, :]
                # Of equal options, the first stays.
                kept[members] &= ~(as_good & (~as_good.T | np.triu(as_good, 1))).any(axis=0)
        return np.flatnonzero(kept)

    def _matrices(self, limits: Sequence[Limit], among: Positions) -> tuple[Figures, Figures, sparse.csr_array]:
        uses = np.array([limit.uses[among] for limit in limits]).reshape(len(limits), len(among))
        scale = _SCALE / np.maximum(np.abs(uses).max(axis=1, initial=0.0), 1e-30)
        ones = (np.ones(len(among)), (self.site[among], np.arange(len(among))))
        by_site = sparse.csr_array(ones, shape=(self.site_count, len(among)))
        most = np.clip(np.array([limit.most for limit in limits]) * scale, -1e15, 1e15)
        return uses * scale[:, None], most, by_site

    def _priced(
        self, objective: Figures, limits: Sequence[Limit], among: Positions, deadline: float
    ) -> tuple[float, Figures, Figures]:
        """The Lagrangian bound, each option's regret, and each site's regret for choosing nothing."""
        uses, most, by_site = self._matrices(limits, among)
        prices, unit = np.zeros(len(limits)), max(np.abs(objective[among]).max(), 1e-30) / _SCALE
        if limits and len(among) > self.site_count + _FIRST_CORE:
            relaxed = linprog(  # type: ignore[call-overload]  # its stubs leave sparse matrices out
                objective[among] / unit,
                sparse.vstack([sparse.csr_array(uses), by_site]),
                np.concatenate([most, np.ones(self.site_count)]),
                options={"time_limit": max(deadline - time.monotonic(), 0.0)},
            )
            if relaxed.status == _SOLVED:  # any prices give a true bound; these give the best
                prices = np.maximum(-relaxed.ineqlin.marginals[: len(limits)], 0.0) * unit
        priced = objective[among] + prices @ uses
        least = self._least_by_site(priced, among)
        return float(least.sum() - prices @ most), priced - least[self.site[among]], -least

    def _solve(
        self,
        objective: Figures,
        limits: Sequence[Limit],
        among: Positions,
        forced: NDArray[np.bool_],
        deadline: float,
        gap: float,
        shares: Sequence[Limit] = (),
    ) -> Solved:
        """The last variable is continuous: the greatest share that all of `shares` leave room for."""
        uses, most, by_site = self._matrices(limits, among)
        size = np.abs(objective[among])
        unit = max(size.max(initial=0.0), 1e-30) / 1e6

        def rows(
            matrix: Figures | sparse.csr_array, last: float, low: Figures | float, high: Figures | float
        ) -> LinearConstraint:
            whole = sparse.hstack(
                [sparse.csr_array(matrix), sparse.csr_array(np.full((matrix.shape[0], 1), last))], format="csr"
            )
            return LinearConstraint(whole, low, high)

        constraints = [rows(by_site, 0.0, forced.astype(float), 1.0)]
        if limits:
            constraints.append(rows(uses, 0.0, -inf, most))
        if shares:
            constraints.append(rows(np.array([share.uses[among] for share in shares]) * _SCALE, _SCALE, -inf, 0.0))
        while (left_s := deadline - time.monotonic()) > 0:
            found = milp(
                np.append(objective[among] / unit, -_SCALE if shares else 0.0),
                integrality=np.append(np.ones(len(among)), 0),
                bounds=Bounds(0, np.append(np.ones(len(among)), 1.0 if shares else 0.0)),
                constraints=constraints,
                options={"time_limit": left_s, "mip_rel_gap": gap},
            )
            if found.status == _INFEASIBLE:
                return Solved(None, bound=inf)
            if found.status > _INFEASIBLE:
                raise ArithmeticError(found.message)
            if found.x is None:
                break
            taken = found.x[:-1] > 0.5
            chosen = among[taken].tolist()
            if all(limit.holds(chosen) for limit in limits):
                return Solved(chosen, found.status != _SOLVED, found.mip_dual_bound * unit)
            # It passed only by the solver's tolerance, so this one set is forbidden.
            constraints.append(rows(np.where(taken, 1.0, -1.0)[None, :], 0.0, -inf, taken.sum() - 1.0))
        return Solved(None, timed_out=True)
