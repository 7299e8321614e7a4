"""Services that make and change drafts."""

from collections.abc import Mapping
from typing import Annotated, Any

from django.db import transaction
from django.db.models import Max
from django.shortcuts import get_object_or_404
from django.utils import timezone

from consultation.calc.assess import review
from consultation.calc.decimals import BasinGrant
from consultation.calc.limits import over_limits, rows_in
from consultation.calc.overview import Overview
from consultation.calc.plan import STAGES, Header, Plan
from consultation.projects.hooks import DRAFT_PARTS
from consultation.projects.models import Facility, ListedParcel, Project, Revision, Status
from consultation.projects.services import draft
from consultation.projects.services.access import own_project
from core.calc.findings import BadInput, error, errors_in, refuse_any
from core.calc.jsonfile import as_stored
from core.calc.reading import Reading, read
from core.calc.schema import Ask, Name, Schema, fields_of
from core.calc.text import Text
from core.errors import Conflict
from core.models import Role, User
from core.versions import expect_version
from loads.calc.basins import BasinName, MunicipalityName
from loads.lookups import basin_named, municipality_named
from loads.models import UnitBasin
from loads.rulebook_store import rulebook_to_adopt, shelf

# Faults that no form could show again, and so no draft may hold.
_UNSHOWABLE = {"unknown_key", "wrong_type", "limit_exceeded", "invalid", "bad_character"}


class Particulars(Header):
    """A project's own fields, apart from its rows."""

    municipality: MunicipalityName
    overview: Annotated[Overview, Ask(Text("For the report", "검토서 기재 사항"))] = Overview.model_construct()
    earlier: Annotated[dict[BasinName, BasinGrant] | None, fields_of(Plan)["earlier"].ask] = None


class _Stated(Schema):
    """What a plan file says of the project besides its header."""

    overview: Annotated[Overview | None, fields_of(Plan)["overview"].ask] = None
    earlier: Annotated[dict[BasinName, BasinGrant] | None, fields_of(Plan)["earlier"].ask] = None


class CopyName(Schema):
    name: Annotated[Name, Ask(Text("Name of the copy", "대안 이름"))]


def particulars_of(project: Project) -> dict[str, Any]:
    return {
        "name": project.name,
        "basin": project.basin.name,
        "rulebook": project.rulebook,
        "rounding": project.rounding,
        "threshold": project.threshold,
        "municipality": project.municipality.name,
        "overview": project.overview,
        "earlier": project.earlier or {},
    }


def open_draft(user: User, project_id: int) -> Project:
    """Lock and return the project. Raise Conflict if its draft may not be changed now."""
    project = own_project(user, project_id, lock=True)
    if not project.editable:
        message = Text(
            "The plan is locked at this step of the consultation, so nothing was saved.",
            "현재 협의 단계에서는 계획을 수정할 수 없어 저장하지 않았습니다.",
        )
        raise Conflict(error("not_editable", "", message))
    return project


def _set_header(project: Project, header: Header) -> None:
    project.name, project.rounding, project.threshold = header.name, header.rounding, header.threshold
    project.rulebook = rulebook_to_adopt(header.rulebook, present=project.rulebook).name
    project.basin = basin_named(header.basin)


def _set_overview(project: Project, overview: Overview) -> None:
    if overview.start_year and overview.completion_year and overview.completion_year < overview.start_year:
        message = Text("Completion cannot come before the start.", "준공예정연도는 착공연도보다 빠를 수 없습니다.")
        raise BadInput(error("too_small", "overview.completion_year", message))
    project.overview = overview.as_stored()


def _set_particulars(project: Project, particulars: Particulars) -> None:
    """A program that knows no threshold or earlier allocation leaves them as they are."""
    municipality, given = municipality_named(particulars.municipality), particulars.model_fields_set
    if project.revision_id and municipality != project.municipality:
        message = Text(
            "The municipality cannot change once a plan was submitted.", "제출한 뒤에는 시·군을 바꿀 수 없습니다."
        )
        raise Conflict(error("municipality_fixed", "municipality", message))
    _set_overview(project, particulars.overview)
    kept = {} if "threshold" in given else {"threshold": project.threshold}
    _set_header(project, particulars.model_copy(update=kept))
    project.municipality = municipality
    if "earlier" in given:
        project.earlier = {basin: grant.model_dump() for basin, grant in (particulars.earlier or {}).items()} or None


def _read_header(plan: Mapping[str, Any]) -> Reading[Header]:
    return read(Header, {name: plan[name] for name in fields_of(Header) if name in plan})


def _read_stated(plan: Mapping[str, Any]) -> Reading[_Stated]:
    return read(_Stated, {name: plan[name] for name in fields_of(_Stated) if name in plan})


def _header_of(plan: Any, *, allow_errors: bool) -> Header:
    """Refuses, with all findings, a plan that may not or cannot be stored."""
    findings = review(plan, shelf()).findings
    faults = errors_in(findings)
    if faults and (not allow_errors or any(f.code in _UNSHOWABLE or f.path == "format" for f in faults)):
        raise BadInput(*findings)
    header = _read_header(plan)
    if header.findings or _read_stated(plan).findings:
        raise BadInput(*findings)
    return header.value


def _store_plan(project: Project, plan: Mapping[str, Any]) -> None:
    project.sediment, project.earlier = as_stored(plan.get("sediment")), as_stored(plan.get("earlier")) or None
    project.save()
    draft.replace_rows(project, "parcels", "before", plan.get("parcels") or [])
    for stage in STAGES:
        for part in draft.PARTS:
            draft.replace_rows(project, part, stage, (plan.get(stage) or {}).get(part) or [])


@transaction.atomic
def create_project(*, user: User, particulars: Particulars) -> Project:
    """It starts with its office's rounding and threshold, unless they are given."""
    user.require(Role.CONSULTANT)
    project, office = Project(firm_id=user.organisation_id or 0), municipality_named(particulars.municipality)
    practice = {name: getattr(office, name) for name in {"rounding", "threshold"} - particulars.model_fields_set}
    _set_particulars(project, particulars.model_copy(update=practice))
    project.save()
    return project


@transaction.atomic
def create_from_plan(
    *, user: User, municipality: str, plan: Any, overview: Overview | None = None, allow_errors: bool = False
) -> Project:
    user.require(Role.CONSULTANT)
    header = _header_of(plan, allow_errors=allow_errors)
    overview = overview or _read_stated(plan).value.overview or Overview()
    particulars = Particulars(**dict(header), municipality=municipality, overview=overview)
    project = create_project(user=user, particulars=particulars)
    _store_plan(project, plan)
    return project


def _copy(original: Project, name: str = "") -> Project:
    name = name or f"{original.name[:470]} ({timezone.localtime():%Y-%m-%d %H:%M})"
    kept = ("firm", "municipality", "basin", "rulebook", "rounding", "threshold", "overview", "reasons")
    copy = Project(name=name, original=original.original or original, **{f: getattr(original, f) for f in kept})
    _store_plan(copy, draft.plan_of(original))
    for part in DRAFT_PARTS:
        part.copy(original, copy)
    return copy


@transaction.atomic
def copy_project(*, user: User, project_id: int, name: str) -> Project:
    """A new draft to try something in. It can be compared with the others of its family."""
    return _copy(own_project(user, project_id, lock=True), name)


def return_draft_to(project: Project, revision: Revision) -> None:
    """Reset a locked project's draft to a revision, and keep the abandoned work as an alternative."""
    plan, overview = revision.raw_plan, revision.stated["overview"]
    same_parts = all(part.is_as_frozen(project, revision) for part in DRAFT_PARTS)
    if same_parts and (draft.plan_of(project), project.overview) == (plan, overview):
        return
    _copy(project)
    header = _read_header(plan).value
    project.name, project.rulebook, project.rounding = header.name, header.rulebook, header.rounding
    project.basin = UnitBasin.objects.filter(name=header.basin).first() or project.basin
    project.overview, project.threshold = overview, header.threshold
    _store_plan(project, plan)
    for part in DRAFT_PARTS:
        part.restore(project, revision)


@transaction.atomic
def adopt_plan(*, user: User, project_id: int, source_id: int) -> Project:
    """Take over an alternative's plan. The one that it replaces is kept as another alternative."""
    project, source = open_draft(user, project_id), own_project(user, source_id)
    _copy(project)
    project.basin, project.rulebook, project.rounding = source.basin, source.rulebook, source.rounding
    project.threshold = source.threshold
    _store_plan(project, draft.plan_of(source))
    for part in DRAFT_PARTS:
        if part.follows_plan:
            part.copy(source, project)
    return project


@transaction.atomic
def save_particulars(*, user: User, project_id: int, particulars: Particulars, version: str | None = None) -> Project:
    project = open_draft(user, project_id)
    expect_version(version, particulars_of(project))
    _set_particulars(project, particulars)
    project.save()
    return project


@transaction.atomic
def save_plan(
    *, user: User, project_id: int, plan: Any, version: str | None = None, allow_errors: bool = False
) -> Project:
    project = open_draft(user, project_id)
    expect_version(version, draft.plan_of(project))
    _set_header(project, _header_of(plan, allow_errors=allow_errors))
    if overview := _read_stated(plan).value.overview:
        _set_overview(project, overview)
    _store_plan(project, plan)
    return project


def _finish(project: Project) -> None:
    """Called last in a transaction, so that going over a limit undoes the change."""
    counts = {part: model.objects.filter(project=project).count() for part, model in draft.PARTS.items()}
    counts["land"] += ListedParcel.objects.filter(project=project).count()
    catchments = Facility.objects.filter(project=project).values_list("values", flat=True)
    refuse_any(over_limits(**counts, catchment_rows=sum(len(rows_in(values, "catchment")) for values in catchments)))
    project.save(update_fields=["updated_at"])


@transaction.atomic
def save_rows(
    *, user: User, project_id: int, part: str, rows: Mapping[str, list[dict[str, Any]]], version: str | None
) -> None:
    """`rows` has those of the stages that are to be replaced."""
    project = open_draft(user, project_id)
    expect_version(version, draft.rows_of(project, part))
    for stage, values in rows.items():
        draft.replace_rows(project, part, stage, values)
    _finish(project)


@transaction.atomic
def save_land(*, user: User, project_id: int, rows: Mapping[str, list[dict[str, Any]]], version: str | None) -> None:
    """`rows` has the land of both stages and, under `parcels`, a parcel schedule that is not the land before."""
    project = open_draft(user, project_id)
    expect_version(version, land_of(project))
    draft.replace_rows(project, "parcels", "before", rows["parcels"])
    save_rows(user=user, project_id=project_id, part="land", rows={s: rows[s] for s in STAGES}, version=None)


def land_of(project: Project) -> dict[str, list[dict[str, Any]]]:
    parcels = draft.rows_of(project, "parcels")["before"]
    return draft.rows_of(project, "land") | ({"parcels": parcels} if parcels else {})


def row_of(project: Project, part: str, row_id: int) -> Any:
    return get_object_or_404(draft.PARTS[part], project=project, pk=row_id)


@transaction.atomic
def save_row(
    *,
    user: User,
    project_id: int,
    part: str,
    stage: str,
    row_id: int | None,
    values: dict[str, Any],
    version: str | None,
) -> int:
    """Add or change a treatment, a source or a facility, and give the row's id."""
    project, model = open_draft(user, project_id), draft.PARTS[part]
    row = model.objects.filter(project=project, pk=row_id).first() if row_id else None
    if row_id:
        expect_version(version, row and row.values)
    if row is None:  # new, or deleted meanwhile and now saved all the same
        last = model.objects.filter(project=project, stage=stage).aggregate(last=Max("position"))["last"]
        row = model(project=project, stage=stage, position=0 if last is None else last + 1)
    row.values = as_stored(values)
    row.save()
    _finish(project)
    return row.pk


@transaction.atomic
def delete_row(*, user: User, project_id: int, part: str, row_id: int) -> None:
    project = open_draft(user, project_id)
    row_of(project, part, row_id).delete()
    project.save(update_fields=["updated_at"])


@transaction.atomic
def save_sediment(*, user: User, project_id: int, values: dict[str, Any] | None, version: str | None) -> None:
    project = open_draft(user, project_id)
    expect_version(version, project.sediment)
    project.sediment = as_stored(values) or None
    project.save()


@transaction.atomic
def delete_project(*, user: User, project_id: int) -> None:
    project = own_project(user, project_id, lock=True)
    if project.status != Status.DRAFT:
        message = Text(
            "A project that was submitted stays on record. Withdraw it instead.",
            "제출한 사업은 기록으로 남습니다. 삭제 대신 취하하세요.",
        )
        raise Conflict(error("not_a_draft", "", message))
    if project.finals.exists():
        message = Text(
            "A project with a final report stays on record, so that the report can still be verified.",
            "최종본을 확정한 사업은 그 검토서의 진위를 확인할 수 있도록 기록으로 남습니다.",
        )
        raise Conflict(error("on_record", "", message))
    files = [attachment.file for attachment in project.attachments.all()]
    project.delete()
    transaction.on_commit(lambda: [file.storage.delete(file.name) for file in files])
