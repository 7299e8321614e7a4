"""The administrator's registers of municipalities and unit basins."""

from typing import Annotated, Any

from django.db.models import QuerySet

from core.accounts.fields import Version, organisation_named
from core.accounts.register import Register, in_use, refuse_taken
from core.accounts.register_routes import RegisterRow
from core.calc.findings import BadInput, error
from core.calc.numbers import as_entered
from core.calc.references import REFERENCES, TRUST, reference
from core.calc.schema import Ask, Line, Name, Positive, Schema
from core.calc.text import Text, Words, join
from core.layout.blocks import Column
from core.models import Organisation, User
from loads.calc.basins import BasinName
from loads.models import Municipality, TreatmentPlant, UnitBasin

MUNICIPALITY, BASIN = Text("Municipality", "시·군"), Text("Unit basin", "단위유역")
_OFFICE, _AGENCY = Text("Municipal office", "시행청"), Text("Environment agency", "관할 환경청")
_DAYS = {False: Text("Calendar days", "역일(휴일 포함)"), True: Text("Working days", "근무일(휴일 제외)")}
_FIGURES = ("design_flow_m3s", "target_bod_mg_l", "capacity_bod_kg_day")


class MunicipalityEntry(Schema):
    name: Annotated[
        Name, Ask(MUNICIPALITY, help=Text("As plans will name it: 양산시.", "계획에 적을 이름(예: 양산시)."))
    ]
    office: Annotated[Name, Ask(_OFFICE)]
    agency: Annotated[Name, Ask(_AGENCY)]
    version: Version = None


class MunicipalityOut(RegisterRow):
    name: str
    office: str
    agency: str
    counts_working_days: bool


class Municipalities(Register[Municipality, MunicipalityEntry]):
    key, model, takes = "municipality", Municipality, MunicipalityEntry
    noun, title = MUNICIPALITY, Text("Municipalities", "시·군")
    about = Text(
        "Its office reviews its cases and keeps its budgets and plants; its agency gives the opinion. "
        "Add both under Organisations first.",
        "시행청은 사업을 검토하고 개발부하량과 처리시설을 관리하며, 환경청은 협의 의견을 냅니다. "
        "두 기관을 먼저 ‘기관’에 추가하세요.",
    )
    when_empty = Text(
        "None yet. No project can begin until its municipality is here.",
        "아직 없습니다. 시·군을 등록해야 사업을 만들 수 있습니다.",
    )
    columns = [Column(MUNICIPALITY), Column(_OFFICE), Column(_AGENCY), Column(Text("Review periods", "검토 기간 계산"))]
    fixed_in_use = ("name", "office", "agency")
    why_fixed = Text(
        "It has budgets or projects, so this cannot change. After a reorganisation, rename the organisation and "
        "move its accounts.",
        "개발부하량이나 사업이 있어 바꿀 수 없습니다. 조직이 개편되었다면 기관명을 바꾸고 계정을 옮기세요.",
    )

    def rows(self) -> QuerySet[Municipality]:
        return Municipality.objects.select_related("office", "agency")

    def values(self, row: Municipality) -> dict[str, Any]:
        return {"name": row.name, "office": row.office.name, "agency": row.agency.name}

    def cells(self, row: Municipality) -> list[Words]:
        return [*self.values(row).values(), _DAYS[row.counts_working_days]]

    def options(self, user: User) -> dict[str, list[tuple[str, str]]]:
        return {
            kind: [(found.name, found.name) for found in Organisation.objects.filter(kind=kind)]
            for kind in ("office", "agency")
        }

    def is_relied_on(self, row: Municipality) -> bool:
        return in_use(row, but_for=[TreatmentPlant])

    def fill(self, row: Municipality, entry: MunicipalityEntry, user: User) -> None:
        refuse_taken(self.others(row), "name", entry.name)
        row.name = entry.name
        row.office = organisation_named(entry.office, "office", kind="office")
        row.agency = organisation_named(entry.agency, "agency", kind="agency")


class BasinEntry(Schema):
    name: Annotated[BasinName, Ask(BASIN)]
    design_flow_m3s: Annotated[Positive | None, Ask(Text("Design flow", "기준유량"), "m³/s")] = None
    target_bod_mg_l: Annotated[Positive | None, Ask(Text("Target BOD", "BOD 목표수질"), "mg/L")] = None
    capacity_bod_kg_day: Annotated[Positive | None, Ask(Text("BOD capacity", "BOD 허용총량"), "kg/day")] = None
    source: Annotated[
        Line | None,
        Ask(
            Text("Your source", "근거 자료"),
            help=Text("Needed for figures that you enter or change.", "값을 입력하거나 바꿀 때 필요합니다."),
        ),
    ] = None
    version: Version = None


class UnitBasinOut(RegisterRow):
    name: str
    design_flow_m3s: float | None
    target_bod_mg_l: float | None
    capacity_bod_kg_day: float | None
    source: str | None
    standing: Text | None


class Basins(Register[UnitBasin, BasinEntry]):
    key, model, takes = "basin", UnitBasin, BasinEntry
    noun, title = BASIN, Text("Unit basins", "단위유역")
    about = Text(
        "A basin needs only its name. The figures are dated reference data: its capacity is no development budget.",
        "단위유역은 이름만 있으면 됩니다. 수치는 당시의 참고 자료이며 허용총량은 개발부하량이 아닙니다.",
    )
    when_empty = Text(
        "None yet. Add those of your municipalities.", "아직 없습니다. 관할 시·군의 단위유역을 추가하세요."
    )
    columns = [
        Column(BASIN),
        Column(Text("Design flow (m³/s)", "기준유량(m³/s)"), numeric=True),
        Column(Text("Target BOD (mg/L)", "BOD 목표수질(mg/L)"), numeric=True),
        Column(Text("BOD capacity (kg/day)", "BOD 허용총량(kg/일)"), numeric=True),
        Column(Text("Source", "근거")),
    ]
    fixed_in_use = ("name",)
    why_fixed = Text(
        "Budgets, plants or projects lie in it, so its name cannot change.",
        "이 유역의 개발부하량, 처리시설 또는 사업이 있어 이름을 바꿀 수 없습니다.",
    )

    def values(self, row: UnitBasin) -> dict[str, Any]:
        own_source = None if row.source in REFERENCES else row.source or None
        return {"name": row.name, **{name: getattr(row, name) for name in _FIGURES}, "source": own_source}

    def more(self, row: UnitBasin) -> dict[str, Any]:
        cited = reference(row.source)
        return {"standing": join(" · ", [cited.name, TRUST[cited.trust]]) if row.source else None}

    def cells(self, row: UnitBasin) -> list[Words]:
        figures = ["–" if (value := getattr(row, name)) is None else as_entered(value) for name in _FIGURES]
        return [row.name, *figures, self.more(row)["standing"] or "–"]

    def fill(self, row: UnitBasin, entry: BasinEntry, user: User) -> None:
        refuse_taken(self.others(row), "name", entry.name)
        figures = {name: getattr(entry, name) for name in _FIGURES}
        as_shipped = row.source in REFERENCES and all(getattr(row, name) == figures[name] for name in figures)
        if entry.source in REFERENCES or (any(figures.values()) and not entry.source and not as_shipped):
            message = Text("Give the title of the figures' source.", "수치의 근거 자료 제목을 적으세요.")
            raise BadInput(error("missing", "source", message))
        row.name, row.source = entry.name, entry.source or (row.source if as_shipped else "")
        for name, value in figures.items():
            setattr(row, name, value)
