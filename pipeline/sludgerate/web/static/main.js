// Opens the tab, and draws the list of experiments and the section that is chosen.

import { openTab } from "./api.js";
import { drawComparison } from "./comparison.js";
import { byId, make, onClick, words } from "./dom.js";
import { drawDownloads } from "./downloads.js";
import { drawExperiment } from "./experiment.js";
import "./start.js";
import { change, drawWith, go, place } from "./store.js";

const SECTIONS = ["start", "experiment", "comparison"];

function drawPlaces(experiments) {
  const list = byId("experiment-list");
  // Buttons are kept where they can be, so that the focus stays on them.
  while (list.children.length > experiments.length) list.lastChild.remove();
  experiments.forEach(({ key, details, error }, index) => {
    const button = list.children[index] ?? list.appendChild(make("button", { class: "place" }));
    button.textContent = details.name;
    button.title = error ? `${details.name}: ${words.needs_you}` : details.name;
    button.classList.toggle("refused", Boolean(error));
    button.setAttribute("aria-current", place.section === "experiment" && place.experiment === key);
    button.onclick = () => go({ section: "experiment", experiment: key, cycle: 1 });
  });
  byId("places").hidden = !experiments.length;
  byId("show-comparison").hidden = experiments.length < 2;
  for (const name of ["start", "comparison"]) {
    byId(`show-${name}`).setAttribute("aria-current", place.section === name);
  }
}

drawWith(async (view) => {
  const focused = document.activeElement;
  drawPlaces(view.experiments);
  for (const name of SECTIONS) byId(name).hidden = name !== place.section;
  drawDownloads(view);
  if (place.section === "experiment") await drawExperiment(view.current);
  if (place.section === "comparison") await drawComparison(view.experiments);
  // The control that had the focus may be gone, and the keyboard must not fall back to the very top.
  const lost = !focused.isConnected || focused.closest("[hidden]");
  if (lost && [document.body, focused].includes(document.activeElement)) {
    byId("main").focus({ preventScroll: true });
  }
});

onClick("show-start", () => go({ section: "start" }));
onClick("show-comparison", () => go({ section: "comparison" }));

change(async () => {
  if (await openTab()) Object.assign(place, JSON.parse(sessionStorage.place ?? "{}"));
});
