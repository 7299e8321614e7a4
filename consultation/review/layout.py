"""What an official checks, and what changed between revisions, as tables."""

from collections.abc import Sequence

from consultation.calc.overview import LEGAL_BASES, Overview
from consultation.calc.result import Assessment
from consultation.projects.layout.figures import load_cells, load_columns
from consultation.projects.layout.results import CHANGE, DISCHARGED, allocation_table
from consultation.reports.calc.dossier import Dossier
from consultation.review.calc.departures import Departure
from consultation.review.calc.difference import Change
from core.calc.numbers import figure
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Paragraph, Row, Table
from core.layout.words import named, with_unit
from core.layout.working import ITEM, SOURCE
from facilities.layout import CREDIT
from loads.calc.pollutants import ALLOCATED, POLLUTANTS, Load

MOST_ROWS = 500
# Not 당초 and 금회, which speak of what was allocated.
_EARLIER, _NOW = Text("Earlier", "이전 차수"), Text("Now", "이번 차수")
_PLACE = Text("Place", "위치")
_KINDS = {"added": Text("Added", "추가"), "removed": Text("Removed", "삭제"), "changed": Text("Changed", "변경")}


def _cut_note(count: int) -> Words:
    note = Text(
        "The first {most} of {count:,}. The API gives all.",
        "{count:,}건 중 처음 {most}건입니다. 전체는 API로 받습니다.",
    )
    return note.format(most=MOST_ROWS, count=count) if count > MOST_ROWS else ""


def checks_overview(assessment: Assessment) -> list[Block]:
    """For each facility, how its limits came out, with those that failed or were not checked by name."""
    rows = []
    for facility in assessment.facilities:
        failed = [check.label for check in facility.checks if check.status == "failed" and not check.usual]
        unusual = [check.label for check in facility.checks if check.status == "failed" and check.usual]
        open_ = [check.label for check in facility.checks if check.status == "not_checked"]
        passed = str(sum(check.status == "passed" for check in facility.checks))
        lists = [join("; ", labels or ["–"]) for labels in (failed, unusual, open_)]
        rows.append(Row([named(facility.id, facility.name), passed, *lists], "bad" if failed else ""))
    columns = [
        Column(Text("Facility", "시설"), share=1),
        Column(Text("Passed", "적합"), numeric=True),
        Column(Text("Failed", "부적합"), share=2),
        Column(Text("Departs from the usual", "표준과 다름"), share=2),
        Column(Text("Not checked: no input", "미확인(입력 없음)"), share=2),
    ]
    return [Table(Text("Installation limits", "설치 기준 검토"), columns, rows, anchor="checks")] if rows else []


def departures_table(dossier: Dossier, departures: Sequence[Departure]) -> Table:
    columns = [
        Column(_PLACE, share=2),
        Column(ITEM, share=2),
        Column(Text("Entered", "입력값"), share=2),
        Column(Text("Default or usual", "기본값·통상값"), share=2),
        Column(SOURCE, share=2),
    ]
    staked = [p for p in ALLOCATED if any(departure.at_stake_kg_day for departure in departures)]
    columns += [Column(POLLUTANTS[p], numeric=True, group=with_unit(Text("At stake", "영향 부하량"))) for p in staked]

    def row(d: Departure) -> Row:
        stakes = [figure(d.at_stake_kg_day[p], 3) if d.at_stake_kg_day else "–" for p in staked]
        cells = [dossier.place(d.path), d.label, d.entered, d.default, d.source]
        return Row([*cells, *stakes], "bad" if d.at_stake_kg_day else "")

    rows = [row(departure) for departure in departures[:MOST_ROWS]]
    title = Text("Values that depart from the defaults", "기본값과 다른 입력")
    return Table(title, columns, rows, _cut_note(len(departures)), anchor="departures")


def notes_table(dossier: Dossier) -> list[Block]:
    """They need no reason, but may bear on the decision: such as an allocation that depends on the rounding."""
    notes = [finding for finding in dossier.assessment.findings if finding.severity == "note"]
    rows = [Row([dossier.place(note.path), note.message]) for note in notes[:MOST_ROWS]]
    title = Text("Notes", "참고 사항")
    columns = [Column(_PLACE, share=1), Column(Text("Note", "내용"), share=3)]
    return [Table(title, columns, rows, _cut_note(len(notes)), anchor="notes")] if rows else []


def basis_of(dossier: Dossier) -> list[tuple[Words, Words]]:
    basis = dossier.overview.legal_basis
    return [(fields_of(Overview)["legal_basis"].ask.label, LEGAL_BASES[basis])] if basis else []


def load_changes(earlier: Assessment, now: Assessment) -> list[tuple[Text, Load, Load]]:
    def lines(assessment: Assessment) -> dict[Text, Load]:
        before, after = assessment.before, assessment.after
        return {
            Text("Before: point", "사업 전 점"): before.point.discharged,
            Text("Before: nonpoint", "사업 전 비점"): before.nonpoint.discharged,
            Text("After: point", "사업 후 점"): after.point.discharged,
            Text("After: nonpoint", "사업 후 비점"): after.nonpoint.discharged,
            CREDIT: after.nonpoint.reduced,
            Text("Increase: point", "증가량 점"): assessment.change.point,
            Text("Increase: nonpoint", "증가량 비점"): assessment.change.nonpoint,
        }

    return [(label, load, lines(now)[label]) for label, load in lines(earlier).items()]


def difference_blocks(earlier: Assessment, now: Assessment, changes: Sequence[Change]) -> list[Block]:
    allocation = allocation_table(now, earlier.allocation, (_EARLIER, _NOW))
    loads = Table(
        Text("Change in loads", "부하량 변동"),
        [Column(DISCHARGED, share=1), *(column for name in (_EARLIER, _NOW, CHANGE) for column in load_columns(name))],
        [
            Row([label, *(cell for load in (old, new, new - old) for cell in load_cells(load, now.method))])
            for label, old, new in load_changes(earlier, now)
        ],
    )
    if not changes:
        return [allocation, loads, Paragraph(Text("The inputs are the same.", "입력 내용은 같습니다."))]
    inputs = Table(
        Text("Change in inputs", "입력 변동"),
        [Column(Text("Kind", "구분")), *(Column(title, share=1) for title in (_PLACE, ITEM, _EARLIER, _NOW))],
        [Row([_KINDS[c.kind], c.item, c.field, c.earlier, c.now]) for c in changes[:MOST_ROWS]],
        _cut_note(len(changes)),
        anchor="inputs",
    )
    return [allocation, loads, inputs]
