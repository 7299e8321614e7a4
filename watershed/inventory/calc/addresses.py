"""Suggest a unit basin from an address, by the villages that the Nakdong study lists."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from math import fsum

from core.calc.numbers import figure
from core.calc.references import cite
from core.calc.text import Text, join
from watershed.inventory.calc.basin_facts import AREA_SOURCE, Village, villages

_PROVINCE = re.compile(r"^(?:경상남도|경남)")
_ELSEWHERE = re.compile(
    r"[가-힣]{2,}[시군]|[가-힣]+구|[가-힣]+(?:남|북|원|기)도|경북|충[남북]|전[남북]|경기|강원|서울|부산|대구|울산"
)
_TOWN, _VILLAGE = re.compile(r"[가-힣]+[읍면]"), re.compile(r"[가-힣]+[리동]")

_NONE = Text(
    "The address names no village that the study lists, so no basin is suggested.",
    "연구에 실린 동리가 주소에 없어 단위유역을 제안하지 못했습니다.",
)
_ONE = Text("The study lists {place} under {basin}.", "낙동강 연구에 실린 {place}의 단위유역과 면적: {basin}.")
_SEVERAL = Text(
    "{place} lies in several basins: {parts}. Check the lot on a basin map.",
    "{place}: 여러 단위유역에 걸쳐 있습니다. {parts}. 유역도에서 필지의 위치를 확인하세요.",
)
_WHICH = Text(
    "Several places have this name: {places}. Add the town to the address.",
    "같은 이름의 지역이 여럿입니다: {places}. 주소에 읍·면을 함께 적으세요.",
)
_CAVEAT = Text(
    "It covers only 낙본K and 낙본L as of 2005, and the rest of the place may lie in another basin ({source}).",
    "2005년 당시 낙본K·낙본L만 다룬 자료이므로 나머지 지역은 다른 단위유역일 수 있습니다({source}).",
).format(source=cite(AREA_SOURCE))


@dataclass(frozen=True, slots=True)
class BasinShare:
    basin: str
    area_km2: float


@dataclass(frozen=True, slots=True)
class BasinSuggestion:
    place: str
    basins: list[BasinShare]
    """The largest first. Empty where the address names no listed place."""
    message: Text


def _words(address: str) -> list[str]:
    """Listed names are parted from what follows, for an address that was typed without spaces."""
    names = sorted({name for v in villages() for name in (v.municipality, v.town, v.village)}, key=len, reverse=True)
    listed = re.compile("|".join(names))
    words = []
    for run in re.findall("[가-힣]+", unicodedata.normalize("NFC", address)):
        rest, parts = _PROVINCE.sub("", run), []
        while found := listed.match(rest):
            parts.append(found[0])
            rest = rest[found.end() :]
        # 화제리길 is a road, which may run anywhere.
        is_road = len(parts) == 1 and rest in ("길", "로")
        words += [run] if is_road else [*parts, rest]
    return [word for word in words if word]


def _matching(words: list[str]) -> list[Village]:
    found = villages()
    if any(_ELSEWHERE.fullmatch(word) and all(word != v.municipality for v in found) for word in words[:2]):
        return []
    for field, pattern in (("municipality", None), ("town", _TOWN), ("village", _VILLAGE)):
        named = {word for word in words if any(word == getattr(v, field) for v in villages())}
        # A town or village that is not listed lies outside both basins, whatever else the address says.
        named |= {word for word in words if pattern and pattern.fullmatch(word)}
        found = [v for v in found if not named or getattr(v, field) in named]
    return [v for v in found if v.town in words or v.village in words]


def suggest_basin(address: str) -> BasinSuggestion:
    words = _words(address)
    found = _matching(words)
    if not found:
        return BasinSuggestion("", [], _NONE)
    areas: defaultdict[str, list[float]] = defaultdict(list)
    for village in found:
        areas[village.basin].append(village.area_km2)
    shares = sorted(
        (BasinShare(name, round(fsum(parts), 4)) for name, parts in areas.items()), key=lambda s: -s.area_km2
    )
    places = {
        " ".join(dict.fromkeys([v.municipality, v.town, *[v.village] * (v.village in words)])): v.basin for v in found
    }
    place = ", ".join(places)
    parts = ", ".join(f"{share.basin} {figure(share.area_km2)} km²" for share in shares)
    if len(shares) == 1:
        message = _ONE.format(place=place, basin=parts)
    elif len(places) > 1:
        message = _WHICH.format(places=", ".join(f"{name} ({basin})" for name, basin in places.items()))
    else:
        message = _SEVERAL.format(place=place, parts=parts)
    return BasinSuggestion(place, shares, join(" ", [message, _CAVEAT]))
