import pytest
from django.db import connection

from consultation.imports.services.maps import draft_maps, revision_maps
from consultation.ledger.services.reconciling import reconcile
from consultation.projects.models import Project
from tests.consultation.imports.drafts import (
    OWNER,
    POND,
    Draft,
    boundary,
    cadastre,
    catchments,
    everything_stored,
    is_stored,
    land_use,
)
from tests.loads.maps.layers import as_geojson, as_shapefile, box
from tests.office import ok, refusal
from tests.pages import html, text_of, version_on
from tests.support import hectares, land, plan

CLIPPED = [land("임야", 6000, lot="산7"), land("전", 4000, lot="12-1")]


def codes(answer):
    return [finding["code"] for finding in answer["findings"]]


@pytest.fixture
def draft(office):
    return Draft(office, hectares(1))


@pytest.fixture
def ponds(office):
    return Draft(office, plan(facilities=[POND, {**POND, "id": "F2", "name": "남측"}])).with_map()


@pytest.mark.parametrize("epsg", [5186, 5174])
def test_clipped_areas_become_the_land_and_nothing_else_of_the_layer_is_kept(draft, epsg):
    ok(draft.send("boundary", boundary(epsg)))
    stored = everything_stored()
    preview = ok(draft.send("land-layer/preview", cadastre(epsg), stage="before"))
    assert everything_stored() == stored
    assert ok(draft.send("land-layer", cadastre(epsg), stage="before", version=preview["version"]))["replaced"] == 1
    assert draft.plan["before"]["land"] == CLIPPED
    eastings = {x for patch in draft.map["before"]["patches"] for x, _ in patch["shape"]["polygons"][0][0]}
    assert eastings == {200_000, 200_060, 200_100}
    assert draft.map["findings"] == []
    assert not is_stored(OWNER)


def test_a_layer_with_no_projection_is_imported_once_that_is_answered(draft):
    bare = boundary(5174, without=".prj")
    (question,) = ok(draft.send("boundary/preview", bare))["layout"]["questions"]
    assert 5174 in [choice["value"] for choice in question["choices"]]
    assert refusal(draft.send("boundary", bare), 400) == ["no_projection"]
    assert draft.map["site"] is None
    ok(draft.send("boundary", bare, {question["option"]: 5174}))
    assert (draft.map["site"]["epsg"], draft.map["site"]["boundary"]["area_m2"]) == (5174, 10_000)


def test_layers_come_in_their_order(draft):
    assert refusal(draft.send("land-layer", cadastre(), stage="before"), 409) == ["no_site"]
    ok(draft.send("boundary", boundary()))
    assert refusal(draft.send("catchments", land_use(), stage="after"), 409) == ["no_land_layer"]


@pytest.mark.parametrize(("road_from", "code"), [(78, "overlap"), (82, "gap")])
def test_overlaps_and_gaps_stay_flagged_on_the_page(office, draft, road_from, code):
    ok(draft.send("boundary", boundary()))
    ok(draft.send("land-layer", land_use(road_from), stage="after"))
    page = html(office.pages("consultant").get(f"/{draft.path}map/"))
    assert f'data-code="{code}"' in page
    assert "200.00 m²" in text_of(page)
    ok(draft.send("land-layer", land_use(), stage="after"))
    assert draft.map["findings"] == []


def test_the_page_says_when_the_rows_have_left_the_map_and_takes_them_again(office, draft):
    pages, url = office.pages("consultant"), f"/{draft.with_map().path}map/"
    stale = version_on(html(pages.get(url)))
    for rows, said in (
        ([land("임야", 6000, lot="산8"), CLIPPED[1]], "산7 임야 0 m² against 6,000 m² on the map"),
        ([land("임", 5900), land("전", 4100)], "임야 5,900 m² against 6,000 m² on the map"),
    ):
        ok(draft.api.put(draft.path, {"plan": {**draft.plan, "before": {"land": rows}}}))
        assert said in text_of(page := html(pages.get(url)))
    assert ["differ" in figure.title.en for figure in draft_maps(Project.objects.get(pk=draft.id))] == [True, False]

    taking = {"stage": "before", "take": "land"}
    assert pages.post(f"{url}take/", {**taking, "version": stale}).status_code == 409
    assert pages.post(f"{url}take/", {**taking, "version": version_on(page)}).url == url
    assert draft.plan["before"]["land"] == CLIPPED


def test_a_layer_may_be_only_drawn(draft):
    ok(draft.send("boundary", boundary()))
    ok(draft.send("land-layer", cadastre(), stage="before", rows="keep"))
    assert draft.plan["before"]["land"] == [land("임야", 10_000)]
    assert codes(draft.map) == ["land_differs"]


def test_catchments_go_to_their_namesakes_or_where_they_are_sent(ponds):
    layer = catchments(**{"북측 저류지": box(0, 60, 50, 100), "동": box(50, 0, 100, 90), "서": box(0, 0, 50, 61)})
    assert codes(ok(ponds.send("catchments", layer, stage="after"))) == ["overlap", "no_facility"]
    north, south = ponds.plan["after"]["facilities"]
    assert north == {**POND, "catchment": [land("대", 1000), land("도로", 1000)]}
    assert "catchment" not in south
    assert [shape["area_m2"] for shape in ponds.map["after"]["catchment_overlaps"]] == [50]

    taking = {"stage": "after", "take": "catchments"}
    assert refusal(ponds.api.post(f"{ponds.path}map/take/", {**taking, "facilities": {"동": "F9"}}), 400) == [
        "unknown_facility"
    ]
    ok(ponds.api.post(f"{ponds.path}map/take/", {**taking, "facilities": {"동": "F2", "서": "F2"}}))
    assert ponds.plan["after"]["facilities"][1]["catchment"] == [land("대", 4000 + 3050), land("도로", 500)]
    ok(ponds.undo(), 204)
    assert ponds.plan["after"]["facilities"] == [north, south]


def test_new_land_is_measured_under_the_catchments_that_the_map_has(ponds):
    ok(ponds.send("catchments", catchments(F1=box(0, 60, 50, 100)), stage="after"))
    ok(ponds.send("land-layer", as_geojson([({"지목": "공원"}, box(0, 0, 100, 100))]), stage="after"))
    assert codes(ponds.map) == ["catchment_differs"]
    ok(ponds.api.post(f"{ponds.path}map/take/", {"stage": "after", "take": "catchments"}))
    assert ponds.plan["after"]["facilities"][0]["catchment"] == [land("공원", 2000)]


def test_another_boundary_drops_the_layers_after_a_warning_and_can_be_undone(draft):
    whole, smaller = draft.with_map().map, as_shapefile([({}, box(0, 0, 50, 50))])
    ok(draft.send("boundary", boundary()))
    assert draft.map == whole
    assert codes(ok(draft.send("boundary/preview", smaller))) == ["drops_layers"]
    ok(draft.send("boundary", smaller))
    assert (draft.map["before"], draft.plan["before"]["land"]) == (None, CLIPPED)
    ok(draft.undo(), 204)
    assert draft.map == whole


def test_officials_see_the_map_that_was_submitted_and_never_the_drafts(office, draft):
    office.submit(draft.with_map().id)
    office.step(draft.id, "reviewer", "request-changes")
    assert refusal(draft.undo(), 409) == ["nothing_to_undo"]
    ok(draft.send("land-layer", as_geojson([({"지목": "공장용지"}, box(0, 0, 100, 100))]), stage="after"))

    reviewer = office.pages("reviewer")
    page = html(reviewer.get(f"/projects/{draft.id}/map/"))
    assert ("도로" in page, "공장용지" in page) == (True, False)
    assert reviewer.get(f"/{draft.path}map/").status_code == 404
    frozen = ok(office.api("reviewer").get(f"projects/{draft.id}/revisions/1/map/"))
    assert [patch["land"]["category"] for patch in frozen["after"]["patches"]] == ["대", "도로"]

    ok(draft.api.delete(f"{draft.path}map/"))
    first, second = Project.objects.get(pk=office.submit(draft.id)).revisions.all()
    assert [figure.title.ko for figure in revision_maps(first)] == ["사업 전 토지 현황", "사업 후 토지이용"]
    assert revision_maps(second) == []


@pytest.mark.parametrize(
    "change", ["UPDATE consultation_frozenmap SET content = content || ' '", "DELETE FROM consultation_frozenmap"]
)
def test_reconciling_finds_a_submitted_map_that_was_changed_or_lost(office, draft, change):
    office.submit(draft.with_map().id)
    assert reconcile() == []
    connection.cursor().execute(change)
    assert [finding.code for finding in reconcile()] == ["map_altered"]


def test_a_copy_and_an_adopted_plan_bring_their_maps(office, draft):
    bare = ok(draft.api.post(f"projects/{draft.id}/copy/", {"name": "도면 없음"}), 201)["id"]
    drawn = draft.with_map().map["after"]
    ok(draft.api.post(f"projects/{draft.id}/adopt/", {"source": bare}))
    assert draft.map["site"] is None
    kept = Project.objects.latest("pk").pk
    assert ok(draft.api.get(f"projects/{kept}/draft/map/"))["after"] == drawn
    ok(draft.api.post(f"projects/{draft.id}/adopt/", {"source": kept}))
    assert draft.map["after"] == drawn
