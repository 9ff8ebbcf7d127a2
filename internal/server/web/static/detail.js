// The panel about the selected incident, bottleneck, road, jam, partition or segment.

import { byId, fill, h, link } from "./dom.js";
import { distance, duration, extent, impact, jamName, levelName, levelText, patterns, plural } from "./format.js";
import { describeIncident, incidentLinks } from "./incidents.js";
import { describePartition } from "./partition.js";
import { describeBottleneck, describeRoad, queueLinks } from "./place.js";
import { queueAt } from "./queues.js";
import { forecastFacts, segmentChart, valueFacts } from "./series.js";
import { openIncidents } from "./severity.js";

/** @import {Child} from "./dom.js" */
/** @import {Actions, Frame, Scene} from "./types.js" */

/**
 * @typedef {{title: string, facts: [string, Child][], doubts?: string[], chart?: Element}} Details Facts that are null are left out.
 * @typedef {(scene: Scene, frame: Frame, id: string, actions: Actions) => Details} Describer
 */

const endings = { clear: "cleared", merge: "merged", lost: "lost from sight" };

/** @type {Describer} */
function jam({ ranking, period, clock, queues }, frame, id, actions) {
  const now = ranking?.jams.find((each) => `${each.id}` === id);
  const life = now ?? period?.jams.find((each) => `${each.id}` === id);
  const present = frame.jams.find((each) => `${each.id}` === id);
  if (!life) return { title: present ? `${plural(present.segments.length, "segment")}; not among the worst` : "Not present at this time", facts: [] };
  const start = Date.parse(life.start);
  /** @param {number[]} ids */
  const jamLinks = (ids) => (ids.length ? h("span", {}, ...ids.map((other) => link(`#${other}`, `jam ${other}`, () => actions.openJam(other)))) : null);
  return {
    title: jamName(life),
    facts: [
      ["Now", now ? `${extent(now.length_m, now.size)}, ${now.trend}, ${duration(Date.parse(frame.time) - start)} old` : present ? null : "not present"],
      ["Began", clock.full(start)],
      ["Ended", life.end && life.ending && `${clock.full(Date.parse(life.end))}, ${endings[life.ending]}`],
      ["Peak", `${extent(life.peak_length_m, life.peak_size)} at ${clock.time(Date.parse(life.peak_time))}`],
      ["Impact", now ? impact(now) : `${impact(life)} in the hours around`],
      ["Pattern", patterns[life.pattern]],
      ["Incidents", incidentLinks(now?.incidents ?? [], actions)],
      ["Queues", queueLinks((queues?.queues ?? []).filter((queue) => queue.jam === life.id), actions)],
      ["Parents", jamLinks(life.parents)],
      ["Children", jamLinks(life.children)],
    ],
  };
}

/** @type {Describer} */
function segment(scene, frame, id, actions) {
  const { roads } = scene;
  const s = roads.find(id);
  if (s < 0) return { title: "Not in this network", facts: [] };
  const title = roads.name(s) || "Unnamed road";
  const level = levelText(scene.summary, frame.level[s]);
  const chart = segmentChart(scene, frame, id, actions);
  if (frame.forecast) return { title, facts: [[levelName(scene.summary).name, `${level}, forecast`], ...forecastFacts(scene, frame, id)], chart };
  const inPartition = frame.partitions.find((each) => each.id === frame.block_partition[frame.block[s]]);
  const inJam = frame.jams.find(({ segments }) => segments.includes(s));
  return {
    title,
    facts: [
      [levelName(scene.summary).name, level],
      ...valueFacts(scene, frame, id),
      ["Detector", frame.faults.find((fault) => fault.segment === s)?.status.replace("-", " ") ?? (frame.never_read.includes(s) ? "never read" : null)],
      ["Incident", incidentLinks(openIncidents(scene).filter(({ now }) => now.segments.includes(id)).map((each) => each.id), actions)],
      ["Waits for", queueLinks(queueAt(scene, id), actions)],
      ["Length", roads.length(s) ? distance(roads.length(s)) : null],
      ["Block", `#${frame.blocks[frame.block[s]]}`],
      ["Partition", inPartition ? link(inPartition.name ?? `#${inPartition.id}`, "partition", () => actions.openPartition(inPartition)) : "none: on an island"],
      ["Jam", inJam ? link(`#${inJam.id}`, "jam", () => actions.openJam(inJam.id)) : null],
    ],
    chart,
  };
}

/** @type {Describer} An incident or a bottleneck has no forecast, but the segment at its head has. */
function withoutForecast(scene, frame, id, actions) {
  const kind = scene.view.selection?.kind;
  const head = kind === "bottleneck" ? id : (scene.incident?.segment ?? "");
  if (scene.roads.find(head) < 0) return { title: `There is no forecast of this ${kind}`, facts: [] };
  return { ...segment(scene, frame, head, actions), doubts: [`There is no forecast of this ${kind}, only of its segment ${head}.`] };
}

const describers = { incident: describeIncident, bottleneck: describeBottleneck, road: describeRoad, jam, partition: describePartition, segment };

/** @type {(scene: Scene, actions: Actions) => void} */
export function showDetail(scene, actions) {
  const { frame, view: { selection } } = scene;
  const panel = byId("detail");
  panel.hidden = !selection || !frame;
  if (!selection || !frame) return fill(panel);
  const describe = frame.forecast && selection.kind !== "segment" && selection.kind !== "road" ? withoutForecast : describers[selection.kind];
  const { title, facts, doubts = [], chart } = describe(scene, frame, selection.id, actions);
  const close = h("button", { "data-key": "close", "aria-label": "Close", click: () => actions.select(null) }, "×");
  fill(
    panel,
    h("div", { class: "top" }, h("h2", {}, `${selection.kind} `, h("span", { class: "id" }, selection.kind === "road" ? "" : selection.id)), close),
    h("h3", {}, title),
    ...doubts.map((text) => h("p", { class: "doubt" }, text)),
    h("dl", {}, ...facts.flatMap(([name, value]) => (value ? [h("dt", {}, name), h("dd", {}, value)] : []))),
    chart ?? null,
  );
}
