import argparse
from pathlib import Path

from config.commands.backup import summary
from config.commands.startup import start_django, using_database
from config.data_folder import data_dir
from core.calc.text import Language, Text
from core.command import Output, file_refusal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a zip from `tmdl backup`")


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> Output:
    start_django(data_dir(), migrate=False)
    from config.backups import restore_backup

    try:
        manifest = restore_backup(arguments.file)
    except OSError as fault:
        raise file_refusal(arguments.file, fault) from None
    done = Text(
        "Restored {rows:,} rows, and {files:,} files to {folder}.",
        "{rows:,}행과 파일 {files:,}개를 {folder}에 복원했습니다.",
    )
    return summary(manifest, done, language)
