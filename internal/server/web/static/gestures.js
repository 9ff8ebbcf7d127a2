// Turns mouse, touch and keys on the canvas into moves of the map, and clicks.

/** @import {MapView} from "./map.js" */

const clickTolerance = 5; // pixels
const keyStep = 80;

/** @type {(canvas: HTMLElement, map: MapView, click: (x: number, y: number, reach: number) => void) => void} */
export function bindGestures(canvas, map, click) {
  /** @type {Map<number, [number, number]>} */
  const pointers = new Map();
  let travel = 0;

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    travel = pointers.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
    const before = pointers.get(pointerId);
    if (!before) return;
    travel += Math.hypot(x - before[0], y - before[1]);
    pointers.set(pointerId, [x, y]);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    if (other) map.zoom(Math.hypot(x - other[0], y - other[1]) / (Math.hypot(before[0] - other[0], before[1] - other[1]) || 1), ...other);
    else if (travel > clickTolerance) map.pan(x - before[0], y - before[1]);
  });
  canvas.addEventListener("pointerup", ({ pointerId, pointerType, offsetX, offsetY }) => {
    if (pointers.delete(pointerId) && travel <= clickTolerance) click(offsetX, offsetY, pointerType === "touch" ? 22 : 12);
  });
  canvas.addEventListener("pointercancel", ({ pointerId }) => pointers.delete(pointerId));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
      map.zoom(2 ** (-pixels / 300), event.offsetX, event.offsetY);
    },
    { passive: false },
  );

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => map.pan(keyStep, 0),
    ArrowRight: () => map.pan(-keyStep, 0),
    ArrowUp: () => map.pan(0, keyStep),
    ArrowDown: () => map.pan(0, -keyStep),
    Enter: () => click(canvas.clientWidth / 2, canvas.clientHeight / 2, keyStep),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  });
}
