"""A tank of 10 m³ under 1,000 m² gets 20 mm on every tenth day of 2021, which is 37 times 20 m³."""

import numpy as np
import pytest

from consultation.projects.models import Facility
from tests.office import ok, refusal
from tests.pages import html, text_of
from tests.support import land, pdf_text, plan
from watershed.rainfall.calc.series import Record
from watershed.rainfall.services.records import store_record

TANK = {"id": "T", "type": "rainwater_harvesting", "catchment": [land("대", 1000)], "design_rain_mm": 10}


def record(office, by="consultant"):
    rain = Record("rain", "가상", "day", 2021, 20.0 * (np.arange(365) % 10 == 0))
    return store_record(user=office.users[by], record=rain, name="<b>시험</b>", reading=None).study.pk


@pytest.mark.parametrize(("demand_m3d", "used"), [(2, 0.5), (0.5, 0.246)])
def test_the_ratio_and_its_basis_go_into_the_draft_and_the_report(office, demand_m3d, used):
    """2 m³ a day empties it each time: 370 of 740 m³. At 0.5 the whole demand is met: 182.5 m³."""
    api, project = office.api("consultant"), office.draft(plan(facilities=[TANK]))
    ok(
        api.post(
            f"projects/{project}/draft/tank-use/", {"facility": "T", "rain": record(office), "demand_m3d": demand_m3d}
        )
    )
    draft = ok(api.get(f"projects/{project}/draft/"))
    design = draft["plan"]["after"]["facilities"][0]["design"]
    assert (design["use_ratio"], design["annual_rain_mm"], design["demand_m3d"]) == (used, 740, demand_m3d)
    assert [f for f in draft["findings"] if f["severity"] != "note"] == []
    assert "일별물수지모의:<b>시험</b>(가상자료)1개년" in pdf_text(ok(api.get(f"projects/{project}/draft/report.pdf")))


def test_the_page_leads_from_the_tank_and_back(office):
    pages, project = office.pages("consultant"), office.draft(plan(facilities=[TANK]))
    tank = f"/projects/{project}/draft/facilities/{Facility.objects.get(project=project).pk}/"
    assert f'href="{tank}use/"' in html(pages.get(tank))
    assert "/studies/rain/new/" in html(pages.get(f"{tank}use/"))
    asked = {"rain": record(office), "demand_m3d": "2"}
    assert pages.post(f"{tank}use/", {**asked, "version": "stale"}).status_code == 409
    assert "50%" in text_of(html(pages.post(f"{tank}use/", asked, follow=True)))


def test_what_cannot_be_simulated_is_refused(office):
    api, own, other = office.api("consultant"), record(office), record(office, "reviewer")
    path = f"projects/{office.draft(plan(facilities=[TANK, {**TANK, 'id': 'E', 'catchment': []}]))}/draft/tank-use/"
    asked = {"facility": "T", "rain": own, "demand_m3d": 2}
    assert refusal(api.post(path, {**asked, "rain": other}), 400) == ["unknown_study"]
    assert refusal(api.post(path, {**asked, "facility": "X"}), 400) == ["unknown_facility"]
    assert refusal(api.post(path, {**asked, "facility": "E"}), 409) == ["tank_unfinished"]
