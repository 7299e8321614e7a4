import argparse
import json
import os
import secrets
import sys

from django.db import IntegrityError

from config.commands.startup import open_port, port_number, start_django, using_database
from config.data_folder import data_dir
from core.calc.findings import BadInput, error
from core.calc.text import Language, Text, Words
from core.layout.blocks import Facts
from core.layout.terminal import as_text

_FIRST_ADMINISTRATOR = "admin"
_NO_TLS = Text(
    "Passwords will cross the network unencrypted. Put a TLS proxy in front, and set TMDL_SITE_URL to its address.",
    "비밀번호가 암호화되지 않은 채 전송됩니다. 앞단에 TLS 프록시를 두고 그 주소를 TMDL_SITE_URL에 지정하세요.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this computer only)")
    parser.add_argument("--port", type=port_number, default=8000)
    parser.add_argument("--no-worker", action="store_true", help="where workers run apart, as `tmdl worker`")


def _set_up_administrator() -> str | None:
    """On the first run. Gives the password where it was made up here."""
    from core.models import Role, User

    if User.objects.exists():
        return None
    chosen = os.environ.get("TMDL_ADMIN_PASSWORD")
    password = chosen or secrets.token_urlsafe(12)
    try:
        User.objects.create_user(_FIRST_ADMINISTRATOR, password=password, role=Role.ADMIN)
    except IntegrityError:  # another web process was first
        return None
    return None if chosen else password


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> None:
    listener, address = open_port(arguments.host, arguments.port)
    start_django(data_dir(), migrate=True)
    from django.conf import settings

    from config.demo import is_demo
    from config.server import run_server

    if is_demo():
        message = Text(
            "{folder} holds the demo, whose passwords are public. Give real data a TMDL_DATA_DIR of its own.",
            "{folder}에는 비밀번호가 공개된 시연 자료가 있습니다. 실제 자료용 TMDL_DATA_DIR을 따로 지정하세요.",
        )
        raise BadInput(error("is_a_demo", "", message, folder=data_dir()))
    password = _set_up_administrator()

    def announce() -> None:
        facts: list[tuple[Words, Words]] = [
            ("TMDL Consult", address + "/"),
            (Text("Data", "자료 폴더"), str(data_dir())),
        ]
        data = {"address": address}
        if password:
            facts.append((Text("Administrator", "관리자 계정"), _FIRST_ADMINISTRATOR))
            facts.append((Text("Password, shown only now", "비밀번호(지금만 표시)"), password))
            data |= {"administrator": _FIRST_ADMINISTRATOR, "password": password}
        if not settings.HTTPS and not settings.ONLY_THIS_COMPUTER:
            print(_NO_TLS(language), file=sys.stderr)
        print(json.dumps(data) if arguments.json else as_text([Facts(facts)], language), flush=True)

    run_server(listener, with_worker=not arguments.no_worker, on_ready=announce)
