// The smallest functions of `List` and `Record`, in terms of the templates for `xs[i]` and `r.key`.
import { Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { constant, type Symbolic } from "../symbolic.ts";
import type { Template, Templates, Use } from "./template.ts";

/** For a function that takes the key and then the record. */
function keyFirst(template: Template): Template {
  return (use) => {
    const { args: [key, record], feedback: { first, second }, guess } = use;
    if (!within(guess(1), Kind.Record | Kind.Other)) return undefined;
    const feedback = { ...use.feedback, first: second, second: first };
    return template({ ...use, args: [record, key], feedback, guess: (index) => guess(index === 0 ? 1 : 0) });
  };
}

export function collectionTemplates({ length, part_or_null, has_field }: Templates): Templates {
  function itemOrNull(use: Use, position: Symbolic): Symbolic | undefined {
    const guess: Use["guess"] = (index) => index === 0 ? use.guess(0) : NUMBER;
    return part_or_null({ ...use, args: [use.args[0], position], guess });
  }
  function fromLength(use: Use, suffix: string, kinds: number): Symbolic | undefined {
    const count = length(use);
    return count && use.emitter.define(`${use.emitter.box(count)} ${suffix}`, kinds);
  }
  return {
    "List.is_empty": (use) => fromLength(use, "=== 0", Kind.Bool),
    "List.first": (use) => within(use.guess(0), LIST) ? itemOrNull(use, constant(0)) : undefined,
    "List.last"(use) {
      const position = fromLength(use, "- 1", NUMBER);
      return position && itemOrNull(use, position);
    },
    "Record.get": keyFirst(part_or_null),
    "Record.has": keyFirst(has_field),
  };
}
