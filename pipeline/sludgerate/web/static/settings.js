// The panel with the settings of one experiment, and the title page.

import { post } from "./api.js";
import { byId, onClick, words } from "./dom.js";
import { countFolded, drawField, enter, entryOf, fieldsIn, watchFields } from "./fields.js";
import { showDone } from "./status.js";
import { change, place, shown } from "./store.js";

const panel = byId("details");

/** Draws a field of an experiment. While it is empty, it shows what the file gives for it. */
export function drawSetting(field, { texts, from_file }, note) {
  const [input, text, found] = [field.querySelector("input"), texts[field.dataset.key], from_file[field.dataset.key]];
  drawField(field, input?.type === "checkbox" ? text || found?.text : text, note ?? found?.origin);
  field.title = found?.origin ?? "";
  if (!input || field.matches(".table, .file")) return;
  input.dataset.placeholder ??= input.placeholder;
  input.placeholder = found?.text ?? input.dataset.placeholder;
}

export function drawSettings({ current, experiments, title_page }) {
  const { key, result, files } = current;
  panel.dataset.owner = key;
  for (const field of fieldsIn(panel, key)) {
    const wanted = field.dataset.key === result?.wanted_field;
    if (wanted && !field.classList.contains("wanted")) field.closest(".fold")?.setAttribute("open", "");
    field.classList.toggle("wanted", wanted);
    drawSetting(field, current, wanted ? words.mlvss_wanted : undefined);
  }
  for (const field of fieldsIn(panel, "report")) drawField(field, title_page[field.dataset.key]);
  const isSet = (field) => current.texts[field.dataset.key];
  byId("period").hidden = !result?.started && !fieldsIn(byId("period"), key).some(isSet);
  byId("students").hidden = Boolean(result?.is_plant) && !title_page.students;
  countFolded(panel);
  for (const button of panel.querySelectorAll("[data-share]")) button.hidden = experiments.length < 2;
  byId("about").textContent = [files.join(", "), result?.about].filter(Boolean).join(" · ");
}

watchFields(panel);

for (const button of panel.querySelectorAll("[data-share]")) {
  button.addEventListener("click", async () => {
    const fields = [...button.closest(".fold").querySelectorAll(".field:not(.file)")];
    // The experiment on view comes first, so that Undo returns to it.
    const owners = new Set([shown.experiment, ...shown.view.experiments.map(({ key }) => key)]);
    const entries = [...owners].flatMap((owner) => fields.map((field) => entryOf(field, owner)));
    await enter(entries.filter(({ text }) => !["", "false"].includes(text)));
    showDone(words.shared);
  });
}

onClick("remove", () => {
  const keys = shown.view.experiments.map(({ key }) => key);
  const at = keys.indexOf(shown.experiment);
  change(async () => {
    await post(`experiments/${keys[at]}/remove`);
    place.experiment = keys[at + 1] ?? keys[at - 1];
    showDone(words.removed);
  });
});
