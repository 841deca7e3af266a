// What is known on one path through the code. Variables are assigned once, so a fact stays true further on.

export interface Facts {
  readonly key: string;
  readonly value: unknown;
  readonly earlier: Facts | undefined;
  readonly count: number;
}

export function withFact(earlier: Facts | undefined, key: string, value: unknown): Facts {
  return { key, value, earlier, count: (earlier?.count ?? 0) + 1 };
}

export function lookUp(facts: Facts | undefined, key: string): unknown {
  while (facts !== undefined && facts.key !== key) facts = facts.earlier;
  return facts?.value;
}

/** What was known before two paths parted. */
export function commonFacts(a: Facts | undefined, b: Facts | undefined): Facts | undefined {
  while (a !== b) {
    if ((a?.count ?? 0) > (b?.count ?? 0)) a = a!.earlier;
    else b = b!.earlier;
  }
  return a;
}
