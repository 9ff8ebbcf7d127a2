/** @import {Jam, Summary, Units} from "./types.js" */

const whole = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 0 });
const short = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 3 });

/** @param {number} n */
export const count = (n) => whole.format(n);

/** @param {number} n */
export const amount = (n) => (n >= 100 ? whole : short).format(n >= 1 ? Math.round(n * 10) / 10 : n);

/** @type {(n: number, noun: string) => string} */
export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

export const dayLength = 86_400_000;
const kmInMile = 1.609344;
const metresInFoot = 0.3048;

/** @type {Record<string, {unit: string, factor: number}>} */
const imperialUnits = {
  m: { unit: "ft", factor: 1 / metresInFoot },
  km: { unit: "mi", factor: 1 / kmInMile },
  "km·min": { unit: "mi·min", factor: 1 / kmInMile },
  "km/h": { unit: "mph", factor: 1 / kmInMile },
  "veh/km": { unit: "veh/mi", factor: kmInMile },
  "veh/km/lane": { unit: "veh/mi/lane", factor: kmInMile },
};

let imperial = false;

/** @param {Units} units Those in which this module writes from now on. The page's data stays metric. */
export function setUnits(units) {
  imperial = units === "imperial";
}

/** @param {string} unit A metric one. The result is the unit to show, and what to multiply an amount by. */
export const shownUnit = (unit) => (imperial && imperialUnits[unit]) || { unit, factor: 1 };

/** @type {(n: number, metricUnit: string) => string} */
export function quantity(n, metricUnit) {
  const { unit, factor } = shownUnit(metricUnit);
  return `${amount(n * factor)} ${unit}`.trimEnd();
}

/** @param {number} metres */
export function distance(metres) {
  const { unit, factor } = shownUnit("m");
  return metres * factor < 999.5 ? `${count(metres * factor)} ${unit}` : quantity(metres / 1000, "km");
}

/** @param {number} metres The result is at most that, and a round number in the unit that distance writes it in. */
export function roundDistance(metres) {
  const small = shownUnit("m").factor;
  const factor = metres * small < 1000 ? small : shownUnit("km").factor / 1000;
  return roundDown(metres * factor) / factor;
}

/** @type {(metres: number | null, segments: number) => string} */
export const extent = (metres, segments) => (metres ? distance(metres) : plural(segments, "segment"));

/** @param {{impact_km_min: number | null, segment_minutes: number}} of A jam or a bottleneck. */
export const impact = (of) => (of.impact_km_min ? quantity(of.impact_km_min, "km·min") : `${amount(of.segment_minutes)} segment·min`);

/** @param {number} ms */
export function duration(ms) {
  const minutes = Math.round(ms / 60_000);
  if (ms < 60_000) return `${Math.round(ms / 1000)} s`;
  if (minutes < 60) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h ${minutes % 60} min` : `${Math.round(minutes / 1440)} days`;
}

/** @param {Jam} jam It is named by where it began, since its head moves, and differs from one answer to the next. */
export const jamName = ({ id, origin: { road, cross, segment } }) => `#${id} from ${road || `segment ${segment}`}${cross ? ` at ${cross}` : ""}`;

export const patterns = { usual: "usual at this time", unusual: "unusual at this time", unknown: "too little history to say" };

/** @param {number} kmh */
export const speedText = (kmh) => `${count(kmh * shownUnit("km/h").factor)} ${shownUnit("km/h").unit}`;

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} n The result is the greatest of 1, 2 or 5 times a power of ten that is at most n. */
export function roundDown(n) {
  const power = 10 ** Math.floor(Math.log10(n));
  return power * ([5, 2].find((digit) => digit * power <= n) ?? 1);
}

/** @type {Record<string, {name: string, unit: string}>} */
const levelNames = {
  density: { name: "Density", unit: "veh/km/lane" },
  occupancy: { name: "Occupancy", unit: "%" },
  saturation: { name: "Saturation", unit: "%" },
  speed: { name: "Speed lost", unit: "%" },
  "travel-time": { name: "Speed lost", unit: "%" },
  volume: { name: "Load", unit: "veh/h" },
};

/** @param {Summary} summary The result has the unit to show, and what to multiply a level by. */
export function levelName({ measure }) {
  const { name, unit } = levelNames[measure] ?? { name: "Level", unit: "" };
  return { name, ...shownUnit(unit) };
}

/** @type {(summary: Summary, level: number | null) => string} */
export const levelText = (summary, level) => (level === null || Number.isNaN(level) ? "unknown" : `${amount(level * levelName(summary).factor)} ${levelName(summary).unit}`);

/** @param {string} measure */
export const measureName = (measure) => capitalised(measure.replace("-", " "));

/** Writes times in the history's zone, wherever the browser is. */
export class Clock {
  #parts;

  /** @param {Summary} summary */
  constructor({ timezone, interval_seconds }) {
    let timeZone = timezone;
    try {
      new Intl.DateTimeFormat("en-GB", { timeZone });
    } catch {
      timeZone = "UTC"; // this.date shows the zone, so the user can see the fallback
    }
    /** @type {(options: Intl.DateTimeFormatOptions) => (time: number) => string} */
    const writer = (options) => new Intl.DateTimeFormat("en-GB", { timeZone, ...options }).format;
    this.time = writer({ timeStyle: interval_seconds % 60 ? "medium" : "short" });
    this.minute = writer({ timeStyle: "short" });
    this.day = writer({ day: "numeric", month: "short" });
    this.date = writer({ weekday: "short", day: "numeric", month: "short", year: "numeric", timeZoneName: "short" });
    this.#parts = new Intl.DateTimeFormat("en-GB", { timeZone, dateStyle: "short", timeStyle: "medium" });
  }

  /** @param {number} time The result is the time at which a clock in UTC reads as the history's does. */
  toLocal(time) {
    const part = Object.fromEntries(this.#parts.formatToParts(time).map(({ type, value }) => [type, Number(value)]));
    return Date.UTC(part.year, part.month - 1, part.day, part.hour, part.minute, part.second);
  }

  /** @param {number} local As toLocal gives it. Of a time that the clocks repeat, the result is the first; one that they skip moves on. */
  fromLocal(local) {
    const [before, after] = [local - dayLength, local + dayLength].map((near) => local - (this.toLocal(near) - near));
    return this.toLocal(before) !== local && this.toLocal(after) === local ? after : before;
  }

  /** @param {number} time */
  full(time) {
    return `${this.day(time)} ${this.time(time)}`;
  }

  /** @param {number} time The result is the milliseconds since midnight, to the minute. */
  sinceMidnight(time) {
    const [hours, minutes] = this.minute(time).split(":").map(Number);
    return (hours * 60 + minutes) * 60_000;
  }
}
