"""Amendments are measured from what was agreed. A hectare of `hectares` adds 0.0879 kg BOD a day."""

import pytest

from consultation.ledger.services.reconciling import reconcile
from tests.office import ok, refusal
from tests.pages import cells_of, html, text_of
from tests.support import example, hectares, land, pdf_text, plan


def amended(office, project, to):
    office.step(project, "consultant", "amend")
    return office.submit(project, plan=to)


def page(office, project, by="reviewer", tab=""):
    return html(office.pages(by).get(f"/projects/{project}/{tab}", headers={"Accept-Language": "en"}))


def notice(office, project):
    office.work("letter")
    return pdf_text(ok(office.api("consultant").get(f"projects/{project}/notice.pdf")))


@pytest.mark.parametrize("objected_ha", [20, 5])
def test_going_without_more_keeps_what_was_agreed_and_not_what_was_objected_to(office, objected_ha):
    project = amended(office, office.agreed(hectares(10)), hectares(objected_ha))
    office.step(project, "reviewer", "allocate")
    office.step(project, "agency", "object")
    office.submit(project, plan=hectares(10.5))
    assert [row[3] for row in cells_of(page(office, project), "allocation")] == ["0.88", "0.92", "+0.04"]

    held = office.step(project, "reviewer", "allocate", without_more_allocation=True)["held"]
    assert held["낙본L"]["nonpoint"]["bod"] == "0.88"
    assert cells_of(page(office, project, "agency"), "waiver")[0] == ["낙본L BOD Nonpoint", "0.92", "0.88", "0.04"]
    assert "낙본LBOD비점0.920.880.04" in notice(office, project)
    assert office.api("agency").results(f"projects/{project}/events/")[-1]["without_more_allocation"] is True
    assert reconcile() == []


def test_going_without_more_gives_nothing_back(office):
    project = amended(office, office.agreed(hectares(10)), plan([land("임야", 105_000)], [land("전", 105_000)]))
    held = office.step(project, "reviewer", "allocate", without_more_allocation=True)["held"]
    # A dry field adds less BOD than building land, 0.105 × (4.38 − 1.49), and more T-P, 0.105 × (1.4 − 0.056).
    assert held["낙본L"]["nonpoint"] == {"bod": "0.88", "tp": "0.054"}
    assert [row[1:] for row in cells_of(page(office, project), "waiver")] == [
        ["0.30", "0.88", "0.00"],
        ["0.141", "0.054", "0.087"],
    ]


@pytest.mark.parametrize("untouched", [[], [land("임야", 10, basin="낙본K")]])
def test_load_in_a_new_basin_cannot_go_without_allocation(office, untouched):
    agreed = plan(*([land(category, 100_000), *untouched] for category in ("임야", "대")))
    before, after = ([land(category, 100_000), land(category, 5000, basin="낙본K")] for category in ("임야", "대"))
    project = amended(office, office.agreed(agreed), plan(before, after))
    refused = office.api("reviewer").post(f"projects/{project}/allocate/", {"without_more_allocation": True})
    assert refusal(refused, 409) == ["growth_not_small"]


def test_a_load_that_is_waived_is_not_called_no_load(office):
    project = amended(office, office.agreed(hectares(0.1)), plan([land("임야", 1050)], [land("주유소용지", 1050)]))
    office.step(project, "reviewer", "allocate", without_more_allocation=True)
    said = notice(office, project)
    assert "BOD비점0.080.000.08" in said and "할당할부하량이없는" not in said  # 0.00105 × (75.02 − 1.49)


def test_the_notice_of_an_amendment_has_earlier_beside_now(office):
    project = amended(office, office.agreed(hectares(10)), hectares(20))
    office.step(project, "reviewer", "allocate")
    assert "변경낙본L-0.000.880.0000.0540.001.760.0000.109" in notice(office, project)


def test_a_rejected_amendment_is_told_as_that_with_its_reason(office):
    project = amended(office, office.agreed(hectares(10)), hectares(20))
    office.step(project, "reviewer", "reject", text="근거 부족")
    assert "Only the amendment ended. Revision 1 stands again. 근거 부족" in text_of(
        page(office, project, "consultant")
    )
    last = cells_of(page(office, project, tab="timeline/"), "timeline")[0]
    assert last[1].startswith("Amendment rejected") and last[2] == "2"
    event = office.api("consultant").results(f"projects/{project}/events/")[-1]
    assert (event["kind"], event["revision"], event["amendment_ended"]) == ("reject", 1, 2)


def test_pending_goes_to_the_limit_that_the_allocation_would_draw_on(office):
    def pending():
        return office.budget()["pending"], office.budget()["next_stage_pending"]

    project = office.submitted(hectares(10), overview={"completion_year": 2033})
    assert pending() == ("0.00", "0.88")
    office.step(project, "reviewer", "allocate")
    office.step(project, "agency", "object")
    firm, draft = office.api("consultant"), f"projects/{project}/draft/"
    particulars = {**ok(firm.get(draft))["particulars"], "overview": {"completion_year": 2029}}
    ok(firm.put(f"{draft}particulars/", particulars))
    office.submit(project)
    assert pending() == ("0.88", "0.00")
    office.step(project, "reviewer", "allocate")
    assert "BOD Nonpoint next-stage limit -0.88" in text_of(page(office, project, tab="timeline/"))


def test_the_agency_sees_the_budget_as_the_allocation_left_it(office):
    rows = cells_of(page(office, office.allocated(example("factory")), "agency"), "budget")
    assert ["낙본L BOD Nonpoint *", "60.00", "0.00", "1.57", "60.00", "58.43"] in rows


@pytest.mark.parametrize(("year", "warned"), [(2033, True), (2029, False)])
def test_a_project_on_the_next_stage_limit_that_is_completed_early_is_flagged(office, year, warned):
    project = office.agreed(hectares(10), overview={"completion_year": year})
    office.step(project, "consultant", "start", on="2025-01-01")
    assert "completed_early" not in page(office, project)
    office.step(project, "consultant", "complete", on="2026-01-01")
    assert ("completed_early" in page(office, project)) == warned
