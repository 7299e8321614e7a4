"""What the symbols in the worksheets' formulas mean, where no earlier line of the worksheet defines them."""

import re
from collections.abc import Iterable, Iterator
from math import isclose

from core.calc.text import Text, join
from core.calc.worksheet import Step

# One line for each meaning: the symbols, the steps in which they have it (empty: all others), English, Korean.
_GLOSSARY = """
A | | area (m²) | 면적(㎡)
Ab | | area built (m²) | 설치 면적(㎡)
Ac | | roof area to drain (m²) | 배수 대상 지붕면적(㎡)
Af | | area needed (m²) | 소요 면적(㎡)
Ag | | green roof (m²) | 옥상녹화 면적(㎡)
Ap | | plan area of one unit (m²) | 1기당 평면적(㎡)
Ar | | roof area (m²) | 지붕면적(㎡)
ARv_up | | area × Rv of the facilities above (m²) | 상류 시설의 유출면적(㎡)
As | | surface area (m²) | 수면적(㎡)
a b | F F1 F2 | coefficients of the curve | 삭감대상부하비 곡선의 계수
a b c d | Rs | coefficients of the storage curve | 저류용량비 곡선의 계수
a1 | Qo | area of the lower outlet (m²) | 하부 유출구 단면적(㎡)
C | Q Qd Qf Vr | runoff coefficient | 유출계수
C | T | cover factor | 피복인자
C | | raw strength (mg/L) | 원수농도(㎎/L)
Cd | | discharge coefficient of an orifice | 오리피스 유량계수
Cl | | effluent standard (mg/L) | 방류수질기준(㎎/L)
CN | | curve number | 유출곡선지수
Cp | | the public plant's effluent (mg/L) | 공공처리시설 방류농도(㎎/L)
Cs | | own effluent (mg/L) | 자체 방류농도(㎎/L)
Cw | | weir coefficient | 위어 유량계수
c | Mf | share removed in making fertiliser | 자원화 처리비
D | G | days | 일수(일)
DR | | delivery ratio | 토사 전달률
d | Vb Vp a b c | diameter (m) | 직경(m)
d | vs | grain size (m) | 대상 입경(m)
d | Vl | legal depth of rain (m) | 법정 저류 깊이(m)
d | Q | share of the period in use | 가동 기간의 비
d | | depth (m) | 깊이(m)
dd | | depth of the deep marsh (m) | 깊은습지 수심(m)
df | | depth of the filter (m) | 여과층 두께(m)
dg | | depth of gravel (m) | 자갈층 두께(m)
dp | Av | depth of the pool (m) | 연못 수심(m)
dp | | depth of the pavement (m) | 포장층 두께(m)
ds | Av | depth of the shallow marsh (m) | 얕은습지 수심(m)
ds | | depth of soil (m) | 토양층 두께(m)
E | | share of sediment removed (%) | 토사 제거효율(%)
e | R Df | share that runs off fields | 농지 유출비
e | | share removed | 처리비
F | G | feed (kg a month) | 사료투여량(㎏/월)
F | | share of the load treated | 삭감대상부하비
f | | freeboard (m) | 여유고(m)
g | | gravity (m/s²) | 중력가속도(m/s²)
H | R | load hauled (kg/day) | 직접이송부하량(㎏/일)
H | | head (m) | 수두(m)
H1 | | head on the lower outlet (m) | 하부 유출구 수두(m)
Hb | | depth built (m) | 설치 깊이(m)
h | Wt M H Ds I | share of the load hauled | 직접이송부하비
h | | height or depth (m) | 높이 또는 수심(m)
hmax | | greatest depth of water (m) | 최대 수심(m)
hq | | share of the flow hauled | 직접이송유량비
I | | intensity of rain (mm/h) | 강우강도(㎜/h)
I0 | | intensity that the pipe table rests on (mm/h) | 관경표의 기준 강우강도(㎜/h)
Imax | | greatest intensity (mm/h) | 최대 강우강도(㎜/h)
Imp | | imperviousness (%) | 불투수율(%)
K | T | soil erodibility | 토양침식인자
K | | infiltration rate (mm/h) | 침투속도(㎜/h)
k | w | factor for artificial ground | 인공지반 보정계수
k | | permeability (m/day) | 투수계수(m/일)
k0 | | saturated permeability (m/h) | 포화투수계수(m/h)
L | L_up | load left in that part of the band (kg/day) | 구간별 잔여부하량(㎏/일)
L | | length (m) | 길이(m)
Lb | | length built (m) | 설치 길이(m)
Lc | | length calculated (m) | 산정 길이(m)
Lmin | | least length (m) | 최소 길이(m)
LS | | slope factor | 지형인자
m | G | months | 개월 수
m | | exponent of rain over duration | 강우량-지속시간 지수
N | Td | days of rain | 강우일수(일)
N | | number or length built | 설치 수량
Nb | | number built | 설치 개수
n | Ap | number of pipes | 배관 개수
n | Vd | periods between dredgings | 준설 주기 동안의 기간 수
n | | Manning's roughness | 조도계수
nf | | porosity of the filter | 여과층 공극률
ng | | porosity of gravel | 자갈층 공극률
np | | porosity of the pavement | 포장층 공극률
ns | | porosity of soil | 토양층 공극률
P | T | practice factor | 보전관리인자
P | | rain (mm) | 강우량(㎜)
P1 | | first flush (mm) | 초기우수 배제량(㎜)
Q | Vr | depth of runoff (mm) | 유출고(㎜)
Q | | flow treated (m³/h) | 처리유량(㎥/h)
Qa | | drainage (m³/day) | 배수량(㎥/일)
Qd | | design flow (m³/s) | 설계유량(㎥/s)
Qh | | flow hauled (m³/day) | 직접이송유량(㎥/일)
Qo | | release (m³/s) | 방류량(㎥/s)
Qr | | the stream's flow (m³/s) | 하천 유량(㎥/s)
Qt | | final flow of the test (m³/h) | 시험의 종기 침투량(㎥/h)
q | | flow per head (m³/day) | 발생유량원단위(㎥/두·일)
qi | | peak inflow (m³/s) | 첨두 유입량(㎥/s)
qo | | release allowed (m³/s) | 허용 방류량(㎥/s)
R | | erosivity of rain | 강우침식인자
Rs | | storage over runoff | 유출체적 대비 저류용량 비
r | T | unit rate of soil loss (m³/ha) | 토사유출 원단위(㎥/ha)
r | G | load per feed | 사료 대비 발생부하비
r | Dl Do Db | load ratio of the loss | 관거 손실 부하비
r | F | share of rain treated | 강우처리비
r | | length over width | 길이 대 폭의 비
rb | | flow ratio of the bypass | 관거 배제 유량비
rl | | flow ratio of the leak | 관거 누수 유량비
ro | | flow ratio of the overflow | 관거 월류 유량비
rs | | share of sludge returned to fields | 농지환원비
S | | slope | 경사
SSr | | the stream's SS (mg/L) | 하천 SS 농도(㎎/L)
s | | side of one box (m) | 여과상자 한 변의 길이(m)
sd | | share of deep marsh | 깊은습지 면적비
sp | | share of pool | 연못 면적비
ss | | share of shallow marsh | 얕은습지 면적비
T | | duration (h) | 시간(h)
Tmax | | longest time to drain (h) | 최대 배수시간(h)
Tr | | time of stay (min) | 체류시간(분)
t | E | share removed | 처리비
t | | time to fill (h) | 유입시간(h)
tc | | time of concentration (min) | 도달시간(분)
tf | | time to filter (days) | 여과시간(일)
U | | unit load of the land (kg/km²/day) | 지목별 원단위(㎏/㎢·일)
Uf | | unit load of forest (kg/km²/day) | 임야 원단위(㎏/㎢·일)
u | E | share of the water used | 빗물 이용률
u | | load per head (g/day) | 발생부하원단위(g/두·일)
V | | volume (m³) | 용량(㎥)
Vf | | storage in the filter (m³) | 여과조 저류용량(㎥)
Vs | | volume of the settling chamber (m³) | 침전조 용량(㎥)
v | V V0 | capacity of one unit (m³) | 단위 처리용량(㎥)
v | | velocity (m/s) | 유속(m/s)
W | | width (m) | 폭(m)
w0 | | weight of the surface | 공간유형 가중치
x | | edge of a part of the band | 구간 경계의 부하비
y yd | | depth of flow (m) | 수심(m)
z | | side slope, across for 1 up | 사면경사(수평/수직)
γ | | unit weight of soil (t/m³) | 토사 단위중량(t/㎥)
"""
_MEANINGS = {
    (symbol, step): Text(english, korean)
    for line in _GLOSSARY.strip().splitlines()
    for symbols, steps, english, korean in [[part.strip() for part in line.split("|")]]
    for symbol in symbols.split()
    for step in steps.split() or [""]
}
_NAME = re.compile(r"[^\W\d]\w*")


def meaning(symbol: str, step: Step) -> Text | None:
    """A numbered symbol such as A2 means what A does. So does a numbered step, such as T3 for one plot of land."""
    plot = "T" if re.fullmatch(r"T\d+", step.symbol) else ""
    place = "" if step.symbol == "T" else plot or step.symbol
    names = (symbol, symbol.rstrip("0123456789"))
    return next((_MEANINGS[key] for name in names for key in ((name, place), (name, "")) if key in _MEANINGS), None)


def open_symbols(steps: Iterable[Step]) -> Iterator[tuple[Step, list[str]]]:
    """Yield each step with the symbols of its formula that are not the result of an earlier step."""
    results: dict[str, list[float]] = {}
    for step in steps:
        used = [name for name in dict.fromkeys(_NAME.findall(step.formula)) if name in step.inputs]
        yield step, [name for name in used if not any(isclose(step.inputs[name], v) for v in results.get(name, ()))]
        results.setdefault(step.symbol, []).append(step.value)


def definitions(steps: Iterable[Step]) -> Iterator[Text]:
    """Yield for each step the definitions that it needs, and that no earlier line has given."""
    given: dict[str, Text] = {}
    for step, symbols in open_symbols(steps):
        new: dict[Text, list[str]] = {}
        for symbol in symbols:
            if (words := meaning(symbol, step)) and given.get(symbol) != words:
                given[symbol] = words
                new.setdefault(words, []).append(symbol)
        yield join(", ", [join(": ", [", ".join(names), words]) for words, names in new.items()])
