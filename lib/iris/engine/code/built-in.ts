// Closures for primitives that are written in IRIS.
import { Scope } from "../../../sandbox/gate.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { IrisBody, Primitive } from "../../graph/primitive.ts";
import { lowerModule } from "../../lower/module.ts";
import { parseModule } from "../../syntax/parser.ts";
import type { Edition } from "../../syntax/tree.ts";
import { EMPTY } from "../../values/list.ts";
import { Closure, type Value } from "../../values/value.ts";
import { intrinsics } from "../intrinsics.ts";
import { Code, codeOf } from "./code.ts";
import { closureOf } from "./linearize.ts";

const originals: Readonly<Record<Edition, Map<string, Closure>>> = { 1: new Map(), 2: new Map() };

function lowered({ iris, helpers = [] }: IrisBody, primitives: PrimitiveTable): Closure {
  let closure = originals[primitives.edition].get(iris);
  if (closure === undefined) {
    const changesLists = /\b(push|put|set_item)\b/.test(iris);
    const origin = { source: undefined, scope: Scope.UNRESTRICTED, primitives, changesLists };
    const syntax = parseModule(new SourceFile("<built-in>", iris), primitives.edition);
    const module = lowerModule(syntax, {
      origin,
      imports: [],
      intrinsics: [...helpers, ...primitives.intrinsics, ...intrinsics],
    });
    originals[primitives.edition].set(iris, closure = closureOf(module.bindings.at(-1)!));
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
export function builtInClosure(body: IrisBody & Pick<Primitive, "edition">, primitives: PrimitiveTable): Closure {
  return copyOf(lowered(body, body.edition === 2 ? primitives : primitives.base), new Map());
}
