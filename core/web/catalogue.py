"""Compile the translations at start-up, so that neither users nor the build need gettext."""

import hashlib
import os
from pathlib import Path


def compiled_locale(source: Path, cache: Path) -> Path:
    """Compile each language's .po files into one catalogue, and return the folder for LOCALE_PATHS."""
    files = sorted(source.glob("*/*.po"))
    target = cache / f"locale-{hashlib.sha256(b''.join(file.read_bytes() for file in files)).hexdigest()[:16]}"
    for language in {file.parent.name for file in files}:
        compiled = target / language / "LC_MESSAGES" / "django.mo"
        if not compiled.exists():
            _compile([file for file in files if file.parent.name == language], language, compiled)
    return target


def _compile(files: list[Path], language: str, compiled: Path) -> None:
    from babel.messages import Catalog, mofile, pofile

    merged = Catalog(locale=language, fuzzy=False)
    for file in files:
        with file.open("rb") as lines:
            for message in pofile.read_po(lines):
                if message.id and message.string:
                    merged[message.id] = message
    compiled.parent.mkdir(parents=True, exist_ok=True)
    draft = compiled.with_suffix(f".{os.getpid()}")  # web and worker may start at once
    with draft.open("wb") as out:
        mofile.write_mo(out, merged)
    draft.replace(compiled)
