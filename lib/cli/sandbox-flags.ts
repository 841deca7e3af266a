// The flags of every command that runs guest code, and the runtime options that they stand for.
import { IrisError, type Limits, type RuntimeOptions } from "../../mod.ts";
import { readManifest, ruleFromWord } from "../iris/tools/manifest.ts";
import { checkedEngine } from "../runtime/tooling.ts";
import { type FlagValues, parseQuantity, UsageError } from "./args.ts";
import { LOADING_FLAGS, loadingOptions } from "./loading-flags.ts";
import { stderr, stdout } from "./terminal.ts";

export const SANDBOX_FLAGS = {
  allow: { value: "CAP", repeatable: true, help: "Grant a capability, such as EnvGet or FileRead=data/**" },
  deny: { value: "CAP", repeatable: true, help: "Refuse a capability, whatever grants it" },
  manifest: { value: "FILE", help: 'Add the rules of a JSON file: {"allow": […], "deny": […]}' },
  "max-steps": { value: "N", help: "Stop after this many steps" },
  "max-alloc": { value: "SIZE", help: "Stop after allocating this much, such as 64MB" },
  "max-depth": { value: "N", help: "Allow this many unfinished calls (default 100000)" },
  timeout: { value: "MS", help: "Stop after this many milliseconds" },
  engine: { value: "NAME", help: "auto (default), interpreter or compiler" },
  ...LOADING_FLAGS,
} as const;

export type SandboxFlags = FlagValues<typeof SANDBOX_FLAGS>;

const DEFAULT_GRANTS = [
  "Print",
  "Log",
  "ReadLine",
  "Timestamp",
  "ClockNs",
  "Sleep",
  "SleepMs",
  "Random",
  "RandomBytes",
];

const TIME_UNITS = { ms: 1, s: 1000, min: 60_000 };
const SIZE_UNITS = Object.fromEntries([
  ["b", 1],
  ...["k", "m", "g"].flatMap((prefix, index) => ["", "b", "ib"].map((end) => [prefix + end, 1024 ** (index + 1)])),
]);

/** A value that the API refuses is, on the command line, bad usage. */
function checkedFlag<T>(flag: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof IrisError ? new UsageError(`--${flag}: ${error.message}`) : error;
  }
}

const UNLIMITED = { steps: Infinity, allocBytes: Infinity, timeMs: Infinity };

function limitsFrom(flags: SandboxFlags, defaults: Partial<Limits>): Partial<Limits> {
  const read = (flag: "max-steps" | "max-alloc" | "max-depth" | "timeout", examples: string, units = {}) =>
    flags[flag] === undefined ? undefined : parseQuantity(flag, flags[flag], examples, units);
  return {
    steps: read("max-steps", "50000 or 1e8") ?? defaults.steps,
    allocBytes: read("max-alloc", "65536, 512KB or 64MB", SIZE_UNITS) ?? defaults.allocBytes,
    timeMs: read("timeout", "500 or 2s", TIME_UNITS) ?? defaults.timeMs,
    depth: read("max-depth", "5000 or 1e6"),
  };
}

export function runtimeOptions(flags: SandboxFlags, defaultLimits: Partial<Limits> = UNLIMITED): RuntimeOptions {
  const engine = checkedFlag("engine", () => checkedEngine(flags.engine as RuntimeOptions["engine"]));
  const limits = limitsFrom(flags, defaultLimits);
  const allow = flags.allow.map((text) => checkedFlag("allow", () => ruleFromWord(text)));
  const deny = flags.deny.map((text) => checkedFlag("deny", () => ruleFromWord(text)));
  const file = flags.manifest === undefined ? {} : readManifest(flags.manifest);
  return {
    engine,
    limits,
    ...loadingOptions(flags),
    manifest: { allow: [...DEFAULT_GRANTS, ...file.allow ?? [], ...allow], deny: [...file.deny ?? [], ...deny] },
    io: { stdout: (bytes) => stdout.write(bytes), stderr: (bytes) => stderr.write(bytes) },
  };
}
