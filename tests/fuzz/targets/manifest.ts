import { ProgramTarget, SymbolTarget } from "../../../lib/effects/native-targets.ts";
import { matchesGlobs } from "../../../lib/effects/path-globs.ts";
import { PathTarget } from "../../../lib/effects/paths.ts";
import { CAPABILITIES } from "../../../lib/sandbox/capabilities.ts";
import { IrisError } from "../../../lib/sandbox/errors.ts";
import { permits, Scope } from "../../../lib/sandbox/gate.ts";
import { formatRule, parseRule } from "../../../lib/sandbox/manifest.ts";
import { LOOPBACK_V4, normaliseHost } from "../../../lib/sandbox/patterns/addresses.ts";
import { HostTarget, ListenTarget } from "../../../lib/sandbox/patterns/hosts.ts";
import { VariableTarget } from "../../../lib/sandbox/patterns/names.ts";
import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { sandboxWith } from "../../effects/direct.ts";
import { assert, assertEquals } from "../../support/assert.ts";

const NAMES = [...CAPABILITIES].filter(([, { patterns }]) => patterns).map(([name]) => name);
const WORDS = "a b É ß example.com localhost 127.0.0.1 10.0.0.0 0x7f.1 ::1 [::1] ::ffff:1.2.3.4 80 :80 /8 libm";
const PIECES = [...WORDS.split(" "), "*", "*", "**", "*.", "/", "/", ".", "..", ":", "?"];
const SPLINTERS = [..."\"'\\ ,[]{}~$%@#=\0\n\ud800😀", "://", ":memory:", "", "99999"];

function scribble(random: SeededRandom): string {
  return Array.from({ length: 1 + random.below(4) }, () => random.pick(random.chance(0.1) ? SPLINTERS : PIECES)).join(
    "",
  );
}

/** No target is acted on: nothing is opened, looked up or connected to. */
function targetFor(call, { name, parsed }, text: string) {
  if (/^(File|Dir|Db)/.test(name)) return new PathTarget(call, text);
  if (name === "TcpListen") return new ListenTarget(parsed?.address ?? LOOPBACK_V4, 80);
  if (/^(Http|Tcp)/.test(name)) return new HostTarget(normaliseHost(text) ?? "a.example.com", 80);
  if (name === "FfiCall") return new SymbolTarget(call, text, "a");
  if (name === "Exec") return new ProgramTarget(call, text);
  return name === "EnvGet" ? new VariableTarget(text) : text;
}

function checkRule(random: SeededRandom, name: string, pattern: string, text: string): void {
  let rule;
  try {
    rule = parseRule(text);
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    const suggestion = /did you mean `(\w+ ".*")`\?$/.exec(error.message);
    if (suggestion) parseRule(suggestion[1]);
    return;
  }
  assertEquals(parseRule(formatRule(rule)), rule);
  const call = sandboxWith([text], [text]).begin();
  const used = random.chance(0.7)
    ? pattern.replace(/[*?]+/g, random.pick(["a", "ß", "\u200c"])).replace(/:80$/, "")
    : scribble(random);
  if (used === "" || used.includes("\0")) return;
  assert(!permits(call, Scope.UNRESTRICTED, name, targetFor(call, rule, used)), `the deny let ${used} through`);
}

function checkGlob(random: SeededRandom): void {
  const some = (choices: string[]) => Array.from({ length: random.below(5) }, () => random.pick(choices));
  const globs = some(["**", "*", "a", "a*", "*b", "?", "a*b*", "?b"]);
  const segments = some(["a", "b", "ab", "abb", "ba", "*"]);
  const source = globs.map((glob) =>
    glob === "**" ? "(/[^/]+)*" : `/${glob.replace(/\*/g, "[^/]*").replace("?", "[^/]")}`
  );
  const path = segments.map((segment) => `/${segment}`).join("");
  assertEquals(matchesGlobs(globs, segments), new RegExp(`^${source.join("")}$`).test(path), `${globs} on ${path}`);
}

/** Any rule parses or gets an IrisError whose suggestion parses; a deny covers all that the same allow does. */
// deno-lint-ignore require-await
export async function fuzz(random: SeededRandom): Promise<void> {
  const name = random.pick(NAMES);
  const pattern = scribble(random);
  const text = random.chance(0.9) ? `${name} "${pattern}"` : `${name}${random.pick([" ", "=", ""])}${pattern}`;
  try {
    checkRule(random, name, pattern, text);
  } catch (cause) {
    throw new Error(`failed on the rule ${JSON.stringify(text)}: ${cause}`, { cause });
  }
  checkGlob(random);
}
