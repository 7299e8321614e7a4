import pytest

from consultation.imports.demo import add_demo
from consultation.projects.models import Project
from tests.office import ok


def test_the_demo_s_draft_has_the_areas_of_its_map(office):
    add_demo(office.users)
    api, path = office.api("consultant"), f"projects/{Project.objects.get().pk}/draft/"
    plan = ok(api.get(path))["plan"]
    # By the shoelace formula on examples/map/boundary.geojson: (10,800 + 10,000 + 21,600 + 4,000) / 2.
    for stage in ("before", "after"):
        assert sum(row["area_m2"] for row in plan[stage]["land"]) == pytest.approx(23_200)
    catchment = {row["category"]: row["area_m2"] for row in plan["after"]["facilities"][0]["catchment"]}
    assert catchment == {"창고용지": 55 * 65, "주차장": 45 * 65}
    assert ok(api.get(f"{path}map/"))["findings"] == []
