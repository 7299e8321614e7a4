import argparse

from config.commands.startup import start_django, using_database
from config.data_folder import data_dir
from core.calc.findings import BadInput, error
from core.calc.text import Language, Text
from core.command import Output
from core.layout.blocks import Paragraph


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> Output:
    start_django(data_dir(), migrate=False)
    from core.jobs.heartbeat import alive_on_this_host

    if not (alive := alive_on_this_host()):
        message = Text(
            "No worker or scheduler is alive on this host.", "이 호스트에 동작 중인 처리기나 스케줄러가 없습니다."
        )
        raise BadInput(error("no_worker", "", message))
    return Output({"alive": alive}, [Paragraph(", ".join(alive))])
