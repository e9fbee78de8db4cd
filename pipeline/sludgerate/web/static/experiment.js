// One experiment: its mean rates, and the pane that is chosen under them.

import { drawCells } from "./cells.js";
import { drawChooser } from "./chooser.js";
import { ReportView } from "./documents.js";
import { byId, coloured, enable, make, onClick, showList, words } from "./dom.js";
import { drawEditor } from "./editor.js";
import { drawSettings } from "./settings.js";
import { announce, showError } from "./status.js";
import { edit, go, place } from "./store.js";

const tabs = [...byId("panes").children];
const shownTabs = () => tabs.filter((tab) => !tab.hidden);
const documents = Object.fromEntries(["activity", "results", "checks", "preview"].map((name) => [name, new ReportView(name)]));
let ratesShown = "";

function rateCard({ name, kind, process, colour, value, unit, notes, count, doubt }) {
  const small = (text, look = "") => make("span", { class: `hint ${look}` }, text);
  const card = make(
    "li",
    { "data-rate": name, class: count ? "" : "absent", title: [process, ...notes, doubt].filter(Boolean).join("\n") },
    make("h3", {}, `${name} `, small(kind)),
    make("b", {}, value),
    make("div", {}, small(unit), doubt ? small(`⚠ ${count}`, "doubt") : small(count ?? "")),
    make("div", {}, small(notes.length > 1 ? notes[0] : "")),
  );
  return coloured(card, colour);
}

function drawMeans(result) {
  const { rates = [], cautions = [], warnings = [] } = result ?? {};
  byId("rates").replaceChildren(...rates.map(rateCard));
  byId("caution").textContent = byId("caution").title = cautions.join(" ") || (result?.interval ?? words.no_rates_yet);
  byId("caution").classList.toggle("given", cautions.length > 0);
  byId("warnings").hidden = !warnings.length && !cautions.length;
  byId("conditions").hidden = !result?.conditions;
  byId("conditions").textContent = result?.conditions?.text ?? "";
  byId("conditions").classList.toggle("calm", Boolean(result?.conditions?.met));
  byId("warning-count").hidden = !warnings.length;
  byId("warning-count").textContent = result?.warning_count ?? "";
  showList("warning-list", [...cautions.filter((text) => !warnings.some((line) => line.includes(text))), ...warnings]);
  byId("check-reading").hidden = !result?.doubts_reading;
  const spoken = rates.map(({ label, value, unit }) => `${label}: ${value} ${unit}.`).join(" ");
  if (spoken && spoken !== ratesShown) announce([`${words.rates}.`, spoken, ...cautions].join(" "));
  ratesShown = spoken;
}

function drawData(current) {
  const { error, cells, result, is_corrected } = current;
  // A grid that has only been begun is not at fault.
  byId("refusal").hidden = !error || cells?.length < 3;
  byId("refusal-text").textContent = error ?? "";
  byId("drop-corrections").hidden = !is_corrected;
  const home = byId(cells ? "beside-cells" : "above-chooser");
  if (byId("refusal").parentElement !== home) home.append(byId("refusal"));
  byId("how-read").hidden = !result;
  showList("facts", result?.facts ?? []);
  return Promise.all([drawCells(current), drawChooser(current)]);
}

export async function drawExperiment(view) {
  const { current } = view;
  // Only a plant's log has the first pane, and any other opens on the next.
  byId("activity-tab").hidden = !current.result?.is_plant;
  const wanted = place.pane === "activity" && !current.result?.is_plant ? "fit" : place.pane;
  const pane = current.result ? wanted : "data";
  for (const tab of tabs) {
    const chosen = tab.dataset.pane === pane;
    tab.setAttribute("aria-selected", chosen);
    tab.tabIndex = chosen ? 0 : -1;
    enable(tab.id, chosen || Boolean(current.result));
    byId(`${tab.dataset.pane}-pane`).hidden = !chosen;
  }
  byId("report-downloads").hidden = !current.result;
  byId("means").hidden = ["activity", "preview"].includes(pane) || (pane === "data" && !current.cells);
  drawSettings(view);
  drawMeans(current.result);
  const state = [current.revision, pane === "preview" && view.report];
  documents[pane]?.show(`experiments/${current.key}/${pane}`, state);
  if (pane === "fit") await drawEditor(current);
  if (pane === "data") await drawData(current);
}

for (const one of Object.values(documents)) {
  one.onAnswer = ({ refusal }) => refusal && showError(new Error(refusal));
}
for (const tab of tabs) onClick(tab.id, () => go({ pane: tab.dataset.pane }));
byId("panes").addEventListener("keydown", ({ key, target }) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  const next = step && shownTabs().at((shownTabs().indexOf(target) + step) % shownTabs().length);
  next?.focus();
  next?.click();
});
for (const id of ["caution", "conditions", "warning-count"]) onClick(id, () => go({ pane: "checks" }));
onClick("check-reading", async () => {
  await go({ pane: "data" });
  byId("chooser").focus();
});
onClick("drop-corrections", () => edit({ action: "reset-all" }));
