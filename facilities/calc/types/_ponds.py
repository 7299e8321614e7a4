"""What wet ponds and wetlands share: their fields, the split of the volume, and the forebay."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from core.calc.findings import note, warning
from core.calc.numbers import figure
from core.calc.references import Clause
from core.calc.schema import Amount, Ask, Positive
from core.calc.text import Text, Words
from core.calc.worksheet import given, worked
from facilities.calc.base import Design, Inflow
from facilities.calc.hydrology.prismoid import Prismoid
from facilities.calc.section import named
from facilities.calc.sheet import Sheet
from facilities.calc.types._bays import size_bay
from facilities.calc.types._fields import note_unused
from facilities.calc.types._floods import Flood, FloodCatchment, FloodStorm
from facilities.calc.types._stages import Stage, size_stages
from facilities.calc.types._water_balance import WaterBalance, balance_water

POOL = Text("Permanent pool", "영구연못")
FOREBAY = Text("Forebay", "침강지")
_REQUIRED = Text("Required volume", "소요 용량")
_BUILT = Text("Built volume", "설치 용량")
_PARTS = {
    "pool": (Text("Permanent pool volume", "영구연못용량"), "Vp"),
    "marsh": (Text("Marsh volume", "소택 용량"), "Vm"),
    "detention": (Text("Extended detention volume", "확장저류용량"), "Ved"),
}
_SOILS = {group: Text(f"Group {group}", f"{group}형") for group in "ABCD"}
_NEEDS_LINER = Text(
    "On soil of group {group} the pool would drain away. Line it.",
    "{group}형 토양에서는 물이 빠집니다. 차수층을 설치하세요.",
)
_NO_SHAPE = Text(
    "Give the depths, the length to width and the side slope to get the levels, the outlets "
    "and the stage-storage table.",
    "수심, 길이 대 폭 비, 사면경사를 입력하면 수위, 유출구, 수위-저류량 표를 산정합니다.",
)

SAMPLE: dict[str, Any] = {
    "volume_m3": 3000,
    "forebay_m3": 300,
    "forebay_depth_m": 1.5,
    "pool_depth_m": 1.5,
    "length_to_width": 2.5,
    "side_slope": 3,
    "storms": [
        {"return_period": "1_year", "rain_mm": 90},
        {"return_period": "25_year", "rain_mm": 260},
        {"return_period": "100_year", "rain_mm": 330},
    ],
    "hydrology": {
        "curve_number_before": 65,
        "curve_number": 90,
        "concentration_before_min": 40,
        "concentration_min": 20,
    },
    "spillway_head_m": 0.5,
    "freeboard_m": 0.6,
    "water_balance": {"rain_mm_year": 1300, "evaporation_mm_year": 1000, "seepage_mm_day": 2, "dry_days": 45},
}
SAMPLE_CATCHMENT_M2 = 100_000.0


class PondDesign(Design):
    volume_m3: Annotated[
        Amount | None,
        Ask(
            _BUILT,
            "m³",
            Text(
                "For water quality: the forebay, the standing water and extended detention, without flood storage. "
                "Empty: the required volume is assumed.",
                "침강지, 상시 담수 공간, 확장저류공간을 합한 수질처리용 용량으로, 홍수조절용량은 뺍니다. "
                "비우면 소요 용량만큼 설치하는 것으로 봅니다.",
            ),
        ),
    ] = None
    forebay_m3: Annotated[Amount | None, Ask(Text("Forebay volume", "침강지 용량"), "m³")] = None
    forebay_depth_m: Annotated[Positive | None, Ask(Text("Forebay depth", "침강지 최대수심"), "m")] = None
    pool_depth_m: Annotated[Positive | None, Ask(Text("Depth of the permanent pool", "영구연못 수심"), "m")] = None
    length_to_width: Annotated[
        Annotated[float, Field(ge=1, le=1000)] | None,
        Ask(Text("Length to width", "길이 대 폭 비"), help=Text("At the normal water level.", "상시 수위 기준입니다.")),
    ] = None
    side_slope: Annotated[
        Amount | None,
        Ask(Text("Side slope", "사면경사"), help=Text("Horizontal to 1 vertical.", "수직 1에 대한 수평 거리.")),
    ] = None
    soil_group: Annotated[
        Literal["A", "B", "C", "D"] | None, Ask(Text("NRCS soil group", "NRCS 수문학적 토양군"), choices=_SOILS)
    ] = None
    lined: Annotated[bool, Ask(Text("With a liner", "차수층 설치"))] = False
    water_balance: Annotated[
        WaterBalance | None,
        Ask(
            Text("Water balance", "물수지"),
            help=Text("It shows that the pool keeps its water.", "영구연못의 수심이 유지되는지 검토합니다."),
        ),
    ] = None
    storms: Annotated[
        list[FloodStorm],
        Field(max_length=10),
        Ask(
            Text("Storms for flood control", "홍수조절 설계강우"),
            help=Text("Only where it also controls floods.", "홍수조절을 겸할 때만 입력합니다."),
        ),
    ] = []
    hydrology: Annotated[FloodCatchment | None, Ask(Text("Catchment, for the NRCS method", "유역 특성(NRCS 방법)"))] = (
        None
    )
    spillway_head_m: Annotated[Positive | None, Ask(Text("Head over the spillway", "여수로 월류수심"), "m")] = None
    freeboard_m: Annotated[Amount | None, Ask(Text("Freeboard", "제방 여유고"), "m", default="freeboard_m")] = None


def split_volume(
    design: PondDesign, shares_pct: Mapping[str, float], inflow: Inflow, sheet: Sheet, clause: Clause
) -> dict[str, float]:
    """The built volume, or else the required one, by part."""
    step = worked(_REQUIRED, "V = WQv", inflow.demand, "m³", clause, WQv=inflow.demand)
    volume_m3 = sheet.add(step, "required_volume_m3")
    if design.volume_m3 is not None:
        volume_m3 = sheet.add(given(_BUILT, "V", design.volume_m3, "m³"), "capacity_m3")
    for part, share_pct in shares_pct.items():
        label, symbol = _PARTS[part]
        equation = f"{symbol} = {figure(share_pct / 100)} × V"
        sheet.add(worked(label, equation, share_pct / 100 * volume_m3, "m³", clause, V=volume_m3), f"{part}_m3")
    return {part: sheet.sizing[f"{part}_m3"] for part in shares_pct}


def check_common(design: PondDesign, inflow: Inflow, sheet: Sheet) -> None:
    size_bay("forebay", Text("Required forebay", "소요 침강지 용량"), design.forebay_m3, inflow, sheet)
    sheet.check_entered(
        design, forebay_depth="forebay_depth_m", length_to_width="length_to_width", freeboard="freeboard_m"
    )
    sheet.check("pool_depth", sheet.sizing.get("pool_depth_m", design.pool_depth_m), "pool_depth_m")
    if not design.storms:
        note_unused(design, sheet, "hydrology")
    if all(storm.return_period != "100_year" for storm in design.storms):
        note_unused(design, sheet, "spillway_head_m")
    if design.soil_group in ("A", "B") and not design.lined:
        sheet.findings.append(warning("liner_needed", "design.lined", _NEEDS_LINER, group=design.soil_group))


def check_balance(design: PondDesign, surface_m2: float | None, inflow: Inflow, sheet: Sheet) -> None:
    if design.water_balance:
        depth_m = sheet.sizing.get("pool_depth_m", design.pool_depth_m)
        balance_water(design.water_balance, surface_m2, depth_m, inflow, sheet)


def size_above_pool(
    design: PondDesign, shape: tuple[Prismoid, Sequence[Stage]] | None, floods: Mapping[str, Flood], sheet: Sheet
) -> None:
    """`shape` is the basin and its rows up to the normal level; None where the design does not give it."""
    detention_m3 = sheet.sizing["detention_m3"]
    if shape:
        size_stages(
            *shape,
            detention_m3=detention_m3,
            floods=floods,
            spillway_head_m=design.spillway_head_m,
            freeboard_m=sheet.entered_or_default(design, "freeboard_m", "f"),
            sheet=sheet,
        )
    elif not detention_m3 and not floods:
        sheet.does_not_apply("outlet_diameter")
    if not shape and sheet.sizing["pool_m3"]:
        sheet.findings.append(note("no_shape", "design", _NO_SHAPE))


def volume_notes(design: PondDesign, sizing: Mapping[str, float]) -> list[Words]:
    forebay_m3 = sizing.get("required_forebay_m3") if design.forebay_m3 is None else design.forebay_m3
    parts = [named(label, sizing.get(f"{part}_m3") or None, "m³") for part, (label, _) in _PARTS.items()]
    return [*parts, named(Text("Forebay, within the pool", "침강지 용량(영구연못에 포함)"), forebay_m3, "m³")]
