// JavaScript values onto the heap, guided by a type. A stack of tasks stands in for recursion, so depth is no limit.
import { clip, IrisError } from "../sandbox/errors.ts";
import { FIRST, type Heap, SECOND } from "./heap.ts";
import { TypeWriter } from "./type-text.ts";
import type { Type, TypeTable } from "./types.ts";
import { LARGEST_NAT } from "./words.ts";

const OPAQUE_BYTES = 16;
const TASK_BYTES = 128;
const PATH_STEPS_SHOWN = 12;

export interface Origin {
  /** How a message names the whole value. */
  readonly name: string;
  /** IRIS has 1 and 0 for booleans, one value for unit and the empty list, and capitals on constructors. */
  readonly fromIris: boolean;
}

interface Task {
  readonly value: unknown;
  readonly type: Type;
  /** Where the value goes, and the variants to its left in the sums around it. */
  slot: number;
  readonly tagBase: number;
  /** For a list, the number of elements done. */
  done: number;
  readonly parent: Task | undefined;
  readonly key: string | number;
  readonly depth: number;
  /** The nearest ancestor whose depth is a power of two. A cycle is bound to meet it again. */
  readonly landmark: Task | undefined;
}

export function describeHostValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(clip(value, 40));
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : clip(String(value), 40);
}

function pathOf(task: Task): string {
  let path = "";
  let shown = 0;
  for (let step: Task | undefined = task; step; step = step.parent) {
    if (step.key === "") continue;
    if (++shown > PATH_STEPS_SHOWN) return `…${path}`;
    path = (typeof step.key === "number" ? `[${step.key}]` : `.${step.key}`) + path;
  }
  return path;
}

class Importer {
  readonly #tasks: Task[] = [];
  #deepest = 0;

  constructor(private readonly heap: Heap, private readonly types: TypeTable, private readonly origin: Origin) {}

  store(value: unknown, type: Type, slot: number): void {
    this.#add(undefined, "", value, type, slot);
    for (let task = this.#tasks.pop(); task; task = this.#tasks.pop()) {
      this.heap.meter.charge(1);
      this.#convert(task);
    }
  }

  #add(parent: Task | undefined, key: string | number, value: unknown, type: Type, slot: number, tagBase = 0): void {
    const depth = parent ? parent.depth + 1 : 0;
    const landmark = (depth & (depth - 1)) === 0 ? parent : parent?.landmark;
    const task = { value, type, slot, tagBase, done: 0, parent, key, depth, landmark };
    if (landmark?.type === type && Object.is(landmark.value, value)) {
      throw this.#error("TypeError", task, `contains itself, or ${this.#quote(type)} has no finite value`);
    }
    if (depth > this.#deepest) {
      this.#deepest = depth;
      this.heap.meter.allocate(TASK_BYTES);
    }
    this.#tasks.push(task);
  }

  #newCell({ slot, tagBase }: Task): number {
    const cell = this.heap.allocate();
    this.heap.store(slot, tagBase, cell);
    return cell;
  }

  #convert(task: Task): void {
    const { value, type, slot, tagBase } = task;
    const heap = this.heap;
    const types = this.types;
    switch (type.kind) {
      case "one":
        if (value !== null && value !== undefined && !this.#isIrisUnit(value)) throw this.#mismatch(task, "null");
        return heap.store(slot, tagBase, 0);
      case "variable":
        heap.meter.allocate(OPAQUE_BYTES);
        return heap.store(slot, tagBase, heap.opaque.push(value) - 1);
      case "sum":
        return this.#sum(task);
      case "product": {
        if (!Array.isArray(value) || value.length !== 2) throw this.#mismatch(task, "an array of two");
        const cell = this.#newCell(task);
        this.#add(task, 1, value[1], type.parts[1], cell + SECOND);
        return this.#add(task, 0, value[0], type.parts[0], cell + FIRST);
      }
      case "fraction":
        return this.#add(task, "", value, type.parts[0], this.#newCell(task));
      case "recursive": {
        if (type === types.nat) return heap.store(slot, tagBase, this.#integer(task, 0));
        const element = types.elementOf(type);
        if (element) return this.#listNode(task, element);
        return this.#add(task, "", value, types.unfold(type), this.#newCell(task));
      }
      default:
        throw this.#error("TypeError", task, `would have the type ${this.#quote(type)}, which has no values`);
    }
  }

  #isIrisUnit(value: unknown): boolean {
    return this.origin.fromIris && (value === null || (Array.isArray(value) && value.length === 0));
  }

  #integer(task: Task, least: number): number {
    const value = typeof task.value === "bigint" ? Number(task.value) : task.value;
    const wanted = `a whole number from ${least} to ${LARGEST_NAT}`;
    if (typeof value !== "number" || !Number.isInteger(value) || (least === 0 && value < 0)) {
      throw this.#mismatch(task, wanted);
    }
    if (value < least || value > LARGEST_NAT) throw this.#mismatch(task, wanted, "ERRSIZE");
    return value;
  }

  #sum(task: Task): void {
    const { value, type, slot, tagBase } = task;
    const isObject = typeof value === "object" && value !== null;
    if (type === this.types.int && !isObject) {
      const integer = this.#integer(task, -LARGEST_NAT - 1);
      return this.heap.store(slot, tagBase + (integer < 0 ? 0 : 1), integer < 0 ? -integer - 1 : integer);
    }
    if (type === this.types.bool && !isObject) {
      const isBit = this.origin.fromIris && (value === 0 || value === 1);
      if (typeof value !== "boolean" && !isBit) throw this.#mismatch(task, "true or false");
      return this.heap.store(slot, tagBase + Number(value), 0);
    }
    const { tag, value: inner } = isObject ? value as Record<string, unknown> : {} as Record<string, unknown>;
    const [left, right] = type.parts;
    const { fromIris } = this.origin;
    if (tag === "left" || (fromIris && tag === "Left")) return this.#add(task, "value", inner, left, slot, tagBase);
    if (tag === "right" || (fromIris && tag === "Right")) {
      return this.#add(task, "value", inner, right, slot, tagBase + left.variants);
    }
    if (type === this.types.int) throw this.#mismatch(task, "a whole number");
    throw this.#mismatch(task, type === this.types.bool ? "true or false" : '{ tag: "left" or "right", value }');
  }

  /** Converts one element, and leaves the task on the stack for the rest. */
  #listNode(task: Task, element: Type): void {
    const heap = this.heap;
    const list = this.#isIrisUnit(task.value) ? [] : task.value;
    if (!Array.isArray(list) && !(list instanceof Uint8Array)) throw this.#mismatch(task, "an array");
    const index = task.done++;
    const node = heap.allocate();
    heap.store(task.slot, index === 0 ? task.tagBase : 0, node);
    if (index >= list.length) return heap.store(node, 0, 0);
    const pair = heap.allocate();
    heap.store(node, 1, pair);
    task.slot = pair + SECOND;
    this.#tasks.push(task);
    this.#add(task, index, list[index], element, pair + FIRST);
  }

  #quote(type: Type): string {
    return new TypeWriter(this.types).quoted(type);
  }

  #mismatch(task: Task, wanted: string, code: "TypeError" | "ERRSIZE" = "TypeError"): IrisError {
    const found = describeHostValue(task.value);
    return this.#error(code, task, `must be ${wanted}, for the type ${this.#quote(task.type)}, but it is ${found}`);
  }

  #error(code: "TypeError" | "ERRSIZE", task: Task, problem: string): IrisError {
    const path = pathOf(task);
    return new IrisError(code, `${this.origin.name}${path && ` at ${path}`} ${problem}`);
  }
}

/** Puts a copy of `value` into a slot of the heap. */
export function fromHost(heap: Heap, types: TypeTable, value: unknown, type: Type, slot: number, origin: Origin): void {
  new Importer(heap, types, origin).store(value, type, slot);
}
