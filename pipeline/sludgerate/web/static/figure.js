// Turns a stretch of the record into plotly's traces and layout, and into a legend.
// plotly reads markup in its texts, so nothing that a user wrote is ever given to it.

import { coloured, decimalMark, make, words } from "./dom.js";

const INK = "#1c2530";
const GREY = "#7d8894";
const PHASE_COLOURS = { aerobic: "#e3f1fb", anoxic: "#f1ede5" };
const LEFT_OUT = "rgba(60, 70, 80, 0.22)";
const MOST_LABELLED_CYCLES = 16;

function valueRange({ signals, cycles }, [start, end]) {
  const lines = cycles.flatMap((cycle) => cycle.lines).filter(({ x }) => x[0] >= start && x[1] <= end);
  const values = [...signals.flatMap(({ kept }) => kept.y), ...lines.flatMap((line) => line.y)];
  if (!values.length) return [0, 1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = 0.1 * (high - low) || 0.5;
  return [low - 0.6 * margin, high + margin];
}

function signalTraces({ name, colour, key, kept, left_out, fitted }, [low, high], detailed) {
  const hovertemplate = `${name}: %{y:.2f}<br>%{x:.1f} min<extra></extra>`;
  const size = kept.x.length > 600 ? 3 : detailed ? 7 : 4.5;
  const look = kept.thinned
    ? { mode: "lines", line: { color: colour, width: 1 }, opacity: 0.65 }
    : { mode: "markers", marker: { color: colour, size, opacity: 0.45, symbol: key === "nh4" ? 5 : 0 } };
  // A wild sample is drawn at the edge, so that it neither hides nor squeezes the others.
  const edge = 0.02 * (high - low);
  const clipped = left_out.y.map((value) => Math.min(Math.max(value, low + edge), high - edge));
  const cross = { symbol: "x-thin", size: left_out.x.length > 60 ? 3 : 7, line: { color: INK, width: 1 } };
  const dotted = { color: INK, width: 1, dash: "dot" };
  return [
    { x: kept.x, y: kept.y, hovertemplate, ...look },
    { x: left_out.x, y: clipped, mode: "markers", marker: cross, hoverinfo: "skip" },
    ...(detailed && fitted ? [{ x: fitted.x, y: fitted.y, mode: "lines", line: dotted, hoverinfo: "skip" }] : []),
  ];
}

function slopeTraces(cycles, width) {
  const lines = cycles.flatMap((cycle) => cycle.lines);
  const ends = (colour, axis) => lines.flatMap((line) => (line.colour === colour ? [...line[axis], null] : []));
  return [...new Set(lines.map((line) => line.colour))].map((color) => ({
    x: ends(color, "x"),
    y: ends(color, "y"),
    mode: "lines",
    line: { color, width },
    hoverinfo: "skip",
  }));
}

function band([x0, x1], look) {
  return { type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, layer: "below", line: { width: 0 }, ...look };
}

function shapes({ cycles, stretches }, chosen, detailed) {
  const phases = cycles.flatMap((cycle) => Object.entries(cycle.phases));
  const leftOut = [...stretches, ...cycles.filter((cycle) => cycle.excluded).map((cycle) => cycle.span)];
  const frame = { layer: "above", line: { color: "#17466b", width: 2 } };
  return [
    ...phases.map(([kind, span]) => band(span, { fillcolor: PHASE_COLOURS[kind] })),
    ...leftOut.map((span) => band(span, { fillcolor: LEFT_OUT })),
    ...(chosen && !detailed ? [band(chosen.span, frame)] : []),
  ];
}

const along = ([start, end], share) => start + share * (end - start);

function labels({ cycles }, chosen, detailed) {
  if (detailed) {
    const lines = cycles.find((cycle) => cycle.number === chosen.number)?.lines ?? [];
    const look = { showarrow: false, yshift: 24, bgcolor: "rgba(255,255,255,0.85)", font: { color: INK } };
    // Nr and AUR cross near their middles, so they are named towards their upper ends.
    return lines.map(({ name, x, y, colour }) => {
      const share = { Nr: 0.75, AUR: 0.25 }[name] ?? 0.5;
      return { x: along(x, share), y: along(y, share), text: name, bordercolor: colour, ...look };
    });
  }
  return (cycles.length > MOST_LABELLED_CYCLES ? [] : cycles).map(({ number, span }) => ({
    x: along(span, 0.5),
    y: 1,
    yref: "paper",
    yanchor: "bottom",
    text: cycles.length > 4 ? String(number) : `${words.cycle} ${number}`,
    showarrow: false,
  }));
}

/** `chosen` is the cycle being edited. A `detailed` chart is about that cycle; the other frames it. */
export function figure(data, range, chosen, detailed) {
  const values = valueRange(data, range);
  const axis = { zeroline: false, exponentformat: "none", linecolor: GREY, ticks: "outside", tickcolor: GREY };
  const title = (text) => ({ text, standoff: 6, font: { size: 12 } });
  const traces = [
    ...data.signals.flatMap((signal) => signalTraces(signal, values, detailed)),
    ...slopeTraces(data.cycles, detailed ? 3 : 2),
  ];
  const layout = {
    margin: { l: 50, r: data.air ? 46 : 16, t: 26, b: 42, autoexpand: false },
    xaxis: { ...axis, range: [...range], showgrid: false, title: title(words.time_axis) },
    yaxis: { ...axis, range: values, fixedrange: true, gridcolor: "rgba(0,0,0,0.06)", title: title("mg N/L") },
    shapes: shapes(data, chosen, detailed),
    annotations: labels(data, chosen, detailed),
    font: { family: getComputedStyle(document.body).fontFamily, color: "#556270", size: 12 },
    separators: `${decimalMark}\u202f`,
    showlegend: false,
    hovermode: "closest",
    selectdirection: "h",
  };
  if (data.air) {
    const { x, y, name } = data.air;
    const line = { color: GREY, width: 1 };
    traces.push({ x, y, yaxis: "y2", mode: "lines", line, opacity: 0.5, hoverinfo: "skip" });
    layout.yaxis2 = { ...axis, overlaying: "y", side: "right", fixedrange: true, showgrid: false, title: title(name) };
    layout.yaxis2.tickmode = "auto"; // or it would take its ticks from the other axis
  }
  return { traces, layout };
}

export function legend(data, detailed) {
  const entry = (text, colour, sign = "") => {
    const key = make("span", { class: sign ? "key" : "key area", "aria-hidden": true }, sign);
    return make("li", {}, coloured(key, colour), text);
  };
  const phases = data.cycles.length ? Object.entries(PHASE_COLOURS) : [];
  return [
    ...data.signals.map(({ name, colour, key }) => entry(name, colour, key === "nh4" ? "▲" : "●")),
    data.air && entry(data.air.name, GREY, "—"),
    detailed && entry(words.fitted, INK, "⋯"),
    data.signals.some(({ left_out }) => left_out.x.length) && entry(words.left_out, INK, "×"),
    ...phases.map(([kind, colour]) => entry(words[kind], colour)),
  ].filter(Boolean);
}
