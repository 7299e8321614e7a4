"""Chapter 1, the project. What the author has not stated is left out."""

from collections.abc import Iterator, Sequence

from consultation.calc.overview import LEGAL_BASES
from consultation.calc.plan import PARCELS
from consultation.projects.layout.figures import BASIN
from consultation.projects.layout.loads.cells import entered
from consultation.projects.layout.loads.style import KIND
from consultation.projects.layout.schedules import parcels_table
from consultation.reports.calc.dossier import Dossier
from consultation.reports.calc.inserts import MAP_PLACES, MapPlace
from consultation.reports.layout.chapters import site
from consultation.reports.layout.chapters.summary import DEVELOPER, NAME
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Frame, Heading, Paragraph, Row, Table

_CLAUSE, _SUBJECT = Text("Clause", "실시근거"), Text("Class of project", "대상사업")


def map_blocks(dossier: Dossier, place: MapPlace) -> list[Block]:
    return [*dossier.placed_maps.get(place, ())] or [Frame(MAP_PLACES[place])] * dossier.empty_frames


def _facts(title: Words, facts: Sequence[tuple[Words, Words | None]]) -> Table:
    rows = [Row([name, Cell(value, align="left")]) for name, value in facts if value]
    return Table(title, [Column(KIND, share=1), Column(Text("Content", "내용"), share=4)], rows)


def _grounds(dossier: Dossier) -> Iterator[Table]:
    overview = dossier.overview
    size = (Text("Size", "사업규모"), site.square_metres(dossier.assessment.after.area_m2))
    authority = (Text("Permitting authority", "허가권자"), overview.permitting_authority)
    own = [(_CLAUSE, overview.legal_clause), (_SUBJECT, overview.subject), size, authority]
    if apart := bool(overview.legal_clause or overview.subject):
        yield _facts(Text("Ground for the assessment or permit", "평가·인허가 실시근거"), own)
    ours: list[tuple[Words, Words | None]] = [
        (_CLAUSE, Text("TMDL directive, art. 27", "「오염총량관리 기본방침」 제27조")),
        (_SUBJECT, LEGAL_BASES[overview.legal_basis] if overview.legal_basis else None),
        (BASIN, ", ".join(dossier.assessment.basins)),
    ]
    yield _facts(
        Text("Ground for this review", "수질오염총량검토 실시근거"), ours if apart else [*ours, size, authority]
    )


def _contents(dossier: Dossier) -> Iterator[Block]:
    overview, cost = dossier.overview, dossier.overview.cost_million_krw
    facts: list[tuple[Words, Words | None]] = [
        (NAME, dossier.plan.name),
        (Text("Location", "위치"), overview.location),
        (Text("Area", "면적"), site.square_metres(dossier.assessment.after.area_m2)),
        (Text("Period", "사업기간"), site.period(dossier)),
        (DEVELOPER, overview.developer),
        (
            Text("Cost", "사업비"),
            None if cost is None else Text("{n} million won", "{n}백만 원").format(n=entered(cost)),
        ),
    ]
    yield Heading(Text("Scope", "사업의 범위"), 3)
    yield Paragraph(join("\n", [join("", ["○ ", name, " : ", value]) for name, value in facts if value]))
    yield from (Heading(PARCELS, 3), parcels_table(dossier.plan))
    yield from (Heading(site.LAND_USE, 3), site.land_use_table(dossier.plan))
    floors, building = site.floors_of(dossier), site.building_facts(dossier)
    if floors or building:
        yield Heading(site.BUILDING_PLAN, 3)
    if building:
        yield Paragraph(join("\n", [join("", ["○ ", name, " : ", value]) for name, value in building]))
    if floors:
        yield site.buildings_table(floors)


def project_blocks(dossier: Dossier) -> list[Block]:
    overview, blocks = dossier.overview, list[Block]()
    if overview.purpose:
        blocks += [Heading(Text("Background and purpose", "사업의 배경 및 목적"), 2), Paragraph(overview.purpose)]
    blocks += [Heading(Text("Legal ground", "실시근거"), 2), *_grounds(dossier)]
    if overview.history:
        lines = "\n".join(f"○ {step.date} : {step.event}" for step in overview.history)
        blocks += [Heading(Text("Course of the project", "사업의 추진경위 및 계획"), 2), Paragraph(lines)]
    return [*blocks, Heading(Text("Contents of the project", "사업의 내용"), 2), *_contents(dossier)]


def site_maps(dossier: Dossier) -> list[Block]:
    maps = [block for place in MAP_PLACES if place != "drainage" for block in map_blocks(dossier, place)]
    maps += dossier.maps
    return [Heading(Text("Maps", "사업지구 현황도"), 2), *maps] if maps else []
