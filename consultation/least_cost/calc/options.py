"""Build a search's options: new facilities for each surface and for several together, and the draft's own enlarged."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import exp, floor, fsum, inf, log

from consultation.least_cost.calc.brief import OPEN_LAND, SiteBrief, SiteSurface
from consultation.least_cost.calc.building import PARTS, Builder, Built, Unfit
from consultation.least_cost.calc.chooser import Candidate
from consultation.least_cost.calc.costs import GREEN_ROOF, UnitCostTable, item_name
from consultation.least_cost.calc.outcome import LookedAt, TypeLeftOut
from consultation.least_cost.calc.sizes import Raw
from core.calc.numbers import figure
from core.calc.text import Text
from core.calc.worksheet import Step
from facilities.calc.advice import Advice, Site, advise, soil_rate_mm_h, surface_reasons
from facilities.calc.facility import Facility
from facilities.calc.facility_rules import RAIN_FIELDS, trains_of
from facilities.calc.registry import facility_type
from facilities.calc.shares import Basis
from loads.calc.rulebook import Rulebook

_PARTS = (0.1, 0.25, 0.5, 0.75, 1.0)
_RAIN_STEPS = 6
_ON_THEIR_SURFACE = {"eco_area", "porous_pavement", "rainwater_harvesting", "tree_box_filter"}
_ON_THEIR_SURFACE |= {"infiltration_planter", "flow_through_planter", "soakaway"}
_NO_COST = Text("It has no unit cost.", "단가가 없습니다.")
_NO_SOIL = Text("It infiltrates, and the soil is not given.", "침투시설인데 토성이나 침투율이 입력되지 않았습니다.")
_NO_ROOM = Text(
    "It needs {needed} m², and {free} m² is free.", "{needed} m²가 필요하지만 설치 가능 면적은 {free} m²입니다."
)
_ON_REQUEST = Text("Chemical treatment is offered only on request.", "약품 처리 시설은 요청한 경우에만 검토합니다.")
_ONE_SURFACE = Text("It serves only one sealed surface.", "하나의 불투수면에만 설치하는 시설입니다.")
_LARGE_ENOUGH = Text("It treats the greatest design rain already.", "이미 최대 설계강우량 이상을 처리합니다.")
_MIXED_ROWS = Text("Only a single row of wells can be enlarged.", "침투통 한 행으로 된 시설만 확장을 검토합니다.")


@dataclass(frozen=True, slots=True)
class Offer:
    candidate: Candidate
    built: list[tuple[Built, Step]]
    """Each facility with its cost. Only the draft as it stands has several."""
    site: Site
    shares: dict[str, float]
    """The share that it takes of each surface, by name."""
    surfaces: Sequence[SiteSurface] = ()

    # Release 0.1.0 had these as fields, when an offer was one facility on one surface.
    surface = property(lambda self: self.surfaces[0])
    item = property(lambda self: self.built[0][0].item)
    raw = property(lambda self: self.built[0][0].raw)
    size = property(lambda self: self.built[0][0].size)
    cost = property(lambda self: self.built[0][1])
    buried = property(lambda self: self.built[0][0].footprint_m2 is None)


def site_of(surface: SiteSurface | None, brief: SiteBrief) -> Site:
    """With no surface, it is the site as a whole. Open land is advised on as a road is, apart from what suits it."""
    soil = surface if surface and (surface.soil_texture or surface.infiltration_mm_h) else brief
    own_m = surface.groundwater_depth_m if surface else None
    return Site(
        surface="road" if surface is None or surface.surface == "open_land" else surface.surface,
        soil_texture=soil.soil_texture,
        infiltration_mm_h=soil.infiltration_mm_h,
        groundwater_depth_m=brief.groundwater_depth_m if own_m is None else own_m,
    )


def design_rains_mm(brief: SiteBrief) -> list[float]:
    """Return rains evenly spaced in their logarithms, as the credit is, and in whole mm between the ends."""
    low, high = brief.least_rain_mm, brief.most_rain_mm
    between = (round(low * (high / low) ** (step / _RAIN_STEPS)) for step in range(1, _RAIN_STEPS))
    return sorted({low, high, *(rain for rain in between if low < rain < high)})


def _same_share_intensity_mm_h(rain_mm: float, rulebook: Rulebook) -> float:
    """Return the intensity that treats as much of a year's rain as this depth does."""
    by_depth, by_rate = (rulebook.sections["credit"].tables[f"rain_share_by_{b}"].rows["curve"] for b in RAIN_FIELDS)
    share = by_depth["slope"] * log(rain_mm) + by_depth["intercept"]
    return round(exp((share - by_rate["intercept"]) / by_rate["slope"]), 1)


def shared_catchments(surfaces: Sequence[SiteSurface]) -> Iterator[tuple[str, list[SiteSurface]]]:
    """Yield the surfaces that one facility may serve together: in each basin all of them, and all that are sealed."""
    for basin in dict.fromkeys(surface.basin for surface in surfaces):
        every = [surface for surface in surfaces if surface.basin == basin]
        sealed, prefix = (
            [surface for surface in every if surface.surface != OPEN_LAND],
            f"{basin[:80]} " if basin else "",
        )
        if len(every) > 1:
            yield f"{prefix}전체 집수면", every
        if 1 < len(sealed) < len(every):
            yield f"{prefix}불투수면 전체", sealed


def _runoff(surfaces: Sequence[SiteSurface]) -> Raw:
    """With open land of unknown imperviousness, Rv is left at 1: the design rain is then a depth of runoff."""
    if any(surface.sealed_pct is None for surface in surfaces):
        return {}
    sealed_m2 = fsum((surface.sealed_pct or 0.0) * surface.area_m2 for surface in surfaces)
    return {"impervious_pct": round(sealed_m2 / fsum(surface.area_m2 for surface in surfaces), 2)}


def _item(facility: Facility) -> str:
    return GREEN_ROOF if getattr(facility.design, "surface", "").startswith(GREEN_ROOF) else facility.type


@dataclass
class OptionBuilder:
    brief: SiteBrief
    costs: UnitCostTable
    basin: str
    rulebook: Rulebook
    site_m2: float = inf
    offers: list[Offer] = field(default_factory=list)
    left_out: list[TypeLeftOut] = field(default_factory=list)
    looked_at: list[LookedAt] = field(default_factory=list)

    def _rains(self, basis: Basis) -> list[float]:
        rains = design_rains_mm(self.brief)
        return rains if basis == "depth" else sorted({_same_share_intensity_mm_h(mm, self.rulebook) for mm in rains})

    def _record(self, name: str, item: str, count: int, why: Text | None, *, enlarges: bool = False) -> None:
        type_name = item_name(item, self.rulebook)
        if len(self.offers) > count:
            self.looked_at.append(LookedAt(name, type_name, len(self.offers) - count, enlarges))
        elif why:
            self.left_out.append(TypeLeftOut(name, type_name, why))

    def _ruled_out(self, advice: Advice, item: str, site: Site) -> Text | None:
        if advice.ruled_out:
            return advice.ruled_out[0].message
        if soil_rate_mm_h(site, self.rulebook) is None and any(r.code == "soil_rate" for r in advice.not_checked):
            return _NO_SOIL  # its design would carry a made-up rate, which would then show as a passed check
        return None if item in self.costs.by_item() else _NO_COST

    def _unsuited(self, key: str, surfaces: Sequence[SiteSurface]) -> Text | None:
        if key == "coagulation" and not self.brief.allow_chemical:
            return _ON_REQUEST
        if key in _ON_THEIR_SURFACE and (len(surfaces) > 1 or surfaces[0].surface == OPEN_LAND):
            return _ONE_SURFACE
        for surface in {one.surface: one for one in surfaces if one.surface != OPEN_LAND}.values():
            reasons = surface_reasons(site_of(surface, self.brief), self.rulebook.facilities[key])
            if reason := next((reason for reason in reasons if reason.weight == "rules_out"), None):
                return reason.message
        return None

    def _trials(
        self, advice: Advice, head: Raw, surfaces: Sequence[SiteSurface]
    ) -> Iterator[tuple[Raw, dict[str, float]]]:
        kind, design = facility_type(advice.type), advice.design
        if advice.type == "rainwater_harvesting" and self.brief.rainwater_use_ratio is not None:
            design = {**design, "use_ratio": self.brief.rainwater_use_ratio}
        runoff = _runoff(surfaces) if kind.uses_runoff_coefficient else {}
        parts = (tuple(floor(one.area_m2 * part) if part < 1 else one.area_m2 for one in surfaces) for part in _PARTS)
        for areas_m2 in filter(any, dict.fromkeys(parts)):
            taken = [(one, area_m2) for one, area_m2 in zip(surfaces, areas_m2, strict=True) if area_m2]
            rows = [one.land(area_m2).model_dump(exclude_defaults=True) for one, area_m2 in taken]
            raw = {**head, "type": advice.type, "design": design, "catchment": rows, **runoff}
            shares = {one.name: area_m2 / one.area_m2 for one, area_m2 in taken}
            if not kind.bases:
                yield raw, shares
            for basis in kind.bases:
                own = {name: value for name, value in design.items() if basis == "depth" or name != "analysis"}
                yield from (({**raw, "design": own, RAIN_FIELDS[basis]: rain}, shares) for rain in self._rains(basis))

    def _room(self, built: Built, *free: float | None) -> float:
        footprint_m2 = (built.footprint_m2 or 0.0) * built.new_share
        for free_m2 in (*free, self.brief.free_area_m2):
            if free_m2 is not None and footprint_m2 > free_m2:
                raise Unfit(_NO_ROOM.format(needed=figure(footprint_m2, 3), free=figure(free_m2)))
        return footprint_m2

    def add(self, surface: SiteSurface, facility_id: str) -> None:
        self.add_shared(surface.name, [surface], facility_id)

    def add_shared(self, name: str, surfaces: Sequence[SiteSurface], facility_id: str) -> None:
        """Offer every type that can serve these surfaces, on parts of them and over the design rains."""
        alone = surfaces[0] if len(surfaces) == 1 else None
        site, builder = site_of(alone, self.brief), Builder(self.basin, self.rulebook, self.site_m2)
        free = [one.free_area_m2 for one in surfaces]
        free_m2 = None if None in free else max(m2 or 0.0 for m2 in free)
        for advice in advise(site, self.rulebook, any_surface=True):
            item = GREEN_ROOF if advice.type == "eco_area" and site.surface == "roof" else advice.type
            why, count = self._unsuited(advice.type, surfaces) or self._ruled_out(advice, item, site), len(self.offers)
            for raw, shares in () if why else self._trials(advice, {"id": facility_id, "name": name}, surfaces):
                try:
                    built = builder.build(raw, item)
                    cost, room_m2 = built.cost(self.costs, self.rulebook), self._room(built, free_m2)
                except Unfit as unfit:
                    why = why or unfit.why
                    continue
                candidate = Candidate(facility_id, cost.value, room_m2, built.facility, built.result)
                self.offers.append(Offer(candidate, [(built, cost)], site, shares, surfaces))
            self._record(name, item, count, why)

    def _resized(self, facility: Facility, advice: Advice, rain: float) -> Raw:
        """Return the facility for another rain, with its own dimensions and without those that follow from its size."""
        raw, kind = facility.model_dump(exclude_unset=True, exclude_none=True), facility_type(facility.type)
        field = next(field for field in RAIN_FIELDS.values() if field in raw)
        sized = (kind.built_size, *PARTS, *(("length_m",) if kind.built_size == "width_m" else ()))
        own = raw.get("design", {})
        design = advice.design | {name: value for name, value in own.items() if name not in sized}
        if rows := own.get("elements"):
            if len(rows) > 1 or "count" not in rows[0]:
                raise Unfit(_MIXED_ROWS)
            design["elements"] = [{name: value for name, value in rows[0].items() if name != "count"}]
        if "field_test" in own:
            design.pop("permeability_m_h", None)
        if "flow_m3s" in design and raw[field]:
            design["flow_m3s"] *= rain / raw[field]
        if "flow_m3s" in design or field != RAIN_FIELDS["depth"]:
            design.pop("analysis", None)
        return {**raw, field: rain, "design": design}

    def add_enlarged(self, facilities: Sequence[Facility]) -> None:
        """Offer each of the draft's facilities for a greater rain. In a train, one is enlarged at a time."""
        site = site_of(None, self.brief)
        advices = {advice.type: advice for advice in advise(site, self.rulebook, any_surface=True)}
        for positions in trains_of(facilities):
            train = [facilities[position] for position in positions]
            builder = Builder(self.basin, self.rulebook, self.site_m2, train)
            for facility in (one for one in train if facility_type(one.type).bases):
                advice, count = advices[facility.type], len(self.offers)
                why = self._ruled_out(advice, facility.type, site)
                if why is None or (facility.design and why is not _NO_COST):  # it has a soil of its own
                    why = self._enlarge(facility, advice, builder, site)
                self._record(facility.name or facility.id, facility.type, count, why, enlarges=True)

    def _enlarge(self, facility: Facility, advice: Advice, builder: Builder, site: Site) -> Text:
        """Add the offers, and return why there might be none."""
        basis: Basis = "depth" if facility.design_intensity_mm_h is None else "intensity"
        key, why = "credited_rain_mm" if basis == "depth" else "credited_intensity_mm_h", _LARGE_ENOUGH
        before = builder.results(facility.model_dump(exclude_unset=True, exclude_none=True), strict=False)[1]
        treated = before[facility.id].sizing[key]
        for rain in (rain for rain in self._rains(basis) if rain > treated * 1.01):
            try:
                built = builder.build(self._resized(facility, advice, rain), facility.type)
                built = replace(built, new_share=1 - treated / built.result.sizing[key])
                cost, room_m2 = built.cost(self.costs, self.rulebook), self._room(built)
            except Unfit as unfit:
                why = unfit.why
                continue
            after = builder.results(built.raw)[1]
            others = tuple((one, after[one.id]) for one in builder.train if one.id != facility.id)
            place = f"train of {builder.train[-1].id}"
            candidate = Candidate(
                place, cost.value, room_m2, built.facility, built.result, others, tuple(before.values())
            )
            self.offers.append(Offer(candidate, [(built, cost)], site, {}))
        return why

    def add_draft(self, facilities: Sequence[Facility], surfaces: Sequence[SiteSurface]) -> None:
        """Offer the draft's own facilities as one option, so that no proposal is worse than the draft."""
        site, priced = site_of(None, self.brief), []
        advices = {advice.type: advice for advice in advise(site, self.rulebook, any_surface=True)}
        for positions in trains_of(facilities):
            train = [facilities[position] for position in positions]
            builder = Builder(self.basin, self.rulebook, self.site_m2, train)
            for facility in train:
                built = builder.as_entered(facility.model_dump(exclude_unset=True, exclude_none=True), _item(facility))
                rain, advice = facility.design_rain_mm or facility.design_intensity_mm_h, advices[facility.type]
                if (
                    rain
                    and len(train) == 1
                    and not facility.design
                    and not self._ruled_out(advice, facility.type, site)
                ):
                    with suppress(Unfit):
                        built = builder.build(self._resized(facility, advice, rain), facility.type)
                priced.append((built, built.cost(self.costs, self.rulebook)))
        if priced:
            (first, _), *rest = priced
            cost_krw, room_m2 = fsum(cost.value for _, cost in priced), fsum(b.footprint_m2 or 0.0 for b, _ in priced)
            others = tuple((built.facility, built.result) for built, _ in rest)
            candidate = Candidate("draft", cost_krw, room_m2, first.facility, first.result, others)
            self.offers.append(Offer(candidate, priced, site, {surface.name: 1.0 for surface in surfaces}))
