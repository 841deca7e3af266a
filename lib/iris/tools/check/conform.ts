// Whether a value fits an annotation. Gradual: what is not known fits, and so does a union with one fitting member.
import type { Edition } from "../../syntax/tree.ts";
import { ANY_NUMBER, Kinds, kindsOf, LISTS, mayBe, mustBe } from "./kinds.ts";
import {
  after,
  ANY,
  asRecord,
  type BasicName,
  beneath,
  type Declared,
  FUNCTION,
  type FunctionType,
  isBasic,
  isDynamic,
  itemOf,
  join,
  lengthOf,
  literalOf,
  loosened,
  membersOf,
  NEVER,
  nullOf,
  NUMBERS,
  type ParameterType,
  payloadOf,
  type RecordType,
  shapeOf,
  size,
  type TaggedType,
  type Type,
  valuesOf,
  widened,
  withoutNull,
} from "./types.ts";

export type Bindings = Map<ParameterType, Type>;

/** Recursive types unfold for ever; after this many comparisons without a difference, they fit. */
const MOST_COMPARISONS = 1000;
const DEEPEST = 24;

const TEXTS: readonly BasicName[] = ["String", "Bytes"];

/** Also records in `bindings` what the variables of `expected` stand for. */
export function fits(actual: Type, expected: Type, bindings: Bindings = new Map(), edition: Edition = 1): boolean {
  return new Comparison(bindings, edition === 2).fits(actual, expected);
}

function basicFits(actual: BasicName, value: number | undefined, expected: BasicName): boolean {
  if (actual === expected) return true;
  if (actual === "Number") return NUMBERS.includes(expected);
  if (expected === "Number") return NUMBERS.includes(actual);
  if (actual === "Flag") return expected === "Int" || expected === "Bool";
  if (expected === "Flag") return actual === "Int" || actual === "Bool";
  if (TEXTS.includes(actual)) return TEXTS.includes(expected);
  // There is no literal for a Nat.
  return actual === "Int" && expected === "Nat" && value !== undefined && value >= 0;
}

/** Numbers of any kind serve for each other, and nothing else does. */
function fitsStrictly(actual: Type, expected: Type): boolean {
  if (!mustBe(expected, ANY_NUMBER)) return kindsOf(actual) === kindsOf(expected);
  const needsWhole = isBasic(expected, "Int") || isBasic(expected, "Nat");
  return mustBe(actual, ANY_NUMBER) && (!needsWhole || Number.isInteger(literalOf(actual) ?? 0));
}

class Comparison {
  #remaining = MOST_COMPARISONS;
  #depth = 0;

  constructor(private readonly bindings: Bindings, private readonly isStrict: boolean) {}

  fits(actual: Type, expected: Type): boolean {
    if (actual === expected || actual.kind === "never" || --this.#remaining < 0 || this.#depth > DEEPEST) return true;
    this.#depth++;
    const verdict = this.#compare(actual, expected);
    this.#depth--;
    return verdict;
  }

  #compare(actual: Type, expected: Type): boolean {
    if (expected.kind === "parameter" && !expected.rigid) return this.#bind(expected, actual);
    if (expected.kind === "union" && nullOf(expected) && nullOf(actual)) {
      return this.fits(withoutNull(actual), withoutNull(expected));
    }
    if (expected.kind === "union") return expected.members.some((member) => this.fits(actual, member));
    if (actual.kind === "union") return withoutUnit(actual.members, expected).some((each) => this.fits(each, expected));
    if (actual.kind === "declared" && expected.kind === "declared" && actual.declaration === expected.declaration) {
      return expected.args.every((arg, index) => this.fits(actual.args[index] ?? ANY, arg));
    }
    const meant = beneath(expected);
    if (meant) return this.fits(actual, meant);
    // Whoever makes the value chooses an `exists` variable; whoever uses it chooses a `forall` one.
    if (expected.kind === "exists") return this.fits(actual, loosened(expected.parameter, expected.body));
    if (expected.kind === "forall") return this.fits(actual, expected.body);
    const shape = shapeOf(actual);
    if (shape.kind === "unknown") return mayBe(shape, this.#kindsFor(expected)) && this.#fitsDynamic(expected);
    if (isDynamic(shape) || isDynamic(expected)) return this.#fitsDynamic(expected);
    return shape === actual ? this.#shapeFits(shape, expected) : this.fits(shape, expected);
  }

  #kindsFor(type: Type): number {
    return kindsOf(type) | (this.isStrict && mayBe(type, ANY_NUMBER) ? ANY_NUMBER : 0) |
      (asRecord(type) ? Kinds.State : 0);
  }

  /** Variables that meet a dynamic value become dynamic. */
  #fitsDynamic(expected: Type): true {
    if (expected.kind === "list") this.fits(ANY, expected.item);
    if (expected.kind === "tuple") expected.items.forEach((item) => this.fits(ANY, item));
    if (expected.kind === "record") expected.fields.forEach((field) => this.fits(ANY, field));
    if (expected.kind === "basic" && expected.entries) this.fits(ANY, expected.entries);
    if (expected.kind === "declared") expected.args.forEach((arg) => this.fits(ANY, arg));
    return true;
  }

  #bind(variable: ParameterType, actual: Type): boolean {
    const earlier = this.bindings.get(variable);
    if (earlier?.kind === "size" && actual.kind === "size") return earlier.value === actual.value;
    this.bindings.set(variable, join(earlier ?? NEVER, widened(actual)));
    return !earlier || this.#similar(earlier, actual);
  }

  /** Two values may share a type if they are of one kind, as `None` and `Some 1` or `()` and `(1, 2)` are. */
  #similar(a: Type, b: Type): boolean {
    if (this.isStrict && (nullOf(a) || nullOf(b))) return true;
    const isComposite = (type: Type): boolean =>
      membersOf(type).some(({ kind }) => kind !== "basic" && kind !== "parameter");
    if (!isComposite(a) && !isComposite(b)) return this.fits(b, a);
    return mayBe(a, mayBe(b, LISTS) ? kindsOf(b) | LISTS : kindsOf(b));
  }

  #shapeFits(actual: Type, expected: Type): boolean {
    const wanted = this.isStrict || actual.kind === "record" || expected.kind === "record"
      ? asRecord(expected)
      : undefined;
    if (wanted) return this.#recordFits(actual, wanted);
    switch (expected.kind) {
      case "basic":
        if (expected.name === "State" && (this.isStrict || actual.kind === "record")) {
          return mustBe(actual, Kinds.State) && this.#valuesFit(actual, expected.entries ?? ANY);
        }
        if (actual.kind !== "basic") return false;
        return this.isStrict ? fitsStrictly(actual, expected) : basicFits(actual.name, actual.value, expected.name);
      case "size":
        return actual.kind === "size" && actual.value === expected.value;
      case "list":
        return this.#listFits(actual, expected.item, expected.length);
      case "tuple": {
        if ((lengthOf(actual) ?? expected.items.length) !== expected.items.length) return false;
        if (actual.kind === "list") return expected.items.every((item) => this.fits(actual.item, item));
        if (actual.kind !== "tuple") return false;
        if (actual.fields && expected.fields && String(actual.fields) !== String(expected.fields)) return false;
        return expected.items.every((item, index) => this.fits(actual.items[index], item));
      }
      case "declared":
        return actual.kind === "tagged" && this.#casesFit(actual, expected.declaration, expected.args);
      case "function":
        return actual.kind === "function" && this.#functionFits(actual, expected);
      case "tagged":
        return mayBe(actual, Kinds.Tagged);
      default:
        return false;
    }
  }

  #recordFits(actual: Type, expected: RecordType): boolean {
    const given = asRecord(actual);
    if (given === undefined) return isBasic(actual, "State") && this.#fitsDynamic(expected);
    return [...expected.fields].every(([name, wanted]) => {
      const field = given.fields.get(name);
      return field ? this.fits(field, wanted) : given.others !== "none" || nullOf(wanted) !== undefined;
    });
  }

  #valuesFit(actual: Type, wanted: Type): boolean {
    if (actual.kind !== "record" || wanted.kind === "parameter") return this.fits(valuesOf(actual), wanted);
    return [...actual.fields.values()].every((field) => this.fits(field, wanted));
  }

  #listFits(actual: Type, item: Type, length: Type | undefined): boolean {
    if (this.isStrict && isBasic(actual, "Unit")) return false;
    if (actual.kind !== "tuple" && actual.kind !== "list" && !isBasic(actual, "Unit")) return false;
    const count = lengthOf(actual);
    const actualLength = count === undefined ? actual.kind === "list" && actual.length : size(count);
    if (length && actualLength && !this.fits(actualLength, length)) return false;
    const bindsItem = item.kind === "parameter" && !item.rigid;
    if (actual.kind !== "tuple" || bindsItem) return this.fits(itemOf(actual), item);
    return actual.items.every((each) => this.fits(each, item));
  }

  #casesFit({ sum, cases }: TaggedType, expected: Declared, args: readonly Type[]): boolean {
    if (!sameConstructors(sum, expected)) return false;
    if (!cases) return args.every((arg) => this.fits(ANY, arg));
    return [...cases].every(([tag, payload]) => this.fits(payload, payloadOf(expected, tag, args)));
  }

  #functionFits(actual: FunctionType, expected: FunctionType): boolean {
    if (actual === FUNCTION || expected === FUNCTION) return true;
    const count = Math.min(actual.params.length, expected.params.length);
    for (let index = 0; index < count; index++) {
      const given = expected.params[index];
      const bound = given.kind === "parameter" ? this.bindings.get(given) ?? given : given;
      if (!actual.code?.isPrimitive && !this.fits(bound, actual.params[index])) return false;
    }
    return this.fits(after(actual, count), after(expected, count));
  }
}

/** The built-in `Option` and one that a module declares alike are the same values. */
export function sameConstructors(a: Declared, b: Declared): boolean {
  if (a === b) return true;
  return a.variants!.length === b.variants!.length &&
    a.variants!.every(({ name }, tag) => name === b.variants![tag].name);
}

/** `list_nth` may give `()`. That alone should not make a `String | Unit` fit a list. */
function withoutUnit(members: readonly Type[], expected: Type): readonly Type[] {
  return isBasic(expected, "Unit") ? members : members.filter((member) => !isBasic(member, "Unit"));
}
