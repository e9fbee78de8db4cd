// A chart that can be zoomed. It asks for the samples of the stretch in view, and no others.

import { get } from "./api.js";
import { byId, onClick } from "./dom.js";
import { figure } from "./figure.js";
import { legend } from "./legend.js";
import { run } from "./status.js";

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
const CLICK_PIXELS = 4;

export function padded([start, end], share) {
  const margin = share * (end - start);
  return [start - margin, end + margin];
}

export class Chart {
  onDraw = () => {};
  onPick = () => {};
  onMark = () => {};
  #zoom = null;
  #marking = false;
  #shown = null;
  #drawn = null;

  /** `name` starts the ids of the chart, its legend and its button. */
  constructor(name) {
    Object.assign(this, { name, element: byId(`${name}-chart`) });
    onClick(`${name}-zoom-out`, () => this.#zoomTo(null));
    new ResizeObserver(() => this.#draw()).observe(this.element);
    // plotly covers the page during a press, so the release is heard on the window.
    this.element.addEventListener("pointerdown", (press) => {
      if (press.button || !this.#drawn) return;
      const released = ({ clientX }) => {
        if (Math.abs(clientX - press.clientX) < CLICK_PIXELS) this.onPick(this.minutesAt(clientX));
      };
      addEventListener("pointerup", released, { once: true });
    });
  }

  /** Shows the stretch `home` of an experiment. The zoom is kept while the `subject` stays the same.
   * `look` is "strip" or "whole" for the record, and "cycle" for one cycle with its residuals. */
  async show(shown) {
    if (shown.subject !== this.#shown?.subject) this.#zoom = null;
    this.#shown = shown;
    const range = this.#zoom ?? shown.home;
    const data = await get(`experiments/${shown.key}/chart`, { start: range[0], end: range[1] });
    this.#drawn = { ...shown, data, range };
    byId(`${this.name}-zoom-out`).hidden = !this.#zoom;
    byId(`${this.name}-legend`).replaceChildren(...legend(this.#drawn));
    await this.#draw();
  }

  /** Shows the chosen period of the record, and in it the chosen `cycle`. */
  showRecord(key, { period_min, started }, look, cycle) {
    const home = padded(period_min, look === "strip" ? 0.005 : 0.02);
    return this.show({ key, cycle, look, started, home, subject: `${key} ${period_min}` });
  }

  get range() {
    return this.#drawn.range;
  }

  /** The edges of the plotting area, in pixels from the element's own. */
  get frame() {
    const { l, r, t, b } = this.element.layout.margin;
    return { left: l, width: this.element.clientWidth - l - r, top: t, bottom: b };
  }

  pixelOf(minutes) {
    const [start, end] = this.range;
    return this.frame.left + ((minutes - start) / (end - start)) * this.frame.width;
  }

  minutesAt(clientX) {
    const [start, end] = this.range;
    const pixel = clientX - this.element.getBoundingClientRect().left - this.frame.left;
    return start + (pixel / this.frame.width) * (end - start);
  }

  /** While marking, a drag picks a stretch and does not zoom. */
  setMarking(marking) {
    this.#marking = marking;
    return this.#draw();
  }

  #zoomTo(range) {
    run(() => {
      this.#zoom = range;
      return this.show(this.#shown);
    });
  }

  async #draw() {
    const { element } = this;
    if (!this.#drawn || !element.clientWidth) return;
    const first = !element.layout;
    const { traces, layout } = figure(this.#drawn);
    const size = { width: element.clientWidth, height: element.clientHeight };
    await Plotly.react(element, traces, { ...layout, ...size, dragmode: this.#marking ? "select" : "zoom" }, CONFIG);
    if (first) {
      element.on("plotly_doubleclick", () => this.#zoomTo(null));
      element.on("plotly_selected", (selection) => selection?.range && this.onMark(selection.range.x));
      element.on("plotly_relayout", (moved) => {
        if ("xaxis.range[0]" in moved) this.#zoomTo([moved["xaxis.range[0]"], moved["xaxis.range[1]"]]);
      });
    }
    this.onDraw();
  }
}
