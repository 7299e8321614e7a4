"""Livestock, industry, fish farms and landfills on their way from the forms to the report."""

from tests.office import ok
from tests.pages import cells_of, grids_of, html, type_plan
from tests.support import pdf_text, plan

PLANT = {"name": "처리장", "effluent_mg_l": {"bod": 10, "tn": 20, "tp": 2}}
LEACHATE = {"leachate_m3d": 50, "strength_mg_l": {"bod": 2000, "tn": 1000, "tp": 5}}
PIGS = {"species": "pig", "heads": 1000, "regulation": "permitted", "manure": "treated"}
SOURCES = [
    {"id": "S1", "kind": "livestock", **PIGS, "treatment": {"kind": "direct", "exceedance": 2}},
    {
        "id": "S2",
        "kind": "industry",
        "industry": "16",
        "wastewater_m3d": 1,
        "zone": "ga",
        "treatment": {"kind": "direct"},
    },
    {"id": "S3", "kind": "aquaculture", "feed_kg_month": 36.5, "treatment": {"kind": "direct"}},
    {"id": "S4", "kind": "landfill", **LEACHATE, "treatment": {"kind": "hauled", "plant": PLANT}},
]


def test_they_are_typed_checked_and_reported(office):
    pages = office.pages("consultant")
    draft = type_plan(pages, plan(sources=SOURCES))
    project = int(draft.split("/")[2])
    assert ok(office.api("consultant").get(f"projects/{project}/draft/"))["plan"]["after"]["sources"] == SOURCES
    # Point BOD: 2.22 + 0.08 + 0.3 + 0.5. From the fields: a tenth of 0.2 × 29.78 + 46.2.
    rows = cells_of(html(pages.get(f"{draft}results/")), "loads")
    assert [row[2] for row in rows[-3:-1]] == ["-5.2156", "3.1000"]

    office.submit(project)
    listed = ok(office.api("reviewer").get(f"projects/{project}/revisions/1/checks/"))["departures"]
    assert [row["path"] for row in listed] == [
        "after.sources[0].treatment.exceedance",
        "after.sources[3].treatment.plant",
    ]
    office.work()
    report = pdf_text(ok(office.api("reviewer").get(f"projects/{project}/report.pdf")))
    assert all(words in report for words in ("돼지1,000두", "기술지침(2004)", "농지유출(비점)", "침출수발생유량"))


def test_the_grid_shows_a_further_kinds_columns_once_it_is_used_or_asked_for(office):
    pages, project = office.pages("consultant"), office.draft(plan(sources=SOURCES[:1]))

    def columns(query=""):
        grid = grids_of(html(pages.get(f"/projects/{project}/draft/sewage/grid/{query}")))["after.sources"]
        return {column["key"]: column for column in grid["columns"]}

    assert {"people", "species", "field_share"} <= set(columns())
    assert "leachate_m3d" not in columns()
    assert "leachate_m3d" in columns("?kind=landfill")
    assert {"septic_tank", "hauled"} <= {value for value, _ in columns()["treatment.kind"]["options"]}
