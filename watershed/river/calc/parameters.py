"""The rates and constants of a river model, as its file gives them."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from core.calc.schema import Amount, Ask, Percent, Positive, Ratio, Schema, fields_of, refuse
from core.calc.text import Text

Theta = Annotated[float, Field(ge=0.5, le=2)]
_BottleRate = Annotated[float, Field(ge=0, le=100)]


class RiverRates(Schema):
    """At 20 °C."""

    cbod_decay: Annotated[Amount | None, Ask(Text("CBOD decay", "CBOD 분해율"), "1/day")] = None
    cbod_settling: Annotated[Amount | None, Ask(Text("CBOD settling", "CBOD 침강률"), "1/day")] = None
    sediment_oxygen_demand: Annotated[
        Amount | None, Ask(Text("Sediment oxygen demand", "퇴적물 산소요구량"), "g/m²/day")
    ] = None
    reaeration: Annotated[Amount | None, Ask(Text("Reaeration rate", "재폭기 계수"), "1/day")] = None
    organic_n_hydrolysis: Annotated[
        Amount | None, Ask(Text("Organic N hydrolysis", "유기질소 가수분해율"), "1/day")
    ] = None
    organic_n_settling: Annotated[Amount | None, Ask(Text("Organic N settling", "유기질소 침강률"), "1/day")] = None
    ammonia_oxidation: Annotated[Amount | None, Ask(Text("Ammonia oxidation", "암모니아 산화율"), "1/day")] = None
    ammonia_release: Annotated[Amount | None, Ask(Text("Ammonia release", "암모니아 용출률"), "mg/m²/day")] = None
    nitrite_oxidation: Annotated[Amount | None, Ask(Text("Nitrite oxidation", "아질산 산화율"), "1/day")] = None
    denitrification: Annotated[Amount | None, Ask(Text("Denitrification", "탈질률"), "1/day")] = None
    organic_p_decay: Annotated[Amount | None, Ask(Text("Organic P decay", "유기인 분해율"), "1/day")] = None
    organic_p_settling: Annotated[Amount | None, Ask(Text("Organic P settling", "유기인 침강률"), "1/day")] = None
    dissolved_p_release: Annotated[Amount | None, Ask(Text("Dissolved P release", "용존인 용출률"), "mg/m²/day")] = None
    algal_growth: Annotated[Amount | None, Ask(Text("Algal growth", "조류 최대 성장률"), "1/day")] = None
    algal_respiration: Annotated[Amount | None, Ask(Text("Algal respiration", "조류 호흡률"), "1/day")] = None
    algal_death: Annotated[Amount | None, Ask(Text("Algal death", "조류 사멸률"), "1/day")] = None
    algal_settling: Annotated[Amount | None, Ask(Text("Algal settling", "조류 침강속도"), "m/day")] = None
    coliform_decay: Annotated[Amount | None, Ask(Text("Coliform decay", "대장균 사멸률"), "1/day")] = None
    free_decay: Annotated[Amount | None, Ask(Text("Free constituent's decay", "임의 물질 분해율"), "1/day")] = None
    free_settling: Annotated[Amount | None, Ask(Text("Free constituent's settling", "임의 물질 침강률"), "1/day")] = (
        None
    )


RATES = {name: spec.ask for name, spec in fields_of(RiverRates).items()}
QUALKO_RATES = ("algal_death", "denitrification")


def _theta(rate: str) -> Ask:
    return Ask(RATES[rate].label, default=f"theta.{rate}")


def _bottle(rate: str) -> Ask:
    return Ask(RATES[rate].label, "1/day", default=f"bottle.{rate}")


def _constant(name: str, en: str, ko: str, unit: str = "") -> Ask:
    return Ask(Text(en, ko), unit, default=f"constants.{name}")


class RiverThetas(Schema):
    cbod_decay: Annotated[Theta | None, _theta("cbod_decay")] = None
    cbod_settling: Annotated[Theta | None, _theta("cbod_settling")] = None
    sediment_oxygen_demand: Annotated[Theta | None, _theta("sediment_oxygen_demand")] = None
    reaeration: Annotated[Theta | None, _theta("reaeration")] = None
    organic_n_hydrolysis: Annotated[Theta | None, _theta("organic_n_hydrolysis")] = None
    organic_n_settling: Annotated[Theta | None, _theta("organic_n_settling")] = None
    ammonia_oxidation: Annotated[Theta | None, _theta("ammonia_oxidation")] = None
    ammonia_release: Annotated[Theta | None, _theta("ammonia_release")] = None
    nitrite_oxidation: Annotated[Theta | None, _theta("nitrite_oxidation")] = None
    denitrification: Annotated[Theta | None, _theta("denitrification")] = None
    organic_p_decay: Annotated[Theta | None, _theta("organic_p_decay")] = None
    organic_p_settling: Annotated[Theta | None, _theta("organic_p_settling")] = None
    dissolved_p_release: Annotated[Theta | None, _theta("dissolved_p_release")] = None
    algal_growth: Annotated[Theta | None, _theta("algal_growth")] = None
    algal_respiration: Annotated[Theta | None, _theta("algal_respiration")] = None
    algal_death: Annotated[Theta | None, _theta("algal_death")] = None
    algal_settling: Annotated[Theta | None, _theta("algal_settling")] = None
    coliform_decay: Annotated[Theta | None, _theta("coliform_decay")] = None
    free_decay: Annotated[Theta | None, _theta("free_decay")] = None
    free_settling: Annotated[Theta | None, _theta("free_settling")] = None


class BottleRates(Schema):
    cbod_decay: Annotated[Annotated[float, Field(ge=0.001, le=100)] | None, _bottle("cbod_decay")] = None
    organic_n_hydrolysis: Annotated[_BottleRate | None, _bottle("organic_n_hydrolysis")] = None
    ammonia_oxidation: Annotated[_BottleRate | None, _bottle("ammonia_oxidation")] = None
    nitrite_oxidation: Annotated[_BottleRate | None, _bottle("nitrite_oxidation")] = None
    algal_respiration: Annotated[_BottleRate | None, _bottle("algal_respiration")] = None
    algal_death: Annotated[_BottleRate | None, _bottle("algal_death")] = None


_LIMITATIONS = {
    "minimum": Text("The scarcer nutrient", "최솟값"),
    "product": Text("Product", "곱"),
    "harmonic": Text("Harmonic mean", "조화평균"),
}


class RiverConstants(Schema):
    nitrification_inhibition: Annotated[
        Amount | None, _constant("nitrification_inhibition", "Inhibition of nitrification", "질산화 저해 계수", "L/mg")
    ] = None
    uninhibited_nitrification: Annotated[
        bool, Ask(Text("Low DO does not slow nitrification", "DO가 낮아도 질산화 저해 없음"))
    ] = False
    """What `nitrification_inhibition: null` says, in a way that a form can."""
    chla_per_algae: Annotated[
        Annotated[float, Field(ge=0.001, le=1000)] | None,
        _constant("chla_per_algae", "Chl-a in algae", "조류의 Chl-a 함량", "µg/mg"),
    ] = None
    n_per_algae: Annotated[Ratio | None, _constant("n_per_algae", "N in algae", "조류의 질소 함량", "mg/mg")] = None
    p_per_algae: Annotated[Ratio | None, _constant("p_per_algae", "P in algae", "조류의 인 함량", "mg/mg")] = None
    oxygen_per_growth: Annotated[
        Amount | None, _constant("oxygen_per_growth", "Oxygen from growth", "성장 시 산소 생산량", "mg/mg")
    ] = None
    oxygen_per_respiration: Annotated[
        Amount | None, _constant("oxygen_per_respiration", "Oxygen for respiration", "호흡 시 산소 소비량", "mg/mg")
    ] = None
    n_half_saturation: Annotated[
        Positive | None, _constant("n_half_saturation", "Half saturation of N", "질소 반포화 상수", "mg/L")
    ] = None
    p_half_saturation: Annotated[
        Positive | None, _constant("p_half_saturation", "Half saturation of P", "인 반포화 상수", "mg/L")
    ] = None
    ammonia_preference: Annotated[
        Ratio | None, _constant("ammonia_preference", "Preference for ammonia", "암모니아 선호도")
    ] = None
    nutrient_limitation: Annotated[
        Literal["minimum", "product", "harmonic"],
        Ask(Text("Limitation by nutrients", "영양염 제한 방식"), choices=_LIMITATIONS),
    ] = "minimum"
    cbod_per_algae: Annotated[
        Amount | None, _constant("cbod_per_algae", "CBOD from dead algae", "사멸 조류의 CBOD", "mg/mg")
    ] = None
    denitrification_half_saturation: Annotated[
        Positive | None,
        _constant("denitrification_half_saturation", "DO that halves denitrification", "탈질 반포화 DO", "mg/L"),
    ] = None
    organic_share_of_respiration: Annotated[
        Ratio | None,
        _constant("organic_share_of_respiration", "Organic share of respiration", "호흡 배출 중 유기태 비율"),
    ] = None
    organic_share_of_death: Annotated[
        Ratio | None, _constant("organic_share_of_death", "Organic share of death", "사멸 배출 중 유기태 비율")
    ] = None

    @property
    def inhibited(self) -> bool:
        said_null = "nitrification_inhibition" in self.model_fields_set and self.nitrification_inhibition is None
        return not (said_null or self.uninhibited_nitrification)


class TotalsSplit(Schema):
    organic_n_share: Annotated[
        Ratio | None, Ask(Text("Organic N, of T-N", "T-N 중 유기질소"), default="split.organic_n_share")
    ] = None
    ammonia_share: Annotated[
        Ratio | None, Ask(Text("Ammonia, of T-N", "T-N 중 암모니아성 질소"), default="split.ammonia_share")
    ] = None
    organic_p_share: Annotated[
        Ratio | None, Ask(Text("Organic P, of T-P", "T-P 중 유기인"), default="split.organic_p_share")
    ] = None


def _three(values: list[float]) -> list[float]:
    if len(values) != 3:
        message = Text("give three figures, as in [0.8, 0.0088, 0.054].", "[0.8, 0.0088, 0.054]처럼 세 값을 적으세요.")
        raise refuse("wrong_length", message)
    return values


_CURVES = {
    "half_saturation": Text("Half saturation", "반포화식"),
    "smith": Text("Smith", "Smith식"),
    "steele": Text("Steele", "Steele식"),
}


class Sunlight(Schema):
    curve: Annotated[
        Literal["half_saturation", "smith", "steele"] | None,
        Ask(
            Text("Light curve", "광 제한식"), help=Text("Empty: half saturation.", "비우면 반포화식."), choices=_CURVES
        ),
    ] = None
    surface: Annotated[
        Amount, Ask(Text("Light at the surface", "수면 광량"), help=Text("The mean over daylight.", "낮 동안의 평균."))
    ]
    saturation: Annotated[
        Positive, Ask(Text("Light constant", "광 포화 상수"), help=Text("In the same unit.", "수면 광량과 같은 단위."))
    ]
    daylight_hours: Annotated[float, Field(ge=0, le=24), Ask(Text("Daylight", "낮의 길이"), "h")] = 24
    averaging_factor: Annotated[Ratio, Ask(Text("Averaging factor", "광 평균화 계수"))] = 1


EXTINCTION = Text("Extinction of light", "소광 계수")


class RiverLight(Sunlight):
    extinction: Annotated[list[Amount], AfterValidator(_three), Ask(EXTINCTION)]


class RiverWeather(Schema):
    solar_w_m2: Annotated[
        float, Field(ge=0, le=1400), Ask(Text("Sunshine absorbed, daily mean", "일평균 흡수 일사량"), "W/m²")
    ]
    air_temperature_c: Annotated[float, Field(ge=-40, le=50), Ask(Text("Air temperature", "기온"), "°C")]
    humidity_pct: Annotated[Percent, Ask(Text("Relative humidity", "상대습도"), "%")]
    wind_ms: Annotated[float, Field(ge=0, le=50), Ask(Text("Wind", "풍속"), "m/s")]
    cloud_cover: Annotated[Ratio, Ask(Text("Cloud cover, 0 to 1", "운량(0~1)"))] = 0
