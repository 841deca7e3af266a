import { IrisError } from "../sandbox/errors.ts";

/** The host's array stays as it is until the call succeeds, so a failed call loses nothing. */
interface Stack {
  readonly array: unknown[];
  /** How many of the array's values have not been read. */
  unread: number;
  readonly written: unknown[];
}

/** The channels of one call. */
export class Channels {
  /** By array, because two numbers may name the same one. */
  readonly #stacks = new Map<unknown[], Stack>();

  constructor(private readonly given: Readonly<Record<number, unknown>> = {}) {
    if (typeof given !== "object" || given === null || given instanceof Map) {
      throw new IrisError("TypeError", "the option `channels` must be an object of arrays, such as { 0: [1, 2] }");
    }
  }

  read(channel: number): unknown {
    const stack = this.#stack(channel);
    if (stack.written.length > 0) return stack.written.pop();
    if (stack.unread > 0) return stack.array[--stack.unread];
    throw new IrisError("ERRIO", `channel ${channel} is empty; supply more values in the option \`channels\``);
  }

  write(channel: number, value: unknown): void {
    this.#stack(channel).written.push(value);
  }

  commit(): void {
    for (const { array, unread, written } of this.#stacks.values()) {
      array.length = Math.min(unread, array.length);
      for (const value of written) array.push(value);
    }
  }

  #stack(channel: number): Stack {
    const array = Object.hasOwn(this.given, channel) ? this.given[channel] : undefined;
    if (array === undefined) {
      throw new IrisError("ERRIO", `there is no channel ${channel}; pass the option \`channels: { ${channel}: [] }\``);
    }
    if (!Array.isArray(array) || !Object.isExtensible(array)) {
      throw new IrisError("ERRIO", `channel ${channel} must be an array that can be changed`);
    }
    let stack = this.#stacks.get(array);
    if (stack === undefined) this.#stacks.set(array, stack = { array, unread: array.length, written: [] });
    return stack;
  }
}
