"""What the commands that need the database share."""

import argparse
import atexit
import os
import socket
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import django
from django.core.management import call_command
from django.db import Error as DatabaseFault
from django.db import connection, connections

from config import environment
from config.data_folder import DATABASE_FILE, data_dir
from core.calc.findings import BadInput, error
from core.calc.reading import shown
from core.calc.schema import storable
from core.calc.text import Text
from core.command import file_refusal

if TYPE_CHECKING:
    from core.models import User


def port_number(written: str) -> int:
    if not written.isdecimal() or int(written) > 65535:
        raise argparse.ArgumentTypeError(f"{written} is not a port from 0 to 65535")
    return int(written)


def add_demo_switch(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="use the demo's data (the default where there is no other)")


def has_database(folder: Path) -> bool:
    return bool(environment.text("DATABASE_URL")) or (folder / DATABASE_FILE).exists()


def existing_data_dir(*, demo: bool) -> Path:
    return data_dir(demo=demo or not has_database(data_dir()))


@contextmanager
def using_database() -> Iterator[None]:
    """For a command's `run`. Turns the database's faults, such as a missing right, into a finding."""
    try:
        yield
    except (DatabaseFault, sqlite3.Error) as fault:
        message = Text("The database cannot be used: {cause}", "데이터베이스를 사용할 수 없습니다: {cause}")
        raise BadInput(error("no_database", "", message, cause=storable(str(fault).strip()))) from None


def _migrate(folder: Path) -> None:
    """Several processes may start at once, so they take turns. Each lock ends with its connection."""
    with ExitStack() as locks:
        locks.callback(connection.close)
        if connection.vendor == "postgresql":
            connection.cursor().execute("SELECT pg_advisory_lock(hashtext('tmdl migrate'))")
        else:
            turn = locks.enter_context(closing(sqlite3.connect(folder / "migrate.lock", timeout=600)))
            turn.execute("BEGIN EXCLUSIVE")
            # A write, so that a read-only file is refused now and not by each job.
            connection.cursor().execute("PRAGMA user_version = 0")
        call_command("migrate", verbosity=0)


def start_django(folder: Path, *, migrate: bool) -> None:
    os.environ["TMDL_DATA_DIR"] = str(folder)
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    try:
        django.setup()
    except OSError as fault:
        raise file_refusal(folder, fault) from None
    atexit.register(connections.close_all)  # SQLite then folds its log into the database's file
    if migrate:
        _migrate(folder)
    else:
        connection.ensure_connection()


def add_account_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username", metavar="USERNAME")
    add_demo_switch(parser)


def account_named(arguments: argparse.Namespace) -> "User":
    """Starts Django, and finds the account."""
    folder = existing_data_dir(demo=arguments.demo)
    start_django(folder, migrate=True)
    from core.models import User

    if (user := User.objects.filter(username=storable(arguments.username), is_active=True).first()) is None:
        message = Text(
            "There is no active account {name} in {folder}.", "{folder}에 사용 중인 계정({name})이 없습니다."
        )
        raise BadInput(error("unknown_account", "", message, name=shown(arguments.username), folder=folder))
    return user


def open_port(host: str, port: int | None) -> tuple[socket.socket, str]:
    """The socket and its address, which documents and mail then link to unless TMDL_SITE_URL says otherwise."""
    from config.server import listen

    try:
        listener = listen(host, port)
    except OSError as fault:
        message = Text(
            "Cannot listen on {host}, port {port}: {cause}. Choose another with --port.",
            "{host}의 {port} 포트를 열 수 없습니다: {cause}. --port로 다른 포트를 지정하세요.",
        )
        raise BadInput(error("port_taken", "", message, host=host, port=port, cause=fault.strerror)) from None
    named = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    os.environ["TMDL_SITE_URL"] = environment.site("TMDL_SITE_URL", f"http://{named}:{listener.getsockname()[1]}")
    return listener, os.environ["TMDL_SITE_URL"]
