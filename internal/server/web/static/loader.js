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

// A growing answer is asked for again after this many times as long as it took, and at least so many
// milliseconds. Both are judgements: an open page should take little of the server's time.
const restFactor = 10;
const minRest = 3000;

/** Keeps up to date a costly answer about a period that grows with each tick. */
export class GrowingLoader extends Loader {
  #question = "";
  #end = 0;
  #resting = false;
  #timer = 0;
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    super(0, changed);
    this.#changed = changed;
  }

  /**
   * Another question is asked at once, and null is shown meanwhile. The same with a later end waits for a rest.
   * @template T
   * @param {string} question
   * @param {number} end
   * @param {{load: () => Promise<T>, show: (answer: T | null) => void}} steps
   */
  wantUpTo(question, end, { load, show }) {
    if (question !== this.#question) show(null);
    if (question !== this.#question || !this.#resting) this.#end = end;
    this.#question = question;
    this.want(`${question} ${this.#end}`, async () => {
      const start = performance.now();
      clearTimeout(this.#timer);
      this.#resting = true;
      try {
        show(await load());
        if (question !== this.#question) show(null);
      } finally {
        this.#timer = setTimeout(() => this.#wake(), Math.max(minRest, restFactor * (performance.now() - start)));
      }
    });
  }

  #wake() {
    this.#resting = false;
    this.#changed();
  }
}
