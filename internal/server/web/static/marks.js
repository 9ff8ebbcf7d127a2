// A mark on the map at each bottleneck of the list in view.

import { capitalised } from "./format.js";
import { entries } from "./queues.js";
import { placeSigns, signRadius } from "./severity.js";

/** @import {Camera} from "./camera.js" */
/** @import {DrawContext} from "./overlays.js" */
/** @import {Entry} from "./queues.js" */
/** @import {Scene} from "./types.js" */

/** @typedef {{entry: Entry, x: number, y: number, pinned: boolean, chosen: boolean}} Mark */

const [dark, light, amber, grey] = ["#0a0f16", "#ffffff", "#ffb534", "#8fa0b4"];

// How many marks in view have a numbered pin, and how many a name, for each pixel of
// width. They were chosen by eye: with more, the roads of a city at its peak are hidden.
const pinsPerWidth = 11 / 1000;
const namesPerWidth = 3 / 1000;
const pinRadius = 10;
const pinHeight = 19;
const lineHeight = 14;
const maxLine = 28; // characters

/** @type {(scene: Scene, camera: Camera) => Mark[]} Those in view, the chosen one first. A pin never hides a worse one. */
function layOut(scene, camera) {
  const { roads, view } = scene;
  const chosen = view.selection?.kind === "bottleneck" ? view.selection.id : null;
  const showsTraffic = ["level", "speed", "usual"].includes(view.mode);
  const signs = placeSigns(scene, camera);
  /** @type {Mark[]} */
  const marks = [];
  /** @type {Mark[]} */
  const pins = [];
  for (const entry of entries(scene).toSorted((a, b) => Number(b.segment === chosen) - Number(a.segment === chosen))) {
    if (!entry.point || !(showsTraffic || entry.segment === chosen)) continue;
    const [x, ground] = camera.toScreen(...roads.project(...entry.point));
    const y = signs.some((sign) => Math.hypot(sign.x - x, sign.y - ground) < 1) ? ground - pinRadius : ground; // it stands on an incident's sign
    if (x < 0 || y < 0 || x > camera.width || y > camera.height) continue;
    const hasRoom = pins.length < camera.width * pinsPerWidth && pins.every((pin) => Math.hypot(pin.x - x, pin.y - y) > 2 * pinRadius);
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

/** @type {(context: CanvasRenderingContext2D, mark: Mark, radius: number) => void} */
function drawDot(context, { x, y, entry }, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { lineWidth: 1, fillStyle: entry.rank ? light : dark, strokeStyle: entry.rank ? dark : grey }).fill();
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

/** @param {string} name A long one is broken before its cross street. */
function nameLines(name) {
  const at = name.length > maxLine ? name.search(/ (at|near) /) : -1;
  return at < 0 ? [name] : [name.slice(0, at), name.slice(at + 1)];
}

/**
 * A name goes beside its pin or sign where it hides no other, and if it can on the side away from the centre.
 * @type {(context: CanvasRenderingContext2D, camera: Camera, pins: {name: string, x: number, y: number}[]) => void}
 */
function drawNames(context, camera, pins) {
  const taken = pins.map(({ x, y }) => ({ left: x - pinRadius, right: x + pinRadius, top: y - pinHeight - pinRadius, bottom: y }));
  for (const { x, y, name } of pins.slice(0, Math.max(1, camera.width * namesPerWidth))) {
    const lines = nameLines(capitalised(name));
    const [width, height] = [Math.max(...lines.map((line) => context.measureText(line).width)) + 10, lineHeight * lines.length + 6];
    const [sides, bottom] = [[x + signRadius + 1, x - signRadius - 1 - width], y - pinHeight + pinRadius];
    const place = (x < camera.width / 2 ? sides.reverse() : sides)
      .map((left) => ({ left, right: left + width, top: bottom - height, bottom }))
      .find((box) => box.left > 0 && box.right < camera.width && taken.every((other) => other.bottom < box.top || other.top > box.bottom || other.right < box.left || other.left > box.right));
    if (!place) continue;
    taken.push(place);
    context.beginPath();
    context.roundRect(place.left, place.top, width, height, 4);
    Object.assign(context, { fillStyle: `${dark}e0` }).fill();
    Object.assign(context, { textAlign: "left", fillStyle: light });
    lines.forEach((line, i) => context.fillText(line, place.left + 5, place.top + 3.5 + (i + 0.5) * lineHeight));
  }
}

/** @param {DrawContext} drawing */
export function bottleneckMarks({ context, camera, scene }) {
  const marks = layOut(scene, camera);
  const pins = marks.filter(({ pinned }) => pinned);
  const { fontFamily } = getComputedStyle(context.canvas);
  Object.assign(context, { font: `12px ${fontFamily}`, textBaseline: "middle" });
  for (const mark of marks) drawDot(context, mark, marks.length > camera.width / 12 ? 2.5 : 4);
  const signs = placeSigns(scene, camera).map(({ incident: { name }, x, y }) => ({ name, x, y: y + pinHeight }));
  const others = pins.map(({ entry: { name }, x, y }) => ({ name, x, y })).filter(({ name }) => !signs.some((sign) => sign.name === name));
  drawNames(context, camera, [...signs, ...others]);
  context.font = `bold 11px ${fontFamily}`;
  for (const pin of pins) drawPin(context, pin);
}
