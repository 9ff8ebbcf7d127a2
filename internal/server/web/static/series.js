// What was measured on one segment: at the tick shown, and as a chart of the hours around it.

import { Chart } from "./chart.js";
import { byId, h, svg } from "./dom.js";
import { amount, levelName, measureName, quantity, shownUnit } from "./format.js";

/** @import {Child} from "./dom.js" */
/** @import {Actions, Frame, Scene, Series} from "./types.js" */

const readings = { read: null, withheld: "withheld as faulty", "held-over": "none; the level is held over", none: "none", "not-stored": "not stored" };

/** @param {Series} series The result is the measures that have a value in it, in the server's order. */
const measuresOf = ({ ticks }) => Object.keys(ticks.find(({ values }) => values)?.values ?? {}).filter((m) => ticks.some(({ values }) => typeof values?.[m] === "number"));

/** @type {(scene: Scene, frame: Frame, id: string) => [string, Child][]} What was measured at the tick shown. */
export function valueFacts({ series, summary }, frame, id) {
  const tick = series?.segment === id ? series.ticks.find(({ time }) => Date.parse(time) === Date.parse(frame.time)) : undefined;
  if (!series || !tick) return [];
  /** @type {[string, Child][]} */
  const facts = [["Reading", readings[tick.reading]]];
  for (const [measure, value] of Object.entries(tick.values ?? {})) {
    const sameAsLevel = tick.reading === "read" && measureName(measure) === levelName(summary).name;
    if (value !== null && !sameAsLevel) facts.push([measureName(measure), quantity(value, series.units[measure])]);
  }
  return facts;
}

/** @type {(scene: Scene, frame: Frame, id: string, actions: Actions) => Element} */
export function segmentChart({ series, clock, summary, view }, frame, id, actions) {
  if (series?.segment !== id) return h("div", {}, h("div", { class: "plot quiet" }, "Loading…"));
  const measures = measuresOf(series);
  const measure = measures.find((each) => each === view.chart) ?? null;
  const { name, unit, factor } = measure ? { name: measureName(measure), ...shownUnit(series.units[measure]) } : levelName(summary);
  /** @param {number | null} n */
  const shown = (n) => (n === null ? null : n * factor);
  const points = series.ticks.map(({ level, values }) => shown(measure ? (values?.[measure] ?? null) : level));
  const times = series.ticks.map(({ time }) => Date.parse(time));
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const size = { width: byId("detail").clientWidth - 2.4 * rem, height: 8 * rem };
  const chart = new Chart(size, { from: times[0], to: times[times.length - 1] }, clock);
  const curve = chart.curve(times, points, (n) => `${amount(n)} ${unit}`, measure ? null : shown(summary.threshold));
  const choices = [null, ...measures].map((each) =>
    h("button", { "data-key": `chart ${each}`, "aria-pressed": each === measure, click: () => actions.setChart(each) }, measureName(each ?? "level")),
  );
  return h(
    "div",
    {},
    measures.length ? h("div", { class: "choices", role: "group", "aria-label": "Chart of" }, ...choices) : null,
    h("div", { class: "plot" }, svg("svg", { role: "img", "aria-label": `${name} over time` }, chart.axis(), curve, chart.cursor(Date.parse(frame.time)))),
  );
}
