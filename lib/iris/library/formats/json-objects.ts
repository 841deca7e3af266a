// Makes the objects that the host's JSON.stringify is given for records.
import { canGenerateCode, generate } from "../../../sandbox/codegen.ts";
import { KeyMap } from "../../values/key-map.ts";
import { MOST_KEYS } from "../../values/layouts.ts";
import type { Layout } from "../../values/state.ts";
import { hasSurrogate } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";

export interface MemberConverter {
  member(value: Value, depth: number): unknown;
  /** As `member`, for these forms. */
  text(text: string): string;
  float(float: Float): unknown;
}

type Make = (converter: MemberConverter, values: readonly Value[], depth: number) => object;

/** Objects made the general way that take about as long as generating a maker does. */
const HOT = 300;
/** V8 hashes a very long key by its length alone, and one of digits as its own value. */
const LONGEST_SAFE_KEY = 1024;
const MOST_AWKWARD_KEYS = 1024;

/** An object would move one that looks like an index to the front, and may refuse one that it inherits. */
const isAwkward = (key: string): boolean => (key[0] >= "0" && key[0] <= "9") || key in Object.prototype;

/** Acts as an object with just these fields, in this order. */
function inOrder(keys: readonly string[], members: readonly unknown[]): object {
  const fields = KeyMap.from(keys.map((key, index) => [key, members[index]]));
  return new Proxy({}, {
    ownKeys: () => keys,
    getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
    get: (_, key) => fields.get(key as string),
  });
}

function memberText(index: number): string {
  const item = `v${index}`;
  return `let ${item} = values[${index}];
if (typeof ${item} === "string") converter.text(${item});
else if (typeof ${item} === "number" || typeof ${item} === "boolean" || ${item} === null);
else ${item} = ${item}.constructor === Float ? converter.float(${item}) : converter.member(${item}, depth);
this[k${index}] = ${item};`;
}

/** The host's own copy of a name, which its optimiser can take for a constant. */
const interned = (key: string): string => Object.keys({ [key]: null })[0];

function generateMake(keys: readonly string[]): Make {
  const text = `function Made(converter, values, depth) {
${keys.map((_, index) => memberText(index)).join("\n")}
}
Made.prototype = Object.prototype;
Made.specimen = new Made(undefined, [${keys.map(() => "null").join(", ")}], 0);
return (converter, values, depth) => new Made(converter, values, depth);`;
  return generate(text, { ...Object.fromEntries(keys.map((key, index) => [`k${index}`, interned(key)])), Float });
}

export class ObjectMaker {
  /** Of all its keys. */
  readonly keyLength: number;
  readonly hasSurrogates: boolean;
  /** Whether it makes proxies, which are slow and large. */
  readonly isAwkward: boolean;
  /** False for keys that could crowd one bucket of the host's tables, in work that no limit could stop. */
  readonly isSafe: boolean;
  private uses = 0;
  /** Only for keys that need no care. */
  generated: Make | undefined = undefined;

  constructor(readonly keys: readonly string[]) {
    this.keyLength = keys.reduce((sum, key) => sum + key.length, 0);
    this.hasSurrogates = keys.some(hasSurrogate);
    this.isSafe = keys.every((key) => key.length <= LONGEST_SAFE_KEY);
    this.isAwkward = this.isSafe && keys.some(isAwkward);
    if (this.isAwkward && keys.length > MOST_AWKWARD_KEYS) this.isSafe = false;
  }

  make(converter: MemberConverter, values: readonly Value[], depth: number, mayGenerate: boolean): object {
    if (mayGenerate && this.generated !== undefined) return this.generated(converter, values, depth);
    const { keys } = this;
    if (this.isAwkward) return inOrder(keys, values.map((value) => converter.member(value, depth)));
    if (mayGenerate && ++this.uses === HOT && keys.length <= MOST_KEYS && !this.hasSurrogates && canGenerateCode()) {
      this.generated = generateMake(keys);
    }
    const object: Record<string, unknown> = {};
    for (let index = 0; index < keys.length; index++) object[keys[index]] = converter.member(values[index], depth);
    return object;
  }
}

const makers = new WeakMap<Layout, ObjectMaker>();

export function makerFor(layout: Layout): ObjectMaker {
  let maker = makers.get(layout);
  if (maker === undefined) makers.set(layout, maker = new ObjectMaker(layout.keys));
  return maker;
}
