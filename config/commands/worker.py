import argparse

from config.commands.startup import start_django, using_database
from config.data_folder import data_dir
from core.calc.text import Language


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--queue", choices=("documents", "searches"), default="documents", help="which jobs it takes")
    parser.add_argument("--concurrency", type=int, default=2, choices=range(1, 65), metavar="N", help="jobs at once")
    parser.add_argument("--supervised", action="store_true", help="stop when standard input closes")


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> None:
    start_django(data_dir(), migrate=False)
    from config.worker import run_worker

    run_worker(queue=arguments.queue, concurrency=arguments.concurrency, supervised=arguments.supervised)
