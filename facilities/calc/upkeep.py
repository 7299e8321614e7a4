"""Upkeep tasks that several types share, after the guideline's rules for operation (관리·운영기준)."""

from core.calc.text import Text
from facilities.calc.base import Task


def task(id: str, en: str, ko: str) -> Task:
    return Task(id, Text(en, ko))


COMMON = (
    task(
        "inspect",
        "Inspect on the planned dates, and go over the whole facility after the monsoon or any large storm.",
        "계획한 주기에 맞춰 점검하고, 장마나 큰비 뒤에는 시설 전체를 살핍니다.",
    ),
    task(
        "clear_inlets",
        "Keep inlets and outlets free of litter and leaves.",
        "유입부와 유출부에 걸린 쓰레기와 낙엽을 치웁니다.",
    ),
    task(
        "remove_sediment",
        "Take out sediment, and dispose of it as the Wastes Control Act requires.",
        "쌓인 퇴적물을 걷어 내고 폐기물관리법에 맞게 처분합니다.",
    ),
    task("repair", "Mend whatever is broken or about to fail.", "파손되었거나 파손이 우려되는 곳을 고칩니다."),
    task(
        "monitor",
        "From time to time, measure the load going in and out, and record the removal.",
        "유입·유출 오염물질량을 주기적으로 측정해 제거율을 기록합니다.",
    ),
)

INFILTRATION = (
    *COMMON,
    task(
        "test_infiltration",
        "Measure how fast the water soaks away, and clear any clogging.",
        "물이 스며드는 속도를 측정하고, 막힌 곳이 있으면 뚫습니다.",
    ),
)

EXTRA_INSPECTION = task(
    "extra_inspection",
    "Inspect again in the wet season, on a flood warning, and when earthworks nearby end.",
    "우기, 홍수경보 때와 인근 토공사가 끝난 뒤에는 추가로 점검합니다.",
)
DENSE_PLANTS = task(
    "dense_plants",
    "Keep the planting thick enough that no soil washes out.",
    "흙이 쓸려 나가지 않도록 식생을 촘촘하게 유지합니다.",
)
RENEW_MEDIA = task(
    "renew_media",
    "Renew the topsoil, sand or gravel once water is slow to pass.",
    "물 빠짐이 느려지면 표토·모래·자갈을 새것으로 바꿉니다.",
)
CUT_BACK = task(
    "cut_back", "Cut back growth that hinders the flow or the way in.", "물 흐름이나 출입을 가로막는 초목을 정리합니다."
)

PLANTED = (
    *COMMON,
    EXTRA_INSPECTION,
    task(
        "tend_plants",
        "Water in dry spells, weed by hand, prune after the growing season and replace dead plants.",
        "가물 때 물을 주고 잡초는 손으로 뽑으며, 생장기가 끝나면 가지를 치고 죽은 식물은 다시 심습니다.",
    ),
    task(
        "mulch",
        "Top up the mulch about once a year, and at once where soil has washed out.",
        "멀칭재는 연 1회쯤 채우고, 흙이 팬 곳은 바로 새로 깝니다.",
    ),
    task(
        "protect_soil",
        "Keep muddy runoff and heavy machines off the bed, and replace polluted soil.",
        "흙탕물과 중장비가 식재면에 들어오지 않게 하고, 오염된 흙은 바꿉니다.",
    ),
    task(
        "pests",
        "Control insects and rodents with as little pesticide as possible.",
        "해충과 설치류는 농약을 되도록 쓰지 않고 방제합니다.",
    ),
)
