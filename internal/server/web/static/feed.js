// Keeps a scene's data in step with its view and with the server.

import { selectedPartition } from "./areas.js";
import { selectedIncident } from "./incidents.js";
import { GrowingLoader, Loader, sleep } from "./loader.js";
import { horizons, periodAround, periodInView, wantedTime } from "./periods.js";
import { corridorOf } from "./picture.js";

/** @import {Client} from "./api.js" */
/** @import {Frame, Scene, Span, Summary} from "./types.js" */

const askedQueues = 500;
const askedBottlenecks = 50;
const listedJams = 50;
const periodJams = 30;
const periodStep = 60; // ticks

/** @type {(summary: Summary) => Span | null} */
export const storedSpan = ({ first, last }) => (first && last ? { from: Date.parse(first), to: Date.parse(last) } : null);

export class Feed {
  /** When the last few ticks came, by this machine's clock. */
  arrivals = /** @type {number[]} */ ([]);
  opened = Date.now();
  /** @type {Error | null} */
  #streamError = null;
  #scene;
  #client;
  #changed;
  #loaders;

  /**
   * @param {Scene} scene
   * @param {Client} client
   * @param {() => void} changed Must lead to a call of update.
   */
  constructor(scene, client, changed) {
    this.#scene = scene;
    this.#client = client;
    this.#changed = changed;
    this.#loaders = {
      frame: new Loader(0, changed),
      forecast: new Loader(0, changed),
      incidents: new Loader(120, changed),
      queues: new Loader(120, changed),
      bottlenecks: new GrowingLoader(changed),
      picture: new GrowingLoader(changed),
      ranking: new Loader(120, changed),
      timeline: new Loader(500, changed),
      usualTimeline: new GrowingLoader(changed),
      outlook: new Loader(400, changed),
      period: new Loader(1000, changed),
      series: new Loader(400, changed),
      flows: new Loader(1000, changed),
      cells: new Loader(0, changed),
      trip: new Loader(120, changed),
    };
    if (scene.summary.live) this.#follow();
  }

  get error() {
    return this.#streamError ?? Object.values(this.#loaders).find((loader) => loader.error)?.error ?? null;
  }

  get awaitsFrame() {
    return this.#loaders.frame.busy;
  }

  /** Asks for whatever the view needs and the scene lacks. */
  update() {
    const scene = this.#scene;
    const client = this.#client;
    const { stored, frame, view, roads } = scene;
    const load = this.#loaders;
    const wantsCells = view.mode === "cell";
    load.cells.want(`${wantsCells} ${roads.version} ${!scene.cells}`, async () => {
      if (!wantsCells || scene.cells) return;
      const { levels } = await client.cells(roads.version);
      if (scene.roads.version === roads.version) scene.cells = levels;
    });
    this.#wantTrip();
    if (!stored) return;

    const at = wantedTime(scene, stored);
    const { ahead, k, shape, mode } = view;
    const columns = { usual: "speed,usual", partition: "speed,places" }[mode] ?? "speed";
    // A forecast may take seconds, so it has a loader of its own: the way back to the ticks stays open.
    load.frame.want(`${at} ${!ahead} ${k} ${shape} ${columns}`, async () => {
      if (!ahead || !scene.frame) await this.#showFrame(await client.frame(at, { k, shape }, columns), () => !(view.ahead && scene.frame?.forecast));
    });
    if (!frame) return;
    load.forecast.want(ahead ? `${at} ${ahead}` : "none", async () => {
      if (ahead) await this.#showFrame(await client.forecast(at, ahead), () => view.ahead !== null);
    });
    const inView = periodInView(scene, stored);
    load.timeline.want(`${inView.from} ${inView.to}`, async () => {
      const timeline = await client.timeline(view.period && inView);
      scene.timeline = "refusal" in timeline ? null : timeline; // a period may have no ticks
    });
    load.usualTimeline.wantUpTo(`${inView.from}`, inView.to, {
      load: () => client.usualTimeline(inView),
      show: (answer) => (scene.usualTimeline = answer && "times" in answer ? answer : null),
    });
    const shown = Date.parse(frame.forecast?.issued ?? frame.time);
    const span = this.#windowAround(shown, stored);
    if (scene.summary.threshold !== null && !frame.forecast) {
      load.incidents.want(frame.time, async () => {
        scene.incidents = await client.incidents(shown);
      });
      load.queues.want(frame.time, async () => {
        scene.queues = await client.queues(shown, askedQueues);
      });
      this.#wantBottlenecks(inView);
      this.#wantPicture(periodAround("day", shown, scene.clock, stored));
      load.ranking.want(frame.time, async () => {
        scene.ranking = await client.jams(shown, listedJams);
      });
      load.period.want(`${span.from} ${span.to}`, async () => {
        scene.period = { ...(await client.jams(span, periodJams)), ...span };
      });
    }
    this.#wantFlows(shown, span);
    scene.incident = selectedIncident(scene);
    this.#wantChart(span, frame.forecast || shown === stored.to ? shown : null);
  }

  /**
   * A frame and its roads change together, since only those roads number its segments.
   * @param {Frame} frame
   * @param {() => boolean} stillWanted
   */
  async #showFrame(frame, stillWanted) {
    const scene = this.#scene;
    const roads = frame.version === scene.roads.version ? scene.roads : await this.#client.roads(frame.version);
    if (!stillWanted()) return;
    if (roads !== scene.roads) Object.assign(scene, { roads, cells: null });
    scene.frame = frame;
    scene.hasSpeeds ||= frame.speed !== null;
  }

  /**
   * @param {Span} span
   * @param {number | null} issued The tick from which the chart runs on with the forecast, if it does.
   */
  #wantChart(span, issued) {
    const scene = this.#scene;
    const { view: { selection }, incident, roads } = scene;
    const wanted = selection?.kind === "segment" || selection?.kind === "bottleneck" ? selection.id : (incident?.segment ?? null);
    const id = wanted !== null && roads.find(wanted) >= 0 ? wanted : null;
    this.#loaders.series.want(id === null ? "none" : `${span.from} ${span.to} ${roads.version} ${id}`, async () => {
      scene.series = id === null ? null : await this.#client.segment(id, span);
    });
    this.#loaders.outlook.want(id === null ? "none" : `${issued} ${id}`, async () => {
      const answer = id === null || issued === null || !horizons(scene).length ? null : await this.#client.outlook(id, issued);
      scene.outlook = answer && "ticks" in answer ? answer : null;
    });
  }

  /** @type {(at: number, span: Span) => void} */
  #wantFlows(at, span) {
    const scene = this.#scene;
    const [id, { k, shape }] = [selectedPartition(scene)?.id, scene.view];
    this.#loaders.flows.want(id ? `${id} ${at} ${k} ${shape} ${span.from} ${span.to}` : "none", async () => {
      const answer = id ? await this.#client.flows(id, at, { k, shape }, span) : null;
      scene.flows = answer && "refusal" in answer ? { partition: id ?? 0, units: { flow: "", density: "" }, ticks: [], note: answer.refusal } : answer;
    });
  }

  /** @param {Span} span */
  #wantBottlenecks(span) {
    const scene = this.#scene;
    const { list, selection, days, hours } = scene.view;
    const wanted = list === "bottlenecks" || selection?.kind === "bottleneck";
    this.#loaders.bottlenecks.wantUpTo(`${wanted} ${scene.view.period} ${span.from} ${days} ${hours}`, span.to, {
      load: async () => (wanted ? this.#client.bottlenecks(span, { days, hours, top: askedBottlenecks }) : null),
      show: (answer) => (scene.bottlenecks = answer),
    });
  }

  /** @param {Span} day */
  #wantPicture(day) {
    const scene = this.#scene;
    scene.corridor = corridorOf(scene);
    const [segments, units] = [scene.corridor?.segments ?? [], scene.view.units ?? scene.serverUnits];
    this.#loaders.picture.wantUpTo(JSON.stringify([segments, day.from, units]), day.to, {
      load: async () => (segments.length ? this.#client.picture(segments, day, units) : null),
      show(answer) {
        if (scene.picture && "url" in scene.picture) URL.revokeObjectURL(scene.picture.url);
        scene.picture = answer;
      },
    });
  }

  #wantTrip() {
    const scene = this.#scene;
    const { stored, frame, view } = scene;
    const ends = view.route?.length === 2 && (frame || !stored) ? view.route : null;
    const at = frame && Date.parse(frame.forecast?.issued ?? frame.time);
    const forecast = frame?.forecast ? frame.time : null;
    const ahead = forecast && at !== null ? Date.parse(forecast) - at : 0;
    const { version } = scene.roads;
    this.#loaders.trip.want(ends ? `${ends} ${at} ${ahead}` : "none", async () => {
      if (!ends) return;
      const known = scene.trip?.version === version && `${scene.trip.ends}` === `${ends}` ? scene.trip.free : null;
      const free = known ?? (await this.#client.directions(ends, null, version));
      scene.trip = { ends, version, forecast, free, now: free.routes ? await this.#client.directions(ends, at, version, ahead) : free };
    });
  }

  /**
   * A window around a time. It moves in steps, so that it holds still during play.
   * @param {number} time
   * @param {Span} stored
   */
  #windowAround(time, stored) {
    const step = periodStep * this.#scene.summary.interval_seconds * 1000;
    const to = Math.min(stored.to, (Math.floor(time / step) + 2) * step);
    return { from: Math.max(stored.from, to - 3 * step), to };
  }

  async #follow() {
    for (;;) {
      try {
        await this.#client.follow(
          () => this.#catchUp(),
          (time) => this.#ticked(time),
        );
      } catch (error) {
        this.#streamError = /** @type {Error} */ (error);
        this.#changed();
      }
      await sleep(2000);
    }
  }

  async #catchUp() {
    this.#scene.stored = storedSpan(await this.#client.summary());
    this.#streamError = null;
    this.#changed();
  }

  /** @param {number} time */
  #ticked(time) {
    const { from, to } = this.#scene.stored ?? { from: time, to: time };
    this.#scene.stored = { from, to: Math.max(to, time) };
    this.arrivals = [...this.arrivals.slice(-5), Date.now()];
    this.#changed();
  }
}
