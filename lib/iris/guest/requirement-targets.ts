// The targets of an effect, as far as its arguments are written out in the source.
import { CAPABILITIES, capabilityOfMethod } from "../../sandbox/capabilities.ts";
import { hostNamedBy, ifClear } from "../../sandbox/needs.ts";
import { HOSTS, joinHostPort, LISTENERS } from "../../sandbox/patterns/hosts.ts";
import { NAMES, VARIABLES } from "../../sandbox/patterns/names.ts";
import { PATHS, pathSeparator, patternOfPath } from "../../sandbox/patterns/paths.ts";
import { LIBRARIES, PROGRAMS } from "../../sandbox/patterns/programs.ts";
import { children, type GraphNode, type SemanticGraph } from "../graph/graph.ts";
import type { Primitive } from "../graph/primitive.ts";
import { Text } from "../values/text.ts";
import { isTuple, type Value } from "../values/value.ts";

export interface Use {
  readonly name: string;
  /** Undefined for any target. */
  readonly pattern?: string;
  /** A narrower capability that a module may allow in place of this one. */
  readonly through?: string;
}

/** A value that an argument may have: all of it or, of a String, how it starts. */
interface Known {
  readonly value: string | number;
  readonly isWhole: boolean;
}

/** A graph, with what is known of each of its parameters. */
export interface Reading {
  readonly graph: SemanticGraph;
  readonly inputs?: readonly (readonly Known[])[];
}

const ANYTHING: readonly Known[] = [{ value: "", isWhole: false }];
const MOST_NODES_READ = 64;
const MOST_ALTERNATIVES = 16;
const LONGEST_TEXT = 4096;

/** These work on a handle, and come with the capability that opened it. */
const ON_HANDLES = /^(?:File(?:ReadBytes|WriteBytes|Close)|Tcp(?:Accept|Read|Write|Close))$/;

const JOINS: ReadonlySet<string | undefined> = new Set(["str_concat", "concat"]);

const READS: ReadonlySet<string | undefined> = new Set(["part", "part_or_null", "optional_part"]);

interface Budget {
  nodes: number;
}

/** A node, and the graph that it is in. */
interface Place {
  readonly reading: Reading;
  readonly index: number | undefined;
}

const nameOf = (node: GraphNode | undefined): string | undefined =>
  node?.kind === "Prim" ? node.primitive?.name : undefined;

function literalAt({ graph }: Reading, index: number | undefined): Value | undefined {
  const node = graph.node(index ?? -1);
  return node?.kind === "Lit" && node.input === undefined ? node.value : undefined;
}

/** Where a value is written: through constants, and the fields of records that are written out. */
function sourceOf(place: Place, budget: Budget): Place {
  const { reading } = place;
  const node = reading.graph.node(place.index ?? -1);
  if (node === undefined || --budget.nodes < 0) return { reading, index: undefined };
  const [first, second] = children(node);
  if (node.kind === "Ref" && node.target?.arity === 0 && first === undefined) {
    return sourceOf({ reading: { graph: node.target.graph }, index: node.target.graph.root }, budget);
  }
  if (node.kind === "Rewrite") return sourceOf({ reading, index: first }, budget);
  const key = READS.has(nameOf(node)) ? literalAt(reading, second) : undefined;
  const field = typeof key === "string" ? fieldOf({ reading, index: first }, key, budget) : undefined;
  return field ? sourceOf(field, budget) : place;
}

/** Null if the record is known to lack it, and undefined if that cannot be told. */
function fieldOf(record: Place, key: string, budget: Budget): Place | null | undefined {
  const { reading, index } = sourceOf(record, budget);
  const node = reading.graph.node(index ?? -1);
  const [first, second, third] = node ? children(node) : [];
  if (nameOf(node) === "set_field") {
    const changed = literalAt(reading, second);
    if (typeof changed !== "string") return undefined;
    return changed === key ? { reading, index: third } : fieldOf({ reading, index: first }, key, budget);
  }
  const keys = nameOf(node) === "record" ? literalAt(reading, first) ?? null : null;
  const values = reading.graph.node(second ?? -1);
  if (!isTuple(keys) || values?.kind !== "Tuple") return undefined;
  return keys.includes(key) ? { reading, index: children(values)[keys.indexOf(key)] } : null;
}

/** Follows constants, fields, branches, joins and interpolations. */
export function knownOf(
  start: Reading,
  from: number | undefined,
  budget: Budget = { nodes: MOST_NODES_READ },
): readonly Known[] {
  const { reading, index } = sourceOf({ reading: start, index: from }, budget);
  const node = reading.graph.node(index ?? -1);
  if (node === undefined) return ANYTHING;
  const args = children(node);
  let known = ANYTHING;
  if (node.kind === "Lit" && node.input !== undefined) {
    known = reading.inputs?.[node.input] ?? ANYTHING;
  } else if (node.kind === "Lit") {
    const value = node.value instanceof Text ? node.value.raw : node.value;
    if (typeof value === "string" || typeof value === "number") known = [{ value, isWhole: true }];
  } else if (nameOf(node) === "text_of") {
    known = knownOf(reading, args[0], budget).map((each) => ({ ...each, value: String(each.value) }));
  } else if (node.kind === "Match" && node.tests.every(({ kind }) => kind === "any")) {
    const arms = args.filter((arm) => nameOf(reading.graph.node(arm)) !== "no_arm");
    known = arms.flatMap((arm) => knownOf(reading, arm, budget));
  } else if (node.kind === "Guard") {
    known = [...knownOf(reading, args[1], budget), ...knownOf(reading, args[2], budget)];
  } else if (JOINS.has(nameOf(node)) && args.length === 2) {
    const [starts, ends] = args.map((arg) => knownOf(reading, arg, budget));
    known = starts.flatMap((start) =>
      start.isWhole ? ends.map((end) => ({ ...end, value: `${start.value}${end.value}` })) : start
    );
  }
  return known.length > MOST_ALTERNATIVES || known.some(({ value }) => String(value).length > LONGEST_TEXT)
    ? ANYTHING
    : known;
}

/** Every value that a node can have, if all are written out. */
export function constantsOf(reading: Reading, index: number | undefined): (string | number)[] | undefined {
  const known = knownOf(reading, index);
  return known.every(({ isWhole }) => isWhole) ? known.map(({ value }) => value) : undefined;
}

function hostOf({ value, isWhole }: Known): string | undefined {
  // Until a slash ends it, what follows could still change the host.
  return isWhole || /^https?:\/\/[^/\\\s]+\//i.test(String(value)) ? hostNamedBy(String(value)) : undefined;
}

function patternOf(name: string, first: Known, second: Known): string | undefined {
  const text = String(first.value);
  const { patterns } = CAPABILITIES.get(name)!;
  if (patterns === HOSTS && name !== "TcpConnect") return hostOf(first);
  if (patterns === NAMES || patterns === VARIABLES) return first.isWhole ? text : text === "" ? undefined : `${text}*`;
  // The rest of a path could lead anywhere, with `..`.
  if (!first.isWhole) return undefined;
  if (patterns === PATHS) return patternOfPath(text);
  if (patterns === PROGRAMS) return pathSeparator().test(text) ? patternOfPath(text) : text;
  if (patterns === LISTENERS) return text;
  if (patterns === LIBRARIES) return `${text}:${second.isWhole ? second.value : "*"}`;
  if (patterns !== HOSTS) return undefined;
  if (second.isWhole && typeof second.value === "number") return joinHostPort(text, second.value);
  return text.includes(":") ? `[${text}]` : text;
}

/** `file_open` writes in modes 1 and 2, and otherwise reads. */
function opensFor(name: string, { value, isWhole }: Known): boolean {
  return !isWhole || (name === "FileWrite") === (value === 1 || value === 2);
}

/** The program that a command line names. */
function firstWord({ value, isWhole }: Known): Known {
  const [word, ...rest] = String(value).split(" ");
  return { value: word, isWhole: isWhole || rest.length > 0 };
}

/** What is known of a field of a record. `absent` stands for one that it lacks. */
function knownField(reading: Reading, index: number | undefined, key: string, absent = ANYTHING): readonly Known[] {
  const field = fieldOf({ reading, index }, key, { nodes: MOST_NODES_READ });
  return field === null ? absent : field === undefined ? ANYTHING : knownOf(field.reading, field.index);
}

/** The method decides which of its capabilities `Http.request` needs. */
function usesOfRequest(names: readonly string[], reading: Reading, request: number | undefined): Use[] {
  const methods = knownField(reading, request, "method", [{ value: "GET", isWhole: true }]);
  const needed = methods.flatMap(({ value, isWhole }) =>
    isWhole ? capabilityOfMethod(String(value).toUpperCase()) : names
  );
  const urls = knownField(reading, request, "url");
  return needed.flatMap((name) => urls.map((url) => ({ name, pattern: ifClear(name, hostOf(url)) })));
}

/** What one use of a primitive needs. `args` are its argument nodes: none, where it is passed on as a value. */
export function usesOf(primitive: Primitive, reading: Reading, args: readonly number[]): Use[] {
  const names = [primitive.capability ?? []].flat().filter((name) => !ON_HANDLES.test(name));
  if (names.length === 0 || primitive.name === "tcp_port") return [];
  if (primitive.name === "Http.request") return usesOfRequest(names, reading, args[0]);
  const opens = primitive.name === "file_open";
  // `compile_test_file` joins its two arguments into the path.
  const given = primitive.name === "compile_test_file" ? ANYTHING : knownOf(reading, args[0]);
  const firsts = primitive.name === "execop" ? given.map(firstWord) : given;
  const seconds = knownOf(reading, args[1]);
  return names.flatMap((name) =>
    seconds.filter((second) => !opens || opensFor(name, second)).flatMap((second) =>
      firsts.map((first) => ({
        name,
        pattern: ifClear(name, patternOf(name, first, second)),
        through: opens ? "FileOpen" : undefined,
      }))
    )
  );
}
