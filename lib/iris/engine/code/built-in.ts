// Closures for primitives that are written in IRIS.
import { Scope } from "../../../sandbox/gate.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import { lowerModule } from "../../lower/module.ts";
import { parseModule } from "../../syntax/parser.ts";
import { EMPTY } from "../../values/list.ts";
import { Closure, type Value } from "../../values/value.ts";
import { intrinsics } from "../intrinsics.ts";
import { Code, codeOf } from "./code.ts";
import { closureOf } from "./linearize.ts";

const originals = new Map<string, Closure>();

function lowered(text: string, primitives: PrimitiveTable): Closure {
  let closure = originals.get(text);
  if (closure === undefined) {
    const changesLists = /\b(push|set_item)\b/.test(text);
    const origin = { source: undefined, scope: Scope.UNRESTRICTED, primitives, changesLists };
    const module = lowerModule(parseModule(new SourceFile("<built-in>", text)), { origin, imports: [], intrinsics });
    originals.set(text, closure = closureOf(module.bindings.at(-1)!));
  }
  return closure;
}

/** Shares the instructions but not the feedback. */
function copyOf(original: Closure, copies: Map<Closure, Closure>): Closure {
  let copy = copies.get(original);
  if (copy === undefined) {
    const { name, arity, origin } = codeOf(original);
    const copyConstant = (value: Value): Value => value instanceof Closure ? copyOf(value, copies) : value;
    const code = new Code(name, arity, origin, () => {
      const body = codeOf(original).body;
      return { ...body, constants: body.constants.map(copyConstant) };
    });
    copies.set(original, copy = new Closure(code, EMPTY));
  }
  return copy;
}

/** Each use gets its own copy, so that one `fold` over floats and another over strings are each compiled well. */
export function builtInClosure(text: string, primitives: PrimitiveTable): Closure {
  return copyOf(lowered(text, primitives), new Map());
}
