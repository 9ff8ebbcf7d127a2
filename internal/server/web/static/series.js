// What was measured on one segment: at the tick shown, and as a chart of the hours around it, with the typical and the forecast.

import { Chart, chartKey } from "./chart.js";
import { byId, h, svg } from "./dom.js";
import { amount, levelName, measureName, quantity, shownUnit } from "./format.js";
import { levelRules } from "./levels.js";

/** @import {Band} from "./chart.js" */
/** @import {Child} from "./dom.js" */
/** @import {Actions, Frame, OutlookTick, Scene, Series, Typical} from "./types.js" */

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
  return summary.measure in series.units ? [...facts, usualFact(series, summary.measure, tick.typical)] : facts;
}

/** @type {(series: Series, measure: string, range: {low: number, high: number}) => string} */
const rangeText = ({ units }, measure, { low, high }) => `${amount(low * shownUnit(units[measure]).factor)} to ${quantity(high, units[measure])}`;

/** @type {(series: Series, measure: string, typical: Typical | null) => [string, Child]} */
const usualFact = (series, measure, typical) => ["Usual", typical && `${quantity(typical.usual, series.units[measure])} (${rangeText(series, measure, typical)})`];

/** @type {(scene: Scene, frame: Frame, id: string) => [string, Child][]} What is expected at the time shown. */
export function forecastFacts(scene, frame, id) {
  const { series, summary: { measure } } = scene;
  const tick = outlookOf(scene, frame, id).find(({ time }) => Date.parse(time) === Date.parse(frame.time));
  if (!series || !(measure in series.units) || !tick || tick.value === null) return [];
  const range = rangeText(series, measure, { low: tick.low ?? NaN, high: tick.high ?? NaN });
  return [[measureName(measure), `${quantity(tick.value, series.units[measure])}; 80% likely ${range}`], usualFact(series, measure, tick.typical)];
}

/** @type {(scene: Scene, frame: Frame, id: string) => OutlookTick[]} A segment's forecasts, unless they were made at another tick. */
function outlookOf({ outlook, view }, frame, id) {
  const current = Date.parse(outlook?.issued ?? "") === Date.parse(frame.forecast?.issued ?? frame.time);
  return outlook?.segment === id && (current || view.at === null) ? outlook.ticks : []; // when live, the next is on its way
}

/**
 * The typical and the forecast, as levels or as values of the history's measure.
 * @type {(scene: Scene, series: Series, ahead: OutlookTick[], asLevels: boolean, factor: number) => Band[]}
 */
function bandsOf({ summary, roads }, series, ahead, asLevels, factor) {
  const s = roads.find(series.segment);
  const speed = roads.freeSpeed(s);
  const rules = asLevels ? levelRules(summary, series, summary.measure === "speed" ? speed : speed && (3.6 * roads.length(s)) / speed) : [];
  /** @type {(values: (number | null | undefined)[], i: number) => Typical | null} */
  function range(values, i) {
    const rule = rules[i] ?? rules.at(-1) ?? ((/** @type {number} */ value) => value);
    const [usual, low, high] = values.map((value) => (rule(value ?? NaN) ?? NaN) * factor);
    return Number.isNaN(usual + low + high) ? null : { usual, low, high };
  }
  const all = [...series.ticks, ...ahead];
  const expected = ahead.map(({ value, low, high, level }) => {
    const found = range([value, low, high], Infinity);
    return asLevels && level !== null ? { low: level * factor, high: level * factor, ...found, usual: level * factor } : found;
  });
  return [
    { kind: "usual", times: all.map(({ time }) => Date.parse(time)), ranges: all.map(({ typical }, i) => range([typical?.usual, typical?.low, typical?.high], i)) },
    { kind: "expected", times: ahead.map(({ time }) => Date.parse(time)), ranges: expected },
  ];
}

// A chart that runs on with the forecast starts at most this many times as far back, so that the forecast has room.
const pastPerForecast = 4;

/** @type {(scene: Scene, frame: Frame, id: string, actions: Actions) => Element} */
export function segmentChart(scene, frame, id, actions) {
  const { series: whole, clock, summary, view } = scene;
  if (whole?.segment !== id) return h("div", {}, h("div", { class: "plot quiet" }, "Loading…"));
  const measures = measuresOf(whole);
  const measure = measures.find((each) => each === view.chart) ?? null;
  const own = measure === null || measure === summary.measure;
  const ahead = own ? outlookOf(scene, frame, id) : [];
  const [issued, end] = [scene.outlook?.issued, ahead.at(-1)?.time].map((time) => Date.parse(time ?? ""));
  const inReach = whole.ticks.filter(({ time }) => Date.parse(time) <= issued && Date.parse(time) >= issued - pastPerForecast * (end - issued));
  const series = inReach.length ? { ...whole, ticks: inReach } : whole;

  const { name, unit, factor } = measure ? { name: measureName(measure), ...shownUnit(series.units[measure]) } : levelName(summary);
  /** @param {number | null} n */
  const shown = (n) => (n === null ? null : n * factor);
  const points = series.ticks.map(({ level, values }) => shown(measure ? (values?.[measure] ?? null) : level));
  const times = series.ticks.map(({ time }) => Date.parse(time));
  const bands = (own ? bandsOf(scene, series, ahead, !measure, factor) : []).filter(({ ranges }) => ranges.some(Boolean));
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const size = { width: byId("detail").clientWidth - 2.4 * rem, height: 8 * rem };
  const chart = new Chart(size, { from: times[0], to: end || times[times.length - 1] }, clock);
  const curve = chart.curve(times, points, (n) => `${amount(n)} ${unit}`, { limit: measure ? null : shown(summary.threshold), bands });
  const choices = [null, ...measures].map((each) =>
    h("button", { "data-key": `chart ${each}`, "aria-pressed": each === measure, click: () => actions.setChart(each) }, measureName(each ?? "level")),
  );
  const keys = bands.map(({ kind }) => chartKey(kind, kind === "usual" ? "usual, and its range" : "forecast, 80% range"));
  const lack = own ? "too little history for the usual" : `the usual and the forecast are only of ${measureName(summary.measure).toLowerCase()}`;
  const parts = [end ? chart.future(chart.x(issued), chart.width) : null, chart.axis(), curve, chart.cursor(Date.parse(frame.time))];
  return h(
    "div",
    {},
    measures.length ? h("div", { class: "choices", role: "group", "aria-label": "Chart of" }, ...choices) : null,
    h("div", { class: "plot" }, svg("svg", { role: "img", "aria-label": `${name} over time` }, ...parts)),
    h("div", { class: "keys" }, chartKey("measured", name.toLowerCase()), ...keys, bands[0]?.kind === "usual" ? null : h("span", {}, lack)),
  );
}
