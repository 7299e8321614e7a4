"""The calculation workbook: the whole calculation as cell formulas, for an official to audit in Excel."""

import math

from consultation.calc.plan import STAGES
from consultation.projects.layout.results import STAGE
from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout import report
from consultation.reports.layout.workbook.book import Book, Page, Shown, korean
from consultation.reports.layout.workbook.entries import source_entries
from consultation.reports.layout.workbook.facilities import facility_entries
from consultation.reports.layout.workbook.inputs import Givens
from consultation.reports.layout.workbook.land import land_entries, land_of
from consultation.reports.layout.workbook.terms import Place
from consultation.reports.layout.workbook.totals import Totals, rounding_choice, verdict
from core.calc.text import Text, Words
from core.layout.widths import width_em
from core.layout.working import ITEM
from loads.calc.rounding import THRESHOLDS
from loads.calc.rulebook import Rulebook

_SOME_HELD = Text(
    "Some loads rest on cells that do not follow every input. Before changing one, see the guide.",
    "일부 부하량은 입력값을 따라 바뀌지 않는 셀에 의존합니다. 값을 바꾸기 전에 ‘안내’ 시트를 확인하세요.",
)
_GUIDE = {
    Text("Yellow cells", "노란색 셀"): Text(
        "Inputs and coefficients. Change one, and loads, credits and allocation follow. Only those that a formula "
        "uses are listed. A facility's catchment is an input of its own, apart from the land. "
        "One that outgrows its land is flagged.",
        "입력값과 계수입니다. 값을 바꾸면 부하량, 삭감부하량, 할당부하량이 다시 계산됩니다. 산정식에 쓰이는 "
        "값만 실었습니다. 저감시설의 집수면적은 토지 면적과 별개의 입력값이며, 토지보다 크면 ‘총괄’에 표시됩니다.",
    ),
    Text("Grey cells", "회색 셀"): Text(
        "Inputs that a credit could not follow. They are locked, as all formulas are. The lock has no password.",
        "바꾸어도 삭감부하량이 따라 바뀌지 않는 입력값입니다. 수식 셀과 함께 잠가 두었으며, 시트 보호에 암호는 "
        "없습니다.",
    ),
    Text("Red cells", "붉은색 셀"): Text(
        "These do not follow: they keep a figure that was read from a table or found by iteration. Each is listed "
        "below.",
        "입력값을 따라 바뀌지 않는 셀입니다. 표에서 찾거나 반복 계산으로 구한 값을 그대로 두었으며, 아래에 "
        "모두 적었습니다.",
    ),
    Text("Choices stay", "선택 사항"): Text(
        "A row's category can be picked anew. Basins, kinds and the order of facilities stay as submitted. "
        "A factory's BOD standard follows "
        "its flow. A soakaway's formula stays that of its submitted width's range, and is red.",
        "적용 지목은 목록에서 다시 고를 수 있습니다. 단위유역, 시설 종류와 연계 순서는 바꿀 수 없습니다. "
        "산업계의 BOD 배출허용기준은 방류량을 "
        "따라 바뀝니다. 침투통의 산정식은 제출한 폭의 구간에 해당하는 식 그대로이며 붉은색으로 표시했습니다.",
    ),
    Text("Not here", "싣지 않은 것"): Text(
        "The plan's other checks, installation limits, ponds' stage tables and sediment are in the review report.",
        "계획의 그 밖의 오류 검사, 설치 기준 검토, 수위별 저류량 표, 토사유출량은 검토서에서 확인하세요.",
    ),
}


def _lines(words: Words, room_em: float) -> int:
    return max(math.ceil(width_em(korean(words)) / room_em), 1)


def _guide(book: Book, reaching_loads: frozenset[Place]) -> None:
    page = Page(book, Text("Guide", "안내"), [16, 10, 70, 20])
    page.add([Text("How to read this workbook", "계산서 보는 법")], "title")
    for name, words in _GUIDE.items():
        page.across(name, words, 3, _lines(words, 50))
    title = Text("Cells that do not follow", "입력값을 따라 바뀌지 않는 셀")
    page.section(title, [Text("Sheet", "시트"), Text("Cell", "셀"), ITEM, Text("Loads rest on it", "부하량에 쓰임")])
    for place, what in book.held.items():
        page.add(
            [place.sheet, place.address, what, Text("yes", "예") if place in reaching_loads else Text("no", "아니오")]
        )
    if not book.held:
        page.add([Text("None", "없음"), "", "", ""])


def as_xlsx(dossier: Dossier, rulebook: Rulebook) -> bytes:
    """`rulebook` is the one that the dossier was assessed with."""
    plan, assessment = dossier.plan, dossier.assessment
    book = Book(report.WORKBOOK, report.mark(dossier), report.footer(dossier))
    summary = Page(book, Text("Summary", "총괄"), [20, *[16] * 7])
    summary.add([report.WORKBOOK], "title")
    facts: list[tuple[Words, Words]] = [
        (Text("Project", "사업명"), plan.name),
        (Text("Rulebook", "산정기준"), assessment.method.rulebook_title),
        (Text("Threshold", "최소 할당 기준"), THRESHOLDS[assessment.method.threshold_rule]),
    ]
    for name, words in [*facts, *report.record_facts(dossier).items]:
        summary.across(name, words, 7, _lines(words, 56))

    givens = Givens(book, rulebook)
    stepwise = rounding_choice(givens, assessment)
    entries, areas_m2 = land_entries(book, givens, plan)
    entries += [*source_entries(book, givens, plan), *facility_entries(book, givens, plan, assessment)]
    totals = Totals(book, givens, entries, assessment, stepwise)
    totals.write_allocation(summary)
    totals.write_loads(summary)
    summary.section(Text("Site area (m²)", "사업 면적(m²)"), [STAGE, *STAGES.values(), Text("Compared", "대조")])
    before, after = areas_m2.values()
    summary.add([Text("Area", "면적"), Shown(before, "", 1), Shown(after, "", 1), verdict(before, after, 1.0)])
    summary.add([Text("Catchments", "저감시설 집수면적"), "", "", land_of(book, givens, plan).check_catchments()])
    if totals.held:
        summary.reserve()
        summary.add([_SOME_HELD], "mark")
    _guide(book, totals.held)
    return book.close()
