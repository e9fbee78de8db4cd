// What the page is showing. The server holds the work, and each change is followed by a fresh view of it.

import { get, post } from "./api.js";
import { words } from "./dom.js";
import { clearError, run } from "./status.js";

const LONGEST_PRESS_MS = 1500;

/** `section` is the id of a section, and `pane` the name of one of an experiment's panes. */
export const place = { section: "start", experiment: null, cycle: 0, pane: "activity" };

/** What was last drawn. An edit is about this, wherever the page may be going. */
export const shown = { experiment: null, cycle: 1, view: null };

let draw = null;
let changesWaiting = 0;
let released = Promise.resolve();

export function drawWith(drawView) {
  draw = drawView;
}

// Pressing a button ends the typing in a field, which redraws the page. If the button moved before it was
// let go, the click would be lost.
addEventListener("pointerdown", ({ target }) => {
  if (!target.closest?.("button, a, summary, label, [type=checkbox]")) return;
  released = new Promise((resolve) => {
    addEventListener("pointerup", () => setTimeout(resolve), { once: true });
    setTimeout(resolve, LONGEST_PRESS_MS);
  });
});

async function refresh() {
  // With a newer change on its way, this view would put older values back into the controls.
  if (changesWaiting) return;
  const view = await get("view", { experiment: place.experiment, cycle: place.cycle });
  await released;
  if (changesWaiting) return;
  place.experiment = view.current?.key ?? null;
  place.cycle = view.current?.cycle?.number ?? 0;
  if (!view.current && place.section === "experiment") place.section = "start";
  sessionStorage.place = JSON.stringify(place);
  Object.assign(shown, { experiment: place.experiment, cycle: place.cycle, view });
  await draw(view);
}

/** Does `action`, and draws the view even if it is refused. */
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

/** Posts another way to read a file. Returns nothing if the user would rather keep the corrections of the fit. */
export async function postReading(path, wish) {
  try {
    return await post(path, { ...wish, ask: true });
  } catch (error) {
    if (error.code !== "drops-corrections") throw error;
    if (confirm(error.reason)) return post(path, wish);
  }
}

/** Adds experiments, and opens the first of them. */
export function add(request, pane = "activity") {
  return change(async () => {
    const { added } = await request();
    if (added.length) Object.assign(place, { section: "experiment", experiment: added[0], cycle: 0, pane });
  }, words.analysing);
}
