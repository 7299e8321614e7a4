"""Where maps are kept: one with each draft, and a frozen one with each revision."""

from consultation.imports.layout import SiteMap, figures_of
from consultation.imports.models import DraftMap, FrozenMap, LastImport
from consultation.projects.models import FrozenDraft, Project
from consultation.projects.services import draft
from core.calc.jsonfile import digest
from core.layout.blocks import Figure


def map_text(project: Project) -> str:
    """Empty where the draft has no map."""
    return DraftMap.objects.filter(project=project).values_list("content", flat=True).first() or ""


def store_map(project: Project, content: str) -> None:
    DraftMap.objects.filter(project=project).delete()
    if content:
        DraftMap.objects.create(project=project, content=content)


def read_map(content: str) -> SiteMap | None:
    return SiteMap.model_validate_json(content) if content else None


def carry_map(source: Project, target: Project) -> None:
    """For a draft that takes over another's plan. Its own last import was of the plan that it had."""
    store_map(target, map_text(source))
    LastImport.objects.filter(project=target).delete()


def frozen_map_text(revision: FrozenDraft) -> str:
    frozen = revision.stated.get("map")
    return FrozenMap.objects.get(digest=frozen).content if frozen else ""


def map_is_intact(revision: FrozenDraft) -> bool:
    frozen = revision.stated.get("map")
    return not frozen or any(digest(row.content) == frozen for row in FrozenMap.objects.filter(digest=frozen))


def restore_map(project: Project, revision: FrozenDraft) -> None:
    store_map(project, frozen_map_text(revision))
    LastImport.objects.filter(project=project).delete()


def freeze_map(project: Project) -> dict[str, str]:
    """Return what a revision records about the map, and make its imports permanent."""
    LastImport.objects.filter(project=project).delete()
    if not (content := map_text(project)):
        return {}
    return {"map": FrozenMap.objects.get_or_create(digest=digest(content), defaults={"content": content})[0].digest}


def revision_map(revision: FrozenDraft) -> SiteMap | None:
    return read_map(frozen_map_text(revision))


def draft_maps(project: Project) -> list[Figure]:
    site_map = read_map(map_text(project))
    return figures_of(site_map, draft.plan_of(project)) if site_map else []


def revision_maps(revision: FrozenDraft) -> list[Figure]:
    site_map = revision_map(revision)
    return figures_of(site_map, revision.raw_plan) if site_map else []
