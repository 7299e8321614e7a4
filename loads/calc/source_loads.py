"""The load of one of a plan's sources, of any kind."""

from core.calc.numbers import as_entered
from core.calc.text import Text
from loads.calc.livestock import livestock_passage
from loads.calc.passage import Handling, Passage, Share, routes_of
from loads.calc.routes import Route, SourceResult
from loads.calc.rulebook import Rulebook
from loads.calc.sewage import sewage_detail, sewage_routes
from loads.calc.sources import (
    FARMING,
    SPECIES,
    Herd,
    Operation,
    Ponds,
    Sewage,
    Shared,
    Source,
    Tip,
    Works,
    outlet_of,
    plant_of,
    treatment_of,
)
from loads.calc.treatments import Outlet
from loads.calc.wastewater import Season, aquaculture_passage, industry_passage, landfill_passage
from loads.calc.working import Working, stated


def handling_of(outlet: Outlet) -> Handling:
    return Handling(
        sewered=outlet.kind == "public_sewer",
        hauled=Share.even(stated(outlet.hauled_share, 1.0)) if outlet.kind == "hauled" else None,
        effluent_mg_l=outlet.effluent_mg_l.as_load() if outlet.effluent_mg_l else None,
        exceedance=outlet.exceedance,
    )


def passage_of(
    source: Herd | Works | Ponds | Tip, handling: Handling, rulebook: Rulebook, w: Working, season: Season | None = None
) -> Passage:
    if isinstance(source, Herd):
        return livestock_passage(source, handling, rulebook, w)
    if isinstance(source, Works):
        return industry_passage(source, handling, rulebook, w)
    if isinstance(source, Tip):
        return landfill_passage(source, handling, rulebook, w)
    return aquaculture_passage(source, handling, rulebook, w, season)


def source_load(source: Source, basin: str, rulebook: Rulebook, shared: Shared | None = None) -> SourceResult:
    """Return a source's unrounded yearly mean load. The source must have passed `source_findings`."""
    working, treatment, site = Working(), treatment_of(source, shared), source.basin or basin
    plant, detail = plant_of(source, shared), None
    if isinstance(source, Sewage):
        sewage, loads = sewage_routes(source, rulebook.sections["sewage"], working, shared)
        flow_m3d, generated = sewage.flow_m3d, sewage.generated
        detail = sewage_detail(sewage, rulebook.sections["sewage"])
    else:
        handling = handling_of(outlet_of(source, shared))
        passage = passage_of(source, handling, rulebook, working)
        loads, hauled = routes_of(
            passage, plant if handling.sewered else None, plant if handling.hauled else None, working
        )
        if hauled is not None:
            loads["plant"] = hauled
        flow_m3d, generated = passage.flow_m3d, passage.generated
    outfall = (plant and plant.basin) or site
    return SourceResult(
        id=source.id,
        name=source.name or "",
        kind=source.kind,
        treatment=treatment.kind if treatment else "",
        plant=(plant and plant.name) or "",
        basin=site,
        flow_m3d=flow_m3d,
        generated=generated,
        routes=[Route(kind, outfall if kind == "plant" else site, load) for kind, load in loads.items()],
        steps=working.steps,
        treatment_id=source.treatment if treatment and isinstance(source.treatment, str) else "",
        building=source.building or "",
        floor=source.floor or "",
        sewage=detail,
    )


def operation_size(source: Operation) -> Text:
    """Describe the size of a farm, factory or landfill in a few words."""
    if source.kind == "livestock":
        return Text("{what}, {n} head", "{what} {n}두").format(what=SPECIES[source.species], n=as_entered(source.heads))
    if source.kind != "aquaculture":
        flow = source.wastewater_m3d if source.kind == "industry" else source.leachate_m3d
        return Text("{q} m³/day", "{q} m³/일").format(q=as_entered(flow))
    if source.feed_kg_month is not None:
        return Text("{n} kg of feed a month", "사료 {n} kg/월").format(n=as_entered(source.feed_kg_month))
    area = as_entered(source.pond_area_m2 or 0)
    return Text("{what}, {a} m²", "{what} {a} m²").format(what=FARMING[source.farming or ""], a=area)
