// Running a Program. Its graph is resolved to code like any other, so both engines run it, on the caller's budget.
import type { Call } from "../../sandbox/call.ts";
import { counted, IrisError } from "../../sandbox/errors.ts";
import type { Scope } from "../../sandbox/gate.ts";
import type { Engine } from "../../sandbox/sandbox.ts";
import { Code } from "../engine/code/code.ts";
import { linearize } from "../engine/code/linearize.ts";
import { machineOf } from "../engine/interpreter/machine.ts";
import type { Driver } from "../graph/driver.ts";
import type { GraphNode } from "../graph/graph.ts";
import { rescoped } from "../graph/origin.ts";
import { scopeAt } from "../library/effects/site.ts";
import { asList, EMPTY, itemAt } from "../values/list.ts";
import { chargeList } from "../values/sizes.ts";
import { listOf } from "../values/strict/need.ts";
import { Closure, type Value } from "../values/value.ts";
import { CachedWork } from "./cached-work.ts";
import { weightOf } from "./editable-graph.ts";
import { expectInput } from "./new-nodes.ts";
import { type DrivenOperation, isStrict, type Use } from "./operation.ts";
import { expectProgram, type ProgramValue } from "./program-value.ts";

const DEEPEST_EVALUATIONS = 32;
/** For each node, edge or captured value that the resolver looks at. */
const RESOLVING_STEPS = 2;
const RESOLVING_BYTES = 128;

/** What code depends on besides its graph. */
interface Setting {
  readonly scope: Scope;
  readonly engine: Engine;
  readonly boundInput: number | undefined;
}

function isSameSetting(a: Setting, b: Setting): boolean {
  return a.engine === b.engine && a.boundInput === b.boundInput && a.scope.layers.length === b.scope.layers.length &&
    a.scope.intersected(b.scope) === a.scope;
}

const closures = new CachedWork<Setting, Closure>(isSameSetting);

function linearized(call: Call, program: ProgramValue, setting: Setting): Closure {
  const { scope, boundInput } = setting;
  const { graph, name } = program;
  const origin = rescoped(program.origin, scope);
  const arity = graph.inputs + (boundInput === undefined ? 0 : 1);
  let payer: Call | undefined = call;
  const spend = (amount: number): void => {
    payer?.charge(RESOLVING_STEPS * amount);
    payer?.allocate(RESOLVING_BYTES * amount);
  };
  // A node with edges added is put together on each read, so that is done once here.
  const nodes = new Map<number, GraphNode | undefined>();
  const read = (index: number): GraphNode | undefined => {
    if (!nodes.has(index)) nodes.set(index, graph.node(index));
    spend(weightOf(nodes.get(index)));
    return nodes.get(index);
  };
  const body = linearize(graph, { name, arity, origin, boundInput, metering: { read, spend } });
  // The code outlives the call.
  payer = undefined;
  nodes.clear();
  return new Closure(new Code(name, arity, origin, () => body), EMPTY);
}

/** A list is spread, and any other value is the first input. Missing ones are Unit. */
export function spreadInputs(call: Call, inputs: Value, count: number): Value[] {
  const list = asList(inputs) ?? [inputs];
  chargeList(call, count);
  return Array.from({ length: count }, (_, index) => index < list.length ? itemAt(list, index) : null);
}

export function checkInputCount(user: string, given: number, count: number, remedy = ""): void {
  if (given === count) return;
  throw new IrisError(
    "TypeError",
    `${user} was given ${counted(given, "input")} for code that takes ${count}${remedy}`,
  );
}

/** Edition 2 neither drops an input nor makes one up. */
export function checkedInputs(use: Use, inputs: Value, count: number): Value {
  if (!isStrict(use) || (inputs === null && count === 0)) return inputs;
  const list = listOf(inputs) ?? [inputs];
  checkInputCount(use.user, list.length, count, count === 1 ? "; to pass one list, write `[xs]`" : "");
  return list;
}

/** Calls a function one evaluation deeper, with no effect allowed beyond `scope`, whichever module it is in. */
export function* runConfined(call: Call, scope: Scope, callee: Closure, args: Value[]): Driver {
  const machine = machineOf(call);
  const { confinement, evaluations } = machine;
  if (evaluations >= DEEPEST_EVALUATIONS) {
    throw new IrisError("RecursionLimit", `programs evaluate each other more than ${DEEPEST_EVALUATIONS} deep`);
  }
  machine.confinement = scope.intersected(confinement);
  machine.evaluations++;
  try {
    return yield { callee, args };
  } finally {
    machine.confinement = confinement;
    machine.evaluations = evaluations;
  }
}

/** Gives one more input its value, as an enclosing lambda would. */
interface Bound {
  readonly input: number;
  readonly value: Value;
}

export function runProgram(
  call: Call,
  caller: Scope,
  program: ProgramValue,
  inputs: Value,
  bound?: Bound,
): Driver {
  const scope = program.origin.scope.intersected(caller);
  const setting = { scope, engine: call.sandbox.host.engine, boundInput: bound?.input };
  const closure = closures.get(call, program.graph, setting, () => linearized(call, program, setting));
  const args = spreadInputs(call, inputs, program.graph.inputs);
  if (bound !== undefined) args.push(bound.value);
  return runConfined(call, scope, closure, args);
}

function evaluate(use: Use, value: Value, inputs: Value, bound?: Bound): Driver {
  const { call, site, user } = use;
  const program = expectProgram(user, value);
  const count = program.graph.inputs;
  // The bound input may be one of the graph's own.
  const given = bound !== undefined && bound.input < count ? inputs : checkedInputs(use, inputs, count);
  return runProgram(call, scopeAt(call, site), program, given, bound);
}

export const evaluations = {
  graph_eval: (use, program, inputs) => evaluate(use, program, inputs),
  graph_eval_env: (use, program, binder, value, inputs = null) =>
    evaluate(use, expectProgram(use.user, program), inputs, { input: expectInput(use.user, binder), value }),
} satisfies Record<string, DrivenOperation>;
