"""The public Python interface, and the shape of the code behind it."""

import ast
import doctest
import graphlib
import subprocess
import sys

from tests.public_names import PACKAGES
from tests.support import ROOT


def test_the_examples_of_the_manual_hold(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert (failed, tried > 15) == (0, True)


def test_a_plan_is_assessed_without_django_or_numpy():
    code = "import sys, tmdl; tmdl.assess('examples/factory.json'); assert not {'django', 'numpy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)


def test_no_modules_import_each_other_in_a_circle_even_inside_functions():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
    }

    def imported(path):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                full = (f"{node.module}.{alias.name}" for alias in node.names)
                yield from (name if name in paths else node.module for name in full)

    graph = {name: set(imported(path)) & paths.keys() - {name} for name, path in paths.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(paths) > 500
