// The time slider, its chart and its buttons.

import { timelinePoints } from "./api.js";
import { Chart } from "./chart.js";
import { byId, fill, inputById, svg } from "./dom.js";
import { wantedTime } from "./feed.js";
import { amount, distance, levelName, roundDistance } from "./format.js";

/** @import {Feed} from "./feed.js" */
/** @import {Scene, Timeline} from "./types.js" */

const playStep = 250; // milliseconds a tick

/** @type {(scene: Scene, timeline: Timeline) => [string, (number | null)[], (value: number) => string, ((value: number) => number)?]} */
function chartedSeries({ summary, roads }, timeline) {
  const { name, unit, factor } = levelName(summary);
  if (summary.threshold === null) return [`Mean ${name}`, timeline.mean_level, (level) => `${amount(level * factor)} ${unit}`];
  if (roads.hasLengths) return ["Congested length", timeline.congested_m, distance, roundDistance];
  return ["Congested segments", timeline.congested_segments, amount];
}

export class Player {
  #slider = inputById("slider");
  #timer = 0;
  #scene;
  #feed;
  #changed;
  #interval;

  /**
   * @param {Scene} scene
   * @param {Feed} feed
   * @param {() => void} changed
   */
  constructor(scene, feed, changed) {
    this.#scene = scene;
    this.#feed = feed;
    this.#changed = changed;
    this.#interval = scene.summary.interval_seconds * 1000;
    this.#slider.oninput = () => this.seek((scene.stored?.from ?? 0) + this.#slider.valueAsNumber * this.#interval);
    byId("earlier").onclick = () => this.step(-1);
    byId("later").onclick = () => this.step(1);
    byId("play").onclick = () => this.toggle();
    byId("live").onclick = () => this.seek(null);
    fill(byId("live"), scene.summary.live ? "Live" : "Latest");
  }

  /** @param {number | null} time Null follows the last tick. */
  seek(time) {
    clearInterval(this.#timer);
    this.#timer = 0;
    this.#scene.view.at = time;
    this.#changed();
  }

  /** @param {1 | -1} direction */
  step(direction) {
    this.seek(this.#neighbour(direction));
  }

  /** Plays or pauses. From the last tick, play starts again at the first. */
  toggle() {
    const { stored, view } = this.#scene;
    if (!stored) return;
    const at = wantedTime(this.#scene, stored);
    if (this.#timer) return this.seek(at);
    this.seek(at < stored.to ? at : stored.from);
    this.#timer = setInterval(() => {
      if (this.#feed.awaitsFrame) return;
      view.at = this.#neighbour(1);
      if (view.at === this.#scene.stored?.to) this.seek(null);
      this.#changed();
    }, playStep);
  }

  /** @param {1 | -1} direction Gaps in the history are stepped over if the timeline has every tick. */
  #neighbour(direction) {
    const { stored, timeline } = this.#scene;
    if (!stored) return null;
    const at = wantedTime(this.#scene, stored);
    const ticks = timeline && timeline.times.length < timelinePoints / 2 && at <= (timeline.times.at(-1) ?? 0) ? timeline.times : [];
    const tick = direction > 0 ? ticks.find((time) => time > at) : ticks.findLast((time) => time < at);
    return Math.max(stored.from, Math.min(stored.to, tick ?? at + direction * this.#interval));
  }

  show() {
    const { stored, timeline, view, clock } = this.#scene;
    fill(byId("play"), this.#timer ? "Pause" : "Play");
    byId("live").setAttribute("aria-pressed", `${view.at === null}`);
    if (!stored) return;
    const at = wantedTime(this.#scene, stored);
    this.#slider.disabled = false;
    this.#slider.max = `${Math.ceil((stored.to - stored.from) / this.#interval)}`;
    this.#slider.value = `${Math.ceil((at - stored.from) / this.#interval)}`;
    this.#slider.setAttribute("aria-valuetext", clock.full(at));
    if (!timeline) return;
    const [title, values, write, round] = chartedSeries(this.#scene, timeline);
    const chart = new Chart(byId("history-chart").getBoundingClientRect(), stored, clock);
    fill(byId("history-title"), title);
    fill(byId("history-chart"), svg("svg", { "aria-hidden": true }, chart.axis(), chart.curve(timeline.times, values, write, null, round), chart.cursor(at)));
  }
}
