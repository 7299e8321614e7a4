"""Households and businesses in an inventory. They generate as in a plan, and discharge by the study's five ways."""

from core.calc.references import Clause
from core.calc.text import Text
from loads.calc.passage import (
    DISCHARGE,
    GENERATION,
    HAULED,
    HAULED_FLOW,
    OUTFLOW,
    REDUCED,
    SEWER_FLOW,
    Handling,
    Passage,
)
from loads.calc.pollutants import Load
from loads.calc.rulebook import Rulebook
from loads.calc.sewage import FLOW, PEOPLE, RawSewage, business_sewage, household_sewage
from loads.calc.wastewater import coded_row
from loads.calc.working import Working, most
from watershed.inventory.calc.model import BusinessRow, HouseholdRow


def _sewage(row: HouseholdRow | BusinessRow, rulebook: Rulebook, w: Working) -> RawSewage:
    rules, tables = rulebook.sections["sewage"], rulebook.sections["districts"].tables
    if isinstance(row, HouseholdRow):
        people = w.given(PEOPLE, "N", row.people, "people")
        return household_sewage(people, row.settlement == "urban", row.water_use_l_person_day, rules, w)
    if row.strength_mg_l is not None:
        strength, cited = row.strength_mg_l.as_load(), GENERATION
    elif use := coded_row(row.use or "", table := tables["strength"]):
        strength, cited = table.load(use), Clause(table.source.reference, f"{table.source.at}, {use}")
    else:
        strength, cited = tables["unclassified"].load("business"), tables["unclassified"].source
    return business_sewage(w.given(FLOW, "Q", row.flow_m3d, "m³/day"), strength, cited, rules, w)


def _by_own_plant(
    protected: bool, generated: Load, hauled: Load, flow_m3d: float, handling: Handling, rulebook: Rulebook, w: Working
) -> Load:
    """The study's formula c: only BOD is removed, down to the standard."""
    loads = {"G": generated, "H": hauled}
    if (own := handling.effluent_mg_l) is not None:
        formula = "G − H − Qd × Cs / 1000"
        return w.load(
            REDUCED, "R", formula, DISCHARGE, lambda g, h, q, c: g - h - q * c / 1000, **loads, Qd=flow_m3d, Cs=own
        )
    limit = rulebook.sections["districts"].constants["onsite_protected_bod_mg_l" if protected else "onsite_bod_mg_l"]
    bod = w.part(
        "bod",
        REDUCED,
        "R",
        "max(G − H − k × Qd × Cl / 1000, 0)",
        limit.source,
        lambda g, h, k, q, c: most(g - h - k * q * c / 1000, 0.0),
        **loads,
        k=handling.exceedance_factor(rulebook, w),
        Qd=flow_m3d,
        Cl=limit.value,
    )
    return Load(bod=bod)


def _in_vault(night_soil: Load, share: Load, w: Working) -> Load:
    """Formulas a and b: phosphorus does not decay, so what arrives short of its share has decayed."""
    if not share.tp:
        return Load()
    formula = "Gn × max(1 − h / hp, 0)"
    return w.load(
        REDUCED, "R", formula, DISCHARGE, lambda g, h, hp: g * max(1 - h / hp, 0), Gn=night_soil, h=share, hp=share.tp
    )


def domestic_passage(row: HouseholdRow | BusinessRow, handling: Handling, rulebook: Rulebook, w: Working) -> Passage:
    sewage, share = _sewage(row, rulebook, w), handling.share
    generated, table = sewage.generated, rulebook.sections["sewage"].tables["night_soil"]
    label = Text("Night-soil load", "분뇨발생부하량")
    night_soil = w.load(label, "Gn", "G × sn", table.source, lambda g, s: g * s, G=generated, sn=table.load("share"))
    hauled_m3d = w.flow(
        HAULED_FLOW, "Qh", "hq × Qn", DISCHARGE, lambda h, q: h * q, hq=share.flow, Qn=sewage.night_soil_m3d
    )
    hauled = w.load(HAULED, "H", "h × Gn", DISCHARGE, lambda h, g: h * g, h=share.load, Gn=night_soil)
    label = SEWER_FLOW if handling.sewered else OUTFLOW
    released_m3d = w.flow(label, "Qd", "Q − Qh", DISCHARGE, lambda q, h: q - h, Q=sewage.flow_m3d, Qh=hauled_m3d)
    if row.disposal == "onsite_plant":
        reduced = _by_own_plant(row.protected_area, generated, hauled, released_m3d, handling, rulebook, w)
    elif row.disposal == "vault":
        reduced = _in_vault(night_soil, share.load, w)
    else:
        tank = rulebook.sections["districts"].tables["tank_removal"]
        reduced = w.load(
            REDUCED,
            "R",
            "Gn × min(e, 1 − h)",
            tank.source,
            lambda g, e, h: g * min(e, 1 - h),
            Gn=night_soil,
            e=tank.load(row.disposal),
            h=share.load,
        )
    return Passage(
        flow_m3d=sewage.flow_m3d,
        generated=generated,
        reduced=reduced,
        hauled_m3d=hauled_m3d,
        hauled=hauled,
        released_m3d=released_m3d,
        released=w.load(
            *handling.outlet, "G − R − H", DISCHARGE, lambda g, r, h: g - r - h, G=generated, R=reduced, H=hauled
        ),
    )
