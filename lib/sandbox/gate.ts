// The one permission check. A guest's power is the host's grant, narrowed by each module on the way to the use.
import { hostProcess } from "../platform/process.ts";
import type { Call } from "./call.ts";
import { CAPABILITIES } from "./capabilities.ts";
import { clip, IrisError, messageOf } from "./errors.ts";
import { type Layer, type RuleSet, Scope } from "./gate-scope.ts";
import { formatRule, type Manifest, parseManifest, type Rule } from "./manifest.ts";
import { NameTarget } from "./patterns/names.ts";
import { DATABASES, type PathPattern } from "./patterns/paths.ts";
import type { Target } from "./patterns/pattern.ts";

export { Scope };

/** One decision of the gate. */
export interface EffectEvent {
  /** The plugin's name. */
  readonly plugin: string;
  readonly capability: string;
  /** The resolved path, the host and port, the name or the like, if the capability has one. */
  readonly target: string | undefined;
  readonly allowed: boolean;
  /** The `context` option of the call, if it has one. */
  readonly context?: unknown;
}

export interface GateOptions {
  /** Told of every use of a capability, allowed or denied, before it happens. If it throws, the use fails. */
  readonly onEffect?: (event: EffectEvent) => void;
}

/** In the runtime's manifest, a bare name leaves out what has to be named: private addresses, database files. */
function spelledOut(rule: Rule): Rule {
  return rule.parsed === undefined ? { ...rule, parsed: CAPABILITIES.get(rule.name)!.patterns?.whenBare } : rule;
}

/** SQL names no database, so a manifest may single out only one. */
function databaseOf(allow: readonly Rule[]): string | undefined {
  const exact = allow.filter(({ name, parsed }) =>
    CAPABILITIES.get(name)!.patterns === DATABASES && (parsed as PathPattern | undefined)?.globs.length === 0
  );
  const paths = exact.map(({ parsed }) => (parsed as PathPattern).prefix!.replace(/^\.\//, ""));
  const other = paths.findIndex((path) => path !== paths[0]);
  if (other < 0) return paths[0];
  const rules = `\`${formatRule(exact[0])}\` and \`${formatRule(exact[other])}\``;
  const remedy = "name the same file in both, or allow a glob and name each plugin's file in its own manifest";
  throw new IrisError("TypeError", `${rules} mean different databases, but a plugin has one; ${remedy}`);
}

function workingFolder(): string | undefined {
  try {
    return hostProcess().cwd();
  } catch {
    return undefined;
  }
}

const USES_PATHS = /^(File|Dir|Db|Ffi|Exec)/;

/** What the host grants to one plugin. */
export class Gate {
  readonly scope: Scope;
  /** The path of the plugin's database, or IN_MEMORY. Undefined if no rule singles one out. */
  readonly database: string | undefined;
  /** What relative paths start from: the working folder when the runtime was made, so that no grant moves. */
  readonly folder: string | undefined;

  constructor(manifest: Manifest = {}, outer?: Gate) {
    const rules = parseManifest(manifest);
    const allow = outer ? rules.allow : rules.allow?.map(spelledOut) ?? [];
    const owner = outer ? "the plugin's manifest" : "the host's manifest";
    this.scope = (outer?.scope ?? Scope.UNRESTRICTED).narrowed(allow, rules.deny, owner);
    this.database = databaseOf(allow ?? []) ?? outer?.database;
    this.folder = outer?.folder ?? (allow?.some(({ name }) => USES_PATHS.test(name)) ? workingFolder() : undefined);
  }

  narrowed(manifest: Manifest): Gate {
    return new Gate(manifest, this);
  }
}

/** A name, for the capabilities whose patterns are plain names. */
type Subject = Target | string | undefined;

const asTarget = (subject: Target | string): Target => typeof subject === "string" ? new NameTarget(subject) : subject;
const textOf = (subject: Subject): string | undefined => typeof subject === "object" ? subject.text : subject;

/** Guests write rules too, as many as they like, so matching them keeps an eye on the clock. */
function* patternsOf(call: Call, { patterned }: RuleSet): Iterable<unknown> {
  for (const { parsed } of patterned) {
    call.poll();
    yield parsed;
  }
}

function allows(call: Call, { allowed }: Layer, name: string, subject: Subject): boolean {
  const rules = allowed.get(name);
  if (rules === undefined) return false;
  return rules.all !== undefined || (subject !== undefined && asTarget(subject).allowedBy(patternsOf(call, rules)));
}

/** The deny rule that applies, as it was written. */
function denial(call: Call, { denied }: Layer, name: string, subject: Subject): string | undefined {
  const rules = denied.size === 0 ? undefined : denied.get(name);
  if (rules === undefined) return undefined;
  if (rules.all) return rules.all.name;
  if (subject === undefined) return undefined;
  const target = asTarget(subject);
  for (const rule of rules.patterned) {
    call.poll();
    if (target.deniedBy(rule.parsed)) return formatRule(rule);
  }
  return undefined;
}

interface Refusal {
  readonly layer: Layer;
  /** The deny rule, or undefined if an allow is missing. */
  readonly rule: string | undefined;
}

function refusalIn(call: Call, scope: Scope, name: string, subject: Subject, cover?: string): Refusal | undefined {
  for (const layer of scope.layers) {
    const rule = denial(call, layer, name, subject) ?? (cover && denial(call, layer, cover, subject));
    if (rule !== undefined) return { layer, rule };
    if (layer.allow === undefined || allows(call, layer, name, subject)) continue;
    if (cover === undefined || !allows(call, layer, cover, subject)) return { layer, rule };
  }
  return undefined;
}

function refusalOf(call: Call, scope: Scope, name: string, subject: Subject, cover?: string): Refusal | undefined {
  return refusalIn(call, call.sandbox.gate.scope, name, subject, cover) ?? refusalIn(call, scope, name, subject, cover);
}

const LONGEST_QUOTED_TARGET = 400;

function refuse(call: Call, { layer, rule }: Refusal, name: string, subject: Subject, cover = name): never {
  report(call, name, textOf(subject), false);
  const target = subject === undefined ? undefined : asTarget(subject);
  const use = target ? `${name} ${JSON.stringify(clip(target.text, LONGEST_QUOTED_TARGET))}` : name;
  if (rule !== undefined) {
    const message = `${use} is denied by \`${rule}\` in ${layer.owner}; a deny beats every allow, so narrow or drop it`;
    throw new IrisError("PermissionDenied", message);
  }
  const kind = CAPABILITIES.get(cover)?.patterns;
  const pattern = kind && target &&
    clip(target.pattern ?? kind.covering?.(target.text) ?? target.text, LONGEST_QUOTED_TARGET)
      .replace(/["\p{Cc}\p{Cf}]/gu, "*");
  const line = formatRule({ name: cover, pattern });
  const note = target?.note ? ` (${target.note})` : "";
  const message = `${use} is not allowed by ${layer.owner}${note}; to grant it, add \`${line}\` to \`allow\``;
  throw new IrisError("PermissionDenied", message);
}

/** Tells the host's hook of a decision. For callers that remember an earlier `authorize`. */
export function report(call: Call, capability: string, target: string | undefined, allowed: boolean): void {
  const { onEffect } = call.sandbox.host;
  if (onEffect === undefined) return;
  try {
    const event = { plugin: call.sandbox.name, capability, target, allowed };
    onEffect(call.context === undefined ? event : { ...event, context: call.context });
  } catch (cause) {
    throw new IrisError("HostError", `the host's onEffect hook failed: ${messageOf(cause)}`, { cause });
  }
}

/** Whether `report` has anyone to tell. */
export function isReported(call: Call): boolean {
  return call.sandbox.host.onEffect !== undefined;
}

/**
 * Throws unless the host and every module in `scope` let the guest use `capability` on `target`. The rules for `cover`
 * count as well, both to allow and to deny: FileRead covers reading from a handle, for example.
 */
export function authorize(call: Call, scope: Scope, capability: string, target?: Subject, cover?: string): void {
  screen(call, scope, capability, target, cover);
  report(call, capability, textOf(target), true);
  // Last, because the hook may be what closes the plugin.
  const closed = call.sandbox.closedError();
  if (closed !== undefined) throw closed;
}

/** The first half of a check in two parts. It refuses as `authorize` does, but reports no allow. */
export function screen(call: Call, scope: Scope, capability: string, target?: Subject, cover?: string): void {
  const refusal = refusalOf(call, scope, capability, target, cover);
  if (refusal !== undefined) refuse(call, refusal, capability, target, cover);
}

/** What `authorize` would decide. Nothing is reported. */
export function permits(call: Call, scope: Scope, capability: string, target?: Subject, cover?: string): boolean {
  return refusalOf(call, scope, capability, target, cover) === undefined;
}

/** Refuses a guest that has no grant of this kind at all, before any work is done to find its target. */
export function requireSomeGrant(call: Call, capability: string, written?: string, cover?: string): void {
  const [layer] = call.sandbox.gate.scope.layers;
  if (layer.allowed.has(capability) || (cover !== undefined && layer.allowed.has(cover))) return;
  refuse(call, { layer, rule: undefined }, capability, written, cover);
}
