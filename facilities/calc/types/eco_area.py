"""Eco areas (생태면적): green, water and permeable surfaces, a weighted share of which counts as forest."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from core.calc.findings import error
from core.calc.schema import Amount, Ask, Percent
from core.calc.text import Text, join
from core.calc.worksheet import given, worked
from facilities.calc.base import AsForest, Design, FacilityType, Inflow, Setting
from facilities.calc.section import Ground, Layer, bed, named
from facilities.calc.sheet import Sheet
from facilities.calc.upkeep import task

SURFACES = {
    "natural_ground": Text("Green on natural ground", "자연지반녹지"),
    "artificial_ground_deep": Text("Green on artificial ground, soil 90 cm or more", "인공지반녹지(토심 90 cm 이상)"),
    "artificial_ground_shallow": Text("Green on artificial ground, soil under 90 cm", "인공지반녹지(토심 90 cm 미만)"),
    "permeable_water": Text("Water, permeable bed", "수공간(투수)"),
    "sealed_water": Text("Water, sealed bed", "수공간(차수)"),
    "green_roof_deep": Text("Green roof, soil 20 cm or more", "옥상녹화(토심 20 cm 이상)"),
    "green_roof_shallow": Text("Green roof, soil under 20 cm", "옥상녹화(토심 20 cm 미만)"),
    "permeable_paving": Text("Fully permeable paving", "전면 투수포장"),
    "partial_paving": Text("Partial paving", "부분포장"),
    "open_joint_paving": Text("Open-joint paving", "틈새 투수포장"),
}
_USES = {
    "footpath": Text("Footpath", "보도"),
    "cycle_path": Text("Cycle path", "자전거도로"),
    "car_park": Text("Car park or square", "주차장·광장"),
}
_WEIGHT = Text("Weight", "가중치")
_FULLY_PERMEABLE = Text("For fully permeable paving.", "전면 투수포장에 해당합니다.")
_CHECKED = {
    "artificial_ground_deep": {"deep_ground_soil": "soil_depth_m"},
    "green_roof_deep": {"deep_roof_soil": "soil_depth_m", "roof_height": "roof_height_m"},
    "green_roof_shallow": {"roof_height": "roof_height_m"},
    "permeable_paving": {"laying_allowance": "laying_allowance_pct"},
    "partial_paving": {"paved_share": "paved_pct"},
    "open_joint_paving": {"joint_width": "joint_width_mm"},
}


class EcoAreaDesign(Design):
    surface: Annotated[
        Literal[
            "natural_ground",
            "artificial_ground_deep",
            "artificial_ground_shallow",
            "permeable_water",
            "sealed_water",
            "green_roof_deep",
            "green_roof_shallow",
            "permeable_paving",
            "partial_paving",
            "open_joint_paving",
        ],
        Ask(Text("Surface", "공간유형"), choices=SURFACES),
    ]
    on_artificial_ground: Annotated[bool, Ask(Text("Water on artificial ground", "인공지반 위 수공간"))] = False
    soil_depth_m: Annotated[
        Amount | None,
        Ask(
            Text("Soil depth", "토심"),
            "m",
            Text("For artificial ground and green roofs.", "인공지반녹지와 옥상녹화에 해당합니다."),
        ),
    ] = None
    roof_height_m: Annotated[
        Amount | None, Ask(Text("Roof height above the ground", "지표면에서 옥상까지의 높이"), "m")
    ] = None
    paving_use: Annotated[
        Literal["footpath", "cycle_path", "car_park"] | None,
        Ask(Text("Use of the paving", "포장 용도"), help=_FULLY_PERMEABLE, choices=_USES),
    ] = None
    paving_thickness_mm: Annotated[
        Amount | None, Ask(Text("Paving thickness", "포장 두께"), "mm", _FULLY_PERMEABLE)
    ] = None
    laying_allowance_pct: Annotated[
        Amount | None, Ask(Text("Extra thickness laid for rolling", "포설 할증"), "%", _FULLY_PERMEABLE)
    ] = None
    paved_pct: Annotated[
        Percent | None,
        Ask(
            Text("Paved share", "순포장면적 비율"),
            "%",
            Text(
                "For partial paving. Enter 0 where plants cover all of it.",
                "부분포장에 해당합니다. 전면이 식생으로 덮이면 0을 입력합니다.",
            ),
        ),
    ] = None
    joint_width_mm: Annotated[
        Amount | None,
        Ask(Text("Joint width", "포장재 틈새"), "mm", Text("For open-joint paving.", "틈새 투수포장에 해당합니다.")),
    ] = None


class EcoArea(FacilityType[EcoAreaDesign]):
    design = EcoAreaDesign
    purpose = Text(
        "Green, water or permeable paving in place of a sealed surface. "
        "A weighted share of its area is assessed as forest, so it needs no design rain.",
        "불투수면 대신 녹지, 수공간, 투수포장을 두는 방법입니다. "
        "면적에 가중치를 곱한 만큼을 임야로 보아 산정하므로 설계강우가 필요 없습니다.",
    )
    # The guideline sets upkeep only for green roofs and permeable paving; the first two tasks are our own.
    upkeep = (
        task(
            "area",
            "Confirm that none of the area has been paved or built over.",
            "포장하거나 건물을 지어 줄어든 면적이 없는지 확인합니다.",
        ),
        task("cover", "Green: replant bare patches.", "녹지: 맨땅이 드러난 곳에 다시 심습니다."),
        task(
            "green_roof",
            "Roofs and decks: water and feed the plants, and look after the drainage and waterproofing.",
            "옥상·인공지반: 물과 거름을 주고 배수층과 방수층을 관리합니다.",
        ),
        task(
            "permeability",
            "Paving: clean it, so that it keeps over 80% of its first permeability.",
            "투수포장: 처음 투수성능의 80%를 넘게 유지하도록 청소합니다.",
        ),
    )
    sample = {"surface": "green_roof_deep", "soil_depth_m": 0.3, "roof_height_m": 12}
    bases = ()
    needs_design = True
    uses_runoff_coefficient = False
    is_cover = True

    def work(self, design: EcoAreaDesign | None, inflow: Inflow, sheet: Sheet) -> AsForest:
        assert design is not None
        table = sheet.rules.tables["weights"]
        label = Text("{weight}: {surface}", "{weight}: {surface}").format(
            weight=_WEIGHT, surface=SURFACES[design.surface]
        )
        weight = sheet.add(given(label, "w", table.rows[design.surface]["weight"], clause=table.source), "weight")
        if design.on_artificial_ground:
            weight = _on_artificial_ground(design, weight, sheet)
        sheet.add(
            worked(
                Text("Eco area", "생태면적"),
                "Ag = w × A",
                weight * inflow.own_area_m2,
                "m²",
                table.source,
                w=weight,
                A=inflow.own_area_m2,
            ),
            "eco_area_m2",
        )
        _check(design, sheet)
        return AsForest(weight, is_green_roof=design.surface.startswith("green_roof"))

    def first_design(self, setting: Setting) -> dict[str, Any]:
        return {"surface": "green_roof_deep" if setting.surface == "roof" else "partial_paving"}

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return 0.0  # it is the surface

    def section(self, design: EcoAreaDesign, sizing: Mapping[str, float]) -> Text:
        is_water = design.surface.endswith("_water")
        on_structure = design.on_artificial_ground or design.surface.startswith(("artificial", "green_roof"))
        layers = _layers(design)
        if on_structure:
            layers.append(Layer(Text("Slab, waterproofed", "방수층·구조체"), None, "concrete"))
        notes = [
            named(_WEIGHT, sizing.get("weight"), ""),
            named(Text("Eco area", "생태면적"), sizing.get("eco_area_m2"), "m²"),
        ]
        return bed(
            SURFACES[design.surface],
            layers,
            ground=None
            if on_structure or design.surface == "sealed_water"
            else Ground(Text("Native soil", "자연지반")),
            walls=on_structure or design.surface == "sealed_water",
            buried=not design.surface.startswith("green_roof"),
            cover="" if is_water or design.surface in ("permeable_paving", "open_joint_paving") else "plants",
            notes=[join(" · ", notes)],
        )


def _layers(design: EcoAreaDesign) -> list[Layer]:
    if design.surface.endswith("_water"):
        return [Layer(Text("Water", "수공간"), None, "pool")]
    if design.surface.endswith("_paving"):
        name, thickness_m = Text("Paving", "포장층"), None
        if design.surface == "permeable_paving" and design.paving_thickness_mm is not None:
            thickness_m = design.paving_thickness_mm / 1000
        elif design.surface == "partial_paving":
            name = join(", ", [name, named(Text("paved share", "순포장면적"), design.paved_pct, "%")])
        elif design.surface == "open_joint_paving":
            name = join(", ", [name, named(Text("joints", "틈새"), design.joint_width_mm, "mm")])
        return [Layer(name, thickness_m, "paving"), Layer(Text("Permeable base", "투수 기층"), None, "gravel")]
    soil = Text("Soil", "토양층")
    if design.surface == "natural_ground":
        return [Layer(soil, None, "soil")]
    return [Layer(soil, design.soil_depth_m, "soil"), Layer(Text("Drainage layer", "배수층"), None, "gravel")]


def _check(design: EcoAreaDesign, sheet: Sheet) -> None:
    sheet.does_not_apply(*sheet.rules.limits)
    sheet.check_entered(design, **_CHECKED.get(design.surface, {}))
    if design.surface == "permeable_paving":
        # Until the use is known, so is none of the three limits.
        for use in [design.paving_use] if design.paving_use else list(_USES):
            sheet.check(
                f"{use}_paving", design.paving_thickness_mm if design.paving_use else None, "paving_thickness_mm"
            )


def _on_artificial_ground(design: EcoAreaDesign, weight: float, sheet: Sheet) -> float:
    if not design.surface.endswith("_water"):
        message = Text(
            "This is only for water. For green, choose a surface on artificial ground.",
            "수공간에만 적용합니다. 녹지는 인공지반녹지 유형을 고르세요.",
        )
        sheet.findings.append(error("conflicting_fields", "design.on_artificial_ground", message))
    share = sheet.rules.constants["water_on_artificial_ground"]
    return sheet.add(
        worked(share.label, "w = w0 × k", weight * share.value, "", share.source, w0=weight, k=share.value), "weight"
    )


TYPE = EcoArea()
