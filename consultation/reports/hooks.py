from consultation.projects.hooks import DRAFT_PARTS, DraftPart
from consultation.reports.services.snapshots import copy_sections, is_as_frozen, restore_sections

DRAFT_PARTS.append(
    DraftPart(copy=copy_sections, is_as_frozen=is_as_frozen, restore=restore_sections, follows_plan=False)
)
