// Infers how the work of each definition grows with its parameters, in one walk of its body.
import type { Stages } from "../../../../sandbox/stages.ts";
import type { Primitive } from "../../../graph/primitive.ts";
import { asFunction, callOfStage, type FunctionParts, mergeLambdas, partsOf } from "../../../syntax/functions.ts";
import type { Definition, Expression, ExpressionOf, Item, LetItem, Literal, Pattern } from "../../../syntax/tree.ts";
import type { Findings } from "../findings.ts";
import { primitiveOf } from "../primitives.ts";
import { type Subject, type Variable, variableOf } from "../subject.ts";
import { type Bound, CONSTANT, growth, type Size, sum, unknownBound } from "./bound.ts";
import {
  callMeasure,
  changed,
  either,
  free,
  type Measure,
  measureOfCallable,
  type Outcome,
  partOf,
  SMALL,
  summarised,
  UNMEASURED,
} from "./measure.ts";
import { callPrimitive } from "./primitives.ts";
import { Recursion } from "./recursion.ts";
import { judgeCost } from "./verdict.ts";

const COMPARISONS = new Set(["eq", "ne", "lt", "gt", "le", "ge", "is_unit", "type_of", "List.is_empty"]);
const MOST_ITEMS = 64;
const MUTUAL = unknownBound("it is one of several functions that call each other");

/** A body that is being walked. */
interface Activation {
  readonly definition: Definition | undefined;
  readonly recursion: Recursion;
  readonly outer: Activation | undefined;
  cost: Bound;
}

export class CostAnalysis {
  readonly #measures = new Map<Variable, Measure>();
  #subject!: Subject;
  #current!: Activation;

  constructor(private readonly findings: Findings) {}

  *module(subject: Subject, items: readonly Item[]): Stages {
    this.#subject = subject;
    for (const item of items) {
      this.#current = { definition: undefined, recursion: new Recursion([]), outer: undefined, cost: CONSTANT };
      if (item.kind === "let") this.#definitions(item);
      yield;
    }
  }

  #definitions({ definitions }: LetItem): void {
    if (definitions.length > 1) {
      for (const definition of definitions) {
        const call = (): Outcome => ({ cost: MUTUAL, result: UNMEASURED });
        this.#measures.set(definition, measureOfCallable({ arity: partsOf(definition).params.length, call }));
      }
    }
    for (const definition of definitions) {
      const parts = asFunction(definition);
      this.#measures.set(definition, parts ? this.#function(parts) : this.#constant(definition));
    }
  }

  #constant(definition: Definition): Measure {
    const activation = this.#current;
    const before = activation.cost;
    activation.cost = CONSTANT;
    const value = this.#walk(definition.body);
    this.#judge(definition, activation.cost);
    activation.cost = sum(before, activation.cost);
    // Whatever a top-level constant holds, it does not grow with anything.
    return activation.outer ? value : { ...value, size: CONSTANT };
  }

  #function({ params, body, definition }: FunctionParts): Measure {
    const sizes = params.map((param): Size => ({
      name: param.kind === "variable" ? param.name : "_",
      fields: new Map(),
    }));
    for (const [index, from] of sizes.entries()) {
      this.#bind(params[index], { size: growth(from), from, change: "same", exactly: from });
    }
    const outer = this.#current;
    const recursion = new Recursion(sizes);
    const activation = this.#current = { definition, recursion, outer, cost: CONSTANT };
    const result = this.#walk(body);
    const cost = recursion.solve(activation.cost);
    if (definition) this.#judge(definition, cost);
    this.#current = outer;
    return measureOfCallable(summarised(sizes, { cost, result }));
  }

  #judge(definition: Definition, cost: Bound): void {
    if (definition.cost === undefined) return;
    const sizes: Size[] = [];
    for (let at: Activation | undefined = this.#current; at; at = at.outer) sizes.unshift(...at.recursion.params);
    judgeCost(this.findings, this.#subject.source, definition, cost, sizes);
  }

  #bind(pattern: Pattern, value: Measure): void {
    switch (pattern.kind) {
      case "variable":
        return void this.#measures.set(pattern, value);
      case "constructor":
        return pattern.payload && this.#bind(pattern.payload, partOf(value, pattern.name));
      case "tuple":
        return pattern.items.forEach((item, index) => this.#bind(item, partOf(value, index)));
      case "listPattern":
        pattern.items.forEach((item, index) => this.#bind(item, partOf(value, index)));
        return pattern.rest && this.#bind(pattern.rest, changed(value, pattern.items.length > 0 ? "less" : "same"));
      case "recordPattern":
        return pattern.fields.forEach((field) => this.#bind(field.pattern, partOf(value, field.name.text)));
      case "either":
        return pattern.alternatives.forEach((alternative) => this.#bind(alternative, UNMEASURED));
      default:
        pattern satisfies Literal | { kind: "wildcard" };
    }
  }

  #spend({ cost, result }: Outcome): Measure {
    this.#current.cost = sum(this.#current.cost, cost);
    return result;
  }

  #walk(expression: Expression): Measure {
    switch (expression.kind) {
      case "int":
        return { ...SMALL, literal: Number(expression.value) };
      case "name":
      case "section":
        return this.#call(expression, []);
      case "apply":
        return this.#apply(expression);
      case "access":
        if (this.#subject.resolution.meanings.has(expression)) return this.#call(expression, []);
        return partOf(this.#walk(expression.target), expression.key);
      case "tuple": {
        const items = expression.items.map((item) => this.#walk(item));
        return items.length > MOST_ITEMS ? SMALL : { ...SMALL, items };
      }
      case "struct":
      case "record":
        for (const { value } of expression.fields) this.#walk(value);
        return SMALL;
      case "unary":
        return { size: this.#walk(expression.operand).size };
      case "chain":
        return this.#chain(expression);
      case "lambda":
        return this.#function(mergeLambdas(expression.params, expression.body));
      case "let":
        for (const binding of expression.bindings) {
          if (binding.kind === "let") this.#definitions(binding);
          else this.#bind(binding.pattern, this.#walk(binding.value));
        }
        return this.#walk(expression.body);
      case "if":
        for (const { condition } of expression.branches) this.#tested(this.#walk(condition), SMALL);
        return this.#branches([...expression.branches.map(({ body }) => body), expression.otherwise]);
      case "match":
        return this.#match(expression);
      case "list":
        return this.#list(expression);
      case "update": {
        const { size } = this.#walk(expression.target);
        for (const { value } of expression.fields) this.#walk(value);
        return { size };
      }
      case "template":
        return { size: expression.values.map((value) => this.#walk(value).size).reduce(sum, CONSTANT) };
      case "try":
        this.#walk(expression.body);
        return UNMEASURED;
      case "index": {
        const target = this.#walk(expression.target);
        const { index } = expression;
        const { literal } = this.#walk(index);
        const key = index.kind === "string" ? index.value : literal;
        return key === undefined ? changed(target, "part", UNMEASURED.size) : partOf(target, key);
      }
      default:
        expression satisfies Literal;
        return SMALL;
    }
  }

  /** A spread costs what `++` does. */
  #list({ items }: ExpressionOf<"list">): Measure {
    const written = items.flatMap((item) => item.kind === "spread" ? [] : this.#walk(item));
    const spreads = items.flatMap((item) => item.kind === "spread" ? this.#walk(item.list) : []);
    const literal = written.length > MOST_ITEMS ? SMALL : { ...SMALL, items: written };
    const concat = primitiveOf(this.#subject, "++")!;
    return spreads.reduce((left, right) => this.#primitive(concat, [left, right]), literal);
  }

  #apply({ callee, args }: ExpressionOf<"apply">): Measure {
    const meaning = this.#subject.resolution.meanings.get(callee);
    if (meaning?.kind !== "primitive" || meaning.primitive.name !== "guard" || args.length !== 3) {
      return this.#call(callee, args.map((arg) => this.#walk(arg)));
    }
    this.#tested(this.#walk(args[0]), SMALL);
    return this.#branches(args.slice(1));
  }

  #chain({ first, rest }: ExpressionOf<"chain">): Measure {
    let value = this.#walk(first);
    for (const { operator, operand } of rest) {
      if (operator === "|>") {
        const { callee, args } = callOfStage(operand);
        value = this.#call(callee, [...args.map((arg) => this.#walk(arg)), value]);
      } else {
        const primitive = primitiveOf(this.#subject, operator);
        const right = this.#walk(operand);
        if (primitive) value = this.#primitive(primitive, [value, right]);
        else value = { size: operator === "??" ? sum(value.size, right.size) : right.size };
      }
    }
    return value;
  }

  #match({ subject, arms }: ExpressionOf<"match">): Measure {
    const value = this.#walk(subject);
    for (const part of value.items ?? [value]) this.#tested(part, UNMEASURED);
    for (const { pattern, guard } of arms) {
      this.#bind(pattern, value);
      if (guard) this.#walk(guard);
    }
    return this.#branches(arms.map(({ body }) => body));
  }

  #branches(bodies: readonly Expression[]): Measure {
    const { recursion } = this.#current;
    const before = recursion.callsOnPath;
    let most = before;
    let value: Measure | undefined;
    for (const body of bodies) {
      recursion.callsOnPath = before;
      value = either(value, this.#walk(body));
      most = Math.max(most, recursion.callsOnPath);
    }
    recursion.callsOnPath = most;
    return value ?? SMALL;
  }

  /** The first test of a parameter is taken for the one that ends the recursion. */
  #tested({ from }: Measure, against: Measure): void {
    const { limits } = this.#current.recursion;
    if (from && !limits.has(from)) limits.set(from, against.size);
  }

  #primitive(primitive: Primitive, args: readonly Measure[]): Measure {
    const { name, arity, maxArity = arity } = primitive;
    if (COMPARISONS.has(name) && args.length === arity) {
      const [left, right = UNMEASURED] = args;
      this.#tested(left, right);
      this.#tested(right, left);
    }
    if (args.length >= arity && args.length <= Math.max(maxArity, 1)) {
      return this.#spend(callPrimitive(primitive, args));
    }
    return this.#spend(callMeasure(measureOfCallable({ arity, call: (all) => callPrimitive(primitive, all) }), args));
  }

  #call(callee: Expression, args: readonly Measure[]): Measure {
    if (callee.kind === "section") {
      const primitive = primitiveOf(this.#subject, callee.operator);
      return primitive ? this.#primitive(primitive, args) : this.#spend(callMeasure(UNMEASURED, args));
    }
    const meaning = this.#subject.resolution.meanings.get(callee);
    if (meaning?.kind === "primitive") return this.#primitive(meaning.primitive, args);
    if (meaning?.kind === "constructor") {
      return args.length > 0 ? UNMEASURED : measureOfCallable({ arity: 1, call: () => free(UNMEASURED) });
    }
    if (meaning === undefined) return this.#spend(callMeasure(this.#walk(callee), args));
    const variable = variableOf(meaning);
    if (variable && this.#callsItself(variable, args)) return UNMEASURED;
    return this.#spend(callMeasure((variable && this.#measures.get(variable)) ?? UNMEASURED, args));
  }

  #callsItself(variable: Variable, args: readonly Measure[]): boolean {
    let activation: Activation | undefined = this.#current;
    while (activation && activation.definition !== variable) activation = activation.outer;
    if (activation === undefined) return false;
    const { recursion } = activation;
    if (activation !== this.#current || args.length !== recursion.params.length) recursion.escapes = true;
    recursion.calls.push(args);
    recursion.callsOnPath++;
    return true;
  }
}
