"""The `tmdl` command. Each subcommand's module is loaded only when it runs, so that file commands start at once."""

import argparse
import atexit
import gc
import io
import json
import locale
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from core import __version__
from core.calc.findings import BadInput, errors_in
from core.calc.text import Language, language_of
from core.command import Output
from core.layout.terminal import as_text
from core.layout.working import findings_table

# name: (module with `run` and, if it takes any, `add_arguments`; help)
COMMANDS = {
    "demo": ("config.commands.demo", "run the demo: web and worker on this computer, with sample data"),
    "serve": ("config.commands.serve", "run web and worker for real use"),
    "worker": ("config.commands.worker", "run one more worker"),
    "scheduler": ("config.commands.scheduler", "run the periodic chores, where web and workers run apart"),
    "health": ("config.commands.health", "say whether a worker or the scheduler on this host is alive"),
    "backup": ("config.commands.backup", "write the database and all files to one archive"),
    "restore": ("config.commands.restore", "restore a backup into an empty installation"),
    "token": ("config.commands.token", "print a new API token for an account"),
    "password": ("config.commands.password", "give an account a new password, and lift its lock"),
    "calc": ("consultation.projects.command", "assess a plan file"),
    "facilities": ("facilities.command", "list the facility types"),
    "parcels": ("loads.command", "read a parcel schedule"),
    "report": ("consultation.reports.command", "write a plan's review report"),
    "rain": ("watershed.rainfall.command", "read rain records: totals, discharge ratio, design rain"),
    "river": ("watershed.river.command", "solve a river model"),
    "optimize": ("consultation.least_cost.command", "find the cheapest facilities for a site or a watershed"),
    "reconcile": ("config.commands.reconcile", "check that ledger, decisions, frozen revisions and files agree"),
}


def _system_language() -> Language:
    stated = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None)
    return language_of(stated or locale.getlocale()[0])


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tmdl", description="TMDL Consult (개발부하량 협의)")
    parser.add_argument("--version", action="version", version=f"tmdl {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == chosen and hasattr(import_module(module), "add_arguments"):
            import_module(module).add_arguments(command)
        command.add_argument("--json", action="store_true", help="print JSON")
        command.add_argument("--lang", choices=("ko", "en"), help="language of the output (default: the system's)")
    return parser


def _print(output: Output, *, as_json: bool, language: Language) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows pipe is cp949 by default, which has no − or ³; JSON is always UTF-8.
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    if as_json:
        print(json.dumps(output.data, ensure_ascii=False, indent=2))
    elif output.blocks:
        print(as_text(output.blocks, language))
    sys.stdout.flush()


def collect_garbage_seldom() -> None:
    """A plan is many small objects without cycles, which the collector's default would scan again and again."""
    gc.set_threshold(200_000, 10, 10)
    atexit.register(gc.freeze)  # the last collection would take a third of a short command's time


def main(argv: Sequence[str] | None = None) -> int:
    collect_garbage_seldom()
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = _parser(words[0] if words else None).parse_args(words)
    language: Language = arguments.lang or _system_language()
    try:
        output = import_module(COMMANDS[arguments.command][0]).run(arguments, language)
    except BadInput as refusal:
        findings = refusal.findings
        output = Output({"findings": [f.as_json(language) for f in findings]}, [findings_table(findings)], findings)
    except KeyboardInterrupt:
        return 130
    if output is None:
        return 0
    output = Output(*output)
    try:
        _print(output, as_json=arguments.json, language=language)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 1 if errors_in(output.findings) else 0


if __name__ == "__main__":
    sys.exit(main())
