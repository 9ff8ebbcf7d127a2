// Small SVG charts over time.

import { h, svg } from "./dom.js";
import { dayLength as day, roundDown } from "./format.js";

/** @import {Clock} from "./format.js" */
/** @import {Span, Typical} from "./types.js" */

/** @typedef {{kind: "usual" | "expected", times: number[], ranges: (Typical | null)[]}} Band A line with a range around it. */

const minute = 60_000;
const steps = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((n) => n * minute).concat([1, 2, 7, 14, 28, 91, 364].map((n) => n * day));

/** @type {(kind: Band["kind"] | "measured", label: string) => Element} A line of a chart's legend. */
export function chartKey(kind, label) {
  const band = kind === "measured" ? null : svg("path", { class: `band ${kind}`, d: "M0 0h18v10H0Z" });
  const line = svg("path", { class: band ? `middle ${kind}` : "curve", d: "M0 5h18" });
  return h("span", {}, svg("svg", { width: 18, height: 10, "aria-hidden": true }, band, line), label);
}

export class Chart {
  /**
   * @param {{width: number, height: number}} size In pixels.
   * @param {Span} span
   * @param {Clock} clock
   */
  constructor({ width, height }, span, clock) {
    this.width = width;
    this.top = 8;
    this.bottom = height - 18;
    this.span = span;
    this.clock = clock;
  }

  /** @param {number} time */
  x(time) {
    const { from, to } = this.span;
    return this.width * Math.max(0, Math.min(1, (time - from) / (to - from || 1)));
  }

  /** Marks round times of the history's zone. */
  axis() {
    const { clock, span } = this;
    const step = steps.find((ms) => (ms / (span.to - span.from)) * this.width >= 64) ?? span.to - span.from + day;
    const marks = [svg("path", { class: "grid", d: `M0 ${this.bottom}H${this.width}` })];
    const midnight = span.from - (span.from % minute) - clock.sinceMidnight(span.from);
    for (let time = midnight + Math.ceil((span.from - midnight) / step) * step; time <= span.to; time += step) {
      const x = this.x(time);
      if (x < 16 || x > this.width - 16) continue;
      // Noon names the right day even after the clocks change.
      const label = step >= day || clock.sinceMidnight(time) === 0 ? clock.day(time + day / 2) : clock.minute(time);
      marks.push(svg("path", { class: "grid", d: `M${x} ${this.top}V${this.bottom}` }));
      marks.push(svg("text", { x, y: this.bottom + 16, "text-anchor": "middle" }, label));
    }
    return svg("g", {}, ...marks);
  }

  /**
   * Splits the indexes of values into runs, broken where a value is unknown or ticks are missing.
   * @type {(times: number[], values: unknown[]) => number[][]}
   */
  #runs(times, values) {
    const gaps = times.slice(1).map((time, i) => time - times[i]);
    const longest = 4 * gaps.toSorted((a, b) => a - b)[gaps.length >> 1];
    /** @type {number[][]} */
    const runs = [];
    values.forEach((value, i) => {
      if (value === null) return;
      if (i === 0 || values[i - 1] === null || gaps[i - 1] > longest) runs.push([]);
      runs.at(-1)?.push(i);
    });
    return runs;
  }

  /**
   * A curve, over its bands. Without any it is filled.
   * @param {number[]} times
   * @param {(number | null)[]} values
   * @param {(value: number) => string} write
   * @param {{limit?: number | null, round?: (value: number) => number, bands?: Band[]}} options The limit is
   *   marked with a line, and round rounds down to a value that is worth marking.
   */
  curve(times, values, write, { limit = null, round = roundDown, bands = [] }) {
    const highs = bands.flatMap(({ ranges }) => ranges.map((range) => Math.max(range?.low ?? 0, range?.high ?? 0)));
    const most = 1.05 * Math.max(limit ?? 0, ...values.map((value) => value ?? 0), ...highs) || 1;
    /** @param {number} value */
    const y = (value) => this.bottom - (value / most) * (this.bottom - this.top);
    /** @type {(time: number, value?: number | null) => number[]} */
    const point = (time, value) => [this.x(time), y(value ?? 0)].map((n) => Math.round(n * 10) / 10);
    /** @type {(name: string, runs: number[][][]) => Element} */
    const line = (name, runs) => svg("path", { class: name, d: runs.map((run) => `M${run[0]}L${run.join(" ")}`).join("") });
    const behind = bands.flatMap(({ kind, times: at, ranges }) => {
      const [middles, lows, tops] = /** @type {const} */ (["usual", "low", "high"]).map((edge) => this.#runs(at, ranges).map((run) => run.map((i) => point(at[i], ranges[i]?.[edge]))));
      return [line(`band ${kind}`, lows.map((run, i) => [...run, ...tops[i].reverse()])), line(`middle ${kind}`, middles)];
    });
    const runs = this.#runs(times, values).map((run) => run.map((i) => point(times[i], values[i])));
    const mark = round(most);
    return svg(
      "g",
      {},
      svg("path", { class: "grid", d: `M0 ${y(mark)}H${this.width}` }),
      highs.some(Boolean) ? null : svg("path", { class: "area", d: runs.map((run) => `M${run[0][0]} ${this.bottom}L${run.join(" ")}V${this.bottom}`).join("") }),
      ...behind,
      line("curve", runs),
      limit === null ? null : svg("path", { class: "limit", d: `M0 ${y(limit)}H${this.width}` }),
      svg("text", { class: "mark", x: 0, y: y(mark) + 4 }, write(mark)),
    );
  }

  /** @type {(left: number, right: number) => Element} Shades the part that is a forecast, given in pixels. */
  future(left, right) {
    return svg("path", { class: "future", d: `M${left} ${this.top - 4}H${right}V${this.bottom}H${left}Z` });
  }

  /** @param {number} time */
  cursor(time) {
    return svg("path", { class: "cursor", d: `M${this.x(time)} ${this.top - 4}V${this.bottom}` });
  }
}
