"""Between what the model carries and what a laboratory measures: BOD5, T-N and T-P."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from watershed.river.calc.coefficients import coefficients, filled
from watershed.river.calc.model import RiverModel, RiverQuality

INCUBATION_DAYS = 5
REACTING = ("chla", "organic_n", "ammonia", "nitrite", "nitrate", "organic_p", "dissolved_p", "cbod", "do")
PASSIVE = ("coliform", "free", "tracer", "tracer_2", "tracer_3")
CARRIED = (*REACTING, *PASSIVE)


def constants_of(model: RiverModel) -> dict[str, float]:
    constants = filled(model.constants)
    if model.kinetics == "qual2e":
        constants["organic_share_of_respiration"] = 1.0
    return constants


@lru_cache(maxsize=64)
def _incubated(change: tuple[tuple[float, ...], ...]) -> tuple[float, ...]:
    """The last row of the matrix exponential. It is kept, because scipy starts its threads for each."""
    from scipy.linalg import expm

    return tuple(expm(np.array(change) * INCUBATION_DAYS)[-1].tolist())


def bottle_weights(model: RiverModel) -> dict[str, float]:
    """The oxygen, in mg/L, that one unit of each constituent uses in five dark days at 20 °C."""
    k, c, oxygen = filled(model.bottle), constants_of(model), coefficients()["oxygen"]
    if model.kinetics == "qual2e":
        return {"cbod": -math.expm1(-INCUBATION_DAYS * k["cbod_decay"])}
    respiration, death = k["algal_respiration"], k["algal_death"]
    organic = c["organic_share_of_respiration"] * respiration + c["organic_share_of_death"] * death
    algae, organic_n, ammonia, nitrite, cbod, used = range(6)
    change = np.zeros((6, 6))  # of the row, by the column
    change[algae, algae] = -(respiration + death)
    change[organic_n, algae] = c["n_per_algae"] * organic
    change[ammonia, algae] = c["n_per_algae"] * (respiration + death - organic)
    change[cbod, algae] = c["cbod_per_algae"] * death
    change[used, algae] = c["oxygen_per_respiration"] * respiration
    change[[organic_n, ammonia], organic_n] = k["organic_n_hydrolysis"] * np.array([-1, 1])
    change[[ammonia, nitrite, used], ammonia] = k["ammonia_oxidation"] * np.array([-1, 1, oxygen["per_ammonia"]])
    change[[nitrite, used], nitrite] = k["nitrite_oxidation"] * np.array([-1, oxygen["per_nitrite"]])
    change[[cbod, used], cbod] = k["cbod_decay"] * np.array([-1, 1])
    row = list(_incubated(tuple(map(tuple, change))))[:used]
    row[algae] /= c["chla_per_algae"]
    return dict(zip(("chla", "organic_n", "ammonia", "nitrite", "cbod"), row, strict=True))


@dataclass(frozen=True)
class Laboratory:
    weights: dict[str, dict[str, float]]
    """For each total, what one unit of a constituent adds to it."""
    shares: dict[str, dict[str, float]]
    """For each total, the constituents that share what is left of it."""

    @classmethod
    def of(cls, model: RiverModel) -> "Laboratory":
        c, split = constants_of(model), filled(model.split)
        nitrogen = dict.fromkeys(("organic_n", "ammonia", "nitrite", "nitrate"), 1.0)
        organic, ammonia = split["organic_n_share"], split["ammonia_share"]
        # BOD5 comes last, since the nitrogen's share of it is taken off too.
        weights = {
            "tn": {"chla": c["n_per_algae"] / c["chla_per_algae"], **nitrogen},
            "tp": {"chla": c["p_per_algae"] / c["chla_per_algae"], "organic_p": 1.0, "dissolved_p": 1.0},
            "bod5": bottle_weights(model),
        }
        shares = {
            "tn": {"organic_n": organic, "ammonia": ammonia, "nitrate": max(1 - organic - ammonia, 0)},
            "tp": {"organic_p": split["organic_p_share"], "dissolved_p": 1 - split["organic_p_share"]},
            "bod5": {"cbod": 1.0},
        }
        return cls(weights, shares)

    def total(self, name: str, carried: Mapping[str, Any]) -> Any:
        return sum(weight * carried[part] for part, weight in self.weights[name].items())

    def split(self, quality: RiverQuality) -> tuple[dict[str, float], dict[str, float]]:
        """The constituents; and, for each total that its other parts already exceed, what they come to."""
        carried = {name: getattr(quality, name) or 0.0 for name in CARRIED}
        exceeded = {}
        for name, weights in self.weights.items():
            if (measured := getattr(quality, name)) is None:
                continue
            known = self.total(name, carried)
            if known > measured * (1 + 1e-9):
                exceeded[name] = known
            shares = {part: share for part, share in self.shares[name].items() if getattr(quality, part) is None}
            whole = sum(shares.values())
            for part, share in shares.items():
                carried[part] = max(measured - known, 0) * (share / whole if whole else 1 / len(shares)) / weights[part]
        return carried, exceeded
