"""Constructed wetlands (인공습지): pools and marshes of several depths, with storage above them."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Amount, Ask, Percent, Positive
from core.calc.text import Text
from core.calc.worksheet import DataTable, worked
from facilities.calc.base import M2_PER_HA, FacilityType, Inflow, Setting
from facilities.calc.hydrology.prismoid import Prismoid
from facilities.calc.sheet import Sheet
from facilities.calc.types import _ponds as ponds
from facilities.calc.types._bays import size_bay
from facilities.calc.types._fields import note_unused
from facilities.calc.types._floods import flood_storage
from facilities.calc.types._stages import NORMAL_LEVEL, Stage, layers_above_pool, outlet_notes
from facilities.calc.types._wetland_section import ZONES, draw_wetland
from facilities.calc.upkeep import COMMON, task

_OWN = OWN_METHOD.at()
_KINDS = {
    "shallow": Text("Shallow wetland", "얕은 습지"),
    "extended_detention": Text("Extended detention shallow wetland", "이중목적 얕은 습지"),
    "pond_wetland": Text("Pond and wetland system", "연못/습지 시스템"),
    "pocket": Text("Pocket wetland", "소규모 습지"),
}
_SURFACE = Text("Surface at the normal water level", "상시 수위의 습지 면적")


class WetlandDesign(ponds.PondDesign):
    kind: Annotated[
        Literal["shallow", "extended_detention", "pond_wetland", "pocket"],
        Ask(Text("Kind", "습지 종류"), choices=_KINDS),
    ] = "shallow"
    detention_share_pct: Annotated[
        Percent | None,
        Ask(
            Text("Share of the volume in extended detention", "확장저류용량 비율"),
            "%",
            Text(
                "For that kind only. Empty: the guideline's share.",
                "이중목적 습지에만 입력합니다. 비우면 지침의 비율을 적용합니다.",
            ),
        ),
    ] = None
    deep_marsh_depth_m: Annotated[Positive | None, Ask(Text("Depth of the deep marsh", "깊은 소택 수심"), "m")] = None
    shallow_marsh_depth_m: Annotated[
        Positive | None, Ask(Text("Depth of the shallow marsh", "얕은 소택 수심"), "m")
    ] = None
    outlet_pool_m3: Annotated[Amount | None, Ask(Text("Outlet pool volume", "유출부 소규모 연못 용량"), "m³")] = None
    outlet_pool_depth_m: Annotated[Positive | None, Ask(Text("Outlet pool depth", "유출부 소규모 연못 수심"), "m")] = (
        None
    )
    surface_m2: Annotated[
        Positive | None,
        Ask(
            _SURFACE,
            "m²",
            Text("Empty: the required surface is assumed.", "비우면 소요 면적만큼 설치하는 것으로 봅니다."),
        ),
    ] = None
    bed_slope_pct: Annotated[Amount | None, Ask(Text("Slope of the flow path", "유로경사"), "%")] = None
    open_water_pct: Annotated[Percent | None, Ask(Text("Water open to the sun", "햇빛에 노출된 수면 비율"), "%")] = None

    def depths_m(self) -> dict[str, float | None]:
        return {zone: getattr(self, f"{zone}_depth_m") for zone in ZONES}


def _shares_pct(design: WetlandDesign, sheet: Sheet) -> dict[str, float]:
    shares = dict(sheet.rules.tables["volume_split"].rows[design.kind])
    if design.kind != "extended_detention":
        sheet.does_not_apply("detention_share", "detention_depth")
        note_unused(design, sheet, "detention_share_pct")
        return shares
    if design.detention_share_pct is not None:
        scale = (100 - design.detention_share_pct) / (100 - shares["detention"])
        shares = {
            "pool": scale * shares["pool"],
            "marsh": scale * shares["marsh"],
            "detention": design.detention_share_pct,
        }
    sheet.check("detention_share", shares["detention"], "detention_share_pct")
    return shares


def _least_surface(design: WetlandDesign, inflow: Inflow, sheet: Sheet) -> float:
    """By the catchment's area alone."""
    name = "shallow_area_share" if design.kind == "shallow" else "area_share"
    sheet.does_not_apply("shallow_area_share", "area_share")
    built_pct = 100 * design.surface_m2 / inflow.area_m2 if design.surface_m2 and inflow.area_m2 else None
    sheet.check(name, built_pct, "surface_m2")
    limit = sheet.rules.limits[name]
    label, share = Text("Least surface for the catchment", "배수면적에 따른 최소 면적"), (limit.min or 0.0) / 100
    step = worked(label, f"Amin = {share:g} × A", share * inflow.area_m2, "m²", limit.source, A=inflow.area_m2)
    return sheet.add(step, "least_surface_m2")


def _surface(design: WetlandDesign, depths: Mapping[str, float], least_m2: float, sheet: Sheet) -> float:
    """The surface in use. At the required one, the table's split of the surface holds its split of the volume."""
    shares = sheet.rules.tables["surface_split"].rows[design.kind]
    sp, sd, ss = (shares[zone] / 100 for zone in ZONES)
    dp, dd, ds = (depths[zone] for zone in ZONES)
    pool_m3, marsh_m3 = sheet.sizing["pool_m3"], sheet.sizing["marsh_m3"]
    holding_m2 = sheet.add(
        worked(
            Text("Surface that holds the pool and marsh volumes", "연못·소택 용량을 담는 면적"),
            "Av = max(Vp / (sp × dp), Vm / (sd × dd + ss × ds))",
            max(pool_m3 / (sp * dp), marsh_m3 / (sd * dd + ss * ds)),
            "m²",
            _OWN,
            Vp=pool_m3,
            Vm=marsh_m3,
            sp=sp,
            sd=sd,
            ss=ss,
            dp=dp,
            dd=dd,
            ds=ds,
        )
    )
    sheet.check("surface", design.surface_m2, "surface_m2", minimum=holding_m2)
    label, required_m2 = Text("Required surface", "소요 습지 면적"), max(holding_m2, least_m2)
    step = worked(label, "As = max(Av, Amin)", required_m2, "m²", _OWN, Av=holding_m2, Amin=least_m2)
    sheet.add(step, "required_surface_m2")
    return design.surface_m2 or required_m2


def _zones(design: WetlandDesign, surface_m2: float, sheet: Sheet) -> dict[str, float]:
    table = sheet.rules.tables["surface_split"]
    shares, depths = table.rows[design.kind], design.depths_m()
    areas = {zone: shares[zone] / 100 * surface_m2 for zone in ZONES}
    sheet.sizing |= {f"{zone}_m2": area_m2 for zone, area_m2 in areas.items()}
    headers = [
        Text("Zone", "구역"),
        Text("Share of the surface (%)", "면적 비율(%)"),
        Text("Surface (m²)", "면적(m²)"),
        Text("Depth (m)", "수심(m)"),
        Text("Volume (m³)", "용량(m³)"),
    ]
    rows: list[list[float | str | Text | None]] = [
        [ZONES[zone], shares[zone], areas[zone], depth_m, depth_m and depth_m * areas[zone]]
        for zone, depth_m in depths.items()
    ]
    sheet.tables.append(DataTable(title=table.label, headers=headers, rows=rows, clause=table.source))
    return areas


def _shape(design: WetlandDesign, least_m2: float, sheet: Sheet) -> tuple[Prismoid, list[Stage]] | None:
    """Zones have upright sides below the normal level; above it the banks slope."""
    depths = {zone: depth_m for zone, depth_m in design.depths_m().items() if depth_m}
    complete = len(depths) == len(ZONES)
    surface_m2 = _surface(design, depths, least_m2, sheet) if complete else design.surface_m2
    if not surface_m2:
        return None
    areas, ratio = _zones(design, surface_m2, sheet), design.length_to_width
    if not complete or ratio is None or design.side_slope is None:
        return None
    label, width_m = Text("Width of the surface", "습지 수면 폭"), math.sqrt(surface_m2 / ratio)
    sheet.add(worked(label, "B = √(As / r)", width_m, "m", _OWN, As=surface_m2, r=ratio), "surface_width_m")
    label = Text("Length of the surface", "습지 수면 길이")
    sheet.add(worked(label, "L = r × B", ratio * width_m, "m", _OWN, r=ratio, B=width_m), "surface_length_m")

    def stage(name: Text, below_m: float) -> Stage:
        wet = [zone for zone in ZONES if depths[zone] >= below_m]
        stored_m3 = math.fsum(areas[zone] * (depths[zone] - below_m) for zone in wet)
        return Stage(name, 0.0 - below_m, math.fsum(areas[zone] for zone in wet), stored_m3)

    floors = [stage(Text("{zone}: floor", "{zone} 바닥").format(zone=ZONES[zone]), depths[zone]) for zone in ZONES]
    return Prismoid(ratio * width_m, width_m, design.side_slope), [*floors, stage(NORMAL_LEVEL, 0.0)]


class Wetland(FacilityType[WetlandDesign]):
    design = WetlandDesign
    built_size = "volume_m3"
    purpose = Text(
        "Shallow marshes between a forebay and an outlet pool, where settling, plants and microbes clean the runoff. "
        "It takes more land than a pond, and needs a planting plan and a water balance to show that it stays wet.",
        "침강지와 유출부 연못 사이에 얕은 소택을 두어 침전, 식물, 미생물로 빗물을 정화합니다. "
        "연못보다 넓은 땅이 들며, 식재 계획과 물이 마르지 않는지 보는 물수지 검토가 필요합니다.",
    )
    upkeep = (
        *COMMON,
        task("dead_growth", "Clear dead growth between November and March.", "11월~3월에 마른 식생을 걷어 냅니다."),
        task(
            "replant",
            "Replant once half of the plants have died.",
            "식생의 절반 이상이 죽으면 수생식물을 보충해 심습니다.",
        ),
        task(
            "thin_plants",
            "Thin the plants where they crowd, so that the flow does not keep to one path.",
            "물길이 한쪽으로 쏠리지 않도록 우거진 수생식물을 솎아 냅니다.",
        ),
        task("dredge_forebay", "Dredge the forebay once it is half full.", "침강지가 절반 이상 메워지면 준설합니다."),
    )
    sample = {
        "kind": "shallow",
        **ponds.SAMPLE,
        "deep_marsh_depth_m": 0.6,
        "shallow_marsh_depth_m": 0.2,
        "outlet_pool_m3": 300,
        "outlet_pool_depth_m": 1.5,
        "surface_m2": 8200,
        "bed_slope_pct": 0.5,
        "open_water_pct": 30,
    }
    sample_catchment_m2 = ponds.SAMPLE_CATCHMENT_M2

    def size(self, design: WetlandDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        ponds.split_volume(design, _shares_pct(design, sheet), inflow, sheet, GUIDELINE_2010.at("Table 3.23"))
        ponds.check_common(design, inflow, sheet)
        label = Text("Required outlet pool", "소요 유출부 소규모 연못 용량")
        size_bay("outlet_pool", label, design.outlet_pool_m3, inflow, sheet)
        shape = _shape(design, _least_surface(design, inflow, sheet), sheet)
        floods = flood_storage(design.storms, design.hydrology, inflow.area_m2, sheet)
        ponds.check_balance(design, design.surface_m2 or sheet.sizing.get("required_surface_m2"), inflow, sheet)
        ponds.size_above_pool(design, shape, floods, sheet)
        if design.kind == "extended_detention":
            sheet.check("detention_depth", sheet.sizing.get("level_detention_m"), "surface_m2")
        if design.kind == "pocket":
            sheet.check("pocket_catchment", inflow.area_m2 / M2_PER_HA, "kind")
        sheet.does_not_apply("pocket_catchment")
        sheet.check_entered(
            design,
            deep_marsh_depth="deep_marsh_depth_m",
            shallow_marsh_depth="shallow_marsh_depth_m",
            outlet_pool_depth="outlet_pool_depth_m",
            bed_slope="bed_slope_pct",
            open_water="open_water_pct",
        )
        return design.volume_m3

    def first_design(self, setting: Setting) -> dict[str, Any]:
        names = (*(f"{zone}_depth_m" for zone in ZONES), "length_to_width", "side_slope")
        return {name: self.sample[name] for name in names}

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return sizing.get("footprint_m2")

    def section(self, design: WetlandDesign, sizing: Mapping[str, float]) -> Text:
        return draw_wetland(
            _KINDS[design.kind],
            forebay_m=design.forebay_depth_m,
            outlet_pool_m=design.outlet_pool_depth_m,
            depths_m=design.depths_m(),
            above=layers_above_pool(sizing),
            length_m=sizing.get("surface_length_m"),
            notes=[*ponds.volume_notes(design, sizing), *outlet_notes(sizing)],
        )


TYPE = Wetland()
