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
from watershed.river.calc.rows import TABLES, Part
from watershed.river.calc.rules import check, read_draft
from watershed.river.calc.solve import Solution
from watershed.river.layout.workbook import result_workbook
from watershed.river.services import rivers, sheets
from watershed.studies import shell
from watershed.studies.models import Study
from watershed.studies.sheets import ImportedRows, Rows


def read_upload(study: Study, part: Part, upload: Upload) -> ImportedRows:
    """What would then be wrong with the model as a whole is only a warning: the next table may mend it."""
    found = sheets.read_rows(part, upload.source, upload.options(TableOptions))
    sheet, table, reading = sheets.sheet_of(part), found.table, read(part.form, {"rows": found.rows})
    for finding in reading.findings:
        sheet.place(table, finding)
    if not errors_in(table.findings):
        try:
            model = read_draft(rivers.with_part(study.content, part, reading.value))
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
    rivers.save_part(user=request.user, study_id=study.pk, part=part, typed=typed)
    return found


class RiverTable:
    def __init__(self, request: Any, study_id: int, table: str) -> None:
        self.request, self.study = request, rivers.river_for(request.user, study_id)
        self.part = rivers.part_named(table, TABLES)
        self.sheet = sheets.sheet_of(self.part)

    def rows(self) -> Rows:
        return list(rivers.part_values(self.study, self.part)["rows"])

    def version(self) -> str:
        return str(rivers.part_values(self.study, self.part)["version"])

    def names(self) -> dict[str, list[str]]:
        branches = [branch["name"] for branch in self.study.content.get("branches", [])]
        return {"branch": branches, "tributary": branches}

    def read(self, upload: Upload) -> tuple[ImportedRows, int]:
        return read_upload(self.study, self.part, upload), len(self.rows())

    def store(self, upload: Upload) -> ImportedRows:
        found = import_upload(self.request, self.study, self.part, upload)
        self.study.refresh_from_db()
        return found


def table_file(request: Any, study_id: int, table: str, *, blank: bool = False) -> HttpResponse:
    return shell.sheet_file(RiverTable(request, study_id, table), blank=blank)


def result_file(solution: Solution) -> HttpResponse:
    return download(result_workbook(solution, language()), f"{solution.model.name}.xlsx", XLSX_TYPE)
