/** @import {Jam, Place, Summary} from "./types.js" */

const whole = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 0 });
const short = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 3 });

/** @param {number} n */
export const count = (n) => whole.format(n);

/** @param {number} n */
export const amount = (n) => (n >= 100 ? whole : short).format(n >= 1 ? Math.round(n * 10) / 10 : n);

/** @type {(n: number, noun: string) => string} */
export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {number} metres */
export const distance = (metres) => (metres < 999.5 ? `${count(metres)} m` : `${amount(metres / 1000)} km`);

/** @type {(metres: number | null, segments: number) => string} */
export const extent = (metres, segments) => (metres ? distance(metres) : plural(segments, "segment"));

/** @param {Jam} jam */
export const impact = (jam) => (jam.impact_km_min ? `${amount(jam.impact_km_min)} km·min` : `${amount(jam.segment_minutes)} segment·min`);

/** @param {number} ms */
export function duration(ms) {
  const minutes = Math.round(ms / 60_000);
  if (ms < 60_000) return `${Math.round(ms / 1000)} s`;
  if (minutes < 60) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h ${minutes % 60} min` : `${Math.round(minutes / 1440)} days`;
}

/** @param {Place} place */
export const placeName = ({ road, cross, segment }) => (road || `Segment ${segment}`) + (cross ? ` at ${cross}` : "");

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

/** @param {Summary} summary */
export const levelName = ({ measure }) => levelNames[measure] ?? { name: "Level", unit: "" };

/** Writes times in the history's zone, wherever the browser is. */
export class Clock {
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
