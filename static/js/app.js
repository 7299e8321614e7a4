import { autosave } from "./autosave.js";
import { isWithin, wasTypedIn } from "./dom.js";
import { Grid } from "./grid.js";
import { giveFramesTabStops } from "./scrolling.js";

const grids = [...document.querySelectorAll("[data-grid]")].map((root) => new Grid(root));

for (const form of document.querySelectorAll("form[data-autosave]")) {
  autosave(form, grids.filter((grid) => form.contains(grid.root)));
}

for (const choice of document.querySelectorAll("[data-preset]")) {
  choice.addEventListener("change", () => {
    for (const [path, text] of Object.entries(JSON.parse(choice.value || "{}"))) choice.form.elements[path].value = text;
    choice.form.dispatchEvent(new Event("input"));
  });
}

for (const input of document.querySelectorAll("input[data-send]")) input.addEventListener("change", () => input.form.requestSubmit());

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
}, { capture: true });

// A form that does not save itself asks before what was typed in it is left behind.
const typedIn = new Set();
document.addEventListener("input", ({ target }) => {
  const form = target.closest("form[method=post]:not([data-autosave])");
  if (form?.querySelector("textarea") && target.type !== "file") typedIn.add(form);
});
document.addEventListener("submit", (event) => event.defaultPrevented || typedIn.delete(event.target));
addEventListener("beforeunload", (event) => typedIn.size && event.preventDefault());

// When a job ends the page shows its result, unless that would lose typing or cut off a click on a link.
let undisturbed = !wasTypedIn(document) && !document.querySelector('form [role="alert"].finding');
for (const name of ["input", "submit", "beforeunload"]) addEventListener(name, () => (undisturbed = false));
document.addEventListener("htmx:afterSettle", () => {
  if (undisturbed && document.querySelector("[data-just-ended]")) location.reload();
});

giveFramesTabStops();

// A finding links to its field by the field's path.
function goToField() {
  const path = decodeURIComponent(location.hash.slice(1));
  const grid = grids.find((candidate) => isWithin(path, candidate.path));
  (grid?.root ?? document.getElementById(path))?.closest("details")?.setAttribute("open", "");
  if (grid) grid.reveal(path);
  else if (path) document.getElementById(path)?.focus();
}
addEventListener("hashchange", goToField);
addEventListener("load", goToField);
