// The header: the state of the feed, the tick's totals and its time.

import { Unreachable } from "./api.js";
import { byId, fill, h } from "./dom.js";
import { count, distance, duration, levelName } from "./format.js";
import { wantedTime } from "./periods.js";

/** @import {Feed} from "./feed.js" */
/** @import {Frame, Scene} from "./types.js" */

const minStaleSilence = 15_000;

/**
 * A replayed feed has its own speed and dates, so an old tick is not enough
 * to call it stale: ticks must also have stopped coming at the pace they had.
 * @param {Feed} feed
 * @param {number} last The last tick.
 * @param {number} interval
 */
function isStale({ arrivals, opened }, last, interval) {
  const silence = Date.now() - (arrivals.at(-1) ?? opened);
  const gaps = arrivals.slice(1).map((time, i) => time - arrivals[i]);
  const pace = Math.min(interval, arrivals.length === 1 ? interval : Math.max(0, ...gaps));
  const current = Math.abs(Date.now() - last) <= 3 * interval;
  return !current && silence > Math.max(minStaleSilence, 3 * pace);
}

/** @type {(error: Error) => [string, string]} */
const failure = (error) => ["failure", error instanceof Unreachable ? `${error.message}; trying again` : error.message];

/** @type {(scene: Scene, feed: Feed) => [string, string]} A class and a text. */
function feedStatus({ summary, stored, frame, view, clock }, feed) {
  if (feed.error) return failure(feed.error);
  if (!stored) return ["warning", "No data yet"];
  const stale = summary.live && isStale(feed, stored.to, summary.interval_seconds * 1000);
  if (frame?.forecast && !stale) return ["ahead", "Forecast"];
  const inGap = frame && !frame.forecast && !view.ahead && !feed.awaitsFrame && wantedTime({ view }, stored) >= Date.parse(frame.time) + summary.interval_seconds * 1000;
  if (inGap) return ["warning", "No tick then; this is the last before"];
  if (!summary.live) return ["", "Stored history"];
  if (stale) return ["warning", `Feed is stale: nothing since ${clock.full(stored.to)}`];
  if (view.at === null) return ["live", "Live"];
  return ["", view.at < stored.to ? `${duration(stored.to - view.at)} behind live` : "Paused"];
}

/**
 * @param {[string, string]} status
 * @param {string} notice Shown in the middle of the map.
 */
function setStatus([kind, text], notice) {
  byId("status").className = kind;
  fill(byId("status"), text);
  fill(byId("notice"), notice);
  byId("notice").hidden = !notice;
}

/** @param {Error} error Why the page cannot start. */
export function showFailure(error) {
  setStatus(failure(error), error.message);
}

/** @type {(scene: Scene, feed: Feed) => void} */
export function showStatus(scene, feed) {
  let notice = "";
  if (!scene.roads.bounds) notice = "This network has no coordinates, so there is no map to draw. The lists, corridor pictures and timeline still work.";
  else if (!scene.stored) notice = scene.summary.live ? "No data yet. The roads will take colour with the first tick." : "No data yet: this history has no ticks.";
  setStatus(feedStatus(scene, feed), notice);
}

/** @type {(scene: Scene, frame: Frame) => string[][]} */
function figures({ summary, roads, queues, incidents }, { level, faults, never_read, forecast }) {
  const threshold = Math.fround(summary.threshold ?? Infinity);
  let [measured, sum, congested, metres] = [0, 0, 0, 0];
  for (let s = 0; s < level.length; s++) {
    if (Number.isNaN(level[s])) continue;
    measured++;
    sum += level[s];
    if (level[s] >= threshold) {
      congested++;
      metres += roads.length(s);
    }
  }
  const places = forecast
    ? [["Jams expected", count(forecast.total)]]
    : [["Incidents", incidents?.total || incidents?.days_watched ? count(incidents.total) : "–"], ["Queues", queues ? count(queues.total) : "–"]];
  const state =
    summary.threshold === null
      ? [[`Mean ${levelName(summary).name}`, measured ? count((sum / measured) * levelName(summary).factor) : "–"]]
      : [...places, ["Congested", roads.hasLengths ? distance(metres) : count(congested)]];
  const known = `${count(measured)} / ${count(level.length)}`;
  return forecast ? [...state, ["Forecast", known]] : [...state, ["Measured", known], ["Faults", count(faults.length + never_read.length)]];
}

/** @param {Scene} scene */
export function showFigures(scene) {
  const { frame, clock } = scene;
  if (!frame) return;
  const time = Date.parse(frame.time);
  byId("time").dataset.time = frame.time;
  byId("time").setAttribute("datetime", frame.time);
  fill(byId("time"), h("small", {}, frame.forecast ? `Forecast, ${duration(time - Date.parse(frame.forecast.issued))} ahead` : clock.date(time)), " ", h("b", {}, clock.time(time)));
  fill(byId("figures"), ...figures(scene, frame).map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));
}
