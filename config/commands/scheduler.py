import argparse

from config.commands.startup import start_django, using_database
from config.data_folder import data_dir
from core.calc.text import Language


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> None:
    start_django(data_dir(), migrate=False)
    from config.cleanup import EVERY_S, do_chores
    from config.server import stop_signal
    from core.jobs import heartbeat
    from core.jobs.repeating import repeating

    stop = stop_signal()
    do_chores()
    with heartbeat.beating("scheduler"), repeating(do_chores, EVERY_S):
        while not stop.wait(1):  # in steps, since Windows delivers Ctrl-C only between them
            pass
