import { byId, fill, h, svg } from "./dom.js";
import { openIncidents, signIcon, signs } from "./severity.js";

/** @import {Colouring} from "./colours.js" */
/** @import {LineStyle} from "./pen.js" */
/** @import {Scene} from "./types.js" */

/** @param {Record<string, string | number>} line */
const sample = (line) => svg("svg", { width: 22, height: 12, viewBox: "0 0 22 12", "aria-hidden": true }, svg("path", line));

/** @param {LineStyle} style */
const swatch = ({ colour, weight, dashed }) =>
  sample({ d: "M0 6h22", stroke: colour, "stroke-width": 4 * weight, "stroke-dasharray": dashed ? "4 3" : "none" });

/** @type {(scene: Scene, colouring: Colouring) => void} */
export function showLegend(scene, { title, keys }) {
  const { frame, summary } = scene;
  const lines = keys.map(({ style, label, note }) => h("div", { class: "key" }, swatch(style), label, note ? h("small", {}, note) : null));
  const ring = sample({ d: "M6 6a5 5 0 1 0 10 0a5 5 0 1 0-10 0", fill: "#ffffff" });
  const cross = sample({ d: "M7 2l8 8m0-8l-8 8", stroke: "#b9a5e8", "stroke-width": 1.6 });
  const severities = openIncidents(scene).length ? h("div", { class: "key" }, ...signs.map((_, i) => signIcon(i + 1, 16)), "incident", h("small", {}, "minor to severe")) : null;
  fill(
    byId("legend"),
    h("h2", {}, frame?.forecast ? `Forecast: ${title}` : title),
    ...lines,
    severities,
    summary.threshold === null || frame?.forecast ? null : h("div", { class: "key" }, ring, "bottleneck"),
    frame?.faults.length ? h("div", { class: "key" }, cross, "detector fault") : null,
  );
}
