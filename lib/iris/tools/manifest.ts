import { clip, IrisError } from "../../sandbox/errors.ts";
import { formatRule, makeRule, type Manifest, parseRule } from "../../sandbox/manifest.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import { readText } from "./files.ts";
import { JsonReader } from "./json.ts";

const KEYS = ["allow", "deny"];
const EXAMPLE = '{ "allow": ["FileRead \\"./data/**\\""], "deny": [] }';

/** Reads a manifest from JSON. Anything unclear is refused: a rule that was skipped could be a denial. */
export function readManifest(path: string): Manifest {
  const source = readText(path);
  const reader = new JsonReader(source);
  const manifest = reader.read();
  if (manifest === null || Object.getPrototypeOf(manifest) !== Object.prototype) {
    throw source.error("TypeError", `a manifest is an object, such as ${EXAMPLE}`, source.text.search(/\S/));
  }
  for (const [key, rules] of Object.entries(manifest as object)) {
    const keyOffset = reader.offsetOf(manifest as object, key);
    if (!KEYS.includes(key)) {
      const remedy = didYouMean(key, KEYS) || '; it has only "allow" and "deny"';
      throw source.error("TypeError", `a manifest has no key "${clip(key)}"${remedy}`, keyOffset);
    }
    if (!Array.isArray(rules)) throw source.error("TypeError", `"${key}" takes a list, as in ${EXAMPLE}`, keyOffset);
    for (const [index, rule] of rules.entries()) {
      try {
        if (typeof rule !== "string") throw new IrisError("TypeError", `a rule is a string, as in ${EXAMPLE}`);
        parseRule(rule);
      } catch (error) {
        throw error instanceof IrisError ? source.locate(error, reader.offsetOf(rules, index)) : error;
      }
    }
  }
  return manifest as Manifest;
}

/** Shells eat quotes, so `Name=pattern` and `Name pattern` are taken as well as the manifest's `Name "pattern"`. */
export function ruleFromWord(text: string): string {
  const [, name, pattern] = /^\s*(\w+)(?:=|\s+)([^"\s].*)$/s.exec(text) ?? [];
  return formatRule(name ? makeRule(name, pattern) : parseRule(text.replace(/^(\w+)=(?=")/, "$1 ")));
}
