// What the tools need of a runtime. That is above them, so they are handed it.
import type { GuestSource } from "../../sandbox/guest.ts";
import type { Instrument } from "../lower/instrument.ts";
import type { LinkedModule } from "../lower/linked-module.ts";
import type { lowerModule } from "../lower/module.ts";
import type { Edition, Module } from "../syntax/tree.ts";
import type { CheckReport } from "./check/report.ts";

export type { Edition };

/** A source, and where it is on the disk, which decides what it can import. */
export interface PlacedSource extends GuestSource {
  readonly realPath?: string;
  /** The real path of the folder that imports must stay under, if that is not the file's own. */
  readonly importRoot?: string;
  /** Its edition if it names none, where that is not the plugin's to say. */
  readonly edition?: Edition;
}

/** A tool adapts a module by standing in for its lowering. */
export type Lower = typeof lowerModule;

/** A tool adds to the modules of a plugin, imports included, by giving an instrument for those that it wants. */
export type Instrumenter = (syntax: Module, source: PlacedSource) => Instrument | undefined;

/** The part of a plugin's public interface that the tools use. */
export interface Loaded extends AsyncDisposable {
  readonly requires: readonly string[];
  call(name: string, args: readonly unknown[], options: { readonly signal?: AbortSignal }): Promise<unknown>;
  callSync(name: string, args: readonly unknown[]): unknown;
  check(): Promise<CheckReport>;
}

/** A loaded IRIS module that a tool can look into and build on. */
export interface OpenModule {
  readonly plugin: Loaded;
  readonly module: LinkedModule;
  /** Loads IRIS source on top of this module: it sees this one's names and shares its sandbox. */
  extend(source: PlacedSource, lower?: Lower): Promise<OpenModule>;
}

export interface Workspace extends AsyncDisposable {
  /** That of the sources that name none. */
  readonly edition: Edition;
  /** Loads IRIS text, in a sandbox of its own. */
  load(text: string, name?: string): Promise<OpenModule>;
  /** Loads a file in any language. */
  loadFile(path: string): Promise<Loaded>;
  /** A file that may import from anywhere under the current folder, as a test in tests/ has to. */
  projectFile(path: string): Promise<PlacedSource & { readonly realPath: string }>;
  /** Whether a file of this name is in any of the languages. */
  isLoadable(name: string): boolean;
  /** Whether it is in one of those that are not IRIS. */
  isOtherGuest(name: string): boolean;
}
