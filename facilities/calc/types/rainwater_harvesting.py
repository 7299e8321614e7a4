"""Rainwater harvesting (빗물이용시설): a roof's water, less the first flush, stored and partly used."""

from collections.abc import Mapping
from typing import Annotated

from core.calc.findings import error, note
from core.calc.numbers import as_entered
from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Amount, Ask, Line, Positive, Ratio
from core.calc.text import Text, join
from core.calc.worksheet import Step, given, worked
from facilities.calc.base import (
    CREDITED_RAIN,
    Band,
    Design,
    FacilityType,
    Inflow,
    listed_efficiency,
    note_unsized,
    warn_if_undersized,
)
from facilities.calc.section import Chamber, amount, chambers, named
from facilities.calc.shares import load_shares
from facilities.calc.sheet import Sheet
from facilities.calc.types._roof_pipes import RoofPipes, size_pipes
from facilities.calc.upkeep import task
from loads.calc.pollutants import POLLUTANTS, Load, for_pollutant

_CLAUSE = GUIDELINE_2010.at("§3.2.나")
_EXAMPLE = GUIDELINE_2010.at("§5.1.다")
_FIRST_FLUSH = Text("First flush", "초기우수 배제량")


class RainwaterHarvestingDesign(Design):
    first_flush_mm: Annotated[Amount | None, Ask(_FIRST_FLUSH, "mm", default="first_flush_mm")] = None
    use_ratio: Annotated[
        Ratio | None, Ask(Text("Share of the water used", "빗물이용률"), "0~1", default="use_ratio")
    ] = None
    demand_m3d: Annotated[Amount | None, Ask(Text("Demand for the water", "용수 수요"), "m³/day")] = None
    annual_rain_mm: Annotated[
        Positive | None,
        Ask(
            Text("Rain that reaches the tank in a year", "연간 집수 강우량"),
            "mm",
            Text(
                "After the first flush. With the demand, it bounds the share used.",
                "초기우수를 뺀 값입니다. 용수 수요와 함께 이용률의 상한을 정합니다.",
            ),
        ),
    ] = None
    use_basis: Annotated[Line | None, Ask(Text("How the share used was found", "이용률 산정 근거"))] = None
    green_roof_m2: Annotated[
        Amount | None,
        Ask(
            Text("Green roof within the catchment", "집수구역 중 옥상녹화 면적"),
            "m²",
            Text("It is left out of the tank and the credit.", "저류조 용량과 삭감량 산정에서 제외합니다."),
        ),
    ] = None
    legally_required: Annotated[bool, Ask(Text("The Water Supply Act requires it", "수도법상 의무 설치 대상"))] = False
    roof_area_m2: Annotated[
        Amount | None,
        Ask(
            Text("Roof area for the legal volume", "법정 용량 산정용 지붕면적"),
            "m²",
            Text("Empty: the whole catchment.", "비우면 집수구역 전체 면적으로 봅니다."),
        ),
    ] = None
    ordinance_volume_m3: Annotated[
        Amount | None, Ask(Text("Volume that a local ordinance asks for", "조례상 의무 용량"), "m³")
    ] = None
    settling_velocity_m_s: Annotated[
        Amount | None, Ask(Text("Mean velocity in the settling tank", "침사조·침전조 평균 유속"), "m/s")
    ] = None
    settling_depth_m: Annotated[
        Amount | None, Ask(Text("Depth of the settling tank", "침사조·침전조 유효수심"), "m")
    ] = None
    volume_m3: Annotated[
        Amount | None,
        Ask(
            Text("Built tank volume", "저류조 설치 용량"),
            "m³",
            Text("Empty: the required volume is assumed.", "비우면 소요 용량만큼 설치하는 것으로 봅니다."),
        ),
    ] = None
    pipes: Annotated[RoofPipes | None, Ask(Text("Collecting pipes", "집수관"))] = None


class RainwaterHarvesting(FacilityType[RainwaterHarvestingDesign]):
    design = RainwaterHarvestingDesign
    built_size = "volume_m3"
    purpose = Text(
        "A tank that keeps a roof's water, after the dirty first flush, for toilets, gardens or a plant. "
        "What is used is removed wholly; the rest only settles.",
        "지붕 빗물에서 더러운 초기우수를 뺀 나머지를 모아 화장실, 조경, 공업용수로 씁니다. "
        "사용한 물의 부하는 전부, 나머지는 가라앉는 만큼만 삭감됩니다.",
    )
    upkeep = (
        task(
            "tanks",
            "Monthly: look for dirt, scum and larvae in the tanks, and disinfect if need be.",
            "매월: 각 조의 오염, 부유물, 유충을 살피고 필요하면 소독합니다.",
        ),
        task("disinfection", "Monthly: test the disinfection unit.", "매월: 소독장치가 작동하는지 확인합니다."),
        task(
            "equipment",
            "Every six months: test the pumps, valves, alarms, gauges, meters and overflow.",
            "6개월마다: 펌프, 밸브, 경보기, 수위계, 유량계, 월류관을 점검합니다.",
        ),
        task("screens", "Clear leaves and sand from the screens.", "스크린에 걸린 낙엽과 모래를 치웁니다."),
        task(
            "roof",
            "After rain: clean the roof, and look for silt or leaks in the pipes.",
            "비 온 뒤: 지붕을 청소하고 배관에 퇴적물이나 누수가 없는지 살핍니다.",
        ),
        task("clean_tank", "Empty and air the tank before cleaning it.", "저류조는 물을 빼고 환기한 다음 청소합니다."),
        task(
            "repair",
            "Mend faulty equipment at once, and tell the users when supply stops.",
            "고장 난 설비는 바로 고치고, 공급이 끊기면 사용자에게 알립니다.",
        ),
        task(
            "storm_bypass",
            "Before a large storm, make sure that the excess can go to the sewer.",
            "큰비에 앞서 넘치는 물을 하수도로 돌릴 수 있는지 확인합니다.",
        ),
    )
    sample = {
        "first_flush_mm": 3,
        "use_ratio": 0.6,
        "settling_velocity_m_s": 0.1,
        "settling_depth_m": 1.5,
        "pipes": {
            "downpipe_count": 4,
            "downpipe_diameter_mm": 100,
            "collector_count": 2,
            "collector_diameter_mm": 150,
            "collector_slope": "1/100",
        },
    }
    uses_runoff_coefficient = False

    def work(self, design: RainwaterHarvestingDesign | None, inflow: Inflow, sheet: Sheet) -> Band:
        entered = design or RainwaterHarvestingDesign()
        if (entered.green_roof_m2 or 0.0) > inflow.own_area_m2:
            message = Text(
                "The green roof is larger than the catchment of {area} m². Enter only the part within it.",
                "옥상녹화 면적이 집수구역 면적({area} m²)보다 큽니다. 집수구역에 포함된 면적만 입력하세요.",
            )
            sheet.findings.append(
                error("too_large", "design.green_roof_m2", message, area=as_entered(inflow.own_area_m2))
            )
            return Band(Load(), Load(), Load())
        roof_m2, sheet.sizing["inflow_area_m2"] = _collecting_area(entered, inflow, sheet), inflow.area_m2
        tank_m3 = sheet.add(
            worked(
                Text("Required tank volume", "소요 저류조 용량"),
                "Vt = 10^-3 × P × A",
                1e-3 * inflow.rain * roof_m2,
                "m³",
                _CLAUSE,
                P=inflow.rain,
                A=roof_m2,
            ),
            "tank_volume_m3",
        )
        if design is None:
            note_unsized(sheet)
        else:
            _check(design, tank_m3 if design.volume_m3 is None else design.volume_m3, inflow, sheet)
            size_pipes(design.pipes or RoofPipes(), roof_m2, sheet)
        collected_mm = sheet.add(_collected_rain(entered.volume_m3, roof_m2, inflow), "credited_rain_mm")
        warn_if_undersized(collected_mm, inflow, sheet)
        _note_assumed(entered, sheet)
        flush_mm = sheet.entered_or_default(entered, "first_flush_mm", "P1")
        total_mm = sheet.add(
            worked(
                Text("First flush and rain collected", "초기우수와 집수대상강우량의 합"),
                "P2 = P1 + P",
                flush_mm + collected_mm,
                "mm",
                _EXAMPLE,
                P1=flush_mm,
                P=collected_mm,
            )
        )
        low, high = load_shares(flush_mm, "depth", sheet, "1"), load_shares(total_mm, "depth", sheet, "2")
        efficiency = _efficiency(entered, roof_m2, sheet)
        return Band(low, high, efficiency, takes_green_roofs=False, stored_mm=collected_mm, first_flush_mm=flush_mm)

    def section(self, design: RainwaterHarvestingDesign, sizing: Mapping[str, float]) -> Text:
        required_m3 = sizing.get("tank_volume_m3")
        tank = [
            named(Text("Required", "소요 용량"), required_m3, "m³"),
            named(Text("Built", "설치 용량"), design.volume_m3, "m³"),
            named(Text("Legal minimum", "법정 용량"), sizing.get("legal_volume_m3"), "m³"),
        ]
        row = [Chamber(Text("Storage tank", "빗물저류조"), tank, size=1.0)]
        if design.settling_depth_m:
            depth = named(Text("Depth", "유효수심"), design.settling_depth_m)
            row.insert(0, Chamber(Text("Settling tank", "침사조·침전조"), [depth]))
        if design.first_flush_mm:
            row.insert(
                0, Chamber(Text("First flush, diverted", "초기우수 배제"), [amount(design.first_flush_mm, "mm")])
            )
        used_pct = None if design.use_ratio is None else 100 * design.use_ratio
        notes = [
            named(CREDITED_RAIN, sizing.get("credited_rain_mm"), "mm"),
            named(Text("Share used", "빗물이용률"), used_pct, "%"),
        ]
        return chambers(Text("Rainwater harvesting", "빗물이용시설"), row, notes=[join(" · ", notes)])


def _collecting_area(design: RainwaterHarvestingDesign, inflow: Inflow, sheet: Sheet) -> float:
    green_m2 = (design.green_roof_m2 or 0.0) + inflow.green_roof_m2
    if not green_m2:
        return inflow.area_m2
    return sheet.add(
        worked(
            Text("Collecting area, without green roofs", "옥상녹화를 제외한 집수면적"),
            "A = A0 − Ag",
            max(inflow.area_m2 - green_m2, 0.0),
            "m²",
            _CLAUSE,
            A0=inflow.area_m2,
            Ag=green_m2,
        ),
        "collecting_area_m2",
    )


def _collected_rain(volume_m3: float | None, roof_m2: float, inflow: Inflow) -> Step:
    if volume_m3 is None or not roof_m2:
        return given(CREDITED_RAIN, "P", inflow.rain, "mm")
    return worked(CREDITED_RAIN, "P = 1000 × V / A", 1000 * volume_m3 / roof_m2, "mm", _CLAUSE, V=volume_m3, A=roof_m2)


def _note_assumed(design: RainwaterHarvestingDesign, sheet: Sheet) -> None:
    if design.use_ratio is None:
        message = Text(
            "No use of the water is given, so none is assumed. Enter the share used to earn its credit.",
            "빗물이용률을 입력하지 않아 이용하지 않는 것으로 가정했습니다. 이용률을 입력하면 삭감량에 반영됩니다.",
        )
        sheet.findings.append(note("use_assumed", "design.use_ratio", message))


def _efficiency(design: RainwaterHarvestingDesign, roof_m2: float, sheet: Sheet) -> Load:
    """What is used is removed wholly; the rest only settles in the tank."""
    used, settled = sheet.entered_or_default(design, "use_ratio", "u"), listed_efficiency(sheet)
    formula, share, areas = "u + (1 − u) × E", 1.0, {}
    if green_m2 := design.green_roof_m2:
        # The catchment's load still counts the green roof, whose part is taken out by area.
        formula, share, areas = (
            f"({formula}) × A / (A + Ag)",
            roof_m2 / (roof_m2 + green_m2),
            {"A": roof_m2, "Ag": green_m2},
        )
    label = Text("Efficiency with the water used", "빗물 이용을 반영한 저감효율")
    steps = (
        worked(
            for_pollutant(label, pollutant),
            f"E = {formula}",
            (used + (1 - used) * settled[pollutant]) * share,
            "",
            OWN_METHOD.at() if areas else _EXAMPLE,
            u=used,
            E=settled[pollutant],
            **areas,
        )
        for pollutant in POLLUTANTS
    )
    return Load(*map(sheet.add, steps))


def _check(design: RainwaterHarvestingDesign, tank_m3: float, inflow: Inflow, sheet: Sheet) -> None:
    sheet.check_entered(
        design,
        first_flush="first_flush_mm",
        settling_velocity="settling_velocity_m_s",
        settling_depth="settling_depth_m",
    )
    sheet.does_not_apply("legal_volume", "ordinance_volume")
    if design.legally_required:
        depth = sheet.rules.constants["legal_depth_m"]
        roof_m2 = inflow.area_m2 if design.roof_area_m2 is None else design.roof_area_m2
        legal_m3 = sheet.add(
            worked(
                Text("Legal tank volume", "법정 저류조 용량"),
                "Vl = d × Ar",
                depth.value * roof_m2,
                "m³",
                depth.source,
                d=depth.value,
                Ar=roof_m2,
            ),
            "legal_volume_m3",
        )
        sheet.check("legal_volume", tank_m3, "volume_m3", minimum=legal_m3)
    if design.ordinance_volume_m3 is not None:
        sheet.check("ordinance_volume", tank_m3, "volume_m3", minimum=design.ordinance_volume_m3)


TYPE = RainwaterHarvesting()
