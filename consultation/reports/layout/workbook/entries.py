"""The loads that enter the totals, and the sheet of the point sources."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from consultation.calc.assess import assess
from consultation.calc.plan import STAGES, Plan, Stage, StageName
from consultation.projects.layout.figures import TOTAL
from consultation.projects.layout.results import GENERATED
from consultation.reports.layout.workbook.book import Book
from consultation.reports.layout.workbook.inputs import Givens
from consultation.reports.layout.workbook.steps import Working, steps_page
from consultation.reports.layout.workbook.terms import added
from core.calc.text import Text, Words, join
from core.layout.words import named, with_unit
from loads.calc.pollutants import POLLUTANTS, Load, Pollutant, for_pollutant
from loads.calc.routes import ROUTES, Route
from loads.calc.sources import SEWAGE_KINDS

Kind = Literal["land", "credit", "generated", "point", "overflow", "field"]


@dataclass(frozen=True)
class Entry:
    """A row that stepwise rounding rounds. Its load is made of terms."""

    stage: StageName
    basin: str
    kind: Kind
    name: Words
    load: Load
    parts: Sequence[Load] = ()
    """Where it stands for several rows, which are rounded one by one."""


def by_pollutant(title: Words, unit: Words) -> list[Words]:
    return [join("\n", [name, with_unit(title, unit)]) for name in POLLUTANTS.values()]


def summed(loads: list[Load]) -> Load:
    return Load.of(lambda p: added(load[p] for load in loads))


def _kind_of(route: Route) -> Kind:
    return "point" if route.origin == "point" else "overflow" if route.kind == "overflow" else "field"


def _sum_rows(working: Working, label: Text, loads: list[Load]) -> Load:
    def row(p: Pollutant) -> float:
        named_load = for_pollutant(label, p)
        return working.row(
            named_load, "", "Σ", working.total(named_load, [load[p] for load in loads], "kg/day"), "kg/day"
        )

    return Load.of(row)


def source_entries(book: Book, givens: Givens, plan: Plan) -> Iterator[Entry]:
    """For any kind of source: only its result's steps, routes and generated load are read."""
    if not plan.before.sources and not plan.after.sources:
        return
    page = steps_page(book, Text("Point sources", "점오염원"))
    stages: dict[str, Stage] = {
        name: stage.model_copy(
            update={
                "land": plan.before.land[:1],
                "facilities": [],
                "treatments": [givens.traced(t, STAGES[name], named(t.id, t.name)) for t in stage.treatments],
                "sources": [givens.traced(s, STAGES[name], named(s.id, s.name)) for s in stage.sources],
            }
        )
        for name, stage in plan.stages.items()
    }
    sources_alone = plan.model_copy(update={**stages, "rounding": "final", "sediment": None, "parcels": []})
    for name, stage_result in assess(sources_alone, givens.rulebook).stages.items():
        shared: defaultdict[tuple[str, bool, Kind, str, Text, str], list[Load]] = defaultdict(list)
        for source in (source for source in stage_result.sources if source.treatment):
            subject = named(source.id, source.name)
            working = Working(page, join(" · ", [STAGES[name], subject]))
            for step in source.steps:
                working.add(step)
            loads: list[tuple[Kind, str, Text, Load]] = [("generated", source.basin, GENERATED, source.generated)]
            loads += [(_kind_of(route), route.basin, ROUTES[route.kind], route.load) for route in source.routes]
            for kind, basin, label, load in loads:
                linked = Load(*(working.follow(for_pollutant(label, p), load[p], "kg/day") for p in POLLUTANTS))
                if source.treatment_id:
                    shared[source.treatment_id, source.kind in SEWAGE_KINDS, kind, basin, label, source.basin].append(
                        linked
                    )
                else:
                    yield Entry(name, basin, kind, join(" · ", [subject, label]), linked)
        # Sources that share a treatment are added up first, and then rounded.
        names = {t.id: named(t.id, t.name) for t in plan.stages[name].treatments}
        for treatment in dict.fromkeys(key[0] for key in shared):
            working = Working(page, join(" · ", [STAGES[name], names[treatment], TOTAL]))
            for (_, _, kind, basin, label, _), parts in (item for item in shared.items() if item[0][0] == treatment):
                yield Entry(name, basin, kind, join(" · ", [names[treatment], label]), _sum_rows(working, label, parts))
