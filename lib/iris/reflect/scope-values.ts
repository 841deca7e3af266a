// Scopes as guest values, for hashing them and for carrying them to another thread.
import { Scope } from "../../sandbox/gate.ts";
import { makeRule, type Rule } from "../../sandbox/manifest.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { chargeString } from "../values/sizes.ts";

type RuleData = [name: string, pattern: string | null];
type LayerData = [allow: RuleData[] | null, deny: RuleData[], owner: string];

const ruleData = ({ name, pattern }: Rule): RuleData => [name, pattern ?? null];
const ruleOf = ([name, pattern]: RuleData): Rule => makeRule(name, pattern ?? undefined);

/** A text for each layer. Equal ones count once, so a scope does not grow by going back and forth. */
export function describeScope(meter: Meter, { layers }: Scope): string[] {
  const texts = layers.map(({ allow, deny, owner }) => {
    meter.charge(1 + (allow?.length ?? 0) + deny.length);
    const text = JSON.stringify([allow?.map(ruleData) ?? null, deny.map(ruleData), owner] satisfies LayerData);
    chargeString(meter, text.length);
    return text;
  });
  return [...new Set(texts)];
}

export function reviveScope(texts: readonly string[]): Scope {
  return texts.reduce((scope, text) => {
    const [allow, deny, owner] = JSON.parse(text) as LayerData;
    return scope.narrowed(allow?.map(ruleOf), deny.map(ruleOf), owner);
  }, Scope.UNRESTRICTED);
}
