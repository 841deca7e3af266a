import { clip, IrisError } from "./errors.ts";

/** What plugins may do. Each rule is a capability's name, optionally with a quoted pattern. Deny always wins. */
export interface Manifest {
  readonly allow?: readonly string[];
  readonly deny?: readonly string[];
}

export interface Rule {
  readonly name: string;
  readonly pattern: string | undefined;
}

export function makeRule(name: string, pattern?: string): Rule {
  return { name, pattern };
}

export function parseRule(text: string): Rule {
  const [, name, pattern] = /^\s*(\w+)(?:\s+"([^"]*)")?\s*$/.exec(text) ?? [];
  if (name === undefined) {
    throw new IrisError("TypeError", `\`${clip(text)}\` is not a rule, such as FileRead "./data/**"`);
  }
  return makeRule(name, pattern);
}

export function formatRule({ name, pattern }: Rule): string {
  return pattern === undefined ? name : `${name} "${pattern}"`;
}
