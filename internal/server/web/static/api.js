// Every request to the server goes through this module.

import { aheadText } from "./address.js";
import { Roads } from "./roads.js";
import { readToken, replaceToken } from "./token.js";

/** @import {Bottlenecks, CellLevel, Directions, Division, FlowSeries, RemoteNetwork, Frame, Incidents, Outlook, Picture, Point, Queues, Ranking, Refusal, Series, Span, Summary, Timeline, UsualTimeline} from "./types.js" */

/** The most points that a timeline is asked for. One with fewer has every tick. */
export const timelinePoints = 1000;

const cachedBytes = 96 << 20;
const cachedVersions = 3;
const streamTimeout = 40_000; // the server sends a heartbeat every 15 seconds
const unknownCode = 65535;

/** The server could not be reached, as opposed to its refusing a request. */
export class Unreachable extends Error {}

/** The server answered with a redirect, which a page may not follow to another origin. */
class Moved extends Error {}

/** The server has looked for a route and there is none, so asking again is no use. */
class NoRoute extends Error {}

/** The server finds fault with the question, or has nothing for it, so asking again is no use. */
class Refused extends Error {}

/** @type {(error: unknown) => Refusal} Other errors are thrown on. */
function asRefusal(error) {
  if (error instanceof Refused) return { refusal: error.message };
  throw error;
}

/**
 * @param {string} path
 * @param {Record<string, string | string[] | number | null>} [parameters] Nulls are left out, and a list repeats its name.
 * @returns {Promise<Response>}
 */
async function request(path, parameters = {}) {
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(parameters)) {
    for (const each of [value ?? []].flat()) url.searchParams.append(name, String(each));
  }
  const token = readToken();
  const response = await fetch(url, { headers: token ? { Authorization: `Bearer ${token}` } : {}, redirect: "manual" }).catch((cause) => {
    throw new Unreachable("Connection lost", { cause });
  });
  if (response.ok) return response;
  if (response.status === 401 && response.headers.get("WWW-Authenticate")?.startsWith("Bearer")) {
    await replaceToken(token);
    return request(path, parameters);
  }
  if (response.type === "opaqueredirect") throw new Moved("The server has sent this request elsewhere; reload the page if this lasts");
  const body = await response.json().catch(() => null);
  if (["NoRoute", "NoSegment"].includes(body?.code)) throw new NoRoute(body.message);
  if (body?.error && [400, 404].includes(response.status)) throw new Refused(body.error);
  throw body?.error ? new Error(body.error) : new Unreachable(`Connection lost (HTTP ${response.status})`);
}

/** @type {(...args: Parameters<typeof request>) => Promise<any>} */
const json = async (...args) => (await request(...args)).json();

/** @param {number} time */
const isoTime = (time) => new Date(time).toISOString();

/** @param {Span} span */
const spanParameters = ({ from, to }) => ({ from: isoTime(from), to: isoTime(to) });

/** @type {() => Promise<{networks: Summary[], elsewhere?: RemoteNetwork[]}>} */
export const networks = () => json("v1/networks");

/**
 * Takes the operator to the instance that has a network, with the same view.
 * @param {RemoteNetwork} network
 * @returns {never}
 */
export function goToOwner({ name, url }) {
  if (!/^https?:\/\//.test(url)) throw new Error(`No instance has “${name}” open just now`);
  const fields = new URLSearchParams(location.hash.slice(1));
  fields.set("network", name);
  location.replace(`${url}/#${fields}`);
  throw new Error(`“${name}” is at ${url}`);
}

/** @type {() => Promise<{tiles: string, units?: import("./types.js").Units}>} */
export const config = () => json("v1/config");

/**
 * @param {ArrayBuffer} bytes
 * @returns {Frame}
 */
function decodeFrame(bytes) {
  const start = 4 + new DataView(bytes).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(bytes.slice(4, start)));
  const n = (bytes.byteLength - start) / (header.block_bytes + 2 + (header.speed_scale ? 2 : 0) + (header.usual_scale ? 2 : 0));
  const block = header.block_bytes === 2 ? new Uint16Array(bytes, start, n) : new Uint32Array(bytes, start, n);
  /** @type {(index: number, scale: number) => Float32Array} */
  function column(index, scale) {
    const codes = new Uint16Array(bytes, start + block.byteLength + 2 * n * index, n);
    const values = new Float32Array(n);
    for (let s = 0; s < n; s++) values[s] = codes[s] === unknownCode ? NaN : codes[s] / scale;
    return values;
  }
  const speed = header.speed_scale ? column(1, header.speed_scale) : null;
  const usual = header.usual_scale ? column(speed ? 2 : 1, header.usual_scale) : null;
  return { ...header, block, level: column(0, header.level_scale), speed, usual };
}

/**
 * Puts a value last in a cache, and drops the first ones until the rest fit.
 * @type {<K, V>(cache: Map<K, V>, key: K, value: V, capacity: number) => void}
 */
function keepRecent(cache, key, value, capacity) {
  cache.delete(key);
  cache.set(key, value);
  for (const old of cache.keys()) {
    if (cache.size <= capacity) break;
    cache.delete(old);
  }
}

/** The routes of one network. */
export class Client {
  /** @type {Map<string, Frame>} Least recently used first. */
  #frames = new Map();
  /** @type {Map<number | null, Roads>} By version, least recently used first. */
  #roads = new Map();
  #name;

  /** @param {string} name */
  constructor(name) {
    this.#name = name;
  }

  /** @type {typeof request} */
  #request(route, parameters) {
    return this.#requestFromOwner(`v1/networks/${encodeURIComponent(this.#name)}${route}`, parameters);
  }

  /** @type {typeof request} */
  async #requestFromOwner(path, parameters) {
    try {
      return await request(path, parameters);
    } catch (error) {
      const moved = error instanceof Moved && (await networks()).elsewhere?.find(({ name }) => name === this.#name);
      if (moved) goToOwner(moved);
      throw error;
    }
  }

  /** @type {typeof json} */
  async #json(route, parameters) {
    return (await this.#request(route, parameters)).json();
  }

  /** @returns {Promise<Summary>} */
  summary() {
    return this.#json("");
  }

  /** @param {number | null} version Null is that of the last tick. */
  async roads(version) {
    const roads = this.#roads.get(version) ?? new Roads(await this.#json("/geometry", { version }));
    keepRecent(this.#roads, roads.version, roads, cachedVersions);
    return roads;
  }

  /**
   * @param {number} version
   * @returns {Promise<{levels: CellLevel[]}>}
   */
  cells(version) {
    return this.#json("/cells/drawing", { version });
  }

  /**
   * @param {Span | null} span Null is the whole history.
   * @returns {Promise<Timeline | Refusal>}
   */
  timeline(span) {
    return this.#json("/timeline", { ...(span && spanParameters(span)), max: timelinePoints }).catch(asRefusal);
  }

  /**
   * @param {number} at No later than the last tick, so that the answer never changes.
   * @param {Division} division
   * @param {string} columns
   */
  async frame(at, { k, shape }, columns) {
    const key = `${at} ${k} ${shape} ${columns}`;
    const frame =
      this.#frames.get(key) ?? decodeFrame(await (await this.#request("/frame", { at: isoTime(at), k, shape, with: columns })).arrayBuffer());
    keepRecent(this.#frames, key, frame, Math.min(500, cachedBytes / (frame.block.buffer.byteLength + 3 * frame.level.byteLength)));
    return frame;
  }

  /**
   * @param {number | Span} when
   * @param {number} top
   * @returns {Promise<Ranking>}
   */
  jams(when, top) {
    if (typeof when === "number") return this.#json("/jams", { at: isoTime(when), top });
    return this.#json("/jams", { ...spanParameters(when), top });
  }

  /** @type {(at: number, ahead: number) => Promise<Frame>} It has levels, and nothing that only a tick has. */
  async forecast(at, ahead) {
    const { level, speed, version, ...forecast } = await this.#json("/forecast/drawing", { at: isoTime(at), ahead: aheadText(ahead) });
    /** @param {(number | null)[]} numbers */
    const column = (numbers) => Float32Array.from(numbers, (n) => n ?? NaN);
    const none = { k: 0, blocks: [], block: new Uint16Array(), block_partition: [], partitions: [], jams: [], faults: [], never_read: [], usual: null };
    return { ...none, time: forecast.time, version, level: column(level), speed: speed ? column(speed) : null, forecast };
  }

  /** @type {(segment: string, at: number) => Promise<Outlook | Refusal>} */
  outlook(segment, at) {
    return this.#json(`/forecast/segments/${encodeURIComponent(segment)}`, { at: isoTime(at) }).catch(asRefusal);
  }

  /** @type {(span: Span) => Promise<UsualTimeline | Refusal>} */
  usualTimeline(span) {
    return this.#json("/timeline/typical", spanParameters(span)).catch(asRefusal);
  }

  /** @type {(at: number) => Promise<Incidents>} */
  incidents(at) {
    return this.#json("/incidents", { at: isoTime(at) });
  }

  /** @type {(at: number, top: number) => Promise<Queues>} */
  queues(at, top) {
    return this.#json("/queues", { at: isoTime(at), top });
  }

  /** @type {(span: Span, options: {days: string | null, hours: string | null, top: number}) => Promise<Bottlenecks | Refusal>} */
  bottlenecks(span, options) {
    return this.#json("/bottlenecks", { ...spanParameters(span), ...options }).catch(asRefusal);
  }

  /** @type {(segments: string[], span: Span, units: string) => Promise<Picture | Refusal>} The caller revokes the url. */
  async picture(segments, span, units) {
    try {
      const response = await this.#request("/corridor", { segments, ...spanParameters(span), format: "svg", units });
      return { url: URL.createObjectURL(await response.blob()), note: response.headers.get("Tailback-Note") ?? "" };
    } catch (error) {
      return asRefusal(error);
    }
  }

  /**
   * @param {string} id
   * @param {Span} span
   * @returns {Promise<Series>}
   */
  segment(id, span) {
    return this.#json(`/segments/${encodeURIComponent(id)}`, spanParameters(span));
  }

  /** @type {(id: number, at: number, division: Division, span: Span) => Promise<FlowSeries | Refusal>} */
  flows(id, at, { k, shape }, span) {
    return this.#json(`/flow/${id}`, { at: isoTime(at), k, shape, ...spanParameters(span) }).catch(asRefusal);
  }

  /**
   * @param {Point[]} ends
   * @param {number | null} at Null is free flow.
   * @param {number} version Of the network, for free flow.
   * @param {number} [ahead] Routes on the forecast that is made at that tick.
   * @returns {Promise<Directions>}
   */
  async directions(ends, at, version, ahead) {
    const options = { ...(at === null ? { at: "free", version } : { at: isoTime(at), ahead: ahead ? aheadText(ahead) : null }), overview: "full", geometries: "geojson" };
    try {
      return await (await this.#requestFromOwner(`route/v1/${encodeURIComponent(this.#name)}/${ends.join(";")}`, options)).json();
    } catch (error) {
      if (error instanceof NoRoute) return { message: error.message };
      throw error;
    }
  }

  /**
   * Follows the event stream until it breaks, and then throws. EventSource would
   * hide why it broke, and cannot send headers.
   * @param {() => Promise<void>} opened
   * @param {(time: number) => void} ticked
   */
  async follow(opened, ticked) {
    const reader = (await this.#request("/events")).body?.pipeThrough(new TextDecoderStream()).getReader();
    const disconnect = () => reader?.cancel().catch(() => {}); // it rejects if the stream has broken already
    let watchdog = setTimeout(disconnect, streamTimeout);
    try {
      await opened();
      for (let rest = ""; ; ) {
        const chunk = (await reader?.read().catch(() => null))?.value;
        if (chunk === undefined) break;
        clearTimeout(watchdog);
        watchdog = setTimeout(disconnect, streamTimeout);
        const events = (rest + chunk).split("\n\n");
        rest = events.pop() ?? "";
        for (const event of events) {
          const data = /^event: ?tick$/m.test(event) && /^data:(.*)$/m.exec(event);
          if (data) ticked(Date.parse(JSON.parse(data[1]).time));
        }
      }
    } finally {
      clearTimeout(watchdog);
      disconnect();
    }
    throw new Unreachable("Connection lost");
  }
}
