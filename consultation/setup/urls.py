from django.urls import path

from consultation.setup import api as routes
from consultation.setup import views
from consultation.setup.services.stages import PlanningStageOut, Stages
from core.accounts.register_routes import register_api, register_pages

_PERIODS = "municipalities/<int:municipality_id>/review-periods/"
_PRACTICE = "municipalities/<int:municipality_id>/practice/"

pages = [
    path("administration/", views.administration, name="administration"),
    path(_PRACTICE, views.office_practice, name="office-practice"),
    path(_PERIODS, views.review_periods, name="review-periods"),
    *register_pages(Stages(), "administration/stages/"),
]
api = [
    path("set-up/", routes.SetUp.as_view(), name="administration"),
    path(_PRACTICE, routes.MunicipalityPractice.as_view(), name="office-practice"),
    path(_PERIODS, routes.MunicipalityPeriods.as_view(), name="review-periods"),
    *register_api(Stages(), "stages/", PlanningStageOut),
]
