"""Ledger amounts are whole mg/day, so that they add exactly on every database."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from consultation.calc.decimals import BasinGrant
from consultation.calc.result import Allocation
from core.calc.text import Text, join
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS, Origin, Pollutant

MG_PER_KG = 1_000_000
_LEAST_PLACES = {"bod": 2, "tp": 3}


class Key(NamedTuple):
    """Which of a municipality's budgets."""

    basin: str
    pollutant: Pollutant
    source: Origin

    @property
    def label(self) -> Text:
        return join(" ", [self.basin, POLLUTANTS[self.pollutant], ORIGINS[self.source]])

    @property
    def order(self) -> tuple[str, str, bool]:
        return self.basin, self.pollutant, self.source == "nonpoint"


Amounts = dict[Key, int]
"""In mg/day, without zeros."""


def to_mg(kg_day: Decimal | str) -> int:
    return int(Decimal(kg_day) * MG_PER_KG)


def to_kg(mg_day: int, pollutant: str) -> Decimal:
    """Return the amount in kg/day, with the pollutant's usual decimals or more if the amount needs them."""
    exact = (Decimal(mg_day) / MG_PER_KG).normalize()
    usual = exact.quantize(Decimal(1).scaleb(-_LEAST_PLACES[pollutant]))
    return usual if usual == exact else exact


def amounts_of(allocation: Allocation) -> Amounts:
    return {
        Key(basin, pollutant, source): to_mg(amount)
        for basin, sources in allocation.items()
        for source, pollutants in sources.items()
        for pollutant, amount in pollutants.items()
        if amount
    }


def allocation_of(amounts: Mapping[Key, int], basins: Iterable[str] = ()) -> Allocation:
    return {
        basin: {source: {p: to_kg(amounts.get(Key(basin, p, source), 0), p) for p in ALLOCATED} for source in ORIGINS}
        for basin in sorted({*basins, *(key.basin for key in amounts)})
    }


def stated_allocation(grants: Mapping[str, BasinGrant]) -> Allocation:
    amounts = {
        Key(basin, pollutant, source): to_mg(getattr(getattr(grant, source), pollutant))
        for basin, grant in grants.items()
        for source in ORIGINS
        for pollutant in ALLOCATED
    }
    return allocation_of(amounts)


def dump_amounts(amounts: Mapping[Key, int]) -> list[list[Any]]:
    return [[*key, mg_day] for key, mg_day in sorted(amounts.items()) if mg_day]


def load_amounts(rows: Iterable[list[Any]]) -> Amounts:
    return {Key(basin, pollutant, source): mg_day for basin, pollutant, source, mg_day in rows}
