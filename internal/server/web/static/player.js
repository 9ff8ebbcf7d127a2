// The time slider, its chart and its buttons, the date picker, and the choice of the period in view.

import { periods } from "./address.js";
import { timelinePoints } from "./api.js";
import { Chart, chartKey } from "./chart.js";
import { byId, fill, inputById, svg } from "./dom.js";
import { amount, distance, duration, levelName, roundDistance } from "./format.js";
import { horizons, periodInView, wantedTime } from "./periods.js";

/** @import {Feed} from "./feed.js" */
/** @import {Scene, Span} from "./types.js" */

const playStep = 250; // milliseconds a tick

// The slider counts from 0 to 1 over the period in view. The forecast has this much more, whatever
// the period: to scale, an hour after a month would be too narrow to hit.
const forecastRoom = 0.2;

/** @type {(scene: Scene) => [string, "mean_level" | "congested_m" | "congested_segments", (value: number) => string, ((value: number) => number)?]} */
function chartedSeries({ summary, roads }) {
  const { name, unit, factor } = levelName(summary);
  if (summary.threshold === null) return [`Mean ${name}`, "mean_level", (level) => `${amount(level * factor)} ${unit}`];
  if (roads.hasLengths) return ["Congested length", "congested_m", distance, roundDistance];
  return ["Congested segments", "congested_segments", amount];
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
    this.#slider.oninput = () => this.#slide(this.#slider.valueAsNumber);
    this.#slider.onkeydown = (event) => {
      const [earlier, later] = [() => this.step(-1), () => this.step(1)];
      const move = { ArrowLeft: earlier, ArrowDown: earlier, ArrowRight: later, ArrowUp: later, End: () => this.#slide(1) }[event.key];
      if (!move || event.altKey || event.metaKey) return;
      event.preventDefault();
      move();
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

  /** @param {number} position */
  #slide(position) {
    const { stored, view } = this.#scene;
    if (!stored) return;
    const [{ from, to }, offered] = [periodInView(this.#scene, stored), horizons(this.#scene)];
    const ahead = offered[Math.round(((position - 1) / forecastRoom) * offered.length) - 1];
    if (ahead) this.seek(view.ahead ? view.at : null, ahead);
    else this.seek(Math.min(to, from + Math.round((position * (to - from)) / this.#interval) * this.#interval));
  }

  /**
   * @param {number | null} time Null follows the last tick.
   * @param {number | null} ahead Shows the forecast that is made then.
   */
  seek(time, ahead = null) {
    clearInterval(this.#timer);
    this.#timer = 0;
    Object.assign(this.#scene.view, { at: time, ahead });
    this.#changed();
  }

  /** @param {1 | -1} direction From the last tick, it steps on into the forecast. */
  step(direction) {
    const { stored, view } = this.#scene;
    const offered = horizons(this.#scene);
    if (view.ahead) this.seek(view.at, offered[Math.min(offered.length - 1, offered.indexOf(view.ahead) + direction)]);
    else if (stored && direction > 0 && offered.length && wantedTime(this.#scene, stored) === stored.to) this.seek(null, offered[0]);
    else this.seek(this.#neighbour(direction));
  }

  /** Plays or pauses. From the last tick, play starts again at the first. It never enters the forecast. */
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
    const { stored, view, clock } = this.#scene;
    fill(byId("play"), this.#timer ? "Pause" : "Play");
    byId("live").setAttribute("aria-pressed", `${view.at === null && !view.ahead}`);
    if (!stored) return;
    const at = wantedTime(this.#scene, stored);
    const span = periodInView(this.#scene, stored);
    /** @param {number} time */
    const picked = (time) => new Date(clock.toLocal(time)).toISOString().slice(0, 16);
    // Changing the picker would undo what is being typed in it.
    if (document.activeElement !== this.#date) Object.assign(this.#date, { disabled: false, min: picked(stored.from), max: picked(stored.to), value: picked(at) });
    this.#period.value = view.period ?? "";
    this.#slider.disabled = false;
    const reach = span.to === stored.to || view.ahead ? (horizons(this.#scene).at(-1) ?? 0) : 0;
    const position = view.ahead ? 1 + (forecastRoom * view.ahead) / reach : span.to > span.from ? (at - span.from) / (span.to - span.from) : 1;
    this.#slider.max = `${reach ? 1 + forecastRoom : 1}`;
    this.#slider.value = `${position}`;
    this.#slider.setAttribute("aria-valuetext", view.ahead ? `Forecast for ${clock.full(at + view.ahead)}` : clock.full(at));
    this.#showChart(span, reach, position);
  }

  /** @type {(span: Span, reach: number, position: number) => void} reach is how far the slider runs on past the span. */
  #showChart(span, reach, position) {
    const { timeline, usualTimeline: usual, clock } = this.#scene;
    if (!timeline) return fill(byId("history-chart"));
    const [title, column, write, round] = chartedSeries(this.#scene);
    const { width, height } = byId("history-chart").getBoundingClientRect();
    const chart = new Chart({ width: reach ? width / (1 + forecastRoom) : width, height }, span, clock);
    const bands = usual?.[column].some(Boolean) ? [{ kind: /** @type {const} */ ("usual"), times: usual.times, ranges: usual[column] }] : [];
    const label = { class: "ahead", x: (chart.width + width) / 2, "text-anchor": "middle" };
    const future = [chart.future(chart.width, width), svg("text", { ...label, y: chart.top + 12 }, "Forecast"), svg("text", { ...label, y: chart.bottom + 16 }, `to +${duration(reach).replace(" 0 min", "")}`)];
    const cursor = svg("path", { class: "cursor", d: `M${position * chart.width} ${chart.top - 4}V${chart.bottom}` });
    fill(byId("history-title"), title);
    fill(byId("history-keys"), bands.length ? chartKey("usual", "usual") : null);
    fill(byId("history-chart"), svg("svg", { "aria-hidden": true }, ...(reach ? future : []), chart.axis(), chart.curve(timeline.times, timeline[column], write, { round, bands }), cursor));
  }
}
