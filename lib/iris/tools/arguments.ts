// The words of a command line, as the arguments of a function. Its annotation and its edition say how they read.
import { IrisError } from "../../sandbox/errors.ts";
import { parametersOf } from "../guest/entry.ts";
import { IrisProgram } from "../guest/iris-program.ts";
import { type LinkedModule, modulesOf } from "../lower/linked-module.ts";
import { signatureOf } from "../resolve/shapes.ts";
import type { Edition } from "../syntax/tree.ts";
import { isOption, type Shape } from "../values/shape.ts";
import { SOME } from "../values/value.ts";
import { readWord } from "./files.ts";
import { exactNumber, guestNumber, JsonReader } from "./json.ts";

const ANY_NUMBER = /^-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
/** As JSON writes one. `01234` and `+44` are more likely a postcode and a dialling code. */
const USUAL_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
/** `type T = T?` would never end. */
const MOST_WRAPPERS = 16;

/** What the function says of one parameter. */
interface Parameter {
  readonly name: string;
  /** Without the `?` or the Option round it. */
  readonly shape: Shape | undefined;
  readonly mayBeNull: boolean;
}

function unwrapped(shape: Shape | undefined, edition: Edition): Shape | undefined {
  for (let count = 0; count < MOST_WRAPPERS; count++) {
    if (shape?.kind === "optional") shape = shape.item();
    else if (edition === 2 && isOption(shape)) shape = shape.items[SOME.tag]();
    else break;
  }
  return shape;
}

function describeEntry(
  module: LinkedModule,
  name: string | undefined,
  count: number,
): { edition: Edition; parameters: Parameter[] } {
  const binding = new IrisProgram(module).bindingNamed(name);
  const { edition } = binding.origin.primitives;
  const type = binding.declaration?.type;
  const home = modulesOf(module).find(({ bindings }) => bindings.includes(binding));
  // Only edition 2's shapes tell a String from a value that has no annotation.
  const signature = type && home && signatureOf(home.namespace.types, type, 2);
  const patterns = parametersOf(binding);
  const parameters = Array.from({ length: count }, (_, index): Parameter => {
    const written = signature?.forCall(count).parameters[index];
    const shape = unwrapped(written, edition);
    const pattern = patterns.at(index);
    const name = pattern?.kind === "variable" ? `\`${pattern.name}\`` : `argument ${index + 1}`;
    return { name, shape, mayBeNull: shape !== written };
  });
  return { edition, parameters };
}

const isString = (shape: Shape | undefined): boolean => shape?.kind === "plain" && shape.name === "String";
const boolOrText = (word: string): boolean | string => word === "true" || word === "false" ? word === "true" : word;

function lenientArgument(word: string, shape?: Shape): unknown {
  if (isString(shape)) return word;
  return ANY_NUMBER.test(word) ? guestNumber(word) : boolOrText(word);
}

/** A word that does not fit its annotation is passed on as text, for the call to refuse. */
function strictArgument(word: string, { name, shape, mayBeNull }: Parameter): unknown {
  if (isString(shape)) return word;
  if (mayBeNull && word === "null") return null;
  if (shape === undefined) return (USUAL_NUMBER.test(word) ? exactNumber(word) : undefined) ?? boolOrText(word);
  if (shape.kind === "plain" && shape.name === "Unit" && word === "null") return null;
  if (shape.kind === "struct" || shape.kind === "each" || shape.kind === "tuple" || shape.kind === "sum") {
    throw new IrisError(
      "TypeError",
      `${name} is not a number, a Bool or a String; pass --json, and write it as JSON or as @FILE`,
    );
  }
  const digits = word.replace(/^\+(?=[\d.])/, "");
  if (!ANY_NUMBER.test(digits)) return boolOrText(word);
  if (shape.kind === "float64" || shape.kind === "float32") {
    return Number.isFinite(Number(digits)) ? Number(digits) : word;
  }
  return exactNumber(digits) ?? word;
}

/** `module` is undefined for a program in another language. */
export function readArguments(
  words: readonly string[],
  areJson: boolean,
  module: LinkedModule | undefined,
  entry: string | undefined,
): unknown[] {
  const { edition = 1, parameters = [] } = module ? describeEntry(module, entry, words.length) : {};
  return words.map((word, index) => {
    if (areJson) return new JsonReader(readWord(word, `<argument ${index + 1}>`), edition).read();
    return edition === 1 ? lenientArgument(word, parameters[index]?.shape) : strictArgument(word, parameters[index]);
  });
}
