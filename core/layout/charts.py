"""Bar charts as SVG. Every bar carries its figure, so that they need no axis and read in black and white."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.calc.text import Language, Text, Words, say
from core.layout.svg import element, label, picture

BLUE, ORANGE, GREEN, GREY = "#2f6690", "#e0a458", "#5b9a68", "#c5ced6"
_WIDTH, _HEIGHT, _TOP, _BASE, _GAP = 720, 250, 46, 186, 24


@dataclass(frozen=True)
class Bar:
    name: Words
    """A line feed breaks it."""
    parts: Sequence[tuple[float, str]]
    """Sizes with their colours, from the bottom up."""
    figure: str


@dataclass(frozen=True)
class Panel:
    """Bars on one scale."""

    title: Words
    bars: Sequence[Bar]


def _panel(panel: Panel, left: float, width: float, language: Language) -> list[str]:
    tallest = max((sum(max(size, 0) for size, _ in bar.parts) for bar in panel.bars), default=0)
    slot = width / max(len(panel.bars), 1)
    parts = [label(left + width / 2, 18, say(panel.title, language), size=13, anchor="middle")]
    for index, bar in enumerate(panel.bars):
        middle, top, thickness = left + slot * (index + 0.5), float(_BASE), min(slot * 0.62, 56)
        for size, colour in bar.parts:
            if size > 0:
                height = size / tallest * (_BASE - _TOP)
                top -= height
                parts.append(
                    element("rect", x=middle - thickness / 2, y=top, width=thickness, height=height, fill=colour)
                )
        fitting = min(11, 1.7 * slot / max(len(bar.figure), 1))
        parts.append(label(middle, top - 5, bar.figure, size=fitting, anchor="middle"))
        for row, line in enumerate(say(bar.name, language).split("\n")):
            parts.append(label(middle, _BASE + 15 + 13 * row, line, size=11, anchor="middle"))
    return [*parts, element("line", x1=left, x2=left + width, y1=_BASE, y2=_BASE, stroke="#5f6b76")]


def bar_chart(title: Text, panels: Sequence[Panel], legend: Sequence[tuple[Words, str]]) -> Text:
    def draw(language: Language) -> str:
        width = (_WIDTH - _GAP * (len(panels) - 1)) / len(panels)
        parts = [p for at, panel in enumerate(panels) for p in _panel(panel, at * (width + _GAP), width, language)]
        for index, (name, colour) in enumerate(legend):
            left = _WIDTH / 2 + 130 * (index - len(legend) / 2) + 20
            parts.append(element("rect", x=left, y=_HEIGHT - 17, width=11, height=11, fill=colour))
            parts.append(label(left + 16, _HEIGHT - 7, say(name, language), size=11))
        return picture(_WIDTH, _HEIGHT if legend else _HEIGHT - 26, title(language), parts)

    return Text(draw("en"), draw("ko"))
