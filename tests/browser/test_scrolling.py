"""What scrolls takes the keyboard's focus, however it came into the page."""

from playwright.sync_api import expect

# Whether each frame that scrolls had its tab stop at once, before the page was drawn again.
PUT_IN = """async () => {
  const slot = document.querySelector("main").appendChild(document.createElement("div"));
  slot.innerHTML = `<div class="sheet" id="wide"><p>1</p></div>
    <section><div class="sheet" id="narrow"><p>2</p></div></section>
    <div class="inventory-findings" id="tall">${"3<br>".repeat(40)}</div>`;
  slot.querySelector("#wide p").style.width = "900px";
  slot.querySelector("#narrow p").style.width = "90px";
  Object.assign(slot.querySelector("#tall").style, { maxHeight: "90px", overflowY: "auto" });
  await null;
  return [...slot.querySelectorAll("[tabindex='0']")].map((frame) => frame.id);
}"""


def test_a_frame_has_a_tab_stop_for_as_long_as_it_scrolls(visit):
    page = visit(None)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(PUT_IN) == ["wide", "tall"]
    page.evaluate("document.querySelector('#narrow p').style.width = '800px'")  # as when the font arrives
    expect(page.locator("#narrow")).to_have_attribute("tabindex", "0")
    page.evaluate("document.querySelector('#wide p').style.width = '80px'")
    expect(page.locator("#wide")).not_to_have_attribute("tabindex", "0")
