"""Rain and flow records as studies. A record never changes once it is imported."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel

from core.calc.findings import BadInput, Finding, by_severity, error
from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE
from core.calc.schema import Ask, Line, Schema, storable
from core.calc.text import Language, Text, join
from core.layout.blocks import Facts
from core.layout.figures import MADE_UP, Part, as_workbook
from core.models import User
from core.web.importing import Upload
from loads.calc.rulebook import Rules
from loads.calc.shipped import DEFAULT_RULEBOOK
from loads.rulebook_store import rulebook_named
from watershed.rainfall.calc.columns import RecordOptions
from watershed.rainfall.calc.design_rain import DesignRain, design_rain
from watershed.rainfall.calc.flows import FlowSummary, summarise_flow
from watershed.rainfall.calc.rain import RainSummary, summarise_rain
from watershed.rainfall.calc.reading import RecordFile, RecordReading, read_record
from watershed.rainfall.calc.series import Interval, Quantity, Record, packed, time_text, unpacked
from watershed.rainfall.kind import FLOW, RAIN
from watershed.studies import services
from watershed.studies.models import Study

_KEPT_FINDINGS = 50
_NOT_HOURLY = Text(
    "Design rain needs an hourly record, and this one is daily. Import the station's hourly rain.",
    "설계강우를 구하려면 시간 자료가 필요합니다. 이 자료는 일 자료이므로 해당 지점의 시간 강수량을 가져오세요.",
)


class RecordName(Schema):
    name: Annotated[
        Line | None,
        Ask(Text("Name", "자료명"), help=Text("Empty: the station and its years.", "비우면 지점명과 연도로 정합니다.")),
    ] = None


class _Content(BaseModel):
    station: str
    step: Interval
    first_year: int
    files: list[str]
    column: str
    findings: list[Finding]
    made_up: bool = False


def national_curves() -> Rules:
    return rulebook_named(DEFAULT_RULEBOOK).sections["credit"]


@dataclass
class StoredRecord:
    study: Study

    @cached_property
    def content(self) -> _Content:
        return _Content.model_validate(self.study.content)

    @cached_property
    def record(self) -> Record:
        with self.study.data.open("rb") as file:
            values = unpacked(file.read())
        quantity: Quantity = "rain" if self.study.kind == RAIN.name else "flow"
        return Record(quantity, self.content.station, self.content.step, self.content.first_year, values)

    def rain(self, also_mm: float | None = None) -> RainSummary:
        return summarise_rain(self.record, national_curves(), also_mm)

    def flow(self) -> FlowSummary:
        return summarise_flow(self.record)

    def design(self) -> DesignRain:
        if self.content.step != "hour":
            raise BadInput(error("not_hourly", "", _NOT_HOURLY))
        return design_rain(self.record)

    def findings(self, others: Sequence[Finding]) -> list[Finding]:
        """With those of the import, which hold for every figure."""
        return by_severity([*self.content.findings, *others])

    def doubts(self) -> list[Finding]:
        """The import's warnings, for a result that is shown apart from the record."""
        warnings = [found for found in self.content.findings if found.severity == "warning"]
        return [replace(found, path="", message=join(": ", [self.study.name, found.message])) for found in warnings]

    def origin(self) -> list[Part]:
        if self.content.made_up:
            return [MADE_UP]
        files = self.content.files
        named = ", ".join(files if len(files) < 4 else [files[0], "…", f"{files[-1]} ({len(files)})"])
        pasted = Text("Pasted cells", "붙여 넣은 셀")
        return [
            Facts([(Text("Read from", "원자료"), named or pasted), (Text("Column", "읽은 열"), self.content.column)])
        ]

    def workbook(self, parts: Sequence[Part], findings: Sequence[Finding], language: Language) -> bytes:
        return as_workbook(self.study.name, [*self.origin(), *parts], self.findings(findings), language)

    def as_csv(self) -> bytes:
        """What is missing has no row, so that reading this file again gives the same record."""
        record, text = self.record, io.StringIO()
        station = f"'{record.station}" if record.station.startswith(("=", "+", "-", "@")) else record.station
        present = np.flatnonzero(~np.isnan(record.values))
        times = (time_text(at, record.step) for at in (record.start + present).tolist())
        writer = csv.writer(text)
        writer.writerow(["지점명", "일시", "강수량(mm)" if record.quantity == "rain" else "유량(m3/s)"])
        writer.writerows((station, time, f"{v:.15g}") for time, v in zip(times, record.values[present], strict=True))
        return text.getvalue().encode("utf-8-sig")


def record_for(user: User, study_id: int, quantity: Quantity) -> StoredRecord:
    return StoredRecord(services.study_for(user, study_id, quantity))


def options_of(user: User, kind: str) -> list[tuple[str, str]]:
    return [(str(pk), name) for pk, name in services.studies_for(user, kind).values_list("pk", "name")]


def read_upload(request: Any, upload: Upload, quantity: Quantity) -> RecordReading:
    """The page sends the first file as `file` and the others as `more`; the API may also repeat `file`."""
    sent = [*request.FILES.getlist("file"), *request.FILES.getlist("more")] if "file" in request.FILES else []
    if sum(file.size or 0 for file in sent) > MAX_UPLOAD_BYTES:
        raise BadInput(TOO_LARGE.under("file"))
    files = []
    for file in sent:
        file.seek(0)
        files.append(RecordFile(storable(file.name or "")[:200], file.read()))
    return read_record(files or [RecordFile("", upload.source)], quantity, upload.options(RecordOptions))


def store_record(*, user: User, record: Record, name: str | None, reading: RecordReading | None) -> StoredRecord:
    """A record without a reading came from no file, and is marked as made up."""
    years = [str(year) for year in record.complete_years] or [time[:4] for time in record.period]
    mapped = reading.layout.table.mapping[record.quantity] if reading else None
    content = _Content(
        station=record.station,
        step=record.step,
        first_year=record.first_year,
        files=[sheet.name for sheet in reading.sheets if sheet.name] if reading else [],
        column=(mapped.title or mapped.letters) if mapped else "",
        findings=by_severity(reading.findings)[:_KEPT_FINDINGS] if reading else [],
        made_up=reading is None,
    )
    subject = record.station[:400] or "".join(content.files[:1]).rpartition(".")[0]
    study = services.create_study(
        user=user,
        kind=(RAIN if record.quantity == "rain" else FLOW).name,
        name=name or f"{subject} {'~'.join(dict.fromkeys([years[0], years[-1]]))}".strip(),
        content=content.model_dump(mode="json"),
        data=packed(record.values),
    )
    return StoredRecord(study)
