// A Web Worker that runs one job at a time, where only the newest job matters.
//
// A job is an async function that makes requests through `ask`. When a newer job arrives, the older
// one ends at its next request. A worker in the middle of a request cannot be interrupted (that needs
// shared memory, and so headers that a static host does not send), so one that stays busy is replaced.

const REPLACE_AFTER_MS = 2000;

class Superseded extends Error {}

export class Background {
  #url;
  #worker;
  #ready;
  #request = null; // The `resolve` and `reject` of the request that the worker is busy with.
  #newest = null; // Stands for the job that may go on.
  #queue = Promise.resolve();
  #replaceTimer;

  /** Counts the workers that were started. A new one remembers nothing. */
  generation = 0;
  onProgress = () => {};

  constructor(url) {
    this.#url = url;
    this.#start();
  }

  /** Resolves to true if the job ran to its end, and to false if it was superseded or stopped. */
  run(job) {
    const ticket = (this.#newest = Symbol());
    if (this.#request) this.#replaceTimer ??= setTimeout(() => this.#replace(), REPLACE_AFTER_MS);
    const requireNewest = () => {
      if (this.#newest !== ticket) throw new Superseded();
    };
    const ask = async (request) => {
      if (!this.#worker) this.#start();
      await this.#ready;
      requireNewest();
      return this.#send(request).finally(requireNewest);
    };
    const outcome = this.#queue.then(async () => {
      try {
        await job(ask);
        return true;
      } catch (error) {
        if (error instanceof Superseded) return false;
        throw error;
      }
    });
    this.#queue = outcome.catch(() => {});
    return outcome;
  }

  stop() {
    this.#newest = null;
    if (this.#request) this.#replace();
  }

  #send(request) {
    return new Promise((resolve, reject) => {
      this.#request = { resolve, reject };
      this.#worker.postMessage(request);
    });
  }

  /** Mark the worker as free, and return the request that it was busy with. */
  #takeRequest() {
    const request = this.#request;
    clearTimeout(this.#replaceTimer);
    this.#request = this.#replaceTimer = null;
    return request;
  }

  #start() {
    this.generation++;
    const worker = (this.#worker = new Worker(this.#url, { type: "module" }));
    this.#ready = new Promise((resolve, reject) => {
      const fail = (message) => {
        reject(new Error(message));
        this.#discard(new Error(message));
      };
      worker.onerror = (event) => fail(event.message ?? "a part of the playground did not load");
      worker.onmessage = ({ data }) => {
        if (data.ready) resolve();
        else if (data.progress) this.onProgress(data.progress);
        else if (data.failure) fail(data.failure);
        else this.#takeRequest().resolve(data.reply);
      };
    });
    this.#ready.catch(() => {}); // The next request reports it.
  }

  #discard(reason) {
    this.#worker.terminate();
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker = null;
    this.#takeRequest()?.reject(reason);
  }

  #replace() {
    this.#discard(new Superseded());
    this.#start();
  }
}
