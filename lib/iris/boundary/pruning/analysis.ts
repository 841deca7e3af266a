// Works out which parts of its arguments a function can read, by running its graph on stand-ins for values. Both
// branches are taken and calls are followed. Whatever is stored, given back or passed to unknown code is needed whole.
// The effort is bounded by counts alone, so the answer is the same on every engine, host and thread.
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { Binding } from "../../graph/binding.ts";
import {
  bodyOf,
  childAt,
  children,
  FoldMode,
  type GraphNode,
  Label,
  partsOfLet,
  returnedParameters,
} from "../../graph/graph.ts";
import type { Primitive } from "../../graph/primitive.ts";
import type { Value } from "../../values/value.ts";
import {
  type Body,
  Demand,
  type Flow,
  KnownFunction,
  literalOf,
  type Source,
  type Tracer,
  UNKNOWN,
  UNTRACED,
} from "./demand.ts";
import { nameOfValue, notNullIf, primitiveName } from "./null-tests.ts";
import { isHostKey, readField, ruleFor } from "./primitive-rules.ts";

const MOST_WORK = 20_000;
const DEEPEST_NODE = 300;
/** A recursion that reaches new places each time is followed this far. */
const MOST_UNROLLED = 3;

/** Thrown when there is no more to be gained. */
const ALL_IS_NEEDED = Symbol();

type NodeOf<Kind> = Extract<GraphNode, { kind: Kind }>;

/** One run of a function, or of a recursive group. */
class Frame {
  readonly values: (Flow | undefined)[] = [];
  /** What the conditions around the current node have shown to be no null. */
  readonly notNull: string[] = [];

  constructor(readonly binding: Binding, readonly inputs: Map<number, readonly Flow[]>, readonly outer?: Frame) {}

  node(index: number | undefined): GraphNode {
    const node = this.binding.graph.node(index ?? -1);
    if (node === undefined) throw ALL_IS_NEEDED;
    return node;
  }

  within(input: number, parts: readonly Flow[]): Frame {
    return new Frame(this.binding, new Map([[input, parts]]), this);
  }

  input(input: number): readonly Flow[] {
    const parts = this.inputs.get(input) ?? this.outer?.input(input);
    if (parts === undefined) throw ALL_IS_NEEDED;
    return parts;
  }

  known(index: number): Flow | undefined {
    return this.values[index] ?? this.outer?.known(index);
  }
}

interface OpenCall {
  readonly args: readonly Flow[];
  isReentered: boolean;
}

const isTraced = (source: Source): boolean =>
  source instanceof KnownFunction || (source instanceof Demand && !source.isWhole);

const hasTraced = (flow: Flow): boolean => flow.some(isTraced);

const covers = (wide: Flow, narrow: Flow): boolean =>
  narrow.every((source) => wide.includes(source) || (!isTraced(source) && wide.includes(UNKNOWN)));

class Analysis implements Tracer {
  readonly #functions = new Map<Binding, Flow>();
  readonly #openCalls = new Map<Body, OpenCall[]>();
  readonly #escaped = new Set<Body>();
  #workLeft = MOST_WORK;
  #depth = 0;

  constructor(private readonly roots: readonly Demand[]) {}

  escape(...flows: readonly Flow[]): Flow {
    for (const flow of flows) {
      this.#spend(flow.length);
      if (flow === UNTRACED) continue;
      for (const source of flow) {
        if (source instanceof KnownFunction) this.#escapeFunction(source);
        else if (source instanceof Demand) this.#needWhole(source);
      }
    }
    return UNTRACED;
  }

  follow(flow: Flow, step: (place: Demand) => Demand): Flow {
    this.#spend(flow.length);
    const reached: Source[] = [UNKNOWN];
    for (const source of flow) {
      if (source instanceof KnownFunction) this.#escapeFunction(source);
      else if (source instanceof Demand && !source.isWhole) reached.push(step(source));
    }
    return reached;
  }

  apply(callee: Flow, args: readonly Flow[]): Flow {
    return this.#join(callee.map((source) => {
      if (!(source instanceof KnownFunction)) return this.escape([source], ...args);
      const { body } = source;
      const all = [...source.given, ...args];
      if (all.length < body.arity) return [new KnownFunction(body, all)];
      const result = this.#call(body, all.slice(0, body.arity));
      return all.length > body.arity ? this.apply(result, all.slice(body.arity)) : result;
    }));
  }

  functionOf(binding: Binding): Flow {
    const { arity, graph } = binding;
    if (arity === 0) return UNTRACED;
    return getOrCreate(this.#functions, binding, () => [
      new KnownFunction({
        arity,
        parameterCount: arity + returnedParameters(graph, graph.root),
        mayCapture: false,
        trace: (args) => this.#value(new Frame(binding, new Map(args.map((arg, index) => [index, [arg]]))), graph.root),
      }),
    ]);
  }

  #needWhole(place: Demand): void {
    place.isWhole = true;
    if (this.roots.every(({ isWhole }) => isWhole)) throw ALL_IS_NEEDED;
  }

  #spend(work: number): void {
    if ((this.#workLeft -= work) < 0) throw ALL_IS_NEEDED;
  }

  #join(flows: readonly Flow[]): Flow {
    if (flows.length === 1) return flows[0];
    // Most choices are among plain numbers and texts.
    if (!flows.some(hasTraced) && flows.length > 0) return UNTRACED;
    const sources = new Set<Source>();
    for (const flow of flows) {
      this.#spend(flow.length);
      for (const source of flow) sources.add(source);
    }
    return [...sources];
  }

  /** Unknown code can only call it, and has nothing but whole values to call it with. */
  #escapeFunction({ body, given }: KnownFunction): void {
    this.#descend();
    this.escape(...given);
    if (body.mayCapture && !this.#escaped.has(body)) {
      this.#escaped.add(body);
      this.escape(this.#call(body, new Array(body.arity).fill(UNTRACED)));
    }
    this.#depth--;
  }

  #descend(): void {
    this.#spend(1);
    if (++this.#depth > DEEPEST_NODE) throw ALL_IS_NEEDED;
  }

  /** A call within one that has all the same arguments reads nothing new. Its result is untraced, and so must escape. */
  #call(body: Body, args: readonly Flow[]): Flow {
    const isInert = !body.mayCapture && body.parameterCount === body.arity && !args.some(hasTraced);
    if (isInert) return UNTRACED;
    const open = getOrCreate(this.#openCalls, body, (): OpenCall[] => []);
    const same = open.find((call) => args.every((arg, index) => covers(call.args[index], arg)));
    if (same !== undefined) {
      same.isReentered = true;
      return UNTRACED;
    }
    if (open.length >= MOST_UNROLLED && args.some((arg) => arg !== UNTRACED)) {
      return this.#call(body, args.map((arg) => this.escape(arg)));
    }
    const call = { args, isReentered: false };
    this.#descend();
    open.push(call);
    const result = body.trace(args);
    open.pop();
    this.#depth--;
    return call.isReentered ? this.escape(result) : result;
  }

  #value(frame: Frame, index: number | undefined): Flow {
    const node = frame.node(index);
    let flow = frame.known(index!);
    if (flow === undefined) {
      this.#descend();
      for (const earlier of node.before ?? []) this.#value(frame, earlier);
      flow = frame.values[index!] = this.#evaluate(frame, this.#leniently(frame, index!));
      this.#depth--;
    }
    return flow;
  }

  /** The node, or one that does the same because its field is known to be there. */
  #leniently(frame: Frame, index: number): GraphNode {
    const node = frame.node(index);
    const { graph, origin: { primitives } } = frame.binding;
    if (node.kind !== "Prim" || primitiveName(node) !== "part" || frame.notNull.length === 0) return node;
    if (!frame.notNull.includes(nameOfValue(graph, index))) return node;
    return { ...node, primitive: primitives.required("part_or_null") };
  }

  #values(frame: Frame, indexes: readonly number[]): Flow[] {
    const flows = new Array<Flow>(indexes.length);
    for (let at = 0; at < indexes.length; at++) {
      const node = frame.node(indexes[at]);
      // Half of all nodes are these, which are quicker to do again than to remember.
      const isLeaf = node.kind === "Lit" && node.before === undefined;
      if (isLeaf) this.#spend(1);
      flows[at] = isLeaf ? this.#evaluate(frame, node) : this.#value(frame, indexes[at]);
    }
    return flows;
  }

  #evaluate(frame: Frame, node: GraphNode): Flow {
    switch (node.kind) {
      case "Lit": {
        if (node.input === undefined) return [node];
        const parts = frame.input(node.input);
        return parts.length === 1 ? parts[0] : this.escape(...parts);
      }
      case "Project":
        return this.#project(frame, node);
      case "Lambda":
        return this.#lambda(frame, node);
      case "LetRec": {
        const { bound, body } = partsOfLet(node);
        const functions: Flow[] = [];
        const group = frame.within(node.input, functions);
        for (const index of bound) functions.push(this.#value(group, index));
        return this.#value(group, body);
      }
      case "Guard": {
        const [condition, ...branches] = children(node);
        const { graph, origin: { primitives: { edition } } } = frame.binding;
        const notNullIn = (branch: number): string[] => edition === 2 ? notNullIf(graph, condition, branch === 0) : [];
        return this.#choice(frame, [condition], branches, notNullIn);
      }
      case "Match":
        return this.#match(frame, node);
      default:
        return this.#combine(frame, node, this.#values(frame, children(node)));
    }
  }

  #combine(frame: Frame, node: GraphNode, args: readonly Flow[]): Flow {
    switch (node.kind) {
      case "Prim":
        if (node.primitive === undefined) throw ALL_IS_NEEDED;
        return this.#primitive(node.primitive, args, node);
      case "Fold":
        if (node.mode !== FoldMode.Plain) return this.escape(...args);
        return this.#primitive(frame.binding.origin.primitives.required("fold"), args, node);
      case "Ref":
        if (node.target === undefined) return args[0];
        return args.length === 0 ? this.functionOf(node.target) : this.apply(this.functionOf(node.target), args);
      case "Apply":
        return args.length === 2 ? this.apply(args[0], [args[1]]) : this.escape(...args);
      case "TypeAbst":
      case "TypeApp":
      case "Rewrite":
        return args[0];
      case "Let":
        // No source makes one.
        throw ALL_IS_NEEDED;
      default:
        return this.escape(...args);
    }
  }

  #primitive(primitive: Primitive, args: readonly Flow[], node: GraphNode): Flow {
    const { arity } = primitive;
    const rule = ruleFor(primitive);
    if (args.length > 0 || arity === 0) {
      return (args.length === arity ? rule?.(this, args, node) : undefined) ?? this.escape(...args);
    }
    const trace = (given: readonly Flow[]): Flow => this.#primitive(primitive, given, node);
    return [new KnownFunction({ arity, parameterCount: arity, mayCapture: false, trace })];
  }

  #project(frame: Frame, node: NodeOf<"Project">): Flow {
    const [child] = children(node);
    const source = frame.node(child);
    if (source.kind === "Lit" && source.input !== undefined && source.before === undefined) {
      const parts = frame.input(source.input);
      if (parts.length > 1) return parts[node.index];
    }
    const [target] = this.#values(frame, [child]);
    return isHostKey(node.name) ? readField(this, target, node.name, "null") : this.escape(target);
  }

  #lambda(frame: Frame, node: NodeOf<"Lambda">): Flow {
    const body = bodyOf(node);
    return [
      new KnownFunction({
        arity: node.parameters,
        parameterCount: node.parameters + returnedParameters(frame.binding.graph, body),
        mayCapture: true,
        trace: (args) => this.#value(frame.within(node.input, args), body),
      }),
    ];
  }

  #match(frame: Frame, node: NodeOf<"Match">): Flow {
    const subject = this.#value(frame, children(node, Label.Scrutinee)[0]);
    const arms = children(node);
    // Such an arm would bind the subject, which no source asks for.
    if (arms.some((arm) => frame.node(arm).kind === "Lambda")) throw ALL_IS_NEEDED;
    const isGuarded = childAt(node, node.tests.length, Label.Continuation) !== undefined;
    if (isGuarded || node.tests.some(({ kind }) => kind !== "any")) this.escape(subject);
    return this.#choice(frame, children(node, Label.Continuation), arms);
  }

  /** The last branch is taken if no condition holds. Where it is the failure of a pattern, it shows the subject. */
  #choice(
    frame: Frame,
    conditions: readonly number[],
    branches: readonly number[],
    notNullIn = (_branch: number): string[] => [],
  ): Flow {
    for (const condition of conditions) this.escape(this.#value(frame, condition));
    const last = frame.node(branches.at(-1));
    const failsOnWholeValues = primitiveName(last) === "no_arm" && last.before === undefined &&
      this.#matchesWhatIsPruned(frame, conditions, children(last)[0]);
    return this.#join((failsOnWholeValues ? branches.slice(0, -1) : branches).map((branch, index) => {
      const known = frame.notNull.length;
      this.#spend(frame.notNull.push(...notNullIn(index)) - known);
      const flow = this.#value(frame, branch);
      frame.notNull.length = known;
      return flow;
    }));
  }

  /** Whether the patterns take every list, or one asks only for fields, which are then required. */
  #matchesWhatIsPruned(frame: Frame, conditions: readonly number[], subject: number): boolean {
    const askedOf = (index: number, name: string): Value | undefined => {
      const node = frame.node(index);
      const [target, operand] = children(node);
      return primitiveName(node) === name && target === subject ? literalOf(this.#value(frame, operand)) : undefined;
    };
    const keysOf = (index: number): (Value | undefined)[] => {
      const node = frame.node(index);
      if (node.kind !== "Guard") return [askedOf(index, "has_field")];
      const [first, rest, otherwise] = children(node);
      return literalOf(this.#value(frame, otherwise)) === false ? [...keysOf(first), ...keysOf(rest)] : [undefined];
    };
    const flow = this.#value(frame, subject);
    const keys = conditions.map(keysOf).findLast((keys) => keys.every(isHostKey));
    if (keys !== undefined) {
      for (const key of keys) readField(this, flow, key, "required");
      return true;
    }
    const lengths = new Set(conditions.map((index) => askedOf(index, "has_exactly")));
    let shortest = 0;
    while (lengths.has(shortest)) shortest++;
    const takesTheRest = (least: Value | undefined): boolean => typeof least === "number" && least <= shortest;
    return conditions.some((index) => takesTheRest(askedOf(index, "has_at_least")));
  }
}

/** One for each parameter. */
export function demandsOf(binding: Binding): readonly Demand[] {
  const roots = Array.from({ length: binding.arity }, () => new Demand());
  const analysis = new Analysis(roots);
  try {
    analysis.escape(analysis.apply(analysis.functionOf(binding), roots.map((root) => [root])));
  } catch (thrown) {
    if (thrown !== ALL_IS_NEEDED) throw thrown;
    for (const root of roots) root.isWhole = true;
  }
  return roots;
}
