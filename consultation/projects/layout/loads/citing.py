"""The works as a report cites them. How we came by a figure is for its author to know, and stays on the pages."""

from collections.abc import Iterable

from core.calc import references
from core.calc.references import Clause, reference, work_and_place
from core.calc.text import Text, Words, join

TECHNICAL = Text("Technical Guideline for TMDL Management", "수질오염총량관리 기술지침")
_TECHNICAL_2004 = Text("Technical Guideline for TMDL Management (2004)", "수질오염총량관리 기술지침(2004)")
_NOTICE = Text(
    "Notice on sewage and septic tank users by building use",
    "건축물의 용도별 오수발생량 및 정화조 처리대상인원 산정방법",
)
_SIZING = Text("2010 guideline", "최적관리지침(2010)")
_MANUAL = Text("Facility manual (2014)", "비점오염저감시설 매뉴얼(2014)")
OWN = Text("Own method", "자체 산정방법")
_ASSUMED = Text("Assumed", "가정값")
_SHORT = {
    references.TECHNICAL_2022.key: TECHNICAL,
    references.KEI_2015.key: _MANUAL,
    references.NAKDONG_2005.key: _TECHNICAL_2004,
    references.NAKDONG_INFERRED.key: _TECHNICAL_2004,
    references.SOURCE_ASSUMPTION.key: _ASSUMED,
    references.BUILDING_NOTICE.key: _NOTICE,
    references.OWN_METHOD.key: OWN,
}
_TITLES = {
    TECHNICAL: Text(
        "National Institute of Environmental Research, 수질오염총량관리 기술지침",
        "국립환경과학원, 「수질오염총량관리 기술지침」",
    ),
    _TECHNICAL_2004: Text(
        "National Institute of Environmental Research, 수질오염총량관리 기술지침 (2004)",
        "국립환경과학원, 「수질오염총량관리 기술지침」(2004)",
    ),
    _SIZING: Text(
        "National Institute of Environmental Research, 수질오염총량관리를 위한 개발사업 비점오염원 최적관리지침 (2010)",
        "국립환경과학원, 「수질오염총량관리를 위한 개발사업 비점오염원 최적관리지침」(2010)",
    ),
    _MANUAL: Text(
        "Ministry of Environment, 비점오염저감시설의 설치 및 관리·운영 매뉴얼 (2014)",
        "환경부, 「비점오염저감시설의 설치 및 관리·운영 매뉴얼」(2014)",
    ),
    OWN: Text(
        "Own method: applied where the guidelines give none. Its formulas stand in the worksheets.",
        "자체 산정방법: 지침에 방법이 없는 항목에 적용하였으며, 산정식은 산정 내역에 제시하였다.",
    ),
    _ASSUMED: Text(
        "Assumed: a value that the guidelines do not give. It stands in the worksheets.",
        "가정값: 지침에 값이 없는 계수에 적용하였으며, 그 값은 산정 내역에 제시하였다.",
    ),
}
# The curves and efficiencies of the credit are the technical guideline's, whichever work we read them in.
_CREDIT_SYMBOLS = frozenset({"r", "r1", "r2", "F", "F1", "F2", "E", "Rv"})


def work_of(clause: Clause, symbol: str = "") -> Text:
    if clause.reference == references.GUIDELINE_2010.key:
        return _SIZING
    if clause.reference == references.KEI_2015.key and symbol in _CREDIT_SYMBOLS:
        return TECHNICAL
    return _SHORT.get(clause.reference) or reference(clause.reference).name


def cited(clause: Clause, symbol: str = "") -> Text:
    """Return the work's short name. The place follows only where it is a place in that very work."""
    if clause.reference in _SHORT:
        return work_of(clause, symbol)
    korean_place = work_and_place(clause).ko.removeprefix(reference(clause.reference).name.ko).strip()
    return join(" ", [work_of(clause), Text(clause.at, korean_place) if clause.at else ""])


def notice(number: str | None) -> Text:
    return Text("{title}{number}", "「{title}」{number}").format(title=_NOTICE, number=f"({number})" if number else "")


def source_line(*works: Words) -> Text:
    return Text("Source: {works}", "자료: {works}").format(works=join(", ", dict.fromkeys(works)))


def titles(works: Iterable[Text], notice_number: str | None) -> list[Text]:
    ministry = Text("Ministry of Environment, {title}", "환경부, {title}").format(title=notice(notice_number))
    known = {_NOTICE: ministry, **_TITLES}
    return sorted(
        {known.get(work, work) for work in works}, key=lambda title: (title.ko[:2] in ("자체", "가정"), title.ko)
    )
