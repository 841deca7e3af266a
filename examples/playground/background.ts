// A worker that can be asked for jobs, and replaced if one takes too long.
import type { Jobs } from "./worker.ts";

/** Well past the time limit of a run, which normally ends it first. */
const PATIENCE_MS = 20_000;

/** A worker inherits the page's Content-Security-Policy only from a blob. From a URL it would depend on the server. */
const SCRIPT = URL.createObjectURL(
  new Blob([`import ${JSON.stringify(new URL("worker.js", import.meta.url))};`], { type: "text/javascript" }),
);

export class Background {
  #worker: Promise<Worker> | undefined;
  /** Fails each job that is under way. */
  readonly #pending = new Set<(reason: Error) => void>();

  async ask<Job extends keyof Jobs>(job: Job, ...args: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    const worker = await (this.#worker ??= this.#start());
    const { promise, resolve, reject } = Promise.withResolvers<Awaited<ReturnType<Jobs[Job]>>>();
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => "error" in data ? reject(new Error(data.error)) : resolve(data.value);
    const timer = setTimeout(() => this.interrupt(`there was no answer in ${PATIENCE_MS / 1000} seconds`), PATIENCE_MS);
    this.#pending.add(reject);
    worker.postMessage({ job, args }, [port2]);
    try {
      return await promise;
    } finally {
      this.#pending.delete(reject);
      clearTimeout(timer);
      port1.close();
    }
  }

  /** Ends the jobs that are under way, if there are any. */
  interrupt(reason: string): void {
    if (this.#pending.size === 0) return;
    this.#worker?.then((worker) => worker.terminate());
    this.#worker = undefined;
    for (const reject of this.#pending) reject(new Error(reason));
    this.#pending.clear();
  }

  #start(): Promise<Worker> {
    return new Promise((resolve, reject) => {
      const worker = new Worker(SCRIPT, { type: "module" });
      worker.onmessage = () => resolve(worker);
      worker.onerror = ({ message = "the worker could not be loaded" }) => {
        reject(new Error(message));
        this.interrupt(message);
        worker.terminate();
        this.#worker = undefined;
      };
    });
  }
}
