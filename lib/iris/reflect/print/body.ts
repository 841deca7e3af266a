// Writes one graph as an expression. It walks as the resolver does, so that each node runs where it would there: once,
// where it is first needed. Methods yield sub-tasks in place of recursing, since a graph can be very deep.
import { runTask } from "../../engine/code/task.ts";
import {
  bodyOf,
  childAt,
  children,
  DEFAULT_UNFOLD_COUNT,
  FoldMode,
  type GraphNode,
  Label,
  layoutOfTuple,
  partsOfLet,
  type SemanticGraph,
} from "../../graph/graph.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { CONTRACT, PAYLOAD, PAYLOAD_ITEM } from "../../graph/structure.ts";
import { weightOf } from "../editable-graph.ts";
import { Block, Term } from "./block.ts";
import { construction, foldCall, primitiveCall, primitiveText, projection, structLiteral } from "./calls.ts";
import { constantText } from "./constants.ts";
import type { Declarations } from "./declarations.ts";
import { patternText, type PayloadParts, payloadParts } from "./patterns.ts";
import { Level, type Text, unprintable } from "./text.ts";
import * as text from "./text.ts";

export type Task<Result = Term> = Generator<Task, Result, Term>;
export type NodeOf<Kind> = Extract<GraphNode, { kind: Kind }>;

const MOST_ARGUMENTS = 254;
const REPEATS_PER_NODE = 8;
const CHARACTERS_PER_NODE = 16;
const FREE_REPEATS = 40_000;

export const constant = (piece: Text): Term => new Term(piece);

export class BodyPrinter {
  protected readonly graph: SemanticGraph;
  protected readonly declarations: Declarations;
  protected readonly freshLocal: () => string;
  readonly #freshParameter: () => string;
  readonly #evaluated = new Map<number, Term>();
  readonly #inputs = new Map<number, readonly Term[]>();
  /** For the subject of each enclosing arm. */
  readonly #payloads = new Map<Term, PayloadParts>();
  readonly #undo: (() => void)[] = [];
  readonly #active = new Set<number>();
  readonly #seen = new Set<number>();
  protected block: Block;
  /** A node shared between branches is written in each, which an edited graph can make exponential. */
  #workLeft = FREE_REPEATS;

  constructor(graph: SemanticGraph, declarations: Declarations) {
    this.graph = graph;
    this.declarations = declarations;
    this.freshLocal = declarations.locals("v");
    this.#freshParameter = declarations.locals("x");
    this.block = this.#newBlock();
  }

  #newBlock(): Block {
    return new Block(this.freshLocal, this.declarations.edition);
  }

  /** The parameters' names, and the body. */
  print(arity: number): [string[], Text] {
    const parameters = this.#parameters(arity);
    parameters.forEach((term, index) => this.#inputs.set(index, [term]));
    const body = this.block.finish(runTask(this.#result(this.graph.root)));
    return [parameters.map((term) => term.binder), body];
  }

  #parameters(count: number): Term[] {
    return Array.from({ length: count }, () => constant(text.word(this.#freshParameter())));
  }

  protected set<Key, Entry>(map: Map<Key, Entry>, key: Key, entry: Entry): void {
    const previous = map.get(key);
    this.#undo.push(() => previous === undefined ? map.delete(key) : map.set(key, previous));
    map.set(key, entry);
  }

  /** Runs a task, and then forgets what it evaluated and bound. */
  protected *scoped<Result>(task: () => Task<Result>): Task<Result> {
    const mark = this.#undo.length;
    const result = yield* task();
    while (this.#undo.length > mark) this.#undo.pop()!();
    return result;
  }

  /** For code that runs only sometimes, in a block of its own. */
  protected *branch(task: () => Task): Task<Text> {
    const outer = this.block;
    this.block = this.#newBlock();
    const result = this.block.finish(yield this.scoped(task));
    this.block = outer;
    return result;
  }

  protected node(index: number | undefined): GraphNode {
    const node = index === undefined ? undefined : this.graph.node(index);
    if (node === undefined) throw unprintable("it lacks a node or an edge");
    const length = node.kind === "Lit" ? (node.value as { length?: number } | null)?.length ?? 0 : 0;
    this.visit(index!, weightOf(node) + Math.floor(length / CHARACTERS_PER_NODE), 1);
    return node;
  }

  /** The first visit to a node earns work, and each later one spends `share` of its weight. */
  protected visit(index: number, weight: number, share: number): void {
    this.#workLeft += (this.#seen.has(index) ? -share : REPEATS_PER_NODE) * weight;
    this.#seen.add(index);
    if (this.#workLeft < 0) throw unprintable("it shares nodes between branches so much that the text is too large");
  }

  protected hasStarted(index: number): boolean {
    return this.#evaluated.has(index) || this.#active.has(index);
  }

  /** A node that can be folded into its user: it has not run yet and nothing must run before it. */
  protected unevaluated(index: number | undefined): GraphNode | undefined {
    if (index === undefined || this.hasStarted(index)) return undefined;
    const node = this.node(index);
    return node.before === undefined ? node : undefined;
  }

  protected *value(index: number | undefined): Task {
    const known = this.#evaluated.get(index ?? -1);
    if (known) return known;
    const node = this.node(index);
    if (this.#active.has(index!)) throw unprintable("it has a cycle");
    this.#active.add(index!);
    for (const earlier of node.before ?? []) yield this.value(earlier);
    const term = yield* this.evaluate(node);
    this.#active.delete(index!);
    if (node.kind !== "Lit" || node.before !== undefined) this.remember(index!, term);
    return term;
  }

  protected remember(index: number, term: Term): void {
    this.set(this.#evaluated, index, term);
  }

  protected *values(indexes: readonly (number | undefined)[]): Task<Term[]> {
    const terms: Term[] = [];
    for (const index of indexes) terms.push(yield this.value(index));
    return terms;
  }

  /** A function's body. If its text were a lambda and its node is not, the function would gain parameters. */
  *#result(index: number | undefined): Task {
    const term = yield this.value(index);
    if (!term.isLambda || this.node(index).kind === "Lambda") return term;
    return this.block.add([term], (parts) => text.access(text.tuple(parts), 0));
  }

  /** A result that a call after it must not be merged with. */
  protected called(operands: readonly Term[], write: (operands: Text[]) => Text): Term {
    const term = this.block.add(operands, write);
    term.isCallee = false;
    return term;
  }

  protected *evaluate(node: GraphNode): Task {
    switch (node.kind) {
      case "Lit":
        return node.input === undefined ? constant(constantText(node.value)) : this.#input(node.input);
      case "Prim":
      case "Effect":
        return yield* this.primitive(node);
      case "Neural":
      case "Extern": {
        if (node.primitive === undefined) throw unprintable(`its ${node.kind} node has no function to run`);
        const args = yield* this.values(children(node));
        const name = this.declarations.hostFunction(node.name, args.length);
        return this.called(args, (parts) => text.call(name, parts));
      }
      case "Ref": {
        const args = yield* this.values(children(node));
        if (node.target === undefined) return args[0] ?? (yield this.value(undefined));
        const name = text.word(this.declarations.nameOf(node.target));
        if (args.length === 0 && node.target.arity > 0) return constant(name);
        return this.block.add(args, (parts) => text.call(name, parts));
      }
      case "Apply":
        return yield* this.#apply(node);
      case "Lambda": {
        const [parameters, body] = yield* this.#function(node);
        return Object.assign(this.block.add([], () => text.lambda(parameters, body)), { isLambda: true });
      }
      case "Let": {
        const { bound, body } = partsOfLet(node);
        const value = yield this.value(bound[0]);
        return yield* this.scoped(() => this.binding(body, () => value));
      }
      case "LetRec":
        return yield* this.scoped(() => this.#letRec(node));
      case "Guard":
        return yield* this.guard(node);
      case "Match":
        return yield* this.match(node);
      case "Tuple": {
        // `()` would be Unit.
        if (children(node).length === 0) return constant(text.word("list_drop (0,) 1", Level.Call));
        const layout = layoutOfTuple(node);
        const items = yield* this.values(children(node));
        return this.block.add(
          items,
          layout ? (parts) => structLiteral(layout, parts, this.declarations) : text.tuple,
        );
      }
      case "Inject": {
        const payload = children(node).slice(0, 1);
        const tuple = this.unevaluated(payload[0]);
        const items = tuple?.kind === "Tuple" && !layoutOfTuple(tuple) ? children(tuple) : [];
        const args = yield* this.values(items.length === 2 || items.length === 3 ? items : payload);
        return this.called(args, (parts) => construction(node.variant, parts, this.declarations));
      }
      case "Project": {
        const source = this.unevaluated(children(node)[0]);
        const parts = source?.kind === "Lit" ? this.#inputs.get(source.input ?? -1) ?? [] : [];
        if (parts.length > 1 && parts[node.index]) return parts[node.index];
        const target = yield this.value(children(node)[0]);
        return this.block.add([target], ([part]) => projection(node, part, this.declarations));
      }
      case "Fold":
      case "Unfold":
        return yield* this.loop(node);
      default:
        return yield this.value(children(node)[0]);
    }
  }

  #input(input: number): Term {
    const parts = this.#inputs.get(input) ?? [constant(constantText(null))];
    return parts.length === 1 ? parts[0] : this.block.add(parts, text.tuple);
  }

  protected *primitive(node: NodeOf<"Prim" | "Effect">): Task {
    const { primitive } = node;
    if (primitive === undefined) throw unprintable(`one of its ${node.kind} nodes names no primitive`);
    const { name, arity, maxArity = arity } = primitive;
    const indexes = children(node);
    if (indexes.length === 0 && arity > 0) {
      const operator = primitiveText(primitive);
      // At the head of a call, these would take their arguments in another way than the value does.
      const isSpecial = maxArity > arity || name === "guard";
      return isSpecial ? this.called([], () => operator) : constant(operator);
    }
    if (indexes.length < arity || indexes.length > maxArity) {
      throw unprintable(`${name} takes ${arity} arguments, but its node has ${indexes.length}`);
    }
    const args = yield* this.values(indexes);
    const bound = this.#boundByPattern(node, args);
    if (bound) return bound;
    if (name === "guard") args.forEach((arg) => this.block.pin(arg));
    return this.primitiveTerm(primitive, args);
  }

  protected primitiveTerm(primitive: Primitive, args: readonly Term[]): Term {
    const isReversed = (primitive.name === "map" || primitive.name === "filter") && args[1].isLambda;
    return this.called(
      primitive === CONTRACT ? args.slice(0, 1) : args,
      (parts) => primitiveCall(primitive, isReversed ? parts.toReversed() : parts, this.declarations),
    );
  }

  #boundByPattern({ primitive }: NodeOf<"Prim" | "Effect">, [subject, position]: readonly Term[]): Term | undefined {
    if (primitive === PAYLOAD) return this.#payloads.get(subject)?.whole;
    return primitive === PAYLOAD_ITEM ? this.#payloads.get(subject)?.items[Number(position.text.text)] : undefined;
  }

  *#apply(node: GraphNode): Task {
    const groups: number[][] = [];
    let head: number | undefined;
    for (let link: GraphNode | undefined = node; link?.kind === "Apply"; link = this.unevaluated(head)) {
      const [first, ...rest]: number[] = children(link);
      head = first;
      if (groups.push(rest) === MOST_ARGUMENTS) break;
    }
    const operands = [yield this.value(head)];
    if (!operands[0].isCallee) this.block.pin(operands[0]);
    for (const group of groups.reverse()) {
      const args = yield* this.values(group);
      operands.push(args.length === 1 ? args[0] : this.block.add(args, text.tuple));
    }
    return this.called(operands, ([callee, ...args]) => text.call(callee, args));
  }

  protected *loop(node: GraphNode): Task {
    const [first, step, third, fourth] = [0, 1, 2, 3].map((port) => childAt(node, port));
    const args = yield* this.values([first, step]);
    if (node.kind !== "Fold") {
      args.push(fourth === undefined ? constant(constantText(DEFAULT_UNFOLD_COUNT)) : yield this.value(fourth));
      return this.called(args, (parts) => text.call("unfold", parts));
    }
    args.push(third === undefined ? this.#input(0) : yield this.value(third));
    if (node.mode === FoldMode.Until) args.unshift(yield this.value(fourth));
    return this.called(args, (parts) => foldCall(node.mode, parts, this.declarations));
  }

  protected branchTo(index: number | undefined): Task<Text> {
    return this.branch(() => this.value(index));
  }

  protected *guard(node: GraphNode): Task {
    const [test, first, second] = children(node);
    const condition = yield this.value(test);
    const whenTrue = yield* this.branchTo(first);
    const whenFalse = yield* this.branchTo(second);
    return this.block.add([condition], ([part]) => {
      const isPlain = whenTrue.level > Level.Open && whenFalse.level > Level.Open &&
        (whenTrue.text === "true") !== (whenFalse.text === "false");
      if (isPlain && whenFalse.text === "false") return text.binary(part, "&&", Level.And, whenTrue);
      if (isPlain && whenTrue.text === "true") return text.binary(part, "||", Level.Or, whenFalse);
      return text.conditional(part, whenTrue, whenFalse);
    });
  }

  protected *match(node: NodeOf<"Match">): Task {
    if (node.tests.length === 0) throw unprintable("it has a Match with no arm");
    const subject = yield this.value(children(node, Label.Scrutinee)[0] ?? childAt(node, 0));
    const targets = new Map(node.edges.map(({ label, port, target }) => [`${label} ${port}`, target]));
    const arms: text.Arm[] = [];
    for (const [index, test] of node.tests.entries()) {
      const [body, guard] = [Label.Argument, Label.Continuation].map((label) => targets.get(`${label} ${index + 1}`));
      const parts = payloadParts(test, () => new Term(this.freshLocal));
      const bound = (): Term =>
        parts === undefined ? subject : parts.whole ??
          this.called([subject], (args) => primitiveCall(PAYLOAD, args, this.declarations));
      const arm = yield* this.scoped(() => this.#arm(subject, parts, guard, () => this.binding(body, bound)));
      arms.push({ ...arm, pattern: patternText(test, this.declarations, parts) });
    }
    return this.block.add([subject], ([part]) => text.match(part, arms));
  }

  *#arm(
    subject: Term,
    parts: PayloadParts | undefined,
    guard: number | undefined,
    body: () => Task,
  ): Task<Omit<text.Arm, "pattern">> {
    if (parts) this.set(this.#payloads, subject, parts);
    return { guard: guard === undefined ? undefined : yield* this.branchTo(guard), body: yield* this.branch(body) };
  }

  /** Evaluates a node; if it is a Lambda, its body, with the input bound. */
  protected *binding(index: number | undefined, bound: () => Term): Task {
    const lambda = this.unevaluated(index);
    if (lambda?.kind !== "Lambda") return yield this.value(index);
    this.#active.add(index!);
    this.set(this.#inputs, lambda.input, [bound()]);
    const result = yield this.value(bodyOf(lambda));
    this.#active.delete(index!);
    return result;
  }

  *#function(lambda: NodeOf<"Lambda">): Task<[string[], Text]> {
    const parameters = this.#parameters(lambda.parameters);
    const body = yield* this.branch(() => {
      this.set(this.#inputs, lambda.input, parameters);
      return this.#result(bodyOf(lambda));
    });
    return [parameters.map((term) => term.binder), body];
  }

  *#letRec(node: NodeOf<"LetRec">): Task {
    const { bound, body } = partsOfLet(node);
    const lambdas = bound.map((index) => this.node(index));
    if (lambdas.length === 0 || !lambdas.every((lambda) => lambda.kind === "Lambda")) {
      throw unprintable("a LetRec node can bind only Lambda nodes");
    }
    const names = lambdas.map(() => this.freshLocal());
    this.set(this.#inputs, node.input, names.map((name) => constant(text.word(name))));
    const group: [string, Text][] = [];
    for (const [index, lambda] of lambdas.entries()) {
      const [parameters, result] = yield* this.#function(lambda);
      group.push([[...index === 0 ? ["rec"] : [], names[index], ...parameters].join(" "), result]);
    }
    this.block.addGroup(group);
    return yield this.value(body);
  }
}
