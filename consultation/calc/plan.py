"""A plan, format 1: the land, sewage and facilities of a site before and after its development."""

from typing import Annotated, Literal

from consultation.calc.decimals import BasinGrant
from consultation.calc.overview import Overview
from core.calc.schema import Ask, Name, Schema
from core.calc.text import Text
from facilities.calc.facility import Facility
from facilities.calc.sediment import Sediment
from loads.calc.basins import BasinName, UnitBasin
from loads.calc.land import LandRow
from loads.calc.rounding import ROUNDINGS, THRESHOLDS, Rounder, Rounding, Threshold
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import DEFAULT_RULEBOOK
from loads.calc.sources import Shared, Source, treatment_of
from loads.calc.treatments import AnyTreatment, SharedTreatment

StageName = Literal["before", "after"]
STAGES: dict[StageName, Text] = {"before": Text("Before", "사업 전"), "after": Text("After", "사업 후")}
OVERVIEW = Text("For the report", "검토서 기재 사항")
EARLIER = Text("Earlier allocation", "당초 할당부하량")
PARCELS = Text("Parcel schedule", "편입토지조서")
SEDIMENT = Text("Sediment during construction", "공사 중 토사유출")


class Stage(Schema):
    land: Annotated[list[LandRow], Ask(Text("Land", "토지"))]
    treatments: Annotated[list[SharedTreatment], Ask(Text("Treatments", "처리시설"))] = []
    sources: Annotated[list[Source], Ask(Text("Sewage", "생활계"))] = []
    facilities: Annotated[list[Facility], Ask(Text("Facilities", "저감시설"))] = []

    @property
    def shared(self) -> Shared:
        return {treatment.id: treatment for treatment in reversed(self.treatments)}

    def treatment_groups(self) -> list[tuple[AnyTreatment, list[Source]]]:
        """Each treatment that is used, with its sources.

        Sources' own treatments that are alike are one group, unless a capacity shows each to be a plant of its own.
        """
        shared, groups = self.shared, dict[object, tuple[AnyTreatment, list[Source]]]()
        for source in self.sources:
            if (treatment := treatment_of(source, shared)) is None:
                continue
            if isinstance(source.treatment, str):
                groups.setdefault(source.treatment, (shared[source.treatment], []))[1].append(source)
            else:
                alone = source.id if treatment.capacity_m3d else ""
                groups.setdefault((treatment, alone), (treatment, []))[1].append(source)
        return list(groups.values())


class Header(Schema):
    name: Annotated[Name, Ask(Text("Project name", "사업명"))]
    basin: UnitBasin
    rulebook: Annotated[Name, Ask(Text("Rulebook", "산정기준"))] = DEFAULT_RULEBOOK
    rounding: Annotated[Rounding, Ask(Text("Rounding", "반올림 방식"), choices=ROUNDINGS)] = "final"
    threshold: Annotated[
        Threshold,
        Ask(
            Text("Threshold", "최소 할당 기준"),
            help=Text(
                "Most offices allocate nothing for a very small increase. Ask yours how it tests that.",
                "증가량이 아주 작으면 할당하지 않는 기관이 많습니다. 협의 기관의 방식을 확인하세요.",
            ),
            choices=THRESHOLDS,
        ),
    ] = "after_rounding"

    def rounder(self, rulebook: Rulebook, rounding: Rounding | None = None) -> Rounder:
        return Rounder(rounding or self.rounding, rulebook, self.threshold)


class Plan(Header):
    format: Annotated[Literal[1], Ask(Text("Format", "형식"))] = 1
    overview: Annotated[Overview | None, Ask(OVERVIEW)] = None
    earlier: Annotated[
        dict[BasinName, BasinGrant] | None,
        Ask(
            EARLIER,
            help=Text(
                "By basin. It is printed and compared, never booked.",
                "단위유역별로 적습니다. 대장에는 반영하지 않습니다.",
            ),
        ),
    ] = None
    parcels: Annotated[
        list[LandRow],
        Ask(
            PARCELS,
            help=Text(
                "Only where it is not the land before: an extension lists just its new lots.",
                "사업 전 토지와 다를 때만 입력합니다. 예: 증설 사업의 추가 편입 필지",
            ),
        ),
    ] = []
    before: Annotated[Stage, Ask(STAGES["before"])]
    after: Annotated[Stage, Ask(STAGES["after"])]
    sediment: Annotated[Sediment | None, Ask(SEDIMENT)] = None

    @property
    def stages(self) -> dict[StageName, Stage]:
        return {"before": self.before, "after": self.after}
