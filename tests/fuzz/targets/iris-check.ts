import { loadPrimitives } from "../../../lib/iris/guest/primitives.ts";
import { Analysis } from "../../../lib/iris/tools/check/analysis.ts";
import { checkModule, checkUnlinked } from "../../../lib/iris/tools/check/check.ts";
import { showType } from "../../../lib/iris/tools/check/show.ts";
import { declarationsFor } from "../../../lib/iris/tools/check/typescript/declarations.ts";
import { parseModule } from "../../../lib/iris/syntax/parser.ts";
import { IrisError } from "../../../lib/sandbox/errors.ts";
import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { SourceFile } from "../../../lib/sandbox/source.ts";
import { covers } from "../../check/covers.ts";
import { generateProgram, generateStrictProgram } from "../../check/generate.ts";
import { linked, valueOf } from "../../check/support.ts";
import { assert } from "../../support/assert.ts";
import { generateSource } from "../../syntax/generate.ts";

/** Errors rest on this: the type inferred without annotations covers the value, and is empty only if there is none. */
async function inferenceIsSound(text: string): Promise<void> {
  const module = await linked(text);
  const analysis = new Analysis();
  analysis.module(module);
  const main = module.bindings.at(-1);
  if (main.arity > 0) return;
  const value = valueOf(main);
  const type = analysis.actual.globals.types.get(main.declaration);
  assert(
    value instanceof IrisError || covers(type, value, module.syntax.edition),
    `the value is not a ${showType(type)}`,
  );
  declarationsFor(module, { from: "iris-sandbox", safeInts: false });
}

/** Whatever parses can be checked, and a name that loading refuses is found unknown. */
async function checkingEnds(text: string): Promise<void> {
  const syntax = parseModule(new SourceFile("fuzz.iris", text));
  if (syntax.items.some(({ kind }) => kind === "import")) return;
  const { findings } = checkUnlinked({ syntax, imports: [], primitives: await loadPrimitives(syntax.edition) });
  const module = await linked(text).catch((error) => error instanceof IrisError ? error : Promise.reject(error));
  const namesResolve = !findings.some(({ code }) => code === "NameError");
  if (module instanceof IrisError) return assert(module.code !== "NameError" || !namesResolve, module.message);
  await checkModule(module, { name: "fuzz.iris" });
  declarationsFor(module, { from: "iris-sandbox", safeInts: false });
}

export async function fuzz(random: SeededRandom): Promise<void> {
  const runs = random.chance(0.8);
  const text = runs ? random.pick([generateProgram, generateStrictProgram])(random) : generateSource(random);
  try {
    await (runs ? inferenceIsSound(text) : checkingEnds(text));
  } catch (cause) {
    throw new Error(`checking failed on:\n${text}`, { cause });
  }
}
