// The lives of the worst jams around the tick shown: a bar each, joined where they split or merge.

import { Chart } from "./chart.js";
import { byId, fill, h, svg } from "./dom.js";
import { extent, jamName } from "./format.js";

/** @import {Actions, Jam, Scene} from "./types.js" */

const maxLanes = 10;

/**
 * Gives jams a lane each, in order and next to their parents and children, while there is room.
 * @param {Jam[]} jams
 * @param {Chart} chart
 */
function arrange(jams, chart) {
  /** @type {Map<number, {jam: Jam, lane: number, left: number, right: number}>} */
  const bars = new Map();
  for (const jam of jams) {
    const left = chart.x(Date.parse(jam.start));
    const right = chart.x(jam.end ? Date.parse(jam.end) : Infinity);
    const near = [...jam.parents, ...jam.children].map((id) => bars.get(id)).find(Boolean)?.lane ?? 0;
    const taken = new Set([...bars.values()].filter((bar) => bar.left < right + 10 && left < bar.right + 10).map((bar) => bar.lane));
    const free = [...Array(maxLanes).keys()].filter((lane) => !taken.has(lane)).sort((a, b) => Math.abs(a - near) - Math.abs(b - near));
    if (free.length) bars.set(jam.id, { jam, lane: free[0], left, right });
  }
  return bars;
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function showLineage({ period, frame, clock, view: { selection } }, actions) {
  if (frame?.forecast) return fill(byId("lineage"), h("p", { class: "quiet" }, "There is no forecast of this."));
  if (!period || !frame) return fill(byId("lineage"));
  const chart = new Chart(byId("lineage").getBoundingClientRect(), period, clock);
  const ids = new Set(period.jams.map(({ id }) => id));
  /** @param {Jam} jam */
  const unrelated = (jam) => ![...jam.parents, ...jam.children].some((id) => ids.has(id));
  const bars = arrange(period.jams.toSorted((a, b) => Number(unrelated(a)) - Number(unrelated(b))), chart);
  const laneHeight = (chart.bottom - chart.top) / Math.max(5, ...[...bars.values()].map(({ lane }) => lane + 1));
  /** @param {number} lane */
  const y = (lane) => chart.top + (lane + 0.5) * laneHeight;
  const largest = Math.max(...period.jams.map((jam) => jam.peak_size));
  const links = [];
  const lives = [];
  for (const { jam, lane, left, right } of bars.values()) {
    for (const child of jam.children.map((id) => bars.get(id))) {
      if (!child) continue;
      const merged = child.jam.id === jam.merged_into;
      const x = merged ? right : child.left - 6;
      if (x <= 0 || x >= chart.width) continue;
      links.push(svg("path", { class: "link", d: `M${x} ${y(lane)}C${x + 6} ${y(lane)} ${x} ${y(child.lane)} ${x + 6} ${y(child.lane)}` }));
    }
    const chosen = selection?.kind === "jam" && selection.id === `${jam.id}`;
    const width = 2 + (0.7 * laneHeight - 2) * Math.sqrt(jam.peak_size / largest);
    lives.push(
      svg(
        "path",
        { class: `life ${chosen ? "chosen" : unrelated(jam) ? "lone" : ""}`, d: `M${left} ${y(lane)}H${right}`, "stroke-width": width, click: () => actions.openJam(jam.id) },
        svg("title", {}, `${jamName(jam)}, up to ${extent(jam.peak_length_m, jam.peak_size)}`),
      ),
    );
  }
  const label = { role: "img", "aria-label": `The lives of ${bars.size} jams. An opened jam lists its parents and children.` };
  fill(byId("lineage"), svg("svg", label, chart.axis(), svg("g", {}, ...lives), svg("g", {}, ...links), chart.cursor(Date.parse(frame.time))));
}
