// Evaluating on top of a loaded module, for the REPL and the test runner.
import { IrisError } from "../../sandbox/errors.ts";
import { SourceFile } from "../../sandbox/source.ts";
import type { Primitive } from "../graph/primitive.ts";
import { lowerModule } from "../lower/module.ts";
import type { Edition, Expression, Module } from "../syntax/tree.ts";
import { show } from "../values/show.ts";
import { showData } from "../values/strict/show.ts";
import { makeStr } from "../values/text.ts";
import type { Lower, OpenModule } from "./workspace.ts";

export const NOTATIONS = { 1: show, 2: showData } as const;

export const UNIT_LITERALS = { 1: "()", 2: "null" } as const;

export const editionOfModule = ({ module }: OpenModule): Edition => module.origin.primitives.edition;

/** No identifier has this name, so nothing that the user defines can hide it. */
const SHOW = "<show>";

const showerFor = (edition: Edition): Primitive => ({
  name: SHOW,
  arity: 1,
  type: "Any",
  cost: "linear",
  doc: "",
  run: (call, value) => value === null ? null : makeStr(NOTATIONS[edition](call, value)),
});

export const NOWHERE = { start: 0, end: 0 };
const named = (name: string): Expression => ({ ...NOWHERE, kind: "name", name });
const applied = (name: string, argument: Expression): Expression => ({
  ...NOWHERE,
  kind: "apply",
  callee: named(name),
  args: [argument],
});

/** Adds `let NAME = BODY`, in which the body keeps its own positions in `source`. Its namespaces must be loaded. */
export function withConstant(
  base: OpenModule,
  name: string,
  body: Expression,
  source: SourceFile,
): Promise<OpenModule> {
  const definition = { ...NOWHERE, name: { ...NOWHERE, text: name }, params: [], requires: [], ensures: [], body };
  const item = { ...NOWHERE, kind: "let", recursive: false, definitions: [definition] } as const;
  const edition = editionOfModule(base);
  const module: Module = { source, edition, qualifiers: new Set(), capabilities: [], items: [item], comments: [] };
  const lower: Lower = (_, { origin, ...context }) =>
    lowerModule(module, { ...context, origin: { ...origin, source }, intrinsics: [showerFor(edition)] });
  return base.extend({ name: source.name, content: "" }, lower);
}

/** A constant, or a function's result for `argument`, as a literal of the module's edition. Unit is null. */
export async function literalOf(
  base: OpenModule,
  name: string,
  signal: AbortSignal | undefined,
  argument?: Expression,
): Promise<string | null> {
  const source = new SourceFile(SHOW, "");
  const value = argument === undefined ? named(name) : applied(name, argument);
  const showing = await withConstant(base, "shown", applied(SHOW, value), source);
  try {
    return await showing.plugin.call("shown", [], { signal }) as string | null;
  } catch (error) {
    if (error instanceof IrisError) {
      if (error.trace[0]?.file === source.name) error.sourceLine = undefined;
      error.trace = error.trace.filter(({ file }) => file !== source.name);
    }
    throw error;
  }
}
