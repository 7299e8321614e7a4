"""What importing a parcel or a building schedule would do to a draft."""

from dataclasses import dataclass
from math import fsum
from typing import Annotated, Any, Literal, NamedTuple

from consultation.calc.plan import STAGES, StageName
from consultation.imports.layout import Rows
from consultation.imports.services.changes import Change, Snapshot, Staged
from consultation.projects.models import Project
from consultation.projects.views.choices import rulebook_of
from core.calc.findings import BadInput, Finding, error, note
from core.calc.reading import unknown_value
from core.calc.schema import Amount, Ask, Line, Schema, fields_of
from core.calc.text import Text, join
from core.tables import Column, Table, TableOptions
from core.web.importing import Upload
from loads.calc.schedules.buildings import BuildingOptions, read_buildings
from loads.calc.schedules.parcels import land_json, read_parcels
from loads.calc.sources import OPERATION_KINDS, Household
from loads.calc.treatments import Strength, Treatment

STAGE = Ask(Text("Stage", "구분"), choices={str(key): name for key, name in STAGES.items()})
_MODES = {"replace": Text("Replace them", "바꾸기"), "append": Text("Keep, and add below", "그대로 두고 뒤에 추가")}
_DISTRICTS = {"urban": Text("Urban", "시가"), "rural": Text("Not urban", "비시가")}
_HOUSEHOLD, _TREATMENT = fields_of(Household), fields_of(Treatment)
_WHAT = {"land": Text("land rows", "토지 행"), "sources": Text("sewage sources", "오염원")}
_IMPORTED = Text("{stage}: {what} imported: {added:,}.", "{stage} {what} {added:,}개를 가져왔습니다.")
_REPLACED = Text("Earlier rows replaced: {count:,}.", "기존 {count:,}개를 대체했습니다.")
_NO_SOURCES = Text("No row of the sheet gives sewage.", "시트에 오수가 발생하는 행이 없습니다.")
_NO_EFFLUENT = Text(
    "The on-site plant's effluent is not given. Enter it above, or later in each source.",
    "개인 오수처리시설 방류수질이 비어 있습니다. 위에 입력하거나 가져온 뒤 오염원마다 입력하세요.",
)


class ScheduleImport(Schema):
    stage: Annotated[StageName, STAGE]
    mode: Annotated[
        Literal["replace", "append"], Ask(Text("Rows that the stage has now", "이미 입력된 행"), choices=_MODES)
    ] = "replace"


class BuildingImport(ScheduleImport):
    """With what holds for all of a schedule's sources."""

    treatment_id: Annotated[
        Line | None,
        Ask(
            Text("A treatment of the plan", "계획에 입력한 처리시설"),
            help=Text(
                "All rooms share it. Then leave the treatment below empty.",
                "모든 실이 함께 씁니다. 고르면 아래 처리 방법은 비웁니다.",
            ),
        ),
    ] = None
    treatment: Annotated[Literal["public_sewer", "onsite_plant", "septic_tank"] | None, _TREATMENT["kind"].ask] = None
    plant: Annotated[
        Line | None,
        Ask(
            Text("Public plant", "공공처리시설"),
            help=Text("By its name in the municipality's register.", "시·군에 등록된 시설의 이름입니다."),
        ),
    ] = None
    people_per_dwelling: Annotated[Amount | None, _HOUSEHOLD["people_per_dwelling"].ask] = None
    water_use_l_person_day: Annotated[Amount | None, _HOUSEHOLD["water_use_l_person_day"].ask] = None
    district: Annotated[
        Literal["urban", "rural"] | None, Ask(Text("The dwellings' district", "주택의 지역 구분"), choices=_DISTRICTS)
    ] = None
    effluent_mg_l: Annotated[Strength | None, _TREATMENT["effluent_mg_l"].ask] = None


class SheetTotal(NamedTuple):
    column: Column
    sum_of_rows: float
    stated: float | None


@dataclass(kw_only=True)
class StagedSheet(Staged):
    table: Table
    rows: Rows
    row_numbers: list[int]

    @property
    def totals(self) -> list[SheetTotal]:
        """Of several totals, such as one on each page, the nearest: the findings speak of the others."""
        table, totals = self.table, []
        for key, mapped in table.mapping.items():
            whole = not any(key in row.unread for row in table.rows)
            if mapped.column.summed and whole and any(key in row.values for row in table.rows):
                added = fsum(row.get(key) or 0 for row in table.rows)
                stated = [total.row.values[key] for total in table.totals if total.grand and key in total.row.values]
                nearest = min(((abs(value - added), value) for value in stated), default=(0, None))[1]
                totals.append(SheetTotal(mapped.column, added, nearest))
        return totals


def rows_summary(stage: StageName, part: str, added: int, replaced: int) -> Text:
    imported = _IMPORTED.format(stage=STAGES[stage], what=_WHAT[part], added=added)
    return join(" ", [imported, _REPLACED.format(count=replaced) if replaced else ""])


def _kept(snapshot: Snapshot, part: str, how: ScheduleImport) -> Rows:
    rows = snapshot.plan[how.stage].get(part, [])
    # A building schedule replaces only sewage: it knows nothing of a farm or a works.
    return [row for row in rows if how.mode == "append" or row.get("kind") in OPERATION_KINDS]


def _staged(
    snapshot: Snapshot, part: str, how: ScheduleImport, table: Table, rows: Rows, numbers: list[int]
) -> StagedSheet:
    kept = _kept(snapshot, part, how)
    replaced = len(snapshot.plan[how.stage].get(part, [])) - len(kept)
    change = Change(rows={part: {how.stage: [*kept, *rows]}})
    table.findings += snapshot.over_limits(change)
    return StagedSheet(
        snapshot=snapshot,
        change=change,
        findings=table.findings,
        summary=rows_summary(how.stage, part, len(rows), replaced),
        added=len(rows),
        replaced=replaced,
        table=table,
        rows=rows,
        row_numbers=numbers,
    )


def stage_parcels(snapshot: Snapshot, upload: Upload, how: ScheduleImport) -> StagedSheet:
    schedule = read_parcels(upload.source, upload.options(TableOptions))
    rows = [land_json(parcel) for parcel in schedule.parcels]
    return _staged(snapshot, "land", how, schedule.table, rows, schedule.row_numbers)


def _treatment(project: Project, how: BuildingImport) -> dict[str, Any]:
    """As much of one as was chosen."""
    chosen = {"kind": how.treatment, "effluent_mg_l": how.effluent_mg_l and how.effluent_mg_l.model_dump()}
    if how.plant:
        plants = {plant.name: plant for plant in project.municipality.plants.select_related("basin")}
        if how.plant not in plants:
            raise BadInput(error("unknown_plant", "plant", unknown_value(how.plant, list(plants))))
        chosen["plant"] = plants[how.plant].as_plan()
    return {name: value for name, value in chosen.items() if value}


def _shared_treatment(snapshot: Snapshot, how: BuildingImport) -> str | None:
    known = [str(row.get("id")) for row in snapshot.plan[how.stage].get("treatments", ())]
    if how.treatment_id and how.treatment_id not in known:
        message = Text("That stage has no such treatment.", "그 단계(사업 전·후)에는 없는 처리시설입니다.")
        raise BadInput(error("unknown_treatment", "treatment_id", message))
    if how.treatment_id and (how.treatment or how.plant or how.effluent_mg_l):
        message = Text(
            "Choose a treatment of the plan, or describe one. Not both.",
            "계획의 처리시설과 직접 입력 중 하나만 쓰세요.",
        )
        raise BadInput(error("conflicting_fields", "treatment_id", message))
    return how.treatment_id


def _treatment_findings(how: BuildingImport) -> list[Finding]:
    lacking = how.treatment == "onsite_plant" and how.effluent_mg_l is None
    return [note("to_complete", "effluent_mg_l", _NO_EFFLUENT)] if lacking else []


def stage_buildings(snapshot: Snapshot, upload: Upload, how: BuildingImport) -> StagedSheet:
    treatment = _shared_treatment(snapshot, how) or _treatment(snapshot.project, how)
    shared = {
        "people_per_dwelling": how.people_per_dwelling,
        "water_use_l_person_day": how.water_use_l_person_day,
        "urban": how.district and how.district == "urban",
        "treatment": Treatment.model_validate(treatment) if how.treatment and how.plant else None,
    }
    options = upload.options(BuildingOptions).model_copy(update={k: v for k, v in shared.items() if v is not None})
    taken_ids = {str(source.get("id")) for source in _kept(snapshot, "sources", how)}
    schedule = read_buildings(upload.source, rulebook_of(snapshot.project), options, taken_ids)
    # A plant that the register lacks is typed in later; what was chosen is kept meanwhile.
    rows = [{"treatment": treatment, **source} if treatment else source for source in schedule.sources]
    table = schedule.table
    table.findings += _treatment_findings(how)
    if not rows and all(finding.severity != "error" for finding in table.findings):
        table.findings.append(error("no_rows", "", _NO_SOURCES))
    return _staged(snapshot, "sources", how, table, rows, schedule.row_numbers)
