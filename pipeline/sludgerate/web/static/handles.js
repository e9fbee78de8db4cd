// The markers over a cycle's chart: sliders that move its boundaries and corners by mouse, touch or keys.

import { byId, make, minutesText, words } from "./dom.js";

const LEAST_GAP_MIN = 0.1;
const KEYS_PAUSE_MS = 300;
const STEPS_MIN = { ArrowLeft: -0.5, ArrowDown: -0.5, ArrowRight: 0.5, ArrowUp: 0.5, PageDown: -5, PageUp: 5 };

class Handle {
  at = 0;
  limits = [0, 0];
  #settled = 0;
  #held = false; // being moved, so that an answer to an earlier move must not put it back
  #timer = null;

  constructor(key, chart, moved) {
    Object.assign(this, { key, chart, moved });
    const attributes = { role: "slider", tabindex: 0, "aria-label": words[key], "aria-describedby": "cycle-help" };
    const kind = key.startsWith("corner") ? "corner" : "boundary";
    this.element = make("div", { class: `handle ${kind}`, ...attributes }, make("span"));
    this.element.addEventListener("pointerdown", (event) => event.button === 0 && this.#drag(event));
    this.element.addEventListener("keydown", (event) => this.#key(event));
    this.element.addEventListener("blur", () => this.#timer && this.#release());
    byId("handles").append(this.element);
  }

  set(at, limits) {
    this.limits = limits;
    this.#settled = at;
    if (!this.#held) this.at = at;
    this.place();
  }

  place() {
    const { element, chart, at } = this;
    const [start, end] = chart.range;
    const text = `${minutesText(at)} min`;
    element.hidden = at < start || at > end;
    element.style.inset = `${chart.frame.top}px auto ${chart.frame.bottom}px ${chart.pixelOf(at)}px`;
    element.style.setProperty("--shift", `${(-100 * (at - start)) / (end - start)}%`); // keeps the label in view
    element.firstChild.textContent = `${words[this.key]}: ${text}`;
    const aria = { now: at, min: this.limits[0], max: this.limits[1], text };
    for (const [name, value] of Object.entries(aria)) element.setAttribute(`aria-value${name}`, value);
  }

  #moveTo(minutes) {
    const [start, end] = this.chart.range;
    const low = Math.ceil(10 * Math.max(this.limits[0], start));
    const high = Math.floor(10 * Math.min(this.limits[1], end));
    this.#held = true;
    if (low <= high) this.at = Math.min(Math.max(Math.round(10 * minutes), low), high) / 10;
    this.place();
  }

  #release() {
    clearTimeout(this.#timer);
    this.#timer = null;
    this.#held = false;
    if (this.at !== this.#settled) this.moved(this.key, this.at);
    this.#settled = this.at;
  }

  #drag(press) {
    const { element, chart } = this;
    const offset = this.at - chart.minutesAt(press.clientX);
    element.setPointerCapture(press.pointerId);
    element.onpointermove = ({ clientX }) => {
      if (this.#held || Math.abs(clientX - press.clientX) > 2) this.#moveTo(chart.minutesAt(clientX) + offset);
    };
    element.onpointerup = element.onpointercancel = ({ type }) => {
      element.onpointermove = element.onpointerup = element.onpointercancel = null;
      if (type === "pointercancel") this.at = this.#settled;
      this.place();
      this.#release();
    };
  }

  #key(event) {
    const step = STEPS_MIN[event.key];
    if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.#moveTo(this.at + (event.shiftKey ? step / 5 : step));
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#release(), KEYS_PAUSE_MS);
  }
}

export class Handles {
  #handles = new Map();

  /** `moved(key, minutes)` is called when a marker is let go. */
  constructor(chart, moved) {
    Object.assign(this, { chart, moved });
    chart.onDraw = () => this.#handles.forEach((handle) => handle.place());
  }

  show(times, durationMin) {
    const keys = times.map(({ key }) => key);
    if (keys.join() !== [...this.#handles.keys()].join()) {
      const focused = [...this.#handles.values()].find(({ element }) => element === document.activeElement);
      byId("handles").replaceChildren();
      this.#handles = new Map(keys.map((key) => [key, new Handle(key, this.chart, this.moved)]));
      this.#handles.get(focused?.key)?.element.focus({ preventScroll: true });
    }
    for (const { key, at, limits } of times) {
      const [low, high] = limits;
      // The ends of the record can be reached; another marker cannot.
      this.#handles.get(key).set(at, [low && low + LEAST_GAP_MIN, high < durationMin ? high - LEAST_GAP_MIN : high]);
    }
  }
}
