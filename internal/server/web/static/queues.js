// Looks things up in the answers about queues and bottlenecks. The list, the marks and the panel
// all take a place's name from here, as the server gave it, so it has one name on the screen.

/** @import {Bottleneck, Bottlenecks, Frame, Point, Queue, Scene} from "./types.js" */

/**
 * @typedef {object} Entry A line of the list in view, and a mark on the map.
 * @property {string} segment
 * @property {string} name
 * @property {Point | null} point
 * @property {number | null} rank Null for a place that may be no bottleneck at all.
 * @property {Queue} [queue]
 * @property {Bottleneck} [ranked]
 */

/** @type {(scene: Scene) => Bottlenecks | null} */
export const rankingOf = ({ bottlenecks }) => (bottlenecks && "total" in bottlenecks ? bottlenecks : null);

/** @type {(scene: Scene) => Entry[]} */
const queueEntries = ({ queues }) =>
  (queues?.queues ?? []).map((queue, i) => ({ segment: queue.bottleneck, name: queue.name, point: queue.point, rank: queue.silent || queue.suspect ? null : i + 1, queue }));

/** @type {(scene: Scene) => Entry[]} */
function rankedEntries(scene) {
  const { bottlenecks = [], suspect = [] } = rankingOf(scene) ?? {};
  return [...bottlenecks, ...suspect].map((ranked, i) => ({ segment: ranked.segment, name: ranked.name, point: ranked.point, rank: i < bottlenecks.length ? i + 1 : null, ranked }));
}

/** @type {(scene: Scene) => Entry[]} */
export function entries(scene) {
  if (scene.frame?.forecast) return [];
  return scene.view.list === "queues" ? queueEntries(scene) : rankedEntries(scene);
}

/** @type {(scene: Scene, segment: string) => Partial<Entry>} What both answers say of a place. The rank is that in the period. */
export function placeOf(scene, segment) {
  const [now, overall] = [queueEntries(scene), rankedEntries(scene)].map((list) => list.find((entry) => entry.segment === segment));
  return { ...overall, ...now, rank: overall?.rank };
}

/** @type {(scene: Scene, segment: string) => Queue[]} The queue that a segment is in, if there is one. */
export const queueAt = ({ queues }, segment) => (queues?.queues ?? []).filter(({ segments }) => segments.includes(segment));

/** @type {(scene: Scene, bottleneck: string) => number[]} Its queue at the tick shown, or else its longest, or else itself. */
export function shownSegments(scene, bottleneck) {
  const { queue, ranked } = placeOf(scene, bottleneck);
  return scene.roads.findAll((queue ?? ranked)?.segments ?? [bottleneck]);
}

/** @type {(scene: Scene, frame: Frame, queue: Queue) => number | null} The lowest speed that was read in it, in km/h. */
export function lowestSpeed({ roads, queues }, { speed, time }, queue) {
  if (!speed || Date.parse(time) !== Date.parse(queues?.time ?? "")) return null;
  const read = roads.findAll(queue.segments).map((s) => speed[s]).filter(Number.isFinite);
  return read.length ? read.reduce((a, b) => Math.min(a, b)) : null;
}
