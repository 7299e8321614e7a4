"""The works that figures and formulas are taken from, and how far each was seen."""

from dataclasses import dataclass
from typing import Literal

from core.calc.text import Text, join

Trust = Literal["seen", "second_hand", "own", "authority"]


@dataclass(frozen=True, slots=True)
class Clause:
    """A place in a reference. `reference` is a key of REFERENCES, or the title of an authority's own source."""

    reference: str
    at: str = ""


@dataclass(frozen=True, slots=True)
class Reference:
    key: str
    name: Text
    title: Text
    trust: Trust

    def at(self, place: str = "") -> Clause:
        return Clause(self.key, place)


GUIDELINE_2010 = Reference(
    "nier_2010",
    Text("2010 guideline", "2010 최적관리지침"),
    Text(
        "NIER (2010), 수질오염총량관리를 위한 개발사업 비점오염원 최적관리지침",
        "국립환경과학원(2010), 수질오염총량관리를 위한 개발사업 비점오염원 최적관리지침",
    ),
    "seen",
)
KEI_2015 = Reference(
    "kei_2015",
    Text("KEI 2015", "KEI 2015"),
    Text(
        "Korea Environment Institute (2015), A Basic Study on the Development of Assessment Methods for Non-point "
        "Source in Development Work. Only its figures were seen; it quotes the Ministry's 2014 facility manual",
        "한국환경정책·평가연구원(2015), A Basic Study on the Development of Assessment Methods for Non-point Source "
        "in Development Work. 수치만 확인했으며, 환경부의 2014년 비점오염저감시설 매뉴얼을 인용한 자료",
    ),
    "second_hand",
)
NAKDONG_2005 = Reference(
    "nakdong_2005",
    Text("Nakdong study", "낙동강 연구(2005)"),
    Text(
        "A master's thesis of 2005 comparing QUALKO and QUAL2E on 낙본K and 낙본L, after the 2004 technical guideline",
        "낙본K·낙본L에서 QUALKO와 QUAL2E를 비교한 2005년 석사학위 논문(2004년 기술지침 적용)",
    ),
    "seen",
)
NAKDONG_INFERRED = Reference(
    "nakdong_inferred",
    Text("Nakdong study (inferred reading)", "낙동강 연구(2005, 추정 판독)"),
    Text(
        "A table of the Nakdong study whose header is lost in the copy seen. Its columns were inferred from the text",
        "낙동강 연구(2005)의 표 중 확인한 사본에서 머리글이 빠진 것. 각 열의 뜻은 본문으로 추정함",
    ),
    "own",
)
SOURCE_ASSUMPTION = Reference(
    "source_assumption",
    Text("Assumed by default", "기본 가정값"),
    Text(
        "The Nakdong study names this factor and prints no value. Replace it by the authority's own figure",
        "낙동강 연구(2005)에 값이 실려 있지 않은 계수. 협의 기관의 값으로 바꾸어야 함",
    ),
    "own",
)
TECHNICAL_2022 = Reference(
    "nier_2022",
    Text("2022 technical guideline", "2022 기술지침"),
    Text(
        "NIER (2022), 수질오염총량관리 기술지침, as quoted by four consultants' reports and one workbook",
        "국립환경과학원(2022), 수질오염총량관리 기술지침. 검토서 4건과 계산 파일 1건에 인용된 값",
    ),
    "second_hand",
)
BUILDING_NOTICE = Reference(
    "building_notice",
    Text("Sewage notice", "오수발생량 고시"),
    Text(
        "Ministry of Environment, 건축물의 용도별 오수발생량 및 정화조 처리대상인원 산정방법, and the technical "
        "guideline, as quoted by the public workbook Rudilick/total-pollution",
        "환경부 고시 「건축물의 용도별 오수발생량 및 정화조 처리대상인원 산정방법」 및 기술지침. "
        "공개 계산 파일(Rudilick/total-pollution)에 인용된 값",
    ),
    "second_hand",
)
OFFICE_PRACTICE = Reference(
    "office_practice",
    Text("Office practice", "실무 관행"),
    Text(
        "The practice of reviewing offices; no written rule was seen",
        "협의 기관의 실무 관행이며 근거 규정은 확인하지 못함",
    ),
    "second_hand",
)
PARK_2008 = Reference(
    "park_2008",
    Text("Park 2008", "박준대 등(2008)"),
    Text(
        "Park, Park, Rhew and Jeong (2008), Estimation of Nonpoint Discharge Coefficient for the Management of Total "
        "Maximum Daily Load",
        "박준대·박주현·류덕희·정동일(2008), 수질오염총량관리를 위한 비점배출계수 산정",
    ),
    "seen",
)
HAN_2006 = Reference(
    "han_2006",
    Text("Han guideline", "한강수계 지침(2006)"),
    Text(
        "Ministry of Environment (2006), 한강수계 오염총량관리계획수립지침, as quoted by Park 2008",
        "환경부(2006), 한강수계 오염총량관리계획수립지침. 박준대 등(2008)에 인용된 값",
    ),
    "second_hand",
)
QUAL2E = Reference(
    "qual2e",
    Text("QUAL2E", "QUAL2E"),
    Text(
        "US EPA's stream model QUAL2E. The program was not available; its equations were checked against QUAL2Kw 5.1",
        "미국 EPA의 하천 수질모델 QUAL2E. 프로그램은 구하지 못했으며 수식은 QUAL2Kw 5.1의 결과와 대조함",
    ),
    "second_hand",
)
RIVER_PRACTICE = Reference(
    "river_practice",
    Text("General knowledge, unchecked", "일반 지식, 미대조"),
    Text(
        "General knowledge of river modelling, not checked against a source",
        "하천 수질모델링의 일반 지식이며 원문과 대조하지 못함",
    ),
    "second_hand",
)
RIVER_ASSUMPTION = Reference(
    "river_assumption",
    Text("Assumed", "가정값"),
    Text(
        "An assumption of TMDL Consult's river model, to be replaced by local measurements",
        "TMDL Consult 하천 모델의 가정값이며 현지 실측값으로 바꾸어야 함",
    ),
    "own",
)
PLACEMENT_PAPER = Reference(
    "placement_paper",
    Text("Placement paper", "최적배치 논문"),
    Text(
        "A Taiwanese paper on placing ponds and swales with WinVAST and scatter search, known only from fragments",
        "WinVAST와 산포탐색으로 저류지와 식생수로를 배치한 대만의 논문. 일부만 전해짐",
    ),
    "second_hand",
)
STORM_PRACTICE = Reference(
    "storm_practice",
    Text("Standard formula, unchecked", "표준식, 미대조"),
    Text(
        "A standard formula of storm hydrology, in place of one that the placement paper has lost; not checked "
        "against a source",
        "최적배치 논문에서 유실된 식을 대신하는 강우유출 해석의 표준식이며 원문과 대조하지 못함",
    ),
    "second_hand",
)
OWN_METHOD = Reference(
    "own_method",
    Text("This product's method", "본 프로그램의 방법"),
    Text(
        "A method of TMDL Consult, used where the guidelines give none",
        "지침에 방법이 없는 경우에 적용한 TMDL Consult 자체 방법",
    ),
    "own",
)

REFERENCES = {
    reference.key: reference
    for reference in (
        GUIDELINE_2010,
        KEI_2015,
        NAKDONG_2005,
        NAKDONG_INFERRED,
        SOURCE_ASSUMPTION,
        TECHNICAL_2022,
        BUILDING_NOTICE,
        OFFICE_PRACTICE,
        PARK_2008,
        HAN_2006,
        QUAL2E,
        RIVER_PRACTICE,
        RIVER_ASSUMPTION,
        PLACEMENT_PAPER,
        STORM_PRACTICE,
        OWN_METHOD,
    )
}

TRUST: dict[Trust, Text] = {
    "seen": Text("original seen", "원문 확인"),
    "second_hand": Text("second-hand", "재인용"),
    "own": Text("own method", "자체 방법"),
    "authority": Text("entered by the authority", "기관 입력"),
}


def reference(key: str) -> Reference:
    return REFERENCES.get(key) or Reference(key, Text(key, key), Text(key, key), "authority")


def work_and_place(clause: Clause) -> Text:
    """Return the source's short name and the place in it."""
    korean = clause.at.replace("Table ", "표 ").replace("Appendix ", "부록 ").replace("Eq. ", "식 ")
    return join(" ", [reference(clause.reference).name, Text(clause.at, korean) if clause.at else ""])


def cite(clause: Clause) -> Text:
    """Return the short citation that stands beside a figure."""
    trust = reference(clause.reference).trust
    mark = Text("({trust})", "({trust})").format(trust=TRUST[trust]) if trust == "second_hand" else ""
    return join(" ", [work_and_place(clause), mark])
