// What `Regex.replace` puts in place of a match.
import { clip } from "../../../../sandbox/errors.ts";
import type { Meter } from "../../../../sandbox/meter.ts";
import { SLOT_BYTES } from "../../../values/sizes.ts";
import { SUBSTRING_BYTES } from "../../../values/text-operations.ts";
import { failure } from "../../edition2/entry.ts";
import type { Search } from "./search.ts";

/** Also the forms of other languages, which would otherwise pass for text. */
const REFERENCE =
  /\$(?:(?<sign>[$&])|(?<digits>\d+)|\{(?<braced>\w*)\}|<(?<angled>\w*)>)|(?:\$|\\g<|\\(?=\d))(?<foreign>\w+)/g;

function groupNamed({ groupCount, names }: Search, name: string): number | undefined {
  const number = /^\d+$/.test(name) ? Number(name) : names[name];
  return number <= groupCount ? number : undefined;
}

function partFor(search: Search, { 0: written, groups }: RegExpExecArray): string | number {
  const { sign, digits, braced, angled, foreign } = groups!;
  if (sign !== undefined) return sign === "$" ? sign : 0;
  if (foreign !== undefined) {
    const name = written.startsWith("\\g") || written.startsWith("$") ? foreign : foreign[0];
    if (name === "0" || groupNamed(search, name) === undefined) return written;
    throw failure(`Regex.replace does not know \`${clip(written)}\`; for that group, write \`$<${clip(name)}>\``);
  }
  const number = groupNamed(search, digits ?? braced ?? angled);
  if (number !== undefined) return number;
  const remedy = "write `$$` for a dollar sign, and `$<1>` for a group before a digit";
  throw failure(`Regex.replace has \`${clip(written)}\`, but the pattern has no such group; ${remedy}`);
}

/** Pieces of text, and the numbers of the groups that go between them. */
export function replacementParts(meter: Meter, search: Search, replacement: string): (string | number)[] {
  if (!replacement.includes("$") && !replacement.includes("\\")) return replacement === "" ? [] : [replacement];
  const parts: (string | number)[] = [];
  let start = 0;
  for (const reference of replacement.matchAll(REFERENCE)) {
    meter.charge(2);
    meter.allocate(2 * (SLOT_BYTES + SUBSTRING_BYTES));
    parts.push(replacement.slice(start, reference.index), partFor(search, reference));
    start = reference.index + reference[0].length;
  }
  parts.push(replacement.slice(start));
  return parts.filter((part) => part !== "");
}
