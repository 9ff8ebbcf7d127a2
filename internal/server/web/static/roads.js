/** @import {Box, Geometry} from "./types.js" */

export const earthRadius = 6378137;
const radian = Math.PI / 180;

/** The shapes of one version of the network, in the plane: Web Mercator for degrees, else its own coordinates. North is up. */
export class Roads {
  /** @type {Box | null} Null if no segment has coordinates. */
  bounds = null;
  /** @type {Geometry} */
  #geometry;
  /** @type {Map<string, number> | undefined} */
  #index;
  #isPoint;

  /** @param {Geometry} geometry */
  constructor(geometry) {
    this.#geometry = geometry;
    this.version = geometry.version;
    this.space = geometry.space;
    this.ids = geometry.ids;
    this.names = geometry.names;
    this.start = geometry.start;
    this.#isPoint = new Uint8Array(this.ids.length);
    this.inDegrees = geometry.space === "degrees";
    this.hasLengths = geometry.length.some((metres) => metres);
    this.points = new Float64Array(geometry.points);
    for (let i = 0; i < this.points.length; i += 2) this.points.set(this.project(this.points[i], this.points[i + 1]), i);

    /** Four numbers a segment. One without points has a box that meets nothing. */
    this.boxes = new Float64Array(4 * this.ids.length);
    const sizes = [];
    const scales = [];
    for (let s = 0; s < this.ids.length; s++) {
      const box = this.boxOf([s]);
      this.boxes.set(box ?? [Infinity, Infinity, -Infinity, -Infinity], 4 * s);
      const size = box ? Math.hypot(box[2] - box[0], box[3] - box[1]) : 0;
      if (box && !size) this.#isPoint[s] = 1;
      if (size) sizes.push(size);
      if (size && this.length(s)) scales.push(this.length(s) / size);
    }
    this.bounds = this.boxOf(this.ids.keys());
    /** Where most segments are. It is the bounds, unless a few far ones would shrink the rest to a dot. */
    this.core = this.bounds && this.#coreOf(this.bounds);
    /** The size of the median segment that is not a point, or 0. */
    this.typicalSize = median(sizes);
    /** @type {Map<number, number[]>} For a point sensor, the next ones along its road. */
    this.joins = new Map();
    geometry.joins?.forEach((s, i, pairs) => this.joins.set(s, [...(this.joins.get(s) ?? []), pairs[i ^ 1]]));
    for (const [s, others] of this.joins) this.boxes.set(this.boxOf([s, ...others]) ?? [], 4 * s);
    /** Metres to a projected unit, by the segments' lengths, or 0. */
    this.unit = median(scales);
  }

  /** @type {(bounds: Box) => Box} */
  #coreOf(bounds) {
    const [[west, east], [south, north]] = [0, 1].map((axis) => {
      const sorted = this.boxes.filter((value, i) => i % 4 === axis && Number.isFinite(value)).sort();
      const cut = Math.floor(sorted.length / 8);
      const [low, high] = [sorted[cut], sorted[sorted.length - 1 - cut]];
      return [low - (high - low) / 4, high + (high - low) / 4];
    });
    const share = Math.max(east - west, north - south) / Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1]);
    return share > 0 && share < 1 / 3 ? [west, south, east, north] : bounds;
  }

  /** @type {(x: number, y: number) => [number, number]} */
  project(x, y) {
    return this.inDegrees ? [earthRadius * x * radian, earthRadius * Math.asinh(Math.tan(y * radian))] : [x, y];
  }

  /** @type {(x: number, y: number) => [number, number]} */
  unproject(x, y) {
    return this.inDegrees ? [x / earthRadius / radian, Math.atan(Math.sinh(y / earthRadius)) / radian] : [x, y];
  }

  /** @type {(box?: Box | null) => Box | null} */
  projectBox(box) {
    return box ? [...this.project(box[0], box[1]), ...this.project(box[2], box[3])] : null;
  }

  /** @param {number} y The result is the metres to a unit of the plane there, or 0 if unknown. */
  metresAt(y) {
    return this.inDegrees ? 1 / Math.cosh(y / earthRadius) : this.unit;
  }

  /** @param {number} s */
  name(s) {
    return this.#geometry.names[this.#geometry.name[s]] ?? "";
  }

  /** @param {number} s The result is in km/h, or 0 if the network does not give it. */
  freeSpeed(s) {
    return this.#geometry.free_speed[s] ?? 0;
  }

  /** @param {number} s */
  length(s) {
    return this.#geometry.length[s] ?? 0;
  }

  /** @param {string} id The result is its index, or -1. */
  find(id) {
    this.#index ??= new Map(this.ids.map((each, s) => [each, s]));
    return this.#index.get(id) ?? -1;
  }

  /** @param {number} s */
  isPoint(s) {
    return this.#isPoint[s] === 1;
  }

  /** @type {(s: number) => [number, number]} In the plane. */
  firstPoint(s) {
    return [this.points[2 * this.start[s]], this.points[2 * this.start[s] + 1]];
  }

  /** @param {string[]} ids The result is the indexes of those that this version has. */
  findAll(ids) {
    return ids.map((id) => this.find(id)).filter((s) => s >= 0);
  }

  /** @param {string} name The result is the segments of that road. */
  named(name) {
    const index = this.names.indexOf(name);
    return [...this.ids.keys()].filter((s) => this.#geometry.name[s] === index);
  }

  /**
   * @param {Iterable<number>} segments
   * @returns {Box | null}
   */
  boxOf(segments) {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const s of segments) {
      for (let i = 2 * this.start[s]; i < 2 * this.start[s + 1]; i += 2) {
        west = Math.min(west, this.points[i]);
        east = Math.max(east, this.points[i]);
        south = Math.min(south, this.points[i + 1]);
        north = Math.max(north, this.points[i + 1]);
      }
    }
    return west <= east ? [west, south, east, north] : null;
  }

  /** @param {Box} box The result is the segments that may meet it. */
  within([west, south, east, north]) {
    const { boxes } = this;
    const found = [];
    for (let i = 0; i < boxes.length; i += 4) {
      if (boxes[i] <= east && boxes[i + 1] <= north && boxes[i + 2] >= west && boxes[i + 3] >= south) found.push(i / 4);
    }
    return found;
  }
}

/** @param {number[]} values */
const median = (values) => new Float64Array(values).sort()[values.length >> 1] ?? 0;
