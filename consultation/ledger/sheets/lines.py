"""A municipality's ledger for one planning stage, read as one line for each case and unit basin."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet, Sum
from django.utils import timezone

from consultation.calc.amounts import Amounts, Key, load_amounts
from consultation.calc.overview import LEGAL_BASES, discharge_year
from consultation.ledger.calc.sheet import DETAILS, LedgerLine
from consultation.ledger.layout.book import BudgetEntry, BudgetStanding, LedgerBook
from consultation.ledger.models import Budget, ImportedCase, LedgerEntry, PlanningStage
from consultation.ledger.services.balances import balances, draws_on_next_stage, ledger_municipalities
from consultation.ledger.services.booking import lock_budgets
from consultation.ledger.services.budgets import stage_numbered
from consultation.projects.models import ENDED, Event, Project, Revision
from core.calc.findings import BadInput, error
from core.calc.numbers import round_half_up
from core.calc.schema import Ask, Count, Line, Schema
from core.calc.text import Text
from core.errors import Forbidden
from core.models import Role, User
from core.tables.words import bare
from core.web.language import in_both_languages
from loads.calc.basins import AnyMunicipality
from loads.calc.pollutants import ALLOCATED
from loads.lookups import municipality_named
from loads.models import Municipality

_REDUCTION_PLACES = 4


class WhichLedger(Schema):
    municipality: AnyMunicipality = None
    stage: Annotated[Count | None, Ask(Text("Planning stage", "계획 단계"))] = None


class CaseFilter(WhichLedger):
    q: Annotated[Line | None, Ask(Text("Project name", "사업명"))] = None

    def among(self, lines: Iterable[LedgerLine]) -> list[LedgerLine]:
        return [line for line in lines if bare(self.q or "") in bare(line.name)]


@dataclass(frozen=True)
class Ledger:
    municipality: Municipality
    stage: PlanningStage

    @property
    def budgets(self) -> QuerySet[Budget]:
        return Budget.objects.filter(municipality=self.municipality, stage=self.stage)


def own_municipality(user: User, name: str | None) -> Municipality:
    """Return the user's municipality. An official who has only one may leave out its name."""
    user.require(Role.REVIEWER, Role.AGENCY)
    own = list(ledger_municipalities(user))
    if not name and len(own) != 1:
        raise BadInput(error("missing", "municipality", Text("Choose the municipality.", "시·군을 선택하세요.")))
    municipality = municipality_named(name) if name else own[0]
    if municipality not in own:
        raise Forbidden(Text("That is another office's municipality.", "다른 기관이 담당하는 시·군입니다."))
    return municipality


def ledger_for(user: User, which: WhichLedger) -> Ledger:
    """Of the present stage, unless another is named."""
    return Ledger(own_municipality(user, which.municipality), stage_numbered(which.stage))


def imported_cases() -> QuerySet[Any]:
    releases = LedgerEntry.objects.filter(imported=OuterRef("pk"), kind=LedgerEntry.Kind.RELEASE)
    return ImportedCase.objects.annotate(released=Exists(releases)).order_by("pk")


def imported_line(case: Any) -> LedgerLine:
    """Of a row of `imported_cases`."""
    columns = case.columns
    return LedgerLine(
        name=case.name,
        basin=columns["basin"],
        allocated_on=date.fromisoformat(columns["allocated_on"]),
        amounts=load_amounts(columns["held"]),
        next_stage=columns["next_stage"],
        details={key: columns[key] for key in DETAILS if key in columns},
        status=columns.get("status", ""),
        ended=case.released,
        reference=f"I{case.pk}-{case.fingerprint[:8]}",
        imported=case.pk,
    )


def _details(project: Project, revision: Revision, agreed_on: date | None) -> dict[str, Any]:
    overview = revision.stated["overview"]
    years = {name: overview.get(name) for name in ("start_year", "completion_year")}
    if project.started_on:
        # The true year, unless an import of the sheet would then book the project against the other limit.
        begun = {**years, "start_year": project.started_on.year}
        if len({draws_on_next_stage(project.stage, discharge_year(stated)) for stated in (years, begun)}) == 1:
            years = begun
    details = {
        "category": LEGAL_BASES[overview["legal_basis"]].ko if overview.get("legal_basis") else None,
        "location": revision.location,
        **years,
        "completed": "준공" if project.completed_on else "미준공",
        "agreed_on": agreed_on and agreed_on.isoformat(),
        "status": in_both_languages(project.get_status_display).ko,
    }
    return {key: value for key, value in details.items() if value}


def _project_lines(ledger: Ledger, reductions: dict[int, Counter[tuple[str, str]]]) -> Iterator[LedgerLine]:
    projects = Project.objects.filter(municipality=ledger.municipality, stage=ledger.stage)
    held: defaultdict[int, Amounts] = defaultdict(dict)
    later = set()
    sums = LedgerEntry.objects.filter(project__in=projects).order_by()
    key = ("budget__basin__name", "budget__pollutant", "budget__source")
    for project_id, next_stage, *at, mg in sums.values_list("project", "next_stage", *key).annotate(mg=Sum("mg_day")):
        if mg:
            held[project_id][Key(*at)] = mg
            later |= {project_id} if next_stage else set()
    events = Event.objects.filter(project__in=projects)
    # The first allocation gives the line its date, and a number that no other installation has.
    allocations = events.filter(kind=Event.Kind.ALLOCATE).order_by("-pk")
    first = {pk: (at, digest) for pk, at, digest in allocations.values_list("project", "at", "revision__digest")}
    agreed = dict(events.filter(kind=Event.Kind.AGREE).values_list("project", "at"))
    listed = projects.select_related("allocated_revision", "stage").defer(
        *(f"allocated_revision__{n}" for n in Revision.BULK)
    )
    for project in listed.order_by("pk"):
        revision, (at, digest), amounts = project.allocated_revision, first[project.pk], held[project.pk]
        assert revision is not None
        details = _details(project, revision, timezone.localdate(agreed[project.pk]) if project.pk in agreed else None)
        credits = reductions.get(revision.pk, Counter())
        for basin in sorted({revision.basin, *(key.basin for key in amounts), *(basin for basin, _ in credits)}):
            reduced = {f"{p}_reduced": float(round_half_up(credits[basin, p], _REDUCTION_PLACES)) for p in ALLOCATED}
            yield LedgerLine(
                name=revision.name,
                basin=basin,
                allocated_on=timezone.localdate(at),
                amounts={key: mg_day for key, mg_day in amounts.items() if key.basin == basin},
                next_stage=project.pk in later,
                details={**details, **(reduced if revision.pk in reductions else {})},
                status=in_both_languages(project.get_status_display),
                ended=project.status in ENDED,
                reference=f"P{project.pk}-{digest[:8]}",
                project=project.pk,
            )


def _reductions(ledger: Ledger) -> dict[int, Counter[tuple[str, str]]]:
    """The credits of the planned facilities in kg/day: by revision, then basin and pollutant."""
    live = Project.objects.filter(municipality=ledger.municipality, stage=ledger.stage).exclude(status__in=ENDED)
    found: dict[int, Counter[tuple[str, str]]] = {}
    for revision_id, result in live.values_list("allocated_revision", "allocated_revision__result").iterator(20):
        found[revision_id] = Counter()
        for credit in json.loads(result)["after"]["credits"]:
            found[revision_id].update({(credit["basin"], p): credit["reduced"][p] for p in ALLOCATED})
    return found


def all_lines(ledger: Ledger, reductions: dict[int, Counter[tuple[str, str]]] | None = None) -> list[LedgerLine]:
    """The ended ones too. Call it under the budgets' lock, so that no booking lands between its queries."""
    cases = imported_cases().filter(municipality=ledger.municipality, columns__stage=ledger.stage.pk)
    return [*map(imported_line, cases), *_project_lines(ledger, reductions or {})]


def ledger_book(ledger: Ledger, *, with_reductions: bool = False) -> LedgerBook:
    """The reductions need every revision's result, so only the sheet asks for them."""
    reductions = _reductions(ledger) if with_reductions else None
    with transaction.atomic():
        lock_budgets(ledger.municipality.pk)
        lines, standing = all_lines(ledger, reductions), balances(ledger.budgets)
        changes = LedgerEntry.objects.filter(budget__in=ledger.budgets, kind__in=LedgerEntry.TO_TOTAL)
        entries = list(changes.select_related("budget__basin"))
    # A case that held nothing gives way to a later row of the same identity.
    latest = {line.identity: line.imported for line in lines if line.imported}
    live = [line for line in lines if not line.ended and (line.project or latest[line.identity] == line.imported)]
    kinds = {kind.value: in_both_languages(kind.label.__str__) for kind in LedgerEntry.TO_TOTAL}
    return LedgerBook(
        municipality=ledger.municipality.name,
        stage=str(ledger.stage),
        day=timezone.localdate(),
        made_up=any(balance.budget.made_up for balance in standing),
        budgets=[
            BudgetStanding(b.budget.key, b.total, b.allocated, b.next_stage_limit, b.next_stage_allocated)
            for b in standing
        ],
        entries=[BudgetEntry(e.booked_on, e.budget.key, kinds[e.kind], e.mg_day, e.note) for e in entries],
        lines=sorted(live, key=lambda line: (line.basin, str(line.allocated_on))),
    )
