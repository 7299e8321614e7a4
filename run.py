#!/usr/bin/env python3
"""Set up and run TMDL Consult. It needs only Python 3.11 or later.

python3 run.py [--port N] [--no-browser]   the demo
python3 run.py test [--all] [ARGUMENT ...] the tests, with pytest's arguments; --all adds the slow ones
python3 run.py bench [NAME ...]            the benchmarks
python3 run.py COMMAND ...                 any command of `tmdl`, such as calc or serve
"""

from __future__ import annotations

import compileall
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def run_step(command: list[str]) -> None:
    """Its output goes to stderr, since stdout belongs to the command that the user asked for."""
    # On SIGTERM or Ctrl-C, subprocess kills the child before the exception goes on.
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("The set-up failed, as shown above. Check that pip can reach a package index, and run this again.")


def make_environment() -> None:
    if PYTHON.exists() and (SCRIPTS / PYTHON.name.replace("python", "pip")).exists():
        return
    print("Making a virtual environment in .venv ...", file=sys.stderr, flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, OSError) as fault:
        sys.exit(f"It could not be made ({fault}). On Debian and Ubuntu, install python3-venv.")


def install(requirements: str, *more: str) -> None:
    """Once for each content of the file, and for each place of the checkout."""
    files = b"".join((ROOT / name).read_bytes() for name in (requirements, "pyproject.toml"))
    wanted, stamp = hashlib.sha256(files + os.fsencode(ROOT)).hexdigest(), ENVIRONMENT / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {requirements} ...", file=sys.stderr, flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    if uv := shutil.which("uv"):  # the same, in seconds
        pip = [uv, "pip", "install", "--compile-bytecode", "--python", str(PYTHON)]
    run_step([*pip, "--quiet", "--no-deps", "-r", requirements, *more])
    # As an installed copy has it: where Python may not write bytecode itself, every start would compile again.
    for package in ROOT.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=2)
    stamp.write_text(wanted)


def hand_over(arguments: list[str]) -> int:
    command = [str(PYTHON), "-P", "-m", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # signals then reach the product itself
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the console gives Ctrl-C to the child too
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python meets first
        sys.exit("TMDL Consult needs Python 3.11 or later.")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    make_environment()
    install("requirements.txt", "-e", ".")
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        os.chdir(ROOT)
        return hand_over(["pytest", *arguments[1:]])
    if arguments[:1] == ["bench"]:
        install("requirements-dev.txt")
        return hand_over(["benchmarks", *arguments[1:]])
    named = arguments and not arguments[0].startswith("-")
    return hand_over(["config.cli", *(arguments if named else ["demo", *arguments])])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
