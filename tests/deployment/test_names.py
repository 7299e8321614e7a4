"""Every module and public name of a release still imports, and its migrations are as they were released."""

import hashlib
import lzma
import subprocess
import sys
from importlib import import_module

import pytest

from core.moved import moves
from tests.support import ROOT

RELEASES = sorted((ROOT / "tests/deployment/names").glob("*.xz"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_module_and_public_name_of_a_release_imports(release):
    lines = [line.split() for line in lzma.decompress(release.read_bytes()).decode().splitlines()]
    assert len(lines) > 500
    # These two start a server or a worker when they are imported, or are run as a program.
    modules = {name: import_module(name) for name, *_ in lines if name not in ("config.wsgi", "core.tables._unpack")}
    assert [
        (name, n) for name, *names in lines if name in modules for n in names if not hasattr(modules[name], n)
    ] == []


def test_an_old_path_gives_the_same_objects_in_a_new_process():
    code = (
        "from watershed.calc.river.solve import solve\n"
        "import watershed.river.calc.solve as new; assert solve is new.solve\n"
        "from consultation.layout import report; assert report.TITLE.ko == '수질오염총량검토서'\n"
        "import sys; assert 'django' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)


def test_the_product_uses_no_old_path():
    gone = [old for old in moves()["modules"] if not list(ROOT.glob(old.replace(".", "/") + "/__init__.py"))]
    sources = [
        path
        for top in ("tmdl", "config", "consultation", "watershed", "facilities", "loads", "core")
        for path in (ROOT / top).rglob("*.py")
    ]
    text = "".join(path.read_text(encoding="utf-8") for path in sources if "migrations" not in path.parts)
    assert len(gone) > 100 and [old for old in gone if f"from {old} import" in text] == []


@pytest.mark.parametrize(
    "listed", sorted((ROOT / "tests/deployment/names").glob("*.sha256")), ids=lambda path: path.stem
)
def test_no_released_migration_was_edited(listed):
    for digest, name in map(str.split, listed.read_text().splitlines()):
        assert hashlib.sha256((ROOT / name).read_bytes().replace(b"\r\n", b"\n")).hexdigest() == digest, name
