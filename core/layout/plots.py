"""Line, point and band plots as SVG."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from core.calc.numbers import figure
from core.calc.text import Language, Text, Words, say
from core.layout.svg import element, label, picture
from core.layout.widths import width_em

COLOURS = ("#2f6690", "#d9822b", "#3f8f55", "#b42318", "#7a5aa6", "#5f6b76", "#1d9aa8", "#8c6239")
_WIDTH, _LEFT, _RIGHT, _TOP, _PLOT_HEIGHT = 720, 66, 700, 14, 230
_BOTTOM = _TOP + _PLOT_HEIGHT
_TICK_PX, _Y_TITLE_PX = 11, 18


@dataclass(frozen=True)
class Series:
    """Points that are not finite, or not positive on a logarithmic axis, are left out."""

    name: Words
    """Empty: not in the legend."""
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "dashed", "points", "band"] = "line"
    upper: Sequence[float] = ()
    """A band reaches from `y` to this."""
    colour: str = ""


@dataclass(frozen=True)
class Axis:
    title: Words
    """With its unit."""
    log: bool = False
    from_zero: bool = False
    reverse: bool = False

    def takes(self, value: float) -> bool:
        return math.isfinite(value) and (value > 0 or not self.log)


class _Scale:
    pixels: tuple[float, float]
    """Of its ends, once its labels tell how much room they need."""

    def __init__(self, axis: Axis, values: Sequence[float]) -> None:
        self.log, self.reverse = axis.log, axis.reverse
        kept = [math.log10(value) if axis.log else value for value in values if axis.takes(value)] or [0.0]
        kept += [0.0] * (axis.from_zero and not axis.log)
        low, high = min(kept), max(kept)
        rough = max(high - low, 1e-6 * abs(high), 1e-9) / 6 if high > low else max(abs(high), 1) / 6
        decade = 10.0 ** math.floor(math.log10(rough))
        step = math.ceil(rough) if axis.log else next(m * decade for m in (1, 2, 5, 10) if m * decade >= rough)
        first = math.floor(low / step + 1e-9)
        self.marks = [step * n for n in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]

    @property
    def ticks(self) -> list[float]:
        return [10.0**mark if self.log else mark for mark in self.marks]

    def __call__(self, value: float) -> float:
        share = ((math.log10(value) if self.log else value) - self.marks[0]) / (self.marks[-1] - self.marks[0])
        return self.pixels[0] + (1 - share if self.reverse else share) * (self.pixels[1] - self.pixels[0])


def _widest_px(labels: Iterable[str]) -> float:
    return _TICK_PX * max(map(width_em, labels))


def _mark(style: str, colour: str, points: Sequence[tuple[float, float]]) -> str:
    if style == "points":
        return "".join(element("circle", cx=x, cy=y, r=3.2, fill=colour) for x, y in points)
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    if style == "band":
        return element("polygon", points=path, fill=colour, fill_opacity=0.2)
    dashes = "6 4" if style == "dashed" else "none"
    return element("polyline", points=path, fill="none", stroke=colour, stroke_width=1.8, stroke_dasharray=dashes)


def plot(title: Text, x_axis: Axis, y_axis: Axis, series: Sequence[Series]) -> Text:
    across = _Scale(x_axis, [value for one in series for value in one.x])
    up = _Scale(y_axis, [value for one in series for value in (*one.y, *one.upper)])
    x_labels = {tick: figure(tick, grouped=abs(tick) > 9999) for tick in across.ticks}  # so that a year has no comma
    y_labels = {tick: figure(tick) for tick in up.ticks}
    left = max(_LEFT, _Y_TITLE_PX + _widest_px(y_labels.values()) + 5)
    right = min(_RIGHT, _WIDTH - _widest_px(x_labels.values()) / 2 - 2)
    across.pixels, up.pixels = (left, right), (_BOTTOM, _TOP)
    colours = [one.colour or COLOURS[at % len(COLOURS)] for at, one in enumerate(series)]
    parts = []
    for tick, text in x_labels.items():
        parts.append(element("line", x1=across(tick), x2=across(tick), y1=_TOP, y2=_BOTTOM, stroke="#e3e8ec"))
        parts.append(label(across(tick), _BOTTOM + 15, text, size=_TICK_PX, anchor="middle"))
    for tick, text in y_labels.items():
        parts.append(element("line", x1=left, x2=right, y1=up(tick), y2=up(tick), stroke="#e3e8ec"))
        parts.append(label(left - 5, up(tick) + 4, text, size=_TICK_PX, anchor="end"))
    for one, colour in zip(series, colours, strict=True):
        pairs = [*zip(one.x, one.y, strict=True), *reversed(list(zip(one.x, one.upper, strict=False)))]
        points = [(across(x), up(y)) for x, y in pairs if x_axis.takes(x) and y_axis.takes(y)]
        parts.append(_mark(one.style, colour, points))

    def draw(language: Language) -> str:
        words = [label((left + right) / 2, _BOTTOM + 33, say(x_axis.title, language), anchor="middle")]
        turned = f"translate(11 {(_TOP + _BOTTOM) / 2}) rotate(-90)"
        words.append(element("g", label(0, 0, say(y_axis.title, language), anchor="middle"), transform=turned))
        x, y = _LEFT, _BOTTOM + 52
        for one, colour in zip(series, colours, strict=True):
            if name := say(one.name, language)[:50]:
                width = 44 + sum(6 if character.isascii() else 11 for character in name)
                x, y = (_LEFT, y + 17) if x + width > _WIDTH else (x, y)
                swatch = {"points": [(x + 10, y)], "band": [(x, y - 5), (x + 20, y - 5), (x + 20, y + 5), (x, y + 5)]}
                words.append(_mark(one.style, colour, swatch.get(one.style, [(x, y), (x + 20, y)])))
                words.append(label(x + 25, y + 4, name, size=11))
                x += width
        return picture(_WIDTH, y + 12, title(language), [*parts, *words])

    return Text(draw("en"), draw("ko"))
