import { caught, IrisError } from "../../sandbox/errors.ts";
import type { Scope } from "../../sandbox/gate-scope.ts";
import { makeRule, type Rule } from "../../sandbox/manifest.ts";
import type { Module } from "../syntax/tree.ts";

/** What is left of `outer` after a module's own `allow` and `deny`. */
export function scopeOf({ capabilities, source }: Module, outer: Scope): Scope {
  if (capabilities.length === 0) return outer;
  const rules = (wanted: "allow" | "deny"): Rule[] =>
    capabilities.filter(({ kind }) => kind === wanted).flatMap(({ entries }) => entries).map((entry) => {
      const rule = caught(() => makeRule(entry.name.text, entry.pattern));
      if (rule instanceof IrisError) throw source.locate(rule, entry.start);
      return rule;
    });
  const hasAllow = capabilities.some(({ kind }) => kind === "allow");
  return outer.narrowed(hasAllow ? rules("allow") : undefined, rules("deny"), source.name);
}
