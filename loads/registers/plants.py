"""Each office's register of public treatment plants."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from django.db.models import QuerySet

from core.accounts.audit import take_turn
from core.accounts.fields import Version
from core.accounts.register import Register, refuse_taken
from core.accounts.register_routes import RegisterRow
from core.calc.findings import refuse_any
from core.calc.numbers import as_entered
from core.calc.schema import Ask, Name, Positive, Schema, fields_of
from core.calc.text import Text, Words, join
from core.errors import Forbidden
from core.layout.blocks import Column
from core.models import Role, User
from loads.calc.basins import BasinName
from loads.calc.pollutants import POLLUTANTS
from loads.calc.rounding import ROUNDINGS, THRESHOLDS
from loads.calc.source_rules import loss_findings
from loads.calc.treatments import Plant, SewerLoss, Strength
from loads.lookups import basin_named, municipality_named, name_options
from loads.models import Municipality, TreatmentPlant, UnitBasin
from loads.registers.places import MUNICIPALITY

_NAME, _OUTFALL = Text("Plant name", "처리시설명"), Text("Basin of its outfall", "방류 단위유역")
_FIGURES = ("effluent_mg_l", "leak", "overflow", "bypass")
_SHARES = Text("{name}: flow / BOD / T-N / T-P", "{name}: 유량 / BOD / T-N / T-P")


class PlantEntry(Schema):
    municipality: Annotated[Name, Ask(MUNICIPALITY)]
    name: Annotated[Name, Ask(_NAME)]
    basin: Annotated[BasinName, Ask(_OUTFALL)]
    effluent_mg_l: Annotated[Strength, fields_of(Plant)["effluent_mg_l"].ask]
    leak: Annotated[SewerLoss | None, fields_of(Plant)["leak"].ask] = None
    overflow: Annotated[SewerLoss | None, fields_of(Plant)["overflow"].ask] = None
    bypass: Annotated[SewerLoss | None, fields_of(Plant)["bypass"].ask] = None
    capacity_m3d: Annotated[Positive | None, fields_of(Plant)["capacity_m3d"].ask] = None
    version: Version = None


class TreatmentPlantOut(RegisterRow):
    municipality: str
    name: str
    basin: str
    effluent_mg_l: dict[str, float]
    leak: dict[str, float] | None
    overflow: dict[str, float] | None
    bypass: dict[str, float] | None
    capacity_m3d: float | None
    made_up: bool


def _shown(figures: Mapping[str, float], keys: Iterable[str]) -> list[str]:
    return [as_entered(figures[key]) if key in figures else "–" for key in keys]


def kept_by(user: User) -> QuerySet[Municipality]:
    return (
        Municipality.objects.filter(office=user.organisation_id)
        if user.organisation_id
        else Municipality.objects.none()
    )


class Plants(Register[TreatmentPlant, PlantEntry]):
    key, model, takes = "plant", TreatmentPlant, PlantEntry
    keeper, template = Role.REVIEWER, "registers/plants.html"
    noun, title = Text("Treatment plant", "공공처리시설"), Text("Treatment plants", "공공처리시설")
    about = Text(
        "Consultants pick a plant from this list. A plan keeps a copy of its figures, so a change here alters no plan.",
        "작성자는 이 목록에서 처리시설을 고릅니다. 여기서 값을 고쳐도 이미 작성한 계획은 바뀌지 않습니다.",
    )
    when_empty = Text(
        "None yet. Each municipality's reviewer enters its plants.",
        "아직 없습니다. 시·군 검토자가 처리시설을 입력합니다.",
    )
    columns = [
        *map(Column, (MUNICIPALITY, _NAME, _OUTFALL)),
        *(Column(f"{name} (mg/L)", numeric=True) for name in POLLUTANTS.values()),
        *(Column(_SHARES.format(name=fields_of(Plant)[loss].ask.label), numeric=True) for loss in _FIGURES[1:]),
    ]

    def rows(self) -> QuerySet[TreatmentPlant]:
        return TreatmentPlant.objects.select_related("municipality", "basin")

    def values(self, row: TreatmentPlant) -> dict[str, Any]:
        plant = Plant.model_validate(row.as_plan())
        unstated = dict.fromkeys(fields_of(Plant))
        return {"municipality": row.municipality.name, **unstated, **plant.model_dump(exclude_none=True)}

    def cells(self, row: TreatmentPlant) -> list[Words]:
        values = self.values(row)
        name = join(" ", [row.name, Text("(made up)", "(가상)") if row.made_up else ""])
        losses = [
            " / ".join(_shown(values[loss], fields_of(SewerLoss))) if values[loss] else "–" for loss in _FIGURES[1:]
        ]
        return [row.municipality.name, name, row.basin.name, *_shown(values["effluent_mg_l"], POLLUTANTS), *losses]

    def options(self, user: User) -> dict[str, list[tuple[str, str]]]:
        return {"municipality": [(kept.name, kept.name) for kept in kept_by(user)], "basin": name_options(UnitBasin)}

    def page_context(self, user: User) -> dict[str, Any]:
        return {"kept": kept_by(user), "roundings": ROUNDINGS, "thresholds": THRESHOLDS}

    def keeps(self, user: User, row: TreatmentPlant) -> bool:
        return row.municipality.office_id == user.organisation_id

    def begin(self, user: User) -> None:
        user.require(Role.REVIEWER)
        take_turn()

    def fill(self, row: TreatmentPlant, entry: PlantEntry, user: User) -> None:
        row.municipality = municipality_named(entry.municipality)
        if not self.keeps(user, row):
            raise Forbidden(Text("That is another office's municipality.", "다른 기관이 담당하는 시·군입니다."))
        refuse_taken(self.others(row).filter(municipality=row.municipality), "name", entry.name)
        refuse_any(loss_findings(entry.leak, entry.overflow, entry.bypass))
        row.name, row.basin = entry.name, basin_named(entry.basin)
        row.figures = entry.model_dump(include={*_FIGURES, "capacity_m3d"}, exclude_none=True)
