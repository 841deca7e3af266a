// A declared cost against an inferred one. Only the order of growth is compared.
import { clip } from "../../../../sandbox/errors.ts";
import type { SourceFile } from "../../../../sandbox/source.ts";
import type { Definition } from "../../../syntax/tree.ts";
import { forEachNode, type Node } from "../../../syntax/walk.ts";
import type { Findings, Severity } from "../findings.ts";
import { nameOf } from "../show.ts";
import {
  type Bound,
  covers,
  fieldsWithin,
  grows,
  growth,
  showBound,
  type Size,
  substituted,
  type Term,
  whyUnknown,
} from "./bound.ts";

const orderOf = (term: Term): { degree: number; logs: number } => ({
  degree: term.reduce((total, { degree }) => total + degree, 0),
  logs: term.reduce((total, { logs }) => total + logs, 0),
});

/** `sizes` are the parameters of this function and of those around it. */
export function judgeCost(
  findings: Findings,
  source: SourceFile,
  { name, cost }: Definition,
  byFields: Bound,
  sizes: readonly Size[],
): void {
  if (cost === undefined) return;
  const parts: Node[] = [];
  forEachNode(cost, (part) => parts.push(part));
  if (parts.some(({ kind }) => kind === "Unknown")) return;
  const say = (severity: Severity, message: string, span = cost): void =>
    findings.add({ severity, code: "Cost", message, source, span });
  const subject = nameOf(name.text);
  const claim = clip(source.text.slice(cost.start, cost.end));

  const declared: Term[] = [];
  for (const part of parts) {
    if (!("of" in part)) continue;
    const size = sizes.findLast((size) => size.name === part.of.text);
    if (size === undefined) {
      const hint = findings.suggest(part.of.text, () => sizes.map((size) => size.name));
      const why = `${subject} has no parameter ${nameOf(part.of.text)}${hint}`;
      return say("warning", `${claim} is not verified: ${why}`, part);
    }
    declared.push(...growth(size, part.kind === "Polynomial" ? part.degree : 1, Number(part.kind === "NLogN")));
  }

  // An annotation can only name a whole parameter.
  const wholes = sizes.flatMap((size) => fieldsWithin(size).map((field) => [field, growth(size)] as const));
  const inferred = substituted(byFields, new Map(wholes));
  const why = whyUnknown(inferred);
  if (why) return say("note", `the cost of ${subject}, ${claim}, is not verified: ${why}`);
  const beyond = inferred.filter((term) => !declared.some((allowed) => covers(allowed, term)));
  if (beyond.length === 0) return;
  // `Linear(n)` may hold of a loop over `xs`, if `n` is its length.
  const isExceeded = beyond.some((term) => declared.every((allowed) => grows(orderOf(term), orderOf(allowed))));
  const found = clip(showBound(inferred), 200);
  if (isExceeded) say("warning", `${subject} exceeds its declared cost, ${claim}: its work grows as ${found}`);
  else say("note", `the cost of ${subject}, ${claim}, is not verified: its work grows as ${found}`);
}
