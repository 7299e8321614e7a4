"""A solution as a workbook, with a row for each element."""

from collections.abc import Iterator
from typing import Any

from core.calc.text import Language, Text, say
from core.tables.writer import Sheet, SheetColumn, write_workbook
from watershed.river.calc.model import ASSUMPTIONS
from watershed.river.calc.solve import Solution
from watershed.river.layout.profiles import TITLES
from watershed.river.layout.results import ELEMENT


def result_workbook(solution: Solution, language: Language) -> bytes:
    model = solution.model
    columns = [SheetColumn(say(Text("Branch", "하천"), language)), SheetColumn(ELEMENT(language), 8, "0")]
    columns += [SheetColumn(TITLES[name](language), 14, "0.0000") for name in solution.columns]
    rows: Iterator[list[Any]] = (
        [branch.name, number, *values]
        for branch in model.branches
        for number, values in enumerate(
            zip(*(solution.along(branch.name, name).tolist() for name in solution.columns), strict=True), 1
        )
    )
    sheets = [Sheet(Text("Results", "모의 결과")(language), columns, rows, [model.name])]
    said = [*(finding.message for finding in solution.findings), *(one.text for one in model.assumptions)]
    if said:
        title = ASSUMPTIONS(language)
        sheets.append(Sheet(title, [SheetColumn(title, 200)], [[line(language)] for line in said]))
    return write_workbook(sheets)
