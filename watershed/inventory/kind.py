from core.calc.text import Text
from watershed.studies.kinds import StudyKind, register

INVENTORY = register(
    StudyKind(
        "inventory",
        Text("Basin inventory", "유역 오염부하량"),
        Text(
            "Generated, discharged and delivered loads of six source groups, by month and by area.",
            "여섯 오염원 그룹의 발생·배출·유달부하량을 월별, 지역별로 산정합니다.",
        ),
        "inventory",
        "inventory-new",
    )
)
