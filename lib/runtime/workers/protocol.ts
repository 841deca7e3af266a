// What the host's thread and a worker say to each other.
import type { Declarations } from "../../../ffi/signatures.ts";
import type { Parcel } from "../../effects/parcel.ts";
import type { ToolType } from "../../iris/boundary/tools/data-type.ts";
import type { WorkKind } from "../../iris/engine/threads/spreader.ts";
import type { Edition } from "../../iris/syntax/tree.ts";
import type { ErrorCode, TraceFrame } from "../../sandbox/errors.ts";
import type { FullLimits } from "../../sandbox/limits.ts";
import type { Engine } from "../../sandbox/sandbox.ts";
import type { Course } from "../durable/course.ts";
import type { Unit } from "../link/sources.ts";
import type { Claims } from "./claims.ts";
import type { LineEnd } from "./line.ts";
import type { Progress } from "./progress.ts";
import type { WireLayer } from "./scopes.ts";
import type { Wire } from "./wire.ts";

/** What a worker is started with. */
export interface Setup {
  readonly end: LineEnd;
  readonly progress: Progress;
  readonly engine: Engine;
  /** Its share of the runtime's. */
  readonly memoryBytes: number;
  /** The C signatures that the host has declared. */
  readonly ffi: Declarations | undefined;
  /** Whether the host wants to hear of each effect. */
  readonly hasHook: boolean;
  readonly hasHelpers: boolean;
}

/** The part that all of a pool's workers have in common. */
export type PoolSetup = Omit<Setup, "end" | "progress">;

/** All that a worker needs to load a plugin as the host did. */
export interface Blueprint {
  readonly unit: Unit;
  readonly imports: Map<string, Unit>;
  readonly grant: readonly WireLayer[];
  readonly folder: string | undefined;
  readonly limits: FullLimits;
  readonly functionNames: readonly string[];
  readonly tools: ReadonlyMap<string, ToolType> | undefined;
  /** Of its sources that name none. */
  readonly edition: Edition | undefined;
}

export interface WireError {
  /** Undefined for a fault of the runtime's own. */
  readonly code: ErrorCode | undefined;
  readonly message: string;
  readonly trace: TraceFrame[];
  readonly sourceLine?: string;
  readonly data?: Wire;
  /** The number under which one end keeps the error's cause, which the host must get back as the same object. */
  readonly cause?: { readonly number: number; readonly isSenders: boolean; readonly message: string };
}

/** What one end has charged to a call so far, not counting what it was told of. */
export interface Spent {
  readonly steps: number;
  readonly bytes: number;
  /** From a worker: about what the call holds there. */
  readonly held?: number;
}

export type Outcome = { readonly value: Wire } | { readonly error: WireError };

/** A promise is answered with its number, and a `settle` notice follows. */
export type Answer = (Outcome | { readonly promise: number }) & { readonly spent: Spent };

export type Target =
  | { readonly kind: "effect"; readonly name: string; readonly scope: readonly (WireLayer | number)[] }
  | { readonly kind: "host"; readonly name: string; readonly key: string | undefined }
  | { readonly kind: "callback"; readonly number: number }
  /** Asks for a constant's value, or else for the turn to evaluate it. */
  | { readonly kind: "constant"; readonly number: number }
  /** The host's `onEffect`, for what a worker's own gate decides. */
  | { readonly kind: "hook" };

export interface Question {
  readonly call: number;
  readonly target: Target;
  readonly args: Wire;
  readonly spent: Spent;
}

export interface Settlement {
  readonly kind: "settle";
  readonly call: number;
  readonly promise: number;
  readonly outcome: Outcome;
  readonly spent: Spent;
}

/** A constant's number in the catalog, and its value. */
export type Constant = readonly [binding: number, value: Parcel];

/** Work that idle workers may take chunks of. */
export interface Job {
  readonly kind: WorkKind;
  readonly inputs: Parcel;
  /** The indexes that are on offer. */
  readonly first: number;
  readonly end: number;
  readonly claims: Claims;
  /** How deep in evaluations of Programs the work is. */
  readonly evaluations: number;
  /** What the owner has left. */
  readonly limits: FullLimits;
}

export interface Chunk extends Spent {
  readonly index: number;
  readonly results: Parcel;
}

export interface Start {
  readonly kind: "start";
  readonly call: number;
  readonly plugin: number;
  readonly name: string | undefined;
  readonly args: Wire;
  readonly options: object;
  /** Set for one turn of a call that may pause, whose value is then an Ending. */
  readonly course: Course | undefined;
  readonly limits: FullLimits;
}

export interface End {
  readonly kind: "end";
  readonly call: number;
  readonly outcome: Outcome;
  readonly spent: Spent;
  readonly details: Record<string, number> | undefined;
}

export type ToWorker =
  | { readonly kind: "load"; readonly plugin: number; readonly blueprint: Blueprint }
  | { readonly kind: "unload"; readonly plugin: number }
  | { readonly kind: "constants"; readonly plugin: number; readonly constants: readonly Constant[] }
  | Start & { readonly serial: number }
  | { readonly kind: "stop"; readonly call: number; readonly error: WireError }
  | Settlement
  | { readonly kind: "help"; readonly plugin: number; readonly ticket: number; readonly job: Job }
  | { readonly kind: "chunk"; readonly offer: number; readonly chunk: Chunk }
  | { readonly kind: "helpOver"; readonly offer: number };

export type ToHost =
  | { readonly kind: "ready" }
  | { readonly kind: "loaded"; readonly plugin: number; readonly failure: string | undefined }
  | { readonly kind: "constants"; readonly plugin: number; readonly constants: readonly Constant[] }
  | { readonly kind: "evaluated"; readonly call: number; readonly constant: number }
  | End
  | Settlement
  | { readonly kind: "offer"; readonly plugin: number; readonly offer: number; readonly job: Job }
  | { readonly kind: "chunk"; readonly ticket: number; readonly chunk: Chunk }
  | { readonly kind: "helped"; readonly ticket: number };
