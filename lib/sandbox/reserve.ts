import type { Meter } from "./meter.ts";

/** Memory that is taken and given back, such as frames or a heap. The call pays for the most that is held at once. */
export class Reserve {
  #unused = 0;

  constructor(private readonly meter: Meter) {}

  hold(bytes: number): void {
    if (bytes > this.#unused) {
      this.meter.allocate(bytes - this.#unused);
      this.#unused = 0;
    } else this.#unused -= bytes;
  }

  release(bytes: number): void {
    this.#unused += bytes;
  }
}
