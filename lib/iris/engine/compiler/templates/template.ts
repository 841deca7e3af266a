import type { Call } from "../../../../sandbox/call.ts";
import { unlessRefused } from "../../../../sandbox/errors.ts";
import type { Run } from "../../../graph/primitive.ts";
import { kindOf, within } from "../../../values/kinds.ts";
import type { Value } from "../../../values/value.ts";
import type { SiteFeedback } from "../../interpreter/feedback.ts";
import type { Emitter } from "../emitter.ts";
import { constant, type Symbolic } from "../symbolic.ts";
import { INTEGER, REAL } from "../unboxing.ts";

/** One use of a primitive. */
export interface Use {
  readonly emitter: Emitter;
  readonly args: readonly Symbolic[];
  readonly feedback: SiteFeedback;
  readonly run: Run;
  /** The kinds to expect of the first or second argument. */
  guess(index: 0 | 1): number;
  /** `expression` where `condition` holds, and the primitive's own body elsewhere, which `isFree` says never charges. */
  shortcut(condition: string, expression: string, kinds?: number, isFree?: boolean): Symbolic;
  /** Calls the part of the primitive's body that is left once its arguments are checked. It is given the meter first. */
  direct(work: (call: Call, ...args: never[]) => Value | undefined, args: readonly string[], kinds?: number): Symbolic;
}

/** Must match the primitive's body in result and charges. Gives undefined to have that body called. */
export type Template = (use: Use) => Symbolic | undefined;

export type Templates = Readonly<Record<string, Template>>;

/** For a primitive that needs no meter when it is given numbers: works out constant ones at once. */
export function folding(template: Template): Template {
  return (use) => {
    const values = use.args.map((arg) => arg.form === "constant" ? arg.value : null);
    if (!values.every((value) => within(kindOf(value), REAL | INTEGER))) return template(use);
    const result = unlessRefused(() => use.run(undefined as unknown as Call, ...values) as Value);
    return result === undefined ? use.emitter.slow() : constant(result);
  };
}
