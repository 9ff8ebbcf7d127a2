// The ways to colour the roads. A new one needs only an entry in modes.

import { areaOf, gateStyles, selectedPartition } from "./areas.js";
import { amount, levelName, plural, roundDown, shownUnit } from "./format.js";

/** @import {LineStyle} from "./pen.js" */
/** @import {Frame, Scene} from "./types.js" */

/**
 * @typedef {{style: LineStyle, label: string, note?: string}} LegendEntry A line of the legend.
 *
 * @typedef {object} Colouring
 * @property {LineStyle[]} styles Later ones are drawn on top.
 * @property {(segment: number) => number} styleOf
 * @property {string} title
 * @property {LegendEntry[]} keys
 * @property {import("./areas.js").Area[]} [areas] Shaded under the roads.
 */

/** @type {LineStyle} */
const unknown = { colour: "#5d636c", weight: 0.55, dashed: true };
/** @type {LineStyle} */
const elsewhere = { colour: "#26313f", weight: 0.7 };
const unknownEntry = { style: unknown, label: "unknown" };

// Blue and orange can be told apart with every common kind of colour blindness, and the width shows the level too.
const congestion = ["#2b638f", "#4392c2", "#9cc9dc", "#ffd452", "#ff8f2e", "#ff3d64"];
const congestionWeights = [0.8, 0.9, 1, 1.25, 1.4, 1.55];
const congestionStyles = congestion.map((colour, i) => ({ colour, weight: congestionWeights[i], minWidth: i < 3 ? 0 : 1.8 }));
/** @type {Record<string, number[]>} Round speeds, closer together where city traffic lies. */
const speedBreaks = { "km/h": [90, 70, 50, 35, 20], mph: [55, 45, 35, 25, 15] };
// Load is neither good nor bad, so it only grows lighter.
const load = ["#3d4a94", "#2f76ad", "#23a1ab", "#4fc68f", "#aee065", "#fdf59a"];
// These differ in lightness as well as in hue; the first six are Okabe and Ito's.
const distinct = ["#56b4e9", "#e69f00", "#009e73", "#f0e442", "#cc79a7", "#d55e00", "#4a6fe3", "#e8e8e8", "#99e6c8", "#9a5fd0", "#ffb8a8", "#8f9a3c"];
const blockStyles = distinct.map((colour) => ({ colour, weight: 1.1 }));
/** @type {LineStyle} A segment between two cells. No cell has its colour. */
const crossing = { colour: "#e8e8e8", weight: 1.4, minWidth: 1.6 };
const cellColours = distinct.filter((colour) => colour !== crossing.colour);

/** @param {number} slot */
const slotColour = (slot) => distinct[slot] ?? `hsl(${(slot * 137.5) % 360} 60% ${50 + (slot % 3) * 12}%)`;

/** @type {Map<string, number>} By k and partition id. */
const slots = new Map();

/**
 * Gives each partition the slot that it had before, or else one that no other partition of this tick has.
 * @param {Frame} frame
 */
function partitionSlots({ k, partitions }) {
  const isNew = (/** @type {number} */ id) => Number(!slots.has(`${k} ${id}`));
  const size = Math.max(distinct.length, partitions.length);
  const taken = new Set();
  /** @type {Map<number, number>} */
  const given = new Map();
  for (const id of partitions.map((p) => p.id).sort((a, b) => isNew(a) - isNew(b) || a - b)) {
    let slot = slots.get(`${k} ${id}`) ?? (id - 1) % size;
    while (taken.has(slot)) slot = (slot + 1) % size;
    taken.add(slot);
    given.set(id, slot);
    slots.set(`${k} ${id}`, slot);
  }
  return given;
}

/** @param {Scene} scene The result is where each class but the first begins, the same at every tick. */
function levelBreaks({ summary: { threshold }, timeline }) {
  if (threshold) return [0.5, 0.75, 1, 1.5, 2].map((share) => share * threshold);
  const busiest = Math.max(0, ...(timeline?.mean_level ?? []).map((level) => level ?? 0));
  const step = roundDown((busiest || 1000) / 4);
  return [1, 2, 4, 6, 8].map((n) => n * step);
}

/** @type {(scene: Scene, frame: Frame) => Colouring} */
function byLevel(scene, { level }) {
  const hasThreshold = Boolean(scene.summary.threshold);
  const breaks = levelBreaks(scene).map(Math.fround);
  const styles = hasThreshold
    ? congestionStyles
    : load.map((colour, i) => ({ colour, weight: 0.9 + i / 12 }));
  const { name, unit, factor } = levelName(scene.summary);
  const shown = breaks.map((level) => amount(level * factor));
  const keys = styles.map((style, i) => ({
    style,
    label: i === breaks.length ? `${shown[i - 1]}+` : `${shown[i - 1] ?? 0}–${shown[i]}`,
    note: hasThreshold ? ["free", "", "busy", "congested", "", "severe"][i] : "",
  }));
  return {
    styles: [unknown, ...styles],
    styleOf(s) {
      if (Number.isNaN(level[s])) return 0;
      let i = 0;
      while (level[s] >= breaks[i]) i++;
      return i + 1;
    },
    title: unit ? `${name}, ${unit}` : name,
    keys: [...keys.reverse(), unknownEntry],
  };
}

/** @type {(scene: Scene, frame: Frame) => Colouring} */
function bySpeed(_, { speed, forecast }) {
  const { unit, factor } = shownUnit("km/h");
  const breaks = speedBreaks[unit];
  const keys = congestionStyles.map((style, i) => ({ style, label: i === 0 ? `${breaks[0]}+` : `${breaks[i] ?? 0}–${breaks[i - 1]}` }));
  return {
    styles: [unknown, ...congestionStyles],
    styleOf: (s) => (!speed || Number.isNaN(speed[s]) ? 0 : 1 + breaks.filter((least) => Math.round(speed[s] * factor) < least).length),
    title: `Speed, ${unit}`,
    keys: [...keys.reverse(), { style: unknown, label: forecast ? "unknown" : "no reading" }],
  };
}

/** @type {(scene: Scene, frame: Frame) => Colouring} */
function byUsual({ summary: { measure } }, { usual }) {
  if (!usual) return { styles: [unknown], styleOf: () => 0, title: "Comparing with the usual", keys: [] };
  const word = measure === "speed" || measure === "travel-time" ? "slow" : "high";
  const keys = [
    { style: unknown, label: "no reading" },
    { style: { colour: "#9a93a8", weight: 0.55 }, label: "not enough history" },
    { style: congestionStyles[0], label: "as usual", note: "or better" },
    ...["under 2", "2 to 3", "over 3"].map((times, i) => ({ style: congestionStyles[3 + i], label: `${times} times as ${word}` })),
  ];
  return {
    styles: keys.map(({ style }) => style),
    styleOf(s) {
      if (Number.isNaN(usual[s])) return 0;
      return usual[s] === 0 ? 1 : 2 + [1, 1 / 2, 1 / 3].filter((limit) => usual[s] < limit).length;
    },
    title: measure === "volume" ? "Busier than usual" : "Worse than usual",
    keys: keys.toReversed(),
  };
}

/**
 * Colours groups of blocks. A segment of unknown level has its group's colour, but thin and dashed.
 * @param {Frame} frame
 * @param {LineStyle[]} colours
 * @param {number[]} colourOf By block; -1 for none.
 */
function byGroup({ block, level }, colours, colourOf) {
  return {
    styles: [elsewhere, ...colours.map(({ colour }) => ({ ...unknown, colour })), ...colours],
    /** @param {number} s */
    styleOf: (s) => (colourOf[block[s]] < 0 ? 0 : 1 + colourOf[block[s]] + (Number.isNaN(level[s]) ? 0 : colours.length)),
  };
}

/** @type {(frame: Frame, partition?: number) => Colouring} The blocks of one partition, or of all. */
function blocksOf(frame, partition) {
  const colourOf = frame.blocks.map((id, b) => (partition === undefined || frame.block_partition[b] === partition ? id % distinct.length : -1));
  const keys = [{ style: blockStyles[0], label: plural(colourOf.filter((c) => c >= 0).length, "block"), note: "colours repeat" }, unknownEntry];
  if (partition === undefined) return { ...byGroup(frame, blockStyles, colourOf), title: "Blocks", keys };
  return { ...byGroup(frame, blockStyles, colourOf), title: `Blocks of partition ${partition}`, keys: [...keys, { style: elsewhere, label: "elsewhere" }] };
}

/** @type {(scene: Scene, frame: Frame) => Colouring} */
function byPartition(scene, frame) {
  const { summary, roads } = scene;
  const [open, given] = [selectedPartition(scene), partitionSlots(frame)];
  if (open) {
    const blocks = blocksOf(frame, open.id);
    const keys = [{ style: gateStyles.in, label: "gate in" }, { style: gateStyles.out, label: "gate out" }, ...blocks.keys];
    return { ...blocks, keys, areas: [areaOf(roads, open, slotColour(given.get(open.id) ?? 0))] };
  }
  // The worst are drawn last and widest, or a large free partition would hide them.
  const partitions = frame.partitions.toSorted((a, b) => (a.level ?? -1) - (b.level ?? -1));
  const colours = partitions.map(({ id, congested }) => {
    const colour = slotColour(given.get(id) ?? 0);
    return congested ? { colour, weight: 1.7, minWidth: 2.2 } : { colour, weight: summary.threshold === null ? 1.1 : 0.4, minWidth: 0.6 };
  });
  const index = new Map(partitions.map(({ id }, i) => [id, i]));
  /** @type {LegendEntry[]} */
  const keys = summary.threshold === null ? [] : [{ style: { colour: distinct[0], weight: 1.7 }, label: "congested" }, { style: { colour: distinct[0], weight: 0.4 }, label: "not congested" }];
  if (frame.block_partition.includes(0)) keys.push({ style: elsewhere, label: "islands" });
  const groups = byGroup(frame, colours, frame.block_partition.map((id) => index.get(id) ?? -1));
  const areas = partitions.map((partition, i) => areaOf(roads, partition, colours[i].colour));
  return { ...groups, areas, title: "Partitions", keys: [...keys, unknownEntry] };
}

/** @param {Scene} scene The result counts from 1, and is the coarsest level if the view asks for more. */
export const shownCellLevel = ({ cells, view }) => Math.min(view.cellLevel, cells?.length ?? 1);

/** @type {(scene: Scene) => Colouring} */
function byCell(scene) {
  const level = shownCellLevel(scene);
  if (!scene.cells) return { styles: [elsewhere], styleOf: () => 0, title: "Cutting the network into cells", keys: [] };
  const { cell, colour } = scene.cells[level - 1];
  const colours = colour.reduce((most, slot) => Math.max(most, slot + 1), 1);
  const styles = Array.from({ length: colours }, (_, slot) => ({ colour: cellColours[slot] ?? slotColour(slot + 1), weight: 0.9 }));
  return {
    styles: [...styles, crossing],
    styleOf: (s) => (cell[s] < 0 ? colours : colour[cell[s]]),
    title: `Cells, level ${level}`,
    keys: [
      { style: styles[0], label: plural(colour.length, "cell"), note: colours < colour.length ? "colours repeat" : "" },
      { style: crossing, label: plural(cell.filter((c) => c < 0).length, "cut segment") },
    ],
  };
}

/** @type {(colour: (scene: Scene, frame: Frame) => Colouring) => (scene: Scene) => Colouring} */
const ofTick = (colour) => (scene) => (scene.frame ? colour(scene, scene.frame) : { styles: [unknown], styleOf: () => 0, title: "No data", keys: [unknownEntry] });

/** @type {{id: string, label: string, colour: (scene: Scene) => Colouring, forecasts?: (frame: Frame) => boolean}[]} */
export const modes = [
  { id: "level", label: "Level", colour: ofTick(byLevel), forecasts: () => true },
  { id: "partition", label: "Partition", colour: ofTick(byPartition) },
  { id: "block", label: "Block", colour: ofTick((_, frame) => blocksOf(frame)) },
  { id: "cell", label: "Cell", colour: byCell },
  { id: "speed", label: "Speed", colour: ofTick(bySpeed), forecasts: ({ speed }) => speed !== null },
  { id: "usual", label: "Worse than usual", colour: ofTick(byUsual) },
];

/** @param {Scene} scene A forecast is coloured by level if it lacks what the view asks for. */
export const shownMode = ({ view, frame }) => modes.find(({ id, forecasts }) => id === view.mode && (!frame?.forecast || forecasts?.(frame))) ?? modes[0];

/** @type {(scene: Scene) => Colouring} */
export const colour = (scene) => shownMode(scene).colour(scene);
