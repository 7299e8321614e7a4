"""The two ways in which offices round, and the allocation that a change comes to."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from core.calc.numbers import half_up_float, round_half_up
from core.calc.text import Text
from loads.calc.pollutants import POLLUTANTS, Load, Pollutant
from loads.calc.rulebook import Rulebook

Rounding = Literal["final", "stepwise"]

ROUNDINGS: dict[str, Text] = {
    "final": Text("Once, at the end", "최종 단계에서 한 번 반올림"),
    "stepwise": Text("Each row before adding", "항목별로 반올림한 뒤 합산"),
}
Threshold = Literal["after_rounding", "before_rounding", "none"]
THRESHOLDS: dict[str, Text] = {
    "after_rounding": Text("Tested on the rounded change", "반올림한 값으로 판단"),
    "before_rounding": Text("Tested on the unrounded change", "반올림하기 전의 값으로 판단"),
    "none": Text("None: every increase is allocated", "적용하지 않음(증가분 전부 할당)"),
}


@dataclass(frozen=True)
class Rounder:
    rounding: Rounding
    rulebook: Rulebook
    threshold_rule: Threshold = "after_rounding"

    def places(self, purpose: Literal["allocation", "stepwise"], pollutant: Pollutant) -> int:
        return int(self.rulebook.sections["allocation"].tables["places"].rows[purpose][pollutant])

    @cached_property
    def _row_places(self) -> list[int]:
        return [self.places("stepwise", pollutant) for pollutant in POLLUTANTS]

    def threshold(self, pollutant: Pollutant) -> Decimal:
        """The least change that is allocated."""
        if self.threshold_rule == "none":
            return Decimal(0)
        return Decimal(str(self.rulebook.sections["allocation"].tables["threshold"].rows["least"][pollutant]))

    def row(self, load: Load) -> Load:
        """A load as it enters a sum."""
        if self.rounding == "final":
            return load
        bod, tn, tp = self._row_places
        return Load(half_up_float(load.bod, bod), half_up_float(load.tn, tn), half_up_float(load.tp, tp))

    def allocation(self, change_kg_day: float, pollutant: Pollutant) -> Decimal:
        places = self.places("allocation", pollutant)
        rounded = round_half_up(change_kg_day, places)
        tested = round_half_up(change_kg_day, 10) if self.threshold_rule == "before_rounding" else rounded
        return rounded if tested >= self.threshold(pollutant) else round_half_up(0, places)
