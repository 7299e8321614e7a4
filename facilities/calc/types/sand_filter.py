"""Sand filters (모래여과시설): a settling chamber, then a bed that the stored water seeps through."""

from collections.abc import Mapping
from typing import Annotated, Literal

from core.calc.references import GUIDELINE_2010
from core.calc.schema import Amount, Ask, Positive, Ratio
from core.calc.text import Text, join
from core.calc.worksheet import given, worked
from facilities.calc.base import Design, FacilityType, Inflow
from facilities.calc.section import Layer, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.types import _settling as settling
from facilities.calc.upkeep import task

_CLAUSE = GUIDELINE_2010.at("§3.4.바")
_KINDS = {
    "surface": Text("Surface sand filter", "표면 모래여과시설"),
    "underground": Text("Underground sand filter", "지하매설 모래여과시설"),
}
_MEDIA = {
    "sand": Text("Sand", "모래"),
    "peat_sand": Text("Peat and sand", "이탄·모래"),
    "compost": Text("Compost", "퇴비"),
}


class SandFilterDesign(Design):
    kind: Annotated[Literal["surface", "underground"], Ask(Text("Kind", "설치 형식"), choices=_KINDS)] = "surface"
    media: Annotated[Literal["sand", "peat_sand", "compost"], Ask(Text("Media", "여과재"), choices=_MEDIA)] = "sand"
    permeability_m_day: Annotated[
        Positive | None,
        Ask(
            Text("Permeability of the media", "여과재 투수계수"),
            "m/day",
            Text(
                "From a laboratory test. Empty: the guideline's figure.",
                "실내 시험값입니다. 비우면 지침의 값을 적용합니다.",
            ),
        ),
    ] = None
    bed_depth_m: Annotated[Positive, Ask(Text("Bed depth", "여과층 두께"), "m")]
    bed_porosity: Annotated[Ratio | None, Ask(Text("Bed porosity", "여과층 공극률"), "0~1", default="bed_porosity")] = (
        None
    )
    ponding_depth_m: Annotated[
        Amount,
        Ask(
            Text("Greatest water depth over the bed", "여과층 상부 최대수심"),
            "m",
            Text("Twice the guideline's mean depth hf.", "지침의 평균깊이 hf의 2배입니다."),
        ),
    ]
    filter_time_days: settling.FilterTime = None
    site_slope_pct: Annotated[Amount | None, Ask(Text("Slope of the site", "부지 경사"), "%")] = None
    head_m: Annotated[Amount | None, Ask(Text("Fall from inlet to outlet", "유입·유출 수두차"), "m")] = None
    settling_length_to_width: Annotated[
        Positive | None, Ask(Text("Length to width of the settling chamber", "침전조 길이 대 폭 비"))
    ] = None
    settling_area_m2: settling.SettlingArea = None
    settling_volume_m3: settling.SettlingVolume = None
    area_m2: infiltration.BuiltArea = None


def _permeability(design: SandFilterDesign, sheet: Sheet) -> float:
    if design.permeability_m_day is not None:
        return design.permeability_m_day
    table = sheet.rules.tables["permeability"]
    label = join(": ", [table.label, _MEDIA[design.media]])
    return sheet.add(given(label, "k", table.rows[design.media]["k"], table.unit, table.source))


class SandFilter(FacilityType[SandFilterDesign]):
    design = SandFilterDesign
    purpose = Text(
        "A settling chamber and a sand bed, set off the main drain, at the surface or buried. It fits dense sites and "
        "any soil, does little for floods, and can clog or freeze. Line it where the runoff is heavily polluted.",
        "본 배수관에서 갈라 낸 빗물을 침전조와 모래층에 통과시키는 시설로, 지상이나 지하에 둡니다. 토양을 가리지 않고 "
        "고밀도 부지에 맞지만 홍수 조절 기능은 거의 없고 막히거나 얼 수 있습니다. 오염이 심하면 차수막을 깝니다.",
    )
    upkeep = (
        *settling.UPKEEP,
        task(
            "half_yearly",
            "Inspect after every large storm in the first months, then at least every six months.",
            "준공 후 몇 달은 큰비마다, 그 뒤로는 적어도 6개월마다 점검합니다.",
        ),
        task(
            "drain_time",
            "Time the draining. If it is slower than designed, or the bed is stained, clean the outlet and the bed.",
            "배수시간을 재어 설계보다 길거나 여과면이 변색되었으면 유출구와 여과면을 청소합니다.",
        ),
        task(
            "rake_bed",
            "Rake off silt once it lies 25 mm deep, by hand, and renew the top few millimetres each year.",
            "여과면의 퇴적물이 25 mm에 이르면 갈퀴로 걷어 내고, 표층 몇 mm는 해마다 바꿉니다.",
        ),
    )
    sample = {
        "bed_depth_m": 0.5,
        "ponding_depth_m": 0.8,
        "site_slope_pct": 2,
        "head_m": 1.8,
        "settling_length_to_width": 2,
        "settling_area_m2": 20,
        "settling_volume_m3": 32,
        "area_m2": 16,
    }

    def size(self, design: SandFilterDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        rate_m_day, days = _permeability(design, sheet), sheet.entered_or_default(design, "filter_time_days", "tf")
        bed_m, ponding_m = design.bed_depth_m, design.ponding_depth_m
        passed_m = sheet.add(
            worked(
                Text("Water filtered per unit of area (Darcy)", "단위면적당 여과량(Darcy 법칙)"),
                "D = k × (hmax / 2 + df) × tf / df",
                rate_m_day * (ponding_m / 2 + bed_m) * days / bed_m,
                "m",
                _CLAUSE,
                k=rate_m_day,
                hmax=ponding_m,
                df=bed_m,
                tf=days,
            )
        )
        capacity_m3 = infiltration.size_by_area(passed_m, design.area_m2, inflow, sheet, _CLAUSE)
        area_m2 = infiltration.area_in_use(design.area_m2, sheet.sizing)
        porosity = sheet.entered_or_default(design, "bed_porosity", "nf")
        stored_m3 = sheet.add(
            worked(
                Text("Storage in and over the bed", "여과층과 그 상부의 저류용량"),
                "Vf = Af × (df × nf + hmax)",
                area_m2 * (bed_m * porosity + ponding_m),
                "m³",
                _CLAUSE,
                Af=area_m2,
                df=bed_m,
                nf=porosity,
                hmax=ponding_m,
            ),
            "filter_storage_m3",
        )
        settling.size_chamber(design, stored_m3, capacity_m3, inflow, sheet, _CLAUSE, grows=True)
        sheet.check("filter_time", days, "filter_time_days")
        sheet.check_entered(
            design,
            bed_depth="bed_depth_m",
            site_slope="site_slope_pct",
            head="head_m",
            settling_length_to_width="settling_length_to_width",
        )
        return capacity_m3

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return (
            sizing["required_area_m2"] + sizing["required_settling_area_m2"] if "required_area_m2" in sizing else None
        )

    def section(self, design: SandFilterDesign, sizing: Mapping[str, float]) -> Text:
        area_m2 = infiltration.area_in_use(design.area_m2, sizing)
        layers = [
            Layer(Text("Water over the bed", "상부 수심"), design.ponding_depth_m, "water"),
            Layer(_MEDIA[design.media], design.bed_depth_m, "sand" if design.media == "sand" else "media"),
            Layer(Text("Gravel and underdrain", "자갈층·유공관"), None, "gravel"),
        ]
        details, buried = [named(Text("Area", "면적"), area_m2, "m²")], design.kind == "underground"
        return settling.draw_filter(_KINDS[design.kind], design, layers, details, sizing, buried=buried)


TYPE = SandFilter()
