"""A rulebook's items, differences and trials as blocks."""

from collections.abc import Iterable, Sequence

from core.calc.numbers import as_entered, figure
from core.calc.references import TRUST, reference, work_and_place
from core.calc.text import Text, Words, join, unit_text
from core.calc.worksheet import limit_text
from core.layout.blocks import Column, Row, Table
from core.layout.working import ITEM, SOURCE, references_table
from loads.calc.authority.differences import FigureDifference
from loads.calc.authority.items import LAND_LABEL, items
from loads.calc.authority.names import named
from loads.calc.authority.ranges import columns_of
from loads.calc.authority.trials import RulebookTrial, TrialLoad
from loads.calc.pollutants import POLLUTANTS
from loads.calc.rulebook import Constant, LandTable, Limit, Lookup, Rulebook

_BASE, _THIS = Text("In its base", "원본"), Text("Here", "이 산정기준")


def value_of(item: Constant | Limit) -> Words:
    if isinstance(item, Constant):
        return as_entered(item.value)
    if item.min is None and item.max is None:
        return Text("worked out from the design", "설계값으로 산정")
    return join(" ", [limit_text(item.min, item.max), Text("(usual)", "(표준)") if item.usual else ""])


def title_of(item: LandTable | Lookup) -> Text:
    label, unit = (LAND_LABEL, "kg/km²/day") if isinstance(item, LandTable) else (item.label, item.unit)
    return Text("{label} ({unit})", "{label}({unit})").format(label=label, unit=unit_text(unit)) if unit else label


def table_of(item: LandTable | Lookup) -> Table:
    if isinstance(item, Lookup):
        keys = columns_of(item)
        rows = [
            Row([named(row), *(as_entered(cells[key]) if key in cells else "–" for key in keys)])
            for row, cells in item.rows.items()
        ]
        return Table("", [Column(ITEM, share=1), *(Column(named(key), numeric=True) for key in keys)], rows)
    columns = [Column(Text("Class", "지목군")), Column(Text("Categories", "지목"), share=1)]
    columns += [Column(name, numeric=True) for name in POLLUTANTS.values()]
    rows = [
        Row([c.name, ", ".join(c.categories), *(as_entered(c.unit_load_kg_km2_day[p]) for p in POLLUTANTS)])
        for c in item.classes
    ]
    golf = Text("Golf courses and ski slopes count as {name}.", "골프장·스키장에는 {name} 원단위를 적용합니다.")
    return Table("", columns, rows, note=golf.format(name=item.golf_or_ski_class) if item.golf_or_ski_class else "")


def sources_table(rulebook: Rulebook) -> Table:
    keys = dict.fromkeys(item.source.reference for item in items(rulebook).values())
    return references_table(map(reference, keys))


def differences_table(found: Iterable[FigureDifference]) -> Table:
    columns = [
        Column(ITEM, share=3),
        Column(Text("Part", "구분"), share=2),
        Column(_BASE, numeric=True),
        Column(_THIS, numeric=True),
        Column(SOURCE, share=3),
    ]
    rows = [
        Row(
            [
                d.item,
                d.part,
                d.before,
                d.after,
                join(" · ", [work_and_place(d.source), TRUST[reference(d.source.reference).trust]]),
            ]
        )
        for d in found
    ]
    return Table("", columns, rows, anchor="differences")


def trials_table(trials: Sequence[RulebookTrial]) -> Table:
    def cells(load: TrialLoad | None) -> list[Words]:
        return [figure(load.bod_kg_day, 5), figure(load.tp_kg_day, 5)] if load else ["–", "–"]

    units = [join(" ", [name, Text("(kg/day)", "(kg/일)")]) for name in ("BOD", "T-P")]
    columns = [Column(Text("Trial", "시험 산정"), share=1)]
    columns += [Column(unit, numeric=True, group=group) for group in (_BASE, _THIS) for unit in units]
    rows = [
        Row([t.name, *cells(t.base), *cells(t.draft)], "bad" if t.fault else "muted" if t.base == t.draft else "total")
        for t in sorted(trials, key=lambda t: (not t.fault, t.base == t.draft))
    ]
    note = Text(
        "Those that change come first. The samples are made up; each example is worked under both rulebooks.",
        "값이 달라지는 항목을 먼저 표시합니다. 예시 값은 가상이며, 예제는 두 산정기준으로 각각 산정했습니다.",
    )
    return Table("", columns, rows, note=note, anchor="trials")
