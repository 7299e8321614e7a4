import argparse
import tempfile
from pathlib import Path
from typing import Any

from config.commands.startup import has_database, start_django, using_database
from config.data_folder import data_dir
from core.calc.findings import BadInput, error, warning
from core.calc.text import Language, Text
from core.command import Output, file_refusal
from core.layout.blocks import Paragraph
from core.layout.working import findings_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the zip to write")
    parser.add_argument("--demo", action="store_true", help="back up the demo")
    parser.add_argument("--allow-missing", action="store_true", help="write it even though stored files are lost")


def summary(manifest: dict[str, Any], done: Text, language: Language) -> Output:
    counts = {"rows": sum(manifest["rows"].values()), "files": manifest["files"]}
    lacking = Text("The backup lacks the file {name}.", "백업에 파일 {name}이(가) 없습니다.")
    findings = [warning("file_missing", f"files/{name}", lacking, name=name) for name in manifest["missing"]]
    return Output(
        {**counts, "made_at": manifest["made_at"], "findings": [finding.as_json(language) for finding in findings]},
        [Paragraph(done.format(**counts, folder=data_dir())), *([findings_table(findings)] if findings else [])],
    )


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> Output:
    folder = data_dir(demo=arguments.demo)
    if not has_database(folder):  # before SQLite makes an empty one
        message = Text("There is no database in {folder}.", "{folder}에 데이터베이스가 없습니다.")
        raise BadInput(error("nothing_to_back_up", "", message, folder=folder))
    start_django(folder, migrate=False)
    from config.backups import write_backup

    try:
        # Only its owner can read it, and an earlier backup of this name stays until the new one is whole.
        with tempfile.TemporaryDirectory(dir=arguments.file.parent) as beside:
            with tempfile.NamedTemporaryFile(dir=beside, delete=False) as draft:
                manifest = write_backup(draft.file, allow_missing=arguments.allow_missing)
            Path(draft.name).replace(arguments.file)
    except OSError as fault:
        raise file_refusal(arguments.file, fault) from None
    done = Text(
        "Backed up {rows:,} rows, and {files:,} files from {folder}.",
        "{rows:,}행과 {folder}의 파일 {files:,}개를 백업했습니다.",
    )
    return summary(manifest, done, language)
