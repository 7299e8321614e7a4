"""How wide text is, and column widths that hold it. Every format gets the same widths, so their tables break alike."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

PADDING_PT = 3.0
"""On each side of a cell."""
LINE_EM = 1.25
"""From one line of a cell to the next."""

# Upper bounds for Noto Sans KR, Malgun Gothic and HCR Dotum.
_EM = {
    **{chr(code): 0.61 for code in range(32, 0x250)},
    **dict.fromkeys("ABCDGHKNOQRUVXYZ+=<>~&#", 0.76),
    **dict.fromkeys("MWmw%@", 1.09),
    **dict.fromkeys(" .,:;!|'ijlI", 0.34),
    **dict.fromkeys("()[]-/ftr²³", 0.42),
}
_LONGEST_WORD_EM = 7.0
_LONGEST_FIGURE_EM = 12.0
_LONGEST_LINE_EM = 40.0
_OTHER_FONT = 1.17
"""Room for the wider digits of a font that stands in for ours."""
SIZES_PT = (8.0, 7.5, 7.0, 6.5, 6.0, 5.5, 5.0)


@lru_cache(maxsize=8192)
def width_em(text: str) -> float:
    return sum(_EM.get(character, 1.0) for character in text)


def line_count(text: str, room_em: float) -> int:
    """Count the lines of a text that breaks between words, and inside a word only if that is wider than the room."""
    if width_em(text) <= room_em:
        return text.count("\n") + 1
    count = 0
    for line in text.split("\n"):
        used_em = math.inf
        for word_em in map(width_em, line.split(" ")):
            used_em += _EM[" "] + word_em
            if used_em > room_em:
                whole_lines, used_em = divmod(word_em, room_em)
                count += int(whole_lines) + 1
    return count


def needs_em(cells: Iterable[str], numeric: bool) -> tuple[float, float]:
    """The least width of a column, and the width at which nothing in it wraps. A figure is never broken."""
    lines = {line for cell in set(cells) for line in cell.split("\n")}
    wanted = min(max(map(width_em, lines), default=0), _LONGEST_LINE_EM)
    if numeric and wanted <= _LONGEST_FIGURE_EM:
        return wanted, wanted * _OTHER_FONT
    words = {word for line in lines for word in line.split()}
    least = max(
        (
            min(width_em(word), _LONGEST_FIGURE_EM if word.isascii() and word[-1].isdigit() else _LONGEST_WORD_EM)
            for word in words
        ),
        default=0,
    )
    return least, wanted


def _spread(widths: Sequence[float], weights: Sequence[float], spare: float) -> list[float]:
    whole = sum(weights)
    return [width + spare * weight / whole for width, weight in zip(widths, weights, strict=True)]


def fit(needs: Sequence[tuple[float, float]], shares: Sequence[float], room_pt: float) -> tuple[float, list[float]]:
    """The size of type and the columns' widths, in points. The type shrinks until each column has its least."""
    inner_pt = max(room_pt - (2 * PADDING_PT + 1) * len(needs), room_pt / 4)
    least, wanted = [max(low, 1.0) for low, _ in needs], [max(low, high, 1.0) for low, high in needs]
    comfortable = sum(max(low, min(high, 8.0)) for low, high in zip(least, wanted, strict=True))
    size_pt = next(
        (size for size in SIZES_PT if size * (comfortable if size > 7 else sum(least)) <= inner_pt), SIZES_PT[-1]
    )
    room_em = inner_pt / size_pt
    if sum(wanted) <= room_em:
        widths = _spread(wanted, [share or (max(shares) or 1) / 6 for share in shares], room_em - sum(wanted))
    elif sum(least) >= room_em:
        widths = _spread(least, least, room_em - sum(least))
    else:
        # Figures, and short columns without a share, stay on one line, where there is room for that.
        start = [
            high if high <= 12 and (not share or high <= low * _OTHER_FONT) else low
            for low, high, share in zip(least, wanted, shares, strict=True)
        ]
        start = start if sum(start) < 0.9 * room_em else least
        widths = _spread(start, [high - low for low, high in zip(start, wanted, strict=True)], room_em - sum(start))
    margin_pt = (room_pt - inner_pt) / len(needs)
    return size_pt, [width * size_pt + margin_pt for width in widths]
