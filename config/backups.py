"""A backup, format 1: one zip with every row as JSON, every stored file, and the migrations that the rows stand at.

It is restored by migrating an empty database to that point, loading, and migrating on. So it opens in any later
release, and on either database.
"""

import json
import shutil
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import IO, Any

from django.apps.registry import Apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from config.stored_files import NamedFile, named_files
from core import __version__
from core.calc.findings import BadInput, error
from core.calc.text import Text

FORMAT = 1
_APPS = ("core", "loads", "watershed", "consultation")
_BATCH = 500
_ATTEMPTS = 3
Migration = tuple[str, str]

_DAMAGE = (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError, ValidationError, DataError, IntegrityError)
_EMPTY = Text(
    "The database is empty. The data folder is {folder}.", "데이터베이스가 비어 있습니다. 자료 폴더: {folder}"
)
_INCOMPLETE = Text(
    "No backup was written, since stored files are missing: {count:,}. Check TMDL_DATA_DIR. If they are lost for good, "
    "add --allow-missing.",
    "저장된 파일 {count:,}개가 없어 백업하지 않았습니다. TMDL_DATA_DIR을 확인하세요. 되찾을 수 없는 파일이라면 "
    "--allow-missing을 붙이세요.",
)
_BUSY = Text(
    "No backup was written, since files were deleted during each attempt. Try again when the office is quieter.",
    "시도할 때마다 파일이 삭제되어 백업하지 못했습니다. 사용이 적을 때 다시 시도하세요.",
)


def _applied() -> list[Migration]:
    return sorted(key for key in MigrationExecutor(connection).loader.applied_migrations if key[0] in _APPS)


def _tables(migrations: list[Migration]) -> list[Any]:
    """The models as they were at these migrations. Sign-ins and workers' signs of life are not worth keeping."""
    apps: Apps = MigrationExecutor(connection).loader.project_state(migrations).apps
    return [m for m in apps.get_models() if m._meta.app_label in _APPS and m._meta.label_lower != "core.worker"]


def _write_rows(model: Any, out: IO[bytes]) -> int:
    fields, count = model._meta.concrete_fields, 0
    for instance in model._base_manager.order_by("pk").iterator(_BATCH):
        row = {
            f.attname: None if f.value_from_object(instance) is None else f.value_to_string(instance) for f in fields
        }
        out.write(json.dumps(row, ensure_ascii=False).encode() + b"\n")
        count += 1
    return count


def _copy_files(files: Iterable[NamedFile], archive: zipfile.ZipFile) -> list[NamedFile]:
    """Gives those that the storage lacks."""
    missing = []
    for file in files:
        try:
            stored = default_storage.open(file.name)
        except FileNotFoundError:
            missing.append(file)
            continue
        with stored, archive.open(f"files/{file.name}", "w", force_zip64=True) as out:
            shutil.copyfileobj(stored, out)
    return missing


def _write(file: IO[bytes], migrations: list[Migration]) -> tuple[dict[str, Any], list[NamedFile]]:
    rows, tables = {}, _tables(migrations)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            for model in tables:
                with archive.open(f"rows/{model._meta.label_lower}.jsonl", "w", force_zip64=True) as out:
                    rows[model._meta.label_lower] = _write_rows(model, out)
            files = {named.name: named for named in named_files(tables)}
        missing = _copy_files(files.values(), archive)
        made = {"format": FORMAT, "version": __version__, "made_at": timezone.now().isoformat()}
        held = {"rows": rows, "files": len(files) - len(missing), "missing": [named.name for named in missing]}
        manifest = {**made, "migrations": migrations, **held}
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    return manifest, missing


def write_backup(file: IO[bytes], *, allow_missing: bool = False) -> dict[str, Any]:
    """The rows of one moment, and the files that they name. Where one is deleted meanwhile, it begins again."""
    if not (migrations := _applied()):
        raise BadInput(error("nothing_to_back_up", "", _EMPTY, folder=settings.DATA_DIR))
    for _ in range(_ATTEMPTS):
        file.seek(0)
        file.truncate()
        manifest, missing = _write(file, migrations)
        lost = [named for named in missing if named.is_still_named()]
        if lost and not allow_missing:
            incomplete = error("incomplete_backup", "", _INCOMPLETE, count=len(lost))
            raise BadInput(incomplete, *(named.fault("file_missing") for named in lost[:20]))
        if len(lost) == len(missing):
            return manifest
    raise BadInput(error("office_busy", "", _BUSY))


def _load_rows(model: Any, lines: IO[bytes]) -> None:
    fields = {field.attname: field for field in model._meta.concrete_fields}
    for field in fields.values():
        if isinstance(field, models.DateField):  # or every row would be dated now
            field.auto_now = field.auto_now_add = False
    batch = []
    for line in lines:
        batch.append(model(**{n: None if v is None else fields[n].to_python(v) for n, v in json.loads(line).items()}))
        if len(batch) == _BATCH:
            model._base_manager.bulk_create(batch)
            batch = []
    model._base_manager.bulk_create(batch)


def _require_empty(migrations: list[Migration]) -> None:
    applied = _applied()
    in_use = any(model.objects.exists() for model in _tables(applied) if model._meta.label_lower == "core.user")
    if in_use or set(applied) - set(migrations):
        message = Text(
            "This installation is not empty. Restore into a new TMDL_DATA_DIR and a new database.",
            "비어 있지 않은 곳에는 복원하지 않습니다. 새 TMDL_DATA_DIR과 새 데이터베이스에 복원하세요.",
        )
        raise BadInput(error("not_empty", "", message))


def _restore(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads(archive.read("manifest.json"))
    migrations = [(app, name) for app, name in manifest["migrations"]]
    executor = MigrationExecutor(connection)
    if manifest["format"] != FORMAT or set(migrations) - set(executor.loader.graph.nodes):
        message = Text(
            "The backup was made by a later release ({version}). Restore it with that one.",
            "더 새로운 버전({version})에서 만든 백업입니다. 그 버전으로 복원하세요.",
        )
        raise BadInput(error("later_release", "", message, version=manifest["version"]))
    _require_empty(migrations)
    if damaged := archive.testzip():
        raise zipfile.BadZipFile(damaged)
    executor.migrate(list(dict(migrations).items()))  # each app's last
    tables = _tables(migrations)
    with transaction.atomic(), connection.cursor() as cursor:
        for model in tables:  # what the migrations put in is in the backup too
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        for model in tables:
            with archive.open(f"rows/{model._meta.label_lower}.jsonl") as lines:
                _load_rows(model, lines)
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)
        for member in archive.namelist():
            if member.startswith("files/") and ".." not in PurePosixPath(name := member.removeprefix("files/")).parts:
                default_storage.delete(name)
                with archive.open(member) as content:
                    default_storage.save(name, File(content))
    call_command("migrate", verbosity=0)
    return manifest


def restore_backup(path: Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(path) as archive:
            return _restore(archive)
    except _DAMAGE as fault:
        message = Text(
            "{path} is no backup, or is damaged: {cause}", "백업 파일이 아니거나 손상되었습니다({path}): {cause}"
        )
        raise BadInput(error("bad_backup", "", message, path=path, cause=fault)) from None
