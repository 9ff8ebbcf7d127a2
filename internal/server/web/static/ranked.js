// The list that the page leads with: the queues at the tick shown, or the bottlenecks of the period in view.

import { byId, fill, h, inputById } from "./dom.js";
import { amount, capitalised, count, duration, extent, impact, plural, speedText } from "./format.js";
import { entries, lowestSpeed, rankingOf } from "./queues.js";

/** @import {Entry} from "./queues.js" */
/** @import {Actions, Bottleneck, Queue, Scene} from "./types.js" */

const shortList = 12; // about one screen
const filters = /** @type {const} */ (["days", "hours"]);

/** @type {Record<string, string>} */
const rankedBy = { delay_vehicle_hours: "delay in vehicle-hours", impact_km_min: "their share of queue length × time", segment_minutes: "their share of queued segments × time" };

let listsAll = false;

/** @type {(scene: Scene, changed: () => void) => void} */
export function bindFilters({ view }, changed) {
  for (const name of filters) {
    inputById(name).onchange = () => {
      view[name] = inputById(name).value || null;
      changed();
    };
  }
}

/** @param {Scene} scene An address may have other days or hours than those on offer. */
function showFilters({ view }) {
  byId("filters").hidden = view.list !== "bottlenecks";
  for (const name of filters) {
    const [chooser, value] = [inputById(name), view[name] ?? ""];
    chooser.value = value;
    if (chooser.value !== value) chooser.append(h("option", { value, selected: "" }, value));
  }
}

/** @type {(scene: Scene, time: string) => string} The date is left out if it is that of the tick shown. */
export function since({ clock, frame }, time) {
  const start = Date.parse(time);
  return frame && clock.day(start) === clock.day(Date.parse(frame.time)) ? clock.minute(start) : clock.full(start);
}

/** @type {(scene: Scene, queue: Queue) => [string, string]} Its main figure, and the others. */
function queueFigures(scene, queue) {
  const speed = scene.frame && lowestSpeed(scene, scene.frame, queue);
  const others = [queue.delay_s && `adds ${duration(1000 * queue.delay_s)}`, speed !== null && `down to ${speedText(speed)}`, `since ${since(scene, queue.start)}`];
  return [extent(queue.length_m, queue.size), others.filter(Boolean).join(" · ")];
}

/** @type {(scene: Scene, ranked: Bottleneck) => [string, string]} */
function rankedFigures(scene, ranked) {
  const byDelay = rankingOf(scene)?.ranked_by === "delay_vehicle_hours" && ranked.delay_vehicle_hours !== null;
  const days = rankingOf(scene)?.days_covered === 1 ? "" : `${plural(ranked.days, "day")}, usually `;
  const others = `${days}${ranked.usual_start} for ${duration(60_000 * ranked.usual_minutes)} · up to ${extent(ranked.longest_m, ranked.longest_size)}`;
  if (byDelay) return [`${amount(ranked.delay_vehicle_hours ?? 0)} veh·h`, others];
  return [ranked.share === null ? "" : `${amount(100 * ranked.share)}%`, `${others} · ${impact(ranked)}`];
}

export const suspectRemark = "suspect detector: slow day and night, while its neighbours run free";

/** @type {(scene: Scene, entry: Entry, actions: Actions) => Element} */
function row(scene, { segment, name, rank, queue, ranked }, actions) {
  const { selection } = scene.view;
  const [main, others] = queue ? queueFigures(scene, queue) : ranked ? rankedFigures(scene, ranked) : [];
  const flag = queue?.incident ? "incident" : queue?.pattern === "unusual" && "unusual";
  const remarks = ranked && rank === null ? suspectRemark : (queue ?? ranked)?.remarks;
  return h(
    "button",
    { class: "place", "data-key": segment, "aria-pressed": selection?.kind === "bottleneck" && selection.id === segment, click: () => actions.openBottleneck(segment) },
    h("span", { class: rank ? "rank" : "rank doubtful" }, `${rank ?? "?"}`),
    h("span", { class: "name" }, capitalised(name)),
    h("b", {}, main ?? ""),
    h("small", {}, flag ? h("b", { class: "unusual" }, `${flag} · `) : null, others ?? ""),
    remarks ? h("small", { class: "remark" }, remarks) : null,
  );
}

/** @type {(scene: Scene) => {summary: string, note?: string}} What the list is of, or why it is empty. */
function heading({ stored, view, queues, bottlenecks, clock }) {
  if (!stored) return { summary: "No data yet." };
  const answer = view.list === "queues" ? queues : bottlenecks;
  if (!answer) return { summary: "Loading…" };
  if ("refusal" in answer) return { summary: `No ranking: ${answer.refusal}.` };
  if ("queues" in answer) {
    const at = clock.time(Date.parse(answer.time));
    return { summary: answer.total ? `${plural(answer.total, "queue")} at ${at}, longest first, each named by its bottleneck.` : `No queues at ${at}.`, note: answer.note };
  }
  const period = `from ${clock.full(Date.parse(answer.from))} to ${clock.full(Date.parse(answer.to))}`;
  return { summary: answer.total ? `${plural(answer.total, "bottleneck")} ${period}, by ${rankedBy[answer.ranked_by]}.` : `No bottlenecks ${period}.`, note: answer.note };
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function showRanked(scene, actions) {
  const { view } = scene;
  /** @type {(list: typeof view.list, label: string) => Element} */
  const tab = (list, label) => h("button", { "data-key": list, "aria-pressed": list === view.list, click: () => actions.setList(list) }, label);
  fill(byId("tabs"), tab("queues", "Queues"), tab("bottlenecks", "Bottlenecks"));
  showFilters(scene);

  const [all, { summary, note }] = [entries(scene), heading(scene)];
  const shown = listsAll ? all : all.filter((entry, i) => i < shortList || (entry.ranked && entry.rank === null));
  const answer = view.list === "queues" ? scene.queues : rankingOf(scene);
  const sent = (view.list === "queues" ? scene.queues?.queues : rankingOf(scene)?.bottlenecks)?.length ?? 0;
  const toggle = () => {
    listsAll = !listsAll;
    showRanked(scene, actions);
  };
  fill(
    byId("places"),
    h("p", { class: "quiet" }, summary),
    h("p", note ? { class: "doubt" } : { hidden: "" }, note ?? ""),
    ...shown.map((entry) => row(scene, entry, actions)),
    all.length > shortList ? h("button", { class: "more", "data-key": "list all", click: toggle }, listsAll ? "List fewer" : `List ${count(all.length)}`) : null,
    answer && answer.total > sent ? h("p", { class: "quiet" }, `The map has the worst ${count(sent)} of ${count(answer.total)}.`) : null,
  );
}
