// What the checker made of one file: its findings, and the types that it saw on the way.
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { Meaning } from "../../resolve/meaning.ts";
import type { Expression } from "../../syntax/tree.ts";
import { Analysis } from "../check/analysis.ts";
import type { Finding } from "../check/report.ts";
import { showType } from "../check/show.ts";
import { type Variable, variableOf } from "../check/subject.ts";
import { ANY, asRecord, itemOf, joinAll, membersOf, type Type } from "../check/types.ts";
import type { Unit } from "./project.ts";

const isVague = ({ kind }: Type): boolean => kind === "any" || kind === "unknown" || kind === "never";

/** Of the records that a value may be. */
export function fieldsOf(type: Type): Map<string, Type> {
  return new Map(membersOf(type).flatMap((member) => [...asRecord(member)?.fields ?? []]));
}

export class Typing {
  readonly findings: readonly Finding[];
  readonly #unit: Unit;
  readonly #asWritten = new Map<Expression | Variable, Type>();
  /** A function's body is walked again for the arguments of its calls. */
  readonly #asCalled = new Map<Expression | Variable, Type[]>();

  /** Without findings it takes less than half the time. */
  constructor(unit: Unit, wanted: "types" | "findings") {
    this.#unit = unit;
    const analysis = new Analysis();
    analysis.declared.observe = (subject, type) => {
      if (!analysis.declared.isRepeating) this.#asWritten.set(subject, type);
      else if (!isVague(type)) getOrCreate(this.#asCalled, subject, () => []).push(type);
    };
    if (wanted === "types") analysis.types(unit.module);
    else analysis.module(unit.module);
    this.findings = analysis.findings.report(unit.syntax.source).findings;
  }

  ofVariable(variable: Variable | undefined): Type {
    return variable ? this.#seen(variable) : ANY;
  }

  ofMeaning(meaning: Meaning): Type {
    return this.ofVariable(variableOf(meaning));
  }

  /** The checker takes a chain such as `a.b[0].c` in one go, so its links are followed here. */
  ofExpression(expression: Expression): Type {
    const seen = this.#seen(expression);
    if (!isVague(seen)) return seen;
    const meaning = this.#unit.module.resolution.meanings.get(expression);
    if (meaning) return this.ofMeaning(meaning);
    if (expression.kind === "index") return itemOf(this.ofExpression(expression.target));
    if (expression.kind !== "access") return seen;
    return fieldsOf(this.ofExpression(expression.target)).get(String(expression.key)) ?? ANY;
  }

  show(type: Type): string {
    return showType(type, this.#unit.syntax.edition);
  }

  #seen(subject: Expression | Variable): Type {
    const written = this.#asWritten.get(subject) ?? ANY;
    const called = isVague(written) ? joinAll(this.#asCalled.get(subject) ?? []) : written;
    return isVague(called) ? written : called;
  }
}
