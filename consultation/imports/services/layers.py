"""What importing a layer, or taking a map's areas into the plan, would do to a draft."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from consultation.calc.plan import STAGES, StageName
from consultation.imports.layout import SiteMap, catchment_rows, land_rows, remarks_of
from consultation.imports.services.changes import Change, Snapshot, Staged
from consultation.imports.services.schedules import STAGE, rows_summary
from consultation.projects.models import Facility, Project
from core.calc.findings import BadInput, Finding, error, note, warning
from core.calc.reading import shown, unknown_value
from core.calc.schema import Ask, Line, Schema, Version
from core.calc.text import Text, Words, join
from core.errors import Conflict
from core.layout.words import named
from core.tables.words import bare
from core.web.importing import Upload
from loads.calc.maps.outcome import LayerOptions, Outcome
from loads.calc.maps.stored import LandMap

_ROWS = {
    "replace": Text("Replace from the layer", "도면 면적으로 바꾸기"),
    "keep": Text("Keep, and only draw", "그대로 두고 그리기만"),
}
_LINKS = Ask(
    Text("Facilities, by catchment", "집수구역별 저감시설"),
    help=Text("A facility's ID, or nothing for none.", "저감시설의 관리번호. 없으면 빈 값."),
)
_NO_SITE = Text("Import the site boundary first.", "사업지 경계를 먼저 가져오세요.")
_NO_LAND = Text("{stage}: import the land layer first.", "{stage} 토지 레이어를 먼저 가져오세요.")
_NOT_A_FILE = Text("A layer cannot be pasted. Choose its file.", "레이어는 붙여 넣을 수 없습니다. 파일을 선택하세요.")
_DROPS_LAYERS = Text(
    "The map's layers were cut to the present boundary, and go with it. Import them again afterwards. "
    "The plan's rows stay as they are.",
    "도면의 레이어는 지금의 경계로 잘라 둔 것이어서 함께 지워집니다. 경계를 바꾼 뒤 다시 가져오세요. "
    "계획에 입력된 행은 그대로 남습니다.",
)
_UNLINKED = Text(
    "No facility is chosen for {names}. It is only drawn, until you choose one on the map page.",
    "저감시설을 지정하지 않은 집수구역({names})은 도면에만 그립니다. 도면 화면에서 나중에 지정할 수 있습니다.",
)
_SITE_SET = Text("The site boundary was imported.", "사업지 경계를 가져왔습니다.")
_DRAWN = Text("{stage}: the map was updated.", "{stage} 도면을 갱신했습니다.")
_CATCHMENTS_TAKEN = Text(
    "Facilities whose catchment rows were replaced: {count:,}.", "저감시설 {count:,}개의 집수구역 행을 바꾸었습니다."
)
_REMOVED = Text("The map was removed.", "도면을 삭제했습니다.")


class BoundaryImport(Schema):
    """A boundary holds for both stages, and changes no rows, so there is nothing to choose."""


class LayerImport(Schema):
    stage: Annotated[StageName, STAGE]
    rows: Annotated[Literal["replace", "keep"], Ask(Text("The plan's rows", "계획에 입력된 행"), choices=_ROWS)] = (
        "replace"
    )


class CatchmentOptions(LayerOptions):
    facilities: Annotated[dict[Line, Line], _LINKS] = {}


class MapTaking(Schema):
    stage: Annotated[StageName, STAGE]
    take: Annotated[Literal["land", "catchments"], Ask(Text("What to take from the map", "도면에서 가져올 항목"))]
    facilities: Annotated[dict[Line, Line], _LINKS] = {}
    version: Version = None


@dataclass(kw_only=True)
class StagedMap(Staged):
    outcome: Outcome[Any] = field(default_factory=Outcome)
    land_map: LandMap | None = None
    """As it would be drawn; None while there is an error or an open question."""


def facility_names(project: Project, stage: StageName) -> dict[str, Words]:
    """By ID."""
    rows = Facility.objects.filter(project=project, stage=stage).values_list("values", flat=True)
    return {str(row["id"]): named(str(row["id"]), str(row.get("name", ""))) for row in rows if row.get("id")}


def _file(upload: Upload) -> bytes:
    if isinstance(upload.source, str):
        raise BadInput(error("missing", "file", _NOT_A_FILE))
    return upload.source


def require_site(site_map: SiteMap | None) -> SiteMap:
    if site_map is None:
        raise Conflict(error("no_site", "", _NO_SITE))
    return site_map


def _require_land(snapshot: Snapshot, stage: StageName) -> LandMap:
    if (land_map := require_site(snapshot.site_map).stages.get(stage)) is None:
        raise Conflict(error("no_land_layer", "stage", _NO_LAND, stage=STAGES[stage]))
    return land_map


def _unready(snapshot: Snapshot, outcome: Outcome[Any]) -> StagedMap:
    change = Change(map=snapshot.map_text)
    return StagedMap(snapshot=snapshot, change=change, findings=outcome.findings, summary=Text("", ""), outcome=outcome)


def _staged(
    snapshot: Snapshot, site_map: SiteMap, stage: StageName, outcome: Outcome[Any], *, take: str | None
) -> StagedMap:
    """`take` names what goes from the stage's map into the plan."""
    land_map, change = site_map.stages[stage], Change(map=site_map.as_text())
    summary, added, replaced = _DRAWN.format(stage=STAGES[stage]), 0, 0
    if take == "land":
        change.rows = {"land": {stage: land_rows(land_map)}}
        added, replaced = len(land_map.patches), len(snapshot.plan[stage]["land"])
        summary = rows_summary(stage, "land", added, replaced)
    elif take == "catchments":
        drawn = catchment_rows(land_map)
        for row in Facility.objects.filter(project=snapshot.project, stage=stage):
            if rows := drawn.pop(str(row.values.get("id")), None):
                change.catchments[str(row.pk)] = rows
                added, replaced = added + len(rows), replaced + len(row.values.get("catchment") or [])
        summary = join(" ", [summary, _CATCHMENTS_TAKEN.format(count=len(change.catchments))])
    return StagedMap(
        snapshot=snapshot,
        change=change,
        findings=[*outcome.findings, *snapshot.over_limits(change)],
        summary=summary,
        added=added,
        replaced=replaced,
        outcome=outcome,
        land_map=land_map,
    )


def stage_boundary(snapshot: Snapshot, upload: Upload, how: BoundaryImport) -> StagedMap:
    from loads.calc.maps.clipping import read_site  # shapely and pyproj are slow to load

    outcome = read_site(_file(upload), upload.options(LayerOptions))
    if (site := outcome.value) is None:
        return _unready(snapshot, outcome)
    earlier, findings = snapshot.site_map, list(outcome.findings)
    site_map = SiteMap(site=site, remarks={"site": remarks_of(outcome.findings)})
    if earlier and earlier.site == site:
        site_map = SiteMap(site=site, stages=earlier.stages, remarks=earlier.remarks | site_map.remarks)
    elif earlier and earlier.stages:
        findings.append(warning("drops_layers", "", _DROPS_LAYERS))
    return StagedMap(
        snapshot=snapshot,
        change=Change(map=site_map.as_text()),
        findings=findings,
        summary=_SITE_SET,
        outcome=outcome,
        land_map=LandMap(site=site),
    )


def stage_land(snapshot: Snapshot, upload: Upload, how: LayerImport) -> StagedMap:
    from loads.calc.maps.clipping import carry_catchments, clip_land

    site_map = require_site(snapshot.site_map)
    outcome = clip_land(site_map.site, _file(upload), upload.options(LayerOptions))
    if (land_map := outcome.value) is None:
        return _unready(snapshot, outcome)
    carried = carry_catchments(site_map.stages.get(how.stage, land_map), land_map)
    site_map = site_map.with_layer(how.stage, carried.passed(), land=outcome.findings, catchments=carried.findings)
    outcome.findings += carried.findings
    return _staged(snapshot, site_map, how.stage, outcome, take="land" if how.rows == "replace" else None)


def _link_faults(land_map: LandMap, links: Mapping[str, str], known: Mapping[str, Words], at: str) -> Iterator[Finding]:
    names = [catchment.name for catchment in land_map.catchments]
    for name, facility in links.items():
        if name not in names:
            yield error("unknown_catchment", at, unknown_value(name, names))
        elif facility and facility not in known:
            yield error("unknown_facility", f"{at}.{name}", unknown_value(facility, list(known)))


def _namesakes(snapshot: Snapshot, stage: StageName, land_map: LandMap) -> dict[str, str]:
    """A catchment goes to the one facility whose ID or name it bears."""
    facilities = [row for row in snapshot.plan[stage].get("facilities", []) if row.get("id")]
    ids: dict[str, set[str]] = {}
    for row in facilities:
        for name in (row["id"], row.get("name", "")):
            ids.setdefault(bare(str(name)), set()).add(str(row["id"]))
    # A name such as #3 only counts the features of a layer without names.
    found = {c.name: ids.get(bare(c.name), set()) for c in land_map.catchments if bare(c.name) and c.name[0] != "#"}
    return {name: next(iter(fitting)) for name, fitting in found.items() if len(fitting) == 1}


def stage_catchments(snapshot: Snapshot, upload: Upload, how: LayerImport) -> StagedMap:
    from loads.calc.maps.clipping import clip_catchments

    earlier, options = _require_land(snapshot, how.stage), upload.options(CatchmentOptions)
    outcome = clip_catchments(earlier, _file(upload), options)
    if (land_map := outcome.value) is None:
        return _unready(snapshot, outcome)
    known = facility_names(snapshot.project, how.stage)
    chosen_before = {c.name: c.facility for c in earlier.catchments if c.facility in known}
    land_map = land_map.linked({**_namesakes(snapshot, how.stage, land_map), **chosen_before, **options.facilities})
    outcome.findings += _link_faults(land_map, options.facilities, known, "options.facilities")
    if unlinked := [shown(c.name) for c in land_map.catchments if not c.facility]:
        names = join(", ", [*unlinked[:10], "…" if unlinked[10:] else ""])
        outcome.findings.append(note("no_facility", "", _UNLINKED, names=names))
    site_map = require_site(snapshot.site_map).with_layer(how.stage, land_map, catchments=outcome.findings)
    return _staged(snapshot, site_map, how.stage, outcome, take="catchments" if how.rows == "replace" else None)


def stage_taking(snapshot: Snapshot, taking: MapTaking) -> StagedMap:
    """From the map that the draft has, with no file."""
    land_map, known = _require_land(snapshot, taking.stage), facility_names(snapshot.project, taking.stage)
    outcome = Outcome[Any](findings=list(_link_faults(land_map, taking.facilities, known, "facilities")))
    site_map = require_site(snapshot.site_map).with_layer(taking.stage, land_map.linked(taking.facilities))
    return _staged(snapshot, site_map, taking.stage, outcome, take=taking.take)


def stage_removal(snapshot: Snapshot) -> Staged:
    require_site(snapshot.site_map)
    return Staged(snapshot=snapshot, change=Change(map=""), findings=(), summary=_REMOVED)
