"""Tree box filters (수목여과박스), sized by their share of the catchment."""

from collections.abc import Mapping
from typing import Annotated

from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Amount, Ask, Count, Positive
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import Design, FacilityType, Inflow, whole_units
from facilities.calc.section import Layer, bed, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.types import _planted as planted
from facilities.calc.upkeep import PLANTED, task

_CLAUSE = GUIDELINE_2010.at("§3.4.다")


class TreeBoxFilterDesign(Design):
    box_side_m: Annotated[
        Positive | None, Ask(Text("Side of a box", "박스 한 변의 길이"), "m", default="box_side_m")
    ] = None
    mulch_depth_m: Annotated[Amount | None, Ask(Text("Mulch depth", "멀칭층 두께"), "m")] = None
    count: Annotated[
        Count | None,
        Ask(
            Text("Boxes built", "설치 개수"),
            help=Text("Empty: the required number is assumed.", "비우면 소요 개수만큼 설치하는 것으로 봅니다."),
        ),
    ] = None


class TreeBoxFilter(FacilityType[TreeBoxFilterDesign]):
    design = TreeBoxFilterDesign
    built_size = "count"
    purpose = Text(
        "A street tree in a concrete box of filter soil, set just ahead of a gully. "
        "It takes little room and lets nothing into the ground, but does not suit runoff heavy with silt.",
        "여과용 흙을 채운 콘크리트 박스에 가로수를 심어 빗물받이 바로 앞에 두는 시설입니다. "
        "자리를 적게 차지하고 땅속으로 침투시키지 않으며, 토사가 많은 곳에는 맞지 않습니다.",
    )
    upkeep = (
        *PLANTED,
        task("rake_surface", "Pick out litter and loosen the surface.", "쓰레기를 줍고 굳은 표면을 긁어 줍니다."),
        task(
            "tree",
            "Tend the tree to last 5 to 10 years or more. A new tree gets new soil.",
            "나무가 5~10년 이상 살도록 돌보고, 나무를 바꿀 때는 흙도 함께 바꿉니다.",
        ),
    )
    sample = {"box_side_m": 1.82, "mulch_depth_m": 0.05}

    def size(self, design: TreeBoxFilterDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        side_m = sheet.sizing["box_side_m"] = sheet.entered_or_default(design, "box_side_m", "s")
        share_pct = sheet.add(sheet.rules.constants["area_share_pct"].step("f"))
        rated_mm = sheet.add(sheet.rules.constants["rain_mm"].step("P0"))
        rating = {"f": share_pct, "P0": rated_mm, "A": inflow.area_m2}
        # The guideline gives the one rain; to scale others from it is our own step.
        required_m2 = sheet.add(
            worked(
                Text("Required box area", "소요 박스 면적"),
                "Af = f / 100 × A × P / P0",
                share_pct / 100 * inflow.area_m2 * inflow.rain / rated_mm,
                "m²",
                _CLAUSE if inflow.rain == rated_mm else OWN_METHOD.at(),
                P=inflow.rain,
                **rating,
            ),
            "required_area_m2",
        )
        sheet.add(
            worked(
                Text("Required boxes", "소요 개수"),
                "N = ceil(Af / s^2)",
                whole_units(required_m2 / side_m**2),
                "",
                _CLAUSE,
                Af=required_m2,
                s=side_m,
            ),
            "box_count",
        )
        sheet.check_entered(design, mulch_depth="mulch_depth_m")
        if design.count is None or not inflow.area_m2:
            return None
        return sheet.add(
            worked(
                Text("Capacity as built", "설치 처리용량"),
                "V = 10^-3 × P0 × Nb × s^2 / (f / 100 × A) × ARv",
                1e-3 * rated_mm * design.count * side_m**2 / (share_pct / 100 * inflow.area_m2) * inflow.runoff_area_m2,
                "m³",
                OWN_METHOD.at(),
                Nb=design.count,
                s=side_m,
                ARv=inflow.runoff_area_m2,
                **rating,
            ),
            "capacity_m3",
        )

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return sizing["box_count"] * sizing["box_side_m"] ** 2

    def section(self, design: TreeBoxFilterDesign, sizing: Mapping[str, float]) -> Text:
        counts = [
            named(Text("Required boxes", "소요 개수"), sizing.get("box_count"), ""),
            named(Text("Boxes built", "설치 개수"), design.count, ""),
        ]
        return bed(
            Text("Tree box filter", "수목여과박스"),
            [
                Layer(Text("Mulch", "멀칭층"), design.mulch_depth_m, "mulch"),
                Layer(planted.SOIL, None, "soil"),
                Layer(infiltration.GRAVEL, None, "gravel"),
            ],
            width=named(Text("Side", "한 변"), sizing.get("box_side_m", design.box_side_m)),
            walls=True,
            cover="tree",
            underdrain=True,
            notes=[infiltration.size_note(None, sizing, *counts)],
        )


TYPE = TreeBoxFilter()
