// One experiment: its details, its mean rates and what the report would say of them.

import { post } from "./api.js";
import { drawChooser } from "./chooser.js";
import { byId, coloured, fill, make, onClick, showList, showReportHtml, words } from "./dom.js";
import { drawEditor } from "./editor.js";
import { drawLiterature } from "./literature.js";
import { announce } from "./status.js";
import { change, edit, shown } from "./store.js";

const fields = byId("details").querySelectorAll("input");
const field = (name) => byId("details").querySelector(`[name=${name}]`);
let ratesShown = "";

function drawDetails({ details, result, files, logs_temperature }) {
  for (const input of fields) fill(input, details[input.name]);
  const wantsMlvss = Boolean(result) && !details.mlvss;
  field("mlvss").classList.toggle("wanted", wantsMlvss);
  byId("mlvss-wanted").hidden = !wantsMlvss;
  field("temperature").placeholder = logs_temperature ? words.from_log : words.optional;
  byId("no-carbon").checked = details.carbon === "none";
  byId("about").textContent = [files.join(", "), result?.about].filter(Boolean).join(" · ");
}

function rateCard({ name, process, colour, value, unit, notes, doubt }) {
  const small = (text, kind = "") => make("div", { class: `hint ${kind}` }, text);
  const card = make(
    "li",
    { "data-rate": name },
    make("h3", {}, name),
    small(process),
    make("div", { class: "value" }, make("b", {}, value), small(unit)),
    make("div", {}, ...notes.map((note) => small(note)), doubt ? small(doubt, "doubt") : ""),
  );
  return coloured(card, colour);
}

function drawRates({ rates, cautions, warnings, warning_count, doubts_reading }) {
  byId("rates").replaceChildren(...rates.map(rateCard));
  byId("cautions").replaceChildren(...cautions.map((text) => make("p", { class: "notice" }, text)));
  byId("warnings").hidden = byId("warning-count").hidden = !warnings.length;
  byId("warning-count").textContent = warning_count;
  showList("warning-list", warnings);
  byId("check-reading").hidden = !doubts_reading;
  const spoken = rates.map(({ name, value, unit }) => `${name}: ${value} ${unit}.`).join(" ");
  if (spoken !== ratesShown) announce([`${words.rates}.`, spoken, ...cautions].join(" "));
  ratesShown = spoken;
}

export async function drawExperiment(current) {
  const { result } = current;
  drawDetails(current);
  byId("result").hidden = !result;
  if (result) {
    drawRates(result);
    byId("tables").hidden = !result.html;
    showReportHtml("rate-tables", result.html);
    showList("facts", result.facts);
    drawLiterature(current);
  }
  await Promise.all([drawChooser(current), result && drawEditor(current)]);
}

byId("details").addEventListener("change", ({ target }) => {
  edit({ action: "details", values: { [target.name]: target.value } });
});
byId("no-carbon").addEventListener("change", ({ target }) => {
  edit({ action: "details", values: { carbon: target.checked ? "none" : "" } });
});
onClick("remove", () => {
  const key = shown.experiment;
  if (!confirm(words.remove_sure)) return;
  change(() => post(`experiments/${key}/remove`));
});
