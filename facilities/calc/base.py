"""What every facility type has in common. CONTRIBUTING.md shows how to add one."""

import math
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, TypeVar

from core.calc.findings import note, warning
from core.calc.numbers import figure
from core.calc.references import GUIDELINE_2010, KEI_2015
from core.calc.schema import Schema, fields_of
from core.calc.text import Text
from core.calc.worksheet import Step, given, worked
from facilities.calc.shares import Basis, load_shares
from facilities.calc.sheet import Sheet
from facilities.calc.weakest import earned_capacity, name_weakest, on_fit_soil, size_open_parts
from loads.calc.pollutants import POLLUTANTS, Load, for_pollutant

M2_PER_HA = 1e4

Surface = Literal["roof", "car_park", "footpath", "road"]
SURFACES = {
    "roof": Text("Roof", "지붕"),
    "car_park": Text("Car park", "주차장"),
    "footpath": Text("Footpath", "보도"),
    "road": Text("Road", "도로"),
}

CREDITED_RAIN = Text("Rain credited", "인정 강우량")
_CREDITED_INTENSITY = Text("Intensity credited", "인정 강우강도")
_EFFICIENCY = Text("Removal efficiency", "저감효율")


class Design(Schema):
    """A type's dimensions."""


D = TypeVar("D", bound=Design)


@dataclass(frozen=True, slots=True, kw_only=True)
class Inflow:
    """What a facility is sized for: its own catchment and all that drains to it."""

    area_m2: float
    own_area_m2: float
    runoff_area_m2: float
    """Σ(Rv × A)."""
    basis: Basis
    rain: float
    """The design rain: mm, or mm/h on the intensity basis."""
    impervious_pct: float | None
    """Of the whole area; None where a part gives neither imperviousness nor Rv."""
    green_roof_m2: float = 0.0
    """How much of the area is green roofs that drain to it."""

    @property
    def demand(self) -> float:
        """WQv in m³, or WQf in m³/h on the intensity basis."""
        return 1e-3 * self.rain * self.runoff_area_m2


@dataclass(frozen=True, slots=True)
class Band:
    """A year's load seen as the span 0 to 1: the facility removes `efficiency` of what lies from `low` to `high`."""

    low: Load
    high: Load
    efficiency: Load
    takes_green_roofs: bool = True
    """If not, what comes down from green roofs passes it by."""
    stored_mm: float | None = None
    """The rain that it stores. None for a device that passes a flow."""
    first_flush_mm: float = 0.0


@dataclass(frozen=True, slots=True)
class AsForest:
    """This share of the facility's own catchment counts as forest."""

    weight: float
    is_green_roof: bool = False


@dataclass(frozen=True, slots=True)
class Task:
    """A line of a type's upkeep checklist. Maintenance records store the id, so it never changes."""

    id: str
    text: Text


@dataclass(frozen=True, slots=True)
class Setting:
    """What is known of a site before anything is designed."""

    surface: Surface
    soil_mm_h: float | None
    groundwater_depth_m: float | None


def whole_units(needed: float) -> int:
    """Round up, but not for float noise: 2.0000000000000004 boxes are two."""
    if not math.isfinite(needed):
        raise OverflowError(needed)
    return math.ceil(needed * (1 - 1e-12))


def water_quality_demand(inflow: Inflow) -> Step:
    """The runoff that a facility must hold, or pass, to treat its design rain."""
    by_depth = inflow.basis == "depth"
    rain = "P" if by_depth else "I"
    return Step(
        label=Text("Water quality volume", "수질처리용량") if by_depth else Text("Water quality flow", "수질처리유량"),
        symbol="WQv" if by_depth else "WQf",
        formula=f"10^-3 × {rain} × ARv",
        inputs={rain: inflow.rain, "ARv": inflow.runoff_area_m2},
        value=inflow.demand,
        unit="m³" if by_depth else "m³/h",
        clause=GUIDELINE_2010.at("§4.2.나") if by_depth else KEI_2015.at(),
    )


def warn_if_undersized(credited: float, inflow: Inflow, sheet: Sheet) -> None:
    if credited < inflow.rain * (1 - sheet.rulebook.sections["credit"]["undersized_tolerance"]):
        message = Text(
            "As built it treats {credited} {unit}, not the {design} {unit} designed for, and is credited for that. "
            "Enlarge it, or lower the design rain.",
            "설치 규모로 처리할 수 있는 강우는 {credited} {unit}로, 설계값 {design} {unit}에 못 미쳐 "
            "그만큼만 인정합니다. 규모를 키우거나 설계강우를 낮추세요.",
        )
        unit = "mm" if inflow.basis == "depth" else "mm/h"
        sheet.findings.append(
            warning(
                "undersized", "design", message, credited=figure(credited, 4), design=figure(inflow.rain), unit=unit
            )
        )


def note_unsized(sheet: Sheet) -> None:
    message = Text(
        "No dimensions are given: the design rain is credited, and no size or limit is checked.",
        "제원을 입력하지 않아 설계강우를 그대로 인정했으며, 규모와 설치 기준은 확인하지 않았습니다.",
    )
    sheet.findings.append(note("unsized", "design", message))


def listed_efficiency(sheet: Sheet) -> Load:
    """As a ratio."""
    table = sheet.rules.tables["efficiency"]
    percent = table.load("removal")
    for pollutant in POLLUTANTS:
        sheet.add(given(for_pollutant(_EFFICIENCY, pollutant), "E", percent[pollutant] / 100, clause=table.source))
    return percent * 0.01


class FacilityType(Generic[D]):
    """A type's module in `types/` sets `TYPE` to an instance of a subclass. The module's name is the type's key."""

    design: type[D]
    purpose: ClassVar[Text]
    upkeep: ClassVar[tuple[Task, ...]]
    sample: ClassVar[dict[str, Any]]
    """A complete `design`, as JSON, that passes its checks. The catalogue's calculator starts from it."""
    sample_catchment_m2: ClassVar[float] = 1000.0
    """The paved catchment that `sample` is made for, at the catalogue's sample rain."""
    bases: ClassVar[tuple[Basis, ...]] = ("depth",)
    """What it may be designed on. Empty: it takes no design rain."""
    built_size: ClassVar[str] = "area_m2"
    """The field of its design that gives the built size."""
    needs_design: ClassVar[bool] = False
    uses_runoff_coefficient: ClassVar[bool] = True
    is_cover: ClassVar[bool] = False
    """It is the land's own surface, not a device that the land drains to. Land is counted apart for the two."""

    def size(self, design: D, inflow: Inflow, sheet: Sheet) -> float | None:
        """Work out the required size and check the limits.

        Returns what the built size holds (m³) or passes (m³/h, on the intensity basis); None if none is given.
        """
        raise NotImplementedError

    def section(self, design: D, sizing: Mapping[str, float]) -> Text:
        """A labelled SVG section, drawn from the dimensions entered and the sizes worked out."""
        raise NotImplementedError

    def first_design(self, setting: Setting) -> dict[str, Any]:
        """A design, as JSON, that advice tries on a site. The sample's optional fields are no facts of that site."""
        return {name: deepcopy(self.sample[name]) for name, spec in fields_of(self.design).items() if spec.required}

    def stores(self, design: D | None) -> bool:
        """Return whether it holds a volume, so that two in series add up. Of flow devices only the greatest counts."""
        return True

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        """The free area that the required size takes; None where the sizing does not tell."""
        return sizing.get("footprint_m2", sizing.get("required_area_m2"))

    def work(self, design: D | None, inflow: Inflow, sheet: Sheet) -> Band | AsForest:
        """Size the facility and say what it removes. Only types with a credit rule of their own override this."""
        by_depth = inflow.basis == "depth"
        sheet.add(water_quality_demand(inflow), "wqv_m3" if by_depth else "wqf_m3h")
        if design is None:
            note_unsized(sheet)
        capacity = self.size(design, inflow, sheet) if design else None
        capacity, weakest = earned_capacity(capacity, inflow.demand, "m³" if by_depth else "m³/h", sheet)
        credited = sheet.add(
            _credited_rain(capacity, inflow), "credited_rain_mm" if by_depth else "credited_intensity_mm_h"
        )
        if weakest:
            name_weakest(weakest, credited, inflow.rain, "mm" if by_depth else "mm/h", sheet)
        else:
            warn_if_undersized(credited, inflow, sheet)
        size_open_parts(capacity or 0.0, inflow.demand, sheet)
        shares, stored = (
            load_shares(on_fit_soil(credited, sheet), inflow.basis, sheet),
            by_depth and self.stores(design),
        )
        return Band(Load(), shares, listed_efficiency(sheet), stored_mm=credited if stored else None)


def _credited_rain(capacity: float | None, inflow: Inflow) -> Step:
    label, symbol, unit, held = (
        (CREDITED_RAIN, "P", "mm", "V") if inflow.basis == "depth" else (_CREDITED_INTENSITY, "I", "mm/h", "Q")
    )
    if capacity is None or inflow.runoff_area_m2 == 0:
        return given(label, symbol, inflow.rain, unit)
    return worked(
        label,
        f"{symbol} = 1000 × {held} / ARv",
        1000 * capacity / inflow.runoff_area_m2,
        unit,
        GUIDELINE_2010.at("§5.1.다"),
        **{held: capacity, "ARv": inflow.runoff_area_m2},
    )
