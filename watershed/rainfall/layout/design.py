"""Design rain, and the local capture curve beside the national one."""

from dataclasses import replace

import numpy as np

from core.calc.numbers import figure
from core.calc.references import KEI_2015, OWN_METHOD, cite
from core.calc.text import Text, join
from core.calc.worksheet import Step, given, worked
from core.layout.blocks import Figure, Paragraph
from core.layout.figures import Figures, Head, Part
from core.layout.plots import Axis, Series, plot
from core.layout.working import source_note, steps_table
from facilities.calc.shares import Basis, rain_share
from loads.calc.rulebook import Rules
from watershed.rainfall.calc.design_rain import DEPTHS_MM, DesignRain, Sample
from watershed.rainfall.calc.published import METHOD

_LOCAL, _NATIONAL = Text("This record", "이 지점"), Text("National curve", "전국 곡선")
_CAPTURE = Text("Share of the rain captured", "강우처리비")
_DEPTH = Text("Design rain (mm)", "설계강우량(mm)")
_ONLY_INFORMS = Text(
    "These figures inform a design. Credit always follows the rulebook's curve.",
    "설계에 참고하는 값입니다. 삭감량은 항상 산정기준의 곡선으로 계산합니다.",
)
_PLOTTED_MM_H = 20


def _percentile(label: Text, symbol: str, sample: Sample, per_cent: int, unit: str) -> Step:
    ranked = Text(
        "{label}, {per_cent}th percentile: no. {rank:,} of {count:,}, from the smallest",
        "{label}, {per_cent}백분위수: {count:,}개 중 작은 쪽에서 {rank:,}번째",
    ).format(label=label, per_cent=per_cent, rank=sample.rank(per_cent), count=len(sample.values))
    return given(ranked, f"{symbol}{per_cent}", sample.percentile(per_cent), unit, KEI_2015.at())


def design_steps(design: DesignRain, depth_mm: float, credit: Rules) -> list[Step]:
    steps = []
    if hours := design.hours_mm_h:
        label = Text("Design intensity, of the wet hours from April to October", "설계강우강도(4~10월 강우 시간)")
        steps += [_percentile(label, "I", hours, 80, "mm/h"), METHOD.constants["national_intensity_mm_h"].step("In")]
    if storms := design.storms_mm:
        label = Text("Design depth, of all storms", "설계강우량(전체 강우사상)")
        steps.append(METHOD.constants["storm_gap_h"].step("Tg"))
        steps += [_percentile(label, "P", storms, per_cent, "mm") for per_cent in (80, 90)]
        held = Text(
            "Capture at {depth} mm: the storms, each cut at that depth, over all rain",
            "{depth} mm의 강우처리비: 강우사상별로 그 깊이까지 합한 양 / 총강우량",
        )
        share = storms.capture(depth_mm)
        inputs = {"Pcut": share * storms.total, "Pall": storms.total}
        label = held.format(depth=figure(depth_mm))
        steps.append(worked(label, "c = Pcut / Pall", share, "", KEI_2015.at(), **inputs))
        label = Text("Capture at {depth} mm: the national curve", "{depth} mm의 강우처리비: 전국 곡선")
        steps.append(replace(rain_share(depth_mm, "depth", credit), label=label.format(depth=figure(depth_mm))))
    return steps


def capture_table(design: DesignRain, depth_mm: float | None, credit: Rules) -> Figures:
    equal = Text("Intensity that captures as much (mm/h)", "같은 강우처리비의 강우강도(mm/h)")
    heads = [Head(_DEPTH, 1), Head(_LOCAL, 3, _CAPTURE), Head(_NATIONAL, 3, _CAPTURE)]
    heads += [Head(_LOCAL, 2, equal), Head(_NATIONAL, 2, equal)]
    method = Text(
        "By depth: Σ min(storm, depth) / Σ storm, over all months ({depth}). By intensity: Σ min(hour, intensity) / "
        "Σ hour, April to October, since winter values are three-hour totals ({hours}). National curves: {curves}.",
        "강우량 기준: 전 기간의 Σ min(강우사상, 설계강우량) / Σ 강우사상({depth}). 강우강도 기준: 겨울철 값은 3시간 "
        "합계이므로 4~10월의 Σ min(시간 강우, 강우강도) / Σ 시간 강우({hours}). 전국 곡선: {curves}.",
    ).format(
        depth=source_note(cite(KEI_2015.at())),
        hours=cite(OWN_METHOD.at()),
        curves=join("; ", [cite(credit.tables[f"rain_share_by_{basis}"].source) for basis in ("depth", "intensity")]),
    )
    rows = [list(vars(row).values()) for row in design.captures(credit, depth_mm)]
    return Figures(Text("Capture by depth", "설계강우량별 강우처리비"), heads, rows, note=method, anchor="capture")


def _curves(title: Text, axis: Text, sample: Sample, basis: Basis, most: float, credit: Rules) -> Figure:
    limits = np.linspace(0, most, 161).tolist()
    series = [
        Series(_LOCAL, limits, [sample.capture(limit) for limit in limits]),
        Series(_NATIONAL, limits, [rain_share(limit, basis, credit).value for limit in limits], "dashed"),
    ]
    return Figure(title, plot(title, Axis(axis), Axis(_CAPTURE, from_zero=True), series))


def design_parts(design: DesignRain, depth_mm: float, credit: Rules) -> list[Part]:
    if design.storms_mm is None:
        return []
    by_depth = Text("Capture curve by depth", "설계강우량에 따른 강우처리비")
    parts: list[Part] = [
        Paragraph(_ONLY_INFORMS),
        steps_table(Text("Design rain", "설계강우"), design_steps(design, depth_mm, credit)),
        _curves(by_depth, _DEPTH, design.storms_mm, "depth", DEPTHS_MM[-1], credit),
        capture_table(design, depth_mm, credit),
    ]
    if design.hours_mm_h:
        title = Text("Capture curve by intensity", "설계강우강도에 따른 강우처리비")
        axis = Text("Design intensity (mm/h)", "설계강우강도(mm/h)")
        parts.append(_curves(title, axis, design.hours_mm_h, "intensity", _PLOTTED_MM_H, credit))
    return parts
