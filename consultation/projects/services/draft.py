"""A draft's rows, read as a plan and written from one."""

from collections.abc import Iterable
from typing import Any

from consultation.calc.assess import Review, review
from consultation.calc.plan import STAGES, Header
from consultation.projects.models import Facility, ListedParcel, Parcel, Project, SharedTreatment, Source
from core.calc.jsonfile import as_stored
from core.calc.schema import fields_of
from loads.rulebook_store import shelf

_BATCH = 2000

RowModel = type[Parcel] | type[ListedParcel] | type[SharedTreatment] | type[Source] | type[Facility]
PARTS: dict[str, RowModel] = {"land": Parcel, "treatments": SharedTreatment, "sources": Source, "facilities": Facility}
"""The lists that each stage has."""
ROW_MODELS: dict[str, RowModel] = {**PARTS, "parcels": ListedParcel}


def rows_of(project: Project, part: str) -> dict[str, list[dict[str, Any]]]:
    rows: dict[str, list[dict[str, Any]]] = {stage: [] for stage in STAGES}
    for stage, values in ROW_MODELS[part].objects.filter(project=project).values_list("stage", "values"):
        rows[stage].append(values)
    return rows


def plan_of(project: Project) -> dict[str, Any]:
    """Return it in format 1, as typed. The overview is not in it: that is one of the project's particulars."""
    rows = {part: rows_of(project, part) for part in ROW_MODELS}
    optional = {
        "threshold": project.threshold != fields_of(Header)["threshold"].default and project.threshold,
        "earlier": project.earlier,
        "parcels": rows["parcels"]["before"],
    }
    return {
        "format": 1,
        "name": project.name,
        "rulebook": project.rulebook,
        "basin": project.basin.name,
        "rounding": project.rounding,
        **{key: value for key, value in optional.items() if value},
        **{
            stage: {part: rows[part][stage] for part in PARTS if part == "land" or rows[part][stage]}
            for stage in STAGES
        },
        **({"sediment": project.sediment} if project.sediment else {}),
    }


def plan_file(project: Project) -> dict[str, Any]:
    """Return the plan with its overview, from which the command prints the whole report."""
    return plan_of(project) | ({"overview": project.overview} if project.overview else {})


def review_of(project: Project) -> Review:
    """Check and calculate the draft. Nothing is cached, so the result is never stale."""
    return review(plan_of(project), shelf())


def replace_rows(project: Project, part: str, stage: str, rows: Iterable[dict[str, Any]]) -> None:
    """Rows that stay as and where they are are not written again, which keeps saving a long grid quick."""
    model: Any = ROW_MODELS[part]
    wanted = dict(enumerate(map(as_stored, rows)))
    stale = []
    for pk, at, values in model.objects.filter(project=project, stage=stage).values_list("pk", "position", "values"):
        if wanted.get(at) == values:
            del wanted[at]
        else:
            stale.append(pk)
    for start in range(0, len(stale), _BATCH):
        model.objects.filter(pk__in=stale[start : start + _BATCH]).delete()
    model.objects.bulk_create(
        (model(project=project, stage=stage, position=at, values=values) for at, values in wanted.items()), _BATCH
    )
