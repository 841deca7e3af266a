// Nets do not say which way their data flows, so the compiler learns it. A combinator is an input if it finds a node to
// take apart, and an output if it finds an empty wire. A wrong guess costs only time.
import { COMBINATOR, KIND_MASK, NO_PORT, NODE, TAG_BITS, TAG_MASK } from "../ports.ts";
import type { Program } from "../program.ts";
import type { Arena } from "./arena.ts";

const FOUND_NOTHING = 1;
const FOUND_SOMETHING = 2;

/** What the program's combinators have met, by origin. It holds for every unit that has them. */
export class Flow {
  readonly #found: Uint8Array;

  constructor(private readonly program: Program) {
    this.#found = new Uint8Array(program.tags.length);
  }

  isOutput(origin: number): boolean {
    return this.#found[origin] === FOUND_NOTHING;
  }

  markOutput(origin: number): void {
    this.#found[origin] = FOUND_NOTHING;
  }

  /** Looks at how the tree at `origin` fits the port that it is about to meet. Returns the position after the tree. */
  observe(origin: number, port: number, arena: Arena): number {
    const { program } = this;
    if (program.tags[origin] !== NODE) return origin + 1;
    const header = program.operands[origin];
    if ((header & KIND_MASK) !== COMBINATOR) return program.skipTree(origin);
    port = arena.peek(port);
    this.#found[origin] |= port === NO_PORT ? FOUND_NOTHING : FOUND_SOMETHING;
    const address = port >> TAG_BITS;
    if ((port & TAG_MASK) !== NODE || arena.heapWord(address) !== header) return program.skipTree(origin);
    const right = this.observe(origin + 1, arena.heapWord(address + 1), arena);
    return this.observe(right, arena.heapWord(address + 2), arena);
  }
}
