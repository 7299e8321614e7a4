from importlib import import_module

from django.apps import AppConfig

from core.features import modules_named


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        import_module("core.api.components")  # registers itself with drf-spectacular
        import_module("core.jobs.services")  # registers the Celery task
        modules_named("jobs")  # and these their kinds
        modules_named("hooks")  # and these what they add to the features below them
