// What the page says while it shows a forecast: the banner, and the jams expected.

import { byId, fill, h, link } from "./dom.js";
import { capitalised, count, extent, plural } from "./format.js";
import { noticeText } from "./incidents.js";
import { openIncidents } from "./severity.js";

/** @import {Actions, ExpectedJam, Forecast, Scene} from "./types.js" */

const changes = { new: "● new", growing: "▲ growing", easing: "▼ easing", steady: "steady", split: "splits off" };

/** @param {ExpectedJam} jam These are listed first, since there is still time to act on them. */
const worsens = ({ change }) => Number(change === "new" || change === "growing");

/** @type {(scene: Scene, jam: ExpectedJam, actions: Actions) => Element} */
function expectedRow({ clock }, jam, actions) {
  const before = jam.start ? `from about ${clock.minute(Date.parse(jam.start))}` : `now ${extent(jam.length_now_m, jam.size_now)}`;
  return h(
    "button",
    { class: "jam", "data-key": jam.segment, title: jam.name, click: () => actions.openSegment(jam.segment, jam.segments) },
    h("span", {}, capitalised(jam.name)),
    h("b", {}, extent(jam.length_m, jam.size)),
    h("small", {}, jam.level === null ? "no forecast, so left as it is" : before),
    h("small", { class: jam.change }, changes[jam.change]),
  );
}

/** @type {(scene: Scene, forecast: Forecast, actions: Actions) => Element[]} */
function jamLists(scene, { time, jams, total, clearing }, actions) {
  const { clock } = scene;
  const gone = clearing.map(({ name, segment, segments, by }) =>
    h("button", { class: "row", "data-key": `clears ${segment}`, title: name, click: () => actions.openSegment(segment, segments) }, h("span", {}, capitalised(name)), h("small", {}, `by ${clock.minute(Date.parse(by))}`)),
  );
  return [
    h("h2", {}, `${total ? plural(total, "jam") : "No jams"} expected at ${clock.time(Date.parse(time))}`),
    ...jams.toSorted((a, b) => worsens(b) - worsens(a)).map((jam) => expectedRow(scene, jam, actions)),
    h("p", { class: "quiet" }, total > jams.length ? `The longest ${count(jams.length)}.` : ""),
    ...(gone.length ? [h("h2", {}, "Expected to clear"), ...gone] : []),
  ];
}

/** @type {(scene: Scene, actions: Actions) => void} The banner also carries a notice that the whole network is slow. */
function showBanner(scene, actions) {
  const { frame, view, clock } = scene;
  const [banner, forecast, notice] = [byId("banner"), frame?.forecast, openIncidents(scene).find(({ scope }) => scope === "network")];
  const back = link(view.at === null ? "Back to now" : "Back to that tick", "back", () => actions.seek(view.at));
  banner.classList.toggle("ahead", Boolean(forecast || view.ahead));
  if (forecast) {
    const basis = forecast.method === "last-reading" ? "; it only repeats the last readings" : "";
    fill(banner, h("span", {}, h("b", {}, `Forecast for ${clock.time(Date.parse(forecast.time))}`), `, made at ${clock.time(Date.parse(forecast.issued))}${basis}`), back);
  } else if (view.ahead && frame) fill(banner, h("span", {}, "Making the forecast, which may take some seconds…"), back);
  else fill(banner, notice ? h("span", {}, h("b", {}, "Much of the network is slow"), `: ${noticeText(notice.now)}`) : null);
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function showForecast(scene, actions) {
  const [panel, forecast] = [byId("expected"), scene.frame?.forecast];
  document.body.classList.toggle("forecast", Boolean(forecast));
  showBanner(scene, actions);
  panel.hidden = !forecast;
  if (!forecast) return fill(panel);
  fill(
    panel,
    h("p", { class: forecast.method === "last-reading" ? "doubt" : "quiet" }, forecast.note),
    h("p", { class: "quiet" }, "Incidents, queues and partitions have no forecast."),
    ...(scene.summary.threshold === null ? [] : jamLists(scene, forecast, actions)),
  );
}
