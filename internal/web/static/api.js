// Every request to the server goes through this module.

/** @import {Frame, Geometry, Ranking, Series, Span, Summary, Timeline} from "./types.js" */

/** The most points that a timeline is asked for. One with fewer has every tick. */
export const timelinePoints = 1000;

const cachedBytes = 96 << 20;
const longestSilence = 40_000; // the server sends a heartbeat every 15 seconds
const unknownLevel = 65535;

/** The server could not be reached, as opposed to its refusing a request. */
export class Unreachable extends Error {}

/**
 * @param {string} path
 * @param {Record<string, string | number | null>} [parameters] Nulls are left out.
 */
async function request(path, parameters = {}) {
  const url = new URL(`v1/${path}`, document.baseURI);
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== null) url.searchParams.set(name, String(value));
  }
  const response = await fetch(url).catch((cause) => {
    throw new Unreachable("Connection lost", { cause });
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  throw body?.error ? new Error(body.error) : new Unreachable(`Connection lost (HTTP ${response.status})`);
}

/** @type {(...args: Parameters<typeof request>) => Promise<any>} */
const json = async (...args) => (await request(...args)).json();

/** @param {number} time */
const stamp = (time) => new Date(time).toISOString();

/** @type {() => Promise<Summary[]>} */
export const networks = async () => (await json("networks")).networks;

/** @type {() => Promise<{tiles: string}>} */
export const config = () => json("config");

/**
 * @param {ArrayBuffer} bytes
 * @returns {Frame}
 */
function decodeFrame(bytes) {
  const start = 4 + new DataView(bytes).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(bytes.slice(4, start)));
  const n = (bytes.byteLength - start) / (header.block_bytes + 2);
  const block = header.block_bytes === 2 ? new Uint16Array(bytes, start, n) : new Uint32Array(bytes, start, n);
  const scaled = new Uint16Array(bytes, start + block.byteLength, n);
  const level = new Float32Array(n);
  for (let s = 0; s < n; s++) level[s] = scaled[s] === unknownLevel ? NaN : scaled[s] / header.level_scale;
  return { ...header, block, level };
}

/** The routes of one network. */
export class Client {
  /** @type {Map<string, Frame>} Least recently used first. */
  #frames = new Map();
  #path;

  /** @param {string} name */
  constructor(name) {
    this.#path = `networks/${encodeURIComponent(name)}`;
  }

  /** @returns {Promise<Summary>} */
  summary() {
    return json(this.#path);
  }

  /** @returns {Promise<Geometry>} */
  geometry() {
    return json(`${this.#path}/geometry`);
  }

  /** @returns {Promise<Timeline>} */
  timeline() {
    return json(`${this.#path}/timeline`, { max: timelinePoints });
  }

  /**
   * @param {number} at No later than the last tick, so that the answer never changes.
   * @param {number | null} k
   */
  async frame(at, k) {
    const key = `${at} ${k}`;
    const frame =
      this.#frames.get(key) ?? decodeFrame(await (await request(`${this.#path}/frame`, { at: stamp(at), k })).arrayBuffer());
    this.#frames.delete(key);
    this.#frames.set(key, frame);
    const room = Math.min(500, cachedBytes / (frame.block.buffer.byteLength + frame.level.byteLength));
    for (const old of this.#frames.keys()) {
      if (this.#frames.size <= room) break;
      this.#frames.delete(old);
    }
    return frame;
  }

  /**
   * @param {number | Span} when
   * @param {number} top
   * @returns {Promise<Ranking>}
   */
  jams(when, top) {
    const path = `${this.#path}/jams`;
    if (typeof when === "number") return json(path, { at: stamp(when), top });
    return json(path, { from: stamp(when.from), to: stamp(when.to), top });
  }

  /**
   * @param {string} id
   * @param {Span} span
   * @returns {Promise<Series>}
   */
  segment(id, { from, to }) {
    return json(`${this.#path}/segments/${encodeURIComponent(id)}`, { from: stamp(from), to: stamp(to) });
  }

  /**
   * Follows the event stream until it breaks, and then throws. EventSource would
   * hide why it broke, and cannot send headers.
   * @param {() => Promise<void>} opened
   * @param {(time: number) => void} ticked
   */
  async follow(opened, ticked) {
    const reader = (await request(`${this.#path}/events`)).body?.pipeThrough(new TextDecoderStream()).getReader();
    const hangUp = () => reader?.cancel().catch(() => {}); // it rejects if the stream has broken already
    let watchdog = setTimeout(hangUp, longestSilence);
    try {
      await opened();
      for (let rest = "", chunk; (chunk = (await reader?.read().catch(() => null))?.value) !== undefined; ) {
        clearTimeout(watchdog);
        watchdog = setTimeout(hangUp, longestSilence);
        const events = (rest + chunk).split("\n\n");
        rest = events.pop() ?? "";
        for (const event of events) {
          const data = /^event: ?tick$/m.test(event) && /^data:(.*)$/m.exec(event);
          if (data) ticked(Date.parse(JSON.parse(data[1]).time));
        }
      }
    } finally {
      clearTimeout(watchdog);
      hangUp();
    }
    throw new Unreachable("Connection lost");
  }
}
