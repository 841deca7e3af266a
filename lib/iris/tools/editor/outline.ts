import { partsOf } from "../../syntax/functions.ts";
import type { Item, Name, Span } from "../../syntax/tree.ts";
import type { Unit } from "./project.ts";

export interface OutlineEntry extends Span {
  readonly name: string;
  readonly kind: "function" | "constant" | "type" | "class" | "namespace" | "constructor" | "field";
  readonly nameSpan: Span;
  readonly children: readonly OutlineEntry[];
}

export function outlineOf({ document, syntax }: Unit): OutlineEntry[] {
  const entry = (
    name: Name,
    kind: OutlineEntry["kind"],
    whole: Span = name,
    children: OutlineEntry[] = [],
  ): OutlineEntry[] =>
    name.text === ""
      ? []
      : [{ name: name.text, kind, ...document.outward(whole), nameSpan: document.outward(name), children }];
  const parts = (all: readonly { name: Name }[], kind: OutlineEntry["kind"]): OutlineEntry[] =>
    all.flatMap(({ name }) => entry(name, kind));

  return syntax.items.flatMap((item: Item) => {
    switch (item.kind) {
      case "let":
        return item.definitions.flatMap((definition, index) => {
          const kind = partsOf(definition).params.length > 0 ? "function" : "constant";
          return entry(definition.name, kind, {
            start: index === 0 ? item.start : definition.start,
            end: definition.end,
          });
        });
      case "val":
        return entry(item.name, "function", item);
      case "import":
        return entry(item.alias, "namespace", item);
      case "type": {
        const { body } = item;
        const fields = body.kind === "alias" && body.type.kind === "struct" ? body.type.fields : [];
        return entry(
          item.name,
          "type",
          item,
          body.kind === "sum" ? parts(body.variants, "constructor") : parts(fields, "field"),
        );
      }
      default:
        return entry(item.name, "class", item, parts(item.methods, "function"));
    }
  });
}
