from core.calc.text import Text
from watershed.studies.kinds import StudyKind, register

RIVER = register(
    StudyKind(
        "river",
        Text("River model", "하천 수질 모델"),
        Text(
            "Whether the river meets its target under given loads, by QUAL2E's or QUALKO's kinetics.",
            "주어진 부하에서 하천이 목표수질을 지키는지 QUAL2E·QUALKO 반응식으로 모의합니다.",
        ),
        "river",
        "river-new",
    )
)
