// The ranked list of the jams at the tick shown.

import { byId, fill, h } from "./dom.js";
import { count, extent, jamName } from "./format.js";

/** @import {Actions, Jam, Scene} from "./types.js" */

const trends = { growing: "▲ growing", shrinking: "▼ shrinking", steady: "steady" };

/** @type {(scene: Scene, jam: Jam, actions: Actions) => Element} */
function row({ view: { selection }, clock }, jam, actions) {
  const chosen = selection?.kind === "jam" && selection.id === `${jam.id}`;
  const trend = jam.trend ?? "steady";
  return h(
    "button",
    { class: "jam", "data-key": jam.id, "aria-pressed": chosen, title: jamName(jam), click: () => actions.openJam(jam.id) },
    h("span", {}, jamName(jam)),
    h("b", {}, extent(jam.length_m, jam.size)),
    h("small", {}, `since ${clock.minute(Date.parse(jam.start))}`, jam.pattern === "unusual" ? h("b", { class: "unusual" }, " · unusual") : null),
    h("small", { class: trend }, trends[trend]),
  );
}

/** @param {Scene} scene */
function footnote({ summary, stored, ranking }) {
  if (summary.threshold === null) {
    return "Counts cannot tell a jam from an empty road, so the map shows load. Queues and jams are reported only for a history that is tracked with --threshold.";
  }
  if (!stored) return "No data yet.";
  if (!ranking) return "Loading…";
  if (!ranking.jams.length) return "No jams at this time.";
  return ranking.total > ranking.jams.length ? `The worst ${ranking.jams.length} of ${count(ranking.total)}.` : "";
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function showJams(scene, actions) {
  const rows = (scene.ranking?.jams ?? []).map((jam) => row(scene, jam, actions));
  fill(byId("jams"), h("h2", {}, scene.summary.threshold === null ? "Jams" : "Jams: areas made of queues"), ...rows, h("p", { class: "quiet" }, footnote(scene)));
}
