"""What the page of an import shows before anything is stored."""

from collections.abc import Iterator, Mapping, Sequence
from math import fsum
from typing import Any

from consultation.calc.plan import STAGES, StageName
from consultation.imports.layout import Rows, areas_by, boundary_figure, land_rows, stage_figure
from consultation.imports.services.changes import Staged
from consultation.imports.services.layers import StagedMap, facility_names
from consultation.imports.services.schedules import StagedSheet
from consultation.projects.layout.figures import TOTAL
from consultation.projects.layout.workings import CATEGORY
from core.calc.numbers import as_entered, fixed
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join, unit_text
from core.layout.blocks import Block, Column, Facts, Row, Table, Tone
from core.layout.words import with_unit
from core.web.importing import AUTOMATIC, NOT_READ, Preview, Setting, Upload, setting, table_preview
from loads.calc.land import LandRow
from loads.calc.maps.outcome import LayerOptions
from loads.calc.maps.stored import LandMap, Site
from loads.calc.schedules.building_columns import BUILDING_COLUMNS
from loads.calc.schedules.parcel_columns import PARCEL_COLUMNS
from loads.calc.sources import SOURCE_KINDS, Business, Household
from loads.calc.treatments import TREATMENTS

_SHOWN_ROWS = 15
_SOURCE_FIELDS = (
    *("id", "name", "use", "floor_area_m2", "floor_common_area_m2", "floor_exclusive_area_m2"),
    *("people", "dwellings", "people_per_dwelling", "flow_m3d"),
)
_AREA = with_unit(Text("Area", "면적"), "m²")
_SHEET_ROW = Text("Sheet row", "시트 행")
_FIRST_ROWS = Text("The first {shown} of {count:,} rows.", "전체 {count:,}행 중 처음 {shown}행입니다.")
_REPLACE = Text("Import, replacing {count:,} rows", "기존 {count:,}행을 바꾸고 가져오기")
_REPLACE_ONE = Text("Import, replacing 1 row", "기존 1행을 바꾸고 가져오기")
_OTHER_STAGE = Text("{stage}: area in the plan (m²)", "{stage} 입력 면적(m²)")
NO_FACILITY = Text("(no facility)", "(지정 안 함)")


def _button(staged: Staged) -> Words:
    if not staged.replaced:
        return ""
    return _REPLACE_ONE if staged.replaced == 1 else _REPLACE.format(count=staged.replaced)


def _counts(staged: Staged) -> list[tuple[Words, Words]]:
    return [
        (Text("Rows to import", "가져올 행"), f"{staged.added:,}"),
        (Text("Rows that they replace", "대체되는 기존 행"), f"{staged.replaced:,}"),
    ]


def _area(area_m2: float) -> str:
    return as_entered(round(area_m2, 2))


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "○" if value else ""
    return as_entered(round(value, 4)) if isinstance(value, int | float) else str(value or "")


def _totals(staged: StagedSheet) -> Iterator[Table]:
    faulted = {finding.path for finding in staged.findings if finding.code == "total_mismatch"}
    rows = []
    for column, added, stated in staged.totals:
        label = with_unit(column.label, unit_text(next(iter(column.units))))
        if stated is None:
            rows.append(Row([label, _cell(added), Text("none", "없음"), ""]))
            continue
        places = {staged.table.address(total.row.number, column.key) for total in staged.table.totals if total.grand}
        tone: Tone = "bad" if places & faulted else ""
        rows.append(Row([label, _cell(added), _cell(stated), _cell(stated - added)], tone))
    titles = (Text("Sum of the rows", "행의 합"), Text("The sheet's total", "시트의 합계"), Text("Difference", "차이"))
    columns = [Column(Text("Column", "항목"), share=1), *(Column(title, numeric=True) for title in titles)]
    if rows:
        yield Table(Text("The sheet's total against its rows", "시트 합계 검산"), columns, rows, anchor="totals")


def category_table(rows: Rows) -> Table:
    areas = areas_by(rows)
    whole = fsum(areas.values())
    body = [Row([name, _area(m2), fixed(100 * m2 / (whole or 1), 1)]) for name, m2 in areas.items()]
    columns = [Column(CATEGORY, share=1), Column(_AREA, numeric=True), Column("%", numeric=True)]
    title = Text("Area by category", "지목별 면적")
    return Table(title, columns, [*body, Row([TOTAL, _area(whole), "100.0"], "total")], anchor="categories")


def _first_rows(columns: list[Column], cells: list[list[Words]], count: int) -> Table:
    note = _FIRST_ROWS.format(shown=len(cells), count=count) if count > len(cells) else ""
    return Table(Text("Rows", "행"), columns, [Row(row) for row in cells], note, anchor="rows")


def _field_columns(specs: Sequence[Any]) -> list[Column]:
    return [
        Column(
            with_unit(spec.ask.label, unit_text(spec.ask.unit)) if spec.ask.unit else spec.ask.label,
            numeric=spec.kind == "number",
            share=1,
        )
        for spec in specs
    ]


def _land_blocks(staged: Staged, stage: StageName, rows: Rows, numbers: Sequence[int] = ()) -> list[Block]:
    other: StageName = "after" if stage == "before" else "before"
    facts = _counts(staged)
    if other_m2 := fsum(areas_by(staged.snapshot.plan[other]["land"]).values()):
        facts.append((_OTHER_STAGE.format(stage=STAGES[other]), _area(other_m2)))
    specs = [spec for name, spec in fields_of(LandRow).items() if any(name in row for row in rows)]
    cells: list[list[Words]] = [
        [*map(str, numbers[at : at + 1]), *(_cell(row.get(spec.name)) for spec in specs)]
        for at, row in enumerate(rows[:_SHOWN_ROWS])
    ]
    columns = [*([Column(_SHEET_ROW, numeric=True)] if numbers else []), *_field_columns(specs)]
    return [Facts(facts), category_table(rows), _first_rows(columns, cells, len(rows))]


def _sheet_preview(staged: StagedSheet, columns: Sequence[Any], upload: Upload, content: list[Block]) -> Preview:
    shown = [*content[:1], *_totals(staged), *content[1:]] if staged.rows else []
    preview = table_preview(staged.table, columns, upload, shown, button=_button(staged))
    preview.carried = {"version": staged.version}
    preview.rare = [one for one in preview.mapping if not one.value and not one.needed]
    preview.mapping = [one for one in preview.mapping if one.value or one.needed]
    return preview


def parcel_preview(staged: StagedSheet, upload: Upload, stage: StageName) -> Preview:
    return _sheet_preview(staged, PARCEL_COLUMNS, upload, _land_blocks(staged, stage, staged.rows, staged.row_numbers))


def _treated(source: Mapping[str, Any]) -> Text:
    treatment = source.get("treatment", {})
    if isinstance(treatment, str):
        return Text(treatment, treatment)
    return join(" · ", [TREATMENTS.get(treatment.get("kind"), ""), treatment.get("plant", {}).get("name", "")])


def building_preview(staged: StagedSheet, upload: Upload) -> Preview:
    fields, rows = fields_of(Business) | fields_of(Household), staged.rows
    specs = [fields[name] for name in _SOURCE_FIELDS if any(name in row for row in rows)]
    cells: list[list[Words]] = [
        [str(number), SOURCE_KINDS[row["kind"]], *(_cell(row.get(spec.name)) for spec in specs), _treated(row)]
        for number, row in zip(staged.row_numbers, rows[:_SHOWN_ROWS], strict=False)
    ]
    columns = [
        Column(_SHEET_ROW, numeric=True),
        Column(fields["kind"].ask.label),
        *_field_columns(specs),
        Column(fields["treatment"].ask.label, share=2),
    ]
    content: list[Block] = [Facts(_counts(staged)), _first_rows(columns, cells, len(rows))]
    return _sheet_preview(staged, BUILDING_COLUMNS, upload, content)


def site_facts(site: Site) -> Facts:
    return Facts(
        [
            (with_unit(Text("Area inside the boundary", "경계 안 면적"), "m²"), _area(site.boundary.area_m2)),
            (Text("Areas are measured on", "면적 계산 좌표계"), f"EPSG:{site.epsg}"),
        ]
    )


def _in_brief(rows: Sequence[LandRow]) -> str:
    return ", ".join(f"{row.category} {_area(row.area_m2)}" for row in rows)


def catchments_table(land_map: LandMap) -> Table:
    titles = (Text("Catchment", "집수구역"), Text("Facility", "저감시설"), with_unit(Text("Land", "지목별 면적"), "m²"))
    columns = [*(Column(title, share=1) for title in titles), Column(_AREA, numeric=True)]
    rows = [
        Row([c.name, c.facility or NO_FACILITY, _in_brief(c.land), _area(c.shape.area_m2)]) for c in land_map.catchments
    ]
    return Table(Text("Catchments", "집수구역"), columns, rows, anchor="catchments")


def _layer_preview(staged: StagedMap, upload: Upload, columns: Sequence[Any], content: list[Block]) -> Preview:
    from loads.calc.maps.projections import SYSTEMS

    outcome, answers = staged.outcome, upload.answers
    known: dict[Any, Words] = {code: join(" ", [str(code), name]) for code, name in SYSTEMS.items()}
    systems = {
        None: join(" ", [AUTOMATIC, "" if "epsg" in answers else known.get(outcome.epsg, outcome.system)]),
        **known,
    }
    settings = [setting(LayerOptions, "epsg", answers.get("epsg"), systems)]
    if len(outcome.layers) > 1:
        layers: dict[Any, Words] = {None: "", **{name: name for name in outcome.layers}}
        settings.insert(0, setting(LayerOptions, "layer", outcome.layer or None, layers))
    if columns:
        settings.append(setting(LayerOptions, "encoding", answers.get("encoding")))
    attributes: dict[Any, Words] = {"": NOT_READ}
    attributes |= {name: f"{name} ({sample})" if sample else name for name, sample in outcome.attributes.items()}
    mapping = [
        Setting(f"columns.{column.key}", column.label, outcome.columns.get(column.key, ""), attributes)
        for column in (columns if outcome.attributes else ())
    ]
    carried = {"version": staged.version}
    return Preview(staged.findings, outcome.questions, content, settings, mapping, None, _button(staged), carried)


def boundary_preview(staged: StagedMap, upload: Upload) -> Preview:
    site = staged.land_map and staged.land_map.site
    return _layer_preview(staged, upload, (), [site_facts(site), boundary_figure(site)] if site else [])


def land_preview(staged: StagedMap, upload: Upload, stage: StageName) -> Preview:
    from loads.calc.maps.attributes import LAND_COLUMNS

    content: list[Block] = []
    if land_map := staged.land_map:
        facts, _, rows = _land_blocks(staged, stage, land_rows(land_map))  # the map's legend has the categories
        content = [facts, stage_figure(land_map, stage), rows]
    return _layer_preview(staged, upload, LAND_COLUMNS, content)


def catchment_preview(staged: StagedMap, upload: Upload, stage: StageName) -> Preview:
    from loads.calc.maps.attributes import NAME

    if (land_map := staged.land_map) is None:
        return _layer_preview(staged, upload, [NAME], [])
    content: list[Block] = [Facts(_counts(staged)), stage_figure(land_map, stage), catchments_table(land_map)]
    preview = _layer_preview(staged, upload, [NAME], content)
    facilities: dict[Any, Words] = {"": NO_FACILITY, **facility_names(staged.snapshot.project, stage)}
    label = Text("‘{name}’ drains to", "‘{name}’의 저감시설")
    links = [
        Setting(f"facilities.{c.name}", label.format(name=c.name), c.facility or "", facilities)
        for c in land_map.catchments[:200]
    ]
    preview.mapping = [*preview.mapping, *links]
    return preview
