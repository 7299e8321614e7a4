"""Text as people type it in sheets, made comparable."""

import re
import unicodedata
from functools import lru_cache

from core.calc.schema import storable

BRACKETS = re.compile(r"[(\[{<〈【]([^()\[\]{}<>〈〉【】]*)[)\]}>〉】]")
_INVISIBLE = dict.fromkeys([*range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, 0xFEFF, 0xAD, 0x1A, 0x3164])
_ALREADY_TIDY = re.compile("[ -~가-힣]*")
_MAY_BE_TOTAL = re.compile("[계計체총약균]|total|sum|average", re.IGNORECASE)
_TOTAL = re.compile(r"(?:총?합계|총계|계|전체|총면적|총합|合計|計|total|grandtotal|sum)(?:총?\d+(?:필지|건|개소|동))?")
_SUBTOTAL = re.compile(r".*(?:소계|합계|총계|누계|小計)|subtotal|평균|average")


def tidy(text: str) -> str:
    """Return the text as one line of composed Hangul, without invisible characters."""
    if _ALREADY_TIDY.fullmatch(text) and "  " not in text:
        return text.strip()
    return storable(unicodedata.normalize("NFC", " ".join(text.translate(_INVISIBLE).split())))


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """Return only the letters and digits, so that `지 목` matches `지목` and `T-P` matches `TP`."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


@lru_cache(maxsize=1024)
def unit_key(written: str) -> str:
    key = re.sub(r"^단위:?|[\s^,]", "", unicodedata.normalize("NFKC", written).casefold().strip())
    return re.sub(r"/(?:day|일)", "/d", key.replace("\u2215", "/"))


def may_be_total(words: str) -> bool:
    """For a row's words together, as they stand in the file."""
    return bool(_MAY_BE_TOTAL.search(unicodedata.normalize("NFC", words)))


def total_level(text: str) -> int:
    """Return 2 for the label of a total, 1 for the label of a subtotal, and 0 for anything else."""
    if len(text) > 60 or not _MAY_BE_TOTAL.search(text):
        return 0
    word = bare(BRACKETS.sub("", text)) or bare(text)
    if _TOTAL.fullmatch(word):
        return 2
    # The space tells `임야 계` from `설계`; `설 계` is one word spaced out.
    named = re.search(r"(?:\S\S|^[전답대임]) (?:계|요약|total)$", text, re.IGNORECASE)
    return 1 if named or _SUBTOTAL.fullmatch(word) else 0
