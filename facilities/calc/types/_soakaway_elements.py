"""One well, or one metre of pipe or gutter: its shape, and what it holds and lets into the ground (table 3.4)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from core.calc.findings import Finding, error
from core.calc.numbers import as_entered
from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Amount, Ask, Count, Positive, Schema, fields_of
from core.calc.text import Text, join
from core.calc.worksheet import Step, worked
from facilities.calc.sheet import Sheet
from facilities.calc.types._infiltration import DRAIN_TIME

EXAMPLE = GUIDELINE_2010.at("§5.1.다")

SHAPES = {
    "square_well": Text("Square well", "정방형 침투통"),
    "square_well_bottom": Text("Square well, bottom only", "정방형 침투통(저면 침투)"),
    "round_well": Text("Round well", "원통 침투통"),
    "round_well_bottom": Text("Round well, bottom only", "원통 침투통(저면 침투)"),
    "rectangular_well": Text("Rectangular well", "직사각형 침투통"),
    "pipe": Text("Pipe", "침투관"),
    "gutter": Text("Gutter", "침투측구"),
}


class PitShape(Schema):
    """What table 3.4 needs to know."""

    shape: Annotated[
        Literal[
            "square_well", "square_well_bottom", "round_well", "round_well_bottom", "rectangular_well", "pipe", "gutter"
        ],
        Ask(Text("Shape", "형식"), choices=SHAPES),
    ]
    width_m: Annotated[
        Positive,
        Ask(
            Text("Pit width W", "굴착 폭 W"),
            "m",
            Text("Of the stone fill; a round pit's diameter.", "쇄석 충전 폭. 원통형은 직경."),
        ),
    ]
    head_m: Annotated[Positive, Ask(Text("Design head H", "설계수두 H"), "m")]

    @property
    def is_linear(self) -> bool:
        return self.shape in ("pipe", "gutter")


class Element(PitShape):
    body_diameter_m: Annotated[
        Amount | None,
        Ask(
            Text("Body diameter", "본체 내경"),
            "m",
            Text("For a round body or a pipe.", "원형 본체와 침투관에 입력합니다."),
        ),
    ] = None
    body_width_m: Annotated[
        Amount | None,
        Ask(
            Text("Body width", "본체 내부 폭"),
            "m",
            Text("For a square body or a gutter.", "각형 본체와 침투측구에 입력합니다."),
        ),
    ] = None
    body_height_m: Annotated[Amount | None, Ask(Text("Body height", "본체 높이"), "m")] = None
    wall_thickness_m: Annotated[Amount | None, Ask(Text("Wall thickness", "본체 벽 두께"), "m")] = None
    length_m: Annotated[
        Amount | None,
        Ask(
            Text("Length", "길이"),
            "m",
            Text(
                "Of a pipe, a gutter or a rectangular pit.", "침투관·침투측구의 설치 길이 또는 직사각형 침투통의 연장."
            ),
        ),
    ] = None
    count: Annotated[Count | None, Ask(Text("Wells", "침투통 개수"))] = None

    @property
    def quantity_field(self) -> str:
        return "length_m" if self.is_linear else "count"

    @property
    def quantity(self) -> float | None:
        return self.length_m if self.is_linear else self.count

    @property
    def body_size_m(self) -> float | None:
        return self.body_diameter_m or self.body_width_m


@dataclass(frozen=True, slots=True)
class Unit:
    """Of one well, or one metre."""

    capacity_m3: float
    plan_m2: float
    drain_h: float | None


def element_faults(element: Element) -> Iterator[Finding]:
    """Paths are relative to the element."""

    def fault(code: str, field: str, message: Text) -> Finding:
        return error(code, field, join(": ", [fields_of(Element)[field].ask.label, message]))

    unused = {
        "pipe": ("count", "body_width_m", "body_height_m"),
        "gutter": ("count", "body_diameter_m"),
        "rectangular_well": (),
    }
    for field in unused.get(element.shape, ("length_m",)):
        if getattr(element, field) is not None:
            yield fault(
                "conflicting_fields",
                field,
                Text("this shape does not use it. Clear it.", "이 형식에는 쓰지 않습니다. 값을 지우세요."),
            )
    if not element.is_linear and element.body_diameter_m and element.body_width_m:
        yield fault(
            "conflicting_fields",
            "body_width_m",
            Text("give the diameter or the width, not both.", "내경과 내부 폭 중 하나만 입력하세요."),
        )
    needed = Text("this shape needs it.", "이 형식에 필요한 값입니다.")
    if element.shape == "rectangular_well" and not element.length_m:
        yield fault("missing", "length_m", needed)
    if not (size_m := element.body_size_m):
        return
    if element.shape != "pipe" and element.body_height_m is None:
        yield fault("missing", "body_height_m", needed)
    room_m = element.width_m
    if element.shape == "pipe":
        room_m = min(room_m, element.head_m)
    elif element.shape == "rectangular_well":
        room_m = min(room_m, element.length_m or room_m)
    elif element.shape.startswith("round") and not element.body_diameter_m:
        room_m /= math.sqrt(2)
    if size_m > room_m:
        field = "body_diameter_m" if element.body_diameter_m else "body_width_m"
        yield fault(
            "too_large",
            field,
            Text(
                "the body does not fit in its pit. Check both sizes.", "본체가 굴착 단면보다 큽니다. 치수를 확인하세요."
            ),
        )


def _coefficient(letter: str, row: Mapping[str, float], width_m: float, length_m: float) -> tuple[str, float]:
    powers = {
        "WL": (" × W × L", width_m * length_m),
        "L": (" × L", length_m),
        "2": (" × W^2", width_m**2),
        "1": (" × W", width_m),
        "0": ("", 1.0),
    }
    terms = [(row[letter + key], *power) for key, power in powers.items() if letter + key in row]
    formula = " ".join(f"{'−' if factor < 0 else '+'} {as_entered(abs(factor))}{name}" for factor, name, _ in terms)
    return formula.removeprefix("+ ") if formula.startswith("+") else formula.replace(" ", "", 1), sum(
        factor * value for factor, _, value in terms
    )


def specific_infiltration(element: PitShape, length_m: float | None, name: Text, sheet: Sheet) -> float:
    """Kf. Outside the table's ranges the nearest formula serves, and a check says so."""
    table = sheet.rules.tables["pipe_or_gutter" if element.is_linear else element.shape]
    ranges = sorted(table.rows.values(), key=lambda row: row.get("up_to", math.inf))
    row = next((row for row in ranges if element.width_m <= row.get("up_to", math.inf)), ranges[-1])
    sizes = {"W": element.width_m, "L": length_m or 0.0}
    found = {}
    for letter in "abc" if "c0" in row else "ab":
        formula, value = _coefficient(letter, row, sizes["W"], sizes["L"])
        label = join(": ", [name, Text("coefficient {x}", "계수 {x}").format(x=letter)])
        found[letter] = sheet.add(
            worked(
                label,
                f"{letter} = {formula}",
                value,
                "",
                table.source,
                **{key: size for key, size in sizes.items() if key in formula},
            )
        )
    formula, head_m = "a × H^2 + b × H + c" if "c" in found else "a × H + b", element.head_m
    value = sum(factor * head_m**power for power, factor in enumerate(reversed(found.values())))
    return sheet.add(
        Step(
            label=join(": ", [name, Text("specific infiltration", "비침투량")]),
            symbol="Kf" if isinstance(element, Element) else "Kt",
            formula=formula if value >= 0 else f"max({formula}, 0)",
            inputs={**found, "H": head_m},
            value=max(value, 0.0),
            unit="m²/m" if element.is_linear else "m²",
            clause=table.source,
        )
    )


def _plan(element: Element) -> tuple[str, dict[str, float], float]:
    width_m = element.width_m
    if element.is_linear:
        return "W", {"W": width_m}, width_m
    if element.shape == "rectangular_well":
        length_m = element.length_m or 0.0
        return "W × L", {"W": width_m, "L": length_m}, width_m * length_m
    if element.shape.startswith("round"):
        return "π × W^2 / 4", {"W": width_m}, math.pi * width_m**2 / 4
    return "W^2", {"W": width_m}, width_m**2


def _body(element: Element) -> tuple[str, dict[str, float], float]:
    """Only what lies below the design head holds water."""
    if not (size_m := element.body_size_m):
        return "", {}, 0.0
    if element.shape == "pipe":
        return "π × d^2 / 4", {"d": size_m}, math.pi * size_m**2 / 4
    if element.shape == "gutter":
        formula, section = "d", size_m
    elif element.body_diameter_m:
        formula, section = "π × d^2 / 4", math.pi * size_m**2 / 4
    else:
        formula, section = "d^2", size_m**2
    height_m = element.body_height_m or 0.0
    if height_m > element.head_m:
        return f"{formula} × min(h, H)", {"d": size_m, "h": height_m, "H": element.head_m}, section * element.head_m
    return f"{formula} × h", {"d": size_m, "h": height_m}, section * height_m


def work_unit(element: Element, name: Text, ground: Mapping[str, float], sheet: Sheet) -> Unit:
    """`ground` holds the figures that all elements share: k0, C, ng and t."""
    per = "/m" if element.is_linear else ""

    def add(label: Text, symbol: str, formula: str, inputs: dict[str, float], value: float, unit: str) -> float:
        return sheet.add(
            worked(join(": ", [name, label]), f"{symbol} = {formula}", value, unit + per, EXAMPLE, **inputs)
        )

    specific = specific_infiltration(element, element.length_m, name, sheet)
    rate = {"C": ground["C"], "k0": ground["k0"], "Kf": specific}
    flow = add(
        Text("design infiltration", "단위 설계침투량"), "Q", "C × k0 × Kf", rate, math.prod(rate.values()), "m³/h"
    )
    plan, sizes, plan_m2 = _plan(element)
    pit = add(
        Text("pit volume", "굴착 체적"),
        "Vp",
        f"{plan} × H",
        {**sizes, "H": element.head_m},
        plan_m2 * element.head_m,
        "m³",
    )
    body = add(Text("body volume", "본체 체적"), "Vb", *_body(element), "m³")
    volumes = {"Vb": body, "ng": ground["ng"], "Vp": pit}
    stored = add(
        Text("storage", "저류량"), "Vs", "Vb + ng × (Vp − Vb)", volumes, body + ground["ng"] * (pit - body), "m³"
    )
    capacity = add(
        Text("unit capacity", "단위 처리용량"),
        "v",
        "Vs + Q × t",
        {"Vs": stored, "Q": flow, "t": ground["t"]},
        stored + flow * ground["t"],
        "m³",
    )
    drain_h = None
    if flow:
        drain_h = sheet.add(
            worked(join(": ", [name, DRAIN_TIME]), "T = Vs / Q", stored / flow, "h", OWN_METHOD.at(), Vs=stored, Q=flow)
        )
    return Unit(capacity, plan_m2, drain_h)
