import { partitionAt, shade } from "./areas.js";
import { Camera } from "./camera.js";
import { markAt } from "./marks.js";
import { overlays } from "./overlays.js";
import { Pen } from "./pen.js";
import { placeSigns, signRadius } from "./severity.js";
import { Tiles } from "./tiles.js";

/** @import {Viewpoint} from "./address.js" */
/** @import {Colouring} from "./colours.js" */
/** @import {Box, Point, Scene} from "./types.js" */

// With more segments in view, a moving map shifts its last picture, and is drawn again once it has stopped.
// The times are in milliseconds. No benchmark compares other values.
const maxSegmentsWhileMoving = 3000;
const redrawDelay = 120;
const flightTime = 550;

const topInset = 64; // pixels, so that the pins of the northmost roads are clear of the buttons

// Networks do not say on which side traffic keeps, so the history's zone decides.
const keepsLeft =
  /^(Australia\/|Pacific\/Auckland|Europe\/(London|Dublin|Malta)|Africa\/(Johannesburg|Nairobi)|Asia\/(Tokyo|Kolkata|Singapore|Hong_Kong|Bangkok|Jakarta|Kuala_Lumpur|Dhaka|Karachi|Nicosia))/;

/** @param {HTMLCanvasElement} canvas */
const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** The canvas: a base map, a picture of the roads, and the overlays. */
export class MapView {
  #camera = new Camera();
  #picture = document.createElement("canvas");
  /** @type {{camera: Camera, segments: number, colouring: Colouring} | null} What the picture shows. */
  #drawn = null;
  /** @type {Colouring | null} */
  #colouring = null;
  /** @type {{from: Camera, to: Camera, start: number} | null} */
  #flight = null;
  /** @type {Box | null} Of the last flight, until the map is moved. It stays in view when the canvas changes size. */
  #destination = null;
  #fitted = true; // to the core of the network, also when the canvas changes size
  #movedAt = -Infinity;
  #requested = false;
  #canvas;
  #scene;
  #roads; // that the colouring is for
  #tiles;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Scene} scene
   * @param {string} tiles A URL template, or empty.
   */
  constructor(canvas, scene, tiles) {
    this.#canvas = canvas;
    this.#scene = scene;
    this.#roads = scene.roads;
    this.#tiles = tiles ? new Tiles(tiles, () => this.#requestDraw()) : null;
    this.#resize();
    new ResizeObserver(() => this.#resize()).observe(canvas);
    for (const event of ["focus", "blur"]) canvas.addEventListener(event, () => this.#requestDraw());
  }

  /** @returns {Viewpoint | null} Null until the map is moved. */
  get viewpoint() {
    const { x, y, scale } = this.#camera;
    return this.#fitted ? null : [...this.#scene.roads.unproject(x, y), Math.log2(scale)];
  }

  /** @param {Viewpoint | null} viewpoint */
  jumpTo(viewpoint) {
    if (!viewpoint) return this.#fitTo(this.#scene.roads.core);
    [this.#camera.x, this.#camera.y] = this.#scene.roads.project(viewpoint[0], viewpoint[1]);
    this.#camera.scale = this.#allowed(2 ** viewpoint[2]);
    this.#moved();
  }

  /** @param {Colouring} colouring The roads are drawn again only if this differs from the last one. */
  show(colouring) {
    const [before, { roads }] = [this.#roads, this.#scene];
    this.#roads = roads;
    if (roads.space !== before.space) this.#fitTo(roads.core); // otherwise the camera stays, so that the change can be seen
    this.#colouring = colouring;
    this.#requestDraw();
  }

  /** @type {(dx: number, dy: number) => void} */
  pan(dx, dy) {
    this.#camera.x -= dx / this.#camera.scale;
    this.#camera.y += dy / this.#camera.scale;
    this.#moved();
  }

  /** @param {number} factor The pixel x, y stays in its place. */
  zoom(factor, x = this.#camera.width / 2, y = this.#camera.height / 2) {
    const anchor = this.#camera.toPlane(x, y);
    this.#camera.scale = this.#allowed(this.#camera.scale * factor);
    const [movedX, movedY] = this.#camera.toScreen(...anchor);
    this.pan(x - movedX, y - movedY);
  }

  /** Shows the core of the network, or from there the whole. */
  fit() {
    const { core, bounds } = this.#scene.roads;
    this.#fitTo(this.#fitted ? bounds : core);
  }

  /** @param {Box | null} box */
  #fitTo(box) {
    this.#camera = this.#framing(box);
    this.#moved();
    this.#fitted = box === this.#scene.roads.core;
  }

  /** @param {Box | null} box In the plane. */
  flyTo(box) {
    if (!box) return;
    this.#moved();
    this.#destination = box;
    this.#canvas.scrollIntoView({ block: "nearest" });
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#flight = { from: this.#camera.copy(), to: this.#approaching(box), start: still ? -Infinity : performance.now() };
  }

  /** @param {Box} box */
  #approaching(box) {
    const { roads } = this.#scene;
    const camera = this.#camera.fitting(box, this.#camera.height < 600 ? 0.6 : 0.75);
    const whole = this.#framing(roads.bounds).scale;
    const closest = roads.typicalSize ? 110 / roads.typicalSize : 4 * whole; // keeps some streets around it in view
    camera.scale = Math.max(whole, Math.min(camera.scale, closest));
    return camera;
  }

  /** @type {Pen["pick"]} */
  pick(x, y, reach) {
    return this.#pen().pick(x, y, reach);
  }

  /** @type {(x: number, y: number, reach: number) => import("./queues.js").Entry | null} The bottleneck whose mark is at a pixel. */
  pickMark(x, y, reach) {
    return markAt(this.#scene, this.#camera, x, y, reach);
  }

  /** @type {(x: number, y: number) => import("./types.js").Incident | undefined} The one whose sign is at a pixel. */
  pickIncident(x, y) {
    return placeSigns(this.#scene, this.#camera).find((sign) => Math.hypot(sign.x - x, sign.y - y) <= signRadius)?.incident;
  }

  /** @type {(x: number, y: number) => import("./types.js").Partition | undefined} The one whose outline is shaded at a pixel. */
  pickArea(x, y) {
    return partitionAt(this.#colouring?.areas ?? [], this.#camera.toPlane(x, y));
  }

  /** @type {(x: number, y: number) => Point} A pixel in the network's coordinates. */
  pointAt(x, y) {
    return this.#scene.roads.unproject(...this.#camera.toPlane(x, y));
  }

  #pen() {
    return new Pen(this.#scene.roads, this.#camera, keepsLeft.test(this.#scene.summary.timezone) ? -1 : 1);
  }

  /** @param {Box | null} box */
  #framing(box) {
    if (!box) return this.#camera;
    const { width, height } = this.#camera;
    const inset = Math.min(topInset, height / 4);
    const camera = Object.assign(this.#camera.copy(), { height: height - inset }).fitting(box, width < 600 ? 0.85 : 0.94);
    return Object.assign(camera, { height, y: camera.y + inset / 2 / camera.scale });
  }

  /** @param {number} scale */
  #allowed(scale) {
    const whole = this.#framing(this.#scene.roads.bounds).scale;
    return Math.max(whole / 8, Math.min(whole * 8192, scale));
  }

  #resize() {
    const { clientWidth, clientHeight } = this.#canvas;
    Object.assign(this.#camera, { width: clientWidth || 1, height: clientHeight || 1 });
    for (const canvas of [this.#canvas, this.#picture]) {
      canvas.width = Math.ceil(this.#camera.width * devicePixelRatio);
      canvas.height = Math.ceil(this.#camera.height * devicePixelRatio);
      contextOf(canvas).scale(devicePixelRatio, devicePixelRatio);
    }
    if (this.#fitted) this.#camera = this.#framing(this.#scene.roads.core);
    if (this.#destination && this.#flight) this.#flight.to = this.#approaching(this.#destination);
    else if (this.#destination) this.#camera = this.#approaching(this.#destination);
    this.#drawn = null;
    this.#requestDraw();
  }

  #moved() {
    this.#fitted = false;
    this.#flight = this.#destination = null;
    this.#movedAt = performance.now();
    this.#requestDraw();
  }

  #requestDraw() {
    if (this.#requested) return;
    this.#requested = true;
    requestAnimationFrame(() => {
      this.#requested = false;
      this.#fly();
      if (this.#roads !== this.#scene.roads) return; // show is about to be called with their colouring
      if (!this.#roads.bounds) contextOf(this.#canvas).clearRect(0, 0, this.#camera.width + 1, this.#camera.height + 1);
      else if (this.#colouring) this.#draw(this.#colouring);
    });
  }

  #fly() {
    if (!this.#flight) return;
    const { from, to, start } = this.#flight;
    this.#movedAt = performance.now();
    const t = Math.min(1, (this.#movedAt - start) / flightTime);
    const eased = t * t * (3 - 2 * t);
    this.#camera.x = from.x + (to.x - from.x) * eased;
    this.#camera.y = from.y + (to.y - from.y) * eased;
    this.#camera.scale = 1 / (1 / from.scale + (1 / to.scale - 1 / from.scale) * eased);
    if (t < 1) this.#requestDraw();
    else this.#flight = null;
  }

  /** @param {Colouring} colouring */
  #draw(colouring) {
    const camera = this.#camera;
    const pen = this.#pen();
    let drawn = this.#drawn;
    const moving = performance.now() - this.#movedAt < redrawDelay;
    if (drawn && moving && drawn.segments > maxSegmentsWhileMoving) this.#requestDraw();
    else if (drawn?.colouring !== colouring || `${drawn.camera.box(0)}` !== `${camera.box(0)}`) drawn = null;
    drawn = this.#drawn = drawn ?? this.#drawRoads(pen, colouring);

    const context = contextOf(this.#canvas);
    context.clearRect(0, 0, camera.width + 1, camera.height + 1);
    if (this.#roads.inDegrees) this.#tiles?.draw(context, camera);
    const stretch = camera.scale / drawn.camera.scale / devicePixelRatio;
    const corner = camera.toScreen(...drawn.camera.toPlane(0, 0));
    context.drawImage(this.#picture, ...corner, this.#picture.width * stretch, this.#picture.height * stretch);
    for (const overlay of overlays) {
      context.save();
      overlay({ context, camera, pen, scene: this.#scene, colouring });
      context.restore();
    }
  }

  /**
   * @param {Pen} pen
   * @param {Colouring} colouring
   */
  #drawRoads(pen, colouring) {
    const camera = this.#camera.copy();
    const context = contextOf(this.#picture);
    const visible = this.#scene.roads.within(camera.box(12));
    const batches = colouring.styles.map(() => /** @type {number[]} */ ([]));
    for (const s of visible) batches[colouring.styleOf(s)].push(s);
    context.clearRect(0, 0, camera.width + 1, camera.height + 1);
    shade(context, camera, colouring.areas ?? []);
    batches.forEach((segments, i) => pen.draw(context, segments, colouring.styles[i]));
    return { camera, segments: visible.length, colouring };
  }
}
