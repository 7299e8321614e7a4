"""The review report as a file: one of the document formats, or its calculation workbook."""

from functools import cached_property

from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout.marks import filled_template
from consultation.reports.layout.report import TITLE, WORKBOOK, review_report
from core.layout.formats import FORMATS, Printer
from core.tables.writer import XLSX_TYPE
from loads.calc.rulebook import Rulebook

REPORT_FORMATS = {**FORMATS, "xlsx": XLSX_TYPE}
"""Media types, by ending, in the order in which the worker writes them."""


def report_title(file_format: str) -> str:
    return (WORKBOOK if file_format == "xlsx" else TITLE).ko


class ReportFiles:
    """The document is laid out once, however many formats are written. A firm's template makes only the HWPX."""

    def __init__(self, dossier: Dossier, rulebook: Rulebook, template: bytes | None = None) -> None:
        self._dossier, self._rulebook, self._template = dossier, rulebook, template

    @cached_property
    def _printer(self) -> Printer:
        return Printer(review_report(self._dossier))

    def write(self, file_format: str) -> bytes:
        if file_format == "hwpx" and self._template is not None:
            return filled_template(self._template, self._dossier)
        if file_format != "xlsx":
            return self._printer.write(file_format)
        from consultation.reports.layout.workbook import as_xlsx

        return as_xlsx(self._dossier, self._rulebook)
