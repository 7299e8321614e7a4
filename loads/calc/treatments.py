"""What becomes of a source's water: its treatment, the public plant behind it, and their strengths and ratios."""

from typing import Annotated, Literal

from pydantic import Field

from core.calc.schema import Amount, Ask, Line, Name, Positive, Ratio, Schema
from core.calc.text import Text
from loads.calc.basins import BasinName
from loads.calc.pollutants import UNKNOWN, Load

SEWAGE_TREATMENTS = {
    "public_sewer": Text("Public sewer", "공공하수도 연결"),
    "onsite_plant": Text("On-site plant", "개인 오수처리시설"),
    "septic_tank": Text("Septic tank", "정화조"),
}
TREATMENTS = {
    **SEWAGE_TREATMENTS,
    "direct": Text("Own discharge", "개별 배출"),
    "hauled": Text("Hauled to a public plant", "공공처리시설로 직접이송"),
}
OUTLETS = ("direct", "public_sewer", "hauled")
_BOD, _TN, _TP = (Text(name, name) for name in ("BOD", "T-N", "T-P"))
_METHOD = Text("Treatment", "처리 방법")


def _load(bod: float, tn: float | None, tp: float) -> Load:
    return Load(bod, UNKNOWN if tn is None else tn, tp)


class Strength(Schema):
    bod: Annotated[Amount, Ask(_BOD, "mg/L")]
    tn: Annotated[Amount | None, Ask(_TN, "mg/L")] = None
    tp: Annotated[Amount, Ask(_TP, "mg/L")]

    def as_load(self) -> Load:
        return _load(self.bod, self.tn, self.tp)


class Standard(Schema):
    """The law sets no T-N or T-P for a small plant."""

    bod: Annotated[Amount, Ask(_BOD, "mg/L")]
    tn: Annotated[Amount | None, Ask(_TN, "mg/L")] = None
    tp: Annotated[Amount | None, Ask(_TP, "mg/L")] = None


class Removal(Schema):
    bod: Annotated[Ratio, Ask(_BOD, "0~1")]
    tn: Annotated[Ratio | None, Ask(_TN, "0~1")] = None
    tp: Annotated[Ratio, Ask(_TP, "0~1")]

    def as_load(self) -> Load:
        return _load(self.bod, self.tn, self.tp)


class SewerLoss(Schema):
    """Shares of what enters the sewer."""

    flow: Annotated[Ratio, Ask(Text("Flow", "유량"), "0~1")]
    bod: Annotated[Ratio, Ask(_BOD, "0~1")]
    tn: Annotated[Ratio | None, Ask(_TN, "0~1")] = None
    tp: Annotated[Ratio, Ask(_TP, "0~1")]

    def as_load(self) -> Load:
        return _load(self.bod, self.tn, self.tp)


class Plant(Schema):
    """The public plant that takes the sewage or the hauled night soil. A plan keeps its own copy of the figures."""

    name: Annotated[Line | None, Ask(Text("Plant name", "처리시설명"))] = None
    basin: Annotated[
        BasinName | None,
        Ask(
            Text("Basin of its outfall", "방류 단위유역"), help=Text("Empty: the site's.", "비우면 사업지의 단위유역.")
        ),
    ] = None
    capacity_m3d: Annotated[Positive | None, Ask(Text("Plant capacity", "공공처리시설 용량"), "m³/day")] = None
    effluent_mg_l: Annotated[Strength, Ask(Text("Plant effluent", "공공처리시설 방류수질"))]
    leak: Annotated[SewerLoss | None, Ask(Text("Sewer leak ratio", "관거 누수비"))] = None
    overflow: Annotated[SewerLoss | None, Ask(Text("Sewer overflow ratio", "관거 월류비"))] = None
    bypass: Annotated[SewerLoss | None, Ask(Text("Sewer bypass ratio", "관거 배제비"))] = None


class Installation(Schema):
    """What the report says of a site's own plant. None of it changes a load."""

    process: Annotated[Line | None, Ask(Text("Process", "처리공법"))] = None
    capacity_m3d: Annotated[Positive | None, Ask(Text("Capacity of one", "1기당 시설용량"), "m³/day")] = None
    count: Annotated[
        Annotated[int, Field(ge=1, le=100_000)] | None,
        Ask(Text("Number of plants", "개소 수"), help=Text("Empty: one.", "비우면 1개소입니다.")),
    ] = None
    standard_mg_l: Annotated[
        Standard | None,
        Ask(
            Text("Legal standard", "법정 방류기준"),
            help=Text(
                "Give it where you promise a stricter effluent. The load follows the promise.",
                "더 강화된 방류수질을 적용할 때 입력합니다. 부하량은 강화기준으로 산정합니다.",
            ),
        ),
    ] = None
    standard_basis: Annotated[Line | None, Ask(Text("Ground for the effluent", "방류수질 적용 근거"))] = None
    reuse: Annotated[
        Line | None,
        Ask(
            Text("Reuse of the effluent", "처리수 재이용"),
            help=Text(
                "The report describes it. It earns no credit.", "검토서에 기재하며 삭감량으로 인정되지는 않습니다."
            ),
        ),
    ] = None

    @property
    def whole_capacity_m3d(self) -> float | None:
        return None if self.capacity_m3d is None else self.capacity_m3d * (self.count or 1)


EXCEEDANCE = Ask(
    Text("Exceedance factor", "기준초과율"),
    help=Text("The effluent over its standard: 1 just meets it.", "기준 농도에 대한 방류농도의 비입니다."),
    default="exceedance",
)
OWN_EFFLUENT = Ask(
    Text("Own effluent", "자체 방류수질"),
    help=Text("Measured or designed. It replaces the standard.", "실측값 또는 설계값이며 기준 농도 대신 적용합니다."),
)
_HAULED_SHARE = Text("Share hauled", "직접이송비")
_PLANT = Text("Public plant", "공공처리시설")


class _SewageWay(Schema):
    kind: Annotated[Literal["public_sewer", "onsite_plant", "septic_tank"], Ask(_METHOD, choices=SEWAGE_TREATMENTS)]
    effluent_mg_l: Annotated[Strength | None, Ask(Text("On-site plant's effluent", "개인 오수처리시설 방류수질"))] = (
        None
    )
    hauled_share: Annotated[
        Ratio | None,
        Ask(
            _HAULED_SHARE,
            "0~1",
            Text(
                "Of an on-site plant's night soil. Empty: all. At 0 no public plant is needed.",
                "오수처리시설의 분뇨 중 수거하는 비율입니다. 비우면 전량이며, 0이면 공공처리시설이 필요 없습니다.",
            ),
        ),
    ] = None
    plant: Annotated[
        Plant | None,
        Ask(
            _PLANT,
            help=Text("It takes the sewage, or the hauled night soil.", "하수 또는 수거 분뇨를 처리하는 시설입니다."),
        ),
    ] = None


class Treatment(Installation, _SewageWay):
    """Where the sewage of households or of a business goes."""


class _OutletWay(Schema):
    kind: Annotated[Literal["direct", "public_sewer", "hauled"], Ask(_METHOD, choices=TREATMENTS)]
    hauled_share: Annotated[
        Ratio | None,
        Ask(
            _HAULED_SHARE,
            "0~1",
            Text("Empty: all. The rest is its own discharge.", "비우면 전량입니다. 나머지는 개별 배출로 봅니다."),
        ),
    ] = None
    exceedance: Annotated[Amount | None, EXCEEDANCE] = None
    effluent_mg_l: Annotated[Strength | None, OWN_EFFLUENT] = None
    plant: Annotated[
        Plant | None,
        Ask(_PLANT, help=Text("Only for a sewer, or for hauling.", "하수도에 연결하거나 직접이송할 때만 입력합니다.")),
    ] = None


class Outlet(Installation, _OutletWay):
    """Where the water of a farm, a works or a landfill goes."""


class _SharedWay(Schema):
    id: Annotated[Name, Ask(Text("ID", "관리번호"))]
    name: Annotated[Line | None, Ask(Text("Name", "명칭"))] = None
    kind: Annotated[
        Literal["public_sewer", "onsite_plant", "septic_tank", "direct", "hauled"], Ask(_METHOD, choices=TREATMENTS)
    ]
    effluent_mg_l: Annotated[
        Strength | None,
        Ask(
            OWN_EFFLUENT.label,
            help=Text(
                "What the site's own plant is promised to let out. The load is calculated with it.",
                "개별 처리시설이 지키기로 한 방류수질(강화기준)이며, 이 값으로 부하량을 산정합니다.",
            ),
        ),
    ] = None
    hauled_share: Annotated[
        Ratio | None,
        Ask(
            _HAULED_SHARE,
            "0~1",
            Text(
                "Of an on-site plant's night soil, or of hauled wastewater. Empty: all.",
                "오수처리시설의 분뇨나 폐수 중 수거하는 비율입니다. 비우면 전량입니다.",
            ),
        ),
    ] = None
    exceedance: Annotated[Amount | None, EXCEEDANCE] = None
    plant: Annotated[
        Plant | None,
        Ask(
            _PLANT,
            help=Text("It takes the sewage, or what is hauled.", "하수나 수거한 분뇨·폐수를 처리하는 시설입니다."),
        ),
    ] = None


class SharedTreatment(Installation, _SharedWay):
    """Entered once in a stage. Its sources name it by its id."""

    def for_sewage(self) -> Treatment:
        return Treatment.model_construct(**{name: getattr(self, name) for name in Treatment.model_fields})

    def for_operation(self) -> Outlet:
        return Outlet.model_construct(**{name: getattr(self, name) for name in Outlet.model_fields})


AnyTreatment = Treatment | Outlet | SharedTreatment


def plant_used(treatment: AnyTreatment) -> Plant | None:
    """Return the treatment's public plant, or None if nothing is sent there."""
    treats_all = treatment.kind == "onsite_plant" and treatment.hauled_share == 0
    return None if treatment.kind == "direct" or treats_all else treatment.plant
