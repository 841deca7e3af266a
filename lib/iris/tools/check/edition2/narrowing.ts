// What a program's tests show about null. Values never change, so a fact holds wherever its test has been passed.
import { definitionOf } from "../../../resolve/meaning.ts";
import { callOfStage, partsOf } from "../../../syntax/functions.ts";
import type { Expression, ExpressionOf, Pattern } from "../../../syntax/tree.ts";
import { isAccess } from "../../../syntax/walk.ts";
import { decimalToFloat } from "../../../values/decimal.ts";
import type { Inference } from "../inference.ts";
import { type Variable, variableOf } from "../subject.ts";
import {
  ANY,
  type Argument,
  join,
  joinAll,
  membersOf,
  NEVER,
  nullOf,
  orNull,
  record,
  tuple,
  type Type,
  withoutNull,
} from "../types.ts";

/** A variable or a call, and the parts that lead on from it. A field or a position is `.name` or `.0`. */
export type Path = readonly string[];

/** The value at `path` is there and, unless it `mayBeNull`, is not null. So are all those on the way to it. */
export interface Fact {
  readonly path: Path;
  readonly mayBeNull?: boolean;
  /** It says only that the value is not null if it is there. */
  readonly mayBeAbsent?: boolean;
}

/** The latest fact first. */
export interface Known extends Fact {
  readonly earlier: Known | undefined;
}

/** The step to every item of a list. */
export const EACH = "*";
export const stepTo = (key: string | number): string => `.${key}`;

/** These keep the work for one test, and for one use of a value, constant. */
const MOST_FACTS_READ = 200;
const MOST_NODES = 400;
const LONGEST_EXPRESSION = 200;

const identities = new WeakMap<object, string>();
let identitiesMade = 0;

/** A path of its own, for a variable or for a value that has no name. */
export function rootFor(owner: object): Path {
  if (!identities.has(owner)) identities.set(owner, `#${identitiesMade++}`);
  return [identities.get(owner)!];
}

export const adding = (known: Known | undefined, facts: readonly Fact[]): Known | undefined =>
  facts.reduce<Known | undefined>((earlier, fact) => ({ ...fact, earlier }), known);

const startsWith = (path: Path, start: Path): boolean => start.every((step, index) => step === path[index]);

export const operandsOf = ({ first, rest }: ExpressionOf<"chain">): Expression[] => [
  first,
  ...rest.map(({ operand }) => operand),
];

/** The `x` of `x == null` or `x != null`, in either order. */
export function testedForNull({ first, rest: [{ operator, operand }] }: ExpressionOf<"chain">): Expression | undefined {
  if (operator !== "==" && operator !== "!=") return undefined;
  return first.kind === "unit" ? operand : operand.kind === "unit" ? first : undefined;
}

function constantOf(node: Expression): number | string | boolean | undefined {
  if (node.kind === "int" || node.kind === "float") return Number(node.value);
  if (node.kind === "decimal") return decimalToFloat(node.value);
  if (node.kind === "list" && node.items.length === 0) return "[]";
  return node.kind === "string" || node.kind === "bool" ? node.value : undefined;
}

type Constant = NonNullable<ReturnType<typeof constantOf>>;

const COMPARISONS: Readonly<Record<string, (a: Constant, b: Constant) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

/** Reads one test. It looks through the constants and the small predicates that the test names. */
class TestReader {
  #nodesLeft = MOST_NODES;
  /** The parameters of the predicates that are being looked through. */
  readonly #arguments = new Map<Variable, Path | undefined>();

  constructor(private readonly inference: Inference) {}

  pathOf(node: Expression): Path | undefined {
    if (--this.#nodesLeft < 0 || node.end - node.start > LONGEST_EXPRESSION) return undefined;
    const meaning = this.inference.meaningOf(node);
    if (meaning?.kind === "primitive") return rootFor(meaning.primitive);
    if (meaning?.kind === "binding" && definitionOf(meaning) === undefined) return undefined;
    const variable = variableOf(meaning);
    if (variable) {
      if (this.#arguments.has(variable)) return this.#arguments.get(variable);
      const definition = definitionOf(meaning);
      const isAlias = definition?.params.length === 0 && isAccess(definition.body);
      return (isAlias ? this.pathOf(definition.body) : undefined) ?? rootFor(variable);
    }
    if (isAccess(node)) {
      const target = this.pathOf(node.target);
      const step = node.kind === "access" ? stepTo(node.key) : this.#stepFor(node.index);
      return target && step !== undefined ? [...target, step] : undefined;
    }
    const call = callOf(node);
    const parts = call ? [call.callee, ...call.args].map((part) => this.#stepFor(part)) : [undefined];
    return parts.includes(undefined) ? undefined : [JSON.stringify(parts)];
  }

  #stepFor(key: Expression): string | undefined {
    if (key.kind === "string" || key.kind === "int") return stepTo(String(key.value));
    const path = this.pathOf(key);
    return path && JSON.stringify(path);
  }

  present(node: Expression): Fact[] {
    const path = this.pathOf(node);
    return path ? [{ path }] : [];
  }

  /** What holds if `test` gives `outcome`. */
  facts(test: Expression, outcome: boolean): Fact[] {
    if (--this.#nodesLeft < 0) return [];
    if (test.kind === "unary") return this.facts(test.operand, !outcome);
    const call = callOf(test);
    if (call) return this.#ofCall(call.callee, call.args, outcome);
    if (test.kind === "chain") return this.#ofChain(test, outcome);
    const definition = definitionOf(this.inference.meaningOf(test));
    return definition?.params.length === 0 ? this.facts(definition.body, outcome) : [];
  }

  #ofChain(chain: ExpressionOf<"chain">, outcome: boolean): Fact[] {
    const [{ operator }] = chain.rest;
    const operands = operandsOf(chain);
    if (operator === "&&" || operator === "||") {
      const each = operands.map((operand) => this.facts(operand, outcome));
      if (outcome === (operator === "&&")) return each.flat();
      const isShared = (fact: Fact): boolean =>
        each.every((facts) => facts.some((other) => !other.mayBeNull && startsWith(other.path, fact.path)));
      return each[0].filter(isShared);
    }
    if (operator === "??") return this.#unlessDefault(chain, (value) => value === outcome);
    const tested = testedForNull(chain);
    if (tested) return outcome === (operator === "!=") ? this.present(tested) : [];
    const compare = COMPARISONS[operator];
    if (compare === undefined) return [];
    return operands.flatMap((operand, side) => {
      const other = constantOf(operands[1 - side]);
      if (other === undefined) return [];
      const agrees = (value: Constant): boolean => (side ? compare(other, value) : compare(value, other)) === outcome;
      if (operand.kind === "chain" && operand.rest[0].operator === "??") return this.#unlessDefault(operand, agrees);
      return operator === (outcome ? "==" : "!=") ? this.present(operand) : [];
    });
  }

  /** For `x ?? 0`: `x` is there if its default would have given another outcome. */
  #unlessDefault({ first, rest }: ExpressionOf<"chain">, agrees: (value: Constant) => boolean): Fact[] {
    const fallback = constantOf(rest[0].operand);
    return fallback === undefined || agrees(fallback) ? [] : this.present(first);
  }

  #ofCall(callee: Expression, args: readonly Expression[], outcome: boolean): Fact[] {
    const meaning = this.inference.meaningOf(callee);
    if (meaning?.kind !== "primitive") return this.ofPredicate(callee, args.map((arg) => this.pathOf(arg)), outcome);
    const { name, arity } = meaning.primitive;
    if (args.length !== arity) return [];
    if (name === "not") return this.facts(args[0], !outcome);
    if (name === "is_unit") return outcome ? [] : this.present(args[0]);
    const data = this.pathOf(args.at(-1)!);
    if (data === undefined) return [];
    if (name === (outcome ? "List.all" : "List.any")) return this.ofPredicate(args[0], [[...data, EACH]], outcome);
    const step = name === "Record.has" && outcome ? this.#stepFor(args[0]) : undefined;
    return step === undefined ? [] : [{ path: [...data, step], mayBeNull: true }];
  }

  ofPredicate(predicate: Expression, args: readonly (Path | undefined)[], outcome: boolean): Fact[] {
    const definition = definitionOf(this.inference.meaningOf(predicate));
    const parts = predicate.kind === "lambda" ? predicate : definition && partsOf(definition);
    if (parts?.params.length !== args.length) return [];
    parts.params.forEach((param, index) => this.#pass(param, args[index]));
    return this.facts(parts.body, outcome);
  }

  #pass(param: Pattern, path: Path | undefined): void {
    if (param.kind === "variable") this.#arguments.set(param, path);
    for (const [step, part] of partsOfPattern(param)) this.#pass(part, path && [...path, step]);
  }
}

/** `f a b`, also as `b |> f a`. */
function callOf(node: Expression): { callee: Expression; args: readonly Expression[] } | undefined {
  if (node.kind === "apply") return node;
  if (node.kind !== "chain" || node.rest.length > 1 || node.rest[0].operator !== "|>") return undefined;
  const { callee, args } = callOfStage(node.rest[0].operand);
  return { callee, args: [...args, node.first] };
}

/** The patterns directly inside one, each with the step to its value. */
export function partsOfPattern(pattern: Pattern): [step: string, part: Pattern][] {
  if (pattern.kind === "recordPattern") return pattern.fields.map((field) => [stepTo(field.name.text), field.pattern]);
  if (pattern.kind === "constructor") return pattern.payload ? [[pattern.name, pattern.payload]] : [];
  const isList = pattern.kind === "tuple" || pattern.kind === "listPattern";
  return isList ? pattern.items.map((item, index) => [stepTo(index), item]) : [];
}

export const pathOf = (inference: Inference, node: Expression): Path | undefined =>
  new TestReader(inference).pathOf(node);

/** What is known once `test` has given `outcome`. Edition 1 tells null from no other value, and learns nothing. */
export function knownIf(
  inference: Inference,
  test: Expression,
  outcome: boolean,
  known: Known | undefined = inference.place.known,
): Known | undefined {
  return inference.edition === 1 ? known : adding(known, new TestReader(inference).facts(test, outcome));
}

/** The type of a value, given a fact whose path starts at that value. */
function refined(type: Type, fact: Fact): Type {
  const { path, mayBeNull, mayBeAbsent } = fact;
  if (path.length === 0) return mayBeNull ? type : withoutNull(type);
  const [step, ...rest] = path;
  const inner = (part: Type): Type => refined(part, { ...fact, path: rest });
  const present = mayBeAbsent ? type : withoutNull(type);
  const members = membersOf(present);
  const changed = members.map((member) => {
    const part = refinedPart(member, step, inner);
    return mayBeAbsent && part === NEVER ? member : part;
  });
  return changed.every((member, index) => member === members[index]) ? present : joinAll(changed);
}

function refinedPart(shape: Type, step: string, inner: (part: Type) => Type): Type {
  if (shape.kind === "list" && step === EACH) return { ...shape, item: inner(shape.item) };
  if (shape.kind === "tuple") {
    const items = shape.items.map((item, index) => step === EACH || step === stepTo(index) ? inner(item) : item);
    return items.every((item, index) => item === shape.items[index]) ? shape : tuple(items, shape.fields);
  }
  if (shape.kind !== "record" || !step.startsWith(".")) return shape;
  const name = step.slice(1);
  const before = shape.fields.get(name);
  const field = before ? inner(before) : shape.others === "none" ? NEVER : ANY;
  if (field === NEVER) return NEVER;
  return field === before ? shape : record([...shape.fields, [name, field]], shape.others, shape.partial);
}

/** The facts about the value at `path`, with their paths from there. */
function factsAt(known: Known | undefined, path: Path): Fact[] {
  const facts: Fact[] = [];
  for (let fact = known, count = 0; fact && count < MOST_FACTS_READ; fact = fact.earlier, count++) {
    if (startsWith(fact.path, path)) facts.push({ ...fact, path: fact.path.slice(path.length) });
  }
  return facts;
}

export const narrowed = ({ place }: Inference, path: Path, type: Type): Type =>
  factsAt(place.known, path).reduce(refined, type);

export function narrowedExpression(inference: Inference, node: Expression, type: Type): Type {
  const mayHavePath = node.kind === "name" || isAccess(node) || callOf(node) !== undefined;
  if (inference.place.known === undefined || !mayHavePath || type.kind === "any") return type;
  const path = pathOf(inference, node);
  if (path === undefined) return type;
  // A read that allows for an absent part gives null for it.
  const facts = factsAt(inference.place.known, path).filter((fact) => !fact.mayBeAbsent || fact.path.length > 0);
  return facts.reduce(refined, type);
}

export function isKnownPresent(inference: Inference, node: Expression): boolean {
  const path = inference.place.known && pathOf(inference, node);
  return path !== undefined && factsAt(inference.place.known, path).some((fact) => !fact.mayBeAbsent);
}

/** The type of the items for which a predicate gives `outcome`. */
export function itemsWhere(inference: Inference, { node }: Argument, item: Type, outcome: boolean): Type {
  if (node === undefined) return item;
  const facts = new TestReader(inference).ofPredicate(node, [[EACH]], outcome);
  return factsAt(adding(undefined, facts), [EACH]).reduce(refined, item);
}

/** The branches of one `if` or `match`. Where all but one fail, what that one knew holds afterwards. */
export class Outcomes {
  #type = NEVER;
  readonly #survivors: (Known | undefined)[] = [];

  constructor(private readonly inference: Inference) {}

  add(known: Known | undefined, walk: () => Type): void {
    const type = this.inference.given(known, walk);
    if (type !== NEVER) this.#survivors.push(known);
    this.#type = this.inference.edition === 2 ? joinKeepingNull(this.#type, type) : join(this.#type, type);
  }

  joined(): Type {
    if (this.#survivors.length === 1) this.inference.assume(this.#survivors[0]);
    return this.#type;
  }
}

function joinKeepingNull(a: Type, b: Type): Type {
  const joined = join(a, b);
  const nothing = joined.kind === "any" ? nullOf(a) ?? nullOf(b) : undefined;
  return nothing ? orNull(joined, nothing) : joined;
}
