"""Which rows of which files belong to the station that is wanted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.calc.findings import Finding, error, warning
from core.calc.reading import shown
from core.calc.text import Text, Words, join
from core.tables import Question
from core.tables.words import bare
from watershed.rainfall.calc.sheets import SeriesSheet, Station

MOST_STATIONS = 1_000
_SEVERAL = Text("The files hold several stations. Which is to be read?", "지점이 여럿입니다. 어느 지점을 읽을까요?")
_NO_SUCH = Text("No station is {name}. Which is to be read?", "{name} 지점이 없습니다. 어느 지점을 읽을까요?")
_UNNAMED = Text(
    "Some rows name no station, and were taken to be of {name}.", "지점이 적히지 않은 행은 {name} 자료로 보았습니다."
)
_TOO_MANY = Text(
    "The files are over the limit of {most:,} stations. Is the right column read as the station?",
    "지점이 한도인 {most:,}곳을 넘습니다. 지점 열을 바르게 지정했는지 확인하세요.",
)


class StationQuestion(Question):
    def finding(self) -> Finding:
        """With every choice, since the file may be too large to look through."""
        offer = Text("Stations: {names}.", "지점: {names}.").format(names=join(", ", self.choices.values()))
        return error(self.code, f"options.{self.option}", join(" ", [self.text, offer]))


@dataclass
class Chosen:
    label: str
    choices: dict[str, Words]
    answer: str
    rows: list[NDArray[np.bool_]]
    """For each sheet. Empty while no station is settled."""
    findings: list[Finding]
    question: Question | None = None


def _keys(stations: Sequence[Station]) -> dict[Station, str]:
    """A station is its number, which outlasts a change of name. Some files give only the one or the other."""
    numbers = {station.name: station.number for station in stations if station.name and station.number}
    return {station: station.number or numbers.get(station.name, station.name) for station in stations}


def choose_station(sheets: Sequence[SeriesSheet], wanted: str | None) -> Chosen:
    keys = _keys([station for sheet in sheets for station in sheet.stations])
    if len(keys) > MOST_STATIONS:
        return Chosen("", {}, "", [], [error("limit_exceeded", "", _TOO_MANY, most=MOST_STATIONS)])
    names = {key: "" for key in keys.values() if key} | {key: one.name for one, key in keys.items() if one.name}
    choices: dict[str, Words] = {
        key: f"{name} ({key})" if name not in ("", key) else key for key, name in names.items()
    }
    fitting = list(names)
    if wanted and names:
        by_name = {
            key for one, key in keys.items() if one.name and bare(wanted) in (bare(one.name), bare(one.name + key))
        }
        fitting = [wanted] if wanted in names else [key for key in names if key in by_name]
    if names and len(fitting) != 1:
        code, text = ("several_stations", _SEVERAL) if fitting else ("no_such_station", _NO_SUCH)
        offered = {key: choices[key] for key in fitting or names}
        return Chosen(
            "", choices, "", [], [], StationQuestion(code, "station", text.format(name=shown(wanted)), offered)
        )
    key = fitting[0] if fitting else ""
    label = names.get(key) or key or wanted or ""
    rows = [np.array([keys[one] in (key, "") for one in sheet.stations])[sheet.station_codes] for sheet in sheets]
    assumed = [warning("station_assumed", "", _UNNAMED, name=label)] if key and "" in keys.values() else []
    return Chosen(label, choices, key, rows, assumed)
