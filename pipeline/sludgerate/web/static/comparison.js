// Several experiments: their plants and treatments, and the comparison that follows from them.

import { get } from "./api.js";
import { byId, fill, make, showReportHtml, words } from "./dom.js";
import { announce } from "./status.js";
import { edit } from "./store.js";

const FIELDS = ["name", "plant", "treatment", "mlvss", "temperature"];

function drawMembers(experiments) {
  const body = byId("members");
  const keys = experiments.map(({ key }) => key).join();
  if (body.dataset.keys !== keys) {
    const cell = (name) => make("td", { "data-label": words[name] }, make("input", { name, maxlength: 200 }));
    body.replaceChildren(...experiments.map(({ key }) => make("tr", { "data-key": key }, ...FIELDS.map(cell))));
    body.dataset.keys = keys;
  }
  experiments.forEach(({ details, logs_temperature }, index) => {
    for (const input of body.rows[index].querySelectorAll("input")) {
      fill(input, details[input.name]);
      input.setAttribute("aria-label", `${words[input.name]}: ${details.name}`);
      input.placeholder = input.name === "temperature" && logs_temperature ? words.from_log : "";
    }
  });
}

export async function drawComparison(experiments) {
  byId("compared").classList.add("stale");
  drawMembers(experiments);
  const { html, refusal } = await get("comparison").catch((error) => ({ refusal: error.message }));
  byId("not-compared").hidden = !refusal;
  byId("not-compared").textContent = refusal ?? "";
  byId("compared").hidden = !html;
  byId("compared").classList.remove("stale");
  showReportHtml("comparison-result", html ?? "");
  announce(byId("comparison-result").querySelector("ul")?.textContent ?? "");
}

byId("members").addEventListener("change", ({ target }) => {
  edit({ action: "details", values: { [target.name]: target.value } }, target.closest("tr").dataset.key);
});
