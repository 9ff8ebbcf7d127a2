// The list of partitions, and the panel about one: its name, its gates, and its flow against its density through time.

import { selectedPartition } from "./areas.js";
import { byId, fill, h, link, svg } from "./dom.js";
import { amount, count, levelName, levelText, quantity, roundDown, shownUnit } from "./format.js";

/** @import {Describer} from "./detail.js" */
/** @import {Actions, FlowSeries, Frame, Scene} from "./types.js" */

const listedGates = 2;

/** @type {(scene: Scene, colouring: import("./colours.js").Colouring, actions: Actions) => void} */
export function showPartitions(scene, { areas }, actions) {
  const { name, factor } = levelName(scene.summary);
  const rows = (areas ?? []).toReversed().map(({ partition, colour }) => {
    const { id, level, congested } = partition;
    const swatch = svg("svg", { width: 12, height: 12, "aria-hidden": true }, svg("rect", { width: 12, height: 12, rx: 3, fill: colour }));
    const value = level === null ? "unknown" : (level < 10 ? amount : count)(level * factor);
    const attributes = { class: "row", "data-key": id, title: `Partition ${id}${congested ? ", congested" : ""}`, click: () => actions.openPartition(partition) };
    return h("button", attributes, swatch, h("span", {}, partition.name ?? `#${id}`), h(congested ? "b" : "small", {}, value));
  });
  byId("partitions").hidden = !areas || Boolean(selectedPartition(scene));
  fill(byId("partitions"), h("h2", {}, `Partitions, mean ${name}`), ...rows);
}

/** @type {(scene: Scene, segments: number[], kind: string, actions: Actions) => Element} The roads that have most of these gates. */
function gateLinks({ roads }, segments, kind, actions) {
  /** @type {Map<string, {first: number, gates: number}>} */
  const byRoad = new Map();
  for (const s of segments) {
    const name = roads.name(s) || roads.ids[s];
    const { first = s, gates = 0 } = byRoad.get(name) ?? {};
    byRoad.set(name, { first, gates: gates + 1 });
  }
  const listed = [...byRoad].sort(([, a], [, b]) => b.gates - a.gates).slice(0, listedGates);
  const links = listed.map(([name, { first }]) => link(name, `gate ${kind} ${name}`, () => actions.openSegment(roads.ids[first])));
  return h("span", {}, `${count(segments.length)}${links.length ? ": " : ""}`, ...links, byRoad.size > listedGates ? "…" : null);
}

/** @type {(scene: Scene, frame: Frame, series: FlowSeries) => Element} The macroscopic fundamental diagram. Later ticks are brighter. */
function diagram({ clock }, frame, { ticks, units, note }) {
  const [across, up] = [shownUnit(units.density), shownUnit(units.flow)];
  const points = ticks.flatMap(({ time, flow, density }) => (flow === null || density === null ? [] : [{ time, flow, density: density * across.factor }]));
  if (!points.length) return h("p", { class: "quiet" }, ticks.length ? "No tick here has both a flow and a density." : (note ?? ""));
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const [width, bottom] = [byId("detail").clientWidth - 2.4 * rem, 9.5 * rem - 18];
  const [mostDensity, mostFlow] = /** @type {const} */ (["density", "flow"]).map((key) => 1.08 * Math.max(...points.map((point) => point[key])) || 1);
  /** @type {(point: {flow: number, density: number}) => number[]} */
  const place = ({ flow, density }) => [(density / mostDensity) * width, bottom * (1 - flow / mostFlow)].map((n) => Math.round(n * 10) / 10);
  /** @type {(point: (typeof points)[0], attributes: Record<string, string | number>) => Element} */
  const dot = (point, attributes) => svg("circle", { cx: place(point)[0], cy: place(point)[1], ...attributes });
  const mark = { density: roundDown(mostDensity), flow: roundDown(mostFlow) };
  const [[x, y], now] = [place(mark), points.find(({ time }) => time === frame.time)];
  const picture = svg(
    "svg",
    { role: "img", "aria-label": "Flow against density over time" },
    svg("path", { class: "grid", fill: "none", d: `M0 0V${bottom}H${width}M0 ${y}H${width}M${x} 0V${bottom}` }),
    svg("path", { class: "trail", d: `M${points.map(place).join(" ")}` }),
    ...points.map((point, i) => dot(point, { class: "tick", r: 2, opacity: (0.25 + (0.75 * (i + 1)) / points.length).toFixed(2) })),
    now ? dot(now, { class: "now", r: 5 }) : null,
    svg("text", { class: "mark", x: 4, y: y + 13 }, `flow ${amount(mark.flow)} ${up.unit}`),
    svg("text", { x: 0, y: bottom + 16 }, "0"),
    svg("text", { x, y: bottom + 16, "text-anchor": x > 0.7 * width ? "end" : "middle" }, `density ${amount(mark.density)} ${across.unit}`),
  );
  const [from, to] = [points[0], points[points.length - 1]].map(({ time }) => clock.minute(Date.parse(time)));
  return h("div", {}, h("div", { class: "plot diagram" }, picture), h("div", { class: "keys" }, `These roads from ${from} (faint) to ${to} (bright). The ring is the time shown.`));
}

/** @type {Describer} */
export function describePartition(scene, frame, _, actions) {
  const found = selectedPartition(scene);
  if (!found) return { title: "Not present at this time", facts: [] };
  const series = scene.flows?.partition === found.id ? scene.flows : null;
  const now = series?.ticks.find(({ time }) => time === frame.time);
  /** @param {"flow" | "density"} key */
  const mean = (key) => (series && typeof now?.[key] === "number" ? quantity(now[key], series.units[key]) : null);
  return {
    title: found.name ?? `Partition ${found.id}`,
    facts: [
      [levelName(scene.summary).name, levelText(scene.summary, found.level) + (found.congested ? ", congested" : "")],
      ["Segments", `${count(found.size)}, of which ${count(found.measured)} measured`],
      ["Gates in", found.name ? gateLinks(scene, found.gates_in ?? [], "in", actions) : null],
      ["Gates out", found.name ? gateLinks(scene, found.gates_out ?? [], "out", actions) : null],
      ["Mean flow", mean("flow")],
      ["Mean density", mean("density")],
    ],
    chart: series ? diagram(scene, frame, series) : h("p", { class: "quiet" }, "Loading…"),
  };
}
