"""A plan's inputs as tables: parcels, land use and buildings."""

from collections import defaultdict
from math import fsum

from consultation.calc.plan import PARCELS, STAGES, Plan, StageName
from consultation.projects.layout.figures import BASIN, TOTAL
from consultation.projects.layout.loads.cells import NONE, area, areas_alike, entered, merged_down, number_column
from consultation.projects.layout.loads.style import M2, REMARK, SUBTOTAL
from consultation.projects.layout.results import CHANGE
from consultation.projects.layout.workings import CATEGORY
from core.calc.numbers import as_entered, fixed
from core.calc.text import Text, Words, join
from core.layout.blocks import Cell, Column, Row, Table
from core.layout.words import named, titled, with_unit
from loads.calc.categories import ORDER
from loads.calc.land import LandRow
from loads.calc.source_choices import source_choices
from loads.calc.source_loads import operation_size
from loads.calc.sources import SOURCE_KINDS, Household, Operation, Source, treatment_of
from loads.calc.treatments import TREATMENTS


def parcel_schedule(plan: Plan, name: StageName) -> Table:
    return land_rows_table(titled(STAGES[name], Text("land", "토지")), plan.stages[name].land)


def land_use_table(plan: Plan) -> Table:
    """By legal category, as registered."""
    areas: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    for name, stage in plan.stages.items():
        for row in stage.land:
            areas[row.category, name].append(row.area_m2)
    wholes = {name: fsum(row.area_m2 for row in stage.land) for name, stage in plan.stages.items()}

    def cells(before_m2: float, after_m2: float) -> list[Words]:
        pairs = zip((before_m2, after_m2), wholes.values(), strict=True)
        shares = [cell for m2, whole in pairs for cell in (as_entered(m2), fixed(100 * m2 / whole if whole else 0, 1))]
        return [*shares, as_entered(round(after_m2 - before_m2, 6))]

    rows = [
        Row([category, *cells(fsum(areas[category, "before"]), fsum(areas[category, "after"]))])
        for category in sorted({category for category, _ in areas}, key=ORDER.__getitem__)
    ]
    columns = [
        Column(CATEGORY, share=1),
        *(Column(unit, numeric=True, group=name, share=1) for name in STAGES.values() for unit in ("m²", "%")),
        Column(with_unit(CHANGE, "m²"), numeric=True, share=1),
    ]
    title = Text("Area by category", "지목별 면적")
    return Table(title, columns, [*rows, Row([TOTAL, *cells(*wholes.values())], "total")])


def source_size(source: Source) -> Text:
    if isinstance(source, Operation):
        return operation_size(source)
    people = Text("{n} people", "{n}인")
    if isinstance(source, Household):
        if source.people is not None:
            return people.format(n=as_entered(source.people))
        sized = Text("{n} dwellings of {each} people", "{n}세대 × {each}인")
        return sized.format(n=entered(source.dwellings), each=entered(source.people_per_dwelling))
    if source.flow_m3d is not None:
        return Text("{q} m³/day", "{q} m³/일").format(q=as_entered(source.flow_m3d))
    if source.floor_area_m2 is not None:
        return Text("{a} m²", "{a} m²").format(a=as_entered(source.floor_area_m2))
    return people.format(n=entered(source.people))


def buildings_name(plan: Plan) -> Text:
    if any(isinstance(source, Operation) for stage in plan.stages.values() for source in stage.sources):
        return Text("Buildings and other sources", "건축물 및 그 밖의 오염원")
    return Text("Buildings", "건축물")


def buildings_table(plan: Plan) -> Table:
    columns = [
        Column(Text("Stage", "구분")),
        Column(Text("Name", "명칭"), share=2),
        Column(Text("Use", "용도"), share=2),
        Column(Text("Size", "규모"), numeric=True),
        Column(Text("Treatment", "처리 방법"), share=2),
        Column(Text("Choices that set its coefficients", "원단위·기준 적용 조건"), share=4),
    ]
    rows = [
        Row(
            [
                STAGES[name],
                named(source.id, source.name),
                getattr(source, "use", None) or SOURCE_KINDS[source.kind],
                source_size(source),
                TREATMENTS[way.kind] if (way := treatment_of(source, stage.shared)) else "",
                join("\n", source_choices(source, stage.shared)),
            ]
        )
        for name, stage in plan.stages.items()
        for source in stage.sources
    ]
    return Table(Text("{what}", "{what} 현황 및 계획").format(what=buildings_name(plan)), columns, rows)


_INCLUDED = Text("Area included", "편입면적")


def _category(row: LandRow) -> Words:
    if row.assessed_as and row.assessed_as != row.category:
        return Text("{own} (as {other})", "{own}({other} 적용)").format(own=row.category, other=row.assessed_as)
    return row.category


def parcels_table(plan: Plan) -> Table:
    return land_rows_table(PARCELS, plan.parcels or plan.before.land, plan.basin)


def land_rows_table(title: Words, rows: list[LandRow], own_basin: str | None = None) -> Table:
    splits = list(dict.fromkeys(name for row in rows for name in row.split_m2 or ()))
    registered = any(row.registered_area_m2 is not None for row in rows)
    figures = [
        [
            *[row.registered_area_m2] * registered,
            *((row.split_m2 or {}).get(name) or None for name in splits),
            row.area_m2,
        ]
        for row in rows
    ]
    places = areas_alike(value for line in figures for value in line)
    located, lots, basins, remarks = (
        any(getattr(row, key) for row in rows) for key in ("location", "lot", "basin", "label")
    )
    body = [
        Row(
            [
                *place * located,
                *[row.lot or NONE] * lots,
                _category(row),
                *[row.basin or own_basin or NONE] * basins,
                *(area(value, places) for value in line),
                *[row.label or NONE] * remarks,
            ]
        )
        for place, row, line in zip(merged_down([row.location or NONE for row in rows]), rows, figures, strict=True)
    ]
    naming = [
        *[Column(Text("Location", "소재지"), share=2)] * located,
        *[Column(Text("Lot", "지번"), share=1)] * lots,
        Column(CATEGORY, share=1),
        *[Column(BASIN, share=1)] * basins,
    ]
    sums = [area(fsum(value or 0 for value in column), places) for column in zip(*figures, strict=True)]
    columns = [
        *naming,
        *[number_column(Text("Registered area", "지적면적"))] * registered,
        *(number_column(name, group=_INCLUDED) for name in splits),
        number_column(SUBTOTAL, group=_INCLUDED) if splits else number_column(_INCLUDED),
        *[Column(REMARK, share=1)] * remarks,
    ]
    whole = Row([Cell(TOTAL, len(naming)), *sums, *[NONE] * remarks], "total")
    return Table(title, columns, [*body, whole], unit=M2, anchor="parcels")
