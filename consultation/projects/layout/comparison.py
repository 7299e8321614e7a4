"""Alternatives side by side."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from consultation.calc.amounts import Key, amounts_of
from consultation.calc.assess import Review
from consultation.calc.reasons import warnings_in
from consultation.calc.result import Assessment
from consultation.projects.layout.figures import amount, load_figure
from core.calc.findings import errors_in
from core.calc.numbers import as_entered
from core.calc.text import Text, Words, join
from core.layout.blocks import Column, Row, Table, Tone
from core.layout.words import with_unit
from facilities.layout import CREDIT
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS, Load, Pollutant


@dataclass(frozen=True)
class Alternative:
    project: int
    name: str
    rulebook: str
    review: Review


_LOADS: dict[Text, Callable[[Assessment], Load]] = {
    Text("Discharged before", "사업 전 배출부하량"): lambda a: a.before.point.discharged + a.before.nonpoint.discharged,
    CREDIT: lambda a: a.after.nonpoint.reduced,
    Text("Discharged after", "사업 후 배출부하량"): lambda a: a.after.point.discharged + a.after.nonpoint.discharged,
}


def comparison_table(alternatives: Sequence[Alternative]) -> Table:
    assessments = [alternative.review.assessment for alternative in alternatives]

    def row(label: Words, cell: Callable[[Assessment], str], tone: Tone = "") -> Row:
        return Row([label, *("–" if assessment is None else cell(assessment) for assessment in assessments)], tone)

    def allocated(key: Key) -> Row:
        label = with_unit(join(": ", [Text("Allocation", "할당부하량"), key.label]))
        return row(label, lambda a: amount(amounts_of(a.allocation).get(key, 0), key.pollutant), "total")

    def load(label: Text, p: Pollutant) -> Row:
        return row(
            with_unit(join(" ", [POLLUTANTS[p], label])), lambda a: load_figure(_LOADS[label](a)[p], p, a.method)
        )

    basins = sorted({basin for assessment in assessments if assessment for basin in assessment.allocation})
    rows = [allocated(Key(basin, p, origin)) for basin in basins for p in ALLOCATED for origin in ORIGINS]
    rows += [load(label, pollutant) for pollutant in POLLUTANTS for label in _LOADS]
    rows += [
        row(with_unit(Text("Site area", "사업 면적"), "m²"), lambda a: as_entered(a.after.area_m2)),
        row(Text("Facilities", "저감시설 수"), lambda a: str(sum(f.stage == "after" for f in a.facilities))),
        row(Text("Warnings", "경고 수"), lambda a: str(len(warnings_in(a.findings)))),
    ]
    faults = [errors_in(alternative.review.findings) for alternative in alternatives]
    if any(faults):
        rows.append(Row([Text("Errors", "오류 수"), *(str(len(found)) for found in faults)], "bad"))
    note = join(
        "\n",
        [
            join(": ", [f"{alternative.name} ({alternative.rulebook})", found[0].message])
            for alternative, found in zip(alternatives, faults, strict=True)
            if found
        ],
    )
    columns = [Column(Text("Item", "항목"), share=1)]
    columns += [Column(one.rulebook, numeric=True, group=f"{one.name} (#{one.project})") for one in alternatives]
    return Table(Text("Comparison", "대안 비교"), columns, rows, note, anchor="comparison")
