const retryAfter = 3000;

/** @type {(ms: number) => Promise<void>} */
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Keeps one kind of answer up to date. At most one request is under way.
 * Of the requests wanted meanwhile, only the last is made, so neither a dragged
 * slider nor a fast feed can queue up work. A failed request is tried again.
 */
export class Loader {
  /** @type {Error | null} Why the last request failed. */
  error = null;
  busy = false;
  #key = "";
  /** @type {(() => Promise<void>) | null} */
  #next = null;
  #pause;
  #changed;

  /**
   * @param {number} pause The least time between requests, in milliseconds.
   * @param {() => void} changed
   */
  constructor(pause, changed) {
    this.#pause = pause;
    this.#changed = changed;
  }

  /**
   * @param {string} key Names the request; wanting the same again does nothing.
   * @param {() => Promise<void>} load
   */
  want(key, load) {
    if (key === this.#key) return;
    this.#key = key;
    this.#next = load;
    if (!this.busy) this.#run();
  }

  async #run() {
    this.busy = true;
    while (this.#next) {
      const load = this.#next;
      this.#next = null;
      try {
        await load();
        this.error = null;
      } catch (error) {
        this.error = /** @type {Error} */ (error);
        const failed = this.#key;
        setTimeout(() => this.#retry(failed), retryAfter);
      }
      this.#changed();
      if (this.#pause) await sleep(this.#pause);
    }
    this.busy = false;
  }

  /** @param {string} key */
  #retry(key) {
    if (!this.error || key !== this.#key) return;
    this.#key = "";
    this.#changed();
  }
}
