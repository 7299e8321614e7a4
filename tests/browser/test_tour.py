"""Follow the links of the demo as each role, and look at one page of each route: with axe, and at two widths."""

import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.urls import resolve
from playwright.sync_api import Error, expect

from tests.browsing import shot

# Once the page has been drawn at its new width, as a user would see it.
OVERFLOW_PX = """async () => {
  await document.fonts.ready;
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
  return document.documentElement.scrollWidth - document.documentElement.clientWidth;
}"""
# Every rule that axe runs by default, on the whole page, however slight the fault.
AXE = """async () => {
  const { violations } = await axe.run({ resultTypes: ["violations"] });
  return violations.map((v) => `${v.id}: ${v.nodes.length} like ${v.nodes[0].html.slice(0, 200)}`);
}"""
LINKS = "[...document.querySelectorAll('a[href^=\"/\"]')].map(a => a.getAttribute('href'))"


def opens_as_a_page(page, link):
    try:
        answer = page.goto(link)
    except Error as fault:
        assert "Download is starting" in fault.message
        return False
    assert answer.status == 200, link
    return answer.headers["content-type"].startswith("text/html")


def look_at(page, name):
    faults = []
    expect(page.locator("#impact:not(:has(h2)), #seasons[hx-get]")).to_have_count(0)  # panels that load by themselves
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
        if not opens_as_a_page(page, link):
            looked_at[resolve(path).view_name] = []
            continue
        if (route := resolve(urlsplit(page.url).path).view_name) not in looked_at:
            looked_at[route] = look_at(page, route)
        waiting += page.evaluate(LINKS)


PLANT = """() => {
  const main = document.querySelector("main"), row = "<tr><td>text</td></tr>";
  main.insertAdjacentHTML("beforeend", `<div id="box"><p>${"wide ".repeat(99)}</p></div><input><h6>Slight</h6>
    <table><tbody>${row.repeat(3)}<tr><td id="pale">text</td></tr>${row}</tbody></table>`);
  document.querySelector("#pale").style.color = "#ddd";
  document.querySelector("#box").style.overflowX = "auto";
  document.querySelector("#box p").style.width = "2000px";
}"""


def test_control_faults_that_are_planted_are_found(visit):
    page = visit(None)
    page.evaluate(PLANT)
    found = {fault.partition(":")[0] for fault in look_at(page, "planted")}
    assert found == {"color-contrast", "heading-order", "label", "scrollable-region-focusable"}


@pytest.mark.long
def test_all_pages_have_no_fault_and_fit_a_laptop_and_a_phone(visit):
    looked_at = {}
    for account, language in ((None, "en"), ("reviewer", "en"), ("consultant", "ko"), ("admin", "ko")):
        tour(visit(account, language), looked_at)
    page = visit("consultant", "en")
    assert page.goto("/projects/8/draft/facilities/new/?type=wetland").status == 200  # a form leads there, not a link
    looked_at["wetland"] = look_at(page, "wetland")
    found = [f"{route}: {fault}" for route, faults in looked_at.items() for fault in faults]
    assert not found, "\n".join(found)
    assert looked_at.keys() >= {"sign-in", "projects", "case", "edit-land", "edit-results", "ledger", "administration"}
