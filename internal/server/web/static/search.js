// Finds roads by name, segments by id, and the bottlenecks of the list in view.

import { byId, fill, h, inputById } from "./dom.js";
import { capitalised } from "./format.js";
import { entries } from "./queues.js";

/** @import {Actions, Scene} from "./types.js" */

/** @typedef {{text: string, note: string, open: () => void}} Match */

const maxOfAKind = 5;

/** @param {string} text The result has neither capitals nor accents, and single spaces in place of punctuation. */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s\p{P}]+/gu, " ").trim();

/** @type {WeakMap<string[], string[]>} Folding the ids of a large network at each key would be slow. */
const foldedLists = new WeakMap();

/** @type {(texts: string[], query: string) => number[]} The indexes of the best texts that have every word: equal ones, then those that start so, then the shortest. */
function best(texts, query) {
  const list = foldedLists.get(texts) ?? texts.map(folded);
  foldedLists.set(texts, list);
  const words = query.split(" ");
  /** @param {number} i */
  const place = (i) => (list[i].startsWith(query) ? 0 : list[i].includes(query) ? 1 : 2);
  const found = [...list.keys()].filter((i) => words.every((word) => list[i].includes(word)));
  return found.sort((a, b) => place(a) - place(b) || list[a].length - list[b].length).slice(0, maxOfAKind);
}

/** @type {(scene: Scene, query: string, actions: Actions) => Match[]} */
function matches(scene, query, actions) {
  const [{ roads }, places] = [scene, entries(scene)];
  return [
    ...best(roads.names, query).map((i) => ({ text: roads.names[i], note: "road", open: () => actions.openRoad(roads.names[i]) })),
    ...best(roads.ids, query).map((s) => ({ text: roads.ids[s], note: `segment ${roads.name(s) && `of ${roads.name(s)}`}`, open: () => actions.openSegment(roads.ids[s]) })),
    ...best(places.map(({ name }) => name), query).map((i) => ({ text: capitalised(places[i].name), note: "bottleneck", open: () => actions.openBottleneck(places[i].segment) })),
  ].sort((a, b) => Number(folded(b.text) === query) - Number(folded(a.text) === query));
}

/** @type {(scene: Scene, actions: Actions) => void} */
export function bindSearch(scene, actions) {
  const [input, list] = [inputById("search"), byId("found")];
  /** @type {Match[]} */
  let found = [];
  let active = 0;

  /** @param {Match} [match] */
  function choose(match) {
    if (!match) return;
    input.blur();
    match.open();
  }
  function show() {
    list.hidden = document.activeElement !== input || !input.value.trim();
    input.ariaExpanded = `${!list.hidden}`;
    input.setAttribute("aria-activedescendant", `match-${active}`);
    const options = found.map((match, i) =>
      h("div", { id: `match-${i}`, class: "row", role: "option", "aria-selected": i === active, click: () => choose(match) }, h("span", {}, match.text), h("small", {}, match.note)),
    );
    fill(list, ...options, found.length ? null : h("p", { class: "quiet" }, "No road or id matches."));
  }
  input.oninput = input.onfocus = () => {
    const query = folded(input.value);
    [found, active] = [query ? matches(scene, query, actions) : [], 0];
    show();
  };
  input.onblur = show;
  list.onmousedown = (event) => event.preventDefault(); // or the list would close before the click
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      active = Math.max(0, Math.min(found.length - 1, active + step));
      show();
    } else if (event.key === "Enter") choose(found[active]);
    else if (event.key === "Escape") input.blur();
  };
}
