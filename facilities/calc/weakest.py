"""A facility is credited for the greatest rain at which its built size and every entered part still pass."""

from dataclasses import replace

from core.calc.findings import join_path, note, warning
from core.calc.numbers import figure
from core.calc.references import GUIDELINE_2010
from core.calc.text import Text, join
from core.calc.worksheet import given, worked
from facilities.calc.sheet import Part, Sheet
from loads.calc.working import by_threshold

_CLAUSE = GUIDELINE_2010.at("§4.2.나")
_FOR_CREDITED = Text("(for the rain credited)", "(인정 강우 기준)")
_NO_SOIL = Text(
    "This soil is too slow for infiltration, so the facility earns nothing.",
    "침투시설을 설치할 수 없는 토양이므로 삭감량을 인정하지 않습니다.",
)
_BINDS = Text(
    "The weakest part is ‘{part}’. It serves {credited} {unit}, and only that is credited.",
    "‘{part}’ 기준으로는 {credited} {unit}까지만 처리할 수 있어 그만큼만 인정합니다.",
)
_ENLARGE = Text(
    "The design rain is {design} {unit}. Enlarge that part, or lower the design rain.",
    "설계값은 {design} {unit}입니다. 이 부분을 키우거나 설계강우를 낮추세요.",
)


def earned_capacity(built: float | None, demand: float, unit: str, sheet: Sheet) -> tuple[float | None, Part | None]:
    """Return the capacity to credit, and the part that limits it. With no built size, `demand` is the most."""
    if sheet.rulebook.credit_method == 1:
        return built, None
    symbol = "V" if unit == "m³" else "Q"
    if soil := next((f for f in sheet.findings if f.code == "limit_soil_rate"), None):
        sheet.findings[sheet.findings.index(soil)] = replace(soil, message=join(" ", [_NO_SOIL, soil.message]))
        label = Text("Capacity on soil below the least rate", "침투율 기준 미달 시 처리용량")
        step = given(label, symbol, 0.0, unit, _CLAUSE)
        return sheet.add(step), Part(label, "", step)
    if not sheet.parts:
        return built, None
    whole = {f"WQ{'v' if unit == 'm³' else 'f'}": demand} if built is None else {symbol: built}
    serves = whole | {part.serves.symbol: sheet.add(part.serves) for part in sheet.parts}
    weakest, most = min(sheet.parts, key=lambda part: part.serves.value), next(iter(whole.values()))
    tolerance = sheet.rulebook.sections["credit"]["undersized_tolerance"]
    binding = weakest if weakest.serves.value < most * (1 - tolerance) else None
    label = Text("Capacity of the weakest part", "인정 처리용량(최솟값)")
    equation = f"{symbol} = min({', '.join(serves)})"
    return sheet.add(worked(label, equation, min(serves.values()), unit, _CLAUSE, **serves)), binding


def name_weakest(part: Part, credited: float, design: float, unit: str, sheet: Sheet) -> None:
    """Say which part limits the credit: as a warning if the design rain is not reached, or else as a note."""
    if not part.field:  # the soil's own finding says it
        return
    path, said = (
        join_path("design", part.field),
        _BINDS.format(part=part.label, credited=figure(credited, 4), unit=unit),
    )
    if credited < design * (1 - sheet.rulebook.sections["credit"]["undersized_tolerance"]):
        advice = _ENLARGE.format(design=figure(design), unit=unit)
        sheet.findings.append(warning("undersized", path, join(" ", [said, advice])))
    else:
        sheet.findings.append(note("weakest_part", path, said))


def size_open_parts(capacity: float, demand: float, sheet: Sheet) -> None:
    """Size the parts that were not entered for the rain credited, where that is more than the design rain."""
    tolerance = sheet.rulebook.sections["credit"]["undersized_tolerance"]
    if sheet.rulebook.credit_method > 1 and demand and capacity > demand * (1 + tolerance):
        for key, sized_for in sheet.open_parts.items():
            step = sized_for(capacity)
            sheet.add(replace(step, label=join(" ", [step.label, _FOR_CREDITED])), key)


def on_fit_soil(rain: float, sheet: Sheet) -> float:
    """Return the rain unchanged. In the workbook it then falls to 0 if a soil below the least rate is typed."""
    soil = sheet.held_against("soil_rate") if sheet.rulebook.credit_method > 1 else None
    if soil is None or soil.value is None or soil.minimum is None or soil.value < soil.minimum:
        return rain
    return by_threshold(soil.value, soil.minimum, rain, 0.0)
