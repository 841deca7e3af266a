// `evolve_subprogram`: reads the cases, asks an evolver for source, and compiles that.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Driven, Driver } from "../../graph/driver.ts";
import { rescoped } from "../../graph/origin.ts";
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Run, Site } from "../../graph/primitive.ts";
import { scopeAt } from "../../library/effects/site.ts";
import { expectIndex, expectInt, expectList, expectString } from "../../values/expect.ts";
import { asList, copyItems, itemAt } from "../../values/list.ts";
import { describe } from "../../values/show.ts";
import { chargeList, recordBytes } from "../../values/sizes.ts";
import { Layout, RecordState } from "../../values/state.ts";
import { needInt } from "../../values/strict/need.ts";
import { isStr, readStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { compileSources } from "../compile.ts";
import { isStrict } from "../operation.ts";
import { programOfGraph } from "../program-value.ts";
import { EVOLVER_FUNCTION } from "./evolver.ts";
import { DEFAULT_GENERATIONS, type Example, search, type SearchOptions } from "./search.ts";
import { checkFit, searchable, strictExamplesOf } from "./strict-cases.ts";

const USER = "evolve_subprogram";
const REQUEST = new Layout(["cases", "generations", "seed"]);
const CASE = new Layout(["inputs", "expected"]);

/** The search takes apart the strings of its cases, and those in their lists, before it starts to count. */
function chargeStrings(call: Call, values: readonly Value[]): void {
  for (const value of values) {
    for (const item of copyItems(call, asList(value) ?? [value])) {
      if (isStr(item)) chargeList(call, readStr(call, item).length);
    }
  }
}

/** Anything but a pair is skipped. Inputs are spread as `graph_eval` spreads them. */
function examplesOf(call: Call, cases: Value): Example[] {
  const examples = copyItems(call, expectList(USER, cases)).flatMap((each) => {
    const pair = asList(each);
    if (pair?.length !== 2) return [];
    const inputs = itemAt(pair, 0);
    return { inputs: copyItems(call, asList(inputs) ?? [inputs]), expected: itemAt(pair, 1) };
  });
  if (examples.length > 0) return examples;
  throw new IrisError("TypeError", `${USER} needs at least one case, written (inputs, expected)`);
}

function* searchWhileYielding(call: Call, examples: readonly Example[], options: SearchOptions): Driven<string> {
  for (const { inputs, expected } of examples) chargeStrings(call, [...inputs, expected]);
  const work = search(call, examples, options);
  while (true) {
    const step = work.next();
    if (step.done) return step.value;
    yield call.breathe().then(() => null);
  }
}

function* askHost(
  call: Call,
  primitives: PrimitiveTable,
  examples: readonly Example[],
  { generations, seed }: SearchOptions,
): Driven<string> {
  chargeList(call, examples.length, recordBytes(2));
  const cases = examples.map(({ inputs, expected }) => new RecordState(CASE, [inputs, expected]));
  const { run } = primitives.hostFunction(EVOLVER_FUNCTION, 1) as { run: Run };
  const reply = run(call, new RecordState(REQUEST, [cases, generations, seed]));
  const source = reply instanceof Promise ? yield reply : reply;
  if (isStr(source)) return expectString(call, USER, source);
  throw new IrisError("HostError", `the host's evolver must give IRIS source, but it gave ${describe(source)}`);
}

export function* evolve(call: Call, site: Site, cases: Value, given: Value, seed: Value): Driver {
  const strict = isStrict({ site });
  const examples = strict ? strictExamplesOf(call, USER, cases) : examplesOf(call, cases);
  const count = strict && given !== null ? needInt(USER, given) : given;
  const generations = count === null ? 0 : Math.min(expectIndex(USER, count), Number.MAX_SAFE_INTEGER);
  const options = {
    generations: generations > 0 ? generations : DEFAULT_GENERATIONS,
    seed: Number(BigInt.asIntN(32, BigInt(expectInt(USER, seed)))),
    name: "evolved",
    edition: site.origin.primitives.edition,
  };
  const { primitives } = site.origin;
  const isAsked = call.sandbox.functions.has(EVOLVER_FUNCTION);
  const content = yield* isAsked
    ? askHost(call, primitives, examples, options)
    : searchWhileYielding(call, strict ? examples.map((each) => searchable(call, each)) : examples, options);
  const scope = scopeAt(call, site);
  const home = rescoped(site.origin, scope);
  const [{ bindings, origin }] = yield* compileSources(call, USER, [{ name: "<evolved>", content }], home);
  const binding = bindings.at(-1);
  if (binding === undefined) throw new IrisError("HostError", "the host's evolver gave source that defines nothing");
  const program = programOfGraph(call, binding.graph, binding, origin);
  if (strict) yield* checkFit(call, USER, scope, program, examples);
  return program;
}
