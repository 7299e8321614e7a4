"""Advection and dispersion as a tridiagonal system. Runs and branches stand end to end in it, with nothing between."""

from dataclasses import dataclass

import numpy as np

from watershed.river.calc.network import Array


@dataclass(frozen=True)
class Transport:
    """leaving × C − from_above × C_up − from_below × C_down = load + volume × reaction, in m³/s."""

    from_above: Array
    leaving: Array
    from_below: Array
    volume: Array
    """In m³ over the seconds of a day, since reactions are per day."""

    def part(self, runs: slice, elements: slice) -> "Transport":
        arrays = (self.from_above, self.leaving, self.from_below, self.volume)
        return Transport(*(np.ascontiguousarray(array[runs, elements]) for array in arrays))

    def merged(self, every: int) -> "Transport":
        """With each so many elements taken as one."""
        starts = np.arange(0, size := self.leaving.shape[1], every)
        from_above, from_below = self.from_above[:, starts], self.from_below[:, np.minimum(starts + every, size) - 1]
        net = np.add.reduceat(self.leaving - self.from_above - self.from_below, starts, axis=1)
        volume = np.add.reduceat(self.volume, starts, axis=1)
        return Transport(from_above, net + from_above + from_below, from_below, volume)

    def solve(self, load: Array, source: Array | float = 0.0, loss: Array | float = 0.0) -> Array:
        """The steady concentration under the reaction `source − loss × C`."""
        from scipy.linalg.lapack import dgtsv

        diagonal, right = self.leaving + self.volume * loss, load + self.volume * source
        if diagonal.size == 1:
            return right / diagonal
        lower, upper = -self.from_above.ravel()[1:], -self.from_below.ravel()[:-1]
        *_, solution, singular = dgtsv(lower, diagonal.ravel(), upper, right.ravel(), True, True, True, True)
        return np.full(diagonal.shape, np.nan) if singular else np.asarray(solution, float).reshape(diagonal.shape)

    def carried_off(self, concentration: Array) -> Array:
        net = self.leaving * concentration
        net[:, 1:] -= self.from_above[:, 1:] * concentration[:, :-1]
        net[:, :-1] -= self.from_below[:, :-1] * concentration[:, 1:]
        return net
