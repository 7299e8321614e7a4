"""Chapter 3, the measures: how sewage and wastewater are treated, and the nonpoint facilities."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import fsum

from consultation.projects.layout.figures import TOTAL
from consultation.projects.layout.loads.cells import (
    NONE,
    area,
    areas_alike,
    entered,
    flow,
    merged_down,
    note,
    number_column,
)
from consultation.projects.layout.loads.discharge import TREATMENT, plant_name
from consultation.projects.layout.loads.land import FACILITY, credited_rain, is_eco_area
from consultation.projects.layout.loads.names import Treated, facility_names, treated, with_type
from consultation.projects.layout.loads.rooms import SEWAGE_FLOW
from consultation.projects.layout.loads.style import AREA, M2, M3_DAY, MG_L, REDUCED, REMARK, Style
from consultation.reports.calc.dossier import Dossier
from consultation.reports.calc.inserts import MAP_PLACES
from consultation.reports.layout.chapters.project import map_blocks
from core.calc.numbers import figure
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Figure, Heading, Paragraph, Row, Table
from core.layout.words import titled
from core.layout.written_style import written
from facilities.calc.credit import FacilityResult
from facilities.calc.registry import facility_type
from facilities.calc.upkeep import COMMON
from loads.calc.treatments import plant_used

SEWAGE_PLAN, WASTEWATER_PLAN = Text("Sewage treatment", "오수처리계획"), Text("Wastewater treatment", "폐수처리계획")
WASTEWATER_FLOW = Text("Wastewater", "폐수발생량")
NONPOINT_PLAN = Text("Nonpoint facilities", "비점오염 저감계획")
_WAYS = {
    "public_sewer": Text("goes by public sewer to a public plant", "공공하수도로 유입하여 처리"),
    "onsite_plant": Text("is treated by on-site plants", "개인하수처리시설(오수처리시설)에서 처리"),
    "septic_tank": Text("is treated by septic tanks", "정화조에서 처리"),
    "direct": Text("is treated and discharged at the site", "자체 처리하여 방류"),
    "hauled": Text("is hauled to a public plant", "공공처리시설로 이송하여 처리"),
}
_SIZES = {
    "wqv_m3": Text("Water quality volume {n} m³", "수질처리용량 {n}㎥"),
    "wqf_m3h": Text("Water quality flow {n} m³/h", "수질처리유량 {n}㎥/h"),
    "capacity_m3": Text("Volume treated {n} m³", "처리용량 {n}㎥"),
    "capacity_m3h": Text("Flow treated {n} m³/h", "처리유량 {n}㎥/h"),
    "tank_volume_m3": Text("Tank {n} m³", "저류조 {n}㎥"),
    "required_area_m2": Text("Area needed {n} m²", "소요 면적 {n}㎡"),
    "required_length_m": Text("Length needed {n} m", "소요 길이 {n}m"),
    "box_count": Text("{n} boxes needed", "소요 개수 {n}개"),
    "weight": Text("Weight {n}", "가중치 {n}"),
}


def treatment_table(title: Text, flow_title: Text, groups: Sequence[Treated], style: Style) -> Table:
    rows, flows = [], style.carried([group.flow_m3d for group in groups])
    for group, flow_m3d in zip(groups, flows, strict=True):
        way, plant = group.treatment, plant_used(group.treatment)
        public = plant if way.kind in ("public_sewer", "hauled") else None
        effluent = public.effluent_mg_l if public else way.effluent_mg_l
        remarks: list[Words] = [
            way.process or "",
            Text("Reuse: {how}", "재이용: {how}").format(how=way.reuse) if way.reuse else "",
            Text("Night soil goes to {plant}", "분뇨는 {plant} 이송").format(plant=plant_name(group))
            if plant and not public
            else "",
        ]
        cells: list[Words] = [
            plant_name(group) if public else group.name,
            flow(flow_m3d),
            entered(public.capacity_m3d if public else way.capacity_m3d),
            str(way.count or 1) if not public and (way.count or way.capacity_m3d) else NONE,
            *style.inputs(effluent.as_load() if effluent else None),
            join("\n", remarks) if any(remarks) else NONE,
        ]
        rows.append(Row(cells))
    columns = [
        Column(TREATMENT, share=2),
        number_column(flow_title, M3_DAY),
        number_column(Text("Capacity", "시설용량"), M3_DAY),
        number_column(Text("Number", "수량(개소)")),
        *style.columns(Text("Effluent", "처리수질"), MG_L),
        Column(REMARK, share=3),
    ]
    whole = Row([TOTAL, flow(fsum(flows)), *[NONE] * (len(columns) - 2)], "total")
    return Table(title, columns, [*rows, whole] if len(rows) > 1 else rows)


def _treatment_blocks(dossier: Dossier, style: Style) -> Iterator[Block]:
    kinds = (
        (SEWAGE_PLAN, SEWAGE_FLOW, Text("The sewage", "오수"), "sewage"),
        (WASTEWATER_PLAN, WASTEWATER_FLOW, Text("The wastewater", "폐수"), "wastewater"),
    )
    for title, flow_title, water, anchor in kinds:
        if groups := treated(dossier.plan.after, dossier.assessment.after, sewage=anchor == "sewage"):
            ways = [_WAYS[kind] for kind in dict.fromkeys(group.treatment.kind for group in groups)]
            how = Text(", or ".join(way.en for way in ways), "하거나 ".join(way.ko for way in ways))
            sentence = Text(
                "{water}, {q} m³/day, {how}.", "사업시행 후 발생하는 {water} {q}㎥/일은 {how}할 계획이다."
            ).format(water=water, q=flow(fsum(group.flow_m3d for group in groups)), how=how)
            yield from (Heading(title, 2), Paragraph(sentence))
            yield replace(treatment_table(title, flow_title, groups, style), anchor=f"{anchor}-treatment")


def _size(facility: FacilityResult) -> Text:
    return join(
        "\n", [text.format(n=figure(facility.sizing[key], 4)) for key, text in _SIZES.items() if key in facility.sizing]
    )


def facilities_table(dossier: Dossier, style: Style) -> Table:
    after, names = dossier.assessment.after, facility_names(dossier.assessment, "after")
    own = [facility for facility in dossier.assessment.facilities if facility.stage == "after"]
    places, trains = areas_alike(f.catchment_m2 for f in own), any(f.drains_to for f in own)
    typed = any(names[f.id] != f.type_name for f in own)
    rows = [
        Row(
            [
                names[f.id],
                *[f.type_name] * typed,
                area(f.catchment_m2, places),
                credited_rain(f),
                _size(f),
                *[names.get(f.drains_to or "", NONE)] * trains,
                *style.loads(after.credit_of(f.id)),
            ]
        )
        for f in own
    ]
    columns = [
        Column(FACILITY, share=2),
        *[Column(Text("Type", "종류"), share=2)] * typed,
        number_column(AREA, M2),
        number_column(Text("Rain credited", "인정 강우")),
        Column(Text("Size", "규모"), share=3),
        *[Column(Text("Drains to", "하류 시설"), share=2)] * trains,
    ]
    whole = Row([Cell(TOTAL, len(columns)), *style.loads(after.nonpoint.reduced)], "total")
    areas = Text(
        "The area is a facility's own catchment, or the eco area claimed for credit.",
        "면적은 시설별 집수면적이며, 생태면적은 삭감 인정 대상 면적이다.",
    )
    remark = note(areas if any(map(is_eco_area, own)) else "")
    return Table(
        NONPOINT_PLAN,
        [*columns, *style.columns(REDUCED)],
        [*rows, whole] if len(rows) > 1 else rows,
        remark,
        "nonpoint",
    )


def _upkeep_table(facilities: Sequence[FacilityResult]) -> Table:
    """The tasks that several types share stand once."""
    types = {facility.type: facility.type_name for facility in facilities}
    sharing = [key for key in types if set(COMMON) <= set(facility_type(key).upkeep)]
    tasks: defaultdict[Text, list[Text]] = defaultdict(list)
    if len(sharing) > 1:
        tasks[join(",\n", [types[key] for key in sharing]) if len(sharing) < len(types) else Text("All", "공통")] = [
            task.text for task in COMMON
        ]
    for key, name in types.items():
        tasks[name] += [
            t.text for t in facility_type(key).upkeep if len(sharing) < 2 or key not in sharing or t not in COMMON
        ]
    lines = [(name, text) for name, texts in tasks.items() for text in texts]
    rows = [
        Row([*name, Cell(written(text), align="left")])
        for name, (_, text) in zip(merged_down([name for name, _ in lines]), lines, strict=True)
    ]
    columns = [Column(FACILITY, share=1), Column(Text("Task", "점검·관리 내용"), share=6)]
    return Table(Text("Upkeep of the facilities", "저감시설 유지관리계획"), columns, rows)


def _nonpoint_blocks(dossier: Dossier, style: Style) -> Iterator[Block]:
    own = [facility for facility in dossier.assessment.facilities if facility.stage == "after"]
    if not own:
        return
    names, designs = (
        facility_names(dossier.assessment, "after"),
        {f.id: f.design for f in dossier.plan.after.facilities},
    )
    sentence = Text("The facilities below remove {load}.", "다음의 저감시설로 {load}을 삭감할 계획이다.")
    yield Heading(NONPOINT_PLAN, 2)
    yield Paragraph(sentence.format(load=style.said(dossier.assessment.after.nonpoint.reduced)))
    yield facilities_table(dossier, style)
    sections: defaultdict[Text, list[Text]] = defaultdict(list)
    for facility in own:
        if (design := designs[facility.id]) is not None:
            sections[facility_type(facility.type).section(design, facility.sizing)].append(
                with_type(names[facility.id], facility)
            )
    for drawing, subjects in sections.items():
        yield Figure(titled(join(", ", subjects), Text("section", "단면도")), drawing)
    yield _upkeep_table(own)


def measures_blocks(dossier: Dossier, style: Style) -> list[Block]:
    nothing = Text("No measure was counted in the loads.", "부하량 산정에 반영한 처리시설과 저감시설은 없다.")
    return [*_treatment_blocks(dossier, style), *_nonpoint_blocks(dossier, style)] or [Paragraph(nothing)]


def drainage_map(dossier: Dossier) -> list[Block]:
    maps = map_blocks(dossier, "drainage")
    return [Heading(MAP_PLACES["drainage"], 2), *maps] if maps else []
