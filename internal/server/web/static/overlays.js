// What is drawn over the roads, in order.

import { areaNames, gates } from "./areas.js";
import { distance, roundDistance, roundDown } from "./format.js";
import { bottleneckMarks } from "./marks.js";
import { shownSegments } from "./queues.js";
import { incidentSigns, openIncidents } from "./severity.js";
import { tripEnds, tripLines } from "./trip.js";

/** @import {Scene} from "./types.js" */

/**
 * @typedef {object} DrawContext
 * @property {CanvasRenderingContext2D} context
 * @property {import("./camera.js").Camera} camera
 * @property {import("./pen.js").Pen} pen
 * @property {import("./colours.js").Colouring} colouring
 * @property {Scene} scene
 */

const background = "#0a0f16";
const text = "#e4ebf3";
const family = 'Inter, "Segoe UI", Roboto, Arial, sans-serif';
const maxNames = 30;

/** @param {Scene} scene */
function selectedSegments(scene) {
  const { view: { selection }, frame, roads } = scene;
  if (selection?.kind === "incident") return roads.findAll(openIncidents(scene).find(({ id }) => `${id}` === selection.id)?.now.segments ?? []);
  if (selection?.kind === "bottleneck" && !frame?.forecast) return shownSegments(scene, selection.id);
  if (selection?.kind === "road") return roads.named(selection.id);
  if (selection?.kind === "segment") return [roads.find(selection.id)].filter((s) => s >= 0);
  if (selection?.kind === "jam") return frame?.jams.find(({ id }) => `${id}` === selection.id)?.segments ?? [];
  return [];
}

/** @param {DrawContext} drawing */
function outline({ context, pen, scene, colouring }) {
  const segments = selectedSegments(scene);
  pen.draw(context, segments, { colour: text, weight: 1.5, minWidth: 2 }, 3);
  pen.draw(context, segments, { colour: background, weight: 1.5, minWidth: 2 }, 1.5);
  for (const s of segments) pen.draw(context, [s], colouring.styles[colouring.styleOf(s)]);
}

/** @param {DrawContext} drawing Names go along roads that are long enough on the screen, once each and apart. */
function roadNames({ context, camera, pen, scene: { roads } }) {
  if (roads.typicalSize * camera.scale < 30) return;
  Object.assign(context, { font: `11px ${family}`, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { fillStyle: "#a9b8c9", strokeStyle: background, lineWidth: 3 });
  /** @type {Map<string, [number, number]>} */
  const placed = new Map();
  for (const s of roads.within(camera.box(-40))) {
    const name = roads.name(s);
    if (!name || placed.has(name) || roads.start[s + 1] - roads.start[s] < 2) continue;
    const i = 2 * ((roads.start[s] + roads.start[s + 1]) >> 1);
    const [ax, ay] = camera.toScreen(roads.points[i - 2], roads.points[i - 1]);
    const [bx, by] = camera.toScreen(roads.points[i], roads.points[i + 1]);
    const [x, y] = [(ax + bx) / 2, (ay + by) / 2];
    if (Math.hypot(bx - ax, by - ay) < 3 * name.length + 20) continue;
    if ([...placed.values()].some(([px, py]) => Math.hypot(px - x, py - y) < 80 + 3 * name.length)) continue;
    context.save();
    context.translate(x, y);
    context.rotate(Math.atan((by - ay) / (bx - ax)));
    context.strokeText(name, 0, -2 * pen.width - 7);
    context.fillText(name, 0, -2 * pen.width - 7);
    context.restore();
    placed.set(name, [x, y]);
    if (placed.size === maxNames) return;
  }
}

/** @param {DrawContext} drawing */
function faults({ context, camera, scene: { frame, roads } }) {
  context.beginPath();
  const size = roads.typicalSize * camera.scale < 30 && (frame?.faults.length ?? 0) > 100 ? 2 : 3.5;
  for (const { segment } of frame?.faults ?? []) {
    const i = (roads.start[segment] + roads.start[segment + 1] - 1) / 2;
    if (i < roads.start[segment]) continue;
    const [a, b] = [2 * Math.floor(i), 2 * Math.ceil(i)];
    const [x, y] = camera.toScreen((roads.points[a] + roads.points[b]) / 2, (roads.points[a + 1] + roads.points[b + 1]) / 2);
    for (const slope of [size, -size]) {
      context.moveTo(x - size, y - slope);
      context.lineTo(x + size, y + slope);
    }
  }
  Object.assign(context, { strokeStyle: "#b9a5e8", lineWidth: size / 2.5 }).stroke();
}

/** @param {DrawContext} drawing */
function scaleBar({ context, camera, scene: { roads } }) {
  const unit = roads.metresAt(camera.y);
  const perPixel = (unit || 1) / camera.scale;
  const length = (unit ? roundDistance : roundDown)(130 * perPixel);
  const [right, bottom] = [camera.width - 18, camera.height - (camera.width <= 700 ? 72 : 22)];
  Object.assign(context, { font: `12px ${family}`, textAlign: "right", fillStyle: text, strokeStyle: text, lineWidth: 1.5 });
  context.stroke(new Path2D(`M${right} ${bottom - 5}v5h${-length / perPixel}v-5`));
  context.fillText(unit ? distance(length) : `${length} units`, right - 6, bottom - 6);
}

/** @param {DrawContext} drawing Shows keyboard users what Enter would open. */
function crosshair({ context, camera }) {
  if (!context.canvas.matches(":focus-visible")) return;
  context.strokeStyle = text;
  context.stroke(new Path2D(`M${camera.width / 2 - 10} ${camera.height / 2}h20m-10 -10v20`));
}

export const overlays = [faults, gates, outline, tripLines, roadNames, bottleneckMarks, areaNames, incidentSigns, tripEnds, scaleBar, crosshair];
