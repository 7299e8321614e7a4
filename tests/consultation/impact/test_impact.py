"""What allocations do to the river."""

import pytest

from consultation.ledger.models import LedgerEntry
from consultation.projects.models import Event
from tests.office import ok, refusal
from tests.support import land, plan
from tests.watershed.river.rivers import canal


def allocation(office, project, pollutant="bod"):
    held = ok(office.api("consultant").get(f"projects/{project}/draft/"))["result"]["allocation"]["낙본L"]
    return sum(float(source[pollutant]) for source in held.values())


def impact(office, project, by="reviewer", **query):
    return ok(office.api(by).get(f"projects/{project}/impact/", **query))


def discharged(found):
    return {
        name: sum(one["discharged_kg_day"] for one in case["deliveries"] if one["pollutant"] == "bod")
        for name, case in found["cases"].items()
    }


def own_model(office, by="reviewer", basin="낙본L", bod5=2):
    target = {"basin": basin, "branch": "main", "element": 1, "bod5": 3.1}
    return ok(office.api(by).post("rivers/", canal({"bod5": bod5}, targets=[target])), 201)["id"]


def test_a_project_s_delivered_load_raises_its_own_target_point_and_not_the_one_above(office):
    project = office.submitted()
    before = LedgerEntry.objects.count(), Event.objects.count()
    found = impact(office, project)
    change = {
        (e["basin"], e["pollutant"]): e["after_mg_l"] - e["before_mg_l"] for e in found["cases"]["project"]["effects"]
    }
    diluted = allocation(office, project) * 0.071 / 86.4 / 76.728
    assert 0.8 * diluted < change["낙본L", "bod"] < diluted
    assert change["낙본L", "tp"] == pytest.approx(allocation(office, project, "tp") * 0.029 / 86.4 / 76.728, 0.03)
    assert change["낙본K", "bod"] == pytest.approx(0, abs=1e-9)
    assert [f["code"] for f in found["findings"]] == ["assumed_model", "ledger_scope"]
    assert "not taken from it" in found["assumptions"][0]
    assert (LedgerEntry.objects.count(), Event.objects.count()) == before


def test_all_allocated_is_for_officials_counts_each_project_once_and_names_none(office):
    office.allocated(plan(name="남의 사업"), by="consultant2")
    office.submitted(plan(name="할당 전"), by="consultant2")
    project = office.submitted(plan(after=[land("공장용지", 10_000)]))
    held, own = float(office.budget()["allocated"]), allocation(office, project)
    assert discharged(impact(office, project)) == pytest.approx(
        {"project": own, "allocated": held, "together": held + own}
    )
    office.step(project, "reviewer", "allocate")
    for official in ("reviewer", "agency"):
        found = discharged(impact(office, project, official))
        assert found == pytest.approx({"project": own, "allocated": held + own, "together": held + own})
    assert discharged(impact(office, project, "consultant")) == pytest.approx({"project": own})
    assert "남의 사업" not in office.pages("reviewer").get(f"/projects/{project}/impact/").content.decode()
    assert "All allocated" not in office.pages("consultant").get(f"/projects/{project}/impact/").content.decode()


def test_another_municipality_s_ledger_is_not_counted(office):
    key = {"municipality": "김해시", "basin": "낙본L", "source": "nonpoint", "total": "100", "note": "기초"}
    for pollutant in ("bod", "tp"):
        assert office.api("reviewer2").post("budgets/", {**key, "pollutant": pollutant}).status_code < 300
    theirs = office.submitted(plan(), municipality="김해시")
    office.step(theirs, "reviewer2", "allocate")
    assert discharged(impact(office, theirs, "reviewer2"))["allocated"] > 0
    assert discharged(impact(office, office.submitted()))["allocated"] == 0


def test_an_official_may_choose_a_model_of_the_office_s_own(office):
    project, study = office.submitted(), own_model(office)
    found = impact(office, project, study=study)
    delivered = allocation(office, project) * 0.071
    assert found["cases"]["project"]["effects"][0]["after_mg_l"] == pytest.approx(2 + delivered / 864)
    assert found["rooms"][0]["delivered_kg_day"] == pytest.approx(1.1 * 864 - delivered)
    assert "not_design_flow" in [finding["code"] for finding in found["findings"]]
    assert office.api("consultant").get(f"projects/{project}/impact/", study=study).status_code == 404
    elsewhere = own_model(office, basin="밀양A")
    assert refusal(office.api("reviewer").get(f"projects/{project}/impact/", study=elsewhere), 400) == [
        "basin_not_modelled"
    ]

    over = office.pages("reviewer").get(f"/projects/{project}/impact/", {"study": own_model(office, bod5=4)})
    assert "No room: 낙본L is over its target already" in over.content.decode()


def test_a_basin_outside_the_shipped_model_needs_a_model_and_its_assumed_ratio_is_marked(office):
    project = office.submitted(plan(basin="밀양A"))
    assert refusal(office.api("reviewer").get(f"projects/{project}/impact/"), 409) == ["no_river_model"]
    study = own_model(office, basin="밀양 a")
    found = impact(office, project)
    assert found["study"] == study
    assert "assumed_delivery" in [finding["code"] for finding in found["findings"]]
