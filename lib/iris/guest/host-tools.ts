// The host's tools as names that every module of a plugin has.
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import { callHost } from "../../sandbox/host.ts";
import { strictlyToHost } from "../boundary/strict/to-host.ts";
import { TOOL_TYPE, type ToolType } from "../boundary/tools/data-type.ts";
import { reshaped, type Reshaping } from "../boundary/tools/reshape.ts";
import { Binding } from "../graph/binding.ts";
import type { Origin, ToolTable } from "../graph/origin.ts";
import type { PrimitiveTable } from "../graph/primitive-table.ts";
import type { Primitive, Run } from "../graph/primitive.ts";
import { bindExtern } from "../lower/module.ts";
import type { Value } from "../values/value.ts";

/** Only here can a Decimal still be told from a String, so this is where the schema decides what it becomes. */
function toolFunction(name: string, { input }: ToolType, primitives: PrimitiveTable): Primitive {
  const how: Reshaping = { label: `\`${name}\`: input`, optionals: "drop", isLenient: primitives.edition === 1 };
  const label = `the result of \`${name}\``;
  const run: Run = (call, value) => {
    const argument = reshaped(call, strictlyToHost(call, value, undefined, { isExact: true }), input, how);
    const imported = (reply: unknown): Value => primitives.boundary.fromHost(call, reply, undefined, label);
    const reply = callHost(call, name, [argument]);
    return reply instanceof Promise ? reply.then(imported) : imported(reply);
  };
  return { ...primitives.hostFunction(name, 1), run };
}

/** It holds types and no host code, since the module cache outlives a runtime. */
export class HostTools implements ToolTable {
  readonly #bindings = new WeakMap<Origin, Map<string, Binding>>();

  constructor(readonly types: ReadonlyMap<string, ToolType>) {}

  names(): Iterable<string> {
    return this.types.keys();
  }

  bindingOf(name: string, user: Origin): Binding | undefined {
    const type = this.types.get(name);
    return type && getOrCreate(getOrCreate(this.#bindings, user, () => new Map()), name, () => {
      const binding = new Binding(name, 1, {
        source: undefined,
        scope: user.scope,
        primitives: user.primitives,
        isTool: true,
      });
      TOOL_TYPE.set(binding, type);
      return bindExtern(binding, toolFunction(name, type, user.primitives), -1);
    });
  }
}
