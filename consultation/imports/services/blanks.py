"""Blank schedules to fill in."""

from django.http import HttpResponse

from consultation.projects.models import Project
from consultation.projects.views.choices import rulebook_of
from core.calc.text import Text
from core.tables.writer import XLSX_TYPE
from core.web.language import language
from core.web.requests import download

_NAMES = {
    "parcels": Text("parcel-schedule.xlsx", "편입토지조서 양식.xlsx"),
    "buildings": Text("building-schedule.xlsx", "건축물 용도별 면적표 양식.xlsx"),
}


def blank_schedule(project: Project, kind: str) -> HttpResponse:
    """A building schedule offers the uses of the project's rulebook."""
    from loads.calc.schedules.templates import building_template, parcel_template

    content = parcel_template(language()) if kind == "parcels" else building_template(rulebook_of(project), language())
    return download(content, _NAMES[kind](language()), XLSX_TYPE)
