"""A draft whose land and catchment come from the made-up layers in examples/map."""

from consultation.calc.overview import Overview
from consultation.imports.services import layers
from consultation.imports.services.changes import Snapshot, Staged, carry_out
from consultation.imports.services.layers import BoundaryImport, LayerImport
from consultation.projects.services.editing import create_from_plan
from core.models import User
from core.resources import ROOT
from core.web.importing import Upload
from loads.models import Municipality

_FILTER = {"id": "F1", "name": "하역장 여과시설", "type": "sand_filter", "design_rain_mm": 20, "impervious_pct": 90}
_PLAN = {
    "format": 1,
    "name": "물류창고 조성사업(가상 도면)",
    "basin": "낙본L",
    "before": {"land": []},
    "after": {"land": [], "facilities": [{**_FILTER, "catchment": []}]},
}


def _layer(name: str) -> Upload:
    return Upload((ROOT / "examples" / "map" / f"{name}.geojson").read_bytes())


def add_demo(users: dict[str, User]) -> None:
    owner, municipality = users["consultant"], Municipality.objects.earliest("pk").name
    overview = Overview(
        location="가상의 위치", purpose="도면 기능을 보이려고 지어낸 사업입니다. 필지와 경계도 모두 가상입니다."
    )
    project = create_from_plan(user=owner, municipality=municipality, plan=_PLAN, overview=overview, allow_errors=True)

    def draft() -> Snapshot:
        return Snapshot(owner, project.pk)

    def store(staged: Staged) -> None:
        carry_out(user=owner, staged=staged, version=None)

    store(layers.stage_boundary(draft(), _layer("boundary"), BoundaryImport()))
    store(layers.stage_land(draft(), _layer("cadastre"), LayerImport(stage="before")))
    store(layers.stage_land(draft(), _layer("land_use"), LayerImport(stage="after")))
    store(layers.stage_catchments(draft(), _layer("catchments"), LayerImport(stage="after")))
