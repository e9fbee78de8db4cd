// The two charts, and everything by which the user corrects the fit.

import { post } from "./api.js";
import { Chart, padded } from "./chart.js";
import { byId, coloured, enable, make, minutesText, onClick, showList, words } from "./dom.js";
import { drawField, enterBy } from "./fields.js";
import { Handles } from "./handles.js";
import { change, edit, go, place, shown } from "./store.js";
import { timeText } from "./timeaxis.js";

const record = new Chart("record");
const detail = new Chart("cycle");
const editCycle = (wish) => edit({ cycle: shown.cycle, ...wish });
const handles = new Handles(detail, (handle, to) => editCycle({ action: "move", handle, to }));
let cycleStarts = [];
let firstCycle = 1; // of the chosen period
let durationMin = 0;

function drawPicker(cycle, started) {
  const select = byId("cycle");
  const labels = cycleStarts.map((start, index) =>
    started ? `${index + firstCycle}: ${timeText(started, start)}` : `${words.cycle} ${index + 1} / ${cycleStarts.length}`,
  );
  if (select.textContent !== labels.join("")) {
    select.replaceChildren(...labels.map((label, index) => new Option(label, index + firstCycle)));
  }
  select.title = cycle.began ?? "";
  select.value = cycle.number;
  enable("previous-cycle", cycle.number > firstCycle);
  enable("next-cycle", cycle.number < firstCycle + cycleStarts.length - 1);
}

function slopeRow({ name, label, colour, value, grade, grade_name }) {
  const key = coloured(make("span", { class: "key area", "aria-hidden": true }), colour);
  const cells = [make("td", {}, value), make("td", { class: `hint ${grade}` }, grade_name)];
  return make("tr", { "data-rate": name }, make("th", { scope: "row" }, key, label), ...cells);
}

function drawCycle(key, cycle) {
  byId("cycle-rates").replaceChildren(...cycle.rates.map(slopeRow));
  byId("slopes").value = cycle.slopes ?? "";
  byId("slopes").disabled = !cycle.has_anoxic || cycle.excluded;
  byId("slopes-help").hidden = !cycle.slopes;
  byId("exclude-cycle").checked = cycle.excluded;
  byId("times").dataset.owner = `${key}/${cycle.number}`;
  for (const field of byId("times").children) {
    const time = cycle.handles.find((handle) => handle.key === field.dataset.key);
    field.hidden = !time;
    drawField(field, time ? minutesText(time.at) : "");
  }
}

function stretchItem({ stretch, label }) {
  const attributes = { type: "button", class: "quiet", "aria-label": `${words.restore}: ${label}` };
  const button = make("button", attributes, words.restore);
  button.addEventListener("click", () => {
    byId("stretch").elements.start.focus(); // the button is about to go
    edit({ action: "restore-stretch", stretch });
  });
  return make("li", {}, label, button);
}

/** A long log's stretches are typed as dates, and a test's as minutes. */
function drawStretchForm(dated) {
  for (const [name, word] of [["start", "from"], ["end", "to"]]) {
    const input = byId("stretch").elements[name];
    input.previousSibling.textContent = words[dated ? `${word}_date` : word];
    input.parentElement.classList.toggle("number", !dated);
    Object.assign(input, { placeholder: dated ? words.moment_form : "", inputMode: dated ? "text" : "decimal" });
  }
}

export async function drawEditor({ key, result, cycle, is_corrected }) {
  cycleStarts = result.cycle_starts;
  firstCycle = result.first_cycle;
  durationMin = result.duration_min;
  drawStretchForm(Boolean(result.started));
  for (const id of ["cycle-part", "cycle-plot", "cycle-legend", "cycle-help", "mark"]) byId(id).hidden = !cycle;
  byId("record").classList.toggle("alone", !cycle);
  // One cycle is the whole record.
  byId("record").hidden = cycleStarts.length === 1 && cycle.span[1] - cycle.span[0] > 0.9 * durationMin;
  byId("stretches").replaceChildren(...result.stretches.map(stretchItem));
  byId("yours").hidden = !result.by_hand.length;
  byId("reset-all").hidden = !is_corrected;
  byId("reset-cycle").hidden = !cycle?.by_hand;
  showList("by-hand", result.by_hand);
  showList("cycle-notes", cycle?.notes ?? []);
  const whole = record.showRecord(key, result, cycle ? "strip" : "whole", cycle);
  if (!cycle) return whole;
  drawPicker(cycle, result.started);
  drawCycle(key, cycle);
  const [subject, home] = [`${key} ${durationMin} ${cycle.number}`, padded(cycle.span, 0.06)];
  await Promise.all([whole, detail.show({ key, cycle, subject, home, look: "cycle", started: result.started })]);
  handles.show(cycle.handles, durationMin);
}

function setMarking(marking) {
  byId("mark").setAttribute("aria-pressed", marking);
  byId("handles").classList.toggle("marking", marking);
  detail.setMarking(marking);
  if (marking) detail.element.scrollIntoView({ block: "nearest" });
}

record.onPick = (minutes) => {
  const number = firstCycle + Math.max(cycleStarts.findLastIndex((start) => start <= minutes), 0);
  if (number !== shown.cycle) go({ cycle: number });
};
detail.onMark = (range) => {
  setMarking(false);
  const [start, end] = range.map((minutes) => Math.min(Math.max(minutes, 0), durationMin).toFixed(1));
  edit({ action: "exclude-stretch", start, end });
};

byId("cycle").addEventListener("change", ({ target }) => go({ cycle: Number(target.value) }));
onClick("previous-cycle", () => change(() => (place.cycle -= 1)));
onClick("next-cycle", () => change(() => (place.cycle += 1)));

byId("times").addEventListener("change", ({ target }) => {
  const [field, key] = [target.closest(".field"), shown.experiment];
  const wish = { action: "move", cycle: shown.cycle, handle: field.dataset.key, to: target.value };
  enterBy(field, () => post(`experiments/${key}/edit`, wish), target.value);
});
byId("slopes").addEventListener("change", ({ target }) => {
  editCycle({ action: "slopes", count: Number(target.value) || null });
});
byId("exclude-cycle").addEventListener("change", ({ target }) => {
  editCycle({ action: "exclude-cycle", excluded: target.checked });
});

/** The fields of the form are those of the edit. Refused times stay in them, to be corrected. */
function onSubmit(form, action, done = () => {}) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const [key, wish] = [shown.experiment, { action, ...Object.fromEntries(new FormData(form)) }];
    change(async () => {
      const refusal = await post(`experiments/${key}/edit`, wish).then(() => null, (error) => error);
      form.querySelector(".note").textContent = refusal?.reason ?? refusal?.message ?? "";
      if (refusal) return;
      form.reset();
      done();
    }, words.analysing);
  });
}

onSubmit(byId("stretch"), "exclude-stretch");
onSubmit(byId("new-cycle"), "add-cycle", () => (place.cycle = firstCycle + cycleStarts.length));
onClick("mark", () => setMarking(byId("mark").getAttribute("aria-pressed") === "false"));
onClick("reset-cycle", () => editCycle({ action: "reset-cycle" }));
onClick("reset-all", () => edit({ action: "reset-all" }));
