// The panel about the selected jam, partition or segment.

import { Chart } from "./chart.js";
import { byId, fill, h, svg } from "./dom.js";
import { amount, count, distance, duration, extent, impact, levelName, measureName, placeName, plural, quantity, shownUnit } from "./format.js";

/** @import {Child} from "./dom.js" */
/** @import {Actions, Frame, Scene, Series} from "./types.js" */

/**
 * @typedef {{title: string, facts: [string, Child][], chart?: Element}} Details Facts that are null are left out.
 * @typedef {(scene: Scene, frame: Frame, id: string, actions: Actions) => Details} Describer
 */

const endings = { clear: "cleared", merge: "merged", lost: "lost from sight" };
const patterns = { usual: "usual at this time", unusual: "unusual at this time", unknown: "too little history to say" };

/** @type {(label: string, key: string, click: () => void) => Element} */
const link = (label, key, click) => h("button", { "data-key": key, click }, label);

/** @type {(scene: Scene, level: number | null) => string} */
const levelText = ({ summary }, level) => (level === null || Number.isNaN(level) ? "unknown" : `${amount(level * levelName(summary).factor)} ${levelName(summary).unit}`);

/** @type {Describer} */
function jam({ ranking, period, clock }, frame, id, actions) {
  const now = ranking?.jams.find((each) => `${each.id}` === id);
  const life = now ?? period?.jams.find((each) => `${each.id}` === id);
  const present = frame.jams.find((each) => `${each.id}` === id);
  if (!life) return { title: present ? `${plural(present.segments.length, "segment")}; not among the worst` : "Not present at this time", facts: [] };
  const start = Date.parse(life.start);
  /** @param {number[]} ids */
  const jamLinks = (ids) => (ids.length ? h("span", {}, ...ids.map((other) => link(`#${other}`, `jam ${other}`, () => actions.openJam(other)))) : null);
  return {
    title: placeName(life.head),
    facts: [
      ["Now", now ? `${extent(now.length_m, now.size)}, ${now.trend}, ${duration(Date.parse(frame.time) - start)} old` : present ? null : "not present"],
      ["Began", `${clock.full(start)}, ${placeName(life.origin)}`],
      ["Ended", life.end && life.ending && `${clock.full(Date.parse(life.end))}, ${endings[life.ending]}`],
      ["Peak", `${extent(life.peak_length_m, life.peak_size)} at ${clock.time(Date.parse(life.peak_time))}`],
      ["Impact", now ? impact(now) : `${impact(life)} in the hours around`],
      ["Pattern", patterns[life.pattern]],
      ["Parents", jamLinks(life.parents)],
      ["Children", jamLinks(life.children)],
    ],
  };
}

/** @type {Describer} */
function partition(scene, frame, id) {
  const found = frame.partitions.find((each) => `${each.id}` === id);
  if (!found) return { title: "Not present at this time", facts: [] };
  return {
    title: plural(frame.block_partition.filter((owner) => owner === found.id).length, "block"),
    facts: [
      [levelName(scene.summary).name, levelText(scene, found.level) + (found.congested ? ", congested" : "")],
      ["Segments", `${count(found.size)}, of which ${count(found.measured)} measured`],
    ],
  };
}

const readings = { read: null, withheld: "withheld as faulty", "held-over": "none; the level is held over", none: "none", "not-stored": "not stored" };

/** @param {Series} series The result is the measures that have a value in it, in the server's order. */
const measuresOf = ({ ticks }) => Object.keys(ticks.find(({ values }) => values)?.values ?? {}).filter((m) => ticks.some(({ values }) => typeof values?.[m] === "number"));

/** @type {(scene: Scene, frame: Frame, id: string) => [string, Child][]} What was measured at the tick shown. */
function valueFacts({ series, summary }, frame, id) {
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
function segmentChart({ series, clock, summary, view }, frame, id, actions) {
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

/** @type {Describer} */
function segment(scene, frame, id, actions) {
  const { roads } = scene;
  const s = roads.find(id);
  if (s < 0) return { title: "Not in this network", facts: [] };
  const inPartition = frame.partitions.find((each) => each.id === frame.block_partition[frame.block[s]]);
  const inJam = frame.jams.find(({ segments }) => segments.includes(s));
  return {
    title: roads.name(s) || "Unnamed road",
    facts: [
      [levelName(scene.summary).name, levelText(scene, frame.level[s])],
      ...valueFacts(scene, frame, id),
      ["Detector", frame.faults.find((fault) => fault.segment === s)?.status.replace("-", " ") ?? null],
      ["Length", roads.length(s) ? distance(roads.length(s)) : null],
      ["Block", `#${frame.blocks[frame.block[s]]}`],
      ["Partition", inPartition ? link(`#${inPartition.id}`, "partition", () => actions.openPartition(inPartition)) : "none: on an island"],
      ["Jam", inJam ? link(`#${inJam.id}`, "jam", () => actions.openJam(inJam.id)) : null],
    ],
    chart: segmentChart(scene, frame, id, actions),
  };
}

const describers = { jam, partition, segment };

/** @type {(scene: Scene, actions: Actions) => void} */
export function showDetail(scene, actions) {
  const { frame, view: { selection } } = scene;
  const panel = byId("detail");
  panel.hidden = !selection || !frame;
  if (!selection || !frame) return fill(panel);
  const { title, facts, chart } = describers[selection.kind](scene, frame, selection.id, actions);
  const close = h("button", { "data-key": "close", "aria-label": "Close", click: () => actions.select(null) }, "×");
  fill(
    panel,
    h("div", { class: "top" }, h("h2", {}, `${selection.kind} `, h("span", { class: "id" }, selection.id)), close),
    h("h3", {}, title),
    h("dl", {}, ...facts.flatMap(([name, value]) => (value ? [h("dt", {}, name), h("dd", {}, value)] : []))),
    chart ?? null,
  );
}
