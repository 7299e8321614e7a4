"""Muskingum routing. Pollutants take the same course as the water."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import ceil

import numpy as np
from scipy.signal import lfilter

from watershed.storms.calc.land import Series, still_to_come

_NEGLIGIBLE_STEPS = 1e-3


@dataclass(frozen=True)
class Reach:
    k_steps: float
    """K, in time steps."""
    x: float

    @cached_property
    def split(self) -> tuple[int, int]:
        """The fewest parts of a step, and then of the reach, for which 2KX < Δt < 2K(1 − X) holds in each part."""
        if self.k_steps < _NEGLIGIBLE_STEPS:
            return 1, 0
        for substeps in count(1):
            parts = int(2 * self.k_steps * self.x * substeps + 1e-9) + 1
            if parts < 2 * self.k_steps * (1 - self.x) * substeps - 1e-9:
                return substeps, parts
        raise AssertionError

    def _through_parts(self, series: Series) -> Series:
        substeps, parts = self.split
        for _ in range(parts):
            k = self.k_steps * substeps / parts
            series = lfilter(
                [0.5 - k * self.x, 0.5 + k * self.x], [k * (1 - self.x) + 0.5, 0.5 - k * (1 - self.x)], series
            )
        return series

    @cached_property
    def _response(self) -> Series:
        """The share of one step's inflow that leaves in each step, until nothing is left to speak of."""
        substeps = self.split[0]
        pulse = np.zeros((ceil(40 * self.k_steps) + 2) * substeps + 40 * substeps * (substeps == 1))
        pulse[:substeps] = 1 / substeps
        return self._through_parts(pulse).reshape(-1, substeps).sum(axis=1)

    def route(self, inflow: Series) -> Series:
        """Along the last axis."""
        return self._through_parts(inflow) if self.split[0] == 1 else lfilter(self._response, [1.0], inflow)

    def held(self, inflow: Series) -> Series:
        """What is in the reach at the end."""
        return inflow @ still_to_come(self._response, inflow.shape[-1])
