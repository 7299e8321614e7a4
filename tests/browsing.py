"""Fixtures for tests that drive Chromium against a running demo. With SCREENSHOTS set, `shot` saves to that folder."""

import os
import shutil
from pathlib import Path

import pytest

from config.demo import PASSWORD
from tests.running import lacking

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# These never leave the browser. The full Chromium loads its own PDF viewer from the last two.
_IN_THE_BROWSER = ("data:", "blob:", "chrome-extension:", "chrome:")


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect, sync_playwright

    names = [
        os.environ.get("TEST_CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    ]
    if (executable := next(filter(None, map(shutil.which, names)), None)) is None:
        lacking("needs Chromium on PATH, or in TEST_CHROMIUM")
    expect.set_options(timeout=45_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=_QUIET)


@pytest.fixture(scope="session")
def demo(demo_data, tmp_path_factory):
    """Shared by the tests, so each makes its own projects and reads budgets as differences."""
    with demo_data.copied(tmp_path_factory.mktemp("demo"))() as server:
        yield server
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visit(browser, demo):
    """visit(account, language) signs in, and gives the page. A script's error or a call elsewhere fails the test."""
    contexts, faults, inside = [], [], (f"{demo.address}/", *_IN_THE_BROWSER)

    def sign_in(account, language="en"):
        context = browser.new_context(base_url=demo.address, locale=language, viewport={"width": 1440, "height": 900})
        contexts.append(context)
        context.set_default_timeout(45_000)
        context.on("weberror", lambda fault: faults.append(fault.error))
        context.on("request", lambda r: r.url.startswith(inside) or faults.append(r.url))
        context.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        context.on("response", lambda r: r.status < 500 or faults.append(r.url))
        page = context.new_page()
        page.goto("/")
        if account:
            page.fill("#username", account)
            page.fill("#password", PASSWORD)
            page.press("#password", "Enter")
            page.wait_for_selector(".who")
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert faults == []


def new_draft(demo, plan):
    """The address of the consultant's new draft."""
    status, project = demo.api("consultant", "projects/", {"municipality": "양산시", "plan": plan})
    assert status == 201, project
    return f"/projects/{project['id']}/draft/"


def shot(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


def saved(page):
    """Wait until what was typed is stored, and the live result follows it."""
    page.wait_for_selector("[data-save-state=saved]")


def fill_in(page, values, path=""):
    """Type a plan's JSON into the inputs of those names."""
    page.wait_for_load_state()
    for key, value in values.items() if isinstance(values, dict) else enumerate(values):
        name = f"{path}[{key}]" if isinstance(key, int) else f"{path}.{key}".lstrip(".")
        if isinstance(value, dict | list):
            fill_in(page, value, name)
            continue
        control = page.locator(f'[name="{name}"]')
        if isinstance(value, bool):
            control.set_checked(value)
        elif control.evaluate("e => e.tagName") == "SELECT":
            control.select_option(str(value))
        else:
            control.fill(str(value))


def paste(page, text):
    """Through the real clipboard, into whatever has the focus."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")
