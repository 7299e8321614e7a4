// Draws the rows of a grid that are in view. Each cell is a real input, so that Hangul composes from the first key.
import { numberIn } from "./cells.js";
import { make } from "./dom.js";

const ROW_PX = 28;
const ROWS_AROUND = 12;
const WINDOW_ROWS = 18;
const LONG = /(^|\.)(name|location|label|use|pnu)$/;

export class View {
  drawn = new Map();
  marks = new Map();
  range = null;

  constructor(root, path, rows) {
    Object.assign(this, { root, path, rows, columns: rows.columns });
    this.window = root.querySelector(".grid-window");
    this.above = make("tr");
    this.below = make("tr");
    this.body = make("tbody", {}, this.above, this.below);
    this.totals = this.columns.map(() => make("td"));
    const foot = make("tfoot", {}, make("tr", {}, make("th", {}, root.dataset.total), ...this.totals));
    foot.hidden = !this.columns.some(this.isSummed);
    root.querySelector("table").append(this.head(), this.body, foot);
    this.window.addEventListener("scroll", () => this.place());
  }

  isSummed = (column) => /area_m2$|^split_m2\./.test(column.key) && !column.key.startsWith("floor_") && !column.only.length;

  // There is always an empty row to type in.
  get length() {
    return Math.max(this.rows.list.findLastIndex((row) => Object.values(row).some(Boolean)) + 2, 2);
  }

  head() {
    const groups = make("tr", {}, make("td"));
    for (const [index, { group }] of this.columns.entries()) {
      if (index && group === this.columns[index - 1].group) groups.lastChild.colSpan += 1;
      else groups.append(make(group ? "th" : "td", {}, group));
    }
    const titles = this.columns.map(({ label, unit, help, needed }) =>
      make("th", { scope: "col", title: help, class: needed ? "needed" : "" }, unit ? `${label} (${unit})` : label));
    const grouped = this.columns.some(({ group }) => group);
    return make("thead", {}, ...(grouped ? [groups] : []), make("tr", {}, make("th", {}, "#"), ...titles));
  }

  control(index, column) {
    const rowName = this.root.dataset.row.replace("{n}", index + 1);
    // form="" keeps it out of the form's data, to which the grid adds all its rows itself.
    const shared = { name: `${this.path}[${index}].${column.key}`, form: "", "aria-label": `${column.group} ${column.label}, ${rowName}`.trim() };
    if (column.kind === "flag") return make("input", { ...shared, type: "checkbox" });
    if (column.options.length) {
      return make("select", shared, ...[["", ""], ...column.options].map(([value, label]) => make("option", { value }, label)));
    }
    return make("input", { ...shared, autocomplete: "off", ...(column.list && { list: column.list }) });
  }

  paint(index, line) {
    const row = this.rows.at(index);
    const { top, bottom, left, right } = this.range ?? {};
    line.cells[0].className = this.marks.get(`${index}`)?.severity ?? "";
    for (const [at, column] of this.columns.entries()) {
      const cell = line.cells[at + 1];
      const control = cell.firstChild;
      const text = row[column.key] ?? "";
      const mark = this.marks.get(`${index}.${column.key}`);
      if (column.options.length && ![...control.options].some(({ value }) => value === text)) control.append(make("option", { value: text }, text));
      if (column.kind === "flag") control.checked = Boolean(text);
      else if (control.value !== text) control.value = text;
      control.placeholder = Object.values(row).some(Boolean) ? column.placeholder : "";
      control.title = mark?.message ?? "";
      control.setAttribute("aria-invalid", mark?.severity === "error");
      const chosen = index >= top && index <= bottom && at >= left && at <= right;
      const states = [LONG.test(column.key) && "long", chosen && "chosen", !this.rows.applies(row, column.key) && "idle"];
      cell.className = [column.kind, mark?.severity, ...states].filter(Boolean).join(" ");
    }
  }

  place() {
    const length = this.length;
    const inView = Math.min(Math.floor(this.window.scrollTop / ROW_PX), Math.max(length - WINDOW_ROWS, 0));
    const first = Math.max(inView - ROWS_AROUND, 0);
    const end = Math.min(inView + WINDOW_ROWS + ROWS_AROUND, length);
    for (const [index, line] of this.drawn) {
      if (index < first || index >= end) {
        this.drawn.delete(index);
        line.remove();
      }
    }
    for (let index = first; index < end; index++) {
      if (this.drawn.has(index)) continue;
      const cells = this.columns.map((column) => make("td", {}, this.control(index, column)));
      const line = make("tr", { "data-index": index }, make("th", { scope: "row" }, `${index + 1}`), ...cells);
      (this.drawn.get(index - 1) ?? this.above).after(line);
      this.drawn.set(index, line);
      this.paint(index, line);
    }
    this.above.style.height = `${first * ROW_PX}px`;
    this.below.style.height = `${(length - end) * ROW_PX}px`;
  }

  refresh() {
    this.place();
    for (const [index, line] of this.drawn) this.paint(index, line);
    for (const [at, column] of this.columns.entries()) {
      if (!this.isSummed(column)) continue;
      const sum = this.rows.list.reduce((total, row) => total + numberIn(row[column.key]), 0);
      this.totals[at].textContent = Number.isFinite(sum) ? sum.toLocaleString("en", { maximumFractionDigits: 4 }) : "?";
    }
  }

  focus(index, at) {
    if (!this.drawn.has(index)) {
      this.window.scrollTop = (index - 3) * ROW_PX;
      this.place();
    }
    const control = this.drawn.get(index)?.cells[at + 1].firstChild;
    control?.focus();
    if (control?.type === "text") control.select();
  }
}
