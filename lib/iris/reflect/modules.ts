// The primitives that compile modules and run their bindings.
import { perform } from "../../effects/effect.ts";
import { readFile } from "../../effects/files.ts";
import type { Call } from "../../sandbox/call.ts";
import { decodeSource } from "../../sandbox/decode.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { GuestSource } from "../../sandbox/guest.ts";
import { closureOf } from "../engine/code/linearize.ts";
import type { Binding } from "../graph/binding.ts";
import { awaited, type Driven, type Driver } from "../graph/driver.ts";
import { rescoped } from "../graph/origin.ts";
import { scopeAt } from "../library/effects/site.ts";
import { expectIndex, expectString, wrongType } from "../values/expect.ts";
import { chargeList, chargeString, recordBytes } from "../values/sizes.ts";
import type { Int, Value } from "../values/value.ts";
import { compileSources } from "./compile.ts";
import { checkedInputs, runConfined, spreadInputs } from "./evaluate.ts";
import { hashInt } from "./hash-int.ts";
import { type DrivenOperation, isStrict, type Operation, type Use } from "./operation.ts";
import { describeScope } from "./scope-values.ts";

const MOST_DEPENDENCIES = 256;
/** Ids stay exact as JavaScript numbers. */
const ID_BITS = 48;

const HARNESS: GuestSource = {
  name: "<test harness>",
  content: `
let assert_true value label = if value then 1 else -1
let assert_false value label = if value then -1 else 1
let assert_eq actual expected label = assert_true (actual == expected) label
let assert_neq actual expected label = assert_true (actual != expected) label
let assert_gt actual expected label = assert_true (actual > expected) label
let assert_gte actual expected label = assert_true (actual >= expected) label
let assert_lt actual expected label = assert_true (actual < expected) label
let assert_lte actual expected label = assert_true (actual <= expected) label
`,
};

interface CompiledModule {
  readonly bindings: readonly Binding[];
  readonly tests: readonly Binding[];
}

/** A plugin's modules. An id comes from the text, so compiling the same text again keeps nothing more. */
class CompiledModules {
  readonly byId = new Map<Int, CompiledModule>();
}

function* compiled(use: Use, sources: readonly GuestSource[]): Driven<[id: number, module: CompiledModule]> {
  const { call, site, user } = use;
  const scope = scopeAt(call, site);
  const allocatedBefore = call.allocBytes;
  const bindings = (yield* compileSources(call, user, sources, rescoped(site.origin, scope))).flatMap((module) =>
    module.bindings
  );
  const module = { bindings, tests: bindings.filter(({ name, arity }) => name.startsWith("test_") && arity === 0) };
  const content = JSON.stringify([sources, describeScope(call, scope), ...isStrict(use) ? [2] : []]);
  const id = Number(BigInt.asUintN(ID_BITS, BigInt(hashInt(content))));
  const { byId } = call.sandbox.resource(CompiledModules);
  if (!byId.has(id)) call.sandbox.retain(call.allocBytes - allocatedBefore, "a compiled module");
  byId.set(id, module);
  return [id, module];
}

function expectModule({ call, user }: Use, id: Value): CompiledModule {
  const module = call.sandbox.resource(CompiledModules).byId.get(expectIndex(user, id));
  if (module === undefined) throw wrongType(user, "the id of a module that this plugin has compiled", id);
  return module;
}

function runBinding(use: Use, what: string, bindings: readonly Binding[], index: Value, inputs: Value): Driver {
  const { call, site, user } = use;
  const binding = bindings[expectIndex(user, index)];
  if (binding === undefined) throw wrongType(user, `the number of a ${what}, below ${bindings.length}`, index);
  const args = spreadInputs(call, checkedInputs(use, inputs, binding.arity), binding.arity);
  return runConfined(call, scopeAt(call, site), closureOf(binding), args);
}

function* readSource({ call, site }: Use, root: string, name: string): Driven<GuestSource & { content: string }> {
  const path = root === "" || /^([A-Za-z]:)?[\\/]/.test(name) ? name : `${root}/${name}`;
  const bytes = yield* awaited(perform(call, scopeAt(call, site), readFile, path));
  chargeString(call, bytes.length);
  return { name, content: decodeSource(name, bytes).text };
}

/** The files that the `-- depends:` lines of the leading comment block list. */
function dependenciesOf(call: Call, text: string): string[] {
  chargeString(call, text.length);
  const header = text.slice(0, /^[ \t]*(?!--)\S/m.exec(text)?.index);
  const lists = [...header.matchAll(/^[ \t]*--[ \t]*depends:(.*)$/gm)].map(([, list]) => list);
  const names = lists.join().split(",", MOST_DEPENDENCIES + 1).map((name) => name.trim());
  if (names.length <= MOST_DEPENDENCIES) return [...new Set(names)].filter((name) => name !== "");
  throw new IrisError("MemoryLimit", `a test file can depend on at most ${MOST_DEPENDENCIES} files`);
}

export const moduleQueries = {
  module_test_count: (use, id) => expectModule(use, id).tests.length,
} satisfies Record<string, Operation>;

export const moduleOperations = {
  *compile_source(use, text) {
    const content = expectString(use.call, use.user, text);
    const [id, { bindings }] = yield* compiled(use, [{ name: "<compiled>", content }]);
    chargeList(use.call, bindings.length, recordBytes(2));
    return [id, bindings.map(({ name, arity }) => [name, arity])];
  },

  *compile_test_file(use, folder, path) {
    const { call, user } = use;
    const root = expectString(call, user, folder);
    const file = yield* readSource(use, root, expectString(call, user, path));
    const sources = [HARNESS];
    for (const name of dependenciesOf(call, file.content)) sources.push(yield* readSource(use, root, name));
    return (yield* compiled(use, [...sources, file]))[0];
  },

  module_eval: (use, id, index, inputs) => runBinding(use, "binding", expectModule(use, id).bindings, index, inputs),
  module_eval_test: (use, id, index) => runBinding(use, "test", expectModule(use, id).tests, index, null),
} satisfies Record<string, DrivenOperation>;
