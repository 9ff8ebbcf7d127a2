// The trip between two clicks: the fastest route at the tick shown, beside the fastest in free flow.

import { byId, fill, h, svg } from "./dom.js";
import { distance, duration } from "./format.js";

/** @import {DrawContext} from "./overlays.js" */
/** @import {Actions, Point, Scene, Route} from "./types.js" */

const background = "#0a0f16";

// The free-flow route goes on top and is thinner, so both show where they share a road.
const styles = {
  now: { colour: "#3ddc97", width: 7, dashes: [] },
  free: { colour: "#ffffff", width: 2.5, dashes: [6, 5] },
};

/** @param {Scene} scene The result is null while the answer is for other ends than the view's. */
const shownTrip = ({ trip, view }) => (trip && `${trip.ends}` === `${view.route}` ? trip : null);

/** @param {DrawContext} drawing */
export function tripLines({ context, camera, scene }) {
  const trip = shownTrip(scene);
  Object.assign(context, { lineJoin: "round", lineCap: "round" });
  for (const kind of /** @type {const} */ (["now", "free"])) {
    const { colour, width, dashes } = styles[kind];
    context.beginPath();
    for (const point of trip?.[kind].routes?.[0].geometry.coordinates ?? []) context.lineTo(...camera.toScreen(...scene.roads.project(...point)));
    context.setLineDash([]);
    Object.assign(context, { strokeStyle: background, lineWidth: width + (kind === "now" ? 4 : 1) }).stroke();
    context.setLineDash(dashes);
    Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
  }
}

/** @param {DrawContext} drawing */
export function tripEnds({ context, camera, scene }) {
  const snapped = shownTrip(scene)?.now.waypoints?.map(({ location }) => location);
  Object.assign(context, { font: `bold 12px ${getComputedStyle(context.canvas).fontFamily}`, textAlign: "center", textBaseline: "middle" });
  for (const [i, point] of (snapped ?? scene.view.route ?? []).entries()) {
    const [x, y] = camera.toScreen(...scene.roads.project(...point));
    context.beginPath();
    context.arc(x, y, 11, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "#ffffff" }).fill();
    Object.assign(context, { strokeStyle: background, lineWidth: 2, fillStyle: background }).stroke();
    context.fillText("AB"[i], x, y + 0.5);
  }
}

/** @type {(ends: Point[], point: Point) => Point[]} A third point starts another route. */
export const withEnd = (ends, [x, y]) => [...(ends.length < 2 ? ends : []), [Number(x.toFixed(6)), Number(y.toFixed(6))]];

/** @param {number} seconds Routes often differ by less than a minute. */
function travelTime(seconds) {
  const whole = Math.round(seconds);
  return whole < 60 || whole >= 3600 ? duration(1000 * whole) : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** @type {(kind: keyof styles, label: string, way: Route) => Element} */
function row(kind, label, way) {
  const { colour, width, dashes } = styles[kind];
  const sample = svg("path", { d: "M0 5h28", stroke: colour, "stroke-width": width, "stroke-dasharray": dashes.join(" ") });
  return h(
    "div",
    { class: `way ${kind}`, "data-seconds": way.duration },
    svg("svg", { width: 28, height: 10, "aria-hidden": true }, sample),
    h("span", {}, label),
    h("b", {}, travelTime(way.duration)),
    h("small", {}, way.distance ? distance(way.distance) : ""),
  );
}

/** @type {(scene: Scene, actions: Actions) => Element[]} */
function tripContent(scene, actions) {
  const [ends, trip] = [scene.view.route ?? [], shownTrip(scene)];
  if (ends.length < 2) return [h("p", {}, ends.length ? "Click where it ends." : "Click where the route starts.")];
  if (!trip) return [h("p", {}, "Finding the route…")];
  const [now, free] = [trip.now.routes?.[0], trip.free.routes?.[0]];
  if (!now || !free) return [h("p", {}, `No route: ${trip.now.message ?? trip.free.message}`)];
  const jams = now.jams.map((id) => h("button", { "data-key": `jam ${id}`, click: () => actions.openJam(id) }, `#${id}`));
  const time = trip.forecast ?? trip.now.tick;
  return [
    row("now", time ? `${trip.forecast ? "Forecast," : "At"} ${scene.clock.time(Date.parse(time))}` : "No tick yet", now),
    row("free", "In free flow", free),
    h("p", trip.forecast ? { hidden: "" } : { class: "quiet" }, jams.length ? `Crosses ${jams.length > 1 ? "jams" : "jam"} ` : "Crosses no jam", ...jams),
  ];
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function showTrip(scene, actions) {
  const [panel, button, open] = [byId("trip"), byId("route"), scene.view.route !== null];
  button.hidden = !scene.roads.bounds;
  button.ariaPressed = `${open}`;
  panel.hidden = !open;
  byId("map").classList.toggle("aiming", open);
  if (!open) return fill(panel);
  const close = h("button", { "data-key": "close", "aria-label": "Close the route", click: () => actions.setRoute(null) }, "×");
  fill(panel, h("div", { class: "top" }, h("h2", {}, "Fastest route"), close), ...tripContent(scene, actions));
}
