// What the panel says of a bottleneck, and of a road.

import { h, link } from "./dom.js";
import { amount, capitalised, count, distance, duration, extent, impact, patterns, plural, speedText } from "./format.js";
import { lowestSpeed, placeOf, queueAt, rankingOf } from "./queues.js";
import { since, suspectRemark } from "./ranked.js";
import { segmentChart } from "./series.js";

/** @import {Child} from "./dom.js" */
/** @import {Describer} from "./detail.js" */
/** @import {Actions, Bottleneck, Frame, Queue, Scene} from "./types.js" */

const maxLinks = 6;

/** @type {(queues: Queue[], actions: Actions) => Element | null} */
export function queueLinks(queues, actions) {
  const links = queues.slice(0, maxLinks).map(({ name, bottleneck }) => link(capitalised(name), `queue ${bottleneck}`, () => actions.openBottleneck(bottleneck)));
  return links.length ? h("span", { class: "lines" }, ...links, queues.length > maxLinks ? `and ${count(queues.length - maxLinks)} more` : null) : null;
}

/** @type {(scene: Scene, frame: Frame, queue: Queue, actions: Actions) => [string, Child][]} */
function queueFacts(scene, frame, queue, actions) {
  const speed = lowestSpeed(scene, frame, queue);
  const { incident } = queue;
  const branches = queue.reach_m && queue.length_m && distance(queue.reach_m) !== distance(queue.length_m) && queue.reach_m < queue.length_m;
  return [
    ["Queue", extent(queue.length_m, queue.size) + (branches ? `; ${distance(queue.reach_m ?? 0)} on its main line` : "")],
    ["Adds", queue.delay_s ? `${duration(1000 * queue.delay_s)} to a journey` : null],
    ["Costs", queue.vehicles_delayed ? `${amount(queue.vehicles_delayed)} vehicle-hours an hour` : null],
    ["Speed", speed === null ? null : `down to ${speedText(speed)}`],
    ["Since", since(scene, queue.start)],
    ["Pattern", patterns[queue.pattern]],
    ["Incident", incident === null ? null : link(`#${incident}`, "incident", () => actions.openIncident(incident))],
    ["Jam", queue.jam ? link(`#${queue.jam}`, "jam", () => actions.openJam(queue.jam)) : null],
  ];
}

/** @type {(scene: Scene, ranked: Bottleneck, rank: number | null | undefined, actions: Actions) => [string, Child][]} */
function periodFacts(scene, ranked, rank, actions) {
  const { total = 0, days_covered: days = 0 } = rankingOf(scene) ?? {};
  const longest = Date.parse(ranked.longest_time);
  const cost = ranked.delay_vehicle_hours === null ? impact(ranked) : `${amount(ranked.delay_vehicle_hours)} vehicle-hours`;
  return [
    ["In period", rank ? `ranks ${rank} of ${count(total)}: ${cost}, ${amount(100 * (ranked.share ?? 0))}%` : cost],
    ["Active", `${count(ranked.days)} of ${plural(days, "day")}, ${days > 1 ? "usually " : ""}from ${ranked.usual_start} for ${duration(60_000 * ranked.usual_minutes)}`],
    ["Longest", link(`${extent(ranked.longest_m, ranked.longest_size)}, ${scene.clock.full(longest)}`, "longest", () => actions.seek(longest))],
  ];
}

/** @type {Describer} */
export function describeBottleneck(scene, frame, id, actions) {
  const { queue, ranked, rank, name = scene.corridor?.name } = placeOf(scene, id);
  const s = scene.roads.find(id);
  if (!name && s < 0) return { title: "Not in this network", facts: [] };
  /** @type {[string, Child][]} */
  const without = [["Queue", scene.queues && "none of its own at this time"], ["Waits for", queueLinks(queueAt(scene, id), actions)]];
  const remarks = [(queue ?? ranked)?.remarks ?? "", ranked && !rank ? suspectRemark : ""];
  return {
    title: capitalised(name ?? (scene.roads.name(s) || `segment ${id}`)),
    doubts: remarks.filter(Boolean).map((text) => `${capitalised(text)}.`),
    facts: [...(queue ? queueFacts(scene, frame, queue, actions) : without), ...(ranked ? periodFacts(scene, ranked, rank, actions) : [])],
    chart: s >= 0 && scene.corridor?.segments.length === 0 ? segmentChart(scene, frame, id, actions) : undefined,
  };
}

/** @type {Describer} */
export function describeRoad({ roads, summary, queues }, { level, forecast }, name, actions) {
  const segments = roads.named(name);
  if (!segments.length) return { title: `“${name}” is not in this network`, facts: [] };
  /** @param {number[]} some */
  const size = (some) => (some.length ? extent(some.reduce((metres, s) => metres + roads.length(s), 0), some.length) : "none");
  const ids = new Set(segments.map((s) => roads.ids[s]));
  const onIt = (queues?.queues ?? []).filter((queue) => queue.segments.some((id) => ids.has(id)));
  const [unknown, threshold] = [segments.filter((s) => Number.isNaN(level[s])), summary.threshold];
  return {
    title: name,
    facts: [
      ["All segments", size(segments)],
      [forecast ? "Expected congested" : "Congested", threshold === null ? null : size(segments.filter((s) => level[s] >= Math.fround(threshold)))],
      ["Unknown", unknown.length ? size(unknown) : null],
      ["Queues", forecast ? null : queueLinks(onIt, actions)],
    ],
  };
}
