"""The formats in which any document can be written."""

from functools import cached_property

from core.calc.text import Language
from core.layout import pdf
from core.layout.blocks import Document
from core.layout.paper import Paper, set_on_paper

FORMATS = {
    "pdf": "application/pdf",
    "hwpx": "application/hwp+zip",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
"""Media types, by the file's ending."""


class Printer:
    """Writes one document in several formats, and measures its tables and draws its pictures only once."""

    def __init__(self, document: Document, language: Language = "ko") -> None:
        self._paper = set_on_paper(document, language)

    @cached_property
    def _rasterised(self) -> Paper:
        return pdf.rasterised(self._paper)

    def write(self, file_format: str) -> bytes:
        # Each library is slow to import, and most processes need none.
        match file_format:
            case "pdf":
                return pdf.as_pdf(self._paper)
            case "hwpx":
                from core.layout.hangul import as_hwpx

                return as_hwpx(self._rasterised)
            case "docx":
                from core.layout.word import as_docx

                return as_docx(self._rasterised)
        raise ValueError(f"No renderer for {file_format!r}")


def render(document: Document, file_format: str, language: Language = "ko") -> bytes:
    return Printer(document, language).write(file_format)
