// What the page is showing. The server holds the work, and each change is followed by a fresh view of it.

import { get, post } from "./api.js";
import { words } from "./dom.js";
import { clearError, run } from "./status.js";

/** `section` is "start", "experiment" or "comparison". */
export const place = { section: "start", experiment: null, cycle: 1 };

/** What was last drawn. An edit is about this, wherever the page may be going. */
export const shown = { experiment: null, cycle: 1 };

let draw = null;
let changesWaiting = 0;

export function drawWith(drawView) {
  draw = drawView;
}

async function refresh() {
  // With a newer change on its way, this view would put older values back into the controls.
  if (changesWaiting) return;
  const view = await get("view", { experiment: place.experiment, cycle: place.cycle });
  if (changesWaiting) return;
  place.experiment = view.current?.key ?? null;
  place.cycle = view.current?.cycle?.number ?? 1;
  if (!view.current) place.section = "start";
  if (place.section === "comparison" && view.experiments.length < 2) place.section = "experiment";
  sessionStorage.place = JSON.stringify(place);
  Object.assign(shown, { experiment: place.experiment, cycle: place.cycle });
  await draw(view);
}

/** Does `action`, and draws the view even if it is refused, so that no control keeps a refused value. */
export function change(action, label) {
  clearError();
  changesWaiting += 1;
  return run(async () => {
    changesWaiting -= 1;
    try {
      await action();
    } finally {
      await refresh();
    }
  }, label);
}

export function go(wish) {
  return change(() => Object.assign(place, wish));
}

export function edit(wish, key = shown.experiment) {
  return change(() => post(`experiments/${key}/edit`, wish), words.analysing);
}

/** Adds experiments, and opens the first of them. */
export function add(request) {
  return change(async () => {
    const { added } = await request();
    Object.assign(place, { section: "experiment", experiment: added[0], cycle: 1 });
  }, words.analysing);
}
