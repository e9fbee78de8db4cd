// The two charts, and everything by which the user corrects the fit.

import { post } from "./api.js";
import { Chart } from "./chart.js";
import { byId, coloured, enable, fill, make, minutesText, onClick, showList, words } from "./dom.js";
import { Handles } from "./handles.js";
import { change, edit, go, place, shown } from "./store.js";

const record = new Chart("record", false);
const detail = new Chart("cycle", true);
const editCycle = (wish) => edit({ cycle: shown.cycle, ...wish });
const handles = new Handles(detail, (handle, to) => editCycle({ action: "move", handle, to }));
let cycleStarts = [];
let durationMin = 0;

function drawPicker(cycle) {
  const select = byId("cycle");
  if (select.length !== cycleStarts.length) {
    const count = cycleStarts.length;
    select.replaceChildren(...cycleStarts.map((_, index) => new Option(`${index + 1} / ${count}`, index + 1)));
  }
  select.value = cycle.number;
  enable("previous-cycle", cycle.number > 1);
  enable("next-cycle", cycle.number < cycleStarts.length);
}

function slopeRow({ name, colour, value, grade, grade_name }) {
  const key = coloured(make("span", { class: "key area", "aria-hidden": true }), colour);
  const cells = [make("td", {}, value), make("td", { class: `hint ${grade}` }, grade_name)];
  return make("tr", { "data-rate": name }, make("th", { scope: "row" }, key, name), ...cells);
}

function drawCycle(cycle) {
  drawPicker(cycle);
  byId("cycle-rates").replaceChildren(...cycle.rates.map(slopeRow));
  byId("slopes").value = cycle.slopes ?? "";
  byId("slopes").disabled = !cycle.has_anoxic || cycle.excluded;
  byId("slopes-help").hidden = !cycle.slopes;
  byId("exclude-cycle").checked = cycle.excluded;
  enable("reset-cycle", cycle.by_hand);
  showList("cycle-notes", cycle.notes);
  for (const input of byId("times").querySelectorAll("input")) {
    const time = cycle.handles.find(({ key }) => key === input.name);
    input.parentElement.hidden = !time;
    fill(input, time ? minutesText(time.at) : "");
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

function padded([start, end], share) {
  const margin = share * (end - start);
  return [start - margin, end + margin];
}

export async function drawEditor({ key, result, cycle, can_undo }) {
  cycleStarts = result.cycle_starts;
  durationMin = result.duration_min;
  for (const id of ["cycle-part", "cycle-picker", "mark"]) byId(id).hidden = !cycle;
  byId("began").textContent = cycle?.began ?? "";
  byId("stretches").replaceChildren(...result.stretches.map(stretchItem));
  byId("yours").hidden = byId("changed").hidden = !result.by_hand.length;
  showList("by-hand", result.by_hand);
  enable("undo", can_undo);
  const subject = `${key} ${durationMin}`;
  const whole = record.show({ key, cycle, subject, home: padded([0, durationMin], 0.005) });
  if (!cycle) {
    byId("cycle-zoom-out").hidden = true;
    return whole;
  }
  drawCycle(cycle);
  const part = detail.show({ key, cycle, subject: `${subject} ${cycle.number}`, home: padded(cycle.span, 0.08) });
  await Promise.all([whole, part]);
  handles.show(cycle.handles, durationMin);
}

function setMarking(marking) {
  byId("mark").setAttribute("aria-pressed", marking);
  byId("handles").classList.toggle("marking", marking);
  detail.setMarking(marking);
  if (marking) detail.element.scrollIntoView({ block: "nearest" });
}

record.onPick = (minutes) => {
  const number = Math.max(cycleStarts.findLastIndex((start) => start <= minutes) + 1, 1);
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
  editCycle({ action: "move", handle: target.name, to: target.value });
});
byId("slopes").addEventListener("change", ({ target }) => {
  editCycle({ action: "slopes", count: Number(target.value) || null });
});
byId("exclude-cycle").addEventListener("change", ({ target }) => {
  editCycle({ action: "exclude-cycle", excluded: target.checked });
});
byId("stretch").addEventListener("submit", (event) => {
  event.preventDefault();
  const { start, end } = event.target.elements;
  const wish = { action: "exclude-stretch", start: start.value, end: end.value };
  const key = shown.experiment;
  // A refused stretch stays in its fields, to be corrected.
  change(() => post(`experiments/${key}/edit`, wish).then(() => event.target.reset()), words.analysing);
});
onClick("mark", () => setMarking(byId("mark").getAttribute("aria-pressed") === "false"));
onClick("reset-cycle", () => editCycle({ action: "reset-cycle" }));
onClick("reset-all", () => {
  byId("undo").focus({ preventScroll: true }); // the button is about to go
  edit({ action: "reset-all" });
});
onClick("undo", () => change(() => post(`experiments/${shown.experiment}/undo`)));
