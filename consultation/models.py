"""Django finds an app's models through this module. Import them from their features."""

import consultation.imports.models
import consultation.least_cost.models
import consultation.ledger.models
import consultation.maintenance.models
import consultation.projects.models
import consultation.reports.models
import consultation.review.models  # noqa: F401
