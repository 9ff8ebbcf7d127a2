// Finds the network to show, loads its roads and starts the page.

import { readAddress } from "./address.js";
import { Client, config, goToOwner, networks } from "./api.js";
import { App } from "./app.js";
import { byId, fill, h, inputById } from "./dom.js";
import { storedSpan } from "./feed.js";
import { Clock } from "./format.js";
import { sleep } from "./loader.js";
import { showFailure } from "./status.js";

/** @import {Summary} from "./types.js" */

/** @type {(all: {name: string}[], chosen: Summary | undefined) => void} */
function offerNetworks(all, chosen) {
  const chooser = inputById("network");
  chooser.hidden = !all.some((network) => network !== chosen);
  fill(chooser, ...all.map(({ name }) => h("option", { value: name }, name)));
  chooser.value = chosen?.name ?? "";
  chooser.onchange = () => {
    history.pushState(null, "", `#${new URLSearchParams({ network: chooser.value })}`);
    location.reload();
  };
  fill(byId("name"), chooser.hidden && chosen?.name !== "default" ? (chosen?.name ?? "") : "");
}

async function start() {
  const { network, view } = readAddress();
  const [{ networks: here, elsewhere = [] }, { tiles, units = "metric" }] = await Promise.all([networks(), config()]);
  /** @type {(each: {name: string}) => boolean} */
  const wanted = ({ name }) => network === null || name === network;
  const [all, summary, away] = [[...here, ...elsewhere], here.find(wanted), elsewhere.find(wanted)];
  offerNetworks(all, summary);
  if (!summary && away) goToOwner(away);
  if (!summary) throw new Error(all.length ? `This server has no network “${network}”` : "No network is open yet");

  const client = new Client(summary.name);
  const roads = await client.roads(null);
  document.title = `${summary.name} · Tailback`;
  document.body.classList.toggle("no-jams", summary.threshold === null);
  if (tiles) fill(byId("credit"), roads.inDegrees ? `Base map: ${new URL(tiles, location.href).host}` : "No base map: the coordinates are not degrees");
  const places = { incidents: null, incident: null, queues: null, bottlenecks: null, corridor: null, picture: null };
  const data = { ...places, hasSpeeds: false, frame: null, timeline: null, usualTimeline: null, ranking: null, period: null, series: null, flows: null, outlook: null, cells: null, trip: null };
  new App({ summary, roads, view, serverUnits: units, clock: new Clock(summary), stored: storedSpan(summary), ...data }, client, tiles);
}

for (;;) {
  try {
    await start();
    break;
  } catch (error) {
    showFailure(/** @type {Error} */ (error));
    await sleep(3000);
  }
}
