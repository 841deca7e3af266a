// Generated inputs. Each knows the simpler ones to try in its place, which is how a counterexample shrinks.
import type { SeededRandom } from "../../../sandbox/random.ts";
import type { Edition } from "../../syntax/tree.ts";
import { forEachNode, type Node } from "../../syntax/walk.ts";
import { decimalOfFloat, decimalToFloat } from "../../values/decimal.ts";
import { MAX_INT, MIN_INT, wrap } from "../../values/int.ts";
import { structLayout } from "../../values/layouts.ts";
import { Layout, RecordState } from "../../values/state.ts";
import { tupleWith } from "../../values/struct.ts";
import { makeStr } from "../../values/text.ts";
import { familyOf, Float, Float32, Nat, Tagged, type Value, type Variant } from "../../values/value.ts";
import {
  ANY,
  asRecord,
  type BasicName,
  type Declared,
  guessed,
  instantiate,
  membersOf,
  nullOf,
  type RecordType,
  shapeOf,
  type Type,
  withoutNull,
} from "./types.ts";

export interface Sample {
  readonly value: Value;
  simpler(): Iterable<Sample>;
}

/** No value of the type can be made: a function, say. */
export class NoSample extends Error {
  constructor(readonly type: Type) {
    super();
  }
}

const INT_EDGES = [2n ** 31n - 1n, -(2n ** 31n), 2n ** 53n, MAX_INT, MIN_INT];
const FLOAT_EDGES = [0.5, -0.5, 0.1, 1e-9, 1e15, -1e15];
const CHARACTERS = [...'abcxyzAZ019 _-,./"\né😀'];
const KEYS = ["a", "b", "id", "key"];
/** Beyond this many parts in one sample, lists are empty and sums take their first way out. */
const MOST_PARTS = 60;
const DEEPEST = 40;
/** Every `Vec<a, n>` gets this length, so that two with the same `n` agree. */
const VARIABLE_LENGTH = 3;

const MOST_LITERALS = 48;

/** The numbers, strings and field names that code mentions: its edge cases are likely to be near them. */
export interface Literals {
  readonly numbers: readonly number[];
  readonly strings: readonly string[];
}

export function literalsIn(nodes: readonly Node[], more?: Literals): Literals {
  const numbers: number[] = [];
  const strings: string[] = [];
  forEachNode(nodes, (node) => {
    if (node.kind === "int" || node.kind === "float") numbers.push(Number(node.value));
    if (node.kind === "decimal") numbers.push(decimalToFloat(node.value));
    if (node.kind === "recordPattern") {
      strings.push(...node.fields.slice(0, MOST_LITERALS).map(({ name }) => name.text));
    }
    if (node.kind === "string" && node.value.length <= MOST_LITERALS) strings.push(node.value);
    if (node.kind === "access" && typeof node.key === "string") strings.push(node.key);
  });
  const first = <T>(own: readonly T[], others: readonly T[] = []): T[] =>
    [...new Set([...own, ...others])].slice(0, MOST_LITERALS);
  return { numbers: first(numbers.filter(Number.isFinite), more?.numbers), strings: first(strings, more?.strings) };
}

const fixed = (value: Value): Sample => ({ value, simpler: () => [] });

function whole(number: bigint, make: (number: bigint) => Value): Sample {
  function* simpler(): Iterable<Sample> {
    if (number < 0n && number > MIN_INT) yield whole(-number, make);
    for (let step = number; step !== 0n; step /= 2n) yield whole(number - step, make);
    // Keeps it odd or even.
    if (number > 2n) yield whole(number - 2n, make);
  }
  return { value: make(number), simpler };
}

function real(number: number, make: (number: number) => Value): Sample {
  const candidates = [0, Math.abs(number), Math.trunc(number), Math.trunc(number / 2), Math.trunc(number * 10) / 10];
  const isSimpler = (other: number): boolean => Math.abs(other) < Math.abs(number) || (other === -number && number < 0);
  return { value: make(number), simpler: () => candidates.filter(isSimpler).map((other) => real(other + 0, make)) };
}

/** With `canShorten`, parts may also be left out. */
function composite(parts: readonly Sample[], make: (values: Value[]) => Value, canShorten = false): Sample {
  function* simpler(): Iterable<Sample> {
    for (let count = canShorten ? parts.length : 0; count > 0; count >>= 1) {
      for (let at = 0; at + count <= parts.length; at += count) yield composite(parts.toSpliced(at, count), make, true);
    }
    for (const [index, part] of parts.entries()) {
      for (const other of part.simpler()) yield composite(parts.with(index, other), make, canShorten);
    }
  }
  return { value: make(parts.map(({ value }) => value)), simpler };
}

function recordOf({ fields }: RecordType, part: (type: Type) => Sample): Sample {
  const layout = new Layout([...fields.keys()]);
  return composite([...fields.values()].map(part), (values) => new RecordState(layout, values));
}

function character(text: string): Sample {
  return { value: text, simpler: () => text === "a" ? [] : [character("a")] };
}

export class Sampler {
  #parts = 0;
  /** The values of one constructed type within the current sample, each of which may stand for one around it. */
  #subvalues: { sum: Declared; sample: Sample }[] = [];
  #scale = 0;

  constructor(
    private readonly random: SeededRandom,
    private readonly literals: Literals,
    private readonly edition: Edition,
  ) {}

  /** How much work the last sample was. */
  get parts(): number {
    return this.#parts;
  }

  /** `scale` runs from 0, for small values, to 1. */
  arguments(types: readonly Type[], scale: number): Sample {
    this.#parts = 0;
    this.#subvalues = [];
    this.#scale = scale;
    return composite(types.map((type) => this.#sample(type, 0)), (values) => values);
  }

  #sample(type: Type, depth: number): Sample {
    const shape = shapeOf(type);
    if (depth > DEEPEST || ++this.#parts > 100 * MOST_PARTS) throw new NoSample(type);
    const part = (inner: Type): Sample => this.#sample(inner, depth + 1);
    switch (shape.kind) {
      case "basic":
        return this.#basic(shape.name, () => part(shape.entries ?? ANY)) ?? this.#none(type);
      case "record":
        return recordOf(shape, part);
      case "tuple": {
        const { items, fields } = shape;
        if (fields && this.edition === 2) return recordOf(asRecord(shape)!, part);
        const layout = fields && structLayout(fields);
        return composite(items.map(part), (values) => tupleWith(layout, values));
      }
      case "union":
        return this.#optional(shape, part);
      case "list": {
        const length = shape.length?.kind === "size" ? shape.length.value : shape.length && VARIABLE_LENGTH;
        if (length !== undefined && length > 100 * MOST_PARTS) this.#none(type);
        const items = Array.from({ length: length ?? this.#length() }, () => part(shape.item));
        return composite(items, (values) => values, length === undefined);
      }
      case "declared":
        return this.#constructed(shape.declaration, shape.args, part);
      case "unknown":
        return part(guessed(shape));
      case "function":
        return this.#none(type);
      default:
        return whole(this.#int(), wrap);
    }
  }

  #optional(type: Type, part: (type: Type) => Sample): Sample {
    const mayBeNull = nullOf(type) !== undefined;
    const members = membersOf(withoutNull(type));
    if (members.length === 0 || (mayBeNull && (this.#parts > MOST_PARTS || this.random.chance(0.3)))) {
      return fixed(null);
    }
    const present = part(this.random.pick(members));
    return mayBeNull ? { value: present.value, simpler: () => [fixed(null), ...present.simpler()] } : present;
  }

  #none(type: Type): never {
    throw new NoSample(type);
  }

  #basic(name: BasicName, entry: () => Sample): Sample | undefined {
    const { random } = this;
    switch (name) {
      case "Number":
        return this.#basic(this.edition === 2 && random.chance(0.3) ? "Float64" : "Int", entry);
      case "Int":
        return whole(this.#int(), wrap);
      case "Nat": {
        const number = this.#int();
        return whole(number < 0n ? -number : number, (number) => new Nat(number));
      }
      case "Float64":
        return real(this.#float(), (number) => new Float(number));
      case "Float32":
        return real(this.#float(), (number) => new Float32(number));
      case "Decimal":
        return real(this.#float(), decimalOfFloat);
      case "Bool":
      case "Flag":
        return whole(BigInt(random.below(2)), (number) => number === 1n);
      case "String": {
        const known = this.literals.strings.length > 0 && random.chance(0.3)
          ? [...random.pick(this.literals.strings)]
          : undefined;
        const characters = known ?? Array.from({ length: this.#length() }, () => random.pick(CHARACTERS));
        return composite(characters.map(character), (values) => makeStr(values.join("")), true);
      }
      case "Bytes": {
        const bytes = Array.from({ length: this.#length() }, () => whole(BigInt(random.below(256)), Number));
        return composite(bytes, (values) => Uint8Array.from(values as number[]), true);
      }
      case "State":
        return this.#state(entry);
      case "Unit":
        return fixed(null);
      default:
        return void (name satisfies "Program" | "Graph" | "Thunk" | "Future");
    }
  }

  #state(entry: () => Sample): Sample {
    const keys = [...new Set([...this.literals.strings.slice(0, 8), ...KEYS])].filter(() => this.#length() > 0);
    const entries = keys.map((key) => composite([entry()], ([value]) => [key, value]));
    return composite(entries, (values) => {
      const pairs = values as [string, Value][];
      return new RecordState(new Layout(pairs.map(([key]) => key)), pairs.map(([, value]) => value));
    }, true);
  }

  #constructed(sum: Declared, args: readonly Type[], part: (type: Type) => Sample): Sample {
    const variants = sum.variants!;
    const weights = variants.slice(0, MOST_PARTS).map(({ payload }) => payload?.weight ?? 0);
    const wayOut = weights.indexOf(Math.min(...weights));
    const bare = weights.indexOf(0);
    const tag = this.#parts > MOST_PARTS * this.#scale + weights.length ? wayOut : this.random.below(variants.length);
    const { payload } = variants[tag];
    const family = familyOf(variants.map(({ name }) => name));
    const variantAt = (tag: number): Variant => ({
      tag,
      name: variants[tag].name,
      family,
      hasPayload: variants[tag].payload !== undefined,
    });
    const firstInner = this.#subvalues.length;
    const content = payload ? part(instantiate(payload, sum, args)) : fixed(null);
    const inner = this.#subvalues.slice(firstInner).filter((each) => each.sum === sum).map(({ sample }) => sample);
    const built = composite([content], ([value]) => Tagged.of(variantAt(tag), value));
    const simplest = payload && bare >= 0 ? [fixed(new Tagged(variantAt(bare), null))] : [];
    const sample = { value: built.value, simpler: () => [...simplest, ...inner, ...built.simpler()] };
    this.#subvalues.push({ sum, sample });
    return sample;
  }

  #length(): number {
    return this.#parts > MOST_PARTS ? 0 : this.random.below(3 + Math.floor(10 * this.#scale));
  }

  #int(): bigint {
    const { random, literals: { numbers } } = this;
    if (numbers.length > 0 && random.chance(0.35)) {
      const near = random.pick(numbers) * (random.chance(0.3) ? random.fraction() : 1);
      return BigInt.asIntN(64, BigInt(Math.round(near)) + BigInt(random.below(3) - 1));
    }
    if (random.chance(0.15 * this.#scale)) return BigInt(random.pick(INT_EDGES));
    const reach = random.chance(0.5) ? 8 : Math.ceil(4 * 1000 ** this.#scale);
    return BigInt(random.below(reach + 1) * (random.chance(0.3) ? -1 : 1));
  }

  #float(): number {
    const { random, literals: { numbers } } = this;
    if (random.chance(0.3)) return random.pick([...numbers, ...FLOAT_EDGES]);
    return (100 * Number(this.#int()) + (random.chance(0.5) ? random.below(100) : 0)) / 100;
  }
}
