export type { Evolver, EvolveRequest } from "./lib/iris/evolve/evolver.ts";
export type { Program } from "./lib/iris/programs/program.ts";
export type { CallOptions, LoadOptions, RuntimeOptions } from "./lib/runtime/options.ts";
export type { Plugin, RunResult } from "./lib/runtime/plugin.ts";
export { createRuntime, type Runtime } from "./lib/runtime/runtime.ts";
export { type ErrorCode, IrisError, type TraceFrame } from "./lib/sandbox/errors.ts";
export { float, type HostContext, type HostFunction } from "./lib/sandbox/host.ts";
export type { Limits, Usage } from "./lib/sandbox/limits.ts";
export type { Manifest } from "./lib/sandbox/manifest.ts";
