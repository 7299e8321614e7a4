"""A layout on its network, as SVG. Water runs from left to right."""

from collections.abc import Collection

from core.calc.text import Language, Text
from core.layout.charts import BLUE, GREEN
from core.layout.svg import element, label, picture
from facilities.calc.facility_rules import upstream_first
from watershed.storms.calc.model import DEVICES, StormModel
from watershed.storms.calc.rules import downstream_of

_ROW, _MARGIN, _GREY = 44, 12, "#8a949e"
_LONGEST_NAME = 10


def _grid_places(model: StormModel) -> tuple[dict[int, int], dict[int, float]]:
    """Each sub-basin's count of reaches to the outlet, and its row: each head has its own."""
    downstream = downstream_of(model.sub_basins)
    order = upstream_first(downstream)
    above = [[at for at, target in enumerate(downstream) if target == node] for node in range(len(downstream))]
    depth, row, waiting = {order[-1]: 0}, dict[int, float](), [order[-1]]
    while waiting:
        node = waiting.pop()
        depth.update(dict.fromkeys(above[node], depth[node] + 1))
        waiting += reversed(above[node])
        if not above[node]:
            row[node] = len(row)
    for node in order:
        if above[node]:
            row[node] = (row[above[node][0]] + row[above[node][-1]]) / 2
    return depth, row


def _swale(x: float, y: float, width: float, colour: str) -> str:
    return element("rect", x=x - width / 2, y=y - 2.5, width=width, height=5, rx=2.5, fill=colour)


def network_drawing(title: Text, model: StormModel, ponds: Collection[str], swales: Collection[str]) -> Text:
    """A pond fills its sub-basin's box, and a swale is a bar over it. Those built already are grey."""
    depth, row = _grid_places(model)
    names = [b.id if len(b.id) <= _LONGEST_NAME else f"{b.id[: _LONGEST_NAME - 1]}…" for b in model.sub_basins]
    box = 16 + max(sum(7 if letter.isascii() else 12 for letter in name) for name in [*names, "00"])
    column, deepest = box + 36, max(depth.values())
    width, height = max(column * (deepest + 1) + _MARGIN, 280), _ROW * (max(row.values()) + 1) + 30
    centres = {node: (width - column * (depth[node] + 0.7), _ROW * (row[node] + 0.55)) for node in depth}
    lines, boxes = [], []
    for node, (basin, target) in enumerate(zip(model.sub_basins, downstream_of(model.sub_basins), strict=True)):
        x, y = centres[node]
        to_x, to_y = (width - 10, y) if target is None else centres[target]
        lines.append(element("line", x1=x, y1=y, x2=to_x, y2=to_y, stroke=_GREY, stroke_width=1.6))
        if target is None:
            lines.append(element("polygon", points=f"{to_x},{y - 4} {to_x + 8},{y} {to_x},{y + 4}", fill=_GREY))
        fill = BLUE if basin.id in ponds else "#5f6b76" if basin.built in ("pond", "both") else "#fff"
        boxes.append(element("rect", x=x - box / 2, y=y - 11, width=box, height=22, rx=11, fill=fill, stroke="#5f6b76"))
        boxes.append(label(x, y + 4, names[node], anchor="middle", fill="#1f2933" if fill == "#fff" else "#fff"))
        if basin.id in swales or basin.built in ("swale", "both"):
            boxes.append(_swale(x, y - 17, box, GREEN if basin.id in swales else _GREY))

    def draw(language: Language) -> str:
        y = height - 12
        legend = [element("rect", x=_MARGIN, y=y - 6, width=20, height=12, rx=6, fill=BLUE), _swale(106, y, 20, GREEN)]
        legend += [label(x, y + 4, DEVICES[name](language), size=11) for x, name in ((37, "pond"), (121, "swale"))]
        if any(basin.built != "none" for basin in model.sub_basins):
            legend.append(label(185, y + 4, Text("Grey: built", "회색: 기존 시설")(language), size=11))
        return picture(width, height, title(language), [*lines, *boxes, *legend])

    return Text(draw("en"), draw("ko"))
