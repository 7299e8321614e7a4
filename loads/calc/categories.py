"""The 28 legal land categories (지목), and the ways that people write them."""

import re
import unicodedata

from core.calc.reading import nearest

CATEGORIES = {
    "전": "dry field",
    "답": "paddy",
    "과수원": "orchard",
    "목장용지": "pasture",
    "임야": "forest",
    "광천지": "mineral spring",
    "염전": "salt pan",
    "대": "building site",
    "공장용지": "factory site",
    "학교용지": "school site",
    "주차장": "car park",
    "주유소용지": "filling station",
    "창고용지": "warehouse site",
    "도로": "road",
    "철도용지": "railway",
    "제방": "embankment",
    "하천": "river",
    "구거": "ditch",
    "유지": "reservoir",
    "양어장": "fish farm",
    "수도용지": "waterworks",
    "공원": "park",
    "체육용지": "sports ground",
    "유원지": "amusement park",
    "종교용지": "religious site",
    "사적지": "historic site",
    "묘지": "cemetery",
    "잡종지": "miscellaneous",
}
"""In the order of their codes, 01 to 28, with an English gloss."""

FOREST = "임야"
SPORTS_GROUND = "체육용지"
ORDER = {name: code for code, name in enumerate(CATEGORIES, start=1)}

# Registers shorten a category to its first syllable, except where another category has taken it.
_IRREGULAR = {"공장용지": "장", "주차장": "차", "하천": "천", "유원지": "원"}
_SPELLINGS = {
    **{_IRREGULAR.get(name, name[0]): name for name in CATEGORIES},
    **{name: name for name in CATEGORIES},
    **{written: name for name, code in ORDER.items() for written in (str(code), f"{code:02}")},
    "대지": "대",
    "논": "답",
    "밭": "전",
    "기타": "잡종지",
}


def legal_category(written: str) -> str | None:
    return _SPELLINGS.get(written) or _SPELLINGS.get("".join(unicodedata.normalize("NFKC", written).split()))


def _stem(name: str) -> str:
    """The ending 지 or 용지 is no likeness: it would offer 유지, a reservoir, for 녹지."""
    return re.sub("용?지$", "", name)


_BY_STEM = {_stem(name): name for name in CATEGORIES}


def nearest_category(written: str) -> str | None:
    near = nearest(_stem(written), _BY_STEM, cutoff=0.5)
    return _BY_STEM[near] if near else None
