"""The three pollutants, and a figure for each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import fsum, isnan, nan
from typing import Annotated, Literal

from pydantic import PlainSerializer, PlainValidator

from core.calc.text import Text

Pollutant = Literal["bod", "tn", "tp"]
POLLUTANTS: dict[Pollutant, str] = {"bod": "BOD", "tn": "T-N", "tp": "T-P"}
ALLOCATED: tuple[Pollutant, ...] = ("bod", "tp")

Origin = Literal["point", "nonpoint"]
ORIGINS: dict[Origin, Text] = {"point": Text("Point", "점"), "nonpoint": Text("Nonpoint", "비점")}

UNKNOWN = nan
"""A T-N figure that rests on a strength or ratio which was left out. Every sum that it enters is unknown too."""
_MayBeUnknown = Annotated[
    float,
    PlainValidator(lambda value: UNKNOWN if value is None else float(value), json_schema_input_type=float | None),
    PlainSerializer(lambda value: None if isnan(value) else value, return_type=float | None),
]


@dataclass(frozen=True, slots=True)
class Load:
    """In kg/day, unless the name that holds it gives another unit."""

    bod: float = 0.0
    tn: _MayBeUnknown = 0.0
    tp: float = 0.0

    @classmethod
    def of(cls, figure: Callable[[Pollutant], float]) -> "Load":
        return cls(figure("bod"), figure("tn"), figure("tp"))

    def __getitem__(self, pollutant: Pollutant) -> float:
        value: float = getattr(self, pollutant)
        return value

    def __add__(self, other: "Load") -> "Load":
        return Load(self.bod + other.bod, self.tn + other.tn, self.tp + other.tp)

    def __sub__(self, other: "Load") -> "Load":
        return Load(self.bod - other.bod, self.tn - other.tn, self.tp - other.tp)

    def __mul__(self, factor: float) -> "Load":
        return Load(self.bod * factor, self.tn * factor, self.tp * factor)


NO_LOAD = Load()


def total(loads: Iterable[Load]) -> Load:
    """Add loads exactly, so that the order of the rows does not change the sum."""
    rows = list(loads)
    if len(rows) < 2:
        return rows[0] if rows else NO_LOAD
    return Load(fsum([r.bod for r in rows]), fsum([r.tn for r in rows]), fsum([r.tp for r in rows]))


@lru_cache(maxsize=512)
def for_pollutant(label: Text, pollutant: Pollutant) -> Text:
    return Text("{label}, {name}", "{name} {label}").format(label=label, name=POLLUTANTS[pollutant])
