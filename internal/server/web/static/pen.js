/** @import {Camera} from "./camera.js" */
/** @import {Roads} from "./roads.js" */

/**
 * @typedef {object} LineStyle
 * @property {string} colour
 * @property {number} weight 1 is the width of an ordinary road at the zoom.
 * @property {number} [minWidth] In pixels, at any zoom.
 * @property {boolean} [dashed]
 */

// Rasterising one path takes more than linear time in its size, so long paths are split.
// No benchmark compares other sizes.
const segmentsPerPath = 128;

/** Draws segments as one camera sees them, each shifted to its side of the road. */
export class Pen {
  #roads;
  #camera;

  /**
   * @param {Roads} roads
   * @param {Camera} camera
   * @param {number} side 1 if traffic keeps right, -1 if left.
   */
  constructor(roads, camera, side) {
    this.#roads = roads;
    this.#camera = camera;
    const typical = roads.typicalSize * camera.scale;
    this.width = typical ? Math.min(4.5, Math.max(0.9, 0.45 * Math.sqrt(typical))) : 3;
    this.shift = side * Math.min(0.75 * this.width, 0.3 + typical / 4);
  }

  /**
   * Calls visit for each point of a segment on the screen, but for those too
   * near the one before to matter.
   * @param {number} s
   * @param {(x: number, y: number, first: boolean) => void} visit
   * @returns {void}
   */
  trace(s, visit) {
    const { points, start } = this.#roads;
    const { scale, x, y, width, height } = this.#camera;
    const left = width / 2 - x * scale;
    const top = height / 2 + y * scale;
    const end = 2 * start[s + 1];
    if (end === 2 * start[s]) return;
    if (this.#roads.joins.has(s)) return this.#traceJoins(s, visit);
    let ax = left + points[2 * start[s]] * scale;
    let ay = top - points[2 * start[s] + 1] * scale;
    let first = true;
    for (let i = 2 * start[s] + 2; i < end; i += 2) {
      const bx = left + points[i] * scale;
      const by = top - points[i + 1] * scale;
      const length = Math.sqrt((bx - ax) ** 2 + (by - ay) ** 2);
      if (length < 2 * this.width && i < end - 2) continue;
      if (length === 0 && !first) continue;
      const dx = length && ((ay - by) / length) * this.shift;
      const dy = length && ((bx - ax) / length) * this.shift;
      if (first) visit(ax + dx, ay + dy, true);
      visit(bx + dx, by + dy, false);
      first = false;
      ax = bx;
      ay = by;
    }
  }

  /** @type {Pen["trace"]} A sensor stands for the road half way to the next ones. */
  #traceJoins(s, visit) {
    const [x, y] = this.#camera.toScreen(...this.#roads.firstPoint(s));
    for (const other of this.#roads.joins.get(s) ?? []) {
      const [ox, oy] = this.#camera.toScreen(...this.#roads.firstPoint(other));
      visit(x, y, true);
      visit((x + ox) / 2, (y + oy) / 2, false);
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {number[]} segments
   * @param {LineStyle} style
   * @param {number} [halo] Pixels to add on either side.
   */
  draw(context, segments, { colour, weight, dashed, minWidth = 0 }, halo = 0) {
    const roads = this.#roads;
    const width = Math.max(minWidth, this.width * weight) + 2 * halo;
    context.strokeStyle = context.fillStyle = colour;
    context.lineWidth = width;
    context.lineJoin = "round";
    context.lineCap = width > 1 && !dashed ? "round" : "butt";
    context.setLineDash(dashed && this.width > 1.5 ? [4, 3] : []);
    /** @type {(x: number, y: number, first: boolean) => void} */
    const line = (x, y, first) => (first ? context.moveTo(x, y) : context.lineTo(x, y));
    for (let i = 0; i < segments.length; i += segmentsPerPath) {
      context.beginPath();
      for (const s of segments.slice(i, i + segmentsPerPath)) if (!roads.isPoint(s) || roads.joins.has(s)) this.trace(s, line);
      context.stroke();
    }
    context.setLineDash([]);
    for (const s of segments) {
      if (!roads.isPoint(s)) continue;
      context.beginPath();
      context.arc(...this.#camera.toScreen(...roads.firstPoint(s)), width / 2 + (roads.joins.has(s) ? 1 : 2.5), 0, 2 * Math.PI);
      if (dashed) context.stroke();
      else context.fill();
    }
  }

  /** @type {(x: number, y: number, reach: number) => number} The segment drawn nearest to a pixel, or -1. */
  pick(x, y, reach) {
    const camera = this.#camera;
    const far = reach + Math.abs(this.shift);
    let [nearest, nearestGap, ax, ay] = [-1, reach, 0, 0];
    for (const s of this.#roads.within([...camera.toPlane(x - far, y + far), ...camera.toPlane(x + far, y - far)])) {
      this.trace(s, (bx, by, first) => {
        if (!first) {
          const [dx, dy] = [bx - ax, by - ay];
          const t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
          const gap = Math.hypot(ax + t * dx - x, ay + t * dy - y);
          if (gap < nearestGap) [nearest, nearestGap] = [s, gap];
        }
        [ax, ay] = [bx, by];
      });
    }
    return nearest;
  }
}
