"""Documents that are made when they are asked for."""

from django.http import Http404, HttpResponse

from consultation.ledger.layout.book import TITLE, ledger_document, ledger_sheet
from consultation.ledger.sheets.lines import Ledger, ledger_book
from core.layout.blocks import Document
from core.layout.formats import FORMATS, render
from core.tables.writer import XLSX_TYPE, write_workbook
from core.web.requests import download

LEDGER_FORMATS = ("xlsx", *FORMATS)


def send_document(document: Document, name: str, file_format: str) -> HttpResponse:
    if file_format not in FORMATS:
        raise Http404
    return download(render(document, file_format), f"{name}.{file_format}", FORMATS[file_format])


def send_ledger(ledger: Ledger, file_format: str) -> HttpResponse:
    book = ledger_book(ledger, with_reductions=file_format == "xlsx")
    name = f"{TITLE.ko} {book.municipality} {book.day}"
    if file_format == "xlsx":
        return download(write_workbook([ledger_sheet(book)]), f"{name}.xlsx", XLSX_TYPE)
    return send_document(ledger_document(book), name, file_format)
