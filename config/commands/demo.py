import argparse
import json
import os
import threading
import webbrowser

from config.commands.startup import open_port, port_number, start_django, using_database
from config.data_folder import data_dir
from core.calc.text import Language, Text
from core.layout.blocks import Block, Column, Facts, Paragraph, Row, Table
from core.layout.terminal import as_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=port_number, help="default: 8000, or a free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> None:
    listener, address = open_port("127.0.0.1", arguments.port)
    folder = data_dir(demo=True)
    os.environ["TMDL_DEMO"] = "1"
    start_django(folder, migrate=True)
    from config.demo import ACCOUNTS, PASSWORD, load_demo
    from config.server import run_server

    load_demo()

    def announce() -> None:
        accounts = Table(
            Text("Sign-ins", "로그인 계정"),
            [Column(Text("Account", "계정")), Column(Text("Password", "비밀번호")), Column(Text("Who", "역할"))],
            [Row([account.username, PASSWORD, account.about]) for account in ACCOUNTS],
        )
        blocks: list[Block] = [
            Facts([("TMDL Consult", address + "/"), (Text("Data", "자료 폴더"), str(folder))]),
            accounts,
            Paragraph(Text("Ctrl-C stops it.", "Ctrl-C를 누르면 종료합니다.")),
        ]
        data = {"address": address, "accounts": [account.username for account in ACCOUNTS], "password": PASSWORD}
        print(json.dumps(data) if arguments.json else as_text(blocks, language), flush=True)
        if not arguments.no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    run_server(listener, with_worker=True, on_ready=announce)
