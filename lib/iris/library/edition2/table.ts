// Edition 2's primitives: its own, and those of edition 1 that it keeps.
import { hostFunction } from "../../boundary/host-function.ts";
import { STRICT_BOUNDARY } from "../../boundary/strict/boundary.ts";
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { NAMESPACES } from "../namespaces/index.ts";
import { revisedEffects } from "./effects.ts";
import type { Revision } from "./entry.ts";
import { failures } from "./failures.ts";
import { isLeftBehind, remedyFor } from "./habits.ts";
import { checkingTypes, revisedBasics } from "./inherited.ts";
import { NEED_BOOL, revisedLoops, strictIntrinsics } from "./loops.ts";
import { operators, revisedOperators } from "./operators.ts";
import { revisedParallel } from "./parallel.ts";
import { parts } from "./parts.ts";

function revised(primitive: Primitive, revision: Revision): Primitive {
  const { name, aliases, opcode, effectTag, arity, maxArity, type, cost, capability, doc, prepare } = primitive;
  return {
    name,
    aliases,
    opcode,
    effectTag,
    arity,
    maxArity,
    type,
    cost,
    capability,
    doc,
    prepare,
    edition: 2,
    ...revision,
  };
}

export function makeEdition2(base: PrimitiveTable): PrimitiveTable {
  const revisions = new Map(
    Object.entries({
      ...revisedOperators,
      ...revisedLoops(base),
      ...revisedBasics(base),
      ...revisedEffects(base),
      ...revisedParallel(base),
    }),
  );
  const kept = base.all.filter(({ name }) => !isLeftBehind(name)).map((primitive) => {
    const revision = revisions.get(primitive.name);
    if (revision !== undefined) return revised(primitive, revision);
    return primitive.internal || "iris" in primitive ? primitive : revised(primitive, checkingTypes(primitive));
  });
  return new PrimitiveTable([...kept, ...operators, ...parts, ...failures, NEED_BOOL], {
    edition: 2,
    boundary: STRICT_BOUNDARY,
    hostFunction: (name, arity, signature) => hostFunction(name, arity, signature, STRICT_BOUNDARY),
    base,
    hidden: base.all.filter(({ name }) => isLeftBehind(name)),
    intrinsics: strictIntrinsics,
    namespaces: NAMESPACES,
    remedyFor,
  });
}
