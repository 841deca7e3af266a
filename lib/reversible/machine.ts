// The machine's registers and its loop. Going backwards, it walks the same words from right to left and runs the
// inverse of each opcode, so every case below serves both directions.
//
// No word marks the middle of a combinator. Instead `boundary` holds the first address beyond the half being run,
// on the side of the other half, and the loop compares it with `address` before every instruction.
import { IrisError } from "../sandbox/errors.ts";
import { grown, type Heap } from "./heap.ts";
import type { Program, Routine } from "./program.ts";
import type { Op } from "./words.ts";
import * as words from "./words.ts";

// Local copies, which the hosts' compilers inline where they would look up an import on every use.
const { divisionOf, immediateOf, leftLengthOf, leftVariantsOf, opcodeOf, rightLengthOf, rightVariantsOf } = words;
const { FOLD_NAT, LARGEST_NAT } = words;
const UNCALL = words.Op.UNCALL;

// A context is its kind, the boundary of the context under it, and one more field.
const CONTEXT_LENGTH = 3;
const TERMINAL = 0;
/** The field is the address of the CALL or UNCALL, whose word says whether the direction was inverted. */
const CALLED = 1;
/** The field is the address of the delimiter beyond the other half. */
const LEFT = 2;
const RIGHT = 3;
/** The field is the pair's cell. */
const FST = 4;
const SND = 5;
const NO_BOUNDARY = -1;

const misnested = (): IrisError =>
  new IrisError("ERRCXT", "the machine left a function or a combinator that it was not in; the code is malformed");

const impossibleValue = (): IrisError =>
  new IrisError("ERRZERO", "a value arrived where the type is 0, which has none; the code is ill-typed");

const overflow = (): IrisError =>
  new IrisError("ERRSIZE", `a nat would pass ${LARGEST_NAT}, the largest there is; use smaller numbers`);

function tooDeep(limit: number): IrisError {
  return new IrisError("ERRALLOC", `calls nest more than ${limit} deep; use a loop, or raise limits.depth`);
}

/** Why `run` returned. After `service`, the caller does the work of the EXPF, COLF, READ or WRITE at `executed`. */
export type Pause = "budget" | "service" | "halt";

export class Machine {
  /** The value in focus. */
  tag = 0;
  payload = 0;
  /** 1 forwards and -1 backwards. */
  direction: number;
  /** The address of the latest instruction. */
  executed: number;
  pause: Pause = "budget";
  private address: number;
  private boundary = NO_BOUNDARY;
  private contexts: Int32Array;
  private top = 0;
  private depth = 1;
  private readonly exit: number;

  constructor(private readonly program: Program, private readonly heap: Heap, entry: Routine, reverse: boolean) {
    this.direction = reverse ? -1 : 1;
    this.address = this.executed = reverse ? entry.end : entry.start;
    this.exit = reverse ? entry.start : entry.end;
    if (heap.meter.limits.depth < 1) throw tooDeep(0);
    this.contexts = grown(new Int32Array(0), heap.meter);
  }

  /** Whether the innermost context is the left half of a sum or the first half of a product. */
  get inFirstHalf(): boolean {
    return this.contexts[this.top] === LEFT || this.contexts[this.top] === FST;
  }

  /** The addresses of the calls that have not returned, innermost first. */
  *callers(): Generator<number> {
    for (let top = this.top; top > 0; top -= CONTEXT_LENGTH) {
      if (this.contexts[top] === CALLED) yield this.contexts[top + 2];
    }
  }

  /** Runs at most `budget` instructions, and gives the number that it ran. */
  run(budget: number): number {
    const { heap, program: { code, routines } } = this;
    const maxDepth = heap.meter.limits.depth;
    let { tag, payload, direction, executed, address, boundary, contexts, top, depth } = this;
    let cells = heap.cells;
    let pause: Pause = "budget";
    let left = budget;
    try {
      running: while (left > 0) {
        left--;
        if (address === boundary) {
          const kind = contexts[top];
          const field = contexts[top + 2];
          if (kind === FST) {
            cells[field] = tag;
            cells[field + 1] = payload;
            tag = cells[field + 2];
            payload = cells[field + 3];
            contexts[top] = SND;
            boundary--;
          } else if (kind === SND) {
            cells[field + 2] = tag;
            cells[field + 3] = payload;
            tag = cells[field];
            payload = cells[field + 1];
            contexts[top] = FST;
            boundary++;
          } else {
            address = field;
          }
        }
        executed = address;
        const word = code[address];
        // Backwards, `direction >> 1` is all ones, and flipping five bits turns n into 31 - n.
        const opcode = opcodeOf(word ^ (direction >> 1));

        // The cases are literals so that the switch becomes a jump table. Those that break push a context.
        let kind = CALLED;
        let field = address;
        let innerBoundary = NO_BOUNDARY;
        switch (opcode) {
          case 0 satisfies Op["ID"]:
          case 31 satisfies Op["ID_INVERSE"]:
          case 3 satisfies Op["ASSRS"]:
          case 28 satisfies Op["ASSLS"]:
          case 12 satisfies Op["START"]:
            address += direction;
            continue;
          case 1 satisfies Op["ZEROI"]:
            tag++;
            address += direction;
            continue;
          case 30 satisfies Op["ZEROE"]:
            if (tag === 0) throw impossibleValue();
            tag--;
            address += direction;
            continue;
          case 2 satisfies Op["SWAPS"]:
            tag += tag < leftVariantsOf(word) ? rightVariantsOf(word) : -leftVariantsOf(word);
            address += direction;
            continue;
          case 29 satisfies Op["SWAPS_INVERSE"]:
            tag += tag < rightVariantsOf(word) ? leftVariantsOf(word) : -rightVariantsOf(word);
            address += direction;
            continue;
          case 4 satisfies Op["UNITI"]: {
            const pair = heap.allocate();
            cells = heap.cells;
            cells[pair] = 0;
            cells[pair + 1] = 0;
            cells[pair + 2] = tag;
            cells[pair + 3] = payload;
            tag = 0;
            payload = pair;
            address += direction;
            continue;
          }
          case 27 satisfies Op["UNITE"]: {
            const pair = payload;
            tag = cells[pair + 2];
            payload = cells[pair + 3];
            heap.release(pair);
            address += direction;
            continue;
          }
          case 5 satisfies Op["SWAPP"]:
          case 26 satisfies Op["SWAPP_INVERSE"]: {
            const firstTag = cells[payload];
            const firstPayload = cells[payload + 1];
            cells[payload] = cells[payload + 2];
            cells[payload + 1] = cells[payload + 3];
            cells[payload + 2] = firstTag;
            cells[payload + 3] = firstPayload;
            address += direction;
            continue;
          }
          case 6 satisfies Op["ASSRP"]: {
            const inner = cells[payload + 1];
            cells[payload] = cells[inner];
            cells[payload + 1] = cells[inner + 1];
            cells[inner] = cells[inner + 2];
            cells[inner + 1] = cells[inner + 3];
            cells[inner + 2] = cells[payload + 2];
            cells[inner + 3] = cells[payload + 3];
            cells[payload + 2] = 0;
            cells[payload + 3] = inner;
            address += direction;
            continue;
          }
          case 25 satisfies Op["ASSLP"]: {
            const inner = cells[payload + 3];
            cells[payload + 2] = cells[inner + 2];
            cells[payload + 3] = cells[inner + 3];
            cells[inner + 2] = cells[inner];
            cells[inner + 3] = cells[inner + 1];
            cells[inner] = cells[payload];
            cells[inner + 1] = cells[payload + 1];
            cells[payload] = 0;
            cells[payload + 1] = inner;
            address += direction;
            continue;
          }
          case 7 satisfies Op["DIST"]:
            if (cells[payload] >= leftVariantsOf(word)) {
              cells[payload] -= leftVariantsOf(word);
              tag = 1;
            }
            address += direction;
            continue;
          case 24 satisfies Op["FACT"]:
            if (tag === 1) cells[payload] += leftVariantsOf(word);
            tag = 0;
            address += direction;
            continue;
          case 8 satisfies Op["FOLD"]:
            if (immediateOf(word) !== FOLD_NAT) {
              const cell = heap.allocate();
              cells = heap.cells;
              cells[cell] = tag;
              cells[cell + 1] = payload;
              payload = cell;
            } else if (tag === 1) {
              if (payload === LARGEST_NAT) throw overflow();
              payload++;
            }
            tag = 0;
            address += direction;
            continue;
          case 23 satisfies Op["UFOLD"]:
            if (immediateOf(word) !== FOLD_NAT) {
              const cell = payload;
              tag = cells[cell];
              payload = cells[cell + 1];
              heap.release(cell);
            } else if (payload > 0) {
              tag = 1;
              payload--;
            }
            address += direction;
            continue;
          case 9 satisfies Op["EXPN"]:
            throw impossibleValue();
          case 22 satisfies Op["COLN"]:
            tag += tag < immediateOf(word) ? immediateOf(word) : -immediateOf(word);
            direction = -direction;
            address += direction;
            continue;
          case 10 satisfies Op["EXPF"]:
          case 21 satisfies Op["COLF"]:
          case 13 satisfies Op["READ"]:
          case 18 satisfies Op["WRITE"]:
            address += direction;
            pause = "service";
            break running;

          case 14 satisfies Op["SUMS"]: {
            const length = leftLengthOf(word) + rightLengthOf(word) + 1;
            const opener = direction > 0 ? address : address - length;
            const middle = opener + leftLengthOf(word) + 1;
            if (tag < divisionOf(word)) {
              kind = LEFT;
              field = opener + length;
              innerBoundary = middle;
              address = direction > 0 ? address + 1 : middle - 1;
            } else {
              tag -= divisionOf(word);
              kind = RIGHT;
              field = opener;
              innerBoundary = middle - 1;
              address = direction > 0 ? middle : address - 1;
            }
            break;
          }
          case 17 satisfies Op["SUME"]:
            if (contexts[top] === RIGHT) tag += divisionOf(word);
            else if (contexts[top] !== LEFT) throw misnested();
            boundary = contexts[top + 1];
            top -= CONTEXT_LENGTH;
            address += direction;
            continue;
          case 15 satisfies Op["PRODS"]: {
            const slot = direction > 0 ? payload : payload + 2;
            kind = direction > 0 ? FST : SND;
            field = payload;
            innerBoundary = address + direction * immediateOf(word);
            tag = cells[slot];
            payload = cells[slot + 1];
            address += direction;
            break;
          }
          case 16 satisfies Op["PRODE"]: {
            if (contexts[top] !== (direction > 0 ? SND : FST)) throw misnested();
            const pair = contexts[top + 2];
            const slot = direction > 0 ? pair + 2 : pair;
            cells[slot] = tag;
            cells[slot + 1] = payload;
            tag = 0;
            payload = pair;
            boundary = contexts[top + 1];
            top -= CONTEXT_LENGTH;
            address += direction;
            continue;
          }
          case 11 satisfies Op["CALL"]:
            if (++depth > maxDepth) throw tooDeep(maxDepth);
            direction = 1;
            address = routines[immediateOf(word)].start;
            break;
          case 20 satisfies Op["UNCALL"]:
            if (++depth > maxDepth) throw tooDeep(maxDepth);
            direction = -1;
            address = routines[immediateOf(word)].end;
            break;
          case 19 satisfies Op["END"]: {
            if (contexts[top] !== CALLED) {
              if (contexts[top] !== TERMINAL || address !== this.exit) throw misnested();
              pause = "halt";
              break running;
            }
            // The callee may have turned round, and then the caller goes back the way that it came.
            const caller = contexts[top + 2];
            if (opcodeOf(code[caller]) === UNCALL) direction = -direction;
            boundary = contexts[top + 1];
            top -= CONTEXT_LENGTH;
            depth--;
            address = caller + direction;
            continue;
          }
        }
        if (top + 2 * CONTEXT_LENGTH > contexts.length) contexts = this.contexts = grown(contexts, heap.meter);
        top += CONTEXT_LENGTH;
        contexts[top] = kind;
        contexts[top + 1] = boundary;
        contexts[top + 2] = field;
        boundary = innerBoundary;
      }
    } catch (error) {
      this.executed = executed;
      this.top = top;
      throw error;
    }
    this.tag = tag;
    this.payload = payload;
    this.direction = direction;
    this.executed = executed;
    this.address = address;
    this.boundary = boundary;
    this.top = top;
    this.depth = depth;
    this.pause = pause;
    return budget - left;
  }
}
