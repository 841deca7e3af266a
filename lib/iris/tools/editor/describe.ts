// The signature and the documentation of what a name stands for.
import { CAPABILITIES } from "../../../sandbox/capabilities.ts";
import { clip } from "../../../sandbox/errors.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { type Constructor, definitionOf, sourceOf } from "../../resolve/meaning.ts";
import type { Span } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import { applied } from "../check/show.ts";
import { descriptionOf } from "../repl/documentation.ts";
import { touches } from "./document.ts";
import { type Named, occurrenceAt } from "./occurrences.ts";
import type { Unit } from "./project.ts";
import type { Typing } from "./typing.ts";

export interface Description {
  readonly signature: string;
  readonly doc: string;
}

const LONGEST_DECLARATION = 1200;
const BUILT_IN_CONSTRUCTOR_TYPES: Readonly<Record<string, string>> = {
  Some: "a -> Option<a>",
  None: "Option<a>",
  Ok: "a -> Result<a, e>",
  Err: "e -> Result<a, e>",
};

export const textOf = (source: SourceFile, { start, end }: Span): string => source.text.slice(start, end);
const inOneLine = (source: SourceFile, span: Span): string => textOf(source, span).replace(/(?:\s|--.*)+/g, " ");

/** The comment lines right above a name, unless something else is declared before it on its line. */
function commentAbove(source: SourceFile | undefined, name: Span | undefined): string {
  if (source === undefined || name === undefined) return "";
  const { line, column } = source.position(name.start);
  if (!/^\s*(?:let|let rec|and|type|val|class|\|)?\s*$/.test(source.lineText(line).slice(0, column - 1))) return "";
  const lines: string[] = [];
  for (let above = line - 1; above > 0; above--) {
    const comment = /^\s*--+ ?(.*)/.exec(source.lineText(above));
    if (comment === null) break;
    lines.push(comment[1]);
  }
  return lines.reverse().join("\n");
}

function typeOfConstructor({ variant, payload, declaration }: Constructor): string {
  if (declaration === undefined) return BUILT_IN_CONSTRUCTOR_TYPES[variant.name];
  const { item: { name, params }, scope } = declaration;
  const result = applied(name.text, params.map(({ text }) => text));
  if (payload === undefined || payload === "any") return result;
  const parts = (payload.kind === "tuple" ? payload.items : [payload]).map((part) => inOneLine(scope.source!, part));
  return `${parts.length === 1 && payload.kind !== "arrow" ? parts[0] : `(${parts.join(", ")})`} -> ${result}`;
}

export function describe(name: string, named: Named, unit: Unit, typing: Typing): Description | undefined {
  switch (named.kind) {
    case "unknown":
      return undefined;
    case "primitive":
      return { signature: `${named.primitive.name} : ${named.primitive.type}`, doc: descriptionOf(named.primitive) };
    case "constructor": {
      const written = named.declaration?.item.body;
      const at = written?.kind === "sum" ? written.variants[named.variant.tag].name : undefined;
      return { signature: `${name} : ${typeOfConstructor(named)}`, doc: commentAbove(sourceOf(named), at) };
    }
    case "module": {
      if (named.item) return { signature: `import "${named.item.from.text}" as ${name}`, doc: "" };
      const members = unit.module.origin.primitives.membersOf(name);
      return {
        signature: name,
        doc: `A namespace of the library${members.length > 0 ? ": " : ""}${members.join(", ")}.`,
      };
    }
    case "type": {
      if (named.declaration === undefined) {
        return { signature: name, doc: named.isVariable ? "A type variable." : "A built-in type." };
      }
      const { item, scope: { source } } = named.declaration;
      return { signature: clip(textOf(source!, item), LONGEST_DECLARATION), doc: commentAbove(source, item.name) };
    }
    default: {
      const source = named.kind === "local" ? unit.syntax.source : sourceOf(named);
      const declaration = named.kind === "local" ? definitionOf(named) : named.binding.declaration;
      const type = declaration && !("body" in declaration)
        ? inOneLine(source!, declaration.type)
        : source === undefined && named.kind === "binding"
        ? `${"Any -> ".repeat(named.binding.arity)}Any`
        : typing.show(typing.ofMeaning(named));
      return { signature: `${name} : ${type}`, doc: commentAbove(source, declaration?.name) };
    }
  }
}

export function describeCapability(name: string): Description | undefined {
  const capability = CAPABILITIES.get(name);
  if (capability === undefined) return undefined;
  const { patterns, coveredBy, includes } = capability;
  const sentences = [
    patterns ? `A capability, which a pattern narrows: \`${name} "${patterns.example}"\`.` : "A capability.",
    coveredBy && `It comes with ${coveredBy.join(" or ")}.`,
    includes && `It includes ${includes.join(" and ")}.`,
  ];
  return { signature: name, doc: sentences.filter(Boolean).join(" ") };
}

export function hoverAt(unit: Unit, typing: Typing, offset: number): (Span & Description) | undefined {
  const at = (span: Span, description: Description | undefined): (Span & Description) | undefined =>
    description && { ...unit.document.outward(span), ...description };
  const occurrence = occurrenceAt(unit, offset);
  if (occurrence) return at(occurrence, describe(occurrence.text, occurrence.named, unit, typing));
  const rule = unit.syntax.capabilities.flatMap(({ entries }) => entries).find(({ name }) => touches(name, offset));
  if (rule) return at(rule.name, describeCapability(rule.name.text));
  let field: (Span & Description) | undefined;
  forEachNode(unit.syntax.items, (node) => {
    const parts = node.kind === "access"
      ? [{ name: { text: String(node.key), start: node.at, end: node.end }, value: node }]
      : node.kind === "record" || node.kind === "struct"
      ? node.fields
      : [];
    for (const part of parts) {
      if (part.name.text === "" || !touches(part.name, offset)) continue;
      const type = "value" in part
        ? typing.show(typing.ofExpression(part.value))
        : inOneLine(unit.syntax.source, part.type);
      field = at(part.name, { signature: `${part.name.text} : ${type}`, doc: "" });
    }
  });
  return field;
}
