from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import include, path
from django.views.decorators.http import require_safe
from django.views.i18n import set_language
from drf_spectacular.views import SpectacularSwaggerSplitView

from config.navigation import gathered, menu_of
from core.api.description import Description
from core.web import errors
from core.web.requests import Request


@require_safe
def home(request: Request) -> HttpResponse:
    return redirect(menu_of(request.user)[0].route)


urlpatterns = [
    path("", home, name="home"),
    path("language/", login_not_required(set_language), name="language"),
    path("api/schema/", Description.as_view(), name="schema"),
    path("api/docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    path("api/v1/", include((gathered("api"), "api"))),
    *gathered("pages"),
]

handler400 = errors.bad_request
handler404 = errors.not_found
handler500 = errors.server_error
