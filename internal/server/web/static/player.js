// The time slider, its chart and its buttons, the date picker, and the choice of the period in view.

import { periods } from "./address.js";
import { timelinePoints } from "./api.js";
import { Chart } from "./chart.js";
import { byId, fill, inputById, svg } from "./dom.js";
import { amount, distance, levelName, roundDistance } from "./format.js";
import { periodInView, wantedTime } from "./periods.js";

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
  #date = inputById("date");
  #period = inputById("period");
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
    this.#slider.oninput = () => {
      if (!scene.stored) return;
      const { from, to } = periodInView(scene, scene.stored);
      this.seek(Math.min(to, from + this.#slider.valueAsNumber * this.#interval));
    };
    this.#date.onchange = () => {
      if (this.#date.value) this.seek(scene.clock.fromLocal(this.#date.valueAsNumber));
    };
    this.#date.onblur = changed;
    this.#period.onchange = () => {
      scene.view.period = periods.find((name) => name === this.#period.value) ?? null;
      changed();
    };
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
    const ticks = timeline && timeline.times.length < timelinePoints / 2 && at >= timeline.times[0] && at <= (timeline.times.at(-1) ?? 0) ? timeline.times : [];
    const tick = direction > 0 ? ticks.find((time) => time > at) : ticks.findLast((time) => time < at);
    return Math.max(stored.from, Math.min(stored.to, tick ?? at + direction * this.#interval));
  }

  show() {
    const { stored, timeline, view, clock } = this.#scene;
    fill(byId("play"), this.#timer ? "Pause" : "Play");
    byId("live").setAttribute("aria-pressed", `${view.at === null}`);
    if (!stored) return;
    const at = wantedTime(this.#scene, stored);
    const span = periodInView(this.#scene, stored);
    /** @param {number} time */
    const picked = (time) => new Date(clock.toLocal(time)).toISOString().slice(0, 16);
    // Changing the picker would undo what is being typed in it.
    if (document.activeElement !== this.#date) Object.assign(this.#date, { disabled: false, min: picked(stored.from), max: picked(stored.to), value: picked(at) });
    this.#period.value = view.period ?? "";
    this.#slider.disabled = false;
    this.#slider.max = `${Math.ceil((span.to - span.from) / this.#interval)}`;
    this.#slider.value = `${Math.ceil((at - span.from) / this.#interval)}`;
    this.#slider.setAttribute("aria-valuetext", clock.full(at));
    if (!timeline) return fill(byId("history-chart"));
    const [title, values, write, round] = chartedSeries(this.#scene, timeline);
    const chart = new Chart(byId("history-chart").getBoundingClientRect(), span, clock);
    fill(byId("history-title"), title);
    fill(byId("history-chart"), svg("svg", { "aria-hidden": true }, chart.axis(), chart.curve(timeline.times, values, write, null, round), chart.cursor(at)));
  }
}
