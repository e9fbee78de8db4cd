// A part of a sheet, with its letters, its row numbers and its marks. The arrow keys move through all of it.

import { byId, enable, make, onClick } from "./dom.js";

const table = byId("spreadsheet");
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-15, 0], PageDown: [15, 0] };
let view = null;

/** `point` gets the address of a chosen cell, and `turnTo` that of one in another part of the sheet. */
export const handlers = { point: null, turnTo: null };

const letters = (column) => (column < 0 ? "" : letters(Math.floor(column / 26) - 1) + String.fromCharCode(65 + (column % 26)));
const address = (row, column) => letters(column) + (row + 1);
export const currentCell = () => table.querySelector("td[tabindex='0']");

function heading(line, scope, inDoubt) {
  const tags = (view.lines[line] ?? []).map(({ target, name }) => make("span", { "data-mark": target }, name));
  return make("th", { scope, class: inDoubt.includes(line) ? "at-fault" : "" }, line, ...tags);
}

function cell(text, row, column) {
  const at = address(row, column);
  const { target, name, other, tag } = view.marks[at] ?? {};
  const element = make("td", { tabindex: -1, "data-cell": at, title: [at, name, text].filter(Boolean).join(" · ") }, text);
  if (target) element.dataset.mark = target;
  if (tag) element.dataset.tag = name;
  element.classList.toggle("other", Boolean(other));
  return element;
}

function select(element) {
  currentCell()?.setAttribute("tabindex", -1);
  element.tabIndex = 0;
}

/** With `moves`, the cell that was asked for is brought into view. */
export function drawSheet(shown, inDoubt, moves) {
  const hadFocus = table.contains(document.activeElement);
  view = shown;
  const { top, left, height, width, page, at } = view;
  const head = make("tr", {}, make("td"), ...view.letters.map((letter) => heading(letter, "col", inDoubt)));
  const rows = view.cells.map((texts, index) => {
    const cells = texts.map((text, column) => cell(text, top + index, left + column));
    return make("tr", {}, heading(String(top + index + 1), "row", inDoubt), ...cells);
  });
  table.replaceChildren(make("thead", {}, head), make("tbody", {}, ...rows));
  const current = table.querySelector(`[data-cell=${address(...at)}]`);
  select(current);
  if (moves) {
    const frame = byId("sheet-frame");
    const beyond = current.offsetLeft + current.offsetWidth > frame.clientWidth;
    frame.scrollTo(beyond ? current.offsetLeft - frame.clientWidth / 4 : 0, current.offsetTop - frame.clientHeight / 2);
  }
  if (hadFocus) current.focus({ preventScroll: true });
  byId("extent").textContent = view.extent;
  for (const [id, possible] of Object.entries({ first: top > 0, earlier: top > 0, later: top + page[0] < height, last: top + page[0] < height })) {
    byId(`${id}-rows`).hidden = height <= page[0];
    enable(`${id}-rows`, possible);
  }
  for (const [id, possible] of Object.entries({ earlier: left > 0, later: left + page[1] < width })) {
    byId(`${id}-columns`).hidden = width <= page[1];
    enable(`${id}-columns`, possible);
  }
}

function moveTo(row, column) {
  const at = address(Math.max(0, Math.min(row, view.height - 1)), Math.max(0, Math.min(column, view.width - 1)));
  const element = table.querySelector(`[data-cell=${at}]`);
  if (!element) return handlers.turnTo(at);
  select(element);
  element.focus();
}

table.addEventListener("click", ({ target }) => {
  // A column's letter or a row's number stands for its cell in line with the current one.
  const [heading, current] = [target.closest("th"), currentCell()];
  const row = heading?.scope === "col" ? current.parentElement : target.closest("tr");
  const chosen = heading ? row.cells[heading.scope === "col" ? heading.cellIndex : current.cellIndex] : target;
  if (!chosen.dataset.cell) return;
  select(chosen);
  handlers.point(chosen.dataset.cell);
});
table.addEventListener("keydown", (event) => {
  const { key, target, ctrlKey } = event;
  const [row, column] = [view.top + target.parentElement.sectionRowIndex, view.left + target.cellIndex - 1];
  if (key in STEPS) moveTo(row + STEPS[key][0], column + STEPS[key][1]);
  else if (key === "Home") moveTo(ctrlKey ? 0 : row, 0);
  else if (key === "End") moveTo(ctrlKey ? Infinity : row, ctrlKey ? column : Infinity);
  else if (key === "Enter" || key === " ") handlers.point(target.dataset.cell);
  else return;
  event.preventDefault();
});

onClick("first-rows", () => moveTo(0, view.left));
onClick("earlier-rows", () => moveTo(view.top - 1, view.left));
onClick("later-rows", () => moveTo(view.top + view.page[0], view.left));
onClick("last-rows", () => moveTo(Infinity, view.left));
onClick("earlier-columns", () => moveTo(view.at[0], view.left - 1));
onClick("later-columns", () => moveTo(view.at[0], view.left + view.page[1]));
