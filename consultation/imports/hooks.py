from consultation.imports.services import maps
from consultation.projects.hooks import DRAFT_PARTS, DraftPart

DRAFT_PARTS.append(
    DraftPart(
        copy=maps.carry_map,
        is_as_frozen=lambda project, revision: maps.map_text(project) == maps.frozen_map_text(revision),
        restore=maps.restore_map,
        follows_plan=True,
    )
)
