from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from django.conf import settings


def modules_named(name: str) -> list[ModuleType]:
    """Import the module of this name from each feature in settings.AREAS that has one."""
    return [import_module(f"{area}.{name}") for area in settings.AREAS if find_spec(f"{area}.{name}")]
