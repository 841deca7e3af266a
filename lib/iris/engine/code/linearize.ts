// Turns a SemanticGraph into register code. A node is evaluated once, where it is first needed, and its result is
// shared by every later use that this point dominates. Graphs can be as deep as a program is long, so the methods
// are generators that yield sub-tasks to `runTask` in place of recursing.
import { clip, IrisError } from "../../../sandbox/errors.ts";
import { type Clocked, pace } from "../../../sandbox/pace.ts";
import type { Binding } from "../../graph/binding.ts";
import { GraphBuilder } from "../../graph/builder.ts";
import {
  bodyOf,
  childAt,
  children,
  DEFAULT_UNFOLD_COUNT,
  edgesOf,
  firstChild,
  FoldMode,
  type GraphNode,
  Label as Edges,
  layoutOfTuple,
  partsOfLet,
  returnedParameters,
  type SemanticGraph,
  type Test,
} from "../../graph/graph.ts";
import type { Origin } from "../../graph/origin.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { EMPTY } from "../../values/list.ts";
import { Layout } from "../../values/state.ts";
import { Struct, tupleWith } from "../../values/struct.ts";
import { Closure, fitsInline, Tagged, type Value } from "../../values/value.ts";
import { Assembler, type Label, type Operand } from "./assembler.ts";
import { builtInClosure } from "./built-in.ts";
import { Code } from "./code.ts";
import { type Body, Op } from "./instruction.ts";
import { type Captures, Scopes, type Variable } from "./scopes.ts";
import { runTask, type Task } from "./task.ts";
import * as structure from "../../graph/structure.ts";

export interface LinearizeOptions {
  readonly name: string;
  readonly arity: number;
  readonly origin: Origin;
  /** Calls cost no steps. Only for the runtime's own code. */
  readonly free?: boolean;
  /** An input that the last parameter stands for, in place of the one with its own number. */
  readonly boundInput?: number;
  /** For a graph that a guest made, whose code it pays for: `read` gives a node, `spend` counts other work. */
  readonly metering?: { read(index: number): GraphNode | undefined; spend(amount: number): void };
}

interface Join {
  readonly kind: "register";
  readonly register: number;
  readonly done: Label;
}

/** Where a result goes: back to the caller, into a register before a jump, or to one of two labels. */
type Destination =
  | { readonly kind: "return" }
  | Join
  | { readonly kind: "branch"; readonly ifTrue: Label; readonly ifFalse: Label };

type NodeOf<Kind> = Extract<GraphNode, { kind: Kind }>;

type Combination = NodeOf<"Prim" | "Effect" | "Neural" | "Extern" | "Ref" | "Tuple">;

const NO_NODES: readonly number[] = [];
const RETURN: Destination = { kind: "return" };
const UNIT: Operand = { value: null };
const MOST_ARGUMENTS = 255;
/** A node shared between branches is repeated in each, which an edited graph can make exponential. */
const REPEATS_PER_NODE = 4;
const FREE_REPEATS = 20_000;
/** A value is captured again by each function between its own and the one that uses it. */
const FREE_CAPTURES = 2 ** 19;
/** Bounds on the expressions that are evaluated by plain recursion. */
const SMALL_DEPTH = 4;
const SMALL_WIDTH = 3;

/** The time limit and the signal of `meter` can end the work. */
export function linearize(graph: SemanticGraph, options: LinearizeOptions, meter?: Clocked): Body {
  return new Linearizer(graph, options).body(meter);
}

export function closureOf(binding: Binding): Closure {
  if (binding.closure !== undefined) return binding.closure;
  const { name, arity, origin, declaration, graph } = binding;
  const free = origin.source === undefined && declaration !== undefined && "cost" in declaration &&
    declaration.cost?.kind === "Zero";
  const code = new Code(name, arity, origin, (meter) => linearize(graph, { name, arity, origin, free }, meter));
  code.parameterCount += returnedParameters(graph, graph.root);
  return binding.closure = new Closure(code, EMPTY);
}

/** Whether a node does nothing but evaluate its children in order and use their values. */
function usesAllChildren(node: GraphNode): node is Combination {
  const { kind } = node;
  return kind === "Prim" || kind === "Ref" || kind === "Tuple" || kind === "Effect" || kind === "Extern" ||
    kind === "Neural";
}

/** Apart from the linearizer, so that a lambda that never runs does not keep it alive. */
function codesOf(lambdas: readonly NodeOf<"Lambda">[], bodies: readonly Body[], origin: Origin): Code[] {
  return lambdas.map(({ name = "<lambda>", parameters }, index) =>
    new Code(name, parameters, origin, () => bodies[index])
  );
}

export class Linearizer {
  readonly #original: SemanticGraph;
  readonly #graph: SemanticGraph;
  readonly #options: LinearizeOptions;
  readonly #scopes: Scopes;
  /** For each node that has been started on: whether it is still being evaluated. */
  readonly #isActive: (boolean | undefined)[];
  #repeatsLeft: number;
  #capturesLeft: number;
  #meter: Clocked | undefined = undefined;
  #turns = 0;

  constructor(graph: SemanticGraph, options: LinearizeOptions) {
    const { arity, boundInput, metering } = options;
    this.#original = graph;
    this.#graph = metering ? { root: graph.root, size: graph.size, node: metering.read } : graph;
    this.#options = options;
    this.#repeatsLeft = REPEATS_PER_NODE * graph.size + FREE_REPEATS;
    this.#capturesLeft = graph.size + FREE_CAPTURES;
    // A guest pays only for the nodes that are read.
    const nodeCount = metering ? 0 : graph.size;
    this.#isActive = new Array(nodeCount);
    this.#scopes = new Scopes(new Assembler(arity, this.#graph.node(graph.root)?.at ?? -1), nodeCount);
    for (let index = 0; index < arity; index++) {
      this.#scopes.bindInput(index === arity - 1 ? boundInput ?? index : index, [this.#scopes.variable(index)]);
    }
  }

  get #code(): Assembler {
    return this.#scopes.assembler;
  }

  body(meter?: Clocked): Body {
    this.#meter = meter;
    try {
      runTask(this.#send(this.#graph.root, RETURN));
      return this.#code.finish(this.#options.free ?? false);
    } finally {
      // The code may keep this alive, and outlives the call.
      this.#meter = undefined;
    }
  }

  #pace(): void {
    if (this.#meter !== undefined) pace(this.#meter, this.#turns++);
  }

  #use(variable: Variable, at: number): Operand {
    this.#pace();
    return this.#scopes.use(variable, at);
  }

  #countCaptures(count: number): void {
    this.#capturesLeft -= count;
    if (this.#capturesLeft >= 0) return;
    const message = `the functions within \`${
      clip(this.#options.name)
    }\` capture too many values; nest them less deeply`;
    throw new IrisError("MemoryLimit", message);
  }

  #repeat(amount: number): void {
    this.#repeatsLeft -= amount;
    if (this.#repeatsLeft >= 0) return;
    throw new IrisError("MemoryLimit", "the graph shares nodes between branches so much that its code is too large");
  }

  /** Evaluates a node and gives its operand. */
  #value(index: number | undefined): Task<Operand> {
    return this.#send(index, undefined);
  }

  /** As `send`, for code that runs only sometimes: what it evaluates is forgotten afterwards. */
  *#branch(index: number | undefined, destination: Destination): Task<Operand> {
    const mark = this.#scopes.mark();
    if (!this.#sentAtOnce(index, destination)) yield this.#send(index, destination);
    this.#scopes.restore(mark);
    return UNIT;
  }

  *#values(indexes: readonly (number | undefined)[]): Task<Operand[]> {
    const operands: Operand[] = [];
    for (const index of indexes) operands.push(this.#atOnce(index) ?? (yield this.#value(index)));
    return operands;
  }

  /** The operand of a node that needs no task of its own. */
  #leaf(index: number | undefined): Operand | undefined {
    this.#pace();
    const node = index === undefined ? undefined : this.#graph.node(index);
    if (node === undefined) return this.#fail("the graph lacks a node or an edge that it needs here", -1);
    const known = this.#scopes.evaluated(index!);
    if (known) return this.#scopes.use(known, node.at);
    if (node.before !== undefined) return undefined;
    return node.kind === "Lit" ? this.#literal(node) : undefined;
  }

  /** As `leaf`, and also evaluates a small expression without branches, which most are. */
  #atOnce(index: number | undefined): Operand | undefined {
    const leaf = this.#leaf(index);
    return leaf ?? (this.#isSmall(index!) ? this.#small(index!) : undefined);
  }

  /** Does what `send` does, if the node is small. */
  #sentAtOnce(index: number | undefined, destination: Destination): boolean {
    if (index === undefined || !this.#isSmall(index)) return false;
    const node = this.#graph.node(index)!;
    // It may be a tail call.
    if (node.kind === "Ref" && destination === RETURN) return false;
    this.#deliver(this.#leaf(index) ?? this.#small(index), destination, node.at);
    return true;
  }

  #isSmall(index: number, depth = SMALL_DEPTH): boolean {
    // Each reading of a metered graph is charged, so there is no looking ahead in one.
    if (this.#options.metering !== undefined) return false;
    if (this.#scopes.evaluated(index) !== undefined) return true;
    const node = this.#graph.node(index);
    if (node === undefined || node.before !== undefined || this.#isActive[index]) return false;
    if (node.kind === "Lit") return true;
    const { edges } = node;
    if (depth === 0 || edges.length > SMALL_WIDTH || !(node.kind === "Project" || usesAllChildren(node))) return false;
    for (let at = 0; at < edges.length; at++) if (!this.#isSmall(edges[at].target, depth - 1)) return false;
    return true;
  }

  #small(index: number): Operand {
    const node = this.#graph.node(index) as Combination | NodeOf<"Project">;
    this.#open(index, node);
    let result: Operand;
    if (node.kind === "Project") {
      const child = firstChild(node);
      result = this.#partOfInput(node, child) ?? this.#partOf(node, this.#leaf(child) ?? this.#small(child!));
    } else {
      const edges = edgesOf(node);
      const operands = new Array<Operand>(edges.length);
      for (let at = 0; at < edges.length; at++) {
        operands[at] = this.#leaf(edges[at].target) ?? this.#small(edges[at].target);
      }
      result = this.#combine(node, operands, undefined)!;
    }
    this.#close(index, result);
    return result;
  }

  /**
   * Evaluates a node and passes its result on or, with no destination, gives it. Starting a task is most of what a node
   * costs, so the commonest kinds are done within this one.
   */
  *#send(index: number | undefined, destination: Destination | undefined): Task<Operand> {
    const leaf = this.#leaf(index);
    const node = this.#graph.node(index ?? -1);
    if (leaf !== undefined || node === undefined) return this.#passOn(leaf, destination, node?.at ?? -1);
    const cycle = this.#open(index!, node);
    if (cycle !== undefined) return this.#passOn(cycle, destination, node.at);
    for (const earlier of node.before ?? NO_NODES) {
      if (this.#scopes.evaluated(earlier) !== undefined) continue;
      if (this.#isSmall(earlier)) this.#atOnce(earlier);
      else yield this.#value(earlier);
    }
    let result: Operand | undefined;
    if (usesAllChildren(node)) {
      const operands: Operand[] = [];
      for (const child of children(node)) operands.push(this.#atOnce(child) ?? (yield this.#value(child)));
      result = this.#combine(node, operands, destination);
    } else if (destination !== undefined && (node.kind === "Guard" || node.kind === "Match")) {
      yield* this.#choice(node, destination);
    } else if (node.kind === "Guard" || node.kind === "Match") {
      const join = this.#newJoin();
      yield* this.#choice(node, join);
      result = this.#endJoin(join);
    } else {
      result = yield* node.kind === "Project" ? this.#project(node) : this.#evaluate(node, destination);
    }
    this.#close(index!, result);
    return this.#passOn(result, destination, node.at);
  }

  /** `result` is undefined if it has gone to the destination already. */
  #passOn(result: Operand | undefined, destination: Destination | undefined, at: number): Operand {
    if (result !== undefined && destination !== undefined) this.#deliver(result, destination, at);
    return result ?? UNIT;
  }

  /** Starts on a node, or gives the failure that stands for one that is being evaluated already. */
  #open(index: number, node: GraphNode): Operand | undefined {
    const isActive = this.#isActive[index];
    if (isActive !== undefined) this.#repeat(1 + node.edges.length + (node.before?.length ?? 0));
    if (isActive) return this.#fail("the graph has a cycle: a node depends on its own value", node.at);
    this.#isActive[index] = true;
    return undefined;
  }

  #close(index: number, result: Operand | undefined): void {
    this.#pace();
    this.#isActive[index] = false;
    if (result !== undefined) this.#scopes.remember(index, result);
  }

  #combine(node: Combination, operands: Operand[], destination: Destination | undefined): Operand | undefined {
    if (node.kind === "Tuple") return this.#tuple(operands, node.at, layoutOfTuple(node));
    return node.kind === "Ref" ? this.#reference(node, operands, destination) : this.#primitiveNode(node, operands);
  }

  /** Gives undefined if the node has gone to the destination by itself. */
  *#evaluate(node: GraphNode, destination: Destination | undefined): Task<Operand | undefined> {
    switch (node.kind) {
      case "Lit":
        return this.#literal(node);
      case "Apply":
        return yield* this.#apply(node, destination);
      case "Lambda":
        return (yield* this.#functions([node], undefined))[0];
      case "LetRec":
        return yield* this.#letRec(node);
      case "Let": {
        const { bound, body } = partsOfLet(node);
        const value = yield this.#value(bound[0]);
        if (destination !== undefined) return void (yield* this.#binding(body, () => value, destination));
        const join = this.#newJoin();
        yield* this.#binding(body, () => value, join);
        return this.#endJoin(join);
      }
      case "Inject":
        return yield* this.#inject(node);
      case "Fold":
      case "Unfold":
        return yield* this.#loop(node);
      default:
        if (destination === undefined) return yield this.#value(children(node)[0]);
        yield this.#send(children(node)[0], destination);
        return undefined;
    }
  }

  #deliver(result: Operand, destination: Destination, at: number): void {
    const code = this.#code;
    if (destination.kind === "return") {
      code.emit(Op.Return, [result], at);
    } else if (destination.kind === "register") {
      code.emit(Op.Move, [result], at).target = destination.register;
      code.jump(destination.done);
    } else if (typeof result !== "number" && typeof result.value === "boolean") {
      code.jump(result.value ? destination.ifTrue : destination.ifFalse);
    } else {
      code.jumpUnless(this.#asCondition(result, at), destination.ifFalse, at);
      code.jump(destination.ifTrue);
    }
  }

  /** The lowering checks edition 2's conditions where they need it, but an edit can put anything there. */
  #asCondition(value: Operand, at: number): Operand {
    const { metering, origin: { primitives } } = this.#options;
    if (metering === undefined || primitives.edition === 1) return value;
    return this.#run(primitives.required("need_bool"), [value, { value: "a condition" }], {
      kind: "Tuple",
      edges: [],
      at,
    });
  }

  /** Gathers the several ends of a node in a register, if they have nowhere else to go. */
  #newJoin(): Join {
    return { kind: "register", register: this.#code.newRegister(), done: [] };
  }

  #endJoin({ register, done }: Join): Operand {
    this.#code.place(done);
    return register;
  }

  #run(primitive: Primitive, args: readonly Operand[], node: GraphNode): Operand {
    this.#pace();
    if ("iris" in primitive) {
      // Never a tail call: the caller's frame is what gives an error in here its position.
      return this.#code.compute(Op.Call, [
        { value: builtInClosure(primitive, this.#options.origin.primitives) },
        ...args,
      ], node.at).target;
    }
    const owner = this.#options;
    const body = "bind" in primitive
      ? primitive.bind({ origin: owner.origin, graph: this.#original, node, owner })
      : primitive;
    const instruction = this.#code.compute("run" in body ? Op.Run : Op.Drive, args, node.at);
    instruction.primitive = primitive;
    if ("run" in body) {
      instruction.run = body.run;
      instruction.waits = body.waits ?? false;
    } else {
      instruction.drive = body.drive;
    }
    return instruction.target;
  }

  #fail(message: string, at: number): Operand {
    return this.#run(structure.FAIL, [{ value: message }], { kind: "Tuple", edges: [], at });
  }

  #call(operands: readonly Operand[], at: number, destination: Destination | undefined): Operand | undefined {
    if (destination !== RETURN) return this.#code.compute(Op.Call, operands, at).target;
    this.#code.emit(Op.TailCall, operands, at);
    return undefined;
  }

  #tuple(items: readonly Operand[], at: number, layout?: Layout): Operand {
    if (items.every((item) => typeof item !== "number")) {
      return { value: tupleWith(layout, items.map((item) => item.value)) };
    }
    const instruction = this.#code.compute(Op.Tuple, items, at);
    instruction.layout = layout;
    return instruction.target;
  }

  #literal(node: NodeOf<"Lit">): Operand {
    if (node.input === undefined) return { value: node.value };
    const parts = this.#scopes.input(node.input);
    if (parts === undefined) return UNIT;
    return parts.length === 1 ? this.#scopes.use(parts[0], node.at) : this.#tupleOf(parts, node.at);
  }

  #tupleOf(parts: readonly Variable[], at: number): Operand {
    return this.#tuple(parts.map((part) => this.#use(part, at)), at);
  }

  #primitiveNode(node: NodeOf<"Prim" | "Effect" | "Neural" | "Extern">, args: readonly Operand[]): Operand {
    const { primitive } = node;
    if (primitive === undefined) {
      if (node.kind === "Prim") return this.#fail(`no primitive has the opcode ${node.opcode}`, node.at);
      if (node.kind === "Effect") return this.#fail(`no effect has the tag ${node.tag}`, node.at);
      return this.#fail(`the ${node.kind} node "${clip(node.name)}" has no function to run`, node.at);
    }
    if (args.length === 0 && primitive.arity > 0) return { value: this.#operator(primitive, node) };
    if (args.length < primitive.arity || args.length > (primitive.maxArity ?? primitive.arity)) {
      return this.#fail(
        `${primitive.name} takes ${primitive.arity} arguments, but its node has ${args.length}`,
        node.at,
      );
    }
    return this.#run(primitive, args, node);
  }

  /** A primitive as a function value. */
  #operator(primitive: Primitive, node: GraphNode): Closure {
    const { name, arity } = primitive;
    const { origin } = this.#options;
    const code = new Code(name, arity, origin, () => {
      const builder = new GraphBuilder();
      const inputs = Array.from({ length: arity }, (_, index) => builder.input(index, node.at));
      return linearize(builder.finish(builder.primitive(primitive, inputs, node.at)), { name, arity, origin });
    });
    code.isOperator = true;
    return new Closure(code, EMPTY);
  }

  #reference(node: NodeOf<"Ref">, args: readonly Operand[], destination: Destination | undefined): Operand | undefined {
    const { target } = node;
    if (target === undefined) return args[0] ?? this.#fail("a Ref node names no known fragment", node.at);
    let callee: Operand = { value: closureOf(target) };
    if (target.arity === 0) {
      const root = target.graph.node(target.graph.root);
      if (root?.kind === "Lit" && root.input === undefined && root.before === undefined) {
        callee = { value: root.value };
      } else {
        const load = this.#code.compute(Op.Global, [], node.at);
        load.binding = target;
        callee = load.target;
      }
    }
    return args.length === 0 ? callee : this.#call([callee, ...args], node.at, destination);
  }

  /** A node that can be folded into its user: it has not run yet and nothing must run before it. */
  #unevaluated(index: number | undefined): GraphNode | undefined {
    if (index === undefined || this.#scopes.evaluated(index) || this.#isActive[index]) return undefined;
    const node = this.#graph.node(index);
    return node?.before === undefined ? node : undefined;
  }

  /** A chain of Apply nodes is one call with several arguments. */
  *#apply(node: GraphNode, destination: Destination | undefined): Task<Operand | undefined> {
    const groups: number[][] = [];
    let callee: number | undefined;
    for (let link: GraphNode | undefined = node; link?.kind === "Apply"; link = this.#unevaluated(callee)) {
      const [first, ...rest]: number[] = children(link);
      callee = first;
      if (groups.push(rest) === MOST_ARGUMENTS) break;
    }
    const operands = yield* this.#values([callee]);
    for (const group of groups.reverse()) {
      const args = yield* this.#values(group);
      operands.push(args.length > 1 ? this.#tuple(args, node.at) : args[0] ?? UNIT);
    }
    return this.#call(operands, node.at, destination);
  }

  *#inject(node: NodeOf<"Inject">): Task<Operand> {
    const [child] = children(node);
    const tuple = this.#unevaluated(child);
    const items = tuple?.kind === "Tuple" ? children(tuple) : [];
    const spread = fitsInline(items);
    const args = child === undefined ? [UNIT] : yield* this.#values(spread ? items : [child]);
    const layout = spread ? layoutOfTuple(tuple) : undefined;
    if (args.every((arg) => typeof arg !== "number")) {
      const values = args.map((arg) => arg.value);
      return { value: Tagged.of(node.variant, spread ? tupleWith(layout, values) : values[0]) };
    }
    const model = new Tagged(node.variant, layout === undefined ? null : Struct.blank(layout));
    return this.#run(structure.INJECT, [{ value: model }, ...args], node);
  }

  *#project(node: NodeOf<"Project">): Task<Operand> {
    const [child] = children(node);
    return this.#partOfInput(node, child) ?? this.#partOf(node, this.#atOnce(child) ?? (yield this.#value(child)));
  }

  /** One of several parameters needs no tuple to be read from. */
  #partOfInput({ index, at }: NodeOf<"Project">, child: number | undefined): Operand | undefined {
    const source = this.#unevaluated(child);
    const parts = source?.kind === "Lit" && source.input !== undefined ? this.#scopes.input(source.input) : undefined;
    return parts !== undefined && parts.length > 1 && parts[index] ? this.#scopes.use(parts[index], at) : undefined;
  }

  #partOf(node: NodeOf<"Project">, whole: Operand): Operand {
    return this.#run(structure.PROJECT, [whole, { value: node.index }, { value: node.name ?? null }], node);
  }

  *#loop(node: GraphNode): Task<Operand> {
    const { primitives } = this.#options.origin;
    const [first, step, third, fourth] = [0, 1, 2, 3].map((port) => childAt(node, port));
    const args = yield* this.#values([first, step]);
    if (node.kind !== "Fold") {
      args.push(fourth === undefined ? { value: DEFAULT_UNFOLD_COUNT } : yield this.#value(fourth));
      return this.#run(primitives.required("unfold"), args, node);
    }
    const firstInput = { kind: "Lit", value: null, input: 0, edges: [], at: node.at } as const;
    args.push(third === undefined ? this.#literal(firstInput) : yield this.#value(third));
    if (node.mode === FoldMode.Until) {
      return this.#run(primitives.required("fold_until"), [yield this.#value(fourth), ...args], node);
    }
    if (node.mode === FoldMode.Count) return this.#run(primitives.required("count"), args, node);
    return this.#run(primitives.required(node.mode === FoldMode.CountWhere ? "count_where" : "fold"), args, node);
  }

  /** Goes on if the condition holds, and to `ifFalse` if not. */
  *#require(condition: number | undefined, ifFalse: Label): Task<void> {
    const ifTrue: Label = [];
    const destination = { kind: "branch", ifTrue, ifFalse } as const;
    if (!this.#sentAtOnce(condition, destination)) yield this.#send(condition, destination);
    this.#code.place(ifTrue);
  }

  #choice(node: NodeOf<"Guard" | "Match">, destination: Destination): Task<void> {
    return node.kind === "Match" ? this.#match(node, destination) : this.#guard(node, destination);
  }

  *#guard(node: GraphNode, destination: Destination): Task<void> {
    const [condition, whenTrue, whenFalse] = children(node);
    const otherwise: Label = [];
    const test = { kind: "branch", ifTrue: [] as Label, ifFalse: otherwise } as const;
    if (!this.#sentAtOnce(condition, test)) yield this.#send(condition, test);
    this.#code.place(test.ifTrue);
    const mark = this.#scopes.mark();
    if (!this.#sentAtOnce(whenTrue, destination)) yield this.#send(whenTrue, destination);
    this.#scopes.restore(mark);
    this.#code.place(otherwise);
    if (!this.#sentAtOnce(whenFalse, destination)) yield this.#send(whenFalse, destination);
    this.#scopes.restore(mark);
  }

  *#match(node: NodeOf<"Match">, destination: Destination): Task<void> {
    const scrutinee = firstChild(node, Edges.Scrutinee) ?? childAt(node, 0);
    const subject = (this.#isSmall(scrutinee ?? -1) ? this.#atOnce(scrutinee) : undefined) ??
      (yield this.#value(scrutinee));
    const arms = new Array<number | undefined>(node.tests.length + 1);
    const guards = new Array<number | undefined>(node.tests.length + 1);
    for (const { label, port, target } of node.edges) {
      if (port >= arms.length) continue;
      if (label === Edges.Argument) arms[port] = target;
      else if (label === Edges.Continuation) guards[port] = target;
    }
    for (let index = 0; index < node.tests.length; index++) {
      const test = node.tests[index];
      const nextArm: Label = [];
      const mark = this.#scopes.mark();
      this.#test(test, subject, nextArm, node);
      if (guards[index + 1] !== undefined) yield* this.#require(guards[index + 1], nextArm);
      if (!this.#sentAtOnce(arms[index + 1], destination)) {
        const bound = (): Operand =>
          test.kind === "constructor" ? this.#run(structure.PAYLOAD, [subject], node) : subject;
        yield* this.#binding(arms[index + 1], bound, destination);
      }
      this.#scopes.restore(mark);
      this.#code.place(nextArm);
    }
    this.#deliver(this.#run(structure.NO_MATCH, [subject], node), destination, node.at);
  }

  #test(test: Test, subject: Operand, ifFalse: Label, node: GraphNode): void {
    if (test.kind === "any") return;
    const ask = (primitive: Primitive, ...values: Value[]): Operand =>
      this.#run(primitive, [subject, ...values.map((value) => ({ value }))], node);
    const require = (primitive: Primitive, value: Value): void =>
      this.#code.jumpUnless(this.#run(primitive, [subject, { value }], node), ifFalse, node.at);
    const testItems = (items: readonly Test[], read: (index: number) => Operand): void => {
      for (const [index, item] of items.entries()) {
        if (item.kind !== "any") this.#test(item, read(index), ifFalse, node);
      }
    };
    const { primitives } = this.#options.origin;
    const isStrict = primitives.edition === 2;
    if (test.kind === "literal") {
      require(isStrict ? primitives.required("eq") : structure.IS_LITERAL, test.value);
    } else if (test.kind === "tuple") {
      require(structure.HAS_LENGTH, test.items.length);
      testItems(test.items, (index) => ask(structure.PROJECT, index, null));
    } else if (test.kind === "constructor") {
      if (isStrict && test.variant.family) require(primitives.required("is_variant"), new Tagged(test.variant, null));
      else require(structure.HAS_TAG, test.variant.tag);
      if (test.payload.kind !== "tuple") return testItems([test.payload], () => ask(structure.PAYLOAD));
      require(structure.PAYLOAD_HAS_LENGTH, test.payload.items.length);
      testItems(test.payload.items, (index) => ask(structure.PAYLOAD_ITEM, index));
    }
  }

  /** Evaluates a node in a branch of its own. If it is a Lambda, evaluates its body with the input bound. */
  *#binding(index: number | undefined, bound: () => Operand, destination: Destination): Task<void> {
    const lambda = this.#unevaluated(index);
    if (lambda?.kind !== "Lambda") return void (yield* this.#branch(index, destination));
    const mark = this.#scopes.mark();
    this.#isActive[index!] = true;
    this.#scopes.bindInput(lambda.input, [this.#scopes.variable(bound())]);
    yield this.#send(bodyOf(lambda), destination);
    this.#isActive[index!] = false;
    this.#scopes.restore(mark);
  }

  *#letRec(node: NodeOf<"LetRec">): Task<Operand> {
    const { bound, body } = partsOfLet(node);
    const lambdas = bound.map((index) => this.#graph.node(index));
    if (lambdas.length === 0 || !lambdas.every((lambda) => lambda?.kind === "Lambda")) {
      return this.#fail("a LetRec node can bind only Lambda nodes", node.at);
    }
    const closures = yield* this.#functions(lambdas, node.input);
    const mark = this.#scopes.mark();
    this.#scopes.bindInput(node.input, closures.map((closure) => this.#scopes.variable(closure)));
    const result = yield this.#value(body);
    this.#scopes.forget(mark);
    return result;
  }

  /** Makes lambdas that capture the same values and, through `groupInput`, may call each other. */
  *#functions(lambdas: readonly NodeOf<"Lambda">[], groupInput: number | undefined): Task<Operand[]> {
    const bodies: Body[] = [];
    const codes = codesOf(lambdas, bodies, this.#options.origin);
    const captures: Captures = new Map<Variable, number>();
    let group: readonly Variable[] | undefined;
    for (const [index, lambda] of lambdas.entries()) {
      const scopes = this.#scopes;
      this.#options.metering?.spend(lambda.parameters + lambdas.length);
      const outer = scopes.enterFunction(new Assembler(lambda.parameters, lambda.at), captures);
      if (groupInput !== undefined) scopes.bindInput(groupInput, group ??= codes.map((code) => scopes.variable(code)));
      scopes.bindInput(lambda.input, Array.from({ length: lambda.parameters }, (_, at) => scopes.variable(at)));
      yield this.#send(bodyOf(lambda), RETURN);
      bodies.push(this.#code.finish(false));
      scopes.leaveFunction(outer);
      codes[index].parameterCount += returnedParameters(this.#graph, bodyOf(lambda));
    }
    if (captures.size === 0) return codes.map((code) => ({ value: new Closure(code, EMPTY) }));
    this.#options.metering?.spend(captures.size * codes.length);
    this.#countCaptures(captures.size);
    const captured = [...captures.keys()].map((variable) => this.#use(variable, lambdas[0].at));
    this.#repeat(captured.length * (codes.length - 1));
    return codes.map((code, index) => {
      const instruction = this.#code.compute(Op.Closure, captured, lambdas[index].at);
      instruction.code = code;
      return instruction.target;
    });
  }
}
