// The lists under the jams: the worst of the period, the busiest roads, and failed detectors.

import { byId, fill, h } from "./dom.js";
import { amount, count, impact, levelName, placeName } from "./format.js";

/** @import {Actions, Frame, Scene} from "./types.js" */

const maxRows = 12;

/** @type {(key: string, name: string, note: string, value: string, click: () => void) => Element} */
const row = (key, name, note, value, click) =>
  h("button", { class: "row", "data-key": key, title: `${name} ${note}`, click }, h("span", {}, name, " ", h("small", {}, note)), h("span", {}, value));

/** @type {(title: string, rows: Element[]) => Element} */
const list = (title, rows) => h("section", rows.length ? {} : { hidden: "" }, h("h2", {}, title), ...rows);

/** @param {Frame} frame */
function busiest({ level }) {
  /** @type {number[]} */
  let top = [];
  for (let s = 0; s < level.length; s++) {
    if (level[s] > (level[top[maxRows - 1]] ?? 0)) top = [...top, s].sort((a, b) => level[b] - level[a]).slice(0, maxRows);
  }
  return top;
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function showLists({ frame, period, roads, summary, clock }, actions) {
  if (!frame) return;
  /** @type {(kind: string, s: number, value: string) => Element} */
  const road = (kind, s, value) => row(`${kind} ${roads.ids[s]}`, roads.name(s) || "Segment", roads.ids[s], value, () => actions.openSegment(roads.ids[s]));
  const busy = (summary.threshold === null ? busiest(frame) : []).map((s) => road("busy", s, `${amount(frame.level[s] * levelName(summary).factor)} ${levelName(summary).unit}`));
  const worst = (period?.jams ?? []).slice(0, 5).map((jam) => row(`jam ${jam.id}`, placeName(jam.head), `#${jam.id}`, impact(jam), () => actions.openJam(jam.id)));
  const faults = frame.faults.slice(0, maxRows).map(({ segment, status }) => road("fault", segment, status.replace("-", " ")));
  fill(
    byId("lists"),
    list("Busiest roads", busy),
    list(period ? `Most impact, ${clock.full(period.from)} to ${clock.full(period.to)}` : "", worst),
    list(frame.faults.length > maxRows ? `Detector faults, ${maxRows} of ${count(frame.faults.length)}` : "Detector faults", faults),
  );
}
