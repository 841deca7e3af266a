// Turns source text that arrives at run time into a module, on the caller's budget.
import type { Call } from "../../sandbox/call.ts";
import { decodeSource } from "../../sandbox/decode.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { GuestSource } from "../../sandbox/guest.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { atOnce } from "../../sandbox/stages.ts";
import { awaited, type Driven } from "../graph/driver.ts";
import type { Origin } from "../graph/origin.ts";
import { type LinkedModule, moduleOfBindings, modulesOf } from "../lower/linked-module.ts";
import { loweringModule } from "../lower/module.ts";
import { scopeOf } from "../lower/scope.ts";
import { parsingModule } from "../syntax/parser.ts";
import { checkLength } from "../values/sizes.ts";
import { LINK } from "./import-slot.ts";

const LONGEST_SOURCE = 2 ** 21;
const STEPS_PER_CHARACTER = 2;
/** The syntax tree, the graphs and their code. */
const BYTES_PER_CHARACTER = 128;
const MODULE_BYTES = 4096;
const NAME_BYTES = 64;

const modulesBySource = new WeakMap<SourceFile, LinkedModule>();

export const compiledModuleOf = (source: SourceFile): LinkedModule | undefined => modulesBySource.get(source);

function payForText(call: Call, length: number): void {
  call.charge(STEPS_PER_CHARACTER * length);
  call.allocate(MODULE_BYTES + BYTES_PER_CHARACTER * length);
}

function* compileOnto(call: Call, { name, content }: GuestSource, base: LinkedModule): Driven<LinkedModule> {
  checkLength(content.length, LONGEST_SOURCE, "source");
  payForText(call, content.length);
  call.allocate(NAME_BYTES * base.namespace.size);
  const source = decodeSource(name, content);
  const own = base.origin.primitives;
  const syntax = atOnce(parsingModule(source, own.edition), call);
  const primitives = syntax.edition === 1 ? own.base : own;
  const isLoaded = primitives.edition === syntax.edition;
  if (isLoaded && !syntax.items.some(({ kind }) => kind === "import")) {
    const origin = { ...base.origin, primitives, source, scope: scopeOf(syntax, base.origin.scope) };
    return atOnce(loweringModule(syntax, { origin, imports: [], base }), call);
  }
  call.requireWaiting(isLoaded ? "compiling a source with imports" : "compiling edition 2 from edition 1");
  const module = yield* awaited(call.wait(LINK.get(call.sandbox)!({ name, content }, call.sandbox, base), "importing"));
  for (const imported of new Set(module.imports.flatMap(modulesOf))) {
    payForText(call, imported.origin.source?.text.length ?? 0);
  }
  return module;
}

/** A fault in the text is a fault in the primitive's argument, whatever it would be called in a plugin. */
function asCompileError(user: string, error: unknown): unknown {
  if (!(error instanceof IrisError) || !["SyntaxError", "NameError", "TypeError"].includes(error.code)) return error;
  const [frame] = error.trace;
  const place = frame ? `${frame.file}:${frame.line}:${frame.column}: ` : "";
  return new IrisError("TypeError", `${user} cannot compile ${place}${error.code}: ${error.message}`, { cause: error });
}

/** Each source sees the names of those before it. None has more capabilities than `origin`. */
export function* compileSources(
  call: Call,
  user: string,
  sources: readonly GuestSource[],
  origin: Origin,
): Driven<LinkedModule[]> {
  const modules: LinkedModule[] = [];
  const start = moduleOfBindings([], { ...origin, source: undefined });
  try {
    for (const source of sources) {
      const module = yield* compileOnto(call, source, { ...modules.at(-1) ?? start, origin: start.origin });
      modulesBySource.set(module.origin.source!, module);
      modules.push(module);
    }
  } catch (error) {
    throw asCompileError(user, error);
  }
  return modules;
}
