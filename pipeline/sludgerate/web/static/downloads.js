// Downloads, and the names that go on a report.

import { download, post } from "./api.js";
import { byId, fill, words } from "./dom.js";
import { clearError, run } from "./status.js";
import { change, shown } from "./store.js";

const inputs = [...byId("title-page").querySelectorAll("input")];
const isTick = (input) => input.type === "checkbox";

export function drawDownloads({ report, experiments }) {
  for (const input of inputs) {
    if (isTick(input)) input.checked = report[input.name];
    else fill(input, [report[input.name] ?? ""].flat().join(", "));
  }
  const files = new Set(experiments.flatMap(({ files, error }) => (error ? [] : files)));
  byId("config-files").textContent = [...files].map((name) => `raw/${name}`).join(", ");
}

byId("title-page").addEventListener("change", ({ target }) => {
  const typed = { [target.name]: isTick(target) ? target.checked : target.value };
  change(() => post("title-page", typed));
});

for (const button of document.querySelectorAll("[data-report], [data-download]")) {
  button.addEventListener("click", () => {
    const path = button.dataset.download ?? `experiments/${shown.experiment}/report.${button.dataset.report}`;
    clearError();
    run(() => download(path), words.writing);
  });
}
