// The view lives in the fragment of the address, so that it can be shared.

/** @import {Point, View} from "./types.js" */

/** @typedef {[number, number, number]} Viewpoint The centre in the network's coordinates, and a zoom. */

const kinds = /** @type {const} */ (["incident", "bottleneck", "road", "jam", "partition", "segment"]);
export const periods = /** @type {const} */ (["day", "week", "month"]);
export const shapes = /** @type {const} */ (["free", "compact"]);
const unitSystems = /** @type {const} */ (["metric", "imperial"]);

/** @param {number} ms The result is as the address and the API write it. */
export const aheadText = (ms) => `${ms / 60_000}m`;

/** @type {(text: string) => Point[]} */
const readEnds = (text) =>
  text
    .split(";", 2)
    .map((pair) => pair.split(",").map(Number))
    .filter((point) => point.length === 2 && point.every(Number.isFinite))
    .map(([x, y]) => [x, y]);

/** @returns {{network: string | null, view: View, viewpoint: Viewpoint | null}} */
export function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const at = Date.parse(fields.get("at") ?? "");
  const k = Number(fields.get("k"));
  const cellLevel = Number(fields.get("level"));
  const ahead = Number(/^([\d.]+)m$/.exec(fields.get("ahead") ?? "")?.[1]);
  const kind = kinds.find((name) => fields.has(name));
  const [x, y, zoom] = (fields.get("view") ?? "").split(",").map(Number);
  return {
    network: fields.get("network"),
    view: {
      at: Number.isNaN(at) ? null : at,
      ahead: ahead > 0 ? ahead * 60_000 : null,
      mode: fields.get("colour") ?? "level",
      k: Number.isInteger(k) && k > 0 ? k : null,
      shape: shapes.find((name) => name === fields.get("shape")) ?? null,
      cellLevel: Number.isInteger(cellLevel) && cellLevel > 0 ? cellLevel : 1,
      list: fields.get("list") === "bottlenecks" ? "bottlenecks" : "queues",
      period: periods.find((name) => name === fields.get("period")) ?? null,
      days: fields.get("days") || null,
      hours: fields.get("hours") || null,
      selection: kind ? { kind, id: fields.get(kind) ?? "" } : null,
      chart: fields.get("chart"),
      units: unitSystems.find((name) => name === fields.get("units")) ?? null,
      route: fields.has("route") ? readEnds(fields.get("route") ?? "") : null,
    },
    viewpoint: [x, y, zoom].every(Number.isFinite) ? [x, y, zoom] : null,
  };
}

/** @type {(network: string, view: View, viewpoint: Viewpoint | null) => void} */
export function writeAddress(network, { at, ahead, mode, k, shape, cellLevel, list, period, days, hours, selection, chart, units, route }, viewpoint) {
  const fields = new URLSearchParams({ network });
  if (at !== null) fields.set("at", new Date(at).toISOString().replace(".000", ""));
  if (ahead) fields.set("ahead", aheadText(ahead));
  if (mode !== "level") fields.set("colour", mode);
  if (k !== null) fields.set("k", String(k));
  if (shape) fields.set("shape", shape);
  if (mode === "cell" && cellLevel > 1) fields.set("level", String(cellLevel));
  if (list !== "queues") fields.set("list", list);
  for (const [name, value] of Object.entries({ period, days, hours })) if (value) fields.set(name, value);
  if (selection) fields.set(selection.kind, selection.id);
  if (chart && ["segment", "bottleneck", "incident"].includes(selection?.kind ?? "")) fields.set("chart", chart);
  if (units) fields.set("units", units);
  if (route) fields.set("route", route.join(";"));
  if (viewpoint) fields.set("view", viewpoint.map((n, i) => Number(n.toFixed(i < 2 ? 6 : 2))).join(","));
  const hash = `#${fields}`.replaceAll("%3A", ":").replaceAll("%2C", ",").replaceAll("%3B", ";");
  if (hash !== location.hash) history.replaceState(null, "", hash);
}
