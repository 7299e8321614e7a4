"""Wet ponds (습식연못): a permanent pool, with storage above it for detention and floods."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

from core.calc.findings import warning
from core.calc.numbers import figure
from core.calc.references import GUIDELINE_2010, OWN_METHOD, cite
from core.calc.schema import Amount, Ask, Count, Percent
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import AsForest, Band, FacilityType, Inflow, Setting
from facilities.calc.hydrology.prismoid import Prismoid
from facilities.calc.section import Layer, channel, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _ponds as ponds
from facilities.calc.types._fields import note_unused
from facilities.calc.types._floods import STORAGES, flood_storage
from facilities.calc.types._stages import NORMAL_LEVEL, Stage, layers_above_pool, outlet_notes
from facilities.calc.upkeep import COMMON, task
from loads.calc.pollutants import Load

_OWN = OWN_METHOD.at()
_KINDS = {
    "wet": Text("Wet pond", "연못형 저류지"),
    "extended_detention": Text("Wet extended detention pond", "연못형 이중목적 저류지"),
    "micropool": Text("Micropool extended detention pond", "소규모 연못형 이중목적 저류지"),
    "multiple": Text("Multiple pond system", "다단계 저류지"),
    "pocket": Text("Pocket pond", "소규모 저류지"),
    "dry": Text("Dry pond (no credit)", "건식 저류지(삭감량 불인정)"),
}
_DRY = Text(
    "A pond with no permanent pool is no treatment facility ({at}), and earns nothing. "
    "Only its flood storage is sized.",
    "영구연못이 없는 저류지는 수질처리시설로 보지 않아({at}) 삭감량이 없습니다. 홍수조절용량만 산정했습니다.",
)
_BANKS_MEET = Text(
    "The pool is so small that its banks meet {depth} m down, and that depth is used. "
    "Steepen the banks or enlarge the pool.",
    "영구연못이 작아 수심 {depth} m에서 양쪽 사면이 만나므로 그 수심을 적용했습니다. 사면을 세우거나 용량을 키우세요.",
)


class WetPondDesign(ponds.PondDesign):
    kind: Annotated[
        Literal["wet", "extended_detention", "micropool", "multiple", "pocket", "dry"],
        Ask(Text("Kind", "저류지 종류"), choices=_KINDS),
    ] = "wet"
    pool_share_pct: Annotated[
        Percent | None,
        Ask(
            Text("Share of the volume in a micropool", "소규모 연못형의 영구연못 비율"),
            "%",
            Text("Empty: the least that the guideline allows.", "비우면 지침의 하한을 적용합니다."),
        ),
    ] = None
    cells: Annotated[Count | None, Ask(Text("Ponds in a multiple system", "다단계 저류지의 연못 수"))] = None
    shallowest_m: Annotated[Amount | None, Ask(Text("Least depth of the pool", "영구연못 최소수심"), "m")] = None


def _shares_pct(design: WetPondDesign, sheet: Sheet) -> dict[str, float]:
    sheet.does_not_apply("micropool_share", "cells")
    pool_pct = sheet.rules.tables["volume_split"].rows[design.kind]["pool"]
    if design.kind == "micropool":
        pool_pct = pool_pct if design.pool_share_pct is None else design.pool_share_pct
        sheet.check("micropool_share", pool_pct, "pool_share_pct")
    else:
        note_unused(design, sheet, "pool_share_pct")
    if design.kind == "multiple":
        sheet.check_entered(design, cells="cells")
    else:
        note_unused(design, sheet, "cells")
    return {"pool": pool_pct, "detention": 100 - pool_pct}


def _depth(wanted_m: float, volume_m3: float, ratio: float, slope: float, sheet: Sheet) -> float:
    """The depth entered, unless the banks of so small a pool meet above it."""
    deepest_m = (volume_m3 / (slope**2 * (2 * ratio - 2 / 3))) ** (1 / 3) if slope else math.inf
    if wanted_m <= deepest_m:
        return wanted_m
    sheet.findings.append(warning("banks_meet", "design.pool_depth_m", _BANKS_MEET, depth=figure(deepest_m, 3)))
    label, equation = (
        Text("Depth at which the banks meet", "사면이 만나는 수심"),
        "d = (Vp / (z^2 × (2 × r − 2 / 3)))^(1/3)",
    )
    return sheet.add(worked(label, equation, deepest_m, "m", _OWN, Vp=volume_m3, z=slope, r=ratio))


def _shape(design: WetPondDesign, volume_m3: float, sheet: Sheet) -> tuple[Prismoid, list[Stage]] | None:
    ratio, slope = design.length_to_width, design.side_slope
    if design.pool_depth_m is None or ratio is None or slope is None or not volume_m3:
        return None
    depth_m = sheet.sizing["pool_depth_m"] = _depth(design.pool_depth_m, volume_m3, ratio, slope, sheet)
    run_m = slope * depth_m
    # The root of Vp / d = r B² − (r + 1) z d B + 4/3 (z d)².
    root = math.sqrt(max(((ratio + 1) * run_m) ** 2 + 4 * ratio * (volume_m3 / depth_m - 4 / 3 * run_m**2), 0.0))
    width_m = sheet.add(
        worked(
            Text("Width of the pool's surface", "영구연못 수면 폭"),
            "B = ((r + 1) × z × d + √(((r + 1) × z × d)^2 + 4 × r × (Vp / d − 4 / 3 × (z × d)^2))) / (2 × r)",
            ((ratio + 1) * run_m + root) / (2 * ratio),
            "m",
            _OWN,
            r=ratio,
            z=slope,
            d=depth_m,
            Vp=volume_m3,
        ),
        "surface_width_m",
    )
    label = Text("Length of the pool's surface", "영구연못 수면 길이")
    length_m = sheet.add(worked(label, "L = r × B", ratio * width_m, "m", _OWN, r=ratio, B=width_m), "surface_length_m")
    label = Text("Surface of the pool", "영구연못 수면적")
    sheet.add(worked(label, "As = L × B", length_m * width_m, "m²", _OWN, L=length_m, B=width_m), "surface_m2")
    basin = Prismoid(length_m, width_m, slope)
    rows: tuple[tuple[Text | str, float], ...] = (
        (Text("Floor", "바닥"), -depth_m),
        ("", -depth_m / 2),
        (NORMAL_LEVEL, 0.0),
    )
    floor_m3 = basin.volume_m3(-depth_m)
    return basin, [Stage(name, at, basin.area_m2(at), basin.volume_m3(at) - floor_m3) for name, at in rows]


class WetPond(FacilityType[WetPondDesign]):
    design = WetPondDesign
    built_size = "volume_m3"
    purpose = Text(
        "A pond that always holds water, where runoff settles until the next storm pushes it out. Storage above the "
        "pool can also control floods. It needs a large catchment, and a water balance to show that the pool lasts.",
        "늘 물이 차 있는 연못으로, 들어온 빗물이 다음 비에 밀려 나갈 때까지 오염물질이 가라앉습니다. 수면 위 공간으로 "
        "홍수도 조절할 수 있습니다. 집수구역이 넓어야 하며, 수위가 유지되는지 물수지로 확인해야 합니다.",
    )
    upkeep = (
        *COMMON,
        task(
            "clear_margins",
            "Pick litter off the banks and the ground that floods only in storms.",
            "사면과 평소 물이 차지 않는 구역의 쓰레기를 수시로 치웁니다.",
        ),
        task("sound_sediment", "Measure the sediment at least once a year.", "퇴적 깊이를 연 1회 이상 잽니다."),
        task(
            "dredge",
            "Dredge once a quarter of the volume is lost, plants suffer or algae bloom, and in any case every "
            "10 to 20 years.",
            "용량이 25% 이상 줄거나 식생이 쇠퇴하거나 부영양화가 나타나면, 그렇지 않아도 10~20년마다 준설합니다.",
        ),
    )
    sample = {"kind": "wet", "shallowest_m": 1.0, **ponds.SAMPLE}
    sample_catchment_m2 = ponds.SAMPLE_CATCHMENT_M2

    def work(self, design: WetPondDesign | None, inflow: Inflow, sheet: Sheet) -> Band | AsForest:
        band = super().work(design, inflow, sheet)
        if design and design.kind == "dry" and isinstance(band, Band):
            sheet.findings[:] = [finding for finding in sheet.findings if finding.code != "undersized"]
            return replace(band, high=Load(), stored_mm=0.0)
        return band

    def size(self, design: WetPondDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        if design.kind == "dry":
            sheet.findings.append(warning("dry_pond", "design.kind", _DRY, at=cite(GUIDELINE_2010.at("§3.5.가"))))
            sheet.does_not_apply(*sheet.rules.limits)
            flood_storage(design.storms, design.hydrology, inflow.area_m2, sheet)
            return 0.0
        table = sheet.rules.tables["volume_split"]
        clause = _OWN if design.kind in ("multiple", "pocket") else table.source  # the table leaves these two out
        volumes = ponds.split_volume(design, _shares_pct(design, sheet), inflow, sheet, clause)
        shape = _shape(design, volumes["pool"], sheet)
        ponds.check_common(design, inflow, sheet)
        sheet.check_entered(design, least_depth="shallowest_m", usual_least_depth="shallowest_m")
        floods = flood_storage(design.storms, design.hydrology, inflow.area_m2, sheet)
        ponds.check_balance(design, sheet.sizing.get("surface_m2"), inflow, sheet)
        ponds.size_above_pool(design, shape, floods, sheet)
        return design.volume_m3

    def first_design(self, setting: Setting) -> dict[str, Any]:
        return {name: self.sample[name] for name in ("pool_depth_m", "length_to_width", "side_slope")}

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return sizing.get("footprint_m2")

    def section(self, design: WetPondDesign, sizing: Mapping[str, float]) -> Text:
        outlet = Text("Outlet", "유출부")
        if design.kind == "dry":
            layers = [Layer(Text("Flood storage", "홍수조절 공간"), None, "water")]
            notes = [named(label, sizing.get(key), "m³") for label, key in STORAGES.values()]
            return channel(_KINDS["dry"], layers, side_slope=design.side_slope, outlet=outlet, notes=notes)
        pool = Layer(ponds.POOL, sizing.get("pool_depth_m", design.pool_depth_m), "pool")
        return channel(
            _KINDS[design.kind],
            [*layers_above_pool(sizing), pool],
            side_slope=design.side_slope,
            lining=[Layer(Text("Liner", "차수층"), None, "soil")] if design.lined else [],
            outlet=outlet,
            notes=[
                named(Text("Length of the pool's surface", "영구연못 수면 길이"), sizing.get("surface_length_m")),
                named(Text("Width of the pool's surface", "영구연못 수면 폭"), sizing.get("surface_width_m")),
                *ponds.volume_notes(design, sizing),
                *outlet_notes(sizing),
            ],
        )


TYPE = WetPond()
