// Turns values that were not measured, the typical and the forecast, into levels by the tracker's rule.

/** @import {Series, Summary} from "./types.js" */

/**
 * Returns a function for each tick of a series, from a value of the history's measure to its level.
 * Speeds and travel times need the free speed. It may have been learnt, and so it is taken from the
 * latest tick whose value and level show it; a level of 0 shows only that it is no higher than the speed.
 * @type {(summary: Summary, series: Series, freeValue: number) => ((value: number) => number | null)[]} freeValue is the network's, or 0.
 */
export function levelRules({ measure }, { ticks }, freeValue) {
  if (measure !== "speed" && measure !== "travel-time") return ticks.map(() => (value) => value);
  /** @param {number} value */
  const pace = (value) => (measure === "speed" ? value : 1 / value);
  const shown = ticks.map(({ reading, values, level }) => (reading === "read" && level !== null && level < 100 ? pace(values?.[measure] ?? NaN) / (1 - level / 100) : NaN));
  const exact = shown.map((each, i) => (ticks[i].level ? each : NaN));
  let free = freeValue ? pace(freeValue) : (exact.find(Number.isFinite) ?? Math.min(...shown.filter(Number.isFinite)));
  return exact.map((each) => {
    if (!freeValue && Number.isFinite(each)) free = each;
    const known = free;
    return (value) => (Number.isFinite(known) ? Math.max(0, 100 * (1 - pace(value) / known)) : null);
  });
}
