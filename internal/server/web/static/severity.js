// The sign for each severity of incident. Shape, size and marks tell them apart without colour.

import { svg } from "./dom.js";

/** @import {Camera} from "./camera.js" */
/** @import {DrawContext} from "./overlays.js" */
/** @import {Incident, Scene} from "./types.js" */

const dark = "#0a0f16";

/** The signs fit in a circle of this many pixels. */
export const signRadius = 15;

/** Minor, major and severe. Roads have none of these colours. */
export const signs = [
  { colour: "#f3c9ff", outline: "M0-12L12 0L0 12L-12 0Z", marks: "M0-6v7m0 2v2.5" },
  { colour: "#e68aff", outline: "M0-16L15 11H-15Z", marks: "M-2.5-4v7m0 2v2.5M2.5-4v7m0 2v2.5" },
  { colour: "#ff4de1", outline: "M-6-15H6L15-6V6L6 15H-6L-15 6V-6Z", marks: "M-6-8v10m0 2.5v3M0-8v10m0 2.5v3M6-8v10m0 2.5v3" },
];

/** @type {(severity: number, size: number) => Element} */
export function signIcon(severity, size) {
  const { colour, outline, marks } = signs[severity - 1];
  const paths = [svg("path", { d: outline, fill: colour }), svg("path", { d: marks, stroke: dark, "stroke-width": 2.6 })];
  return svg("svg", { class: "sign", width: size, height: size, viewBox: "-16 -16 32 32", "aria-hidden": true }, ...paths);
}

/** @type {(scene: Scene) => Incident[]} Those open at the tick shown, worst first. A forecast has none. */
export const openIncidents = ({ incidents, frame }) => (frame?.forecast ? [] : (incidents?.incidents ?? []));

/** @type {(scene: Scene, camera: Camera) => {incident: Incident, x: number, y: number}[]} Those in view, worst first. */
export function placeSigns(scene, camera) {
  return openIncidents(scene).flatMap((incident) => {
    if (!incident.point) return [];
    const [x, y] = camera.toScreen(...scene.roads.project(...incident.point));
    return x < 0 || y < 0 || x > camera.width || y > camera.height ? [] : [{ incident, x, y }];
  });
}

/** @param {DrawContext} drawing The worst are drawn last, on top. */
export function incidentSigns({ context, camera, scene }) {
  for (const { incident, x, y } of placeSigns(scene, camera).reverse()) {
    const { colour, outline, marks } = signs[incident.now.severity - 1];
    context.save();
    context.translate(x, y);
    Object.assign(context, { fillStyle: colour, strokeStyle: dark, lineWidth: 2.6, lineJoin: "round" }).fill(new Path2D(outline));
    context.stroke(new Path2D(outline + marks));
    context.restore();
  }
}
