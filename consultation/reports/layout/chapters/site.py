"""The tables that describe the site: its parcels, its land use and its buildings."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from math import fsum
from typing import NamedTuple

from consultation.calc.plan import Plan
from consultation.projects.layout.figures import TOTAL
from consultation.projects.layout.loads.cells import (
    NONE,
    area,
    areas_alike,
    entered,
    merged_down,
    number_column,
    percentages,
)
from consultation.projects.layout.loads.rooms import BUILDING, FLOOR, FLOOR_AREA, USE
from consultation.projects.layout.loads.style import AREA, KIND, M2, REMARK
from consultation.reports.calc.dossier import Dossier
from core.calc.text import Text, Words, join
from core.layout.blocks import Cell, Column, Row, Table
from core.layout.words import with_unit
from loads.calc.land import LandRow

LAND_USE, BUILDING_PLAN = Text("Land-use plan", "토지이용계획"), Text("Buildings", "건축계획")
SHARE = Text("Share (%)", "비율(%)")


class Use(NamedTuple):
    name: str
    area: str
    percent: str
    categories: str
    remark: str


def land_uses(plan: Plan) -> tuple[list[Use], str]:
    """Return the land after the project, by use, and its whole area. A row with no use goes by its category."""
    groups: defaultdict[str, list[LandRow]] = defaultdict(list)
    for row in plan.after.land:
        groups[row.use or row.category].append(row)
    areas = [fsum(row.area_m2 for row in rows) for rows in groups.values()]
    places = areas_alike(areas)
    uses = [
        Use(
            name,
            area(area_m2, places),
            percent,
            ", ".join(dict.fromkeys(row.assessed_as or row.category for row in rows)),
            ", ".join(list(dict.fromkeys(row.label for row in rows if row.label))[:5]),
        )
        for (name, rows), area_m2, percent in zip(groups.items(), areas, percentages(areas), strict=True)
    ]
    return uses, area(fsum(areas), places)


def land_use_table(plan: Plan) -> Table:
    uses, whole = land_uses(plan)
    categories, remarks = any(use.name != use.categories for use in uses), any(use.remark for use in uses)
    rows = [
        Row([use.name, use.area, use.percent, *[use.categories] * categories, *[use.remark or NONE] * remarks])
        for use in uses
    ]
    columns = [
        Column(KIND, share=1),
        number_column(with_unit(AREA, M2)),
        number_column(SHARE),
        *[Column(Text("Assessed as", "적용 지목"), share=1)] * categories,
        *[Column(REMARK, share=1)] * remarks,
    ]
    return Table(
        LAND_USE,
        columns,
        [*rows, Row([TOTAL, whole, "100.00", *[NONE] * (categories + remarks)], "total")],
        anchor="land-use",
    )


class Floor(NamedTuple):
    building: Words
    floor: str
    use: str
    area_m2: float
    remark: str = ""


def floors_of(dossier: Dossier) -> list[Floor]:
    """Return the building plan. Where the author gave none, it is made of the rooms, if each has its floor area."""
    floors = [
        Floor(b.building, b.floor or "", b.use or "", b.floor_area_m2, b.remark or "")
        for b in dossier.overview.buildings
    ]
    rooms = [source for source in dossier.plan.after.sources if source.kind == "business"]
    if not floors and all(room.floor_area_m2 is not None for room in rooms):
        floors = [Floor(r.building or "", r.floor or "", r.use or r.name or "", r.floor_area_m2 or 0) for r in rooms]
    buildings: defaultdict[Words, list[Floor]] = defaultdict(list)
    for floor in floors:
        buildings[floor.building].append(floor)
    merged = []
    for _, run in groupby(buildings.values(), lambda own: [floor[1:] for floor in own]):
        first, *alike = run
        several = Text("{first} to {last} ({n} buildings)", "{first}~{last}({n}개 동)")
        name = several.format(first=first[0].building, last=alike[-1][0].building, n=len(alike) + 1) if alike else ""
        for floor in first:
            each = Text("{a} m² each", "동당 {a}㎡").format(a=entered(floor.area_m2)).ko if alike else ""
            remark = ", ".join(filter(None, [each, floor.remark]))
            merged.append(
                floor._replace(building=name or floor.building, area_m2=floor.area_m2 * (1 + len(alike)), remark=remark)
            )
    return merged


def buildings_table(floors: Sequence[Floor]) -> Table:
    places = areas_alike(floor.area_m2 for floor in floors)
    named, storeys, remarks = (any(getattr(floor, key) for floor in floors) for key in ("building", "floor", "remark"))
    rows = [
        Row(
            [
                *name * named,
                *[f.floor or NONE] * storeys,
                f.use or NONE,
                area(f.area_m2, places),
                *[f.remark or NONE] * remarks,
            ]
        )
        for name, f in zip(merged_down([floor.building or NONE for floor in floors]), floors, strict=True)
    ]
    naming = [*[Column(BUILDING, share=1)] * named, *[Column(FLOOR, share=1)] * storeys, Column(USE, share=1)]
    whole = Row([Cell(TOTAL, len(naming)), area(fsum(f.area_m2 for f in floors), places), *[NONE] * remarks], "total")
    columns = [*naming, number_column(with_unit(FLOOR_AREA, M2)), *[Column(REMARK, share=1)] * remarks]
    return Table(Text("Floor areas", "건축물 용도별 연면적"), columns, [*rows, whole], anchor="buildings")


def building_facts(dossier: Dossier) -> list[tuple[Text, Words]]:
    overview = dossier.overview

    def ratio(planned: float | None, legal: float | None) -> Words:
        limit = Text(" (at most {pct}%)", "(법정 {pct}%)").format(pct=entered(legal)) if legal is not None else ""
        return "" if planned is None else join("", [f"{entered(planned)}%", limit])

    facts = [
        (Text("Building plot", "대지면적"), square_metres(overview.plot_area_m2)),
        (Text("Footprint", "건축면적"), square_metres(overview.footprint_m2)),
        (Text("Coverage", "건폐율"), ratio(overview.coverage_pct, overview.legal_coverage_pct)),
        (Text("Floor area ratio", "용적률"), ratio(overview.floor_ratio_pct, overview.legal_floor_ratio_pct)),
    ]
    return [(name, value) for name, value in facts if value]


def square_metres(area_m2: float | None) -> Words:
    return "" if area_m2 is None else Text("{a} m²", "{a}㎡").format(a=entered(round(area_m2, 4)))


def period(dossier: Dossier) -> Words:
    start, end = dossier.overview.start_year, dossier.overview.completion_year
    if start and end:
        return Text("{start} to {end}", "{start}년 ~ {end}년").format(start=start, end=end)
    if end:
        return Text("To be completed in {end}", "{end}년 준공 예정").format(end=end)
    return Text("To start in {start}", "{start}년 착공 예정").format(start=start) if start else ""
