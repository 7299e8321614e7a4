"""The closing tables: generated, reduced and discharged, before and after, and the allocation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from consultation.calc.result import Assessment, StageResult
from consultation.projects.layout.figures import BASIN
from consultation.projects.layout.loads.cells import NONE, merged_down, note, number_column
from consultation.projects.layout.loads.style import DISCHARGED, GENERATED, KG_DAY, KIND, PHASES, REDUCED, Style
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Paragraph, Row, Table
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS, Load, Origin, Pollutant, total

ALLOCATION, _ITEM = Text("Allocation", "할당부하량"), Text("Pollutant", "항목")
_CHANGE = Text("Change (after − before)", "증감(후−전)")
_NEGATIVE = Text(
    "A reduction is negative where the effluent is set stronger than the raw water.",
    "방류농도가 원수농도보다 높은 항목은 삭감량이 음수이다.",
)


@dataclass(frozen=True)
class Account:
    """One kind of source in one stage."""

    generated: Load
    discharged: dict[Origin, Load]

    @property
    def reduced(self) -> Load:
        return self.generated - total(self.discharged.values())


@dataclass(frozen=True)
class Sector:
    name: Text
    before: Account | None
    after: Account | None

    @property
    def origins(self) -> list[Origin]:
        return [o for o in ORIGINS if any(a and o in a.discharged for a in (self.before, self.after))]

    def change(self, *origins: Origin) -> Load:
        before, after = (
            total(load for origin, load in account.discharged.items() if origin in origins) if account else Load()
            for account in (self.before, self.after)
        )
        return after - before


def _sector(name: Text, assessment: Assessment, account: Callable[[StageResult], Account | None]) -> Sector:
    return Sector(name, account(assessment.before), account(assessment.after))


def source_sector(name: Text, assessment: Assessment, *, sewage: bool) -> Sector:
    def account(stage: StageResult) -> Account | None:
        own = [part for part in stage.treatments if part.of_sewage == sewage]
        routes = [route for part in own for route in part.routes]
        origins = [origin for origin in ORIGINS if origin == "point" or any(r.origin == origin for r in routes)]
        discharged = {origin: total(route.load for route in routes if route.origin == origin) for origin in origins}
        return Account(total(part.generated for part in own), discharged) if own else None

    return _sector(name, assessment, account)


def land_sector(name: Text, assessment: Assessment) -> Sector:
    def account(stage: StageResult) -> Account:
        return Account(stage.nonpoint.generated, {"nonpoint": stage.nonpoint.generated - stage.nonpoint.reduced})

    return _sector(name, assessment, account)


def _lines(sector: Sector, pollutant: Pollutant, style: Style) -> list[list[Words | Cell]]:
    """Return a line for point discharge, for nonpoint discharge, or for each. They share the other figures."""
    lines: list[list[Words | Cell]] = []
    down = len(sector.origins)
    for origin in sector.origins:
        first = origin == sector.origins[0]
        line: list[Words | Cell] = [*[Cell(POLLUTANTS[pollutant], down=down)] * first, ORIGINS[origin]]
        for account in (sector.before, sector.after):
            loads = (account.generated, account.reduced, account.discharged.get(origin)) if account else (None,) * 3
            generated, reduced, discharged = (
                NONE if load is None else style.load(load[pollutant], pollutant) for load in loads
            )
            if account and not account.reduced[pollutant]:
                reduced = NONE
            line += [*[Cell(generated, down=down), Cell(reduced, down=down)] * first, discharged]
        lines.append([*line, style.load(sector.change(origin)[pollutant], pollutant)])
    return lines


def closing_table(
    title: Words, sectors: Sequence[Sector], style: Style, allocated: Callable[[Origin, Pollutant], str] | None = None
) -> Table:
    rows = []
    for sector in sectors:
        name = [Cell(sector.name, down=len(sector.origins) * len(style.pollutants))]
        for pollutant in style.pollutants:
            for origin, line in zip(sector.origins, _lines(sector, pollutant, style), strict=True):
                rows.append(Row([*name, *line, *([allocated(origin, pollutant)] if allocated else [])]))
                name = []
    columns = [
        Column(Text("Source", "오염원"), share=1),
        Column(_ITEM),
        Column(KIND),
        *(number_column(what, group=phase) for phase in PHASES.values() for what in (GENERATED, REDUCED, DISCHARGED)),
        number_column(_CHANGE),
        *[number_column(ALLOCATION)] * bool(allocated),
    ]
    accounts = [account for sector in sectors for account in (sector.before, sector.after) if account]
    negative = any(
        style.load(a.reduced[p], p).startswith("-0") or a.reduced[p] <= -1 for a in accounts for p in style.pollutants
    )
    return Table(title, columns, rows, note(_NEGATIVE if negative else ""), unit=KG_DAY)


def closing_blocks(sector: Sector, style: Style) -> list[Block]:
    sentence = Text(
        "{name}: the project changes the discharge by {load}.", "사업시행에 따른 {name} 배출부하량의 증감은 {load}이다."
    ).format(name=sector.name, load=style.said(sector.change(*ORIGINS)))
    title = Text("{name}: generated and discharged", "{name} 발생 및 배출부하량 총괄").format(name=sector.name)
    return [Paragraph(sentence), closing_table(title, [sector], style)]


def _allocated(assessment: Assessment, basin: str, origin: Origin, pollutant: Pollutant) -> str:
    return f"{assessment.allocation[basin][origin][pollutant]:,f}" if pollutant in ALLOCATED else NONE


def _basins_table(assessment: Assessment, style: Style) -> Table:
    keys = [(basin, origin, p) for basin in assessment.basins for origin in ORIGINS for p in style.pollutants]
    rows = []
    for name, (basin, origin, p) in zip(merged_down([key[0] for key in keys]), keys, strict=True):
        result = assessment.basins[basin]
        kind = [Cell(ORIGINS[origin], down=len(style.pollutants))] * (p == style.pollutants[0])
        loads = [style.load(part[origin][p], p) for part in (result.before, result.after, result.change)]
        rows.append(Row([*name, *kind, POLLUTANTS[p], *loads, _allocated(assessment, basin, origin, p)]))
    columns = [
        *(Column(title, share=1) for title in (BASIN, KIND, _ITEM)),
        *(number_column(phase, group=DISCHARGED) for phase in PHASES.values()),
        number_column(_CHANGE),
        number_column(ALLOCATION),
    ]
    title = Text("Discharge and allocation by unit basin", "단위유역별 배출부하량 및 할당부하량")
    return Table(title, columns, rows, unit=KG_DAY)


def allocation_sentence(assessment: Assessment) -> Text:
    one = Text(
        "in {basin}, BOD {bod_point} kg/day point and {bod_nonpoint} kg/day nonpoint, "
        "and T-P {tp_point} kg/day point and {tp_nonpoint} kg/day nonpoint",
        "{basin} 단위유역에서 BOD 점\u00a0{bod_point}㎏/일, 비점\u00a0{bod_nonpoint}㎏/일, "
        "T-P\u00a0점\u00a0{tp_point}㎏/일, 비점\u00a0{tp_nonpoint}㎏/일",
    )
    parts = [
        one.format(basin=basin, **{f"{p}_{o}": _allocated(assessment, basin, o, p) for p in ALLOCATED for o in ORIGINS})
        for basin in assessment.allocation
    ]
    listed = Text("; ".join(part.en for part in parts), "이고, ".join(part.ko for part in parts))
    return Text("The project's allocation is, {listed}.", "본 사업의 할당부하량은 {listed}이다.").format(listed=listed)


def _rule(assessment: Assessment) -> Text:
    method = assessment.method
    rounded = Text(
        "The allocation is the increase in discharge, rounded half up. A decrease counts as 0.",
        "할당부하량은 배출부하량의 증가분을 반올림한 값이며, 감소하는 경우에는 0으로 하였다.",
    )
    least: dict[str, Words] = {
        "none": "",
        "after_rounding": Text(
            "So does an increase that rounds to under {bod} kg BOD/day or {tp} kg T-P/day.",
            "반올림한 증가분이 BOD\u00a0{bod}㎏/일, T-P\u00a0{tp}㎏/일 미만인 항목도 0으로 하였다.",
        ).format(**method.threshold),
        "before_rounding": Text(
            "So does an increase of under {bod} kg BOD/day or {tp} kg T-P/day before rounding.",
            "반올림하기 전의 증가분이 BOD\u00a0{bod}㎏/일, T-P\u00a0{tp}㎏/일 미만인 항목도 0으로 하였다.",
        ).format(**method.threshold),
    }
    return join(" ", [rounded, least[method.threshold_rule]])


def grand_total_blocks(assessment: Assessment, sectors: Sequence[Sector], style: Style) -> list[Block]:
    """The allocation stands in the same table wherever each of its figures follows from one line of it."""
    origins = [origin for sector in sectors for origin in sector.origins]
    title = Text("Final discharge", "최종 배출부하량")
    tables = [closing_table(title, sectors, style), _basins_table(assessment, style)]
    if len(assessment.basins) == 1 and len(origins) == len(set(origins)):
        (basin,) = assessment.basins
        tables = [closing_table(title, sectors, style, lambda origin, p: _allocated(assessment, basin, origin, p))]
    tables = [replace(table, anchor=anchor) for table, anchor in zip(tables, ("final", "basins-final"), strict=False)]
    return [*tables, Paragraph(_rule(assessment)), Paragraph(allocation_sentence(assessment))]
