// Charges in generated code are bare subtractions. What makes that safe is one earlier check, at the top of a loop or
// after a call, that the meter's current slices hold enough for the costliest path up to the next such check.
//
// The subtractions are put off until something may look at the meter, and then made as one: each has to wait for the
// last to reach memory, which would set the pace of a tight loop.

export interface Cost {
  steps: number;
  bytes: number;
}

export const NO_COST: Readonly<Cost> = { steps: 0, bytes: 0 };

/** For each check that may have been the last on this path: what it asks for, and what has been spent since. */
export type Credit = ReadonlyMap<Cost, Readonly<Cost>>;

export function creditFrom(reserved: Cost): Credit {
  return new Map([[reserved, { steps: 0, bytes: 0 }]]);
}

/** Raises what the checks ask for, as far as this charge needs. */
export function spend(credit: Credit, steps: number, bytes: number): Credit {
  const after = new Map<Cost, Cost>();
  for (const [reserved, before] of credit) {
    const spent = { steps: before.steps + steps, bytes: before.bytes + bytes };
    Object.assign(reserved, greater(reserved, spent));
    after.set(reserved, spent);
  }
  return after;
}

/**
 * Has the last checks on a path also ask for what the check that follows them will, so that one is seldom short. A host
 * throws away its optimised code when a rare path is first taken, and the later that happens, the more it costs.
 */
export function provideFor(credit: Credit, next: Cost): void {
  spend(new Map([...credit].filter(([reserved]) => reserved !== next)), next.steps, next.bytes);
}

function greater(a: Cost, b: Cost): Cost {
  return { steps: Math.max(a.steps, b.steps), bytes: Math.max(a.bytes, b.bytes) };
}

export function lesser(a: Cost, b: Cost): Cost {
  return { steps: Math.min(a.steps, b.steps), bytes: Math.min(a.bytes, b.bytes) };
}

/** Where two paths meet. Undefined is no credit. */
export function commonCredit(a: Credit | undefined, b: Credit | undefined): Credit | undefined {
  if (a === undefined || b === undefined) return undefined;
  const common = new Map(a);
  for (const [reserved, spent] of b) common.set(reserved, greater(spent, a.get(reserved) ?? spent));
  return common;
}

/** The condition under which the slices are too small. */
export function shortfall({ steps, bytes }: Cost): string {
  const tests = [steps > 0 && `m.fuel < ${steps}`, bytes > 0 && `m.allowance < ${bytes}`];
  return tests.filter(Boolean).join(" || ") || "false";
}
