"""A rulebook: every coefficient and limit that a calculation uses, each with its source."""

from functools import cached_property

from pydantic import BaseModel, ConfigDict, Field

from core.calc.references import Clause
from core.calc.text import Text
from core.calc.worksheet import Check, Step, given
from loads.calc.categories import FOREST, SPORTS_GROUND
from loads.calc.pollutants import Load


class _Data(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Constant(_Data):
    label: Text
    value: float
    unit: str = ""
    source: Clause

    def step(self, symbol: str) -> Step:
        return given(self.label, symbol, self.value, self.unit, self.source)


class Limit(_Data):
    """With neither bound, the calculation supplies one, such as the volume that a tank must hold."""

    label: Text
    min: float | None = None
    max: float | None = None
    unit: str = ""
    usual: bool = False
    source: Clause


class Lookup(_Data):
    """A table of figures, by row and column name."""

    label: Text
    unit: str = ""
    rows: dict[str, dict[str, float]]
    source: Clause

    def load(self, row: str) -> Load:
        return Load.of(self.rows[row].__getitem__)


class Rules(_Data):
    """The figures of one subject."""

    label: Text
    constants: dict[str, Constant] = {}
    limits: dict[str, Limit] = {}
    tables: dict[str, Lookup] = {}

    def __getitem__(self, constant: str) -> float:
        return self.constants[constant].value

    @cached_property
    def unchecked(self) -> dict[str, Check]:
        """Each limit as it shows where nothing is held against it."""
        return {
            name: Check(
                id=name,
                label=limit.label,
                value=None,
                minimum=limit.min,
                maximum=limit.max,
                unit=limit.unit,
                status="not_checked",
                usual=limit.usual,
                clause=limit.source,
            )
            for name, limit in self.limits.items()
        }


class LandClass(_Data):
    name: str
    categories: list[str]
    unit_load_kg_km2_day: Load


class LandTable(_Data):
    classes: list[LandClass]
    golf_or_ski_class: str | None = None
    """The class that golf courses and ski slopes take instead of their category's."""
    source: Clause

    @cached_property
    def _by_category(self) -> dict[str, LandClass]:
        return {category: land_class for land_class in self.classes for category in land_class.categories}

    def class_of(self, category: str, golf_or_ski: bool = False) -> LandClass:
        if golf_or_ski and category == SPORTS_GROUND and self.golf_or_ski_class:
            return next(land_class for land_class in self.classes if land_class.name == self.golf_or_ski_class)
        return self._by_category[category]

    @property
    def forest_kg_km2_day(self) -> Load:
        return self.class_of(FOREST).unit_load_kg_km2_day


class Rulebook(_Data):
    name: str
    title: Text
    land: LandTable
    sections: dict[str, Rules]
    """By subject: `allocation`, `credit`, `sewage`."""
    facilities: dict[str, Rules]
    """By facility type. A type that is absent earns no credit under this rulebook."""
    credit_method: int = Field(default=2, exclude=True)
    """It is 1 only for revisions of release 0.1.0, which credited the built size alone, and each of a series."""
