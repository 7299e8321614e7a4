from django.urls import path
from django.utils.translation import gettext_lazy as _

from consultation.ledger import api as routes
from consultation.ledger import views
from consultation.ledger.services.listing import conversions_to_decide
from core.models import Role
from core.web.menu import MenuItem

menu = [
    MenuItem(_("Budgets"), "budgets", (Role.CONSULTANT, Role.REVIEWER, Role.AGENCY)),
    MenuItem(_("Ledger"), "ledger", (Role.REVIEWER, Role.AGENCY)),
    MenuItem(_("Conversions"), "conversions", (Role.REVIEWER, Role.AGENCY), waiting=conversions_to_decide),
]
pages = [
    path("budgets/", views.dashboard, name="budgets"),
    path("budgets/set/", views.set_budget, name="budget-set"),
    path("ledger/", views.ledger, name="ledger"),
    path("conversions/", views.conversions, name="conversions"),
    path("conversions/new/", views.request_conversion, name="conversion-new"),
    path(
        "conversions/<int:conversion_id>/approve/",
        views.decide_conversion,
        {"approve": True},
        name="conversion-approve",
    ),
    path(
        "conversions/<int:conversion_id>/decline/",
        views.decide_conversion,
        {"approve": False},
        name="conversion-decline",
    ),
]
api = [
    path("budgets/", routes.Budgets.as_view(), name="budgets"),
    path("budgets/<int:budget_id>/use/", routes.BudgetUse.as_view(), name="budget-use"),
    path("ledger/", routes.Ledger.as_view(), name="ledger"),
    path("conversions/", routes.Conversions.as_view(), name="conversions"),
    path("conversions/<int:conversion_id>/approve/", routes.ApproveConversion.as_view(), name="conversion-approve"),
    path("conversions/<int:conversion_id>/decline/", routes.DeclineConversion.as_view(), name="conversion-decline"),
]
