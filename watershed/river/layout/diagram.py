"""The network as a diagram: a lane for each branch, flowing to the right."""

from collections import defaultdict
from collections.abc import Iterator

from core.calc.text import Language, Text
from core.layout.blocks import Block, Figure, Paragraph
from core.layout.svg import element, label, picture
from watershed.river.calc.model import RiverBranch, RiverModel, RiverObservation, RiverTarget

MOST_BRANCHES = 30
_WIDTH, _LEFT, _RIGHT, _HALF = 880, 110, 760, 10
_IN, _OUT, _POINT, _EDGE = "#2f6690", "#b42318", "#1e6b3c", "#5f6b76"
_TITLE = Text(
    "The network. Numbers are elements; shading parts the reaches.", "하천망. 숫자는 요소 번호, 음영은 구간입니다."
)
_KEY = (
    (Text("Inflow", "유입"), _IN),
    (Text("Withdrawal", "취수"), _OUT),
    (Text("Station or target point", "측정·목표 지점"), _POINT),
    (Text("Weir", "보"), "#000000"),
)


def _starts(model: RiverModel, order: list[str]) -> dict[str, float]:
    """In elements, such that a tributary ends over the middle of the element that it joins."""
    branches, starts = {branch.name: branch for branch in model.branches}, dict[str, float]()
    for name in reversed(order):
        start = starts.setdefault(name, -branches[name].elements)
        for junction in branches[name].junctions:
            starts[junction.branch] = start + junction.element - 0.5 - branches[junction.branch].elements
    first = min(starts.values())
    return {name: start - first for name, start in starts.items()}


def _arrow(x: float, top: float, bottom: float, colour: str) -> str:
    head = f"{x - 3.5:.1f},{bottom - 6} {x + 3.5:.1f},{bottom - 6} {x:.1f},{bottom}"
    shaft = element("line", x1=x, x2=x, y1=top, y2=bottom - 5, stroke=colour, stroke_width=1.5)
    return shaft + element("polygon", points=head, fill=colour)


def _names(model: RiverModel, branch: RiverBranch) -> tuple[dict[int, str], dict[int, str]]:
    """By element: what is written above the lane, and below it."""
    above, below = defaultdict[int, list[str]](list), defaultdict[int, list[str]](list)
    for inflow in branch.inflows:
        above[inflow.element].append(inflow.name or "")
    for taken in (*branch.withdrawals, *branch.weirs):
        below[taken.element].append(taken.name or "")
    for seen in (one for one in model.observations if one.branch == branch.name):
        below[seen.element].append(seen.station)
    for target in (one for one in model.targets if one.branch == branch.name):
        below[target.element].append(target.basin)

    def written(names: dict[int, list[str]]) -> dict[int, str]:
        texts = {at: " · ".join(filter(None, dict.fromkeys(found))) for at, found in sorted(names.items())}
        return {at: text if len(text) < 19 else f"{text[:17]}…" for at, text in texts.items() if text}

    return written(above), written(below)


def _room(names: dict[int, str]) -> float:
    lengths = [sum(4.3 if letter.isascii() else 7.5 for letter in name) for name in names.values()]
    return _HALF + 28 + max(lengths, default=0)


def _lane(model: RiverModel, branch: RiverBranch, left: float, y: float, cell: float) -> Iterator[str]:
    def x(number: int) -> float:
        return left + (number - 0.5) * cell

    yield label(left - 6, y + 4, branch.name[:9], anchor="end")
    edge = left
    for index, reach in enumerate(branch.reaches):
        shade, width = "#c4dcef" if index % 2 else "#e6f0f8", reach.elements * cell
        yield element("rect", x=edge, y=y - _HALF, width=width, height=2 * _HALF, fill=shade, stroke=_EDGE)
        edge += width
    every = next(step for step in (1, 5, 10, 50, 100, 500, 1000, 5000) if step * cell > 10 + 6 * len(str(step * 10)))
    for number in range(every, branch.elements + 1, every):
        yield label(x(number), y + 4, str(number), size=10, anchor="middle")
    for number in sorted({inflow.element for inflow in branch.inflows}):
        yield _arrow(x(number), y - _HALF - 16, y - _HALF, _IN)
    for number in sorted({taken.element for taken in branch.withdrawals}):
        yield _arrow(x(number), y + _HALF, y + _HALF + 18, _OUT)
    for weir in branch.weirs:
        yield element("rect", x=x(weir.element) - cell / 2 - 2, y=y - 15, width=4, height=30, fill="#000000")
    points: list[RiverObservation | RiverTarget] = [*model.observations, *model.targets]
    for number in sorted({point.element for point in points if point.branch == branch.name}):
        yield element("circle", cx=x(number), cy=y + _HALF + 2, r=4, fill=_POINT)
    for names, side in zip(_names(model, branch), (-1, 1), strict=True):
        last = -_WIDTH * 1.0
        for number, name in names.items():
            if x(number) - last >= 15:
                last = x(number)
                turned = f"translate({last:.1f} {y + side * (_HALF + 22) + 2}) rotate({45 * side})"
                yield element("g", label(0, 3, name, size=11), transform=turned)


def network_diagram(model: RiverModel, order: list[str]) -> Block:
    """`order` has each tributary before what it joins."""
    if len(order) > MOST_BRANCHES:
        words = Text(
            "A network of over {most} branches is not drawn.", "하천이 {most}개를 넘으면 하천망을 그리지 않습니다."
        )
        return Paragraph(words.format(most=MOST_BRANCHES), small=True)
    branches, starts = {branch.name: branch for branch in model.branches}, _starts(model, order)
    cell = (_RIGHT - _LEFT) / max(starts[name] + branches[name].elements for name in order)
    parts, heights, y = list[str](), dict[str, float](), 0.0
    for name in order:
        above, below = _names(model, branches[name])
        heights[name] = y = y + _room(above)
        left = _LEFT + starts[name] * cell
        for junction in branches[name].junctions:
            parts.append(_arrow(left + (junction.element - 0.5) * cell, heights[junction.branch], y - _HALF, _EDGE))
        parts += _lane(model, branches[name], left, y, cell)
        y += _room(below)

    def draw(language: Language) -> str:
        key = []
        for index, (name, colour) in enumerate(_KEY):
            key.append(element("rect", x=150 + 170 * index, y=y + 4, width=10, height=10, fill=colour))
            key.append(label(165 + 170 * index, y + 13, name(language), size=11))
        return picture(_WIDTH, y + 22, _TITLE(language), [*parts, *key])

    return Figure(_TITLE, Text(draw("en"), draw("ko")))
