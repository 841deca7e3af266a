// Nets of the form fn(a fn(b result)), seen as functions of numbers.
import { clip, counted, IrisError } from "../sandbox/errors.ts";
import { combinatorHeader, GLOBAL, makePort, NODE, TAG_BITS, TAG_MASK, WIRE } from "./ports.ts";
import type { Program } from "./program.ts";
import type { Run, Task } from "./run.ts";
import { FN_LABEL } from "./syntax/parser.ts";
import { toPort } from "./values.ts";

const FN = combinatorHeader(FN_LABEL);
const LONGEST_ALIAS_CHAIN = 16;

/** How many `fn` nodes lie along the right edge of a net's root. */
export function arityOf(program: Program, index: number): number {
  const { tags, operands, nets } = program;
  let at = nets[index].start;
  let arity = 0;
  for (; tags[at] === NODE && operands[at] === FN; at = program.skipTree(at + 1)) arity++;
  return arity;
}

/** The net that a chain of definitions such as `::a { ::b }` ends in. */
export function aliasTarget(program: Program, index: number): number {
  for (let hops = 0; hops < LONGEST_ALIAS_CHAIN; hops++) {
    const { start } = program.nets[index];
    if (program.tags[start] !== GLOBAL) break;
    index = program.operands[start];
  }
  return index;
}

/** Applies a net to arguments. Gives the port of its result: a value or an eraser. */
export function* apply(run: Run, index: number, args: readonly unknown[]): Task<number> {
  const { machine } = run;
  const { program } = machine;
  const name = clip(program.nets[index].name);
  const arity = arityOf(program, aliasTarget(program, index));
  let port = makePort(GLOBAL, index);
  // Arguments beyond the written arity go one by one, because a number that met one would quietly swallow it.
  for (let given = 0; given < args.length;) {
    if (given >= arity) {
      port = yield* evaluate(run, port);
      if (!isFunction(run, port)) {
        throw new IrisError("TypeError", `\`${name}\` takes ${counted(given, "argument")}, but got ${args.length}`);
      }
    }
    const upTo = Math.min(Math.max(arity, given + 1), args.length);
    const result = machine.wire();
    let tree = result;
    for (let position = upTo - 1; position >= given; position--) {
      const argument = toPort(machine, args[position], () => `argument ${position + 1} of \`${name}\``);
      tree = machine.node(FN, argument, tree);
    }
    machine.link(port, tree);
    port = result;
    given = upTo;
  }
  port = yield* evaluate(run, port);
  if (isFunction(run, port)) {
    const wanted = arity > args.length ? counted(arity, "argument") : `more than ${counted(args.length, "argument")}`;
    throw new IrisError("TypeError", `\`${name}\` takes ${wanted}, but got ${args.length}`);
  }
  if ((port & TAG_MASK) === WIRE) {
    throw new IrisError("TypeError", `\`${name}\` stopped without a result; look for a wire that waits on itself`);
  }
  if ((port & TAG_MASK) === NODE) {
    throw new IrisError("TypeError", `\`${name}\` gave a tree, but only a number can be read back`);
  }
  return port;
}

/** Reduces the whole net and gives what has arrived at `port`. A global that waits there is expanded. */
function* evaluate(run: Run, port: number): Task<number> {
  const { machine } = run;
  while (true) {
    yield* run.normalize();
    port = machine.follow(port);
    if ((port & TAG_MASK) !== GLOBAL) return port;
    const root = machine.wire();
    machine.expand(port >> TAG_BITS, root);
    port = root;
    run.checkpoint();
  }
}

function isFunction(run: Run, port: number): boolean {
  return (port & TAG_MASK) === NODE && run.machine.words[port >> TAG_BITS] === FN;
}
