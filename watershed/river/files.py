"""What pages and API share: sheets that come in, and workbooks that go out."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse

from core.calc.findings import BadInput, errors_in
from core.calc.reading import read, read_or_refuse
from core.tables import TableOptions
from core.tables.writer import XLSX_TYPE
from core.web.importing import Upload
from core.web.language import language
from core.web.requests import download
from watershed.calc.river.rows import TABLES, Part
from watershed.calc.river.rules import check, read_draft
from watershed.calc.river.solve import Solution
from watershed.models import Study
from watershed.river import services, sheets
from watershed.river.layout.workbook import result_workbook
from watershed.studies.sheets import ImportedRows


def read_upload(study: Study, part: Part, upload: Upload) -> ImportedRows:
    """What would then be wrong with the model as a whole is only a warning: the next table may mend it."""
    found = sheets.read_rows(part, upload.source, upload.options(TableOptions))
    sheet, table, reading = sheets.sheet_of(part), found.table, read(part.form, {"rows": found.rows})
    for finding in reading.findings:
        sheet.place(table, finding)
    if not errors_in(table.findings):
        try:
            model = read_draft(services.with_part(study.content, part, reading.value))
            table.findings += [replace(finding, severity="warning") for finding in errors_in(check(model))]
        except BadInput as refusal:
            for finding in refusal.findings:
                sheet.place(table, finding)
    table.sort_findings()
    return found


def import_upload(request: Any, study: Study, part: Part, upload: Upload) -> ImportedRows:
    found = read_upload(study, part, upload)
    found.table.passed()
    typed = read_or_refuse(part.form, {"rows": found.rows, "version": request.POST.get("version") or None})
    services.save_part(user=request.user, study_id=study.pk, part=part, typed=typed)
    return found


def table_file(request: Any, study_id: int, table: str, *, blank: bool = False) -> HttpResponse:
    study, part = services.river_for(request.user, study_id), services.part_named(table, TABLES)
    rows = [] if blank else services.part_values(study, part)["rows"]
    branches = [branch["name"] for branch in study.content.get("branches", [])]
    content = sheets.sheet_of(part).workbook(rows, language(), {"branch": branches, "tributary": branches})
    return download(content, f"{part.label(language())}.xlsx", XLSX_TYPE)


def result_file(solution: Solution) -> HttpResponse:
    return download(result_workbook(solution, language()), f"{solution.model.name}.xlsx", XLSX_TYPE)
