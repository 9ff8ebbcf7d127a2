// Joins the parts: input changes the view, and every change redraws from the scene.

import { readAddress, shapes, writeAddress } from "./address.js";
import { colour, modes, shownCellLevel, shownMode } from "./colours.js";
import { showDetail } from "./detail.js";
import { byId, fill, h, inputById } from "./dom.js";
import { Feed } from "./feed.js";
import { showForecast } from "./forecast.js";
import { plural, setUnits } from "./format.js";
import { bindGestures } from "./gestures.js";
import { showIncidents } from "./incidents.js";
import { showJams } from "./jams.js";
import { showLegend } from "./legend.js";
import { showLineage } from "./lineage.js";
import { showLists } from "./lists.js";
import { MapView } from "./map.js";
import { showPartitions } from "./partition.js";
import { horizons } from "./periods.js";
import { showPicture } from "./picture.js";
import { Player } from "./player.js";
import { placeOf, shownSegments } from "./queues.js";
import { bindFilters, showRanked } from "./ranked.js";
import { bindSearch } from "./search.js";
import { openIncidents } from "./severity.js";
import { showFigures, showStatus } from "./status.js";
import { bindTip } from "./tip.js";
import { showTrip, withEnd } from "./trip.js";

/** @import {Client} from "./api.js" */
/** @import {Partition, Point, Scene, Selection, View} from "./types.js" */

export class App {
  #requested = false;
  /** @type {unknown[]} What the colouring was made from. */
  #colouredFrom = [];
  #colouring;
  #scene;
  #feed;
  #map;
  #player;

  /**
   * @param {Scene} scene
   * @param {Client} client
   * @param {string} tiles
   */
  constructor(scene, client, tiles) {
    const canvas = /** @type {HTMLCanvasElement} */ (byId("map"));
    const changed = () => this.#changed();
    this.#scene = scene;
    this.#colouring = colour(scene);
    this.#feed = new Feed(scene, client, changed);
    this.#player = new Player(scene, this.#feed, changed);
    this.#map = new MapView(canvas, scene, tiles);
    bindGestures(canvas, this.#map, (x, y, reach) => this.#click(x, y, reach));
    bindTip(canvas, this.#map, scene);
    bindSearch(scene, this);
    bindFilters(scene, changed);
    this.#bindControls();
    this.#readAddress();
    addEventListener("hashchange", () => this.#readAddress());
    addEventListener("resize", changed);
    setInterval(() => showStatus(scene, this.#feed), 1000);
    // Browsers limit how often a page may change its address.
    setInterval(() => writeAddress(scene.summary.name, scene.view, this.#map.viewpoint), 400);
  }

  /** @param {Selection | null} selection */
  select(selection) {
    this.#scene.view.selection = selection;
    this.#changed();
  }

  /** @param {Point[] | null} ends */
  setRoute(ends) {
    this.#scene.view.route = ends;
    this.#changed();
  }

  /** @param {string | null} measure */
  setChart(measure) {
    this.#scene.view.chart = measure;
    this.#changed();
  }

  /** @param {View["list"]} list */
  setList(list) {
    this.#scene.view.list = list;
    this.#changed();
  }

  /** @param {number | null} time */
  seek(time) {
    this.#player.seek(time);
  }

  /** @param {number} id */
  openIncident(id) {
    const { roads } = this.#scene;
    const incident = openIncidents(this.#scene).find((each) => each.id === id);
    if (incident?.scope === "road") this.#map.flyTo(roads.boxOf(roads.findAll([incident.segment, ...incident.now.segments])));
    this.select({ kind: "incident", id: `${id}` });
  }

  /** @param {string} id Flies to the bottleneck's queue, and goes to its longest if it has none at the tick shown. */
  openBottleneck(id) {
    const scene = this.#scene;
    const { queue, ranked } = placeOf(scene, id);
    if (ranked && !queue) this.seek(Date.parse(ranked.longest_time));
    this.#map.flyTo(scene.roads.boxOf(shownSegments(scene, id)));
    this.select({ kind: "bottleneck", id });
  }

  /** @param {string} name */
  openRoad(name) {
    const { roads } = this.#scene;
    this.#map.flyTo(roads.boxOf(roads.named(name)));
    this.select({ kind: "road", id: name });
  }

  /** @param {number} id Flies to the jam, and goes to its peak if it is not alive at the tick shown. */
  openJam(id) {
    const { ranking, period, frame, roads } = this.#scene;
    const alive = frame?.jams.find((jam) => jam.id === id);
    const jam = [...(ranking?.jams ?? []), ...(period?.jams ?? [])].find((each) => each.id === id);
    if (jam && !alive) this.#player.seek(Date.parse(jam.peak_time));
    this.#map.flyTo(alive ? roads.boxOf(alive.segments) : roads.projectBox(jam?.bbox));
    this.select({ kind: "jam", id: `${id}` });
  }

  /** @type {(id: string, around?: string[]) => void} The map takes in the segments around it too. */
  openSegment(id, around = []) {
    const { roads } = this.#scene;
    this.#map.flyTo(roads.boxOf(roads.findAll([id, ...around])));
    this.select({ kind: "segment", id });
  }

  /** @param {Partition} partition */
  openPartition({ id, bbox }) {
    this.#scene.view.mode = "partition";
    this.#map.flyTo(this.#scene.roads.projectBox(bbox));
    this.select({ kind: "partition", id: `${id}` });
  }

  /** @type {(x: number, y: number, reach: number) => void} Every click on the map comes here. */
  #click(x, y, reach) {
    const { frame, view, roads } = this.#scene;
    if (view.route) return this.setRoute(withEnd(view.route, this.#map.pointAt(x, y)));
    const incident = this.#map.pickIncident(x, y);
    if (incident) return this.openIncident(incident.id);
    const mark = this.#map.pickMark(x, y, reach);
    if (mark) return this.openBottleneck(mark.segment);
    const s = this.#map.pick(x, y, reach);
    const shaded = s < 0 && this.#map.pickArea(x, y);
    if (shaded) return this.openPartition(shaded);
    if (s < 0 || !frame) return this.select(null);
    const partition = frame.partitions.find(({ id }) => id === frame.block_partition[frame.block[s]]);
    const open = view.selection?.kind === "partition" && view.selection.id === `${partition?.id}`;
    if (view.mode === "partition" && partition && !open) this.openPartition(partition);
    else this.select({ kind: "segment", id: roads.ids[s] });
  }

  /** @param {string} mode */
  #colourBy(mode) {
    const { view } = this.#scene;
    view.mode = mode;
    this.select(view.selection?.kind === "partition" ? null : view.selection);
  }

  #readAddress() {
    const { network, view, viewpoint } = readAddress();
    const { summary } = this.#scene;
    if (network !== null && network !== summary.name) return location.reload();
    Object.assign(this.#scene.view, view);
    const offered = horizons(this.#scene);
    this.#scene.view.ahead = view.ahead && (offered.find((ahead) => ahead >= (view.ahead ?? 0)) ?? offered.at(-1) ?? null);
    if (!modes.some(({ id }) => id === view.mode)) this.#scene.view.mode = modes[0].id;
    inputById("k").value = `${view.k ?? summary.k}`;
    inputById("shape").value = view.shape ?? summary.shape;
    this.#map.jumpTo(viewpoint);
    this.#changed();
  }

  #bindControls() {
    const { summary, view } = this.#scene;
    const k = inputById("k");
    k.onchange = () => {
      if (!k.reportValidity()) return;
      view.k = k.value && k.valueAsNumber !== summary.k ? k.valueAsNumber : null;
      this.#colourBy("partition");
    };
    const shape = inputById("shape");
    shape.onchange = () => {
      view.shape = shapes.find((name) => name === shape.value && name !== summary.shape) ?? null;
      this.#colourBy("partition");
    };
    const units = inputById("units");
    units.onchange = () => {
      view.units = units.value === "imperial" ? "imperial" : "metric";
      this.#changed();
    };
    const cellLevel = inputById("cell-level");
    cellLevel.onchange = () => {
      view.cellLevel = Number(cellLevel.value);
      this.#changed();
    };
    /** @type {Record<string, () => void>} */
    const keys = {
      "+": (byId("zoom-in").onclick = () => this.#map.zoom(1.6)),
      "=": () => this.#map.zoom(1.6),
      "-": (byId("zoom-out").onclick = () => this.#map.zoom(1 / 1.6)),
      0: (byId("fit").onclick = () => this.#map.fit()),
      ",": () => this.#player.step(-1),
      ".": () => this.#player.step(1),
      p: () => this.#player.toggle(),
      l: () => this.#player.seek(null),
      r: (byId("route").onclick = () => this.setRoute(view.route || !this.#scene.roads.bounds ? null : [])),
      "/": () => setTimeout(() => byId("search").focus()), // later, or the key would be typed into it
      Escape: () => (view.selection ? this.select(null) : this.setRoute(null)),
      ...Object.fromEntries(modes.map(({ id }, i) => [i + 1, () => this.#colourBy(id)])),
    };
    addEventListener("keydown", ({ key, target, altKey, ctrlKey, metaKey }) => {
      const typing = target instanceof Element && target.matches("select, input:not([type=range])");
      if (!(typing || altKey || ctrlKey || metaKey)) keys[key]?.();
    });
  }

  #changed() {
    this.#feed.update();
    if (this.#requested) return;
    this.#requested = true;
    requestAnimationFrame(() => {
      this.#requested = false;
      this.#show();
    });
  }

  #offerCellLevels() {
    const { cells } = this.#scene;
    const chooser = inputById("cell-level");
    byId("k-label").hidden = byId("shape").hidden = shownMode(this.#scene).id !== "partition";
    chooser.hidden = shownMode(this.#scene).id !== "cell" || !cells;
    fill(chooser, ...(cells ?? []).map((level, l) => h("option", { value: l + 1 }, plural(level.colour.length, "cell"))));
    chooser.value = `${shownCellLevel(this.#scene)}`;
  }

  #show() {
    const scene = this.#scene;
    const { frame, view, summary, timeline } = scene;
    const units = view.units ?? scene.serverUnits;
    setUnits(units);
    const from = [units, frame, scene.roads, view.mode, scene.cells, openIncidents(scene).length > 0, view.cellLevel, view.selection?.kind === "partition" && view.selection.id, !summary.threshold && timeline];
    if (from.some((part, i) => part !== this.#colouredFrom[i])) {
      this.#colouredFrom = from;
      this.#colouring = colour(scene);
      showLegend(scene, this.#colouring);
      showPartitions(scene, this.#colouring, this);
      this.#offerCellLevels();
      inputById("units").value = units;
      inputById("k").max = `${scene.roads.ids.length}`;
    }
    showFigures(scene);
    this.#map.show(this.#colouring);
    const offered = modes.filter(({ id, forecasts }) => (frame?.forecast ? forecasts?.(frame) : id !== "speed" || scene.hasSpeeds || id === view.mode));
    fill(byId("modes"), ...offered.map(({ id, label }) => h("button", { "aria-pressed": id === shownMode(scene).id, click: () => this.#colourBy(id) }, label)));
    this.#player.show();
    showStatus(scene, this.#feed);
    showForecast(scene, this);
    showIncidents(scene, this);
    showRanked(scene, this);
    showPicture(scene);
    showJams(scene, this);
    showLists(scene, this);
    showLineage(scene, this);
    showTrip(scene, this);
    showDetail(scene, this);
  }
}
