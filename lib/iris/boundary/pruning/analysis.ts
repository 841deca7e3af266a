// Works out which parts of its arguments a function can read, by running its graph on stand-ins for values. Both
// branches are taken and calls are followed. Whatever is stored, given back or passed to unknown code is needed whole.
// The effort is bounded by counts alone, so the answer is the same on every engine, host and thread.
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { Binding } from "../../graph/binding.ts";
import {
  bodyOf,
  childAt,
  children,
  edgesOf,
  firstChild,
  FoldMode,
  type GraphNode,
  Label,
  partsOfLet,
  returnedParameters,
} from "../../graph/graph.ts";
import type { Primitive } from "../../graph/primitive.ts";
import type { Value } from "../../values/value.ts";
import {
  Body,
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

  /** The outermost has the binding's parameters for `parts`. Any other has those of the one input that it binds. */
  constructor(
    readonly binding: Binding,
    readonly parts: readonly Flow[],
    readonly bound = -1,
    readonly outer?: Frame,
  ) {}

  node(index: number | undefined): GraphNode {
    const node = this.binding.graph.node(index ?? -1);
    if (node === undefined) throw ALL_IS_NEEDED;
    return node;
  }

  within(input: number, parts: readonly Flow[]): Frame {
    return new Frame(this.binding, parts, input, this);
  }

  input(input: number): readonly Flow[] {
    if (this.outer !== undefined) return input === this.bound ? this.parts : this.outer.input(input);
    if (!(input < this.parts.length)) throw ALL_IS_NEEDED;
    return [this.parts[input]];
  }

  known(index: number): Flow | undefined {
    return this.values[index] ?? this.outer?.known(index);
  }
}

const isTraced = (source: Source): boolean =>
  source instanceof KnownFunction || (source instanceof Demand && !source.isWhole);

const isWhole = (place: Demand): boolean => place.isWhole;

const isConstant = (node: GraphNode): boolean =>
  node.kind === "Lit" && node.input === undefined && node.before === undefined;

const hasTraced = (flow: Flow): boolean => flow.some(isTraced);

const covers = (wide: Flow, narrow: Flow): boolean =>
  narrow.every((source) => wide.includes(source) || (!isTraced(source) && wide.includes(UNKNOWN)));

class Analysis implements Tracer {
  readonly #functions = new Map<Binding, Flow>();
  #workLeft = MOST_WORK;
  #depth = 0;

  constructor(private readonly roots: readonly Demand[]) {}

  escape(...flows: readonly Flow[]): Flow {
    for (const flow of flows) this.#escape(flow);
    return UNTRACED;
  }

  #escape(flow: Flow): void {
    this.#spend(flow.length);
    if (flow === UNTRACED) return;
    for (let at = 0; at < flow.length; at++) {
      const source = flow[at];
      if (source instanceof Demand) this.#needWhole(source);
      else if (source instanceof KnownFunction) this.#escapeFunction(source);
    }
  }

  /** Evaluates a node whose value is needed whole. */
  #need(frame: Frame, index: number): void {
    if (isConstant(frame.node(index))) this.#spend(1);
    else this.#escape(this.#value(frame, index));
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
    if (callee.length === 1) return this.#applyOne(callee[0], args);
    return this.#join(callee.map((source) => this.#applyOne(source, args)));
  }

  #applyOne(source: Source, args: readonly Flow[]): Flow {
    if (!(source instanceof KnownFunction)) return this.escape([source], ...args);
    const { body, given } = source;
    const all = given.length === 0 ? args : [...given, ...args];
    if (all.length < body.arity) return [new KnownFunction(body, all)];
    if (all.length === body.arity) return this.#call(body, all);
    return this.apply(this.#call(body, all.slice(0, body.arity)), all.slice(body.arity));
  }

  functionOf(binding: Binding): Flow {
    const { arity, graph } = binding;
    if (arity === 0) return UNTRACED;
    return getOrCreate(this.#functions, binding, () => [
      new KnownFunction(
        new Body(
          arity,
          returnedParameters(graph, graph.root),
          false,
          (args) => this.#value(new Frame(binding, args), graph.root),
        ),
      ),
    ]);
  }

  #needWhole(place: Demand): void {
    if (place.isWhole) return;
    place.isWhole = true;
    if (this.roots.every(isWhole)) throw ALL_IS_NEEDED;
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
    if (body.mayCapture && !body.hasEscaped) {
      body.hasEscaped = true;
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
    const open = body.openCalls;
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
    const { before } = node;
    // Half of all nodes are these, which are quicker to do again than to remember.
    if (node.kind === "Lit" && before === undefined) {
      this.#spend(1);
      return this.#literal(frame, node);
    }
    let flow = frame.known(index!);
    if (flow === undefined) {
      this.#descend();
      if (before !== undefined) { for (const earlier of before) this.#value(frame, earlier); }
      flow = frame.values[index!] = this.#evaluate(
        frame,
        frame.notNull.length > 0 ? this.#leniently(frame, index!) : node,
      );
      this.#depth--;
    }
    return flow;
  }

  /** The node, or one that does the same because its field is known to be there. */
  #leniently(frame: Frame, index: number): GraphNode {
    const node = frame.node(index);
    const { graph, origin: { primitives } } = frame.binding;
    if (node.kind !== "Prim" || primitiveName(node) !== "part") return node;
    if (!frame.notNull.includes(nameOfValue(graph, index))) return node;
    return { ...node, primitive: primitives.required("part_or_null") };
  }

  #arguments(frame: Frame, node: GraphNode): Flow[] {
    const edges = edgesOf(node);
    const flows = new Array<Flow>(edges.length);
    for (let at = 0; at < edges.length; at++) flows[at] = this.#value(frame, edges[at].target);
    return flows;
  }

  #literal(frame: Frame, node: NodeOf<"Lit">): Flow {
    if (node.input === undefined) return [node];
    const parts = frame.input(node.input);
    return parts.length === 1 ? parts[0] : this.escape(...parts);
  }

  #evaluate(frame: Frame, node: GraphNode): Flow {
    switch (node.kind) {
      case "Prim": {
        const { primitive } = node;
        if (primitive === undefined) throw ALL_IS_NEEDED;
        const edges = edgesOf(node);
        if (edges.length === 0 || ruleFor(primitive) !== undefined) {
          return this.#primitive(primitive, this.#arguments(frame, node), node);
        }
        for (let at = 0; at < edges.length; at++) this.#need(frame, edges[at].target);
        return UNTRACED;
      }
      case "Lit":
        return this.#literal(frame, node);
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
      case "Guard":
        return this.#guard(frame, node);
      case "Match":
        return this.#match(frame, node);
      default:
        return this.#combine(frame, node, this.#arguments(frame, node));
    }
  }

  #combine(frame: Frame, node: GraphNode, args: readonly Flow[]): Flow {
    switch (node.kind) {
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
    return [new KnownFunction(new Body(arity, 0, false, trace))];
  }

  #project(frame: Frame, node: NodeOf<"Project">): Flow {
    const child = firstChild(node);
    const source = frame.node(child);
    if (source.kind === "Lit" && source.input !== undefined && source.before === undefined) {
      const parts = frame.input(source.input);
      if (parts.length > 1) return parts[node.index];
    }
    const target = this.#value(frame, child);
    return isHostKey(node.name) ? readField(this, target, node.name, "null") : this.escape(target);
  }

  #lambda(frame: Frame, node: NodeOf<"Lambda">): Flow {
    const body = bodyOf(node);
    const trace = (args: readonly Flow[]): Flow => this.#value(frame.within(node.input, args), body);
    return [new KnownFunction(new Body(node.parameters, returnedParameters(frame.binding.graph, body), true, trace))];
  }

  #match(frame: Frame, node: NodeOf<"Match">): Flow {
    const subject = this.#value(frame, firstChild(node, Label.Scrutinee));
    const arms = children(node);
    // Such an arm would bind the subject, which no source asks for.
    if (arms.some((arm) => frame.node(arm).kind === "Lambda")) throw ALL_IS_NEEDED;
    const isGuarded = childAt(node, node.tests.length, Label.Continuation) !== undefined;
    if (isGuarded || node.tests.some(({ kind }) => kind !== "any")) this.escape(subject);
    const conditions = children(node, Label.Continuation);
    for (const condition of conditions) this.#need(frame, condition);
    if (this.#failsOnWholeValues(frame, conditions, arms.at(-1))) arms.pop();
    return this.#join(arms.map((arm) => this.#value(frame, arm)));
  }

  #guard(frame: Frame, node: GraphNode): Flow {
    const parts = children(node);
    const condition = parts[0];
    this.#need(frame, condition);
    const isLastLeftOut = this.#failsOnWholeValues(frame, [condition], parts[2]);
    const ifSo = this.#branch(frame, parts[1], condition, true);
    return isLastLeftOut ? ifSo : this.#join([ifSo, this.#branch(frame, parts[2], condition, false)]);
  }

  #branch(frame: Frame, index: number, condition: number, outcome: boolean): Flow {
    const { notNull, binding: { graph, origin } } = frame;
    if (origin.primitives.edition === 1) return this.#value(frame, index);
    const known = notNull.length;
    this.#spend(notNull.push(...notNullIf(graph, condition, outcome)) - known);
    const flow = this.#value(frame, index);
    if (notNull.length > known) notNull.length = known;
    return flow;
  }

  /** `last` is the branch for when no condition holds. Where it is the failure of a pattern, it shows the subject. */
  #failsOnWholeValues(frame: Frame, conditions: readonly number[], last: number | undefined): boolean {
    const node = frame.node(last);
    return primitiveName(node) === "no_arm" && node.before === undefined &&
      this.#matchesWhatIsPruned(frame, conditions, firstChild(node)!);
  }

  /** Whether the patterns take every list, or one asks only for fields, which are then required. */
  #matchesWhatIsPruned(frame: Frame, conditions: readonly number[], subject: number): boolean {
    const askedOf = (index: number, name: string): Value | undefined => {
      const node = frame.node(index);
      const [target, operand] = children(node);
      return primitiveName(node) === name && target === subject ? literalOf(this.#value(frame, operand)) : undefined;
    };
    /** The keys from the subject to the field that the node reads or asks for. */
    const pathOf = (index: number, name: string): (Value | undefined)[] => {
      const node = frame.node(index);
      if (primitiveName(node) !== name) return [undefined];
      const [target, key] = children(node);
      return [...target === subject ? [] : pathOf(target, "part"), literalOf(this.#value(frame, key))];
    };
    const pathsOf = (index: number): (Value | undefined)[][] => {
      const node = frame.node(index);
      if (node.kind !== "Guard") return [pathOf(index, "has_field")];
      const [first, rest, otherwise] = children(node);
      const isConjunction = literalOf(this.#value(frame, otherwise)) === false;
      return isConjunction ? [...pathsOf(first), ...pathsOf(rest)] : [[undefined]];
    };
    const flow = this.#value(frame, subject);
    const paths = conditions.map(pathsOf)
      .findLast((paths): paths is string[][] => paths.every((path) => path.every(isHostKey)));
    if (paths !== undefined) {
      for (const path of paths) {
        const takeApart = (holder: Flow, key: string): Flow =>
          this.follow(holder, (place) => Object.assign(place.field(key), { isTakenApart: true }));
        readField(this, path.slice(0, -1).reduce(takeApart, flow), path.at(-1)!, "required");
      }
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
  const roots: Demand[] = [];
  while (roots.length < binding.arity) roots.push(new Demand());
  const analysis = new Analysis(roots);
  try {
    analysis.escape(analysis.apply(analysis.functionOf(binding), roots.map((root) => [root])));
  } catch (thrown) {
    if (thrown !== ALL_IS_NEEDED) throw thrown;
    for (const root of roots) root.isWhole = true;
  }
  return roots;
}

/** One of each class that lives only during an analysis; see `sandbox/specimens.ts`. */
export function analysisSpecimens(binding: Binding): object[] {
  return [
    new Analysis([new Demand()]),
    new Frame(binding, []),
    new KnownFunction(new Body(0, 0, false, () => UNTRACED)),
  ];
}
