// Standard input as a stream that can also be read without the event loop.
import { EventEmitter } from "node:events";
import { Worker } from "../../platform/threads.ts";
import { Mailbox } from "./mailbox.ts";

export class Requests extends EventEmitter {
  readonly #mailbox = new Mailbox();

  resume(): void {
    new Worker(new URL("./requests.worker.ts", import.meta.url), { workerData: this.#mailbox.memory })
      .on("message", () => this.poll())
      .on("error", (error) => this.emit("error", error));
  }

  /** Emits what has come in, if anything. */
  poll(): void {
    const chunk = this.#mailbox.take();
    if (chunk === "ended") this.emit("close");
    else if (chunk !== undefined) this.emit("data", chunk);
  }

  /** Blocks until something comes in, and emits it. */
  wait(): void {
    this.#mailbox.wait();
    this.poll();
  }
}
