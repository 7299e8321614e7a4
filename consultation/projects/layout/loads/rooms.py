"""The sewage of each room or use: its flow, and the load that it generates."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import fsum

from consultation.calc.plan import StageName
from consultation.projects.layout.figures import TOTAL
from consultation.projects.layout.loads import citing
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
from consultation.projects.layout.loads.style import ADJUSTED, GENERATED, M2, M3_DAY, MG_L, PHASES, SUBTOTAL, Style
from core.calc.references import BUILDING_NOTICE
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Formula, Paragraph, Row, Table
from core.layout.words import titled, with_unit
from loads.calc.pollutants import Load, total
from loads.calc.routes import SewageDetail, SourceResult

BUILDING, FLOOR, USE = Text("Building", "동별"), Text("Floor", "층별"), Text("Use", "용도")
FLOOR_AREA, SEWAGE_FLOW = Text("Floor area", "연면적"), Text("Sewage", "오수발생량")
NIGHT_SOIL = Text("Night soil", "분뇨발생유량")
_HOUSEHOLDS, _BUSINESS = Text("Households", "가정인구"), Text("Business", "영업인구")
_SIZE_UNITS = {"m²": M2, "people": Text("person", "인"), "toilets": Text("toilet", "개")}
_COUNTS = {"people": Text("{n} people", "{n}인"), "toilets": Text("{n} toilets", "변기 {n}개")}


@dataclass(frozen=True, kw_only=True)
class Room:
    """One row: a room, or the same room in each of several buildings that are alike."""

    source: SourceResult
    building: Words
    times: int
    flow_m3d: float
    water_m3d: float
    night_soil_m3d: float
    generated: Load
    night_soil: Load

    @property
    def detail(self) -> SewageDetail:
        return self.source.sewage or SewageDetail()

    @property
    def name(self) -> Words:
        name, use = self.source.name, self.detail.use
        if name and use and use not in name:
            return with_unit(name, use)
        return name or use or (_HOUSEHOLDS if self.source.kind == "household" else _BUSINESS)

    @property
    def floor_area_m2(self) -> float | None:
        return None if self.detail.floor_area_m2 is None else self.detail.floor_area_m2 * self.times


def _detail(source: SourceResult) -> SewageDetail:
    """A result of release 0.1.0 kept these figures only in its steps."""
    if source.sewage:
        return source.sewage
    night_soil_m3d = next((step.value for step in source.steps if step.symbol == "Qn"), 0.0)
    return SewageDetail(night_soil_m3d=night_soil_m3d)


def _likeness(sources: Iterable[SourceResult]) -> str:
    return repr([replace(source, id="", building="", steps=[]) for source in sources])


def rooms_of(sources: Sequence[SourceResult]) -> list[Room]:
    """Return the rows, building by building. Neighbouring buildings that are alike share their rows."""
    buildings: defaultdict[str, list[SourceResult]] = defaultdict(list)
    for source in sources:
        buildings[source.building].append(source)
    rooms = []
    for _, run in groupby(buildings.items(), lambda pair: _likeness(pair[1]) if pair[0] else ""):
        (first, own), *alike = run
        times, label = 1 + len(alike), join("", [first])
        if alike:
            several = Text("{first} to {last} ({n} buildings)", "{first}~{last}({n}개 동)")
            label = several.format(first=first, last=alike[-1][0], n=times)
        for source in own:
            detail = _detail(source)
            rooms.append(
                Room(
                    source=source,
                    building=label,
                    times=times,
                    flow_m3d=source.flow_m3d * times,
                    water_m3d=detail.water_m3d * times,
                    night_soil_m3d=detail.night_soil_m3d * times,
                    generated=source.generated * times,
                    night_soil=Load(),
                )
            )
    return rooms


def carried(rooms: Sequence[Room], style: Style) -> list[Room]:
    """Return the rows with the figures that are printed. Loads are rounded treatment by treatment, as in the sums."""
    together: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for at, room in enumerate(rooms):
        together[room.source.treatment_id, room.source.basin].append(at)
    generated = {
        at: load
        for members in together.values()
        for at, load in zip(members, style.carried_loads([rooms[at].generated for at in members]), strict=True)
    }
    shares = [_night_soil_load(generated[at], room.detail.night_soil_share) for at, room in enumerate(rooms)]
    columns = zip(
        rooms,
        style.carried([room.flow_m3d for room in rooms]),
        style.carried([room.water_m3d for room in rooms]),
        style.carried([room.night_soil_m3d for room in rooms]),
        style.carried_loads(shares),
        strict=True,
    )
    return [
        replace(room, flow_m3d=q, water_m3d=water, night_soil_m3d=soil, generated=generated[at], night_soil=share)
        for at, (room, q, water, soil, share) in enumerate(columns)
    ]


def _night_soil_load(generated: Load, share: Load) -> Load:
    return Load.of(lambda pollutant: generated[pollutant] * share[pollutant])


def room_table(
    title: Words,
    rooms: Sequence[Room],
    columns: list[Column],
    own: Callable[[Room], list[Words]],
    summed: Callable[[Sequence[Room]], list[Words]],
    remark: Words = "",
    anchor: str = "",
) -> Table:
    """Return a table with a row for each room, a subtotal for each building of several rooms, and the total."""
    by_building, floors = any(room.source.building for room in rooms), any(room.source.floor for room in rooms)
    naming = [*[Column(BUILDING, share=1)] * by_building, *[Column(FLOOR)] * floors, Column(USE, share=3)]
    groups = [list(run) for _, run in groupby(rooms, lambda room: room.building)]
    rows = []
    for group in groups:
        subtotal = len(groups) > 1 and len(group) > 1
        names = merged_down([group[0].building if group[0].source.building else NONE] * (len(group) + subtotal))
        for name, room in zip(names, group, strict=False):
            rows.append(Row([*name * by_building, *[room.source.floor or NONE] * floors, room.name, *own(room)]))
        if subtotal:
            rows.append(Row([*names[-1], Cell(SUBTOTAL, 1 + floors), *summed(group)], "total"))
    rows.append(Row([Cell(TOTAL, len(naming)), *summed(rooms)], "total"))
    return Table(title, [*naming, *columns], rows, remark, anchor)


def _input(rooms: Iterable[Room], kind: str, step_symbol: str, name: str) -> list[str]:
    steps = (step for room in rooms if room.source.kind == kind for step in room.source.steps)
    return list(dict.fromkeys(entered(s.inputs[name]) for s in steps if s.symbol == step_symbol and name in s.inputs))


def _flow_formula(rooms: Sequence[Room]) -> Formula:
    lines: list[Words] = []
    legend: list[Words] = []
    if shares := _input(rooms, "business", "Qn", "s"):
        if any(room.detail.size is not None for room in rooms if room.source.kind == "business"):
            lines.append(
                Text(
                    "Sewage of a business = floor area (or users) × unit rate",
                    "영업인구 오수발생량 = 연면적(또는 인원) × 오수발생 원단위",
                )
            )
        lines += [
            Text(
                "Water used = sewage ÷ {night-soil ratio + (1 − night-soil ratio) × grey-water return}",
                "사용유량 = 오수발생량 ÷ {분뇨발생유량비 + (1 − 분뇨발생유량비) × 잡배수오수전환율}",
            ),
            Text("Night soil = water used × night-soil ratio", "분뇨발생유량 = 사용유량 × 분뇨발생유량비"),
        ]
        legend.append(Text("night-soil ratio {s}", "분뇨발생유량비 {s}").format(s=shares[0]))
    if rates := _input(rooms, "household", "Qn", "qn"):
        lines += [
            Text(
                "Households: water used = people × water use; night soil = people × night soil per person",
                "가정인구 사용유량 = 인구 × 1인당 물사용량,  분뇨발생유량 = 인구 × 분뇨발생유량원단위",
            ),
            Text(
                "Sewage of households = night soil + (water used − night soil) × grey-water return",
                "가정인구 오수발생량 = 분뇨발생유량 + (사용유량 − 분뇨발생유량) × 잡배수오수전환율",
            ),
        ]
        each = Text("night soil per person {q} m³/day", "분뇨발생유량원단위 {q}㎥/인·일")
        legend.append(each.format(q=" / ".join(rates)))
    lines.append(Text("Grey water = sewage − night soil", "잡배수발생유량 = 오수발생량 − 분뇨발생유량"))
    returned = _input(rooms, "business", "Qn", "k") + _input(rooms, "household", "Q", "k")
    legend += [Text("grey-water return {k}", "잡배수오수전환율 {k}").format(k=k) for k in returned[:1]]
    return Formula(lines, [coefficients(legend)] if legend else [])


def coefficients(values: Iterable[Words]) -> Text:
    return Text("Coefficients: {values} ({work})", "적용 계수: {values} ({work})").format(
        values=join(", ", values), work=citing.TECHNICAL
    )


def _load_formula(rooms: Sequence[Room], style: Style) -> Formula:
    kinds = {room.source.kind for room in rooms}
    lines: list[Words] = []
    if "business" in kinds:
        lines.append(
            Text(
                "Load of a business = sewage × strength ÷ 1,000", "영업인구 발생부하량 = 오수발생량 × 오수농도 ÷ 1,000"
            )
        )
    legend: list[Words] = []
    if "household" in kinds:
        lines.append(
            Text(
                "Load of households = people × load per person ÷ 1,000",
                "가정인구 발생부하량 = 인구 × 발생부하원단위 ÷ 1,000",
            )
        )
    lines.append(
        Text(
            "Night-soil load = load × night-soil share; grey-water load = load − night-soil load",
            "분뇨발생부하량 = 발생부하량 × 분뇨발생부하비,  잡배수발생부하량 = 발생부하량 − 분뇨발생부하량",
        )
    )
    if rooms[0].source.sewage:
        share = style.listed(rooms[0].detail.night_soil_share)
        legend.append(Text("night-soil share {share}", "분뇨발생부하비 {share}").format(share=share))
    return Formula(lines, [coefficients(legend)] if legend else [])


def _from_notice(rooms: Iterable[Room]) -> bool:
    steps = (step for room in rooms for step in room.source.steps)
    return any(step.clause and step.clause.reference == BUILDING_NOTICE.key for step in steps)


def _rate_notes(rooms: Sequence[Room], notice_number: str | None) -> list[Words]:
    notes: list[Words] = []
    if _from_notice(rooms):
        notes.append(
            Text("Rates follow the {work}.", "원단위는 {work}에 따랐다.").format(work=citing.notice(notice_number))
        )
    own: defaultdict[str, list[Words]] = defaultdict(list)
    for room in rooms:
        if room.detail.rate_source:
            own[room.detail.rate_source].append(room.name)
    ground = Text("{names}: {source}.", "{names}의 산정 근거: {source}.")
    notes += [ground.format(names=join(", ", dict.fromkeys(names)), source=source) for source, names in own.items()]
    if any(room.source.kind == "household" for room in rooms):
        notes.append(Text("A household's rate is its water use.", "가정인구의 원단위는 1인당 물사용량이다."))
    return notes


def flow_blocks(
    stage: StageName, rooms: Sequence[Room], style: Style, notice_number: str | None, *, explained: bool
) -> list[Block]:
    """`explained` says that the formulas already stand above."""
    printed = carried(rooms, style)
    places = min(areas_alike(room.floor_area_m2 for room in rooms), 2)
    has_area = any(room.floor_area_m2 is not None for room in rooms)
    has_count = any(room.detail.size is not None and room.detail.size_unit != "m²" for room in rooms)
    units = {room.detail.size_unit for room in rooms if room.detail.rate_l_day is not None}
    areas = dict(zip(map(id, printed), style.carried([room.floor_area_m2 or 0 for room in rooms], places), strict=True))

    def flows(group: Sequence[Room]) -> list[Words]:
        sewage, soil = fsum(room.flow_m3d for room in group), fsum(room.night_soil_m3d for room in group)
        water = flow(fsum(room.water_m3d for room in group)) if group[0].source.sewage else NONE
        return [flow(sewage), water, flow(soil), flow(sewage - soil)]

    def own(room: Room) -> list[Words]:
        detail = room.detail
        counted = detail.size is not None and detail.size_unit != "m²"
        count = _COUNTS[detail.size_unit].format(n=entered((detail.size or 0) * room.times)) if counted else NONE
        rate: Words = entered(detail.rate_l_day)
        if len(units) > 1 and detail.rate_l_day is not None:
            rate = join("/", [rate, _SIZE_UNITS[detail.size_unit]])
        floor_area = area(None if room.floor_area_m2 is None else areas[id(room)], places)
        none: list[Words] = [NONE] * 4
        return [*[floor_area] * has_area, *[count] * has_count, *[rate] * bool(units)] + (
            flows([room]) if room.source.treatment else none
        )

    def summed(group: Sequence[Room]) -> list[Words]:
        whole = area(fsum(areas[id(room)] for room in group), places)
        return [*[whole] * has_area, *[NONE] * (has_count + bool(units)), *flows(group)]

    per = join("/", ["L", _SIZE_UNITS[next(iter(units))]]) if len(units) == 1 else "L"
    columns = [
        *[number_column(FLOOR_AREA, M2)] * has_area,
        *[number_column(Text("Users", "인원"))] * has_count,
        *[number_column(Text("Daily rate", "1일 원단위"), per)] * bool(units),
        *(
            number_column(title, M3_DAY)
            for title in (SEWAGE_FLOW, Text("Water used", "사용유량"), NIGHT_SOIL, Text("Grey water", "잡배수발생유량"))
        ),
    ]
    adjusted = any(
        flow(getattr(room, name)) != flow(getattr(shown, name))
        for room, shown in zip(rooms, printed, strict=True)
        for name in ("flow_m3d", "water_m3d", "night_soil_m3d")
    )
    remark = note(*_rate_notes(rooms, notice_number), ADJUSTED if adjusted else "")
    sewage, _, soil, grey = flows(printed)
    sentence = Text(
        "{phase}, the sewage is {q} m³/day: {n} m³/day of night soil and {g} m³/day of grey water.",
        "{phase} 오수발생량은 {q}㎥/일이며, 이 중 분뇨는 {n}㎥/일, 잡배수는 {g}㎥/일이다.",
    ).format(phase=PHASES[stage], q=sewage, n=soil, g=grey)
    title = titled(PHASES[stage], Text("sewage, night soil and grey water", "오수발생량, 분뇨 및 잡배수 발생유량"))
    formula = [] if explained else [_flow_formula(rooms)]
    return [Paragraph(sentence), *formula, room_table(title, printed, columns, own, summed, remark, f"{stage}-flow")]


def generated_blocks(
    stage: StageName, rooms: Sequence[Room], style: Style, notice_number: str | None, *, explained: bool
) -> list[Block]:
    pairs = [pair for pair in zip(rooms, carried(rooms, style), strict=True) if pair[0].source.treatment]
    printed = [shown for _, shown in pairs]
    by_person, by_strength = (any(room.source.kind == kind for room in printed) for kind in ("household", "business"))

    def loads(group: Sequence[Room]) -> list[Words]:
        generated, soil = total(room.generated for room in group), total(room.night_soil for room in group)
        shares = (soil, generated - soil) if group[0].source.sewage else (None, None)
        return [cell for load in (generated, *shares) for cell in style.loads(load)]

    def own(room: Room) -> list[Words]:
        given = [room.detail.strength_mg_l] * by_strength + [room.detail.per_person_g_day] * by_person
        return [flow(room.flow_m3d), *(cell for load in given for cell in style.inputs(load)), *loads([room])]

    def summed(group: Sequence[Room]) -> list[Words]:
        blanks = [NONE] * len(style.pollutants) * (by_strength + by_person)
        return [flow(fsum(room.flow_m3d for room in group)), *blanks, *loads(group)]

    columns = [
        number_column(SEWAGE_FLOW, M3_DAY),
        *style.columns(Text("Strength", "오수농도"), MG_L) * by_strength,
        *style.columns(Text("Per person", "원단위"), Text("g/day", "g/인·일")) * by_person,
        *style.columns(GENERATED),
        *style.columns(Text("Night soil", "분뇨발생부하량")),
        *style.columns(Text("Grey water", "잡배수발생부하량")),
    ]
    adjusted = any(
        style.loads(room.generated) != style.loads(shown.generated)
        or style.loads(_night_soil_load(shown.generated, room.detail.night_soil_share)) != style.loads(shown.night_soil)
        for room, shown in pairs
    )
    strengths = Text("Strengths by use follow the {work}.", "용도별 오수농도는 {work}에 따랐다.")
    remark = note(
        strengths.format(work=citing.notice(notice_number)) if _from_notice(printed) else "",
        ADJUSTED if adjusted else "",
    )
    sentence = Text("{phase}, the sewage generates {load}.", "{phase} 생활계 발생부하량은 {load}이다.").format(
        phase=PHASES[stage], load=style.said(total(room.generated for room in printed))
    )
    title = titled(PHASES[stage], Text("load generated by sewage", "생활계 발생부하량"))
    formula = [] if explained else [_load_formula(printed, style)]
    return [
        Paragraph(sentence),
        *formula,
        room_table(title, printed, columns, own, summed, remark, f"{stage}-generated"),
    ]
