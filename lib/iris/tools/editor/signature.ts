import { definitionOf, sourceOf } from "../../resolve/meaning.ts";
import { partsOf } from "../../syntax/functions.ts";
import type { ExpressionOf, Span } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import { describe, type Description } from "./describe.ts";
import { draftOf } from "./draft.ts";
import type { Project, Unit } from "./project.ts";
import { Typing } from "./typing.ts";

export interface SignatureHelp extends Description {
  /** Offsets into `signature`, with the name where the source gives one. */
  readonly parameters: readonly (Span & { readonly name?: string })[];
  readonly active: number;
}

/** What stands before each outer arrow of `name : type`. */
function parametersIn(signature: string): Span[] {
  const parameters: Span[] = [];
  let start = /^.*? : (?:(?:forall|exists) \w+\. )*/.exec(signature)?.[0].length ?? 0;
  let depth = 0;
  for (const { 0: mark, index } of signature.matchAll(/ -> | [<>]=? |[([{<>}\])]/g)) {
    if (mark.length === 1) depth += "([{<".includes(mark) ? 1 : -1;
    if (mark !== " -> " || depth > 0) continue;
    parameters.push({ start, end: index });
    start = index + mark.length;
  }
  return parameters;
}

export async function signatureAt(project: Project, held: Unit, offset: number): Promise<SignatureHelp | undefined> {
  const { text } = held.syntax.source;
  const isBetween = /[\s(,[]/.test(text[offset - 1] ?? "") && /^[\s),\]}]?$/.test(text[offset] ?? "");
  const { unit } = isBetween ? await draftOf(project, held, { start: offset, end: offset }) : { unit: held };
  // Parentheses are not in the tree, so an argument is taken to reach up to those that close it.
  const isPast = ({ end }: Span): boolean => end < offset && /[^)]/.test(unit.syntax.source.text.slice(end, offset));
  const calls: ExpressionOf<"apply">[] = [];
  forEachNode(unit.syntax.items, (node) => {
    if (node.kind === "apply" && node.callee.end <= offset && offset <= node.end) calls.unshift(node);
  });
  if (calls.length === 0) return undefined;
  const typing = new Typing(unit, "types");
  for (const { callee, args } of calls) {
    const meaning = unit.module.resolution.meanings.get(callee);
    const description = meaning &&
      describe(unit.syntax.source.text.slice(callee.start, callee.end), meaning, unit, typing);
    const spans = description ? parametersIn(description.signature) : [];
    if (!meaning || !description || spans.length === 0) continue;
    const definition = definitionOf(meaning);
    const source = meaning.kind === "binding" ? sourceOf(meaning) : unit.syntax.source;
    const names = (definition ? partsOf(definition).params : []).map(({ start, end }) =>
      source?.text.slice(start, end)
    );
    const parameters = spans.map((span, index) => ({ ...span, name: names[index] }));
    return { ...description, parameters, active: Math.min(args.filter(isPast).length, spans.length - 1) };
  }
}
