// Pointing at cells: the user picks a target and then a cell, and the server changes the layout.

import { get } from "./api.js";
import { byId, make, onClick, words } from "./dom.js";
import { currentCell, drawSheet, handlers } from "./spreadsheet.js";
import { run } from "./status.js";
import { change, place, postReading } from "./store.js";

let key = null; // of the experiment that is shown
let view = null;
let doubts = null; // from the view of its columns
let picked = null; // the target that the next click on a cell is for
let next = null; // what to show after a change, if not the same cells
let focusNext = null; // the target whose format or unit is to be checked
let outcome = "";

function note(text, look = "") {
  byId("pointing-note").textContent = text;
  byId("pointing-note").className = look;
}

function pick(target) {
  picked = target;
  for (const button of byId("targets").querySelectorAll("[aria-pressed]")) button.setAttribute("aria-pressed", button.id === `point-${target}`);
  byId("spreadsheet").classList.toggle("picking", Boolean(target));
  const asked = view.targets.find((one) => one.target === target)?.hint ?? view.prompt;
  note(asked ?? `${outcome} ${words.columns_help}`, asked ? "asks" : "");
}

function targetLine({ target, name, enabled, place, options, chosen, choice_name, assumed, removable }) {
  const button = make("button", { id: `point-${target}`, "aria-pressed": false, "data-mark": target.replace("-across", "") }, name);
  button.disabled = !enabled;
  button.onclick = () => {
    pick(picked === target ? null : target);
    if (picked) currentCell().focus({ preventScroll: true });
  };
  const line = make("div", { class: "target", "data-target": target }, button, make("span", { title: place ?? "" }, place ?? ""));
  button.classList.toggle("at-fault", doubts.faults.controls.includes(`column ${target}`));
  if (options.length) {
    const items = options.map(([value, label]) => new Option(label, value, false, value === chosen));
    const select = make("select", { id: `choose-${target}`, "aria-label": choice_name, class: assumed ? "assumed" : "" }, ...items);
    select.onchange = () => select.value && send({ target, choice: select.value });
    line.append(select);
  }
  if (removable) {
    const remove = make("button", { class: "quiet", "aria-label": `${words.remove}: ${name}`, title: words.remove }, "✕");
    remove.onclick = () => send({ target });
    line.append(remove);
  }
  return line;
}

async function load(wanted, moves = true) {
  const shown = await get(`experiments/${key}/sheet`, wanted);
  byId("pointing").hidden = byId("pointing-note").hidden = !shown.cells;
  view = shown.cells && shown;
  if (!view) return;
  const focused = byId("targets").contains(document.activeElement) && document.activeElement.id;
  const inDoubt = doubts.in_doubt.filter(({ sheet }) => !view.sheet || sheet === view.sheet).map(({ line }) => line);
  drawSheet(view, inDoubt, moves);
  const isShown = ({ file, sheet }) => file === view.file && sheet === view.sheet;
  byId("shown-sheet").replaceChildren(...view.sheets.map((one) => new Option(one.label, "", false, isShown(one))));
  byId("shown-sheet").hidden = view.sheets.length < 2;
  byId("blocks").replaceChildren(...view.blocks.map((name, at) => new Option(name, at, false, at === view.block)));
  byId("block-choice").hidden = view.blocks.length < 2;
  byId("targets").replaceChildren(...view.targets.map(targetLine));
  pick(picked);
  const asked = focusNext && (byId(`choose-${focusNext}`) ?? byId(`point-${focusNext}`));
  (asked || (focused && byId(focused)) || null)?.focus({ preventScroll: true });
  if (asked) asked.parentElement.classList.add("revealed");
  focusNext = null;
}

const here = (cell = currentCell().dataset.cell) => ({ file: view.file, sheet: view.sheet, block: view.block, cell });

export async function drawPointing(current, columns) {
  const stays = view && current.key === key;
  const wanted = next ?? (stays ? here() : { block: 0 });
  if (!stays) picked = null;
  [key, doubts, next, outcome] = [current.key, columns, null, current.result?.about ?? ""];
  await load(wanted, !stays || !wanted.cell);
}

function send(wish) {
  const [path, { file, sheet, block }] = [`experiments/${key}/point`, view];
  change(async () => {
    try {
      const { added } = (await postReading(path, { ...wish, file, sheet, block })) ?? {};
      if (!added) return await load(here(), false); // nothing changed, and the lists must show that
      Object.assign(place, { pane: "data" }, added.length ? { experiment: added[0], cycle: 0 } : {});
      if (wish.target === "block" && !wish.choice) next = wish.cell ? { ...here(), block: view.blocks.length } : { block: 0 };
      focusNext = added.length ? null : wish.target;
      pick(null);
    } catch (error) {
      if (!error.reason) throw error;
      note(error.reason, "asks wrong");
    }
  }, words.analysing);
}

handlers.point = (cell) => (picked ? send({ target: picked, cell }) : note(view.prompt ?? words.columns_help, "asks"));
handlers.turnTo = (cell) => run(() => load(here(cell)));
byId("go-to").addEventListener("keydown", async ({ key, target }) => {
  if (key !== "Enter") return;
  await handlers.turnTo(target.value);
  target.value = "";
  currentCell().focus({ preventScroll: true });
});
byId("shown-sheet").addEventListener("change", ({ target }) => {
  const { file, sheet } = view.sheets[target.selectedIndex];
  run(() => load({ file, sheet }));
});
byId("blocks").addEventListener("change", ({ target: { value } }) => run(() => load({ block: value })));
onClick("remove-block", () => send({ target: "block" }));
byId("pointing").addEventListener("keydown", ({ key }) => {
  if (key !== "Escape" || !picked) return;
  byId(`point-${picked}`).focus();
  pick(null);
});
