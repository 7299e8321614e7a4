"""A river model, format 1. What only the whole can tell, such as a loop, is in rules.py."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from core.calc.schema import Amount, Ask, Line, Name, Positive, Prose, Ratio, Schema, fields_of, refuse
from core.calc.text import Text
from loads.calc.basins import UnitBasin
from watershed.river.calc.parameters import (
    BottleRates,
    RiverConstants,
    RiverLight,
    RiverRates,
    RiverThetas,
    RiverWeather,
    TotalsSplit,
)

Kinetics = Literal["qual2e", "qualko"]
KINETICS = {"qual2e": Text("QUAL2E", "QUAL2E"), "qualko": Text("QUALKO (reconstructed)", "QUALKO(재구성)")}
Reaeration = Literal["given", "oconnor_dobbins", "churchill", "owens", "langbein_durum", "power"]
REAERATIONS = {
    "given": Text("The given rate", "입력한 계수"),
    "oconnor_dobbins": Text("O'Connor-Dobbins", "O'Connor-Dobbins"),
    "churchill": Text("Churchill", "Churchill"),
    "owens": Text("Owens", "Owens"),
    "langbein_durum": Text("Langbein-Durum", "Langbein-Durum"),
    "power": Text("A power of the flow", "유량의 거듭제곱"),
}
_DISPERSIONS = {"elder": Text("Elder", "Elder"), "fischer": Text("Fischer", "Fischer")}


def _power_law(pair: list[float]) -> list[float]:
    if len(pair) != 2 or not 1e-9 <= pair[0] <= 1e6 or not 0 <= pair[1] <= 1:
        message = Text(
            "give a coefficient above 0 and an exponent from 0 to 1, as in [0.12, 0.4].",
            "[0.12, 0.4]처럼 0보다 큰 계수와 0~1의 지수를 적으세요.",
        )
        raise refuse("bad_power_law", message)
    return pair


PowerLaw = Annotated[list[float], AfterValidator(_power_law)]
WaterTemperature = Annotated[float, Field(ge=0, le=50)]
Element = Annotated[
    int,
    Field(ge=-(10**9), le=10**9),
    Ask(Text("Element", "요소"), help=Text("Counted from 1 in each branch.", "하천마다 상류부터 1번.")),
]
BranchName = Annotated[Name, Ask(Text("Branch", "하천"))]
Label = Annotated[Line | None, Ask(Text("Name", "이름"))]
Flow = Annotated[float, Field(ge=0, le=1e7), Ask(Text("Flow", "유량"), "m³/s")]
REAERATION = Ask(Text("Reaeration formula", "재폭기 산정식"), choices=REAERATIONS)


class Measured(Schema):
    """What a laboratory reports, at a boundary or a station."""

    do: Annotated[Amount | None, Ask(Text("DO", "DO"), "mg/L")] = None
    bod5: Annotated[Amount | None, Ask(Text("BOD5", "BOD5"), "mg/L")] = None
    tn: Annotated[Amount | None, Ask(Text("T-N", "T-N"), "mg/L")] = None
    tp: Annotated[Amount | None, Ask(Text("T-P", "T-P"), "mg/L")] = None
    chla: Annotated[Amount | None, Ask(Text("Chl-a", "Chl-a"), "µg/L")] = None
    cbod: Annotated[Amount | None, Ask(Text("Ultimate CBOD", "최종 CBOD"), "mg/L")] = None
    organic_n: Annotated[Amount | None, Ask(Text("Organic N", "유기질소"), "mg/L")] = None
    ammonia: Annotated[Amount | None, Ask(Text("Ammonia N", "암모니아성 질소"), "mg/L")] = None
    nitrite: Annotated[Amount | None, Ask(Text("Nitrite N", "아질산성 질소"), "mg/L")] = None
    nitrate: Annotated[Amount | None, Ask(Text("Nitrate N", "질산성 질소"), "mg/L")] = None
    organic_p: Annotated[Amount | None, Ask(Text("Organic P", "유기인"), "mg/L")] = None
    dissolved_p: Annotated[Amount | None, Ask(Text("Dissolved P", "용존인"), "mg/L")] = None
    coliform: Annotated[Amount | None, Ask(Text("Coliform", "대장균"), "/100 mL")] = None
    free: Annotated[Amount | None, Ask(Text("Free constituent", "임의 물질"), "mg/L")] = None
    tracer: Annotated[Amount | None, Ask(Text("Tracer 1", "보존성 물질 1"))] = None
    tracer_2: Annotated[Amount | None, Ask(Text("Tracer 2", "보존성 물질 2"))] = None
    tracer_3: Annotated[Amount | None, Ask(Text("Tracer 3", "보존성 물질 3"))] = None
    temperature_c: Annotated[WaterTemperature | None, Ask(Text("Water temperature", "수온"), "°C")] = None


MEASURED = {name: spec.ask for name, spec in fields_of(Measured).items()}


class RiverQuality(Measured):
    do_saturated: Annotated[bool, Ask(Text("Saturated", "산소 포화"), help=Text("In place of DO.", "DO 대신."))] = False


_Quality = Annotated[RiverQuality, Field(default_factory=RiverQuality), Ask(Text("Quality", "수질"))]


class RiverWater(Schema):
    flow_m3s: Flow
    quality: _Quality


class AtElement(Schema):
    element: Element
    name: Label = None


class RiverInflow(RiverWater, AtElement):
    pass


class RiverWithdrawal(AtElement):
    flow_m3s: Flow


class RiverJunction(Schema):
    element: Element
    branch: Annotated[Name, Ask(Text("Tributary", "합류 지류"))]


class RiverWeir(AtElement):
    """At the upstream end of its element."""

    height_m: Annotated[float, Field(gt=0, le=9), Ask(Text("Drop", "낙차"), "m")]
    water_factor: Annotated[float, Field(gt=0, le=5), Ask(Text("Factor for the water", "수질 보정계수"))] = 1
    weir_factor: Annotated[float, Field(gt=0, le=5), Ask(Text("Factor for the weir", "보 형태 보정계수"))] = 1


class ReachExtent(Schema):
    name: Label = None
    elements: Annotated[int, Field(ge=1, le=10**9), Ask(Text("Elements", "요소 수"))]


class ReachOptions(Schema):
    manning_n: Annotated[Annotated[float, Field(ge=0.001, le=1)] | None, Ask(Text("Manning's n", "조도계수"))] = None
    bottom_width_m: Annotated[
        Amount | None,
        Ask(
            Text("Bottom width", "하상 폭"),
            "m",
            Text("For a trapezoid, in place of a to d.", "사다리꼴 단면일 때 a~d 대신 입력."),
        ),
    ] = None
    side_slope: Annotated[
        Amount | None,
        Ask(Text("Side slope", "측면 경사"), help=Text("Run for a rise of 1.", "수직 1에 대한 수평 거리.")),
    ] = None
    slope: Annotated[Annotated[float, Field(ge=1e-9, le=1)] | None, Ask(Text("Bed slope", "하상 경사"), "m/m")] = None
    dispersion_m2s: Annotated[
        Annotated[float, Field(ge=0, le=1e5)] | None, Ask(Text("Given dispersion", "분산계수"), "m²/s")
    ] = None
    dispersion: Annotated[
        Literal["elder", "fischer"] | None, Ask(Text("Dispersion formula", "분산 산정식"), choices=_DISPERSIONS)
    ] = None
    dispersion_constant: Annotated[
        Annotated[float, Field(ge=0, le=1e5)] | None, Ask(Text("Elder's K", "Elder 상수 K"))
    ] = None
    temperature_c: Annotated[WaterTemperature | None, Ask(Text("Reach temperature", "구간 수온"), "°C")] = None
    reaeration: Annotated[Reaeration | None, REAERATION] = None
    rates: Annotated[
        RiverRates, Field(default_factory=RiverRates), Ask(Text("Rates of this reach", "이 구간의 반응계수"))
    ]
    incremental_inflow: Annotated[RiverWater | None, Ask(Text("Incremental inflow", "구간 증분 유입"))] = None


class RiverReach(ReachOptions, ReachExtent):
    velocity: Annotated[PowerLaw | None, Ask(Text("Velocity", "유속"))] = None
    depth: Annotated[PowerLaw | None, Ask(Text("Depth", "수심"))] = None
    reaeration_power: Annotated[PowerLaw | None, Ask(Text("Reaeration from the flow", "재폭기 유량식"))] = None


class RiverBranch(Schema):
    name: BranchName
    headwater: Annotated[RiverWater | None, Ask(Text("Headwater", "상류 경계"))] = None
    reaches: Annotated[list[RiverReach], Ask(Text("Reaches", "구간"))] = []
    inflows: Annotated[list[RiverInflow], Ask(Text("Inflows", "유입"))] = []
    withdrawals: Annotated[list[RiverWithdrawal], Ask(Text("Withdrawals", "취수"))] = []
    junctions: Annotated[list[RiverJunction], Ask(Text("Junctions", "합류"))] = []
    weirs: Annotated[list[RiverWeir], Ask(Text("Weirs", "보"))] = []

    @property
    def elements(self) -> int:
        return sum(reach.elements for reach in self.reaches)


class Station(Schema):
    data_set: Annotated[
        Name, Ask(Text("Data set", "자료 묶음"), help=Text("Such as one survey's date.", "예: 조사 시기."))
    ]
    station: Annotated[Name, Ask(Text("Station", "측정 지점"))]
    branch: BranchName
    element: Element


class RiverObservation(Measured, Station):
    pass


class RiverTarget(Schema):
    """A unit basin's target point, and how that basin's added loads reach the river."""

    basin: UnitBasin
    branch: BranchName
    element: Element
    bod5: Annotated[Positive | None, Ask(Text("BOD target", "BOD 목표수질"), "mg/L")] = None
    tp: Annotated[Positive | None, Ask(Text("T-P target", "T-P 목표수질"), "mg/L")] = None
    load_element: Annotated[
        int | None,
        Ask(
            Text("Added loads enter at", "추가 부하 유입 요소"),
            help=Text("An element of the branch. Empty: the target's own.", "같은 하천의 요소. 비우면 목표 지점."),
        ),
    ] = None
    bod_delivery: Annotated[Ratio | None, Ask(Text("BOD delivery ratio", "BOD 유달계수"))] = None
    tp_delivery: Annotated[Ratio | None, Ask(Text("T-P delivery ratio", "T-P 유달계수"))] = None

    @property
    def limits(self) -> dict[str, float]:
        return {name: limit for name, limit in (("bod5", self.bod5), ("tp", self.tp)) if limit is not None}

    @property
    def entry(self) -> int:
        return self.element if self.load_element is None else self.load_element


class RiverAssumption(Schema):
    ko: Annotated[Prose, Ask(Text("In Korean", "국문"))] = ""
    en: Annotated[Prose, Ask(Text("In English", "영문"))] = ""

    @property
    def text(self) -> Text:
        return Text(self.en or self.ko, self.ko or self.en)


class RiverSettings(Schema):
    name: Annotated[Name, Ask(Text("Name of the model", "모델 이름"))]
    kinetics: Annotated[Kinetics, Ask(Text("Kinetics", "반응식"), choices=KINETICS)] = "qual2e"
    temperature_c: Annotated[WaterTemperature, Ask(Text("Water temperature", "수온"), "°C")] = 20
    element_length_m: Annotated[float, Field(ge=0.01, le=1e6), Ask(Text("Length of an element", "요소 길이"), "m")]
    reaeration: Annotated[Reaeration, REAERATION] = "given"
    max_iterations: Annotated[int, Field(ge=1, le=2000), Ask(Text("Most iterations", "최대 반복 횟수"))] = 400
    rates: Annotated[
        RiverRates,
        Field(default_factory=RiverRates),
        Ask(
            Text("Rates at 20 °C", "반응계수(20 °C)"),
            help=Text(
                "Empty is 0. A reach's own rate comes first, and a reaeration rate comes before a formula.",
                "비우면 0입니다. 구간에 입력한 값이 우선하며, 재폭기 계수를 입력하면 산정식보다 우선합니다.",
            ),
        ),
    ]
    constants: Annotated[RiverConstants, Field(default_factory=RiverConstants), Ask(Text("Constants", "상수"))]
    bottle: Annotated[
        BottleRates,
        Field(default_factory=BottleRates),
        Ask(
            Text("Rates in the BOD bottle", "BOD 병 안의 반응계수"),
            help=Text("QUAL2E uses the CBOD decay alone.", "QUAL2E는 CBOD 분해율만 사용합니다."),
        ),
    ]
    split: Annotated[
        TotalsSplit,
        Field(default_factory=TotalsSplit),
        Ask(
            Text("Splitting measured totals", "실측 총량의 분배"),
            help=Text(
                "Shares of what is left without the algae's. The rest is nitrate and dissolved P.",
                "조류에 든 양을 뺀 나머지의 비율입니다. 남는 몫은 질산성 질소와 용존인입니다.",
            ),
        ),
    ]
    thetas: Annotated[
        RiverThetas, Field(default_factory=RiverThetas), Ask(Text("Temperature factors θ", "온도보정계수 θ"))
    ]
    weather: Annotated[
        RiverWeather | None,
        Ask(
            Text("Weather, for a heat balance", "기상(열수지 계산용)"),
            help=Text(
                "Leave it empty to use the given temperatures. Its formulas are not checked against a source.",
                "비우면 입력한 수온을 그대로 씁니다. 열수지식은 원문과 대조하지 못했습니다.",
            ),
        ),
    ] = None


LIGHT = Ask(Text("Light", "광 조건"), help=Text("Needed where algae grow.", "조류가 성장하는 경우에 필요합니다."))
ASSUMPTIONS = Text("Assumptions", "가정")


class RiverModel(RiverSettings):
    format: Annotated[Literal[1], Ask(Text("Format", "형식"))] = 1
    light: Annotated[RiverLight | None, LIGHT] = None
    branches: Annotated[list[RiverBranch], Ask(Text("Branches", "하천"))] = []
    targets: Annotated[list[RiverTarget], Ask(Text("Target points", "목표 지점"))] = []
    observations: Annotated[list[RiverObservation], Ask(Text("Observations", "관측값"))] = []
    assumptions: Annotated[list[RiverAssumption], Ask(ASSUMPTIONS)] = []

    @property
    def data_sets(self) -> list[str]:
        return list(dict.fromkeys(observation.data_set for observation in self.observations))

    def as_json(self) -> dict[str, Any]:
        """What was given, without nulls."""
        dumped = self.model_dump(exclude_unset=True, exclude_none=True)
        if not self.constants.inhibited:
            dumped["constants"]["uninhibited_nitrification"] = True
        return {"format": 1, **dumped}
