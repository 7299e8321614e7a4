"""The reactions of QUAL2E, with QUALKO's additions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from watershed.river.calc.coefficients import coefficients
from watershed.river.calc.model import RiverModel
from watershed.river.calc.network import Array
from watershed.river.calc.parameters import RiverLight

_TINY = 1e-200
# With a preference of exactly 1 or 0, algae would go on taking a form of nitrogen that has run out.
_LEAST_PREFERENCE = 1e-6


def light_factor(light: RiverLight, chla: Array, depth_m: Array) -> Array:
    """Averaged over the depth and the day."""
    clear, linear, curved = light.extinction
    optical_depth = np.maximum((clear + linear * chla + curved * np.cbrt(chla) ** 2) * depth_m, 1e-6)
    top = light.surface / light.saturation
    bottom = top * np.exp(-optical_depth)
    if light.curve == "steele":
        summed = np.e * (np.exp(-bottom) - np.exp(-top))
    elif light.curve == "smith":
        summed = np.arcsinh(top) - np.arcsinh(bottom)
    else:
        summed = np.log1p(top) - np.log1p(bottom)
    return np.asarray(light.averaging_factor * light.daylight_hours / 24 * summed / optical_depth)


@dataclass(frozen=True)
class Reactions:
    model: RiverModel
    constants: Mapping[str, float]
    rates: Mapping[str, Array]
    """At the water's temperature."""
    depth_m: Array
    do_saturation: Array

    def part(self, runs: slice, elements: slice) -> "Reactions":
        at = runs, elements
        rates = {name: rate[at] for name, rate in self.rates.items()}
        return replace(self, rates=rates, depth_m=self.depth_m[at], do_saturation=self.do_saturation[at])

    def growth(self, state: Mapping[str, Array]) -> Array | float:
        if self.model.light is None:
            return 0.0
        nitrogen, phosphorus = state["ammonia"] + state["nitrate"], state["dissolved_p"]
        by_n = nitrogen / (nitrogen + self.constants["n_half_saturation"])
        by_p = phosphorus / (phosphorus + self.constants["p_half_saturation"])
        match self.model.constants.nutrient_limitation:
            case "product":
                nutrients = by_n * by_p
            case "harmonic":
                nutrients = 2 * by_n * by_p / (by_n + by_p + _TINY)
            case _:
                nutrients = np.minimum(by_n, by_p)
        return self.rates["algal_growth"] * light_factor(self.model.light, state["chla"], self.depth_m) * nutrients

    def terms(self, state: Mapping[str, Array]) -> Iterator[tuple[str, Array, Array]]:
        """Each constituent's reaction as `source − loss × C`, per day.

        `state` is read as late as can be, so a caller that updates it between terms makes a Gauss-Seidel sweep.
        Growth is a source of algae and uptake a loss of nutrient, which keeps both from going negative.
        """
        k, c, depth, oxygen = self.rates, self.constants, self.depth_m, coefficients()["oxygen"]
        growth, respiration, death = self.growth(state), k["algal_respiration"], k["algal_death"]
        grown = growth * state["chla"]
        yield "chla", grown, respiration + death + k["algal_settling"] / depth

        algae, grown = state["chla"] / c["chla_per_algae"], grown / c["chla_per_algae"]
        organic = (c["organic_share_of_respiration"] * respiration + c["organic_share_of_death"] * death) * algae
        mineral = (respiration + death) * algae - organic
        do = np.maximum(state["do"], 0)
        active = -np.expm1(-c["nitrification_inhibition"] * do) if self.model.constants.inhibited else 1.0
        to_nitrite, to_nitrate = active * k["ammonia_oxidation"], active * k["nitrite_oxidation"]
        n, p = c["n_per_algae"], c["p_per_algae"]
        preference = min(max(c["ammonia_preference"], _LEAST_PREFERENCE), 1 - _LEAST_PREFERENCE)
        uptake = n * grown / (preference * state["ammonia"] + (1 - preference) * state["nitrate"] + _TINY)

        yield "organic_n", n * organic, k["organic_n_hydrolysis"] + k["organic_n_settling"]
        freed = k["organic_n_hydrolysis"] * state["organic_n"] + k["ammonia_release"] / (1000 * depth) + n * mineral
        yield "ammonia", freed, to_nitrite + preference * uptake
        yield "nitrite", to_nitrite * state["ammonia"], to_nitrate
        anoxic = c["denitrification_half_saturation"] / (c["denitrification_half_saturation"] + do)
        yield "nitrate", to_nitrate * state["nitrite"], (1 - preference) * uptake + k["denitrification"] * anoxic

        yield "organic_p", p * organic, k["organic_p_decay"] + k["organic_p_settling"]
        freed = k["organic_p_decay"] * state["organic_p"] + k["dissolved_p_release"] / (1000 * depth) + p * mineral
        yield "dissolved_p", freed, p * grown / (state["dissolved_p"] + _TINY)

        yield "cbod", c["cbod_per_algae"] * death * algae, k["cbod_decay"] + k["cbod_settling"]
        made = k["reaeration"] * self.do_saturation + c["oxygen_per_growth"] * grown
        used = c["oxygen_per_respiration"] * respiration * algae + k["cbod_decay"] * state["cbod"]
        used += k["sediment_oxygen_demand"] / depth + oxygen["per_ammonia"] * to_nitrite * state["ammonia"]
        yield "do", made - used - oxygen["per_nitrite"] * to_nitrate * state["nitrite"], k["reaeration"]
