"""Added loads and the room for more, as tables."""

from collections.abc import Mapping, Sequence

from core.calc.numbers import figure, fixed
from core.calc.references import cite
from core.calc.text import Text, Words
from core.layout.blocks import Block, Column, Row, Table
from core.layout.words import with_unit
from core.layout.working import SOURCE
from loads.calc.pollutants import POLLUTANTS
from watershed.river.calc.added import COLUMN, Loaded, RiverRoom
from watershed.river.layout.results import BASIN, ENTERED, PLACES, POLLUTANT, TARGET_MG_L, target_text, verdict

_DISCHARGED, _DELIVERED = with_unit(Text("Discharged", "배출부하량")), with_unit(Text("Delivered", "유달부하량"))
_CASE = Text("Load added", "추가 부하")


def _change(mg_l: float) -> str:
    return f"{'+' if mg_l > 0 else '−'}{figure(abs(mg_l), 2)}" if abs(mg_l) > 5e-9 else "0"


def effects_table(cases: Mapping[Words, Loaded]) -> Table:
    columns = [Column(Text("Target point", "목표 지점")), Column(POLLUTANT), Column(TARGET_MG_L, numeric=True)]
    columns += [Column(Text("Without (mg/L)", "추가 전(mg/L)"), numeric=True), Column(_CASE, share=1)]
    columns += [Column(Text("Change (mg/L)", "변화(mg/L)"), True), Column(Text("With (mg/L)", "추가 후(mg/L)"), True)]
    rows = []
    for effects in zip(*(case.effects for case in cases.values()), strict=True):
        first, places = effects[0], PLACES[COLUMN[effects[0].pollutant]]
        head = [first.basin, POLLUTANTS[first.pollutant], target_text(first.target_mg_l)]
        head.append(fixed(first.before_mg_l, places))
        for name, effect in zip(cases, effects, strict=True):
            after, limit = effect.after_mg_l, effect.target_mg_l
            figures = [_change(after - effect.before_mg_l), fixed(after, places), verdict(after, limit)]
            rows.append(Row([*head, name, *figures], "bad" if limit and after > limit else ""))
            head = [""] * len(head)
    return Table(
        Text("Change at the target points", "목표 지점의 수질 변화"), [*columns, Column(Text("Result", "판정"))], rows
    )


def deliveries_table(cases: Mapping[Words, Loaded]) -> list[Block]:
    columns = [Column(_CASE, share=1), Column(BASIN), Column(POLLUTANT), Column(_DISCHARGED, numeric=True)]
    columns += [Column(Text("× delivery ratio", "× 유달계수"), True), Column(_DELIVERED, True), Column(SOURCE, share=1)]
    rows = []
    for name, case in cases.items():
        for one in case.deliveries:
            figures = [figure(one.discharged_kg_day), figure(one.ratio), figure(one.delivered_kg_day, 4)]
            source = cite(one.source) if one.source else ENTERED
            rows.append(Row([name, one.basin, POLLUTANTS[one.pollutant], *figures, source]))
    note = Text(
        "The loads enter without water of their own, BOD as CBOD. No T-N is added.",
        "부하는 유량 증가 없이 더하며 BOD는 CBOD로 환산합니다. T-N은 더하지 않습니다.",
    )
    return [Table(Text("What reaches the river", "하천에 도달하는 부하"), columns, rows, note)] if rows else []


def rooms_table(title: Words, rooms: Sequence[RiverRoom]) -> list[Block]:
    columns = [Column(BASIN), Column(POLLUTANT), Column(_DELIVERED, numeric=True)]
    columns += [Column(Text("÷ delivery ratio", "÷ 유달계수"), True), Column(_DISCHARGED, numeric=True)]
    columns += [Column(SOURCE, share=1), Column(Text("Limit", "제약"), share=2)]
    rows = []
    for room in rooms:
        limit = Text("The target of {basin}", "{basin} 목표수질")
        if room.delivered_kg_day is None:
            limit = Text("The model gave no answer", "모델로 구하지 못함")
        elif not room.delivered_kg_day:
            limit = Text("No room: {basin} is over its target already", "여유 없음: {basin} 목표수질을 이미 초과")
        delivered, discharged = (
            "–" if v is None else figure(v, 4) for v in (room.delivered_kg_day, room.discharged_kg_day)
        )
        cells: list[Words] = [room.basin, POLLUTANTS[room.pollutant], delivered, figure(room.ratio), discharged]
        cells += [cite(room.source) if room.source else ENTERED, limit.format(basin=room.limited_by)]
        rows.append(Row(cells, "bad" if room.delivered_kg_day == 0 else ""))
    note = Text(
        "Each row takes all the room, so the rows do not add up. This is not a budget: it has no margin of safety, "
        "and is only as good as the model's rates and boundaries.",
        "각 행은 여유를 혼자 다 쓰는 경우이므로 서로 더할 수 없습니다. 할당 가능량이 아닙니다. 안전율이 없으며 "
        "모델의 반응계수와 경계조건에 따라 크게 달라집니다.",
    )
    return [Table(title, columns, rows, note)] if rows else []
