"""The settling chamber ahead of a sand or manufactured filter."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Annotated, Protocol

from core.calc.findings import note
from core.calc.numbers import figure
from core.calc.references import Clause
from core.calc.schema import Amount, Ask, Positive
from core.calc.text import Text, Words, join
from core.calc.worksheet import Step, worked
from facilities.calc.base import Inflow
from facilities.calc.drawing import LEFT, RIGHT, TOP, Drawing, amount, apportion
from facilities.calc.hydrology.steps import SECONDS_PER_HOUR
from facilities.calc.section import Layer, named
from facilities.calc.sheet import Sheet
from facilities.calc.upkeep import COMMON, task

SettlingArea = Annotated[Positive | None, Ask(Text("Built area of the settling chamber", "침전조 설치 면적"), "m²")]
SettlingVolume = Annotated[Amount | None, Ask(Text("Built volume of the settling chamber", "침전조 설치 용량"), "m³")]
FilterTime = Annotated[Positive | None, Ask(Text("Filtering time", "여과시간"), "days", default="filter_time_days")]

LIMITS = ("filter_time", "settling_area", "settling_share", "paved_settling_share", "storage_share")
UPKEEP = (
    *COMMON,
    task(
        "empty_chamber",
        "Empty the settling chamber of silt and litter: often in the wet season, and at its start and end.",
        "침전조의 퇴적물과 협잡물은 우기에 자주, 그리고 우기 앞뒤로 치웁니다.",
    ),
)

_PAVED_ASSUMED = Text(
    "Imperviousness is not given, so the settling chamber is sized for the whole volume, as for a paved catchment.",
    "불투수율을 입력하지 않아, 불투수면이 많은 유역처럼 수질처리용량 전체를 담도록 침전조를 산정했습니다.",
)
_AREA = Text("Area of the settling chamber", "침전조 표면적")
_VOLUME = Text("Volume of the settling chamber", "침전조 용량")


class Settled(Protocol):
    @property
    def settling_area_m2(self) -> float | None: ...

    @property
    def settling_volume_m3(self) -> float | None: ...


def _least_area(built_m2: float | None, inflow: Inflow, sheet: Sheet, clause: Clause) -> float:
    hours, velocity_m_s, trapped = (
        sheet.add(sheet.rules.constants[name].step(symbol))
        for name, symbol in (("settling_time_h", "Ts"), ("settling_velocity_m_s", "vp"), ("trap_efficiency", "Et"))
    )
    label = Text("Least area of the settling chamber (Camp-Hazen)", "침전조 최소 표면적(Camp-Hazen 공식)")
    m2_per_m3 = -math.log1p(-trapped) / (SECONDS_PER_HOUR * hours) / velocity_m_s
    inputs = {"Ts": hours, "vp": velocity_m_s, "Et": trapped}

    def required(volume_m3: float) -> Step:
        equation = "As = −WQv / (3600 × Ts) / vp × ln(1 − Et)"
        return worked(label, equation, volume_m3 * m2_per_m3, "m²", clause, WQv=volume_m3, **inputs)

    if built_m2 is None:
        sheet.open_parts["required_settling_area_m2"] = required
    else:
        formula = "−Ac × 3600 × Ts × vp / ln(1 − Et)"
        sheet.add_part(_AREA, "settling_area_m2", formula, built_m2 / m2_per_m3, Ac=built_m2, **inputs)
    return sheet.add(required(inflow.demand), "required_settling_area_m2")


def _pretreated_share(built_pct: float | None, inflow: Inflow, sheet: Sheet) -> float:
    """Check the chamber's share of WQv, and give the share that is asked, as a ratio."""
    limit = "paved_settling_share"
    sheet.check("settling_share", built_pct, "settling_volume_m3")
    if inflow.impervious_pct is None:
        sheet.findings.append(note("paved_assumed", "impervious_pct", _PAVED_ASSUMED))
    elif inflow.impervious_pct >= sheet.rules["paved_from_pct"]:
        sheet.check(limit, built_pct, "settling_volume_m3")
    else:
        sheet.does_not_apply(limit)
        limit = "settling_share"
    return (sheet.rules.limits[limit].min or 0.0) / 100


def size_chamber(
    design: Settled,
    in_filter_m3: float,
    capacity_m3: float | None,
    inflow: Inflow,
    sheet: Sheet,
    clause: Clause,
    grows: bool = False,
) -> None:
    """Size the chamber. The filter itself stores `in_filter_m3`, and if it `grows`, that follows its required size."""
    built_m3, demand_m3 = design.settling_volume_m3, inflow.demand
    least_m2 = _least_area(design.settling_area_m2, inflow, sheet, clause)
    sheet.check("settling_area", design.settling_area_m2, "settling_area_m2", minimum=least_m2)
    share = _pretreated_share(100 * built_m3 / demand_m3 if built_m3 is not None and demand_m3 else None, inflow, sheet)
    stored = (sheet.rules.limits["storage_share"].min or 0.0) / 100

    def required(volume_m3: float) -> Step:
        label = Text("Required volume of the settling chamber", "침전조 소요 용량")
        equation = f"Vs = max({figure(stored)} × WQv − Vf, {figure(share)} × WQv)"
        value = max(stored * volume_m3 - in_filter_m3, share * volume_m3)
        return worked(label, equation, value, "m³", clause, WQv=volume_m3, Vf=in_filter_m3)

    required_m3 = sheet.add(required(demand_m3), "required_settling_volume_m3")
    if area_m2 := design.settling_area_m2 or least_m2:
        label, volume_m3 = (
            Text("Depth of the settling chamber", "침전조 높이"),
            required_m3 if built_m3 is None else built_m3,
        )
        step = worked(label, "hs = Vs / As", volume_m3 / area_m2, "m", clause, Vs=volume_m3, As=area_m2)
        sheet.add(step, "settling_depth_m")
    if built_m3 is None or not demand_m3:
        sheet.open_parts["required_settling_volume_m3"] = required
        return
    sheet.check("storage_share", 100 * (built_m3 + in_filter_m3) / demand_m3, "settling_volume_m3")
    held, serves_m3 = f"(Vc + Vf) / {figure(stored)}", (built_m3 + in_filter_m3) / stored
    inputs = {"Vc": built_m3, "Vf": in_filter_m3}
    if grows and capacity_m3 is None and serves_m3 < demand_m3:  # a bed sized for less rain also stores less
        held, serves_m3 = f"Vc / ({figure(stored)} − Vf / WQv)", built_m3 / (stored - in_filter_m3 / demand_m3)
        inputs["WQv"] = demand_m3
    formula = f"min(Vc / {figure(share)}, {held})"
    sheet.add_part(_VOLUME, "settling_volume_m3", formula, min(built_m3 / share, serves_m3), **inputs)


def draw_filter(
    title: Text,
    design: Settled,
    layers: Sequence[Layer],
    details: Sequence[Words],
    sizing: Mapping[str, float],
    *,
    buried: bool,
) -> Text:
    """The settling chamber, then the filter's `layers` from the top down with `details` under them."""
    drawing, rim, surface, floor = Drawing(title), TOP + 14, TOP + 40, TOP + 160
    x0, wall, x1 = LEFT + 24, LEFT + 160, RIGHT - 30
    drawing.box(LEFT, rim - (14 if buried else 0), RIGHT, floor + 20, "ground")
    drawing.box(x0 - 7, rim - 7, x1 + 7, floor + 7, "concrete")
    for left, right in ((x0, wall - 4), (wall + 4, x1)):
        drawing.box(left, rim - (0 if buried else 8), right, surface, "air")
    drawing.box(x0, surface, wall - 4, floor, "water")
    drawing.water_level(x0, wall - 4, surface)
    drawing.depth(surface, floor, amount(sizing.get("settling_depth_m")))
    edges = list(accumulate(apportion([layer.depth_m for layer in layers], floor - surface, 20), initial=surface))
    for layer, y0, y1 in zip(layers, edges, edges[1:], strict=False):
        drawing.box(wall + 4, y0, x1, y1, layer.material)
        drawing.callout(x1 - 12, (y0 + y1) / 2 - 4, named(layer.name, layer.depth_m) or layer.name)
    drawing.arrow((LEFT - 2, rim + 12), (x0 + 18, rim + 12))
    drawing.arrow((wall - 18, surface - 8), (wall + 22, surface - 8))
    drawing.arrow((x1 - 6, floor - 5), (RIGHT, floor - 5))
    built_m3 = design.settling_volume_m3
    chamber = [
        Text("Settling chamber", "침전조"),
        named(Text("Area", "면적"), design.settling_area_m2 or sizing.get("required_settling_area_m2"), "m²"),
        named(
            Text("Volume", "용량"), sizing.get("required_settling_volume_m3") if built_m3 is None else built_m3, "m³"
        ),
    ]
    drawing.caption(LEFT, wall, join("\n", chamber))
    drawing.caption(wall, RIGHT, join("\n", [Text("Filter", "여과조"), *details]))
    return drawing.render()
