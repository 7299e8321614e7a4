"""Keeping an inventory, and getting its result: at once for a small one, through a run for a large one."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from django.db import transaction
from django.http import Http404
from pydantic import Field, TypeAdapter

from core.calc.findings import BadInput, Finding, error, errors_in, refuse_any
from core.calc.reading import read_or_refuse
from core.calc.schema import Ask, Schema, Version, fields_of
from core.calc.text import Text
from core.calc.worksheet import Step
from core.errors import Conflict
from core.jobs.kinds import Progress
from core.models import Job, User
from core.versions import expect_version
from loads.rulebook_store import rulebook_named, rulebook_to_adopt, shelf
from watershed.inventory.calc.calculate import calculate, review_inventory, row_working
from watershed.inventory.calc.model import PARTS, SOURCE_TABLES, BasinInventory, InventorySettings, Part
from watershed.inventory.calc.result import InventoryResult
from watershed.inventory.calc.rules import limit_findings
from watershed.inventory.kind import INVENTORY
from watershed.rainfall.calc.discharge import rain_years
from watershed.rainfall.services.records import record_for
from watershed.studies import services as studies
from watershed.studies.models import Run, Study
from watershed.studies.sheets import Rows

MOST_AT_ONCE = 5_000
"""Rows that are worked out within a request."""

_NOT_CALCULATED = Text(
    "This inventory is large, and has not been calculated since it last changed. Start the calculation.",
    "자료가 많아 따로 산정해야 하며, 마지막 변경 뒤로 산정하지 않았습니다. 산정을 시작하세요.",
)


class SourceChoice(Schema):
    table: Annotated[
        Literal["households", "businesses", "livestock", "industry", "aquaculture", "landfills", "land"],
        Ask(Text("Table", "오염원 표"), choices={name: PARTS[name].label for name in SOURCE_TABLES}),
    ]
    row: Annotated[int, Field(ge=1), Ask(Text("Row", "행 번호"))]


class RainChoice(Schema):
    record: Annotated[int, Field(ge=1, le=2**31), Ask(Text("Rain record", "강수량 자료"))]
    version: Version = None


@dataclass(frozen=True)
class Outcome:
    result: InventoryResult | None = None
    faults: list[Finding] = field(default_factory=list)
    """Why there is no result."""

    @property
    def findings(self) -> list[Finding]:
        return self.result.findings if self.result else self.faults


@cache
def _outcomes() -> TypeAdapter[Outcome]:
    return TypeAdapter(Outcome)


def _worked_out(content: Any, progress: Progress = lambda _: None) -> Outcome:
    try:
        return Outcome(calculate(review_inventory(content, shelf()), progress))
    except BadInput as refusal:
        return Outcome(faults=refusal.findings)


def run_calculation(run: Run, progress: Progress) -> Any:
    progress(10)
    return _outcomes().dump_python(_worked_out(run.inputs["content"], progress), mode="json")


def part_named(name: str) -> Part:
    if name not in PARTS:
        raise Http404
    return PARTS[name]


@dataclass
class StoredInventory:
    study: Study

    def rows(self, table: str) -> Rows:
        rows: Rows = self.study.content.get(table, [])
        return rows

    @property
    def settings(self) -> dict[str, Any]:
        return {name: value for name, value in self.study.content.items() if name not in PARTS}

    @property
    def rulebook(self) -> str:
        return str(self.settings.get("rulebook", fields_of(InventorySettings)["rulebook"].default))

    @property
    def is_large(self) -> bool:
        return sum(len(self.rows(table)) for table in PARTS) > MOST_AT_ONCE

    @cached_property
    def run(self) -> Run | None:
        """Of the inventory as it is now."""
        return self.study.runs.filter(inputs__as_of=self.study.updated_at.isoformat()).defer("inputs").first()

    @property
    def job(self) -> Job | None:
        return studies.job_of(self.run) if self.run else None

    @cached_property
    def outcome(self) -> Outcome:
        if not self.is_large:
            return _worked_out(self.study.content)
        return _outcomes().validate_python(self.run.result) if self.run and self.run.result else Outcome()

    def result(self) -> InventoryResult:
        if self.outcome.result is None:
            raise (
                BadInput(*self.outcome.faults)
                if self.outcome.faults
                else Conflict(error("not_calculated", "", _NOT_CALCULATED))
            )
        return self.outcome.result

    def without_sources(self) -> dict[str, Any]:
        return {
            name: value for name, value in self.study.content.items() if name not in (*SOURCE_TABLES, "measurements")
        }

    def findings_on(self, table: str, rows: Rows) -> list[Finding]:
        """What can be told of these rows, standing in for the table, without the other sources."""
        found = review_inventory({**self.without_sources(), table: rows}, shelf()).findings
        return [finding for finding in found if finding.path.partition("[")[0] == table]

    def working(self, choice: SourceChoice) -> tuple[Any, list[Step]]:
        result, rows = self.result(), self.rows(choice.table)
        if choice.row > len(rows):
            message = Text("The table has {n:,} rows.", "이 표는 {n:,}행까지 있습니다.")
            raise BadInput(error("too_large", "row", message, n=len(rows)))
        row = read_or_refuse(PARTS[choice.table].row, rows[choice.row - 1])
        inventory = read_or_refuse(BasinInventory, self.without_sources())
        return row, row_working(row, inventory, rulebook_named(inventory.rulebook), result)


def inventory_for(user: User, study_id: int, *, lock: bool = False) -> StoredInventory:
    return StoredInventory(studies.study_for(user, study_id, INVENTORY.name, lock=lock))


def example() -> dict[str, Any]:
    content: dict[str, Any] = json.loads(Path(__file__).with_name("example.json").read_text(encoding="utf-8"))
    return content


def _readable(raw: Any, rulebook: str = "") -> BasinInventory:
    """Its tables may still disagree: that shows in place of its result."""
    refuse_any(limit_findings(raw))
    inventory = read_or_refuse(BasinInventory, raw)
    rulebook_to_adopt(inventory.rulebook, present=rulebook)
    return inventory


def create_inventory(*, user: User, raw: Any) -> Study:
    user.require(*studies.MEMBERS)
    return studies.create_study(user=user, kind=INVENTORY.name, name=_readable(raw).name, content=raw)


def replace_inventory(*, user: User, study_id: int, raw: Any, version: str | None) -> Study:
    name = _readable(raw, inventory_for(user, study_id).rulebook).name
    return studies.save_study(user=user, study_id=study_id, content=raw, version=version, name=name)


@transaction.atomic
def save_settings(*, user: User, study_id: int, settings: InventorySettings, version: str | None) -> Study:
    stored = inventory_for(user, study_id, lock=True)
    expect_version(version, stored.settings)
    rulebook_to_adopt(settings.rulebook, present=stored.rulebook)
    content = {**stored.study.content, **{name: getattr(settings, name) for name in fields_of(InventorySettings)}}
    return studies.save_study(user=user, study_id=study_id, content=content, version=None, name=settings.name)


@transaction.atomic
def change_rows(*, user: User, study_id: int, table: str, change: Callable[[Rows], Rows], version: str | None) -> Study:
    """Rows are kept as typed, faults included. `version` is the table's."""
    stored = inventory_for(user, study_id, lock=True)
    expect_version(version, stored.rows(table))
    content = {**stored.study.content, table: change(stored.rows(table))}
    refuse_any(errors_in(limit_findings(content)))
    return studies.save_study(user=user, study_id=study_id, content=content, version=None)


def take_rain(*, user: User, study_id: int, choice: RainChoice) -> Study:
    """The counted rain of the inventory's year, from one of the organisation's rain records."""
    year = inventory_for(user, study_id).settings["year"]
    years = {
        one.year: one.counted_mm for one in rain_years(record_for(user, choice.record, "rain").record) if one.counted_mm
    }
    if year not in years:
        message = Text(
            "The record does not cover all of {year}. Its complete years: {years}.",
            "이 자료에는 {year}년 전체가 들어 있지 않습니다. 빠짐없는 연도: {years}.",
        )
        raise BadInput(error("incomplete_year", "record", message, year=year, years=", ".join(map(str, years)) or "–"))
    rows = [{"month": month, "counted_mm": mm} for month, mm in enumerate(years[year], 1)]
    return change_rows(user=user, study_id=study_id, table="rain", change=lambda _: rows, version=choice.version)


@transaction.atomic
def start_calculation(*, user: User, study_id: int) -> Run:
    """A run holds a copy of the whole inventory, so earlier ones go."""
    study = inventory_for(user, study_id, lock=True).study
    Job.objects.filter(kind=studies.STUDY_RUN.name, subject_id__in=study.runs.values("pk")).delete()
    study.runs.only("pk").delete()
    inputs = {"as_of": study.updated_at.isoformat(), "content": study.content}
    return studies.start_run(user=user, study_id=study_id, task="loads", inputs=inputs)
