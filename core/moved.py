"""Keeps the old import paths working. moved.toml says where each module and name of an earlier release is now."""

import sys
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any


@cache
def moves() -> dict[str, dict[str, str]]:
    """Return the table: `modules` by their old paths, and `names` as `old.module:name`."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def _old_modules() -> set[str]:
    return {*moves()["modules"], *(key.partition(":")[0] for key in moves()["names"])}


class _Forwarding(Loader):
    """Loads a module if it still exists, and looks up elsewhere whatever it lacks."""

    def __init__(self, real: Any) -> None:
        self._real = real

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)

    def exec_module(self, module: ModuleType) -> None:
        def moved(name: str) -> Any:
            old = module.__name__
            new = moves()["names"].get(f"{old}:{name}") or moves()["modules"].get(old)
            if not new or name.startswith("_") or name == "models":  # Django looks for these in every module
                raise AttributeError(f"module {old!r} has no attribute {name!r}")
            return getattr(import_module(new), name)

        if self._real:
            self._real.exec_module(module)
        module.__dict__["__getattr__"] = moved


class _OldPaths(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _old_modules():
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a folder that only holds stale caches is no package
            return ModuleSpec(name, _Forwarding(None), is_package=True)
        spec.loader = _Forwarding(spec.loader)
        return spec


sys.meta_path.insert(0, _OldPaths())
