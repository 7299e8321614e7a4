"""Water temperature from the heat balance of the surface."""

import numpy as np

from watershed.river.calc.coefficients import coefficients
from watershed.river.calc.network import DAY_S, KELVIN, Array
from watershed.river.calc.parameters import RiverWeather
from watershed.river.calc.transport import Transport

_NUDGE_C = 1e-3
_HELD = 1e12  # an exchange so strong that a reach keeps its given temperature


def _vapour_mmhg(temperature_c: Array | float) -> Array:
    at_zero, slope, offset = coefficients()["heat"]["vapour"]
    return np.asarray(at_zero * np.exp(slope * temperature_c / (offset + temperature_c)))


def surface_gain_w_m2(weather: RiverWeather, water_c: Array) -> Array:
    """Sun and sky, less back radiation, evaporation and conduction."""
    heat, air_c = coefficients()["heat"], weather.air_temperature_c
    radiation, vapour = heat["stefan_boltzmann_w_m2_k4"], _vapour_mmhg(air_c) * weather.humidity_pct / 100
    emissivity = (heat["sky"][0] + heat["sky"][1] * np.sqrt(vapour)) * (1 + heat["cloud"] * weather.cloud_cover**2)
    sky = radiation * (air_c + KELVIN) ** 4 * emissivity * (1 - heat["sky_reflection"])
    back = radiation * (water_c + KELVIN) ** 4 * heat["water_emissivity"]
    wind = heat["wind"][0] + heat["wind"][1] * weather.wind_ms**2
    evaporation, conduction = wind * (_vapour_mmhg(water_c) - vapour), wind * heat["bowen_mmhg_c"] * (water_c - air_c)
    return np.asarray(weather.solar_w_m2 + sky - back - evaporation - conduction)


def temperatures(weather: RiverWeather, transport: Transport, load: Array, depth_m: Array, held_c: Array) -> Array:
    """`held_c` is NaN where no temperature is given. The gain is concave, so Newton's method cannot go astray."""
    warming = DAY_S / (coefficients()["heat"]["water_j_m3_c"] * depth_m)
    hold = np.where(np.isnan(held_c), 0, _HELD * transport.leaving / transport.volume)
    water_c = transport.solve(load)
    for _ in range(30):
        gain = surface_gain_w_m2(weather, water_c)
        cooling = (gain - surface_gain_w_m2(weather, water_c + _NUDGE_C)) / _NUDGE_C
        source = warming * (gain + cooling * water_c) + hold * np.nan_to_num(held_c)
        water_c, before = transport.solve(load, source, warming * cooling + hold), water_c
        if np.abs(water_c - before).max() < 1e-8:
            break
    return water_c
