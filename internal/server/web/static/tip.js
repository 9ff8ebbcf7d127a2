// Says what is under the mouse.

import { byId, fill, h } from "./dom.js";
import { capitalised, levelName, levelText, speedText } from "./format.js";

/** @import {MapView} from "./map.js" */
/** @import {Scene} from "./types.js" */

const reach = 12; // pixels, as for a click

/** @type {(map: MapView, scene: Scene, x: number, y: number) => string[]} A name and a line about it, or nothing. */
function describe(map, { frame, roads, summary }, x, y) {
  const incident = map.pickIncident(x, y);
  if (incident) return [capitalised(incident.name), `${capitalised(incident.now.severity_name)} incident`];
  const mark = map.pickMark(x, y, reach);
  if (mark) return [capitalised(mark.name), "Bottleneck"];
  const s = map.pick(x, y, reach);
  if (s < 0 || !frame) return [];
  const [speed, level] = [frame.speed?.[s] ?? NaN, `${levelName(summary).name} ${levelText(summary, frame.level[s])}`];
  const about = [frame.forecast && "Forecast", !Number.isNaN(speed) && speedText(speed), level];
  return [roads.name(s) || `Segment ${roads.ids[s]}`, about.filter(Boolean).join(" · ")];
}

/** @type {(canvas: HTMLElement, map: MapView, scene: Scene) => void} */
export function bindTip(canvas, map, scene) {
  const tip = byId("tip");
  canvas.addEventListener("pointermove", ({ pointerType, buttons, offsetX: x, offsetY: y }) => {
    const [name, about] = pointerType === "mouse" && !buttons ? describe(map, scene, x, y) : [];
    tip.hidden = !name;
    if (!name) return;
    fill(tip, h("b", {}, name), h("small", {}, about));
    tip.style.left = `${Math.max(0, Math.min(x + 14, canvas.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.min(y + 14, canvas.clientHeight - tip.offsetHeight)}px`;
  });
  for (const event of ["pointerleave", "pointerdown", "wheel"]) canvas.addEventListener(event, () => (tip.hidden = true), { passive: true });
}
