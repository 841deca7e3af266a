// Edition 2's patterns are lowered to conditions on the parts of a subject. This reads them back.
import { children, type GraphNode } from "../../graph/graph.ts";
import { isStr, rawText } from "../../values/text.ts";
import { Tagged, type Value, type Variant } from "../../values/value.ts";
import type { Term } from "./block.ts";
import type { Declarations } from "./declarations.ts";
import { keyText, strictConstant } from "./strict-text.ts";

/** A node that has not run yet, and that nothing must run before. */
export type Peek = (index: number | undefined) => GraphNode | undefined;

/** The keys of the parts that are no field or item. */
const PAYLOAD = -1;
const REST = -2;
const LONGEST = 4096;
const DEEPEST = 40;

type Form =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "list"; readonly length: number; readonly isOpen: boolean }
  | { readonly kind: "record" }
  | { readonly kind: "constructor"; readonly variant: Variant }
  | { readonly kind: "either"; readonly alternatives: readonly Alternative[] };

interface Alternative {
  readonly condition: number;
  readonly subject: Subject;
}

export class Pattern {
  readonly parts = new Map<string | number, Pattern>();
  /** Only one with no form has a variable. */
  variable: Term | undefined = undefined;

  constructor(public form?: Form) {}

  part(key: string | number): Pattern {
    if (!this.parts.has(key)) this.parts.set(key, new Pattern());
    return this.parts.get(key)!;
  }

  /** Takes on the test that a primitive makes of it, if a pattern can say that. */
  takes(name: string | undefined, operand: Value | undefined): boolean {
    if (name === "payload_has_length") {
      return this.form?.kind === "constructor" && this.part(PAYLOAD).takes("has_exactly", operand);
    }
    if (name === "has_field") {
      if (operand === undefined || !isStr(operand) || (this.form ??= { kind: "record" }).kind !== "record") {
        return false;
      }
      this.part(rawText(operand));
      return true;
    }
    return this.form === undefined && (this.form = formOf(name, operand)) !== undefined;
  }

  /** The part that a primitive reads, if the pattern has made sure of it. */
  read(name: string | undefined, key: Value | undefined): Pattern | undefined {
    const { form } = this;
    if (form?.kind === "constructor") {
      if (name === "payload_item") return this.parts.get(PAYLOAD)?.read("part", key);
      return name === "payload" && form.variant.hasPayload ? this.part(PAYLOAD) : undefined;
    }
    if (form?.kind === "record") return name === "part" && isStr(key!) ? this.parts.get(rawText(key)) : undefined;
    if (form?.kind !== "list" || typeof key !== "number") return undefined;
    if (name === "items_from") return form.isOpen && key === form.length ? this.part(REST) : undefined;
    return name === "part" && key >= 0 && key < form.length ? this.part(key) : undefined;
  }

  text(declarations: Declarations): string {
    const { form, parts } = this;
    const of = (key: string | number): string => parts.get(key)?.text(declarations) ?? "_";
    const items = (length: number): string[] => Array.from({ length }, (_, index) => of(index));
    switch (form?.kind) {
      case undefined:
        return this.variable?.text.text ?? "_";
      case "literal":
        return form.text;
      case "list":
        return `[${[...items(form.length), ...form.isOpen ? [`...${of(REST)}`] : []].join(", ")}]`;
      case "record":
        if (parts.size === 0) return "{}";
        return `{ ${[...parts.keys()].map((key) => `${keyText(key as string)} = ${of(key)}`).join(", ")} }`;
      case "either":
        return `(${form.alternatives.map(({ subject }) => subject.pattern.text(declarations)).join(" | ")})`;
      case "constructor": {
        const { name, hasPayload } = declarations.constructorFor(form.variant);
        const inner = parts.get(PAYLOAD)?.form;
        const isSeveral = inner?.kind === "list" && !inner.isOpen && holdsSeveral(form.variant, inner.length);
        return hasPayload ? `${name}(${isSeveral ? of(PAYLOAD).slice(1, -1) : of(PAYLOAD)})` : name;
      }
    }
  }
}

export function holdsSeveral(variant: Variant, count: number): boolean {
  const shape = variant.shape?.();
  return count > 1 && shape?.kind === "tuple" && shape.items.length === count;
}

function formOf(name: string | undefined, operand: Value | undefined): Form | undefined {
  if (name === "is_unit") return { kind: "literal", text: "null" };
  if (name === "is_record") return { kind: "record" };
  if (operand === undefined) return undefined;
  if (operand instanceof Tagged) {
    return name === "is_variant" ? { kind: "constructor", variant: operand.variant } : undefined;
  }
  if (name === "eq") {
    const { text } = strictConstant(operand);
    return /^(?:[-\d"]|(?:true|false|null)$)/.test(text) ? { kind: "literal", text } : undefined;
  }
  const isOpen = name === "has_at_least";
  const isLength = typeof operand === "number" && operand >= 0 && operand <= LONGEST;
  return isLength && (isOpen || name === "has_exactly") ? { kind: "list", length: operand, isOpen } : undefined;
}

export function constantAt(peek: Peek, index: number | undefined): Value | undefined {
  const node = peek(index);
  return node?.kind === "Lit" && node.input === undefined ? node.value : undefined;
}

/** The children of a call of one of the primitives `names`, with all its arguments. */
export function argumentsOf(node: GraphNode | undefined, ...names: string[]): number[] | undefined {
  if (node?.kind !== "Prim" || node.primitive === undefined || !names.includes(node.primitive.name)) return undefined;
  return children(node).length === node.primitive.arity ? children(node) : undefined;
}

/** A node's primitive, its first argument, and its second if that is a constant. */
function questionOf(peek: Peek, node: GraphNode | undefined): [string?, number?, Value?] {
  const name = node?.kind === "Prim" ? node.primitive?.name : undefined;
  const [target, operand] = argumentsOf(node, name!) ?? [];
  return target === undefined ? [] : [name, target, constantAt(peek, operand)];
}

/** A node, and the pattern that it is matched with. */
export class Subject {
  readonly pattern: Pattern = new Pattern();

  /** `nodeAt` also gives nodes that have run. */
  constructor(readonly index: number, private readonly peek: Peek, private readonly nodeAt: Peek) {}

  /** Takes conditions into the pattern from the start of an `&&`, and gives what is left of that. */
  absorb(condition: number | undefined, depth = 0): number | undefined {
    for (let count = 0; condition !== undefined && count < LONGEST; count++) {
      const [first, rest, otherwise] = this.#branchesOf(condition);
      if (constantAt(this.peek, otherwise) !== false) return this.#absorbOne(condition, depth) ? undefined : condition;
      if (!this.#absorbOne(first, depth)) break;
      condition = rest;
    }
    return condition;
  }

  /** The patterns whose variable a node reads: one in each alternative. Empty if it is no such read. */
  variablesAt(index: number, depth = 0): Pattern[] {
    const part = index === this.index && depth === 0 ? undefined : this.#locate(index);
    if (part !== undefined) return part.form === undefined ? [part] : [];
    const alternatives = this.#eitherOn(this.pattern, this.#branchesOf(index)[0]) ?? [];
    const found = alternatives.map(({ condition, subject }, place) => {
      if (place === alternatives.length - 1) return subject.variablesAt(index, depth + 1);
      const [test, choice, rest] = this.#branchesOf(index);
      index = rest;
      return test === condition ? subject.variablesAt(choice, depth + 1) : [];
    });
    return found.every(({ length }) => length > 0) ? found.flat() : [];
  }

  #branchesOf(index: number): number[] {
    const node = this.peek(index);
    return node?.kind === "Guard" && children(node).length === 3 ? children(node) : [];
  }

  #eitherOn({ form, parts }: Pattern, condition: number | undefined): readonly Alternative[] | undefined {
    if (condition === undefined) return undefined;
    if (form?.kind === "either") return form.alternatives[0].condition === condition ? form.alternatives : undefined;
    return [...parts.values()].map((part) => this.#eitherOn(part, condition)).find((found) => found !== undefined);
  }

  #locate(index: number | undefined, depth = 0): Pattern | undefined {
    if (index === this.index) return this.pattern;
    if (index === undefined || depth > DEEPEST) return undefined;
    const [name, target, key] = questionOf(this.peek, this.nodeAt(index));
    return this.#locate(target, depth + 1)?.read(name, key);
  }

  #absorbOne(condition: number, depth: number): boolean {
    if (constantAt(this.peek, condition) === true) return true;
    const [name, target, operand] = questionOf(this.peek, this.peek(condition));
    if (name !== undefined) return this.#locate(target)?.takes(name, operand) ?? false;
    return depth < DEEPEST && this.#absorbEither(condition, depth + 1);
  }

  #absorbEither(condition: number, depth: number): boolean {
    const conditions: number[] = [];
    let rest = condition;
    while (conditions.length < LONGEST && constantAt(this.peek, this.#branchesOf(rest)[1]) === true) {
      conditions.push(this.#branchesOf(rest)[0]);
      rest = this.#branchesOf(rest)[2];
    }
    let first = condition;
    for (let count = 0; count < DEEPEST && this.#branchesOf(first).length > 0; count++) {
      [first] = this.#branchesOf(first);
    }
    const [, target] = questionOf(this.peek, this.peek(first));
    const pattern = this.#locate(target);
    if (conditions.length === 0 || pattern === undefined || pattern.form !== undefined) return false;
    const alternatives = [...conditions, rest].map((each) => {
      return { condition: each, subject: new Subject(target!, this.peek, this.nodeAt) };
    });
    if (alternatives.some((each) => each.subject.absorb(each.condition, depth) !== undefined)) return false;
    pattern.form = { kind: "either", alternatives };
    return true;
  }
}
