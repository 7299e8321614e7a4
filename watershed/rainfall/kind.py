from core.calc.text import Text
from watershed.studies.kinds import StudyKind, register

RAIN = register(
    StudyKind(
        "rain",
        Text("Rain record", "강수량 자료"),
        Text(
            "Daily or hourly rain: discharge ratios, design rain, the capture curve and a harvesting tank's balance.",
            "일·시간 강수량으로 강우배출비, 설계강우, 강우처리비 곡선, 빗물저류조 물수지를 구합니다.",
        ),
        "rain",
        "rain-new",
    )
)
FLOW = register(
    StudyKind(
        "flow",
        Text("Flow record", "유량 자료"),
        Text("A river's flow: duration curves and design flows.", "하천 유량으로 유황곡선과 기준유량을 구합니다."),
        "flow",
        "flow-new",
    )
)
COEFFICIENT = register(
    StudyKind(
        "coefficient",
        Text("Discharge coefficient", "비점배출계수"),
        Text(
            "The discharge ratio at each design flow, from your rain and flow records, beside the published ones.",
            "강수량·유량 자료로 기준유량 시기의 강우배출비를 구하고 문헌값과 비교합니다.",
        ),
        "coefficient",
        "coefficient-new",
    )
)
