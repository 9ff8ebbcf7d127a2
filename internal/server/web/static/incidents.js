// The incidents open at the tick shown: the list that the side panel leads with, and what it says of one.

import { byId, fill, h, link } from "./dom.js";
import { amount, capitalised, count, duration, extent, plural } from "./format.js";
import { queueLinks } from "./place.js";
import { since } from "./ranked.js";
import { segmentChart } from "./series.js";
import { openIncidents, signIcon } from "./severity.js";

/** @import {Describer} from "./detail.js" */
/** @import {Actions, Incident, IncidentState, Scene} from "./types.js" */

const shortList = 6; // so that the list of queues still starts on the screen

let listsAll = false;

/** @type {(state: IncidentState) => string} */
export const noticeText = (state) => `${state.slowed_percent}% of the measured segments, at about ${state.pace_percent}% of their usual speed`;

/** @type {(state: IncidentState) => string} */
const sizeText = (state) => (state.size ? extent(state.length_m, state.size) : "easing, or without readings");

/** @type {(scene: Scene, incident: Incident, actions: Actions) => Element} */
function row(scene, incident, actions) {
  const { id, name, now, scope, start } = incident;
  const { selection } = scene.view;
  const wide = scope === "network";
  return h(
    "button",
    { class: `incident ${scope}`, "data-key": `incident ${id}`, "aria-pressed": selection?.kind === "incident" && selection.id === `${id}`, click: () => actions.openIncident(id) },
    signIcon(now.severity, 26),
    h("span", { class: "name" }, capitalised(name)),
    h("b", {}, now.delay_s ? `+${duration(1000 * now.delay_s)}` : ""),
    h("small", {}, `${wide ? "Notice" : capitalised(now.severity_name)} · since ${since(scene, start)} · ${wide ? noticeText(now) : sizeText(now)}`),
  );
}

/** @param {Scene} scene */
function heading({ incidents, clock }) {
  if (!incidents) return "Loading…";
  const at = clock.time(Date.parse(incidents.time));
  const delays = incidents.incidents.some(({ now }) => now.delay_s) ? " + is the delay beyond the usual." : "";
  if (incidents.total) return `${plural(incidents.total, "incident")} at ${at}: far slower than usual.${delays}`;
  return incidents.days_watched ? `No incidents at ${at}.` : "";
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function showIncidents(scene, actions) {
  const [panel, all, note, summary] = [byId("incidents"), openIncidents(scene), scene.incidents?.note, heading(scene)];
  panel.hidden = !scene.frame || scene.summary.threshold === null;
  const toggle = () => {
    listsAll = !listsAll;
    showIncidents(scene, actions);
  };
  fill(
    panel,
    h("h2", {}, "Incidents"),
    h("p", summary ? { class: "quiet" } : { hidden: "" }, summary),
    h("p", note ? { class: "doubt" } : { hidden: "" }, note ?? ""),
    ...all.slice(0, listsAll ? all.length : shortList).map((incident) => row(scene, incident, actions)),
    all.length > shortList ? h("button", { class: "more", "data-key": "list all", click: toggle }, listsAll ? "List fewer" : `List ${count(all.length)}`) : null,
  );
}

/** @type {(ids: (number | null)[], actions: Actions) => Element | null} */
export function incidentLinks(ids, actions) {
  const links = ids.filter((id) => id !== null).map((id) => link(`#${id}`, `incident ${id}`, () => actions.openIncident(id)));
  return links.length ? h("span", {}, ...links) : null;
}

/** @type {(scene: Scene) => Incident | null} The selected one, as it was last seen, so that it stays when the time leaves it. */
export function selectedIncident(scene) {
  const { selection } = scene.view;
  if (selection?.kind !== "incident") return null;
  return [...openIncidents(scene), scene.incident].find((each) => `${each?.id}` === selection.id) ?? null;
}

/** @type {Describer} */
export function describeIncident(scene, frame, _, actions) {
  const { incident, clock, queues } = scene;
  if (!incident) return { title: scene.incidents ? "Not open at this time" : "Loading…", facts: [] };
  const now = openIncidents(scene).includes(incident) ? incident.now : null;
  const state = incident.scope === "network" ? noticeText : sizeText;
  const [start, detected] = [Date.parse(incident.start), Date.parse(incident.detected)];
  const ending = incident.into ? `merged into #${incident.into}` : incident.ending === "lost" ? "its readings stopped" : "cleared";
  return {
    title: capitalised(incident.name),
    facts: [
      ["Now", now ? `${now.severity_name}, ${state(now)}` : link("not open; go to when it was raised", "raised", () => actions.seek(detected))],
      ["Adds", now?.delay_s ? `${duration(1000 * now.delay_s)} beyond the usual` : null],
      ["Since", `${since(scene, incident.start)}${detected > start ? `, raised at ${clock.minute(detected)}` : ""}`],
      [now ? "Ended later" : "Ended", incident.end && `${since(scene, incident.end)}, ${ending}`],
      ["Costs", incident.delay_vehicle_hours ? `${amount(incident.delay_vehicle_hours)} vehicle-hours beyond the usual, in all` : null],
      ["Cause", "not known"],
      ["Queues", queueLinks((queues?.queues ?? []).filter((queue) => queue.incident === incident.id), actions)],
    ],
    chart: scene.roads.find(incident.segment) >= 0 ? segmentChart(scene, frame, incident.segment, actions) : undefined,
  };
}
