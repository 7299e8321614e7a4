"""Check that the ledger, the decisions and the frozen revisions agree. It reads, and mends nothing."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import ROUND_DOWN, Decimal
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Subquery

from consultation.calc.amounts import Amounts, Key, amounts_of, load_amounts, to_kg
from consultation.imports.services.maps import map_is_intact
from consultation.ledger.layout.booked import NEXT_STAGE
from consultation.ledger.models import Budget, Conversion, ImportedCase, LedgerEntry
from consultation.ledger.services.balances import BOOKING_STEPS, balances, ledger_municipalities
from consultation.ledger.services.booking import lock_budgets
from consultation.projects.models import ENDED, SETTLED, Event, Project, Revision, Status
from core.calc.findings import Finding, error
from core.calc.jsonfile import digest
from core.calc.text import Text, join
from core.models import Role, User
from loads.models import FrozenRulebook, Municipality

Held = dict[tuple[Key, bool], int]
"""mg/day, by budget and by whether it is the next-stage limit."""

SUBJECTS = {
    "municipalities": Text("Municipalities", "시·군"),
    "budgets": Text("Budgets", "개발부하량"),
    "entries": Text("Ledger entries", "대장 기재"),
    "decisions": Text("Decisions that book", "할당·회수 처리"),
    "revisions": Text("Revisions", "제출본"),
}
_GARBLED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""What stored JSON that was changed by hand can raise."""
_PROJECT = Text("Project {project}", "사업 {project}번")
_REVISION = Text("Project {project}, revision {number}", "사업 {project}번 {number}차 제출본")
_DECISION = Text("Project {project}, event {event}", "사업 {project}번의 처리 기록 {event}번")
_MESSAGES = {
    "digest_mismatch": Text("its content no longer gives its digest.", "내용이 확인값(SHA-256)과 맞지 않습니다."),
    "rulebook_altered": Text(
        "its frozen rulebook no longer gives its digest.", "보관된 산정기준이 확인값(SHA-256)과 맞지 않습니다."
    ),
    "map_altered": Text("its frozen map no longer gives its digest.", "보관된 도면이 확인값(SHA-256)과 맞지 않습니다."),
    "unreadable_record": Text("what is stored cannot be read.", "저장된 내용을 읽을 수 없습니다."),
    "amounts_differ": Text(
        "{key} is listed as {found} kg/day, but its result says {due}.",
        "{key} 목록 값은 {found} kg/일이나 산정 결과는 {due} kg/일입니다.",
    ),
    "decision_differs": Text(
        "it records {found} kg/day of {key} as held, but the revision gives {due}.",
        "{key} 보유량을 {found} kg/일로 기록했으나 제출본에 따르면 {due} kg/일입니다.",
    ),
    "entries_differ": Text(
        "the ledger books {found} kg/day of {key}, where {due} is due.",
        "대장에는 {key} {found} kg/일이 기재되어 있으나 {due} kg/일이어야 합니다.",
    ),
    "ended_but_holding": Text(
        "it has ended, but still holds {found} kg/day of {key}.",
        "종료된 사업이 {key} {found} kg/일을 보유하고 있습니다.",
    ),
    "status_differs": Text(
        "its status is not the one that its last event records.", "사업 상태가 마지막 처리 기록과 다릅니다."
    ),
    "entry_misplaced": Text(
        "its kind, its budget and its holder do not belong together.",
        "구분, 개발부하량, 보유 사업이 서로 맞지 않습니다.",
    ),
    "conversion_differs": Text(
        "what it gives is not the amount times the factor.", "전환 후 부하량이 전환량 × 전환계수와 다릅니다."
    ),
    "overdrawn": Text("it is overdrawn by {over} kg/day.", "{over} kg/일을 초과해 할당했습니다."),
}


def _fault(code: str, path: str, subject: Text, **values: object) -> Finding:
    return error(code, path, join(": ", [subject, _MESSAGES[code].format(**values)]))


def _differences(code: str, path: str, subject: Text, found: Held, due: Held) -> list[Finding]:
    return [
        _fault(
            code,
            path,
            subject,
            key=join("", [key.label, NEXT_STAGE if later else ""]),
            found=to_kg(found.get((key, later), 0), key.pollutant),
            due=to_kg(due.get((key, later), 0), key.pollutant),
        )
        for key, later in sorted(found.keys() | due.keys())
        if found.get((key, later), 0) != due.get((key, later), 0)
    ]


def _pooled(amounts: Amounts, next_stage: bool = False) -> Held:
    return {(key, next_stage): mg_day for key, mg_day in amounts.items()}


def _summed(entries: Iterable[LedgerEntry]) -> Held:
    sums = Counter[tuple[Key, bool]]()
    for entry in entries:
        sums[entry.budget.key, entry.next_stage] += entry.mg_day
    return dict(sums)


def _grouped(rows: Iterable[Any], field: str) -> defaultdict[int | None, list[Any]]:
    groups: defaultdict[int | None, list[Any]] = defaultdict(list)
    for row in rows:
        groups[getattr(row, field)].append(row)
    return groups


def _allocation_of(revision: Revision) -> Amounts:
    stated = amounts_of(json.loads(revision.result)["allocation"])
    return {key: mg_day for key, mg_day in stated.items() if mg_day}


def _revisions(municipality: Municipality, allocations: dict[int, Amounts]) -> Iterator[Finding]:
    """Fills `allocations` with what each revision's own result says, by its id."""
    revisions = Revision.objects.filter(project__municipality=municipality)
    rulebooks = FrozenRulebook.objects.filter(digest__in=revisions.values("rulebook")).values_list("digest", "content")
    altered = {stated for stated, content in rulebooks.iterator(5) if digest(content) != stated}
    for revision in revisions.order_by("pk").prefetch_related("amounts").iterator(20):
        path = f"projects.{revision.project_id}.revisions.{revision.number}"
        subject = _REVISION.format(project=revision.project_id, number=revision.number)
        if revision.rulebook_id in altered:
            yield _fault("rulebook_altered", path, subject)
        if not revision.digest and not revision.result:
            continue  # it waits for the worker
        if revision.digest_with(result=revision.result, engine=revision.engine) != revision.digest:
            yield _fault("digest_mismatch", path, subject)
        try:
            if not map_is_intact(revision):
                yield _fault("map_altered", path, subject)
            allocations[revision.pk] = _allocation_of(revision)
            listed = Counter[Key]()
            for row in revision.amounts.all():
                listed.update(load_amounts([[row.basin, row.pollutant, row.source, row.mg_day]]))
            yield from _differences("amounts_differ", path, subject, _pooled(listed), _pooled(allocations[revision.pk]))
        except _GARBLED:
            yield _fault("unreadable_record", path, subject)


def _due(event: Event, agreed: Held, granted: Mapping[int, Held], allocations: Mapping[int, Amounts]) -> Held:
    """What a step should leave held. `granted` is what each revision's allocation left."""
    if BOOKING_STEPS[event.kind] == "release":
        return granted[event.revision_id] if "amendment_ended" in event.data else {}
    # One that was calculated and allocated after the revisions were read is not among them.
    wanted = allocations[event.revision_id] if event.revision_id in allocations else _allocation_of(event.revision)
    if event.data.get("without_more_allocation"):
        wanted = {key: mg_day for (key, _), mg_day in agreed.items()}
    return _pooled(wanted, event.data["next_stage"])


def _project(
    project: Project, events: list[Event], entries: list[LedgerEntry], allocations: Mapping[int, Amounts]
) -> Iterator[Finding]:
    path, by_event = f"projects.{project.pk}", _grouped(entries, "event_id")
    held: Held = {}
    agreed: Held = {}
    granted: dict[int, Held] = {}
    for event in events:
        where, before = (f"{path}.events.{event.pk}", _DECISION.format(project=project.pk, event=event.pk)), held
        try:
            if event.kind in BOOKING_STEPS:
                held = _pooled(load_amounts(event.data["held"]), event.data["next_stage"])
                yield from _differences("decision_differs", *where, held, _due(event, agreed, granted, allocations))
            if BOOKING_STEPS.get(event.kind) == "allocation":
                granted[event.revision_id] = held
            if event.status in SETTLED:
                agreed = held
            change = {pool: held.get(pool, 0) - before.get(pool, 0) for pool in held.keys() | before.keys()}
            yield from _differences("entries_differ", *where, _summed(by_event[event.pk]), change)
        except _GARBLED:
            held = _summed(entry for entry in entries if (entry.event_id or 0) <= event.pk)
            yield _fault("unreadable_record", *where)
    if project.status in ENDED:
        yield from _differences("ended_but_holding", path, _PROJECT.format(project=project.pk), _summed(entries), {})


def _belongs(entry: LedgerEntry, projects: Mapping[int, Project], owners: Mapping[int, int], cases: set[int]) -> bool:
    holders = [holder for holder in (entry.project_id, entry.imported_id, entry.conversion_id) if holder]
    if entry.kind in (LedgerEntry.Kind.OPENING, LedgerEntry.Kind.CHANGE):
        return not holders
    if len(holders) != 1 or (entry.kind == LedgerEntry.Kind.CONVERSION) != bool(entry.conversion_id):
        return False
    if entry.project_id:
        project = projects.get(entry.project_id)
        stage_id = project.stage_id if project else None
        return stage_id == entry.budget.stage_id and owners.get(entry.event_id or 0) == entry.project_id
    return entry.imported_id is None or entry.imported_id in cases


def _conversion(conversion: Conversion, entries: list[LedgerEntry]) -> Iterator[Finding]:
    where = f"conversions.{conversion.pk}", Text(f"Conversion {conversion.pk}", f"전환 요청 {conversion.pk}번")
    due: Held = {}
    if conversion.state == Conversion.State.APPROVED:
        due[conversion.origin.key, False] = -conversion.taken_mg_day
        due[conversion.target.key, False] = conversion.given_mg_day
    yield from _differences("entries_differ", *where, _summed(entries), due)
    try:
        given = (conversion.taken_mg_day * Decimal(conversion.factor)).to_integral_value(ROUND_DOWN)
        if given != conversion.given_mg_day:
            yield _fault("conversion_differs", *where)
    except _GARBLED:
        yield _fault("unreadable_record", *where)


def _imported(case: ImportedCase, entries: list[LedgerEntry]) -> Iterator[Finding]:
    """It holds what its row said, or nothing once it is released."""
    subject = Text("Imported case {number} ({name})", "가져온 사업 {number}번({name})")
    where = f"imported.{case.pk}", subject.format(number=case.pk, name=case.name)
    try:
        released = any(entry.kind == LedgerEntry.Kind.RELEASE for entry in entries)
        due = {} if released else _pooled(load_amounts(case.columns["held"]), case.columns["next_stage"])
        yield from _differences("entries_differ", *where, _summed(entries), due)
    except _GARBLED:
        yield _fault("unreadable_record", *where)


def _budgets(municipality: Municipality) -> Iterator[Finding]:
    for balance in balances(Budget.objects.filter(municipality=municipality)):
        budget = balance.budget
        for pool, left in (("", balance.remaining), (NEXT_STAGE, balance.next_stage_remaining)):
            if left < 0:
                subject = join("", [f"{municipality} ", budget.key.label, pool])
                yield _fault("overdrawn", f"budgets.{budget.pk}", subject, over=to_kg(-left, budget.pollutant))


def _ledger(municipality: Municipality, allocations: Mapping[int, Amounts]) -> Iterator[Finding]:
    entries = list(LedgerEntry.objects.filter(budget__municipality=municipality).select_related("budget__basin"))
    # Steps that book nothing do not wait for the lock, so status and last event are read in one statement.
    last = Event.objects.filter(project=OuterRef("pk")).order_by("-pk").values("status")[:1]
    projects = Project.objects.filter(municipality=municipality).only("status", "stage").order_by("pk")
    recorded = list(projects.annotate(recorded=Subquery(last)))
    for stray in (project for project in recorded if project.status != (project.recorded or Status.DRAFT)):
        yield _fault("status_differs", f"projects.{stray.pk}", _PROJECT.format(project=stray.pk))
    by_id: dict[int, Project] = {project.pk: project for project in recorded}
    events = list(Event.objects.filter(project__municipality=municipality).defer("text"))
    cases = list(ImportedCase.objects.filter(municipality=municipality).order_by("pk"))
    of_project, steps = _grouped(entries, "project_id"), _grouped(events, "project_id")
    for project in by_id.values():
        yield from _project(project, steps[project.pk], of_project[project.pk], allocations)
    owners, case_ids = {event.pk: event.project_id for event in events}, {case.pk for case in cases}
    for entry in entries:
        if not _belongs(entry, by_id, owners, case_ids):
            yield _fault("entry_misplaced", f"entries.{entry.pk}", Text(f"Entry {entry.pk}", f"대장 {entry.pk}번"))
    of_conversion, of_case = _grouped(entries, "conversion_id"), _grouped(entries, "imported_id")
    conversions = Conversion.objects.filter(origin__municipality=municipality).order_by("pk")
    for conversion in conversions.select_related("origin__basin", "target__basin"):
        yield from _conversion(conversion, of_conversion[conversion.pk])
    for case in cases:
        yield from _imported(case, of_case[case.pk])
    yield from _budgets(municipality)


def reconcile(municipalities: Iterable[Municipality] | None = None) -> list[Finding]:
    """Return every disagreement in the books of these municipalities, or of all."""
    findings: list[Finding] = []
    for municipality in Municipality.objects.all() if municipalities is None else municipalities:
        allocations: dict[int, Amounts] = {}
        findings += _revisions(municipality, allocations)  # the slow part, which needs no lock
        with transaction.atomic():
            lock_budgets(municipality.pk)
            findings += _ledger(municipality, allocations)
    return findings


def extent(municipalities: Sequence[Municipality]) -> dict[str, int]:
    """Count what there is to check, so that an empty database is not mistaken for a sound one."""
    return {
        "municipalities": len(municipalities),
        "budgets": Budget.objects.filter(municipality__in=municipalities).count(),
        "entries": LedgerEntry.objects.filter(budget__municipality__in=municipalities).count(),
        "decisions": Event.objects.filter(project__municipality__in=municipalities, kind__in=BOOKING_STEPS).count(),
        "revisions": Revision.objects.filter(project__municipality__in=municipalities).count(),
    }


def reconcile_for(user: User) -> tuple[list[Finding], dict[str, int]]:
    """The findings and the extent, over an official's own municipalities."""
    user.require(Role.REVIEWER, Role.AGENCY)
    own = list(ledger_municipalities(user))
    return reconcile(own), extent(own)
