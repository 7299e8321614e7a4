"""Follow the links of the demo as each role, and look at one page of each route: with axe, and at two widths."""

import re
from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from django.urls import resolve

from tests.browsing import shot

OVERFLOW_PX = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
AXE = """async () => (await axe.run({resultTypes: ['violations']})).violations
    .filter(v => ['serious', 'critical'].includes(v.impact)).map(v => `${v.id}: ${v.nodes[0].html.slice(0, 200)}`)"""
LINKS = "[...document.querySelectorAll('a[href^=\"/\"]')].map(a => a.getAttribute('href'))"


def look_at(page, name):
    faults = []
    for width in (1280, 390):
        page.set_viewport_size({"width": width, "height": 800})
        faults += [f"{over} px too wide at {width}" for over in [page.evaluate(OVERFLOW_PX)] if over > 0]
        shot(page, f"tour-{name}-{width}")
    page.evaluate(AXE_SCRIPT)  # at a phone's width, where tables also have to scroll
    return faults + page.evaluate(AXE)


def tour(page, looked_at):
    """Pages that the menu leads to are opened by every role, since their links differ."""
    waiting = [urlsplit(page.url).path, *page.evaluate(LINKS)]
    menu, tried = set(waiting), set()
    while waiting:
        link = waiting.pop(0)
        path = urlsplit(link).path
        if (
            link in tried
            or re.search(r"^/api/|\.\w{3,4}$", path)
            or (resolve(path).view_name in looked_at and link not in menu)
        ):
            continue
        tried.add(link)
        if not page.request.head(link).headers["content-type"].startswith("text/html"):
            looked_at[resolve(path).view_name] = []
            continue
        assert page.goto(link).status == 200, link
        if (route := resolve(urlsplit(page.url).path).view_name) not in looked_at:
            looked_at[route] = look_at(page, route)
        waiting += page.evaluate(LINKS)


def test_all_pages_have_no_serious_fault_and_fit_a_laptop_and_a_phone(visit):
    looked_at = {}
    for account, language in ((None, "en"), ("reviewer", "en"), ("consultant", "ko"), ("admin", "ko")):
        tour(visit(account, language), looked_at)
    page = visit("consultant", "en")
    assert page.goto("/projects/8/draft/facilities/new/?type=wetland").status == 200  # a form leads there, not a link
    looked_at["wetland"] = look_at(page, "wetland")
    assert {route: faults for route, faults in looked_at.items() if faults} == {}
    assert looked_at.keys() >= {"sign-in", "projects", "case", "edit-land", "edit-results", "ledger", "administration"}
