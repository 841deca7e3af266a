// Values off the heap into JavaScript, without recursion.
import { FIRST, type Heap, SECOND } from "./heap.ts";
import type { Type, TypeTable } from "./types.ts";

const OBJECT_BYTES = 64;
const ELEMENT_BYTES = 16;
const TASK_BYTES = 96;

/** A value to convert, and the property that it goes into. */
interface Task {
  readonly type: Type;
  readonly tag: number;
  readonly payload: number;
  readonly target: object;
  readonly key: string | number;
}

class Exporter {
  readonly #tasks: Task[] = [];
  #mostTasks = 1;

  constructor(private readonly heap: Heap, private readonly types: TypeTable) {}

  take(type: Type, tag: number, payload: number): unknown {
    const result = this.#convert(type, tag, payload);
    for (let task = this.#tasks.pop(); task; task = this.#tasks.pop()) {
      (task.target as Record<string, unknown>)[task.key] = this.#convert(task.type, task.tag, task.payload);
    }
    return result;
  }

  #add(task: Task): void {
    if (this.#tasks.push(task) <= this.#mostTasks) return;
    this.#mostTasks++;
    this.heap.meter.allocate(TASK_BYTES);
  }

  #addSlot(type: Type, slot: number, target: object, key: number): void {
    this.#add({ type, tag: this.heap.tagAt(slot), payload: this.heap.payloadAt(slot), target, key });
  }

  #isScalar(type: Type): boolean {
    const { nat, int, bool, one } = this.types;
    return type === nat || type === int || type === bool || type === one || type.kind === "variable";
  }

  /** Gives the outermost layer, and leaves tasks to fill it in. */
  #convert(type: Type, tag: number, payload: number): unknown {
    const heap = this.heap;
    const types = this.types;
    for (;;) {
      heap.meter.charge(1);
      if (type === types.nat) return payload;
      if (type === types.int) return tag === 0 ? -payload - 1 : payload;
      if (type === types.bool) return tag === 1;
      if (type === types.one) return null;
      if (type.kind === "variable") return heap.opaque[payload];
      if (type.kind === "sum") return this.#sum(type, tag, payload);
      if (type.kind === "product") return this.#pair(type, payload);
      const element = types.elementOf(type);
      if (element) return this.#list(element, payload);

      const cell = payload;
      type = type.kind === "fraction" ? type.parts[0] : types.unfold(type);
      tag = heap.tagAt(cell);
      payload = heap.payloadAt(cell);
      heap.release(cell);
    }
  }

  #sum({ parts: [left, right] }: Type, tag: number, payload: number): object {
    this.heap.meter.allocate(OBJECT_BYTES);
    const isLeft = tag < left.variants;
    const target = { tag: isLeft ? "left" : "right", value: null };
    this.#add({ type: isLeft ? left : right, tag: isLeft ? tag : tag - left.variants, payload, target, key: "value" });
    return target;
  }

  #pair({ parts: [first, second] }: Type, cell: number): unknown[] {
    this.heap.meter.allocate(OBJECT_BYTES);
    const pair = [null, null];
    this.#addSlot(second, cell + SECOND, pair, 1);
    this.#addSlot(first, cell + FIRST, pair, 0);
    this.heap.release(cell);
    return pair;
  }

  #list(element: Type, node: number): unknown[] {
    const heap = this.heap;
    const scalar = this.#isScalar(element);
    const list: unknown[] = [];
    heap.meter.allocate(OBJECT_BYTES);
    while (heap.tagAt(node) === 1) {
      heap.meter.charge(1);
      heap.meter.allocate(ELEMENT_BYTES);
      const pair = heap.payloadAt(node);
      list.push(scalar ? this.#convert(element, heap.tagAt(pair + FIRST), heap.payloadAt(pair + FIRST)) : null);
      if (!scalar) this.#addSlot(element, pair + FIRST, list, list.length - 1);
      heap.release(node);
      node = heap.payloadAt(pair + SECOND);
      heap.release(pair);
    }
    heap.release(node);
    return list;
  }
}

/** Moves a value out to the host, and frees its cells. */
export function toHost(heap: Heap, types: TypeTable, type: Type, tag: number, payload: number): unknown {
  return new Exporter(heap, types).take(type, tag, payload);
}
