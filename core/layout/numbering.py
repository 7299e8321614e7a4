"""The numbers of headings and of a letter's paragraphs."""

from collections.abc import Iterable, Iterator
from string import ascii_uppercase

from core.calc.text import Text, Words
from core.layout.blocks import Block, Heading, Paragraph

DEEPEST = 4

_SYLLABLES = (
    "가나다라마바사아자차카타파하거너더러머버서어저처커터퍼허고노도로모보소오조초코토포호"
    "구누두루무부수우주추쿠투푸후그느드르므브스으즈츠크트프흐기니디리미비시이지치키티피히"
)
_HEADINGS = (Text("Chapter {n}", "제{n}장"), Text("{A}.", "{ga}."), Text("({n})", "({n})"), Text("({a})", "({ga})"))
_ITEMS = (Text("{n}.", "{n}."), Text("{a}.", "{ga}."), Text("{n})", "{n})"), Text("{a})", "{ga})"))


def _letter(count: int, alphabet: str) -> str:
    """After the last letter come the doubled ones: Z, AA, BB."""
    rounds, at = divmod(count - 1, len(alphabet))
    return alphabet[at] * (rounds + 1)


class _Counter:
    def __init__(self, patterns: tuple[Text, ...]) -> None:
        self._patterns, self._counts = patterns, [0] * DEEPEST

    def restart_below(self, level: int) -> None:
        self._counts[level:] = [0] * (DEEPEST - level)

    def next(self, level: int) -> Text:
        self.restart_below(level)
        self._counts[level - 1] += 1
        count = self._counts[level - 1]
        latin = _letter(count, ascii_uppercase)
        return self._patterns[level - 1].format(n=count, A=latin, a=latin.lower(), ga=_letter(count, _SYLLABLES))


def numbered(blocks: Iterable[Block], *, chapters: bool = False) -> Iterator[tuple[Block, Words]]:
    """Yield each block with its number, or with "". Headings are counted only if `chapters` is set."""
    headings, items = _Counter(_HEADINGS), _Counter(_ITEMS)
    for block in blocks:
        match block:
            case Heading(number=None) if chapters:
                yield block, headings.next(min(block.level, DEEPEST))
            case Heading():
                headings.restart_below(min(block.level, DEEPEST))
                yield block, block.number or ""
            case Paragraph() if block.item:
                yield block, items.next(min(block.item, DEEPEST))
            case _:
                yield block, ""
