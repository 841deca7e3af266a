// What a new Ref node can name: the definitions in scope in the module that makes it.
import { clip, IrisError } from "../../sandbox/errors.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import { catalogOf } from "../boundary/parcels/catalog.ts";
import type { Binding } from "../graph/binding.ts";
import type { LinkedModule } from "../lower/linked-module.ts";
import { expectInt, expectString } from "../values/expect.ts";
import { isStr } from "../values/text.ts";
import type { Int, Value } from "../values/value.ts";
import { CachedWork } from "./cached-work.ts";
import { compiledModuleOf } from "./compile.ts";
import { intOfHash } from "./hash-int.ts";
import { bindingId } from "./identity.ts";
import type { Use } from "./operation.ts";

const STEPS_PER_NODE = 8;
const BYTES_PER_NODE = 256;

const tables = new CachedWork<undefined, Map<Int, Binding>>(() => true);

function bindingsById({ call }: Use, module: LinkedModule): Map<Int, Binding> {
  return tables.get(call, module, undefined, () => {
    const table = new Map<Int, Binding>();
    for (const entity of module.namespace.values.values()) {
      if (entity.kind !== "binding") continue;
      call.charge(STEPS_PER_NODE * entity.binding.graph.size);
      call.allocate(BYTES_PER_NODE * entity.binding.graph.size);
      table.set(intOfHash(bindingId(entity.binding)), entity.binding);
    }
    return table;
  });
}

/** `fragment` is a definition's name, or the first eight bytes of its id. */
export function visibleBinding(use: Use, fragment: Value): Binding | undefined {
  const { call, site: { origin: { source, scope } }, user } = use;
  const wanted = isStr(fragment) ? expectString(call, user, fragment) : expectInt(user, fragment);
  if (source === undefined) return undefined;
  const module = compiledModuleOf(source) ??
    catalogOf(call.sandbox).modules.items.find(({ origin }) => origin.source === source);
  // A Program that a module with fewer capabilities has changed must not look into the one that it came from.
  if (module === undefined || module.origin.scope.intersected(scope) !== module.origin.scope) return undefined;
  if (typeof wanted !== "string") return bindingsById(use, module).get(wanted);
  const entity = module.namespace.values.get(wanted);
  if (entity?.kind === "binding") return entity.binding;
  const hint = didYouMean(wanted, module.namespace.values.keys());
  throw new IrisError("NameError", `${user}: the module defines no \`${clip(wanted)}\`${hint}`);
}
