// Another guest's exports as an IRIS module.
import type { Scope } from "../../sandbox/gate.ts";
import type { GuestExport } from "../../sandbox/guest.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { guestFunction } from "../boundary/host-function.ts";
import { Binding } from "../graph/binding.ts";
import { type LinkedModule, moduleOfBindings } from "../lower/linked-module.ts";
import { bindExtern } from "../lower/module.ts";
import { signatureOf } from "../resolve/shapes.ts";
import { TypeScope } from "../resolve/type-scope.ts";
import { parseType } from "../syntax/parser.ts";
import { PRIMITIVES } from "./primitives.ts";

export function moduleOfExports(exports: readonly GuestExport[], scope: Scope, isLibrary = false): LinkedModule {
  const origin = { source: undefined, scope, primitives: PRIMITIVES, isLibrary };
  const types = new TypeScope();
  const bindings = exports.map((exported) => {
    const binding = new Binding(exported.name, exported.arity, origin);
    if (exported.type) {
      binding.signature = signatureOf(types, parseType(new SourceFile(exported.name, exported.type)), 1);
    }
    return bindExtern(binding, guestFunction(exported, scope, binding.signature), -1);
  });
  return moduleOfBindings(bindings, origin);
}
