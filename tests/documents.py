"""Reading documents back, by other means than wrote them."""

import io
import re
import tempfile
import zipfile
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import syhwp
from hwpx.tools.package_validator import validate_package
from hwpx.tools.validator import validate_document
from PIL import Image
from python_calamine import CalamineWorkbook

from consultation.calc.assess import review
from consultation.calc.overview import Overview
from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout.files import ReportFiles
from tests.support import pdf_text

_BODIES = {"docx": "word/document.xml", "hwpx": "Contents/section0.xml"}


def dossier_of(raw, **more):
    plan, _, assessment = review(raw).passed()
    return Dossier(
        plan=plan, assessment=assessment, day=date(2026, 3, 2), **{"overview": plan.overview or Overview(), **more}
    )


def files_of(raw, **more):
    return ReportFiles(dossier_of(raw, **more), review(raw).rulebook)


def assert_valid_hwpx(content):
    assert validate_document(content).ok and validate_package(content).ok


def written(raw, ending, **more):
    return files_of(raw, **more).write(ending)


def part(content, name):
    return ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read(name))


def sheets_of(content):
    """The stored values, as a program that does not calculate shows them."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def squeezed(text):
    return re.sub(r"[\s\u200b]+", "", text)


def text_in(content, ending):
    """Without white space."""
    if ending == "pdf":
        return pdf_text(content)
    if ending == "xlsx":
        return squeezed("".join(str(cell) for rows in sheets_of(content).values() for row in rows for cell in row))
    names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    parts = [_BODIES[ending], *(name for name in names if re.match("word/(header|footer)", name))]
    return squeezed("".join("".join(t.itertext()) for name in parts for t in part(content, name).iterfind(".//{*}t")))


def rows_in(content, ending):
    """Every table row of a DOCX or HWPX file."""
    rows = part(content, _BODIES[ending]).iterfind(".//{*}tr")
    return [[squeezed("".join(cell.itertext())) for cell in row.iterfind("{*}tc")] for row in rows]


def read_by_syhwp(content):
    """By a reader that shares no code with the library that wrote it."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "document.hwpx").write_bytes(content)
        return syhwp.open(str(path))


def pictures_in(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return [archive.read(name) for name in archive.namelist() if re.match("word/media/|BinData/", name)]


def picture(file_format="PNG", size=(60, 40), colour="green", mode="RGB", **options):
    Image.new(mode, size, colour).save(file := io.BytesIO(), file_format, **options)
    return file.getvalue()
