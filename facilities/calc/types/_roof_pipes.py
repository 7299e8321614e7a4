"""The pipes that bring a roof's water to a tank, from tables 3.2 and 3.3."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from core.calc.findings import error, warning
from core.calc.references import OWN_METHOD
from core.calc.schema import Ask, Count, Positive, Schema
from core.calc.text import Text
from core.calc.worksheet import DataTable, given, worked
from facilities.calc.base import whole_units
from facilities.calc.sheet import Sheet

Slope = Literal["1/25", "1/50", "1/75", "1/100", "1/150", "1/200", "1/300", "1/400"]
_Pipes = Annotated[Count, Field(ge=1)]

_NAMES = {"downpipe": Text("Vertical pipe", "수직배관"), "collector": Text("Horizontal pipe", "수평배관")}


class RoofPipes(Schema):
    peak_intensity_mm_h: Annotated[
        Positive | None,
        Ask(Text("Greatest local intensity", "지역 최대 강우강도"), "mm/h", default="table_intensity_mm_h"),
    ] = None
    downpipe_count: Annotated[_Pipes | None, Ask(Text("Vertical pipes", "수직배관 개수"))] = None
    downpipe_diameter_mm: Annotated[Positive | None, Ask(Text("Vertical pipe diameter", "수직배관 관경"), "mm")] = None
    collector_count: Annotated[_Pipes | None, Ask(Text("Horizontal pipes", "수평배관 개수"))] = None
    collector_diameter_mm: Annotated[Positive | None, Ask(Text("Horizontal pipe diameter", "수평배관 관경"), "mm")] = (
        None
    )
    collector_slope: Annotated[
        Slope | None,
        Ask(Text("Horizontal pipe slope", "수평배관 구배"), choices={s: Text(s, s) for s in get_args(Slope)}),
    ] = None


def size_pipes(pipes: RoofPipes, roof_m2: float, sheet: Sheet) -> None:
    rated_mm_h = sheet.rules["table_intensity_mm_h"]
    peak_mm_h = sheet.entered_or_default(pipes, "peak_intensity_mm_h", "Imax")
    if peak_mm_h != rated_mm_h:
        roof_m2 = sheet.add(
            worked(
                Text("Roof area at the tables' intensity", "기준 강우강도로 환산한 집수면적"),
                "Ac = A × Imax / I0",
                roof_m2 * peak_mm_h / rated_mm_h,
                "m²",
                OWN_METHOD.at(),
                A=roof_m2,
                Imax=peak_mm_h,
                I0=rated_mm_h,
            )
        )
    _size("downpipe", "vertical", pipes.downpipe_count, pipes.downpipe_diameter_mm, roof_m2, sheet)
    if pipes.collector_slope:
        _size("collector", pipes.collector_slope, pipes.collector_count, pipes.collector_diameter_mm, roof_m2, sheet)
    elif pipes.collector_count or pipes.collector_diameter_mm:
        message = Text(
            "Horizontal pipes are sized by their slope. Choose one.",
            "수평배관은 구배에 따라 관경이 정해집니다. 구배를 고르세요.",
        )
        sheet.findings.append(error("missing", "design.pipes.collector_slope", message))


def _size(kind: str, column: str, count: int | None, diameter_mm: float | None, roof_m2: float, sheet: Sheet) -> None:
    table, name = sheet.rules.tables[kind], _NAMES[kind]
    served_m2 = dict(sorted((float(mm), row[column]) for mm, row in table.rows.items() if column in row))
    headers = [
        Text("Diameter (mm)", "관경(mm)"),
        Text("Greatest roof area (m²)", "최대 집수면적(m²)"),
        Text("Pipes needed", "소요 개수"),
    ]
    sheet.tables.append(
        DataTable(
            title=table.label,
            headers=headers,
            rows=[[mm, m2, float(whole_units(roof_m2 / m2))] for mm, m2 in served_m2.items()],
            clause=table.source,
        )
    )
    if count is None:
        return
    each_m2 = sheet.add(
        worked(
            sheet.rules.limits[f"{kind}_area"].label,
            "Ap = Ac / n",
            roof_m2 / count,
            "m²",
            table.source,
            Ac=roof_m2,
            n=count,
        )
    )
    if enough := [mm for mm, m2 in served_m2.items() if whole_units(each_m2 / m2) <= 1]:
        label = Text("{name}: required diameter", "{name} 소요 관경").format(name=name)
        sheet.add(given(label, "Dp", enough[0], "mm", table.source), f"required_{kind}_mm")
    elif diameter_mm is None:
        message = Text(
            "{name}: the table has no diameter for so much roof. Use more pipes.",
            "{name}: 집수면적이 관경표의 범위를 넘습니다. 배관 개수를 늘리세요.",
        )
        sheet.findings.append(warning("beyond_pipe_table", f"design.pipes.{kind}_count", message, name=name))
    if diameter_mm is not None:
        # A diameter between two rows counts as the smaller.
        most_m2 = max((m2 for mm, m2 in served_m2.items() if mm <= diameter_mm), default=0.0)
        sheet.check(f"{kind}_area", each_m2, f"pipes.{kind}_diameter_mm", maximum=most_m2)
