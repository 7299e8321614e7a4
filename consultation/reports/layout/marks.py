"""The marks that a firm's own HWPX template may hold, and what each is filled with."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import partial
from math import fsum
from typing import NamedTuple, get_args
from unicodedata import normalize

from consultation.calc.overview import PROTECTED_AREAS, Overview
from consultation.calc.result import Allocation
from consultation.projects.layout.loads import totals
from consultation.projects.layout.loads.cells import NONE, entered, flow
from consultation.reports.calc.dossier import Dossier
from consultation.reports.calc.inserts import CHAPTERS, MAP_PLACES, Chapter
from consultation.reports.layout import report
from consultation.reports.layout.chapters import project, site, summary
from core.calc.findings import Finding, warning
from core.calc.reading import shown
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Row, Table
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS, Origin, Pollutant

_DRAFT_MARK = "초안"


class Value(NamedTuple):
    about: Words
    of: Callable[[Dossier], Words | None]


class Blocks(NamedTuple):
    about: Words
    of: Callable[[Dossier], Sequence[Block]]


def _stated(name: str) -> Value:
    def value(dossier: Dossier) -> Words | None:
        given = getattr(dossier.overview, name)
        return entered(given) if isinstance(given, float) else given and str(given)

    ask = fields_of(Overview)[name].ask
    return Value(join(", ", [ask.label, ask.unit]), value)


def _zone(name: str) -> Value:
    return Value(fields_of(Overview)[name].ask.label, lambda d: join("  ", summary.zone_ticks(d.overview, name)))


def _amount(allocation: Allocation, origin: Origin, pollutant: Pollutant) -> str:
    """With several basins, each figure follows its basin's name."""
    several = len(allocation) > 1
    return ", ".join(
        f"{basin + ' ' if several else ''}{own[origin][pollutant]:,f}" for basin, own in allocation.items()
    )


def _amounts(prefix: str, about: Text, of: Callable[[Dossier], Allocation]) -> dict[str, Value]:
    def value(origin: Origin, pollutant: Pollutant, dossier: Dossier) -> str:
        return _amount(of(dossier), origin, pollutant)

    return {
        f"{prefix}:{POLLUTANTS[p]}{name.ko}": Value(join(", ", [about, POLLUTANTS[p], name]), partial(value, origin, p))
        for p in ALLOCATED
        for origin, name in ORIGINS.items()
    }


def _tables(about: Text, chapter: Chapter, ending: str) -> Blocks:
    def tables(dossier: Dossier) -> list[Block]:
        blocks = report.chapter_blocks(dossier, chapter)
        return [block for block in blocks if isinstance(block, Table) and block.anchor.endswith(ending)]

    return Blocks(about, tables)


VALUES: dict[str, Value] = {
    "사업명": Value(summary.NAME, lambda d: d.plan.name),
    "소재지": _stated("location"),
    "사업기간": Value(Text("Period", "사업기간"), site.period),
    "준공년도": _stated("completion_year"),
    "사업시행자": _stated("developer"),
    "용도지역": _stated("zoning"),
    "사업의종류": _stated("project_kind"),
    "사업목적": _stated("purpose"),
    "실시근거": _stated("legal_clause"),
    "대상사업": _stated("subject"),
    "허가권자": _stated("permitting_authority"),
    "사업비": _stated("cost_million_krw"),
    "사업면적": Value(Text("Site area, m²", "사업면적, m²"), lambda d: entered(d.assessment.after.area_m2)),
    "건폐율": _stated("coverage_pct"),
    "용적률": _stated("floor_ratio_pct"),
    "생태면적률": _stated("eco_area_ratio_pct"),
    **{fields_of(Overview)[name].ask.label.ko: _zone(name) for name in PROTECTED_AREAS},
    "시군": Value(Text("Municipality", "시·군"), lambda d: d.municipality),
    "단위유역": Value(Text("Unit basins", "단위유역"), lambda d: ", ".join(d.assessment.basins)),
    "작성업체": Value(Text("The firm", "작성 업체"), lambda d: d.firm),
    "작성자": _stated("author"),
    "연락처": _stated("author_phone"),
    "작성년월": Value(Text("Year and month", "작성 연월"), report.cover_date),
    "오수발생량": Value(
        Text("Sewage after the project, m³/day", "사업시행 후 오수발생량, m³/일"),
        lambda d: flow(fsum(part.flow_m3d for part in d.assessment.after.treatments if part.of_sewage)),
    ),
    "구분": Value(Text("New or amended", "신규 또는 변경"), summary.new_or_amended),
    **_amounts("할당", Text("Allocation in kg/day", "금회 할당부하량(kg/일)"), lambda d: d.assessment.allocation),
    **_amounts("당초", Text("Earlier allocation in kg/day", "당초 할당부하량(kg/일)"), lambda d: d.held_before),
    "할당문장": Value(
        Text("A sentence that states the allocation", "할당부하량을 밝히는 문장"),
        lambda d: totals.allocation_sentence(d.assessment),
    ),
    "검증값": Value(Text("The digest (SHA-256)", "문서 검증값(SHA-256)"), lambda d: d.digest),
    _DRAFT_MARK: Value(Text("초안 on a draft, and else nothing", "초안에만 ‘초안’을 표시"), report.mark),
}
BLOCKS: dict[str, Blocks] = {
    "표:사업개요": _tables(Text("The summary's first form", "총괄의 사업 개요표"), "summary", "project"),
    "표:할당부하량": _tables(Text("The summary's allocation", "총괄의 할당부하량표"), "summary", "allocation"),
    "표:저감계획": _tables(Text("The summary's reduction plan", "총괄의 저감계획표"), "summary", "measures"),
    "표:편입토지조서": _tables(Text("Parcel schedule", "편입토지조서"), "project", "parcels"),
    "표:토지이용계획": _tables(site.LAND_USE, "project", "land-use"),
    "표:건축계획": _tables(site.BUILDING_PLAN, "project", "buildings"),
    "표:오수발생량": _tables(Text("Sewage flow, before and after", "사업 전후 오수발생량"), "loads", "flow"),
    "표:생활계발생부하량": _tables(Text("Load generated by sewage", "생활계 발생부하량"), "loads", "generated"),
    "표:생활계배출부하량": _tables(
        Text("Discharge of sewage, by route", "경로별 생활계 배출부하량"), "loads", "discharge"
    ),
    "표:토지계발생부하량": _tables(
        Text("Load of land, before and after", "사업 전후 토지계 발생부하량"), "loads", "-land"
    ),
    "표:삭감량": _tables(Text("Each facility's credit", "저감시설별 삭감량"), "loads", "-credit"),
    "표:최종배출부하량": _tables(
        Text("Final discharge and allocation", "최종 배출부하량과 할당부하량"), "loads", "final"
    ),
    "표:오수처리계획": _tables(
        Text("Treatment of sewage and wastewater", "오수·폐수처리계획"), "reduction", "treatment"
    ),
    "표:비점오염저감계획": _tables(Text("The nonpoint facilities", "비점오염 저감시설"), "reduction", "nonpoint"),
    **{f"그림:{name.ko}": Blocks(name, partial(project.map_blocks, place=place)) for place, name in MAP_PLACES.items()},
    **{
        f"장:{CHAPTERS[chapter].ko.replace(' ', '')}": Blocks(
            Text("The chapter ‘{name}’, without its heading", "‘{name}’ 전체(장 제목 제외)").format(
                name=CHAPTERS[chapter]
            ),
            partial(report.chapter_blocks, chapter=chapter),
        )
        for chapter in get_args(Chapter)
    },
}


def marks_table() -> Table:
    listed: Iterable[tuple[str, Value | Blocks]] = [*VALUES.items(), *BLOCKS.items()]
    columns = [Column(Text("Mark", "표지어"), share=1), Column(Text("Filled with", "채워지는 내용"), share=2)]
    return Table(Text("Marks", "표지어 목록"), columns, [Row([f"{{{{{name}}}}}", mark.about]) for name, mark in listed])


def template_findings(content: bytes) -> list[Finding]:
    """Raises BadInput for a file that is no template at all."""
    from core.layout.template import Template, mark_name  # its library is slow to import

    known, findings = [*VALUES, *BLOCKS], []
    by_letters = {normalize("NFD", name): name for name in known}  # a slip changes a letter, not a whole syllable
    marks = list(dict.fromkeys(Template(content).marks))
    message = Text(
        "The mark {mark} is not known, and stays as it is. {hint}",
        "알 수 없는 표지어({mark})는 그대로 남습니다. {hint}",
    )
    for mark in marks:
        if mark_name(mark) not in known:
            near = [by_letters[key] for key in get_close_matches(normalize("NFD", mark_name(mark)), by_letters, 1)]
            hint = (
                Text("The nearest is {near}.", "가장 가까운 표지어: {near}").format(near=f"{{{{{near[0]}}}}}")
                if near
                else ""
            )
            findings.append(warning("unknown_mark", "template", message, mark=shown(f"{{{{{mark}}}}}"), hint=hint))
    nothing = Text(
        "The template holds no mark, so nothing is filled in.", "서식에 표지어가 없어 아무것도 채워지지 않습니다."
    )
    return findings if marks else [warning("no_marks", "template", nothing)]


def filled_template(content: bytes, dossier: Dossier) -> bytes:
    from core.layout.template import Template, mark_name

    template = Template(content)
    values = {name: value.of(dossier) or ("" if name == _DRAFT_MARK else NONE) for name, value in VALUES.items()}
    blocks = {name: partial(mark.of, dossier) for name, mark in BLOCKS.items()}
    # A draft is always marked, whether or not the template has a place for that.
    banner = "" if _DRAFT_MARK in map(mark_name, template.marks) else report.mark(dossier)
    return template.filled(values, blocks, banner=banner)
