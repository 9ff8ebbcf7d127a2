// Partitions on the map: their shaded outlines, their names, and the gates of the selected one.

/** @import {Camera} from "./camera.js" */
/** @import {DrawContext} from "./overlays.js" */
/** @import {Roads} from "./roads.js" */
/** @import {Partition, Point, Scene} from "./types.js" */

/** @typedef {{partition: Partition, colour: string, rings: Point[][], label: Point, width: number}} Area In the plane. The width is the area's at its label. */

const lineHeight = 14; // pixels

export const gateStyles = { in: { colour: "#ffffff", weight: 0.7, minWidth: 1.1 }, out: { colour: "#8fa0b4", weight: 0.7, minWidth: 1.1, dashed: true } };

/** @param {Scene} scene */
export const selectedPartition = ({ view: { selection }, frame }) => (selection?.kind === "partition" ? frame?.partitions.find(({ id }) => `${id}` === selection.id) : undefined);

/** @type {(rings: Point[][], y: number) => number[]} Where a level line enters and leaves the rings, from the west. */
function crossings(rings, y) {
  const found = [];
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i++) {
      const [[ax, ay], [bx, by]] = [ring[i - 1], ring[i]];
      if (ay > y !== by > y) found.push(ax + ((y - ay) / (by - ay)) * (bx - ax));
    }
  }
  return found.sort((a, b) => a - b);
}

/** @type {(roads: Roads, partition: Partition, colour: string) => Area} Its label is in the widest stretch of a few level lines. */
export function areaOf(roads, partition, colour) {
  const rings = (partition.outline ?? []).flat().map((ring) => ring.map(([x, y]) => roads.project(x, y)));
  const [, south, , north] = roads.projectBox(partition.bbox) ?? [0, 0, 0, 0];
  /** @type {Area} */
  const area = { partition, colour, rings, label: [0, 0], width: 0 };
  for (const share of [0.5, 0.35, 0.65]) {
    const y = south + share * (north - south);
    const xs = crossings(rings, y);
    for (let i = 1; i < xs.length; i += 2) {
      if (xs[i] - xs[i - 1] > area.width) Object.assign(area, { label: [(xs[i] + xs[i - 1]) / 2, y], width: xs[i] - xs[i - 1] });
    }
  }
  return area;
}

/** @type {(areas: Area[], point: Point) => Partition | undefined} */
export const partitionAt = (areas, [x, y]) => areas.find(({ rings }) => crossings(rings, y).filter((at) => at < x).length % 2)?.partition;

/** @type {(context: CanvasRenderingContext2D, camera: Camera, areas: Area[]) => void} */
export function shade(context, camera, areas) {
  context.save();
  for (const { rings, colour, partition } of areas) {
    context.beginPath();
    for (const ring of rings) ring.forEach((point, i) => context[i ? "lineTo" : "moveTo"](...camera.toScreen(...point)));
    Object.assign(context, { fillStyle: colour, globalAlpha: partition.congested ? 0.3 : 0.17 }).fill("evenodd");
    Object.assign(context, { strokeStyle: colour, globalAlpha: 0.45, lineWidth: 1, lineJoin: "round" }).stroke();
  }
  context.restore();
}

/** @param {DrawContext} drawing A name is left out if its area is a speck, or it would cover another. */
export function areaNames({ context, camera, colouring }) {
  const font = `600 12px ${getComputedStyle(context.canvas).fontFamily}`;
  Object.assign(context, { font, textAlign: "center", textBaseline: "middle", lineJoin: "round", fillStyle: "#ffffff", strokeStyle: "#0a0f16", lineWidth: 4 });
  /** @type {{x: number, y: number, width: number}[]} */
  const placed = [];
  for (const area of (colouring.areas ?? []).toSorted((a, b) => b.width - a.width)) {
    const lines = (area.partition.name ?? "").split(/ (?=& )/);
    const [[x, y], width] = [camera.toScreen(...area.label), Math.max(...lines.map((line) => context.measureText(line).width))];
    if (area.width * camera.scale < 16 || placed.some((other) => Math.abs(other.y - y) < 2 * lineHeight && Math.abs(other.x - x) < (other.width + width) / 2 + 8)) continue;
    lines.forEach((line, i) => {
      context.strokeText(line, x, y + lineHeight * (i - (lines.length - 1) / 2));
      context.fillText(line, x, y + lineHeight * (i - (lines.length - 1) / 2));
    });
    placed.push({ x, y, width });
  }
}

/** @param {DrawContext} drawing */
export function gates({ context, pen, scene }) {
  const partition = selectedPartition(scene);
  pen.draw(context, partition?.gates_out ?? [], gateStyles.out);
  pen.draw(context, partition?.gates_in ?? [], gateStyles.in);
}
