// The time–space picture of the selected bottleneck's corridor, for the day shown.

import { byId, fill, h } from "./dom.js";
import { placeOf } from "./queues.js";

/** @import {Scene} from "./types.js" */

/**
 * Returns the longest corridor that the selected bottleneck has had since it was opened, so that
 * the picture holds still while its queue shrinks or clears. Without a direction there is none.
 * @type {(scene: Scene) => Scene["corridor"]}
 */
export function corridorOf(scene) {
  const { selection } = scene.view;
  if (selection?.kind !== "bottleneck") return null;
  const { queue, ranked, name } = placeOf(scene, selection.id);
  const before = scene.corridor?.bottleneck === selection.id ? scene.corridor : null;
  if (!name) return before;
  const paths = [queue, ranked].map((each) => (each && each.front !== "undirected" ? each.corridor : []));
  const segments = paths.reduce((longest, path) => (path.length > longest.length ? path : longest), before?.segments ?? []);
  return { bottleneck: selection.id, name, segments };
}

/** @param {Scene} scene */
export function showPicture({ corridor, picture, frame }) {
  const panel = byId("picture");
  panel.hidden = !corridor?.segments.length || Boolean(frame?.forecast);
  if (panel.hidden) return fill(panel);
  if (!picture) return fill(panel, h("p", { class: "quiet" }, "Drawing the corridor…"));
  if ("refusal" in picture) return fill(panel, h("p", { class: "doubt" }, `No picture: ${picture.refusal}.`));
  // The picture has the note in it, where a screen reader does not find it.
  fill(panel, h("img", { src: picture.url, alt: `The road to ${corridor?.name}, by distance and time of day. ${picture.note}` }));
}
