// JavaScript values on their way to another thread. Structured cloning would lose `float()`, throw errors of its own
// and overflow on deep data, so values are flattened, and what a guest would refuse arrives as something it refuses
// in the same words.
import { jsonFormOf } from "../../iris/boundary/json-form.ts";
import { setField } from "../../iris/boundary/to-host.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { HostFloat } from "../../sandbox/host.ts";

/** Breadth first, a tag and an atom for each value. */
export interface Wire {
  readonly tags: number[];
  readonly atoms: unknown[];
}

/** For functions and other objects that the two ends know how to stand in for. */
export interface Proxies {
  /** Whether an object goes as its `toJSON` has it. */
  readonly takesJsonForms: boolean;
  /** Undefined for an object that is to be copied. */
  describe(value: object): unknown;
  recreate(description: unknown): unknown;
}

const Tag = { Atom: 0, Seen: 1, Array: 2, Object: 3, Map: 4, Float: 5, Symbol: 6, Exotic: 7, Proxy: 8 } as const;
const MOST_VALUES = 2 ** 26;

function sameKeys(keys: readonly string[], others: readonly string[]): boolean {
  return keys.length === others.length && keys.every((key, index) => key === others[index]);
}

class Encoder implements Wire {
  readonly tags: number[] = [];
  readonly atoms: unknown[] = [];
  readonly contents: (readonly unknown[])[] = [];
  readonly #numbers = new Map<object, number>();
  #count = 0;
  #recentKeys: string[] = [];

  constructor(private readonly proxies: Proxies) {}

  add(value: unknown): void {
    if (typeof value === "symbol") return this.#put(Tag.Symbol, null);
    if ((typeof value !== "object" && typeof value !== "function") || value === null) return this.#put(Tag.Atom, value);
    const number = this.#numbers.get(value);
    if (number !== undefined) return this.#put(Tag.Seen, number);
    const mayChange = this.proxies.takesJsonForms && typeof value === "object" && !Array.isArray(value);
    const form = mayChange ? jsonFormOf(value) : value;
    if (Object(form) === form) this.#addObject(form as object, value);
    else this.add(form);
  }

  /** `value` is a form of `original`, by which it is known when it is met again. */
  #addObject(value: object, original: object): void {
    if (Array.isArray(value)) return this.#container(original, Tag.Array, value.length, value);
    const description = this.proxies.describe(value);
    if (description !== undefined) return this.#put(Tag.Proxy, description);
    if (Object.getPrototypeOf(value) !== Object.prototype) {
      if (value instanceof HostFloat) return this.#put(Tag.Float, value.value);
      if (value instanceof Uint8Array) return this.#put(Tag.Atom, new Uint8Array(value));
      if (value instanceof Map) return this.#container(original, Tag.Map, value.size, [...value].flat());
      const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
      if (kind !== "Object") return this.#put(Tag.Exotic, kind);
    }
    // Records of one kind share one array of keys, which is then cloned once.
    const keys = Object.keys(value);
    if (!sameKeys(keys, this.#recentKeys)) this.#recentKeys = keys;
    this.#container(original, Tag.Object, this.#recentKeys, Object.values(value));
  }

  #put(tag: number, atom: unknown): void {
    this.tags.push(tag);
    this.atoms.push(atom);
  }

  #container(value: object, tag: number, atom: unknown, content: readonly unknown[]): void {
    this.#count += content.length;
    if (this.#count > MOST_VALUES) {
      throw new IrisError("MemoryLimit", `a value with over ${MOST_VALUES} parts cannot go to a worker; split it`);
    }
    this.#numbers.set(value, this.contents.push(content) - 1);
    this.#put(tag, atom);
  }
}

export function toWire(root: unknown, proxies: Proxies): Wire {
  const encoder = new Encoder(proxies);
  encoder.add(root);
  for (const content of encoder.contents) {
    for (let index = 0, { length } = content; index < length; index++) encoder.add(content[index]);
  }
  return { tags: encoder.tags, atoms: encoder.atoms };
}

export function fromWire({ tags, atoms }: Wire, proxies: Proxies): unknown {
  const containers: object[] = [];
  /** Each one's length, or its keys. */
  const layouts: unknown[] = [];
  let position = 0;

  function next(): unknown {
    const tag = tags[position];
    const atom = atoms[position++];
    if (tag === Tag.Atom) return atom;
    if (tag === Tag.Seen) return containers[atom as number];
    if (tag === Tag.Float) return new HostFloat(atom as number);
    if (tag === Tag.Symbol) return Symbol();
    if (tag === Tag.Exotic) return Object.create({ [Symbol.toStringTag]: atom });
    if (tag === Tag.Proxy) return proxies.recreate(atom);
    const container = tag === Tag.Array ? [] : tag === Tag.Map ? new Map() : {};
    containers.push(container);
    layouts.push(atom);
    return container;
  }

  const root = next();
  for (let index = 0; index < containers.length; index++) fill(containers[index], layouts[index], next);
  return root;
}

function fill(container: object, layout: unknown, next: () => unknown): void {
  if (Array.isArray(container)) {
    while (container.length < (layout as number)) container.push(next());
  } else if (container instanceof Map) {
    for (let index = 0; index < (layout as number); index++) container.set(next(), next());
  } else {
    for (const key of layout as string[]) setField(container as Record<string, unknown>, key, next());
  }
}
