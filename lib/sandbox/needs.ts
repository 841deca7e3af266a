// What the guests share in listing the rules that a program needs.

import { CAPABILITIES } from "./capabilities.ts";
import { unlessRefused } from "./errors.ts";
import { formatRule, makeRule } from "./manifest.ts";
import { hostOfUrl, HOSTS } from "./patterns/hosts.ts";

/** The pattern for the host of a URL, if the text is one. */
export function hostNamedBy(text: string): string | undefined {
  const url = URL.parse(text);
  return url?.hostname ? hostOfUrl(url) : undefined;
}

/** Undefined, which is any target, if a manifest would refuse the pattern. */
export const ifClear = (name: string, pattern: string | undefined): string | undefined =>
  unlessRefused(() => makeRule(name, pattern).pattern);

/** Gathers uses of capabilities into the rules that grant them. */
export class Needs {
  readonly #patterns = new Map<string, Set<string | undefined>>();

  add(name: string, pattern: string | undefined): void {
    this.#patterns.set(name, (this.#patterns.get(name) ?? new Set<string | undefined>()).add(pattern));
  }

  rules(): string[] {
    return [...this.#patterns].flatMap(([name, patterns]) => {
      // A bare rule for hosts does not cover private addresses, so those stay named.
      const coversAll = patterns.has(undefined) && CAPABILITIES.get(name)?.patterns !== HOSTS;
      return coversAll ? [name] : [...patterns].map((pattern) => formatRule({ name, pattern }));
    }).sort();
  }
}
