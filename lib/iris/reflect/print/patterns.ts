import type { Test } from "../../graph/graph.ts";
import type { Term } from "./block.ts";
import { constantText } from "./constants.ts";
import type { Declarations } from "./declarations.ts";

/** The variables that a constructor pattern can bind: the payload, or else those of its items that it does not test. */
export interface PayloadParts {
  readonly whole: Term | undefined;
  readonly items: readonly (Term | undefined)[];
}

export function payloadParts(test: Test, variable: () => Term): PayloadParts | undefined {
  if (test.kind !== "constructor") return undefined;
  const { payload } = test;
  const items = payload.kind === "tuple"
    ? payload.items.map(({ kind }) => kind === "any" ? variable() : undefined)
    : [];
  return { whole: payload.kind === "any" ? variable() : undefined, items };
}

const tupleOf = (items: readonly string[]): string => `(${items.join(", ")}${items.length === 1 ? "," : ""})`;

export function patternText(test: Test, declarations: Declarations, parts?: PayloadParts): string {
  const inner = (each: Test, bound?: Term): string => bound?.binder ?? patternText(each, declarations);
  if (test.kind === "any") return "_";
  if (test.kind === "literal") return constantText(test.value).text;
  if (test.kind === "tuple") return tupleOf(test.items.map((item) => inner(item)));
  const { name, hasPayload } = declarations.constructorFor(test.variant);
  const { payload } = test;
  if (payload.kind !== "tuple") {
    const text = inner(payload, parts?.whole);
    return text === "_" && !hasPayload ? name : `${name}(${text})`;
  }
  const items = tupleOf(payload.items.map((item, index) => inner(item, parts?.items[index])));
  return payload.items.length > 1 ? name + items : `${name}(${items})`;
}
