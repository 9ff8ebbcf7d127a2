// A mark on the map at each bottleneck of the list in view.

import { capitalised } from "./format.js";
import { entries } from "./queues.js";

/** @import {Camera} from "./camera.js" */
/** @import {DrawContext} from "./overlays.js" */
/** @import {Entry} from "./queues.js" */
/** @import {Scene} from "./types.js" */

/** @typedef {{entry: Entry, x: number, y: number, pinned: boolean, chosen: boolean}} Mark */

const [dark, light, amber, grey] = ["#0a0f16", "#ffffff", "#ffb534", "#8fa0b4"];

// How many marks in view have a numbered pin, and how many a name for each 1,000 pixels of
// width. They were chosen by eye: with more, the roads of a city at its peak are hidden.
const maxPins = 12;
const namesPerWidth = 4 / 1000;
const pinRadius = 10;
const pinHeight = 19;

/** @type {(scene: Scene, camera: Camera) => Mark[]} Those in view, the chosen one first. A pin never hides a worse one. */
function layOut(scene, camera) {
  const { roads, view } = scene;
  const chosen = view.selection?.kind === "bottleneck" ? view.selection.id : null;
  const showsTraffic = view.mode === "level" || view.mode === "speed";
  /** @type {Mark[]} */
  const marks = [];
  /** @type {Mark[]} */
  const pins = [];
  for (const entry of entries(scene).toSorted((a, b) => Number(b.segment === chosen) - Number(a.segment === chosen))) {
    if (!entry.point || !(showsTraffic || entry.segment === chosen)) continue;
    const [x, y] = camera.toScreen(...roads.project(...entry.point));
    if (x < 0 || y < 0 || x > camera.width || y > camera.height) continue;
    const hasRoom = pins.length < maxPins && pins.every((pin) => Math.hypot(pin.x - x, pin.y - y) > 2 * pinRadius);
    const mark = { entry, x, y, chosen: entry.segment === chosen, pinned: hasRoom && (entry.rank !== null || entry.segment === chosen) };
    marks.push(mark);
    if (mark.pinned) pins.push(mark);
  }
  return marks;
}

/** @type {(scene: Scene, camera: Camera, x: number, y: number, reach: number) => Entry | null} */
export function markAt(scene, camera, x, y, reach) {
  const marks = layOut(scene, camera);
  const onPin = marks.find((mark) => mark.pinned && Math.hypot(mark.x - x, mark.y - pinHeight - y) <= pinRadius + 2);
  // A dot has half the reach, so that the road beside it can still be clicked.
  return (onPin ?? marks.find((mark) => Math.hypot(mark.x - x, mark.y - y) <= reach / 2))?.entry ?? null;
}

/** @type {(context: CanvasRenderingContext2D, mark: Mark) => void} */
function drawDot(context, { x, y, entry }) {
  context.beginPath();
  context.arc(x, y, 4, 0, 2 * Math.PI);
  Object.assign(context, { lineWidth: 1.5, fillStyle: entry.rank ? light : dark, strokeStyle: entry.rank ? dark : grey }).fill();
  context.stroke();
}

/** @type {(context: CanvasRenderingContext2D, mark: Mark) => void} */
function drawPin(context, { x, y, entry, chosen }) {
  context.beginPath();
  context.moveTo(x, y - 3);
  context.arc(x, y - pinHeight, pinRadius, 0.7 * Math.PI, 0.3 * Math.PI);
  context.closePath();
  Object.assign(context, { lineWidth: 1.5, fillStyle: chosen ? amber : light, strokeStyle: dark }).fill();
  context.stroke();
  Object.assign(context, { textAlign: "center", fillStyle: dark }).fillText(`${entry.rank ?? "?"}`, x, y - pinHeight + 0.5);
}

/** @type {(context: CanvasRenderingContext2D, camera: Camera, pins: Mark[]) => void} A name goes beside its pin, where it hides no other. */
function drawNames(context, camera, pins) {
  const taken = pins.map(({ x, y }) => ({ left: x - pinRadius, right: x + pinRadius, y: y - pinHeight }));
  for (const { x, y, entry } of pins.slice(0, Math.max(1, camera.width * namesPerWidth))) {
    const name = capitalised(entry.name);
    const width = context.measureText(name).width + 10;
    const place = [x + pinRadius + 2, x - pinRadius - 2 - width]
      .map((left) => ({ left, right: left + width, y: y - pinHeight }))
      .find((box) => box.left > 0 && box.right < camera.width && taken.every((other) => Math.abs(other.y - box.y) > 20 || other.right < box.left || other.left > box.right));
    if (!place) continue;
    taken.push(place);
    context.beginPath();
    context.roundRect(place.left, place.y - 10, width, 20, 4);
    Object.assign(context, { fillStyle: `${dark}e0` }).fill();
    Object.assign(context, { textAlign: "left", fillStyle: light }).fillText(name, place.left + 5, place.y + 0.5);
  }
}

/** @param {DrawContext} drawing */
export function bottleneckMarks({ context, camera, scene }) {
  const marks = layOut(scene, camera);
  const pins = marks.filter(({ pinned }) => pinned);
  Object.assign(context, { font: `bold 12px ${getComputedStyle(context.canvas).fontFamily}`, textBaseline: "middle" });
  for (const mark of marks) drawDot(context, mark);
  drawNames(context, camera, pins);
  for (const pin of pins) drawPin(context, pin);
}
