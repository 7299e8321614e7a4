// Saves a form as it is typed in, and shows the findings and figures that come back (consultation/projects/views/editor.py).
import { isWithin, make, wasTypedIn } from "./dom.js";

const PAUSE_MS = 400;
const RETRY_MS = 4000;

function showFindings(form, grids, findings) {
  const slots = new Map([...form.querySelectorAll("[data-findings-for]")].map((slot) => [slot.dataset.findingsFor, slot]));
  const byGrid = new Map(grids.map((grid) => [grid, []]));
  for (const slot of slots.values()) slot.replaceChildren();
  for (const control of form.querySelectorAll(".field [aria-invalid]")) control.setAttribute("aria-invalid", false);
  for (const finding of findings) {
    const { path, severity, code, message } = finding;
    const grid = !slots.has(path) && grids.find((candidate) => isWithin(path, candidate.path));
    if (grid) byGrid.get(grid).push(finding);
    else (slots.get(path) ?? slots.get("")).append(make("p", { class: `finding ${severity}`, "data-code": code }, message));
    if (severity === "error") slots.get(path)?.closest("details")?.setAttribute("open", "");
    if (severity === "error") form.elements.namedItem(path)?.setAttribute?.("aria-invalid", true);
  }
  for (const [grid, own] of byGrid) grid.show(own);
}

export function autosave(form, grids) {
  const state = form.querySelector("[data-save-state]");
  // After a refusal nothing is sent until the user presses Save: that is how a conflict is overruled.
  let dirty = form.hasAttribute("data-refused");
  let refused = dirty;
  let timer;
  let sending = Promise.resolve();

  function tell(name) {
    state.dataset.saveState = name;
    state.textContent = state.dataset[name];
  }

  async function send() {
    if (!dirty || refused) return;
    dirty = false;
    try {
      const body = new URLSearchParams(new FormData(form));
      const response = await fetch(form.getAttribute("action") || location.href, { method: "POST", body, headers: { Accept: "application/json" } });
      if (response.status >= 500) throw new Error(response.statusText);
      const answer = await response.json();
      showFindings(form, grids, answer.findings);
      if (answer.version) form.elements.version.value = answer.version;
      for (const [id, html] of Object.entries(answer.fragments ?? {})) document.getElementById(id).innerHTML = html;
      if (answer.location) history.replaceState(null, "", answer.location);
      if (!response.ok) {
        dirty = true;
        refused = response.status !== 400;
        form.querySelector(".form-findings").scrollIntoView({ block: "nearest" });
      }
      tell(!response.ok ? "failed" : dirty ? "waiting" : "saved");
    } catch {
      dirty = true;
      tell("failed");
      timer = setTimeout(flush, RETRY_MS);
    }
  }

  function flush() {
    clearTimeout(timer);
    sending = sending.then(send);
    return sending;
  }

  const unsaved = () => state.dataset.saveState !== "saved";
  let leaving = false;

  form.addEventListener("input", () => {
    dirty = true;
    if (!refused) tell("waiting");
    clearTimeout(timer);
    timer = setTimeout(flush, PAUSE_MS);
  });
  form.addEventListener("submit", async (event) => {
    if (leaving) return;
    event.preventDefault();
    clearTimeout(timer);
    await sending; // so that it names the version, and the row, that the last save made
    leaving = true;
    setTimeout(() => form.requestSubmit(event.submitter));
  });
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (!link || !unsaved() || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    await flush();
    location.assign(link.href);
  });
  addEventListener("beforeunload", (event) => {
    if (leaving || !unsaved()) return;
    flush();
    event.preventDefault();
  });
  addEventListener("pageshow", () => (leaving = false));
  if (refused) tell("failed");
  else if (wasTypedIn(form)) form.dispatchEvent(new Event("input"));
}
