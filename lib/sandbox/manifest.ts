// Rules, as hosts and guests write them. Whatever is unclear is refused, since a rule that was skipped could be a deny.
import { CAPABILITIES } from "./capabilities.ts";
import { describeCharacter, lookalikeNote } from "./decode.ts";
import { clip, IrisError } from "./errors.ts";
import { UnclearPattern } from "./patterns/pattern.ts";
import { didYouMean } from "./suggest.ts";

/** What plugins may do. Each rule is a capability's name, optionally with a quoted pattern. Deny always wins. */
export interface Manifest {
  readonly allow?: readonly string[];
  readonly deny?: readonly string[];
}

export interface Rule {
  readonly name: string;
  readonly pattern: string | undefined;
  /** The pattern in its kind's own form. Undefined matches everything. */
  readonly parsed: unknown;
}

const LONGEST_PATTERN = 1024;
const EXAMPLE = `{ allow: ["Print", 'FileRead "./data/**"'] }`;

/** Functions whose capability is not simply their name in another case. */
const CAPABILITY_OF_FUNCTION: ReadonlyMap<string, string> = new Map([
  ["println", "Print"],
  ["debug_print", "Log"],
  ["file_read_all", "FileRead"],
]);

function unknownCapability(name: string): IrisError {
  const meant = CAPABILITY_OF_FUNCTION.get(name) ?? name.replaceAll("_", "");
  const related = [...CAPABILITIES.keys()].filter((known) => known.toLowerCase().includes(meant.toLowerCase()));
  const remedy = didYouMean(meant, CAPABILITIES.keys()) ||
    `; choose from ${(related.length > 0 ? related : [...CAPABILITIES.keys()]).join(", ")}`;
  return new IrisError("TypeError", `there is no capability \`${clip(name)}\`${remedy}`);
}

function refuseStrayCharacters(pattern: string): void {
  if (pattern.trim() === "") throw new UnclearPattern("the pattern is empty");
  if (pattern.length > LONGEST_PATTERN) throw new UnclearPattern(`a pattern has at most ${LONGEST_PATTERN} characters`);
  if (pattern.includes('"')) throw new UnclearPattern("a rule has one pattern, with no quotes inside it");
  if (/\p{Cc}/u.test(pattern)) throw new UnclearPattern("the pattern holds a control character");
  // Pasted text often has one, and a deny with it would match nothing. The joiners belong in some scripts' names.
  const invisible = /(?![\u200C\u200D])\p{Cf}/u.exec(pattern)?.[0];
  if (invisible) throw new UnclearPattern(`it has ${describeCharacter(invisible.codePointAt(0)!)}`);
  if (pattern !== pattern.trim()) throw new UnclearPattern("the pattern starts or ends with a space", pattern.trim());
}

function isClear(name: string, pattern: string): boolean {
  try {
    refuseStrayCharacters(pattern);
    CAPABILITIES.get(name)!.patterns!.parse(pattern);
    return true;
  } catch {
    return false;
  }
}

export function makeRule(name: string, pattern?: string): Rule {
  const capability = CAPABILITIES.get(name);
  if (capability === undefined) throw unknownCapability(name);
  if (pattern === undefined) return { name, pattern, parsed: undefined };
  const { patterns, coveredBy } = capability;
  if (patterns === undefined) {
    const instead = coveredBy ? `, or put the pattern on ${coveredBy.join(" or ")}` : "";
    throw new IrisError("TypeError", `${name} takes no pattern; write just \`${name}\`${instead}`);
  }
  try {
    refuseStrayCharacters(pattern);
    return { name, pattern, parsed: patterns.parse(pattern) };
  } catch (error) {
    if (!(error instanceof UnclearPattern)) throw error;
    const remedy = error.suggestion !== undefined && isClear(name, error.suggestion)
      ? `did you mean \`${name} "${error.suggestion}"\`?`
      : `a clear one is \`${name} "${patterns.example}"\``;
    throw new IrisError("TypeError", `the rule \`${name} "${clip(pattern)}"\` is unclear: ${error.message}; ${remedy}`);
  }
}

function notARule(text: string, remedy: string): IrisError {
  return new IrisError("TypeError", `\`${clip(text)}\` is not a rule${lookalikeNote(text)}; ${remedy}`);
}

export function parseRule(text: string): Rule {
  const [, name, rest] = /^(\w+)\s*(.*)$/s.exec(text.trim()) ?? [];
  if (name === undefined) throw notARule(text, 'write a name, as in FileRead "./data/**"');
  if (rest === "") return makeRule(name);
  if (/^".*"$/s.test(rest)) return makeRule(name, rest.slice(1, -1));
  if (!CAPABILITIES.has(name)) throw unknownCapability(name);
  const meant = rest.replace(/^[\s=:("'\u2018\u201C]{1,8}|[\s)"'\u2019\u201D]{1,8}$/g, "");
  const remedy = !rest.startsWith(",") && isClear(name, meant)
    ? `did you mean \`${name} "${meant}"\`?`
    : "a rule is one name, and at most one pattern in double quotes";
  throw notARule(text, remedy);
}

export function formatRule({ name, pattern }: Pick<Rule, "name" | "pattern">): string {
  return pattern === undefined ? name : `${name} "${pattern}"`;
}

function parseRules(key: string, texts: unknown): Rule[] | undefined {
  if (texts === undefined) return undefined;
  if (!Array.isArray(texts)) throw new IrisError("TypeError", `manifest.${key} takes a list, as in ${EXAMPLE}`);
  return Array.from(texts, (text: unknown, index) => {
    if (typeof text === "string") return parseRule(text);
    throw new IrisError("TypeError", `manifest.${key}[${index}] must be a string, as in ${EXAMPLE}`);
  });
}

/** `allow` is undefined if the manifest has no such list. */
export function parseManifest(manifest: Manifest): { allow: Rule[] | undefined; deny: Rule[] } {
  if (typeof manifest !== "object" || manifest === null || Symbol.iterator in manifest || "then" in manifest) {
    throw new IrisError("TypeError", `a manifest is a plain object, such as ${EXAMPLE}`);
  }
  for (const key of Object.keys(manifest)) {
    if (key === "allow" || key === "deny") continue;
    const remedy = didYouMean(key, ["allow", "deny"]) || "; it has only `allow` and `deny`";
    throw new IrisError("TypeError", `a manifest has no key \`${clip(key)}\`${remedy}`);
  }
  return { allow: parseRules("allow", manifest.allow), deny: parseRules("deny", manifest.deny) ?? [] };
}

/** Of one that has been parsed without error. */
export const copyOfManifest = (manifest: Manifest | undefined): Manifest | undefined =>
  manifest && { allow: manifest.allow?.slice(), deny: manifest.deny?.slice() };
