"""An official finds each source's row in the rulebook from the report alone."""

import re

from tests.documents import rows_in, squeezed, text_in, written
from tests.support import plan

STRENGTH = {"bod": 10, "tn": 20, "tp": 2}
DIRECT, SEWER = {"kind": "direct"}, {"kind": "public_sewer", "plant": {"effluent_mg_l": STRENGTH}}
PIGS = {"kind": "livestock", "species": "pig", "heads": 100, "regulation": "permitted", "manure": "treated"}
TOFU = {"kind": "industry", "industry": "16", "wastewater_m3d": 100, "zone": "ga"}
HOMES = {"kind": "household", "people": 10, "water_use_l_person_day": 200, "urban": False}
TIP = {"kind": "landfill", "leachate_m3d": 10, "strength_mg_l": STRENGTH}
CASES = [
    (PIGS, DIRECT, "규제 구분: 허가 특정지역: 아니오 분뇨 처리: 폐수처리"),
    (
        {**PIGS, "regulation": "reported", "special_area": True},
        DIRECT,
        "규제 구분: 신고 특정지역: 예 분뇨 처리: 폐수처리",
    ),
    (TOFU, DIRECT, "업종: 16 배출허용기준 지역: 가 지역"),
    ({**TOFU, "discharged_m3d": 80}, SEWER, "업종: 16 배출허용기준 지역: 나 지역(공공하수도 연결) 방류량: 80 m³/일"),
    (TOFU, {**DIRECT, "effluent_mg_l": STRENGTH}, "업종: 16 기준 대신 자체 방류수질 적용"),
    (HOMES, SEWER, "시가 지역: 아니오"),
    ({"kind": "business", "flow_m3d": 10, "strength_mg_l": STRENGTH}, SEWER, "오수발생량·농도 직접 입력"),
    ({"kind": "aquaculture", "feed_kg_month": 3650}, DIRECT, "사료투여량 기준"),
    ({"kind": "aquaculture", "farming": "raceway_trout", "pond_area_m2": 50}, DIRECT, "양식 방법: 유수식(송어)"),
    ({**TIP, "limit_mg_l": STRENGTH}, DIRECT, "원수 농도 직접 입력 침출수 배출허용기준: 직접 입력"),
]


def test_the_report_gives_the_choices_of_every_kind_of_source():
    sources = [{"id": f"S{at}", **source, "treatment": outlet} for at, (source, outlet, _) in enumerate(CASES)]
    rows = rows_in(content := written(plan(sources=sources), "docx"), "docx")
    said = [row[2] for row in rows if re.fullmatch(r"(축산|산업|양식|매립)계\d?", row[0]) and len(row) == 6]
    operations = [words for source, _, words in CASES if source["kind"] not in ("household", "business")]
    assert said == [squeezed(words) for words in operations]
    # The rural figure for households shows that the dwellings are not in an urban area.
    assert "분뇨발생유량원단위0.00134㎥/인·일" in text_in(content, "docx")
