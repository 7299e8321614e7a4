"""Hold a sheet's lines against those in the ledger, so that nothing is booked twice and no budget is overdrawn."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from consultation.calc.amounts import Key, to_kg
from consultation.ledger.calc.sheet import LedgerLine, LedgerSheetOptions
from core.calc.reading import shown
from core.calc.schema import fields_of
from core.calc.text import Text, join
from core.tables import Question, Table
from core.tables.table import listed

Fate = Literal["new", "known", "ended", "released", "similar", "refused"]
FATES: dict[Fate, Text] = {
    "new": Text("To be booked", "새로 기재"),
    "known": Text("In the ledger already", "이미 기재됨"),
    "ended": Text("Ended: left out", "종료된 사업: 제외"),
    "released": Text("Released here: left out", "이미 회수함: 제외"),
    "similar": Text("Like a case in the ledger: left out", "비슷한 사업 있음: 제외"),
    "refused": Text("Error", "오류"),
}
Pool = tuple[Key, bool]
"""A budget, and whether its next-stage limit is meant."""

_TWICE = Text(
    "it is the same case as row {first}: they share name, basin, date and site, or the TMDL Consult number. "
    "Join them into one row, or tell them apart.",
    "{first}행과 같은 사업입니다(사업명·단위유역·할당일자·위치 또는 TMDL Consult 번호가 같음). "
    "한 행으로 합치거나 구분되게 고치세요.",
)
_SAME_NAME = Text(
    "row {first} has this name too, and both count. If one replaces the other, delete the earlier.",
    "{first}행과 사업명이 같으며 둘 다 할당으로 봅니다. 변경 협의로 대체된 것이면 앞의 행을 지우세요.",
)
_CHANGED = Text(
    "{name} was imported as holding {held}, but this row says {now}. Correct the row, or release that case and "
    "import again.",
    "{name} 사업의 보유량({held})이 이 행의 값({now})과 다릅니다. 행을 고치거나, 그 사업을 회수한 뒤 다시 가져오세요.",
)
_DECIDED_HERE = Text(
    "this is project {number}, which holds {held} by the decisions made here. The row says {now}, and changes nothing.",
    "이 프로그램에서 처리한 {number}번 사업으로 보유량은 {held}입니다. 이 행의 값({now})은 반영하지 않습니다.",
)
_STILL_HELD = Text(
    "the row has ended, but {name} still holds {held} here. An import releases nothing: release or cancel it yourself.",
    "종료된 사업이지만 대장에서는 {name} 사업의 보유량({held})이 남아 있습니다. 가져오기로는 회수되지 않으니 직접 "
    "회수하거나 취소하세요.",
)
_SIMILAR = Text(
    "Rows {rows} have the name, or the date and amounts, of a case that is in the ledger but not in this sheet "
    "(such as {name}, {day}). Are they further allocations?",
    "{rows}행은 이 시트에 없는 대장의 사업(예: {name}, {day})과 사업명이 같거나 할당일자와 할당량이 같습니다. "
    "별도의 할당입니까?",
)
_NO_BUDGET = Text(
    "{municipality} has no budget for {key} in this planning stage. Set the budget first.",
    "이 계획 단계에는 {municipality}의 {key} 개발부하량이 없습니다. 먼저 개발부하량을 설정하세요.",
)
_EXCEEDED = Text(
    "the budget runs out here. The new rows need {needed} kg/day of {key}, but {remaining} remains.",
    "이 행에서 잔여량을 넘습니다. 새 행에 필요한 {key} 부하량은 {needed} kg/일이나 잔여량은 {remaining} kg/일입니다.",
)
_LATER = Text(" (next-stage limit)", "(다음 단계 한도)")


@dataclass
class Verdict:
    line: LedgerLine
    fate: Fate
    earlier: int = 0
    """How many cases of the same identity were imported before."""


def pool_label(key: Key, next_stage: bool) -> Text:
    return join("", [key.label, _LATER if next_stage else ""])


def _holding(line: LedgerLine) -> dict[Pool, int]:
    return {(key, line.next_stage): mg_day for key, mg_day in line.amounts.items()}


def _said(line: LedgerLine) -> Text:
    parts = [join(" ", [pool_label(*at), str(to_kg(mg, at[0].pollutant))]) for at, mg in _holding(line).items()]
    return join(", ", parts or ["0"])


def _fate(table: Table, line: LedgerLine, match: LedgerLine | None, options: LedgerSheetOptions) -> Fate:
    if line.ended:
        if match and match.holds:
            table.report("warning", "still_held", line.row, "", _STILL_HELD, name=shown(match.name), held=_said(match))
        return "ended"
    if match is None:
        return "new"
    same, figures = _holding(line) == _holding(match), {"held": _said(match), "now": _said(line)}
    if match.project:
        if not same:
            table.report("warning", "decided_here", line.row, "", _DECIDED_HERE, number=match.project, **figures)
        return "known"
    if same:
        return "known" if not match.ended else "new" if options.released_rows == "book" else "released"
    if match.holds:
        table.report("error", "changed_row", line.row, "", _CHANGED, name=shown(match.name), **figures)
        return "refused"
    return "new"


def _likenesses(line: LedgerLine) -> list[Hashable]:
    return [line.identity[0], (line.allocated_on, frozenset(line.amounts.items()))]


def _ask_about_similar(
    table: Table, verdicts: Sequence[Verdict], unclaimed: Sequence[LedgerLine], options: LedgerSheetOptions
) -> None:
    """A corrected name, date or site would otherwise book the case a second time."""
    if options.similar_rows == "book":
        return
    alike = {likeness: line for line in unclaimed if line.holds for likeness in _likenesses(line)}
    found = {}
    for verdict in (verdict for verdict in verdicts if verdict.fate == "new"):
        if other := next((alike[like] for like in _likenesses(verdict.line) if like in alike), None):
            verdict.fate, found[verdict.line.row] = "similar", other
    if found and not options.similar_rows:
        first = next(iter(found.values()))
        text = _SIMILAR.format(rows=listed(found), name=shown(first.name), day=first.allocated_on)
        choices = fields_of(LedgerSheetOptions)["similar_rows"].ask.choices
        table.ask(Question("similar_row", "similar_rows", text, choices))


def match_lines(
    table: Table, lines: Sequence[LedgerLine], ledger: Sequence[LedgerLine], options: LedgerSheetOptions
) -> list[Verdict]:
    """`ledger` has the ended cases too, oldest first. Findings go to the table."""
    by_identity = {known.identity: known for known in sorted(ledger, key=lambda known: known.holds)}
    generations = Counter(known.identity for known in ledger if known.imported)
    by_reference: defaultdict[str, dict[str, LedgerLine]] = defaultdict(dict)
    for known in ledger:
        by_reference[known.reference][known.basin] = known
    verdicts, claimed = [], set()
    first_rows: dict[Hashable, int] = {}
    for line in lines:
        match, case = by_identity.get(line.identity), line.identity
        if numbered := by_reference.get(line.reference):
            match = numbered.get(line.basin) or next(iter(numbered.values()))
            if match.project:
                case = line.reference, line.basin
            elif match.holds or line.identity not in by_identity:
                case = match.identity
            else:  # it was released, and this row may have been booked since
                match = by_identity[line.identity]
        fate = _fate(table, line, match, options)
        if not line.ended:
            # A new row is stored under its own identity, whichever case its number points to.
            cases = {case, line.identity} if fate == "new" else {case}
            if (first := min(first_rows.setdefault(one, line.row) for one in cases)) != line.row:
                table.report("error", "repeated_row", line.row, "", _TWICE, first=first)
                fate = "refused"
            elif (first := first_rows.setdefault(("name", *line.identity[:2]), line.row)) != line.row and fate == "new":
                table.report("warning", "repeated_name", line.row, "name", _SAME_NAME, first=first)
        if match:
            claimed.add((match.reference, match.basin))
        verdicts.append(Verdict(line, fate, generations[line.identity]))
    unclaimed = [known for known in ledger if (known.reference, known.basin) not in claimed]
    _ask_about_similar(table, verdicts, unclaimed, options)
    return verdicts


def check_room(
    table: Table, new: Sequence[LedgerLine], remaining: Mapping[Pool, int], municipality: str
) -> Counter[Pool]:
    """What the new lines need. A lacking budget is reported once, at the row where it shows."""
    needed, short = Counter[Pool](), dict[Pool, int]()
    for line in new:
        for pool, mg_day in _holding(line).items():
            needed[pool] += mg_day
            if needed[pool] > remaining.get(pool, 0):
                short.setdefault(pool, line.row)
    for pool, row in short.items():
        key = pool[0]
        column = f"{key.pollutant}_{key.source}"
        if pool not in remaining:
            table.report("error", "no_budget", row, column, _NO_BUDGET, municipality=municipality, key=key.label)
            continue
        figures = {"needed": to_kg(needed[pool], key.pollutant), "remaining": to_kg(remaining[pool], key.pollutant)}
        table.report("error", "budget_exceeded", row, column, _EXCEEDED, key=pool_label(*pool), **figures)
    return needed
