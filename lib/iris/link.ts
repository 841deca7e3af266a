// Makes LinkedModules: of IRIS syntax whose imports are known, and of another guest's exports.
import { IrisError } from "../sandbox/errors.ts";
import type { Scope } from "../sandbox/gate.ts";
import type { GuestExport } from "../sandbox/guest.ts";
import { makeRule, type Rule } from "../sandbox/manifest.ts";
import { SourceFile } from "../sandbox/source.ts";
import { guestFunction } from "./boundary/host-function.ts";
import { Signature } from "./boundary/shape.ts";
import { Binding } from "./code/binding.ts";
import { bindExtern } from "./graph/lower-module.ts";
import type { Entity, LinkedModule } from "./graph/module.ts";
import { TypeScope } from "./graph/type-scope.ts";
import { primitivesOf } from "./graph/uses.ts";
import { parseType } from "./syntax/parser.ts";
import type { Module } from "./syntax/tree.ts";

/** What is left of `outer` after a module's own `allow` and `deny`. */
export function scopeOf({ capabilities, source }: Module, outer: Scope): Scope {
  if (capabilities.length === 0) return outer;
  const rules = (wanted: "allow" | "deny"): Rule[] =>
    capabilities.filter(({ kind }) => kind === wanted).flatMap(({ entries }) => entries).map((entry) => {
      try {
        return makeRule(entry.name.text, entry.pattern);
      } catch (error) {
        throw error instanceof IrisError ? source.locate(error, entry.start) : error;
      }
    });
  const hasAllow = capabilities.some(({ kind }) => kind === "allow");
  return outer.narrowed(hasAllow ? rules("allow") : undefined, rules("deny"), source.name);
}

/** Loads the code behind the primitives that a module mentions, so that they also work under `callSync`. */
export async function preparePrimitives(module: LinkedModule): Promise<void> {
  for (const { prepare } of primitivesOf(module)) {
    if (prepare !== undefined) await prepare();
  }
}

export function moduleOfExports(exports: readonly GuestExport[], scope: Scope, isLibrary = false): LinkedModule {
  const origin = { source: undefined, scope, isLibrary };
  const types = new TypeScope(undefined);
  const bindings = exports.map((exported) => {
    const binding = new Binding(exported.name, exported.arity, origin);
    if (exported.type) {
      binding.signature = new Signature(types, parseType(new SourceFile(exported.name, exported.type)));
    }
    return bindExtern(binding, guestFunction(exported, scope, binding.signature), -1);
  });
  const names = new Map<string, Entity>(bindings.map((binding) => [binding.name, { kind: "binding", binding }]));
  return { syntax: undefined, origin, imports: [], bindings, names, types };
}
