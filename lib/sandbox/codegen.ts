// The one place that turns text into JavaScript. Callers pass text built from their own templates and numbers only.

let allowed: boolean | undefined;

/** False where the host forbids `new Function`; every guest then stays in its interpreter. */
export function canGenerateCode(): boolean {
  if (allowed === undefined) {
    try {
      allowed = new Function("return true")() === true;
    } catch (thrown) {
      // A full stack says nothing about the next time.
      if (thrown instanceof RangeError) return false;
      allowed = false;
    }
  }
  return allowed;
}

/** Evaluates a strict function body in which each key of `bindings` names its value. */
export function generate<T>(body: string, bindings: Readonly<Record<string, unknown>>): T {
  // Constants, unlike parameters, are folded into the host's optimised code.
  const header = Object.keys(bindings).map((name, index) => `const ${name} = bindings[${index}];`).join("\n");
  return new Function("bindings", `"use strict";\n${header}\n${body}`)(Object.values(bindings)) as T;
}

/**
 * For a function that generated code calls seldom but from many places. The hosts inline no proxy, and would otherwise
 * spend half of their optimising on copies of it.
 */
export const outOfLine = <Callee extends (...args: never[]) => unknown>(callee: Callee): Callee =>
  new Proxy(callee, {});

let textsMade = 0;

/** Hosts share what they learn among equal texts, and then fold the constants of none. This makes one unlike any other. */
export const distinctText = (body: string): string => `${body}\n// ${++textsMade}`;

/** The host's own copy of a key, which it compares by identity. */
export const interned = (key: string): string => Object.keys({ [key]: 0 })[0];
