"""A project's map, and where the plan's rows differ from it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from math import fsum
from typing import Any, NamedTuple

from consultation.calc.plan import STAGES, StageName
from core.calc.findings import Finding, warning
from core.calc.numbers import as_entered
from core.calc.schema import Schema
from core.calc.text import Text, join
from core.layout.blocks import Figure
from loads.calc.categories import ORDER, legal_category
from loads.calc.land import LandRow
from loads.calc.maps.drawing import AFTER, BEFORE, draw_map
from loads.calc.maps.stored import LandMap, Site
from loads.calc.schedules.parcels import land_json

Rows = list[dict[str, Any]]

_HALF_OF_LAST_PLACE_M2 = 0.005
_NAMED_DIFFERENCES = 6
_TITLES = {"before": BEFORE, "after": AFTER}
_BOUNDARY = Text("Site boundary", "사업지 경계")
_DIFFERS = Text("{title} (the plan's areas differ from this map)", "{title}(계획의 면적과 이 도면의 면적이 다름)")
_PAIR = Text("{name} {rows} m² against {drawn} m² on the map", "{name} {rows} m²(도면 {drawn} m²)")
_LAND_DIFFERS = Text(
    "{stage}: the land rows do not match the map: {differences}.", "{stage} 토지 행이 도면과 다릅니다: {differences}."
)
_CATCHMENT_DIFFERS = Text(
    "{stage}: the catchment rows of {facility} do not match the map: {differences}.",
    "{stage} 저감시설 {facility}의 집수구역 행이 도면과 다릅니다: {differences}.",
)
_NO_FACILITY = Text(
    "{stage}: the map has a catchment of {facility}, but the plan has no facility with that ID.",
    "{stage} 도면에는 {facility}의 집수구역이 있지만 계획에는 그 관리번호의 저감시설이 없습니다.",
)


class MapRemark(Schema):
    """A warning from clipping, such as an overlap, which cannot be worked out again without the file."""

    code: str
    message: Text


class SiteMap(Schema):
    site: Site
    stages: dict[StageName, LandMap] = {}
    remarks: dict[str, list[MapRemark]] = {}
    """By layer: `site`, `before.land`, `after.catchments` and so on."""

    def with_layer(self, stage: StageName, land_map: LandMap, **findings: Iterable[Finding]) -> "SiteMap":
        """`findings`, by `land` or `catchments`, take the place of that layer's remarks."""
        remarks = {f"{stage}.{layer}": remarks_of(found) for layer, found in findings.items()}
        return SiteMap(site=self.site, stages={**self.stages, stage: land_map}, remarks=self.remarks | remarks)

    def warnings(self, stage: StageName | None) -> list[Finding]:
        """A stage's, or the boundary's."""
        return [
            warning(remark.code, layer, remark.message)
            for layer, remarks in self.remarks.items()
            if layer.partition(".")[0] == (stage or "site")
            for remark in remarks
        ]

    def as_text(self) -> str:
        return self.model_dump_json(exclude_defaults=True)


def remarks_of(findings: Iterable[Finding]) -> list[MapRemark]:
    return [MapRemark(code=f.code, message=f.message) for f in findings if f.severity == "warning"]


def land_rows(land_map: LandMap) -> Rows:
    return [land_json(row) for row in land_map.land]


def catchment_rows(land_map: LandMap) -> dict[str, Rows]:
    """By facility. One that several catchments drain to gets one row for each kind of land in them all."""
    areas: defaultdict[str, defaultdict[LandRow, list[float]]] = defaultdict(lambda: defaultdict(list))
    for catchment in land_map.catchments:
        for row in catchment.land if catchment.facility else ():
            areas[catchment.facility or ""][row.model_copy(update={"area_m2": 0.0})].append(row.area_m2)
    return {
        facility: [{**land_json(kind), "area_m2": round(fsum(parts), 2)} for kind, parts in kinds.items()]
        for facility, kinds in areas.items()
    }


class Difference(NamedTuple):
    name: str
    rows_m2: float
    map_m2: float


def _category(row: Mapping[str, Any]) -> str:
    written = str(row.get("category") or "?")
    return legal_category(written) or written


def _lot(row: Mapping[str, Any]) -> str:
    return f"{row.get('lot', '')} {_category(row)}"


def areas_by(rows: Rows, key: Callable[[Mapping[str, Any]], str] = _category) -> dict[str, float]:
    """A draft's rows may hold anything: what is no figure counts as nothing."""
    parts: defaultdict[str, list[float]] = defaultdict(list)
    for row in rows:
        area_m2 = row.get("area_m2")
        parts[key(row)].append(area_m2 if isinstance(area_m2, int | float) and abs(area_m2) < 1e15 else 0)
    return {name: fsum(parts[name]) for name in sorted(parts, key=lambda name: ORDER.get(name, len(ORDER) + 1))}


def differences(rows: Rows, drawn: Rows) -> list[Difference]:
    """By category; where those agree and both name every lot, by lot."""
    for key in (_category, _lot):
        typed, mapped = areas_by(rows, key), areas_by(drawn, key)
        pairs = [Difference(name, typed.get(name, 0), mapped.get(name, 0)) for name in typed | mapped]
        found = [pair for pair in pairs if abs(pair.rows_m2 - pair.map_m2) > _HALF_OF_LAST_PLACE_M2]
        if found or not all(row.get("lot") for row in (*rows, *drawn)):
            break
    return found


def _said(found: list[Difference]) -> Text:
    pairs = [
        _PAIR.format(name=name, rows=as_entered(rows_m2), drawn=as_entered(map_m2))
        for name, rows_m2, map_m2 in found[:_NAMED_DIFFERENCES]
    ]
    return join("; ", [*pairs, "…" if len(found) > len(pairs) else ""])


def mismatches(land_map: LandMap, stage: StageName, plan: Mapping[str, Any]) -> Iterator[Finding]:
    name = STAGES[stage]
    if found := differences(plan[stage]["land"], land_rows(land_map)):
        yield warning("land_differs", f"{stage}.land", _LAND_DIFFERS, stage=name, differences=_said(found))
    facilities = plan[stage].get("facilities", [])
    positions = {str(facility.get("id")): position for position, facility in reversed(list(enumerate(facilities)))}
    for facility, drawn in catchment_rows(land_map).items():
        if (at := positions.get(facility)) is None:
            yield warning("no_such_facility", f"{stage}.facilities", _NO_FACILITY, stage=name, facility=facility)
        elif found := differences(facilities[at].get("catchment") or [], drawn):
            about = {"stage": name, "facility": facility, "differences": _said(found)}
            yield warning("catchment_differs", f"{stage}.facilities[{at}].catchment", _CATCHMENT_DIFFERS, **about)


def boundary_figure(site: Site) -> Figure:
    return Figure(_BOUNDARY, draw_map(LandMap(site=site), _BOUNDARY))


def stage_figure(land_map: LandMap, stage: StageName, *, differs: bool = False) -> Figure:
    title = _TITLES[stage]
    return Figure(_DIFFERS.format(title=title) if differs else title, draw_map(land_map, title))


def figures_of(site_map: SiteMap, plan: Mapping[str, Any]) -> list[Figure]:
    """A map that the plan has left behind says so in its title, since it is printed beside the plan's figures."""
    return [
        stage_figure(land_map, stage, differs=any(mismatches(land_map, stage, plan)))
        for stage in STAGES
        if (land_map := site_map.stages.get(stage))
    ] or [boundary_figure(site_map.site)]
