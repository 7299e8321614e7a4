"""The review report (수질오염총량검토서), in the order that offices use."""

from collections.abc import Iterator
from typing import get_args

from consultation.calc.overview import PROTECTED_AREAS, Overview
from consultation.calc.reasons import reason_key, warnings_in
from consultation.projects.layout.loads import chapter as loads
from consultation.projects.layout.loads.style import Style
from consultation.reports.calc.dossier import Dossier
from consultation.reports.calc.inserts import CHAPTERS, Chapter
from consultation.reports.layout.chapters import annexes, measures, project, summary
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Document, Facts, Heading, Paragraph, Row, Table

TITLE = Text("Review report", "수질오염총량검토서")
WORKBOOK = Text("Calculation workbook", "부하량 산정 계산서")
DRAFT = Text("Draft", "초안")
_VERIFY = Text("Verify at", "진위 확인")
_NONE = "–"


def revision_name(dossier: Dossier) -> Text:
    if dossier.revision is None:
        return DRAFT if dossier.is_draft else Text("Final", "최종본")
    name = Text("Project {project}, revision {number}", "사업 {project}번, {number}차 제출본")
    return name.format(project=dossier.project_number, number=dossier.revision)


def footer(dossier: Dossier) -> Text:
    address = join(" ", [_VERIFY, dossier.verification_url]) if dossier.verification_url else ""
    first = join(" · ", [revision_name(dossier), address])
    return join("\n", [first, f"SHA-256 {dossier.digest}" if dossier.digest else ""])


def mark(dossier: Dossier) -> Words:
    return DRAFT if dossier.is_draft else ""


def record_facts(dossier: Dossier) -> Facts:
    items: list[tuple[Words, Words]] = [
        (Text("Version", "제출본"), revision_name(dossier)),
        (Text("Calculated by", "산정 프로그램"), f"TMDL Consult {dossier.assessment.method.engine}"),
        (Text("Digest (SHA-256)", "검증값(SHA-256)"), dossier.digest),
        (_VERIFY, dossier.verification_url),
    ]
    return Facts([item for item in items if item[1]])


def _own_sections(dossier: Dossier, chapter: Chapter) -> Iterator[Block]:
    for at, insert in enumerate(insert for insert in dossier.inserts if insert.section.chapter == chapter):
        # The summary's three forms are numbered 1. to 3.
        yield Heading(insert.section.title, 2, number=f"{at + 4}." if chapter == "summary" else None)
        if insert.section.text:
            yield Paragraph(insert.section.text)
        if insert.picture:
            yield insert.picture
        yield from insert.blocks


def project_facts(dossier: Dossier) -> Facts:
    overview, labels = dossier.overview, {name: spec.ask.label for name, spec in fields_of(Overview).items()}
    years = f"{overview.start_year or ''} ~ {overview.completion_year or ''}"
    protected = join(", ", [labels[name] for name in PROTECTED_AREAS if getattr(overview, name)])
    items: list[tuple[Words, Words]] = [
        (Text("Project", "사업명"), dossier.plan.name),
        (Text("Municipality", "시·군"), dossier.municipality or _NONE),
        (labels["location"], overview.location or _NONE),
        (Text("Period", "사업 기간"), years if overview.start_year or overview.completion_year else _NONE),
        (labels["developer"], overview.developer or _NONE),
        (labels["zoning"], overview.zoning or _NONE),
        (Text("Protected areas", "보호 지역"), protected if protected.en else _NONE),
        (labels["author"], " · ".join(filter(None, [dossier.firm, overview.author])) or _NONE),
    ]
    return Facts(items)


def reasons_table(dossier: Dossier) -> Table:
    columns = [
        Column(Text("Warning", "경고"), share=1),
        Column(Text("The consultant's reason", "작성자 사유"), share=1),
    ]
    rows = [
        Row([join("\n", [dossier.place(f.path), f.message]), dossier.reasons.get(reason_key(f), _NONE)])
        for f in warnings_in(dossier.assessment.findings)
    ]
    return Table(Text("Warnings and their reasons", "경고 사항과 사유"), columns, rows, anchor="reasons")


def _record(dossier: Dossier) -> list[Block]:
    """The digest stands here and nowhere else. Only an office's revision has an address at which to verify it."""
    if dossier.is_draft or not dossier.digest:
        return []
    submitted = "" if dossier.final else revision_name(dossier)
    address = join(" ", [_VERIFY, dossier.verification_url]) if submitted and dossier.verification_url else ""
    digest = Text("Digest (SHA-256) {digest}", "문서 검증값(SHA-256) {digest}").format(digest=dossier.digest)
    return [Paragraph(join("\n", [submitted, digest, address]), small=True)]


def style_of(dossier: Dossier) -> Style:
    return Style(dossier.assessment.method, dossier.with_tn)


def chapter_blocks(dossier: Dossier, chapter: Chapter) -> list[Block]:
    """Return a chapter without its heading, with the author's own sections in it."""
    style, own = style_of(dossier), list(_own_sections(dossier, chapter))
    match chapter:
        case "summary":
            return [*summary.summary_blocks(dossier, style), *own]
        case "project":
            return [*project.project_blocks(dossier), *own, *project.site_maps(dossier)]
        case "loads":
            return [*loads.loads_blocks(dossier.plan, dossier.assessment, style, dossier.overview.sewage_notice), *own]
        case "reduction":
            return [*measures.measures_blocks(dossier, style), *own, *measures.drainage_map(dossier)]
        case "annexes":
            return [*annexes.annex_blocks(dossier, style), *own, *_record(dossier)]


def cover_date(dossier: Dossier) -> str:
    return f"{dossier.day:%Y. %m.}"


def review_report(dossier: Dossier) -> Document:
    blocks: list[Block] = []
    for chapter in get_args(Chapter):
        unnumbered = "" if chapter in ("summary", "annexes") else None
        blocks += [Heading(CHAPTERS[chapter], number=unnumbered), *chapter_blocks(dossier, chapter)]
    cover: list[Words] = [cover_date(dossier), *filter(None, [dossier.overview.developer])]
    return Document(title=TITLE, subtitle=dossier.plan.name, cover=cover, mark=mark(dossier), blocks=blocks)
