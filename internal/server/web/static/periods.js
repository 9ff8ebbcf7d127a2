// Which time, and which period, the view asks for.

import { dayLength } from "./format.js";

/** @import {Clock} from "./format.js" */
/** @import {Scene, Span} from "./types.js" */

/**
 * The time that the view asks for, within the history.
 * @type {(scene: Pick<Scene, "view">, stored: Span) => number}
 */
export const wantedTime = ({ view }, { from, to }) => Math.max(from, Math.min(to, view.at ?? to));

const [minAhead, maxAhead] = [5 * 60_000, 60 * 60_000];

/** @type {(scene: Pick<Scene, "summary">) => number[]} The times ahead that the server forecasts: whole ticks, about five minutes apart. */
export function horizons({ summary }) {
  const interval = summary.interval_seconds * 1000;
  const step = Math.ceil(minAhead / interval) * interval;
  return Array.from({ length: Math.floor(maxAhead / step) }, (_, i) => (i + 1) * step);
}

/**
 * The stored part of the day, the week from Monday, or the month that holds a time, by the history's clock.
 * @type {(kind: "day" | "week" | "month", time: number, clock: Clock, stored: Span) => Span}
 */
export function periodAround(kind, time, clock, stored) {
  const local = new Date(clock.toLocal(time));
  const [year, month] = [local.getUTCFullYear(), local.getUTCMonth()];
  const today = Date.UTC(year, month, local.getUTCDate());
  const monday = today - ((local.getUTCDay() + 6) % 7) * dayLength;
  const [start, next] = {
    day: [today, today + dayLength],
    week: [monday, monday + 7 * dayLength],
    month: [Date.UTC(year, month), Date.UTC(year, month + 1)],
  }[kind];
  return { from: Math.max(stored.from, clock.fromLocal(start)), to: Math.min(stored.to, clock.fromLocal(next) - 1) };
}

/**
 * What the slider spans, and what the bottlenecks are ranked over.
 * @type {(scene: Scene, stored: Span) => Span}
 */
export const periodInView = (scene, stored) => (scene.view.period ? periodAround(scene.view.period, wantedTime(scene, stored), scene.clock, stored) : stored);
