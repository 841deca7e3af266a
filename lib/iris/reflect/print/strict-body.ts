// Writes a graph of edition 2, finding again the forms that the lowering took apart.
import { childAt, children, FoldMode, type GraphNode, Label, type Test } from "../../graph/graph.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { layoutOfLiteral } from "../../values/strict/records.ts";
import { isStr, rawText } from "../../values/text.ts";
import { Tagged } from "../../values/value.ts";
import { weightOf } from "../editable-graph.ts";
import { Term } from "./block.ts";
import { BodyPrinter, constant, type NodeOf, type Task } from "./body.ts";
import { construction } from "./calls.ts";
import { isNumbered } from "./declarations.ts";
import { matches, strictCall } from "./strict-calls.ts";
import { type Chain, chainOf, isOptional } from "./strict-chains.ts";
import { argumentsOf, constantAt, holdsSeveral, Pattern, type Peek, Subject } from "./strict-patterns.ts";
import type { StrictText } from "./strict-text.ts";
import { Level, unprintable } from "./text.ts";
import * as strict from "./strict-text.ts";
import * as text from "./text.ts";

const PATTERN_TESTS = ["is_record", "has_field", "has_exactly", "has_at_least", "is_variant"];
const PATTERN_READS = ["part", "payload", "payload_item", "items_from"];
const LONGEST_PATH = 32;
/** A part that is read later than this many patterns after its own is read by its key. */
const MOST_PATTERNS_OPEN = 16;
const OPEN = 0;
const WORK_OF_A_PEEK = 1 / 32;

export class StrictBodyPrinter extends BodyPrinter {
  /** Under the one key, the patterns whose variables are in scope, innermost first. */
  readonly #subjects = new Map<typeof OPEN, readonly Subject[]>();
  readonly #peek: Peek = (index) => this.hasStarted(index ?? -1) ? undefined : this.#nodeAt(index);
  readonly #nodeAt: Peek = (index) => {
    const node = this.graph.node(index ?? -1);
    if (node !== undefined && node.kind !== "Lit") this.visit(index!, weightOf(node), WORK_OF_A_PEEK);
    return node?.before === undefined ? node : undefined;
  };

  protected override *value(index: number | undefined): Task {
    return this.#variableAt(index) ?? (yield* super.value(index));
  }

  /** The variable of an enclosing pattern that a node reads. */
  #variableAt(index: number | undefined): Term | undefined {
    const node = this.#peek(index);
    if (node?.kind !== "Guard" && argumentsOf(node, ...PATTERN_READS) === undefined) return undefined;
    for (const subject of this.#subjects.get(OPEN) ?? []) {
      const patterns = subject.variablesAt(index!);
      if (patterns.length === 0) continue;
      const variable = patterns[0].variable ?? new Term(this.freshLocal);
      for (const pattern of patterns) pattern.variable = variable;
      this.remember(index!, variable);
      return variable;
    }
    return undefined;
  }

  #open(subject: Subject): void {
    this.set(this.#subjects, OPEN, [subject, ...this.#subjects.get(OPEN) ?? []].slice(0, MOST_PATTERNS_OPEN));
  }

  protected override *evaluate(node: GraphNode): Task {
    if (node.kind === "Lit" && node.input === undefined) return constant(strict.strictConstant(node.value));
    if (node.kind === "Tuple") return this.block.add(yield* this.values(children(node)), strict.list);
    if (node.kind === "Fold" && node.mode !== FoldMode.Plain && node.mode !== FoldMode.Until) {
      throw unprintable("edition 2 has no name for a Fold that counts");
    }
    if (node.kind === "Project") {
      const term = yield* super.evaluate(node);
      return Object.assign(term, { insists: true });
    }
    if (node.kind !== "Inject" || isNumbered(node.variant)) return yield* super.evaluate(node);
    return this.called(yield* this.values(children(node).slice(0, 1)), (parts: StrictText[]) => {
      const items = parts[0]?.items ?? [];
      const isSeveral = holdsSeveral(node.variant, items.length) && !items.some(({ text }) => text.startsWith("..."));
      return construction(node.variant, isSeveral ? items : parts, this.declarations);
    });
  }

  protected override *primitive(node: NodeOf<"Prim" | "Effect">): Task {
    const name = node.primitive?.name;
    const args = argumentsOf(node, name!) ?? [];
    const [first, second] = args;
    if (first === undefined) return yield* super.primitive(node);
    if (PATTERN_TESTS.includes(name!)) {
      const pattern = new Pattern();
      if (!pattern.takes(name, constantAt(this.#peek, second))) throw unprintable(`its ${name} tests for no constant`);
      return this.block.add([yield this.value(first)], ([part]) => matches(part, pattern.text(this.declarations)));
    }
    if (name === "record") return yield* this.#record(first, second);
    if (name === "discard") return this.#bind(yield this.value(first), () => "_");
    const body = name === "try" ? this.#peek(first) : undefined;
    if (body?.kind === "Lambda" && body.parameters === 1) return yield* this.#attempt(first);
    const nested = name === "set_field" ? yield* this.#nestedUpdate(args) : undefined;
    return nested ?? (yield* super.primitive(node));
  }

  protected override primitiveTerm(primitive: Primitive, args: readonly Term[]): Term {
    const { name } = primitive;
    const besideNull = (name === "eq" || name === "ne") && args.some((arg) => arg.isConstant(strict.NULL));
    if (besideNull || name === "is_unit" || name === "optional_part") args.forEach((arg) => this.#insist(arg));
    // These would not run for a null, or not fit on a line.
    if (name === "optional_part") this.block.pin(args[1]);
    if (name === "text_of" && args[0].isLambda) this.block.pin(args[0]);
    const operands = name === "contract" || name === "need_bool" ? args.slice(0, 1) : args;
    const term = this.called(operands, (parts) => strictCall(primitive, parts, this.declarations));
    return Object.assign(term, { insists: name === "part" });
  }

  /** Keeps a read that must fail for an absent part away from where it would give null. */
  #insist(term: Term): Term {
    if (term.insists) this.block.pin(term);
    return term;
  }

  /** A `let` of a pattern, which as a node gives null. */
  #bind(value: Term, pattern: () => string): Term {
    this.block.add([value], ([part]) => part).pattern = pattern;
    return constant(strict.NULL);
  }

  *#attempt(lambda: number): Task {
    const body = yield* this.branch(() => this.binding(lambda, () => constant(strict.NULL)));
    return this.called([], () => strict.attempt(body));
  }

  *#record(names: number, values: number): Task {
    const keys = layoutOfLiteral(constantAt(this.#peek, names) ?? null)?.keys;
    const tuple = this.#peek(values);
    if (tuple?.kind !== "Tuple" || children(tuple).length !== keys?.length) {
      throw unprintable("one of its records lacks a literal of keys, or a value for each");
    }
    return this.block.add(
      yield* this.values(children(tuple)),
      (parts) => strict.record(parts.map((part, index) => [strict.keyText(keys[index]), part])),
    );
  }

  /** `{ record with a.b = value }` sets `a` to a copy of `record.a`. */
  *#nestedUpdate([record, key, value]: readonly number[]): Task<Term | undefined> {
    const keys = [key];
    for (let holder = record; keys.length < LONGEST_PATH;) {
      const [inner, innerKey, innerValue] = argumentsOf(this.#peek(value), "set_field") ?? [];
      if (String(argumentsOf(this.#peek(inner), "part")) !== String([holder, keys.at(-1)])) break;
      [holder, value] = [inner, innerValue];
      keys.push(innerKey);
    }
    const names = keys.map((index) => constantAt(this.#peek, index) ?? null);
    if (names.length === 1 || !names.every(isStr)) return undefined;
    const target = yield this.value(record);
    const field = [names.map((name) => strict.keyText(rawText(name))).join("."), yield* this.branchTo(value)] as const;
    return this.block.add([target], ([part]) => strict.update(part, field));
  }

  protected override *guard(node: GraphNode): Task {
    const [test, first, second] = children(node);
    const chain = chainOf(this.#peek, node);
    if (chain) return yield* this.#chain(chain);
    if (second !== undefined && argumentsOf(this.#peek(test), "is_unit")?.[0] === second) {
      const value = this.#insist(yield this.value(second));
      const fallback = yield* this.branchTo(first);
      return this.block.add([value], ([part]) => strict.withDefault(part, fallback));
    }
    const [matched] = argumentsOf(this.#peek(second), "no_arm") ?? [];
    if (matched !== undefined && constantAt(this.#peek, first) === null) {
      const subject = new Subject(matched, this.#peek, this.#nodeAt);
      if (subject.absorb(test) === undefined) return this.#destructure(yield this.value(matched), subject);
    }
    return yield* this.#conditional(test, first, second);
  }

  #destructure(value: Term, subject: Subject): Term {
    this.#open(subject);
    return this.#bind(value, () => {
      const pattern = subject.pattern.text(this.declarations);
      return /^[[{(]/.test(pattern) ? pattern : `(${pattern})`;
    });
  }

  *#chain({ target, links }: Chain): Task {
    const start = this.#insist(yield this.value(target));
    const keys: StrictText[] = [];
    for (const { key } of links) keys.push(yield* this.branchTo(key));
    const { read } = links.at(-1)!;
    const term = this.block.add([start], ([part]: StrictText[]) => {
      const chain = links.reduce((all, link, at) => strict.link(all, keys[at], isOptional(link)), part.lenient ?? part);
      return read === "part_or_null" ? strict.orNull(chain) : chain;
    });
    return Object.assign(term, { insists: read === "part" });
  }

  *#conditional(test: number, first: number, second: number): Task {
    const condition = yield this.value(argumentsOf(this.#peek(test), "need_bool")?.[0] ?? test);
    const whenTrue: StrictText = yield* this.branchTo(first);
    const whenFalse: StrictText = yield* this.branchTo(second);
    return this.block.add([condition], ([part]) => {
      const left = strict.asCondition(part);
      const [right, sign, level] = whenFalse.text === "false"
        ? [whenTrue.condition, "&&", Level.And]
        : [whenTrue.text === "true" ? whenFalse.condition : undefined, "||", Level.Or];
      if (right === undefined || right.hasLines) return text.conditional(left, whenTrue, whenFalse);
      return strict.bool(text.binary(left, sign, level, right));
    });
  }

  protected override *match(node: NodeOf<"Match">): Task {
    const index = children(node, Label.Scrutinee)[0] ?? childAt(node, 0);
    const value = yield this.value(index);
    const targets = new Map(node.edges.map(({ label, port, target }) => [`${label} ${port}`, target]));
    const arms: text.Arm[] = [];
    for (const [place, test] of node.tests.entries()) {
      const [body, guard] = [Label.Argument, Label.Continuation].map((label) => targets.get(`${label} ${place + 1}`));
      const isPlain = test.kind === "any" && guard === undefined && place === node.tests.length - 1;
      if (isPlain && place > 0 && argumentsOf(this.#peek(body), "no_arm")?.[0] === index) break;
      arms.push(yield* this.scoped(() => this.#arm(index!, value, test, guard, body)));
    }
    if (arms.length === 0) throw unprintable("it has a Match with no arm");
    return this.block.add([value], ([part]) => text.match(part, arms));
  }

  *#arm(index: number, value: Term, test: Test, condition: number | undefined, body?: number): Task<text.Arm> {
    const subject = new Subject(index, this.#peek, this.#nodeAt);
    const { pattern } = subject;
    const isWritten = test.kind === "any" || (test.kind === "literal" && pattern.takes("eq", test.value)) ||
      (test.kind === "constructor" && pattern.takes("is_variant", new Tagged(test.variant, null)));
    if (!isWritten) throw unprintable("one of its arms has a test that no pattern makes");
    const rest = subject.absorb(condition);
    this.#open(subject);
    const bound = (): Term => {
      if (test.kind !== "constructor") return value;
      const payload = pattern.read("payload", undefined);
      return payload === undefined ? constant(strict.NULL) : payload.variable ??= new Term(this.freshLocal);
    };
    const guard = rest === undefined ? undefined : strict.asCondition(yield* this.branchTo(rest));
    const result = yield* this.branch(() => this.binding(body, bound));
    const written = pattern.text(this.declarations);
    return { pattern: pattern.form?.kind === "either" ? written.slice(1, -1) : written, guard, body: result };
  }
}
