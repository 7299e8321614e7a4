"""What a consultant says of a site, so that options can be built for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import ceil, floor, fsum
from typing import Annotated, Literal

from pydantic import Field

from consultation.calc.plan import Plan
from consultation.least_cost.calc.costs import placeholders
from consultation.least_cost.calc.problem import Cap, ChangeTarget, FreeArea, TimeLimit, no_target
from core.calc.findings import Finding, error
from core.calc.numbers import as_entered
from core.calc.reading import shown
from core.calc.schema import Amount, Ask, Name, Percent, Positive, Ratio, Schema
from core.calc.text import Text
from facilities.calc import coverage
from facilities.calc.advice import TEXTURES, Texture
from facilities.calc.base import SURFACES, Surface
from facilities.calc.registry import facility_type
from loads.calc.basins import OtherBasin
from loads.calc.categories import SPORTS_GROUND
from loads.calc.land import Category, Cover, LandRow, areas_by_cover
from loads.calc.pollutants import Pollutant
from loads.calc.rounding import Rounder
from loads.calc.rulebook import Rulebook

MAX_SURFACES = 200
OPEN_LAND = "open_land"
LAND_SURFACES = {**SURFACES, OPEN_LAND: Text("Turf, forest or other land", "녹지·기타")}
AIMS = {
    "budget": Text("Fit the remaining budget", "잔여 개발부하량 이내"),
    "no_increase": Text("No increase", "증가 없음"),
    "typed": Text("The figures below", "직접 입력한 값"),
}

SoilTexture = Annotated[Texture | None, Ask(Text("Soil texture", "토성"), choices=TEXTURES)]
SoilRate = Annotated[Positive | None, Ask(Text("Measured infiltration", "실측 침투율"), "mm/h")]
Groundwater = Annotated[Amount | None, Ask(Text("Depth to groundwater or rock", "지하수위·기반암 깊이"), "m")]


class SiteSurface(Schema):
    """A piece of land that can drain to one facility. Its soil and groundwater, where given, replace the site's."""

    name: Annotated[Name, Field(max_length=100), Ask(Text("Name", "명칭"))]
    surface: Annotated[Literal[Surface, "open_land"], Ask(Text("Surface", "집수면"), choices=LAND_SURFACES)]
    category: Annotated[Category, Ask(Text("Category", "적용 지목"))]
    area_m2: Annotated[Positive, Ask(Text("Area", "면적"), "m²")]
    assumed: Annotated[
        bool,
        Ask(
            Text("Assumed", "가정값"),
            help=Text("Proposals say so while it is ticked.", "표시해 두면 제안에 가정값임을 밝힙니다."),
        ),
    ] = False
    impervious_pct: Annotated[
        Percent | None,
        Ask(
            Text("Imperviousness", "불투수율"),
            "%",
            Text("Empty: 100, or Rv = 1 on open land.", "비우면 100이며, 녹지·기타는 Rv = 1로 봅니다."),
        ),
    ] = None
    free_area_m2: Annotated[Amount | None, Ask(Text("Free area here", "설치 가능 면적"), "m²")] = None
    soil_texture: SoilTexture = None
    infiltration_mm_h: SoilRate = None
    groundwater_depth_m: Groundwater = None
    basin: OtherBasin = None
    golf_or_ski: Annotated[bool, Ask(Text("Golf or ski", "골프장·스키장"))] = False

    @property
    def sealed_pct(self) -> float | None:
        return 100 if self.impervious_pct is None and self.surface != OPEN_LAND else self.impervious_pct

    def land(self, area_m2: float) -> LandRow:
        return LandRow(category=self.category, area_m2=area_m2, basin=self.basin, golf_or_ski=self.golf_or_ski)


class SiteBrief(Schema):
    aim: Annotated[Literal["budget", "no_increase", "typed"], Ask(Text("Target", "목표"), choices=AIMS)] = "budget"
    keep_existing: Annotated[bool, Ask(Text("Keep the draft's facilities", "기존 시설 유지"))] = True
    allow_chemical: Annotated[bool, Ask(Text("Offer chemical treatment", "응집·침전 시설 포함"))] = False
    free_area_m2: FreeArea = None
    soil_texture: SoilTexture = None
    infiltration_mm_h: SoilRate = None
    groundwater_depth_m: Groundwater = None
    rainwater_use_ratio: Annotated[
        Ratio | None,
        Ask(
            Text("Share of harvested rain used", "빗물이용률"),
            "0~1",
            Text("Empty: none is used.", "비우면 이용하지 않는 것으로 봅니다."),
        ),
    ] = None
    least_rain_mm: Annotated[float, Field(ge=3, le=100), Ask(Text("Least design rain", "최소 설계강우량"), "mm")] = 10
    most_rain_mm: Annotated[float, Field(ge=3, le=100), Ask(Text("Greatest design rain", "최대 설계강우량"), "mm")] = 60
    time_limit_s: TimeLimit = 60
    target: Annotated[
        ChangeTarget | None,
        Ask(
            Text("Greatest nonpoint change", "비점 증가량 상한"),
            help=Text("For the target ‘The figures below’.", "목표가 ‘직접 입력한 값’일 때 씁니다."),
        ),
    ] = None
    surfaces: Annotated[
        list[SiteSurface],
        Ask(
            Text("Surfaces", "집수면"),
            help=Text(
                "Each gets its own facility, or shares one. Empty: they are assumed from the land.",
                "집수면마다 시설을 두거나 여러 집수면이 한 시설을 함께 씁니다. 비우면 토지에서 가정합니다.",
            ),
        ),
    ] = []


def starting_plan(plan: Plan, brief: SiteBrief) -> Plan:
    if brief.keep_existing:
        return plan
    return plan.model_copy(update={"after": plan.after.model_copy(update={"facilities": []})})


def untreated_m2(plan: Plan, rulebook: Rulebook) -> dict[Cover, float]:
    """Land in neither a catchment nor an eco area, so that a proposal adds no overlap of credits."""
    claimed = coverage.claims(plan.after.facilities, plan.basin, rulebook)
    return {
        cover: max(area_m2 - fsum(m2 for claims in claimed for m2 in claims.get(cover, {}).values()), 0.0)
        for cover, area_m2 in areas_by_cover(plan.after.land, plan.basin, rulebook.land).items()
    }


def assumed_surfaces(plan: Plan, rulebook: Rulebook) -> list[SiteSurface]:
    shares = {category: kind["shares"] for kind in placeholders()["surfaces"] for category in kind["categories"]}
    surfaces = []
    for cover, left_m2 in untreated_m2(plan, rulebook).items():
        basin = None if cover.basin == plan.basin else cover.basin
        areas_m2 = {surface: floor(left_m2 * share + 1e-9) for surface, share in shares.get(cover.category, {}).items()}
        areas_m2[OPEN_LAND] = floor(left_m2 - sum(areas_m2.values()) + 1e-9)
        golf = cover.category == SPORTS_GROUND and cover.land_class == rulebook.land.golf_or_ski_class
        for surface, area_m2 in areas_m2.items():
            words = [basin and basin[:70], cover.category, "골프장·스키장" if golf else "", LAND_SURFACES[surface].ko]
            name = " ".join(filter(None, dict.fromkeys(words)))  # 도로 is both a category and a surface
            if area_m2:
                own = {"category": cover.category, "area_m2": area_m2, "basin": basin, "golf_or_ski": golf}
                surfaces.append(SiteSurface(name=name, surface=surface, assumed=True, **own))
    return surfaces


def budget_cap(basin: str, pollutant: Pollutant, room_kg_day: float, rounder: Rounder) -> Cap:
    """The greatest change whose allocation, once rounded and held against the threshold, fits the room."""
    step = 10.0 ** -rounder.places("allocation", pollutant)
    over_room = (floor(room_kg_day / step + 1e-6) + 0.5) * step
    allocated_from = float(rounder.threshold(pollutant))
    if rounder.threshold_rule != "before_rounding":
        allocated_from = (ceil(allocated_from / step - 1e-6) - 0.5) * step
    return Cap(basin, pollutant, round(max(over_room, allocated_from) - 1e-8, 10))


def _surface_findings(surfaces: Sequence[SiteSurface], plan: Plan, rulebook: Rulebook) -> Iterator[Finding]:
    too_much = Text(
        "The surfaces of {category} in {basin} come to {listed} m², but the plan has {left} m² of it that is in no "
        "catchment or eco area. Reduce them, or do not keep the draft's facilities.",
        "{basin} {category}의 집수면 합이 {listed} m²인데, 계획에서 집수구역이나 생태면적에 속하지 않은 면적은 "
        "{left} m²입니다. 면적을 줄이거나 ‘기존 시설 유지’를 해제하세요.",
    )
    twice = Text(
        "The name {name} is used twice. Give each its own.", "명칭({name})이 중복됩니다. 서로 다르게 입력하세요."
    )
    left_m2, listed_m2, names = untreated_m2(plan, rulebook), defaultdict[Cover, float](float), set()
    for position, surface in enumerate(surfaces):
        if surface.name in names:
            yield error("repeated_id", f"surfaces[{position}].name", twice, name=shown(surface.name))
        names.add(surface.name)
        (cover,) = areas_by_cover([surface.land(surface.area_m2)], plan.basin, rulebook.land)
        listed_m2[cover] += surface.area_m2
        if listed_m2[cover] > left_m2.get(cover, 0.0) + 1e-6:
            figures = {"listed": as_entered(listed_m2[cover]), "left": as_entered(left_m2.get(cover, 0.0))}
            path = f"surfaces[{position}].area_m2"
            yield error("catchment_exceeds_land", path, too_much, category=cover.category, basin=cover.basin, **figures)


def brief_findings(brief: SiteBrief, start: Plan, rulebook: Rulebook) -> Iterator[Finding]:
    typed = brief.target is not None and bool(brief.target.caps())
    if brief.aim == "typed" and not typed:
        yield no_target("target")
    if brief.aim != "typed" and typed:
        message = Text(
            "Figures are typed, but the target is another. Choose ‘{typed}’, or clear them.",
            "상한을 입력했지만 다른 목표가 선택되어 있습니다. ‘{typed}’을 고르거나 상한을 지우세요.",
        )
        yield error("conflicting_fields", "aim", message, typed=AIMS["typed"])
    if brief.most_rain_mm < brief.least_rain_mm:
        message = Text("It cannot be under the least design rain.", "최소 설계강우량보다 작을 수 없습니다.")
        yield error("too_small", "most_rain_mm", message)
    if len(brief.surfaces) > MAX_SURFACES:
        message = Text("There are {n:,} surfaces; the limit is {most}.", "집수면이 {n:,}개로 한도 {most}개를 넘습니다.")
        yield error("limit_exceeded", "surfaces", message, n=len(brief.surfaces), most=MAX_SURFACES)
    elif brief.surfaces:
        yield from _surface_findings(brief.surfaces, start, rulebook)
    elif not assumed_surfaces(start, rulebook) and not any(facility_type(f.type).bases for f in start.after.facilities):
        message = Text(
            "No land is left untreated, and no facility can be enlarged. Do not keep the draft's facilities.",
            "처리되지 않은 토지도, 확장할 수 있는 시설도 없습니다. ‘기존 시설 유지’를 해제하세요.",
        )
        yield error("no_surfaces", "surfaces", message)
