// The checker reports errors from the table's types, so a type that claims too much would give false ones.
import { test } from "node:test";
import { PRIMITIVE_GROUPS } from "../../lib/iris/guest/primitives.ts";
import { Kinds } from "../../lib/iris/tools/check/kinds.ts";
import { signatureOf } from "../../lib/iris/tools/check/primitives.ts";
import { IrisError } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { covers } from "./covers.ts";
import { linked, valueOf } from "./support.ts";

const VALUES = [
  [Kinds.Int, "1"],
  [Kinds.Float, "1.5"],
  [Kinds.String, '"a"'],
  [Kinds.List, "(1, 2)"],
  [Kinds.Program, "self_graph"],
  [Kinds.Function, "(\\x -> x)"],
  [Kinds.Unit, "()"],
  [Kinds.State, "state_empty"],
  [Kinds.Tagged, "None"],
  [Kinds.Graph, "kg_empty"],
];

const primitives = Object.values(PRIMITIVE_GROUPS).flat().filter(({ internal }) => !internal);

/** Calls of a primitive with each value in one position, and in the others one that should do. */
function callsOf(primitive) {
  const { needs, params } = signatureOf(primitive);
  const fitting = (index) =>
    (needs[index]?.wanted === "a Program" ? VALUES[4] : VALUES.find(([kind]) => kind & (needs[index]?.kinds ?? kind)))[
      1
    ];
  if (params.length === 0) return [{ text: primitive.name, isRefused: false }];
  return params.flatMap((_, position) =>
    VALUES.map(([kind, value]) => ({
      text: [primitive.name, ...params.map((_, index) => index === position ? value : fitting(index))].join(" "),
      isRefused: (kind & (needs[position]?.kinds ?? kind)) === 0,
    }))
  );
}

test("every primitive refuses what its type excludes, and gives what its type says", async () => {
  const wrong = [];
  for (const primitive of primitives) {
    const calls = callsOf(primitive);
    const { bindings } = await linked(calls.map(({ text }) => `let call = ${text}`).join("\n"));
    for (const [index, { text, isRefused }] of calls.entries()) {
      const value = valueOf(bindings[index]);
      if (value instanceof IrisError) continue;
      if (isRefused) wrong.push(`${text} is accepted`);
      else if (value !== null && !covers(signatureOf(primitive).anyResult, value)) {
        wrong.push(`${text} is no ${primitive.type}`);
      }
    }
  }
  assertEquals(wrong, []);
});
