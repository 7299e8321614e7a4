"""Least-cost results as blocks, for the pages and the command."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from consultation.least_cost.calc.brief import LAND_SURFACES
from consultation.least_cost.calc.outcome import Proposal, SiteOutcome
from consultation.least_cost.calc.problem import SiteProblem
from consultation.projects.layout.figures import BASIN, TOTAL
from core.calc.numbers import as_entered, figure, fixed
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Facts, Figure, Heading, Paragraph, Row, Table
from core.layout.plots import COLOURS, Axis, Series, plot
from core.layout.words import with_unit
from core.layout.working import findings_table, steps_table
from loads.calc.pollutants import ALLOCATED, POLLUTANTS, Pollutant

if TYPE_CHECKING:
    from consultation.least_cost.calc.answer import SiteAnswer
    from consultation.least_cost.calc.chooser import Chooser

STATUSES = {
    "optimal": Text(
        "The cheapest set that meets the target was found.", "목표를 만족하는 최소 비용 조합을 찾았습니다."
    ),
    "infeasible": Text("No set of the options meets the target.", "후보를 어떻게 조합해도 목표를 만족하지 못합니다."),
    "time_limit": Text("The time limit ended the search.", "제한 시간이 지나 탐색을 끝냈습니다."),
}
NOTHING_NEEDED = Text("The target is met without any new facility.", "새 시설 없이도 목표를 만족합니다.")
MADE_UP = Text(
    "Costs marked * rest on made-up unit costs. Enter your firm's own before relying on costs or types.",
    "* 표시한 비용은 임의로 정한 단가로 산정했습니다. 금액이나 시설 선정을 활용하기 전에 회사의 단가를 입력하세요.",
)
_KRW, _THOUSAND_KRW = Text("KRW", "원"), Text("1,000 KRW", "천원")
_COST, _FOOTPRINT = Text("Cost", "비용"), with_unit(Text("Footprint", "소요 부지"), "m²")
_CHANGE = with_unit(Text("Nonpoint change", "비점 증가량"))
_CREDIT = with_unit(Text("Credit", "삭감량"))
_TYPE, _SURFACE = Text("Type", "시설 종류"), Text("Surface", "집수면")
_POLLUTANT, _AT_MOST = Text("Pollutant", "항목"), Text("Target: at most", "목표(상한)")
_START, _LEAST = Text("With no new facility", "새 시설 없을 때"), Text("Least reachable", "도달 가능한 최솟값")
_ENLARGED = Text("{type}, enlarged", "{type} 확장")
_BESIDE = Text("pretreatment {volume} m³", "전처리 {volume} m³")
_ADDED = Text(
    "For an enlarged facility, the size is the whole; the footprint, credit and cost are what it adds.",
    "확장하는 시설의 규모는 확장 후의 값이고, 소요 부지·삭감량·비용은 늘어나는 값입니다.",
)
_RAINS = {"design_rain_mm": "mm", "design_intensity_mm_h": "mm/h"}


def load(kg_day: float | None, pollutant: Pollutant) -> str:
    return "–" if kg_day is None else fixed(kg_day, 5 if pollutant == "tp" else 4)


def thousands(krw: float, made_up: bool, places: int = 0) -> str:
    return fixed(krw / 1000, places) + ("*" if made_up else "")


def is_made_up(proposal: Proposal) -> bool:
    return any(facility.cost_made_up for facility in proposal.facilities)


def verdict(outcome: SiteOutcome) -> Text:
    needless = outcome.status == "optimal" and outcome.answer is not None and not outcome.answer.facilities
    return NOTHING_NEEDED if needless else STATUSES[outcome.status]


def targets_table(outcome: SiteOutcome, aim: str) -> list[Block]:
    if not outcome.targets:
        return []
    impossible = outcome.status == "infeasible"
    reached = outcome.answer.label if outcome.answer else Text("Proposed", "제안")
    titles = [_START, _AT_MOST, reached, *([_LEAST] if impossible else [])]
    columns = [Column(BASIN), Column(_POLLUTANT), *(Column(t, True, _CHANGE) for t in titles)]
    rows = []
    for line in outcome.targets:
        figures = [line.start_kg_day, line.most_kg_day, line.proposed_kg_day, line.least_kg_day][: len(titles)]
        missed = line.proposed_kg_day is None or line.proposed_kg_day > line.most_kg_day + 1e-10
        names: list[Words] = [line.basin or Text("All", "전체"), POLLUTANTS[line.pollutant]]
        rows.append(Row([*names, *(load(value, line.pollutant) for value in figures)], "bad" if missed else ""))
    notes = [
        Text(
            "The target is where the allocation, once rounded, would no longer fit the remaining budget.",
            "목표는 반올림한 할당량이 잔여 개발부하량을 넘기 직전의 증가량입니다.",
        )
        if aim == "budget"
        else "",
        Text(
            "The least reachable is for each row on its own. More surfaces, free area or design rain, or a soil that "
            "lets infiltration in, would lower it.",
            "도달 가능한 최솟값은 행마다 따로 구한 값입니다. 집수면, 설치 가능 면적, 설계강우량을 늘리거나 토성을 "
            "입력해 침투시설을 포함하면 더 낮아질 수 있습니다.",
        )
        if impossible
        else "",
    ]
    table = Table("", columns, rows, join(" ", notes) if any(notes) else "", anchor="targets")
    return [table, *(looked_at(outcome) if impossible else [])]


def looked_at(outcome: SiteOutcome) -> list[Block]:
    """Return the table of the options that were compared."""
    by_place = defaultdict(list)
    for one in outcome.looked_at:
        by_place[one.surface].append(one)
    rows = [
        Row(
            [
                place,
                join(", ", [_ENLARGED.format(type=o.type_name) if o.enlarges else o.type_name for o in looked]),
                f"{sum(one.options for one in looked):,}",
            ]
        )
        for place, looked in by_place.items()
    ]
    columns = [Column(Text("Surface or facility", "집수면·기존 시설"), share=1), Column(_TYPE, share=3)]
    columns.append(Column(Text("Options", "후보 수"), True))
    note = Text(
        "{count:,} options were compared: each type on several shares of its land, for several design rains.",
        "시설 종류마다 집수 비율과 설계강우를 달리하여 후보 {count:,}개를 비교했습니다.",
    ).format(count=outcome.option_count)
    return [
        Table(Text("Options looked at", "검토한 후보"), columns, rows, note, "looked-at") if rows else Paragraph(note)
    ]


def cost_curves(outcome: SiteOutcome) -> list[Block]:
    figures: list[Block] = []
    for p in ALLOCATED:
        on_curve = sorted((one for one in outcome.proposals if one.role != "other_types"), key=lambda o: o.cost_krw)
        if not any(one.facilities for one in on_curve):
            continue
        start = on_curve[0].change[p] + on_curve[0].reduced[p]
        # The last credits can cost a hundred times the first, which would crowd the answer into a corner.
        log = on_curve[-1].cost_krw > 20 * min(one.cost_krw for one in on_curve if one.facilities)
        series = [Series("", [0.0, *(o.cost_krw / 1e6 for o in on_curve)], [start, *(o.change[p] for o in on_curve)])]
        marks = (
            (Text("Cheapest at each level", "삭감 수준별 최소 비용"), ("curve",), COLOURS[0]),
            (Text("With other types", "다른 시설 구성"), ("other_types",), COLOURS[5]),
            (outcome.answer.label if outcome.answer else "", ("cheapest", "closest"), COLOURS[1]),
        )
        for name, roles, colour in marks:
            if marked := [one for one in outcome.proposals if one.role in roles]:
                costs, changes = [one.cost_krw / 1e6 for one in marked], [one.change[p] for one in marked]
                series.append(Series(name, costs, changes, "points", colour=colour))
        lines = [line for line in outcome.targets if line.pollutant == p]
        # One basin's cap is a line on the plan's curve only where that basin holds all of the change.
        whole = len(lines) == 1 and abs(lines[0].start_kg_day - start) < 1e-2 * abs(start)
        if whole and lines[0].most_kg_day < 2 * abs(start):
            span, level = series[0].x, [lines[0].most_kg_day] * len(series[0].x)
            series.append(Series(Text("Target", "목표"), span, level, "dashed", colour=COLOURS[3]))
        title = Text("Cost curve, {name}", "{name} 비용 곡선").format(name=POLLUTANTS[p])
        across, up = (
            Axis(with_unit(_COST, Text("million KRW", "백만원")), log=log),
            Axis(join(" ", [POLLUTANTS[p], _CHANGE])),
        )
        figures.append(Figure(title, plot(title, across, up, series)))
    return figures


def proposal_blocks(proposal: Proposal) -> list[Block]:
    if not proposal.facilities:
        return []
    columns = [
        Column(Text("ID", "관리번호")),
        Column(join(" · ", [_SURFACE, _TYPE]), share=1),
        Column(with_unit(Text("Catchment", "집수면적"), "m²"), True),
        Column(Text("Design rain", "설계강우"), True),
        Column(Text("Size", "규모"), True),
        Column(_FOOTPRINT, True),
        *(Column(POLLUTANTS[p], True, _CREDIT) for p in ALLOCATED),
        Column(with_unit(_COST, _THOUSAND_KRW), True),
    ]
    rows = []
    for one in proposal.facilities:
        raw = one.facility
        rains = [f"{figure(raw[key])} {unit}" for key, unit in _RAINS.items() if key in raw]
        kind = _ENLARGED.format(type=one.type_name) if one.enlarges else one.type_name
        beside = _BESIDE.format(volume=as_entered(one.pretreatment_m3)) if one.pretreatment_m3 else ""
        cells: list[Words] = [raw["id"], join("\n", [raw.get("name", ""), kind]), as_entered(one.catchment_m2)]
        cells += [rains[0] if rains else "–", join("\n", [join(" ", [as_entered(one.size), one.size_unit]), beside])]
        cells += [fixed(one.footprint_m2, 1), *(load(one.reduced[p], p) for p in ALLOCATED)]
        rows.append(Row([*cells, thousands(one.cost.value, one.cost_made_up)]))
    sums = [fixed(proposal.footprint_m2, 1), *(load(proposal.reduced[p], p) for p in ALLOCATED)]
    made_up = is_made_up(proposal)
    rows.append(Row([TOTAL, "", "", "", "", *sums, thousands(proposal.cost_krw, made_up)], "total"))
    note = Text(
        "Building {build}, and upkeep {upkeep} a year (1,000 KRW).", "설치비 {build}, 연간 유지관리비 {upkeep} (천원)."
    )
    build, upkeep = (sum(getattr(one, key) for one in proposal.facilities) for key in ("build_krw", "upkeep_krw_year"))
    note = note.format(build=thousands(build, made_up), upkeep=thousands(upkeep, made_up))
    added = _ADDED if any(one.enlarges for one in proposal.facilities) else ""
    return [Table("", columns, rows, join(" ", [note, added]), "proposed")]


def proposal_rows(outcome: SiteOutcome) -> list[tuple[Proposal, Text, list[str]]]:
    """Each proposal, cheapest first, with its types, and its cost, changes and costs per kg."""
    rows = []
    for one in sorted(outcome.proposals, key=lambda proposal: proposal.cost_krw):
        made_up, per_kg = is_made_up(one), [one.cost_krw_per_kg[p] for p in ALLOCATED]
        figures = [
            thousands(one.cost_krw, made_up),
            *(load(one.change[p], p) for p in ALLOCATED),
            *("–" if krw is None else thousands(krw, made_up, 1) for krw in per_kg),
        ]
        rows.append((one, join(", ", dict.fromkeys(facility.type_name for facility in one.facilities)), figures))
    return rows


def working(outcome: SiteOutcome, proposal: Proposal | None) -> list[Block]:
    blocks: list[Block] = []
    if proposal and proposal.facilities:
        steps = [outcome.upkeep_factor, *(one.cost for one in proposal.facilities)]
        legend = Text(
            "C0 is the cost for each facility, X its size, and cb and cu those of building and of a year's upkeep per "
            "unit. A p marks those of its forebay or chamber. Make the alternative to see the working of each credit.",
            "C0는 시설당 고정비, X는 규모, cb와 cu는 단위당 설치비와 연간 유지관리비이고, p는 전처리 시설입니다. "
            "삭감량의 산정 과정은 대안을 만들면 그 안에서 볼 수 있습니다.",
        )
        blocks += [steps_table(_COST, steps), Paragraph(legend, small=True)]
        if open_ := [[f.facility["id"], join(", ", f.not_checked)] for f in proposal.facilities if f.not_checked]:
            columns = [Column(Text("ID", "관리번호")), Column(Text("Limits", "설치 기준"), share=1)]
            title = Text("Not checked until the design is detailed", "상세 설계 전까지 확인하지 못한 기준")
            blocks.append(Table(title, columns, [Row(cells) for cells in open_]))
    title = Text("Surfaces (assumed)", "집수면(가정값)") if outcome.surfaces_assumed else Text("Surfaces", "집수면")
    columns = [Column(Text("Name", "명칭"), share=1), Column(_SURFACE), Column(Text("Category", "적용 지목"))]
    columns.append(Column(with_unit(Text("Area", "면적"), "m²"), True))
    rows = [
        Row([s["name"], LAND_SURFACES[s["surface"]], s["category"], as_entered(s["area_m2"])]) for s in outcome.surfaces
    ]
    blocks += [Table(title, columns, rows)] if rows else []
    blocks += [] if outcome.status == "infeasible" else looked_at(outcome)
    where = defaultdict(list)
    for left in outcome.left_out:
        where[left.type_name, left.why].append(left.surface)
    columns = [Column(_TYPE), Column(_SURFACE, share=1), Column(Text("Why", "사유"), share=2)]
    rows = [
        Row([name, ", ".join(names), why]) for (name, why), names in sorted(where.items(), key=lambda e: e[0][0].ko)
    ]
    return [*blocks, Table(Text("Types left out", "제외한 시설"), columns, rows)] if rows else blocks


def _options_table(ids: Sequence[str], chooser: "Chooser") -> Table:
    by_id = {candidate.facility.id: candidate for candidate in chooser.candidates}
    columns = [Column(Text("Site", "설치 지점")), Column(Text("ID", "관리번호")), Column(_TYPE)]
    columns += [Column(name, True, _CREDIT) for name in POLLUTANTS.values()]
    columns += [Column(_FOOTPRINT, True), Column(with_unit(_COST, _KRW), True)]
    rows = []
    for one in (by_id[name] for name in ids):
        credits = [load(one.result.reduced[p], p) for p in POLLUTANTS]
        sizes = [as_entered(one.footprint_m2), fixed(one.cost_krw, 0)]
        rows.append(Row([one.site, one.facility.id, one.result.type_name, *credits, *sizes]))
    return Table("", columns, rows)


def answer_blocks(answer: "SiteAnswer", problem: SiteProblem, chooser: "Chooser") -> list[Block]:
    """Of a problem that came with its options."""
    needless = answer.status == "optimal" and not answer.chosen
    blocks: list[Block] = [
        Heading(problem.plan.name),
        Paragraph(NOTHING_NEEDED if needless else STATUSES[answer.status]),
    ]
    shown = answer.closest or answer
    least: Mapping[Pollutant, float] = answer.least_change or {}
    reached = Text("Closest set", "가장 가까운 조합") if answer.closest else Text("With the chosen", "선정 시설 반영")
    titles = [_START, _AT_MOST, reached, *([_LEAST] if least else [])]
    rows = []
    for cap in problem.target.caps():
        p = cap.pollutant
        change = shown.change[p] if shown.change else None
        figures = [chooser.base.change.nonpoint[p], cap.most_kg_day, change, least.get(p)]
        rows.append(Row([POLLUTANTS[p], *(load(value, p) for value in figures[: len(titles)])]))
    blocks.append(Table(_CHANGE, [Column(_POLLUTANT), *(Column(title, True) for title in titles)], rows))
    if shown.chosen and shown.cost_krw is not None:
        blocks += [_options_table(shown.chosen, chooser), Facts([(with_unit(_COST, _KRW), fixed(shown.cost_krw, 0))])]
    return [*blocks, findings_table(answer.findings)] if answer.findings else blocks
