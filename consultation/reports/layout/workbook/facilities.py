"""Each facility's sizing and credit. Its type's own code does the sizing, on numbers that are cells."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from consultation.calc.plan import STAGES, Plan, StageName
from consultation.calc.result import Assessment
from consultation.projects.layout.workings import FACILITIES
from consultation.reports.layout.workbook.book import Book, Page
from consultation.reports.layout.workbook.entries import Entry
from consultation.reports.layout.workbook.inputs import Givens
from consultation.reports.layout.workbook.land import Land, Rows, land_of
from consultation.reports.layout.workbook.steps import HELD, Working, steps_page
from consultation.reports.layout.workbook.terms import Cell, Term, added, block_sum, held_in, key_of, rests_on
from consultation.reports.layout.workbook.trains import LONGEST_TRAIN, Member, Trains
from core.calc.references import OWN_METHOD
from core.calc.text import Text, Words, join
from core.calc.worksheet import Step
from core.layout.words import named
from facilities.calc import credit_steps, shares
from facilities.calc.base import AsForest, Band, Inflow
from facilities.calc.coverage import treated_positions
from facilities.calc.credit import FacilityResult
from facilities.calc.facility import Facility
from facilities.calc.facility_rules import above_their_own_type, downstream_indexes, trains_of
from facilities.calc.registry import facility_type
from facilities.calc.sheet import Sheet
from facilities.layout import CREDIT
from loads.calc.pollutants import POLLUTANTS, Load, for_pollutant
from loads.calc.rulebook import Rulebook

_AREA = Text("Catchment", "집수면적")
_ABOVE = Text("With all above it", "상류 시설 포함")
_BY_AREA = Text("Follows only the area", "집수면적에만 비례(강우·유출계수는 제출값 고정)")
_BY_RANGE = Text("Keeps the formula of the submitted width's range", "제출한 폭의 구간에 해당하는 산정식 고정")
_LOAD = Text("Catchment load", "집수구역 발생부하량")


class _LiveSheet(Sheet):
    """Writes each step as it comes, and hands its cell back to the calculation."""

    def __init__(self, rulebook: Rulebook, facility: Facility, working: Working) -> None:
        super().__init__(rulebook, facility.type)
        self.working, self.credit = working, rulebook.sections["credit"]
        self.basis: shares.Basis = "depth" if facility.design_intensity_mm_h is None else "intensity"
        self.rain_label = shares.rain_share(0, self.basis, self.credit).label
        self.pollutants = {shares.load_share(0, p, self.credit).label: p for p in POLLUTANTS}
        ranges = [t.rows.values() for t in self.rules.tables.values() if len(t.rows) > 1]
        self.by_range = {
            key_of(c) for rows in ranges if any("up_to" in r for r in rows) for r in rows for c in r.values()
        }
        """Coefficients of a row that a size picks. The rows' formulas differ in form, so no cell can pick another."""
        self.rain_share: float = 0.0
        self.area_m2: float = 0.0

    def add(self, step: Step, key: str = "") -> float:
        """The shares print only the branch that applies. Here they need their bounds, since the rain can change."""
        if step.label == self.rain_label and step.inputs:
            name, rain = next(iter(step.inputs.items()))
            curve = self.credit.tables[f"rain_share_by_{self.basis}"].rows["curve"]
            linked = self.working.follow(name, rain, "")
            parts = (linked, curve["slope"], linked, curve["intercept"])
            cell = self.working.add(step, Term(math.nan, "IF({}>0,MIN(MAX({}*LN({})+{},0),1),0)", parts))
        elif step.label == self.rain_label:
            cell = self.working.add(step, 0.0, HELD)
        elif step.label in self.pollutants:
            curve, share = (
                self.credit.tables[f"load_share_{self.pollutants[step.label]}"].rows["curve"],
                self.rain_share,
            )
            parts_of_load = (share, curve["a"], share, curve["b"], share)
            cell = self.working.add(step, Term(math.nan, "IF({}>0,EXP({}*LN({})^2+{}*LN({})),0)", parts_of_load))
        elif step.symbol == "Qd" and step.clause == OWN_METHOD.at() and not step.formula and self.area_m2:
            # A unit hydrograph's peak is beyond a cell's formula, but is proportional to the area.
            cell = self.working.add(step, float(step.value) * self.area_m2 / float(self.area_m2), _BY_AREA)
        else:
            cell = self.working.add(step, remark=_BY_RANGE if rests_on(step.value, self.by_range) else "")
        if step.label == self.rain_label:
            self.rain_share = cell
        return super().add(replace(step, value=cell), key)


class _Stage:
    def __init__(self, page: Page, land: Land, plan: Plan, name: StageName) -> None:
        self.page, self.land, self.givens, self.name, self.basin = page, land, land.givens, name, plan.basin
        self.inputs: dict[Member, tuple[list[tuple[str, Cell]], list[Rows]]] = {}

    def inflow(
        self, facility: Facility, areas: Mapping[str, Cell], above: Sequence[Member], sheet: _LiveSheet
    ) -> Inflow:
        working = sheet.working
        own = area = working.row(_AREA, "A", "ΣAi", working.total(_AREA, list(areas.values()), "m²"), "m²")
        upstream = [member.passed_on for member in above]
        if above:
            whole = working.total(_ABOVE, [own, *(inflow.area_m2 for inflow in upstream)], "m²")
            area = working.row(join(" · ", [_AREA, _ABOVE]), "A", "A + ΣA_up", whole, "m²")
        coefficient = sheet.add(credit_steps.runoff_coefficient(facility, sheet.credit))
        runoff_above = working.total(_ABOVE, [inflow.runoff_area_m2 for inflow in upstream], "m²") if above else None
        runoff_area = sheet.add(credit_steps.runoff_area(own, coefficient, runoff_above))
        stated = not own or facility.impervious_pct is not None or facility.runoff_coefficient is not None
        impervious_pct = None
        if stated and area and all(inflow.impervious_pct is not None or not inflow.area_m2 for inflow in upstream):
            curve = sheet.credit.tables["runoff_coefficient"].rows["curve"]
            mean = (runoff_area / area - curve["intercept"]) / curve["slope"]
            impervious_pct = Term(round(min(max(mean, 0.0), 100.0), 9), "MIN(MAX({},0),100)", [mean])
        rain = facility.design_rain_mm if facility.design_intensity_mm_h is None else facility.design_intensity_mm_h
        return Inflow(
            area_m2=area,
            own_area_m2=own,
            runoff_area_m2=runoff_area,
            basis=sheet.basis,
            rain=0.0 if rain is None else rain,
            impervious_pct=impervious_pct,
            green_roof_m2=working.total(_ABOVE, [inflow.green_roof_m2 for inflow in upstream], "m²"),
        )

    def size(self, entered: Facility, result: FacilityResult, above: Sequence[Member], *, drained: bool) -> Member:
        subject, stage = named(entered.id, entered.name), STAGES[self.name]
        working = Working(self.page, join(" · ", [stage, subject, result.type_name]))
        first = len(self.givens.entered)
        facility, green = self.givens.traced(entered, stage, subject), facility_type(entered.type).is_cover
        own = join(" ", [subject, _AREA])
        rows = self.land.rows(
            facility.catchment, facility.basin or self.basin, self.name, own, drained=drained, green=green
        )
        areas = {
            basin: working.row(join(" · ", [_AREA, basin]), "Ai", "", block_sum(land.areas), "m²")
            for basin, land in rows.items()
        }
        sheet = _LiveSheet(self.givens.rulebook, facility, working)
        inflow = self.inflow(facility, areas, above, sheet)
        sheet.area_m2 = inflow.area_m2
        removal = facility_type(facility.type).work(facility.design, inflow, sheet)
        member = Member(subject, working, list(above), inflow)
        self.inputs[member] = self.givens.entered[first:], list(rows.values())
        for basin, land in rows.items():
            load = _rows(working, _LOAD, basin, "L", "10^-6 × Σ(Ai × Ui)", land.weighted(land.unit_loads))
            if isinstance(removal, AsForest):
                saved = land.weighted(land.excess) * working.follow("w", removal.weight, "")
                member.credits[basin] = _rows(
                    working, CREDIT, basin, "ΔL", "10^-6 × w × Σ(Ai × max(Ui − Uf, 0))", saved
                )
                member.own[basin, removal.is_green_roof] = load - member.credits[basin]
            else:
                member.own[basin, False] = load
        if isinstance(removal, Band):
            low, high = (
                Load(*(working.follow("F", edge[p], "") for p in POLLUTANTS)) for edge in (removal.low, removal.high)
            )
            # A type may give its efficiency worked out anew. The step that shows it is the last of that symbol.
            efficiency = Load(*[step.value for step in sheet.steps if step.symbol == "E"][-len(POLLUTANTS) :])
            member.band = Band(low, high, efficiency, removal.takes_green_roofs)
        elif removal.is_green_roof:
            member.passed_on = replace(inflow, green_roof_m2=added([inflow.green_roof_m2, inflow.own_area_m2]))
        return member

    def lock(self, member: Member) -> None:
        """Lock the inputs that a held cell under its credit would ignore, also those of the facilities above it."""
        held = frozenset().union(*(held_in(load[p]) for load in member.credits.values() for p in POLLUTANTS))
        ways = {self.page.book.held_as[place] for place in held}
        if _BY_RANGE in ways:
            self.givens.lock((cell for name, cell in self.inputs[member][0] if name == "width_m"), {})
        waiting = [member] if ways - {_BY_RANGE} else []
        while waiting:
            numbers, lands = self.inputs[upper := waiting.pop()]
            waiting += upper.above
            self.givens.lock((cell for _, cell in numbers), {})
            for land in lands if ways - {_BY_RANGE, _BY_AREA} else ():
                names = {cell.place: name for cell, name in zip(land.categories, land.names, strict=True)}
                self.givens.lock([*land.areas, *land.categories], names)


def _rows(working: Working, label: Text, basin: str, symbol: str, formula: Words, load: Load) -> Load:
    return Load.of(
        lambda p: working.row(join(" · ", [for_pollutant(label, p), basin]), symbol, formula, load[p], "kg/day")
    )


def _credit_alone(member: Member) -> None:
    """For a facility that nothing drains to."""
    if band := member.band:
        banded = any(isinstance(band.low[p], Term) for p in POLLUTANTS)
        shares_treated = band.high - band.low if banded else band.high
        for (basin, _), load in member.own.items():
            credit = Load(*(load[p] * shares_treated[p] * band.efficiency[p] for p in POLLUTANTS))
            formula = "L × (F2 − F1) × E" if banded else "L × F × E"
            member.credits[basin] = _rows(member.working, CREDIT, basin, "ΔL", formula, credit)


def _keep_submitted(member: Member, result: FacilityResult) -> None:
    for basin, load in result.reduced_by_basin.items():
        labels = {p: join(" · ", [for_pollutant(CREDIT, p), basin]) for p in POLLUTANTS}
        member.credits[basin] = Load(*(member.working.held(labels[p], load[p], "kg/day") for p in POLLUTANTS))


def facility_entries(book: Book, givens: Givens, plan: Plan, assessment: Assessment) -> Iterator[Entry]:
    if not assessment.facilities:
        return
    page, trains = steps_page(book, FACILITIES), Trains(book)
    results = {(result.stage, result.id): result for result in assessment.facilities}
    for name, stage in plan.stages.items():
        sizing, downstream = _Stage(page, land_of(book, givens, plan), plan, name), downstream_indexes(stage.facilities)
        drained = treated_positions(stage.facilities)
        in_series = above_their_own_type(stage.facilities) if givens.rulebook.credit_method > 1 else set()
        for train in trains_of(stage.facilities):
            above: defaultdict[int | None, list[Member]] = defaultdict(list)
            # The bands of one type in series depend on the way that the water took, which no formula follows.
            members, too_long = [], len(train) > LONGEST_TRAIN or not in_series.isdisjoint(train)
            for at in train:
                result = results[name, stage.facilities[at].id]
                member = sizing.size(stage.facilities[at], result, above[at], drained=at in drained)
                if not member.above:
                    _credit_alone(member)
                elif too_long and member.band:
                    _keep_submitted(member, result)
                above[downstream[at]].append(member)
                members.append(member)
            if len(members) > 1 and not too_long:
                trains.credit(STAGES[name], members)
            for member in members:
                sizing.lock(member)
                yield from (
                    Entry(name, basin, "credit", member.subject, load) for basin, load in member.credits.items()
                )
