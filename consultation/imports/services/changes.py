"""Carry out an import, and undo it.

A file is read against a snapshot of the draft, outside any transaction: a long clip must not hold the database's lock.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from django.db import transaction

from consultation.calc.limits import limit_findings
from consultation.imports.layout import Rows, SiteMap
from consultation.imports.models import LastImport
from consultation.imports.services.maps import map_text, read_map, store_map
from consultation.projects.models import Facility, Project
from consultation.projects.services import draft, editing
from core.calc.findings import BadInput, Finding, by_severity, error, errors_in
from core.calc.jsonfile import compact_json, digest
from core.calc.text import Text
from core.errors import Conflict
from core.models import User
from core.versions import version_of

_CHANGED = Text(
    "The draft was changed in another tab or by a colleague after this page read it, so nothing was changed. "
    "Read it again, and check what would now be replaced.",
    "이 화면이 읽은 뒤 다른 탭이나 동료가 초안을 바꾸어 아무것도 변경하지 않았습니다. "
    "다시 읽어 무엇이 바뀌는지 확인하세요.",
)
_EDITED_SINCE = Text(
    "What was imported has been edited since. Undoing would lose those edits, so nothing was changed. "
    "Look at the undo again, and confirm it with its present version.",
    "가져온 뒤에 수정한 내용이 있습니다. 되돌리면 그 수정도 사라지므로 아무것도 변경하지 않았습니다. "
    "되돌릴 내용을 다시 확인한 뒤 실행하세요.",
)
NOTHING_TO_UNDO = error("nothing_to_undo", "", Text("There is no import to undo.", "되돌릴 가져오기가 없습니다."))


@dataclass
class Change:
    """What is to stand in a draft. Whatever it does not name stays."""

    rows: dict[str, dict[str, Rows]] = field(default_factory=dict)
    """By part, then by stage."""
    catchments: dict[str, Rows] = field(default_factory=dict)
    """By the id of the facility's row."""
    map: str | None = None
    """Empty for no map."""

    @property
    def version(self) -> str:
        return version_of(vars(self))


class Snapshot:
    """A draft that may be changed, as it stands."""

    def __init__(self, user: User, project_id: int) -> None:
        with transaction.atomic():
            self.project: Project = editing.open_draft(user, project_id)
        self.plan: dict[str, Any] = draft.plan_of(self.project)

    @cached_property
    def map_text(self) -> str:
        return map_text(self.project)

    @cached_property
    def site_map(self) -> SiteMap | None:
        return read_map(self.map_text)

    def version(self, change: Change) -> str:
        return version_of(self.plan) if change.map is None else map_version(self.plan, self.map_text)

    def over_limits(self, change: Change) -> list[Finding]:
        plan = dict(self.plan)
        for part, stages in change.rows.items():
            for stage, rows in stages.items():
                plan[stage] = {**plan[stage], part: rows}
        return limit_findings(plan)


def map_version(plan: dict[str, Any], content: str) -> str:
    return version_of([plan, digest(content)])


@dataclass(kw_only=True)
class Staged:
    """What an import would do. Making one stores nothing."""

    snapshot: Snapshot
    change: Change
    findings: Sequence[Finding]
    summary: Text
    added: int = 0
    replaced: int = 0

    @property
    def version(self) -> str:
        return self.snapshot.version(self.change)


def _present(project: Project, change: Change) -> Change:
    """What now stands in the places that a change names."""
    rows = {part: draft.rows_of(project, part) for part in change.rows}
    facilities = Facility.objects.filter(project=project).values_list("pk", "values") if change.catchments else []
    return Change(
        {part: {stage: rows[part][stage] for stage in stages} for part, stages in change.rows.items()},
        {str(pk): values.get("catchment", []) for pk, values in facilities if str(pk) in change.catchments},
        None if change.map is None else map_text(project),
    )


def _write(user: User, project: Project, change: Change) -> None:
    """The project is locked, and its version was checked."""
    for part, rows in change.rows.items():
        editing.save_rows(user=user, project_id=project.pk, part=part, rows=rows, version=None)
    for row in Facility.objects.filter(project=project) if change.catchments else ():
        if (catchment := change.catchments.get(str(row.pk))) is not None:
            values = {**row.values, "catchment": catchment or None}
            editing.save_row(
                user=user,
                project_id=project.pk,
                part="facilities",
                stage=row.stage,
                row_id=row.pk,
                values=values,
                version=None,
            )
    if change.map is not None:
        store_map(project, change.map)
        project.save(update_fields=["updated_at"])


@transaction.atomic
def carry_out(*, user: User, staged: Staged, version: str | None) -> str:
    """`version` is the preview's. Gives the new one."""
    now, change = Snapshot(user, staged.snapshot.project.pk), staged.change
    if now.version(change) != staged.version or version not in (None, staged.version):
        raise Conflict(error("edit_conflict", "", _CHANGED))
    if errors_in(staged.findings):
        raise BadInput(*by_severity(staged.findings))
    project = now.project
    earlier = _present(project, change)
    _write(user, project, change)
    LastImport.objects.filter(project=project).delete()
    LastImport.objects.create(
        project=project,
        summary=asdict(staged.summary),
        earlier=compact_json(vars(earlier)),
        left=_present(project, change).version,
    )
    return Snapshot(user, project.pk).version(change)


@dataclass(frozen=True)
class Undoing:
    last: LastImport
    earlier: Change
    version: str
    """Of what it would overwrite."""

    @property
    def edited_since(self) -> bool:
        return self.version != self.last.left


def undoing_of(project: Project) -> Undoing | None:
    if (last := LastImport.objects.filter(project=project).first()) is None:
        return None
    earlier = Change(**json.loads(last.earlier))
    return Undoing(last, earlier, _present(project, earlier).version)


@transaction.atomic
def undo_import(*, user: User, project_id: int, version: str | None) -> None:
    """Edits made since the import are given up only by one who names their version."""
    project = editing.open_draft(user, project_id)
    if (undoing := undoing_of(project)) is None:
        raise Conflict(NOTHING_TO_UNDO)
    if (version or undoing.last.left) != undoing.version:
        raise Conflict(error("edit_conflict", "", _EDITED_SINCE))
    _write(user, project, undoing.earlier)
    undoing.last.delete()
