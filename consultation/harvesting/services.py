"""Work out a harvesting tank's use ratio from a rain record and a stated demand, and enter it in the draft."""

from math import floor
from typing import Annotated, Any

from django.db import transaction
from django.http import Http404
from pydantic import Field

from consultation.projects.models import Project
from consultation.projects.services import draft, editing
from core.calc.findings import BadInput, error
from core.calc.numbers import as_entered, figure
from core.calc.reading import read
from core.calc.schema import Ask, Count, Positive, Schema, Version, fields_of
from core.calc.text import Text
from core.errors import Conflict
from core.models import User
from facilities.calc.facility import Facility
from loads.rulebook_store import rulebook_named
from watershed.rainfall.calc.tank import HarvestingTank, TankBalance, balance_tank
from watershed.rainfall.kind import RAIN
from watershed.rainfall.services.coefficients import NO_SUCH_STUDY
from watershed.rainfall.services.records import StoredRecord
from watershed.studies.services import studies_for

TYPE = "rainwater_harvesting"
_UNFINISHED = Text(
    "The tank has no size yet. Enter its catchment and its design rain or volume, and mend its errors.",
    "저류조 규모를 알 수 없습니다. 집수구역과 설계강우량 또는 용량을 입력하고 오류를 고치세요.",
)
_Month = Annotated[int, Field(ge=1, le=12)]


class TankDemand(Schema):
    rain: Annotated[Count, Ask(Text("Rain record", "강수량 자료"))]
    demand_m3d: Annotated[Positive, Ask(Text("Demand for the water", "용수 수요"), "m³/day")]
    first_month: Annotated[_Month, fields_of(HarvestingTank)["first_month"].ask] = 1
    last_month: Annotated[_Month, fields_of(HarvestingTank)["last_month"].ask] = 12
    version: Version = None


def tank_row(project: Project, row_id: int) -> Any:
    row = editing.row_of(project, "facilities", row_id)
    if row.values.get("type") != TYPE:
        raise Http404
    return row


def _tank(project: Project, row: Any, asked: TankDemand) -> HarvestingTank:
    worked = draft.review_of(project).worked.get(row.stage)
    result = next((one for one in (worked.facilities if worked else ()) if one.id == row.values.get("id")), None)
    sizing, design = result.sizing if result else {}, read(Facility, row.values).value.design
    area_m2 = sizing.get("collecting_area_m2", sizing.get("inflow_area_m2", 0.0))
    if not area_m2 or not sizing.get("credited_rain_mm"):
        raise Conflict(error("tank_unfinished", "", _UNFINISHED))
    flush_mm = getattr(design, "first_flush_mm", None)
    return HarvestingTank(
        area_m2=area_m2,
        volume_m3=1e-3 * sizing["credited_rain_mm"] * area_m2,
        first_flush_mm=rulebook_named(project.rulebook).facilities[TYPE]["first_flush_mm"]
        if flush_mm is None
        else flush_mm,
        **asked.model_dump(include={"demand_m3d", "first_month", "last_month"}),
    )


@transaction.atomic
def simulate_use(*, user: User, project_id: int, row_id: int, asked: TankDemand) -> tuple[dict[str, Any], TankBalance]:
    """Return the facility as it is now stored, and the balance. The plan keeps the figures, not the record."""
    project = editing.open_draft(user, project_id)
    row = tank_row(project, row_id)
    if (study := studies_for(user, RAIN.name).filter(pk=asked.rain).first()) is None:
        raise BadInput(error("unknown_study", "rain", NO_SUCH_STUDY))
    tank, stored = _tank(project, row, asked), StoredRecord(study)
    balance = balance_tank(stored.record, tank)
    inflow_m3, years = sum(year.inflow_m3 for year in balance.years) / len(balance.years), len(balance.years)
    # It is printed in the report, which is Korean.
    basis = (
        f"일별 물수지 모의: {study.name[:200]}{' (가상 자료)' if stored.content.made_up else ''} {years}개년, "
        f"저류조 {figure(tank.volume_m3, 4)} m³, 수요 {as_entered(tank.demand_m3d)} m³/일"
        f"({tank.first_month}~{tank.last_month}월)"
    )
    found = {
        "use_ratio": floor(1000 * balance.use_ratio + 1e-9) / 1000,
        "demand_m3d": tank.demand_m3d,
        "annual_rain_mm": round(1000 * inflow_m3 / tank.area_m2, 1),
        "use_basis": basis,
    }
    values = {**row.values, "design": {**(row.values.get("design") or {}), **found}}
    place = {"project_id": project_id, "part": "facilities", "stage": row.stage, "row_id": row_id}
    editing.save_row(user=user, values=values, version=asked.version, **place)
    return values, balance
