// The lines that can be stopped at, and those that the user has chosen.
import { caught, IrisError } from "../../../sandbox/errors.ts";
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { Evaluation, Evaluator } from "./evaluation.ts";
import type { Site } from "./probes.ts";

export interface BreakpointRequest {
  readonly line: number;
  readonly condition?: string;
}

/** The line that a breakpoint has gone to, or why it has none. */
export type Placement = { readonly line: number } | { readonly problem: string };

export class Breakpoints {
  /** By real path. */
  readonly #sites = new Map<string, Site[]>();
  /** Any one of a site's conditions stops the program. Undefined stands for none. */
  readonly #chosen = new Map<Site, (Evaluation | undefined)[]>();

  addSite(site: Site): void {
    getOrCreate(this.#sites, site.path, () => []).push(site);
  }

  conditionsAt(site: Site): readonly (Evaluation | undefined)[] | undefined {
    return this.#chosen.get(site);
  }

  /** Replaces those of one file. */
  set(path: string, requests: readonly BreakpointRequest[], evaluator: Evaluator): Placement[] {
    const sites = this.#sites.get(path) ?? [];
    for (const site of sites) this.#chosen.delete(site);
    return requests.map((request) => {
      if (sites.length === 0) return { problem: "the program runs no IRIS code from this file" };
      return this.#place(request, sites, evaluator);
    });
  }

  #place(request: BreakpointRequest, sites: readonly Site[], evaluator: Evaluator): Placement {
    const line = sites.reduce((first, { line }) => line >= request.line ? Math.min(first, line) : first, Infinity);
    if (line === Infinity) return { problem: "there is no code on this line or after it" };
    const condition = request.condition?.trim();
    let failure: IrisError | undefined;
    let isPlaced = false;
    // A condition applies wherever on the line its names are in scope, such as inside a lambda.
    for (const site of sites.filter((site) => site.line === line)) {
      const evaluation = condition ? caught(() => evaluator.compile(condition, site)) : undefined;
      if (evaluation instanceof IrisError) {
        failure = evaluation;
      } else {
        getOrCreate(this.#chosen, site, () => []).push(evaluation);
        isPlaced = true;
      }
    }
    return isPlaced ? { line } : { problem: `in the condition: ${failure!.message}` };
  }
}
