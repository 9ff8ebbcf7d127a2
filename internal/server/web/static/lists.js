// The lists under the jams: the busiest roads, and failed detectors.

import { byId, fill, h } from "./dom.js";
import { amount, count, levelName } from "./format.js";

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
export function showLists({ frame, roads, summary }, actions) {
  if (!frame) return;
  /** @type {(kind: string, s: number, value: string) => Element} */
  const road = (kind, s, value) => row(`${kind} ${roads.ids[s]}`, roads.name(s) || "Segment", roads.ids[s], value, () => actions.openSegment(roads.ids[s]));
  const busy = (summary.threshold === null ? busiest(frame) : []).map((s) => road("busy", s, `${amount(frame.level[s] * levelName(summary).factor)} ${levelName(summary).unit}`));
  const failed = [...frame.faults, ...frame.never_read.slice(0, maxRows).map((segment) => ({ segment, status: "never read" }))];
  const faults = failed.slice(0, maxRows).map(({ segment, status }) => road("fault", segment, status.replace("-", " ")));
  const total = frame.faults.length + frame.never_read.length;
  fill(
    byId("lists"),
    list("Busiest roads", busy),
    list(total > maxRows ? `Detector faults, ${maxRows} of ${count(total)}` : "Detector faults", faults),
  );
}
