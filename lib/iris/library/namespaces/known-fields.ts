// A record whose fields come from a fixed set, such as options. A misspelt one would otherwise be passed over.
import { clip, IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { didYouMean } from "../../../sandbox/suggest.ts";
import { needRecord } from "../../values/strict/need.ts";
import type { Value } from "../../values/value.ts";

type Checks = Readonly<Record<string, (user: string, value: Value, meter: Meter) => unknown>>;

export type KnownFields<Known extends Checks> = { [Name in keyof Known]?: ReturnType<Known[Name]> };

/** Each field that is present, as its check gives it. `noun` is what the message calls one. */
export function needKnownFields<Known extends Checks>(
  meter: Meter,
  user: string,
  noun: string,
  checks: Known,
  value: Value,
): KnownFields<Known> {
  const fields: Record<string, unknown> = {};
  for (const [name, field] of needRecord(user, value).orderedEntries(meter)) {
    if (!Object.hasOwn(checks, name)) {
      const names = Object.keys(checks);
      const remedy = didYouMean(name, names) || `; it has ${names.map((each) => `\`${each}\``).join(", ")}`;
      throw new IrisError("TypeError", `${user} has no ${noun} \`${clip(name)}\`${remedy}`);
    }
    fields[name] = checks[name](`the ${noun} \`${name}\` of ${user}`, field, meter);
  }
  return fields as KnownFields<Known>;
}
