/** @import {Box} from "./types.js" */

/** Maps the plane of the roads to the canvas, in CSS pixels. */
export class Camera {
  x = 0;
  y = 0;
  scale = 1; // pixels to a unit
  width = 1;
  height = 1;

  copy() {
    return Object.assign(new Camera(), this);
  }

  /** @type {(x: number, y: number) => [number, number]} */
  toScreen(x, y) {
    return [(x - this.x) * this.scale + this.width / 2, (this.y - y) * this.scale + this.height / 2];
  }

  /** @type {(x: number, y: number) => [number, number]} */
  toPlane(x, y) {
    return [(x - this.width / 2) / this.scale + this.x, this.y - (y - this.height / 2) / this.scale];
  }

  /** @type {(margin: number) => Box} What is in view, and so many pixels more. */
  box(margin) {
    return [...this.toPlane(-margin, this.height + margin), ...this.toPlane(this.width + margin, -margin)];
  }

  /** @type {(box: Box, share: number) => Camera} A camera in whose view the box takes that share. */
  fitting([west, south, east, north], share) {
    const scale = share * Math.min(this.width / (east - west), this.height / (north - south));
    return Object.assign(this.copy(), { x: (west + east) / 2, y: (south + north) / 2, scale: Number.isFinite(scale) ? scale : this.scale });
  }
}
