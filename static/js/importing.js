// The page of an import. The file stays in the browser, and goes to the server with each preview and with the import.
import { make } from "./dom.js";

// Answers about one sheet's or layer's columns say nothing of another's.
const OF_ONE_TABLE = /^(columns\.|units\.|facilities\.|header_row|last_row)/;

function importing(form) {
  const part = (name) => form.querySelector(`[data-${name}]`);
  const [chooser, cells] = ["#import-file", "#import-cells"].map((id) => form.querySelector(id));
  const [preview, refusal, commit] = ["preview", "refusal", "commit"].map(part);
  const plainButton = commit.textContent;
  const answers = new Map();
  let file = null, running = null, typing, clock;

  function options() {
    const all = Object.create(null);
    for (const [option, { value }] of answers) {
      const [, name, key] = option.match(/^([^.]*)(?:\.(.*))?$/s);
      if (key === undefined) all[name] = value;
      else (all[name] ??= Object.create(null))[key] = value;
    }
    return JSON.stringify(all);
  }

  function showAnswers() {
    const list = part("answers");
    list.hidden = !answers.size;
    list.lastElementChild.replaceChildren(...[...answers].map(([option, { label, text }]) => {
      const button = make("button", { type: "button", title: `${list.dataset.forget}: ${label}` }, `${text} ×`);
      button.addEventListener("click", () => { answers.delete(option); send("preview"); });
      return button;
    }));
  }

  function setBusy(busy) {
    const started = Date.now();
    form.setAttribute("aria-busy", busy);
    part("busy").hidden = !busy;
    part("seconds").textContent = "";
    clearInterval(clock);
    if (busy) clock = setInterval(() => { part("seconds").textContent = `${Math.round((Date.now() - started) / 1000)} s`; }, 1000);
  }

  function refuse(message) {
    refusal.replaceChildren(make("p", { class: "finding error", role: "alert" }, message));
  }

  function show(answer) {
    const focused = preview.contains(document.activeElement) && document.activeElement.id;
    const unfolded = part("rare")?.open ?? false;
    const newFile = file && !preview.hasChildNodes();
    preview.innerHTML = answer.preview;
    // What holds up the import may lie below the window.
    if (newFile && !answer.ready) preview.querySelector(".import-questions select, .finding.error")?.scrollIntoView({ block: "nearest" });
    part("rare")?.toggleAttribute("open", unfolded);
    commit.textContent = part("button").dataset.button;
    commit.disabled = !answer.ready;
    if (focused) (document.getElementById(focused) ?? preview.querySelector(".import-questions select") ?? commit).focus({ preventScroll: true });
  }

  async function send(action) {
    clearTimeout(typing);
    running?.abort();
    setBusy(false);
    showAnswers();
    refusal.replaceChildren();
    commit.disabled = part("again").hidden = true;
    const source = file ?? (cells?.value.trim() ? new Blob([cells.value]) : null);
    if (!source || source.size > Number(form.dataset.maxBytes)) {
      preview.replaceChildren();
      commit.textContent = plainButton;
      return source && refuse(form.dataset.tooLarge);
    }
    const body = new FormData(form);
    body.set("action", action);
    body.set("options", options());
    if (file) body.set("file", file);
    else body.set("cells", cells.value);
    const mine = running = new AbortController();
    setBusy(true);
    // A change now would cut off the answer to an import that the server still carries out.
    for (const section of [form.querySelector(".panel"), preview, part("answers")]) section.inert = action === "import";
    try {
      const response = await fetch(form.getAttribute("action") ?? location.href, { method: "POST", body, signal: mine.signal, headers: { Accept: "application/json" } });
      const answer = await response.json();
      if (answer.location) return location.assign(answer.location);
      if (answer.preview) show(answer);
      else {
        if (answer.refusal) refusal.innerHTML = answer.refusal;
        else refuse(answer.findings.map((finding) => finding.message).join(" "));
        if (action === "preview") preview.querySelector(".import-result")?.remove();
        part("again").hidden = false;
      }
    } catch {
      if (mine.signal.aborted) return;
      refuse(form.dataset.failed);
      part("again").hidden = false;
    }
    for (const section of form.querySelectorAll("[inert]")) section.inert = false;
    setBusy(false);
  }

  async function takeFile() {
    const [chosen] = chooser.files;
    // The same name is the same file, mended: its answers still hold.
    if (chosen?.name !== file?.name) answers.clear();
    file = chosen ?? null;
    commit.disabled = true;
    preview.replaceChildren();
    if (chosen && cells) cells.value = "";
    if (chosen && chosen.size <= Number(form.dataset.maxBytes)) {
      // A copy, so that what is imported is what was previewed, and choosing the file again counts as a change.
      try {
        const copy = new File([await chosen.arrayBuffer()], chosen.name);
        if (file !== chosen) return;
        const held = new DataTransfer();
        held.items.add(file = copy);
        chooser.files = held.files;
      } catch {
        file = null;
        chooser.value = "";
        return refuse(form.dataset.unreadable);
      }
    }
    send("preview");
  }

  function forget(pattern) {
    for (const option of answers.keys()) if (pattern.test(option)) answers.delete(option);
  }

  function answer(control) {
    const { option, label } = control.dataset;
    const value = control.matches("select") ? JSON.parse(control.value) : control.value === "" ? null : Number(control.value);
    if (option === "sheet" || option === "layer") forget(OF_ONE_TABLE);
    if (option === "columns.name") forget(/^facilities\./);
    // A unit was stated for the column that was mapped until now.
    if (option.startsWith("columns.")) answers.delete(option.replace("columns.", "units."));
    const about = control.id.startsWith("question") ? option.match(/^(?:uses|categories)\.(.*)/s)?.[1] : label;
    const text = [about, control.selectedOptions?.[0].text ?? value].filter((said) => said !== undefined).join(": ");
    if (value === null) answers.delete(option);
    else answers.set(option, { value, label, text });
    send("preview");
  }

  form.addEventListener("change", ({ target }) => {
    if (target === chooser) takeFile();
    else if (target.dataset.option) answer(target);
    else if (target !== cells) send("preview");
  });
  cells?.addEventListener("input", (event) => {
    if (file || event.inputType === "insertFromPaste") answers.clear();
    file = null;
    chooser.value = "";
    running?.abort();
    commit.disabled = true;
    clearTimeout(typing);
    typing = setTimeout(send, 300, "preview");
  });
  part("again").addEventListener("click", () => send("preview"));
  // Enter in a field confirms the field; only the button imports.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input:not([type=file])")) {
      event.preventDefault();
      event.target.dispatchEvent(new Event("change", { bubbles: true }));
    }
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send("import");
  });
  // Going back after an import finds the page as it was left, waiting for its answer.
  addEventListener("pageshow", (event) => { if (event.persisted) location.reload(); });
  if (chooser.files.length) takeFile();
  else if (cells?.value) send("preview");
}

document.querySelectorAll("form[data-import]").forEach(importing);
