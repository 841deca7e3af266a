// Effects that are chosen at run time. Each goes to its own primitive, and so through the gate.
import type { Call } from "../../../sandbox/call.ts";
import { clip, counted, IrisError } from "../../../sandbox/errors.ts";
import { didYouMean } from "../../../sandbox/suggest.ts";
import { builtInClosure } from "../../engine/code/built-in.ts";
import type { Driver } from "../../graph/driver.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Primitive, PrimitiveEntry, Site } from "../../graph/primitive.ts";
import { asInt, expectString, wrongType } from "../../values/expect.ts";
import { asList, copyItems } from "../../values/list.ts";
import { isStr } from "../../values/text.ts";
import { isCallable, type Value } from "../../values/value.ts";
import { primitive } from "../entries.ts";

const taggedEffects = ({ all }: PrimitiveTable): Primitive[] => all.filter(({ effectTag }) => effectTag !== undefined);

/** Any effect may be chosen, so all are loaded. */
async function prepare(primitives: PrimitiveTable): Promise<void> {
  await Promise.all(taggedEffects(primitives).map((effect) => effect.prepare?.(primitives)));
}

function chosenEffect(call: Call, { origin: { primitives } }: Site, user: string, choice: Value): Primitive {
  if (isStr(choice)) {
    const name = expectString(call, user, choice);
    const effect = primitives.named(name);
    if (effect?.effectTag !== undefined) return effect;
    const remedy = didYouMean(name, taggedEffects(primitives).map((known) => known.name));
    throw new IrisError("NameError", `there is no effect \`${clip(name)}\`${remedy}`);
  }
  const tag = asInt(choice);
  if (tag === undefined) throw wrongType(user, "an effect's tag or name", choice);
  const effect = primitives.withEffectTag(Number(tag));
  if (effect !== undefined) return effect;
  throw new IrisError("TypeError", `no effect has the tag ${tag}; tags run from 0 to 13 and from 16 to 43`);
}

/** Several arguments come as one tuple. `print` and `log` take any value, tuples included. */
function spread(call: Call, { type, arity, maxArity = arity }: Primitive, argument: Value): Value[] {
  const list = type.startsWith("Any ->") && maxArity === 1 ? undefined : asList(argument);
  return list === undefined || list.length === 0 ? [argument] : copyItems(call, list);
}

function* performing(call: Call, site: Site, effect: Primitive, args: Value[]): Driver {
  const { name, arity, maxArity = arity } = effect;
  if (args.length < arity || args.length > maxArity) {
    throw new IrisError("TypeError", `${name} takes ${counted(arity, "argument")}, not ${args.length}`);
  }
  if ("iris" in effect) return yield { callee: builtInClosure(effect, site.origin.primitives), args };
  const body = "bind" in effect ? effect.bind(site) : effect;
  if ("drive" in body) return yield* body.drive(call, ...args);
  const result = body.run(call, ...args);
  return result instanceof Promise ? yield result : result;
}

export const dispatchedEffects: readonly PrimitiveEntry[] = [
  {
    name: "effect",
    maxArity: 4,
    type: "Any -> Any -> Any",
    cost: "linear",
    doc: "Performs the effect with that function, name or tag, on the arguments that follow.",
    prepare,
    bind: (site) => ({
      *drive(call, choice, ...args) {
        if (isCallable(choice)) return yield { callee: choice, args };
        return yield* performing(call, site, chosenEffect(call, site, "effect", choice), args);
      },
    }),
  },
  primitive("perform_effect", 0xa1, "Int -> Any -> Any", "linear", {
    doc: "Performs the effect with that tag. Several arguments go in a tuple.",
    prepare,
    bind: (site) => ({
      drive(call, choice, argument) {
        const effect = chosenEffect(call, site, "perform_effect", choice);
        return performing(call, site, effect, spread(call, effect, argument));
      },
    }),
  }),
];
