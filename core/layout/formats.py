"""The formats in which any document can be written."""

from dataclasses import replace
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
    def _typeset(self) -> tuple[bytes, list[int]]:
        return pdf.typeset(self._paper)

    @cached_property
    def _rasterised(self) -> Paper:
        return replace(pdf.rasterised(self._paper), pages=self._typeset[1] if self._paper.contents else ())

    def write(self, file_format: str) -> bytes:
        # Each library is slow to import, and most processes need none.
        match file_format:
            case "pdf":
                return self._typeset[0]
            case "hwpx":
                from core.layout.hwpx import as_hwpx

                return as_hwpx(self._rasterised)
            case "docx":
                from core.layout.docx import as_docx

                return as_docx(self._rasterised)
        raise ValueError(f"No renderer for {file_format!r}")


def render(document: Document, file_format: str, language: Language = "ko") -> bytes:
    return Printer(document, language).write(file_format)
