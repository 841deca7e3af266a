// What is said of a value that may not do, and what to write instead of one that does not.
import type { Inference } from "../inference.ts";
import { ANY_NUMBER, Kinds, LISTS, mustBe, type Need, StrictNeeds, TEXTUAL } from "../kinds.ts";
import { type Argument, isBasic, LINKED_NULL, literalOf, nullOf, type Type, UNLIKELY_NULL } from "../types.ts";

/** `demand` starts the sentence: "`+` needs a number". */
export function checkPresent(
  inference: Inference,
  { type, span, node }: Argument,
  demand: string,
  remedy = "give it a default with `??`",
): void {
  if (!inference.trusting) return;
  const nothing = nullOf(type);
  if (nothing === undefined) return;
  const message = `${demand}, but ${node ? inference.textOf(node) : "this"} may be null; ${remedy}, or test it first`;
  if (isDoubtful(inference, nothing)) inference.note("TypeError", message, span);
  else inference.warn("TypeError", message, span);
}

/** Whether the program may have ruled this null out in a way that the checker does not follow. */
export function isDoubtful({ place }: Inference, nothing: Type): boolean {
  return nothing === UNLIKELY_NULL || (nothing === LINKED_NULL && place.isConditional === true);
}

/** A whole float or Decimal serves as an Int, so only a literal is sure to be refused. */
export function checkWhole(inference: Inference, { type, span }: Argument, demand: string): boolean {
  const remedy = "divide with `//`, or round it with `Math.round`";
  const value = literalOf(type);
  if (value !== undefined && !Number.isInteger(value)) {
    inference.fail("TypeError", `${demand}, but this is ${value}; ${remedy}`, span);
    return false;
  }
  noteFraction(inference, { type, span }, demand);
  return true;
}

export function noteFraction(inference: Inference, { type, span }: Argument, demand: string): void {
  if (literalOf(type) !== undefined || !mustBe(type, Kinds.Float | Kinds.Decimal)) return;
  inference.note(
    "TypeError",
    `${demand}, and this may have a fraction; divide with \`//\`, or use \`Math.round\``,
    span,
  );
}

export function strictRemedy(type: Type, need: Need, user: string): string {
  const is = (kinds: number): boolean => mustBe(type, kinds);
  if (type.kind === "unknown") return "";
  if (is(Kinds.Function)) {
    return need === StrictNeeds.list ? "; the data comes last" : "; it is still short of arguments";
  }
  if (need === StrictNeeds.bool) {
    if (isBasic(type, "Flag")) return "; a comparison of edition 1 gives 1 or 0, so write `x != 0`";
    const empty = nullOf(type) ? "null" : is(Kinds.String) ? '""' : is(LISTS) ? "[]" : is(ANY_NUMBER) ? "0" : "null";
    return `; compare it, as in \`x != ${empty}\``;
  }
  if (is(Kinds.Unit)) return "; give it a default with `??`";
  if (user === "`+`" && is(TEXTUAL | LISTS)) return '; join with `++`, or write "…${x}…"';
  if (need === StrictNeeds.text) return "; write it with `Json.stringify` or `show`";
  if (need.kinds === ANY_NUMBER && is(Kinds.String)) return "; read it with `Float.parse` or `Decimal.from`";
  if (need.kinds & Kinds.String && is(ANY_NUMBER | Kinds.Bool)) return '; to put a value into text, write "…${x}…"';
  if (need === StrictNeeds.list && is(Kinds.State)) return "; use `Record.values` or `Record.entries`";
  return need.kinds === Kinds.Function && is(LISTS) ? "; the data comes last" : "";
}

/** Names that differ only in their digits, as `line1` and `line2` do, are meant to. */
export function nearName({ findings }: Inference, name: string, names: Iterable<string>): string {
  const letters = (text: string): string => text.replace(/\d/g, "");
  return findings.suggest(name, () => [...names].filter((other) => letters(other) !== letters(name)));
}
