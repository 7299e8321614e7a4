"""For each type: the size that is priced, and how a required size is written into its design as the built one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from core.calc.text import Text, Words
from facilities.calc.base import whole_units

Sizing = Mapping[str, float]
Raw = dict[str, Any]


def round_up(value: float) -> float:
    return whole_units(value * 10) / 10


@dataclass(frozen=True)
class Size:
    unit: Words
    build: Callable[[Raw, Sizing], tuple[Raw, float]]
    """From a design and its sizing: the design as built, and its size in `unit`."""


def _field(unit: str, field: str, required: str) -> Size:
    def build(design: Raw, sizing: Sizing) -> tuple[Raw, float]:
        return {**design, field: round_up(sizing[required])}, round_up(sizing[required])

    return Size(unit, build)


def _wells(design: Raw, sizing: Sizing) -> tuple[Raw, float]:
    count = int(sizing["required_count"])
    return {**design, "elements": [{**design["elements"][0], "count": count}]}, count


def _boxes(design: Raw, sizing: Sizing) -> tuple[Raw, float]:
    return {**design, "count": int(sizing["box_count"])}, sizing["box_count"]


def _bed(design: Raw, sizing: Sizing) -> tuple[Raw, float]:
    width_m, length_m = round_up(sizing["min_width_m"]), round_up(sizing["required_length_m"])
    return {**design, "width_m": width_m, "length_m": length_m}, round(width_m * length_m, 2)


def _cover(design: Raw, sizing: Sizing) -> tuple[Raw, float]:
    return design, round(sizing["eco_area_m2"] / sizing["weight"], 6) if sizing["weight"] else 0.0


_BY_AREA = _field("m²", "area_m2", "required_area_m2")
_BY_VOLUME = _field("m³", "volume_m3", "required_volume_m3")
_BY_FLOW = _field("m³/h", "rated_flow_m3h", "required_flow_m3h")
_SIZES = {
    **dict.fromkeys(["eco_area", "green_roof"], Size("m²", _cover)),
    "rainwater_harvesting": _field("m³", "volume_m3", "tank_volume_m3"),
    **dict.fromkeys(["forebay", "settling_chamber"], _BY_VOLUME),
    "soakaway": Size(Text("ea.", "개소"), _wells),
    "tree_box_filter": Size(Text("ea.", "개"), _boxes),
    **dict.fromkeys(["vegetated_swale", "filter_strip"], Size("m²", _bed)),
    **dict.fromkeys(["wet_pond", "wetland", "underground_tank"], _BY_VOLUME),
    **dict.fromkeys(["manufactured_filter", "vortex_separator", "screen", "coagulation"], _BY_FLOW),
}


def size_of(item: str) -> Size:
    return _SIZES.get(item, _BY_AREA)
