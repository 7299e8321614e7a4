"""The product's own Korean sentences, moved from the pages' polite style (~합니다) to that of documents (~한다)."""

import re

from core.calc.text import Text

_FIRST_SYLLABLE, _FINALS = ord("가"), 28
_NIEUN, _BIEUP, _SSANG_SIOT = 4, 17, 20
_ADJECTIVE_STEMS = "없있작많높낮같좋적깊얕짧좁넓"
_IRREGULAR = {
    "줄입니다": "줄인다",
    "높입니다": "높인다",
    "입니다": "이다",
    "아닙니다": "아니다",
    "필요합니다": "필요하다",
    "큽니다": "크다",
    "다릅니다": "다르다",
}
_POLITE = re.compile("|".join([*_IRREGULAR, "[가-힣]습니다", "[가-힣]니다"]))
_SENTENCE_END = re.compile(r"(?<=\.) (?=[^a-z\d§])")


def _final(syllable: str) -> int:
    return (ord(syllable) - _FIRST_SYLLABLE) % _FINALS


def _plain(polite: re.Match[str]) -> str:
    word, stem = polite[0], polite[0][0]
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    if word.endswith("습니다"):
        return stem + ("다" if stem in _ADJECTIVE_STEMS or _final(stem) == _SSANG_SIOT else "는다")
    return chr(ord(stem) - _BIEUP + _NIEUN) + "다" if _final(stem) == _BIEUP else word


def written(text: Text) -> Text:
    return Text(text.en, _POLITE.sub(_plain, text.ko))


def without_advice(text: Text) -> Text:
    """Leave out the closing sentences that tell the user what to do (~하세요)."""
    korean, english = re.split(r"(?<=[다요]\.) ", text.ko), _SENTENCE_END.split(text.en)
    advice = sum(sentence.endswith("세요.") for sentence in korean)
    if not advice or advice == len(korean):
        return text
    return Text(" ".join(english[: max(len(english) - advice, 1)]), " ".join(korean[:-advice]))
