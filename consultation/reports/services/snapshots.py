"""How the author's sections, maps and options go with a draft: into a frozen report, back from it, and to a copy.

A frozen report's particulars name each picture and the template by SHA-256, so that its digest covers them.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from consultation.projects.models import FrozenDraft, Project
from consultation.reports.calc.inserts import CHAPTERS, ReportSection
from consultation.reports.models import DraftSection, ReportPicture, ReportSettings, ReportTemplate
from consultation.reports.services.picture_store import keep_only, pictures_of

_DEFAULTS: dict[str, Any] = {"with_tn": False, "empty_frames": True, "template": None, "maps": {}}


def _values(stated: Mapping[str, Any]) -> dict[str, Any]:
    """A section without blocks has no such key, as in release 0.1.0."""
    blocks = {"blocks": stated["blocks"]} if stated.get("blocks") else {}
    return {**{name: stated[name] for name in ReportSection.model_fields}, **blocks}


def values_of(row: DraftSection) -> dict[str, Any]:
    return _values(vars(row))


def sections_of(project: Project) -> list[DraftSection]:
    """Return the user's own sections in the report's order."""
    return sorted(project.report_sections.select_related("picture"), key=lambda row: list(CHAPTERS).index(row.chapter))


def settings_of(project: Project) -> ReportSettings:
    stored = ReportSettings.objects.filter(project=project).select_related("template").first()
    return stored or ReportSettings(project=project)


def stated_section(row: DraftSection) -> dict[str, Any]:
    return {**values_of(row), "picture": row.picture.sha256 if row.picture else None}


def stated_sections(project: Project) -> list[dict[str, Any]]:
    return [stated_section(row) for row in sections_of(project)]


def stated_report(project: Project) -> dict[str, Any]:
    """Return the draft's `sections` and `report` as particulars hold them. Defaults are left out."""
    row = settings_of(project)
    settings = {name: getattr(row, name) for name in _DEFAULTS} | {"template": row.template and row.template.sha256}
    chosen = {name: value for name, value in settings.items() if value != _DEFAULTS[name]}
    return {name: part for name, part in (("sections", stated_sections(project)), ("report", chosen)) if part}


def settings_in(stated: Mapping[str, Any]) -> dict[str, Any]:
    return {**_DEFAULTS, **stated.get("report", {})}


def pictures_in(section: Mapping[str, Any]) -> list[str]:
    further = [block["sha256"] for block in section.get("blocks", ()) if block["kind"] == "picture"]
    return [section["picture"], *further] if section["picture"] else further


def _pictures_named(stated: Mapping[str, Any]) -> set[str]:
    return set(settings_in(stated)["maps"].values()).union(*map(pictures_in, stated.get("sections", ())))


def drop_unused_pictures(project: Project) -> None:
    keep_only(project, _pictures_named(stated_report(project)))


def freeze_sections(project: Project) -> dict[str, Any]:
    """Return `stated_report`, and keep the files that it names for good."""
    chosen = ReportSettings.objects.filter(project=project).values("template")
    ReportTemplate.objects.filter(pk__in=chosen).update(on_record=True)
    stated = stated_report(project)
    ReportPicture.objects.filter(project=project, sha256__in=_pictures_named(stated)).update(on_record=True)
    return stated


def is_as_frozen(project: Project, revision: FrozenDraft) -> bool:
    drafted = stated_report(project)
    return all(drafted.get(part) == revision.stated.get(part) for part in ("sections", "report"))


def frozen_sections(revision: FrozenDraft) -> Iterator[tuple[dict[str, Any], ReportPicture | None]]:
    pictures = pictures_of(revision.project_id)
    for frozen in revision.stated.get("sections", []):
        yield _values(frozen), pictures[frozen["picture"]] if frozen["picture"] else None


def _write(project: Project, stated: Mapping[str, Any], template: ReportTemplate | None) -> None:
    pictures = pictures_of(project.pk)
    project.report_sections.all().delete()
    for section in stated.get("sections", ()):
        DraftSection.objects.create(project=project, picture=pictures.get(section["picture"]), **_values(section))
    ReportSettings.objects.update_or_create(project=project, defaults={**settings_in(stated), "template": template})


def copy_sections(original: Project, copy: Project) -> None:
    """Copy the sections, maps and options.

    The pictures share their files, so `original` must be locked: its own could else be deleted meanwhile.
    """
    stated, pictures = stated_report(original), pictures_of(original.pk)
    for picture in (pictures[sha256] for sha256 in _pictures_named(stated)):
        facts = {name: getattr(picture, name) for name in ("sha256", "format", "width_px", "height_px")}
        ReportPicture.objects.create(project=copy, file=picture.file.name, **facts)
    _write(copy, stated, settings_of(original).template)


def restore_sections(project: Project, revision: FrozenDraft) -> None:
    """Bring back the sections, maps and options. A template that the firm has removed since stays removed."""
    listed = ReportTemplate.objects.filter(firm=project.firm_id, removed=False)
    _write(project, revision.stated, listed.filter(sha256=settings_in(revision.stated)["template"] or "").first())
    drop_unused_pictures(project)
