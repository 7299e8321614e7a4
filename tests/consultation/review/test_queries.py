import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.office import refusal
from tests.support import hectares

LISTS = ["projects/", "ledger/", "budgets/", "notifications/"]


@pytest.mark.once
@pytest.mark.parametrize("account", ["consultant", "reviewer", "agency"])
def test_lists_take_as_many_queries_for_many_cases_as_for_few(office, account):
    def counts():
        found = {}
        for client, prefix in ((office.pages(account), "/"), (office.api(account).client, "/api/v1/")):
            client.get(f"{prefix}projects/")
            for path in LISTS:
                with CaptureQueriesContext(connection) as queries:
                    assert client.get(prefix + path).status_code in (200, 403)
                found[prefix + path] = len(queries)
        return found

    def add_cases(times):
        for _ in range(times):
            office.agreed(hectares(1))
            office.submitted(hectares(1))

    add_cases(1)
    few = counts()
    add_cases(4)
    assert counts() == few


def test_pages_follow_each_other_in_order_and_a_search_ignores_case(office):
    names = ["가 Park", "나 PARK", "다 공장", "라 park 공장", "마"]
    projects = [office.allocated({**hectares(1), "name": name}) for name in names]
    api = office.api("consultant")
    pages = [[row["id"] for row in api.results("projects/", page=page, page_size=2)] for page in (1, 2, 3)]
    assert pages == [projects[:2:-1], projects[2:0:-1], projects[:1]]
    for words, found in (("pArK", {0, 1, 3}), ("공장", {2, 3}), ("K 공", {3})):
        entries = office.api("reviewer").results("ledger/", q=words)
        assert {entry["project"] for entry in entries} == {projects[at] for at in found}
        page = office.pages("reviewer").get("/ledger/", {"q": words}).context["page"]
        assert [entry.pk for entry in page] == [entry["id"] for entry in entries]


@pytest.mark.parametrize("by", ["consultant", "reviewer"])
@pytest.mark.parametrize("words", ["물금", "EAST", "읍 12", "공장", "엔지니어링"])
def test_each_role_finds_a_project_by_a_part_of_its_name_place_or_firm(office, by, words):
    project = office.submitted(overview={"location": "물금읍 12, East gate"})
    assert [row["id"] for row in office.api(by).results("projects/", q=words)] == [project]
    assert office.api(by).results("projects/", q=f"{words} 없음") == []


def test_an_unknown_status_or_kind_is_refused_and_does_not_just_find_nothing(office):
    assert refusal(office.api("reviewer").get("projects/", status="agred"), 400) == ["unknown_value"]
    assert refusal(office.api("reviewer").get("ledger/", kind="alocation"), 400) == ["unknown_value"]
