// What candidates are made of. Operators run the real primitives, so a candidate means here what it will in a program.
import type { Call } from "../../../sandbox/call.ts";
import { Meter } from "../../../sandbox/meter.ts";
import type { Run } from "../../graph/primitive.ts";
import { arithmetic } from "../../library/primitives/arithmetic.ts";
import { comparison } from "../../library/primitives/comparison.ts";
import { conversions } from "../../library/primitives/conversion.ts";
import { lists } from "../../library/primitives/lists.ts";
import { math } from "../../library/primitives/math.ts";
import { strings } from "../../library/primitives/strings.ts";
import type { Edition } from "../../syntax/tree.ts";
import { asFloat } from "../../values/expect.ts";
import { isTuple, type Str, type Tuple, type Value } from "../../values/value.ts";
import { namedCall } from "../print/calls.ts";
import { constantText } from "../print/constants.ts";
import { binary, call, conditional, Level, type Text, word } from "../print/text.ts";
import { asDatum, type Datum, type Kind } from "./data.ts";
import { type Body, bodyOf, listText, spellingOf } from "./second-edition.ts";
import type { Operator } from "./term.ts";

const LARGEST_RESULT_BYTES = 2 ** 20;
const SCRATCH_BYTES_PER_STEP = 32;
const TOO_LARGE = new Error("a candidate's result is too large");

/** Candidates' results die at once, so they cost the caller steps, and not its allowance of bytes. */
class ScratchMeter extends Meter {
  constructor(private readonly payer: Call) {
    super(payer.limits, undefined, false);
  }

  override charge(steps: number): void {
    this.payer.charge(steps);
  }

  override allocate(bytes: number): void {
    if (bytes > LARGEST_RESULT_BYTES) throw TOO_LARGE;
    this.payer.charge(Math.floor(bytes / SCRATCH_BYTES_PER_STEP));
  }
}

/** Each is a primitive's name, its parameters and result, and its cost where that is not 1. */
const PRIMITIVES = `
add int int int; sub int int int; mul int int int; div int int int; mod int int int; min int int int; max int int int
abs int int; neg int int; eq int int bool; lt int int bool; le int int bool; ne int int bool; not bool bool
add float float float; sub float float float; mul float float float; div float float float; min float float float
max float float float; abs float float; math_sqrt float float; int_to_float int float; math_round float int
math_floor float int; lt float float bool
tuple_len ints int; list_nth ints int int; list_sort ints ints; list_dedup ints ints; list_take ints int ints
list_drop ints int ints; list_concat ints ints ints; list_append ints int ints; list_range int int ints
eq ints ints bool
str_len str int; str_concat str str str; str_upper str str; str_lower str str; str_trim str str
str_slice str int int str 2; str_replace str str str str; int_to_string int str; str_to_int str int 2
str_index_of str str int 2; str_chars str strs; str_split str str strs; str_join strs str str; eq str str bool
str_contains str str bool; str_starts_with str str bool; str_ends_with str str bool
tuple_len strs int; list_nth strs int str; list_sort strs strs; list_take strs int strs; list_drop strs int strs`;

const PURE_PRIMITIVES = [...arithmetic, ...comparison, ...conversions, ...math, ...lists, ...strings];
const COMMUTING = new Set(["add", "mul", "min", "max", "eq", "ne"]);

export function constant(kind: Kind, value: Value, cost = 1): Operator {
  return { parameters: [], kind, cost, isConstant: true, run: () => value, write: () => constantText(value) };
}

export function variable(kind: Kind, name: string, slot: number): Operator {
  return { parameters: [], kind, cost: 1, run: (environment) => environment[slot], write: () => word(name) };
}

export function choice(kind: Kind): Operator {
  return {
    parameters: ["bool", kind, kind],
    kind,
    cost: 1,
    isLazy: true,
    run: (_environment, condition, a, b) => condition ? a : b,
    write: ([condition, a, b]) => conditional(condition, a, b),
  };
}

function logic(sign: "&&" | "||"): Operator {
  return {
    parameters: ["bool", "bool"],
    kind: "bool",
    cost: 1,
    isLazy: true,
    run: (_environment, a, b) => a === (sign === "&&") ? b : a,
    write: ([a, b]) => binary(a, sign, sign === "&&" ? Level.And : Level.Or, b),
  };
}

/** The operators of one search. */
export class Grammar {
  readonly #scratch: Meter;
  readonly #named = new Map<string, Operator>();
  readonly #all: Operator[];

  /** No string or list that is longer than `longest` is worth making. */
  constructor(readonly call: Call, private readonly longest: number, readonly edition: Edition = 1) {
    this.#scratch = new ScratchMeter(call);
    for (const line of PRIMITIVES.trim().split(/; |\n/)) {
      const [name, ...words] = line.split(" ");
      const cost = /\d/.test(words.at(-1)!) ? Number(words.pop()) : 1;
      const kinds = words as Kind[];
      this.#named.set(`${name} ${kinds[0]}`, this.#primitive(name, kinds.slice(0, -1), kinds.at(-1)!, cost));
    }
    this.#all = [...this.#named.values(), logic("&&"), logic("||"), ...this.#idioms()];
  }

  /** Those that involve no other kinds. */
  operatorsOver(kinds: ReadonlySet<Kind>): Operator[] {
    return this.#all.filter(({ kind, parameters }) => kinds.has(kind) && parameters.every((each) => kinds.has(each)));
  }

  /** A constant that may be a list, which the editions write differently. */
  literal(kind: Kind, value: Value): Operator {
    const operator = constant(kind, value);
    return this.edition === 2 && isTuple(value) ? { ...operator, write: () => listText(value) } : operator;
  }

  /** `kind` is that of its first parameter. */
  named(name: string, kind: Kind): Operator {
    return this.#named.get(`${name} ${kind}`)!;
  }

  #primitive(name: string, parameters: Kind[], kind: Kind, cost: number): Operator {
    const usual = (PURE_PRIMITIVES.find((primitive) => primitive.name === name) as { run: Run }).run as Body;
    const body = this.edition === 1 ? usual : bodyOf(name, kind, usual);
    const scratch = this.#scratch;
    const longest = this.longest;
    const arity = parameters.length;
    const divides = name === "div" || name === "mod";
    const run: Operator["run"] = (_environment, a, b, c) => {
      scratch.charge(1);
      if (divides && asFloat(b!) === 0) return undefined;
      try {
        if (name === "list_range" && !(Math.abs(Number(a)) + Math.abs(Number(b)) <= longest)) return undefined;
        const result = arity === 2
          ? body(scratch, a!, b!)
          : arity === 1
          ? body(scratch, a!)
          : body(scratch, a!, b!, c!);
        return result === undefined ? undefined : asDatum(scratch, kind, result, longest);
      } catch (error) {
        if (error === TOO_LARGE) return undefined;
        throw error;
      }
    };
    const write: Operator["write"] = this.edition === 1 ? (args) => namedCall(name, args) : spellingOf(name, kind);
    return { parameters, kind, cost, commutes: COMMUTING.has(name), run, write };
  }

  /** Phrases so common that each counts as one operator. */
  #idioms(): Operator[] {
    const unary = (from: Kind, kind: Kind, run: (a: Value) => Datum, write: (a: Text) => Text): Operator => ({
      parameters: [from],
      kind,
      cost: 1,
      run: (_environment, a) => run(a!),
      write: ([a]) => write(a),
    });
    const use = (name: string, kind: Kind, a: Datum, b?: Datum): Datum => this.named(name, kind).run([], a, b, null);
    const total = (name: string, step: string, first: number): Operator =>
      unary(
        "ints",
        "int",
        (list) => (list as Tuple).reduce<Datum>((sum, item) => use(name, "int", sum, item), first),
        (list) => call("fold", [constantText(first), word(step), list]),
      );
    const reverse = (kind: Kind): Operator =>
      unary(kind, kind, (list) => {
        this.call.charge((list as Tuple).length);
        return (list as Tuple).toReversed();
      }, (list) => call("fold", [word("()"), word("\\rest x -> list_concat (x,) rest", Level.Open), list]));
    const first = (from: Kind, kind: Kind): Operator =>
      unary(
        from,
        kind,
        (list) => (list as Tuple).at(0),
        (list) => this.named("list_nth", from).write([list, word("0")]),
      );
    const last = (from: Kind, kind: Kind): Operator =>
      unary(
        from,
        kind,
        (list) => (list as Tuple).at(-1),
        (list) => call("fold", [word("()"), word("\\_ x -> x", Level.Open), list]),
      );
    const part = (isStart: boolean): Operator => ({
      parameters: ["str", "int"],
      kind: "str",
      cost: 1,
      run: (environment, text, at) =>
        this.named("str_slice", "str").run(environment, text, isStart ? 0 : at, isStart ? at : (text as Str).length),
      write: ([text, at]) => call("str_slice", isStart ? [text, word("0"), at] : [text, at, call("str_len", [text])]),
    });
    const spelt = (name: string, idiom: Operator): Operator =>
      this.edition === 1 ? idiom : { ...idiom, write: spellingOf(name, idiom.kind) };
    return [
      spelt("prefix", part(true)),
      spelt("suffix", part(false)),
      unary("int", "int", (a) => use("mod", "int", a, 2), (a) => namedCall("mod", [a, word("2")])),
      spelt("sum", total("add", "(+)", 0)),
      total("mul", "(*)", 1),
      spelt("reverse", reverse("ints")),
      spelt("reverse", reverse("strs")),
      first("ints", "int"),
      first("strs", "str"),
      spelt("last", last("ints", "int")),
      spelt("last", last("strs", "str")),
    ];
  }
}
