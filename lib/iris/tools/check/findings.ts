import { counted } from "../../../sandbox/errors.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { didYouMean } from "../../../sandbox/suggest.ts";
import type { Span } from "../../syntax/tree.ts";
import type { CheckReport, Finding } from "./report.ts";

export type Severity = Finding["severity"];

/** A finding that has not been given a line and a column yet. */
export interface Problem {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly source: SourceFile;
  readonly span: Span;
}

const MOST_OF_A_SEVERITY = 500;
/** Each suggestion compares a name with all the others. */
const MOST_SUGGESTIONS = 100;
const RANKS = { error: 0, warning: 1, note: 2 };

/** Collects problems: for each place, the first of the gravest. */
export class Findings {
  readonly #bySource = new Map<SourceFile, Map<number, Problem>>();
  #suggestions = 0;

  /** Only sources that are named here are reported on, and in this order. */
  include(source: SourceFile): void {
    if (!this.#bySource.has(source)) this.#bySource.set(source, new Map());
  }

  add(problem: Problem): void {
    const problems = this.#bySource.get(problem.source);
    const earlier = problems?.get(problem.span.start);
    if (earlier && RANKS[earlier.severity] <= RANKS[problem.severity]) return;
    problems?.set(problem.span.start, problem);
  }

  /** A note does not count. */
  has(source: SourceFile, { start }: Span): boolean {
    return (this.#bySource.get(source)?.get(start)?.severity ?? "note") !== "note";
  }

  suggest(name: string, candidates: () => Iterable<string>): string {
    return ++this.#suggestions > MOST_SUGGESTIONS ? "" : didYouMean(name, candidates());
  }

  /** For one source, or for all. */
  report(only?: SourceFile): CheckReport {
    const all = [...this.#bySource].filter(([source]) => source === (only ?? source)).flatMap(([, problems]) =>
      [...problems.values()].sort((a, b) => a.span.start - b.span.start)
    );
    const counts = { error: 0, warning: 0, note: 0 };
    const kept = all.filter(({ severity }) => ++counts[severity] <= MOST_OF_A_SEVERITY);
    if (kept.length < all.length) {
      const message = `${counted(all.length - kept.length, "more finding")} left out`;
      kept.push({ ...kept.at(-1)!, severity: "note", code: "Omitted", message });
    }
    return { ok: counts.error === 0, findings: kept.map(located) };
  }
}

function located({ severity, code, message, source, span }: Problem): Finding {
  const { line, column } = source.position(span.start);
  const sourceLine = source.lineText(line);
  const length = Math.max(Math.min(span.end - span.start, sourceLine.length - column + 1), 1);
  return { severity, code, message, file: source.name, line, column, length, sourceLine };
}
