// Evaluates an expression among a frame's locals, in a sandbox of its own that has a small budget and no effects.
import { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { Gate } from "../../../sandbox/gate.ts";
import type { Journal } from "../../../sandbox/journal.ts";
import { DEFAULT_LIMITS, type FullLimits } from "../../../sandbox/limits.ts";
import { Host, Sandbox } from "../../../sandbox/sandbox.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import { closureOf } from "../../engine/code/linearize.ts";
import { evaluate } from "../../engine/interpreter/fiber.ts";
import type { Binding } from "../../graph/binding.ts";
import { loadPrimitives } from "../../guest/primitives.ts";
import { type LinkedModule, modulesOf } from "../../lower/linked-module.ts";
import { lowerModule } from "../../lower/module.ts";
import { Namespace } from "../../resolve/namespace.ts";
import { MOST_PARAMETERS } from "../../syntax/functions.ts";
import { parseExpression } from "../../syntax/parser.ts";
import type { Module, Pattern } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import type { Value } from "../../values/value.ts";
import { NOWHERE } from "../literal.ts";

const NAME = "<expression>";
const LIMITS: FullLimits = { ...DEFAULT_LIMITS, steps: 1e6, allocBytes: 2 ** 26, timeMs: 2000 };

const NO_EFFECTS: Journal = {
  replaying: false,
  standsAlone: true,
  through(_kind, name) {
    throw new IrisError("PermissionDenied", `an expression in the debugger can have no effects, such as ${name}`);
  },
  end() {},
};

/** Where an expression is read. `names` are the locals there. */
export interface Context {
  readonly syntax: Module;
  readonly at: number;
  readonly names: readonly string[];
}

/** Takes the values of the context's locals, and the call whose constants it should see. */
export type Evaluation = (values: readonly Value[], debugged: Call | undefined) => Value;

/** A later definition of a name must not hide the one that the code at `at` sees. */
function namespaceAt(module: LinkedModule, at: number): Namespace {
  const namespace = new Namespace();
  namespace.continueFrom(module.namespace);
  for (const binding of module.bindings) {
    const isEarlier = binding.declaration !== undefined && binding.declaration.end <= at;
    if (isEarlier) namespace.values.set(binding.name, { kind: "binding", binding });
  }
  return namespace;
}

export class Evaluator {
  readonly #modules: readonly LinkedModule[];
  readonly #constants: readonly Binding[];

  private constructor(root: LinkedModule) {
    this.#modules = modulesOf(root);
    this.#constants = this.#modules.flatMap(({ bindings }) => bindings.filter(({ arity }) => arity === 0));
  }

  /** Nothing can load while the program is stopped, so all that an expression may name loads now. */
  static async open(root: LinkedModule): Promise<Evaluator> {
    const evaluator = new Evaluator(root);
    for (const edition of new Set(evaluator.#modules.map(({ origin }) => origin.primitives.edition))) {
      const primitives = await loadPrimitives(edition);
      const pure = primitives.all.filter(({ capability }) => capability === undefined);
      await Promise.all(pure.map(({ prepare }) => prepare?.(primitives)));
    }
    return evaluator;
  }

  compile(text: string, { syntax, at, names }: Context): Evaluation {
    const module = this.#modules.find((each) => each.syntax === syntax)!;
    const source = new SourceFile(NAME, text);
    const body = parseExpression(source, syntax.edition);
    const mentioned = new Set<string>();
    forEachNode(body, (node) => node.kind === "name" && mentioned.add(node.name));
    // The others are only there to be suggested for a misspelt name.
    const used = names.length < MOST_PARAMETERS ? names : names.filter((name) => mentioned.has(name));
    const variables = used.map((name): Pattern => ({ ...NOWHERE, kind: "variable", name }));
    const params: Pattern[] = [...variables, { ...NOWHERE, kind: "wildcard" }];
    const definition = { ...NOWHERE, name: { ...NOWHERE, text: NAME }, params, requires: [], ensures: [], body };
    const items = [{ ...NOWHERE, kind: "let", recursive: false, definitions: [definition] }] as const;
    const base = { ...module, namespace: namespaceAt(module, at) };
    const origin = { ...module.origin, source };
    const { bindings } = lowerModule({ ...syntax, source, items }, { origin, imports: [], base });
    const closure = closureOf(bindings[0]);
    return (values, debugged) =>
      withBudget((call) => {
        if (debugged !== undefined) this.#lendConstants(debugged, call);
        // The call cannot wait, so there is no promise.
        return evaluate(call, closure, [...used.map((name) => values[names.indexOf(name)]), null]) as Value;
      });
  }

  /** One that has had effects could not be evaluated again. Those that the program has not reached stay unevaluated. */
  #lendConstants(from: Call, to: Call): void {
    for (const { values } of this.#constants) {
      const value = values?.get(from.constantsOwner);
      if (value !== undefined) values!.set(to.constantsOwner, value);
    }
  }
}

export function withBudget<T>(work: (call: Call) => T): T {
  const call = new Call(new Sandbox(new Host(), new Gate(), NAME), LIMITS, undefined, false);
  call.journal = NO_EFFECTS;
  try {
    return work(call);
  } catch (error) {
    // The remedy names options that the debugger does not have.
    if (error instanceof IrisError) error.message = error.message.replace(/; [^;]*\blimits\.\w+$/, "");
    throw error;
  } finally {
    call.finish();
  }
}
