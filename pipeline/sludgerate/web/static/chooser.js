// "Columns and units": the sheet to point at, and the choices that hold for a whole file.

import { get } from "./api.js";
import { byId, onClick, words } from "./dom.js";
import { drawPointing } from "./pointing.js";
import { change, place, postReading, shown } from "./store.js";

// Once there is a layout, its own choices replace these.
const POINTED = ["time_unit", "date_order"];

const form = byId("reading");
const settings = [...form.querySelectorAll("[data-setting]")];
let loaded = null; // the revision that is shown
let named = {}; // the columns and units of an opened config, which the form must not lose

function drawForm(view, isRead) {
  const { sheet } = form.elements;
  named = view.named;
  sheet.replaceChildren(sheet.options[0], ...view.sheets.map((name) => new Option(name, name)));
  for (const select of settings) {
    const { name } = select;
    const atFault = view.faults.controls.includes(name);
    select.value = view.settings[name] ?? "";
    select.classList.toggle("at-fault", atFault);
    select.setAttribute("aria-invalid", atFault);
    const needless = name === "sheet" ? view.sheets.length < 2 : POINTED.includes(name) && isRead;
    // Where there is no table to show, only another encoding can help.
    select.parentElement.hidden = view.tables.length ? needless && !atFault && !select.value : name !== "encoding";
  }
  const atFault = Boolean(form.querySelector(".at-fault"));
  byId("whole-file").open = atFault;
  // The one choice that mends a refusal comes before the sheet.
  if (atFault && !isRead) byId("pointing-note").before(byId("whole-file"));
  else byId("pointing").after(byId("whole-file"));
  byId("reading-note").textContent = "";
}

/** Nothing here can mend an empty or a broken file, or a grid that has only been begun. */
export async function drawChooser(current) {
  const { key, revision, result, needs_the_form, cells } = current;
  if (loaded === revision) return;
  const view = await get(`experiments/${key}/columns`);
  drawForm(view, Boolean(result));
  byId("chooser").hidden = cells?.length < 3 || !(view.tables.length || result || needs_the_form);
  await drawPointing(current, view);
  loaded = revision;
}

function read(values, pane) {
  const key = shown.experiment;
  change(async () => {
    try {
      if (await postReading(`experiments/${key}/edit`, { action: "reading", values })) place.pane = pane;
    } catch (error) {
      if (!error.reason) throw error;
      // The choices stay in the form, to be corrected.
      byId("reading-note").textContent = error.reason;
      byId("whole-file").open = true;
    }
  }, words.analysing);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  read({ ...named, ...Object.fromEntries(settings.map((select) => [select.name, select.value])) }, "activity");
});
onClick("detect", () => read({}, "data"));
