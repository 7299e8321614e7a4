"""The summary (총괄): the three forms that offices expect on the first pages."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum

from consultation.calc.overview import PROTECTED_AREAS, Overview
from consultation.calc.result import Allocation
from consultation.projects.layout.figures import BASIN, TOTAL
from consultation.projects.layout.loads.cells import NONE, area, areas_alike, entered, head
from consultation.projects.layout.loads.discharge import plant_name
from consultation.projects.layout.loads.land import CREDITED_ECO_AREA, is_eco_area
from consultation.projects.layout.loads.names import Treated, treated
from consultation.projects.layout.loads.rooms import BUILDING, FLOOR_AREA, USE
from consultation.projects.layout.loads.style import AREA, KG_DAY, KIND, M2, REDUCED, Style
from consultation.projects.layout.loads.totals import ALLOCATION
from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout.chapters import site
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Heading, Row, Table
from core.layout.words import with_unit
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS, total
from loads.calc.treatments import Standard, Strength, plant_used

PROJECT = Text("The project", "사업의 개요")
NAME, LOCATION, DEVELOPER = Text("Project", "사업명"), Text("Location", "소재지"), Text("Developer", "사업시행자")
_MOST_LINES = 8
Cells = list[Words | Cell]


def _labelled(label: Words, lines: Sequence[Cells], across: int = 1) -> list[Cells]:
    """Return the lines with one label at their left."""
    return [[head(label, across, len(lines)), *lines[0]], *lines[1:]]


def _tick(ticked: bool | None, label: Words) -> Text:
    return join(" ", ["■" if ticked else "□", label])


def zone_ticks(overview: Overview, zone: str) -> list[Text]:
    stated = overview.zone_stated(zone)
    return [_tick(stated, Text("Applies", "해당")), _tick(stated is False, Text("Does not apply", "해당 없음"))]


def new_or_amended(dossier: Dossier) -> Text:
    return Text("Amended", "변경") if dossier.held_before else Text("New", "신규")


def _area_lines(dossier: Dossier) -> list[Cells]:
    uses, whole = site.land_uses(dossier.plan)
    by_use: list[Cells] = [[Cell(use.name, 2), use.area, use.percent] for use in uses]
    top: Cells = [head(KIND, 2), head(with_unit(AREA, M2)), head(site.SHARE)]
    lines = _labelled(Text("Site", "부지면적"), [top, *by_use, [head(TOTAL, 2), whole, "100.00"]])
    facts = site.building_facts(dossier)
    for at in range(0, len(facts), 2):
        (name, value), *second = facts[at : at + 2]
        lines.append(
            [head(name), *([Cell(value, 2), head(second[0][0]), second[0][1]] if second else [Cell(value, 4)])]
        )
    if floors := site.floors_of(dossier):
        places, buildings = areas_alike(f.area_m2 for f in floors), defaultdict[Words, list[site.Floor]](list)
        for floor in floors:
            buildings[floor.building].append(floor)
        listed: list[Cells] = []
        for name_of, own in list(buildings.items())[:_MOST_LINES] if len(buildings) <= _MOST_LINES else ():
            first, *others = dict.fromkeys(floor.use or NONE for floor in own)
            used = Text("{use} and {n} more", "{use} 외 {n}종").format(use=first, n=len(others)) if others else first
            listed.append([name_of or NONE, Cell(used, 2), area(fsum(f.area_m2 for f in own), places)])
        titles: list[Cells] = [[head(BUILDING), head(USE, 2), head(with_unit(FLOOR_AREA, M2))]] if listed else []
        summed: Cells = [head(with_unit(TOTAL, M2), 3), area(fsum(f.area_m2 for f in floors), places)]
        lines += _labelled(Text("Floor area", "건축연면적"), [*titles, *listed, summed])
    overview = dossier.overview
    if overview.road_length_m is not None or overview.road_width_m is not None:
        length, width = (
            NONE if m is None else f"{entered(m)}m" for m in (overview.road_length_m, overview.road_width_m)
        )
        lines.append(
            [head(Text("Road", "도로")), head(Text("Length", "노선길이")), length, head(Text("Width", "폭")), width]
        )
    if overview.eco_area_ratio_pct is not None:
        lines.append([head(Text("Eco-area ratio", "생태면적률")), Cell(f"{entered(overview.eco_area_ratio_pct)}%", 4)])
    return _labelled(AREA, lines)


def project_form(dossier: Dossier) -> Table:
    overview = dossier.overview
    facts = {
        NAME: dossier.plan.name,
        LOCATION: overview.location,
        Text("Period (year of completion)", "사업기간(준공예정년도)"): site.period(dossier),
        DEVELOPER: overview.developer,
        Text("Zoning", "용도지역"): overview.zoning,
        Text("Kind of project", "사업의 종류"): overview.project_kind,
    }
    zones: list[Cells] = [
        [head(fields_of(Overview)[zone].ask.label), *(Cell(tick, 2) for tick in zone_ticks(overview, zone))]
        for zone in PROTECTED_AREAS
    ]
    author = " ".join(dict.fromkeys(filter(None, [dossier.firm, overview.author]))) or NONE
    phone: Cells = [head(Text("Telephone", "연락처")), overview.author_phone or NONE]
    lines: list[Cells] = [[head(name, 2), Cell(value or NONE, 4)] for name, value in facts.items()]
    lines += [
        *_area_lines(dossier),
        *_labelled(Text("Zones", "환경\n현황"), zones),
        [head(Text("Author", "총량검토서 작성자"), 2), Cell(author, 2), *phone],
    ]
    return Table(
        "",
        [Column("", share=share) for share in (1.2, 2.4, 2.9, 2.1, 2.4, 2.9)],
        [*map(Row, lines)],
        form=True,
        anchor="project",
    )


def allocation_form(dossier: Dossier) -> Table:
    now, earlier = dossier.assessment.allocation, dossier.held_before

    def figures(allocation: Allocation, basin: str) -> list[Words]:
        own = allocation.get(basin)
        return [f"{own[origin][p]:,f}" if own else NONE for p in ALLOCATED for origin in ORIGINS]

    kind = new_or_amended(dossier)
    year = str(dossier.overview.completion_year or NONE)
    rows = [
        Row([kind, basin, year, *figures(earlier, basin), *figures(now, basin)]) for basin in sorted({*now, *earlier})
    ]
    columns = [Column(title, share=1) for title in (KIND, BASIN, Text("Completion", "준공년도"))] + [
        Column(origin, numeric=True, group=POLLUTANTS[p], over=when, share=1)
        for when in (Text("Earlier", "당초"), Text("Now", "금회"))
        for p in ALLOCATED
        for origin in ORIGINS.values()
    ]
    return Table("", columns, rows, unit=KG_DAY, anchor="allocation")


def strength(given: Strength | Standard | None, style: Style) -> Words:
    stated = [(POLLUTANTS[p], getattr(given, p, None)) for p in style.pollutants]
    parts = [Text("{name} {c} mg/L", "{name} {c}㎎/L").format(name=n, c=entered(c)) for n, c in stated if c is not None]
    return join(", ", parts) if parts else NONE


def daily(flow_m3d: float | None) -> Words:
    return NONE if flow_m3d is None else Text("{q} m³/day", "{q}㎥/일").format(q=entered(flow_m3d))


def _public_lines(group: Treated | None, style: Style) -> list[Cells]:
    plant = plant_used(group.treatment) if group else None
    name = plant_name(group) if group and plant and plant.name else NONE
    return [
        [
            head(Text("Plant", "처리시설명")),
            name,
            head(Text("Capacity", "시설용량")),
            daily(plant.capacity_m3d if plant else None),
        ],
        [head(Text("Effluent", "방류수질")), Cell(strength(plant.effluent_mg_l if plant else None, style), 3)],
    ]


def _own_lines(group: Treated | None, style: Style, *, named: bool) -> list[Cells]:
    way = group.treatment if group else None
    legal, promised = (way.standard_mg_l, way.effluent_mg_l) if way else (None, None)
    count = Text("{n}", "{n}개소").format(n=way.count or 1) if way and (way.count or way.capacity_m3d) else NONE
    process: Words = (way and way.process) or NONE
    if group and way and (named or way.kind == "septic_tank"):
        process = with_unit(group.name, way.process) if way.process else group.name
    return [
        [head(Text("Process", "처리공법")), Cell(process, 3)],
        [
            head(Text("Capacity", "시설용량")),
            daily(way.capacity_m3d if way else None),
            head(Text("Number", "시설개소수")),
            count,
        ],
        [
            head(Text("Standard", "방류기준")),
            strength(legal or promised, style),
            head(Text("Stricter promise", "강화기준")),
            strength(legal and promised, style),
        ],
        [head(Text("Ground", "관련근거")), Cell((way and way.standard_basis) or NONE, 3)],
    ]


def _treatment_lines(label: Text, groups: Sequence[Treated], style: Style) -> list[Cells]:
    public = [group for group in groups if group.treatment.kind in ("public_sewer", "hauled")]
    own = [group for group in groups if group.treatment.kind not in ("public_sewer", "hauled")]
    plants = {plant_used(group.treatment): group for group in public}
    ways = {
        _tick(bool(public), Text("Public", "공공")): [_public_lines(g, style) for g in list(plants.values()) or [None]],  # type: ignore[list-item]
        _tick(bool(own), Text("Own", "개별")): [_own_lines(g, style, named=len(own) > 1) for g in own or [None]],  # type: ignore[list-item]
    }
    parts = [_labelled(tick, lines) for tick, each in ways.items() for lines in each]
    if len(parts) > 4:  # one merged label could not go over a page break
        return [line for part in parts for line in _labelled(label, part)]
    return _labelled(label, [line for part in parts for line in part])


def _nonpoint_lines(dossier: Dossier, style: Style) -> list[Cells]:
    after, kinds = dossier.assessment.after, defaultdict[Text, list[str]](list)
    facilities = {facility.id: facility for facility in dossier.assessment.facilities if facility.stage == "after"}
    for facility in facilities.values():
        kinds[CREDITED_ECO_AREA if is_eco_area(facility) else facility.type_name].append(facility.id)
    lines: list[Cells] = [
        [head(Text("Kind", "종류"), 2), head(with_unit(AREA, M2)), head(with_unit(REDUCED, KG_DAY), 2)]
    ]
    for kind, keys in kinds.items():
        credit = style.loads(total(map(after.credit_of, keys)))
        said = join(", ", [join(" ", [POLLUTANTS[p], kg]) for p, kg in zip(style.pollutants, credit, strict=True)])
        name = Text("{kind} × {n}", "{kind} {n}개소").format(kind=kind, n=len(keys)) if len(keys) > 1 else kind
        lines.append(
            [Cell(name, 2), entered(round(fsum(facilities[key].catchment_m2 for key in keys), 4)), Cell(said, 2)]
        )
    return _labelled(
        Text("Nonpoint", "비점오염\n저감계획"), lines if kinds else [*lines, [Cell(NONE, 2), NONE, Cell(NONE, 2)]]
    )


def measures_form(dossier: Dossier, style: Style) -> Table:
    stage, result = dossier.plan.after, dossier.assessment.after
    lines = [
        *_treatment_lines(Text("Sewage", "오수처리\n계획"), treated(stage, result, sewage=True), style),
        *_treatment_lines(Text("Wastewater", "폐수처리\n계획"), treated(stage, result, sewage=False), style),
        *_nonpoint_lines(dossier, style),
    ]
    return Table(
        "",
        [Column("", share=share) for share in (1.5, 1.3, 1.7, 4, 1.7, 4)],
        [*map(Row, lines)],
        form=True,
        anchor="measures",
    )


def summary_blocks(dossier: Dossier, style: Style) -> list[Block]:
    return [
        Heading(PROJECT, 2, number="1."),
        project_form(dossier),
        Heading(ALLOCATION, 2, number="2."),
        allocation_form(dossier),
        Heading(Text("Reduction plan", "저감계획"), 2, number="3."),
        measures_form(dossier, style),
    ]
