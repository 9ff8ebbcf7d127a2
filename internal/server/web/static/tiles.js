import { earthRadius } from "./roads.js";

/** @import {Camera} from "./camera.js" */

const world = 2 * Math.PI * earthRadius; // the width of the whole map, in metres
const maxCachedTiles = 300;

/** An optional base map of raster tiles in Web Mercator. */
export class Tiles {
  /** @type {Map<string, HTMLImageElement>} */
  #images = new Map();
  #template;
  #loaded;

  /**
   * @param {string} template A URL with {z}, {x} and {y}.
   * @param {() => void} loaded
   */
  constructor(template, loaded) {
    this.#template = template;
    this.#loaded = loaded;
  }

  /** @type {(context: CanvasRenderingContext2D, camera: Camera) => void} */
  draw(context, camera) {
    const z = Math.max(0, Math.min(19, Math.round(Math.log2((world * camera.scale) / 256))));
    const size = world / 2 ** z;
    const [west, south, east, north] = camera.box(0);
    /** @param {number} offset */
    const index = (offset) => Math.max(0, Math.min(2 ** z - 1, Math.floor((world / 2 + offset) / size)));
    context.globalAlpha = 0.18; // the roads' colours are chosen for a dark background
    for (let x = index(west); x <= index(east); x++) {
      for (let y = index(-north); y <= index(-south); y++) {
        const image = this.#image(this.#template.replace("{z}", `${z}`).replace("{x}", `${x}`).replace("{y}", `${y}`));
        const [left, top] = camera.toScreen(x * size - world / 2, world / 2 - y * size).map(Math.round);
        const [right, bottom] = camera.toScreen((x + 1) * size - world / 2, world / 2 - (y + 1) * size).map(Math.round);
        if (image.complete && image.naturalWidth) context.drawImage(image, left, top, right - left, bottom - top);
      }
    }
    context.globalAlpha = 1;
  }

  /** @param {string} url */
  #image(url) {
    const image = this.#images.get(url) ?? Object.assign(new Image(), { onload: this.#loaded, src: url });
    this.#images.delete(url);
    this.#images.set(url, image);
    if (this.#images.size > maxCachedTiles) this.#images.delete(this.#images.keys().next().value ?? "");
    return image;
  }
}
