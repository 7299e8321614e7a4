"""Soakaway wells, pipes and gutters (침투통, 침투관, 침투측구), alone or combined."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import Annotated, Any

from core.calc.findings import error, note
from core.calc.schema import Amount, Ask, Percent, Positive, Ratio, Schema
from core.calc.text import Text, join
from core.calc.worksheet import Step, worked
from facilities.calc.base import Design, FacilityType, Inflow, Setting, whole_units
from facilities.calc.section import Pit, named, pits
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.types._soakaway_elements import EXAMPLE, SHAPES, Element, PitShape, Unit, element_faults, work_unit
from facilities.calc.types._soakaway_soil import PERMEABILITY, TEST_PIT, FieldTest, permeability_m_h
from facilities.calc.upkeep import EXTRA_INSPECTION, INFILTRATION, task

_DRAWN = 4
_RANGES = {
    "square_well": "square_range",
    "square_well_bottom": "square_range",
    "round_well": "round_range",
    "round_well_bottom": "round_bottom_range",
    "rectangular_well": "rectangle_width_range",
}


class Materials(Schema):
    hole_diameter_mm: Annotated[Amount | None, Ask(Text("Hole diameter", "유공경"), "mm")] = None
    open_pct: Annotated[Percent | None, Ask(Text("Open share of the wall", "개공률"), "%")] = None
    wall_permeability_cm_s: Annotated[
        Amount | None, Ask(Text("Permeability of a porous wall", "다공성 본체의 투수계수"), "cm/s")
    ] = None
    stone_size_mm: infiltration.StoneSize = None
    stone_below_gutter_m: Annotated[Amount | None, Ask(Text("Stone below a gutter", "측구 저면 쇄석 두께"), "m")] = None
    sand_depth_m: infiltration.SandDepth = None
    sheet_strength_kgf: Annotated[
        Amount | None, Ask(Text("Sheet's tensile strength, on 5 cm", "투수시트 인장강도(폭 5 cm)"), "kgf")
    ] = None
    sheet_permeability_cm_s: Annotated[
        Amount | None, Ask(Text("Sheet's permeability", "투수시트 투수계수"), "cm/s")
    ] = None
    sheet_thickness_mm: Annotated[Amount | None, Ask(Text("Sheet's thickness", "투수시트 두께"), "mm")] = None
    filter_mesh: Annotated[Amount | None, Ask(Text("Mesh of a pipe's inlet filter", "관 입구 필터 망목"), "mesh")] = (
        None
    )


class SoakawayDesign(Design):
    permeability_m_h: Annotated[
        Positive | None,
        Ask(PERMEABILITY, "m/h", Text("Or give a field test below.", "또는 아래에 현장침투시험 결과를 입력합니다.")),
    ] = None
    influence: Annotated[
        Ratio | None, Ask(Text("Allowance for groundwater and clogging", "영향계수"), "0~1", default="influence")
    ] = None
    gravel_porosity: infiltration.GravelPorosity = None
    fill_time_h: infiltration.FillTime = None
    groundwater_clearance_m: infiltration.Clearance = None
    elements: Annotated[
        list[Element],
        Ask(
            Text("Wells, pipes and gutters", "침투통·침투관·침투측구"),
            help=Text(
                "Leave one row's number or length empty to have it worked out.",
                "한 행의 개수나 길이를 비우면 소요 수량을 계산합니다.",
            ),
        ),
    ] = []
    field_test: Annotated[FieldTest | None, Ask(Text("Field test", "현장침투시험"))] = None
    materials: Annotated[Materials | None, Ask(Text("Materials", "재료 규격"))] = None


class Soakaway(FacilityType[SoakawayDesign]):
    design = SoakawayDesign
    built_size = "elements"
    purpose = Text(
        "Perforated wells, pipes and gutters bedded in stone, which let runoff into the ground through their sides "
        "and floor. They lie below the surface, and can be combined around a building.",
        "구멍 난 통, 관, 측구를 쇄석으로 감싸 옆면과 바닥으로 빗물을 스며들게 합니다. "
        "땅속에 묻히며, 건물 둘레에 여러 형식을 이어 설치할 수 있습니다.",
    )
    upkeep = (
        *INFILTRATION,
        EXTRA_INSPECTION,
        task(
            "covers",
            "Look for shifted or broken covers, leaning gutter walls, leaks and sunken ground.",
            "뚜껑이 어긋나거나 깨진 곳, 기운 측구 벽, 누수, 땅 꺼짐이 없는지 살핍니다.",
        ),
        task(
            "clean_wells",
            "Empty the wells and filters by hand or by suction, and jet the pipes. Too hard a jet clogs the stone.",
            "통과 필터는 손이나 흡입차로 비우고 관은 고압으로 씻습니다. 수압이 너무 세면 침투가 나빠집니다.",
        ),
        task(
            "restore_stone",
            "Where water is slow to go, wash the stone or widen the fill.",
            "물이 잘 빠지지 않으면 쇄석을 씻거나 충전 범위를 넓힙니다.",
        ),
    )
    sample = {
        "permeability_m_h": 0.025,
        "groundwater_clearance_m": 2,
        "elements": [
            {
                "shape": "square_well",
                "width_m": 1,
                "head_m": 1,
                "body_diameter_m": 0.5,
                "body_height_m": 0.8,
                "wall_thickness_m": 0.05,
                "count": 4,
            },
            {"shape": "pipe", "width_m": 0.6, "head_m": 0.8, "body_diameter_m": 0.2},
        ],
        "materials": {
            "hole_diameter_mm": 15,
            "open_pct": 1,
            "stone_size_mm": 30,
            "sand_depth_m": 0.1,
            "sheet_strength_kgf": 30,
            "sheet_permeability_cm_s": 0.1,
            "sheet_thickness_mm": 0.2,
            "filter_mesh": 4,
        },
    }

    def size(self, design: SoakawayDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        elements = design.elements
        rate_m_h = permeability_m_h(design.permeability_m_h, design.field_test, sheet)
        if _refused(elements, sheet) or rate_m_h is None:
            return None
        if design.field_test:
            _check_range(design.field_test, design.field_test.length_m, "field_test", TEST_PIT, sheet)
        sheet.check("soil_rate", 1000 * rate_m_h, "field_test" if design.field_test else "permeability_m_h")
        sheet.check_entered(design, groundwater_clearance="groundwater_clearance_m")
        _check_materials(design.materials or Materials(), {element.shape for element in elements}, sheet)
        if not elements:
            message = Text(
                "No well, pipe or gutter is given: the design rain is credited, and no size is worked out.",
                "침투통·침투관·침투측구를 입력하지 않아 설계강우를 그대로 인정했으며, 규모는 산정하지 않았습니다.",
            )
            sheet.findings.append(note("unsized", "design.elements", message))
            return None
        ground = {
            "k0": rate_m_h,
            "C": sheet.entered_or_default(design, "influence", "C"),
            "ng": sheet.entered_or_default(design, "gravel_porosity", "ng"),
            "t": sheet.entered_or_default(design, "fill_time_h", "t"),
        }
        units = []
        for index, element in enumerate(elements):
            units.append(work_unit(element, _name(index, element), ground, sheet))
            _check_element(index, element, units[-1], sheet)
        sheet.does_not_apply(*sheet.rules.limits)
        return _total(elements, units, inflow, sheet)

    def first_design(self, setting: Setting) -> dict[str, Any]:
        well = {name: value for name, value in self.sample["elements"][0].items() if name != "count"}
        rate_m_h = self.sample["permeability_m_h"] if setting.soil_mm_h is None else setting.soil_mm_h / 1000
        return {"permeability_m_h": rate_m_h, "elements": [well], **infiltration.clearance(setting, well["head_m"])}

    def section(self, design: SoakawayDesign, sizing: Mapping[str, float]) -> Text:
        shown = design.elements[:_DRAWN]
        ground = [
            named(
                Text("Soil permeability", "토양 포화투수계수"),
                sizing.get("permeability_m_h", design.permeability_m_h),
                "m/h",
            ),
            named(Text("Height above groundwater or rock", "지하수위·기반암 이격거리"), design.groundwater_clearance_m),
        ]
        notes = [join(" · ", ground)]
        if not shown:
            notes.append(Text("Enter a well, a pipe or a gutter.", "침투통, 침투관 또는 침투측구를 입력하세요."))
        elif len(shown) < len(design.elements):
            notes.append(Text("The first {n} rows are drawn.", "앞의 {n}개 행만 그렸습니다.").format(n=_DRAWN))
        title = Text("Soakaway", "침투통·침투관·침투측구")
        return pits(title, [_pit(index, element, sizing) for index, element in enumerate(shown)], notes=notes)


def _name(index: int, element: Element) -> Text:
    return join(" ", [f"{index + 1}.", SHAPES[element.shape]])


def _pit(index: int, element: Element, sizing: Mapping[str, float]) -> Pit:
    unit = "m" if element.is_linear else ""
    if element.quantity is None:
        label = Text("Length needed", "소요 길이") if element.is_linear else Text("Number needed", "소요 개수")
        quantity = named(label, sizing.get(f"required_{element.quantity_field}"), unit)
    else:
        quantity = named(
            Text("Length", "길이") if element.is_linear else Text("Number", "개수"), element.quantity, unit
        )
    details = [
        named("W", element.width_m),
        named("L", element.length_m if element.shape == "rectangular_well" else None),
        named("H", element.head_m),
        named(Text("Body", "본체"), element.body_size_m),
        quantity,
    ]
    return Pit(
        _name(index, element),
        details,
        element.width_m,
        element.head_m,
        "pipe" if element.shape == "pipe" else "gutter" if element.shape == "gutter" else "well",
        element.body_size_m,
        element.body_height_m,
    )


def _refused(elements: Sequence[Element], sheet: Sheet) -> bool:
    faults = [
        fault.under(f"design.elements[{index}]")
        for index, element in enumerate(elements)
        for fault in element_faults(element)
    ]
    message = Text(
        "Only one row's number or length can be worked out. Enter the others.",
        "소요 수량은 한 행만 계산할 수 있습니다. 나머지 행의 개수나 길이를 입력하세요.",
    )
    empty = [f"design.elements[{index}].{e.quantity_field}" for index, e in enumerate(elements) if e.quantity is None]
    faults += [error("missing", path, message) for path in empty[1:]]
    sheet.findings += faults
    return bool(faults)


def _total(elements: Sequence[Element], units: Sequence[Unit], inflow: Inflow, sheet: Sheet) -> float | None:
    """The capacity of the rows that are built, and how much of an open row, or else the last, makes up WQv."""
    built = {at: (e.quantity, units[at].capacity_m3) for at, e in enumerate(elements) if e.quantity is not None}
    index = next((at for at in range(len(elements)) if at not in built), len(elements) - 1)
    is_built = index in built
    capacity_m3 = None
    if is_built:
        capacity_m3 = sheet.add(_sum(Text("Capacity as built", "설치 처리용량"), "V", built), "capacity_m3")
    others = {at: row for at, row in built.items() if at != index}
    others_m3 = (
        sheet.add(_sum(Text("Capacity of the other rows", "나머지 행의 처리용량"), "V0", others)) if others else 0.0
    )
    element, unit = elements[index], units[index]
    formula = "max(WQv − V0, 0) / v" if others else "WQv / v"
    needed = max(inflow.demand - others_m3, 0.0) / unit.capacity_m3
    label = Text("required length", "소요 길이") if element.is_linear else Text("required number", "소요 개수")
    needed = sheet.add(
        Step(
            label=join(": ", [_name(index, element), label]),
            symbol="N",
            formula=formula if element.is_linear else f"ceil({formula})",
            inputs={"WQv": inflow.demand, "v": unit.capacity_m3} | ({"V0": others_m3} if others else {}),
            value=needed if element.is_linear else whole_units(needed),
            unit="m" if element.is_linear else "",
            clause=EXAMPLE,
        ),
        f"required_{element.quantity_field}",
    )
    if not others:
        sheet.add(
            worked(
                Text("Required area", "소요 면적"),
                "Af = N × Ap",
                needed * unit.plan_m2,
                "m²",
                EXAMPLE,
                N=needed,
                Ap=unit.plan_m2,
            ),
            "required_area_m2",
        )
    return capacity_m3


def _sum(label: Text, symbol: str, rows: dict[int, tuple[float, float]]) -> Step:
    """`rows` are (quantity, unit capacity), by position."""
    return Step(
        label=label,
        symbol=symbol,
        formula=" + ".join(f"N{at + 1} × v{at + 1}" for at in rows),
        inputs={f"{name}{at + 1}": value for at, row in rows.items() for name, value in zip("Nv", row, strict=True)},
        value=fsum(quantity * unit_m3 for quantity, unit_m3 in rows.values()),
        unit="m³",
        clause=EXAMPLE,
    )


def _check_range(pit: PitShape, length_m: float | None, path: str, name: Text, sheet: Sheet) -> None:
    """The sizes that table 3.4's formulas were made for."""
    sheet.check("head", pit.head_m, f"{path}.head_m", of=name)
    if not pit.is_linear:
        sheet.check(_RANGES[pit.shape], pit.width_m, f"{path}.width_m", of=name)
    if pit.shape == "rectangular_well":
        sheet.check("rectangle_length_range", length_m, f"{path}.length_m", of=name)


def _check_element(index: int, element: Element, unit: Unit, sheet: Sheet) -> None:
    def check(limit: str, value: float | None, field: str) -> None:
        sheet.check(limit, value, f"elements[{index}].{field}", of=_name(index, element))

    size_m, wall_m = element.body_size_m, element.wall_thickness_m
    spare_m = element.width_m - size_m - 2 * wall_m if size_m and wall_m is not None else None
    _check_range(element, element.length_m, f"elements[{index}]", _name(index, element), sheet)
    check("drain_time", unit.drain_h, "head_m")
    if element.shape == "pipe":
        check("pipe_stone_width", element.width_m, "width_m")
        check("least_pipe_stone_width", element.width_m, "width_m")
        check("pipe_stone_height", element.head_m, "head_m")
    elif element.shape == "gutter":
        check("gutter_width", size_m, "body_width_m")
        check("stone_beside_gutter", spare_m, "width_m")
    else:
        for limit in ("well_size", "least_well_size"):
            check(limit, size_m, "body_diameter_m" if element.body_diameter_m else "body_width_m")
        check("stone_around_well", None if spare_m is None else spare_m / 2, "width_m")


def _check_materials(materials: Materials, shapes: set[str], sheet: Sheet) -> None:
    fields = {
        "hole_size": "hole_diameter_mm",
        "open_share": "open_pct",
        "stone_size": "stone_size_mm",
        "sand_depth": "sand_depth_m",
        "sheet_strength": "sheet_strength_kgf",
        "sheet_permeability": "sheet_permeability_cm_s",
        "sheet_thickness": "sheet_thickness_mm",
    }
    if "pipe" in shapes:
        fields["filter_mesh"] = "filter_mesh"
    if "gutter" in shapes:
        fields |= {"stone_below_gutter": "stone_below_gutter_m", "gutter_wall_permeability": "wall_permeability_cm_s"}
    if shapes != {"gutter"}:
        fields["wall_permeability"] = "wall_permeability_cm_s"
    # A wall is either holed or porous. Once one is given, the other's limits fall away.
    holed = materials.hole_diameter_mm is not None or materials.open_pct is not None
    if holed != (materials.wall_permeability_cm_s is not None):
        unused = ("wall_permeability_cm_s",) if holed else ("hole_diameter_mm", "open_pct")
        fields = {limit: field for limit, field in fields.items() if field not in unused}
    sheet.check_entered(materials, "materials", **fields)


TYPE = Soakaway()
